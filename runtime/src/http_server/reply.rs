//! Builds HTTP replies, and edits those that rmcp wrote.

use std::convert::Infallible;

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use http::{HeaderValue, StatusCode};
use http_body_util::combinators::BoxBody;
use http_body_util::{BodyExt, Full};
use serde_json::{Map, Value};

pub(super) type Response = http::Response<BoxBody<Bytes, Infallible>>;

pub(super) const JSON: &str = "application/json";

pub(super) fn reply(status: StatusCode, content_type: &'static str, body: String) -> Response {
    let mut response = Response::new(Full::from(body).boxed());
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
    response
}

pub(super) fn refusal(status: StatusCode, reason: &str) -> Response {
    reply(status, "text/plain; charset=utf-8", format!("{reason}\n"))
}

pub(super) fn is_json(response: &Response) -> bool {
    response.headers().get(CONTENT_TYPE).is_some_and(|ty| ty == JSON)
}

/// Changes the `result` of a JSON-RPC reply. Any other reply stays as it is.
pub(super) async fn with_result(response: Response, change: impl FnOnce(&mut Map<String, Value>)) -> Response {
    if !is_json(&response) {
        return response;
    }
    let (mut parts, body) = response.into_parts();
    let Ok(body) = body.collect().await;
    let body = body.to_bytes();
    let mut message: Value = serde_json::from_slice(&body).unwrap_or_default();
    let is_changed = message.get_mut("result").and_then(Value::as_object_mut).map(change).is_some();
    parts.headers.remove(CONTENT_LENGTH);
    Response::from_parts(parts, Full::new(if is_changed { message.to_string().into() } else { body }).boxed())
}
