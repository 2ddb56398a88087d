//! Standard input and output as a transport, and what the HTTP server shares with it.

pub(crate) mod message;
pub(crate) mod signal;
mod stdio;

pub(crate) const SESSION_ID: &str = "mcp-session-id";

/// Is among the parts of an HTTP server's options if it keeps sessions.
#[derive(Clone)]
pub(crate) struct KeepsSessions;
