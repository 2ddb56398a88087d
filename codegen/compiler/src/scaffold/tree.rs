//! Holds every field that might be selected, each with a score, and picks the best that fit.

use std::cell::OnceCell;
use std::rc::Rc;

use apollo_compiler::Name;
use apollo_compiler::ast::FieldDefinition;

use super::paging::Paging;

#[derive(Clone)]
pub(super) enum Head<'a> {
    Typename,
    Fragment(&'a Name),
    Field {
        field: &'a FieldDefinition,
        paging: Option<Rc<Paging<'a>>>,
        /// Whether the model can ask for its next page.
        is_pageable: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    /// A leaf that competes for room.
    Scored(f32),
    /// A leaf that has been given room.
    Chosen,
    /// A field that says nothing alone, and comes with its siblings: `__typename`, a cursor, a currency.
    Companion,
    /// A field or fragment that is selected if something inside it is.
    Holder,
}

pub(super) struct Line<'a> {
    pub head: Head<'a>,
    pub claim: Claim,
    pub inner: Vec<usize>,
    /// Set for an error, with the values that mean one where not all do.
    pub failures: Option<Vec<&'a str>>,
    pub is_optional: bool,
    /// Whether the model gets the list's filter and sort.
    pub is_narrowable: bool,
    /// Its key in the result, and its paging arguments. Both stay as they were first printed.
    pub key: OnceCell<String>,
    pub paging: OnceCell<String>,
}

impl<'a> Line<'a> {
    fn new(head: Head<'a>, claim: Claim) -> Self {
        let (inner, failures, is_optional, is_narrowable, key, paging) = Default::default();
        Self { head, claim, inner, failures, is_optional, is_narrowable, key, paging }
    }
}

/// Line 0 is the field that the operation is about.
pub(super) struct Tree<'a>(Vec<Line<'a>>);

impl<'a> Tree<'a> {
    pub fn new() -> Self {
        Self(vec![Line::new(Head::Typename, Claim::Holder)])
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn line_mut(&mut self, index: usize) -> Option<&mut Line<'a>> {
        self.0.get_mut(index)
    }

    /// The lines directly inside one, selected or not.
    pub fn inner(&self, index: usize) -> impl Iterator<Item = (usize, &Line<'a>)> {
        self.0
            .get(index)
            .into_iter()
            .flat_map(|line| &line.inner)
            .filter_map(|&index| Some((index, self.0.get(index)?)))
    }

    /// Whether any leaf competes for room.
    pub fn has_candidates(&self) -> bool {
        self.0.iter().any(|line| matches!(line.claim, Claim::Scored(_)))
    }

    pub fn add(&mut self, parent: usize, head: Head<'a>, claim: Claim) -> usize {
        let index = self.0.len();
        self.0.push(Line::new(head, claim));
        if let Some(parent) = self.0.get_mut(parent) {
            parent.inner.push(index);
        }
        index
    }

    /// Has the field or fragment printed with `@mcpError`.
    pub fn mark_error(&mut self, index: usize, values: Vec<&'a str>) {
        if let Some(line) = self.0.get_mut(index) {
            line.failures = Some(values);
        }
    }

    /// Keeps the `room` best leaves, and those whose score is infinite.
    pub fn choose(&mut self, room: usize) {
        let mut scored: Vec<(f32, &mut Claim)> = Vec::new();
        for line in &mut self.0 {
            if let Claim::Scored(score) = line.claim {
                scored.push((score, &mut line.claim));
            }
        }
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let kept = scored.iter().take_while(|(score, _)| score.is_infinite()).count();
        for (_, claim) in scored.into_iter().take(room + kept) {
            *claim = Claim::Chosen;
        }
    }

    pub fn has_content(&self, index: usize) -> bool {
        self.0.get(index).is_some_and(|line| match line.claim {
            Claim::Holder => line.inner.iter().any(|&inner| self.has_content(inner)),
            claim => claim == Claim::Chosen,
        })
    }

    pub fn shown(&self, index: usize) -> impl Iterator<Item = (usize, &Line<'a>)> {
        self.inner(index).filter(|(index, line)| line.claim == Claim::Companion || self.has_content(*index))
    }

    /// Each field that is selected anywhere below a line of type `ty`, with the type that has it.
    pub fn all_shown(&self, index: usize, ty: &'a Name) -> Vec<(&'a Name, &'a Name)> {
        let below = |(index, line): (usize, &Line<'a>)| match line.head {
            Head::Field { field, .. } => {
                [vec![(ty, &field.name)], self.all_shown(index, field.ty.inner_named_type())].concat()
            }
            Head::Fragment(member) => self.all_shown(index, member),
            Head::Typename => Vec::new(),
        };
        self.shown(index).flat_map(below).collect()
    }

    /// The fields that are selected directly inside a line, if it is selected itself.
    ///
    /// Errors and optional parts count only with `is_all`.
    pub fn fields(&self, index: usize, is_all: bool) -> Vec<&'a FieldDefinition> {
        let fields = self
            .shown(index)
            .filter(|(_, line)| {
                is_all || (!line.is_optional && line.failures.as_ref().is_none_or(|values| !values.is_empty()))
            })
            .flat_map(|(index, line)| match line.head {
                Head::Field { field, .. } => vec![field],
                Head::Fragment(_) => self.fields(index, is_all),
                Head::Typename => Vec::new(),
            });
        if self.has_content(index) { fields.collect() } else { Vec::new() }
    }
}
