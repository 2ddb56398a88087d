//! The flags of `serve`, and how they override the config's `[serve]`.

use std::num::{NonZeroU32, NonZeroU64, NonZeroUsize};

use clap::{Args, ValueEnum};
use mcp_codegen::__cli::{ServeConfig, TransportConfig};

use super::ApiArgs;

#[derive(Clone, Copy, ValueEnum)]
pub enum Transport {
    Stdio,
    Http,
}

#[derive(Args, Clone)]
pub struct ServeArgs {
    #[command(flatten)]
    pub api: ApiArgs,

    /// How clients connect [default: stdio]
    #[arg(long, env = "MCP_CODEGEN_TRANSPORT", help_heading = "Serving")]
    transport: Option<Transport>,
    /// The address to listen on [default: 127.0.0.1]
    #[arg(long, env = "MCP_CODEGEN_HOST", help_heading = "Serving")]
    host: Option<String>,
    /// The port to listen on; 0 picks a free one [default: 3000]
    #[arg(long, env = "MCP_CODEGEN_PORT", help_heading = "Serving")]
    port: Option<u16>,
    /// Reload when a file changes
    #[arg(long, help_heading = "Serving")]
    watch: bool,
    /// Add the model's arguments to each audit line
    #[arg(long, help_heading = "Serving")]
    audit_arguments: bool,

    /// Remove every mutation
    #[arg(long, help_heading = "Tools")]
    read_only: bool,
    /// Offer only the tools that match; * is any text
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1.., help_heading = "Tools")]
    include: Vec<String>,
    /// Remove the tools that match
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1.., help_heading = "Tools")]
    exclude: Vec<String>,
    /// Offer only the tools of this toolset
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Tools")]
    toolset: Vec<String>,
    /// List only search_tools, run_read_tool, run_write_tool and the pinned tools
    #[arg(long, help_heading = "Tools")]
    tool_search: bool,
    /// With --tool-search, list the tools that match too
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1.., help_heading = "Tools")]
    pin: Vec<String>,
    /// With false, never add the describe_input tool
    #[arg(long, value_name = "BOOL", help_heading = "Tools")]
    describe_input: Option<bool>,

    /// Ignore this argument where a client adds it to a call, as n8n does toolCallId
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Tools")]
    drop_argument: Vec<String>,

    /// Accept this name in the Host header
    #[arg(long, value_name = "NAME", help_heading = "Who may call (set MCP_CODEGEN_AUTH_TOKEN for a static token)")]
    allow_host: Vec<String>,
    /// Let web pages of this origin call, by CORS
    #[arg(long, value_name = "ORIGIN", help_heading = "Who may call (set MCP_CODEGEN_AUTH_TOKEN for a static token)")]
    allow_origin: Vec<String>,
    /// Listen beyond loopback although nothing authenticates callers
    #[arg(long, help_heading = "Who may call (set MCP_CODEGEN_AUTH_TOKEN for a static token)")]
    allow_unauthenticated: bool,
    /// Require OAuth access tokens from this issuer
    #[arg(long, value_name = "URL", env = "MCP_CODEGEN_OAUTH_ISSUER", help_heading = "OAuth")]
    oauth_issuer: Option<String>,
    /// This server's URL as clients know it, such as https://mcp.example.com/mcp
    #[arg(long, value_name = "URL", env = "MCP_CODEGEN_OAUTH_RESOURCE", help_heading = "OAuth")]
    oauth_resource: Option<String>,
    /// The aud that tokens must have [default: the resource]
    #[arg(long, value_name = "AUDIENCE", env = "MCP_CODEGEN_OAUTH_AUDIENCE", help_heading = "OAuth")]
    oauth_audience: Option<String>,
    /// Where the issuer's keys are [default: as its metadata says]
    #[arg(long, value_name = "URL", env = "MCP_CODEGEN_OAUTH_JWKS_URL", help_heading = "OAuth")]
    oauth_jwks_url: Option<String>,
    /// A scope for clients to ask the issuer for [default: those that tools name]
    #[arg(long, value_name = "SCOPE", help_heading = "OAuth")]
    oauth_scope: Vec<String>,
    /// A claim that holds a caller's scopes [default: scope, scp]
    #[arg(long, value_name = "CLAIM", value_delimiter = ',', help_heading = "OAuth")]
    oauth_scope_claim: Vec<String>,
    /// Accept an access token that has no aud if this is its client_id, as with Cognito
    #[arg(long, value_name = "ID", value_delimiter = ',', help_heading = "OAuth")]
    oauth_client_id: Vec<String>,

    #[command(flatten)]
    limits: LimitArgs,
    /// Calls a minute for each caller [default: no limit]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    rate_limit: Option<NonZeroU32>,
    /// Open connections; one more closes the longest idle [default: half of the file descriptors]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_connections: Option<NonZeroUsize>,
    /// Calls at once [default: 256]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_in_flight: Option<NonZeroUsize>,
    /// Keep each caller's query results for this long [default: no cache]
    #[arg(long, value_name = "SECONDS", help_heading = "Limits")]
    cache_ttl: Option<NonZeroU64>,

    /// Add search_schema and run_query, which go around the allowlist
    #[arg(long, help_heading = "Exploring")]
    explore: bool,
    /// Let run_query run mutations
    #[arg(long, help_heading = "Exploring")]
    explore_mutations: bool,
    /// How deep a run_query may nest [default: 8]
    #[arg(long, value_name = "N", help_heading = "Exploring")]
    explore_depth: Option<NonZeroUsize>,
    /// Blend in embeddings from this OpenAI-compatible API; its key is MCP_CODEGEN_EMBEDDINGS_KEY
    #[arg(long, value_name = "URL", help_heading = "Exploring")]
    embeddings_url: Option<String>,
    /// The embeddings model [default: text-embedding-3-small]
    #[arg(long, value_name = "NAME", help_heading = "Exploring")]
    embeddings_model: Option<String>,
}

/// The limits on one call.
#[derive(Args, Clone)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// How long a call may take [default: 30]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<NonZeroU64>,
    /// How often a query is tried again [default: 2]
    #[arg(long, value_name = "N")]
    retries: Option<u32>,
    /// The size of a call's arguments [default: 1048576]
    #[arg(long, value_name = "BYTES")]
    max_request_bytes: Option<NonZeroUsize>,
    /// The size of the API's response, decompressed [default: 10485760]
    #[arg(long, value_name = "BYTES")]
    max_response_bytes: Option<NonZeroUsize>,
}

impl LimitArgs {
    pub fn apply(&self, config: &mut ServeConfig) {
        set(&mut config.timeout, &self.timeout);
        set(&mut config.retries, &self.retries);
        set(&mut config.max_request_bytes, &self.max_request_bytes);
        set(&mut config.max_response_bytes, &self.max_response_bytes);
    }
}

impl ServeArgs {
    pub fn apply(&self, config: &mut ServeConfig) {
        self.limits.apply(config);
        let transport = self.transport.map(|transport| match transport {
            Transport::Stdio => TransportConfig::Stdio,
            Transport::Http => TransportConfig::Http,
        });
        set(&mut config.transport, &transport);
        set(&mut config.port, &self.port);
        set(&mut config.describe_input, &self.describe_input);
        set(&mut config.rate_limit, &self.rate_limit);
        set(&mut config.max_in_flight, &self.max_in_flight);
        set(&mut config.max_connections, &self.max_connections);
        set(&mut config.cache_ttl, &self.cache_ttl);
        set(&mut config.explore_depth, &self.explore_depth);
        for (setting, flag) in [
            (&mut config.host, &self.host),
            (&mut config.oauth.issuer, &self.oauth_issuer),
            (&mut config.oauth.resource, &self.oauth_resource),
            (&mut config.oauth.audience, &self.oauth_audience),
            (&mut config.oauth.jwks_url, &self.oauth_jwks_url),
            (&mut config.embeddings_url, &self.embeddings_url),
            (&mut config.embeddings_model, &self.embeddings_model),
        ] {
            set(setting, flag);
        }
        for (setting, flag) in [
            (&mut config.watch, self.watch),
            (&mut config.audit_arguments, self.audit_arguments),
            (&mut config.read_only, self.read_only),
            (&mut config.allow_unauthenticated, self.allow_unauthenticated),
            (&mut config.tool_search, self.tool_search),
            (&mut config.explore, self.explore),
            (&mut config.explore_mutations, self.explore_mutations),
        ] {
            *setting |= flag;
        }
        for (setting, flag) in [
            (&mut config.include, &self.include),
            (&mut config.toolsets, &self.toolset),
            (&mut config.pin, &self.pin),
            (&mut config.drop_arguments, &self.drop_argument),
            (&mut config.oauth.scopes, &self.oauth_scope),
            (&mut config.oauth.scope_claims, &self.oauth_scope_claim),
            (&mut config.oauth.client_ids, &self.oauth_client_id),
            (&mut config.allow_hosts, &self.allow_host),
            (&mut config.allow_origins, &self.allow_origin),
        ] {
            if !flag.is_empty() {
                setting.clone_from(flag);
            }
        }
        // Replacing the file's list would put back a tool that the file removes.
        config.exclude.extend(self.exclude.iter().cloned());
    }
}

fn set<T: Clone>(setting: &mut Option<T>, flag: &Option<T>) {
    if flag.is_some() {
        setting.clone_from(flag);
    }
}
