//! Serves the tools that `mcp-codegen` generates: definitions and an executor make an MCP server.
//!
//! ```no_run
//! # mod tools { pub const ALL: &[mcp_codegen_runtime::Definition] = &[]; }
//! # /*
//! mod tools {
//!     mcp_codegen_runtime::include_tools!();
//! }
//! # */
//! use mcp_codegen_runtime::{Error, HttpExecutor, Server, tokio};
//!
//! #[tokio::main]
//! async fn main() -> Result<(), Error> {
//!     let executor = HttpExecutor::new("http://127.0.0.1:4000/graphql")?;
//!     Server::new(tools::ALL, executor).serve_stdio().await
//! }
//! ```
//!
//! Each call is authorized, checked against its GraphQL types, given its server-side variables,
//! and run by an [`Executor`]. It writes one `tracing` event with the target `mcp_codegen::audit`.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `http-executor` (default) | `HttpExecutor`, on reqwest and rustls |
//! | `http-server` (default) | `Server::serve_http`: Streamable HTTP, a bearer token, CORS, `/health` |
//! | `patterns` (default) | Checks of `@mcpToolVariable(pattern:)`. Without it, such a tool is an error. |
//! | `views` (default) | The page behind `@mcpTool(view: "table")` and `"card"`. Without it, such a tool is an error. |
//! | `oauth` | `OAuth`: JWT and opaque access tokens, scopes and public tools |
//! | `credentials` | `Credentials`: token exchange, client credentials, a login, a token file, or your own source |
//! | `aws-sigv4` | `AwsSigV4`, for AppSync with IAM |
//! | `confirm` | `Server::confirm`, and `@mcpTool(confirm:)`. Without it, such a tool is an error. |
//! | `opentelemetry`, `otlp` | `Telemetry`, on your own providers or exported as `OTEL_*` says |
//! | `metrics` | `/metrics` for Prometheus |
//! | `rate-limit` | `Server::rate_limit` |
//! | `tool-search` | `Server::tool_search`, for an API with more tools than a list should hold |
//! | `summarize` | `Server::summarize`, a tool that counts and adds up all pages of another |
//! | `cache` | `Cache`, a middleware for queries |
//! | `async-graphql` | `InProcessExecutor`, and `Allowlist` for a Rust gateway |
// The core has hooks and helpers that only some optional part uses.
#![cfg_attr(
    not(all(
        feature = "aws-sigv4",
        feature = "cache",
        feature = "confirm",
        feature = "metrics",
        feature = "oauth",
        feature = "otlp",
        feature = "summarize",
        feature = "tool-search"
    )),
    allow(dead_code)
)]

// The core: list, check, bind, execute, answer. Start at `stages`.
mod call;
mod definition;
mod document;
mod json;
mod protocol;
mod server;
mod stages;
mod start;
mod suggest;
mod tools;

// What every server has around the core.
mod attachments;
mod audit;
mod describe_input;
mod resend;
mod result_budget;
mod sign_in;
mod transport;
mod typed;
mod views;

#[cfg(test)]
mod testing;

// The optional parts.
#[cfg(feature = "cache")]
mod cache;
#[cfg_attr(not(feature = "confirm"), path = "confirm/off.rs")]
mod confirm;
#[cfg(feature = "credentials")]
mod credentials;
#[cfg(feature = "http-executor")]
mod http_executor;
#[cfg(feature = "http-server")]
mod http_server;
#[cfg(feature = "async-graphql")]
mod in_process;
#[cfg(feature = "metrics")]
mod metrics;
#[cfg(feature = "oauth")]
mod oauth;
#[cfg(any(feature = "credentials", feature = "oauth"))]
mod oauth_client;
#[cfg(feature = "rate-limit")]
mod rate_limit;
#[cfg(feature = "tool-search")]
mod search;
#[cfg(feature = "summarize")]
mod summarize;
#[cfg(feature = "opentelemetry")]
mod telemetry;
#[cfg(any(feature = "credentials", feature = "oauth"))]
mod token_cache;

#[cfg(feature = "cache")]
pub use cache::Cache;
pub use call::caller::{Caller, Context};
pub use call::error::{Error, ErrorKind};
pub use call::executor::Executor;
pub use call::middleware::{Middleware, Next};
pub use call::request::Request;
pub use call::response::Response;
#[cfg(feature = "confirm")]
pub use confirm::Confirm;
#[cfg(feature = "aws-sigv4")]
pub use credentials::sigv4::{AwsKeys, AwsSigV4};
#[cfg(feature = "credentials")]
pub use credentials::{Credentials, Login, Token, TokenEndpoint, TokenSource};
pub use definition::{Definition, Operation, OperationType};
#[cfg(feature = "http-executor")]
pub use http_executor::{HttpExecutor, SendMode};
#[cfg(feature = "http-server")]
pub use http_server::{HttpOptions, HttpServer};
#[cfg(feature = "async-graphql")]
pub use in_process::{InProcessExecutor, allowlist::Allowlist};
#[cfg(feature = "oauth")]
pub use oauth::{Introspection, OAuth};
pub use server::builder::Server;
pub use server::handler::Handler;
#[cfg(feature = "summarize")]
pub use summarize::Summarize;
#[cfg(feature = "opentelemetry")]
pub use telemetry::Telemetry;
pub use tools::Tools;
pub use tools::custom::CustomTool;
pub use typed::{Boxed, Maybe};
// The crates whose types are in this API, so that an application needs no other dependency.
pub use {http, rmcp, serde_json, tokio};

/// Includes the code that `mcp_codegen::Builder` generated. Put it in a module of its own.
///
/// With a name, it includes what `Builder::api` generated under that name.
#[macro_export]
macro_rules! include_tools {
    () => {
        include!(concat!(env!("OUT_DIR"), "/mcp_tools.rs"));
    };
    ($api:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $api, "/mcp_tools.rs"));
    };
}

/// What generated code and its macros call. Users commit that code, so what it names can grow but never change.
#[doc(hidden)]
pub mod __generated {
    pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub use crate::typed::codecs::{custom, wire};
    pub use crate::typed::reader::Reader;
    pub use crate::typed::sink::{ShownBy, Sink};
    pub use crate::typed::to_debug::debug;
    pub use crate::typed::to_json::serialize;
    pub use crate::typed::wire::{Wire, deserialize, show_text};
    pub use crate::{
        __enumeration as enumeration, __fields as fields, __object as object, __one_of as one_of, __tagged as tagged,
    };
    use crate::{Definition, OperationType};

    pub const fn query(name: &'static str, id: &'static str, document: &'static str) -> Definition {
        Definition::new(OperationType::Query, name, id, document)
    }

    pub const fn mutation(name: &'static str, id: &'static str, document: &'static str) -> Definition {
        Definition::new(OperationType::Mutation, name, id, document)
    }
}
