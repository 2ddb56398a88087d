//! Knows the directives and fields that only the client has.

use apollo_compiler::{Name, Schema};

use super::houdini;
use crate::is_our_directive;
use crate::load::{ClientSchema, is_client_directive};

pub(super) const RELAY_ID: &str = "__id";

#[derive(Clone, Copy)]
pub(super) struct Local<'a> {
    pub schema: &'a Schema,
    pub client: &'a ClientSchema,
    /// The directives that the settings strip.
    pub asked: &'a [String],
}

impl Local<'_> {
    /// A directive that the server declares stays unless the settings strip it: it is part of ids that were released.
    pub fn has_directive(&self, name: &str) -> bool {
        let is_known = || {
            is_client_directive(name) || self.client.directives.contains(name) || houdini::deletes(name, self.schema)
        };
        !is_our_directive(name)
            && (self.asked.iter().any(|asked| asked.trim_start_matches('@') == name)
                || (!self.schema.directive_definitions.contains_key(name) && is_known()))
    }

    /// A field that the client adds to an interface is one of each type that implements it.
    pub fn has_field(&self, owner: Option<&Name>, field: &Name) -> bool {
        let Some(owner) = owner.filter(|_| !self.client.fields.is_empty()) else { return false };
        let interfaces = self.schema.get_object(owner).into_iter().flat_map(|own| &own.implements_interfaces);
        let mut owners = interfaces.map(|name| &**name).chain([owner]);
        owners.any(|ty| self.client.fields.contains(&(ty.clone(), field.clone())))
            && self.schema.type_field(owner, field).is_err()
    }

    /// A quick test of a document's text, which spares most projects the work of stripping.
    pub fn may_be_in(&self, text: &str) -> bool {
        let name = |after: &str| {
            let mut words = after.trim_start().split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            words.next().is_some_and(|name| self.has_directive(name))
        };
        !self.client.files.is_empty() || text.contains(RELAY_ID) || text.split('@').skip(1).any(name)
    }
}
