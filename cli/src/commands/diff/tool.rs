//! Compares one tool between two releases.

use std::collections::BTreeSet;

use mcp_codegen_definitions::attachments::is_app_only;
use mcp_codegen_definitions::scopes::is_met_by;
use mcp_codegen_definitions::types::Field;

use super::changes::{Changes, Kind, code};
use super::{Release, arguments, fallback, results};
use mcp_codegen_definitions::tools_file::{OperationKind, ToolEntry};

/// The keys of a tool that the rules here account for. Its `resource` is compared with the other resources.
const COVERED: &str = "name title description _meta scopes otherScopes public toolsets confirm \
    documentId inputSchema outputSchema view icons resultBudget resource annotations.readOnlyHint \
    annotations.destructiveHint annotations.idempotentHint annotations.openWorldHint annotations.title";

pub(super) fn compare(
    (old, before): (&Release, &ToolEntry),
    (new, after): (&Release, &ToolEntry),
    changes: &mut Changes,
) {
    let is_new_document = before.document_id != after.document_id || old.document(before) != new.document(after);
    if before.operation_type == OperationKind::Query && after.operation_type != OperationKind::Query {
        changes.add(Kind::MutationAdded, "was a query, and is now a mutation".to_owned());
    }
    let (old_types, new_types, start) = (&old.tools.input_types, &new.tools.input_types, changes.list.len());
    arguments::compare((old_types, &before.arguments), (new_types, &after.arguments), changes);
    let (has_new_arguments, start) = (changes.list.len() > start, changes.list.len());
    if is_new_document || old.tools.result_types.fields != new.tools.result_types.fields {
        let (was, is) = (old.document(before), new.document(after));
        results::compare((was, &old.tools.result_types), (is, &new.tools.result_types), &after.arguments, changes);
    }
    let has_new_results = changes.list.len() > start;
    optional_parts(before, after, (old.document(before), new.document(after)), changes);
    guards(before, after, changes);
    arguments::compare((old_types, &bound_in_both(before, after)), (new_types, &bound_in_both(after, before)), changes);
    changes.reworded("description", &before.description, &after.description);
    changes.reworded("title", &before.title, &after.title);
    let (was, is) = (old.entry(before), new.entry(after));
    let meta = |entry: &serde_json::Value| entry.get("_meta").map(ToString::to_string);
    changes.reworded("`_meta`", &meta(was), &meta(is));
    let differs = |key: &str| was.get(key) != is.get(key);
    let allowances = |entry: &serde_json::Value| {
        ["csp", "permissions"].map(|key| entry.pointer(&format!("/_meta/ui/{key}")).cloned())
    };
    let budget = |tool: &ToolEntry| tool.result_budget.unwrap_or(usize::MAX);
    for (differs, widens, what) in [
        (before.annotations != after.annotations, looks_safer(before, after), "hints"),
        (allowances(was) != allowances(is), true, "what its view may reach"),
        (differs("view"), false, "view"),
        (differs("icons"), false, "icons"),
        (before.result_budget != after.result_budget, budget(after) > budget(before), "result budget"),
        (!has_new_arguments && differs("inputSchema"), false, "advertised input schema"),
        (!has_new_results && differs("outputSchema"), false, "output schema"),
    ] {
        if differs {
            changes.add_judged(Kind::DefinitionChanged, widens, format!("{what} changed"));
        }
    }
    if before.document_id != after.document_id {
        changes.add(Kind::DocumentChanged, "the document changed, so it has a new id".to_owned());
    }
    // These are worked out from the document, so gaining them in an upgrade is no change.
    let derived = if is_new_document || old.tools.settings.is_none() { " paging actions" } else { "" };
    let follows_document = if is_new_document { " operationName rootFields optional" } else { "" };
    for (key, what) in [("paging", "how its lists page"), ("actions", "which of its fields act")] {
        if is_new_document && old.tools.settings.is_some() && differs(key) {
            changes.add(Kind::DefinitionChanged, format!("{what} changed"));
        }
    }
    let fields = ["arguments", "bound"].map(fallback::covered_in_fields).join(" ");
    fallback::show("", was, is, &format!("{COVERED}{derived}{follows_document} {fields} bound.*.from"), changes);
}

/// A field that becomes optional is gone for a caller that does not ask for it.
fn optional_parts(
    before: &ToolEntry,
    after: &ToolEntry,
    (old_document, new_document): (&str, &str),
    changes: &mut Changes,
) {
    let optional = |tool: &ToolEntry| -> BTreeSet<String> {
        tool.optional.iter().flat_map(|parts| parts.tree.paths(&|own| own.is_optional)).collect()
    };
    let (was, is) = (optional(before), optional(after));
    let old_paths = if is.is_subset(&was) { BTreeSet::new() } else { results::paths(old_document) };
    for path in is.difference(&was).filter(|path| old_paths.contains(*path)) {
        changes.add(Kind::ResultFieldRemoved, format!("result field {} now comes only if it is included", code(path)));
    }
    let new_paths = if was.is_subset(&is) { BTreeSet::new() } else { results::paths(new_document) };
    for path in was.difference(&is).filter(|path| new_paths.contains(*path)) {
        changes.add(Kind::DefinitionChanged, format!("result field {} now comes without being included", code(path)));
    }
}

fn guards(before: &ToolEntry, after: &ToolEntry, changes: &mut Changes) {
    scopes(before, after, changes);
    match (before.public, after.public) {
        (false, true) => {
            changes.add(Kind::MadePublic, "is now public, so anyone can run it without a token".to_owned())
        }
        (true, false) => changes.add(Kind::NoLongerPublic, "is no longer public".to_owned()),
        _ => {}
    }
    for toolset in after.toolsets.iter().filter(|toolset| !before.toolsets.contains(toolset)) {
        changes.add(Kind::ToolsetAdded, format!("now in the toolset {}", code(toolset)));
    }
    for toolset in before.toolsets.iter().filter(|toolset| !after.toolsets.contains(toolset)) {
        changes.add(Kind::ToolsetRemoved, format!("no longer in the toolset {}", code(toolset)));
    }
    match (before.confirm, after.confirm) {
        (false, true) => {
            changes.add(Kind::ConfirmationAdded, "now asks for confirmation, which some clients cannot give".to_owned())
        }
        (true, false) => changes.add(Kind::ConfirmationRemoved, "no longer asks for confirmation".to_owned()),
        _ => {}
    }
    let bindings = |tool: &ToolEntry| -> BTreeSet<String> {
        let binding =
            |own: &Field| format!("{} from {}", code(&own.name), code(own.from.as_deref().unwrap_or_default()));
        tool.bound.iter().map(binding).collect()
    };
    let (was_bound, is_bound) = (bindings(before), bindings(after));
    for binding in was_bound.difference(&is_bound) {
        changes.add(Kind::BindingChanged, format!("no longer binds {binding}"));
    }
    for binding in is_bound.difference(&was_bound) {
        changes.add(Kind::BindingChanged, format!("now binds {binding}"));
    }
    if before.meta.as_ref().is_some_and(is_app_only) && !after.meta.as_ref().is_some_and(is_app_only) {
        let detail = "was only for views, and now the model can call it".to_owned();
        changes.add_judged(Kind::DefinitionChanged, true, detail);
    }
}

fn scopes(before: &ToolEntry, after: &ToolEntry, changes: &mut Changes) {
    if before.other_scopes.is_empty() && after.other_scopes.is_empty() {
        return changes.scopes(&before.scopes, &after.scopes);
    }
    let (was, is) = (before.scope_sets(), after.scope_sets());
    let holders = |set: &[String]| match set.iter().map(|scope| code(scope)).collect::<Vec<_>>().join(" and ") {
        scopes if scopes.is_empty() => "a caller without scopes".to_owned(),
        scopes => format!("a caller with just {scopes}"),
    };
    for set in is.iter().filter(|set| !is_met_by(&was, set)) {
        changes.add(Kind::ScopeRemoved, format!("{} may now run it", holders(set)));
    }
    for set in was.iter().filter(|set| !is_met_by(&is, set)) {
        changes.add(Kind::ScopeAdded, format!("{} may no longer run it", holders(set)));
    }
}

/// The bound variables of `tool` that `other` has too. Their types and bounds limit what a header may supply.
fn bound_in_both(tool: &ToolEntry, other: &ToolEntry) -> Vec<Field> {
    tool.bound.iter().filter(|own| other.bound.iter().any(|theirs| theirs.name == own.name)).cloned().collect()
}

/// Clients, and `--confirm destructive`, ask the person less often for a tool whose hints say that it is harmless.
fn looks_safer(before: &ToolEntry, after: &ToolEntry) -> bool {
    let assurances = |tool: &ToolEntry| {
        let hints = tool.annotations.clone().unwrap_or_default();
        let (yes, no) = (Some(true), Some(false));
        [
            hints.read_only_hint == yes,
            hints.destructive_hint == no,
            hints.idempotent_hint == yes,
            hints.open_world_hint == no,
        ]
    };
    assurances(before).into_iter().zip(assurances(after)).any(|(was, is)| is && !was)
}
