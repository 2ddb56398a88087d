//! Applies the top-level `[tools]` tables, which all APIs inherit, to operations that are already tools or resources.
//!
//! These tables only add to an operation. They never loosen its own guards or make it a tool.

use std::collections::HashSet;

use apollo_compiler::ast::{Definition, Directive, DirectiveList};
use apollo_compiler::{Node, name};

use super::own_tables::named;
use super::picking::{Holder, Picker};
use super::tables::{self, ToolTable};
use super::{faults, guards, is_same_path, merge};
use crate::config::Config;
use crate::load::Loaded;
use crate::report::{Diagnostic, Report};
use crate::{TOOL_DIRECTIVE, is_mark, mark_of};

/// Returns a warning for each table and variable that matched nothing. It is shown only if every API agrees.
pub(super) fn apply(loaded: &mut Loaded, config: &Config, report: &mut Report) -> Vec<Diagnostic> {
    let marks = tables::read(&config.shared_tools, config, &loaded.schema, report);
    if marks.is_empty() {
        return Vec::new();
    }
    let (picker, mut used) = (Picker::new(&loaded.operations, &marks), HashSet::new());
    for file in &mut loaded.operations {
        let holder = Holder { path: &file.path, is_embedded: file.origin.is_some(), stored: file.stored.as_ref() };
        for definition in &mut file.document.definitions {
            let Definition::OperationDefinition(operation) = definition else { continue };
            let Some(name) = operation.name.clone().filter(|_| mark_of(&operation.directives).is_some()) else {
                continue;
            };
            // The most specific table first, since each only fills in what is not stated yet.
            let own: Vec<&ToolTable<'_>> =
                marks.iter().rev().filter(|mark| picker.picks(mark, operation, &holder)).collect();
            let operation = operation.make_mut();
            for mark in &own {
                used.insert((mark.key, None));
                let mut tool = named(&mark.tool, &name);
                if !operation.directives.has(TOOL_DIRECTIVE) {
                    // The operation is only a resource, and must not become a tool.
                    tool.make_mut().arguments.retain(|argument| argument.name != "exclude");
                    tool.make_mut().arguments.push((name!(exclude), true).into());
                }
                tighten(&mut operation.directives, &tool, mark, &name, report);
                for (wanted, _, directive) in &mark.variables {
                    if let Some(variable) = operation.variables.iter_mut().find(|own| own.name == **wanted) {
                        tighten(&mut variable.make_mut().directives, directive, mark, &name, report);
                        used.insert((mark.key, Some(*wanted)));
                    }
                }
            }
            if own.iter().find_map(|mark| mark.ignore) == Some(true) {
                operation.directives.0.retain(|directive| !is_mark(&directive.name));
            }
        }
    }
    let mut idle = Vec::new();
    for mark in marks.iter().filter(|mark| mark.ignore != Some(true) || !used.contains(&(mark.key, None))) {
        if !used.contains(&(mark.key, None)) {
            idle.push(faults::shared_table_idle(mark.key, None).at(mark.place.clone()));
        }
        let unfed = mark.variables.iter().filter(|(name, ..)| !used.contains(&(mark.key, Some(*name))));
        idle.extend(unfed.map(|(name, place, _)| faults::shared_table_idle(mark.key, Some(name)).at(place.clone())));
    }
    idle
}

fn tighten(
    directives: &mut DirectiveList,
    shared: &Node<Directive>,
    mark: &ToolTable<'_>,
    operation: &str,
    report: &mut Report,
) {
    let own = directives.iter().find(|own| own.name == shared.name && is_same_path(own, shared));
    let (tighter, clashes) = guards::tightening(shared, own.map(|own| &**own));
    for argument in clashes {
        report.push(faults::shared_guard_clashes(argument, operation).at(mark.place.clone()));
    }
    merge(directives, tighter, |own| is_same_path(own, shared));
}
