//! Reads prompts from Markdown files with front matter, and checks them against the tools.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use mcp_codegen_definitions::attachments::{Piece, Prompt, placeholders};
use serde_json::Value;

use super::{faults, files, misspelt_keys};
use crate::catalog::Catalog;
use crate::load::{Inputs, Role, read_data, read_text};
use crate::lower::bad_scope;
use crate::report::{Diagnostic, Place, Report, did_you_mean};

const MAX_PLACEHOLDERS: usize = 10_000;
/// The most unknown placeholders, or misspelt keys, to report for one prompt.
const MAX_REPORTED: usize = 20;
const ARGUMENT_KEYS: [&str; 3] = ["name", "description", "required"];
const FENCE: &str = "---";
const KEYS: [&str; 6] = ["name", "title", "description", "arguments", "tools", "scopes"];

pub(super) fn read(
    paths: &[String],
    (catalog, skipped_tools): (&Catalog, &BTreeSet<String>),
    inputs: &mut Inputs,
    report: &mut Report,
) -> Vec<Prompt> {
    let found = paths.iter().map(|path| files::named(path.as_ref(), "*.md", Role::Any, inputs));
    let mut paths: Vec<_> =
        found.flat_map(|found| found.map_err(|fault| report.push(fault)).unwrap_or_default()).collect();
    paths.sort();
    paths.dedup();
    let mut prompts: Vec<Prompt> = Vec::new();
    for path in paths {
        let read = read_text(&path).and_then(|text| Ok((parse(&path, &text, report)?, text)));
        inputs.files.push(path.clone());
        let Ok(((prompt, start), text)) = read.map_err(|fault| report.push(fault)) else { continue };
        let at = |offset: usize, length: usize| Place::new(&path.to_string_lossy(), &text, offset..offset + length);
        let at_word = |key: &str, word: &str| {
            let after = text.find(&format!("\n{key}:")).unwrap_or(0);
            at(after + text.get(after..).and_then(|rest| rest.find(word)).unwrap_or(0), word.len())
        };
        let arguments = || prompt.arguments.iter().map(|argument| argument.name.as_str());
        let holes = placeholders(&prompt.text).into_iter().filter_map(|piece| match piece {
            Piece::Hole(name, offset) => Some((name, start + offset)),
            Piece::Text(_) => None,
        });
        if let Some((name, offset)) = holes.clone().nth(MAX_PLACEHOLDERS) {
            report.push(faults::too_many_placeholders(MAX_PLACEHOLDERS).at(at(offset, name.len() + 4)));
        }
        let mut seen: HashSet<&str> = arguments().collect();
        for (name, offset) in holes.filter(|(name, _)| seen.insert(name)).take(MAX_REPORTED) {
            report.push(
                faults::unknown_placeholder(name, did_you_mean(name, arguments())).at(at(offset, name.len() + 4)),
            );
        }
        let tools = || catalog.tools().map(|(_, tool)| tool.name.as_str());
        let missing = || prompt.tools.iter().filter(|name| !tools().any(|own| own == *name));
        if let Some(name) = missing().find(|name| skipped_tools.contains(*name)) {
            report.push(faults::prompt_of_a_skipped_tool(&prompt.name, name).at(at_word("tools", name)));
            continue;
        }
        for name in missing() {
            report.push(faults::unknown_tool(name, did_you_mean(name, tools())).at(at_word("tools", name)));
        }
        for (scope, fault) in prompt.scopes.iter().filter_map(|scope| Some((scope, bad_scope(scope)?))) {
            report.push(fault.at(at_word("scopes", scope)));
        }
        if prompts.iter().any(|other| other.name == prompt.name) {
            report.push(faults::prompts_share_a_name(&prompt.name).at(at_word("name", &prompt.name)));
        }
        prompts.push(prompt);
    }
    prompts.sort_by(|one, other| one.name.cmp(&other.name));
    prompts
}

/// Also returns the offset in the file at which the prompt's text starts.
fn parse(path: &Path, text: &str, report: &mut Report) -> Result<(Prompt, usize), Diagnostic> {
    let name = path.to_string_lossy();
    let at = |fault: Diagnostic, offset: usize| fault.at(Place::new(&name, text, offset..offset));
    let mut end = 0;
    let lines = text.split_inclusive('\n').map(|line| {
        end += line.len();
        (line.trim_end(), end - line.len(), end)
    });
    let mut lines = lines.filter(|(line, ..)| !line.is_empty());
    let opens = lines.next().is_some_and(|(line, ..)| line == FENCE);
    let closing = lines.find(|(line, ..)| *line == FENCE).filter(|_| opens);
    let (_, head_end, body_start) = closing.ok_or_else(|| at(faults::bad_front_matter("it is missing"), 0))?;
    // The opening `---` is valid YAML, and keeping it keeps the line numbers right.
    let head = read_data(&name, text.get(..head_end).unwrap_or_default(), "yaml")?;
    let mut head = if let Value::Object(head) = head { head } else { Default::default() };
    // Other tools' keys are ignored, but a misspelling of one of ours would drop a check or a scope.
    for key in head.keys().filter(|key| !KEYS.contains(&key.as_str())) {
        if let Some(near) = KEYS.iter().find(|own| strsim::osa_distance(own, &key.to_lowercase()) <= 1) {
            let fault = faults::misspelt_key(key, format!("did you mean `{near}`?"));
            return Err(at(fault, text.find(&format!("\n{key}")).map_or(0, |before| before + 1)));
        }
    }
    let arguments = head.get("arguments").and_then(Value::as_array).into_iter().flatten();
    let arguments = arguments.flat_map(|argument| misspelt_keys::find(argument, &ARGUMENT_KEYS));
    for (key, meant) in
        misspelt_keys::find(&Value::Object(head.clone()), &KEYS).into_iter().chain(arguments).take(MAX_REPORTED)
    {
        report.push(at(faults::key_passed_over(&key, meant), text.find(&key).unwrap_or(0)));
    }
    head.retain(|key, value| KEYS.contains(&key.as_str()) && !value.is_null());
    for (_, one) in
        head.iter_mut().filter(|(key, value)| value.is_string() && ["tools", "scopes"].contains(&key.as_str()))
    {
        *one = Value::Array(vec![one.take()]);
    }
    let mut prompt: Prompt =
        serde_json::from_value(head.into()).map_err(|error| at(faults::bad_front_matter(error), 0))?;
    let body = text.get(body_start..).unwrap_or_default().trim_start();
    prompt.text = body.trim_end().to_owned();
    if prompt.name.trim().is_empty() {
        Err(at(faults::bad_front_matter("it has no `name`"), 0))
    } else if prompt.text.is_empty() {
        Err(at(faults::empty_prompt(), head_end))
    } else {
        Ok((prompt, text.len() - body.len()))
    }
}
