//! Translates who may call in Apollo MCP Server: its issuers, scopes and public tools.

use mcp_codegen_compiler::OperationSummary;
use serde_json::{Map, Value, json};

use super::draft::{Draft, strings};

const SKIP: &str = "transport.auth.skip_token_validation";

/// What the transport asks of every call.
#[derive(Default)]
pub(super) struct Access {
    all_of: Vec<String>,
    one_of: Vec<String>,
    /// The tools that it lets through without a token.
    public: Vec<String>,
}

impl Access {
    pub fn needs_scopes(&self) -> bool {
        !self.all_of.is_empty() || !self.one_of.is_empty()
    }
}

pub(super) fn import(draft: &mut Draft) -> Access {
    let mut expanded = |key: &str| draft.with_variables(&format!("transport.auth.{key}"));
    let (servers, issuers, audiences) = (expanded("servers"), expanded("issuers"), expanded("audiences"));
    let (resource, scopes) = (expanded("resource"), draft.list("transport.auth.scopes"));
    let one_or_list = |all: Vec<String>| if let [only] = all.as_slice() { json!(only) } else { json!(all) };
    draft.set(&["serve", "oauth", "issuer"], one_or_list(if issuers.is_empty() { servers } else { issuers }));
    draft.set(&["serve", "oauth", "resource"], resource.first().cloned());
    draft.set(&["serve", "oauth", "audience"], one_or_list(audiences));
    draft.set(&["serve", "oauth", "scopes"], scopes.clone());
    // Apollo lists every tool, whatever scopes the caller has.
    let has_own_scopes = draft.has("overrides.required_scopes");
    draft.set(&["serve", "oauth", "step-up"], has_own_scopes.then_some(true));
    if draft.flag("transport.auth.disable_auth_token_passthrough") != Some(true) {
        let why = "MCP forbids passing the caller's token on; exchange it for the API's with `[credentials]`";
        draft.lose("transport.auth.disable_auth_token_passthrough", why);
    }
    let public = public_tools(draft);
    match draft.text("transport.auth.scope_mode").as_deref() {
        Some("disabled") => Access { public, ..Access::default() },
        Some("require_any") if scopes.len() > 1 => Access { one_of: scopes, public, ..Access::default() },
        _ => Access { all_of: scopes, public, ..Access::default() },
    }
}

fn public_tools(draft: &mut Draft) -> Vec<String> {
    let (tools, old_key) = (draft.list(&format!("{SKIP}.tools")), "transport.auth.allow_anonymous_mcp_discovery");
    let methods = draft.list(&format!("{SKIP}.methods"));
    let by_old_key = draft.flag(old_key) == Some(true);
    if tools.is_empty() && (by_old_key || !methods.is_empty()) {
        let key = if by_old_key { old_key.to_owned() } else { format!("{SKIP}.methods") };
        draft.lose(&key, "tools are listed without a token only where one of them is `public`");
    } else if !tools.is_empty() && !by_old_key && !methods.iter().any(|method| method == "tools/list") {
        draft.ask("Check that tools may be listed without a token: with a `public` tool, they are.");
    }
    draft.lose_if_set(&format!("{SKIP}.headers"), "a header never stands in for a token");
    tools
}

/// `required` has, for each tool, its scopes or its alternative sets of them.
pub(super) fn guard_tools(
    draft: &mut Draft,
    access: &Access,
    required: Map<String, Value>,
    known: &[OperationSummary],
) {
    let alone: Vec<Vec<String>> = access.one_of.iter().map(|scope| vec![scope.clone()]).collect();
    draft.set(&["tools", "*", "scopes"], access.all_of.clone());
    draft.set(&["tools", "*", "any-scopes"], alone.clone());
    for (name, needed) in required {
        if access.public.contains(&name) {
            draft.lose(&format!("overrides.required_scopes.{name}"), "a tool that runs without a token has no scopes");
        }
        let sets = strings(&needed).map(|own| vec![own]).or_else(|| needed.as_array()?.iter().map(strings).collect());
        match sets.as_deref() {
            Some([only]) => draft.set(&["tools", &name, "scopes"], joined(&access.all_of, only)),
            Some(sets) if alone.is_empty() => draft.set(&["tools", &name, "any-scopes"], sets),
            Some(sets) => {
                let all = alone.iter().flat_map(|one| sets.iter().map(move |set| joined(one, set)));
                draft.set(&["tools", &name, "any-scopes"], all.collect::<Vec<_>>());
            }
            None => {
                draft.set(&["tools", &name, "ignore"], true);
                draft.lose(&format!("overrides.required_scopes.{name}"), "it is no list of scopes, so the tool is off");
            }
        }
    }
    for name in &access.public {
        if !known.iter().any(|own| own.name.as_ref() == Some(name) && (own.is_query || own.is_mutation)) {
            draft.lose(&format!("{SKIP}.tools.{name}"), "no operation has that name");
            continue;
        }
        for (key, value) in [("public", json!(true)), ("scopes", json!([])), ("any-scopes", json!([]))] {
            draft.set_as_it_is(&["tools", name, key], value);
        }
    }
}

fn joined(first: &[String], more: &[String]) -> Vec<String> {
    first.iter().chain(more.iter().filter(|scope| !first.contains(scope))).cloned().collect()
}
