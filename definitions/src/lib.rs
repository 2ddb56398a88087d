//! What the compiler, the runtime and the CLI of `mcp-codegen` share.
//!
//! **This crate has no stable API.** Those crates pin its exact version; do not depend on it yourself.
#![allow(missing_docs, reason = "no public API")]

#[cfg(feature = "http")]
pub mod address;
pub mod attachments;
pub mod bounds;
pub mod english;
pub mod error_mark;
pub mod legend;
mod note_types;
pub mod notes;
pub mod paging;
pub mod paging_plan;
pub mod path;
pub mod refusal;
pub mod result_tree;
pub mod scopes;
#[cfg(feature = "search")]
pub mod search;
pub mod text;
pub mod tokens;
pub mod tools_file;
pub mod types;
