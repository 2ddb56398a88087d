//! Checks a request's `Host` and `Origin`, so that a web page cannot reach the server through a visitor's browser.

use std::net::IpAddr;

use http::header::{self, HOST, ORIGIN};
use http::uri::Authority;
use http::{HeaderMap, HeaderValue, Uri};

use super::faults;
use crate::Error;

pub(super) struct Origins {
    hosts: Vec<String>,
    origins: Vec<String>,
}

impl Origins {
    pub fn new(hosts: &[String], origins: &[String]) -> Result<Self, Error> {
        let host = |name: &String| {
            let parsed = name.parse::<Authority>().ok().filter(|_| !name.contains('*'));
            parsed.map(|parsed| parsed.host().to_ascii_lowercase()).ok_or_else(|| faults::bad_host(name))
        };
        let origin = |origin: &String| normal_origin(origin).ok_or_else(|| faults::bad_origin(origin));
        Ok(Self {
            hosts: hosts.iter().map(host).collect::<Result<_, _>>()?,
            origins: origins.iter().map(origin).collect::<Result<_, _>>()?,
        })
    }

    /// Gives the origin to answer with CORS headers, if any, or the reason to refuse.
    pub fn check(&self, headers: &HeaderMap) -> Result<Option<HeaderValue>, &'static str> {
        let mut hosts = headers.get_all(HOST).iter();
        let host =
            hosts.next().filter(|_| hosts.next().is_none()).and_then(|host| Authority::try_from(host.as_bytes()).ok());
        let host = host
            .filter(|host| self.knows(host.host()))
            .ok_or("This Host is not allowed. Add it to the server's allowed hosts.")?;
        let Some(origin) = headers.get(ORIGIN) else { return Ok(None) };
        match origin.to_str().ok().and_then(normal_origin) {
            Some(normal) if self.origins.contains(&normal) => Ok(Some(origin.clone())),
            Some(normal)
                if normal
                    .split_once("://")
                    .is_some_and(|(_, authority)| authority.eq_ignore_ascii_case(host.as_str())) =>
            {
                Ok(None)
            }
            _ => Err("This Origin is not allowed. Add it to the server's allowed origins."),
        }
    }

    /// DNS rebinding needs a name that the attacker owns, so an address is always safe.
    fn knows(&self, host: &str) -> bool {
        host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || host.eq_ignore_ascii_case("localhost")
            || self.hosts.iter().any(|allowed| allowed.eq_ignore_ascii_case(host))
    }
}

/// As a browser sends it: in lower case, and without a default port.
fn normal_origin(origin: &str) -> Option<String> {
    let uri: Uri = origin
        .to_ascii_lowercase()
        .parse()
        .ok()
        .filter(|uri: &Uri| uri.path_and_query().is_none_or(|rest| rest == "/"))?;
    let (scheme, host) = (uri.scheme_str()?, uri.host().filter(|host| !host.contains('*'))?);
    Some(match (scheme, uri.port_u16()) {
        ("http", Some(80)) | ("https", Some(443)) | (_, None) => format!("{scheme}://{host}"),
        (_, Some(port)) => format!("{scheme}://{host}:{port}"),
    })
}

/// `requested` is a preflight's `Access-Control-Request-Headers`.
pub(super) fn add_cors(headers: &mut HeaderMap, origin: HeaderValue, requested: Option<HeaderValue>) {
    headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    headers.insert(header::ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static("GET, POST, DELETE"));
    headers.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static("www-authenticate, mcp-session-id"));
    headers.insert(header::ACCESS_CONTROL_MAX_AGE, HeaderValue::from_static("600"));
    headers.append(header::VARY, HeaderValue::from_static("origin"));
    headers.extend(requested.map(|requested| (header::ACCESS_CONTROL_ALLOW_HEADERS, requested)));
}
