//! Fetches and keeps an issuer's public keys, and picks those that may have signed a token.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{DecodingKey, Header};
use reqwest::Url;
use serde_json::Value;
use tokio::time::Instant;

use super::issuer::Issuer;

/// After this the keys are fetched again, so that one which was withdrawn stops working.
const FRESH_FOR: Duration = Duration::from_secs(300);
/// For this long, old keys serve while the issuer is down.
const USABLE_FOR: Duration = Duration::from_secs(3600);
/// Tokens with made-up key ids must not turn into a flood of requests to the issuer.
const BETWEEN_FETCHES: Duration = Duration::from_secs(1);

struct Key {
    id: Option<String>,
    algorithm: Option<Value>,
    key: DecodingKey,
}

#[derive(Clone)]
pub(super) struct Keys(Arc<Source>);

struct Source {
    issuer: Issuer,
    jwks_url: Option<Url>,
    fetched: Mutex<Option<(Instant, Vec<Key>)>>,
    /// When the last fetch began. Holding it is the right to fetch.
    last_attempt: Arc<tokio::sync::Mutex<Option<Instant>>>,
}

/// Issuers pad their numbers, use the other base64 alphabet, or keep the sign byte of a Java `BigInteger`.
fn canonical(mut key: Value) -> Value {
    let width = match key.get("crv").and_then(Value::as_str) {
        Some("P-256") => Some(32),
        Some("P-384") => Some(48),
        _ => None,
    };
    let is_rsa = key.get("kty").is_some_and(|kind| kind == "RSA");
    for name in ["n", "e", "x", "y"] {
        let Some(Value::String(text)) = key.get_mut(name) else { continue };
        let Ok(mut bytes) = URL_SAFE_NO_PAD.decode(text.trim_end_matches('=').replace('+', "-").replace('/', "_"))
        else {
            continue;
        };
        if is_rsa || width.is_some() {
            let digits: Vec<u8> = bytes.into_iter().skip_while(|&byte| byte == 0).collect();
            bytes = [vec![0; width.unwrap_or(0_usize).saturating_sub(digits.len())], digits].concat();
        }
        *text = URL_SAFE_NO_PAD.encode(bytes);
    }
    key
}

impl Keys {
    pub fn new(issuer: Issuer, jwks_url: Option<Url>) -> Self {
        Self(Arc::new(Source { issuer, jwks_url, fetched: Mutex::default(), last_attempt: Arc::default() }))
    }

    /// `None` if the issuer cannot be reached and no keys are left from earlier.
    pub async fn for_token(&self, header: &Header) -> Option<Vec<DecodingKey>> {
        let (asked, source) = (Instant::now(), Arc::clone(&self.0));
        if let Some((age, keys)) = source.matching(header).filter(|(_, keys)| !keys.is_empty()) {
            if age > FRESH_FOR
                && let Ok(mut last) = Arc::clone(&source.last_attempt).try_lock_owned()
            {
                tokio::spawn(async move { source.refresh(&mut last, asked).await });
            }
            return Some(keys);
        }
        // The key may be new, so the caller waits for a fetch that begins after it asked.
        // It is a task of its own, since others count on it even if this caller hangs up.
        let fetch = async move { source.refresh(&mut *source.last_attempt.lock().await, asked).await };
        tokio::spawn(fetch).await.ok()?;
        self.0.matching(header).map(|(_, keys)| keys)
    }
}

impl Source {
    fn matching(&self, header: &Header) -> Option<(Duration, Vec<DecodingKey>)> {
        let fetched = self.fetched.lock().unwrap_or_else(PoisonError::into_inner);
        let (at, keys) = fetched.as_ref().filter(|(at, _)| at.elapsed() < USABLE_FOR)?;
        let algorithm = serde_json::to_value(header.alg).ok();
        let fits = |key: &&Key| {
            (header.kid.is_none() || key.id == header.kid) && (key.algorithm.is_none() || key.algorithm == algorithm)
        };
        Some((at.elapsed(), keys.iter().filter(fits).map(|key| key.key.clone()).collect()))
    }

    async fn refresh(&self, last_attempt: &mut Option<Instant>, asked: Instant) {
        if let Some(last) = *last_attempt {
            if last >= asked {
                return;
            }
            tokio::time::sleep_until(last + BETWEEN_FETCHES).await;
        }
        *last_attempt = Some(Instant::now());
        match self.fetch().await {
            Ok(keys) => *self.fetched.lock().unwrap_or_else(PoisonError::into_inner) = Some((Instant::now(), keys)),
            Err(cause) => {
                tracing::warn!(issuer = self.issuer.name, cause, "cannot fetch the OAuth issuer's keys")
            }
        }
    }

    async fn fetch(&self) -> Result<Vec<Key>, String> {
        let url = match &self.jwks_url {
            Some(url) => url.clone(),
            None => self.issuer.endpoint("jwks_uri").await?,
        };
        let set = self.issuer.get(url).await?;
        let listed = set.get("keys").and_then(Value::as_array).ok_or("the key set has no `keys`")?;
        // One key of a kind that we do not know must not spoil the others.
        let keys =
            listed.iter().filter(|key| key.get("use").is_none_or(|purpose| purpose == "sig")).filter_map(|key| {
                let jwk: Jwk = serde_json::from_value(canonical(key.clone())).ok()?;
                Some(Key {
                    key: DecodingKey::from_jwk(&jwk).ok()?,
                    id: jwk.common.key_id,
                    algorithm: key.get("alg").cloned(),
                })
            });
        Ok(keys.collect())
    }
}
