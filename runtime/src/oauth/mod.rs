//! Checks access tokens, as an OAuth resource server does.

mod claims;
mod diagnosis;
mod introspection;
mod issuer;
mod jwks;
mod settings;

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use http::StatusCode;
use jsonwebtoken::errors::ErrorKind;
use jsonwebtoken::{Algorithm, AlgorithmFamily, Header, Validation};
use mcp_codegen_definitions::text::excerpt;
use reqwest::Url;
use serde_json::{Map, Value, json};

use crate::http_executor::client::{certificates, parse_url, trusted_url};
use crate::http_server::auth::{Authenticator, Verifying};
use crate::http_server::rejection::Rejection;
use crate::{Caller, Error, HttpOptions};
use claims::{EXPIRED, LACKS_CLAIM, LEEWAY_SECONDS, NOT_YET, OTHER_ISSUER};
pub use introspection::Introspection;
use introspection::Introspector;
use issuer::Issuer;
use jwks::Keys;
pub use settings::OAuth;

const METADATA_PATH: &str = "/.well-known/oauth-protected-resource";

impl HttpOptions {
    /// Requires an OAuth access token.
    pub fn oauth(mut self, oauth: OAuth) -> Self {
        self.authenticator = Some(Arc::new(move || Ok(Box::new(Verifier::new(&oauth)?))));
        self
    }
}

struct Verifier {
    settings: OAuth,
    resource: Url,
    metadata_url: String,
    audiences: Vec<String>,
    issuers: Vec<(Issuer, Keys)>,
    introspector: Option<Introspector>,
}

impl Authenticator for Verifier {
    fn verify<'a>(&'a self, token: &'a str, address: IpAddr) -> Verifying<'a> {
        match jsonwebtoken::decode_header(token) {
            Ok(header) => Box::pin(self.check(token, header)),
            Err(_) => Box::pin(self.introspect(token, address)),
        }
    }

    fn steps_up(&self) -> bool {
        self.settings.steps_up
    }

    fn encode_claims(&self, json: &str) -> String {
        STANDARD.encode(json)
    }

    fn host(&self) -> Option<&str> {
        self.resource.host_str()
    }

    fn metadata_url(&self) -> &str {
        &self.metadata_url
    }

    fn metadata(&self, path: &str, of_tools: &BTreeSet<String>) -> Option<Value> {
        if !path.starts_with(METADATA_PATH) {
            return None;
        }
        let settings = &self.settings;
        // A client asks for all that is published, and would then have nothing to step up to.
        let scopes: Vec<&String> = if settings.scopes.is_empty() && !settings.steps_up {
            of_tools.iter().collect()
        } else {
            settings.scopes.iter().collect()
        };
        let mut metadata = json!({
            "resource": settings.resource,
            "authorization_servers": settings.issuers,
            "bearer_methods_supported": ["header"],
        });
        // Given an empty list, a client asks for no scope at all, where it might have used its own.
        if let Some(metadata) = metadata.as_object_mut().filter(|_| !scopes.is_empty()) {
            metadata.insert("scopes_supported".to_owned(), json!(scopes));
        }
        Some(metadata)
    }

    /// The scopes that a call lacked, under the longer names that the issuer may have for them, or else all.
    fn scopes_to_request(&self, lacking: Option<&str>) -> Option<String> {
        let set = &self.settings.scopes;
        let Some(lacking) = lacking else {
            return Some(set.join(" ")).filter(|scopes| !scopes.is_empty());
        };
        let qualified = |scope| {
            let ends_in_it = |long: &&String| long.strip_suffix(scope).is_some_and(|head| head.ends_with('/'));
            let implying = self.settings.implied.iter().filter(|(_, short)| short == scope).map(|(long, _)| long);
            set.iter().chain(implying).find(ends_in_it).map_or(scope, String::as_str)
        };
        let mut named = BTreeSet::new();
        Some(lacking.split(' ').map(qualified).filter(|scope| named.insert(*scope)).collect::<Vec<_>>().join(" "))
    }
}

impl Verifier {
    fn new(settings: &OAuth) -> Result<Self, Error> {
        // With two providers compiled into an application, the crate would panic rather than pick.
        let _ = jsonwebtoken::crypto::aws_lc::DEFAULT_PROVIDER.install_default();
        // RFC 6749, section 3.3. It also keeps a scope safe inside a quoted header value.
        let is_allowed = |c: char| c.is_ascii_graphic() && c != '"' && c != '\\';
        if let Some(scope) = settings.scopes.iter().find(|scope| scope.is_empty() || !scope.chars().all(is_allowed)) {
            return Err(bad_scope(scope));
        }
        let resource = parse_url(&settings.resource, "OAuth resource")?;
        let mut jwks_url = settings.jwks_url.as_deref().map(|url| trusted_url(url, "JWKS URL")).transpose()?;
        let roots = settings.ca.as_deref().map(certificates).transpose()?.unwrap_or_default();
        let mut issuers = Vec::new();
        for name in &settings.issuers {
            let jwks_url = jwks_url.take();
            let url = if jwks_url.is_some() { parse_url } else { trusted_url }(name, "OAuth issuer")?;
            let issuer = Issuer { name: name.clone(), url, roots: roots.clone() };
            // Whoever names the keys' URL may have an issuer that this server cannot reach.
            if jwks_url.is_none() {
                tokio::spawn(diagnosis::warn_of(issuer.clone()));
            }
            issuers.push((issuer.clone(), Keys::new(issuer, jwks_url)));
        }
        let introspection = settings.introspection.as_ref().zip(issuers.first());
        Ok(Self {
            introspector: introspection.map(|(own, (issuer, _))| Introspector::new(own, issuer.clone())).transpose()?,
            issuers,
            audiences: settings.audiences(),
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

    async fn check(&self, token: &str, header: Header) -> Result<Caller, Rejection> {
        // With a shared-secret algorithm, anyone could sign with the public key.
        if AlgorithmFamily::Hmac.algorithms().contains(&header.alg) {
            return Err(Rejection::invalid("The token must be signed with the issuer's private key."));
        }
        let unavailable = Rejection {
            status: StatusCode::SERVICE_UNAVAILABLE,
            code: None,
            reason: "The issuer's keys cannot be fetched. Try again later.".into(),
        };
        let (index, (issuer, keys)) = self.issuer_of(token).ok_or_else(|| Rejection::invalid(OTHER_ISSUER))?;
        let keys = keys.for_token(&header).await.ok_or(unavailable)?;
        let mut validation = Validation::new(header.alg);
        // The values of `iss` and `aud` are checked with the other claims.
        validation.validate_aud = false;
        validation.set_required_spec_claims(&["exp", "iss"]);
        validation.validate_nbf = true;
        validation.leeway = LEEWAY_SECONDS.into();
        for key in &keys {
            let reason = match jsonwebtoken::decode::<Map<String, Value>>(token, key, &validation) {
                Ok(verified) => {
                    let mut caller = self
                        .settings
                        .caller((issuer, &self.audiences), header.typ.as_deref(), verified.claims)?
                        .with_token(token);
                    caller.issuer = (index > 0).then(|| issuer.name.as_str().into());
                    return Ok(caller);
                }
                Err(error) => match error.kind() {
                    ErrorKind::ExpiredSignature => EXPIRED,
                    ErrorKind::ImmatureSignature => NOT_YET,
                    ErrorKind::MissingRequiredClaim(_) => LACKS_CLAIM,
                    _ => continue,
                },
            };
            return Err(Rejection::invalid(reason));
        }
        Err(Rejection::invalid("The token's signature matches no key of the issuer."))
    }

    /// The issuer that the token names, not yet verified. That is safe, since only that issuer's keys are then tried.
    fn issuer_of(&self, token: &str) -> Option<(usize, &(Issuer, Keys))> {
        let mut all = self.issuers.iter().enumerate();
        if self.issuers.len() == 1 {
            return all.next();
        }
        let claims: Value = serde_json::from_slice(&URL_SAFE_NO_PAD.decode(token.split('.').nth(1)?).ok()?).ok()?;
        all.find(|(_, (issuer, _))| claims.get("iss").is_some_and(|claimed| issuer.is_named(claimed)))
    }

    async fn introspect(&self, token: &str, address: IpAddr) -> Result<Caller, Rejection> {
        let (introspector, (issuer, _)) =
            self.introspector.as_ref().zip(self.issuers.first()).ok_or_else(|| unreadable(token))?;
        let mut claims = Map::clone(&*introspector.claims(token, address).await?);
        claims::check_answer(&claims)?;
        // Without this, all users of one client would be one caller.
        if let Some(user) = claims.get("username").cloned() {
            claims.entry("sub").or_insert(user);
        }
        Ok(self.settings.caller((issuer, &self.audiences), None, claims)?.with_token(token))
    }
}

/// Names the algorithm, if that is why the header could not be read.
fn unreadable(token: &str) -> Rejection {
    let header = token.split('.').next().and_then(|header| URL_SAFE_NO_PAD.decode(header).ok());
    let header: Value = header.and_then(|header| serde_json::from_slice(&header).ok()).unwrap_or_default();
    let is_unknown = |name: &&str| *name != "none" && name.parse::<Algorithm>().is_err();
    match header.get("alg").and_then(Value::as_str).filter(is_unknown) {
        Some(name) => Rejection::invalid(format!(
            "The token is signed with {:?}, which is not supported. The issuer must use RS*, PS*, ES256, \
             ES384 or EdDSA.",
            excerpt(name, 16)
        )),
        None => Rejection::invalid("The token is not a signed JWT."),
    }
}

fn bad_scope(scope: &str) -> Error {
    Error::setup(format!("{scope:?} is not an OAuth scope. Give each apart, without spaces or quotes."))
}
