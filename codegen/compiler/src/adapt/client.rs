//! Removes what only a client library understands from the marked operations and their fragments.

use std::collections::{HashMap, HashSet};

use apollo_compiler::ast::{
    Argument, Definition, DirectiveList, Field, FragmentDefinition, OperationDefinition, Selection,
};
use apollo_compiler::{Name, Node, name};

use super::local::{Local, RELAY_ID};
use super::relay::{self, Scope};
use super::{faults, houdini, variables};
use crate::config::Config;
use crate::load::{File, Loaded};
use crate::report::Report;
use crate::{is_mark, mark_of};

/// A selection with one of these directives is resolved by the client, and never reaches the server.
const LOCAL: [&str; 2] = ["client", "rest"];
/// Deeper than `select` allows, so anything past this depth is refused there.
const MAX_DEPTH: usize = 128;
/// The limit on the arguments of all fragment copies together, which could otherwise double at each spread.
const MAX_ARGUMENT_BYTES: usize = 1 << 18;

struct Stripper<'a> {
    local: Local<'a>,
    /// The names that Houdini's `@list` and `@paginate` give.
    lists: HashSet<String>,
    /// Each definition of a fragment, with its file's index.
    originals: HashMap<Name, Vec<(usize, Node<FragmentDefinition>)>>,
    /// The stripped fragments, by their new names. A fragment that ends up empty has no definitions.
    done: HashMap<Name, Vec<(usize, Node<FragmentDefinition>)>>,
    open: HashSet<Name>,
    argument_bytes: usize,
    report: &'a mut Report,
}

pub(super) fn strip(loaded: &mut Loaded, config: &Config, by_pattern: &HashSet<Name>, report: &mut Report) {
    let Loaded { schema, client, operations, imports } = loaded;
    let (tool_files, local) = (operations.len(), Local { schema, client, asked: &config.strip_directives });
    let mut files: Vec<&mut File> = operations.iter_mut().chain(imports).collect();
    if !files.iter().any(|file| local.may_be_in(file.text())) {
        return;
    }
    let lists = files.iter().flat_map(|file| houdini::list_names(file.text())).collect();
    let mut originals: HashMap<Name, Vec<_>> = HashMap::new();
    for (index, file) in files.iter().enumerate() {
        for fragment in file.document.definitions.iter().filter_map(Definition::as_fragment_definition) {
            originals.entry(fragment.name.clone()).or_default().push((index, fragment.clone()));
        }
    }
    let mut stripper =
        Stripper { local, lists, originals, done: HashMap::new(), open: HashSet::new(), argument_bytes: 0, report };
    for definition in files.iter_mut().take(tool_files).flat_map(|file| &mut file.document.definitions) {
        if let Definition::OperationDefinition(operation) = definition
            && mark_of(&operation.directives).is_some()
        {
            stripper.operation(operation.make_mut(), by_pattern);
        }
    }
    for file in &mut files {
        let is_replaced = |old: &Node<FragmentDefinition>| stripper.done.contains_key(&old.name);
        file.document.definitions.retain(|old| !old.as_fragment_definition().is_some_and(is_replaced));
    }
    for (index, fragment) in stripper.done.into_values().flatten() {
        if let Some(file) = files.get_mut(index) {
            file.document.definitions.push(Definition::FragmentDefinition(fragment));
        }
    }
}

impl Stripper<'_> {
    fn operation(&mut self, operation: &mut OperationDefinition, by_pattern: &HashSet<Name>) {
        let first = |all: &'_ HashMap<Name, Vec<(usize, Node<FragmentDefinition>)>>,
                     operation: &OperationDefinition| {
            variables::used(operation, |name| Some(&all.get(name)?.first()?.1))
        };
        let (before, scope) = (first(&self.originals, operation), Scope::default());
        let root = self.local.schema.root_operation(operation.operation_type);
        let selections = self.selections((root, &operation.selection_set), &scope, 0);
        if selections.is_empty() && !operation.selection_set.is_empty() {
            if let Some(name) = operation.name.as_ref().filter(|name| !by_pattern.contains(*name)) {
                self.report.about(Some(name));
                self.report.push_at(name.location(), faults::only_client_fields(name));
                self.report.about(None);
            }
            operation.directives.0.retain(|directive| !is_mark(&directive.name));
            operation.variables.clear();
            return;
        }
        operation.selection_set = selections;
        operation.directives = self.directives(&operation.directives, &scope).unwrap_or_default();
        // Drop only the variables that stripping left unused. One that was never used is still an error.
        let after = first(&self.done, operation);
        operation.variables.retain(|variable| after.contains(&variable.name) || !before.contains(&variable.name));
        for variable in &mut operation.variables {
            variable.make_mut().directives.0.retain(|directive| !self.local.has_directive(&directive.name));
        }
    }

    /// The directives to keep, or `None` if they remove the selection or fragment that has them.
    fn directives(&self, directives: &DirectiveList, scope: &Scope) -> Option<DirectiveList> {
        let mut kept = DirectiveList::new();
        for directive in directives {
            let name = directive.name.as_str();
            let arguments = scope.arguments(&directive.arguments);
            // An `if` that names a fragment argument with no value counts as false.
            let lost_condition = arguments.len() < directive.arguments.len();
            match (self.local.has_directive(name), name) {
                (true, _) if LOCAL.contains(&name) => return None,
                (false, "include") if lost_condition => return None,
                (true, _) => {}
                (false, "skip") if lost_condition => {}
                (false, _) => {
                    let mut directive = directive.clone();
                    directive.make_mut().arguments = arguments;
                    kept.0.push(directive);
                }
            }
        }
        Some(kept)
    }

    /// `owner` is the type that they are selected of, if the server has it.
    fn selections(
        &mut self,
        (owner, selections): (Option<&Name>, &[Selection]),
        scope: &Scope,
        depth: usize,
    ) -> Vec<Selection> {
        if depth > MAX_DEPTH {
            return selections.to_vec();
        }
        selections.iter().filter_map(|selection| self.selection(owner, selection.clone(), scope, depth + 1)).collect()
    }

    fn selection(
        &mut self,
        owner: Option<&Name>,
        mut selection: Selection,
        scope: &Scope,
        depth: usize,
    ) -> Option<Selection> {
        match &mut selection {
            Selection::Field(field) if field.name == RELAY_ID || self.local.has_field(owner, &field.name) => {
                return None;
            }
            Selection::Field(field) => {
                let field = field.make_mut();
                field.directives = self.directives(&field.directives, scope)?;
                field.arguments = scope.arguments(&field.arguments);
                if let Some(inner) = field.selection_set.as_mut().filter(|inner| !inner.is_empty()) {
                    let definition = owner.and_then(|owner| self.local.schema.type_field(owner, &field.name).ok());
                    *inner = self.selections((definition.map(|own| own.ty.inner_named_type()), inner), scope, depth);
                    // Keep an emptied field: it may be a mutation, or show whether its object exists.
                    inner.extend(inner.is_empty().then(typename));
                }
            }
            Selection::InlineFragment(inline) => {
                let inline = inline.make_mut();
                inline.directives = self.directives(&inline.directives, scope)?;
                inline.selection_set =
                    self.on_type(inline.type_condition.as_ref().or(owner), &inline.selection_set, scope, depth)?;
            }
            Selection::FragmentSpread(spread) => {
                let spread = spread.make_mut();
                let passed = spread
                    .directives
                    .iter()
                    .find(|own| relay::passes_arguments(&own.name) && self.local.has_directive(&own.name));
                let passed = passed.map(|passed| scope.arguments(&passed.arguments)).unwrap_or_default();
                spread.directives = self.directives(&spread.directives, scope)?;
                spread.fragment_name = self.fragment(&spread.fragment_name, &passed, depth)?;
            }
        }
        Some(selection)
    }

    /// What is left of a fragment's selections. `None` if nothing is, or only the client has the type.
    fn on_type(
        &mut self,
        ty: Option<&Name>,
        selections: &[Selection],
        scope: &Scope,
        depth: usize,
    ) -> Option<Vec<Selection>> {
        if ty.is_some_and(|ty| self.local.client.types.contains(ty)) {
            return None;
        }
        Some(self.selections((ty, selections), scope, depth)).filter(|left| !left.is_empty())
    }

    /// The name to spread, or `None` if the fragment ends up empty. `select` reports cycles and unknown names.
    fn fragment(&mut self, name: &Name, passed: &[Node<Argument>], depth: usize) -> Option<Name> {
        if !self.originals.contains_key(name) && houdini::changes_a_list(name, &self.lists) {
            return None;
        }
        let signature = relay::signature(passed);
        let copy = relay::copy_name(name, &signature);
        if !self.done.contains_key(&copy) {
            self.argument_bytes += signature.len();
            if self.argument_bytes > MAX_ARGUMENT_BYTES {
                self.report.push(faults::too_many_expansions(MAX_ARGUMENT_BYTES));
                return None;
            }
            let Some(originals) = self.originals.get(name).cloned().filter(|_| self.open.insert(name.clone())) else {
                return Some(name.clone());
            };
            let copies = originals.into_iter().filter_map(|(file, mut fragment)| {
                let has_own = self.local.has_directive("argumentDefinitions");
                let scope = if has_own { Scope::of(&fragment, passed, self.report) } else { Scope::default() };
                let own = fragment.make_mut();
                own.directives = self.directives(&own.directives, &scope)?;
                own.selection_set = self.on_type(Some(&own.type_condition), &own.selection_set, &scope, depth)?;
                if !signature.is_empty() {
                    own.name = copy.clone();
                }
                Some((file, fragment))
            });
            let copies = copies.collect();
            self.open.remove(name);
            self.done.insert(copy.clone(), copies);
        }
        self.done.get(&copy).is_some_and(|copies| !copies.is_empty()).then_some(copy)
    }
}

fn typename() -> Selection {
    let (arguments, directives) = Default::default();
    Selection::Field(Node::new(Field {
        alias: None,
        name: name!(__typename),
        arguments,
        directives,
        selection_set: None,
    }))
}
