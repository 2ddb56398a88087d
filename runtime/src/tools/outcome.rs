//! Says what is known of a mutation that is no plain success: for each of its actions, whether the change was made.

use mcp_codegen_definitions::english::{FAILURE_CODES, FAILURE_WORDS};
use mcp_codegen_definitions::path::Path;
use mcp_codegen_definitions::text::excerpt;
use mcp_codegen_definitions::tools_file::Action;
use serde_json::Value;

use crate::Response;
use crate::call::marked_errors::MarkedError;
use crate::json::{self, Step};

const LISTED: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Made,
    Refused,
    /// The action has several results, and only some are errors.
    PartlyRefused,
    /// The result lists things beside its errors, and those may have been changed.
    Mixed,
    /// The error is in reading the action's result.
    ProbablyMade,
    Unknown,
}

/// One of the response's GraphQL errors.
struct Fault {
    path: Path,
    is_failure: bool,
}

/// `None` for a plain success. Without `actions`, each root field is one.
pub(crate) fn of(response: &Response, actions: &[Action], marked: &[MarkedError<'_>]) -> Option<String> {
    if response.errors().is_none() && marked.is_empty() {
        let data = response.data()?;
        let empty = actions.iter().find(|own| own.gives_object && value_of(&own.path, data) == Some("null"))?;
        return Some(format!("`{}` gave null and no error, so it may have found nothing to change.", empty.path));
    }
    let (data, mut faults) = (response.data().unwrap_or("{}"), response.errors().map(faults).unwrap_or_default());
    faults.iter_mut().for_each(|fault| fault.is_failure |= response.is_server_error);
    let mut actions = actions.iter().map(|action| action.path.clone()).collect::<Vec<_>>();
    if actions.is_empty() {
        let in_errors = faults.iter().filter_map(|fault| fault.path.first().map(String::as_str));
        for key in json::members(data).into_iter().flatten().map(|(key, _)| key).chain(in_errors) {
            let root = Path::from_iter([key]);
            if !actions.contains(&root) && actions.len() <= LISTED {
                actions.push(root);
            }
        }
    }
    if actions.is_empty() {
        actions.push(Path::default());
    }
    let judged = actions.iter().filter_map(|action| Some((action, judge(action, data, &faults, marked)?)));
    let judged: Vec<(&Path, Outcome)> = judged.collect();
    let (_, first) = *judged.first()?;
    if judged.iter().all(|(_, outcome)| *outcome == first) {
        return Some(alone(first).to_owned());
    }
    let each = judged
        .iter()
        .take(LISTED)
        .map(|(action, outcome)| format!("`{}` {}", excerpt(&action.to_string(), 80), among_others(*outcome)));
    Some(format!(
        "Of this call's changes, {}. Repeating the call repeats them all.",
        each.collect::<Vec<_>>().join("; ")
    ))
}

fn faults(errors: &str) -> Vec<Fault> {
    let fault = |error: &str| {
        let error: Value = serde_json::from_str(error).unwrap_or_default();
        let text = |pointer: &str| error.pointer(pointer).and_then(Value::as_str).unwrap_or_default();
        let (code, message) = (text("/extensions/code").to_uppercase(), text("/message").to_lowercase());
        let path = error.get("path").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        let is_failure = FAILURE_CODES.iter().any(|part| code.contains(part))
            || (code.is_empty() && FAILURE_WORDS.iter().any(|words| message.contains(words)));
        Fault { path: path.collect(), is_failure }
    };
    json::items(errors).map_or_else(|_| vec![fault(errors)], |all| all.map(fault).collect())
}

/// `None` for an action that `@skip` or `@include` left out.
fn judge(action: &Path, data: &str, faults: &[Fault], marked: &[MarkedError<'_>]) -> Option<Outcome> {
    let value = value_of(action, data).filter(|_| data != "{}");
    let is_own = |error: &&MarkedError<'_>| {
        let keys = Path::from_iter(error.path.iter().filter_map(Step::key));
        keys.starts_with(action)
    };
    let own: Vec<_> = marked.iter().filter(is_own).collect();
    if !own.is_empty() {
        // An index before the last step is that of one result among several.
        let is_in_item = |error: &&MarkedError<'_>| error.path.iter().rev().skip(1).any(|step| step.key().is_none());
        let is_bulk = value.is_some_and(|value| value.starts_with('[')) || own.iter().all(is_in_item);
        let is_error =
            |key: &str| own.iter().any(|error| error.path.get(action.len()).is_none_or(|step| step.key() == Some(key)));
        let mut members = value.and_then(|value| json::members(value).ok()).into_iter().flatten();
        let lists_things = members.any(|(key, value)| value.starts_with("[{") && !is_error(key));
        return Some(if is_bulk {
            Outcome::PartlyRefused
        } else if lists_things {
            Outcome::Mixed
        } else {
            Outcome::Refused
        });
    }
    let has_value = value.is_some_and(|value| value != "null");
    let is_list = value.is_some_and(|value| value.starts_with('['));
    let is_below = |fault: &Fault| fault.path.len() > action.len() && fault.path.starts_with(action);
    let at_or_above = || faults.iter().filter(|fault| action.starts_with(&fault.path));
    Some(match at_or_above().next() {
        _ if faults.iter().any(is_below) => Outcome::ProbablyMade,
        Some(_) if at_or_above().any(|fault| fault.is_failure) && (!has_value || is_list) => Outcome::Unknown,
        Some(fault) if is_list && fault.path == *action => Outcome::PartlyRefused,
        Some(_) if has_value && value != Some("false") => Outcome::ProbablyMade,
        Some(_) => Outcome::Refused,
        None if has_value => Outcome::Made,
        None if value.is_none() && is_left_out(action, data) => return None,
        // It gave null, or another action's error took its result away.
        None => Outcome::Unknown,
    })
}

fn value_of<'a>(keys: &[String], data: &'a str) -> Option<&'a str> {
    keys.iter().try_fold(data, |value, key| Step::Key(key).enter(value))
}

fn is_left_out(action: &Path, data: &str) -> bool {
    action.split_last().and_then(|(_, outer)| value_of(outer, data)).is_some_and(|own| own.starts_with("{\""))
}

fn alone(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Made => "The change was made, so do not repeat the call. The error is about another field.",
        Outcome::Refused => "The API refused the change.",
        Outcome::PartlyRefused => {
            "The API refused the change for the items that have an error. Do not repeat the others."
        }
        Outcome::Mixed => "The API refused at least a part of the change. What the result lists may have been changed.",
        Outcome::ProbablyMade => {
            "The change was probably made, but its result could not be read. \
             Check the current state before you repeat it."
        }
        Outcome::Unknown => {
            "The outcome is unknown: the API failed while it ran the change. \
             Check the current state before you repeat it."
        }
    }
}

fn among_others(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Made => "was made",
        Outcome::Refused => "was refused",
        Outcome::PartlyRefused => "was refused for the items that have an error",
        Outcome::Mixed => "was refused at least in part",
        Outcome::ProbablyMade => "was probably made, but its result could not be read",
        Outcome::Unknown => "has an unknown outcome",
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::Outcome::{Made, Mixed, PartlyRefused, ProbablyMade, Refused, Unknown};
    use super::*;
    use crate::call::marked_errors;

    fn said(actions: &str, data: Value, errors: Value) -> Option<String> {
        let response = Response::from_value(&json!({ "data": data, "errors": errors })).unwrap();
        let action = |path: &str| Action { path: path.to_owned().into(), gives_object: path != "void" };
        let actions: Vec<Action> = actions.split_whitespace().map(action).collect();
        let marks = [serde_json::from_value(json!({ "at": "a", "fields": ["e"] })).unwrap()];
        of(&response, &actions, &marked_errors::find(response.data().unwrap_or_default(), &marks))
    }

    #[test]
    fn one_action_is_judged_by_where_its_error_is() {
        let at = |path: Value| json!([{ "message": "No.", "path": path }]);
        let coded = |code: &str| json!([{ "message": "No.", "path": ["a"], "extensions": { "code": code } }]);
        for (actions, data, errors, expected) in [
            ("", json!(null), at(json!(null)), Refused),
            ("", json!({ "a": null }), coded("FORBIDDEN"), Refused),
            ("", json!({ "a": false }), at(json!(["a"])), Refused),
            ("", json!({ "a": { "e": ["No."] } }), json!(null), Refused),
            ("", json!({ "a": [{ "e": [] }, { "e": ["No."] }] }), json!(null), PartlyRefused),
            ("", json!({ "a": [{ "id": 1 }, null] }), at(json!(["a", 1])), PartlyRefused),
            ("", json!({ "a": { "done": [{ "id": 1 }], "e": [{ "message": "No." }] } }), json!(null), Mixed),
            ("", json!({ "a": { "done": [], "e": [{ "message": "No." }] } }), json!(null), Refused),
            ("", json!(null), json!([{ "message": "Unexpected Execution Error", "path": ["a"] }]), Unknown),
            ("", json!(null), at(json!(["a", 0, "b"])), ProbablyMade),
            ("", json!({ "a": { "id": 1 } }), at(json!(null)), ProbablyMade),
            ("", json!(null), coded("INTERNAL_SERVER_ERROR"), Unknown),
            ("", json!(null), json!([{ "message": "Cannot return null for non-nullable field" }]), Unknown),
            ("n.a", json!({ "n": { "a": null } }), at(json!(["n", "a"])), Refused),
            ("n.a", json!({ "n": null }), at(json!(["n"])), Refused),
            ("n.a", json!({ "n": { "a": true, "id": null } }), at(json!(["n", "id"])), Made),
            ("a b", json!({ "a": null }), at(json!(["a"])), Refused),
        ] {
            assert_eq!(said(actions, data.clone(), errors.clone()).unwrap(), alone(expected), "{data} {errors}");
        }
        assert_eq!(said("", json!({ "a": { "e": [] } }), json!([])), None);
    }

    #[test]
    fn a_null_without_an_error_is_doubted_unless_nothing_else_could_come() {
        assert!(said("a", json!({ "a": null }), json!(null)).unwrap().starts_with("`a` gave null and no error"));
        assert_eq!(said("void", json!({ "void": null }), json!(null)), None);
    }

    #[test]
    fn several_actions_are_told_apart() {
        let errors = json!([{ "message": "No.", "path": ["b"] }]);
        let whole = said("", json!({ "a": 1, "b": null }), errors.clone()).unwrap();
        assert!(whole.contains("`a` was made; `b` was refused. Repeating"), "{whole}");
        let lost = said("a b", json!(null), errors).unwrap();
        assert!(lost.contains("`a` has an unknown outcome; `b` was refused."), "{lost}");
    }
}
