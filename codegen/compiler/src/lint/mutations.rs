//! Reviews the actions that a mutation runs: how many, on which rows, and whether a refusal shows.

use std::collections::BTreeMap;

use apollo_compiler::Node;
use apollo_compiler::executable::{Field, Operation};
use mcp_codegen_definitions::path::Path;

use super::{Review, findings};
use crate::actions::Effect;
use crate::actions::acting;
use crate::api_errors::{error_members, is_error_field};
use crate::kinds::fields_of;
use crate::walk::{Merged, with_owners};

impl<'a> Review<'a> {
    pub(super) fn actions(&mut self, operation: &'a Operation) {
        // By their paths in the result, since fields with one path are merged and run once.
        let mut actions: BTreeMap<String, &Node<Field>> = BTreeMap::new();
        let mut pending = vec![(String::new(), &operation.selection_set)];
        while let Some((prefix, set)) = pending.pop() {
            for (owner, field) in with_owners(self.document, [set]) {
                let path = format!("{prefix}{}", field.alias.as_ref().unwrap_or(&field.name));
                let effect = self.effects.effect(owner, &field.definition);
                if matches!(effect, Effect::Acts | Effect::Groups) && self.tool.hints.destructive_hint == Some(true) {
                    self.filter(field);
                }
                pending.extend(field.selection_set.iter().map(|inner| (format!("{path}."), inner)));
                if effect == Effect::Acts {
                    actions.insert(path, field);
                }
            }
        }
        let are_alternatives = match actions.values().collect::<Vec<_>>().as_slice() {
            [one, other] => exclude_each_other(one, other) || exclude_each_other(other, one),
            _ => false,
        };
        if actions.len() > 1 && !are_alternatives {
            let paths: Vec<&str> = actions.keys().map(String::as_str).collect();
            let at = operation.name.as_ref().and_then(|name| name.location());
            self.find(at, findings::several_actions(self.tool, &paths));
        }
    }

    pub(super) fn errors(&mut self, operation: &'a Operation) {
        let roots = Merged::of(self.document, [&operation.selection_set]);
        for (path, Merged { field, .. }) in acting(self.effects, self.document, roots, &Path::default()) {
            let ty = field.ty().inner_named_type();
            let as_field = fields_of(self.schema, ty).find(|own| is_error_field(self.schema, ty, own));
            let (what, selection) = match (as_field, error_members(self.schema, ty).first()) {
                _ if self.tool.errors.iter().any(|mark| mark.at.starts_with(&path)) => continue,
                (Some(own), _) => (format!("its `{}`", own.name), own.name.to_string()),
                (None, Some(member)) => (format!("a `{member}`"), format!("... on {member}")),
                (None, None) => continue,
            };
            self.find(field.name.location(), findings::unmarked_error(&field.name, &what, &selection));
        }
    }
}

/// Whether only one of the two fields can run, as with `a @include(if: $flag)` and `b @skip(if: $flag)`.
fn exclude_each_other(included: &Field, skipped: &Field) -> bool {
    let condition = |field: &Field, name: &str| field.directives.get(name)?.specified_argument_by_name("if").cloned();
    condition(included, "include").is_some_and(|own| Some(own) == condition(skipped, "skip"))
}
