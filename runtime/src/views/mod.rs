//! Views: pages that an MCP Apps host shows a tool's results in. The feature `views` adds the built-in ones.

mod page;

use std::collections::HashMap;
use std::sync::Arc;

use http::request::Parts;
use mcp_codegen_definitions::attachments::View;
use rmcp::RoleServer;
use rmcp::model::{ResourceContents, ServerConfig, Tool};
use rmcp::service::RequestContext;

use crate::Error;
use crate::server::offer::Offer;
use crate::server::plugin::Plugin;
use crate::server::revision;
use crate::server::routes::{Action, Route, Routes};
use crate::transport::SESSION_ID;
use page::Page;

const EXTENSION: &str = "io.modelcontextprotocol/ui";

/// By the name of their tool. The routes have none of these unless some tool has a view.
type Pages = Arc<HashMap<Arc<str>, Page>>;

/// The view of a built-in tool, which its plugin leaves among the routes' parts.
#[derive(Clone)]
pub(crate) struct OfBuiltIn {
    pub tool: &'static str,
    pub view: View,
}

pub(crate) struct Views;

impl Plugin for Views {
    fn extend(&self, routes: &mut Routes, _: &mut Offer) -> Result<(), Error> {
        let (mut pages, built_in) = (HashMap::new(), routes.parts.remove::<OfBuiltIn>());
        for Route { name, listed, action, .. } in routes.by_name.values_mut() {
            let view = match action {
                Action::Operation(tool, _) => tool.entry.view.as_ref(),
                _ => built_in.as_ref().filter(|own| *own.tool == **name).map(|own| &own.view),
            };
            if let Some(view) = view {
                pages.insert(Arc::clone(name), Page::new(name, view, &mut listed.meta.get_or_insert_default().0)?);
            }
        }
        if !pages.is_empty() {
            (routes.has_resources, routes.varies_by_client) = (true, true);
            routes.parts.insert(Pages::new(pages));
        }
        Ok(())
    }

    fn describe(&self, routes: &Routes, info: &mut ServerConfig) {
        if routes.parts.get::<Pages>().is_some() {
            info.capabilities.extensions.get_or_insert_default().insert(EXTENSION.to_owned(), Default::default());
        }
    }

    /// A client that cannot show views is told of none, and of no tool that only its own view could call.
    fn adapt(&self, routes: &Routes, request: Option<&RequestContext<RoleServer>>, tools: &mut Vec<Tool>) {
        let Some(pages) = routes.parts.get::<Pages>().filter(|_| !request.is_some_and(may_show_views)) else { return };
        tools.retain_mut(|tool| {
            if !pages.contains_key(&*tool.name) {
                return true;
            }
            tool.meta.take_if(|meta| meta.0.remove("ui").is_some() && meta.0.is_empty());
            !routes.by_name.get(&*tool.name).is_some_and(|route| route.is_app_only)
        });
    }

    fn allows_app_only(&self, request: &RequestContext<RoleServer>) -> bool {
        may_show_views(request)
    }

    fn read<'a>(&self, routes: &'a Routes, uri: &str) -> Option<(&'a Route, ResourceContents)> {
        let (tool, page) = routes.parts.get::<Pages>()?.iter().find(|(_, page)| page.uri == uri)?;
        Some((routes.by_name.get(tool)?, page.contents()))
    }
}

/// Before 2026-07-28, a server without sessions never learns what an HTTP client can do, so it takes it to show views.
fn may_show_views(request: &RequestContext<RoleServer>) -> bool {
    let is_stateless = request.extensions.get::<Parts>().is_some_and(|own| !own.headers.contains_key(SESSION_ID));
    let extensions = request.client_capabilities().and_then(|all| all.extensions);
    extensions.is_some_and(|all| all.contains_key(EXTENSION))
        || (is_stateless && !revision::has_request_state(request.protocol_version().as_ref()))
}
