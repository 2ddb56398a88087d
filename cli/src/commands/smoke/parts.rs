//! Finds the optional parts to try, and the failures in them that are only for want of an argument.

use apollo_compiler::ast::{self, Definition, Selection};
use apollo_compiler::{Name, Node};
use mcp_codegen_definitions::result_tree::{Part, ResultTree};
use mcp_codegen_definitions::tools_file::ToolEntry;
use mcp_codegen_definitions::types::Field;

use crate::manifest;

/// Each optional part that lies in no other, with the paths that include all of it.
pub(super) fn outermost(tree: &ResultTree) -> Vec<(String, Vec<String>)> {
    let mut found: Vec<(String, Vec<String>)> = Vec::new();
    for path in tree.paths(&|own: &Part| !own.switches.is_empty()) {
        match found.iter_mut().find(|(outer, _)| path.strip_prefix(outer).is_some_and(|rest| rest.starts_with('.'))) {
            Some((_, paths)) => paths.push(path),
            None => found.push((path.clone(), vec![path])),
        }
    }
    found
}

/// The keys of the fields that take just one of the tool's arguments, a plain one that no call here passes.
pub(super) fn lacking_an_argument(tool: &ToolEntry, document: &str) -> Vec<String> {
    let is_unset = |own: &&Field| !own.required && own.default.as_ref().is_none_or(|default| default == "[]");
    let lacks_one = |field: &Node<ast::Field>| {
        let [only] = field.arguments.as_slice() else { return false };
        let is_it = |variable: &Name| tool.arguments.iter().filter(is_unset).any(|own| *variable == *own.name);
        only.value.as_variable().is_some_and(is_it)
    };
    let lacking = fields(document).into_iter().filter(lacks_one);
    lacking.map(|field| field.alias.as_ref().unwrap_or(&field.name).to_string()).collect()
}

/// The name in the schema of the field that has this key in a result.
pub(super) fn field_name(key: &str, document: &str) -> String {
    let aliased = fields(document).into_iter().find(|field| field.alias.as_deref() == Some(key));
    aliased.map_or_else(|| key.to_owned(), |field| field.name.to_string())
}

fn fields(document: &str) -> Vec<Node<ast::Field>> {
    let (document, mut found) = (manifest::parse(document).unwrap_or_default(), Vec::new());
    let sets = document.definitions.iter().filter_map(|definition| match definition {
        Definition::OperationDefinition(operation) => Some(&operation.selection_set),
        Definition::FragmentDefinition(fragment) => Some(&fragment.selection_set),
        _ => None,
    });
    let mut pending: Vec<&Selection> = sets.flatten().collect();
    while let Some(selection) = pending.pop() {
        pending.extend(selection.as_inline_fragment().into_iter().flat_map(|inline| &inline.selection_set));
        let Some(field) = selection.as_field() else { continue };
        pending.extend(field.selection_set.iter().flatten());
        found.push(field.clone());
    }
    found
}
