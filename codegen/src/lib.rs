//! Compiles GraphQL operations that are marked `@mcpTool` into MCP tools, at build time.
//!
//! ```graphql
//! query GetProduct($id: ID!) @mcpTool(description: "Get one product.") {
//!   product(id: $id) { name price }
//! }
//! ```
//!
//! [`Builder`] validates the operations against the schema, hashes them into a manifest for your
//! gateway, and emits typed definitions that the `mcp-codegen-runtime` crate serves.
//! [`Scaffold`] makes tools from a schema alone.

// `missing_docs` is allowed in the modules that `__cli` draws on, since that is no public API.
mod builder;
#[allow(missing_docs)]
mod canonical;
#[allow(missing_docs)]
mod catalog;
#[allow(missing_docs)]
mod config;
#[allow(missing_docs)]
mod emit;
mod json_schema;
#[allow(missing_docs)]
mod load;
#[allow(missing_docs)]
mod lower;
mod parallel;
#[allow(missing_docs)]
mod pipeline;
#[allow(missing_docs)]
mod report;
#[allow(missing_docs)]
mod scaffold;
mod select;
#[allow(missing_docs)]
mod validate;
mod write;

pub use builder::Builder;
pub use config::Profile;
pub use pipeline::Generated;
pub use report::Error;
pub use scaffold::Scaffold;

/// For `mcp-codegen-cli`, which pins this crate's exact version. Not part of the API.
#[doc(hidden)]
pub mod __cli {
    pub use crate::canonical::DocumentId;
    pub use crate::config::{CONFIG_FILE, Config, ScaffoldConfig, SendConfig, ServeConfig, TransportConfig, is_url};
    pub use crate::emit::{DOCUMENTS_FILE, TOOLS_FILE};
    pub use crate::load::{Inputs, MAX_FILE_BYTES, Role, Source, decode, find, parser, read_introspection, read_text};
    pub use crate::lower::deprecation;
    pub use crate::pipeline::Project;
    pub use crate::report::{Diagnostic, Warning, did_you_mean};
    pub use crate::scaffold::{Drafter, Scaffolded, hide_marked, scaffold};
    pub use crate::validate::validate_text;
    pub use crate::write::{is_current, write_files};

    pub const DIRECTIVES: &str = super::DIRECTIVES;
}

const DIRECTIVES: &str = include_str!("../directives.graphql");
const TOOL_DIRECTIVE: &str = "mcpTool";
const VARIABLE_DIRECTIVE: &str = "mcpToolVariable";

fn is_our_directive(name: &str) -> bool {
    name == TOOL_DIRECTIVE || name == VARIABLE_DIRECTIVE
}
