//! Brings a JSON-RPC message, as a client sent it, into the form that rmcp reads.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::server::revision;

/// The method that stands in for a request which cannot be read, so that the handler answers it.
pub(crate) const UNREADABLE: &str = "mcp-codegen/unreadable";
const MOST_IN_BATCH: usize = 100;

#[derive(Deserialize)]
struct Envelope {
    id: Option<Value>,
    method: Option<String>,
}

/// The id of a request, which is readable even where its parameters are not.
pub(crate) fn request_id(message: &[u8]) -> Option<Value> {
    let Envelope { id, method } = serde_json::from_str(&String::from_utf8_lossy(message)).ok()?;
    method.and(id).filter(|id| id.is_string() || id.is_i64())
}

/// The method of a request or a notification.
pub(crate) fn method(message: &[u8]) -> Option<String> {
    serde_json::from_slice::<Envelope>(message).ok()?.method
}

/// The messages of a batch, if this is one and `version` of MCP has them. Anything else is rmcp's to judge.
pub(crate) fn batch<'a>(message: &'a [u8], version: &str) -> Option<Vec<&'a [u8]>> {
    if !message.trim_ascii_start().starts_with(b"[") || !revision::has_batches(version) {
        return None;
    }
    let members: Vec<&RawValue> = serde_json::from_slice(message).ok()?;
    (1..=MOST_IN_BATCH).contains(&members.len()).then(|| members.iter().map(|member| member.get().as_bytes()).collect())
}

/// Whether [`mended`] is likely to have work to do, for a transport that reports other faults itself.
pub(crate) fn is_doubtful(message: &[u8]) -> bool {
    std::str::from_utf8(message).ok().is_none_or(|text| ["null", "\\ud", "\\uD"].iter().any(|sign| text.contains(sign)))
}

/// Go, Java and C# write null for what is absent. A request that cannot be read gets a stand-in.
pub(crate) fn mended(message: &[u8]) -> Cow<'_, [u8]> {
    let mut parsed: Value = match serde_json::from_slice(message) {
        Ok(parsed) => parsed,
        Err(error) => {
            let stand_in =
                |id| json!({ "jsonrpc": "2.0", "id": id, "method": UNREADABLE, "params": { "cause": cause(&error) } });
            return request_id(message).map_or(message.into(), |id| stand_in(id).to_string().into_bytes().into());
        }
    };
    let is_changed = match parsed.get_mut("params") {
        Some(Value::Object(params)) => {
            let before = params.len();
            params.retain(|_, value| !value.is_null());
            params.len() < before
        }
        Some(Value::Null) => parsed.as_object_mut().and_then(|message| message.remove("params")).is_some(),
        _ => false,
    };
    if is_changed { parsed.to_string().into_bytes().into() } else { message.into() }
}

fn cause(error: &serde_json::Error) -> String {
    let said = error.to_string();
    let is_surrogate = said.contains("surrogate") || said.contains("hex escape");
    let cause =
        if is_surrogate { "a string has a lone surrogate, half of a character such as an emoji" } else { &said };
    format!("The request cannot be read, so nothing was sent: {cause}.")
}
