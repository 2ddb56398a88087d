//! Adds to each tool what the runtime needs to tell the truth about a result: its paging, its errors and its actions.

use std::cell::LazyCell;

use apollo_compiler::{ExecutableDocument, Schema};
use mcp_codegen_definitions::error_mark::ErrorMark;
use mcp_codegen_definitions::path::Path;
use mcp_codegen_definitions::tools_file::Action;

use crate::actions::{Actions, acting};
use crate::api_errors::Marks;
use crate::catalog::Catalog;
use crate::paging::Planner;
use crate::report::{Diagnostic, Report};
use crate::walk::Merged;

pub(crate) fn add(catalog: &mut Catalog, schema: &Schema, document: &ExecutableDocument, report: &mut Report) {
    let effects = LazyCell::new(|| Actions::new(schema));
    let (mut planner, mut marks) = (Planner::new(schema, document, catalog), Marks::new(schema, document));
    let mut found = Vec::new();
    for (operation, tool) in catalog.entries() {
        let (mut paging, mut errors, mut actions) = (Vec::new(), Vec::<ErrorMark>::new(), Vec::<Action>::new());
        if let Some(typed) = document.operations.named.get(&operation.name) {
            report.about(Some(&operation.name));
            if typed.is_mutation() {
                let roots = Merged::of(document, [&typed.selection_set]);
                actions = acting(&effects, document, roots, &Path::default())
                    .into_iter()
                    .map(|(path, own)| Action { path, gives_object: own.field.selection_set.is_some() })
                    .collect();
            }
            // An action's own `limit` says how much it changes.
            let paged = planner
                .paged_fields(tool, typed, report)
                .into_iter()
                .filter(|own| actions.iter().all(|action| action.path != own.path));
            paging = paged.flat_map(|own| own.plans()).collect();
            errors = marks.of(typed, report);
        }
        let holders =
            errors.iter().flat_map(|mark| mark.fields.iter().map(|key| mark.at.with(key)).chain([mark.at.clone()]));
        for path in
            actions.iter().map(|action| action.path.clone()).chain(holders).filter(|_| operation.kind.is_mutation())
        {
            if tool.tree.follow(&path.to_string()).is_ok_and(|parts| parts.iter().any(|own| own.is_optional)) {
                report.push_at(operation.name.location(), must_not_be_optional(&path));
            }
        }
        found.push((paging, errors, actions));
    }
    report.about(None);
    for (tool, found) in catalog.operations.iter_mut().filter_map(|operation| operation.tool.as_mut()).zip(found) {
        (tool.paging, tool.errors, tool.actions) = found;
    }
}

fn must_not_be_optional(path: &Path) -> Diagnostic {
    let message = format!("`{path}` is optional, so a call could pass for a success although no change was made");
    Diagnostic::error(message, "remove its `@mcpOptional`: a mutation's actions and errors must always be there")
}
