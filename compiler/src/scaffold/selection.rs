//! Takes an output type, and gives a useful selection of it within a depth and a size.

use std::collections::{HashMap, VecDeque};
use std::fmt::Write;

use apollo_compiler::ast::{FieldDefinition, Type};
use apollo_compiler::schema::{ExtendedType, Implementers};
use apollo_compiler::{Name, Node, Schema};

pub(super) type ImplementersMap = apollo_compiler::collections::HashMap<Name, Implementers>;

/// With more possible types than this, each gets only the fields that identify it.
const FEW_MEMBERS: usize = 8;
const IDENTIFYING: [&str; 6] = ["id", "name", "title", "login", "slug", "number"];
const PAGE_INFO: [&str; 2] = ["hasNextPage", "endCursor"];

/// One line of a selection: a field or an inline fragment, with the indices of the lines inside it.
struct Line {
    head: String,
    is_leaf: bool,
    inner: Vec<usize>,
}

/// A selection set that is still to be filled.
struct Pending<'a> {
    line: usize,
    ty: &'a Name,
    /// The object types above it. One that comes again gets only its identifying fields.
    above: Vec<&'a Name>,
}

pub(super) struct Selector<'a> {
    schema: &'a Schema,
    implementers: &'a ImplementersMap,
    depth: usize,
    /// How many more fields may be selected.
    room: usize,
    lines: Vec<Line>,
    pending: VecDeque<Pending<'a>>,
}

pub(super) fn fields_of<'a>(schema: &'a Schema, ty: &str) -> impl Iterator<Item = &'a Node<FieldDefinition>> + use<'a> {
    let fields = match schema.types.get(ty) {
        Some(ExtendedType::Object(ty)) => Some(&ty.fields),
        Some(ExtendedType::Interface(ty)) => Some(&ty.fields),
        _ => None,
    };
    let usable =
        |field: &&Node<FieldDefinition>| !field.directives.has("deprecated") && schema.is_output_type(&field.ty);
    fields.into_iter().flat_map(|fields| fields.values()).filter(usable)
}

pub(super) fn is_connection(schema: &Schema, ty: &str) -> bool {
    let has = |name: &str| schema.type_field(ty, name).is_ok();
    has("pageInfo") && (has("nodes") || has("edges"))
}

impl<'a> Selector<'a> {
    /// The text between the braces of a field of type `ty`, or `None` for a scalar or an enum.
    ///
    /// Fields are taken level by level, so the size limit costs the deepest ones.
    pub fn select(
        schema: &'a Schema,
        implementers: &'a ImplementersMap,
        ty: &'a Name,
        depth: usize,
        room: usize,
        indent: usize,
    ) -> Option<String> {
        let root = Line { head: String::new(), is_leaf: false, inner: Vec::new() };
        let mut selector = Self { schema, implementers, depth, room, lines: vec![root], pending: VecDeque::new() };
        if selector.is_leaf(ty) {
            return None;
        }
        selector.pending.push_back(Pending { line: 0, ty, above: Vec::new() });
        while let Some(next) = selector.pending.pop_front() {
            selector.fill(next);
        }
        let text = selector.print(0, indent);
        Some(if text.is_empty() { format!("{:indent$}__typename\n", "") } else { text })
    }

    fn is_leaf(&self, ty: &str) -> bool {
        self.schema.types.get(ty).is_some_and(ExtendedType::is_leaf)
    }

    fn add(&mut self, parent: usize, head: String, is_leaf: bool) -> usize {
        let index = self.lines.len();
        self.lines.push(Line { head, is_leaf, inner: Vec::new() });
        if let Some(parent) = self.lines.get_mut(parent) {
            parent.inner.push(index);
        }
        self.room = self.room.saturating_sub(usize::from(is_leaf));
        index
    }

    fn plain_fields(&self, ty: &str) -> impl Iterator<Item = &'a Node<FieldDefinition>> + use<'a> {
        fields_of(self.schema, ty).filter(|field| !field.arguments.iter().any(|argument| argument.is_required()))
    }

    fn leaves(&self, ty: &str, identifying: bool) -> Vec<&'a Node<FieldDefinition>> {
        let leaves = self.plain_fields(ty).filter(|field| self.is_leaf(field.ty.inner_named_type()));
        let mut leaves: Vec<_> =
            leaves.filter(|field| !identifying || IDENTIFYING.contains(&field.name.as_str())).collect();
        leaves.sort_by_key(|field| !IDENTIFYING.contains(&field.name.as_str()));
        leaves
    }

    fn fill(&mut self, Pending { line, ty, mut above }: Pending<'a>) {
        if self.room == 0 {
            return;
        }
        if is_connection(self.schema, ty) {
            return self.connection(line, ty, above);
        }
        let members: Vec<&Name> = match self.schema.types.get(ty) {
            Some(ExtendedType::Union(union)) => union.members.iter().map(|member| &**member).collect(),
            _ => self.implementers.get(ty).into_iter().flat_map(|found| &found.objects).collect(),
        };
        if self.schema.get_object(ty).is_none() {
            self.add(line, "__typename".to_owned(), true);
        }
        let is_cycle = above.contains(&ty);
        let leaves = self.leaves(ty, is_cycle);
        // A nested object takes a share, so that one wide type does not leave its siblings nothing.
        let share = if above.is_empty() { self.room } else { self.share(self.pending.len() + 1) };
        for field in leaves.iter().take(share.min(self.room)) {
            self.add(line, field.name.to_string(), true);
        }
        self.members(line, ty, &members, is_cycle || !above.is_empty());
        above.push(ty);
        if above.len() < self.depth && !is_cycle {
            let is_object = |field: &&Node<FieldDefinition>| !self.is_leaf(field.ty.inner_named_type());
            // A nested connection needs a page size and multiplies the result; `--nested` gives it its own tool.
            let objects: Vec<_> = self
                .plain_fields(ty)
                .filter(is_object)
                .filter(|f| !is_connection(self.schema, f.ty.inner_named_type()))
                .collect();
            for field in objects {
                self.open(line, field, above.clone());
            }
        }
    }

    fn share(&self, takers: usize) -> usize {
        (self.room / takers.max(1)).max(2)
    }

    fn open(&mut self, parent: usize, field: &'a FieldDefinition, above: Vec<&'a Name>) {
        let line = self.add(parent, field.name.to_string(), false);
        self.pending.push_back(Pending { line, ty: field.ty.inner_named_type(), above });
    }

    /// Adds an inline fragment for each possible type, with an alias where two disagree on a field's type.
    fn members(&mut self, line: usize, ty: &str, members: &[&'a Name], brief: bool) {
        let mut types: HashMap<&Name, &Type> = HashMap::new();
        for (index, member) in members.iter().enumerate() {
            let mut leaves = self.leaves(member, brief || members.len() > FEW_MEMBERS);
            leaves.retain(|field| self.schema.type_field(ty, &field.name).is_err());
            let fragment = self.add(line, format!("... on {member}"), false);
            for field in leaves.into_iter().take(self.share(members.len() - index).min(self.room)) {
                let agrees = *types.entry(&field.name).or_insert(&field.ty) == &field.ty;
                let mut alias = format!("{}_{member}", field.name);
                while members.iter().any(|other| self.schema.type_field(other, &alias).is_ok()) {
                    alias.push('_');
                }
                self.add(
                    fragment,
                    if agrees { field.name.to_string() } else { format!("{alias}: {}", field.name) },
                    true,
                );
            }
        }
    }

    /// A Relay connection is a wrapper: its nodes stand at its own depth.
    fn connection(&mut self, line: usize, ty: &'a Name, above: Vec<&'a Name>) {
        let field = |owner: &str, name: &str| self.plain_fields(owner).find(|field| field.name == name);
        let holds_objects = |field: &&Node<FieldDefinition>| !is_connection(self.schema, field.ty.inner_named_type());
        let (nodes, edges, info) =
            (field(ty, "nodes").filter(holds_objects), field(ty, "edges"), field(ty, "pageInfo"));
        let node = edges.and_then(|edges| field(edges.ty.inner_named_type(), "node")).filter(holds_objects);
        let count = self.leaves(ty, false).into_iter().find(|field| field.name == "totalCount");
        if let Some(count) = count {
            self.add(line, count.name.to_string(), true);
        }
        if let Some(items) = nodes.or(node) {
            let parent = if nodes.is_some() { line } else { self.add(line, "edges".to_owned(), false) };
            if self.is_leaf(items.ty.inner_named_type()) {
                self.add(parent, items.name.to_string(), true);
            } else {
                self.open(parent, items, above);
            }
        }
        if let Some(info) = info {
            let page = self.add(line, info.name.to_string(), false);
            let leaves = self.leaves(info.ty.inner_named_type(), false);
            for field in leaves.into_iter().filter(|field| PAGE_INFO.contains(&field.name.as_str())) {
                self.add(page, field.name.to_string(), true);
            }
        }
    }

    /// Leaves out any line that has nothing inside it.
    fn print(&self, line: usize, indent: usize) -> String {
        let mut text = String::new();
        for &index in self.lines.get(line).into_iter().flat_map(|line| &line.inner) {
            let (Some(line), inside) = (self.lines.get(index), self.print(index, indent + 2)) else {
                continue;
            };
            if line.is_leaf {
                let _ = writeln!(text, "{:indent$}{}", "", line.head);
            } else if !inside.is_empty() {
                let _ = writeln!(text, "{:indent$}{} {{\n{inside}{:indent$}}}", "", line.head, "");
            }
        }
        text
    }
}
