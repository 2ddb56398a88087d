//! The `smoke` command, which runs each read tool and its optional parts against the API, and reports what fails.

mod arguments;
mod outcome;
mod parts;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;
use mcp_codegen_compiler::{Inputs, is_named_as_a_command};
use mcp_codegen_definitions::text::excerpt;
use mcp_codegen_definitions::tools_file::{OperationKind, ToolEntry, ToolsFile};
use mcp_codegen_runtime::Handler;
use serde_json::{Map, Value};

use crate::api::{Concern, block_on};
use crate::args::SmokeArgs;
use crate::config::overlay;
use crate::output::{self, count};
use crate::server::assemble_and_see;
use crate::settings::Settings;
use arguments::{Seen, example, may_be_needed};
use outcome::{Faults, Outcome, call, listed};

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
    parts: usize,
    /// The tools that failed, by the name of the field at which they did.
    by_field: BTreeMap<String, BTreeSet<String>>,
}

/// The trial of one API's tools.
struct Trial<'a> {
    handler: &'a Handler,
    file: &'a ToolsFile,
    /// The text of each document, by its id.
    documents: BTreeMap<String, String>,
    prefix: String,
    seen: Seen,
    tally: &'a mut Tally,
}

pub fn run(config: Option<&Path>, args: &SmokeArgs) -> Result<bool> {
    let mut settings = Settings::read(config, &args.api)?;
    overlay(&mut settings.serve, args.limits.0.clone().into())?;
    // These would hide a tool, a part of its result or a second failure.
    let serve = &mut settings.serve;
    (serve.tool_search, serve.explore, serve.pin, serve.generated) = Default::default();
    (serve.cache_ttl, serve.rate_limit, serve.result_budget) = Default::default();
    let mut apis = Vec::new();
    let server = assemble_and_see(&settings, &mut Inputs::default(), Concern::Nothing, &mut |api, generated| {
        apis.push((api.name_prefix(), generated.tools_json(), generated.persisted_documents_json()));
    })?;
    let handler = server.build()?;
    let (offered, mut tally) = (handler.tools(), Tally::default());
    for (prefix, tools, documents) in apis {
        let (mut file, documents) = (ToolsFile::from_json(&tools)?, serde_json::from_str(&documents)?);
        file.tools.retain(|tool| {
            tool.operation_type == OperationKind::Query
                && !tool.is_marked_as_a_write()
                && offered.iter().any(|own| own.name.strip_prefix(&prefix) == Some(&tool.name))
        });
        let seen = Seen::default();
        block_on(Trial { handler: &handler, file: &file, documents, prefix, seen, tally: &mut tally }.run_all())?;
    }
    let Tally { passed, failed, skipped, parts, by_field } = tally;
    let parts = count(parts, "optional part");
    output::print(&format!("\n{passed} passed, {failed} failed and {skipped} not run; {parts} tried.\n"))?;
    if !by_field.is_empty() {
        let fields = by_field.iter().map(|(key, tools)| format!("{key} ({})", count(tools.len(), "tool")));
        let fields = fields.collect::<Vec<_>>().join(", ");
        let advice = "Take them out of your operations, or out of a scaffold with `--omit NAME` or `--omit Type.NAME`";
        output::print(&format!("Fields that fail: {fields}. {advice}.\n"))?;
    }
    Ok(failed == 0 && passed > 0)
}

/// Why the tool cannot be run here, whatever its arguments.
fn obstacle(tool: &ToolEntry) -> Option<&'static str> {
    let needs_caller = tool.bound.iter().any(|own| own.from.as_ref().is_some_and(|from| !from.starts_with("env:")));
    if tool.confirm || needs_caller {
        Some("it needs a person's confirmation, or a caller's claim or header")
    } else if example(tool).is_none() && tool.root_fields.iter().any(|field| is_named_as_a_command(&field.name)) {
        Some("its field is named as a command, so it may change something; if it does not, add an example")
    } else {
        None
    }
}

impl Trial<'_> {
    /// A tool runs as soon as the results of others have the values that it requires.
    async fn run_all(mut self) -> Result<()> {
        let (types, mut waiting, mut refused) = (&self.file.input_types, Vec::new(), Vec::new());
        for tool in &self.file.tools {
            match obstacle(tool) {
                Some(why) => self.skip(tool, why)?,
                None => waiting.push(tool),
            }
        }
        while let Some((index, arguments)) =
            waiting.iter().enumerate().find_map(|(index, tool)| Some((index, self.seen.arguments(tool, types).ok()?)))
        {
            let tool = waiting.remove(index);
            let plain = self.call(tool, arguments.clone()).await;
            if plain.is_refused() && example(tool).is_none() {
                refused.push((tool, arguments, plain));
            } else {
                self.judge(tool, arguments, plain, "").await?;
            }
        }
        for (tool, arguments, plain) in refused {
            self.try_again(tool, arguments, plain).await?;
        }
        for tool in waiting {
            let missing = self.seen.arguments(tool, types).err().unwrap_or_default();
            self.skip(tool, &format!("no result has a value for `{missing}`; add an example"))?;
        }
        Ok(())
    }

    /// Many a field needs an argument that its schema calls optional, so each of those is tried in turn.
    async fn try_again(&mut self, tool: &ToolEntry, arguments: Map<String, Value>, plain: Outcome) -> Result<()> {
        let is_at_a_field = plain.faults.iter().all(|(path, _)| !path.is_empty());
        let optional = if is_at_a_field { may_be_needed(tool) } else { Vec::new() };
        for field in &optional {
            let Some(value) = self.seen.optional(tool, field, &self.file.input_types) else { continue };
            let mut arguments = arguments.clone();
            arguments.insert(field.name.clone(), value);
            let second = self.call(tool, arguments.clone()).await;
            if !second.is_refused() {
                return self.judge(tool, arguments, second, &format!(", but only with `{}`", field.name)).await;
            }
        }
        let names = optional.iter().map(|field| format!("`{}`", field.name)).collect::<Vec<_>>().join(" or ");
        let why = match (arguments.is_empty(), names.is_empty()) {
            (true, true) => return self.judge(tool, arguments, plain, "").await,
            (true, false) => format!("the API refused it without {names}"),
            (false, _) => "the API refused values from other results".to_owned(),
        };
        self.skip(tool, &format!("{why}; add an example{}", listed(&plain.faults)))
    }

    /// Tries each optional part after the plain call, and prints the verdict.
    async fn judge(
        &mut self,
        tool: &ToolEntry,
        arguments: Map<String, Value>,
        plain: Outcome,
        remark: &str,
    ) -> Result<()> {
        let document = &self.documents.get(&tool.document_id).cloned().unwrap_or_default();
        let excused = parts::lacking_an_argument(tool, document);
        let (mut lines, mut sizes, mut faults) = (listed(&plain.faults), Vec::new(), plain.faults.clone());
        for (part, paths) in tool.optional.iter().flat_map(|own| parts::outermost(&own.tree)) {
            let mut arguments = arguments.clone();
            arguments.extend(tool.optional.as_ref().map(|own| (own.argument.clone(), paths.into())));
            let with_part = self.call(tool, arguments).await;
            let counts = |(path, _): &&(String, String)| excused.iter().all(|key| last_key(path) != Some(key));
            let new: Faults = with_part.faults.difference(&plain.faults).filter(counts).cloned().collect();
            lines += &listed(&new).replace("\n  - ", &format!("\n  - with {part}: "));
            faults.extend(new);
            sizes.push((with_part.tokens.saturating_sub(plain.tokens), part));
        }
        let (name, tally) = (format!("{}{}", self.prefix, tool.name), &mut *self.tally);
        for key in faults.iter().filter_map(|(path, _)| path.rsplit('.').next().filter(|key| !key.is_empty())) {
            tally.by_field.entry(excerpt(&parts::field_name(key, document), 60)).or_default().insert(name.clone());
        }
        tally.parts += sizes.len();
        let largest = sizes.into_iter().max().map(|(tokens, part)| format!(", and at most {tokens} more for {part}"));
        *(if faults.is_empty() { &mut tally.passed } else { &mut tally.failed }) += 1;
        let (verdict, largest) = (if faults.is_empty() { "passed " } else { "FAILED " }, largest.unwrap_or_default());
        output::print(&format!("{verdict}  {name}{remark}: about {} tokens{largest}{lines}\n", plain.tokens))
    }

    async fn call(&mut self, tool: &ToolEntry, arguments: Map<String, Value>) -> Outcome {
        let outcome = call(self.handler, &format!("{}{}", self.prefix, tool.name), arguments).await;
        self.seen.add(&outcome.data);
        outcome
    }

    fn skip(&mut self, tool: &ToolEntry, why: &str) -> Result<()> {
        self.tally.skipped += 1;
        output::print(&format!("not run  {}{}: {why}\n", self.prefix, tool.name))
    }
}

/// The key at the end of a path, unless that is a root field's.
fn last_key(path: &str) -> Option<&str> {
    path.rsplit_once('.').map(|(_, key)| key)
}
