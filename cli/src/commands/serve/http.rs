//! Turns the settings of `serve` into the options of the HTTP transport.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use mcp_codegen_runtime::{HttpOptions, Introspection, OAuth};

use crate::api::{Api, read_ca};
use crate::apply::Apply;
use crate::commands::faults;
use crate::config::{CredentialsConfig, OAuthConfig, TransportConfig};
use crate::settings::Settings;
use crate::variables::expand;

/// `None` for stdio.
pub(super) fn options(Settings { serve: config, apis, ca_file, .. }: &Settings) -> Result<Option<HttpOptions>> {
    let exchanges = |api: &Api| api.connection.credentials.as_ref().is_some_and(CredentialsConfig::acts_as_the_caller);
    if apis.iter().any(exchanges) && (config.transport != Some(TransportConfig::Http) || config.oauth.issuer.is_empty())
    {
        return Err(faults::exchange_without_oauth());
    }
    if config.transport != Some(TransportConfig::Http) {
        return Ok(None);
    }
    let options = HttpOptions::new()
        .allow_unauthenticated(config.allow_unauthenticated)
        .metrics(config.metrics != Some(false))
        .sessions(config.sessions)
        .apply(config.max_sessions.map(usize::from), HttpOptions::max_sessions)
        .apply(config.session_ttl.map(|seconds| Duration::from_secs(seconds.get())), HttpOptions::session_ttl)
        .apply(&config.host, HttpOptions::host)
        .apply(config.port, HttpOptions::port)
        .apply(config.max_connections.map(usize::from), HttpOptions::max_connections)
        .apply(&config.allow_hosts, HttpOptions::allow_host)
        .apply(&config.allow_origins, HttpOptions::allow_origin)
        .apply(oauth(&config.oauth, ca_file.as_deref())?, HttpOptions::oauth);
    Ok(Some(options))
}

fn oauth(config: &OAuthConfig, ca_file: Option<&Path>) -> Result<Option<OAuth>> {
    let expanded = |value: &str| expand(value, "an OAuth setting");
    let all_expanded = |values: &[String]| values.iter().map(|value| expanded(value)).collect::<Result<Vec<_>>>();
    let oauth = match (config.issuer.first(), &config.resource) {
        (Some(issuer), Some(resource)) => OAuth::new(expanded(issuer)?, expanded(resource)?),
        (None, None) if config.audience.is_empty() && config.jwks_url.is_none() => return Ok(None),
        _ => return Err(faults::half_of_oauth()),
    };
    let implied = config.implies.iter().flat_map(|(scope, all)| all.0.iter().map(move |implied| (scope, implied)));
    let introspection = match &config.introspection {
        Some(own) => Some(
            Introspection::new(expanded(&own.client_id)?, expanded(&own.client_secret)?)
                .apply(all_expanded(own.url.as_slice())?, Introspection::url)
                .apply(own.cache_ttl.map(Duration::from_secs), Introspection::cache_ttl),
        ),
        None => None,
    };
    let oauth = oauth
        .apply(all_expanded(&config.issuer)?.into_iter().skip(1), OAuth::issuer)
        .step_up(config.step_up)
        .apply(all_expanded(&config.audience)?.into_iter().take(1), OAuth::audience)
        .apply(all_expanded(&config.audience)?.into_iter().skip(1), OAuth::other_audience)
        .apply(implied, |oauth, (scope, implied)| oauth.implies(scope, implied))
        .apply(introspection, OAuth::introspection)
        .apply(all_expanded(config.jwks_url.as_slice())?, OAuth::jwks_url)
        .apply(all_expanded(&config.scopes)?, OAuth::scope)
        .apply(all_expanded(&config.client_ids)?, OAuth::client_id)
        .apply(&config.scope_claims, OAuth::scope_claim);
    // Only the top-level `ca-file` is trusted here: a CA that one API needs has no say over who may call.
    let ca = ca_file.map(read_ca).transpose()?;
    Ok(Some(oauth.apply(ca.as_deref(), OAuth::ca_certificates)))
}
