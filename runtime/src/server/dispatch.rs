//! The path of one call: authorize, check, bind, execute, and account for it.

use std::sync::Arc;
use std::time::Instant;

use rmcp::model::{CallToolResult, ContentBlock, JsonObject};
use serde_json::Value;
use tracing::Instrument;

use super::incoming::MissingScopes;
use super::routes::{Action, Route, Routes};
use crate::call::request::timed_out;
use crate::json::excerpt;
use crate::suggest::nearest;
use crate::tools::check::{Checker, within_limits};
use crate::tools::{Tool, bind, describe, select};
use crate::{Context, Error, ErrorKind, Handler, Next, Request};

/// One call as it arrived.
pub(super) struct Call<'a> {
    pub name: &'a str,
    pub arguments: JsonObject,
    pub context: Context,
    pub missing_scopes: Option<MissingScopes>,
}

/// Writes the audit event when dropped, so that a call which is cut off has one too.
struct Account<'a> {
    #[cfg_attr(not(feature = "metrics"), allow(dead_code))]
    handler: &'a Handler,
    caller: String,
    /// Empty for a name that is not ours, since that is the client's own text.
    tool: &'a str,
    document_id: &'a str,
    arguments: Option<String>,
    outcome: &'static str,
    started: Instant,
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
            arguments = self.arguments,
        );
        #[cfg(feature = "metrics")]
        if let Some(metrics) = self.handler.shared.metrics.get() {
            metrics.record(self.tool, self.outcome, took);
        }
    }
}

impl Handler {
    pub(super) async fn dispatch(&self, mut call: Call<'_>) -> CallToolResult {
        let routes = self.routes();
        let found = routes.by_name.get_key_value(call.name);
        let mut account = Account {
            handler: self,
            caller: call.context.caller.id(),
            tool: found.map_or("", |(name, _)| name),
            document_id: found
                .and_then(|(_, route)| route.operation())
                .map_or("", |tool| &tool.entry.document_id),
            arguments: self
                .shared
                .settings
                .audit_arguments
                .then(|| serde_json::to_string(&call.arguments).unwrap_or_default()),
            outcome: ErrorKind::Cancelled.label(),
            started: Instant::now(),
        };
        call.context.tool = found.map(|(name, _)| Arc::clone(name));
        let traceparent =
            call.context.trace.get("traceparent").and_then(|value| value.to_str().ok());
        let span = tracing::info_span!(
            "tool_call",
            tool = account.tool,
            document_id = account.document_id,
            traceparent
        );
        let result = self
            .admit_and_run(&routes, found.map(|(_, route)| route), call, &account.caller)
            .instrument(span)
            .await;
        account.outcome = result.as_ref().map_or_else(|error| error.kind().label(), |_| "ok");
        result.unwrap_or_else(|error| {
            CallToolResult::error(vec![ContentBlock::text(error.to_string())])
        })
    }

    #[cfg_attr(not(feature = "rate-limit"), allow(unused_variables))]
    #[allow(clippy::ptr_arg, reason = "the rate limiter is keyed by `String`")]
    async fn admit_and_run(
        &self,
        routes: &Routes,
        route: Option<&Route>,
        call: Call<'_>,
        caller_id: &String,
    ) -> Result<CallToolResult, Error> {
        let (shared, Call { name, arguments, context, missing_scopes }) = (&*self.shared, call);
        #[cfg(feature = "rate-limit")]
        shared.rate_limit.iter().try_for_each(|limit| limit.admit(caller_id))?;
        let Some(route) = route else {
            let near =
                nearest(name, routes.visible(&context.caller).map(|route| &*route.listed.name));
            let help = near.map_or_else(
                || "List the tools to see which there are.".to_owned(),
                |near| format!("Did you mean `{near}`?"),
            );
            return Err(Error::new(
                ErrorKind::UnknownTool,
                format!("There is no tool named {:?}. {help}", excerpt(name, 130)),
            ));
        };
        if !route.allows(&context.caller) {
            let scopes = route.scopes().join(" ");
            let error = Error::new(
                ErrorKind::Denied,
                format!(
                    "{name} needs the OAuth scopes `{scopes}`, which this caller lacks; nothing was sent."
                ),
            );
            missing_scopes.into_iter().for_each(|slot| _ = slot.0.set(scopes.clone()));
            return Err(error);
        }
        let _permit = shared.in_flight.try_acquire().map_err(|_| {
            let limit = shared.settings.max_in_flight;
            Error::new(ErrorKind::Busy, format!("The server is busy or shutting down (it runs {limit} calls at once); nothing was sent. Try again shortly."))
        })?;
        within_limits(&arguments, shared.settings.max_request_bytes)?;
        let run = async {
            match &route.action {
                Action::Operation(tool, next) => {
                    self.run_operation(tool, next, arguments, context).await
                }
                Action::Describe => describe::describe(
                    routes.visible(&context.caller).filter_map(Route::operation),
                    arguments,
                ),
                Action::Extra(extra) => extra(arguments, context).await,
            }
        };
        let timeout = shared.settings.timeout;
        let text = tokio::time::timeout(timeout, run)
            .await
            .map_err(|_| timed_out(timeout, route.may_write()))??;
        let structured = route
            .listed
            .output_schema
            .as_ref()
            .map(|_| serde_json::from_str::<Value>(&text))
            .transpose();
        let structured = structured.map_err(|error| Error::upstream(format!("The call ran, but its result cannot be given as structured content ({error}): {text}")))?;
        let mut result = CallToolResult::success(vec![ContentBlock::text(text)]);
        result.structured_content = structured;
        Ok(result)
    }

    async fn run_operation(
        &self,
        tool: &Tool,
        next: &Next,
        mut arguments: JsonObject,
        context: Context,
    ) -> Result<String, Error> {
        Checker::for_tool(tool).arguments(
            &tool.entry.name,
            &tool.entry.arguments,
            &mut arguments,
        )?;
        let selection =
            tool.entry.selector.as_ref().and_then(|selector| arguments.remove(selector));
        let secrets = bind::bind(tool, &context, &mut arguments)?;
        let request = Request::new(
            Arc::clone(&tool.document),
            arguments,
            context,
            self.shared.settings.timeout,
        );
        let response = next
            .run(request)
            .await
            .map_err(|error| error.redacted(&secrets))?
            .redacted(secrets.iter().map(String::as_str));
        let paths: Vec<&str> = selection
            .iter()
            .filter_map(Value::as_array)
            .flatten()
            .filter_map(Value::as_str)
            .collect();
        if paths.is_empty() {
            response
        } else {
            response.map_data(|data| select::trim(data, &paths))
        }
        .into_data()
    }
}
