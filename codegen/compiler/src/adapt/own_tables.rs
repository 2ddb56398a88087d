//! Applies an API's own `[tools]` tables, by giving each operation the directives that its tables stand for.

use std::collections::HashSet;
use std::path::Path;

use apollo_compiler::ast::{Definition, Directive, DirectiveList, OperationDefinition, Value};
use apollo_compiler::{Name, Node};
use heck::{ToSnakeCase, ToUpperCamelCase};

use super::tables::{self, ToolTable};
use super::{faults, guards, is_same_path, merge};
use crate::config::Config;
use crate::load::{Loaded, Stored, plain};
use crate::lower::directive::stated;
use crate::report::{Report, did_you_mean};
use crate::{TOOL_DIRECTIVE, canonical, is_mark, mark_of};

/// Returns the names of the operations that became tools only because a pattern matched them.
pub(super) fn mark(loaded: &mut Loaded, config: &Config, report: &mut Report) -> HashSet<Name> {
    let marks = tables::read(&config.tools, config, &loaded.schema, report);
    let mut by_pattern = HashSet::new();
    if marks.is_empty() {
        return by_pattern;
    }
    let (mut used, mut used_variables, mut texts) = (HashSet::new(), HashSet::new(), HashSet::new());
    let all = loaded.operations.iter().flat_map(|file| &file.document.definitions);
    let names: Vec<Name> = all.filter_map(|own| own.as_operation_definition()?.name.clone()).collect();
    let taken = names.iter().cloned().collect();
    for file in &mut loaded.operations {
        let (path, stored) = (file.path.as_path(), file.stored.as_ref());
        let holder = Holder { is_embedded: file.origin.is_some(), stored, names: &taken };
        for definition in &mut file.document.definitions {
            let Definition::OperationDefinition(operation) = definition else { continue };
            let own: Vec<&ToolTable<'_>> =
                marks.iter().filter(|mark| picks(mark, operation, (path, &holder))).collect();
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
                Some(_) if taken.contains(mark.key) => Some("it is not in the `file` that the table names".to_owned()),
                _ => did_you_mean(mark.key, names.iter().map(Name::as_str)),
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

/// Warns where a pattern loosens a directive's guard, since the pattern's author may never have seen that guard.
fn report_overruled(operation: &OperationDefinition, marks: &[&ToolTable<'_>], report: &mut Report) {
    let mut decided = HashSet::new();
    for mark in marks.iter().rev() {
        let variables = mark.variables.iter().filter_map(|(name, _, directive)| {
            Some((*name, &operation.variables.iter().find(|own| own.name == **name)?.directives, directive))
        });
        let all: Vec<(&str, &DirectiveList, _)> = variables.chain([("", &operation.directives, &mark.tool)]).collect();
        for (variable, directives, new) in all {
            let old = directives.get_all(&new.name).find(|old| is_same_path(old, new));
            for argument in &new.arguments {
                let is_last_word = decided.insert((variable, stated(new, "path"), &argument.name));
                let old = old.and_then(|old| stated(old, &argument.name));
                if is_last_word
                    && mark.pattern.is_some()
                    && old.is_some_and(|old| guards::loosens(&argument.name, old, &argument.value))
                {
                    let name = operation.name.as_deref().unwrap_or_default();
                    report.push(faults::guard_overruled(mark.key, &argument.name, name).at(mark.place.clone()));
                }
            }
        }
    }
}

/// Whether a table applies. Its key is a pattern, a name, a manifest's id, or an anonymous operation's file stem.
pub(super) fn picks(mark: &ToolTable<'_>, operation: &OperationDefinition, (path, file): (&Path, &Holder<'_>)) -> bool {
    let is_named = match (&mark.pattern, &operation.name) {
        (Some(pattern), Some(name)) => pattern.matches(name) && !operation.operation_type.is_subscription(),
        (Some(_), None) => false,
        (None, Some(name)) => *name == *mark.key || file.stored.is_some_and(|stored| stored.id.as_str() == mark.key),
        // A manifest's text must not change, so an anonymous operation in it cannot be given a name.
        (None, None) if file.stored.is_some() => false,
        (None, None) if mark.files.is_some() => !file.names.contains(mark.key),
        (None, None) => !file.is_embedded && path.file_stem().is_some_and(|stem| stem == mark.key),
    };
    is_named && mark.files.as_ref().is_none_or(|files| files.contains(&plain(path)))
}

/// What a table needs to know of the document that holds an operation.
pub(super) struct Holder<'a> {
    pub is_embedded: bool,
    pub stored: Option<&'a Stored>,
    /// The names of all operations, in any file.
    pub names: &'a HashSet<Name>,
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
