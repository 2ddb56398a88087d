//! Tells a client how to get a token that will do: in `WWW-Authenticate`, and for ChatGPT in `_meta`.

use http::header::{USER_AGENT, WWW_AUTHENTICATE};
use http::request::Parts;
use http::{HeaderValue, StatusCode};
use serde_json::{Map, Value, json};

use super::auth::{Auth, Authenticator};
use super::reply::{Response, with_result};
use crate::Caller;
use crate::server::incoming::HttpReply;
use crate::server::routes::{Route, Routes};
use crate::transport::message;

#[derive(Default)]
pub(super) struct Challenge {
    /// The `error` of RFC 6750, which a request that carries no token does not get.
    pub code: Option<&'static str>,
    /// The scopes that a call lacked. With `None`, those that the server asks of everyone are named.
    pub scopes: Option<String>,
    /// The JSON of the claims that the issuer wants, as Microsoft Entra has them.
    pub claims: Option<String>,
}

/// What is kept of a request to a server that has public tools or step-up.
pub(super) struct Invited {
    is_guest: bool,
    /// Clients before 2026-07-28 ask for just the scopes of a challenge, so it names these too: those of the
    /// caller's token, or for a guest those of a first sign-in.
    kept: Vec<String>,
    /// It shows its sign-in for one tool only after a result, and not after a 401.
    is_chatgpt: bool,
    lists_tools: bool,
}

impl Challenge {
    pub fn add_to(&self, response: &mut Response, auth: &Auth) {
        let value = HeaderValue::try_from(self.text(auth.authenticator(), None));
        response.headers_mut().extend(value.ok().map(|value| (WWW_AUTHENTICATE, value)));
    }

    fn text(&self, authenticator: Option<&dyn Authenticator>, description: Option<&str>) -> String {
        let scopes = authenticator.map_or(self.scopes.clone(), |own| own.scopes_to_request(self.scopes.as_deref()));
        let claims = authenticator.zip(self.claims.as_ref()).map(|(own, json)| own.encode_claims(json));
        let parameters = [
            ("realm", Some("mcp")),
            ("error", self.code.or(description.map(|_| "invalid_token"))),
            ("error_description", description),
            ("scope", scopes.as_deref()),
            ("claims", claims.as_deref()),
            ("resource_metadata", authenticator.map(Authenticator::metadata_url)),
        ];
        let parameters: Vec<String> =
            parameters.iter().filter_map(|&(name, value)| Some(format!("{name}=\"{}\"", value?))).collect();
        format!("Bearer {}", parameters.join(", "))
    }
}

impl Invited {
    /// `None` on a server that has neither, which then does none of this work.
    pub fn of(auth: &Auth, routes: &Routes, parts: &Parts, body: &[u8]) -> Option<Self> {
        let authenticator = auth.authenticator().filter(|own| own.steps_up() || routes.has_public)?;
        let caller = parts.extensions.get::<Caller>()?;
        let kept = match (caller.is_guest, authenticator.scopes_to_request(None)) {
            (false, _) => granted(caller),
            (true, Some(of_everyone)) => of_everyone.split(' ').map(str::to_owned).collect(),
            (true, None) => routes.scopes.iter().filter(|_| !authenticator.steps_up()).cloned().collect(),
        };
        let agent = parts.headers.get(USER_AGENT).and_then(|agent| agent.to_str().ok()).unwrap_or_default();
        Some(Self {
            is_guest: caller.is_guest,
            kept,
            is_chatgpt: agent.starts_with("openai-mcp") || String::from_utf8_lossy(body).contains("\"openai/"),
            lists_tools: message::method(body).is_some_and(|method| method == "tools/list"),
        })
    }
}

/// The scopes that the issuer put in the token, without roles and implied ones, which it could not be asked for.
fn granted(caller: &Caller) -> Vec<String> {
    let claims = ["scope", "scp"].into_iter().filter_map(|name| caller.claim(name));
    let values = claims.flat_map(|own| own.as_array().map_or(std::slice::from_ref(own), Vec::as_slice));
    let is_plain = |scope: &&str| scope.chars().all(|c| c.is_ascii_graphic() && c != '"' && c != '\\');
    values.filter_map(Value::as_str).flat_map(str::split_whitespace).filter(is_plain).map(str::to_owned).collect()
}

/// Gives the reply the status and the challenge that the call has asked for, if any.
pub(super) async fn finish(
    mut response: Response,
    asked: &HttpReply,
    invited: Option<Invited>,
    (auth, routes): (&Auth, &Routes),
) -> Response {
    let Some((status, challenge)) = challenge_of(asked, invited.as_ref()) else {
        return match auth.authenticator().filter(|_| invited.is_some_and(|own| own.lists_tools)) {
            Some(authenticator) => with_result(response, |list| add_schemes(list, routes, authenticator)).await,
            None => response,
        };
    };
    if !invited.as_ref().is_some_and(|own| own.is_chatgpt) {
        *response.status_mut() = status;
    }
    challenge.add_to(&mut response, auth);
    if invited.is_none() {
        return response;
    }
    let text = challenge.text(
        auth.authenticator(),
        Some(if status == StatusCode::FORBIDDEN {
            "This tool needs more access."
        } else {
            "Sign in to use this tool."
        }),
    );
    with_result(response, |result| add_meta(result, "mcp/www_authenticate", json!([text]))).await
}

fn challenge_of(asked: &HttpReply, invited: Option<&Invited>) -> Option<(StatusCode, Challenge)> {
    if let Some(claims) = asked.sign_in.get() {
        let code = Some(if claims.is_some() { "insufficient_claims" } else { "invalid_token" });
        return Some((
            StatusCode::UNAUTHORIZED,
            Challenge { code, scopes: None, claims: claims.as_deref().map(Into::into) },
        ));
    }
    let needed = asked.missing_scopes.get()?;
    let Some(invited) = invited else {
        let (code, scopes) = (Some("insufficient_scope"), Some(needed.clone()));
        return Some((StatusCode::FORBIDDEN, Challenge { code, scopes, claims: None }));
    };
    let all: Vec<&str> = needed.split_whitespace().chain(invited.kept.iter().map(String::as_str)).collect();
    let scopes = Some(all.join(" ")).filter(|all| !all.is_empty());
    Some(match invited.is_guest {
        true => (StatusCode::UNAUTHORIZED, Challenge { scopes, ..Challenge::default() }),
        false => (StatusCode::FORBIDDEN, Challenge { code: Some("insufficient_scope"), scopes, claims: None }),
    })
}

/// Says of each tool how it may be called, as OpenAI's `securitySchemes` does. An author's own `_meta` wins.
fn add_schemes(list: &mut Map<String, Value>, routes: &Routes, authenticator: &dyn Authenticator) {
    let schemes = |route: &Route| -> Value {
        let with_token = route.scope_sets().map(|set| {
            let named = authenticator.scopes_to_request(Some(set.join(" ")).filter(|_| !set.is_empty()).as_deref());
            json!({ "type": "oauth2", "scopes": named.iter().flat_map(|all| all.split(' ')).collect::<Vec<_>>() })
        });
        (route.is_public() && routes.has_public)
            .then(|| json!({ "type": "noauth" }))
            .into_iter()
            .chain(with_token)
            .collect()
    };
    for tool in list.get_mut("tools").and_then(Value::as_array_mut).into_iter().flatten() {
        let route = tool.get("name").and_then(Value::as_str).and_then(|name| routes.by_name.get(name));
        let own = tool.pointer("/_meta/securitySchemes").cloned().or_else(|| route.map(schemes));
        if let Some((tool, own)) = tool.as_object_mut().zip(own) {
            add_meta(tool, "securitySchemes", own.clone());
            tool.insert("securitySchemes".to_owned(), own);
        }
    }
}

fn add_meta(object: &mut Map<String, Value>, key: &str, value: Value) {
    if let Value::Object(meta) = object.entry("_meta").or_insert_with(|| json!({})) {
        meta.insert(key.to_owned(), value);
    }
}
