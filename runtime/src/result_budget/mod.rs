//! Holds each result and error to the result budget, and tells the model what it lacks and how to get the rest.

mod cut;
mod fit;
mod full_pages;
mod guess;
mod markers;
mod note;
mod origin;
mod outline;
mod pager;
pub(crate) mod pages;
mod tokens;

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use mcp_codegen_definitions::tokens::LEAST_RESULT_BUDGET;
use rmcp::model::JsonObject;

use crate::call::middleware::Pending;
use crate::resend::{Evidence, Reason, may_resend};
use crate::server::offer::Offer;
use crate::server::plugin::Plugin;
use crate::server::routes::{Action, Route, Routes};
use crate::server::stage::{Answer, Call, Later};
use crate::tools::Tool;
use crate::{Error, Server, document};
pub(crate) use fit::fits;
use fit::{Data, Shown};
use origin::Origin;
use outline::Outline;

/// The tokens that clients take with room to spare, and what `init` sets.
const USUAL: usize = 20_000;

#[derive(Clone)]
struct Tokens(usize);

/// Marks a call whose error was held to the budget while its arguments were at hand.
#[derive(Clone)]
struct IsFitted;

/// Marks a call whose result no model reads, so that it is not cut.
#[derive(Clone)]
pub(crate) struct Uncut;

/// A last line for the note on a query's result that lacks rows. A plugin may leave one among the routes' parts.
#[derive(Clone, Copy)]
pub(crate) struct Advice(pub &'static str);

/// The tools whose result was too large for clients, so that the log says so once for each.
#[derive(Clone, Default)]
struct Oversized(Arc<Mutex<HashSet<Arc<str>>>>);

impl Server {
    /// Cuts each result and error to about this many tokens, such as 20,000, and tells the model how to get the rest.
    ///
    /// A list that is as long as its page size then says that there may be more. There is no default.
    /// `@mcpTool(resultBudget:)` beats it, and [`Executor::run`](crate::Executor::run) ignores it.
    pub fn result_budget(mut self, tokens: usize) -> Self {
        self.offer.guards.insert(Tokens(tokens));
        self
    }
}

pub(crate) struct ResultBudget;

impl Plugin for ResultBudget {
    fn extend(&self, routes: &mut Routes, _: &mut Offer) -> Result<(), Error> {
        routes.parts.insert(Oversized::default());
        match routes.guards.get() {
            Some(Tokens(..LEAST_RESULT_BUDGET)) => Err(result_budget_too_small(LEAST_RESULT_BUDGET)),
            _ => Ok(()),
        }
    }
}

pub(crate) fn budget(call: &Call<'_>) -> Option<usize> {
    let of_tool = call.route.and_then(Route::operation).and_then(|tool| tool.entry.result_budget);
    of_tool.or_else(|| call.routes.guards.get().map(|Tokens(tokens)| *tokens))
}

pub(crate) fn cut_error<'s>(call: &'s mut Call<'_>, later: Later) -> Pending<'s, Answer> {
    Box::pin(async move {
        later.run(call).await.map_err(|error| {
            if call.marks.get::<IsFitted>().is_some() {
                return error;
            }
            let text = cut_text(call, error.to_string(), true);
            error.reworded(text)
        })
    })
}

pub(crate) fn cut_result<'s>(call: &'s mut Call<'_>, later: Later) -> Pending<'s, Answer> {
    if call.marks.get::<Uncut>().is_some() {
        return later.run(call);
    }
    Box::pin(async move {
        let (route, budget) = (call.route()?, budget(call));
        if let (Some(tool), Some(budget)) = (route.operation(), budget) {
            return Box::pin(run_operation(call, later, tool, budget)).await;
        }
        let may_be_cut = !matches!(route.action, Action::BuiltIn(tool) if !tool.may_be_cut);
        Ok(match later.run(call).await? {
            Answer::Text(text) if budget.is_none() => {
                log_if_oversized(call.routes, route, &text);
                Answer::Text(text)
            }
            Answer::Text(text) if may_be_cut => Answer::Text(cut_text(call, text, false)),
            whole => whole,
        })
    })
}

/// Cuts an operation's data or error. If that loses the cursor for the next page, it asks the API for a page that fits.
async fn run_operation(call: &mut Call<'_>, later: Later, tool: &Tool, budget: usize) -> Result<Answer, Error> {
    let (started, arguments, context) = (Instant::now(), call.arguments.clone(), call.context.clone());
    let (text, mut error) = match later.run(call).await {
        Ok(Answer::Text(json)) => (json, None),
        Err(error) if has_data(&error) => (error.to_string(), Some(error)),
        other => return other,
    };
    let (is_mutation, is_error) = (!tool.document.is_repeatable, error.is_some());
    // Most results fit, and their document need not be read.
    let (unread, advice) = (Outline::default(), call.routes.parts.get().map(|Advice(line)| *line));
    let origin = Origin { tool: Some(tool), arguments: &arguments, outline: &unread, is_mutation, is_error, advice };
    if let Some(note) = Data::of(&text, call.note.as_deref(), budget, &origin).uncut() {
        return finish(call, Shown { text, note }, error);
    }
    let document = document::without_literals(&tool.document.text);
    let outline = document.as_deref().map(Outline::of).unwrap_or_default();
    let origin = Origin { outline: &outline, ..origin };
    let data = Data::of(&text, call.note.as_deref(), budget, &origin);
    let (mut shown, shorter) = data.cut();
    let may_resend = may_resend(tool.document.is_repeatable, Reason::SmallerPage, Evidence::MayHaveRun);
    if let Some(page) = shorter.filter(|_| may_resend) {
        let mut arguments = arguments.clone();
        arguments.extend(page.arguments.clone());
        call.route()?.check(&mut arguments)?;
        (call.arguments, call.context) = (arguments.clone(), context);
        // The second request must end before the call's timeout, or the result that is in hand would be lost.
        let left = call.server.settings.timeout.saturating_sub(started.elapsed()).mul_f32(0.8);
        let said = call.note.take();
        let second = match tokio::time::timeout(left, later.run(call)).await {
            Ok(Ok(Answer::Text(json))) => Some((json, None)),
            // Errors in a few rows are no reason to lose the cursor, but a new error is a reason to keep the result.
            Ok(Err(again)) if is_error && has_data(&again) => Some((again.to_string(), Some(again))),
            _ => None,
        };
        let fitted = second.and_then(|(text, error)| {
            let origin = Origin { arguments: &arguments, is_error: error.is_some(), ..origin };
            Some((Data::of(&text, call.note.as_deref(), budget, &origin).cut_shorter(&page)?, error))
        });
        match fitted {
            Some(fitted) => (shown, error) = fitted,
            None => call.note = said,
        }
    }
    finish(call, shown, error)
}

fn has_data(error: &Error) -> bool {
    error.response().is_some_and(|response| response.data().is_some())
}

fn finish(call: &mut Call<'_>, Shown { text, note }: Shown, error: Option<Error>) -> Result<Answer, Error> {
    call.add_note(note);
    let Some(error) = error else { return Ok(Answer::Text(text)) };
    call.marks.insert(IsFitted);
    Err(error.reworded(text))
}

/// Cuts the answer of a custom tool, or an error without data, and adds to the call's note.
fn cut_text(call: &mut Call<'_>, text: String, is_error: bool) -> String {
    let Some(budget) = budget(call).filter(|budget| !fits(&text, *budget)) else { return text };
    let (arguments, outline) = (&JsonObject::new(), &Outline::default());
    let origin = Origin { tool: None, arguments, outline, is_mutation: call.may_have_written, is_error, advice: None };
    let Shown { text, note } = Data::of(&text, call.note.as_deref(), budget, &origin).cut().0;
    call.add_note(note);
    text
}

/// Only a long result is counted, and only until one is too long, so a server without a budget spends little on this.
fn log_if_oversized(routes: &Routes, route: &Route, text: &str) {
    const BYTES_PER_TOKEN: usize = 3;
    let is_long = text.len() > USUAL * BYTES_PER_TOKEN;
    let Some(Oversized(logged)) = is_long.then(|| routes.parts.get()).flatten() else { return };
    let logged = || logged.lock().unwrap_or_else(PoisonError::into_inner);
    let is_new = !logged().contains(&route.name);
    if is_new && !fits(text, USUAL) && logged().insert(Arc::clone(&route.name)) {
        tracing::warn!(
            tool = &*route.name,
            bytes = text.len(),
            "a result is over {USUAL} tokens, which clients may refuse; set `result-budget` to cut such results",
        );
    }
}

fn result_budget_too_small(least: usize) -> Error {
    Error::setup(format!("That result budget leaves no room for a result. Set {least} tokens or more."))
}

#[cfg(test)]
mod tests;
