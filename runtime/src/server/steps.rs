//! The stages of the core, which find the tool, guard it, check the arguments, bind, execute and answer.

use std::sync::Arc;

use mcp_codegen_definitions::tools_file::NOTE_KEY;
use rmcp::model::JsonObject;
use serde_json::Value;

use super::routes::Action;
use super::stage::{Answer, Call, Later};
use super::{faults, revision};
use crate::call::marked_errors;
use crate::call::middleware::Pending;
use crate::call::request::timed_out;
use crate::tools::{bind, check, optional, outcome, select};
use crate::{Error, OperationType, Request, json};

/// Looks the tool up, and drops the arguments that the client adds to every call.
///
/// An unknown name is refused later, by [`authorize`], so that it is audited and counts against a rate limit.
pub(crate) fn find_tool(call: &mut Call<'_>) -> Result<(), Error> {
    call.route = call.route.or_else(|| call.routes.find(&call.name, call.context.viewer()));
    call.context.tool = call.route.map(|route| Arc::clone(&route.name));
    for name in &call.server.settings.dropped_arguments {
        if call.route.is_some_and(|route| !route.takes(name)) {
            call.arguments.remove(name);
        }
    }
    Ok(())
}

/// Refuses an unknown tool, and a caller who lacks one of the tool's scopes.
pub(crate) fn authorize(call: &mut Call<'_>) -> Result<(), Error> {
    let route = call.route()?;
    if route.allows(&call.context.caller) {
        return Ok(());
    }
    let scopes = route.scopes(&call.context.caller).join(" ");
    let error = faults::lacks_scopes(&route.name, &scopes);
    if let Some(reply) = call.client.as_ref().and_then(|client| client.http_reply.as_ref()) {
        _ = reply.missing_scopes.set(scopes);
    }
    Err(error)
}

pub(crate) fn check_arguments(call: &mut Call<'_>) -> Result<(), Error> {
    check::within_limits(&call.arguments, call.server.settings.max_request_bytes)?;
    call.route()?.check(&mut call.arguments)
}

/// Counts the call as in flight, and ends it at the timeout.
pub(crate) fn limit<'s>(call: &'s mut Call<'_>, later: Later) -> Pending<'s, Answer> {
    Box::pin(async move {
        let server = call.server;
        let _permit = server.in_flight.try_acquire().map_err(|_| faults::busy(server.settings.max_in_flight))?;
        let timeout = server.settings.timeout;
        tokio::time::timeout(timeout, later.run(call)).await.map_err(|_| timed_out(timeout, call.may_have_written))?
    })
}

/// Gives the answer as `structuredContent` too, if the tool has an output schema.
pub(crate) fn add_structure<'s>(call: &'s mut Call<'_>, later: Later) -> Pending<'s, Answer> {
    if call.route.is_none_or(|route| route.listed.output_schema.is_none()) {
        return later.run(call);
    }
    Box::pin(async move {
        let answer = later.run(call).await?;
        let Answer::Text(text) = &answer else { return Ok(answer) };
        let noted = call.note.as_deref().and_then(|note| with_note(text, note));
        let text = noted.as_ref().unwrap_or(text);
        let over_http = call.client.as_ref().and_then(|client| Some((client.request, client.http_reply.as_ref()?)));
        call.structured = match over_http {
            Some((request, _)) if !revision::has_structure(request.protocol_version().as_ref()) => None,
            // The HTTP server puts the text in place of this empty object. An escape may be half of a character,
            // which many clients refuse, so a text with one is parsed here.
            Some((_, reply)) if !text.contains("\\u") && reply.structure.set(text.clone()).is_ok() => {
                Some(JsonObject::new().into())
            }
            _ => Some(serde_json::from_str(text).map_err(|error| faults::not_structured(error, text))?),
        };
        Ok(answer)
    })
}

/// The object with the note as its first member, since some clients show a model nothing but the structure.
fn with_note(object: &str, note: &str) -> Option<String> {
    let (members, mut key) = (json::members(object).ok()?, NOTE_KEY.to_owned());
    while members.get(&key).is_some() {
        key.push('_');
    }
    let comma = if object == "{}" { "" } else { "," };
    Some(format!("{{\"{key}\":{}{comma}{}", Value::from(note), object.get(1..)?))
}

/// Adds the variables that the server fills in, and keeps the secret ones out of any error.
pub(crate) fn bind_variables<'s>(call: &'s mut Call<'_>, later: Later) -> Pending<'s, Answer> {
    let Some(tool) = call.route.and_then(|route| route.operation()).filter(|tool| !tool.entry.bound.is_empty()) else {
        return later.run(call);
    };
    Box::pin(async move {
        let secrets = bind::bind(tool, &call.context, &mut call.arguments)?;
        later.run(call).await.map_err(|error| error.redacted(&secrets))
    })
}

/// Runs the tool, with the call's arguments and context, which it takes out of the call.
pub(crate) fn execute<'s>(call: &'s mut Call<'_>, _: Later) -> Pending<'s, Answer> {
    Box::pin(async move {
        let (route, mut arguments, context) = (call.route()?, std::mem::take(&mut call.arguments), call.context.take());
        call.may_have_written = !route.is_repeatable();
        let text = match &route.action {
            Action::Custom(tool) => {
                let operation_type = tool.operation_type(&arguments);
                call.may_have_written &= operation_type != Some(OperationType::Query);
                let result = tool.call(arguments, context).await;
                if let (Err(error), Some(OperationType::Mutation)) = (&result, operation_type) {
                    call.add_note(error.settled_response().and_then(|response| outcome::of(response, &[], &[])));
                }
                result
            }
            Action::BuiltIn(tool) => (tool.answer)(call.routes, context.viewer().as_model(), arguments),
            Action::Operation(tool, next) => {
                let selection = optional::apply(&tool.entry, &mut arguments);
                let request =
                    Request::new(Arc::clone(&tool.document), arguments, context, call.server.settings.timeout);
                let response = next.run(request).await?;
                let marked = marked_errors::find(response.data().unwrap_or_default(), &tool.entry.errors);
                if tool.changes_things() {
                    call.add_note(outcome::of(&response, &tool.entry.actions, &marked));
                }
                let added: Vec<String> = marked.iter().take(marked_errors::LISTED).map(ToString::to_string).collect();
                call.add_note(marked_errors::count_if_unlisted(&marked));
                let response = response.with_errors(&added);
                call.add_note(response.note_on_success());
                let paths: Vec<&str> = selection.iter().map(String::as_str).collect();
                if paths.is_empty() { response } else { response.map_data(|data| select::trim(data, &paths)) }
                    .into_data()
            }
        };
        text.map(Answer::Text)
    })
}
