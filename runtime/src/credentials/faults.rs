//! What is said when the API's credentials cannot be had. None of it quotes a token.

use std::path::Path;

use http::StatusCode;

use crate::{Error, ErrorKind};

pub(super) const NOT_SENT: &str = "Nothing was sent to the API.";
pub(super) const NOT_REPEATED: &str = "The API refused the server's token, which may have ended. The call was not sent \
    again, since it changes data. If nothing was changed, call once more: that call gets a new token.";
/// An issuer's own words may quote the token, so only the registered codes are repeated.
const CODES: [&str; 11] = [
    "access_denied",
    "consent_required",
    "interaction_required",
    "invalid_client",
    "invalid_grant",
    "invalid_request",
    "invalid_scope",
    "invalid_target",
    "temporarily_unavailable",
    "unauthorized_client",
    "unsupported_grant_type",
];

pub(super) fn registered(code: &str) -> Option<&'static str> {
    CODES.into_iter().find(|own| *own == code)
}

pub(super) fn nobody_to_act_as() -> Error {
    let message =
        "This server acts as its caller, and this call has no signed-in caller. Connect over HTTP with OAuth.";
    Error::new(ErrorKind::Denied, format!("{message} {NOT_SENT}"))
}

pub(super) fn unreadable_file(path: &Path, error: &std::io::Error) -> Error {
    Error::upstream(format!("The API's token cannot be read from {}: {error}. {NOT_SENT}", path.display()))
}

pub(super) fn unusable_token() -> Error {
    Error::upstream(format!("The API's token is empty, or has a line break in it. {NOT_SENT}"))
}

pub(super) fn issuer_unreachable(origin: &str, cause: &str) -> Error {
    Error::upstream(format!("Could not get a token for the API from {origin}: {cause}. {NOT_SENT}"))
}

pub(super) fn issuer_refused(origin: &str, status: StatusCode, code: Option<&str>) -> Error {
    let (kind, fix) = match code {
        Some("invalid_grant" | "access_denied" | "consent_required" | "interaction_required") => {
            (ErrorKind::Denied, "The user may have to sign in again, or be given access.")
        }
        _ if status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS => {
            (ErrorKind::Upstream, "Try again later.")
        }
        _ => (ErrorKind::Upstream, "An operator must check the server's credentials settings."),
    };
    let code = code.map(|code| format!(", {code}")).unwrap_or_default();
    Error::new(
        kind,
        format!("The issuer at {origin} gave no token for the API (HTTP {status}{code}). {fix} {NOT_SENT}"),
    )
}

/// `claims` is the JSON of what the issuer wants in the caller's next token.
pub(super) fn must_sign_in(origin: &str, claims: Option<String>) -> Error {
    let message = format!("The issuer at {origin} will not exchange the user's token, so the user must sign in again.");
    let mut error = Error::new(ErrorKind::Denied, format!("{message} {NOT_SENT}"));
    error.sign_in = Some(claims.map(Into::into));
    error
}

pub(super) fn login_unanswered() -> Error {
    Error::upstream("The server could not sign in to the API, which gave no whole reply. The call was not sent.")
}

pub(super) fn login_not_registered(operation: &str) -> Error {
    Error::upstream(format!(
        "The server could not sign in to the API, whose gateway does not take `{operation}`. An operator must register \
         the manifest, or check `send`. The call was not sent."
    ))
}

pub(super) fn login_refused(operation: &str, status: StatusCode, codes: &[String], place: &str) -> Error {
    let codes: String = codes.iter().map(|code| format!(", {code}")).collect();
    Error::upstream(format!(
        "The server could not sign in to the API: `{operation}` gave no token {place} (HTTP {status}{codes}). An \
         operator must check the server's credentials settings. The call was not sent."
    ))
}

pub(super) fn not_a_bearer_token(origin: &str) -> Error {
    Error::upstream(format!("The issuer at {origin} gave a token that is no bearer token. {NOT_SENT}"))
}
