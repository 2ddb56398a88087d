//! The one place where the parts of a server are put together.

use crate::server::plugin::Plugin;
use crate::server::stage::Stage::{self, Around, Before};
use crate::server::steps;
use crate::{attachments, audit, describe_input, result_budget, sign_in, views};

/// A call passes through these from top to bottom, and its answer comes back up through each `Around`.
pub(crate) static STAGES: &[Stage] = &[
    Around(result_budget::cut_error),
    #[cfg(feature = "tool-search")]
    Before(crate::search::unwrap_runner),
    Before(steps::find_tool),
    // From here on every call is recorded, whether it runs or is refused.
    #[cfg(feature = "opentelemetry")]
    Around(crate::telemetry::trace_call),
    #[cfg(feature = "metrics")]
    Around(crate::metrics::count),
    Around(audit::log),
    #[cfg(feature = "rate-limit")]
    Before(crate::rate_limit::admit),
    Before(sign_in::refuse_guest),
    Before(steps::authorize),
    #[cfg(feature = "tool-search")]
    Before(crate::search::admit),
    Before(steps::check_arguments),
    // A person takes their time, so this stands before the timeout and the count of calls in flight.
    #[cfg(feature = "confirm")]
    Around(crate::confirm::ask),
    // Each page that it reads is a call of its own, with its own timeout and its own place among those in flight.
    #[cfg(feature = "summarize")]
    Around(|call, later| crate::summarize::answer(call, later, crate::server::stage::Later(STAGES))),
    Around(steps::limit),
    Around(sign_in::pass_on_challenge),
    Around(steps::add_structure),
    Around(result_budget::cut_result),
    Around(steps::bind_variables),
    Around(steps::execute),
];

/// Each sees the tools that those above it have added or removed.
pub(crate) static PLUGINS: &[&dyn Plugin] = &[
    &result_budget::ResultBudget,
    &attachments::PromptsAndResources,
    #[cfg(feature = "summarize")]
    &crate::summarize::Summaries,
    &views::Views,
    &describe_input::DescribeInput,
    #[cfg(feature = "tool-search")]
    &crate::search::ToolSearch,
    #[cfg(feature = "opentelemetry")]
    &crate::telemetry::Tracing,
    #[cfg(feature = "metrics")]
    &crate::metrics::Prometheus,
    #[cfg(feature = "rate-limit")]
    &crate::rate_limit::RateLimit,
    &sign_in::PublicTools,
    &crate::confirm::Confirmation,
];
