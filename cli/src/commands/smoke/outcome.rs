//! Calls a tool, and reads which fields failed.

use std::collections::BTreeSet;

use mcp_codegen_definitions::text::excerpt;
use mcp_codegen_definitions::tokens;
use mcp_codegen_runtime::Handler;
use serde_json::{Map, Value};

const LISTED_FAULTS: usize = 3;

/// Each as the path of its field, which may be empty, and its message.
pub(super) type Faults = BTreeSet<(String, String)>;

/// What came of one call.
pub(super) struct Outcome {
    pub data: Value,
    pub tokens: usize,
    pub faults: Faults,
}

impl Outcome {
    /// Whether the call failed as a whole or at a root field, as it does when its arguments are refused.
    pub fn is_refused(&self) -> bool {
        !self.faults.is_empty() && self.faults.iter().all(|(path, _)| !path.contains('.'))
    }
}

pub(super) async fn call(handler: &Handler, name: &str, arguments: Map<String, Value>) -> Outcome {
    let result = handler.call(name, arguments).await;
    let text = result.content.first().and_then(|block| block.as_text()).map_or("", |own| &own.text);
    let (tokens, json) = (
        tokens::count(text),
        serde_json::from_str::<Value>(text.lines().next().unwrap_or_default()).unwrap_or_default(),
    );
    if result.is_error != Some(true) {
        return Outcome { data: json, tokens, faults: BTreeSet::new() };
    }
    let fault = |error: &Value| {
        let path = error.get("path").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        (
            path.collect::<Vec<_>>().join("."),
            error.get("message").and_then(Value::as_str).unwrap_or_default().to_owned(),
        )
    };
    let errors = json.get("errors").and_then(Value::as_array).map(|errors| errors.iter().map(fault).collect());
    let faults = errors.unwrap_or_else(|| [(String::new(), text.to_owned())].into());
    Outcome { data: json.get("data").cloned().unwrap_or_default(), tokens, faults }
}

/// A line for each of the first few fields that failed.
pub(super) fn listed(faults: &Faults) -> String {
    let mut fields: Vec<&(String, String)> = faults.iter().collect();
    fields.dedup_by_key(|(path, _)| path);
    let line = |(path, message): &&(String, String)| {
        format!(
            "\n  - {}: {}",
            if path.is_empty() { "the call".to_owned() } else { excerpt(path, 200) },
            excerpt(message, 200)
        )
    };
    let more = fields.len().checked_sub(LISTED_FAULTS + 1).map(|more| format!("\n  - {} more fields", more + 1));
    fields.iter().take(LISTED_FAULTS).map(line).chain(more).collect()
}
