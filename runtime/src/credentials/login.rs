//! Signs in to the API by one of its own operations.

use std::time::{Duration, SystemTime};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use http::header::SET_COOKIE;
use http::{HeaderMap, HeaderName};
use serde_json::Value;
use tokio::time::Instant;

use super::pause::Pause;
use super::{Token, faults};
use crate::http_executor::{header_name, refusal, throttle};
use crate::resend::Evidence;
use crate::{Error, HttpExecutor, Request, Response};

const DEFAULT_LIFETIME: Duration = Duration::from_secs(3600);
const NAMED_CODES: usize = 3;
const LONGEST_CODE: usize = 64;

/// An operation that signs in to the API, and where its reply has the token.
///
/// ```
/// use mcp_codegen_runtime::{Credentials, Login, OperationType, Request};
///
/// let text = r#"mutation Login($key: String!) { login(key: $key) { token } }"#;
/// let variables = serde_json::Map::from_iter([("key".to_owned(), "…".into())]);
/// let request = Request::ad_hoc(OperationType::Mutation, "Login", "", text).with_variables(variables);
/// let credentials = Credentials::login(Login::token_in_result(request, "login.token"));
/// ```
#[must_use = "give it to `Credentials::login`"]
pub struct Login {
    request: Request,
    place: Place,
    lifetime: Option<Duration>,
    /// A wrong password that is tried at each call would soon lock the account.
    pause: Pause,
}

enum Place {
    Result(String),
    Header(HeaderName),
    Cookie(String),
}

impl Login {
    fn new(request: Request, place: Place) -> Self {
        Self { request, place, lifetime: None, pause: Pause::default() }
    }

    /// Takes the token at this path of the result, such as `tokenCreate.token`.
    pub fn token_in_result(request: Request, path: impl Into<String>) -> Self {
        Self::new(request, Place::Result(path.into()))
    }

    /// Takes the token from this header of the reply.
    ///
    /// # Errors
    ///
    /// Fails if HTTP does not allow the name.
    pub fn token_in_header(request: Request, name: &str) -> Result<Self, Error> {
        Ok(Self::new(request, Place::Header(header_name(name)?)))
    }

    /// Expects the reply to set this cookie. Every cookie that it sets is sent back, since one may sign another.
    pub fn token_in_cookie(request: Request, name: impl Into<String>) -> Self {
        Self::new(request, Place::Cookie(name.into()))
    }

    /// Sets after how long to sign in again. The default is the token's own `exp` if it is a JWT, and else an hour.
    pub fn lifetime(self, lifetime: Duration) -> Self {
        Self { lifetime: Some(lifetime), ..self }
    }

    pub(super) fn uses_cookies(&self) -> bool {
        matches!(self.place, Place::Cookie(_))
    }

    /// Nothing that the API says is repeated but its codes, since its words may quote the password.
    pub(super) async fn token(&self, executor: &HttpExecutor, deadline: Option<Instant>) -> Result<Token, Error> {
        self.pause.check()?;
        let mut sending = executor.sending(&self.request, deadline);
        // A GET would have the password in its URL.
        sending.is_query = false;
        let result = executor.negotiate(&self.request, &mut sending).await;
        let Some((status, headers)) = sending.reply else {
            let was_sent = sending.evidence != Evidence::NotSent;
            return Err(result.err().filter(|_| !was_sent).unwrap_or_else(faults::login_unanswered));
        };
        let response = result.as_ref().map_or_else(Error::response, Some);
        let data = response.and_then(|own| serde_json::from_str(own.data()?).ok()).unwrap_or_default();
        let is_sound = status.is_success() && response.is_some_and(|own| own.errors().is_none());
        if let Some(value) = self.find(&data, &headers).filter(|value| is_sound && !value.is_empty()) {
            self.pause.end();
            let lifetime = self.lifetime.or_else(|| time_left(&value)).unwrap_or(DEFAULT_LIFETIME);
            return Ok(Token::new(value).expires_in(lifetime));
        }
        let name = self.request.operation_name();
        let error = match response.and_then(refusal) {
            Some(_) => faults::login_not_registered(name),
            None => faults::login_refused(name, status, &self.codes(&data, response), &self.place.to_string()),
        };
        tracing::warn!(target: "mcp_codegen::auth", %error, "cannot sign in to the API");
        Err(self.pause.after(error, throttle::retry_after(&headers)))
    }

    fn find(&self, data: &Value, headers: &HeaderMap) -> Option<String> {
        match &self.place {
            Place::Result(path) => Some(path.split('.').try_fold(data, |value, key| value.get(key))?.as_str()?.into()),
            Place::Header(name) => {
                let value = headers.get(name)?.to_str().ok()?;
                Some(value.strip_prefix("Bearer ").unwrap_or(value).trim().to_owned())
            }
            Place::Cookie(name) => {
                let set = headers.get_all(SET_COOKIE).iter().filter_map(|own| own.to_str().ok()?.split(';').next());
                // A cookie with no value is one that the API takes away.
                let set = set.filter_map(|pair| pair.trim().split_once('=')).filter(|(_, value)| !value.is_empty());
                let set: Vec<(&str, &str)> = set.collect();
                let pairs = set.iter().map(|(name, value)| format!("{name}={value}"));
                set.iter().any(|(own, _)| own == name).then(|| pairs.collect::<Vec<_>>().join("; "))
            }
        }
    }

    /// The codes and type names in the reply that are plain names, and have nothing of a variable in them.
    fn codes(&self, data: &Value, response: Option<&Response>) -> Vec<String> {
        let errors: Value = response.and_then(|own| serde_json::from_str(own.errors()?).ok()).unwrap_or_default();
        let mut secrets = Vec::new();
        self.request.variables().values().for_each(|value| strings("", value, &mut |_, text| secrets.push(text)));
        let mut codes: Vec<String> = Vec::new();
        for value in [&errors, data] {
            strings("", value, &mut |key, text| {
                let is_plain = text.len() <= LONGEST_CODE && text.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
                let is_secret = secrets.iter().any(|secret| text.contains(secret) || secret.contains(text));
                if ["code", "errorCode", "__typename"].contains(&key) && is_plain && !is_secret {
                    codes.extend((codes.len() < NAMED_CODES).then(|| text.to_owned()));
                }
            });
        }
        codes
    }
}

/// Shows `see` each string inside `value`, with the key that it stands under.
fn strings<'a>(key: &'a str, value: &'a Value, see: &mut impl FnMut(&'a str, &'a str)) {
    match value {
        Value::String(text) if !text.is_empty() => see(key, text),
        Value::Array(items) => items.iter().for_each(|item| strings(key, item, see)),
        Value::Object(members) => members.iter().for_each(|(key, member)| strings(key, member, see)),
        _ => {}
    }
}

/// By a JWT's own word. Its `iat` is trusted over this machine's clock.
fn time_left(token: &str) -> Option<Duration> {
    let claims: Value = serde_json::from_slice(&URL_SAFE_NO_PAD.decode(token.split('.').nth(1)?).ok()?).ok()?;
    let (claim, now) = (|name: &str| claims.get(name)?.as_f64(), SystemTime::UNIX_EPOCH.elapsed().ok()?.as_secs_f64());
    Duration::try_from_secs_f64(claim("exp")? - claim("iat").unwrap_or(now)).ok()
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Result(path) => write!(f, "at `{path}`"),
            Self::Header(name) => write!(f, "in the header `{name}`"),
            Self::Cookie(name) => write!(f, "in the cookie `{name}`"),
        }
    }
}

impl std::fmt::Debug for Login {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Login").field("request", &self.request).finish_non_exhaustive()
    }
}
