//! Writes the text of a structured result into a reply, in place of the empty object that rmcp was given.
//!
//! rmcp takes a structured result as a tree, and to build, write and free one costs twice all the rest of a large call.

use http::header::CONTENT_LENGTH;
use http_body_util::{BodyExt, Full};

use super::reply::Response;

/// Outside a string nothing else in a reply has these bytes, and inside one its quotes would be escaped.
const STAND_IN: &[u8] = br#""structuredContent":{}"#;

/// `None` if the reply has no such object.
pub(super) async fn with_structure(response: Response, json: &str) -> Option<Response> {
    let (mut parts, body) = response.into_parts();
    let Ok(body) = body.collect().await;
    let body = body.to_bytes();
    let end = body.windows(STAND_IN.len()).rposition(|window| window == STAND_IN)? + STAND_IN.len();
    let whole = [body.get(..end - b"{}".len())?, json.as_bytes(), body.get(end..)?].concat();
    parts.headers.remove(CONTENT_LENGTH);
    Some(Response::from_parts(parts, Full::from(whole).boxed()))
}
