//! Trims a result to the fields that the caller picked with a tool's selector argument.

use std::borrow::Cow;

use mcp_codegen_definitions::result_tree::{ResultTree, dotted};
use mcp_codegen_definitions::types::Field;
use rmcp::model::JsonObject;
use serde_json::Value;

use super::Tool;
use crate::json;

/// Deeper than any list type; past it, a reply is passed on as it is.
const MAX_LIST_DEPTH: usize = 16;

/// The paths that the selector takes, which are stored as the values of its enum.
fn known_paths(tool: &Tool) -> &[Field] {
    let selector = tool.entry.arguments.iter().find(|own| tool.entry.selector.as_ref() == Some(&own.name));
    selector.and_then(|own| tool.types.get(own.type_name())).map_or(&[], |ty| &ty.members)
}

/// The keys of the result of a tool that has a selector or optional parts.
pub(crate) fn result_tree(tool: &Tool) -> Cow<'_, ResultTree> {
    match &tool.entry.optional {
        Some(parts) => Cow::Borrowed(&parts.tree),
        None => Cow::Owned(ResultTree::of_paths(known_paths(tool).iter().map(|path| path.name.as_str()))),
    }
}

/// Writes in full each selected path that leaves out its start, as those of `include` may. The check sees to others.
pub(crate) fn complete_paths(tool: &Tool, arguments: &mut JsonObject) {
    let Some(Value::Array(paths)) = tool.entry.selector.as_ref().and_then(|name| arguments.get_mut(name)) else {
        return;
    };
    let tree = std::cell::LazyCell::new(|| result_tree(tool));
    for path in paths.iter_mut().filter(|path| known_paths(tool).iter().all(|known| **path != known.name)) {
        if let Some(parts) = path.as_str().and_then(|text| tree.follow(text).ok()) {
            *path = dotted(&parts).into();
        }
    }
}

pub(crate) fn trim(data: &str, paths: &[&str]) -> String {
    let mut out = String::new();
    write(data, paths, 0, &mut out);
    out
}

fn write(text: &str, paths: &[&str], lists: usize, out: &mut String) {
    if lists < MAX_LIST_DEPTH
        && let Ok(items) = json::items(text)
    {
        out.push('[');
        for item in items {
            separate(out);
            write(item, paths, lists + 1, out);
        }
        out.push(']');
    } else if let Ok(members) = json::members(text) {
        out.push('{');
        for (written, value) in members {
            let key = &*json::unescaped(written);
            let is_whole = paths.contains(&key);
            let below: Vec<&str> = paths.iter().filter_map(|path| path.strip_prefix(key)?.strip_prefix('.')).collect();
            if is_whole || !below.is_empty() {
                separate(out);
                out.extend([&Value::from(key).to_string(), ":"]);
                if is_whole { out.push_str(value) } else { write(value, &below, 0, out) }
            }
        }
        out.push('}');
    } else {
        out.push_str(text);
    }
}

fn separate(out: &mut String) {
    if !out.ends_with(['[', '{']) {
        out.push(',');
    }
}
