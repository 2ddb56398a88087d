//! Tells the user what `init` found and chose.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use mcp_codegen_definitions::text::one_line;

use super::app::{NO_CLIENT, relative};
use super::config_text::{folder_of, left_out};
use super::operations::{Operation, State};
use super::plan::Plan;
use crate::output::count;

const LISTED: usize = 5;

/// `others` are the further apps that were found.
pub(super) fn report(plan: &Plan, config_file: &Path, files: &[(PathBuf, String)], others: &[String]) -> String {
    let (app, folder) = (&plan.app, folder_of(config_file));
    let paths = |all: &[String]| {
        let named = all.iter().filter(|path| !path.starts_with('!')).map(|path| relative(path, &folder));
        let mut named: Vec<String> = named.collect();
        let more = named.split_off(named.len().min(LISTED)).len();
        named.extend((more > 0).then(|| format!("{more} more")));
        one_line(&named.join(", "))
    };
    let mut text = match app.client {
        NO_CLIENT => "Found an app by searching, since no client's config leads to one.\n".to_owned(),
        client => format!("Found an app by {} ({client}).\n", app.label(&folder)),
    };
    let unchecked = "only at its endpoint, so nothing was checked; `mcp-codegen introspect --out FILE` saves it";
    let schema = if plan.is_checked { paths(&app.schema) } else { unchecked.to_owned() };
    let counted =
        |test: &dyn Fn(&Operation) -> bool, noun: &str| match plan.operations.iter().filter(|own| test(own)).count() {
            many @ (0 | 2..) if noun == "query" => format!("{many} queries"),
            number => count(number, noun),
        };
    let is_usable = |own: &Operation| !matches!(own.state, State::LeftOut(_));
    let found = format!(
        "{} and {}{}, in {}",
        counted(&|own| own.is_query && is_usable(own), "query"),
        counted(&|own| !own.is_query && is_usable(own), "mutation"),
        if plan.is_checked { " that are sound" } else { "" },
        paths(&app.documents)
    );
    let tools = plan.operations.iter().filter(|own| matches!(own.state, State::On | State::Marked));
    let tools = tools.map(|own| own.name.as_str()).collect::<Vec<_>>().join(", ");
    let rows = [
        ("Schema", schema),
        ("Client's own", paths(&app.client_schema)),
        ("Operations", found),
        ("Turned on", tools),
        ("Also found", one_line(&others.join(", "))),
    ];
    for (label, value) in rows.iter().filter(|(_, value)| !value.is_empty()) {
        let _ = writeln!(text, "  {:14}{value}", format!("{label}:"));
    }
    let lines = left_out(plan, &folder);
    text.extend(lines.iter().take(LISTED).map(|line| format!("Left out {line}\n")));
    text.extend(
        (lines.len() > LISTED).then(|| format!("Left out {} more; the config lists them.\n", lines.len() - LISTED)),
    );
    text.extend(files.iter().map(|(path, _)| format!("Wrote {}\n", path.display())));
    text + "\nNext:\n  \
        1. See the tools:     mcp-codegen list\n  \
        2. Pick and describe them in mcp-codegen.toml, and check the endpoint and any headers there\n  \
        3. Try them:          mcp-codegen smoke\n  \
        4. Serve them:        mcp-codegen serve\n"
}
