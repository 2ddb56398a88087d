//! The `init` command, which writes the first files of a project: from an app's own operations, or else from nothing.

mod app;
mod blank;
mod clients;
mod config_text;
mod find;
mod operations;
mod plan;
mod report;
mod search;
mod trial;

use std::path::Path;

use anyhow::Result;
use mcp_codegen_compiler::{CONFIG_FILE, is_url, plain, write_files};

use super::faults;
use crate::api::block_on;
use crate::args::{ApiArgs, InitArgs};
use crate::introspection::fetch_sdl;
use crate::output;
use crate::settings::Settings;
use config_text::folder_of;
use find::Finder;

const SCHEMA_FILE: &str = "schema.graphql";

pub fn run(config: Option<&Path>, args: InitArgs) -> Result<()> {
    let config_file = config.unwrap_or(Path::new(CONFIG_FILE));
    if config_file.exists() {
        return Err(faults::config_exists(config_file));
    }
    let folder = config_file.parent().unwrap_or(Path::new(""));
    // A path such as `../src` leads nowhere from a folder that is not there. A failure shows when files are written.
    _ = std::fs::create_dir_all(folder);
    let (schema_url, schema_path) =
        (args.schema.as_deref().filter(|schema| is_url(schema)), args.schema.as_deref().filter(|own| !is_url(own)));
    let rebased = schema_path.filter(|path| !folder.join(path).exists() && Path::new(path).exists());
    let rebased = rebased.map(|path| app::relative(&app::text_of(&plain(path.as_ref())), &folder_of(config_file)));
    let schema_path = rebased.as_deref().or(schema_path);
    let endpoint = args.endpoint.as_deref().or(schema_url);
    let mut finder = Finder::new(config_file, schema_path.map(|path| plain(&folder.join(path))));
    let mut found = if schema_url.is_some() && !folder.join(SCHEMA_FILE).exists() { None } else { finder.best() };
    let mut fetched = None;
    if let Some(url) = schema_url.or(endpoint)
        && found.is_none()
        && schema_path.is_none()
        && !folder.join(SCHEMA_FILE).exists()
    {
        let api = Settings::read(None, &ApiArgs::connecting(None, args.connection.clone()))?.into_one()?;
        let sdl = block_on(fetch_sdl(api.connect(url)?))?;
        finder = Finder::new(config_file, Some(plain(&folder.join(SCHEMA_FILE)))).with_unsaved_schema(sdl.clone());
        (found, fetched) = (finder.best(), Some(sdl));
    }
    let Some(mut found) = found.or_else(|| finder.unchecked()) else {
        finder.misses().iter().for_each(output::note);
        if finder.lacks_a_schema && schema_path.is_none() {
            return Err(faults::no_schema_for_the_app());
        }
        return blank::write(config_file, schema_path, endpoint, fetched);
    };
    found.app.endpoint = endpoint.map(str::to_owned).or(found.app.endpoint);
    let mut files = found.settle(config_file, fetched.as_deref())?;
    files.extend(fetched.map(|sdl| (folder.join(SCHEMA_FILE), sdl)));
    write_files(&files)?;
    output::print(&report::report(&found, config_file, &files, &finder.others(&found)))
}
