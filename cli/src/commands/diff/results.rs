//! Takes a tool's document in two releases, and gives the result fields that it gained or lost.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use apollo_compiler::ast::{Definition, Selection};

use super::{Changes, Kind};
use crate::manifest::parse;

/// As the generator's limit on nesting, which also ends a cycle in an edited manifest.
const MAX_DEPTH: usize = 100;
const MAX_FIELDS: usize = 200_000;
const LISTED: usize = 12;

/// Each leaf's path, with the type conditions that it is selected under ("" for none).
///
/// An alias shows as `alias:field`, so that another field under an old name is a change.
type Leaves = BTreeMap<String, BTreeSet<String>>;

fn leaves(text: &str) -> Leaves {
    let mut leaves = Leaves::new();
    let Some(document) = parse(text) else { return leaves };
    let fragments: HashMap<&str, _> = document
        .definitions
        .iter()
        .filter_map(Definition::as_fragment_definition)
        .map(|f| (f.name.as_str(), f))
        .collect();
    let operations = document.definitions.iter().filter_map(Definition::as_operation_definition);
    let mut pending: Vec<(String, &str, &[Selection], usize)> = operations
        .map(|operation| (String::new(), "", operation.selection_set.as_slice(), 0))
        .collect();
    let mut spread: HashSet<(String, &str)> = HashSet::new();
    while let Some((prefix, condition, selections, depth)) = pending.pop() {
        for selection in selections.iter().filter(|_| depth < MAX_DEPTH) {
            match selection {
                Selection::Field(field) => {
                    let alias = field
                        .alias
                        .as_ref()
                        .filter(|alias| **alias != field.name)
                        .map(|alias| format!("{alias}:"))
                        .unwrap_or_default();
                    let path = format!("{prefix}{alias}{}", field.name);
                    match &field.selection_set {
                        Some(inner) => pending.push((format!("{path}."), "", inner, depth + 1)),
                        None => _ = leaves.entry(path).or_default().insert(condition.to_owned()),
                    }
                }
                Selection::InlineFragment(inline) => {
                    pending.push((
                        prefix.clone(),
                        inline.type_condition.as_ref().map_or(condition, |name| name.as_str()),
                        &inline.selection_set,
                        depth + 1,
                    ));
                }
                Selection::FragmentSpread(named) => {
                    let fragment = fragments.get(named.fragment_name.as_str()).filter(|f| {
                        spread.len() < MAX_FIELDS && spread.insert((prefix.clone(), &f.name))
                    });
                    pending.extend(fragment.map(|f| {
                        (
                            prefix.clone(),
                            f.type_condition.as_str(),
                            f.selection_set.as_slice(),
                            depth + 1,
                        )
                    }));
                }
            }
        }
    }
    leaves
}

/// The first of a document's result fields, for a tool that is new.
pub(super) fn exposed(text: &str) -> String {
    let leaves = leaves(text);
    let listed: Vec<String> = leaves.keys().take(LISTED).map(|path| format!("`{path}`")).collect();
    let more = leaves.len().checked_sub(LISTED + 1).map(|more| format!(" and {} more", more + 1));
    listed.join(", ") + &more.unwrap_or_default()
}

pub(super) fn compare(old: &str, new: &str, changes: &mut Changes) {
    let (old, new) = (leaves(old), leaves(new));
    for (these, those, kind, verb) in [
        (&new, &old, Kind::ResultFieldAdded, "is newly exposed"),
        (&old, &new, Kind::ResultFieldRemoved, "is gone"),
    ] {
        for (path, conditions) in these {
            match those.get(path) {
                None => changes.add(kind, format!("result field `{path}` {verb}")),
                // Without the schema, only a longer list of types is certain: a field may merely have moved into a fragment.
                Some(fewer) if !fewer.contains("") && fewer.is_subset(conditions) => {
                    for ty in conditions.difference(fewer).filter(|ty| !ty.is_empty()) {
                        changes.add(kind, format!("result field `{path}` {verb} on `{ty}`"));
                    }
                }
                Some(_) => {}
            }
        }
    }
}
