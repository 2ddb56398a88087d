//! Applies an API's own `[tools]` tables, by giving each operation the directives that its tables stand for.

use std::collections::HashSet;

use apollo_compiler::ast::{Definition, Directive, OperationDefinition, Value};
use apollo_compiler::{Name, Node};
use heck::{ToSnakeCase, ToUpperCamelCase};

use super::picking::{Holder, Picker};
use super::tables::{self, ToolTable};
use super::{faults, guards, is_same_path, merge};
use crate::config::Config;
use crate::load::Loaded;
use crate::lower::directive::stated;
use crate::report::{Report, did_you_mean};
use crate::{TOOL_DIRECTIVE, canonical, is_mark, mark_of};

const GUARDS: [&str; 2] = ["scopes", "confirm"];

/// Returns the names of the operations that became tools only because a pattern matched them.
pub(super) fn mark(loaded: &mut Loaded, config: &Config, report: &mut Report) -> HashSet<Name> {
    let marks = tables::read(&config.tools, config, &loaded.schema, report);
    let mut by_pattern = HashSet::new();
    if marks.is_empty() {
        return by_pattern;
    }
    let (mut used, mut used_variables, mut texts) = (HashSet::new(), HashSet::new(), HashSet::new());
    let picker = Picker::new(&loaded.operations, &marks);
    for file in &mut loaded.operations {
        let stored = file.stored.as_ref();
        let holder = Holder { path: &file.path, is_embedded: file.origin.is_some(), stored };
        for definition in &mut file.document.definitions {
            let Definition::OperationDefinition(operation) = definition else { continue };
            let own = tables_of(operation, (&marks, &picker), &holder, report);
            used.extend(own.iter().map(|mark| mark.key));
            let was_marked = mark_of(&operation.directives).is_some();
            if own.iter().rev().find_map(|mark| mark.ignore) == Some(true) {
                operation.make_mut().directives.0.retain(|directive| !is_mark(&directive.name));
                used_variables
                    .extend(own.iter().flat_map(|mark| mark.variables.iter().map(|(name, ..)| (mark.key, *name))));
                continue;
            }
            // Code generated from an app's documents repeats them, so only the first copy becomes a tool.
            let is_copy = !own.is_empty()
                && !was_marked
                && stored.is_none()
                && operation.name.is_some()
                && !texts.insert(canonical::operation(operation));
            let Some(last) = own.last().filter(|_| !is_copy) else { continue };
            report_overruled(operation, &own, report);
            let was_only_resource = was_marked && !operation.directives.has(TOOL_DIRECTIVE);
            let operation = operation.make_mut();
            let name = operation.name.get_or_insert_with(|| name_from(last.key)).clone();
            by_pattern.extend((last.pattern.is_some() && !was_marked).then(|| name.clone()));
            for mark in own {
                merge(&mut operation.directives, named(&mark.tool, &name), |_| true);
                for (wanted, _, directive) in &mark.variables {
                    let Some(variable) = operation.variables.iter_mut().find(|own| own.name == **wanted) else {
                        continue;
                    };
                    merge(&mut variable.make_mut().directives, directive.clone(), |old| is_same_path(old, directive));
                    used_variables.insert((mark.key, *wanted));
                }
            }
            if let Some(scoped) = guards::scopes_of_resource(&operation.directives).filter(|_| was_only_resource) {
                merge(&mut operation.directives, scoped, |_| true);
            }
        }
    }
    for mark in &marks {
        if !used.contains(mark.key) {
            let help = match mark.files {
                Some(_) if picker.has(mark.key) => Some("it is not in the `file` that the table names".to_owned()),
                _ => did_you_mean(mark.key, picker.names.iter().map(Name::as_str)),
            };
            report.push(faults::no_such_operation(mark.key, help).at(mark.place.clone()));
            continue;
        }
        for (name, place, _) in mark.variables.iter().filter(|(name, ..)| !used_variables.contains(&(mark.key, *name)))
        {
            report.push(faults::no_such_variable(mark.key, name).at(place.clone()));
        }
    }
    by_pattern
}

/// Warns where a pattern loosens the guard of a directive or of a table with a `file`, since the pattern's author
/// may never have seen that guard.
fn report_overruled(operation: &OperationDefinition, marks: &[&ToolTable<'_>], report: &mut Report) {
    let mut decided = HashSet::new();
    for (index, mark) in marks.iter().enumerate().rev() {
        for (variable, new) in mark.directives() {
            let written = match operation.variables.iter().find(|own| own.name == *variable) {
                Some(own) => &own.directives,
                None if variable.is_empty() => &operation.directives,
                None => continue,
            };
            let by_file =
                marks.iter().take(index).filter(|own| own.files.is_some()).flat_map(|earlier| earlier.directives());
            let all = written.iter().chain(by_file.filter(|(name, _)| *name == variable).map(|(_, own)| own));
            let olds: Vec<_> = all.filter(|old| old.name == new.name && is_same_path(old, new)).collect();
            for argument in &new.arguments {
                let is_last_word = decided.insert((variable, stated(new, "path"), &argument.name));
                let mut values = olds.iter().filter_map(|old| stated(old, &argument.name));
                if is_last_word
                    && mark.pattern.is_some()
                    && values.any(|old| guards::loosens(&argument.name, old, &argument.value))
                {
                    let name = operation.name.as_deref().unwrap_or_default();
                    report.push(faults::guard_overruled(mark.key, &argument.name, name).at(mark.place.clone()));
                }
            }
        }
    }
}

/// The tables that pick an operation, the most general first. One that `file` picks and names meets the patterns too.
fn tables_of<'a, 't>(
    operation: &Node<OperationDefinition>,
    (marks, picker): (&'a [ToolTable<'t>], &Picker),
    holder: &Holder<'_>,
    report: &mut Report,
) -> Vec<&'a ToolTable<'t>> {
    let own: Vec<&ToolTable<'_>> = marks.iter().filter(|mark| picker.picks(mark, operation, holder)).collect();
    let Some(last) = own.last().filter(|last| operation.name.is_none() && last.ignore != Some(true)) else {
        return own;
    };
    let named = OperationDefinition { name: Some(name_from(last.key)), ..(**operation).clone() };
    let patterns = marks.iter().filter(|mark| mark.pattern.is_some() && picker.picks(mark, &named, holder));
    if last.files.is_none() {
        let has_guard = |mark: &&ToolTable<'_>| GUARDS.iter().any(|guard| stated(&mark.tool, guard).is_some());
        for mark in patterns.filter(has_guard) {
            report.push(faults::guard_passes_over(mark.key, last.key).at(mark.place.clone()));
        }
        return own;
    }
    // Nothing else tells that the file's query has been replaced by a mutation.
    let expects_a_write = stated(&last.tool, "readOnly").is_some() || stated(&last.tool, "confirm").is_some();
    if operation.operation_type.is_mutation() && !expects_a_write {
        report.push(faults::unexpected_mutation(last.key).at(last.place.clone()));
    }
    patterns.chain(own).collect()
}

fn name_from(stem: &str) -> Name {
    let letters: String = stem.to_upper_camel_case().chars().filter(char::is_ascii_alphanumeric).collect();
    Name::new(stem)
        .or_else(|_| Name::new(&letters))
        .unwrap_or_else(|_| Name::new_unchecked(&format!("Operation{letters}")))
}

/// The directive with the placeholders in its `name` and `title` filled in.
pub(super) fn named(tool: &Node<Directive>, operation: &str) -> Node<Directive> {
    let mut tool = tool.clone();
    for argument in tool.make_mut().arguments.iter_mut().filter(|own| own.name == "name" || own.name == "title") {
        if let Value::String(text) = argument.make_mut().value.make_mut() {
            *text = text.replace("{name}", operation).replace("{snake_name}", &operation.to_snake_case());
        }
    }
    tool
}
