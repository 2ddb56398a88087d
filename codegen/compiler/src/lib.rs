//! The compiler behind `mcp-codegen` and its CLI. Start at [`Project`].
//!
//! **This crate has no stable API.** Those crates pin its exact version; do not depend on it yourself.
#![allow(missing_docs, reason = "no public API")]

mod actions;
mod adapt;
mod api_errors;
mod attachments;
mod broken;
mod canonical;
mod catalog;
mod config;
mod credentials;
mod emit;
mod fields;
mod json_schema;
mod kinds;
mod lint;
mod load;
mod lower;
mod paging;
mod parallel;
mod pipeline;
mod report;
mod results;
mod scaffold;
mod select;
mod validate;
mod walk;
mod words;
mod write;

use apollo_compiler::Node;
use apollo_compiler::ast::{Directive, DirectiveList};

pub use actions::is_named_as_a_command;
pub use canonical::DocumentId;
pub use config::{
    CONFIG_FILE, Config, ConfigFile, ENVIRONMENT, GraphqlConfig, Profile, ScaffoldConfig, Serving, negated,
    one_or_many, pointers, rebased, with_sources, with_variables,
};
pub use credentials::is_credential_header;
pub use emit::{DOCUMENTS_FILE, TOOLS_FILE};
pub use load::{
    APOLLO_FORMAT, ClientSchema, FileSummary, GRAPHQL_EXTENSIONS, Inputs, MAX_FILE_BYTES, OperationSummary, Role,
    SOURCE_EXTENSIONS, Source, decode, embedded_documents, excluded_path, files_in, find, is_only_for_clients,
    is_skipped, is_url, operations_in, parser, plain, read_data, read_introspection, read_manifest, read_text,
    unreadable_language,
};
pub use pipeline::{Generated, Opened, Project};
pub use report::{Diagnostic, Error, Warning, did_you_mean, warnings_denied};
pub use scaffold::{Drafter, LeftOut, Scaffolded, hide_marked, recorded, scaffold};
pub use validate::validate_text;
pub use words::Words;
pub use write::{is_current, write_files};

pub const DIRECTIVES: &str = include_str!("../directives.graphql");
const TOOL_DIRECTIVE: &str = "mcpTool";
const RESOURCE_DIRECTIVE: &str = "mcpResource";
const VARIABLE_DIRECTIVE: &str = "mcpToolVariable";
const PAGING_DIRECTIVE: &str = "mcpPaging";
const ERROR_DIRECTIVE: &str = "mcpError";
const OPTIONAL_DIRECTIVE: &str = "mcpOptional";
/// Starts a comment that silences kinds of finding, as in `# lint: allow unbounded-list`.
const ALLOW_FINDINGS: &str = "lint: allow";

fn is_our_directive(name: &str) -> bool {
    is_mark(name) || [VARIABLE_DIRECTIVE, PAGING_DIRECTIVE, ERROR_DIRECTIVE, OPTIONAL_DIRECTIVE].contains(&name)
}

fn is_mark(name: &str) -> bool {
    name == TOOL_DIRECTIVE || name == RESOURCE_DIRECTIVE
}

/// The directive that exposes an operation: its `@mcpTool`, or else its `@mcpResource`.
fn mark_of(directives: &DirectiveList) -> Option<&Node<Directive>> {
    directives.get(TOOL_DIRECTIVE).or_else(|| directives.get(RESOURCE_DIRECTIVE))
}
