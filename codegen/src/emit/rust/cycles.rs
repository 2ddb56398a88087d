//! Takes the input types, and tells which fields need a `Box` for their types to have a size.

use std::collections::{HashMap, HashSet};

use apollo_compiler::Name;

use crate::catalog::{InputField, NamedTypes, TypeKind};

/// For each input object, one member of the cycle that it is on, or itself.
pub(super) struct Cycles<'a>(HashMap<&'a Name, &'a Name>);

impl<'a> Cycles<'a> {
    /// Kosaraju's algorithm, without recursion since a chain of types has no limit.
    pub fn new(types: &'a NamedTypes) -> Self {
        let holds = |name: &Name| -> Vec<&'a Name> {
            match types.get(name).map(|ty| &ty.kind) {
                Some(TypeKind::Object { fields, .. }) => fields
                    .iter()
                    .filter(|f| !f.ty.is_list())
                    .map(|f| f.ty.inner_named_type())
                    .collect(),
                _ => Vec::new(),
            }
        };
        let (mut seen, mut finished) = (HashSet::new(), Vec::new());
        let mut held_by: HashMap<&Name, Vec<&Name>> = HashMap::new();
        let mut stack: Vec<(&Name, bool)> = types.keys().map(|name| (name, false)).collect();
        while let Some((name, leaving)) = stack.pop() {
            if leaving {
                finished.push(name);
            } else if seen.insert(name) {
                stack.push((name, true));
                for held in holds(name) {
                    held_by.entry(held).or_default().push(name);
                    stack.push((held, false));
                }
            }
        }
        let mut leaders = HashMap::new();
        for leader in finished.into_iter().rev() {
            let mut stack = vec![leader];
            while let Some(name) = stack.pop() {
                if !leaders.contains_key(name) {
                    leaders.insert(name, leader);
                    stack.extend(held_by.get(name).into_iter().flatten());
                }
            }
        }
        Self(leaders)
    }

    pub fn needs_box(&self, owner: &Name, field: &InputField) -> bool {
        !field.ty.is_list() && self.0.get(owner) == self.0.get(field.ty.inner_named_type())
    }
}
