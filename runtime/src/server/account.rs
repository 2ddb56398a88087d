//! Takes what became of one call, and gives its audit event, its metrics and its span.

use std::time::Instant;

use crate::Handler;

/// Outcomes that are no failure.
pub(super) const OK: &str = "ok";
pub(super) const INPUT_REQUIRED: &str = "input_required";

/// It reports when it is dropped, so that a call which is cut off has its event too.
pub(super) struct Account<'a> {
    #[cfg_attr(not(feature = "metrics"), allow(dead_code))]
    pub handler: &'a Handler,
    pub caller: String,
    /// Empty for a name that is not ours, since that is the client's own text.
    pub tool: &'a str,
    pub document_id: &'a str,
    pub arguments: Option<String>,
    pub outcome: &'static str,
    /// What came of asking the person, if the tool does.
    pub confirmation: Option<&'static str>,
    pub started: Instant,
    #[cfg(feature = "opentelemetry")]
    pub observation: Option<Box<crate::telemetry::Observation>>,
}

impl Drop for Account<'_> {
    fn drop(&mut self) {
        let took = self.started.elapsed();
        tracing::info!(
            target: "mcp_codegen::audit",
            caller = self.caller,
            tool = self.tool,
            document_id = self.document_id,
            outcome = self.outcome,
            duration_ms = u64::try_from(took.as_millis()).unwrap_or(u64::MAX),
            confirmation = self.confirmation,
            arguments = self.arguments,
        );
        #[cfg(feature = "metrics")]
        if let Some(metrics) = self.handler.shared.metrics.get() {
            metrics.record(self.tool, self.outcome, took);
        }
        #[cfg(feature = "opentelemetry")]
        if let Some(observation) = self.observation.as_mut().filter(|_| ![OK, INPUT_REQUIRED].contains(&self.outcome)) {
            observation.tool_failed(self.outcome);
        }
    }
}
