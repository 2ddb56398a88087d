//! Finds a request's caller from its `Authorization` header, or refuses it with a challenge.

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::pin::Pin;

use http::header::AUTHORIZATION;
use http::{HeaderMap, StatusCode};
use serde_json::Value;
use subtle::ConstantTimeEq;

use super::faults;
use super::rejection::Rejection;
use crate::{Caller, Error};

pub(crate) type Verifying<'a> = Pin<Box<dyn Future<Output = Result<Caller, Rejection>> + Send + 'a>>;

/// Checks tokens that name a caller and its scopes.
pub(crate) trait Authenticator: Send + Sync {
    fn verify<'a>(&'a self, token: &'a str, address: IpAddr) -> Verifying<'a>;
    /// Whether callers are shown the tools whose scopes they lack.
    fn steps_up(&self) -> bool;
    /// JSON as the `claims` of a challenge has it.
    fn encode_claims(&self, json: &str) -> String;
    /// The host by which clients know this server.
    fn host(&self) -> Option<&str>;
    /// What is served at `path` without a token, to tell clients where to get one. The tools need `scopes`.
    fn metadata(&self, path: &str, scopes: &BTreeSet<String>) -> Option<Value>;
    fn metadata_url(&self) -> &str;
    /// The `scope` of a challenge, given the scopes that a call lacked, if that is why it was refused.
    fn scopes_to_request(&self, lacking: Option<&str>) -> Option<String>;
}

pub(super) enum Auth {
    Open,
    Token(String),
    By(Box<dyn Authenticator>),
}

impl Auth {
    pub fn new(token: Option<&str>, authenticator: Option<Box<dyn Authenticator>>) -> Result<Self, Error> {
        if let Some(authenticator) = authenticator {
            return if token.is_some() { Err(faults::two_ways_in()) } else { Ok(Self::By(authenticator)) };
        }
        match token.map(str::trim) {
            None => Ok(Self::Open),
            Some(token) if !token.is_empty() && token.chars().all(|c| c.is_ascii_graphic()) => {
                Ok(Self::Token(token.to_owned()))
            }
            // An empty variable is most often a secret that failed to load.
            Some(_) => Err(faults::bad_token()),
        }
    }

    /// With `admits_guests`, a request under OAuth may lack `Authorization`. One that has it is always checked.
    pub async fn caller(&self, headers: &HeaderMap, address: IpAddr, admits_guests: bool) -> Result<Caller, Rejection> {
        let token = || {
            let value = headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
            let token =
                value.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, token)| token.trim());
            let token = token.ok_or(Rejection {
                status: StatusCode::UNAUTHORIZED,
                code: None,
                reason: "Send a bearer token in the Authorization header.".into(),
            })?;
            // Only the first would be checked, and forwarding would pass on both.
            if headers.get_all(AUTHORIZATION).iter().count() > 1 {
                Err(Rejection::invalid("Send one Authorization header."))
            } else {
                Ok(token)
            }
        };
        match self {
            Self::Token(expected) if !bool::from(token()?.as_bytes().ct_eq(expected.as_bytes())) => {
                Err(Rejection::invalid("The token is not valid."))
            }
            Self::Open | Self::Token(_) => Ok(Caller::unrestricted(Some(address))),
            Self::By(authenticator) => {
                let is_guest = admits_guests && !headers.contains_key(AUTHORIZATION);
                let mut caller =
                    if is_guest { Caller::default() } else { authenticator.verify(token()?, address).await? };
                (caller.address, caller.is_guest) = (Some(address), is_guest);
                caller.sees_every_tool = authenticator.steps_up();
                Ok(caller)
            }
        }
    }

    pub fn authenticator(&self) -> Option<&dyn Authenticator> {
        if let Self::By(authenticator) = self { Some(&**authenticator) } else { None }
    }
}
