//! Keeps track of the operations that have errors, so that the rest can be counted, or served without them.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use apollo_compiler::collections::IndexMap;
use heck::ToSnakeCase;

use crate::TOOL_DIRECTIVE;
use crate::lower::directive::stated;
use crate::report::{Diagnostic, Report, Warning, encloses};
use crate::select::{Marked, Selected};

const NAMED_OPERATIONS: usize = 5;
const NAMED_CAUSES: usize = 3;
/// With this many operations, even one error is summed up.
const MANY_OPERATIONS: usize = 10;

#[derive(Default)]
pub(crate) struct Broken {
    /// Each operation, with its first error.
    pub operations: BTreeMap<Box<str>, Diagnostic>,
    /// The names that their tools would have.
    pub tools: BTreeSet<String>,
    errors: IndexMap<Diagnostic, Blamed>,
}

#[derive(Default)]
struct Blamed {
    operations: BTreeSet<Box<str>>,
    is_in_fragment: bool,
}

impl Broken {
    /// Notes which operations the report's errors break, and gives whether any of them is new.
    pub fn add(&mut self, report: &Report, selected: &Selected) -> bool {
        let before = self.operations.len();
        for (error, cause) in report.errors() {
            let holders = selected.fragments.iter().filter(|(_, own)| encloses(own.definition.location(), cause.at));
            let holders: Vec<_> = holders.map(|(name, _)| name).collect();
            let has_it = |marked: &&Marked| {
                encloses(marked.definition.location(), cause.at)
                    || holders.iter().any(|name| marked.fragments.binary_search(name).is_ok())
            };
            let mut operations = cause.operations.clone();
            if operations.is_empty() {
                operations.extend(selected.operations.iter().filter(has_it).map(|marked| marked.name.as_str().into()));
            }
            for name in operations {
                self.operations.entry(name.clone()).or_insert_with(|| error.clone());
                let blamed = self.errors.entry(error.clone()).or_default();
                blamed.operations.insert(name);
                blamed.is_in_fragment = !holders.is_empty();
            }
        }
        for marked in selected.operations.iter().filter(|marked| self.operations.contains_key(marked.name.as_str())) {
            let name = marked.definition.directives.get(TOOL_DIRECTIVE).and_then(|own| stated(own, "name")?.as_str());
            self.tools.insert(name.map_or_else(|| marked.name.to_snake_case(), str::to_owned));
        }
        self.operations.len() > before
    }

    pub fn explains(&self, error: &Diagnostic) -> bool {
        self.errors.contains_key(error)
    }

    /// Reports each error again: as a warning if the operations are skipped, and otherwise with what it breaks.
    pub fn report(&self, sound: usize, skips: bool, report: &mut Report) {
        report.forget(|error| self.explains(error));
        for (error, Blamed { operations, is_in_fragment }) in &self.errors {
            let (mut own, names) = (error.clone(), listed(operations));
            if skips && sound > 0 {
                own.message =
                    format!("{names} {} left out: {}", if operations.len() > 1 { "are" } else { "is" }, own.message);
                own.warning = Some(Warning::BrokenOperation);
            } else if *is_in_fragment || operations.len() > 1 {
                own.help = format!("{}{}this breaks {names}", own.help, if own.help.is_empty() { "" } else { "; " });
            }
            report.push(own);
        }
        let broken = self.operations.len();
        let is_worth_it = sound + broken >= MANY_OPERATIONS || (broken > 1 && sound > 0);
        report.summary = (broken > 0 && is_worth_it && !(skips && sound > 0)).then(|| self.summary(sound));
    }

    fn summary(&self, sound: usize) -> Diagnostic {
        // Errors that differ only in the names that they quote have one cause.
        let mut causes: HashMap<String, Vec<&str>> = HashMap::new();
        for error in self.operations.values() {
            causes.entry(error.message.split('`').step_by(2).collect()).or_default().push(&error.message);
        }
        let mut causes: Vec<(usize, &str, bool)> = causes.into_values().filter_map(commonest).collect();
        causes.sort_by_key(|&(count, example, _)| (std::cmp::Reverse(count), example));
        let worded =
            causes.iter().filter(|(count, ..)| *count > 1).take(NAMED_CAUSES).map(|(count, example, has_others)| {
                format!("\n  {count} × {example}{}", if *has_others { ", and the like" } else { "" })
            });
        let (broken, causes) = (self.operations.len(), worded.collect::<String>());
        let lead = if causes.is_empty() { "" } else { ". The commonest causes of the others:" };
        let message = format!("{sound} of {} operations are sound{lead}{causes}", sound + broken);
        let help = match sound {
            0 => "mend the errors above; if they name fields or types, check that `schema` is the right one",
            _ => "to go on with the sound ones, pass `--skip-broken` or set `skip-broken = true` in mcp-codegen.toml",
        };
        Diagnostic::error(message, help)
    }
}

/// How many messages there are, the most frequent one, and whether there are others.
fn commonest(mut messages: Vec<&str>) -> Option<(usize, &str, bool)> {
    messages.sort_unstable();
    let longest = messages.chunk_by(|one, other| one == other).rev().max_by_key(|same| same.len())?;
    Some((messages.len(), longest.first()?, longest.len() < messages.len()))
}

fn listed(operations: &BTreeSet<Box<str>>) -> String {
    let mut names: Vec<String> = operations.iter().take(NAMED_OPERATIONS).map(|name| format!("`{name}`")).collect();
    let more = operations.len() - names.len();
    names.extend((more > 0).then(|| format!("{more} more")));
    match names.split_last() {
        Some((last, first @ [_, ..])) => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}
