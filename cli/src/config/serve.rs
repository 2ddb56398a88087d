//! The settings of `serve`. Each field is a key of `[serve]`, a flag, and where it says so a variable.

use std::collections::BTreeMap;
use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, ValueEnum};
use mcp_codegen_compiler::one_or_many;
use serde::{Deserialize, Serialize};

use super::overlay::{overlay, stated};

const WHO_MAY_CALL: &str = "Who may call (set MCP_CODEGEN_AUTH_TOKEN for a static token)";
const OAUTH: &str = "OAuth";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum TransportConfig {
    Stdio,
    Http,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum ConfirmConfig {
    Marked,
    Destructive,
    Mutations,
}

#[derive(Args, Clone, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ServeConfig {
    #[arg(skip)]
    pub name: Option<String>,
    #[arg(skip)]
    pub instructions: Option<String>,
    #[arg(skip)]
    pub metrics: Option<bool>,
    #[arg(skip)]
    pub cache_bytes: Option<NonZeroUsize>,

    /// Serve exactly the files that generate wrote to this folder, with no schema
    #[arg(long, value_name = "DIR", env = "MCP_CODEGEN_GENERATED", help_heading = "Serving")]
    pub generated: Option<PathBuf>,
    /// How clients connect [default: stdio]
    #[arg(long, env = "MCP_CODEGEN_TRANSPORT", help_heading = "Serving")]
    pub transport: Option<TransportConfig>,
    /// The address to listen on [default: 127.0.0.1]
    #[arg(long, env = "MCP_CODEGEN_HOST", help_heading = "Serving")]
    pub host: Option<String>,
    /// The port to listen on; 0 picks a free one [default: 3000]
    #[arg(long, env = "MCP_CODEGEN_PORT", help_heading = "Serving")]
    pub port: Option<u16>,
    /// Reload when a file changes
    #[arg(long, help_heading = "Serving")]
    pub watch: bool,
    /// Add the model's arguments to each audit line
    #[arg(long, help_heading = "Serving")]
    pub audit_arguments: bool,
    /// Add the model's arguments to each call's OpenTelemetry span
    #[arg(long, help_heading = "Serving")]
    pub trace_arguments: bool,

    /// Which tools ask the person before they run; replicas share MCP_CODEGEN_CONFIRM_KEY [default: marked]
    #[arg(long, value_name = "WHICH", env = "MCP_CODEGEN_CONFIRM", help_heading = "Tools")]
    pub confirm: Option<ConfirmConfig>,
    /// How long the person has to answer [default: 300]
    #[arg(long, value_name = "SECONDS", help_heading = "Tools")]
    pub confirm_ttl: Option<NonZeroU64>,

    /// Remove every mutation
    #[arg(long, help_heading = "Tools")]
    pub read_only: bool,
    /// Offer only the tools that match; * is any text
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1.., help_heading = "Tools")]
    #[serde(deserialize_with = "one_or_many")]
    pub include: Vec<String>,
    /// Remove the tools that match
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1.., help_heading = "Tools")]
    #[serde(deserialize_with = "one_or_many")]
    pub exclude: Vec<String>,
    /// Offer only the tools of this toolset
    #[arg(long = "toolset", value_name = "NAME", value_delimiter = ',', help_heading = "Tools")]
    #[serde(deserialize_with = "one_or_many")]
    pub toolsets: Vec<String>,
    /// List only search_tools, run_read_tool, run_write_tool and the pinned tools
    #[arg(long, help_heading = "Tools")]
    pub tool_search: bool,
    /// With --tool-search, list the tools that match too
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1.., help_heading = "Tools")]
    #[serde(deserialize_with = "one_or_many")]
    pub pin: Vec<String>,
    /// With false, never add the describe_input tool
    #[arg(long, value_name = "BOOL", help_heading = "Tools")]
    pub describe_input: Option<bool>,

    /// Ignore this argument where a client adds it to a call, as n8n does toolCallId
    #[arg(long = "drop-argument", value_name = "NAME", value_delimiter = ',', help_heading = "Tools")]
    #[serde(deserialize_with = "one_or_many")]
    pub drop_arguments: Vec<String>,

    /// Accept this name in the Host header
    #[arg(long = "allow-host", value_name = "NAME", help_heading = WHO_MAY_CALL)]
    #[serde(deserialize_with = "one_or_many")]
    pub allow_hosts: Vec<String>,
    /// Let web pages of this origin call, by CORS
    #[arg(long = "allow-origin", value_name = "ORIGIN", help_heading = WHO_MAY_CALL)]
    #[serde(deserialize_with = "one_or_many")]
    pub allow_origins: Vec<String>,
    /// Listen beyond loopback although nothing authenticates callers
    #[arg(long, help_heading = WHO_MAY_CALL)]
    pub allow_unauthenticated: bool,
    /// Keep a session for each client before MCP 2026-07-28, so that it can be asked to confirm
    #[arg(long, help_heading = WHO_MAY_CALL)]
    pub sessions: bool,
    /// Sessions at once [default: 10000]
    #[arg(long, value_name = "N", help_heading = WHO_MAY_CALL)]
    pub max_sessions: Option<NonZeroUsize>,
    /// How long a session may be idle [default: 3600]
    #[arg(long, value_name = "SECONDS", help_heading = WHO_MAY_CALL)]
    pub session_ttl: Option<NonZeroU64>,
    #[command(flatten)]
    pub oauth: OAuthConfig,

    /// How long a call may take [default: 30]
    #[arg(long, value_name = "SECONDS", help_heading = "Limits")]
    pub timeout: Option<NonZeroU64>,
    /// How often a query is tried again [default: 2]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub retries: Option<u32>,
    /// The size of a call's arguments [default: 1048576]
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    pub max_request_bytes: Option<NonZeroUsize>,
    /// The size of the API's response, decompressed [default: 10485760]
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    pub max_response_bytes: Option<NonZeroUsize>,
    /// Cut each result to about this many tokens, such as 20000 [default: no limit]
    #[arg(long, value_name = "TOKENS", help_heading = "Limits")]
    pub result_budget: Option<NonZeroUsize>,
    /// Calls a minute for each caller [default: no limit]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub rate_limit: Option<NonZeroU32>,
    /// Open connections; one more closes the longest idle [default: half of the file descriptors]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_connections: Option<NonZeroUsize>,
    /// Calls at once [default: 256]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_in_flight: Option<NonZeroUsize>,
    /// Keep each caller's query results for this long [default: no cache]
    #[arg(long, value_name = "SECONDS", help_heading = "Limits")]
    pub cache_ttl: Option<NonZeroU64>,

    /// Add summarize_rows, which counts, adds up and ranks all pages of a read-only tool
    #[arg(long, help_heading = "Summarizing")]
    pub summarize: bool,
    /// The rows that one summary may read [default: 100000]
    #[arg(long, value_name = "N", help_heading = "Summarizing")]
    pub summarize_rows: Option<NonZeroUsize>,
    /// The pages that it may read [default: 2000]
    #[arg(long, value_name = "N", help_heading = "Summarizing")]
    pub summarize_pages: Option<NonZeroUsize>,
    /// The groups that it may keep [default: 10000]
    #[arg(long, value_name = "N", help_heading = "Summarizing")]
    pub summarize_groups: Option<NonZeroUsize>,
    /// How long it may take [default: 50]
    #[arg(long, value_name = "SECONDS", help_heading = "Summarizing")]
    pub summarize_timeout: Option<NonZeroU64>,

    /// Add search_schema and run_query, which go around the allowlist
    #[arg(long, help_heading = "Exploring")]
    pub explore: bool,
    /// Let run_query run mutations
    #[arg(long, help_heading = "Exploring")]
    pub explore_mutations: bool,
    /// How deep a run_query may nest [default: 14]
    #[arg(long, value_name = "N", help_heading = "Exploring")]
    pub explore_depth: Option<NonZeroUsize>,
    /// Append each run_query that worked to this GraphQL file, as a draft without its values
    #[arg(long, value_name = "FILE", help_heading = "Exploring")]
    pub record: Option<PathBuf>,
    /// Blend in embeddings from this OpenAI-compatible API; its key is MCP_CODEGEN_EMBEDDINGS_KEY
    #[arg(long, value_name = "URL", help_heading = "Exploring")]
    pub embeddings_url: Option<String>,
    /// The embeddings model [default: text-embedding-3-small]
    #[arg(long, value_name = "NAME", help_heading = "Exploring")]
    pub embeddings_model: Option<String>,
}

#[derive(Args, Clone, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct OAuthConfig {
    /// Require OAuth access tokens from this issuer; repeat it to accept several
    #[arg(long = "oauth-issuer", value_name = "URL", env = "MCP_CODEGEN_OAUTH_ISSUER", help_heading = OAUTH)]
    #[arg(value_delimiter = ',')]
    #[serde(deserialize_with = "one_or_many")]
    pub issuer: Vec<String>,
    /// This server's URL as clients know it, such as https://mcp.example.com/mcp
    #[arg(long = "oauth-resource", value_name = "URL", env = "MCP_CODEGEN_OAUTH_RESOURCE", help_heading = OAUTH)]
    pub resource: Option<String>,
    /// The aud that tokens must have; repeat it to accept several [default: the resource]
    #[arg(long = "oauth-audience", value_name = "AUDIENCE", env = "MCP_CODEGEN_OAUTH_AUDIENCE", help_heading = OAUTH)]
    #[serde(deserialize_with = "one_or_many")]
    pub audience: Vec<String>,
    /// Where the first issuer's keys are [default: as its metadata says]
    #[arg(long = "oauth-jwks-url", value_name = "URL", env = "MCP_CODEGEN_OAUTH_JWKS_URL", help_heading = OAUTH)]
    pub jwks_url: Option<String>,
    /// A scope for clients to ask the issuer for [default: those that tools name]
    #[arg(long = "oauth-scope", value_name = "SCOPE", help_heading = OAUTH)]
    #[serde(deserialize_with = "one_or_many")]
    pub scopes: Vec<String>,
    /// A claim that holds a caller's scopes [default: scope, scp]
    #[arg(long = "oauth-scope-claim", value_name = "CLAIM", value_delimiter = ',', help_heading = OAUTH)]
    #[serde(deserialize_with = "one_or_many")]
    pub scope_claims: Vec<String>,
    /// Accept an access token that has no aud if this is its client_id, as with Cognito
    #[arg(long = "oauth-client-id", value_name = "ID", value_delimiter = ',', help_heading = OAUTH)]
    #[serde(deserialize_with = "one_or_many")]
    pub client_ids: Vec<String>,
    /// List the tools whose scopes a caller lacks, so that calling one asks for them
    #[arg(long = "oauth-step-up", help_heading = OAUTH)]
    pub step_up: bool,
    /// For each scope, those that its holder has too.
    #[arg(skip)]
    pub implies: BTreeMap<String, Scopes>,
    #[arg(skip)]
    pub introspection: Option<IntrospectionConfig>,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Scopes(#[serde(deserialize_with = "one_or_many")] pub Vec<String>);

/// How to ask the issuer about tokens that are no JWTs.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct IntrospectionConfig {
    pub client_id: String,
    pub client_secret: String,
    pub url: Option<String>,
    pub cache_ttl: Option<u64>,
}

impl ServeConfig {
    /// Lets what `flags` state beat these.
    pub fn override_with(&mut self, flags: &Self) -> Result<()> {
        // Replacing the file's list would put back a tool that the file removes.
        let exclude = [self.exclude.as_slice(), &flags.exclude].concat();
        overlay(self, stated(flags)?)?;
        self.exclude = exclude;
        Ok(())
    }

    pub fn timeout(&self) -> Option<Duration> {
        self.timeout.map(|seconds| Duration::from_secs(seconds.get()))
    }
}
