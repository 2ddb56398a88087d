//! Checks a tool's `examples` against its arguments, and writes each as the JSON that a model would send.

use apollo_compiler::ast::{Type, Value};
use apollo_compiler::{Name, Node};
use serde_json::Value as Json;

use super::directive::items;
use super::named_types::TypeTable;
use crate::catalog::{InputField, Scalar, Tool, TypeKind};
use crate::report::{Diagnostic, Report, did_you_mean};

/// Puts the examples after the tool's description, where every client shows them.
pub(super) fn add(tool: &mut Tool, examples: &[Node<Value>], types: &TypeTable<'_>, report: &mut Report) {
    for example in examples {
        let mut check = Check { types, report, names: &mut tool.exemplified, path: Vec::new() };
        let given = example.as_object().unwrap_or_default().iter();
        let included = given.filter(|(name, _)| tool.includer.as_ref() == Some(name)).flat_map(|(_, all)| items(all));
        for (value, path) in included.filter_map(|value| Some((value, value.as_str()?))) {
            if let Err(stray) = tool.tree.follow(path) {
                let help = did_you_mean(stray.key, stray.known.iter().map(|own| own.key.as_str()));
                let cause = format!("includes {path:?}, which the result does not have");
                check.fault(value, &cause, help.as_deref().unwrap_or("write a path of the result's keys"));
            }
        }
        let line = format!("Example: {}", check.object(example, &tool.arguments, false));
        tool.description = Some(match tool.description.take() {
            Some(description) => format!("{description}\n{line}"),
            None => line,
        });
    }
}

struct Check<'a, 's> {
    types: &'a TypeTable<'s>,
    report: &'a mut Report,
    names: &'a mut Vec<String>,
    path: Vec<Name>,
}

impl Check<'_, '_> {
    fn fault(&mut self, at: &Node<Value>, cause: &str, help: &str) -> String {
        let path: Vec<&str> = self.path.iter().map(Name::as_str).collect();
        let subject =
            if path.is_empty() { "this example".to_owned() } else { format!("`{}` in this example", path.join(".")) };
        self.report.push_at(at.location(), Diagnostic::error(format!("{subject} {cause}"), help));
        String::new()
    }

    fn mismatch(&mut self, at: &Node<Value>, expected: &str) -> String {
        self.fault(at, &format!("must be {expected}"), "write what a call would pass")
    }

    fn object(&mut self, value: &Node<Value>, fields: &[InputField], one_of: bool) -> String {
        let Some(given) = value.as_object() else {
            return self.mismatch(value, "an object, as in `{ id: 1 }`");
        };
        let mut members = Vec::new();
        for (index, (name, inner)) in given.iter().enumerate() {
            self.path.push(name.clone());
            match fields.iter().find(|field| field.name == *name) {
                _ if given.iter().take(index).any(|(earlier, _)| earlier == name) => {
                    self.fault(inner, "is given twice", "remove one of the two");
                }
                Some(field) => {
                    let json = self.value(inner, &field.ty);
                    let broken =
                        field.bounds.as_ref().and_then(|bounds| bounds.broken_by(&serde_json::from_str(&json).ok()?));
                    if let Some(demand) = broken {
                        self.fault(inner, &format!("must {demand}"), "write what a call could pass");
                    }
                    members.push(format!("\"{name}\":{json}"));
                }
                None => {
                    let help = did_you_mean(name, fields.iter().map(|field| field.name.as_str()));
                    self.fault(inner, "is not something that a model may pass", help.as_deref().unwrap_or("remove it"));
                }
            }
            self.names.push(name.to_string());
            self.path.pop();
        }
        for field in fields.iter().filter(|field| field.required && given.iter().all(|(name, _)| *name != field.name)) {
            let help = format!("add `{}`, of type `{}`", field.name, field.ty);
            self.fault(value, &format!("lacks `{}`, which is required", field.name), &help);
        }
        if one_of && !matches!(given, [(_, only)] if !only.is_null()) {
            self.mismatch(value, "exactly one field, and not null");
        }
        format!("{{{}}}", members.join(","))
    }

    fn value(&mut self, value: &Node<Value>, ty: &Type) -> String {
        if value.is_null() {
            return if ty.is_non_null() {
                self.mismatch(value, &format!("of type `{ty}`, not null"))
            } else {
                "null".to_owned()
            };
        }
        if ty.is_list() {
            let items: Vec<String> = items(value).iter().map(|item| self.value(item, ty.item_type())).collect();
            return format!("[{}]", items.join(","));
        }
        let name = ty.inner_named_type();
        match self.types.get(name).map(|ty| &ty.kind) {
            Some(TypeKind::Object { fields, one_of }) => self.object(value, fields, *one_of),
            Some(TypeKind::Enum(values)) => {
                let given = value.as_enum().map(Name::as_str).or(value.as_str()).unwrap_or_default();
                if values.iter().any(|known| known.name == given) {
                    self.names.push(given.to_owned());
                    return Json::from(given).to_string();
                }
                let help = did_you_mean(given, values.iter().map(|known| known.name.as_str()));
                self.fault(value, "is not one of the values that a model may pass", &help.unwrap_or_default())
            }
            Some(TypeKind::Scalar(scalar)) => match untyped(value).filter(|json| fits(scalar, json)) {
                Some(json) => json,
                None => self.mismatch(value, &format!("of type `{name}`")),
            },
            None => built_in(value, name).unwrap_or_else(|| self.mismatch(value, &format!("of type `{name}`"))),
        }
    }
}

fn built_in(value: &Value, name: &str) -> Option<String> {
    match (name, value) {
        ("ID", Value::Int(number)) => Some(format!("\"{}\"", number.as_str())),
        ("Int", Value::Int(_)) => value.to_i32().and(untyped(value)),
        ("Float", Value::Int(_) | Value::Float(_)) => value.to_f64().and(untyped(value)),
        ("String" | "ID", Value::String(_)) | ("Boolean", Value::Boolean(_)) => untyped(value),
        _ => None,
    }
}

/// The literal as a JSON value, or `None` if it contains a variable.
pub(crate) fn as_json(literal: &Value) -> Option<serde_json::Value> {
    serde_json::from_str(&untyped(literal)?).ok()
}

/// The literal as JSON text that keeps every digit, or `None` if it contains a variable.
fn untyped(value: &Value) -> Option<String> {
    let joined = |parts: Option<Vec<String>>| Some(parts?.join(","));
    Some(match value {
        Value::Variable(_) => return None,
        Value::Null | Value::Int(_) | Value::Float(_) | Value::Boolean(_) => value.to_string(),
        Value::String(text) => Json::from(text.as_str()).to_string(),
        Value::Enum(name) => format!("\"{name}\""),
        Value::List(items) => {
            format!("[{}]", joined(items.iter().map(|item| untyped(item)).collect())?)
        }
        Value::Object(members) => {
            let members = members.iter().map(|(name, value)| Some(format!("\"{name}\":{}", untyped(value)?)));
            format!("{{{}}}", joined(members.collect())?)
        }
    })
}

fn fits(scalar: &Scalar, json: &str) -> bool {
    let Ok(value) = serde_json::from_str::<Json>(json) else { return false };
    let is_of = |ty: &String| match ty.as_str() {
        "string" => value.is_string(),
        "integer" => value.is_i64() || value.is_u64(),
        "number" => value.is_number(),
        "boolean" => value.is_boolean(),
        "array" => value.is_array(),
        _ => ty == "object" && value.is_object(),
    };
    let is_rounded = scalar.exact && value.is_f64() && value.as_f64().is_some_and(|float| float.abs() > 2_f64.powi(53));
    let allowed = scalar.schema.get("enum").and_then(Json::as_array);
    (scalar.accepts.is_empty() || scalar.accepts.iter().any(is_of))
        && allowed.is_none_or(|allowed| allowed.contains(&value))
        && !is_rounded
}
