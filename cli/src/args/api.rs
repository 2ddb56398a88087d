//! The flags that describe one API, which several commands share.

use std::num::{NonZeroU16, NonZeroUsize};
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mcp_codegen_compiler::Profile;

use crate::config::SendConfig;

/// All that `serve`, `list` and `call` need to know of an API.
#[derive(Args, Clone, Default)]
pub struct ApiArgs {
    #[command(flatten)]
    pub schema: SchemaArgs,
    #[command(flatten)]
    pub generation: GenerationArgs,
    #[command(flatten)]
    pub sending: SendingArgs,
    /// Pass this header of the MCP client's on to the API
    #[arg(long, value_name = "NAME", help_heading = "The API")]
    pub forward_header: Vec<String>,
    /// What to put before each tool's name
    #[arg(long, value_name = "PREFIX", help_heading = "Tools")]
    pub name_prefix: Option<String>,
    #[command(flatten)]
    pub scaffold: ScaffoldArgs,
    /// Whether the command needs neither a schema nor operations.
    #[arg(skip)]
    pub only_connects: bool,
}

impl ApiArgs {
    /// For a command that takes only these of the flags.
    pub fn connecting(endpoint: Option<String>, connection: ConnectionArgs) -> Self {
        let sending = SendingArgs { endpoint, ..SendingArgs::default() };
        Self { schema: SchemaArgs { schema: Vec::new(), connection }, sending, only_connects: true, ..Self::default() }
    }
}

#[derive(Args, Clone, Default)]
pub struct SchemaArgs {
    /// SDL or introspection JSON: a file, a folder, a glob or a URL
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub schema: Vec<String>,
    #[command(flatten)]
    pub connection: ConnectionArgs,
}

#[derive(Args, Clone, Default)]
pub struct ConnectionArgs {
    /// Work on this one of the config's [apis]
    #[arg(long, value_name = "NAME", help_heading = "The API")]
    pub api: Option<String>,
    /// Send this header to the API; ${NAME} in it is an environment variable
    #[arg(long, value_name = "'Name: value'", help_heading = "The API")]
    pub header: Vec<String>,
    /// Also trust the certificates in this PEM file
    #[arg(long, value_name = "FILE", env = "MCP_CODEGEN_CA_FILE", help_heading = "The API")]
    pub ca_file: Option<PathBuf>,
    /// Show the API this certificate: a PEM file, which may hold the key too
    #[arg(long, value_name = "FILE", help_heading = "The API")]
    pub client_certificate: Option<PathBuf>,
    /// The certificate's private key, if it is in a PEM file of its own
    #[arg(long, value_name = "FILE", help_heading = "The API")]
    pub client_key: Option<PathBuf>,
}

#[derive(Args, Clone, Default)]
pub struct GenerationArgs {
    /// Operations and fragments: a file, a folder or a glob
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub operations: Vec<String>,
    /// The dialect of the input schemas [default: portable]
    #[arg(long, value_parser = profiles(), help_heading = "Tools")]
    pub profile: Option<Profile>,
    /// The most tokens that one tool's definition should take [default: 1000]
    #[arg(long, value_name = "TOKENS", help_heading = "Tools")]
    pub budget: Option<NonZeroUsize>,
    /// Give each tool an outputSchema, and its results structuredContent
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(help_heading = "Tools")]
    pub output_schemas: Option<bool>,
    /// Fail on a warning too
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub deny_warnings: Option<bool>,
    /// Go on without the operations that have errors, with a warning for each
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub skip_broken: Option<bool>,
}

fn profiles() -> impl TypedValueParser<Value = Profile> {
    PossibleValuesParser::new(["portable", "openai-strict", "gemini", "full"]).try_map(|name| name.parse::<Profile>())
}

#[derive(Args, Clone, Default)]
pub struct SendingArgs {
    /// The GraphQL endpoint
    #[arg(long, value_name = "URL", env = "MCP_CODEGEN_ENDPOINT", hide_env_values = true, help_heading = "The API")]
    pub endpoint: Option<String>,
    /// How a request names its document [default: query]
    #[arg(long, value_name = "MODE", env = "MCP_CODEGEN_SEND", help_heading = "The API")]
    pub send: Option<SendConfig>,
    /// What to put before each id, such as sha256: or app~version~
    #[arg(long, value_name = "PREFIX", env = "MCP_CODEGEN_ID_PREFIX", help_heading = "The API")]
    pub id_prefix: Option<String>,
}

/// How operations are written from a schema.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Scaffolding")]
pub struct ScaffoldArgs {
    /// How many levels of objects a result has [default: 2]
    #[arg(long, value_name = "N")]
    pub depth: Option<NonZeroUsize>,
    /// About how many fields an operation selects at most [default: 60]
    #[arg(long, value_name = "N")]
    pub max_fields: Option<NonZeroUsize>,
    /// The most items that a model may ask one list for [default: 100]
    #[arg(long, value_name = "N")]
    pub max_page_size: Option<NonZeroU16>,
    /// Always select these result fields, even credentials; * is any text
    #[arg(long, value_name = "Type.field", value_delimiter = ',', num_args = 1..)]
    pub keep: Vec<String>,
    /// Never select these result fields, such as those that smoke finds failing; * is any text
    #[arg(long, value_name = "Type.field", value_delimiter = ',', num_args = 1..)]
    pub omit: Vec<String>,
    /// The most optional parts in one operation, for a gateway that limits tokens or directives [default: 500]
    #[arg(long, value_name = "N")]
    pub max_optional: Option<usize>,
    /// Also make tools of nested fields that take arguments
    #[arg(long)]
    pub nested: bool,
    /// Make all but a row's name, id and state optional [default: true for a file, false in memory]
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub lean: Option<bool>,
    /// The mutations to make tools of: all, or names and patterns [default: none]
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1..)]
    pub mutations: Vec<String>,
}
