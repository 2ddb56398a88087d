//! The keys of `[credentials]`, which say how to authenticate to the API.

use std::num::NonZeroU64;
use std::path::PathBuf;

use mcp_codegen_compiler::one_or_many;
use mcp_codegen_definitions::text::is_in;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

const OF_AN_ISSUER: &str =
    "token-url client-id client-secret secret-in-body scopes audience resource header expired-codes";

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum CredentialsKind {
    TokenExchange,
    OnBehalfOf,
    ClientCredentials,
    TokenFile,
    Login,
    #[serde(rename = "aws-sigv4")]
    AwsSigV4,
}

#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct CredentialsConfig {
    #[serde(rename = "type")]
    pub kind: CredentialsKind,
    pub token_url: Option<String>,
    pub client_id: Option<String>,
    pub client_secret: Option<String>,
    pub secret_in_body: Option<bool>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub scopes: Vec<String>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub audience: Vec<String>,
    pub subject_token_type: Option<String>,
    pub requested_token_type: Option<String>,
    pub resource: Option<String>,
    pub path: Option<PathBuf>,
    pub header: Option<String>,
    pub region: Option<String>,
    pub service: Option<String>,
    pub instance_metadata: Option<bool>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub expired_codes: Vec<String>,
    pub operation: Option<String>,
    pub variables: Option<Map<String, Value>>,
    pub token: Option<String>,
    pub token_header: Option<String>,
    pub token_cookie: Option<String>,
    pub lifetime: Option<NonZeroU64>,
}

impl CredentialsConfig {
    pub fn acts_as_the_caller(&self) -> bool {
        matches!(self.kind, CredentialsKind::TokenExchange | CredentialsKind::OnBehalfOf)
    }

    /// A key that is set and that this type does not read.
    pub fn stray_key(&self) -> Option<String> {
        let is_own = |key: &str| match self.kind {
            CredentialsKind::TokenFile => is_in("path header expired-codes", key),
            CredentialsKind::AwsSigV4 => is_in("region service instance-metadata", key),
            CredentialsKind::Login => {
                is_in("operation variables token token-header token-cookie lifetime header expired-codes", key)
            }
            CredentialsKind::TokenExchange if is_in("subject-token-type requested-token-type", key) => true,
            _ => is_in(OF_AN_ISSUER, key),
        };
        let all = serde_json::to_value(self).ok()?;
        let mut set = all.as_object()?.iter().filter(|(_, value)| !value.is_null() && **value != serde_json::json!([]));
        set.find(|(key, _)| *key != "type" && !is_own(key)).map(|(key, _)| key.clone())
    }
}
