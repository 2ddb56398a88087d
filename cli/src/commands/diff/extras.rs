//! Takes two releases, and gives what changed in their prompts, their resources and their icons.

use std::collections::BTreeMap;

use mcp_codegen_internal::extras::{Content, Prompt, Resource, ResourceFile};

use super::{Changes, Kind, Release, code_span, compare_tool};
use crate::tools_file::ToolEntry;

/// What stands behind a resource.
enum Source<'a> {
    File(&'a ResourceFile),
    Query(&'a ToolEntry),
}

pub(super) fn compare(old: &Release, new: &Release, changes: &mut Changes) {
    let prompts = |release: &'_ Release| -> BTreeMap<String, Prompt> {
        release.tools.extras.prompts.iter().map(|prompt| (prompt.name.clone(), prompt.clone())).collect()
    };
    let mut before = prompts(old);
    for (name, after) in prompts(new) {
        changes.tool = format!("prompt {}", name.escape_debug());
        match before.remove(&name) {
            Some(before) => compare_prompt(&before, &after, changes),
            None => changes.add(Kind::PromptAdded, format!("new prompt, which says {}", code_span(&after.text))),
        }
    }
    for name in before.into_keys() {
        changes.tool = format!("prompt {}", name.escape_debug());
        changes.add(Kind::PromptRemoved, "prompt removed".to_owned());
    }
    let mut before = resources(old);
    for (uri, (after, source)) in resources(new) {
        changes.tool = format!("resource {}", uri.escape_debug());
        let Some((was, old_source)) = before.remove(uri) else {
            let what = match source {
                Source::File(_) => "a file".to_owned(),
                Source::Query(entry) => super::results::exposed(new.document(entry)),
            };
            changes.add(Kind::ResourceAdded, format!("new resource, which exposes {what}"));
            continue;
        };
        match (old_source, source) {
            (Source::Query(was), Source::Query(is)) if is.is_only_resource => {
                // A resource's own are compared below.
                let bare = |entry: &ToolEntry| ToolEntry {
                    scopes: Vec::new(),
                    description: None,
                    title: None,
                    ..entry.clone()
                };
                compare_tool((old, &bare(was)), (new, &bare(is)), changes);
            }
            (Source::Query(was), Source::Query(is)) if was.name == is.name => {}
            (Source::File(was), Source::File(is)) if was.content == is.content => {}
            (Source::File(was), Source::File(is)) => {
                changes
                    .add(Kind::DefinitionChanged, format!("content changed, from {} to {} bytes", size(was), size(is)));
            }
            _ => changes.add(Kind::DefinitionChanged, "its content has another source".to_owned()),
        }
        changes.scopes(&was.scopes, &after.scopes);
        changes.reworded("description", &was.description, &after.description);
        changes.reworded("title", &was.title, &after.title);
    }
    for uri in before.into_keys() {
        changes.tool = format!("resource {}", uri.escape_debug());
        changes.add(Kind::ResourceRemoved, "resource removed".to_owned());
    }
    if old.tools.extras.icons != new.tools.extras.icons {
        "the server".clone_into(&mut changes.tool);
        changes.add(Kind::DefinitionChanged, "icons changed".to_owned());
    }
}

fn resources(release: &Release) -> BTreeMap<&str, (&Resource, Source<'_>)> {
    let files = release.tools.extras.files.iter().map(|file| (&file.resource, Source::File(file)));
    let entries = release.tools.tools.iter().chain(&release.tools.resource_queries);
    let queries = entries.filter_map(|entry| Some((entry.resource.as_ref()?, Source::Query(entry))));
    files.chain(queries).map(|(resource, source)| (resource.uri.as_str(), (resource, source))).collect()
}

fn size(file: &ResourceFile) -> usize {
    match &file.content {
        Content::Text(text) => text.len(),
        Content::Blob(base64) => base64.trim_end_matches('=').len() * 3 / 4,
    }
}

fn compare_prompt(before: &Prompt, after: &Prompt, changes: &mut Changes) {
    changes.reworded("text", &Some(before.text.clone()), &Some(after.text.clone()));
    changes.reworded("description", &before.description, &after.description);
    changes.reworded("title", &before.title, &after.title);
    changes.scopes(&before.scopes, &after.scopes);
    for is in &after.arguments {
        let name = code_span(&is.name);
        match before.arguments.iter().find(|was| was.name == is.name) {
            was if is.required && was.is_none_or(|was| !was.required) => {
                changes.add(Kind::ArgumentRequired, format!("argument {name} is now required"))
            }
            None => changes.add(Kind::ArgumentAdded, format!("new argument {name}")),
            Some(was) => changes.reworded(&format!("the description of {name}"), &was.description, &is.description),
        }
    }
    for was in before.arguments.iter().filter(|was| after.arguments.iter().all(|is| is.name != was.name)) {
        changes.add(Kind::ArgumentRemoved, format!("argument {} removed", code_span(&was.name)));
    }
    if before.tools != after.tools {
        changes.add(Kind::DefinitionChanged, "the tools that it needs changed".to_owned());
    }
}
