//! Adds views, metadata, icons, prompts and resources to the catalog.

mod directives;
mod faults;
mod files;
mod layout;
mod misspelt_keys;
mod next_page;
mod prompts;
mod uri_template;

use std::collections::{BTreeSet, HashSet};

use apollo_compiler::ExecutableDocument;
use mcp_codegen_definitions::attachments::Attachments;

use crate::catalog::Catalog;
use crate::config::Config;
use crate::load::Inputs;
use crate::report::Report;

pub(crate) fn add(
    catalog: &mut Catalog,
    document: &ExecutableDocument,
    (config, skipped_tools): (&Config, &BTreeSet<String>),
    inputs: &mut Inputs,
    report: &mut Report,
) {
    directives::add(catalog, document, inputs, report);
    let folder = config.folder();
    for (key, meant) in config.icons.iter().flat_map(|icon| misspelt_keys::find(icon, &files::ICON_KEYS)) {
        report.push(faults::key_passed_over(&key, meant));
    }
    let icons = config.icons.iter().map(|icon| files::icon(icon, folder, inputs));
    catalog.attachments = Attachments {
        icons: icons.filter_map(|icon| icon.map_err(|fault| report.push(fault)).ok()).collect(),
        files: files::resources(&config.resources, folder, inputs, report),
        prompts: prompts::read(&config.prompts, (catalog, skipped_tools), inputs, report),
    };
    let queries = catalog.entries().filter_map(|(_, tool)| tool.resource.as_ref());
    let mut seen = HashSet::new();
    for resource in catalog.attachments.files.iter().map(|file| &file.resource).chain(queries) {
        // Two templates that differ only in their variables' names match the same addresses.
        let shape: Vec<&str> = resource.uri.split(['{', '}']).step_by(2).collect();
        if !seen.insert(shape) {
            report.push(faults::resources_share_a_uri(&resource.uri));
        }
    }
}
