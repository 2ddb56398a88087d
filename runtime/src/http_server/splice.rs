//! Takes a reply that has a stand-in for its structured result, and gives it with the result's own text there.
//!
//! rmcp takes that result as a tree, and to build, write and free one costs twice all the rest of a large call.

use std::convert::Infallible;

use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http_body_util::combinators::BoxBody;
use http_body_util::{BodyExt, Full};

type Response = http::Response<BoxBody<Bytes, Infallible>>;

/// Outside a string nothing else in a reply has these bytes, and inside one its quotes would be escaped.
const STAND_IN: &[u8] = br#""structuredContent":{}"#;

pub(super) async fn with_structure(response: Response, json: &str) -> Response {
    let (mut parts, body) = response.into_parts();
    let Ok(body) = body.collect().await;
    let body = body.to_bytes();
    let found = body.windows(STAND_IN.len()).rposition(|window| window == STAND_IN);
    let halves = found.and_then(|at| body.split_at_checked(at + STAND_IN.len() - b"{}".len()));
    let whole = match halves {
        Some((before, [_, _, after @ ..])) => [before, json.as_bytes(), after].concat().into(),
        _ => body,
    };
    parts.headers.remove(CONTENT_LENGTH);
    Response::from_parts(parts, Full::new(whole).boxed())
}
