//! The settings of `mcp-codegen.toml`, which the CLI and `build.rs` share.

mod read;

use std::collections::BTreeMap;
use std::fmt;
use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use serde::de::{self, Deserializer, IntoDeserializer, SeqAccess};
use serde::{Deserialize, Serialize};

use crate::report::{Diagnostic, Warning, did_you_mean};

pub use read::{CONFIG_FILE, ENVIRONMENT};

/// The dialect of JSON Schema that tools advertise their arguments in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Profile {
    /// What every common client takes: all inline, with no `$ref`, `anyOf` or type array.
    #[default]
    Portable,
    /// For OpenAI's strict mode: every property is required, and null stands for absent.
    #[serde(rename = "openai-strict")]
    OpenAiStrict,
    /// The OpenAPI subset that Gemini takes.
    Gemini,
    /// Exact, with `$defs` and null branches. The size budget does not apply.
    Full,
}

#[doc(hidden)]
impl std::str::FromStr for Profile {
    type Err = de::value::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::deserialize(name.into_deserializer())
    }
}

/// One API's settings; at the top of the file, also the server's and those of further APIs.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    #[serde(deserialize_with = "one_or_many")]
    pub schema: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub operations: Vec<String>,
    pub out: Option<PathBuf>,
    pub manifest: Option<PathBuf>,
    pub profile: Option<Profile>,
    pub budget: Option<NonZeroUsize>,
    pub output_schemas: Option<bool>,
    pub types: Option<bool>,
    pub deny_warnings: Option<bool>,
    pub allow_warnings: Vec<Warning>,
    pub scalars: BTreeMap<String, ScalarConfig>,

    pub endpoint: Option<String>,
    pub send: Option<SendConfig>,
    pub id_prefix: Option<String>,
    pub headers: BTreeMap<String, String>,
    #[serde(deserialize_with = "one_or_many")]
    pub forward_headers: Vec<String>,
    pub ca_file: Option<PathBuf>,
    pub name_prefix: Option<String>,
    pub scaffold: ScaffoldConfig,

    pub serve: Option<ServeConfig>,
    pub apis: BTreeMap<String, Config>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ScalarConfig {
    pub json_schema: Option<serde_json::Map<String, serde_json::Value>>,
    pub rust_type: Option<String>,
    pub json_text: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SendConfig {
    Query,
    DocumentId,
    Extension,
    Apq,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TransportConfig {
    Stdio,
    Http,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ScaffoldConfig {
    pub depth: Option<NonZeroUsize>,
    pub max_fields: Option<NonZeroUsize>,
    pub nested: bool,
    #[serde(deserialize_with = "one_or_many")]
    pub include: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub exclude: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub mutations: Vec<String>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ServeConfig {
    pub name: Option<String>,
    pub instructions: Option<String>,
    pub transport: Option<TransportConfig>,
    pub host: Option<String>,
    pub port: Option<u16>,
    #[serde(deserialize_with = "one_or_many")]
    pub allow_hosts: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub allow_origins: Vec<String>,
    pub allow_unauthenticated: bool,
    pub oauth: OAuthConfig,
    pub metrics: Option<bool>,
    pub read_only: bool,
    #[serde(deserialize_with = "one_or_many")]
    pub include: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub exclude: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub toolsets: Vec<String>,
    pub tool_search: bool,
    #[serde(deserialize_with = "one_or_many")]
    pub pin: Vec<String>,
    pub describe_input: Option<bool>,
    #[serde(deserialize_with = "one_or_many")]
    pub drop_arguments: Vec<String>,
    pub rate_limit: Option<NonZeroU32>,
    pub timeout: Option<NonZeroU64>,
    pub retries: Option<u32>,
    pub max_connections: Option<NonZeroUsize>,
    pub max_in_flight: Option<NonZeroUsize>,
    pub max_request_bytes: Option<NonZeroUsize>,
    pub max_response_bytes: Option<NonZeroUsize>,
    pub cache_ttl: Option<NonZeroU64>,
    pub cache_bytes: Option<NonZeroUsize>,
    pub audit_arguments: bool,
    pub watch: bool,
    pub explore: bool,
    pub explore_mutations: bool,
    pub explore_depth: Option<NonZeroUsize>,
    pub embeddings_url: Option<String>,
    pub embeddings_model: Option<String>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct OAuthConfig {
    pub issuer: Option<String>,
    pub resource: Option<String>,
    pub audience: Option<String>,
    pub jwks_url: Option<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub scopes: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub scope_claims: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub client_ids: Vec<String>,
}

impl Config {
    /// The settings of `[apis.NAME]`. It inherits how tools are generated, but nothing about
    /// where calls go, so that one API's credentials cannot reach another.
    pub fn api(&self, name: &str) -> Result<Self, Diagnostic> {
        let mut api = self.apis.get(name).cloned().ok_or_else(|| {
            let help = did_you_mean(name, self.apis.keys().map(String::as_str));
            Diagnostic::error(
                format!("{CONFIG_FILE} has no API named `{name}`"),
                help.unwrap_or_else(|| format!("add a table `[apis.{name}]`")),
            )
        })?;
        api.out = api.out.or_else(|| self.out.as_ref().map(|out| out.join(name)));
        api.profile = api.profile.or(self.profile);
        api.budget = api.budget.or(self.budget);
        api.output_schemas = api.output_schemas.or(self.output_schemas);
        api.types = api.types.or(self.types);
        api.deny_warnings = api.deny_warnings.or(self.deny_warnings);
        api.name_prefix.get_or_insert_with(|| format!("{name}_"));
        api.allow_warnings.extend(&self.allow_warnings);
        for (scalar, mapping) in &self.scalars {
            api.scalars.entry(scalar.clone()).or_insert_with(|| mapping.clone());
        }
        Ok(api)
    }

    /// Lets the generation settings that `over` states beat these.
    pub fn override_with(&mut self, over: &Self) {
        for (paths, over) in [(&mut self.schema, &over.schema), (&mut self.operations, &over.operations)] {
            if !over.is_empty() {
                paths.clone_from(over);
            }
        }
        self.manifest = over.manifest.clone().or(self.manifest.take());
        self.profile = over.profile.or(self.profile);
        self.budget = over.budget.or(self.budget);
        self.output_schemas = over.output_schemas.or(self.output_schemas);
        self.types = over.types.or(self.types);
        self.deny_warnings = over.deny_warnings.or(self.deny_warnings);
    }
}

pub fn is_url(location: &str) -> bool {
    location
        .split_once("://")
        .is_some_and(|(scheme, _)| ["http", "https"].iter().any(|web| scheme.eq_ignore_ascii_case(web)))
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    struct Strings;

    impl<'de> de::Visitor<'de> for Strings {
        type Value = Vec<String>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a string or a list of strings")
        }

        fn visit_str<E: de::Error>(self, one: &str) -> Result<Self::Value, E> {
            Ok(vec![one.to_owned()])
        }

        fn visit_seq<A: SeqAccess<'de>>(self, many: A) -> Result<Self::Value, A::Error> {
            Vec::deserialize(de::value::SeqAccessDeserializer::new(many))
        }
    }

    deserializer.deserialize_any(Strings)
}
