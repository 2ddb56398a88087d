//! Selects the operations that are marked as tools or resources, with the fragments that they reach.

mod faults;
mod fragments;
mod optional;

use std::collections::{BTreeMap, HashMap, HashSet};

use apollo_compiler::ast::{Definition, FragmentDefinition, OperationDefinition, OperationType};
use apollo_compiler::collections::IndexMap;
use apollo_compiler::parser::SourceSpan;
use apollo_compiler::{Name, Node, Schema};

use crate::load::{File, Loaded, Stored};
use crate::report::{Diagnostic, Report, Warning};
use crate::{RESOURCE_DIRECTIVE, TOOL_DIRECTIVE, VARIABLE_DIRECTIVE, canonical, mark_of};
use fragments::Fragments;

pub(crate) struct Selected {
    /// Sorted by name.
    pub operations: Vec<Marked>,
    /// Each fragment comes after those that it spreads.
    pub fragments: IndexMap<Name, Fragment>,
    /// Every fragment's name, for suggestions.
    pub known_fragments: Vec<Name>,
}

pub(crate) struct Marked {
    pub name: Name,
    pub definition: Node<OperationDefinition>,
    /// Sorted by name.
    pub fragments: Vec<Name>,
    /// The variables that turn its optional parts on.
    pub switches: Vec<Name>,
    /// The canonical text.
    pub document: String,
    /// For an operation from a manifest, the id and text that are sent instead of the canonical ones.
    pub stored: Option<Stored>,
}

pub(crate) struct Fragment {
    pub definition: Node<FragmentDefinition>,
    switches: Vec<Name>,
    text: String,
}

/// Passes over the operations that are known to be broken.
pub(crate) fn select(loaded: &Loaded, broken: &BTreeMap<Box<str>, Diagnostic>, report: &mut Report) -> Selected {
    let is_broken = &|name: &str| broken.contains_key(name);
    let mut marked: HashMap<&Name, (&Node<OperationDefinition>, &File)> = HashMap::new();
    let mut any_marked = !broken.is_empty();
    for file in &loaded.operations {
        if !file.errors.is_empty() {
            any_marked |= report_broken(file, is_broken, report);
            continue;
        }
        for operation in file.document.definitions.iter().filter_map(Definition::as_operation_definition) {
            if mark_of(&operation.directives).is_none() {
                check_unmarked(operation, &loaded.schema, report);
                continue;
            }
            any_marked = true;
            if operation.name.as_deref().is_some_and(is_broken) {
                continue;
            }
            report.about(operation.name.as_deref());
            if let Some(name) = usable_name(operation, report)
                && let Some((first, _)) = marked.insert(name, (operation, file))
            {
                let first = report.describe(first.location());
                report.push_at(name.location(), faults::operations_share_a_name(name, &first));
            }
            report.about(None);
        }
    }
    if !any_marked && !report.has_errors() {
        report.push(faults::no_tool(loaded.operations.iter().map(|file| &file.path).collect::<HashSet<_>>().len()));
    }
    let mut marked: Vec<_> = marked.into_iter().collect();
    marked.sort_by_key(|(name, _)| *name);
    // A manifest's entries are self-contained, and unmarked ones may hold other versions of a fragment.
    let lends = |file: &&File| file.stored.is_none() || marked.iter().any(|(_, (_, own))| std::ptr::eq(*own, *file));
    let mut fragments = Fragments::new(loaded.operations.iter().chain(&loaded.imports).filter(lends));
    // If no tool is in a source file, the fragment copies in source files are unused and must not cause errors.
    if marked.iter().all(|(_, (_, file))| file.origin.is_none()) {
        fragments.prefer_graphql_files();
    }
    let mut operations = Vec::new();
    for (name, (definition, file)) in marked {
        let mut definition = definition.clone();
        report.about(Some(name));
        let file_of = |at: Option<SourceSpan>| at.map(|at| at.file_id());
        let mark = mark_of(&definition.directives).and_then(|mark| file_of(mark.location()));
        if file.origin.is_some() || mark != file_of(definition.location()) {
            report.in_config.insert(name.as_str().into());
        }
        mark_stated_parts(&mut definition, &mut fragments, report);
        let Some(reached) = fragments.reach(&definition, report) else { continue };
        let switches = optional::in_operation(&mut definition, fragments.switches(&reached));
        if file.stored.is_some() && !switches.is_empty() {
            report.push_at(name.location(), faults::optional_in_manifest(name));
        }
        let mut document = canonical::operation(&definition);
        document
            .extend(reached.iter().filter_map(|name| fragments.used.get(name)).map(|fragment| fragment.text.as_str()));
        operations.push(Marked {
            name: name.clone(),
            definition,
            fragments: reached,
            switches,
            document,
            stored: file.stored.clone(),
        });
    }
    report.about(None);
    // A fragment that only a refused operation reaches would be reported as unused.
    let reached: HashSet<&Name> = operations.iter().flat_map(|marked| &marked.fragments).collect();
    fragments.used.retain(|name, _| reached.contains(name));
    Selected { operations, known_fragments: fragments.names(), fragments: fragments.used }
}

/// Marks the paths of `@mcpTool(optional:)`.
fn mark_stated_parts(operation: &mut Node<OperationDefinition>, fragments: &mut Fragments<'_>, report: &mut Report) {
    let stated = operation.directives.get(TOOL_DIRECTIVE).and_then(|own| own.specified_argument_by_name("optional"));
    let Some(stated) = stated.cloned().filter(|_| fragments.is_sound(operation)) else { return };
    for item in stated.as_list().unwrap_or(std::slice::from_ref(&stated)) {
        let Some(path) = item.as_str() else { continue };
        let (keys, lookup) = (path.split('.').collect::<Vec<_>>(), |name: &Name| fragments.definition(name));
        if !optional::mark_path(&mut operation.make_mut().selection_set, &keys, &lookup, &mut Vec::new()) {
            report.push_at(item.location(), faults::optional_not_selected(path));
        }
    }
}

/// Reports a file's syntax errors, and returns whether it may hold a tool. Only then do they stop generation.
fn report_broken(file: &File, is_broken: &dyn Fn(&str) -> bool, report: &mut Report) -> bool {
    let operations = file.document.definitions.iter().filter_map(Definition::as_operation_definition);
    let marked: Vec<_> = operations.filter(|operation| mark_of(&operation.directives).is_some()).collect();
    let may_hold_tool = file.text().is_empty()
        || [TOOL_DIRECTIVE, RESOURCE_DIRECTIVE].iter().any(|name| file.text().contains(name))
        || !marked.is_empty();
    // A template that an app assembles at run time is not an error.
    if may_hold_tool {
        let names = marked.iter().map(|operation| operation.name.as_deref()).chain(marked.is_empty().then_some(None));
        for name in names.filter(|name| !name.is_some_and(is_broken)) {
            report.about(name);
            report.extend(file.errors.clone());
        }
        report.about(None);
    } else if let Some(first) = file.errors.first().filter(|_| file.origin.is_none()) {
        let message = format!("this file has no `@mcpTool` and is ignored: {}", first.message);
        report.push(Diagnostic { warning: Some(Warning::IgnoredFile), message, ..first.clone() });
    }
    may_hold_tool
}

fn usable_name<'a>(operation: &'a Node<OperationDefinition>, report: &mut Report) -> Option<&'a Name> {
    let kind = operation.operation_type;
    if kind == OperationType::Subscription {
        report.push_at(operation.location(), faults::subscription());
        return None;
    }
    if operation.name.is_none() {
        report.push_at(operation.location(), faults::anonymous(kind));
    }
    operation.name.as_ref()
}

/// Checks an unmarked operation for a misspelt or missing mark, which would make a tool vanish silently.
fn check_unmarked(operation: &Node<OperationDefinition>, schema: &Schema, report: &mut Report) {
    let unknown = || operation.directives.iter().filter(|d| !schema.directive_definitions.contains_key(&d.name));
    for meant in [TOOL_DIRECTIVE, RESOURCE_DIRECTIVE] {
        if let Some(misspelt) =
            unknown().find(|d| strsim::osa_distance(&d.name.to_lowercase(), &meant.to_lowercase()) <= 2)
        {
            return report.push_at(misspelt.name.location(), faults::misspelt_directive(&misspelt.name, meant));
        }
    }
    let on_root_field =
        operation.selection_set.iter().find_map(|selection| selection.as_field()?.directives.get(TOOL_DIRECTIVE));
    if let Some(stray) =
        on_root_field.or_else(|| operation.variables.iter().find_map(|v| v.directives.get(VARIABLE_DIRECTIVE)))
    {
        report.push_at(stray.location(), faults::unmarked(&stray.name));
    }
}
