//! Picks the list whose items are the rows, and the arguments that bring all that a question needs.

use mcp_codegen_definitions::paging::{self, Marker};
use mcp_codegen_definitions::paging_plan::Plan as Paging;
use mcp_codegen_definitions::path::Path;
use mcp_codegen_definitions::result_tree::{ResultTree, dotted};
use rmcp::model::JsonObject;
use serde_json::Value;

use super::faults;
use super::question::{Plan, Question};
use super::term::Place;
use crate::tools::{Tool, optional};
use crate::{Error, json};

const MAX_DEPTH: usize = 32;

/// The lists that the question may be about, as far as that shows without a result.
pub(super) fn known(tool: &Tool, tree: &ResultTree, rows: Option<&str>) -> Result<Vec<Path>, Error> {
    let plans = &tool.entry.paging;
    let Some(rows) = rows else {
        return Ok(plans.iter().filter(|plan| !plan.is_inner).map(|plan| plan.list.clone()).collect());
    };
    let found = tree.follow(rows).map_err(|stray| faults::invalid(&format!("rows: {}", optional::worded(&stray))))?;
    let named = Path::from(dotted(&found));
    // The name of a connection stands for its items.
    let is_its_page =
        |list: &&Path| matches!(list.split_last(), Some((key, outer)) if *outer == *named && paging::is_page(key));
    Ok(vec![plans.iter().map(|plan| &plan.list).find(is_its_page).cloned().unwrap_or(named)])
}

/// The outermost lists of a result.
pub(super) fn in_result(json: &str, path: &Path) -> Vec<Path> {
    match json::members(json) {
        Ok(members) if path.len() < MAX_DEPTH => {
            members.flat_map(|(key, value)| in_result(value, &path.with(key))).collect()
        }
        _ => Vec::from_iter(json.starts_with('[').then(|| path.clone())),
    }
}

/// The one list that has the question's paths. One that every call has beats an optional one.
pub(super) fn choose<'t>(
    question: &Question,
    tree: &'t ResultTree,
    lists: &[Path],
) -> Result<(Place<'t>, Plan), Error> {
    let is_optional =
        |list: &Path| tree.follow(&list.to_string()).is_ok_and(|parts| parts.iter().any(|own| own.is_optional));
    let mut lists: Vec<&Path> = lists.iter().collect();
    lists.sort_by_cached_key(|list| is_optional(list));
    let planned = lists.iter().map(|list| {
        let place = Place { tree, rows: (*list).clone() };
        question.plan(&place).map(|plan| (place, plan))
    });
    let (fitting, faulty): (Vec<_>, Vec<_>) = planned.partition(Result::is_ok);
    let mut fitting = fitting.into_iter().flatten();
    let Some((place, plan)) = fitting.next() else {
        return Err(faulty.into_iter().find_map(Result::err).unwrap_or_else(faults::no_list));
    };
    // A connection's `edges` and its `nodes` are the same rows.
    let holder = |list: &Path| list.split_last().filter(|(key, _)| paging::is_page(key)).map(|(_, own)| own.to_vec());
    let is_the_same = |other: &Path| holder(other).is_some() && holder(other) == holder(&place.rows);
    match fitting.any(|(other, _)| !is_the_same(&other.rows) && is_optional(&other.rows) == is_optional(&place.rows)) {
        true => Err(faults::several_lists(&lists)),
        false => Ok((place, plan)),
    }
}

/// The plans of the lists that hold the rows, or that a path goes through.
pub(super) fn plans_in_use<'t>(tool: &'t Tool, place: &Place<'_>, plan: &Plan) -> Vec<&'t Paging> {
    let terms = plan.terms();
    let is_used =
        |own: &&Paging| place.rows.starts_with(&own.list) || terms.iter().any(|term| term.path.starts_with(&own.list));
    tool.entry.paging.iter().filter(is_used).collect()
}

/// Asks for each optional part that the paths or the paging need. A selection would take away what leads on.
pub(super) fn include_parts(tool: &Tool, place: &Place<'_>, plan: &Plan, arguments: &mut JsonObject) {
    let selected = tool.entry.selector.as_ref().and_then(|name| arguments.remove(name));
    let Some(parts) = &tool.entry.optional else { return };
    let markers = plans_in_use(tool, place, plan).into_iter().flat_map(|own| &own.markers);
    let markers = markers.filter(|(_, marker)| **marker != Marker::Total).map(|(path, _)| path);
    let mut needed = Vec::new();
    for path in plan.terms().into_iter().map(|term| &term.path).chain([&place.rows]).chain(markers) {
        // The end of a path may lie inside a JSON scalar.
        let mut starts = (1..=path.len()).rev().filter_map(|length| path.get(..length)).map(|keys| keys.join("."));
        let found = starts.find_map(|start| parts.tree.follow(&start).ok());
        needed.extend(
            found.filter(|all| all.iter().any(|own| !own.switches.is_empty())).map(|all| Value::from(dotted(&all))),
        );
    }
    for asked in [selected, arguments.remove(&parts.argument)].into_iter().flatten().filter(|own| !own.is_null()) {
        needed.extend(if let Value::Array(all) = asked { all } else { vec![asked] });
    }
    arguments.extend((!needed.is_empty()).then(|| (parts.argument.clone(), needed.into())));
}
