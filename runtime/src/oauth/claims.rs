//! Checks what a token says, whether it is a JWT or the issuer vouches for it, and makes a caller of that.

use std::time::SystemTime;

use reqwest::Url;
use serde_json::{Map, Value};

use super::issuer::{Issuer, without_slash};
use super::settings::OAuth;
use crate::Caller;
use crate::http_server::rejection::Rejection;

/// How far the issuer's clock may differ from ours.
pub(super) const LEEWAY_SECONDS: u32 = 5;
pub(super) const EXPIRED: &str = "The token has expired.";
pub(super) const NOT_YET: &str = "The token is not valid yet.";
pub(super) const OTHER_ISSUER: &str = "The token is from another issuer.";
pub(super) const LACKS_CLAIM: &str = "The token lacks exp, iss or aud.";
const OTHER_KIND: &str = "The token is an ID token, or of another kind. Send an access token.";

/// Checks what a JWT's signature and its times would show. An issuer's answer may leave out any of it.
pub(super) fn check_answer(claims: &Map<String, Value>) -> Result<(), Rejection> {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64();
    let time = |name: &str| claims.get(name).and_then(Value::as_f64);
    let is_bearer = |kind: &Value| {
        kind.as_str().is_some_and(|kind| ["bearer", "access_token"].iter().any(|own| kind.eq_ignore_ascii_case(own)))
    };
    // A refresh token is active too, and may show that only by having neither a type nor an audience.
    let is_access_token = claims.get("token_type").map_or(claims.contains_key("aud"), is_bearer);
    let faults = [
        (time("exp").is_some_and(|end| end + f64::from(LEEWAY_SECONDS) < now), EXPIRED),
        (time("nbf").is_some_and(|start| start - f64::from(LEEWAY_SECONDS) > now), NOT_YET),
        (!is_access_token && claims.contains_key("token_type"), OTHER_KIND),
        (
            !is_access_token,
            "The issuer names neither an audience nor a type for the token, so it may be a refresh token.",
        ),
        (
            claims.get("cnf").is_some_and(|key| !key.is_null()),
            "The token is bound to a key, which this server cannot check.",
        ),
    ];
    faults.into_iter().find(|(is_so, _)| *is_so).map_or(Ok(()), |(_, reason)| Err(Rejection::invalid(reason)))
}

impl OAuth {
    /// Every `aud` that is accepted. A client that parses a bare host as a URL adds a `/` to it.
    pub(super) fn audiences(&self) -> Vec<String> {
        let stated = [self.audience.as_ref().unwrap_or(&self.resource)].into_iter().chain(&self.other_audiences);
        let spellings = |own: &String| match Url::parse(own).is_ok_and(|url| url.path() == "/" && url.query().is_none())
        {
            true => vec![without_slash(own).to_owned(), format!("{}/", without_slash(own))],
            false => vec![own.clone()],
        };
        stated.flat_map(spellings).collect()
    }

    pub(super) fn caller(
        &self,
        (issuer, audiences): (&Issuer, &[String]),
        header_type: Option<&str>,
        claims: Map<String, Value>,
    ) -> Result<Caller, Rejection> {
        let text = |name: &str| claims.get(name).and_then(Value::as_str);
        let named = claims.get("aud").map(items).unwrap_or_default();
        let has_audience = !named.is_empty() && named.iter().all(Value::is_string);
        if claims.get("iss").is_some_and(|claimed| !issuer.is_named(claimed)) {
            return Err(Rejection::invalid(OTHER_ISSUER));
        } else if named.iter().any(Value::is_string) && !audiences.iter().any(|own| named.iter().any(|one| one == own))
        {
            return Err(Rejection::invalid("The token is for another audience."));
        } else if !is_access_token(header_type, text("token_use"), text("typ")) {
            return Err(Rejection::invalid(OTHER_KIND));
        } else if !has_audience && !text("client_id").is_some_and(|id| self.is_our_client(id, text("token_use"))) {
            return Err(Rejection::invalid(LACKS_CLAIM));
        }
        let subject = ["sub", "client_id", "azp"].into_iter().filter_map(text).find(|subject| !subject.is_empty());
        let caller = Caller::new(subject.ok_or_else(|| Rejection::invalid("The token names no subject."))?);
        let caller = caller.with_claims(claims);
        let scopes = self.scopes_of(&caller);
        Ok(caller.with_scopes(scopes))
    }

    /// RFC 9068 has a string in `scope`; Entra and Okta have a string or a list in `scp`.
    fn scopes_of(&self, caller: &Caller) -> Vec<String> {
        let set = &self.scope_claims;
        let names = set.iter().map(String::as_str).chain(["scope", "scp"].into_iter().filter(|_| set.is_empty()));
        let values = names.filter_map(|name| caller.claim(name)).flat_map(items);
        let mut scopes: Vec<String> =
            values.filter_map(Value::as_str).flat_map(str::split_whitespace).map(str::to_owned).collect();
        while let Some((_, new)) =
            self.implied.iter().find(|(held, new)| scopes.contains(held) && !scopes.contains(new))
        {
            scopes.push(new.clone());
        }
        scopes
    }

    /// Cognito's users are told to take their client's id as the audience.
    fn is_our_client(&self, id: &str, token_use: Option<&str>) -> bool {
        self.client_ids.iter().any(|ours| ours == id)
            || (token_use == Some("access") && self.audience.as_deref() == Some(id))
    }
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// Cognito and Hydra say what a token is in `token_use`, Keycloak in a `typ` claim, and others in the header.
fn is_access_token(header_type: Option<&str>, token_use: Option<&str>, typ: Option<&str>) -> bool {
    const OTHERS: [&str; 8] =
        ["id", "id_token", "id-token", "idtoken", "refresh", "refresh_token", "offline", "logout"];
    [header_type, token_use, typ].into_iter().flatten().all(|kind| {
        let kind = kind.to_ascii_lowercase();
        !OTHERS.contains(&kind.trim_start_matches("application/").trim_end_matches("+jwt"))
    })
}
