//! The `diff` command, which tells a reviewer what changed for callers between two releases' outputs.

mod arguments;
mod attachments;
mod bounds;
mod changes;
mod fallback;
mod render;
mod results;
mod tool;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use mcp_codegen_compiler::{Generated, TOOLS_FILE, read_text};
use serde::Serialize;
use serde_json::Value;

use super::faults;
use crate::args::{DiffArgs, DiffFormat};
use crate::manifest::{Manifest, Summary};
use crate::output;
use changes::{Change, Changes, Kind, code};
use mcp_codegen_definitions::tools_file::{OperationKind, ToolEntry, ToolsFile};

/// What one run of the generator wrote.
pub struct Release {
    tools: ToolsFile,
    /// `mcp-tools.json` as plain JSON, including keys that this version does not know.
    stored: Value,
    documents: Manifest,
}

impl Release {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(TOOLS_FILE);
        let release =
            Self::new(&read_text(&path)?, Manifest::read(folder)?).with_context(|| path.display().to_string())?;
        match release.tools.tools.iter().find(|tool| !release.documents.0.contains_key(&tool.document_id)) {
            Some(tool) => Err(faults::document_missing(folder, &tool.name)),
            None => Ok(release),
        }
    }

    pub fn of(generated: &Generated) -> Result<Self> {
        let documents = Manifest(serde_json::from_str(&generated.persisted_documents_json())?);
        Self::new(&generated.tools_json(), documents)
    }

    fn new(tools_json: &str, documents: Manifest) -> Result<Self> {
        let mut tools = ToolsFile::from_json(tools_json)?;
        // As in the server, the document decides whether a tool is a mutation, whatever the tools file says.
        for tool in &mut tools.tools {
            let text = documents.0.get(&tool.document_id).filter(|text| text.contains("mutation"));
            if text.and_then(|text| Summary::of(text)).is_some_and(|summary| !summary.kind.is_query()) {
                tool.operation_type = OperationKind::Mutation;
            }
        }
        Ok(Self { tools, stored: serde_json::from_str(tools_json)?, documents })
    }

    /// The item of the list at `pointer` that has this value at `key`, as it is stored.
    fn item(&self, pointer: &str, key: &str, value: &str) -> Option<&Value> {
        self.stored.pointer(pointer)?.as_array()?.iter().find(|item| item.get(key).is_some_and(|own| own == value))
    }

    fn entry(&self, tool: &ToolEntry) -> &Value {
        let found = ["/tools", "/resourceQueries"].into_iter().find_map(|list| self.item(list, "name", &tool.name));
        found.unwrap_or(&Value::Null)
    }

    fn document(&self, tool: &ToolEntry) -> &str {
        self.documents.0.get(&tool.document_id).map_or("", String::as_str)
    }
}

#[derive(Serialize)]
struct Document {
    id: String,
    operation: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Report {
    breaking: bool,
    changes: Vec<Change>,
    ids_to_register: Vec<Document>,
    ids_no_longer_used: Vec<Document>,
}

pub fn run(args: &DiffArgs) -> Result<bool> {
    let report = compare(&Release::read(&args.old_dir)?, &Release::read(&args.new_dir)?);
    output::print(&match args.format {
        DiffFormat::Text => render::text(&report),
        DiffFormat::Markdown => render::markdown(&report),
        DiffFormat::Json => format!("{:#}\n", serde_json::to_value(&report)?),
    })?;
    Ok(!report.breaking)
}

pub fn summary(old: &Release, new: &Release) -> String {
    render::text(&compare(old, new))
}

fn compare(old: &Release, new: &Release) -> Report {
    let mut changes = Changes::default();
    let mut unmatched: BTreeMap<&str, &ToolEntry> =
        old.tools.tools.iter().map(|tool| (tool.name.as_str(), tool)).collect();
    let same_name: Vec<_> = new.tools.tools.iter().map(|tool| (unmatched.remove(tool.name.as_str()), tool)).collect();
    // The document's text without the operation's name, by which a renamed tool is recognised.
    let nameless = |release: &Release, tool: &ToolEntry| {
        release.document(tool).replacen(&format!(" {}", tool.operation_name), "", 1)
    };
    for (before, after) in same_name {
        changes.tool.clone_from(&after.name);
        let before = before.or_else(|| {
            let text = nameless(new, after);
            let renamed = *unmatched
                .values()
                .find(|tool| tool.operation_name == after.operation_name || nameless(old, tool) == text)?;
            changes.add(Kind::ToolRenamed, format!("renamed from {}", code(&renamed.name)));
            unmatched.remove(renamed.name.as_str())
        });
        match before {
            Some(before) => tool::compare((old, before), (new, after), &mut changes),
            None => {
                let is_query = after.operation_type == OperationKind::Query;
                let (kind, what) = if is_query { (Kind::ToolAdded, "tool") } else { (Kind::MutationAdded, "mutation") };
                changes.add(kind, format!("new {what}, which exposes {}", results::exposed(new.document(after))));
                if after.public {
                    changes.add(Kind::MadePublic, "is public, so anyone can run it without a token".to_owned());
                }
            }
        }
    }
    for name in unmatched.into_keys() {
        name.clone_into(&mut changes.tool);
        changes.add(Kind::ToolRemoved, "tool removed".to_owned());
    }
    attachments::compare(old, new, &mut changes);
    fallback::in_files(old, new, &mut changes);
    let only_in = |these: &Release, those: &Release| {
        let operation = |text: &str| {
            Summary::of(text).map(|summary| format!("{} {}", summary.kind, summary.name)).unwrap_or_default()
        };
        let documents = these.documents.0.iter().filter(|(id, _)| !those.documents.0.contains_key(*id));
        documents.map(|(id, text)| Document { id: id.clone(), operation: operation(text) }).collect()
    };
    Report {
        breaking: changes.list.iter().any(|change| change.breaking),
        changes: changes.list,
        ids_to_register: only_in(new, old),
        ids_no_longer_used: only_in(old, new),
    }
}
