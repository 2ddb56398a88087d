//! Finds arguments for a tool: its first example, or else values that other tools' results had.

use std::collections::HashMap;

use heck::ToSnakeCase;
use mcp_codegen_compiler::Words;
use mcp_codegen_definitions::english::{AFTER_SUBJECT, SORTING};
use mcp_codegen_definitions::paging::{self, is_page};
use mcp_codegen_definitions::text::is_in;
use mcp_codegen_definitions::tools_file::ToolEntry;
use mcp_codegen_definitions::types::{Field, InputTypes, Kind};
use serde_json::{Map, Value, json};

/// Required inputs that nest deeper than this are not filled in.
const MAX_DEPTH: usize = 4;

/// The first value under each key, by the key alone and by its owner and key, as in `product_id`.
#[derive(Default)]
pub(super) struct Seen(HashMap<String, Value>);

impl Seen {
    pub fn add(&mut self, data: &Value) {
        let mut pending = vec![(String::new(), data)];
        while let Some((owner, value)) = pending.pop() {
            let Value::Object(members) = value else {
                pending.extend(value.as_array().into_iter().flatten().rev().map(|item| (owner.clone(), item)));
                continue;
            };
            let ty = members.get("__typename").and_then(Value::as_str).map(thing);
            for (key, value) in members.iter().filter(|(_, value)| !value.is_null()) {
                let owned = ty.iter().chain([&owner]).map(|owner| format!("{owner}_{}", key.to_snake_case()));
                // A bare `id` or `name` says nothing of whose it is.
                let alone = Some(key.to_snake_case()).filter(|key| key.contains('_'));
                for name in owned.chain(alone).filter(|_| value.as_array().is_none_or(|items| !items.is_empty())) {
                    self.0.entry(name).or_insert_with(|| value.clone());
                }
                pending.push((if is_page(key) || key == "node" { owner.clone() } else { thing(key) }, value));
            }
        }
    }

    /// It fails with the name of a required argument that has no value.
    pub fn arguments(&self, tool: &ToolEntry, types: &InputTypes) -> Result<Map<String, Value>, String> {
        example(tool).map_or_else(|| self.required(&tool.arguments, &subject(tool), types, 0), Ok)
    }

    /// A value for an argument that a call may leave out. An empty list will do.
    pub fn optional(&self, tool: &ToolEntry, field: &Field, types: &InputTypes) -> Option<Value> {
        self.value(field, &subject(tool), types, 0).or_else(|| field.ty.starts_with('[').then(|| json!([])))
    }

    fn required(
        &self,
        fields: &[Field],
        subject: &str,
        types: &InputTypes,
        depth: usize,
    ) -> Result<Map<String, Value>, String> {
        let value = |field: &Field| self.value(field, subject, types, depth).ok_or_else(|| field.name.clone());
        fields.iter().filter(|field| field.required).map(|field| Ok((field.name.clone(), value(field)?))).collect()
    }

    fn value(&self, field: &Field, subject: &str, types: &InputTypes, depth: usize) -> Option<Value> {
        // One `assetKey` will do for `assetKeys`.
        let names = [field.name.to_snake_case(), thing(&field.name)];
        let seen = names.iter().find_map(|name| self.0.get(&format!("{subject}_{name}")).or_else(|| self.0.get(name)));
        match (types.get(field.type_name()).map(|ty| (ty.kind, &ty.members)), seen) {
            (Some((Kind::Enum, values)), _) => values.first().map(|value| value.name.clone().into()),
            (Some((Kind::Object, members)), Some(Value::Object(seen))) => {
                let known = seen.iter().filter(|(key, _)| members.iter().any(|own| own.name == **key));
                Some(known.map(|(key, value)| (key.clone(), value.clone())).collect())
            }
            (Some((Kind::Object, members)), _) if depth < MAX_DEPTH => {
                self.required(members, subject, types, depth + 1).ok().map(Value::Object)
            }
            _ if field.type_name() == "Boolean" => Some(false.into()),
            (_, seen) => seen.filter(|seen| !seen.is_object()).cloned(),
        }
    }
}

/// The arguments of the tool's first example.
pub(super) fn example(tool: &ToolEntry) -> Option<Map<String, Value>> {
    let lines = tool.description.iter().flat_map(|text| text.lines());
    lines.filter_map(|line| line.strip_prefix("Example: ")).find_map(|json| serde_json::from_str(json).ok())
}

/// The arguments that a call may leave out, and that say which thing is meant and not how a list or result is shaped.
pub(super) fn may_be_needed(tool: &ToolEntry) -> Vec<&Field> {
    let lists_paths = |name: &String| {
        tool.selector.as_ref() == Some(name) || tool.optional.as_ref().is_some_and(|own| own.argument == *name)
    };
    let shapes = |name: &str| {
        let last = name.rsplit('_').next().unwrap_or(name);
        [name, last].iter().any(|name| paging::argument(name).is_some() || paging::is_filter(name))
            || Words::of(name).has(SORTING)
    };
    let is_open = |own: &&Field| !own.required && own.default.is_none() && own.type_name() != "Boolean";
    tool.arguments.iter().filter(is_open).filter(|own| !lists_paths(&own.name) && !shapes(&own.name)).collect()
}

fn subject(tool: &ToolEntry) -> String {
    tool.root_fields.first().map(|field| thing(&field.name)).unwrap_or_default()
}

/// What a field or a type is about: `product` for `products`, `productById` and `ProductConnection`.
fn thing(name: &str) -> String {
    let words = Words::of(name).without("all get");
    words.all().iter().take_while(|word| !is_in(AFTER_SUBJECT, word)).cloned().collect::<Vec<_>>().join("_")
}
