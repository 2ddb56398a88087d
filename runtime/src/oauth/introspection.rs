//! Asks the issuer about tokens that are no JWTs (RFC 7662).

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use http::StatusCode;
use http::header::{ACCEPT, CONTENT_TYPE};
use reqwest::{Client, Method, Url};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};
use tokio::sync::OnceCell;
use tokio::time::Instant;

use super::issuer::{Issuer, json_of};
use crate::http_executor::client::trusted_url;
use crate::http_server::rejection::Rejection;
use crate::oauth_client::as_client;
use crate::token_cache::Cache;
use crate::{Error, ErrorKind};

const DEFAULT_TTL: Duration = Duration::from_secs(30);
/// In each such time, the issuer is asked about only so many tokens that turn out to be bad.
const WINDOW: Duration = Duration::from_secs(10);
const BAD_IN_ALL: u32 = 200;
const BAD_OF_ONE_ADDRESS: u32 = 50;

/// This server as a client of the issuer's introspection endpoint.
#[derive(Clone)]
#[must_use = "give it to `OAuth::introspection`"]
pub struct Introspection {
    client_id: String,
    secret: String,
    url: Option<String>,
    ttl: Duration,
}

impl Introspection {
    /// Takes the id and the secret under which this server is registered at the issuer.
    pub fn new(client_id: impl Into<String>, client_secret: impl Into<String>) -> Self {
        Self { client_id: client_id.into(), secret: client_secret.into(), url: None, ttl: DEFAULT_TTL }
    }

    /// Sets the endpoint. By default the issuer's metadata says where it is.
    pub fn url(self, url: impl Into<String>) -> Self {
        Self { url: Some(url.into()), ..self }
    }

    /// Sets how long an answer is kept at most, and so how long a revoked token may work. The default is 30 s.
    pub fn cache_ttl(self, ttl: Duration) -> Self {
        Self { ttl, ..self }
    }
}

impl std::fmt::Debug for Introspection {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Introspection").field("client_id", &self.client_id).finish_non_exhaustive()
    }
}

/// `None` for a token that is not active.
type Claims = Option<Arc<Map<String, Value>>>;

pub(super) struct Introspector {
    settings: Introspection,
    issuer: Issuer,
    url: Option<Url>,
    endpoint: OnceCell<(Url, Client)>,
    answers: Cache<Claims>,
    doubts: Mutex<Doubts>,
}

/// The questions of this window that are open, or whose token was bad.
struct Doubts {
    since: Instant,
    by_address: HashMap<IpAddr, u32>,
}

impl Introspector {
    pub fn new(settings: &Introspection, issuer: Issuer) -> Result<Self, Error> {
        let url = settings.url.as_deref().map(|url| trusted_url(url, "introspection URL")).transpose()?;
        if url.is_none() {
            trusted_url(&issuer.name, "OAuth issuer")?;
        }
        let doubts = Mutex::new(Doubts { since: Instant::now(), by_address: HashMap::new() });
        Ok(Self {
            settings: settings.clone(),
            issuer,
            url,
            endpoint: OnceCell::new(),
            answers: Cache::default(),
            doubts,
        })
    }

    /// What the issuer says of an active token. Nothing in it is checked yet.
    pub async fn claims(&self, token: &str, address: IpAddr) -> Result<Arc<Map<String, Value>>, Rejection> {
        let key = Sha256::digest(token).into();
        // A flood of bad tokens does not shut out those who are signed in.
        let was_good = self.answers.last(&key).flatten().is_some();
        let fetch = || async {
            if !was_good && !self.doubts().add(address) {
                return Err(Error::new(ErrorKind::RateLimited, "Too many bad tokens were sent. Try again later."));
            }
            let claims = self.ask(token).await.map_err(|cause| {
                let issuer = &self.issuer.name;
                tracing::warn!(target: "mcp_codegen::auth", issuer, cause, "cannot introspect a token");
                Error::upstream("The issuer cannot be asked about the token. Try again later.")
            })?;
            if !was_good && claims.is_some() {
                self.doubts().clear_one(address);
            }
            Ok((claims, self.settings.ttl))
        };
        match self.answers.get(key, fetch).await {
            Ok(held) => held.value.ok_or_else(|| Rejection::invalid("The token is not active.")),
            Err(error) => {
                let is_limited = error.kind() == ErrorKind::RateLimited;
                let status = if is_limited { StatusCode::TOO_MANY_REQUESTS } else { StatusCode::SERVICE_UNAVAILABLE };
                Err(Rejection { status, code: None, reason: error.to_string().into() })
            }
        }
    }

    async fn ask(&self, token: &str) -> Result<Claims, String> {
        let find = || async {
            let url = match &self.url {
                Some(url) => url.clone(),
                None => self.issuer.endpoint("introspection_endpoint").await?,
            };
            self.issuer.client(&url, &Method::POST).map(|client| (url, client))
        };
        let (url, client) = self.endpoint.get_or_try_init(find).await?;
        let pairs = [("token", token), ("token_type_hint", "access_token")];
        let form = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
        let request = as_client(client.post(url.clone()), &self.settings.client_id, &self.settings.secret);
        let request =
            request.header(CONTENT_TYPE, "application/x-www-form-urlencoded").header(ACCEPT, "application/json");
        match json_of(request.body(form)).await? {
            Value::Object(claims) if claims.get("active").is_some_and(|own| *own == true) => Ok(Some(Arc::new(claims))),
            _ => Ok(None),
        }
    }

    fn doubts(&self) -> MutexGuard<'_, Doubts> {
        self.doubts.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Doubts {
    /// `false` if the issuer is to be spared one more.
    fn add(&mut self, address: IpAddr) -> bool {
        if self.since.elapsed() >= WINDOW {
            *self = Self { since: Instant::now(), by_address: HashMap::new() };
        }
        let has_room = self.by_address.values().sum::<u32>() < BAD_IN_ALL
            && self.by_address.get(&address).is_none_or(|own| *own < BAD_OF_ONE_ADDRESS);
        if has_room {
            *self.by_address.entry(address).or_default() += 1;
        }
        has_room
    }

    fn clear_one(&mut self, address: IpAddr) {
        self.by_address.entry(address).and_modify(|own| *own = own.saturating_sub(1));
        self.by_address.retain(|_, own| *own > 0);
    }
}
