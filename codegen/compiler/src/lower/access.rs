//! Works out who may call a tool: from its `scopes`, `anyScopes` and `public`, and from federation's directives.

use std::collections::HashSet;

use apollo_compiler::ast::{Directive, DirectiveList, Value};
use apollo_compiler::collections::HashMap;
use apollo_compiler::executable::{Operation, Selection};
use apollo_compiler::schema::Implementers;
use apollo_compiler::{ExecutableDocument, Name, Node, Schema};
use mcp_codegen_definitions::scopes::both;

use super::directive::{items, list};
use super::faults;
use crate::catalog::Tool;
use crate::mark_of;
use crate::report::{Diagnostic, Report};
use crate::select::Marked;

/// Requirements multiply, so there must be an end.
const MAX_SETS: usize = 256;
/// A subgraph that links federation without importing these has them with a prefix.
const REQUIRES_SCOPES: [&str; 2] = ["requiresScopes", "federation__requiresScopes"];
const AUTHENTICATED: [&str; 2] = ["authenticated", "federation__authenticated"];

/// `derived` has the directives of the schema on all that the tool selects, if those count.
pub(super) fn add(tool: &mut Tool, marked: &Marked, derived: &[&DirectiveList], report: &mut Report) {
    let Some(mark) = mark_of(&marked.definition.directives) else { return };
    let required =
        derived.iter().flat_map(|list| list.iter()).filter(|own| REQUIRES_SCOPES.contains(&own.name.as_str()));
    let mut sets = vec![scopes(mark, report)];
    for stated in list(mark, "anyScopes").into_iter().chain(required.filter_map(|own| list(own, "scopes"))) {
        let further: Vec<Vec<String>> = stated.iter().map(|set| checked(items(set), report)).collect();
        // As in Apollo Router, an empty list asks for nothing.
        sets = if further.is_empty() { sets } else { both(&sets, &further) };
        if sets.len() > MAX_SETS {
            return report.push_at(marked.name.location(), faults::too_many_scope_sets(MAX_SETS));
        }
    }
    let mut sets = sets.into_iter();
    (tool.scopes, tool.other_scopes) = (sets.next().unwrap_or_default(), sets.collect());
    let claim = tool.bound.iter().find(|(_, source)| source.starts_with("claim:"));
    let needs_a_token = match (tool.scopes.first(), claim) {
        (Some(scope), _) => Some(format!("needs the scope {scope:?}")),
        (_, Some((variable, _))) => Some(format!("binds `${}` to a claim", variable.name)),
        _ => (derived.iter().any(|list| AUTHENTICATED.iter().any(|name| list.has(name))))
            .then(|| "selects what the schema marks `@authenticated`".to_owned()),
    };
    if let Some(why) = needs_a_token.filter(|_| tool.public) {
        report.push_at(marked.name.location(), faults::cannot_be_public(tool.name.as_str(), &why));
    }
}

/// Whether the schema has any directive to derive scopes from. Introspection and a router's API schema drop them.
pub(super) fn has_rules(schema: &Schema) -> bool {
    let is_a_rule = |list: &DirectiveList| REQUIRES_SCOPES.iter().chain(&AUTHENTICATED).any(|name| list.has(name));
    schema.types.iter().any(|(name, ty)| {
        let mut fields = crate::fields::all_fields(schema, name).into_iter().flat_map(|all| all.values());
        is_a_rule(ty.directives()) || fields.any(|field| is_a_rule(&field.directives))
    })
}

/// The schema's directives on each field that every call selects, and on the types of those fields and of fragments.
pub(super) fn on_selected<'a>(
    (schema, implementers): (&'a Schema, &HashMap<Name, Implementers>),
    document: &'a ExecutableDocument,
    operation: &'a Operation,
    marked: &Marked,
) -> Vec<&'a DirectiveList> {
    let of_type = |name: &str| schema.types.get(name).map(|ty| ty.directives());
    let is_optional = |own: &&Selection| {
        let condition = own.directives().get("include").and_then(|own| own.specified_argument_by_name("if"));
        condition.and_then(|own| own.as_variable()).is_some_and(|name| marked.switches.contains(name))
    };
    let (mut found, mut spread, mut pending) = (Vec::new(), HashSet::new(), vec![&operation.selection_set]);
    while let Some(set) = pending.pop() {
        // As Apollo composes it, an interface needs what all its implementations need.
        let implementations: Vec<&Name> = implementers.get(&set.ty).into_iter().flat_map(Implementers::iter).collect();
        found.extend([&set.ty].iter().chain(&implementations).filter_map(|ty| of_type(ty)));
        for selection in set.selections.iter().filter(|own| !is_optional(own)) {
            match selection {
                Selection::Field(field) => {
                    found.extend(
                        [&field.definition.directives].into_iter().chain(of_type(field.ty().inner_named_type())),
                    );
                    let of_each = implementations.iter().filter_map(|ty| schema.type_field(ty, &field.name).ok());
                    found.extend(of_each.map(|own| &own.directives));
                    pending.extend(&field.selection_set);
                }
                Selection::InlineFragment(inline) => pending.push(&inline.selection_set),
                Selection::FragmentSpread(own) => {
                    let fragment = own.fragment_def(document).filter(|own| spread.insert(&own.name));
                    pending.extend(fragment.map(|own| &own.selection_set));
                }
            }
        }
    }
    found
}

pub(crate) fn scopes(directive: &Directive, report: &mut Report) -> Vec<String> {
    checked(list(directive, "scopes").unwrap_or_default(), report)
}

fn checked(values: &[Node<Value>], report: &mut Report) -> Vec<String> {
    let mut scopes = Vec::new();
    for (value, scope) in values.iter().filter_map(|value| Some((value, value.as_str()?))) {
        if let Some(fault) = bad_scope(scope) {
            report.push_at(value.location(), fault);
        }
        scopes.push(scope.to_owned());
    }
    scopes
}

/// An error unless the scope is valid by RFC 6749, section 3.3, which also makes it safe in a quoted header value.
pub(crate) fn bad_scope(scope: &str) -> Option<Diagnostic> {
    let is_valid = !scope.is_empty() && scope.chars().all(|c| c.is_ascii_graphic() && c != '"' && c != '\\');
    (!is_valid).then(|| faults::bad_scope(scope))
}
