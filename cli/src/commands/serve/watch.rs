//! Takes a running server, and reloads its tools when a file that they come from changes.
//!
//! It polls. That sees new files under a glob, editors that save by renaming, and the mounted
//! folders of containers, where change events are not delivered.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use mcp_codegen_compiler::{Inputs, Role, find};
use mcp_codegen_runtime::Handler;

use crate::api::Concern;
use crate::output::{self, count, note};
use crate::server::assemble;
use crate::settings::Settings;

const INTERVAL: Duration = Duration::from_millis(200);
/// As large as the main thread's, on which the compiler's limits on nesting are safe.
const STACK_BYTES: usize = 8 << 20;

type Stamps = BTreeMap<PathBuf, (Option<SystemTime>, u64)>;

pub(super) struct Watcher {
    /// Files, folders and globs.
    paths: BTreeSet<String>,
    /// Taken before the files were read, so that an edit during a reload is not missed.
    seen: Stamps,
}

impl Watcher {
    pub fn new(settings: &Settings) -> Self {
        let mut watcher = Self { paths: BTreeSet::new(), seen: Stamps::new() };
        watcher.also(settings, &Inputs::default());
        watcher
    }

    /// Adds what the settings name, and what compiling them turned out to read.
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
        Ok(handler.replace_tools(server?)?)
    }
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
