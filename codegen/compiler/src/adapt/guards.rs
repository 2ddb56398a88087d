//! Compares and merges the directive arguments that restrict a tool, such as scopes, `confirm` and bounds.

use apollo_compiler::ast::{Argument, Directive, DirectiveList, Value};
use apollo_compiler::{Node, name};

use crate::lower::directive::{items, stated};
use crate::{RESOURCE_DIRECTIVE, TOOL_DIRECTIVE};

/// Whether changing an argument from `old` to `new` allows more. Patterns and sources cannot be compared.
pub(super) fn loosens(argument: &str, old: &Node<Value>, new: &Node<Value>) -> bool {
    let has_more = |one: &Node<Value>, other: &Node<Value>| items(one).iter().any(|item| !items(other).contains(item));
    let number = |value: &Node<Value>| value.to_f64();
    match argument {
        "scopes" => has_more(old, new),
        "anyScopes" => {
            let holds_an_old_one = |set: &Node<Value>| items(old).iter().any(|known| !has_more(known, set));
            !items(old).is_empty() && (items(new).is_empty() || !items(new).iter().all(holds_an_old_one))
        }
        "public" => old.to_bool() != Some(true) && new.to_bool() == Some(true),
        "confirm" | "exclude" | "hidden" | "nonNull" => old.to_bool() == Some(true) && new.to_bool() != Some(true),
        "max" | "maxLength" | "maxItems" | "resultBudget" => number(new) > number(old),
        "min" => number(new) < number(old),
        "only" => {
            let is_inside = |path: &str, outer: &str| format!("{path}.").starts_with(&format!("{outer}."));
            let is_old = |path: &str| items(old).iter().filter_map(|own| own.as_str()).any(|own| is_inside(path, own));
            !items(new).iter().filter_map(|path| path.as_str()).all(is_old)
        }
        _ => false,
    }
}

/// The arguments of `shared` that `own` lacks or has looser, with the scopes of both.
///
/// Also returns the names of the arguments that clash with those of `own`, and so were left out.
pub(super) fn tightening<'a>(shared: &'a Node<Directive>, own: Option<&Directive>) -> (Node<Directive>, Vec<&'a str>) {
    let (mut kept, mut clashes) = (Vec::new(), Vec::new());
    for argument in &shared.arguments {
        let (name, value) = (argument.name.as_str(), &argument.value);
        match own.and_then(|own| stated(own, name)) {
            None if name == "public" && value.to_bool() == Some(true) => clashes.push(name),
            None => kept.push(argument.clone()),
            Some(own) if name == "anyScopes" => kept.push(sets_of_both(own, value)),
            Some(own) if name == "scopes" => kept.push(scopes(own, value)),
            Some(own) if loosens(name, value, own) && !loosens(name, own, value) => kept.push(argument.clone()),
            Some(own) if loosens(name, value, own) || (["from", "pattern", "meta"].contains(&name) && own != value) => {
                clashes.push(name);
            }
            Some(_) => {}
        }
    }
    (shared.same_location(Directive { name: shared.name.clone(), arguments: kept }), clashes)
}

/// Adds a resource's scopes to its tool, for a query that was only a resource until a table made it a tool.
pub(super) fn scopes_of_resource(directives: &DirectiveList) -> Option<Node<Directive>> {
    let (tool, needed) = (directives.get(TOOL_DIRECTIVE)?, stated(directives.get(RESOURCE_DIRECTIVE)?, "scopes")?);
    let arguments = vec![scopes(stated(tool, "scopes").unwrap_or(needed), needed)];
    Some(tool.same_location(Directive { name: tool.name.clone(), arguments }))
}

/// The sets that each hold one set of both lists. An empty list asks for nothing.
fn sets_of_both(one: &Node<Value>, other: &Node<Value>) -> Node<Argument> {
    let joined = items(one).iter().flat_map(|set| items(other).iter().map(move |more| scopes(set, more).value.clone()));
    let value = match (items(one), items(other)) {
        ([], _) => other.clone(),
        (_, []) => one.clone(),
        _ => one.same_location(Value::List(joined.collect())),
    };
    one.same_location(Argument { name: name!(anyScopes), value })
}

fn scopes(one: &Node<Value>, other: &Node<Value>) -> Node<Argument> {
    let all = items(one).iter().chain(items(other).iter().filter(|scope| !items(one).contains(scope)));
    one.same_location(Argument { name: name!(scopes), value: one.same_location(Value::List(all.cloned().collect())) })
}
