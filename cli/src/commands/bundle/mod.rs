//! `bundle`: takes a project, and packs its tools with this program as a `.mcpb` for desktop clients.

mod config;
mod questions;

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use mcp_codegen_compiler::{CONFIG_FILE, DOCUMENTS_FILE, TOOLS_FILE, write_files};
use serde_json::{Value, json};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::faults;
use crate::api::{self, Concern};
use crate::args::{BundleArgs, Platform};
use crate::output::{count, note};
use crate::settings::Settings;
use crate::tools_file::ToolsFile;
use questions::Questions;

const GENERATED: &str = "generated";
const MANIFEST_VERSION: &str = "0.3";

/// By their paths in the bundle.
type Files = Vec<(String, Vec<u8>)>;

pub fn run(config: Option<&Path>, args: &BundleArgs) -> Result<()> {
    let settings = Settings::read(config, &args.api)?;
    let (mut files, mut questions, mut tools) = (Files::new(), Questions::default(), Vec::new());
    for api in &settings.apis {
        let generated = api::generate(api, Concern::Everything)?;
        let tools_json = generated.tools_json();
        let file = ToolsFile::from_json(&tools_json)?;
        for bound in file.tools.iter().chain(&file.resource_queries).flat_map(|tool| &tool.bound) {
            match bound.from.as_deref().and_then(|source| source.split_once(':')) {
                Some(("env", name)) => questions.ask(name, &format!("the variable ${}", bound.name), true, None),
                _ => note(format_args!("warning: ${} is bound to a header or a claim, which stdio lacks", bound.name)),
            }
        }
        tools.extend(file.tools.iter().map(|tool| tool.name.clone()));
        let folder = api.name.as_ref().map_or_else(|| GENERATED.to_owned(), |name| format!("{GENERATED}/{name}"));
        files.push((format!("{folder}/{TOOLS_FILE}"), tools_json.into()));
        files.push((format!("{folder}/{DOCUMENTS_FILE}"), generated.persisted_documents_json().into()));
    }
    let toml = config::text(&settings, &mut questions, &mut files)?;
    files.push((CONFIG_FILE.to_owned(), toml.into()));

    let platform = args.platform.unwrap_or(Platform::OWN);
    let program = if platform == Platform::Win32 { "server/mcp-codegen.exe" } else { "server/mcp-codegen" };
    let binary = args.binary.clone().map_or_else(std::env::current_exe, Ok)?;
    files.push((
        program.to_owned(),
        std::fs::read(&binary).map_err(|error| faults::unreadable_binary(&binary, &error))?,
    ));

    let name = args.name.clone().or(settings.serve.name.clone()).unwrap_or_else(folder_name);
    let manifest = manifest(&name, args, (platform, program), &questions, tools.len());
    files.insert(0, ("manifest.json".to_owned(), format!("{manifest:#}\n").into()));
    let file_name: String = name.chars().map(|c| if c.is_alphanumeric() || c == '_' { c } else { '-' }).collect();
    let out = args.out.clone().unwrap_or_else(|| PathBuf::from(format!("{file_name}.mcpb")));
    write_files(&[(out.clone(), zipped(&files, program)?)])?;
    note(format_args!("Wrote {}, with {}", out.display(), count(tools.len(), "tool")));
    for name in questions.names() {
        note(format_args!("It asks its user for {name}"));
    }
    Ok(())
}

fn folder_name() -> String {
    let folder = std::env::current_dir().unwrap_or_default();
    folder.file_name().map_or_else(|| "mcp-codegen".to_owned(), |name| name.to_string_lossy().into_owned())
}

fn manifest(
    name: &str,
    args: &BundleArgs,
    (platform, program): (Platform, &str),
    questions: &Questions,
    tools: usize,
) -> Value {
    let usual = || format!("{} for the GraphQL API of {name}.", count(tools, "tool"));
    json!({
        "manifest_version": MANIFEST_VERSION,
        "name": name,
        "version": args.bundle_version,
        "description": args.description.clone().unwrap_or_else(usual),
        "author": { "name": args.author.as_deref().unwrap_or(name) },
        "server": {
            "type": "binary",
            "entry_point": program,
            "mcp_config": {
                "command": format!("${{__dirname}}/{program}"),
                "args": ["serve", "--config", format!("${{__dirname}}/{CONFIG_FILE}")],
                "env": questions.environment(),
            },
        },
        // The server says which it offers, after the config's filters.
        "tools_generated": true,
        "user_config": questions.user_config(),
        "compatibility": { "platforms": [platform] },
    })
}

/// Without times, so the same project gives the same bytes.
fn zipped(files: &Files, program: &str) -> Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        let options =
            SimpleFileOptions::default().last_modified_time(zip::DateTime::default()).compression_level(Some(3));
        archive.start_file(name, options.unix_permissions(if name == program { 0o755 } else { 0o644 }))?;
        archive.write_all(bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}
