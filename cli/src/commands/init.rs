//! `init`: takes what is known of the API, and writes the files of a project that generates.

use std::path::{Path, PathBuf};

use anyhow::Result;
use mcp_codegen_compiler::{CONFIG_FILE, DIRECTIVES, is_url, write_files};
use serde_json::Value;

use super::faults;
use crate::api::block_on;
use crate::args::{ApiArgs, InitArgs};
use crate::introspection::fetch_sdl;
use crate::output;
use crate::settings::Settings;

const SCHEMA_FILE: &str = "schema.graphql";
const PLACEHOLDER_SCHEMA: &str = "# Replace this with your API's schema.\ntype Query {\n  hello: String\n}\n";
const FIRST_OPERATION: &str = "\
# An operation marked @mcpTool becomes a tool. This one is valid for any schema.

query CheckConnection @mcpTool(description: \"Check that the API answers.\") {
  __typename
}
";

pub fn run(config: Option<&Path>, args: InitArgs) -> Result<()> {
    let config_file = config.unwrap_or(Path::new(CONFIG_FILE));
    if config_file.exists() {
        return Err(faults::config_exists(config_file));
    }
    let folder = config_file.parent().unwrap_or(Path::new(""));
    let (schema_url, schema_path) =
        (args.schema.clone().filter(|schema| is_url(schema)), args.schema.filter(|schema| !is_url(schema)));
    let endpoint = args.endpoint.or_else(|| schema_url.clone());
    let mut files: Vec<(PathBuf, String)> = vec![
        (config_file.to_owned(), config_text(schema_path.as_deref().unwrap_or(SCHEMA_FILE), endpoint.as_deref())),
        (folder.join("directives.graphql"), DIRECTIVES.to_owned()),
        (folder.join("operations").join("first.graphql"), FIRST_OPERATION.to_owned()),
    ];
    let mut steps = Vec::new();
    if schema_path.is_none() && !folder.join(SCHEMA_FILE).exists() {
        let sdl = match schema_url.as_ref().or(endpoint.as_ref()) {
            Some(url) => block_on(fetch_sdl(
                Settings::read(None, &ApiArgs::connecting(None, args.connection))?.into_one()?.connect(url)?,
            ))?,
            None => {
                steps.push("Get your schema:    mcp-codegen introspect --endpoint URL --out schema.graphql");
                PLACEHOLDER_SCHEMA.to_owned()
            }
        };
        files.push((folder.join(SCHEMA_FILE), sdl));
    }
    let mut report: String = files
        .iter()
        .map(|(path, _)| format!("{} {}\n", if path.exists() { "Kept " } else { "Wrote" }, path.display()))
        .collect();
    files.retain(|(path, _)| !path.exists());
    write_files(&files)?;
    steps.extend([
        concat!(
            "Set the endpoint and any headers in mcp-codegen.toml, and try it:\n",
            "                         mcp-codegen call check_connection"
        ),
        "Add operations:     write them in operations/, or mcp-codegen scaffold --out operations/api.graphql",
        "See their cost:     mcp-codegen list",
        "Serve them:         mcp-codegen serve",
        "For your gateway:   mcp-codegen generate",
    ]);
    report.push_str("\nNext:\n");
    report.extend(steps.iter().zip(1..).map(|(step, number)| format!("  {number}. {step}\n")));
    output::print(&report)
}

fn config_text(schema: &str, endpoint: Option<&str>) -> String {
    // This file gets committed, so a URL that may hold a credential stays out of it.
    let endpoint = endpoint.map_or("http://127.0.0.1:4000/graphql", |url| {
        if url.contains(['@', '?']) { "${GRAPHQL_ENDPOINT}" } else { url }
    });
    // A JSON string is a TOML string too.
    let (schema, endpoint) = (Value::from(schema), Value::from(endpoint));
    format!(
        "schema = {schema}\noperations = \"operations\"\nout = \"generated\"\n\nendpoint = {endpoint}\n\
         # send = \"document-id\"  # once the gateway has the manifest\n\n# [headers]\n\
         # Authorization = \"Bearer ${{API_TOKEN}}\"\n\n[serve]\nresult-budget = 20000\n"
    )
}
