//! The settings of `mcp-codegen.toml` for generating, which the CLI and `build.rs` share.

mod faults;
mod fingerprint;
mod graphql_config;
mod inheritance;
mod missing_guards;
mod read;
mod resources;
mod tools;

use std::collections::BTreeMap;
use std::fmt;
use std::num::{NonZeroU16, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::{self, Deserializer, IgnoredAny, IntoDeserializer, SeqAccess};
use serde::{Deserialize, Serialize};

use crate::report::{Diagnostic, Warning, did_you_mean};

pub use graphql_config::{GraphqlConfig, negated, pointers, with_sources, with_variables};
pub use read::{ConfigFile, ENVIRONMENT, rebased};
pub(crate) use resources::ResourceConfig;
pub(crate) use tools::{Setting, Table, is_pattern, precedence};

pub const CONFIG_FILE: &str = "mcp-codegen.toml";
/// The default definition budget, in estimated tokens of a tool's name, description and input schema.
const DEFAULT_BUDGET: usize = 1000;

/// The dialect of JSON Schema that tools advertise their arguments in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Profile {
    #[default]
    Portable,
    #[serde(rename = "openai-strict")]
    OpenAiStrict,
    Gemini,
    Full,
}

impl std::str::FromStr for Profile {
    type Err = de::value::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::deserialize(name.into_deserializer())
    }
}

/// One API's settings; at the top of the file, also those of further APIs.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    #[serde(deserialize_with = "one_or_many")]
    pub schema: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub client_schema: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub operations: Vec<String>,
    pub out: Option<PathBuf>,
    pub manifest: Option<PathBuf>,
    pub profile: Option<Profile>,
    pub budget: Option<NonZeroUsize>,
    pub output_schemas: Option<bool>,
    pub types: Option<bool>,
    #[serde(deserialize_with = "one_or_many")]
    pub derives: Vec<String>,
    pub deny_warnings: Option<bool>,
    pub skip_broken: Option<bool>,
    pub derive_scopes: Option<bool>,
    pub allow_warnings: Vec<Warning>,
    pub scalars: BTreeMap<String, ScalarConfig>,

    pub tools: Table,
    /// The tables at the top of a file that has only `[apis]`. They guard this API's tools, and mark none.
    #[serde(skip)]
    pub shared_tools: Table,
    #[serde(deserialize_with = "one_or_many")]
    pub prompts: Vec<String>,
    pub resources: Vec<ResourceConfig>,
    pub icons: Vec<serde_json::Value>,
    #[serde(deserialize_with = "one_or_many")]
    pub strip_directives: Vec<String>,
    /// The file's name and text, for diagnostics about `tools`.
    #[serde(skip)]
    pub file: Option<(PathBuf, Arc<str>)>,

    pub name_prefix: Option<String>,
    pub scaffold: ScaffoldConfig,
    pub serve: Option<Serving>,
    pub apis: BTreeMap<String, Config>,

    // The CLI reads these. They are named here so that any other key is an error.
    pub endpoint: Option<IgnoredAny>,
    pub send: IgnoredAny,
    pub id_prefix: IgnoredAny,
    pub headers: BTreeMap<String, String>,
    pub forward_headers: IgnoredAny,
    pub ca_file: IgnoredAny,
    pub client_certificate: IgnoredAny,
    pub client_key: IgnoredAny,
    pub credentials: Option<Credentials>,
}

/// The one key of the CLI's `[credentials]` that bears on compiling.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Credentials {
    /// The operation that signs in to the API: its name, or its text.
    pub operation: Option<String>,
}

/// The one key of the CLI's `[serve]` that bears on compiling.
#[derive(Clone, Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Serving {
    pub describe_input: Option<bool>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ScalarConfig {
    pub json_schema: Option<serde_json::Map<String, serde_json::Value>>,
    pub rust_type: Option<String>,
    /// Which of `Eq`, `Hash`, `PartialOrd` and `Ord` the `rust_type` has, so that the types around it can derive them.
    #[serde(deserialize_with = "one_or_many")]
    pub implements: Vec<String>,
    pub json_text: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ScaffoldConfig {
    pub depth: Option<NonZeroUsize>,
    pub max_fields: Option<NonZeroUsize>,
    pub max_page_size: Option<NonZeroU16>,
    pub nested: bool,
    /// As `nested`, but those tools are named last, so that they take no other tool's name. Tool search sets it.
    #[serde(skip)]
    pub nested_for_search: bool,
    /// Whether a result has only its essentials by default. Unless stated, a file is lean and tools in memory are not.
    pub lean: Option<bool>,
    pub max_optional: Option<usize>,
    #[serde(deserialize_with = "one_or_many")]
    pub omit: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub keep: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub include: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub exclude: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub mutations: Vec<String>,
}

impl Config {
    pub(crate) fn definition_budget(&self) -> usize {
        self.budget.map_or(DEFAULT_BUDGET, usize::from)
    }

    /// The folder that paths in the config file are relative to.
    pub(crate) fn folder(&self) -> &Path {
        self.file.as_ref().and_then(|(path, _)| path.parent()).unwrap_or("".as_ref())
    }

    /// The settings of `[apis.NAME]`. It inherits how tools are generated, and the guards that name no other API.
    pub fn api(&self, name: &str) -> Result<Self, Diagnostic> {
        let mut api = self.apis.get(name).cloned().ok_or_else(|| {
            let help = did_you_mean(name, self.apis.keys().map(String::as_str));
            faults::no_such_api(name, help)
        })?;
        api.out = api.out.or_else(|| self.out.as_ref().map(|out| out.join(name)));
        api.profile = api.profile.or(self.profile);
        api.budget = api.budget.or(self.budget);
        api.output_schemas = api.output_schemas.or(self.output_schemas);
        api.types = api.types.or(self.types);
        api.deny_warnings = api.deny_warnings.or(self.deny_warnings);
        api.skip_broken = api.skip_broken.or(self.skip_broken);
        api.derive_scopes = api.derive_scopes.or(self.derive_scopes);
        api.name_prefix.get_or_insert_with(|| format!("{name}_"));
        api.file.clone_from(&self.file);
        api.derives.extend_from_slice(&self.derives);
        api.allow_warnings.extend(&self.allow_warnings);
        for (scalar, mapping) in &self.scalars {
            api.scalars.entry(scalar.clone()).or_insert_with(|| mapping.clone());
        }
        if self.has_only_apis() {
            api.share_guards_of(self);
        }
        Ok(api)
    }

    /// Replaces these generation settings with any that `over` sets.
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
        self.derives.extend_from_slice(&over.derives);
        self.deny_warnings = over.deny_warnings.or(self.deny_warnings);
        self.skip_broken = over.skip_broken.or(self.skip_broken);
    }
}

pub fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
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
