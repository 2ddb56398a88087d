//! Finds the actions in an operation.

use apollo_compiler::ExecutableDocument;
use mcp_codegen_definitions::path::Path;

use super::{Actions, Effect};
use crate::walk::Merged;

/// Those of a mutation's fields that act, through any namespaces, in the order in which they run.
pub(crate) fn acting<'a>(
    effects: &Actions<'_>,
    document: &'a ExecutableDocument,
    fields: Vec<Merged<'a>>,
    outer: &Path,
) -> Vec<(Path, Merged<'a>)> {
    let mut actions = Vec::new();
    for own in fields.into_iter().filter(|own| own.field.name != "__typename") {
        let (path, effect) = (outer.with(own.key()), effects.effect(own.owner, &own.field.definition));
        let inner = (effect == Effect::Groups).then(|| acting(effects, document, own.inner(document), &path));
        match inner.filter(|inner| !inner.is_empty()) {
            Some(inner) => actions.extend(inner),
            None if outer.is_root() || matches!(effect, Effect::Acts | Effect::Unknown) => actions.push((path, own)),
            None => {}
        }
    }
    actions
}
