//! Takes all that a server was given to offer, and gives the tools that it has, by name.

use std::collections::BTreeMap;
use std::sync::Arc;

use rmcp::model::{JsonObject, Resource};

use crate::call::middleware::Pending;
use crate::suggest::choices;
use crate::tools::{Tool, describe};
use crate::{Caller, Context, Error, Next, OperationType, Tools};

/// A tool that is no persisted operation. It takes the arguments, and gives the result's text.
pub(crate) type Extra = Arc<dyn Fn(JsonObject, Context) -> Pending<'static, String> + Send + Sync>;

#[derive(Default)]
pub(crate) struct Offer {
    pub apis: Vec<(Tools, Next)>,
    pub layers: Vec<Box<dyn Fn(Next) -> Next + Send + Sync>>,
    pub extras: Vec<(rmcp::model::Tool, Extra)>,
    pub resources: Vec<(Resource, String)>,
    pub read_only: bool,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub without_describe: bool,
}

pub(super) struct Routes {
    pub by_name: BTreeMap<Arc<str>, Route>,
    pub resources: Vec<(Resource, String)>,
}

pub(super) struct Route {
    pub listed: rmcp::model::Tool,
    pub action: Action,
}

pub(super) enum Action {
    Operation(Box<Tool>, Next),
    Describe,
    Extra(Extra),
}

impl Route {
    pub fn operation(&self) -> Option<&Tool> {
        if let Action::Operation(tool, _) = &self.action { Some(tool) } else { None }
    }

    pub fn scopes(&self) -> &[String] {
        self.operation().map_or(&[], |tool| &tool.entry.scopes)
    }

    pub fn allows(&self, caller: &Caller) -> bool {
        self.scopes().iter().all(|scope| caller.has_scope(scope))
    }

    pub fn may_write(&self) -> bool {
        match self.operation() {
            Some(tool) => tool.entry.operation_type != OperationType::Query,
            None => {
                self.listed.annotations.as_ref().and_then(|hints| hints.read_only_hint)
                    != Some(true)
            }
        }
    }
}

impl Routes {
    pub fn new(offer: Offer) -> Result<Self, Error> {
        let mut routes = Self { by_name: BTreeMap::new(), resources: offer.resources };
        for (tools, executor) in offer.apis {
            let next = offer.layers.iter().rev().fold(executor, |next, layer| layer(next));
            for tool in tools.list? {
                routes.add(listed(&tool), Action::Operation(Box::new(tool), next.clone()))?;
            }
        }
        for (listed, extra) in offer.extras {
            routes.add(listed, Action::Extra(extra))?;
        }
        // A misspelt name to exclude would leave the tool on offer, so it is an error.
        let names: Vec<&str> =
            routes.by_name.keys().map(|name| &**name).chain([describe::NAME]).collect();
        if let Some(idle) = offer
            .include
            .iter()
            .chain(&offer.exclude)
            .find(|pattern| !names.iter().any(|name| matches(pattern, name)))
        {
            return Err(Error::setup(format!(
                "No tool matches `{idle}`. {}",
                choices(idle, names.into_iter())
            )));
        }
        let any =
            |patterns: &[String], name: &str| patterns.iter().any(|pattern| matches(pattern, name));
        routes.by_name.retain(|name, route| {
            (offer.include.is_empty() || any(&offer.include, name))
                && !any(&offer.exclude, name)
                && !(offer.read_only && route.may_write())
        });
        let cut = routes.by_name.values().filter_map(Route::operation).find(|tool| tool.entry.cut);
        if let Some(strict) = cut
            .map(|tool| tool.entry.null_is_absent)
            .filter(|_| !offer.without_describe && !any(&offer.exclude, describe::NAME))
        {
            routes.add(describe::definition(strict), Action::Describe)?;
        }
        Ok(routes)
    }

    fn add(&mut self, listed: rmcp::model::Tool, action: Action) -> Result<(), Error> {
        let name: Arc<str> = (*listed.name).into();
        if name.len() > 128
            || !name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.'))
        {
            return Err(Error::setup(format!(
                "{name:?} cannot name a tool. With its prefix it may have 128 letters, digits, `_`, `-` and `.`."
            )));
        }
        self.by_name
            .insert(Arc::clone(&name), Route { listed, action })
            .map_or(Ok(()), |_| Err(name_clash(&name)))
    }

    /// What `tools/list` shows to `caller`.
    pub fn visible<'a>(&'a self, caller: &'a Caller) -> impl Iterator<Item = &'a Route> + Clone {
        let allowed = self.by_name.values().filter(|route| route.allows(caller));
        let sees_cut =
            allowed.clone().any(|route| route.operation().is_some_and(|tool| tool.entry.cut));
        allowed.filter(move |route| sees_cut || !matches!(route.action, Action::Describe))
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

fn matches(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = name.strip_prefix(start).and_then(|name| name.strip_suffix(end));
    between
        .and_then(|between| {
            middle.split('*').try_fold(between, |left, part| Some(left.split_once(part)?.1))
        })
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn a_star_is_any_text_and_nothing_else_is_special() {
        for (pattern, name) in [
            ("get_cart", "get_cart"),
            ("*", "a"),
            ("get_*", "get_cart"),
            ("*cart", "get_cart"),
            ("g*_*t", "get_cart"),
        ] {
            assert!(matches(pattern, name), "{pattern} {name}");
        }
        for (pattern, name) in
            [("get", "get_cart"), ("ab*ba", "aba"), ("g*x*t", "get_cart"), ("get.cart", "get_cart")]
        {
            assert!(!matches(pattern, name), "{pattern} {name}");
        }
    }
}
