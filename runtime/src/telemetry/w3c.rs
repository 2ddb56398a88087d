//! Reads and writes W3C trace context. The SDK's propagator does too, but the SDK is a feature of its own.

use http::{HeaderMap, HeaderValue};
use opentelemetry::Context;
use opentelemetry::trace::{SpanContext, SpanId, TraceContextExt, TraceFlags, TraceId};

pub(super) fn read(parent: Option<&str>, state: Option<&str>) -> Option<SpanContext> {
    let [_, trace, span, flags] = parent?.split('-').collect::<Vec<_>>().try_into().ok()?;
    let flags = TraceFlags::new(u8::from_str_radix(flags, 16).ok()?) & TraceFlags::SAMPLED;
    let state = state.filter(|state| state.len() <= 512).and_then(|state| state.parse().ok()).unwrap_or_default();
    let context = SpanContext::new(TraceId::from_hex(trace).ok()?, SpanId::from_hex(span).ok()?, flags, true, state);
    Some(context).filter(|context| context.is_valid() && trace.len() == 32 && span.len() == 16)
}

pub(super) fn in_headers(headers: &HeaderMap) -> Option<SpanContext> {
    let text = |name: &str| headers.get(name)?.to_str().ok();
    read(text("traceparent"), text("tracestate"))
}

pub(super) fn parent(remote: Option<SpanContext>) -> Context {
    remote.map_or_else(Context::new, |remote| Context::new().with_remote_span_context(remote))
}

/// Where tracing is off, the caller's context stays.
pub(super) fn write(span: &SpanContext, headers: &mut HeaderMap) {
    let parent = format!("00-{}-{}-{:02x}", span.trace_id(), span.span_id(), span.trace_flags() & TraceFlags::SAMPLED);
    if let Some(parent) = HeaderValue::try_from(parent).ok().filter(|_| span.is_valid()) {
        headers.insert("traceparent", parent);
    }
}
