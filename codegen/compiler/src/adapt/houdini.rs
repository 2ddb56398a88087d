//! Recognises the directives and fragments that Houdini makes up for an app, to keep its cache current.

use std::collections::HashSet;

use apollo_compiler::Schema;

/// Whether this is a directive such as `@User_delete`.
pub(super) fn deletes(directive: &str, schema: &Schema) -> bool {
    directive.strip_suffix("_delete").is_some_and(|ty| schema.types.contains_key(ty))
}

/// Whether this is a fragment such as `All_Users_insert`, of one of these lists.
pub(super) fn changes_a_list(fragment: &str, lists: &HashSet<String>) -> bool {
    fragment.rsplit_once('_').is_some_and(|(list, change)| {
        ["insert", "remove", "toggle", "upsert", "update"].contains(&change) && lists.contains(list)
    })
}

/// The names in a document's `@list(name: "…")` and `@paginate(name: "…")`.
pub(super) fn list_names(text: &str) -> impl Iterator<Item = String> {
    text.split('@').skip(1).filter_map(|directive| {
        let arguments = directive.strip_prefix("list").or_else(|| directive.strip_prefix("paginate"))?;
        let (_, after) = arguments.split_once(')')?.0.split_once("name")?;
        Some(after.split('"').nth(1)?.to_owned())
    })
}
