//! Takes a result and the paths that the caller asked for, and gives just those parts of it.

use serde_json::Value;
use serde_json::value::RawValue;

use crate::json::Members;

/// Deeper than any list type; past it, a reply is passed on as it is.
const MAX_LIST_DEPTH: usize = 16;

pub(crate) fn trim(data: &str, paths: &[&str]) -> String {
    let mut out = String::new();
    write(data, paths, 0, &mut out);
    out
}

fn write(json: &str, paths: &[&str], lists: usize, out: &mut String) {
    if lists < MAX_LIST_DEPTH
        && let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(json)
    {
        out.push('[');
        for item in items {
            separate(out);
            write(item.get(), paths, lists + 1, out);
        }
        out.push(']');
    } else if let Ok(Members(members)) = serde_json::from_str(json) {
        out.push('{');
        for (key, value) in members {
            let is_whole = paths.contains(&key.as_str());
            let below: Vec<&str> =
                paths.iter().filter_map(|path| path.strip_prefix(key.as_str())?.strip_prefix('.')).collect();
            if is_whole || !below.is_empty() {
                separate(out);
                out.push_str(&Value::String(key).to_string());
                out.push(':');
                if is_whole { out.push_str(value.get()) } else { write(value.get(), &below, 0, out) }
            }
        }
        out.push('}');
    } else {
        out.push_str(json);
    }
}

fn separate(out: &mut String) {
    if !out.ends_with(['[', '{']) {
        out.push(',');
    }
}
