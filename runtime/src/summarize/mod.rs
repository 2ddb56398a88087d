//! `summarize_rows`, which reads every page of another tool and gives only counts, sums or the top rows.

mod faults;
mod filter;
mod list;
mod question;
mod reading;
mod settings;
mod tally;
mod term;
mod value;

use mcp_codegen_definitions::attachments::View;
use rmcp::model::JsonObject;
use serde_json::json;

use crate::call::middleware::Pending;
use crate::result_budget::Advice;
use crate::server::offer::Offer;
use crate::server::plugin::Plugin;
use crate::server::routes::{Action, BuiltIn, Route, Routes, any_matches};
use crate::server::settings::Settings;
use crate::server::stage::{Answer, Call, Later};
use crate::server::steps;
use crate::views::OfBuiltIn;
use crate::{Error, result_budget, sign_in};
use question::{NAME, Question, signature};
use reading::Reading;
pub use settings::Summarize;

const ADVICE: &str = "To count, add up or rank all of them, call summarize_rows, which reads every page.";

pub(crate) struct Summaries;

impl Plugin for Summaries {
    fn prepare(&self, offer: &mut Offer, _: &Settings) -> Result<(), Error> {
        offer.added_later.extend(offer.parts.get::<Summarize>().map(|_| NAME));
        Ok(())
    }

    fn extend(&self, routes: &mut Routes, offer: &mut Offer) -> Result<(), Error> {
        let limits = offer.parts.remove::<Summarize>().filter(|_| !any_matches(&offer.exclude, NAME));
        let Some(limits) = limits else { return Ok(()) };
        routes.parts.insert(limits);
        routes.parts.insert(Advice(ADVICE));
        if cfg!(feature = "views") {
            let layout = [("kind", json!("chart")), ("title", json!("Summary")), ("isSummary", json!(true))];
            let layout = layout.into_iter().map(|(key, value)| (key.to_owned(), value)).collect();
            routes.parts.insert(OfBuiltIn { tool: NAME, view: View::Layout(layout) });
        }
        // The stage below answers in its place, since reading takes time.
        let answer = |_: &_, _: crate::server::routes::Viewer<'_>, _| Err(faults::not_answered());
        let action = Action::BuiltIn(BuiltIn { answer, is_needed_by: Some(only_reads), may_be_cut: false });
        routes.add(signature().listed(routes.dialect), action)
    }
}

/// One that asks a person first would have to ask for each page.
fn only_reads(route: &Route) -> bool {
    route.operation().is_some_and(|tool| !tool.changes_things() && route.is_repeatable() && !tool.entry.confirm)
}

/// `every_stage` is what each page's call passes through.
pub(crate) fn answer<'s>(call: &'s mut Call<'_>, later: Later, every_stage: Later) -> Pending<'s, Answer> {
    let is_ours = call.route.is_some_and(|own| matches!(own.action, Action::BuiltIn(_)) && &*own.name == NAME);
    match is_ours.then(|| call.routes.parts.get::<Summarize>()).flatten() {
        Some(limits) => Box::pin(async move { summarize(call, limits, every_stage).await.map(Answer::Text) }),
        None => later.run(call),
    }
}

async fn summarize(call: &mut Call<'_>, limits: &Summarize, stages: Later) -> Result<String, Error> {
    let question = Question::read(std::mem::take::<JsonObject>(&mut call.arguments))?;
    call.context.with_app_only = false;
    // The caller is refused here as by a direct call, so that it gets the same challenge.
    let inner = call.routes.find(&question.tool, call.context.viewer());
    let (own_route, own_name) =
        (std::mem::replace(&mut call.route, inner), std::mem::replace(&mut call.name, question.tool.clone().into()));
    let admitted = sign_in::refuse_guest(call).and_then(|()| steps::authorize(call)).and_then(|()| call.route());
    let budget = result_budget::budget(call);
    (call.route, call.name) = (own_route, own_name);
    let route = admitted?;
    let tool = route.operation().filter(|_| only_reads(route)).ok_or_else(|| faults::not_a_read_tool(&route.name))?;
    let result = Reading { call, route, tool, stages, limits, budget }.run(question).await;
    let reply = call.client.as_ref().and_then(|client| client.http_reply.as_deref());
    result.inspect_err(|error| sign_in::challenge(error, reply))
}
