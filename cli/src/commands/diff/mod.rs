//! `diff`: takes two releases' outputs, and tells a reviewer what changed for callers.

mod arguments;
mod bounds;
mod extras;
mod render;
mod results;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result};
use mcp_codegen_compiler::Generated;
use mcp_codegen_compiler::{TOOLS_FILE, read_text};
use mcp_codegen_runtime::OperationType;
use serde::Serialize;

use super::faults;
use crate::args::{DiffArgs, DiffFormat};
use crate::manifest::{Manifest, Summary};
use crate::output;
use crate::tools_file::{ToolEntry, ToolsFile};

/// What one run of the generator wrote.
pub struct Release {
    tools: ToolsFile,
    documents: Manifest,
}

impl Release {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(TOOLS_FILE);
        let tools = ToolsFile::from_json(&read_text(&path)?).with_context(|| path.display().to_string())?;
        let release = Self { tools, documents: Manifest::read(folder)? };
        match release.tools.tools.iter().find(|tool| !release.documents.0.contains_key(&tool.document_id)) {
            Some(tool) => Err(faults::document_missing(folder, &tool.name)),
            None => Ok(release),
        }
    }

    pub fn of(generated: &Generated) -> Result<Self> {
        let documents = Manifest(serde_json::from_str(&generated.persisted_documents_json())?);
        Ok(Self { tools: ToolsFile::from_json(&generated.tools_json())?, documents })
    }

    fn document(&self, tool: &ToolEntry) -> &str {
        self.documents.0.get(&tool.document_id).map_or("", String::as_str)
    }
}

/// The JSON output has these names, so they are public contract.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    ToolAdded,
    MutationAdded,
    ToolRemoved,
    ToolRenamed,
    ArgumentAdded,
    ArgumentRemoved,
    ArgumentRequired,
    ArgumentNarrowed,
    ArgumentWidened,
    BoundTightened,
    BoundLoosened,
    ResultFieldAdded,
    ResultFieldRemoved,
    ResultFieldRetyped,
    ResultFieldNarrowed,
    ScopeAdded,
    ScopeRemoved,
    ToolsetAdded,
    ToolsetRemoved,
    ConfirmationAdded,
    ConfirmationRemoved,
    PromptAdded,
    PromptRemoved,
    ResourceAdded,
    ResourceRemoved,
    BindingChanged,
    DefinitionChanged,
    DocumentChanged,
}

#[derive(Serialize)]
struct Change {
    tool: String,
    kind: Kind,
    breaking: bool,
    detail: String,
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

/// The changes found so far, and the tool that further ones are about.
struct Changes {
    tool: String,
    list: Vec<Change>,
}

impl Changes {
    fn add(&mut self, kind: Kind, detail: String) {
        use Kind::{
            ArgumentNarrowed, ArgumentRemoved, ArgumentRequired, ResultFieldRemoved, ScopeAdded, ToolRemoved,
            ToolRenamed,
        };
        let breaking = matches!(
            kind,
            ToolRemoved
                | ToolRenamed
                | ArgumentRemoved
                | ArgumentRequired
                | ArgumentNarrowed
                | ResultFieldRemoved
                | ScopeAdded
                | Kind::BoundTightened
                | Kind::ToolsetRemoved
                | Kind::PromptRemoved
                | Kind::ResourceRemoved
                | Kind::ConfirmationAdded
                | Kind::ResultFieldRetyped
        );
        self.list.push(Change { tool: self.tool.clone(), kind, breaking, detail });
    }

    fn scopes(&mut self, before: &[String], after: &[String]) {
        for scope in after.iter().filter(|scope| !before.contains(scope)) {
            self.add(Kind::ScopeAdded, format!("now needs the scope `{scope}`"));
        }
        for scope in before.iter().filter(|scope| !after.contains(scope)) {
            self.add(Kind::ScopeRemoved, format!("no longer needs the scope `{scope}`"));
        }
    }

    /// Text is what steers a model, so a reviewer gets it whole, with all that is invisible escaped.
    fn reworded(&mut self, what: &str, before: &Option<String>, after: &Option<String>) {
        let quoted = |text: &Option<String>| text.as_deref().map_or_else(|| "none".to_owned(), code_span);
        if before != after {
            self.add(Kind::DefinitionChanged, format!("{what} was {}, and is now {}", quoted(before), quoted(after)));
        }
    }
}

/// In a code span, Markdown in it stays text.
fn code_span(text: &str) -> String {
    format!("`{}`", format!("{text:?}").replace('`', "\\u{60}").replace('<', "\\u{3c}"))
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
    let mut changes = Changes { tool: String::new(), list: Vec::new() };
    let mut unmatched: BTreeMap<&str, &ToolEntry> =
        old.tools.tools.iter().map(|tool| (tool.name.as_str(), tool)).collect();
    let same_name: Vec<_> = new.tools.tools.iter().map(|tool| (unmatched.remove(tool.name.as_str()), tool)).collect();
    // An operation's name comes first in its document, so this is the text apart from that name.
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
            changes.add(Kind::ToolRenamed, format!("renamed from `{}`", renamed.name));
            unmatched.remove(renamed.name.as_str())
        });
        match before {
            Some(before) => compare_tool((old, before), (new, after), &mut changes),
            None if after.operation_type == OperationType::Query => changes
                .add(Kind::ToolAdded, format!("new tool, which exposes {}", results::exposed(new.document(after)))),
            None => changes.add(
                Kind::MutationAdded,
                format!("new mutation, which exposes {}", results::exposed(new.document(after))),
            ),
        }
    }
    for name in unmatched.into_keys() {
        name.clone_into(&mut changes.tool);
        changes.add(Kind::ToolRemoved, "tool removed".to_owned());
    }
    extras::compare(old, new, &mut changes);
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

fn compare_tool((old, before): (&Release, &ToolEntry), (new, after): (&Release, &ToolEntry), changes: &mut Changes) {
    let found = changes.list.len();
    if before.operation_type == OperationType::Query && after.operation_type != OperationType::Query {
        changes.add(Kind::MutationAdded, "was a query, and is now a mutation".to_owned());
    }
    arguments::compare(
        (&old.tools.input_types, &before.arguments),
        (&new.tools.input_types, &after.arguments),
        changes,
    );
    let (old_types, new_types) = (&old.tools.result_types, &new.tools.result_types);
    if before.document_id != after.document_id || old_types.fields != new_types.fields {
        results::compare((old.document(before), old_types), (new.document(after), new_types), changes);
    }
    changes.scopes(&before.scopes, &after.scopes);
    for toolset in after.toolsets.iter().filter(|toolset| !before.toolsets.contains(toolset)) {
        changes.add(Kind::ToolsetAdded, format!("now in the toolset `{toolset}`"));
    }
    for toolset in before.toolsets.iter().filter(|toolset| !after.toolsets.contains(toolset)) {
        changes.add(Kind::ToolsetRemoved, format!("no longer in the toolset `{toolset}`"));
    }
    match (before.confirm, after.confirm) {
        (false, true) => {
            changes.add(Kind::ConfirmationAdded, "now asks for confirmation, which some clients cannot give".to_owned())
        }
        (true, false) => changes.add(Kind::ConfirmationRemoved, "no longer asks for confirmation".to_owned()),
        _ => {}
    }
    let bindings = |tool: &ToolEntry| -> BTreeSet<String> {
        tool.bound
            .iter()
            .map(|variable| format!("`{}` from `{}`", variable.name, variable.from.as_deref().unwrap_or_default()))
            .collect()
    };
    let (was_bound, is_bound) = (bindings(before), bindings(after));
    for binding in was_bound.difference(&is_bound) {
        changes.add(Kind::BindingChanged, format!("no longer binds {binding}"));
    }
    for binding in is_bound.difference(&was_bound) {
        changes.add(Kind::BindingChanged, format!("now binds {binding}"));
    }
    let explained = changes.list.len() > found;
    changes.reworded("description", &before.description, &after.description);
    changes.reworded("title", &before.title, &after.title);
    let meta = |tool: &ToolEntry| tool.meta.as_ref().and_then(|meta| serde_json::to_string(meta).ok());
    changes.reworded("`_meta`", &meta(before), &meta(after));
    for (differs, what) in [
        (before.annotations != after.annotations, "hints"),
        (before.view != after.view, "view"),
        (before.icons != after.icons, "icons"),
        (before.result_budget != after.result_budget, "result budget"),
        (!explained && before.input_schema != after.input_schema, "advertised input schema"),
        (!explained && before.output_schema != after.output_schema, "output schema"),
    ] {
        if differs {
            changes.add(Kind::DefinitionChanged, format!("{what} changed"));
        }
    }
    if before.document_id != after.document_id {
        changes.add(Kind::DocumentChanged, "the document changed, so it has a new id".to_owned());
    }
}
