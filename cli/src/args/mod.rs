//! The commands and their flags. These are public contract: add to them, never change them.

mod api;
mod bundle;
mod limits;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use clap::{Arg, Args, Parser, Subcommand, ValueEnum};

use crate::config::ServeConfig;
pub use api::{ApiArgs, ConnectionArgs, GenerationArgs, ScaffoldArgs, SchemaArgs, SendingArgs};
pub use bundle::{BundleArgs, Platform};
pub use limits::LimitArgs;

/// Turns annotated GraphQL operations into MCP tools.
#[derive(Parser)]
#[command(name = "mcp-codegen", version, after_help = "Flags beat environment variables, which beat mcp-codegen.toml.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// The settings file [default: mcp-codegen.toml, if it exists]
    #[arg(long, global = true, value_name = "FILE", env = "MCP_CODEGEN_CONFIG", help_heading = "Global options")]
    pub config: Option<PathBuf>,
    /// How to print errors and warnings; json and github go to standard output
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", help_heading = "Global options")]
    pub message_format: MessageFormat,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a config, the directives and a first operation into this folder
    Init(InitArgs),
    /// Write a config that serves what Apollo MCP Server or Cosmo serves now
    Import(ImportArgs),
    /// Write persisted-documents.json, mcp-tools.json and mcp_tools.rs
    Generate(GenerateArgs),
    /// Serve the tools, with no Rust to compile
    Serve(Box<ServeArgs>),
    /// Show the tools and what they cost a model
    List(ListArgs),
    /// Review the tools as a model and a security reviewer would
    Lint(ApiArgs),
    /// Call one tool
    Call(Box<CallArgs>),
    /// Run each read tool and its optional parts against the API; exit 1 if one fails
    Smoke(Box<SmokeArgs>),
    /// Write an operation for each root field of a schema
    Scaffold(ScaffoldCommandArgs),
    /// Save an endpoint's schema as SDL
    Introspect(IntrospectArgs),
    /// Convert the manifest for a gateway
    Export(ExportArgs),
    /// Pack the tools and this program as a .mcpb for desktop clients
    Bundle(Box<BundleArgs>),
    /// Check that a manifest's documents are valid against a schema
    Validate(ValidateArgs),
    /// Compare two output folders; exit 1 if a change breaks callers
    Diff(DiffArgs),
    /// Ask a gateway whether it has every id and refuses other queries
    Verify(VerifyArgs),
    /// Print a completion script
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Json,
    Github,
}

#[derive(Args)]
pub struct InitArgs {
    /// The schema: a file, a folder or a glob, or a URL to save it from
    #[arg(long, value_name = "PATH_OR_URL")]
    pub schema: Option<String>,
    /// The GraphQL endpoint. Without a schema file, its schema is saved
    #[arg(long, value_name = "URL")]
    pub endpoint: Option<String>,
    #[command(flatten)]
    pub connection: ConnectionArgs,
}

#[derive(Args)]
pub struct ImportArgs {
    /// Apollo MCP Server's config file. For Cosmo, its folder of operations, or the router's config or its folder
    pub path: PathBuf,
    /// Whose set-up it is
    #[arg(long, default_value = "apollo")]
    pub from: SourceServer,
    /// The schema, if the set-up names no file of it [default: the endpoint's]
    #[arg(long, value_name = "PATH")]
    pub schema: Option<String>,
    /// The GraphQL endpoint, in place of the set-up's
    #[arg(long, value_name = "URL")]
    pub endpoint: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SourceServer {
    Apollo,
    Cosmo,
}

#[derive(Args)]
pub struct GenerateArgs {
    #[command(flatten)]
    pub schema: SchemaArgs,
    #[command(flatten)]
    pub generation: GenerationArgs,
    /// The folder to write to
    #[arg(long, value_name = "DIR", env = "MCP_CODEGEN_OUT")]
    pub out: Option<PathBuf>,
    /// Write nothing, and fail if a file is out of date
    #[arg(long)]
    pub check: bool,
    /// With false, emit definitions without Rust types, which compile far faster
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true")]
    pub types: Option<bool>,
}

#[derive(Args)]
pub struct ServeArgs {
    #[command(flatten)]
    pub api: ApiArgs,
    #[command(flatten)]
    pub serve: ServeConfig,
}

#[derive(Args)]
pub struct ListArgs {
    /// Print this tool's definition as a model sees it, in place of the table
    pub tool: Option<String>,
    /// Also list search_schema and run_query
    #[arg(long)]
    pub explore: bool,
    #[command(flatten)]
    pub api: ApiArgs,
}

/// Taking several values, these flags would swallow the tool's name after them.
fn one_value_each(flag: Arg) -> Arg {
    if ["schema", "operations", "mutations", "keep"].contains(&flag.get_id().as_str()) {
        flag.num_args(1)
    } else {
        flag
    }
}

#[derive(Args)]
#[command(mut_args = one_value_each)]
pub struct CallArgs {
    /// The tool's name
    pub tool: String,
    /// Its arguments as a JSON object, or - to read them from standard input
    #[arg(default_value = "{}")]
    pub json: String,
    /// Confirm the call, for a tool that asks
    #[arg(long)]
    pub yes: bool,
    /// Also offer search_schema and run_query
    #[arg(long)]
    pub explore: bool,
    /// Also offer summarize_rows
    #[arg(long)]
    pub summarize: bool,
    /// Append a run_query that worked to this GraphQL file, as a draft without its values
    #[arg(long, value_name = "FILE", requires = "explore")]
    pub record: Option<PathBuf>,
    #[command(flatten)]
    pub api: ApiArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct SmokeArgs {
    #[command(flatten)]
    pub api: ApiArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct ScaffoldCommandArgs {
    #[command(flatten)]
    pub schema: SchemaArgs,
    /// The GraphQL endpoint, whose schema is used if no other is named
    #[arg(long, value_name = "URL", env = "MCP_CODEGEN_ENDPOINT", hide_env_values = true, help_heading = "The API")]
    pub endpoint: Option<String>,
    /// The file to write, or to add to [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Keep only the fields that match; * is any text
    #[arg(long, value_name = "PATTERN", value_delimiter = ',', num_args = 1..)]
    pub include: Vec<String>,
    /// Leave out the fields that match
    #[arg(long, value_name = "PATTERN", value_delimiter = ',', num_args = 1..)]
    pub exclude: Vec<String>,
    /// List every field and argument that was left out, with the reason
    #[arg(long)]
    pub explain: bool,
    #[command(flatten)]
    pub scaffold: ScaffoldArgs,
}

#[derive(Args)]
pub struct IntrospectArgs {
    /// The GraphQL endpoint
    #[arg(long, visible_alias = "schema", value_name = "URL", env = "MCP_CODEGEN_ENDPOINT", hide_env_values = true)]
    pub endpoint: Option<String>,
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub connection: ConnectionArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ExportFormat {
    /// { "<id>": "<document>" }
    Flat,
    /// An Apollo persisted query manifest
    Apollo,
    /// A create_query_collection call for Hasura's metadata API
    Hasura,
    /// A folder of <id>.graphql files
    Files,
}

#[derive(Args)]
pub struct ExportArgs {
    /// The folder that `generate` wrote
    pub manifest_dir: PathBuf,
    /// The format that the gateway takes
    #[arg(long)]
    pub format: ExportFormat,
    /// Also keep the documents of this earlier manifest, in any of these formats
    #[arg(long, value_name = "OLD")]
    pub merge: Vec<PathBuf>,
    /// What to put before each new id, such as sha256:
    #[arg(long, value_name = "PREFIX", default_value = "", hide_default_value = true)]
    pub id_prefix: String,
    /// The file, or for files the folder, to write [default: standard output]
    #[arg(long, value_name = "PATH", required_if_eq("format", "files"))]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct ValidateArgs {
    /// A manifest in any format that `export` writes, or the folder that `generate` wrote
    pub manifest: Option<PathBuf>,
    #[command(flatten)]
    pub schema: SchemaArgs,
    /// Fail on a warning too
    #[arg(long)]
    pub deny_warnings: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DiffFormat {
    Text,
    Markdown,
    Json,
}

#[derive(Args)]
pub struct DiffArgs {
    /// The output folder of the earlier release
    pub old_dir: PathBuf,
    /// The output folder of the new one
    pub new_dir: PathBuf,
    /// How to print the changes
    #[arg(long, default_value = "text")]
    pub format: DiffFormat,
}

#[derive(Args)]
pub struct VerifyArgs {
    /// A manifest in any format that `export` writes, or the folder that `generate` wrote
    pub manifest: PathBuf,
    /// Leave the mutations out, for a gateway on which no probe of one is safe
    #[arg(long)]
    pub queries_only: bool,
    #[command(flatten)]
    pub sending: SendingArgs,
    #[command(flatten)]
    pub connection: ConnectionArgs,
}
