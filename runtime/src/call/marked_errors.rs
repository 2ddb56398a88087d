//! Finds the errors that an API reports inside its data, by the tool's `@mcpError` marks.

use std::fmt;

use mcp_codegen_definitions::english::MESSAGE_KEYS;
use mcp_codegen_definitions::error_mark::ErrorMark;
use mcp_codegen_definitions::text::excerpt;
use serde_json::Value;

use crate::json::{self, Step};

/// Only so many are repeated under `errors`. The data has them all.
pub(crate) const LISTED: usize = 10;
const MESSAGE_CHARS: usize = 500;
/// No error's own fields lie this deep, so anything deeper counts as content.
const MAX_DEPTH: usize = 32;

pub(crate) struct MarkedError<'a> {
    pub path: Vec<Step<'a>>,
    value: &'a str,
}

pub(crate) fn find<'a>(data: &'a str, marks: &'a [ErrorMark]) -> Vec<MarkedError<'a>> {
    let mut all: Vec<MarkedError<'a>> = Vec::new();
    for mark in marks {
        json::each_at(data, &mark.at, &mut Vec::new(), &mut |found| {
            each_item(found.value, found.path.to_vec(), &mut |object, path| test(mark, object, path, &mut all));
        });
    }
    all
}

/// A model that counts the errors that are listed would take the other items for sound.
pub(crate) fn count_if_unlisted(all: &[MarkedError<'_>]) -> Option<String> {
    (all.len() > LISTED).then(|| format!("The API reports {} errors, of which `errors` lists {LISTED}.", all.len()))
}

fn test<'a>(mark: &'a ErrorMark, object: &'a str, path: Vec<Step<'a>>, all: &mut Vec<MarkedError<'a>>) {
    let Ok(members) = json::members(object) else { return };
    let has_type =
        |key: &String| members.get(key).is_some_and(|own| mark.types.iter().any(|ty| ty == own.trim_matches('"')));
    if mark.type_key.as_ref().is_some_and(|key| has_type(key) == mark.is_other_type) {
        return;
    }
    if !mark.values.is_empty() {
        let mut verdicts = mark.fields.iter().filter_map(|key| members.get(key));
        let has_failed = verdicts.any(|own| mark.values.iter().any(|value| value == own.trim_matches('"')));
        return all.extend(has_failed.then_some(MarkedError { path, value: object }));
    }
    let filled = |key: &'a String| Some((key, members.get(key).filter(|value| !is_empty(value, 0))?));
    match (mark.fields.as_slice(), mark.fields.iter().find_map(filled)) {
        ([_], Some((key, value))) => each_item(value, [path, vec![Step::Key(key)]].concat(), &mut |value, path| {
            all.extend((value != "null").then_some(MarkedError { path, value }));
        }),
        ([], _) | (_, Some(_)) => all.push(MarkedError { path, value: object }),
        (_, None) => {}
    }
}

/// Visits the value, or if it is a list, what that holds.
fn each_item<'a>(value: &'a str, path: Vec<Step<'a>>, visit: &mut dyn FnMut(&'a str, Vec<Step<'a>>)) {
    match json::items(value) {
        Ok(items) if path.iter().rev().take_while(|step| step.key().is_none()).count() < MAX_DEPTH => {
            for (index, item) in items.enumerate() {
                each_item(item, [path.as_slice(), &[Step::Index(index)]].concat(), visit);
            }
        }
        _ => visit(value, path),
    }
}

/// An object is empty if all its fields are, as in `{"__typename":"FormErrors","name":[]}`, but not with a type alone.
fn is_empty(value: &str, depth: usize) -> bool {
    match (json::items(value), json::members(value)) {
        _ if depth > MAX_DEPTH => false,
        (Ok(mut items), _) => items.all(|item| item == "null" || item == "[]"),
        (_, Ok(members)) => {
            let mut fields = members.filter(|(key, _)| *key != "__typename").peekable();
            (value == "{}" || fields.peek().is_some()) && fields.all(|(_, inner)| is_empty(inner, depth + 1))
        }
        _ => ["null", "false", "0", "\"\""].contains(&value),
    }
}

/// As a GraphQL error in JSON, whose message is the API's own.
impl fmt::Display for MarkedError<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let worded =
            |value| MESSAGE_KEYS.iter().find_map(|key| Step::Key(key).enter(value).filter(|own| !is_empty(own, 0)));
        // A failed validation has its words in a list of further errors.
        let first_inner = || json::value_at(self.value, &[Step::Key("errors"), Step::Index(0)]);
        let json = worded(self.value).or_else(|| worded(first_inner()?)).unwrap_or(self.value);
        let message = excerpt(&serde_json::from_str(json).unwrap_or_else(|_| json.to_owned()), MESSAGE_CHARS);
        let path = self.path.iter().map(|step| match *step {
            Step::Key(key) => Value::from(key),
            Step::Index(index) => Value::from(index),
        });
        write!(f, r#"{{"message":{},"path":{}}}"#, Value::from(message), path.collect::<Value>())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    fn errors(mark: serde_json::Value, data: &str) -> String {
        let marks = [serde_json::from_value(mark).unwrap()];
        super::find(data, &marks).iter().map(ToString::to_string).collect()
    }

    #[test]
    fn a_marked_field_is_an_error_unless_it_is_empty() {
        let of = |value: &str| errors(json!({ "at": "a", "fields": ["e"] }), &format!(r#"{{"a":{{"e":{value}}}}}"#));
        for value in ["null", "[]", "[null]", "\"\"", "{}", "false", "0", r#"{"__typename":"E","name":[]}"#] {
            assert_eq!(of(value), "", "{value}");
        }
        assert_eq!(of(r#""No.""#), r#"{"message":"No.","path":["a","e"]}"#);
        assert_eq!(of(r#"[null,{"code":1,"message":"No."}]"#), r#"{"message":"No.","path":["a","e",1]}"#);
        assert_eq!(of(r#"{"errors":[{"message":"No."}]}"#), r#"{"message":"No.","path":["a","e"]}"#);
        assert_eq!(of(r#"[{"message":null}]"#), r#"{"message":"{\"message\":null}","path":["a","e",0]}"#);
        assert_eq!(of(r#"{"__typename":"E"}"#), r#"{"message":"{\"__typename\":\"E\"}","path":["a","e"]}"#);
    }

    #[test]
    fn a_verdict_is_an_error_only_with_one_of_its_values() {
        let mark = json!({ "at": "a", "fields": ["r"], "values": ["false", "KEPT"] });
        let data = r#"{"a":[{"r":"GONE"},{"r":"KEPT","message":"In use."},{"r":true},{"r":null},{"r":false}]}"#;
        let expected = r#"{"message":"In use.","path":["a",1]}{"message":"{\"r\":false}","path":["a",4]}"#;
        assert_eq!(errors(mark, data), expected);
    }

    #[test]
    fn a_marked_fragment_is_known_by_its_type_or_its_own_fields() {
        let data = r#"{"a":[{"t":"Done","message":"Yes."},null,{"t":"Failed","code":7,"message":"No."}]}"#;
        let expected = r#"{"message":"No.","path":["a",2]}"#;
        assert_eq!(errors(json!({ "at": "a", "typeKey": "t", "types": ["Failed"] }), data), expected);
        assert_eq!(errors(json!({ "at": "a", "fields": ["code", "hint"] }), data), expected);
        assert_eq!(errors(json!({ "at": "a", "typeKey": "t", "types": ["Done"], "fields": ["code"] }), data), "");
    }
}
