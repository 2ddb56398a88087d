//! Asks an OAuth token endpoint for a token.

use std::sync::OnceLock;
use std::time::Duration;

use http::StatusCode;
use http::header::{ACCEPT, CONTENT_TYPE};
use reqwest::{Certificate, Client, Method, Url};
use serde_json::Value;

use super::pause::Pause;
use super::{Token, TokenSource, faults};
use crate::http_executor::client::{cause, certificates, client, read_body, trusted_url, within_origin};
use crate::http_executor::throttle::retry_after;
use crate::oauth_client::as_client;
use crate::{Context, Error};

const TIMEOUT: Duration = Duration::from_secs(10);
const MAX_REPLY_BYTES: usize = 1 << 20;
const TOKEN_TYPES: &str = "urn:ietf:params:oauth:token-type:";
/// Anything longer would not fit a header.
const MAX_CLAIMS_BYTES: usize = 4096;

/// An issuer's token endpoint, and this server as a client of it.
#[derive(Clone)]
#[must_use = "give it to `Credentials`"]
pub struct TokenEndpoint {
    url: Url,
    client_id: String,
    secret: Option<String>,
    secret_in_body: bool,
    scopes: Vec<String>,
    parameters: Vec<(&'static str, String)>,
    subject_token_type: String,
    requested_token_type: String,
    roots: Vec<Certificate>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grant {
    Exchange,
    OnBehalfOf,
    ClientCredentials,
}

struct Source {
    endpoint: TokenEndpoint,
    grant: Grant,
    client: OnceLock<Result<Client, Error>>,
    pause: Pause,
}

impl TokenEndpoint {
    /// Takes the endpoint's URL, and the id under which this server is registered there.
    ///
    /// # Errors
    ///
    /// Fails unless the URL is `https`, or on loopback.
    pub fn new(url: impl AsRef<str>, client_id: impl Into<String>) -> Result<Self, Error> {
        let (url, client_id) = (trusted_url(url.as_ref(), "token URL")?, client_id.into());
        let (scopes, parameters, roots) = Default::default();
        let [subject_token_type, requested_token_type] = ["access_token"; 2].map(token_type);
        Ok(Self {
            url,
            client_id,
            secret: None,
            secret_in_body: false,
            scopes,
            parameters,
            subject_token_type,
            requested_token_type,
            roots,
        })
    }

    /// Sets the client's secret, which is sent by Basic authentication.
    pub fn client_secret(self, secret: impl Into<String>) -> Self {
        Self { secret: Some(secret.into()), ..self }
    }

    /// With `true`, sends the id and the secret in the form instead. The on-behalf-of flow always does.
    pub fn secret_in_body(self, enabled: bool) -> Self {
        Self { secret_in_body: enabled, ..self }
    }

    /// Adds a scope to ask for.
    pub fn scope(mut self, scope: impl Into<String>) -> Self {
        self.scopes.push(scope.into());
        self
    }

    /// Sets what an exchange calls the caller's token: a URI, or the last part of a standard one, such as `jwt`.
    pub fn subject_token_type(self, name: impl AsRef<str>) -> Self {
        Self { subject_token_type: token_type(name.as_ref()), ..self }
    }

    /// Sets the type that an exchange asks for, in the same way. An empty one leaves that to the issuer.
    pub fn requested_token_type(self, name: impl AsRef<str>) -> Self {
        Self { requested_token_type: token_type(name.as_ref()), ..self }
    }

    /// Names the API by the issuer's own name for it. Each call adds one.
    pub fn audience(mut self, audience: impl Into<String>) -> Self {
        self.parameters.push(("audience", audience.into()));
        self
    }

    /// Names the API by its URI (RFC 8707).
    pub fn resource(mut self, resource: impl Into<String>) -> Self {
        self.parameters.push(("resource", resource.into()));
        self
    }

    /// Trusts the certificates of a PEM file's content, beside the system's.
    ///
    /// # Errors
    ///
    /// Fails if it holds no valid certificate.
    pub fn ca_certificates(mut self, pem: &[u8]) -> Result<Self, Error> {
        self.roots.extend(certificates(pem)?);
        Ok(self)
    }

    pub(super) fn source(self, grant: Grant) -> impl TokenSource {
        Source { endpoint: self, grant, client: OnceLock::new(), pause: Pause::default() }
    }
}

impl Source {
    fn request(&self, context: &Context) -> Result<reqwest::RequestBuilder, Error> {
        let Self { endpoint, grant, .. } = self;
        let own = || context.caller().token().ok_or_else(faults::nobody_to_act_as);
        let mut form = form_urlencoded::Serializer::new(String::new());
        match grant {
            Grant::Exchange => form.extend_pairs(
                [
                    ("grant_type", "urn:ietf:params:oauth:grant-type:token-exchange"),
                    ("subject_token", own()?),
                    ("subject_token_type", &endpoint.subject_token_type),
                    ("requested_token_type", &endpoint.requested_token_type),
                ]
                .into_iter()
                .filter(|(_, value)| !value.is_empty()),
            ),
            Grant::OnBehalfOf => form.extend_pairs([
                ("grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer"),
                ("assertion", own()?),
                ("requested_token_use", "on_behalf_of"),
            ]),
            Grant::ClientCredentials => form.append_pair("grant_type", "client_credentials"),
        };
        form.extend_pairs(&endpoint.parameters);
        form.extend_pairs((!endpoint.scopes.is_empty()).then(|| ("scope", endpoint.scopes.join(" "))));
        let client = self
            .client
            .get_or_init(|| client(&endpoint.url, &endpoint.roots, None, within_origin(&endpoint.url, &Method::POST)));
        let mut request = client.as_ref().map_err(Error::clone)?.post(endpoint.url.clone()).timeout(TIMEOUT);
        match endpoint.secret.as_ref().filter(|_| !endpoint.secret_in_body && *grant != Grant::OnBehalfOf) {
            Some(secret) => request = as_client(request, &endpoint.client_id, secret),
            None => {
                form.append_pair("client_id", &endpoint.client_id);
                form.extend_pairs(endpoint.secret.as_ref().map(|secret| ("client_secret", secret)));
            }
        }
        let request =
            request.header(CONTENT_TYPE, "application/x-www-form-urlencoded").header(ACCEPT, "application/json");
        Ok(request.body(form.finish()))
    }

    fn refusal(&self, origin: &str, (status, wait): (StatusCode, Option<Duration>), body: &Value) -> Error {
        let code = body.get("error").and_then(Value::as_str).and_then(faults::registered);
        tracing::warn!(target: "mcp_codegen::auth", issuer = origin, %status, code, "the issuer gave no token");
        let claims = body.get("claims").and_then(|own| serde_json::from_str::<Value>(own.as_str()?).ok());
        let claims = claims.map(|own| own.to_string()).filter(|own| own.len() <= MAX_CLAIMS_BYTES);
        // RFC 8693 has `invalid_request` for a subject token that is not accepted.
        let is_about_the_caller = claims.is_some()
            || code == Some("interaction_required")
            || (code == Some("invalid_request") && self.grant == Grant::Exchange);
        if status == StatusCode::TOO_MANY_REQUESTS || (wait.is_some() && status.is_server_error()) {
            self.pause.after(faults::issuer_refused(origin, status, code), wait)
        } else if is_about_the_caller && self.grant != Grant::ClientCredentials {
            faults::must_sign_in(origin, claims)
        } else {
            faults::issuer_refused(origin, status, code)
        }
    }
}

impl TokenSource for Source {
    async fn token(&self, context: Context) -> Result<Token, Error> {
        let origin = self.endpoint.url.origin().ascii_serialization();
        let unreachable = |error: reqwest::Error| faults::issuer_unreachable(&origin, &cause(&error));
        self.pause.check()?;
        let reply = self.request(&context)?.send().await.map_err(unreachable)?;
        let (status, wait) = (reply.status(), retry_after(reply.headers()));
        let body = read_body(reply, MAX_REPLY_BYTES).await.map_err(unreachable)?.unwrap_or_default();
        let body: Value = serde_json::from_slice(&body).unwrap_or_default();
        let text = |key: &str| body.get(key).and_then(Value::as_str);
        let Some(value) = text("access_token").filter(|_| status.is_success()) else {
            return Err(self.refusal(&origin, (status, wait), &body));
        };
        self.pause.end();
        if text("token_type").is_some_and(|kind| !kind.eq_ignore_ascii_case("bearer")) {
            return Err(faults::not_a_bearer_token(&origin));
        }
        // Entra's older endpoint writes the number as a string.
        let seconds = body.get("expires_in").and_then(Value::as_f64).or_else(|| text("expires_in")?.parse().ok());
        Ok(match seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) {
            Some(lifetime) => Token::new(value).expires_in(lifetime),
            None => Token::new(value),
        })
    }
}

fn token_type(name: &str) -> String {
    if name.is_empty() || name.contains(':') { name.to_owned() } else { format!("{TOKEN_TYPES}{name}") }
}

impl std::fmt::Debug for TokenEndpoint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TokenEndpoint").field("client_id", &self.client_id).finish_non_exhaustive()
    }
}
