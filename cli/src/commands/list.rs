//! `list`: takes a project, and prints a table of its tools with what they cost a model.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use mcp_codegen::__cli::Inputs;

use crate::api;
use crate::args::ListArgs;
use crate::output::{self, count};
use crate::settings::Settings;

pub fn run(config: Option<&Path>, args: &ListArgs) -> Result<()> {
    let mut rows: Vec<(String, &str, usize, String, String)> = Vec::new();
    for api in Settings::read(config, &args.api)?.apis {
        let generated = api::generate(&api.project()?, &mut Inputs::default())?;
        for (operation, tool) in generated.catalog.tools() {
            let cut: Vec<String> =
                tool.input_schema.cut.iter().map(|name| format!("${name}")).collect();
            let id = operation.id.as_str().chars().take(12).collect();
            rows.push((
                api.name_prefix() + tool.name.as_str(),
                operation.kind.name(),
                tool.input_schema.tokens,
                id,
                cut.join(" "),
            ));
        }
    }
    rows.sort();
    let width = rows.iter().map(|(name, ..)| name.len()).max().unwrap_or(0).max("TOOL".len());
    let mut table = format!("{:width$}  {:8}  {:>6}  {:12}  CUT\n", "TOOL", "TYPE", "TOKENS", "ID");
    for (name, kind, tokens, id, cut) in &rows {
        let _ = writeln!(
            table,
            "{}",
            format!("{name:width$}  {kind:8}  {tokens:>6}  {id}  {cut}").trim_end()
        );
    }
    let _ = writeln!(
        table,
        "\n{}, about {} tokens in total.",
        count(rows.len(), "tool"),
        rows.iter().map(|row| row.2).sum::<usize>()
    );
    let cut = rows.iter().filter(|(.., cut)| !cut.is_empty()).count();
    if cut > 0 {
        let _ = writeln!(
            table,
            "{} lost detail. To choose what a model sees of a cut variable, give it @mcpToolVariable(only: [\"field.path\", ...]).",
            count(cut, "tool")
        );
    }
    output::print(&table)
}
