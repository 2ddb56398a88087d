//! Tool search: three tools that find and run the others, and are listed in their place.

mod runner;

use std::collections::HashMap;
use std::sync::Arc;

use mcp_codegen_definitions::search::{Document, Index};
use mcp_codegen_definitions::{english, text::is_in};
use rmcp::model::{JsonObject, Tool};
use serde::Serialize;
use serde_json::Value;

use crate::server::offer::Offer;
use crate::server::plugin::Plugin;
use crate::server::routes::{Action, BuiltIn, Route, Routes, Viewer, any_matches};
use crate::tools::signature::Signature;
use crate::{Error, Server, describe_input};
use runner::{Side, is_own};
pub(crate) use runner::{admit, unwrap_runner};

const SEARCH: &str = "search_tools";
const DEFAULT_LIMIT: i64 = 5;
const MAX_LIMIT: i64 = 20;
const MAX_QUESTION_CHARS: usize = 1000;
/// The prior of a query that is about a field one level down, beside one that is about a root field.
const NESTED: f32 = 0.6;
/// How many words tell a model what the tools are about.
const TOPICS: usize = 40;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Match<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    input_schema: &'a JsonObject,
    run_with: &'static str,
}

fn signature() -> Signature {
    let description = "Finds tools by what they do. Gives each match's name, description and inputSchema, and in \
                       runWith the tool that runs it. If none fits, search again in other words.";
    Signature::new(SEARCH, description, true)
        .parameter("question", "String!", "The action and its object, such as: list open orders.")
        .parameter("limit", "Int", &format!("Default {DEFAULT_LIMIT}, at most {MAX_LIMIT}."))
}

#[derive(Clone, Default)]
struct Settings {
    is_on: bool,
    pinned: Vec<String>,
}

struct Search {
    index: Index,
    /// The tools, in the order of the index.
    names: Vec<Arc<str>>,
    pinned: Vec<String>,
}

impl Server {
    /// With `true`, lists only `search_tools`, `run_read_tool`, `run_write_tool` and the tools that are pinned.
    ///
    /// A tool that is run through them has the same scopes, checks, limits and audit as a direct call.
    pub fn tool_search(mut self, enabled: bool) -> Self {
        self.offer.parts.get_or_insert_default::<Settings>().is_on = enabled;
        self
    }

    /// Keeps the tools that match this name, in which `*` is any text, in the list under [`Server::tool_search`].
    pub fn pin(mut self, name: impl Into<String>) -> Self {
        let name = name.into();
        self.offer.other_patterns.push(name.clone());
        self.offer.parts.get_or_insert_default::<Settings>().pinned.push(name);
        self
    }
}

pub(crate) struct ToolSearch;

impl Plugin for ToolSearch {
    fn extend(&self, routes: &mut Routes, offer: &mut Offer) -> Result<(), Error> {
        let Some(Settings { is_on: true, pinned }) = offer.parts.remove() else { return Ok(()) };
        let found = || routes.by_name.values().filter(|route| !matches!(route.action, Action::BuiltIn(_)));
        let (index, names) =
            (Index::new(found().map(document)), found().map(|route| Arc::clone(&route.name)).collect());
        routes.parts.insert(Arc::new(Search { index, names, pinned }));
        routes.how_to_find = format!("Find one with {SEARCH}.");
        // A runner's own action never runs, since `unwrap_runner` turns its call into another or refuses it.
        let action = Action::BuiltIn(BuiltIn { answer, is_needed_by: None, may_be_cut: false });
        let own = [signature(), Side::Read.signature(), Side::Write.signature()];
        own.iter().try_for_each(|tool| routes.add(tool.listed(routes.dialect), action.clone()))
    }

    fn list(&self, routes: &Routes, viewer: Viewer<'_>) -> Option<Vec<Tool>> {
        let search = Search::of(routes)?;
        let visible: Vec<&Route> = routes.visible(viewer).collect();
        let runnable = || visible.iter().filter(|route| !route.is_app_only && !is_own(route));
        let listed = visible.iter().filter_map(|route| match Side::run_by(&route.name) {
            Some(side) => runnable().any(|route| Side::of(route) == side).then(|| route.listed.clone()),
            None if is_own(route) => Some(introduced(route.listed.clone(), runnable().copied())),
            // A client lets a view call only what it has seen listed.
            None => (route.is_app_only || any_matches(&search.pinned, &route.name) || reads_other_tools(route))
                .then(|| route.listed.clone()),
        });
        Some(listed.collect())
    }

    fn has_changed(&self, old: &Routes, new: &Routes) -> bool {
        Search::of(old).map(|search| &search.pinned) != Search::of(new).map(|search| &search.pinned)
    }
}

/// No search finds a built-in tool, so one that the search tool's description does not name must be listed.
fn reads_other_tools(route: &Route) -> bool {
    matches!(route.action, Action::BuiltIn(_)) && &*route.name != describe_input::NAME
}

impl Search {
    fn of(routes: &Routes) -> Option<&Self> {
        routes.parts.get::<Arc<Self>>().map(Arc::as_ref)
    }
}

fn answer(routes: &Routes, viewer: Viewer<'_>, mut arguments: JsonObject) -> Result<String, Error> {
    let search = Search::of(routes).ok_or_else(|| Error::setup("Tool search is off."))?;
    signature().check(&mut arguments)?;
    let question = arguments.get("question").and_then(Value::as_str).unwrap_or_default();
    let question: String = question.trim().chars().take(MAX_QUESTION_CHARS).collect();
    let limit = arguments.get("limit").and_then(Value::as_i64).unwrap_or(DEFAULT_LIMIT);
    let limit = usize::try_from(limit.clamp(1, MAX_LIMIT)).unwrap_or(1);
    let named = |name: &str| routes.find(name, viewer).filter(|route| route.is_shown_to(viewer.caller));
    let placed = |place: usize| named(search.names.get(place)?);
    // A model that has a tool's name searches for it to see its schema.
    let exact = named(&question).filter(|route| !is_own(route));
    let ranked = search.index.rank(&question, limit, |place| placed(place).is_some());
    let others = ranked.into_iter().filter_map(placed).filter(|route| route.listed.name != question);
    let matches = exact.into_iter().chain(others).take(limit).map(|route| Match {
        name: &route.listed.name,
        description: route.listed.description.as_deref(),
        input_schema: &route.listed.input_schema,
        run_with: Side::of(route).runner(),
    });
    Ok(serde_json::to_string(&matches.collect::<Vec<_>>()).unwrap_or_default())
}

/// Says in the search tool's description what there is to find, since no list does.
fn introduced<'a>(mut search: Tool, tools: impl Iterator<Item = &'a Route>) -> Tool {
    let (mut counts, mut total, mut describes): (HashMap<String, usize>, usize, bool) = Default::default();
    for route in tools {
        if matches!(route.action, Action::BuiltIn(_)) {
            describes |= !reads_other_tools(route);
            continue;
        }
        total += 1;
        let words = route.listed.name.split(['_', '-', '.']).map(str::to_lowercase);
        for word in words.filter(|word| word.len() > 2 && !is_in(english::NO_TOPICS, word)) {
            *counts.entry(word).or_default() += 1;
        }
    }
    let is_plural = |word: &str| word.strip_suffix('s').is_some_and(|singular| counts.contains_key(singular));
    let mut topics: Vec<(&String, &usize)> = counts.iter().filter(|(word, _)| !is_plural(word)).collect();
    topics.sort_by_key(|&(word, count)| (std::cmp::Reverse(count), word));
    let topics: Vec<&str> = topics.iter().take(TOPICS).map(|(word, _)| word.as_str()).collect();
    let mut text =
        format!("{} The {total} tools are about: {}.", search.description.unwrap_or_default(), topics.join(", "));
    if describes {
        let (name, runner) = (describe_input::NAME, Side::Read.runner());
        text += &format!(" Where a schema has …, {runner} runs {name} with {{\"type\": \"tool.argument.field\"}}.");
    }
    search.description = Some(text.into());
    search
}

fn document(route: &Route) -> Document {
    let listed = &route.listed;
    let mut description: Vec<&str> = listed.title.as_deref().into_iter().chain(listed.description.as_deref()).collect();
    let (mut context, mut details): (Vec<&str>, Vec<&str>) = Default::default();
    if let Some(tool) = route.operation() {
        for root in &tool.entry.root_fields {
            context.push(&root.name);
            description.extend(root.description.as_deref().filter(|text| Some(*text) != listed.description.as_deref()));
        }
        for argument in &tool.entry.arguments {
            let members = tool.types.get(argument.type_name()).map_or(&[][..], |ty| &ty.members);
            details.extend(std::iter::once(argument).chain(members).map(|field| field.name.as_str()));
        }
        details.extend(tool.entry.toolsets.iter().map(String::as_str));
    }
    Document {
        name: listed.name.to_string(),
        context: context.join(" "),
        description: description.join(" "),
        details: details.join(" "),
        writes: Side::of(route) == Side::Write,
        prior: if route.operation().is_some_and(|tool| tool.entry.root_fields.len() > 1)
            && Side::of(route) == Side::Read
        {
            NESTED
        } else {
            1.0
        },
    }
}
