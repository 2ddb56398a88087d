//! `serve`: takes the settings, and serves their tools until told to stop.

mod watch;

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use mcp_codegen::__cli::{Inputs, ServeConfig, TransportConfig};
use mcp_codegen_runtime::{Cache, HttpOptions, OAuth, Server, Tools};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use crate::api::{self, Concern, block_on};
use crate::args::ServeArgs;
use crate::explore;
use crate::output::{self, count, note, usage};
use crate::settings::{Settings, expand};

pub fn run(config: Option<&Path>, args: ServeArgs) -> Result<()> {
    output::reserve_stdout();
    start_logging()?;
    let config = config.map(Path::to_owned);
    let read = move || {
        let mut settings = Settings::read(config.as_deref(), &args.api)?;
        args.apply(&mut settings.serve);
        Ok(settings)
    };
    let settings: Settings = read()?;
    let options = http_options(&settings)?;
    let mut watcher = settings.serve.watch.then(|| watch::Watcher::new(&settings));
    let mut inputs = Inputs::default();
    let mut server = assemble(&settings, &mut inputs, Concern::Everything)?;
    if let Some(watcher) = &mut watcher {
        watcher.also(&settings, &inputs);
        server = server.replaceable(true);
    }
    let handler = server.build()?;
    watcher.map(|watcher| watcher.start(handler.clone(), read)).transpose()?;
    let tools = count(handler.tools().len(), "tool");
    block_on(async {
        let Some(options) = options else {
            note(format_args!("Serving {tools} on stdio"));
            return Ok(handler.serve_stdio().await?);
        };
        let listening = handler.bind(options).await?;
        let (address, serving) = (listening.local_addr(), listening.serve());
        note(format_args!("Serving {tools} at http://{address}/mcp"));
        // On a worker, a new connection starts on the thread that accepted it.
        Ok(tokio::spawn(serving).await?)
    })
}

/// Compiles every API, and sets the server up as the settings say.
pub fn assemble(Settings { apis, serve, .. }: &Settings, inputs: &mut Inputs, concern: Concern<'_>) -> Result<Server> {
    if serve.explore && apis.iter().any(api::Api::sends_only_ids) {
        return Err(usage(
            "--explore runs queries that are on no allowlist, so it cannot go with --send document-id or extension",
        ));
    }
    if serve.explore_mutations && serve.cache_ttl.is_some() {
        return Err(usage(
            "--explore-mutations would change data behind the cache's back, so it cannot go with --cache-ttl",
        ));
    }
    let mut built: Option<Server> = None;
    for api in apis {
        if api.config.operations.is_empty() && api.sends_only_ids() {
            return Err(usage(
                "no gateway has the ids of operations that are scaffolded in memory: name --operations, or use --send query",
            ));
        }
        let (executor, mut project) = (api.executor(serve)?, api.project()?);
        project.config.serve = Some(serve.clone());
        let generated = api::generate(&project, inputs, concern.of(api))?;
        let tools = Tools::from_json(&generated.tools_json(), &generated.persisted_documents_json())?
            .name_prefix(&api.name_prefix());
        let mut server = match built.take() {
            Some(server) => server.api(tools, executor.clone()),
            None => Server::new(tools, executor.clone()),
        };
        if serve.explore {
            server = explore::add_to(server, api, &project, executor, serve)?;
        }
        built = Some(server);
    }
    built.map(|server| limit(server, serve)).ok_or_else(|| usage("there is no API to serve"))
}

fn limit(mut server: Server, config: &ServeConfig) -> Server {
    fn with<T>(server: Server, value: Option<T>, set: impl FnOnce(Server, T) -> Server) -> Server {
        if let Some(value) = value { set(server, value) } else { server }
    }
    server = server
        .read_only(config.read_only)
        .tool_search(config.tool_search)
        .audit_arguments(config.audit_arguments)
        .describe_input(config.describe_input != Some(false));
    server = config.include.iter().fold(server, Server::include);
    server = config.toolsets.iter().fold(server, Server::toolset);
    server = config.drop_arguments.iter().fold(server, Server::drop_argument);
    server = config.pin.iter().fold(server, Server::pin);
    server = config.exclude.iter().fold(server, Server::exclude);
    server = with(server, config.name.as_ref(), Server::name);
    server = with(server, config.instructions.as_ref(), Server::instructions);
    server = with(server, config.timeout.map(|seconds| Duration::from_secs(seconds.get())), Server::timeout);
    server = with(server, config.rate_limit.map(Into::into), Server::rate_limit);
    server = with(server, config.max_in_flight.map(Into::into), Server::max_in_flight);
    server = with(server, config.max_request_bytes.map(Into::into), Server::max_request_bytes);
    let cache = config.cache_ttl.map(|seconds| Cache::new(Duration::from_secs(seconds.get())));
    with(
        server,
        cache.map(|cache| config.cache_bytes.into_iter().fold(cache, |cache, bytes| cache.max_bytes(bytes.get()))),
        Server::middleware,
    )
}

/// `None` for stdio.
fn http_options(Settings { serve: config, apis, .. }: &Settings) -> Result<Option<HttpOptions>> {
    if config.transport != Some(TransportConfig::Http) {
        if config.transport.is_none() && (config.port.is_some() || config.host.is_some()) {
            note("warning: the host and the port apply only with --transport http");
        }
        return Ok(None);
    }
    let mut options =
        HttpOptions::new().allow_unauthenticated(config.allow_unauthenticated).metrics(config.metrics != Some(false));
    options = config.host.iter().fold(options, HttpOptions::host);
    options = config.port.into_iter().fold(options, HttpOptions::port);
    options = config.max_connections.map(usize::from).into_iter().fold(options, HttpOptions::max_connections);
    options = config.allow_hosts.iter().fold(options, HttpOptions::allow_host);
    options = config.allow_origins.iter().fold(options, HttpOptions::allow_origin);
    let oauth = &config.oauth;
    let [issuer, resource, audience, jwks_url] = [&oauth.issuer, &oauth.resource, &oauth.audience, &oauth.jwks_url]
        .map(|value| value.as_deref().map(|value| expand(value, "an OAuth setting")).transpose());
    match (issuer?, resource?, audience?, jwks_url?) {
        (None, None, None, None) => Ok(Some(options)),
        (Some(issuer), Some(resource), audience, jwks_url) => {
            let mut oauth = audience.into_iter().fold(OAuth::new(issuer, resource), OAuth::audience);
            oauth = jwks_url.into_iter().fold(oauth, OAuth::jwks_url);
            for scope in &config.oauth.scopes {
                oauth = oauth.scope(expand(scope, "an OAuth setting")?);
            }
            for id in &config.oauth.client_ids {
                oauth = oauth.client_id(expand(id, "an OAuth setting")?);
            }
            oauth = config.oauth.scope_claims.iter().fold(oauth, OAuth::scope_claim);
            // Only the file's own `ca-file`: a CA that one API needs has no say over who may call.
            let ca = apis.iter().find(|api| api.name.is_none()).map(api::Api::ca).transpose()?.flatten();
            Ok(Some(options.oauth(ca.iter().fold(oauth, |oauth, pem| oauth.ca_certificates(pem)))))
        }
        _ => Err(usage(
            "OAuth needs both --oauth-issuer and --oauth-resource, or `issuer` and `resource` under [serve.oauth]",
        )),
    }
}

/// Only our own events follow the level: below `error`, other crates print whole requests.
fn start_logging() -> Result<()> {
    let level = std::env::var("MCP_CODEGEN_LOG")
        .ok()
        .filter(|level| !level.is_empty())
        .map_or(Ok(LevelFilter::INFO), |level| level.parse());
    let level = level.map_err(|_| usage("MCP_CODEGEN_LOG must be off, error, warn, info, debug or trace"))?;
    let targets = Targets::new().with_target("mcp_codegen", level).with_default(level.min(LevelFilter::ERROR));
    Ok(tracing_subscriber::registry()
        .with(tracing_subscriber::fmt::layer().with_writer(std::io::stderr))
        .with(targets)
        .try_init()?)
}
