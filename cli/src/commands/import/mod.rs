//! The `import` command, which writes a config that serves the same tools as another server's set-up.

mod apollo;
mod apollo_auth;
mod apollo_environment;
mod cosmo;
mod draft;
mod secrets;

use std::path::Path;

use anyhow::Result;
use mcp_codegen_compiler::{CONFIG_FILE, write_files};

use super::faults;
use crate::args::{ImportArgs, SourceServer};
use crate::output;
use draft::Draft;

pub fn run(config: Option<&Path>, args: &ImportArgs) -> Result<()> {
    let file = config.unwrap_or(Path::new(CONFIG_FILE));
    if file.symlink_metadata().is_ok() {
        return Err(faults::config_exists(file));
    }
    let mut draft = Draft::new(file.parent().unwrap_or(Path::new("")));
    draft.set(&["out"], "generated");
    match args.from {
        SourceServer::Apollo => apollo::import(&args.path, &mut draft)?,
        SourceServer::Cosmo => cosmo::import(&args.path, &mut draft)?,
    }
    if let Some(schema) = &args.schema {
        draft.set(&["schema"], draft.written(Path::new(schema)));
    }
    if let Some(endpoint) = &args.endpoint {
        draft.set_url(&["endpoint"], "--endpoint", endpoint);
    }
    write_files(&[(file.to_owned(), draft.toml()?)])?;
    let next = "Next:\n  1. Compare the tools:  mcp-codegen list\n  2. Serve them:         mcp-codegen serve\n";
    output::print(&format!("Wrote {}\n\n{}{next}", file.display(), draft.report()))
}
