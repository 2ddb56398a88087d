//! What is said of a prompt or a resource that cannot be offered or had.

use std::sync::Arc;

use rmcp::ErrorData;
use serde_json::json;

use crate::server::incoming::HttpReply;
use crate::{Error, ErrorKind};

pub(super) fn prompts_share_a_name(name: &str) -> Error {
    Error::setup(format!("Two prompts are named `{name}`. Rename one, or give its API a name prefix."))
}

pub(super) fn resources_share_a_uri(uri: &str) -> Error {
    Error::setup(format!("Two resources have the address `{uri}`. Give each one of its own."))
}

pub(super) fn no_such_resource(uri: &str) -> ErrorData {
    ErrorData::resource_not_found("There is no such resource.", Some(json!({ "uri": uri })))
}

pub(super) fn no_such_prompt(help: &str) -> ErrorData {
    ErrorData::invalid_params(format!("There is no such prompt. {help}"), None)
}

pub(super) fn argument_missing(name: &str) -> ErrorData {
    ErrorData::invalid_params(format!("This prompt needs the argument `{name}`."), None)
}

/// It also leaves the scopes for the HTTP server, which answers 403 with a challenge.
pub(super) fn lacks_scopes(scopes: &[String], http_reply: Option<Arc<HttpReply>>) -> ErrorData {
    let scopes = scopes.join(" ");
    let needs =
        if scopes.is_empty() { "the user to sign in".to_owned() } else { format!("the OAuth scopes: {scopes}") };
    let error = ErrorData::invalid_request(format!("This needs {needs}."), None);
    if let Some(http_reply) = http_reply {
        _ = http_reply.missing_scopes.set(scopes);
    }
    error
}

pub(super) fn query_failed(error: &Error) -> ErrorData {
    let text = error.to_string();
    match error.kind() {
        ErrorKind::InvalidArguments => ErrorData::invalid_params(text, None),
        ErrorKind::Denied => ErrorData::invalid_request(text, None),
        _ => ErrorData::internal_error(text, None),
    }
}
