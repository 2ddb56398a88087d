//! The selections of a document by their keys in the result, to tell which field a place in a result stands for.

use std::collections::{HashMap, HashSet};

use graphql_parser::query::{Definition, OperationDefinition, Selection, SelectionSet, Value};
use mcp_codegen_definitions::paging::{self, Argument};
use mcp_codegen_definitions::result_tree::Part;

use crate::document;

/// It is empty for a tool without a document, and for a document that cannot be read.
#[derive(Default)]
pub(super) struct Outline<'a> {
    operation: Option<Node<'a>>,
    fragments: HashMap<&'a str, Node<'a>>,
}

/// A field or a definition, with the fields of its inline fragments as its own.
#[derive(Default)]
pub(super) struct Node<'a> {
    key: &'a str,
    /// The field's name, which differs from the key under an alias.
    field: &'a str,
    children: Vec<Node<'a>>,
    spreads: Vec<&'a str>,
    /// Each argument or input field that a variable feeds, with that variable. Filters are left out.
    pub fed: Vec<(&'a str, &'a str)>,
    /// Those of its arguments that page it, fed by a variable or not.
    pub paging: Vec<Argument>,
}

/// One place in a result, with every field of the document that selects it.
#[derive(Clone)]
pub(super) struct Place<'o> {
    outline: &'o Outline<'o>,
    nodes: Vec<&'o Node<'o>>,
    /// The field's name, or the key where the document has none.
    pub name: &'o str,
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Self {
        // The variables are what the parser most often cannot read, and they do not matter here.
        let without_variables = || document::parse(text.get(text.find("){")? + 1..)?);
        let mut outline = Self::default();
        for definition in document::parse(text).or_else(without_variables).into_iter().flat_map(|all| all.definitions) {
            let (fragment, selections) = match definition {
                Definition::Fragment(own) => (Some(own.name), own.selection_set),
                Definition::Operation(OperationDefinition::SelectionSet(own)) => (None, own),
                Definition::Operation(OperationDefinition::Query(own)) => (None, own.selection_set),
                Definition::Operation(OperationDefinition::Mutation(own)) => (None, own.selection_set),
                Definition::Operation(OperationDefinition::Subscription(own)) => (None, own.selection_set),
            };
            let mut node = Node::default();
            node.add_selections(selections);
            match fragment {
                Some(name) => _ = outline.fragments.insert(name, node),
                None => _ = outline.operation.get_or_insert(node),
            }
        }
        outline
    }

    pub fn root(&self) -> Place<'_> {
        Place { outline: self, nodes: self.operation.iter().collect(), name: "" }
    }
}

impl<'a> Node<'a> {
    fn add_selections(&mut self, selections: SelectionSet<'a, &'a str>) {
        for selection in selections.items {
            match selection {
                Selection::FragmentSpread(spread) => self.spreads.push(spread.fragment_name),
                Selection::InlineFragment(inline) => self.add_selections(inline.selection_set),
                Selection::Field(field) => {
                    let mut node =
                        Self { key: field.alias.unwrap_or(field.name), field: field.name, ..Self::default() };
                    for (name, value) in field.arguments.iter().filter(|(name, _)| !paging::is_filter(name)) {
                        node.add_argument(name, value);
                    }
                    node.add_selections(field.selection_set);
                    self.children.push(node);
                }
            }
        }
    }

    /// The fields of an input object count as arguments too, as `limit` does in `page: { limit: $size }`.
    fn add_argument(&mut self, name: &'a str, value: &Value<'a, &'a str>) {
        self.paging.extend(paging::argument(name));
        match value {
            Value::Variable(variable) => self.fed.push((name, variable)),
            Value::Object(fields) => fields.iter().for_each(|(name, value)| self.add_argument(name, value)),
            Value::List(items) => {
                items
                    .iter()
                    .filter(|item| matches!(item, Value::Object(_)))
                    .for_each(|item| self.add_argument("", item));
            }
            _ => {}
        }
    }
}

impl<'o> Place<'o> {
    pub fn inner(&self, key: &'o str) -> Self {
        let nodes: Vec<_> = self.children().into_iter().filter(|node| node.key == key).collect();
        if nodes.is_empty() && self.name.is_empty() && key == "data" {
            // The text of an error has the partial result under `data`.
            return self.clone();
        }
        Self { outline: self.outline, name: nodes.first().map_or(key, |node| node.field), nodes }
    }

    fn children(&self) -> Vec<&'o Node<'o>> {
        let (mut found, mut pending, mut spread) = (Vec::new(), self.nodes.clone(), HashSet::new());
        while let Some(node) = pending.pop() {
            found.extend(&node.children);
            let fresh = node.spreads.iter().filter(|name| spread.insert(**name));
            pending.extend(fresh.filter_map(|name| self.outline.fragments.get(name)));
        }
        found
    }

    /// Whether members of a union give this key different variables, so that nothing tells which of them apply.
    pub fn is_ambiguous(&self) -> bool {
        let is_alike = |one: &Node<'_>, other: &Node<'_>| one.fed.iter().all(|own| other.fed.contains(own));
        self.node()
            .is_some_and(|first| self.nodes.iter().any(|other| !is_alike(first, other) || !is_alike(other, first)))
    }

    /// Unless the place is ambiguous, its fields have the same arguments, so any of them will do.
    pub fn node(&self) -> Option<&'o Node<'o>> {
        self.nodes.first().copied()
    }

    /// The keys below this place, as far as `room` has parts left for them.
    pub fn parts(&self, depth: usize, room: &mut usize) -> Vec<Part> {
        let mut parts: Vec<Part> = Vec::new();
        for node in self.children().into_iter().filter(|_| depth > 0) {
            if *room > 0 && parts.iter().all(|own| own.key != node.key) {
                *room -= 1;
                let inner = self.inner(node.key).parts(depth - 1, room);
                parts.push(Part { key: node.key.to_owned(), inner, ..Part::default() });
            }
        }
        parts
    }

    pub fn has_selection(&self) -> bool {
        self.nodes.iter().any(|node| !node.children.is_empty() || !node.spreads.is_empty())
    }

    pub fn selects(&self, is_wanted: impl Fn(&str) -> bool) -> bool {
        self.children().iter().any(|node| is_wanted(node.field))
    }
}
