//! Writes a project that has no operations of its own yet.

use std::path::{Path, PathBuf};

use anyhow::Result;
use mcp_codegen_compiler::{DIRECTIVES, write_files};
use serde_json::Value;

use super::SCHEMA_FILE;
use super::config_text::connection;
use crate::output;

const PLACEHOLDER_SCHEMA: &str = "# Replace this with your API's schema.\ntype Query {\n  hello: String\n}\n";
pub(super) const FIRST_FILE: &str = "operations/first.graphql";
pub(super) const FIRST_OPERATION: &str = "\
# An operation marked @mcpTool becomes a tool. This one is valid for any schema.

query CheckConnection @mcpTool(description: \"Check that the API answers.\") {
  __typename
}
";

/// `fetched` is the schema that the API gave.
pub(super) fn write(
    config_file: &Path,
    schema: Option<&str>,
    endpoint: Option<&str>,
    fetched: Option<String>,
) -> Result<()> {
    let folder = config_file.parent().unwrap_or(Path::new(""));
    // A JSON string is valid TOML too.
    let paths = format!("schema = {}\noperations = \"operations\"\n", Value::from(schema.unwrap_or(SCHEMA_FILE)));
    let mut files: Vec<(PathBuf, String)> = vec![
        (config_file.to_owned(), paths + &connection(endpoint)),
        (folder.join("directives.graphql"), DIRECTIVES.to_owned()),
        (folder.join(FIRST_FILE), FIRST_OPERATION.to_owned()),
    ];
    let mut steps = Vec::new();
    if schema.is_none() && !folder.join(SCHEMA_FILE).exists() {
        let advice = "Get your schema:    mcp-codegen introspect --endpoint URL --out schema.graphql";
        steps.extend(fetched.is_none().then_some(advice));
        files.push((folder.join(SCHEMA_FILE), fetched.unwrap_or_else(|| PLACEHOLDER_SCHEMA.to_owned())));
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
