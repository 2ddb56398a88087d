//! Finds an issuer's metadata.

use std::time::Duration;

use reqwest::{Certificate, Client, Method, RequestBuilder, Url};
use serde_json::Value;

use crate::http_executor::client::{cause, client, read_body, trusted_url, within_origin};

const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_DOCUMENT_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub(super) struct Issuer {
    /// As it was configured.
    pub name: String,
    pub url: Url,
    pub roots: Vec<Certificate>,
}

impl Issuer {
    /// Auth0's own name ends in `/`, which is easily left off.
    pub fn is_named(&self, claimed: &Value) -> bool {
        claimed.as_str().is_some_and(|claimed| without_slash(claimed) == without_slash(&self.name))
    }

    /// The URL that its metadata has under `key`.
    pub async fn endpoint(&self, key: &str) -> Result<Url, String> {
        let metadata = self.metadata(key).await?;
        let url = metadata.get(key).and_then(Value::as_str).unwrap_or_default();
        trusted_url(url, &format!("issuer's {key}")).map_err(|error| error.to_string())
    }

    /// Tries RFC 8414's address, then OpenID Connect's two, for metadata that has `key`.
    pub async fn metadata(&self, key: &str) -> Result<Value, String> {
        let path = self.url.path().trim_end_matches('/');
        let mut fault = String::new();
        for place in [
            format!("/.well-known/oauth-authorization-server{path}"),
            format!("/.well-known/openid-configuration{path}"),
            format!("{path}/.well-known/openid-configuration"),
        ] {
            let mut url = self.url.clone();
            url.set_path(&place);
            match self.get(url).await {
                Ok(metadata) if !metadata.get("issuer").is_some_and(|named| self.is_named(named)) => {
                    let named = metadata.get("issuer").unwrap_or(&Value::Null);
                    fault = format!("its metadata names the issuer {named}, which must match to the letter");
                }
                Ok(metadata) if metadata.get(key).is_some_and(Value::is_string) => return Ok(metadata),
                Ok(_) => fault = format!("its metadata has no {key}"),
                Err(cause) if fault.is_empty() => fault = cause,
                Err(_) => {}
            }
        }
        Err(fault)
    }

    pub fn client(&self, url: &Url, method: &Method) -> Result<Client, String> {
        client(url, &self.roots, None, within_origin(url, method)).map_err(|error| error.to_string())
    }

    pub async fn get(&self, url: Url) -> Result<Value, String> {
        json_of(self.client(&url, &Method::GET)?.get(url)).await
    }
}

pub(super) fn without_slash(url: &str) -> &str {
    url.strip_suffix('/').unwrap_or(url)
}

pub(super) async fn json_of(request: RequestBuilder) -> Result<Value, String> {
    let reply = request.timeout(TIMEOUT).send().await.map_err(|error| cause(&error))?;
    if !reply.status().is_success() {
        return Err(format!("{} answered HTTP {}", reply.url().path(), reply.status()));
    }
    let body = read_body(reply, MAX_DOCUMENT_BYTES).await.map_err(|error| cause(&error))?;
    serde_json::from_slice(&body.ok_or("the reply is too large")?)
        .map_err(|error| format!("the reply is not JSON: {error}"))
}
