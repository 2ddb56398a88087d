//! Lists the prompts that a caller can use, and fills one in with its arguments.

use std::sync::Arc;

use mcp_codegen_definitions::attachments::{self, Piece, placeholders};
use rmcp::ErrorData;
use rmcp::model::{GetPromptRequestParams, GetPromptResult, Prompt, PromptArgument, PromptMessage, Role};
use serde_json::Value;

use super::{Offered, faults, has_all};
use crate::server::incoming::HttpReply;
use crate::server::routes::{Routes, Viewer};
use crate::suggest::choices;

/// The scopes of a prompt and of the tools that it needs. `None` if one of those tools does not exist for the viewer.
fn scopes_of(routes: &Routes, prompt: &attachments::Prompt, viewer: Viewer<'_>) -> Option<Vec<String>> {
    let mut scopes = prompt.scopes.clone();
    for tool in &prompt.tools {
        scopes.extend_from_slice(routes.find(tool, viewer)?.scopes(viewer.caller));
    }
    scopes.sort();
    scopes.dedup();
    Some(scopes)
}

pub(crate) fn list(routes: &Routes, viewer: Viewer<'_>) -> Vec<Prompt> {
    let is_usable = |prompt: &&attachments::Prompt| {
        scopes_of(routes, prompt, viewer).is_some_and(|all| has_all(viewer.caller, &all))
    };
    Offered::of(routes).prompts.iter().filter(is_usable).map(listed).collect()
}

pub(crate) fn get(
    routes: &Routes,
    viewer: Viewer<'_>,
    wanted: &GetPromptRequestParams,
    http_reply: Option<Arc<HttpReply>>,
) -> Result<GetPromptResult, ErrorData> {
    if viewer.caller.is_guest {
        return Err(faults::lacks_scopes(&[], http_reply));
    }
    let found = Offered::of(routes).prompts.iter().find(|prompt| prompt.name == wanted.name);
    let Some((prompt, scopes)) = found.and_then(|prompt| Some((prompt, scopes_of(routes, prompt, viewer)?))) else {
        let usable = list(routes, viewer);
        return Err(faults::no_such_prompt(&choices(&wanted.name, usable.iter().map(|prompt| prompt.name.as_str()))));
    };
    if !has_all(viewer.caller, &scopes) {
        return Err(faults::lacks_scopes(&scopes, http_reply));
    }
    let given = |name: &str| match wanted.arguments.as_ref()?.get(name)? {
        Value::Null => None,
        Value::String(text) => Some(text.clone()),
        other => Some(other.to_string()),
    };
    if let Some(missing) = prompt.arguments.iter().find(|argument| argument.required && given(&argument.name).is_none())
    {
        return Err(faults::argument_missing(&missing.name));
    }
    // In one pass, so that a value is never read as a placeholder.
    let filled = placeholders(&prompt.text).into_iter().map(|piece| match piece {
        Piece::Text(text) => text.to_owned(),
        Piece::Hole(name, _) => given(name).unwrap_or_default(),
    });
    let mut result = GetPromptResult::new(vec![PromptMessage::new_text(Role::User, filled.collect::<String>())]);
    result.description.clone_from(&prompt.description);
    Ok(result)
}

fn listed(prompt: &attachments::Prompt) -> Prompt {
    let arguments = prompt.arguments.iter().map(|own| {
        let mut argument = PromptArgument::new(&own.name);
        (argument.description, argument.required) = (own.description.clone(), Some(own.required));
        argument
    });
    let mut listed = Prompt::new(
        &prompt.name,
        prompt.description.as_ref(),
        Some(arguments.collect()).filter(|all: &Vec<_>| !all.is_empty()),
    );
    listed.title.clone_from(&prompt.title);
    listed
}
