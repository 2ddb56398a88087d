//! All that a server was given to offer, and how that becomes its tools.

use std::collections::BTreeSet;
use std::sync::Arc;

use http::Extensions;
use mcp_codegen_definitions::attachments;
use mcp_codegen_definitions::tools_file::{Hints, JsonSchema};
use rmcp::model::{Icon, IconTheme, MetaObject, ToolAnnotations};

use super::faults;
use super::routes::{Action, Route, Routes, any_matches, matches};
use crate::suggest::choices;
use crate::tools::Tool;
use crate::{CustomTool, Error, Middleware, Next, Tools};

#[derive(Default)]
pub(crate) struct Offer {
    pub apis: Vec<(Tools, Next)>,
    pub layers: Vec<Box<dyn Fn(Next) -> Next + Send + Sync>>,
    pub custom: Vec<CustomTool>,
    pub read_only: bool,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub toolsets: Vec<String>,
    /// The names in the settings of optional parts, each of which must match a tool too.
    pub other_patterns: Vec<String>,
    /// The tools that a plugin may add later, which a pattern may name.
    pub added_later: Vec<&'static str>,
    /// Settings that guard every tool. A reload keeps those that it does not state, so no new tool goes without.
    pub guards: Extensions,
    /// The other settings of optional parts, each under a type of its own. A reload replaces them.
    pub parts: Extensions,
}

impl Offer {
    pub fn add_layer(&mut self, middleware: impl Middleware) {
        let middleware = Arc::new(middleware);
        self.layers.push(Box::new(move |next| next.behind(Arc::clone(&middleware))));
    }

    /// Makes the tools, which it takes out of the offer, and keeps those that the filters let through.
    pub fn routes(&mut self) -> Result<Routes, Error> {
        let how_to_find = faults::LIST_THE_TOOLS.to_owned();
        let mut routes = Routes { guards: self.guards.clone(), how_to_find, ..Routes::default() };
        for (tools, executor) in &mut self.apis {
            let next = self.layers.iter().rev().fold(executor.clone(), |next, layer| layer(next));
            for tool in std::mem::replace(&mut tools.list, Ok(Vec::new()))? {
                // A client that needs the profile of one API needs it for the server's other tools too.
                routes.dialect.null_is_absent |= tool.entry.null_is_absent;
                routes.dialect.json_as_text |= tool.entry.json_as_text;
                routes.add(listed(&tool)?, Action::Operation(Arc::new(tool), next.clone()))?;
            }
        }
        for tool in std::mem::take(&mut self.custom) {
            tool.signature.validate()?;
            routes.add(tool.signature.listed(routes.dialect), Action::Custom(Box::new(tool)))?;
        }
        self.check_patterns(&routes)?;
        routes.keep_chosen(self)?;
        routes.has_app_only = routes.by_name.values().any(|route| route.is_app_only);
        routes.scopes = routes.by_name.values().flat_map(Route::scope_sets).flatten().cloned().collect();
        routes.has_public = routes.by_name.values().filter_map(Route::operation).any(|tool| tool.entry.public);
        Ok(routes)
    }

    /// A misspelt name to exclude would leave the tool on offer, so a pattern that matches none is an error.
    fn check_patterns(&self, routes: &Routes) -> Result<(), Error> {
        let names = || routes.by_name.keys().map(|name| &**name).chain(self.added_later.iter().copied());
        let mut patterns = self.include.iter().chain(&self.exclude).chain(&self.other_patterns);
        match patterns.find(|pattern| !names().any(|name| matches(pattern, name))) {
            Some(idle) => Err(faults::no_tool_matches(idle, &choices(idle, names()))),
            None => Ok(()),
        }
    }
}

impl Routes {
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
}

fn listed(tool: &Tool) -> Result<rmcp::model::Tool, Error> {
    let entry = &tool.entry;
    let object = |schema: &JsonSchema| schema.object().map_err(|error| Error::setup(error.to_string()));
    let mut listed = rmcp::model::Tool::new_with_raw(
        entry.name.clone(),
        entry.description.clone().map(Into::into),
        object(&entry.input_schema)?,
    );
    listed.title.clone_from(&entry.title);
    listed.output_schema = entry.output_schema.as_ref().map(object).transpose()?;
    listed.annotations = entry.annotations.clone().map(
        |Hints { title, read_only_hint, destructive_hint, idempotent_hint, open_world_hint }| {
            ToolAnnotations::from_raw(title, read_only_hint, destructive_hint, idempotent_hint, open_world_hint)
        },
    );
    listed.meta = entry.meta.clone().map(MetaObject);
    listed.icons = Some(entry.icons.iter().map(icon).collect()).filter(|icons: &Vec<_>| !icons.is_empty());
    Ok(listed)
}

pub(crate) fn icon(stored: &attachments::Icon) -> Icon {
    let mut icon = Icon::new(&stored.src);
    (icon.mime_type, icon.sizes) = (stored.mime_type.clone(), stored.sizes.clone());
    icon.theme =
        stored.theme.map(|theme| if theme == attachments::Theme::Dark { IconTheme::Dark } else { IconTheme::Light });
    icon
}
