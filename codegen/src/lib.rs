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

mod builder;
mod outcome;
mod profile;
mod rerun;
mod scaffold;

pub use builder::Builder;
pub use outcome::{Error, Generated};
pub use profile::Profile;
pub use scaffold::Scaffold;
