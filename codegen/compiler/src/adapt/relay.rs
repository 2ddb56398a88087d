//! Substitutes the values of fragment arguments.
//!
//! Relay declares them by `@argumentDefinitions` and passes them by `@arguments`; Houdini by `@arguments` and `@with`.

use std::collections::BTreeMap;

use apollo_compiler::ast::{Argument, FragmentDefinition, Value};
use apollo_compiler::{Name, Node};

use super::faults;
use crate::canonical::{self, DocumentId};
use crate::report::Report;

/// A fragment's own variables. One that has no value is left out wherever it is used.
#[derive(Default)]
pub(super) struct Scope(BTreeMap<Name, Option<Node<Value>>>);

impl Scope {
    pub fn of(fragment: &FragmentDefinition, passed: &[Node<Argument>], report: &mut Report) -> Self {
        let defined = ["argumentDefinitions", "arguments"]
            .iter()
            .find_map(|name| fragment.directives.get(name))
            .map(|own| own.arguments.as_slice());
        let mut scope = BTreeMap::new();
        for definition in defined.unwrap_or_default() {
            let members = definition.value.as_object().unwrap_or_default();
            let member = |key: &str| members.iter().find(|(name, _)| name == key).map(|(_, value)| value);
            let given = passed.iter().find(|given| given.name == definition.name).map(|given| &given.value);
            let value = given.or(member("defaultValue")).or(member("default"));
            if value.is_none() && member("provider").is_some() {
                report.push_at(definition.location(), faults::provided_argument(&definition.name));
            }
            scope.insert(definition.name.clone(), value.cloned());
        }
        for stray in passed.iter().filter(|given| !scope.contains_key(&given.name)) {
            report.push_at(stray.location(), faults::unknown_fragment_argument(&fragment.name, &stray.name));
        }
        Self(scope)
    }

    pub fn arguments(&self, arguments: &[Node<Argument>]) -> Vec<Node<Argument>> {
        let filled = |old: &Node<Argument>| {
            Some(old.same_location(Argument { name: old.name.clone(), value: self.value(&old.value)? }))
        };
        if self.0.is_empty() { arguments.to_vec() } else { arguments.iter().filter_map(filled).collect() }
    }

    fn value(&self, value: &Node<Value>) -> Option<Node<Value>> {
        Some(match &**value {
            Value::Variable(name) => self.0.get(name).cloned().unwrap_or_else(|| Some(value.clone()))?,
            Value::List(items) => {
                let items =
                    items.iter().map(|item| self.value(item).unwrap_or_else(|| item.same_location(Value::Null)));
                value.same_location(Value::List(items.collect()))
            }
            Value::Object(members) => {
                let members = members.iter().filter_map(|(name, inner)| Some((name.clone(), self.value(inner)?)));
                value.same_location(Value::Object(members.collect()))
            }
            _ => value.clone(),
        })
    }
}

pub(super) fn passes_arguments(directive: &str) -> bool {
    matches!(directive, "arguments" | "with")
}

/// The same arguments give the same text, in any order.
pub(super) fn signature(passed: &[Node<Argument>]) -> String {
    let mut each: Vec<String> =
        passed.iter().map(|own| format!("{}:{}", own.name, canonical::value(&own.value))).collect();
    each.sort();
    each.join(" ")
}

/// The name of a fragment's copy for some arguments. It is part of the document, so it must never change.
pub(super) fn copy_name(fragment: &Name, signature: &str) -> Name {
    if signature.is_empty() {
        return fragment.clone();
    }
    let digest: String = DocumentId::of(signature).as_str().chars().take(8).collect();
    Name::new_unchecked(&format!("{fragment}_{digest}"))
}
