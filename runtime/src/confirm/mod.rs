//! Asks the person behind the client before a call that may do harm runs.

mod faults;
mod question;
mod state;
mod withdrawal;

use std::sync::Arc;
use std::time::Duration;

use http::Extensions;
use rmcp::model::{
    CallToolResult, ClientResult, ElicitRequest, ElicitResult, ElicitationAction, InputRequest, InputRequiredResult,
    JsonObject, ServerRequest,
};
use rmcp::service::PeerRequestOptions;

use crate::call::middleware::Pending;
use crate::server::plugin::{Endpoint, Plugin};
use crate::server::revision;
use crate::server::routes::{Action, Route, Routes};
use crate::server::settings::{Running, Settings};
use crate::server::stage::{Answer, Call, Later};
use crate::transport::{KeepsSessions, SESSION_ID};
use crate::{Error, Handler, Server, audit};
use question::{FIELD, Question};
use state::States;
use withdrawal::withdrawn_if_dropped;

/// The key of our one question among a result's `inputRequests`.
const KEY: &str = "confirmation";
const DEFAULT_TTL: Duration = Duration::from_secs(300);
const KEY_VARIABLE: &str = "MCP_CODEGEN_CONFIRM_KEY";

/// Which tools ask before they run, beside those that are marked `@mcpTool(confirm: true)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Confirm {
    /// No others.
    #[default]
    Marked,
    /// Those whose hints say that they may destroy data, as a mutation's do by default.
    Destructive,
    /// Every mutation, whatever its hints say.
    Mutations,
}

#[derive(Clone, Default)]
struct Signing {
    key: Option<Vec<u8>>,
    ttl: Option<Duration>,
}

/// Marks a call for which the program has asked already.
#[derive(Clone)]
struct Confirmed;

struct Confirmer {
    ttl: Duration,
    states: States,
    has_shared_key: bool,
}

enum Verdict {
    Accepted,
    Ask(Box<InputRequiredResult>),
    /// With its word for the audit log.
    Refused(&'static str, Error),
}

impl Server {
    /// Sets which tools ask the person behind the client before they run. The default is those that are marked.
    pub fn confirm(mut self, which: Confirm) -> Self {
        self.offer.guards.insert(which);
        self
    }

    /// Sets the secret of 32 bytes or more that replicas share to sign confirmations.
    ///
    /// The default is `MCP_CODEGEN_CONFIRM_KEY`, or else a random one.
    pub fn confirm_key(mut self, key: impl Into<Vec<u8>>) -> Self {
        self.settings.parts.get_or_insert_default::<Signing>().key = Some(key.into());
        self
    }

    /// Sets how long a person has to answer. The default is 5 minutes.
    pub fn confirm_ttl(mut self, ttl: Duration) -> Self {
        self.settings.parts.get_or_insert_default::<Signing>().ttl = Some(ttl);
        self
    }
}

impl Handler {
    /// As [`Handler::call`], for a call that a person has confirmed to your program.
    pub async fn call_confirmed(&self, tool: &str, arguments: JsonObject) -> CallToolResult {
        let mut marks = Extensions::new();
        marks.insert(Confirmed);
        self.call_locally(tool, arguments, marks).await
    }
}

pub(crate) struct Confirmation;

impl Plugin for Confirmation {
    fn start(&self, settings: &mut Settings) -> Result<(), Error> {
        let Signing { key, ttl } = settings.parts.remove().unwrap_or_default();
        let key = key.or_else(|| Some(std::env::var_os(KEY_VARIABLE)?.into_encoded_bytes()));
        let ttl = ttl.unwrap_or(DEFAULT_TTL);
        settings.parts.insert(Arc::new(Confirmer {
            ttl,
            has_shared_key: key.is_some(),
            states: States::new(key, ttl)?,
        }));
        Ok(())
    }

    fn listen(&self, server: &Running, routes: &Routes, options: &Extensions) -> Option<Endpoint> {
        let has_shared_key = server.settings.parts.get::<Arc<Confirmer>>()?.has_shared_key;
        let asking = routes.by_name.values().find(|route| must_ask(routes, route))?;
        if !has_shared_key {
            tracing::warn!("{KEY_VARIABLE} is not set, so a confirmation holds only on the replica that asked");
        }
        if options.get::<KeepsSessions>().is_none() {
            tracing::warn!(
                "clients before MCP 2026-07-28 cannot be asked to confirm, so they cannot run tools such as `{}`; \
                 `--sessions` (`HttpOptions::sessions`) lets them",
                asking.name
            );
        }
        None
    }
}

pub(crate) fn ask<'s>(call: &'s mut Call<'_>, later: Later) -> Pending<'s, Answer> {
    if !call.route.is_some_and(|route| must_ask(call.routes, route)) {
        return later.run(call);
    }
    Box::pin(async move {
        let confirmer = call.server.settings.parts.get::<Arc<Confirmer>>();
        let (word, end) = match confirmer.ok_or_else(|| faults::cannot_ask("it was not started"))?.ask(call).await? {
            Verdict::Accepted => ("accepted", None),
            Verdict::Ask(question) => ("asked", Some(Ok(Answer::Question(question)))),
            Verdict::Refused(word, error) => (word, Some(Err(error))),
        };
        call.marks.insert(audit::Confirmation(word));
        match end {
            Some(end) => end,
            None => later.run(call).await,
        }
    })
}

fn must_ask(routes: &Routes, route: &Route) -> bool {
    let hint = || route.listed.annotations.as_ref().and_then(|hints| hints.destructive_hint);
    let is_destructive = || hint().unwrap_or_else(|| route.may_write());
    route.operation().is_some_and(|tool| tool.entry.confirm)
        || match routes.guards.get().copied().unwrap_or_default() {
            _ if matches!(route.action, Action::BuiltIn(_)) => false,
            Confirm::Marked => false,
            Confirm::Destructive => is_destructive(),
            Confirm::Mutations => route.may_write() || is_destructive(),
        }
}

impl Confirmer {
    async fn ask(&self, call: &mut Call<'_>) -> Result<Verdict, Error> {
        let route = call.route()?;
        let (tool, question) = (&*route.name, Question::new(route, &call.arguments, &call.context)?);
        let Some(client) = &mut call.client else {
            let is_confirmed = call.marks.get::<Confirmed>().is_some();
            return Ok(if is_confirmed { Verdict::Accepted } else { unavailable(faults::nobody_to_ask(tool)) });
        };
        let forms = client.request.client_capabilities().and_then(|all| all.elicitation);
        let has_forms = forms.is_some_and(|modes| modes.form.is_some() || modes.url.is_none());
        let is_http = client.request.extensions.get::<http::request::Parts>().is_some();
        let is_stateless = is_http && !call.context.headers().contains_key(SESSION_ID);
        Ok(match (revision::has_request_state(client.request.protocol_version().as_ref()), has_forms) {
            // The question is a result. The client calls again, with the answer and the state that it was given.
            (true, true) => {
                let answer = client.responses.take().and_then(|mut all| serde_json::from_value(all.remove(KEY)?).ok());
                if let Some((state, answer)) = client.state.take().zip(answer) {
                    let spent = self.states.spend(&state, &question.binding);
                    return Ok(spent.map_or_else(|error| Verdict::Refused("invalid", error), |()| judge(tool, &answer)));
                }
                let requests = [(KEY.to_owned(), InputRequest::Elicitation(ElicitRequest::new(question.form()?)))];
                let state = self.states.issue(&question.binding)?;
                Verdict::Ask(Box::new(InputRequiredResult::new(Some(requests.into()), Some(state))))
            }
            // Before 2026-07-28 the question is a request to the client, and the call waits for its answer.
            (false, true) => {
                let request = ServerRequest::ElicitRequest(ElicitRequest::new(question.form()?));
                let sent =
                    client.request.peer.send_request_with_option(request, PeerRequestOptions::with_timeout(self.ttl));
                match call.server.closing.run_until_cancelled(async { withdrawn_if_dropped(sent.await?).await }).await {
                    Some(Ok(ClientResult::ElicitResult(answer))) => judge(tool, &answer),
                    _ => Verdict::Refused("unanswered", faults::unanswered(tool)),
                }
            }
            // A stateless server never saw such a client's capabilities, and another replica might get its answer.
            (false, false) if is_stateless => unavailable(faults::client_too_old(tool)),
            (_, false) => unavailable(faults::client_cannot_ask(tool)),
        })
    }
}

/// That nobody can be asked is the tool's error and not the protocol's, so that the model can explain it.
fn unavailable(error: Error) -> Verdict {
    Verdict::Refused("unavailable", error)
}

fn judge(tool: &str, answer: &ElicitResult) -> Verdict {
    let is_ticked = answer.content.as_ref().and_then(|content| content.get(FIELD)?.as_bool()) == Some(true);
    match answer.action {
        ElicitationAction::Accept if is_ticked => Verdict::Accepted,
        ElicitationAction::Accept
            if answer.content.as_ref().and_then(|content| content.get(FIELD)).is_none_or(|own| *own != false) =>
        {
            Verdict::Refused("unanswered", faults::accepted_without_an_answer(tool))
        }
        ElicitationAction::Cancel => Verdict::Refused("cancelled", faults::unanswered(tool)),
        _ => Verdict::Refused("declined", faults::declined(tool)),
    }
}

#[cfg(test)]
mod tests;
