//! The prompts, resources and icons that a server offers beside its tools.

mod faults;
pub(crate) mod prompts;
pub(crate) mod resources;
mod uri;

use std::sync::Arc;

use mcp_codegen_definitions::attachments::{self, Attachments, Content};
use rmcp::model::{Icon, PromptsCapability, Resource, ServerConfig};

use crate::server::offer::{Offer, icon};
use crate::server::plugin::Plugin;
use crate::server::routes::{Route, Routes};
use crate::{Caller, Error, Server};

impl Server {
    /// Adds a resource with this text, which every caller may read.
    pub fn resource(mut self, resource: Resource, text: impl Into<String>) -> Self {
        let file = File { listed: resource, content: Content::Text(text.into()), scopes: Vec::new() };
        self.offer.parts.get_or_insert_default::<Vec<File>>().push(file);
        self
    }
}

pub(crate) struct PromptsAndResources;

impl Plugin for PromptsAndResources {
    /// This runs after the filters, so that a tool which they removed cannot be read as a resource.
    fn extend(&self, routes: &mut Routes, offer: &mut Offer) -> Result<(), Error> {
        let mut offered = Offered { files: offer.parts.remove().unwrap_or_default(), ..Offered::default() };
        for (tools, _) in &mut offer.apis {
            offered.add(std::mem::take(&mut tools.attachments));
        }
        for route in routes.by_name.values() {
            if let Some(resource) = route.operation().and_then(|tool| tool.entry.resource.clone()) {
                let mut route = route.clone();
                route.listed.output_schema = None;
                offered.queries.push((resource, route));
            }
        }
        offered.check()?;
        routes.by_name.retain(|_, route| route.operation().is_none_or(|tool| !tool.entry.is_only_resource));
        routes.scopes.extend(offered.scopes().cloned());
        routes.has_resources |= !offered.files.is_empty() || !offered.queries.is_empty();
        routes.parts.insert(Arc::new(offered));
        Ok(())
    }

    fn describe(&self, routes: &Routes, info: &mut ServerConfig) {
        let offered = Offered::of(routes);
        info.capabilities.prompts = (!offered.prompts.is_empty()).then(PromptsCapability::default);
        for icon in &offered.icons {
            info.server_info.icons.get_or_insert_default().push(icon.clone());
        }
    }

    fn has_changed(&self, old: &Routes, new: &Routes) -> bool {
        !Offered::of(old).lists_like(Offered::of(new))
    }
}

#[derive(Default)]
struct Offered {
    prompts: Vec<attachments::Prompt>,
    files: Vec<File>,
    /// The resources that a query answers.
    queries: Vec<(attachments::Resource, Route)>,
    icons: Vec<Icon>,
}

#[derive(Clone, PartialEq)]
struct File {
    pub listed: Resource,
    pub content: Content,
    pub scopes: Vec<String>,
}

impl Offered {
    fn of(routes: &Routes) -> &Self {
        static NOTHING: Offered =
            Offered { prompts: Vec::new(), files: Vec::new(), queries: Vec::new(), icons: Vec::new() };
        routes.parts.get::<Arc<Self>>().map_or(&NOTHING, |offered| offered)
    }

    fn add(&mut self, Attachments { prompts, files, icons }: Attachments) {
        self.prompts.extend(prompts);
        self.icons.extend(icons.iter().map(icon));
        let file = |file: attachments::ResourceFile| File {
            listed: listed(&file.resource),
            content: file.content,
            scopes: file.resource.scopes,
        };
        self.files.extend(files.into_iter().map(file));
    }

    /// Refuses a name or an address that two APIs both have. The compiler saw each API alone.
    fn check(&self) -> Result<(), Error> {
        let repeated = |mut names: Vec<&String>| {
            names.sort();
            names
                .windows(2)
                .find_map(|pair| pair.first().filter(|first| Some(*first) == pair.last()).map(ToString::to_string))
        };
        // A program's own resources may repeat an address, of which the first is read.
        let compiled = self.queries.iter().map(|(resource, _)| &resource.uri);
        let files: std::collections::BTreeSet<&String> = self.files.iter().map(|file| &file.listed.uri).collect();
        match (
            repeated(self.prompts.iter().map(|prompt| &prompt.name).collect()),
            repeated(compiled.chain(files).collect()),
        ) {
            (Some(name), _) => Err(faults::prompts_share_a_name(&name)),
            (_, Some(uri)) => Err(faults::resources_share_a_uri(&uri)),
            _ => Ok(()),
        }
    }

    fn scopes(&self) -> impl Iterator<Item = &String> {
        let files = self.files.iter().flat_map(|file| &file.scopes);
        let queries = self.queries.iter().flat_map(|(resource, _)| &resource.scopes);
        self.prompts.iter().flat_map(|prompt| &prompt.scopes).chain(files).chain(queries)
    }

    fn lists_like(&self, other: &Self) -> bool {
        let queries =
            self.queries.iter().map(|(resource, _)| resource).eq(other.queries.iter().map(|(resource, _)| resource));
        queries && self.prompts == other.prompts && self.files == other.files
    }
}

fn listed(resource: &attachments::Resource) -> Resource {
    let mut listed = Resource::new(&resource.uri, &resource.name).with_mime_type(&resource.mime_type);
    (listed.title, listed.description) = (resource.title.clone(), resource.description.clone());
    listed
}

/// Prompts and files are never public.
fn has_all(caller: &Caller, scopes: &[String]) -> bool {
    !caller.is_guest && scopes.iter().all(|scope| caller.has_scope(scope))
}
