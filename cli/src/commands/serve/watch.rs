//! Reloads a running server's tools when a file that they come from changes.
//!
//! It polls. That sees new files under a glob, editors that save by renaming, and the mounted
//! folders of containers, where change events are not delivered.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use mcp_codegen_compiler::{Inputs, Role, find};
use mcp_codegen_definitions::text::is_in;
use mcp_codegen_runtime::Handler;

use crate::api::Concern;
use crate::config::ServeConfig;
use crate::output::{self, count, note};
use crate::server::assemble;
use crate::settings::Settings;

/// The keys of `[serve]` that a reload applies. A key that is not listed is said to need a restart.
const RELOADED: &str = "generated read-only include exclude toolsets tool-search pin describe-input confirm retries \
    max-response-bytes cache-ttl cache-bytes explore explore-mutations explore-depth embeddings-url embeddings-model \
    record summarize summarize-rows summarize-pages summarize-groups summarize-timeout";
const INTERVAL: Duration = Duration::from_millis(200);
/// As large as the main thread's stack, which the compiler's limits on nesting assume.
const STACK_BYTES: usize = 8 << 20;

type Stamps = BTreeMap<PathBuf, (Option<SystemTime>, u64)>;

pub(super) struct Watcher {
    /// Files, folders and globs.
    paths: BTreeSet<String>,
    /// Each file's time and size from before it was read, so that an edit during a reload is not missed.
    seen: Stamps,
    /// The settings that the server started with, and the last result budget that it was given.
    started: ServeConfig,
}

impl Watcher {
    pub fn new(settings: &Settings) -> Self {
        let mut watcher = Self { paths: BTreeSet::new(), seen: Stamps::new(), started: settings.serve.clone() };
        watcher.also(settings, &Inputs::default());
        watcher
    }

    /// Also watches the paths that the settings name, and those that compiling read.
    pub fn also(&mut self, settings: &Settings, inputs: &Inputs) {
        let named =
            settings.apis.iter().flat_map(|api| api.config.schema.iter().chain(&api.config.operations)).cloned();
        let configs = settings.graphql_config.iter().chain([&settings.file]);
        let read = inputs.files.iter().chain(configs).map(|path| path.to_string_lossy().into_owned());
        let fresh: Vec<String> =
            named.chain(read).chain(inputs.searches.clone()).filter(|path| self.paths.insert(path.clone())).collect();
        for (path, stamp) in stamps(&fresh) {
            self.seen.entry(path).or_insert(stamp);
        }
    }

    pub fn start(mut self, handler: Handler, read: impl Fn() -> Result<Settings> + Send + 'static) -> Result<()> {
        let watch = move || {
            let mut previous = self.seen.clone();
            loop {
                std::thread::sleep(INTERVAL);
                let now = stamps(&self.paths);
                // A file that is still being written gets another interval.
                if now != self.seen && now == previous {
                    self.seen.clone_from(&now);
                    match self.reload(&handler, &read) {
                        Ok(()) => note(format_args!("Reloaded {}", count(handler.tools().len(), "tool"))),
                        Err(error) => {
                            output::failure(&error);
                            note("Not reloaded; the last good tools stay");
                        }
                    }
                }
                previous = now;
            }
        };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(watch)?;
        Ok(())
    }

    fn reload(&mut self, handler: &Handler, read: &impl Fn() -> Result<Settings>) -> Result<()> {
        let (settings, mut inputs) = (read()?, Inputs::default());
        let server = assemble(&settings, &mut inputs, Concern::Everything);
        self.also(&settings, &inputs);
        handler.replace_tools(server?)?;
        self.started.result_budget = settings.serve.result_budget.or(self.started.result_budget);
        let waiting = waiting_for_restart(&self.started, &settings.serve)?;
        if !waiting.is_empty() {
            note(format_args!("warning: a restart is needed for the change to `{}`", waiting.join("`, `")));
        }
        Ok(())
    }
}

/// The keys of `[serve]` that have changed since the start, and that a reload does not apply.
fn waiting_for_restart(started: &ServeConfig, now: &ServeConfig) -> Result<Vec<String>> {
    let (before, after) = (serde_json::to_value(started)?, serde_json::to_value(now)?);
    // A reload can set a result budget, but cannot take one away.
    let is_applied = |key: &str| is_in(RELOADED, key) || (key == "result-budget" && now.result_budget.is_some());
    let changed = after.as_object().into_iter().flatten().filter(|(key, value)| before.get(key) != Some(value));
    Ok(changed.map(|(key, _)| key.clone()).filter(|key| !is_applied(key)).collect())
}

/// A glob that ends in `*` may be for resources, which are files of any kind.
fn role_of(path: &str) -> Role {
    if path.ends_with('*') { Role::Any } else { Role::Schema }
}

fn stamps<'a>(paths: impl IntoIterator<Item = &'a String>) -> Stamps {
    let files = paths.into_iter().filter_map(|path| find(path, role_of(path)).ok()).flat_map(|found| found.files);
    files
        .filter_map(|file| file.metadata().ok().map(|metadata| (file, (metadata.modified().ok(), metadata.len()))))
        .collect()
}
