//! Takes all that a server was given to offer, and gives the tools that it has, by name.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rmcp::model::Resource;

use super::faults;
#[cfg(feature = "tool-search")]
use super::search::{Search, Side};
use crate::suggest::choices;
use crate::tools::signature::Dialect;
use crate::tools::{Tool, describe};
use crate::{Caller, Context, CustomTool, Error, Next, OperationType, Tools};

const LONGEST_PORTABLE_NAME: usize = 64;

#[derive(Default)]
pub(crate) struct Offer {
    pub apis: Vec<(Tools, Next)>,
    pub layers: Vec<Box<dyn Fn(Next) -> Next + Send + Sync>>,
    pub custom: Vec<CustomTool>,
    pub resources: Vec<(Resource, String)>,
    pub read_only: bool,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub toolsets: Vec<String>,
    pub without_describe: bool,
    #[cfg(feature = "tool-search")]
    pub search: bool,
    #[cfg(feature = "tool-search")]
    pub pinned: Vec<String>,
}

pub(super) struct Routes {
    pub by_name: BTreeMap<Arc<str>, Route>,
    pub resources: Vec<(Resource, String)>,
    /// Those that a client may choose.
    pub toolsets: BTreeSet<String>,
    pub dialect: Dialect,
    #[cfg(feature = "tool-search")]
    pub search: Option<Search>,
}

/// Who looks at the tools, and through which toolset.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub caller: &'a Caller,
    pub toolset: Option<&'a str>,
}

impl<'a> From<&'a Context> for View<'a> {
    fn from(context: &'a Context) -> Self {
        Self { caller: &context.caller, toolset: context.toolset.as_deref() }
    }
}

pub(super) struct Route {
    pub listed: rmcp::model::Tool,
    pub action: Action,
    /// Whether the log has said that a result of it was too large for clients.
    pub was_oversized: AtomicBool,
}

pub(super) enum Action {
    Operation(Box<Tool>, Next),
    Describe,
    Custom(Box<CustomTool>),
    #[cfg(feature = "tool-search")]
    Search,
    /// Runs another tool, if that is on this side.
    #[cfg(feature = "tool-search")]
    Run(Side),
}

impl Route {
    pub fn operation(&self) -> Option<&Tool> {
        if let Action::Operation(tool, _) = &self.action { Some(tool) } else { None }
    }

    pub fn scopes(&self) -> &[String] {
        match &self.action {
            Action::Operation(tool, _) => &tool.entry.scopes,
            Action::Custom(tool) => &tool.scopes,
            _ => &[],
        }
    }

    pub fn takes(&self, argument: &str) -> bool {
        self.listed.input_schema.get("properties").is_some_and(|properties| properties.get(argument).is_some())
    }

    pub fn allows(&self, caller: &Caller) -> bool {
        self.scopes().iter().all(|scope| caller.has_scope(scope))
    }

    /// The built-in tools serve the others, so they are in every toolset.
    pub fn is_in(&self, toolset: Option<&str>) -> bool {
        match (&self.action, toolset) {
            (Action::Operation(tool, _), Some(toolset)) => tool.entry.toolsets.iter().any(|own| own == toolset),
            (Action::Custom(_), Some(_)) => false,
            _ => true,
        }
    }

    pub fn may_write(&self) -> bool {
        match self.operation() {
            Some(tool) => tool.entry.operation_type != OperationType::Query,
            None => self.listed.annotations.as_ref().and_then(|hints| hints.read_only_hint) != Some(true),
        }
    }
}

impl Routes {
    pub fn new(mut offer: Offer) -> Result<Self, Error> {
        let mut routes = Self {
            by_name: BTreeMap::new(),
            resources: std::mem::take(&mut offer.resources),
            toolsets: BTreeSet::new(),
            dialect: Dialect::default(),
            #[cfg(feature = "tool-search")]
            search: None,
        };
        for (tools, executor) in std::mem::take(&mut offer.apis) {
            let next = offer.layers.iter().rev().fold(executor, |next, layer| layer(next));
            for tool in tools.list? {
                // The strictest profile of any API is one that the client needs.
                routes.dialect.null_is_absent |= tool.entry.null_is_absent;
                routes.dialect.json_as_text |= tool.entry.json_as_text;
                routes.add(listed(&tool), Action::Operation(Box::new(tool), next.clone()))?;
            }
        }
        for tool in std::mem::take(&mut offer.custom) {
            tool.signature.validate()?;
            routes.add(tool.signature.listed(routes.dialect), Action::Custom(Box::new(tool)))?;
        }
        routes.check_patterns(offer.include.iter().chain(&offer.exclude))?;
        #[cfg(feature = "tool-search")]
        routes.check_patterns(offer.pinned.iter())?;
        routes.keep_chosen(&offer)?;
        let is_cut = routes.by_name.values().filter_map(Route::operation).any(|tool| tool.entry.cut);
        if is_cut && !offer.without_describe && !any_matches(&offer.exclude, describe::NAME) {
            let mut listed = describe::signature().listed(routes.dialect);
            listed.annotations = listed.annotations.map(|hints| hints.open_world(false));
            routes.add(listed, Action::Describe)?;
        }
        #[cfg(feature = "tool-search")]
        if offer.search {
            Search::add_to(&mut routes, offer.pinned)?;
        }
        Ok(routes)
    }

    /// A misspelt name to exclude would leave the tool on offer, so it is an error.
    fn check_patterns<'a>(&self, mut patterns: impl Iterator<Item = &'a String>) -> Result<(), Error> {
        let names = || self.by_name.keys().map(|name| &**name).chain([describe::NAME]);
        match patterns.find(|pattern| !names().any(|name| matches(pattern, name))) {
            Some(idle) => Err(faults::no_tool_matches(idle, &choices(idle, names()))),
            None => Ok(()),
        }
    }

    fn all_toolsets(&self) -> BTreeSet<String> {
        self.by_name.values().filter_map(Route::operation).flat_map(|tool| tool.entry.toolsets.clone()).collect()
    }

    fn keep_chosen(&mut self, offer: &Offer) -> Result<(), Error> {
        let known = self.all_toolsets();
        if let Some(unknown) = offer.toolsets.iter().find(|&name| !known.contains(name)) {
            let help = choices(unknown, known.iter().map(String::as_str));
            return Err(faults::no_such_toolset(unknown, &help));
        }
        let is_chosen = |toolset: &String| offer.toolsets.is_empty() || offer.toolsets.contains(toolset);
        self.by_name.retain(|name, route| {
            (offer.include.is_empty() || any_matches(&offer.include, name))
                && !any_matches(&offer.exclude, name)
                && !(offer.read_only && route.may_write())
                && (offer.toolsets.is_empty()
                    || route.operation().is_none_or(|tool| tool.entry.toolsets.iter().any(is_chosen)))
        });
        self.toolsets = self.all_toolsets().into_iter().filter(is_chosen).collect();
        Ok(())
    }

    pub fn add(&mut self, listed: rmcp::model::Tool, action: Action) -> Result<(), Error> {
        let name: Arc<str> = (*listed.name).into();
        if name.len() > 128 || !name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.')) {
            return Err(faults::bad_tool_name(&name));
        }
        if name.len() > LONGEST_PORTABLE_NAME {
            tracing::warn!(tool = &*name, "OpenAI refuses a list that has a tool whose name is over 64 characters");
        }
        self.by_name
            .insert(Arc::clone(&name), Route { listed, action, was_oversized: AtomicBool::new(false) })
            .map_or(Ok(()), |_| Err(name_clash(&name)))
    }

    /// Whether no client could tell the two apart by listing.
    pub fn lists_like(&self, other: &Self) -> bool {
        fn listing(routes: &Routes) -> impl Iterator<Item = impl PartialEq + '_> {
            let toolsets = |route: &Route| route.operation().map(|tool| tool.entry.toolsets.clone());
            routes.by_name.values().map(move |route| (&route.listed, route.scopes(), toolsets(route)))
        }
        #[cfg(feature = "tool-search")]
        if self.search.as_ref().map(|search| &search.pinned) != other.search.as_ref().map(|search| &search.pinned) {
            return false;
        }
        listing(self).eq(listing(other))
    }

    /// A tool outside the toolset does not exist for the caller, whatever its scopes.
    pub fn find(&self, name: &str, view: View<'_>) -> Option<(&Arc<str>, &Route)> {
        self.by_name.get_key_value(name).filter(|(_, route)| route.is_in(view.toolset))
    }

    /// The tools that the caller can use.
    pub fn visible<'a>(&'a self, view: View<'a>) -> impl Iterator<Item = &'a Route> + Clone {
        let allowed = self.by_name.values().filter(move |route| route.allows(view.caller) && route.is_in(view.toolset));
        let sees_cut = allowed.clone().any(|route| route.operation().is_some_and(|tool| tool.entry.cut));
        allowed.filter(move |route| sees_cut || !matches!(route.action, Action::Describe))
    }

    /// What `tools/list` shows.
    pub fn list(&self, view: View<'_>) -> Vec<rmcp::model::Tool> {
        #[cfg(feature = "tool-search")]
        if let Some(search) = &self.search {
            return search.list(self, view);
        }
        self.visible(view).map(|route| route.listed.clone()).collect()
    }
}

pub(super) fn name_clash(name: &str) -> Error {
    Error::setup(format!(
        "Two tools are named `{name}`. Rename one with `@mcpTool(name:)`, or give its API a name prefix."
    ))
}

fn listed(tool: &Tool) -> rmcp::model::Tool {
    let entry = &tool.entry;
    let mut listed = rmcp::model::Tool::new_with_raw(
        entry.name.clone(),
        entry.description.clone().map(Into::into),
        Arc::clone(&entry.input_schema),
    );
    listed.title.clone_from(&entry.title);
    listed.output_schema.clone_from(&entry.output_schema);
    listed.annotations.clone_from(&entry.annotations);
    listed
}

pub(super) fn any_matches(patterns: &[String], name: &str) -> bool {
    patterns.iter().any(|pattern| matches(pattern, name))
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name.strip_prefix(start).and_then(|name| name.strip_suffix(end));
    between
        .and_then(|between| middle.split('*').try_fold(between, |left, part| Some(left.split_once(part)?.1)))
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn a_star_is_any_text_and_nothing_else_is_special() {
        for (pattern, name) in
            [("get_cart", "get_cart"), ("*", "a"), ("get_*", "get_cart"), ("*cart", "get_cart"), ("g*_*t", "get_cart")]
        {
            assert!(matches(pattern, name), "{pattern} {name}");
        }
        for (pattern, name) in [("get", "get_cart"), ("ab*ba", "aba"), ("g*x*t", "get_cart"), ("get.cart", "get_cart")]
        {
            assert!(!matches(pattern, name), "{pattern} {name}");
        }
    }
}
