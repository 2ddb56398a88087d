//! The tools that a server has, by name, and who may see which.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use http::Extensions;
use mcp_codegen_definitions::attachments::is_app_only;
use rmcp::model::JsonObject;

use super::faults;
use crate::tools::check::Checker;
use crate::tools::dialect::Dialect;
use crate::tools::{Tool, optional, select};
use crate::{Caller, Context, CustomTool, Error, Next, OperationType};

const LONGEST_PORTABLE_NAME: usize = 64;

/// All that a reload replaces. What a request would otherwise have to work out from every tool is kept here.
#[derive(Default)]
pub(crate) struct Routes {
    pub by_name: BTreeMap<Arc<str>, Route>,
    /// The toolsets that a client may choose, at `/mcp/NAME`.
    pub toolsets: BTreeSet<String>,
    /// Every scope that something on offer needs.
    pub scopes: BTreeSet<String>,
    /// The form of arguments for the tools that are no operations.
    pub dialect: Dialect,
    pub has_app_only: bool,
    pub has_public: bool,
    /// Whether a plugin lists other things to some clients than to others.
    pub varies_by_client: bool,
    /// Whether a plugin has resources.
    pub has_resources: bool,
    /// What a model is told to do when no tool has a name like the one that it called.
    pub how_to_find: String,
    /// As in the [`Offer`](super::offer::Offer).
    pub guards: Extensions,
    /// What optional parts have made of the tools, each under a type of its own.
    pub parts: Extensions,
}

/// Who looks at the tools, and through which toolset.
#[derive(Clone, Copy)]
pub(crate) struct Viewer<'a> {
    pub caller: &'a Caller,
    pub toolset: Option<&'a str>,
    /// Whether app-only tools exist for this viewer.
    pub with_app_only: bool,
}

impl Viewer<'_> {
    /// The same caller, for a text that goes straight to the model, so that it names no app-only tool.
    pub fn as_model(self) -> Self {
        Self { with_app_only: false, ..self }
    }
}

impl Context {
    pub(crate) fn viewer(&self) -> Viewer<'_> {
        Viewer { caller: &self.caller, toolset: self.toolset.as_deref(), with_app_only: self.with_app_only }
    }
}

#[derive(Clone)]
pub(crate) struct Route {
    pub name: Arc<str>,
    /// What `tools/list` shows.
    pub listed: rmcp::model::Tool,
    pub action: Action,
    /// Whether the tool's `_meta.ui.visibility` leaves out the model.
    pub is_app_only: bool,
}

#[derive(Clone)]
pub(crate) enum Action {
    Operation(Arc<Tool>, Next),
    Custom(Box<CustomTool>),
    BuiltIn(BuiltIn),
}

/// A tool that tells a model about the other tools.
#[derive(Clone, Copy)]
pub(crate) struct BuiltIn {
    /// It checks its own arguments.
    pub answer: fn(&Routes, Viewer<'_>, JsonObject) -> Result<String, Error>,
    /// If there is such a test, the tool is listed only beside one that passes it.
    pub is_needed_by: Option<fn(&Route) -> bool>,
    /// Whether a part of its answer is of any use.
    pub may_be_cut: bool,
}

impl Route {
    /// Coerces the arguments, or reports all their faults.
    pub fn check(&self, arguments: &mut JsonObject) -> Result<(), Error> {
        match &self.action {
            Action::Operation(tool, _) => {
                select::complete_paths(tool, arguments);
                Checker::for_tool(tool).arguments(&self.name, &tool.entry.arguments, arguments)?;
                optional::check(&tool.entry, arguments)
            }
            Action::Custom(tool) => tool.check(arguments),
            Action::BuiltIn(_) => Ok(()),
        }
    }

    pub fn operation(&self) -> Option<&Tool> {
        if let Action::Operation(tool, _) = &self.action { Some(tool) } else { None }
    }

    /// A caller needs all the scopes of one of these. There is at least one.
    pub fn scope_sets(&self) -> impl Iterator<Item = &[String]> {
        let (first, others): (&[String], &[Vec<String>]) = match &self.action {
            Action::Operation(tool, _) => (&tool.entry.scopes, &tool.entry.other_scopes),
            Action::Custom(tool) => (&tool.scopes, &[]),
            Action::BuiltIn(_) => (&[], &[]),
        };
        std::iter::once(first).chain(others.iter().map(Vec::as_slice))
    }

    /// The set of which the caller lacks the fewest.
    pub fn scopes(&self, caller: &Caller) -> &[String] {
        self.scope_sets().min_by_key(|set| set.iter().filter(|scope| !caller.has_scope(scope)).count()).unwrap_or(&[])
    }

    /// The built-in tools tell only of what a caller is shown anyway.
    pub fn is_public(&self) -> bool {
        self.operation().map_or(matches!(self.action, Action::BuiltIn(_)), |tool| tool.entry.public)
    }

    pub fn takes(&self, argument: &str) -> bool {
        self.listed.input_schema.get("properties").is_some_and(|properties| properties.get(argument).is_some())
    }

    pub fn allows(&self, caller: &Caller) -> bool {
        self.is_open_to(caller) && (!caller.is_guest || self.is_public())
    }

    /// A guest sees what signing in alone would let it run, since only a refused call makes a client sign in.
    pub fn is_shown_to(&self, caller: &Caller) -> bool {
        caller.sees_every_tool || self.is_open_to(caller)
    }

    fn is_open_to(&self, caller: &Caller) -> bool {
        self.scope_sets().any(|set| set.iter().all(|scope| caller.has_scope(scope)))
    }

    /// The built-in tools serve the others, so they are in every toolset.
    pub fn is_in(&self, viewer: Viewer<'_>) -> bool {
        match (&self.action, viewer.toolset) {
            _ if self.is_app_only && !viewer.with_app_only => false,
            (Action::Operation(tool, _), Some(toolset)) => tool.entry.toolsets.iter().any(|own| own == toolset),
            (Action::Custom(_), Some(_)) => false,
            _ => true,
        }
    }

    pub fn is_repeatable(&self) -> bool {
        self.operation().map_or_else(|| !self.may_write(), |tool| tool.document.is_repeatable)
    }

    pub fn may_write(&self) -> bool {
        match self.operation() {
            Some(tool) => tool.document.operation_type != OperationType::Query,
            None => self.listed.annotations.as_ref().and_then(|hints| hints.read_only_hint) != Some(true),
        }
    }
}

impl Routes {
    pub fn add(&mut self, listed: rmcp::model::Tool, action: Action) -> Result<(), Error> {
        let name: Arc<str> = (*listed.name).into();
        if name.len() > 128 || !name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.')) {
            return Err(faults::bad_tool_name(&name));
        }
        if name.len() > LONGEST_PORTABLE_NAME {
            tracing::warn!(tool = &*name, "OpenAI refuses a list that has a tool whose name is over 64 characters");
        }
        let is_app_only = listed.meta.as_ref().is_some_and(|meta| is_app_only(&meta.0));
        let earlier = self.by_name.insert(Arc::clone(&name), Route { name, listed, action, is_app_only });
        earlier.map_or(Ok(()), |route| Err(faults::name_clash(&route.name)))
    }

    /// Whether no client could tell the two apart by listing.
    pub fn lists_like(&self, other: &Self) -> bool {
        fn listing(routes: &Routes) -> impl Iterator<Item = impl PartialEq + '_> {
            let toolsets = |route: &Route| route.operation().map(|tool| tool.entry.toolsets.clone());
            routes.by_name.values().map(move |route| {
                (&route.listed, route.scope_sets().collect::<Vec<_>>(), route.is_public(), toolsets(route))
            })
        }
        listing(self).eq(listing(other))
    }

    /// A tool outside the toolset does not exist for the caller, whatever its scopes.
    pub fn find(&self, name: &str, viewer: Viewer<'_>) -> Option<&Route> {
        self.by_name.get(name).filter(|route| route.is_in(viewer))
    }

    /// The tools that the caller is shown.
    pub fn visible<'a>(&'a self, viewer: Viewer<'a>) -> impl Iterator<Item = &'a Route> + Clone {
        let allowed =
            self.by_name.values().filter(move |route| route.is_shown_to(viewer.caller) && route.is_in(viewer));
        allowed.clone().filter(move |route| match route.action {
            Action::BuiltIn(BuiltIn { is_needed_by: Some(needs), .. }) => {
                allowed.clone().any(|other| !other.is_app_only && needs(other))
            }
            _ => true,
        })
    }
}

pub(crate) fn any_matches(patterns: &[String], name: &str) -> bool {
    patterns.iter().any(|pattern| matches(pattern, name))
}

/// Whether `name` fits `pattern`, in which `*` is any text.
pub(super) fn matches(pattern: &str, name: &str) -> bool {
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
