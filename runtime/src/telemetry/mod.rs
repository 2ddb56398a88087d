//! Takes each MCP request and each request to the API, and gives OpenTelemetry spans and metrics.

mod api;
mod observation;
#[cfg(feature = "otlp")]
mod otlp;
mod w3c;

use std::sync::Arc;
use std::time::Duration;

use opentelemetry::global::{self, BoxedTracer};
use opentelemetry::metrics::{Histogram, Meter};
use opentelemetry::{InstrumentationScope, KeyValue};

pub(crate) use observation::Observation;

/// As MCP's semantic conventions advise.
const SECONDS: [f64; 14] = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 120.0, 300.0];

/// Where a [`Server`](crate::Server) sends traces and metrics, by MCP's semantic conventions.
#[derive(Clone)]
#[must_use = "give it to `Server::telemetry`"]
pub struct Telemetry {
    tracer: Arc<BoxedTracer>,
    operations: Histogram<f64>,
    sessions: Histogram<f64>,
    records_arguments: bool,
    #[cfg(feature = "otlp")]
    own: otlp::Providers,
}

impl Telemetry {
    /// Uses the global providers, which your application must have set by now.
    pub fn global() -> Self {
        Self::new(global::tracer_with_scope(scope()), &global::meter_with_scope(scope()))
    }

    /// With `true`, puts the model's arguments on each call's span. Bound variables never are.
    pub fn arguments(self, enabled: bool) -> Self {
        Self { records_arguments: enabled, ..self }
    }

    fn new(tracer: BoxedTracer, meter: &Meter) -> Self {
        let seconds =
            |name: &'static str| meter.f64_histogram(name).with_unit("s").with_boundaries(SECONDS.into()).build();
        Self {
            tracer: Arc::new(tracer),
            operations: seconds("mcp.server.operation.duration"),
            sessions: seconds("mcp.server.session.duration"),
            records_arguments: false,
            #[cfg(feature = "otlp")]
            own: otlp::Providers::default(),
        }
    }

    /// Only stdio has sessions.
    pub(crate) fn session_ended(&self, took: Duration) {
        self.sessions.record(took.as_secs_f64(), &[KeyValue::new("network.transport", "pipe")]);
    }
}

fn scope() -> InstrumentationScope {
    InstrumentationScope::builder("mcp-codegen").with_version(env!("CARGO_PKG_VERSION")).build()
}

impl std::fmt::Debug for Telemetry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Telemetry").field("records_arguments", &self.records_arguments).finish_non_exhaustive()
    }
}
