//! Builds the server that `serve` and `call` run.

use std::num::NonZeroU64;
use std::time::Duration;

use anyhow::Result;
use apollo_compiler::Schema;
use mcp_codegen_compiler::{Generated, Inputs, Serving};
use mcp_codegen_runtime::{Cache, Confirm, Server, Summarize, Tools};

use crate::api::{self, Api, Concern};
use crate::apply::Apply;
use crate::config::{ConfirmConfig, ServeConfig};
use crate::settings::Settings;
use crate::{explore, faults, generated};

/// Compiles every API, and sets the server up as the settings say.
pub fn assemble(settings: &Settings, inputs: &mut Inputs, concern: Concern<'_>) -> Result<Server> {
    assemble_and_see(settings, inputs, concern, &mut |_, _| {})
}

/// As [`assemble`], and shows `see` each API that is compiled.
pub fn assemble_and_see(
    settings: &Settings,
    inputs: &mut Inputs,
    concern: Concern<'_>,
    see: &mut dyn FnMut(&Api, &Generated),
) -> Result<Server> {
    let Settings { apis, serve, .. } = settings;
    if serve.explore && apis.iter().any(Api::sends_only_ids) {
        return Err(faults::exploring_with_ids());
    }
    if serve.explore_mutations && serve.cache_ttl.is_some() {
        return Err(faults::exploring_behind_the_cache());
    }
    let (mut built, mut stale, mut idle_tables): (Option<Server>, Vec<_>, Vec<_>) = Default::default();
    for api in apis {
        let mut executor = api.executor(serve)?;
        let mut sign_in = |tools_json: &str, manifest: &str| -> Result<()> {
            if let Some(login) = api.login()? {
                login.check_is_no_tool(tools_json)?;
                executor = login.by_manifest(executor.clone(), &serde_json::from_str(manifest)?)?;
            }
            Ok(())
        };
        let (tools, explored) = match &serve.generated {
            Some(_) if serve.explore => return Err(faults::exploring_without_a_schema()),
            Some(folder) => {
                let stored = generated::read(folder, api, inputs)?;
                sign_in(&stored.tools_json, &stored.manifest)?;
                stale.extend(stored.stale);
                (stored.tools, None)
            }
            None => {
                let (generated, explored) = compile(api, serve, inputs, concern)?;
                let (tools_json, manifest) = (generated.tools_json(), generated.persisted_documents_json());
                let tools = Tools::from_json(&tools_json, &manifest)?;
                sign_in(&tools_json, &manifest)?;
                let asks = generated.catalog.tools().any(|(_, tool)| tool.confirm);
                let asks_all = serve.confirm.is_some_and(|which| which != ConfirmConfig::Marked);
                if explored.is_some() && serve.explore_mutations && !serve.read_only && asks && !asks_all {
                    settings.warn(vec![faults::exploring_around_confirmation()]);
                }
                see(api, &generated);
                idle_tables.push(generated.idle_tables);
                (tools, explored)
            }
        };
        let tools = tools.name_prefix(&api.name_prefix());
        let mut server = match built.take() {
            Some(server) => server.api(tools, executor.clone()),
            None => Server::new(tools, executor.clone()),
        };
        if let Some(schema) = explored {
            server = explore::add_to(server, api, schema, executor, serve)?;
        }
        built = Some(server);
    }
    match serve.generated {
        Some(_) => settings.warn_of_generated(stale),
        None => _ = settings.warn_of_compiled(&idle_tables),
    }
    built.map(|server| configure(server, serve)).ok_or_else(faults::no_api)
}

/// Compiles one API's tools. With `--explore`, also returns its schema.
fn compile(
    api: &Api,
    serve: &ServeConfig,
    inputs: &mut Inputs,
    concern: Concern<'_>,
) -> Result<(Generated, Option<Schema>)> {
    if api.config.operations.is_empty() && api.sends_only_ids() {
        return Err(faults::scaffolding_with_ids());
    }
    let mut project = api.project()?;
    project.config.serve = Some(Serving { describe_input: serve.describe_input });
    project.config.scaffold.nested_for_search = serve.tool_search;
    let opened = api::open(&project, inputs)?;
    let explored = serve.explore.then(|| opened.schema().clone().into_inner());
    Ok((api::compile(opened, concern.of(api))?, explored))
}

pub fn configure(server: Server, config: &ServeConfig) -> Server {
    let seconds = |seconds: NonZeroU64| Duration::from_secs(seconds.get());
    let cache = |ttl| Cache::new(seconds(ttl)).apply(config.cache_bytes.map(usize::from), Cache::max_bytes);
    let summaries = Summarize::new()
        .apply(config.summarize_rows.map(usize::from), Summarize::max_rows)
        .apply(config.summarize_pages.map(usize::from), Summarize::max_pages)
        .apply(config.summarize_groups.map(usize::from), Summarize::max_groups)
        .apply(config.summarize_timeout.map(seconds), Summarize::timeout);
    server
        .apply(config.summarize.then_some(summaries), Server::summarize)
        .read_only(config.read_only)
        .tool_search(config.tool_search)
        .audit_arguments(config.audit_arguments)
        .describe_input(config.describe_input != Some(false))
        .apply(&config.include, Server::include)
        .apply(&config.exclude, Server::exclude)
        .apply(&config.pin, Server::pin)
        .apply(&config.toolsets, Server::toolset)
        .apply(&config.drop_arguments, Server::drop_argument)
        .confirm(match config.confirm {
            None | Some(ConfirmConfig::Marked) => Confirm::Marked,
            Some(ConfirmConfig::Destructive) => Confirm::Destructive,
            Some(ConfirmConfig::Mutations) => Confirm::Mutations,
        })
        .apply(config.confirm_ttl.map(seconds), Server::confirm_ttl)
        .apply(&config.name, Server::name)
        .apply(&config.instructions, Server::instructions)
        .apply(config.timeout(), Server::timeout)
        .apply(config.rate_limit.map(u32::from), Server::rate_limit)
        .apply(config.max_in_flight.map(usize::from), Server::max_in_flight)
        .apply(config.max_request_bytes.map(usize::from), Server::max_request_bytes)
        .apply(config.result_budget.map(usize::from), Server::result_budget)
        .apply(config.cache_ttl.map(cache), Server::middleware)
}
