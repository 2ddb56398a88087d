//! Reads the caller, the toolset and the trace context from what rmcp knows of a request.

use std::sync::{Arc, OnceLock};

use http::request::Parts;
use http::{HeaderMap, HeaderValue};
use rmcp::RoleServer;
use rmcp::service::RequestContext;

use crate::{Caller, Context};

/// What the HTTP server is to change in the reply that rmcp writes for a request.
#[derive(Default)]
pub(crate) struct HttpReply {
    /// The scopes that the caller lacked. The status is then 403, with a challenge that names them.
    pub missing_scopes: OnceLock<String>,
    /// Set if the caller must sign in again, with the JSON of any claims to ask for. The status is then 401.
    pub sign_in: OnceLock<Option<Arc<str>>>,
    /// The JSON to write in place of an empty `structuredContent`.
    pub structure: OnceLock<String>,
}

/// The toolset that a request's URL names.
#[derive(Clone)]
pub(crate) struct Toolset(pub Arc<str>);

pub(super) fn context(
    request: &mut RequestContext<RoleServer>,
    with_app_only: bool,
) -> (Context, Option<Arc<HttpReply>>) {
    let (caller, toolset, headers, http_reply) = match request.extensions.get_mut::<Parts>() {
        Some(Parts { headers, extensions, .. }) => (
            // If a program's own HTTP server names no caller, we must take it that nobody was authenticated.
            extensions.get().cloned().unwrap_or_default(),
            extensions.remove().map(|Toolset(name)| name),
            std::mem::take(headers),
            extensions.remove(),
        ),
        None => (Caller::unrestricted(None), None, HeaderMap::new(), None),
    };
    // MCP carries trace context in `_meta`, which also works on stdio.
    let in_meta =
        ["traceparent", "tracestate"].map(|name| HeaderValue::from_str(request.meta.get(name)?.as_str()?).ok());
    let in_headers = ["traceparent", "tracestate"].map(|name| headers.get(name).cloned());
    let mut trace = HeaderMap::new();
    if let Some([Some(parent), state]) =
        [in_meta, in_headers].into_iter().find(|[parent, _]| parent.as_ref().is_some_and(is_traceparent))
    {
        trace.insert("traceparent", parent);
        if let Some(state) = state.filter(|state| state.len() <= 512) {
            trace.insert("tracestate", state);
        }
    }
    (Context { tool: None, toolset, with_app_only, caller, headers, trace }, http_reply)
}

fn is_traceparent(value: &HeaderValue) -> bool {
    let parts = value.as_bytes().split(|&byte| byte == b'-');
    parts.clone().map(<[u8]>::len).eq([2, 32, 16, 2]) && parts.flatten().all(u8::is_ascii_hexdigit)
}
