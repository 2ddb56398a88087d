//! Rates each field of an output type with a role and a worth between 0 and 1.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use apollo_compiler::ast::FieldDefinition;
use apollo_compiler::schema::{ExtendedType, Implementers};
use apollo_compiler::{Name, Schema};
use glob::Pattern;
use mcp_codegen_definitions::english::{
    ABOUT_VIEWER, FORMATS, LISTS, MAIN_TIMES, NOT_POSTAL, STATES, TITLES, WRAPPING,
};
use mcp_codegen_definitions::text::is_in;

use super::left_out::Reason;
use super::paging::Paging;
use super::weights::*;
use crate::actions::{Actions, Effect};
use crate::credentials;
use crate::fields::{all_fields, is_leaf};
use crate::kinds::{Kind, fields_of, is_about_paging, is_connection, is_number, is_root, kind, unfit};
use crate::words::{Sense, Words};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Leaf,
    /// What a wrapper or a page holds.
    Content,
    /// A cursor or a total, or an object of those.
    Paging,
    /// An object or a list without identity, which belongs to its parent.
    Part,
    /// One other entity.
    Link,
    /// Many other entities.
    List,
    Unfit(Reason),
}

pub(super) struct Rated<'a> {
    pub field: &'a FieldDefinition,
    pub role: Role,
    pub sense: Sense,
    pub worth: f32,
    /// Whether the user asked for the field with `keep`.
    pub is_kept: bool,
    pub paging: Option<Rc<Paging<'a>>>,
}

impl Rated<'_> {
    pub fn is_object(&self) -> bool {
        matches!(self.role, Role::Content | Role::Part | Role::Link | Role::List)
    }

    /// Whether the field counts as a level. A picture, an address or an error is part of its parent, even with an id.
    pub fn is_thing(&self) -> bool {
        matches!(self.role, Role::Link | Role::List)
            && !matches!(self.sense, Sense::Picture | Sense::Address | Sense::Problem)
    }

    pub fn is_values(&self) -> bool {
        self.field.ty.is_list() && Words::of(&self.field.name).ends_with("value")
    }
}

pub(super) struct Facts<'a> {
    pub kind: Kind<'a>,
    /// Best first.
    pub fields: Vec<Rated<'a>>,
    /// Whether the type has a name. One without, such as a line or a membership, is identified by its links.
    pub is_named: bool,
    /// Whether the type has a text in place of a name, as a comment has.
    pub is_text: bool,
    /// The object types that an interface or a union can be.
    pub members: Vec<&'a Name>,
}

impl Facts<'_> {
    /// Whether the type has neither identity nor name, as a payload or a search's result, and so exists to hold others.
    pub fn only_holds(&self) -> bool {
        matches!(self.kind, Kind::Part) && !self.is_named
    }
}

/// The result fields that the user has decided on. Where both lists have one, it is omitted.
pub(super) struct Picks {
    pub kept: Vec<Pattern>,
    pub omitted: Vec<Pattern>,
}

/// Rates each type once.
pub(super) struct Rater<'a> {
    pub schema: &'a Schema,
    pub actions: Actions<'a>,
    implementers: apollo_compiler::collections::HashMap<Name, Implementers>,
    picks: Picks,
    kinds: RefCell<HashMap<&'a Name, Kind<'a>>>,
    effects: RefCell<HashMap<(Name, Name), Effect>>,
    facts: RefCell<HashMap<&'a Name, Rc<Facts<'a>>>>,
}

impl<'a> Rater<'a> {
    pub fn new(schema: &'a Schema, actions: Actions<'a>, picks: Picks) -> Self {
        let (kinds, effects, facts) = Default::default();
        Self { schema, actions, implementers: schema.implementers_map(), picks, kinds, effects, facts }
    }

    pub fn kind(&self, ty: &'a Name) -> Kind<'a> {
        *self.kinds.borrow_mut().entry(ty).or_insert_with(|| kind(self.schema, ty))
    }

    pub fn is_kept(&self, owner: &str, field: &str) -> bool {
        self.picks.kept.iter().any(|pattern| keeps(pattern, owner, field))
    }

    pub fn omits(&self, owner: &Name, field: &str) -> bool {
        self.picks.omitted.iter().any(|pattern| self.names(pattern, owner, field))
    }

    /// Whether the pattern names the field, on its type or on an interface or member that has it too.
    pub fn names(&self, pattern: &Pattern, owner: &Name, field: &str) -> bool {
        let is_related = |ty: &&Name| {
            (self.schema.is_subtype(ty, owner) || self.schema.is_subtype(owner, ty))
                && self.schema.type_field(ty, field).is_ok()
        };
        let may_match = pattern.as_str().ends_with(field) || pattern.as_str().contains(['*', '?', '[']);
        keeps(pattern, owner, field)
            || (may_match && self.schema.types.keys().filter(is_related).any(|ty| keeps(pattern, ty, field)))
    }

    pub fn kept(&self) -> &[Pattern] {
        &self.picks.kept
    }

    /// Why selecting the field is not safe. Only its full name in `keep` overrules that, and no pattern does.
    pub fn danger(&self, owner: &Name, field: &FieldDefinition, is_query: bool) -> Option<Reason> {
        let key = (owner.clone(), field.name.clone());
        let effect = *self.effects.borrow_mut().entry(key).or_insert_with(|| self.actions.effect(owner, field));
        let reason = match effect {
            Effect::Reads => return None,
            Effect::ReadsInQueries if is_query => return None,
            Effect::Acts | Effect::Groups => Reason::Action,
            Effect::Unknown | Effect::ReadsInQueries => Reason::MayAct,
        };
        let coordinate = format!("{owner}.{}", field.name);
        self.picks.kept.iter().all(|pattern| pattern.as_str() != coordinate).then_some(reason)
    }

    /// The type inside any pages and wrappers, and whether there are many of it.
    pub fn content(&self, field: &'a FieldDefinition) -> (&'a Name, bool) {
        const MAX_WRAPPERS: usize = 5;
        let (mut ty, mut many) = (field.ty.inner_named_type(), field.ty.is_list());
        for _ in 0..MAX_WRAPPERS {
            let (Kind::Page(inner) | Kind::Wrapper(inner)) = self.kind(ty) else { break };
            (ty, many) = (inner.ty.inner_named_type(), many || inner.ty.is_list());
        }
        (ty, many)
    }

    pub fn facts(&self, ty: &'a Name) -> Rc<Facts<'a>> {
        if let Some(known) = self.facts.borrow().get(ty) {
            return Rc::clone(known);
        }
        let all = all_fields(self.schema, ty).into_iter().flat_map(|all| all.values());
        let mut fields: Vec<Rated<'a>> = all.map(|field| self.rate(ty, field)).collect();
        let lists = fields.iter().filter(|rated| rated.role == Role::List).count();
        for rated in fields.iter_mut().filter(|rated| rated.role == Role::List && lists <= FEW_LISTS) {
            rated.worth = (rated.worth + ONE_OF_FEW_LISTS).min(MOST_FOR_OBJECT);
        }
        fields.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        let names = |rated: &Rated<'_>| {
            rated.sense == Sense::Name || (rated.sense == Sense::Handle && rated.worth > HANDLE_AS_NAME)
        };
        let members = match self.schema.types.get(ty) {
            Some(ExtendedType::Union(union)) => union.members.iter().map(|member| &**member).collect(),
            _ => {
                let objects = self.implementers.get(ty).into_iter().flat_map(|found| &found.objects);
                objects.filter_map(|name| Some(&self.schema.get_object(name)?.name)).collect()
            }
        };
        let is_named = fields.iter().any(|rated| rated.role == Role::Leaf && names(rated));
        // A comment has no name but its text.
        let is_a_text = |rated: &&mut Rated<'_>| {
            rated.role == Role::Leaf && matches!(rated.sense, Sense::Body | Sense::Summary) && rated.worth > LEAST_TEXT
        };
        let text = fields.iter_mut().find(is_a_text).filter(|_| !is_named);
        let is_text = text.map(|text| text.worth = TEXT_AS_NAME).is_some();
        // A thing may keep its name in a part, such as its current version.
        let holds_a_name = |rated: &&mut Rated<'a>| {
            let (content, many) = self.content(rated.field);
            let is_a_name = |field: &FieldDefinition| is_in(TITLES, &field.name) && is_leaf(self.schema, field);
            rated.role == Role::Part && !many && fields_of(self.schema, content).any(|field| is_a_name(field))
        };
        let is_nameless = !is_named && !is_text && matches!(self.kind(ty), Kind::Entity);
        if let Some(part) = fields.iter_mut().filter(|_| is_nameless).find(holds_a_name) {
            part.worth = part.worth.max(TEXT_AS_NAME);
        }
        // Each further leaf of one sense is worth less: an object's tenth date adds less than its first URL.
        let mut senses = Vec::new();
        for rated in fields.iter_mut().filter(|rated| rated.role == Role::Leaf) {
            let earlier = senses.iter().filter(|sense| **sense == rated.sense).skip(FREE_REPEATS).take(COUNTED_REPEATS);
            rated.worth *= earlier.map(|_| SAME_SENSE).product::<f32>();
            senses.push(rated.sense);
        }
        fields.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        let facts = Rc::new(Facts { kind: self.kind(ty), fields, is_named, is_text, members });
        self.facts.borrow_mut().insert(ty, Rc::clone(&facts));
        facts
    }

    fn rate(&self, owner: &'a Name, field: &'a FieldDefinition) -> Rated<'a> {
        let (paging, is_kept) = (Paging::of(self.schema, field), self.is_kept(owner, &field.name));
        let words = Words::of(&field.name).without(LISTS);
        let role = self.role(owner, field, paging.as_ref());
        let is_brought_back = is_kept
            && matches!(role, Role::Unfit(Reason::Credential | Reason::Deprecated | Reason::Plumbing))
            && self.danger(owner, field, true).is_none()
            && is_leaf(self.schema, field)
            && !needs_arguments(field, paging.as_ref());
        let role = if is_brought_back { Role::Leaf } else { role };
        let (sense, worth) = match role {
            Role::Leaf => self.leaf_worth(owner, field, &words),
            Role::Part | Role::Link | Role::List => self.object_worth(owner, field, role, &words),
            Role::Content => (Sense::Contents, 1.0),
            Role::Paging | Role::Unfit(_) => (Sense::Other, 0.0),
        };
        let is_choosy = role != Role::Leaf || matches!(sense, Sense::Name | Sense::Handle | Sense::State);
        let worth = worth * words.plainness().powi(if is_choosy { 2 } else { 1 });
        Rated { field, role, sense, worth, is_kept, paging: paging.map(Rc::new) }
    }

    fn role(&self, owner: &'a Name, field: &'a FieldDefinition, paging: Option<&Paging<'a>>) -> Role {
        let (schema, ty) = (self.schema, field.ty.inner_named_type());
        let (content, many) = self.content(field);
        let has_sibling = |test: &dyn Fn(&FieldDefinition) -> bool| fields_of(schema, owner).any(|other| test(other));
        let is_second_id = field.name == "nodeId" && has_sibling(&|other| other.name == "id");
        let repeats_a_node = Words::of(&field.name).ends_with("edge")
            && content != ty
            && has_sibling(&|other| other.ty.inner_named_type() == content);
        if self.omits(owner, &field.name) {
            return Role::Unfit(Reason::Omitted);
        } else if let Some(reason) = unfit(schema, field) {
            return Role::Unfit(reason.into());
        } else if is_root(schema, ty) || is_second_id || repeats_a_node {
            return Role::Unfit(Reason::Plumbing);
        } else if let Some(reason) = self.danger(owner, field, true) {
            return Role::Unfit(reason);
        } else if credentials::is_held_by(schema, owner, field) {
            return Role::Unfit(Reason::Credential);
        } else if needs_arguments(field, paging) {
            return Role::Unfit(Reason::NeedsArguments);
        }
        match (self.kind(owner), self.kind(content)) {
            (Kind::Page(inner) | Kind::Wrapper(inner), _) if inner.name == field.name => Role::Content,
            (Kind::Page(_), _) if is_about_paging(schema, field) => Role::Paging,
            (Kind::Page(_), _) if field.name == "edges" => Role::Unfit(Reason::Plumbing),
            (Kind::Page(_), _) if many && is_connection(schema, owner) => Role::Unfit(Reason::Worth),
            (Kind::Wrapper(_), _) if field.name == "cursor" => Role::Paging,
            // Another version of what the wrapper holds.
            (Kind::Wrapper(inner), _) if inner.ty.inner_named_type() == ty => Role::Unfit(Reason::Worth),
            (Kind::Aggregate, _) if many => Role::Unfit(Reason::Rows),
            (_, Kind::Leaf) if content == ty => Role::Leaf,
            // A price belongs to what it is the price of, even if it has an id.
            (Kind::Entity, Kind::Entity) if paging.is_none() && Words::of(ty).ends_with("price") => Role::Part,
            (_, Kind::Entity) if !many => Role::Link,
            (_, Kind::Entity) => Role::List,
            _ if many && (paging.is_some() || content != ty) => Role::List,
            _ => Role::Part,
        }
    }

    fn leaf_worth(&self, owner: &str, field: &FieldDefinition, words: &Words) -> (Sense, f32) {
        let ty = field.ty.inner_named_type();
        let (type_words, (sense, worth)) = (Words::of(ty), words.sense());
        let stem = words.all().split_last().map_or(&[][..], |(_, stem)| stem);
        let has_stem = || fields_of(self.schema, owner).any(|other| Words::of(&other.name).all() == stem);
        match sense {
            // The same again in another form: `descriptionHtml`, `dateGmt`.
            _ if words.ends_with(FORMATS) && has_stem() => (Sense::Other, SECOND_FORMAT),
            _ if words.starts_with(ABOUT_VIEWER) => (Sense::Other, VIEWERS_OWN),
            Sense::State | Sense::Problem if ty == "Boolean" => (sense, worth),
            _ if ty == "Boolean" && words.has(STATES) => (Sense::State, STATE_FLAG),
            _ if ty == "Boolean" => (Sense::Other, OTHER_FLAG),
            Sense::Id if stem.is_empty() || stem == Words::of(owner).all() || stem == ["document"] => (sense, worth),
            Sense::Id => (Sense::Other, if has_stem() { REPEATED_ID } else { FOREIGN_ID }),
            _ if sense != Sense::Time && type_words.has("date datetime time timestamp timestamptz") => {
                (Sense::Time, TIME_BY_TYPE)
            }
            _ if type_words.has("json jsonb awsjson") => (Sense::Other, JSON_LEAF),
            // `screenName` names its owner, and `contentTypeName` something else.
            Sense::Name if stem.len() > 1 => (Sense::Other, FOREIGN_NAME),
            Sense::Time if stem.is_empty() || words.starts_with(MAIN_TIMES) => (sense, MAIN_TIME),
            Sense::Time => (sense, OTHER_TIME),
            Sense::Link if stem.is_empty() => (sense, OWN_URL),
            Sense::Contents | Sense::Person | Sense::Other if is_number(ty) => (Sense::Amount, NUMBER),
            Sense::Contents | Sense::Person | Sense::Other if self.schema.get_enum(ty).is_some() => {
                (Sense::State, ENUM)
            }
            Sense::Person | Sense::Contents => (sense, NAMED_AS_OBJECT),
            _ => (sense, worth),
        }
    }

    fn object_worth(&self, owner: &'a Name, field: &'a FieldDefinition, role: Role, words: &Words) -> (Sense, f32) {
        let (content, _) = self.content(field);
        let (type_words, (sense, worth)) = (Words::of(content), words.sense());
        match (sense, type_words.sense(), self.kind(content)) {
            (.., Kind::Aggregate) => (Sense::Amount, AGGREGATE),
            _ if words.starts_with("viewer") && words.all().len() > 1 => (Sense::Other, VIEWERS_OWN),
            (Sense::Problem, ..) if matches!(self.kind(owner), Kind::Entity) => (sense, ENTITY_ERRORS),
            (Sense::Problem, ..) => (sense, worth),
            (.., Kind::Money) => (Sense::Money, if sense == Sense::Money { worth } else { MONEY_BY_TYPE }),
            (Sense::Picture, ..) | (_, (Sense::Picture, _), _) => (Sense::Picture, PICTURE),
            _ if type_words.ends_with("address") && !type_words.has(NOT_POSTAL) => (Sense::Address, POSTAL_ADDRESS),
            _ if role == Role::List => {
                let owner_words = Words::of(owner).without(WRAPPING);
                let is_owned = type_words.contains(&owner_words);
                let points_back = fields_of(self.schema, content)
                    .any(|back| !back.ty.is_list() && back.ty.inner_named_type() == owner && content != owner);
                let (sense, base) = match sense {
                    Sense::Contents if content != owner => (sense, CONTENTS_LIST),
                    Sense::Tag | Sense::Person | Sense::Handle if words.all().len() == 1 => (Sense::Tag, TAG_LIST),
                    Sense::Money | Sense::Summary if words.all().len() == 1 => (sense, TELLING_LIST),
                    _ => (Sense::Other, OTHER_LIST),
                };
                (sense, base + if is_owned || points_back { OWNED_LIST } else { 0.0 })
            }
            (Sense::Other | Sense::Contents, (Sense::Person, _), _) => (Sense::Person, PERSON_BY_TYPE),
            (Sense::Other | Sense::Contents, ..) if role == Role::Link => {
                (Sense::Other, if field.ty.is_non_null() { REQUIRED_LINK } else { OPTIONAL_LINK })
            }
            (Sense::Other, ..) => (sense, OTHER_PART),
            _ => (sense, worth.min(MOST_FOR_OBJECT)),
        }
    }
}

/// A required size is no obstacle, since every size is passed.
fn needs_arguments(field: &FieldDefinition, paging: Option<&Paging<'_>>) -> bool {
    let size = paging.map(|paging| &paging.argument().name);
    paging.is_some_and(|paging| paging.needs_more)
        || field.arguments.iter().any(|argument| argument.is_required() && Some(&argument.name) != size)
}

pub(super) fn keeps(pattern: &Pattern, owner: &str, field: &str) -> bool {
    pattern.matches(field) || pattern.matches(&format!("{owner}.{field}"))
}
