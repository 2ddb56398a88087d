//! Takes a request's `Authorization` header, and gives its caller or a challenge.

use std::net::IpAddr;

use http::header::AUTHORIZATION;
use http::{HeaderMap, StatusCode};
use subtle::ConstantTimeEq;

use super::HttpOptions;
use super::faults;
use super::rejection::Rejection;
use crate::{Caller, Error};

pub(super) enum Auth {
    Open,
    Token(String),
    #[cfg(feature = "oauth")]
    Jwt(Box<super::oauth::Verifier>),
}

impl Auth {
    pub fn new(options: &HttpOptions) -> Result<Self, Error> {
        #[cfg(feature = "oauth")]
        if let Some(oauth) = &options.oauth {
            if options.token.is_some() {
                return Err(faults::two_ways_in());
            }
            return Ok(Self::Jwt(Box::new(super::oauth::Verifier::new(oauth)?)));
        }
        match options.token.as_deref().map(str::trim) {
            None => Ok(Self::Open),
            Some(token) if !token.is_empty() && token.chars().all(|c| c.is_ascii_graphic()) => {
                Ok(Self::Token(token.to_owned()))
            }
            // An empty variable is most often a secret that failed to load.
            Some(_) => Err(faults::bad_token()),
        }
    }

    pub async fn caller(&self, headers: &HeaderMap, address: IpAddr) -> Result<Caller, Rejection> {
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
            #[cfg(feature = "oauth")]
            Self::Jwt(verifier) => {
                let mut caller = verifier.verify(token()?).await?;
                caller.address = Some(address);
                Ok(caller)
            }
        }
    }

    /// The value of `WWW-Authenticate`.
    pub fn challenge(&self, code: Option<&str>, scopes: Option<&str>) -> String {
        let (metadata, scopes): (Option<&str>, Option<String>) = match self {
            #[cfg(feature = "oauth")]
            Self::Jwt(verifier) => (Some(verifier.metadata_url()), verifier.scopes_to_request(scopes)),
            _ => (None, scopes.map(str::to_owned)),
        };
        let parameters =
            [("realm", Some("mcp")), ("error", code), ("scope", scopes.as_deref()), ("resource_metadata", metadata)];
        let parameters: Vec<String> =
            parameters.iter().filter_map(|&(name, value)| Some(format!("{name}=\"{}\"", value?))).collect();
        format!("Bearer {}", parameters.join(", "))
    }
}
