//! Takes a JWT access token, and gives its caller, as an OAuth resource server does.

use std::collections::BTreeSet;

use http::StatusCode;
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::{AlgorithmFamily, Validation};
use reqwest::Url;
use serde_json::{Map, Value, json};

use super::auth::Rejection;
use super::jwks::{Keys, trusted_url};
use crate::executor::http::client::{certificates, parse_url};
use crate::{Caller, Error};

pub(super) const METADATA_PATH: &str = "/.well-known/oauth-protected-resource";
/// For clocks that disagree.
const LEEWAY_SECONDS: u64 = 5;

/// Accepts JWT access tokens from one authorization server.
#[derive(Clone, Debug)]
#[must_use]
pub struct OAuth {
    issuer: String,
    resource: String,
    audience: Option<String>,
    jwks_url: Option<String>,
    ca: Option<Vec<u8>>,
}

impl OAuth {
    /// `issuer` is the tokens' exact `iss`. `resource` is this server's URL as clients know it,
    /// such as `https://mcp.example.com/mcp`.
    pub fn new(issuer: impl Into<String>, resource: impl Into<String>) -> Self {
        Self {
            issuer: issuer.into(),
            resource: resource.into(),
            audience: None,
            jwks_url: None,
            ca: None,
        }
    }

    /// Sets the `aud` that tokens must have. The default is the resource.
    pub fn audience(mut self, audience: impl Into<String>) -> Self {
        self.audience = Some(audience.into());
        self
    }

    /// Sets where the issuer's keys are. By default the issuer's metadata says.
    pub fn jwks_url(mut self, url: impl Into<String>) -> Self {
        self.jwks_url = Some(url.into());
        self
    }

    /// Trusts the certificates of a PEM file's content when it fetches the keys.
    pub fn ca_certificates(mut self, pem: &[u8]) -> Self {
        self.ca = Some(pem.to_vec());
        self
    }
}

pub(super) struct Verifier {
    settings: OAuth,
    resource: Url,
    metadata_url: String,
    keys: Keys,
}

impl Verifier {
    pub fn new(settings: &OAuth) -> Result<Self, Error> {
        // With two providers compiled into an application, the crate would panic rather than pick.
        let _ = jsonwebtoken::crypto::aws_lc::DEFAULT_PROVIDER.install_default();
        let resource = parse_url(&settings.resource, "OAuth resource")?;
        let jwks_url =
            settings.jwks_url.as_deref().map(|url| trusted_url(url, "JWKS URL")).transpose()?;
        let roots = settings.ca.as_deref().map(certificates).transpose()?.unwrap_or_default();
        Ok(Self {
            keys: Keys::new(&settings.issuer, jwks_url, roots)?,
            // RFC 9728, section 3.1.
            metadata_url: format!(
                "{}{METADATA_PATH}{}",
                resource.origin().ascii_serialization(),
                resource.path().trim_end_matches('/')
            ),
            settings: settings.clone(),
            resource,
        })
    }

    pub fn host(&self) -> Option<&str> {
        self.resource.host_str()
    }

    pub fn metadata_url(&self) -> &str {
        &self.metadata_url
    }

    pub fn metadata(&self, scopes: &BTreeSet<String>) -> Value {
        json!({
            "resource": self.settings.resource,
            "authorization_servers": [self.settings.issuer],
            "bearer_methods_supported": ["header"],
            "scopes_supported": scopes,
        })
    }

    pub async fn verify(&self, token: &str) -> Result<Caller, Rejection> {
        let header = jsonwebtoken::decode_header(token)
            .map_err(|_| Rejection::invalid("The token is not a signed JWT."))?;
        // With a shared-secret algorithm, anyone could sign with the public key.
        if AlgorithmFamily::Hmac.algorithms().contains(&header.alg) {
            return Err(Rejection::invalid(
                "The token must be signed with the issuer's private key.",
            ));
        }
        let unavailable = Rejection {
            status: StatusCode::SERVICE_UNAVAILABLE,
            code: None,
            reason: "The issuer's keys cannot be fetched. Try again later.",
        };
        let keys = self.keys.for_token(&header).await.ok_or(unavailable)?;
        let mut validation = Validation::new(header.alg);
        validation.set_issuer(&[&self.settings.issuer]);
        validation.set_audience(&[self
            .settings
            .audience
            .as_ref()
            .unwrap_or(&self.settings.resource)]);
        validation.set_required_spec_claims(&["exp", "iss", "aud"]);
        validation.validate_nbf = true;
        validation.leeway = LEEWAY_SECONDS;
        for key in &keys {
            let reason = match jsonwebtoken::decode::<Map<String, Value>>(token, key, &validation) {
                Ok(verified) => return caller(verified.claims),
                Err(error) => match error.kind() {
                    ErrorKind::ExpiredSignature => "The token has expired.",
                    ErrorKind::ImmatureSignature => "The token is not valid yet.",
                    ErrorKind::InvalidAudience => "The token is for another audience.",
                    ErrorKind::InvalidIssuer => "The token is from another issuer.",
                    ErrorKind::MissingRequiredClaim(_) => "The token lacks exp, iss or aud.",
                    _ => continue,
                },
            };
            return Err(Rejection::invalid(reason));
        }
        Err(Rejection::invalid("The token's signature matches no key of the issuer."))
    }
}

fn caller(claims: Map<String, Value>) -> Result<Caller, Rejection> {
    let subject = ["sub", "client_id", "azp"]
        .iter()
        .find_map(|name| claims.get(*name)?.as_str().filter(|subject| !subject.is_empty()));
    let subject = subject.ok_or_else(|| Rejection::invalid("The token names no subject."))?;
    // RFC 9068 has a string in `scope`; Entra and Okta have a string or a list in `scp`.
    let granted = ["scope", "scp"].iter().filter_map(|name| claims.get(*name));
    let granted = granted
        .flat_map(|value| value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice));
    let caller = Caller::new(subject)
        .with_scopes(granted.filter_map(Value::as_str).flat_map(str::split_whitespace));
    Ok(caller.with_claims(claims))
}
