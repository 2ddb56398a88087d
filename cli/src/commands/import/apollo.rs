//! Translates the config of Apollo MCP Server into ours.

use std::path::Path;

use anyhow::Result;
use heck::ToKebabCase;
use mcp_codegen_compiler::{OperationSummary, operations_in, read_data, read_text};
use serde_json::{Map, Value};

use super::apollo_auth::{self, Access};
use super::apollo_environment::{environment, folders};
use super::draft::Draft;
use super::secrets::{Syntax, header};
use crate::commands::faults;

const DEFAULT_ENDPOINT: &str = "http://localhost:4000/";
const DEFAULT_PORT: u16 = 8000;
const HINTS: [&str; 5] = ["title", "read_only_hint", "destructive_hint", "idempotent_hint", "open_world_hint"];
const NEEDS_GRAPHOS: &str = "it needs GraphOS";

pub(super) fn import(path: &Path, draft: &mut Draft) -> Result<()> {
    draft.read(path, Syntax::APOLLO)?;
    if draft.has("mcp") {
        return Err(faults::config_of_cosmo(path));
    }
    environment(draft);
    api(draft)?;
    let access = transport(draft);
    let operations = operations(draft, access.needs_scopes());
    overrides(draft, &operations, &access);
    for (key, ours) in [("instructions", "instructions"), ("server_info.name", "name")] {
        let value = draft.text(key);
        draft.set(&["serve", ours], value);
    }
    folders(draft);
    draft.lose_if_set("graphos", NEEDS_GRAPHOS);
    draft.lose_if_set("health_check", "over HTTP, `/health` is always there");
    draft.lose_if_set("logging", "logs go to standard error, and MCP_CODEGEN_LOG sets their level");
    draft.lose_if_set("telemetry", "set the standard OTEL_* variables");
    Ok(())
}

fn api(draft: &mut Draft) -> Result<()> {
    let endpoint = draft.with_variables("endpoint").pop().unwrap_or_else(|| DEFAULT_ENDPOINT.to_owned());
    draft.set_url(&["endpoint"], "endpoint", &endpoint);
    for (name, value) in draft.take("headers", |value| value.as_object().cloned()).unwrap_or_default() {
        let (value, variables) = header(&name, &value.as_str().map_or_else(|| value.to_string(), str::to_owned));
        draft.set(&["headers", &name], value);
        for variable in variables {
            draft.ask(format!("Set {variable} for `headers.{name}`, whose value may be a secret and was not copied."));
        }
    }
    let forwarded = draft.list("forward_headers");
    draft.set(&["forward-headers"], forwarded);
    let source = draft.text("schema.source");
    match draft.text("schema.path") {
        Some(path) => draft.set(&["schema"], draft.written(&draft.found(&path))),
        None if source.as_deref() == Some("local") => {}
        None => draft.lose("schema.source", "uplink needs GraphOS; the endpoint is introspected until `schema` is set"),
    }
    if let Some(path) = draft.text("custom_scalars").map(|path| draft.found(&path)) {
        let scalars = read_data(&path.to_string_lossy(), &read_text(&path)?, "json")?;
        for (name, schema) in scalars.as_object().ok_or_else(|| faults::not_settings(&path))? {
            if schema.is_object() {
                draft.set(&["scalars", name, "json-schema"], schema.clone());
            } else {
                draft.lose(&format!("custom_scalars.{name}"), "its schema is no object");
            }
        }
    }
    Ok(())
}

fn operations(draft: &mut Draft, needs_scopes: bool) -> Vec<OperationSummary> {
    let source = draft.text("operations.source").unwrap_or_default();
    let mut paths = Vec::new();
    for written in draft.list("operations.paths") {
        let path = draft.found(&written);
        // Apollo does not look into subfolders.
        paths.push(if path.is_file() || path.extension().is_some() { path } else { path.join("*.graphql") });
    }
    paths.extend(draft.text("operations.path").map(|path| draft.found(&path)));
    draft.set(&["operations"], paths.iter().map(|path| draft.written(path)).collect::<Vec<_>>());
    if paths.is_empty() {
        draft.lose_if_set("operations.id", NEEDS_GRAPHOS);
        if source == "collection" || source == "uplink" {
            draft.lose("operations.source", "it needs GraphOS; save the operations as files or as a manifest");
        }
        if needs_scopes {
            // Scaffolded tools have no scopes, so none may be served.
            draft.set(&["operations"], "operations");
            draft.ask("Save the operations in the folder `operations`. Until then, nothing is served.");
        } else {
            draft.ask("Set `operations`. Until then, each root query field of the schema is a tool.");
        }
    }
    if !paths.is_empty() || needs_scopes {
        draft.set(&["tools", "*", "name"], "{name}");
        draft.set(&["tools", "*", "open-world"], true);
    }
    if source == "manifest" {
        draft.ask("If the router takes only persisted queries, set `send = \"extension\"` to send the manifest's ids.");
    }
    operations_in(&paths.iter().map(|path| path.to_string_lossy().into_owned()).collect::<Vec<_>>())
}

/// Imports the transport settings, and returns what they ask of every call.
fn transport(draft: &mut Draft) -> Access {
    if draft.text("transport.type").is_none_or(|kind| kind == "stdio") {
        return Access::default();
    }
    draft.set(&["serve", "transport"], "http");
    let port = draft.text("transport.port").and_then(|port| port.parse::<u16>().ok());
    draft.set(&["serve", "port"], port.unwrap_or(DEFAULT_PORT));
    let host = draft.text("transport.address");
    let is_open = host.as_deref().is_some_and(|host| !host.starts_with("127.") && host != "::1" && host != "localhost");
    draft.set(&["serve", "host"], host);
    let hosts = draft.list("transport.host_validation.allowed_hosts");
    draft.set(&["serve", "allow-hosts"], hosts);
    draft.take("transport.host_validation.enabled", |enabled| enabled.as_bool().filter(|enabled| *enabled));
    let is_stateful = draft.flag("transport.stateful_mode") != Some(false);
    draft.set(&["serve", "sessions"], is_stateful.then_some(true));
    if draft.flag("cors.enabled") == Some(true) {
        let origins = draft.list("cors.origins");
        draft.set(&["serve", "allow-origins"], origins);
    }
    if draft.has("transport.auth") {
        return apollo_auth::import(draft);
    } else if is_open {
        draft.ask("It listens beyond loopback: set up authentication, or `allow-unauthenticated` under `[serve]`.");
    }
    Access::default()
}

fn overrides(draft: &mut Draft, operations: &[OperationSummary], access: &Access) {
    let mode = draft.text("overrides.mutation_mode");
    draft.set(&["serve", "read-only"], !matches!(mode.as_deref(), Some("explicit" | "all")));
    let output_schemas = draft.flag("overrides.enable_output_schema");
    draft.set(&["output-schemas"], output_schemas);
    let explorers = ["execute", "introspect", "search", "validate"];
    let guards_exploring = explorers.iter().any(|tool| draft.has(&format!("overrides.required_scopes.{tool}")));
    introspection(draft, mode.as_deref() == Some("all"), access.needs_scopes() || guards_exploring);
    let known = |draft: &mut Draft, key: &str| -> Map<String, Value> {
        let mut table = draft.table(&format!("overrides.{key}"));
        table.retain(|name, _| {
            let exists = operations.iter().any(|operation| {
                operation.name.as_ref() == Some(name) && (operation.is_query || operation.is_mutation)
            });
            if !exists {
                draft.lose(&format!("overrides.{key}.{name}"), "no operation has that name");
            }
            exists
        });
        table
    };
    // Apollo describes a tool by all the comments above its operation, and we by those that touch it.
    for operation in operations.iter().filter(|own| own.is_query || own.is_mutation) {
        if let Some(name) = &operation.name {
            draft.set(&["tools", name, "description"], operation.loose_comments.clone());
        }
    }
    for (name, description) in known(draft, "descriptions") {
        draft.set(&["tools", &name, "description"], description);
    }
    for (name, hints) in known(draft, "annotations") {
        for (hint, value) in hints.as_object().into_iter().flatten() {
            if HINTS.contains(&hint.as_str()) {
                draft.set(&["tools", &name, &hint.trim_end_matches("_hint").to_kebab_case()], value.clone());
            } else {
                draft.lose(&format!("overrides.annotations.{name}.{hint}"), "no setting here does that");
            }
        }
        // We take a read-only tool to be non-destructive. In Apollo a mutation keeps its destructive hint.
        let is_mutation = operations.iter().any(|own| own.is_mutation && own.name.as_ref() == Some(&name));
        if is_mutation && hints.get("read_only_hint").is_some() && hints.get("destructive_hint").is_none() {
            draft.set(&["tools", &name, "destructive"], true);
        }
    }
    let required = known(draft, "required_scopes");
    apollo_auth::guard_tools(draft, access, required, operations);
}

/// `explore` turns on search and execution together, so it is set only if Apollo's `execute` was enabled.
fn introspection(draft: &mut Draft, runs_mutations: bool, needs_scopes: bool) {
    let executes = draft.flag("introspection.execute.enabled") == Some(true);
    let explores = executes && !needs_scopes;
    if executes && needs_scopes {
        draft.lose("introspection.execute.enabled", "`explore` has no scopes, so any caller could run any operation");
    } else if explores {
        draft.set(&["serve", "explore"], true);
        draft.set(&["serve", "explore-mutations"], runs_mutations);
        draft.ask("`execute` is now `run_query`, and `search_schema` finds fields. Both go around the allowlist.");
    }
    for tool in ["introspect", "search", "validate"] {
        let key = format!("introspection.{tool}.enabled");
        if draft.flag(&key) == Some(true) && !explores {
            draft.lose(&key, "`explore` has a search, but it would let a model run any query too");
        }
    }
}
