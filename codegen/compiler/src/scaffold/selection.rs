//! Chooses what is worth selecting of a field's result.
//!
//! Each object is described in some [`Detail`], which says what is worth offering of it. A leaf's score is its worth
//! times that of each field above it, and the [`Tree`] keeps the best.

use std::collections::VecDeque;

use apollo_compiler::Name;
use apollo_compiler::ast::FieldDefinition;
use mcp_codegen_definitions::english::ERROR_TEXTS;

use super::detail::Object;
use super::left_out::{LeftOut, Reason};
use super::markers::{Tells, markers};
use super::reach::{FIELD, Reach};
use super::roles::{Rated, Rater, Role};
use super::tree::{Claim, Head, Tree};
use super::variables::Variables;
use super::weights::*;
use crate::api_errors::{error_members, failure_values, is_error_field};
use crate::fields::is_leaf;
use crate::kinds::Kind;
use crate::words::{Sense, Words};

/// These end the search in a schema where everything leads on.
const MAX_LINES: usize = 4000;
const MAX_NESTING: usize = 24;

/// A selection set that is still to be filled.
#[derive(Clone)]
struct Place<'a> {
    line: usize,
    ty: &'a Name,
    detail: Detail,
    weight: f32,
    /// How many more levels of entities may lie below this selection set.
    levels: usize,
    /// Whether a result can have many such objects.
    many: bool,
    /// Whether the model can pass a cursor that it finds here.
    takes_cursor: bool,
    /// In a fragment: the interface or union that `ty` is a member of.
    member_of: Option<&'a Name>,
    above: Vec<&'a Name>,
    /// Whether the object is an error that the API reports about the call.
    is_error: bool,
}

/// The field that an operation is about.
pub(super) struct Subject<'a> {
    pub field: &'a FieldDefinition,
    pub is_query: bool,
    pub takes_cursor: bool,
    pub depth: usize,
    pub max_fields: usize,
    /// Whether the result has only its essentials by default.
    pub is_lean: bool,
    pub max_optional: usize,
}

pub(super) struct Selection<'a> {
    pub tree: Tree<'a>,
    /// The fields that are selected of the subject itself, inside any wrappers, and without its errors.
    pub shown: Vec<&'a FieldDefinition>,
    pub has_credentials: bool,
}

struct Selector<'a, 's> {
    rater: &'s Rater<'a>,
    subject: &'s Subject<'a>,
    tree: Tree<'a>,
    pending: VecDeque<Place<'a>>,
    filled: Vec<Place<'a>>,
}

pub(super) fn select<'a>(
    rater: &Rater<'a>,
    subject: &Subject<'a>,
    variables: &mut Variables<'a>,
    left_out: &mut LeftOut,
) -> Selection<'a> {
    let root = Place {
        line: 0,
        ty: subject.field.ty.inner_named_type(),
        detail: Detail::Full,
        weight: 1.0,
        levels: subject.depth.saturating_sub(1),
        many: subject.field.ty.is_list(),
        takes_cursor: subject.takes_cursor,
        member_of: None,
        above: Vec::new(),
        is_error: false,
    };
    let mut selector = Selector { rater, subject, tree: Tree::new(), pending: [root].into(), filled: Vec::new() };
    while let Some(place) = selector.pending.pop_front().filter(|_| selector.tree.len() < MAX_LINES) {
        selector.fill(&place);
        selector.filled.push(place);
    }
    let Selector { mut tree, filled, .. } = selector;
    let (content, many) = rater.content(subject.field);
    // Each field of a list costs its tokens once for each item.
    let room = if many { subject.max_fields - subject.max_fields / LIST_SAVING } else { subject.max_fields };
    let (is_lean, parts) = (subject.is_lean, subject.max_optional);
    let reaches = (is_lean || parts > 0) && tree.has_candidates();
    tree.choose(if is_lean { 0 } else { room });
    if reaches {
        if !is_lean {
            // That settles keys and variables, so that optional parts rename nothing.
            tree.print(0, variables);
        }
        let (is_query, field) = (subject.is_query, subject.field);
        let room = subject
            .max_fields
            .saturating_mul(if is_query { REACH_OF_QUERY } else { REACH_OF_MUTATION })
            .saturating_mul(FIELD);
        let levels = if is_query && subject.depth > 1 { subject.depth } else { subject.depth - 1 };
        Reach { rater, tree: &mut tree, is_query, levels, room, parts }.extend(
            field.ty.inner_named_type(),
            field.ty.is_list(),
            !is_lean,
        );
        tree.share_keys();
    }
    for (owner, field) in
        rater.kept().first().map(|_| tree.all_shown(0, subject.field.ty.inner_named_type())).unwrap_or_default()
    {
        let patterns = rater.kept().iter().filter(|pattern| rater.names(pattern, owner, field));
        left_out.honoured.extend(patterns.map(ToString::to_string));
    }
    let mut has_credentials = false;
    for place in filled.iter().filter(|place| place.detail == Detail::Full || tree.has_content(place.line)) {
        let selected = tree.fields(place.line, true);
        let is_inherited = |name: &str| place.member_of.is_some_and(|ty| rater.schema.type_field(ty, name).is_ok());
        for rated in &rater.facts(place.ty).fields {
            let reason = match rated.role {
                Role::Unfit(reason) => reason,
                _ if subject.is_query => Reason::Worth,
                _ => rater.danger(place.ty, rated.field, false).unwrap_or(Reason::Worth),
            };
            has_credentials |= reason == Reason::Credential;
            let is_missing = || !is_inherited(&rated.field.name) && selected.iter().all(|f| f.name != rated.field.name);
            if matches!(reason, Reason::Credential | Reason::Action | Reason::MayAct)
                || (place.detail == Detail::Full && is_missing())
            {
                left_out.add_field(place.ty, &rated.field.name, reason);
            }
        }
    }
    let shown = filled.iter().find(|place| place.ty == content).map(|place| tree.fields(place.line, false));
    Selection { shown: shown.unwrap_or_default(), tree, has_credentials }
}

impl<'a> Selector<'a, '_> {
    fn fill(&mut self, place: &Place<'a>) {
        let (schema, facts) = (self.rater.schema, self.rater.facts(place.ty));
        let object = Object { facts: &facts, detail: place.detail, many: place.many };
        if schema.get_object(place.ty).is_none() {
            self.tree.add(place.line, Head::Typename, Claim::Companion);
        }
        let is_inherited = |name: &str| place.member_of.is_some_and(|ty| schema.type_field(ty, name).is_ok());
        let is_safe =
            |rated: &&Rated<'a>| self.subject.is_query || self.rater.danger(place.ty, rated.field, false).is_none();
        let mut fields: Vec<&Rated<'a>> = facts.fields.iter().filter(is_safe).collect();
        let needed = self.errors(place, &fields);
        fields.retain(|rated| !is_inherited(&rated.field.name) && !needed.contains(&&rated.field.name));
        self.leaves(place, object, &fields);
        // The words of an item in a list of errors are enough, without the things that it leads to.
        let is_listed_error = place.is_error && !place.above.is_empty() && !needed.is_empty();
        if place.above.len() < MAX_NESTING && !is_listed_error {
            self.objects(place, object, &fields);
        }
        for rated in fields.iter().filter(|rated| rated.role == Role::Paging) {
            self.markers(place, object, rated.field);
        }
        // An error among the rows of a query, or deeper in a result, is about that row and not about the call.
        let is_about_call = place.line == 0 && !(place.many && self.subject.is_query);
        let errors = if is_about_call { error_members(schema, place.ty) } else { Vec::new() };
        let has_many_members = facts.members.len() - errors.len().min(facts.members.len()) > FEW_MEMBERS;
        let is_brief_of_several = place.detail == Detail::Brief && facts.members.len() > BRIEF_MEMBERS;
        // For an object that is only mentioned, the name on its interface is enough.
        let is_told = is_listed_error
            || (facts.is_named && (has_many_members || place.detail == Detail::Name || is_brief_of_several));
        for &ty in facts.members.iter().filter(|ty| !is_told || errors.contains(ty)) {
            let line = self.tree.add(place.line, Head::Fragment(ty), Claim::Holder);
            if errors.contains(&ty) {
                self.tree.mark_error(line, Vec::new());
            }
            let is_error = errors.contains(&ty) || (place.is_error && schema.get_union(place.ty).is_some());
            let (detail, share) =
                if has_many_members { (Detail::Name, ONE_OF_MANY_MEMBERS) } else { (place.detail, ONE_OF_FEW_MEMBERS) };
            let (weight, member_of) = (place.weight * share, Some(place.ty));
            self.pending.push_back(Place { line, ty, detail, weight, member_of, is_error, ..place.clone() });
        }
    }

    /// Selects, whatever the room, a payload's errors and the words of an error. Gives the names of those fields.
    fn errors(&mut self, place: &Place<'a>, fields: &[&Rated<'a>]) -> Vec<&'a Name> {
        let schema = self.rater.schema;
        let is_payload = !self.subject.is_query && place.above.is_empty() && !place.is_error;
        let usable = || fields.iter().copied().filter(|rated| rated.role == Role::Leaf || rated.is_object());
        let is_needed = |rated: &&Rated<'a>| match Words::of(&rated.field.name) {
            words if place.is_error && rated.role == Role::Leaf => {
                words.ends_with(ERROR_TEXTS) || words.all() == ["error"]
            }
            // An error may be a list of others, as that of a validation is.
            words if place.is_error => words.all() == ["error"] && place.above.is_empty() && rated.field.ty.is_list(),
            _ => is_payload && is_error_field(schema, place.ty, rated.field),
        };
        let mut needed: Vec<&Rated<'a>> = usable().filter(is_needed).collect();
        let errors = needed.len();
        // Without a field for errors, a flag or an enum may give the verdict, with a message beside it.
        let failures = |rated: &Rated<'a>| failure_values(schema, place.ty, rated.field);
        if let Some(verdict) = usable().find(|rated| is_payload && errors == 0 && !failures(rated).is_empty()) {
            needed.extend([verdict].into_iter().chain(usable().filter(|rated| rated.field.name == "message")));
        }
        if place.is_error && needed.is_empty() {
            needed.extend(usable().filter(|rated| rated.role == Role::Leaf).take(BRIEF_CORE));
        }
        if place.is_error && needed.is_empty() && place.member_of.is_some() {
            self.tree.add(place.line, Head::Typename, Claim::Scored(f32::INFINITY));
        }
        for (index, rated) in needed.iter().enumerate() {
            let line = self.tree.len();
            if is_leaf(schema, rated.field) {
                let head = Head::Field { field: rated.field, paging: rated.paging.clone(), is_pageable: false };
                self.tree.add(place.line, head, Claim::Scored(f32::INFINITY));
            } else {
                self.open(place, rated, Detail::Value, PAYLOAD_ERRORS, 0);
                self.pending.back_mut().into_iter().for_each(|inner| inner.is_error = true);
            }
            if is_payload && (index < errors || index == 0) {
                self.tree.mark_error(line, failures(rated));
            }
        }
        needed.into_iter().map(|rated| &rated.field.name).collect()
    }

    fn leaves(&mut self, place: &Place<'a>, object: Object<'_, 'a>, fields: &[&Rated<'a>]) {
        let is_told = object.facts.is_named || matches!(object.facts.kind, Kind::Wrapper(_) | Kind::Page(_));
        let mut offered: Vec<(&Rated<'a>, f32)> = Vec::new();
        for &rated in fields.iter().filter(|rated| rated.role == Role::Leaf) {
            let has_room = offered.len() < limits(place.detail, place.many).leaves;
            let score = object.leaf_score(rated, offered.len(), is_told).filter(|_| has_room);
            offered.extend(rated.is_kept.then_some(f32::INFINITY).or(score).map(|score| (rated, score)));
        }
        // A thing's first few fields come together or not at all, and an id alone is worth little.
        let core = match place.detail {
            Detail::Summary => SUMMARY_CORE,
            Detail::Brief | Detail::Name => BRIEF_CORE,
            _ => 0,
        };
        let others = offered.iter().filter(|(rated, _)| rated.sense != Sense::Id && !rated.is_kept);
        let best = others.map(|&(_, score)| score).fold(LEAST_CORE, f32::max);
        for (rank, (rated, score)) in offered.into_iter().enumerate() {
            let is_currency =
                matches!(object.facts.kind, Kind::Money) && Words::of(&rated.field.name).starts_with("currency");
            let claim = match rated.sense {
                _ if rated.is_kept => Claim::Scored(score),
                _ if is_currency => Claim::Companion,
                _ if rank < core => Claim::Scored(place.weight * best),
                _ => Claim::Scored(place.weight * score),
            };
            let head = Head::Field { field: rated.field, paging: rated.paging.clone(), is_pageable: false };
            self.tree.add(place.line, head, claim);
        }
    }

    fn objects(&mut self, place: &Place<'a>, object: Object<'_, 'a>, fields: &[&Rated<'a>]) {
        let held_lists = fields.iter().filter(|rated| rated.role == Role::List && rated.is_thing()).count();
        let (mut opened, mut lists, mut has_subject) = (Vec::new(), Vec::new(), false);
        for &rated in fields.iter().filter(|rated| rated.is_object()) {
            let (content, _) = self.rater.content(rated.field);
            let (mut detail, mut weight) = object.below(rated, self.rater.kind(content));
            let mut levels = Some(place.levels);
            if object.is_holder() && rated.is_thing() {
                let is_subject = !has_subject && (rated.role == Role::Link || held_lists == 1);
                (detail, weight) = if is_subject { (Detail::Full, 1.0) } else { (Detail::Summary, BESIDE_SUBJECT) };
                has_subject |= is_subject;
            } else if rated.is_thing() && !rated.is_kept {
                levels = self.levels_below(place, object, rated);
                if content == place.ty {
                    (detail, weight) = (Detail::Name, weight * REPEATED);
                }
                if rated.role == Role::List {
                    let is_full = lists.len() >= limits(place.detail, place.many).lists;
                    if !object.takes_list(rated) || lists.contains(&content) || is_full {
                        continue;
                    }
                    lists.push(content);
                }
            }
            weight *= place.weight * opened.iter().filter(|ty| **ty == content).map(|_| REPEATED).product::<f32>();
            if let Some(levels) = levels.filter(|_| self.is_wanted(place, object, rated, weight)) {
                opened.push(content);
                self.open(place, rated, detail, if rated.is_kept { KEPT } else { weight }, levels);
            }
        }
    }

    /// The levels that are left below another thing, or `None` if it lies too deep itself.
    fn levels_below(&self, place: &Place<'a>, object: Object<'_, 'a>, rated: &Rated<'a>) -> Option<usize> {
        // A cart is useless without its lines, and a line without its product, so neither uses up a level.
        let is_the_point = rated.sense == Sense::Contents && place.detail == Detail::Full;
        let is_free = is_the_point
            || (names_its_parent(object, rated) && place.detail != Detail::Full && place.weight > LEAST_NAMING);
        let is_label =
            rated.role == Role::List && (matches!(rated.sense, Sense::Tag | Sense::Contents) || rated.is_values());
        match place.levels.checked_sub(1) {
            fewer if self.subject.depth == 1 => fewer,
            _ if is_free => Some(place.levels),
            fewer => fewer.or(is_label.then_some(0)),
        }
    }

    fn is_wanted(&self, place: &Place<'a>, object: Object<'_, 'a>, rated: &Rated<'a>, weight: f32) -> bool {
        let (ty, (content, _)) = (rated.field.ty.inner_named_type(), self.rater.content(rated.field));
        let is_own_kind = content == place.ty || Some(content) == place.member_of;
        let leads_back = match rated.role {
            // A thing may name another of its kind, such as its parent, but only once.
            _ if rated.is_thing() && is_own_kind && !place.above.contains(&content) => false,
            Role::Content if ty != place.ty => false,
            _ => ty == place.ty || place.above.contains(&ty) || place.above.contains(&content),
        };
        let is_worth_it = rated.worth >= limits(place.detail, place.many).least_object
            || rated.role == Role::Content
            || rated.is_values()
            || object.is_holder()
            || matches!(object.facts.kind, Kind::Aggregate)
            || names_its_parent(object, rated);
        !leads_back && (rated.is_kept || (is_worth_it && weight >= LEAST_WEIGHT))
    }

    fn open(&mut self, place: &Place<'a>, rated: &Rated<'a>, detail: Detail, weight: f32, levels: usize) {
        // A cursor belongs to one parent, and asking a mutation for its next page would run it again.
        let is_one = !place.many && self.subject.is_query && place.member_of.is_none();
        let is_pageable = is_one && !matches!(detail, Detail::Name | Detail::Picture);
        let head = Head::Field { field: rated.field, paging: rated.paging.clone(), is_pageable };
        if is_leaf(self.rater.schema, rated.field) {
            self.tree.add(place.line, head, Claim::Scored(weight));
            return;
        }
        let takes_cursor = match &rated.paging {
            Some(paging) => is_pageable && paging.has_cursor,
            None => place.takes_cursor && (rated.role == Role::Content || place.above.is_empty() && !place.many),
        };
        let line = self.tree.add(place.line, head, Claim::Holder);
        let (ty, many) = (rated.field.ty.inner_named_type(), place.many || rated.field.ty.is_list());
        let above = place.above.iter().copied().chain(place.member_of).chain([place.ty]).collect();
        let (member_of, is_error) = (None, false);
        self.pending.push_back(Place {
            line,
            ty,
            detail,
            weight,
            levels,
            many,
            takes_cursor,
            member_of,
            above,
            is_error,
        });
    }

    fn markers(&mut self, place: &Place<'a>, object: Object<'_, 'a>, field: &'a FieldDefinition) {
        let schema = self.rater.schema;
        if let Kind::Wrapper(_) = object.facts.kind {
            // An edge's cursor is needed only where its page has none.
            let page = place.above.last().map(|page| self.rater.facts(page));
            let fields = page.iter().flat_map(|page| &page.fields).filter(|rated| rated.role == Role::Paging);
            if !place.many || fields.flat_map(|rated| markers(schema, rated.field)).any(|(_, t)| t == Tells::Cursor) {
                return;
            }
        }
        let is_wanted = |tells: Tells| match tells {
            Tells::Cursor => place.takes_cursor,
            Tells::WhetherMore => true,
            Tells::Total => !place.many,
            Tells::Position => place.detail == Detail::Full,
        };
        let mut added: Vec<(usize, &Name, usize)> = Vec::new();
        let only_reads = |path: &[&FieldDefinition]| {
            let owners = std::iter::once(place.ty).chain(path.iter().map(|field| field.ty.inner_named_type()));
            owners.zip(path).all(|(owner, field)| self.rater.danger(owner, field, self.subject.is_query).is_none())
        };
        let wanted = markers(schema, field).into_iter().filter(|(path, tells)| is_wanted(*tells) && only_reads(path));
        for (path, _) in wanted.collect::<Vec<_>>() {
            let mut parent = place.line;
            for field in path {
                let known = added.iter().find(|&&(above, name, _)| above == parent && *name == field.name);
                let head = Head::Field { field, paging: None, is_pageable: false };
                let line = known.map_or_else(|| self.tree.add(parent, head, Claim::Companion), |&(.., line)| line);
                added.push((parent, &field.name, line));
                parent = line;
            }
        }
    }
}

/// Whether the link identifies an object that has no name, as a product does a line, and a user a membership.
fn names_its_parent(object: Object<'_, '_>, rated: &Rated<'_>) -> bool {
    let is_described = !matches!(object.detail, Detail::Picture | Detail::Address | Detail::Figures);
    let needs_it = !object.facts.is_named && (!object.facts.is_text || rated.sense == Sense::Person);
    needs_it && is_described && rated.role == Role::Link && rated.worth > LEAST_NAMING
}
