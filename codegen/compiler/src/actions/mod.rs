//! Decides whether selecting a field reads data or changes something.
//!
//! GraphQL means only the fields of `Mutation` to act, but many APIs group theirs in *namespaces*: in
//! `board(id: 1) { delete }`, `board` only picks the board and `delete` acts. A schema does not say which is which,
//! so this goes by names, by arguments, and by whether a query can reach the type too.

mod selected;
mod shapes;
mod verbs;

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use apollo_compiler::ast::{FieldDefinition, OperationType};
use apollo_compiler::{Name, Schema};
use mcp_codegen_definitions::english::{DESTROYING, NAMESPACES, PERMISSIONS, READ_RIGHTS};
use mcp_codegen_definitions::text::is_in;

use crate::fields::{all_fields, is_leaf, with_members};
use crate::words::Words;
pub(crate) use selected::acting;
use shapes::{
    is_called_a_namespace, is_flag, is_named_for_its_type, is_payload, needs_input, only_picks, readable, takes_input,
};
use verbs::{Mood, Phrase};

/// What selecting a field does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Reads,
    /// The field is named as a command, on a type that queries read. Only below `Mutation` might it act.
    ReadsInQueries,
    Acts,
    /// The field does nothing itself, and leads to a namespace.
    Groups,
    Unknown,
}

/// Whether the name is that of an action, as `resetPassword` is, even where it stands among queries.
pub fn is_named_as_a_command(field: &str) -> bool {
    let name = Phrase::of(field);
    name.mood() == Mood::Command && !name.names_a_value()
}

pub(crate) struct Actions<'a> {
    schema: &'a Schema,
    mutation: Option<&'a Name>,
    /// The types that a query can reach. Their fields are data, unless a name clearly says otherwise.
    readable: HashSet<&'a str>,
    /// The types that a mutation gives through fields that are not named as actions, so that they may be namespaces.
    picked: HashSet<&'a str>,
    namespaces: RefCell<HashMap<Name, bool>>,
}

impl<'a> Actions<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        let mutation = schema.root_operation(OperationType::Mutation);
        let (picked, namespaces) = Default::default();
        let mut actions = Self { schema, mutation, readable: readable(schema, mutation), picked, namespaces };
        let mut pending: Vec<&Name> = mutation.into_iter().collect();
        while let Some(owner) = pending.pop() {
            for field in actions.fields(owner).filter(|field| only_picks(schema, field)) {
                let ty = field.ty.inner_named_type();
                if !actions.readable.contains(ty.as_str()) {
                    let unread = with_members(schema, ty).into_iter().filter(|ty| !is_payload(schema, ty));
                    let unread: Vec<_> = unread.filter(|ty| !actions.readable.contains(ty.as_str())).collect();
                    pending.extend(unread.into_iter().filter(|ty| actions.picked.insert(ty)));
                } else if Some(owner) == mutation && is_named_for_its_type(field) {
                    actions.picked.insert(ty);
                }
            }
        }
        actions
    }

    pub fn effect(&self, owner: &Name, field: &FieldDefinition) -> Effect {
        let (ty, name) = (field.ty.inner_named_type(), Phrase::of(&field.name));
        let (is_readable, is_root) = (self.readable.contains(owner.as_str()), Some(owner) == self.mutation);
        let leads_to_actions = || {
            (!is_readable || Some(ty) == self.mutation)
                && (is_root || !self.readable.contains(ty.as_str()))
                && only_picks(self.schema, field)
                && self.is_namespace(ty)
        };
        if field.name.starts_with("__") {
            Effect::Reads
        } else if leads_to_actions() {
            Effect::Groups
        } else if is_root || self.clearly_acts(owner, field, &name) {
            Effect::Acts
        } else if is_readable {
            self.effect_on_readable(owner, field, &name)
        } else {
            self.effect_below_mutation(owner, field, &name)
        }
    }

    /// For a field that does not clearly act, of a type that queries read.
    fn effect_on_readable(&self, owner: &Name, field: &FieldDefinition, name: &Phrase) -> Effect {
        let is_odd_flag = || is_flag(field) && !name.is_known_data() && Words::of(owner).ends_with(NAMESPACES);
        if (name.mood() == Mood::Noun && !is_odd_flag()) || self.is_named_as_data(owner, field, name) {
            Effect::Reads
        } else if self.is_namespace(owner) {
            Effect::Unknown
        } else if name.mood() == Mood::Command && name.is_one_word() && is_flag(field) && !self.lists_permissions(owner)
        {
            Effect::ReadsInQueries
        } else {
            Effect::Reads
        }
    }

    /// For a field of a type that only a mutation gives: a namespace, a payload, or a part of a payload.
    fn effect_below_mutation(&self, owner: &Name, field: &FieldDefinition, name: &Phrase) -> Effect {
        let (is_namespace, is_picked) = (self.is_namespace(owner), self.picked.contains(owner.as_str()));
        let (is_data, is_leaf) = (self.is_named_as_data(owner, field, name), is_leaf(self.schema, field));
        let is_member = is_namespace && is_picked;
        match name.mood() {
            _ if is_member && (takes_input(field) || self.gives_payload(field)) => Effect::Acts,
            // `resetStatus` is a value in a payload, and a command in a namespace.
            Mood::Command if is_member => Effect::Acts,
            // `PaymentMutations.refund: Refund` is named for what it gives, and makes it too.
            Mood::Either if is_member && is_data && !name.names_a_value() && !is_called_a_namespace(owner) => {
                Effect::Unknown
            }
            Mood::Either if is_member && !name.names_a_value() => Effect::Acts,
            _ if is_data => Effect::Reads,
            Mood::Noun if is_member && is_flag(field) && !name.is_known_data() => Effect::Acts,
            Mood::Either if !is_namespace && !is_leaf && self.is_the_result(owner, field) => Effect::Reads,
            Mood::Command => Effect::Unknown,
            Mood::Either if is_namespace || (name.is_one_word() && (!is_leaf || is_flag(field))) => Effect::Unknown,
            _ if !is_namespace && !is_picked => Effect::Reads,
            Mood::Noun if name.is_known_data() => Effect::Reads,
            _ if !is_namespace && is_leaf && !is_flag(field) && (name.is_known_data() || !name.is_one_word()) => {
                Effect::Reads
            }
            _ => Effect::Unknown,
        }
    }

    /// Whether the field is an action by its own name and shape, whatever stands beside it.
    fn clearly_acts(&self, owner: &Name, field: &FieldDefinition, name: &Phrase) -> bool {
        let (is_readable, is_picked) = (self.readable.contains(owner.as_str()), self.picked.contains(owner.as_str()));
        let is_data = || self.is_named_as_data(owner, field, name);
        // `delete`, or `deleteBoard` on a board.
        let is_bare = || {
            let own = Words::of(owner);
            name.words.all().iter().all(|word| name.verbs().any(|(verb, _)| verb == word) || own.all().contains(word))
        };
        let gives_outcome = || is_flag(field) || self.gives_payload(field) || field.ty.inner_named_type() == owner;
        match (name.mood(), is_readable, is_picked) {
            (Mood::Noun, false, true) => needs_input(self.schema, field) && !is_data(),
            (Mood::Noun, ..) | (Mood::Either, _, false) => false,
            (_, false, true) => {
                takes_input(field) || self.gives_payload(field) || ((is_bare() || is_flag(field)) && !is_data())
            }
            (Mood::Command, false, false) => takes_input(field) || (is_bare() && gives_outcome()),
            (_, true, _) if self.lists_permissions(owner) => false,
            (Mood::Command, true, false) => {
                (name.words.has(DESTROYING) || !is_flag(field)) && is_bare() && gives_outcome()
            }
            (_, true, true) => ((is_bare() && gives_outcome()) || needs_input(self.schema, field)) && !is_data(),
        }
    }

    /// Whether the name says what the field gives: `comment: Comment`, or `cancelReason: String`.
    fn is_named_as_data(&self, owner: &Name, field: &FieldDefinition, name: &Phrase) -> bool {
        let ty = field.ty.inner_named_type();
        let ends_its_type = || name.words.all().last().is_some_and(|last| Words::of(ty).all().contains(last));
        // `archiveBoard: Board` ends in its type's name as well, but its verb is no part of that.
        let has_verbs_of = |other: &str| name.verbs().all(|(verb, _)| Words::of(other).has(verb));
        if name.names_a_value() {
            !is_flag(field) || name.mood() != Mood::Command || !self.picked.contains(owner.as_str())
        } else if is_flag(field) || self.gives_payload(field) {
            false
        } else {
            // A payload may repeat the verb of its own mutation, as `RevertOrderPayload.revertOrder` does.
            (!is_leaf(self.schema, field) && ends_its_type() && has_verbs_of(ty))
                || (name.mood() != Mood::Noun && is_payload(self.schema, owner) && has_verbs_of(owner))
        }
    }

    /// Whether nothing else in a payload gives what this field does, as with `StartJobPayload.run: Job`.
    fn is_the_result(&self, owner: &Name, field: &FieldDefinition) -> bool {
        let alike = self.fields(owner).filter(|other| other.ty.inner_named_type() == field.ty.inner_named_type());
        !self.picked.contains(owner.as_str()) && alike.count() == 1
    }

    /// Whether the type has actions among its fields, or further namespaces.
    fn is_namespace(&self, ty: &Name) -> bool {
        if let Some(&known) = self.namespaces.borrow().get(ty) {
            return known;
        }
        let (mut pending, mut seen, mut found) = (vec![ty], HashSet::from([ty]), false);
        while let Some(owner) = pending.pop().filter(|_| !found) {
            let is_readable = self.readable.contains(owner.as_str());
            let acts = |field: &FieldDefinition| self.clearly_acts(owner, field, &Phrase::of(&field.name));
            let is_plain = |field: &FieldDefinition| {
                let name = Phrase::of(&field.name);
                field.name != "id"
                    && name.mood() == Mood::Noun
                    && (name.is_known_data() || self.is_named_as_data(owner, field, &name))
            };
            let is_only_picked = !is_readable && self.picked.contains(owner.as_str());
            found = Some(owner) == self.mutation
                || self.fields(owner).any(acts)
                || (is_only_picked && is_called_a_namespace(owner) && !self.fields(owner).any(is_plain));
            if is_only_picked {
                let inner = self.fields(owner).filter(|field| only_picks(self.schema, field));
                let inner = inner.map(|field| field.ty.inner_named_type()).chain(with_members(self.schema, owner));
                pending.extend(inner.filter(|ty| !self.readable.contains(ty.as_str()) && seen.insert(ty)));
            }
        }
        self.namespaces.borrow_mut().insert(ty.clone(), found);
        found
    }

    /// Whether the type says who may do what, as `{ read: Boolean, update: Boolean, delete: Boolean }` does.
    fn lists_permissions(&self, ty: &Name) -> bool {
        Words::of(ty).has(PERMISSIONS) || self.fields(ty).any(|field| is_in(READ_RIGHTS, &field.name))
    }

    fn gives_payload(&self, field: &FieldDefinition) -> bool {
        let ty = field.ty.inner_named_type();
        is_payload(self.schema, ty)
            && !self.readable.contains(ty.as_str())
            && !is_leaf(self.schema, field)
            && !field.ty.is_list()
            && !Words::of(ty).ends_with("error")
    }

    fn fields(&self, ty: &str) -> impl Iterator<Item = &'a FieldDefinition> + use<'a> {
        all_fields(self.schema, ty).into_iter().flat_map(|all| all.values()).map(|field| &**field)
    }
}
