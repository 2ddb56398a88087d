//! Makes an executor authenticate to the API as `[credentials]` says.

mod aws;
pub mod login;

use anyhow::Result;
use mcp_codegen_runtime::{Credentials, HttpExecutor, TokenEndpoint};

use crate::apply::Apply;
use crate::config::{CredentialsConfig, CredentialsKind};
use crate::faults;
use crate::variables::expand;

/// A login is left to [`login`], since it needs its document.
pub fn add(executor: HttpExecutor, config: &CredentialsConfig, url: &str, ca: Option<&[u8]>) -> Result<HttpExecutor> {
    if let Some(key) = config.stray_key() {
        return Err(faults::stray_credentials_key(&key));
    }
    let credentials = match config.kind {
        CredentialsKind::TokenExchange => Credentials::token_exchange(endpoint(config, ca)?),
        CredentialsKind::OnBehalfOf => Credentials::on_behalf_of(endpoint(config, ca)?),
        CredentialsKind::ClientCredentials => Credentials::client_credentials(endpoint(config, ca)?),
        CredentialsKind::TokenFile => {
            Credentials::token_file(config.path.as_ref().ok_or_else(|| faults::credentials_lack("path"))?)
        }
        CredentialsKind::AwsSigV4 => return Ok(executor.aws_sigv4(aws::signer(config, url)?)),
        CredentialsKind::Login => return Ok(executor),
    };
    send(executor, credentials, config)
}

fn send(executor: HttpExecutor, credentials: Credentials, config: &CredentialsConfig) -> Result<HttpExecutor> {
    let credentials = credentials.apply(&config.expired_codes, Credentials::expired_code);
    Ok(executor.credentials(match &config.header {
        Some(name) => credentials.header(name)?,
        None => credentials,
    }))
}

fn expanded(value: Option<&String>) -> Result<Option<String>> {
    value.map(expand_setting).transpose()
}

fn expand_setting(value: impl AsRef<str>) -> Result<String> {
    expand(value.as_ref(), "a setting of [credentials]")
}

fn endpoint(config: &CredentialsConfig, ca: Option<&[u8]>) -> Result<TokenEndpoint> {
    let url = expanded(config.token_url.as_ref())?.ok_or_else(|| faults::credentials_lack("token-url"))?;
    let id = expanded(config.client_id.as_ref())?.ok_or_else(|| faults::credentials_lack("client-id"))?;
    let mut endpoint = TokenEndpoint::new(url, id)?
        .secret_in_body(config.secret_in_body == Some(true))
        .apply(expanded(config.client_secret.as_ref())?, TokenEndpoint::client_secret)
        .apply(config.audience.iter().map(expand_setting).collect::<Result<Vec<_>>>()?, TokenEndpoint::audience)
        .apply(&config.subject_token_type, TokenEndpoint::subject_token_type)
        .apply(&config.requested_token_type, TokenEndpoint::requested_token_type)
        .apply(expanded(config.resource.as_ref())?, TokenEndpoint::resource);
    for scope in &config.scopes {
        endpoint = endpoint.scope(expand(scope, "a scope of [credentials]")?);
    }
    Ok(match ca {
        Some(pem) => endpoint.ca_certificates(pem)?,
        None => endpoint,
    })
}
