//! Lists the resources that a caller may read, and reads one.

use std::sync::Arc;

use mcp_codegen_definitions::attachments::{self, Content};
use rmcp::ErrorData;
use rmcp::model::{Resource, ResourceContents, ResourceTemplate};

use super::{Offered, faults, has_all, listed, uri};
use crate::server::incoming::HttpReply;
use crate::server::routes::{Route, Routes, Viewer};
use crate::server::stage::{Answer, Call};
use crate::{Caller, Context, Handler, json, sign_in};

/// If the caller may not read a tool's resource, which has scopes of its `own`, all the scopes that it takes.
fn lacking(caller: &Caller, route: &Route, own: &[String]) -> Option<Vec<String>> {
    let of_tool = route.scopes(caller).iter().filter(|scope| !own.contains(scope));
    let may_read = route.allows(caller) && own.iter().all(|scope| caller.has_scope(scope));
    (!may_read).then(|| own.iter().chain(of_tool).cloned().collect())
}

fn queries<'a>(routes: &'a Routes, viewer: Viewer<'a>) -> impl Iterator<Item = &'a attachments::Resource> {
    let usable = Offered::of(routes).queries.iter().filter(move |(own, route)| {
        route.is_in(viewer.as_model()) && lacking(viewer.caller, route, &own.scopes).is_none()
    });
    usable.map(|(resource, _)| resource)
}

/// A plugin's resources are not listed: a client finds each through its tool.
pub(crate) fn list(routes: &Routes, viewer: Viewer<'_>) -> Vec<Resource> {
    let files = Offered::of(routes).files.iter().filter(|file| has_all(viewer.caller, &file.scopes));
    let fixed = queries(routes, viewer).filter(|resource| !resource.uri.contains('{'));
    files.map(|file| file.listed.clone()).chain(fixed.map(listed)).collect()
}

pub(crate) fn templates(routes: &Routes, viewer: Viewer<'_>) -> Vec<ResourceTemplate> {
    let template = |resource: &attachments::Resource| {
        let mut template = ResourceTemplate::new(&resource.uri, &resource.name);
        (template.title, template.description) = (resource.title.clone(), resource.description.clone());
        template.mime_type = Some(resource.mime_type.clone());
        template
    };
    queries(routes, viewer).filter(|resource| resource.uri.contains('{')).map(template).collect()
}

pub(crate) async fn read(
    handler: &Handler,
    routes: &Routes,
    wanted: &str,
    context: Context,
    http_reply: Option<Arc<HttpReply>>,
) -> Result<Vec<ResourceContents>, ErrorData> {
    let viewer = context.viewer();
    let allow = |scopes: &[String]| {
        if has_all(viewer.caller, scopes) { Ok(()) } else { Err(faults::lacks_scopes(scopes, http_reply.clone())) }
    };
    let allow_by = |route: &Route, own: &[String]| {
        lacking(viewer.caller, route, own).map_or(Ok(()), |all| Err(faults::lacks_scopes(&all, http_reply.clone())))
    };
    if let Some(file) = Offered::of(routes).files.iter().find(|file| file.listed.uri == wanted) {
        allow(&file.scopes)?;
        let contents = match &file.content {
            Content::Text(text) => ResourceContents::text(text, wanted),
            Content::Blob(blob) => ResourceContents::blob(blob, wanted),
        };
        return Ok(vec![contents.with_mime_type(file.listed.mime_type.as_deref().unwrap_or("text/plain"))]);
    }
    let of_tool = handler.plugins.iter().find_map(|plugin| plugin.read(routes, wanted));
    if let Some((route, contents)) = of_tool.filter(|(route, _)| route.is_in(viewer)) {
        return allow_by(route, &[]).map(|()| vec![contents]);
    }
    // `shop://products/new` is meant before `shop://products/{id}`.
    let queries = Offered::of(routes).queries.iter().filter(|(_, route)| route.is_in(viewer));
    let matches = queries.filter_map(|(resource, route)| Some((resource, route, uri::values(&resource.uri, wanted)?)));
    let Some((resource, route, values)) = matches.min_by_key(|(.., values)| values.len()) else {
        // A guest does not learn which resources there are.
        return allow(&[]).and(Err(faults::no_such_resource(wanted)));
    };
    allow_by(route, &resource.scopes)?;
    // A query passes the stages of a tool's call, with their checks, limits and audit.
    let mut call = Call { route: Some(route), ..Call::new(&handler.server, routes, &route.name, values, context) };
    let answer = handler.stages.run(&mut call).await;
    match answer
        .inspect_err(|error| sign_in::challenge(error, http_reply.as_deref()))
        .map_err(|error| faults::query_failed(&error))?
    {
        Answer::Text(json) if !is_all_null(&json) => {
            let data = ResourceContents::text(json, wanted).with_mime_type("application/json");
            Ok(std::iter::once(data).chain(call.note.map(|note| ResourceContents::text(note, wanted))).collect())
        }
        _ => Err(faults::no_such_resource(wanted)),
    }
}

fn is_all_null(json: &str) -> bool {
    json.ends_with("null}") && json::members(json).is_ok_and(|mut members| members.all(|(_, value)| value == "null"))
}
