//! Decides which fields an optional part may have: how deep it may go, and what would only repeat the rest.

use apollo_compiler::Name;
use heck::ToUpperCamelCase;
use mcp_codegen_definitions::english::LISTS;

use super::{Reach, Spot};
use crate::fields::{all_fields, is_leaf};
use crate::scaffold::roles::{Rated, Role};
use crate::words::{Sense, Words};

/// With the path to its subject, an operation then stays within the depth of 10 that Strapi and others allow.
const MAX_NESTING: usize = 7;
/// Their sizes multiply in a gateway's estimate of the cost.
const MAX_LISTS: usize = 3;

impl<'a> Reach<'a, '_> {
    pub(super) fn can_add(&self, spot: &Spot<'a>, rated: &Rated<'a>) -> bool {
        let (schema, field, (content, many)) = (self.rater.schema, rated.field, self.rater.content(rated.field));
        if spot.inherits.iter().any(|ty| schema.type_field(ty, &field.name).is_ok())
            || (!self.is_query && self.rater.danger(spot.ty, field, false).is_some())
        {
            return false;
        } else if !rated.is_object() || is_leaf(schema, field) {
            return rated.role == Role::Leaf || rated.is_object();
        }
        let wrappers = if content == field.ty.inner_named_type() { 0 } else { 2 };
        // One step back is needed only to name a thing, as for a `parent`, and nothing lies beyond it.
        let leads_back = self.leads_back(spot, rated);
        let is_repeat = spot.above.contains(&spot.ty);
        let names_it = !many && !self.rater.facts(spot.ty).is_named;
        spot.above.len() + wrappers < MAX_NESTING
            && (rated.role == Role::Content
                || ((!leads_back || names_it || rated.is_kept)
                    && (!is_repeat || (rated.role == Role::Part && content != spot.ty && !many))
                    && spot.level + usize::from(self.is_level(spot, rated)) <= self.levels
                    && spot.lists + usize::from(rated.role == Role::List) <= MAX_LISTS))
    }

    pub(super) fn leads_back(&self, spot: &Spot<'a>, rated: &Rated<'a>) -> bool {
        let (content, many) = self.rater.content(rated.field);
        rated.is_object()
            && rated.role != Role::Content
            && (spot.above.contains(&content) || (content == spot.ty && many))
    }

    /// What a payload holds, and a cart's lines, are the subject and no level below it.
    pub(super) fn is_level(&self, spot: &Spot<'a>, rated: &Rated<'a>) -> bool {
        let is_contents = spot.standing.is_subject && rated.sense == Sense::Contents;
        rated.is_thing() && !rated.is_kept && !is_contents && !self.is_holder(spot)
    }

    /// Whether the leaf is the name of something else, as an event's `pipelineName` is where there is a `Pipeline`.
    pub(super) fn names_another_type(&self, owner: &Name, rated: &Rated<'a>) -> bool {
        let stem = rated.field.name.to_upper_camel_case();
        let stem = stem.strip_suffix("Name").filter(|stem| !stem.is_empty() && !owner.contains(stem));
        stem.is_some_and(|stem| all_fields(self.rater.schema, stem).is_some())
    }

    pub(super) fn is_holder(&self, spot: &Spot<'a>) -> bool {
        spot.standing.is_subject && self.rater.facts(spot.ty).only_holds()
    }

    /// Whether another field gives the same list, as `tags` does beside `tags_connection`, and is the one to offer.
    pub(super) fn has_twin(&self, spot: &Spot<'a>, rated: &Rated<'a>) -> bool {
        let facts = self.rater.facts(spot.ty);
        let name = |own: &Rated<'a>| Words::of(&own.field.name).without(LISTS);
        let mut twins = facts.fields.iter().filter(|other| {
            rated.role == Role::List
                && other.field.name != rated.field.name
                && other.role == Role::List
                && self.rater.content(other.field) == self.rater.content(rated.field)
                && name(other).all() == name(rated).all()
                && self.can_add(spot, other)
        });
        twins.any(|other| {
            let is_shown = self.find(spot.line, &other.field.name).is_some_and(|line| self.tree.has_content(line));
            is_shown || (other.field.name.len(), &other.field.name) < (rated.field.name.len(), &rated.field.name)
        })
    }
}
