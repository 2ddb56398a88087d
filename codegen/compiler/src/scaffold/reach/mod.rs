//! Adds optional parts to a selection, the most telling first, so that a tool reaches far and its result stays small.
//!
//! What the tree has already stays. An object that is added brings its essentials, and the rest of it is optional.

mod limits;
mod members;

use std::collections::{BinaryHeap, HashSet};

use apollo_compiler::Name;

use super::essentials::{Standing, essentials, is_among};
use super::roles::{Rated, Rater, Role};
use super::tree::{Claim, Head, Tree};
use super::variables::unfilled;
use super::weights::*;
use crate::fields::is_leaf;
use crate::words::Sense;

/// The room that one field takes.
pub(super) const FIELD: usize = 2;

pub(super) struct Reach<'a, 's> {
    pub rater: &'s Rater<'a>,
    pub tree: &'s mut Tree<'a>,
    pub is_query: bool,
    /// How many levels of other entities may lie below the subject.
    pub levels: usize,
    /// What may still be added, where a field takes [`FIELD`].
    pub room: usize,
    /// How many more optional parts it may have.
    pub parts: usize,
}

/// A selection set, with what decides how it is filled.
#[derive(Clone)]
struct Spot<'a> {
    line: usize,
    ty: &'a Name,
    standing: Standing,
    /// Whether what it has by default is chosen already, so that even its essentials are optional.
    is_settled: bool,
    weight: f32,
    level: usize,
    lists: usize,
    /// The interfaces whose fields are selected beside it.
    inherits: Vec<&'a Name>,
    above: Vec<&'a Name>,
}

/// The fields that might be added, each as its score, the index of its spot, and its index in the type's facts.
#[derive(Default)]
struct Search<'a> {
    spots: Vec<Spot<'a>>,
    candidates: BinaryHeap<(u32, std::cmp::Reverse<(usize, usize)>)>,
    narrowed: HashSet<&'a Name>,
}

impl<'a> Reach<'a, '_> {
    pub fn extend(mut self, ty: &'a Name, many: bool, is_settled: bool) {
        let standing = Standing { is_subject: true, many, ..Standing::default() };
        let (inherits, above, mut search) = Default::default();
        self.open(
            Spot { line: 0, ty, standing, is_settled, weight: 1.0, level: 0, lists: many.into(), inherits, above },
            &mut search,
        );
        while let Some((_, std::cmp::Reverse((spot, field)))) =
            search.candidates.pop().filter(|_| self.room > 0 && self.parts > 0)
        {
            let Some(spot) = search.spots.get(spot).cloned() else { continue };
            if let Some(rated) =
                self.rater.facts(spot.ty).fields.get(field).filter(|rated| !self.has_twin(&spot, rated))
            {
                self.add(&spot, rated, true, &mut search);
            }
        }
    }

    /// Adds what an object has by default, and offers the rest.
    fn open(&mut self, spot: Spot<'a>, search: &mut Search<'a>) {
        let (schema, facts, index) = (self.rater.schema, self.rater.facts(spot.ty), search.spots.len());
        search.spots.push(spot.clone());
        if schema.get_object(spot.ty).is_none()
            && spot.inherits.is_empty()
            && self.find(spot.line, "__typename").is_none()
        {
            self.tree.add(spot.line, Head::Typename, Claim::Companion);
        }
        let is_usable: Vec<bool> = facts.fields.iter().map(|rated| self.can_add(&spot, rated)).collect();
        let usable = facts.fields.iter().zip(&is_usable).filter_map(|(rated, is_usable)| is_usable.then_some(rated));
        let onward: Vec<&Rated<'a>> = usable.filter(|rated| !self.leads_back(&spot, rated)).collect();
        let mut given = if spot.is_settled && !spot.standing.is_kept {
            Vec::new()
        } else {
            essentials(&facts, &onward, spot.standing)
        };
        given.retain(|rated| rated.is_kept || !spot.standing.is_member || !self.names_another_type(spot.ty, rated));
        given.retain(|rated| self.room > 0 || rated.is_kept || matches!(rated.role, Role::Leaf | Role::Content));
        for (place, rated) in facts.fields.iter().enumerate() {
            let line = self.find(spot.line, &rated.field.name);
            let is_shown = line.is_some_and(|line| self.tree.has_content(line));
            let is_companion =
                self.tree.inner(spot.line).any(|(own, inner)| Some(own) == line && inner.claim == Claim::Companion);
            if is_companion || line.is_some_and(|line| self.completes_error(line, spot.is_settled)) {
                continue;
            } else if is_shown || (is_among(rated, &given) && unfilled(rated.field).is_none()) {
                self.add(&spot, rated, unfilled(rated.field).is_some(), search);
            } else if self.room > 0 && is_usable.get(place) == Some(&true) {
                let is_dull =
                    self.leads_back(&spot, rated) || (rated.sense == Sense::Time && !spot.standing.is_subject);
                let factor = if is_dull {
                    REACH_DULL
                } else if rated.role == Role::Leaf {
                    REACH_LEAF
                } else {
                    1.0
                };
                let score = spot.weight * (REACH_BASE + rated.worth) * factor;
                // The bits of positive floats sort as the floats do.
                search.candidates.push((score.to_bits(), std::cmp::Reverse((index, place))));
            }
        }
        if spot.inherits.is_empty() {
            self.open_members(&spot, &facts.members, search);
        }
    }

    fn find(&self, parent: usize, name: &str) -> Option<usize> {
        self.tree.inner(parent).find_map(|(index, line)| match &line.head {
            Head::Field { field, .. } => (field.name == name).then_some(index),
            Head::Typename => (name == "__typename").then_some(index),
            Head::Fragment(_) => None,
        })
    }

    fn add(&mut self, spot: &Spot<'a>, rated: &Rated<'a>, is_optional: bool, search: &mut Search<'a>) {
        let (field, is_leaf) = (rated.field, is_leaf(self.rater.schema, rated.field));
        let head = Head::Field { field, paging: rated.paging.clone(), is_pageable: false };
        let index = self.find(spot.line, &field.name).unwrap_or_else(|| self.tree.add(spot.line, head, Claim::Holder));
        let was_shown = self.tree.has_content(index);
        // A result has the leaves of only one member at a time.
        let price = if is_leaf && spot.standing.is_member && !is_optional { 1 } else { FIELD };
        self.parts = self.parts.saturating_sub(is_optional.into());
        self.room = self.room.saturating_sub(if was_shown { 0 } else { price });
        // A list of the same name elsewhere may be merged with this one, and must then have the same arguments.
        let is_own_list = spot.level == 0 && self.is_query && rated.role == Role::List && !field.arguments.is_empty();
        if is_own_list && search.narrowed.len() < NARROWED_LISTS {
            search.narrowed.insert(&field.name);
        }
        let Some(line) = self.tree.line_mut(index) else { return };
        (line.is_optional, line.is_narrowable) = (is_optional, is_own_list && search.narrowed.contains(&field.name));
        if is_leaf {
            line.claim = Claim::Chosen;
            return;
        }
        let is_same = rated.role == Role::Content || (self.is_holder(spot) && !is_optional);
        let step = if rated.is_thing() { REACH_STEP } else { REACH_PART_STEP };
        let standing = Standing {
            is_subject: spot.standing.is_subject && is_same,
            many: spot.standing.many || field.ty.is_list(),
            is_member: false,
            is_described: false,
            is_kept: rated.is_kept || (spot.standing.is_kept && rated.role == Role::Content),
        };
        let inner = Spot {
            line: index,
            ty: field.ty.inner_named_type(),
            standing,
            is_settled: spot.is_settled && was_shown,
            weight: if is_same { spot.weight } else { spot.weight * step * (REACH_BASE + rated.worth) },
            level: spot.level + usize::from(self.is_level(spot, rated)),
            lists: spot.lists + usize::from(field.ty.is_list()),
            inherits: Vec::new(),
            above: spot.above.iter().copied().chain([spot.ty]).collect(),
        };
        self.open(inner, search);
    }
}
