//! Finds the fragments that an operation reaches, and enforces the limits on its size and depth.
//!
//! Each fragment is measured once, so a chain that doubles at each step costs only its length.

use std::collections::{BTreeSet, HashMap};

use apollo_compiler::ast::{Definition, FragmentDefinition, OperationDefinition, Selection};
use apollo_compiler::collections::IndexMap;
use apollo_compiler::{Name, Node};

use super::{Fragment, faults, optional};
use crate::canonical;
use crate::load::File;
use crate::report::Report;

/// How deep fields and fragments may nest.
const MAX_DEPTH: usize = 96;
/// The most fields in one operation, with every spread written out.
const MAX_FIELDS: usize = 100_000;

#[derive(Clone, Default)]
struct Extent {
    fields: usize,
    depth: usize,
    spreads: Vec<Name>,
}

enum State {
    Measuring,
    Measured(Extent),
    /// The fragment has a fault, which has been reported.
    Unusable,
}

pub(super) struct Fragments<'a> {
    defined: HashMap<&'a Name, Vec<(&'a Node<FragmentDefinition>, &'a File)>>,
    states: HashMap<Name, State>,
    pub used: IndexMap<Name, Fragment>,
}

impl<'a> Fragments<'a> {
    pub fn new(files: impl Iterator<Item = &'a File>) -> Self {
        let mut defined: HashMap<_, Vec<_>> = HashMap::new();
        for file in files {
            for fragment in file.document.definitions.iter().filter_map(Definition::as_fragment_definition) {
                defined.entry(&fragment.name).or_default().push((fragment, file));
            }
        }
        Self { defined, states: HashMap::new(), used: IndexMap::default() }
    }

    /// Leaves out the copies in source files of each fragment that a GraphQL file has too.
    pub fn prefer_graphql_files(&mut self) {
        for copies in self.defined.values_mut().filter(|copies| copies.iter().any(|(_, file)| file.origin.is_none())) {
            copies.retain(|(_, file)| file.origin.is_none());
        }
    }

    pub fn names(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.defined.keys().map(|&name| name.clone()).collect();
        names.sort();
        names
    }

    pub fn definition(&self, name: &Name) -> Option<&'a Node<FragmentDefinition>> {
        self.defined.get(name)?.first().map(|&(fragment, _)| fragment)
    }

    /// The switches of these fragments, which an operation that reaches them must declare.
    pub fn switches(&self, names: &[Name]) -> Vec<Name> {
        names.iter().filter_map(|name| self.used.get(name)).flat_map(|fragment| fragment.switches.clone()).collect()
    }

    /// Whether the operation is within the limits. It reports nothing, and counts no fragment as used.
    pub fn is_sound(&mut self, operation: &Node<OperationDefinition>) -> bool {
        let (states, used) = (std::mem::take(&mut self.states), std::mem::take(&mut self.used));
        let is_sound = self.reach(operation, &mut Report::default()).is_some();
        (self.states, self.used) = (states, used);
        is_sound
    }

    /// The names of the fragments, sorted; `None` after a fault that makes further checks unsafe.
    pub fn reach(&mut self, operation: &Node<OperationDefinition>, report: &mut Report) -> Option<Vec<Name>> {
        let mut extent = Extent::default();
        if self.measure(&operation.selection_set, 1, &mut extent, report).is_none() {
            // The next operation to reach such a fragment finds its fault again, and so is known to be broken too.
            self.states.retain(|_, state| matches!(state, State::Measured(_)));
            return None;
        }
        if extent.fields > MAX_FIELDS {
            report.push_at(operation.location(), faults::too_many_fields(MAX_FIELDS));
            return None;
        }
        let mut reached = BTreeSet::new();
        while let Some(name) = extent.spreads.pop() {
            if let Some(State::Measured(inner)) = self.states.get(&name)
                && reached.insert(name)
            {
                extent.spreads.extend(inner.spreads.iter().cloned());
            }
        }
        Some(reached.into_iter().collect())
    }

    /// Adds `selections`, which stand at `level`, to `extent`, whose depth is counted from the operation.
    fn measure(
        &mut self,
        selections: &[Selection],
        level: usize,
        extent: &mut Extent,
        report: &mut Report,
    ) -> Option<()> {
        let mut sound = Some(());
        for selection in selections {
            extent.depth = extent.depth.max(level);
            if level > MAX_DEPTH {
                return too_deep(selection, report);
            }
            let result = match selection {
                Selection::Field(field) => {
                    extent.fields = extent.fields.saturating_add(1);
                    if field.selection_set.as_ref().is_some_and(Vec::is_empty) {
                        report.push_at(field.location(), faults::empty_selection(&field.name));
                    }
                    self.measure(field.selection_set.as_deref().unwrap_or_default(), level + 1, extent, report)
                }
                Selection::InlineFragment(inline) => self.measure(&inline.selection_set, level + 1, extent, report),
                Selection::FragmentSpread(spread) => {
                    self.fragment(&spread.fragment_name, level, report).and_then(|(fields, depth)| {
                        extent.spreads.push(spread.fragment_name.clone());
                        extent.fields = extent.fields.saturating_add(fields);
                        extent.depth = extent.depth.max(level + depth);
                        if level + depth > MAX_DEPTH { too_deep(selection, report) } else { Some(()) }
                    })
                }
            };
            sound = sound.and(result);
        }
        sound
    }

    /// The number of fields and the depth of the fragment that a spread at `level` names.
    fn fragment(&mut self, name: &Name, level: usize, report: &mut Report) -> Option<(usize, usize)> {
        match self.states.get(name) {
            Some(State::Measured(extent)) => return Some((extent.fields, extent.depth)),
            Some(State::Unusable) => return None,
            Some(State::Measuring) => {
                report.push_at(name.location(), faults::fragment_cycle(name));
                return None;
            }
            None => {}
        }
        // Validation reports a fragment that is missing, beside the operation's other faults.
        let Some(copies) = self.defined.get(name).cloned() else { return Some((0, 0)) };
        self.states.insert(name.clone(), State::Measuring);
        let mut extent = Extent::default();
        let fragment = Self::sole_definition(&copies, report);
        let measured = fragment
            .and_then(|f| self.measure(&f.definition.selection_set, level + 1, &mut extent, report).map(|()| f));
        let Some(fragment) = measured else {
            self.states.insert(name.clone(), State::Unusable);
            return None;
        };
        extent.depth = extent.depth.saturating_sub(level);
        let size = (extent.fields, extent.depth);
        self.used.insert(name.clone(), fragment);
        self.states.insert(name.clone(), State::Measured(extent));
        Some(size)
    }

    fn sole_definition(copies: &[(&'a Node<FragmentDefinition>, &'a File)], report: &mut Report) -> Option<Fragment> {
        let Some(&(first, _)) = copies.iter().find(|(_, file)| file.errors.is_empty()) else {
            report.extend(copies.iter().flat_map(|(_, file)| file.errors.clone()));
            return None;
        };
        let (definition, switches) = optional::in_fragment(first);
        let text = canonical::fragment(&definition);
        for (other, _) in copies.iter().filter(|(other, file)| file.errors.is_empty() && !other.ptr_eq(first)) {
            if canonical::fragment(&optional::in_fragment(other).0) != text {
                let first = report.describe(first.location());
                report.push_at(other.name.location(), faults::fragments_share_a_name(&other.name, &first));
            }
        }
        Some(Fragment { definition, switches, text })
    }
}

fn too_deep(selection: &Selection, report: &mut Report) -> Option<()> {
    report.push_at(selection.location(), faults::too_deep(MAX_DEPTH));
    None
}
