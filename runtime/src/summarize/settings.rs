//! [`Summarize`]: how much one summary may read.

use std::time::Duration;

use crate::Server;

/// The limits of the tool `summarize_rows`. A summary that reaches one fails, and gives what it has as partial.
///
/// ```
/// use mcp_codegen_runtime::{Server, Summarize};
///
/// fn with_summaries(server: Server) -> Server {
///     server.summarize(Summarize::new().max_rows(20_000))
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use = "give it to `Server::summarize`"]
pub struct Summarize {
    pub(super) rows: usize,
    pub(super) pages: usize,
    pub(super) groups: usize,
    pub(super) time: Duration,
}

impl Default for Summarize {
    fn default() -> Self {
        Self { rows: 100_000, pages: 2000, groups: 10_000, time: Duration::from_secs(50) }
    }
}

impl Summarize {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits the rows that are read. The default is 100,000.
    pub fn max_rows(self, rows: usize) -> Self {
        Self { rows, ..self }
    }

    /// Limits the calls of the tool that is read. The default is 2,000.
    pub fn max_pages(self, pages: usize) -> Self {
        Self { pages, ..self }
    }

    /// Limits the groups, and with them the memory. The default is 10,000.
    pub fn max_groups(self, groups: usize) -> Self {
        Self { groups, ..self }
    }

    /// Limits the time of all pages together. The default is 50 s, since many clients give up after a minute.
    pub fn timeout(self, time: Duration) -> Self {
        Self { time, ..self }
    }
}

impl Server {
    /// Adds the tool `summarize_rows`, which runs a read-only tool page after page, and gives only the answer.
    pub fn summarize(mut self, limits: Summarize) -> Self {
        self.offer.parts.insert(limits);
        self
    }
}
