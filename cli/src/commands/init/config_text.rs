//! Words the config that `init` writes for an app.

use std::path::{Path, PathBuf};

use mcp_codegen_compiler::{Diagnostic, is_url, plain};
use mcp_codegen_definitions::text::{excerpt, one_line};

use super::app::{relative, text_of};
use super::operations::{Operation, State};
use super::plan::Plan;
use crate::variables::may_hold_a_credential;

const REASON_CHARS: usize = 200;
/// A longer list of paths gets a line for each.
const LINE_CHARS: usize = 100;

/// The settings that every new config has.
pub(super) fn connection(endpoint: Option<&str>) -> String {
    // This file gets committed, so a URL that may hold a credential stays out of it.
    let endpoint = endpoint.map_or("http://127.0.0.1:4000/graphql", |url| {
        if may_hold_a_credential(url) { "${GRAPHQL_ENDPOINT}" } else { url }
    });
    format!(
        "out = \"generated\"\n\nendpoint = {}\n# send = \"document-id\"  # once the gateway has the manifest\n\n\
         # [headers]\n# Authorization = \"Bearer ${{API_TOKEN}}\"\n\n[serve]\nresult-budget = 20000\n",
        quoted(endpoint)
    )
}

/// On one line, whatever it holds.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

pub(super) fn reason(fault: &Diagnostic) -> String {
    let place = fault.place.as_ref().map(|place| format!(" ({}:{})", place.file, place.line));
    excerpt(&fault.message, REASON_CHARS) + &place.unwrap_or_default()
}

pub(super) fn folder_of(config_file: &Path) -> PathBuf {
    plain(config_file).parent().map(Path::to_owned).unwrap_or_default()
}

pub(super) fn config(plan: &Plan, config_file: &Path) -> String {
    let (app, folder) = (&plan.app, folder_of(config_file));
    let paths = |all: &[String]| all.iter().map(|path| relative(path, &folder)).collect::<Vec<_>>();
    let url = app.endpoint.iter().filter(|url| !plan.is_checked && is_url(url) && !may_hold_a_credential(url));
    let mut text = [
        setting("schema", &[paths(&app.schema), url.cloned().collect()].concat()),
        setting("client-schema", &paths(&app.client_schema)),
        setting("operations", &paths(&app.documents)),
        setting("strip-directives", &plan.stubs),
        connection(app.endpoint.as_deref()),
    ]
    .concat();
    let mut section =
        |title: &str, lines: String| text.extend((!lines.is_empty()).then(|| format!("\n# {title}\n{lines}")));
    let tables = |state: State, is_query: bool| -> String {
        let own = plan.operations.iter().filter(|own| own.state == state && own.is_query == is_query);
        own.map(|own| table(own, &folder)).collect()
    };
    let advice = "A table makes an operation a tool. A model picks a tool by its description, so say what each is for.";
    section(advice, tables(State::On, true) + &tables(State::On, false));
    section("More queries. Uncomment a table to make its tool.", tables(State::Off, true));
    section("Mutations. With `confirm = true`, the user is asked before one runs.", tables(State::Off, false));
    section("Left out:", left_out(plan, &folder).iter().map(|line| format!("#   {line}\n")).collect());
    text
}

fn setting(key: &str, values: &[String]) -> String {
    match values.iter().map(|value| quoted(value)).collect::<Vec<_>>().as_slice() {
        [] => String::new(),
        [only] => format!("{key} = {only}\n"),
        all if all.concat().len() <= LINE_CHARS => format!("{key} = [{}]\n", all.join(", ")),
        all => format!("{key} = [\n  {},\n]\n", all.join(",\n  ")),
    }
}

fn table(operation: &Operation, folder: &Path) -> String {
    let is_on = operation.state == State::On;
    let file = operation.is_picked_by_file.then(|| quoted(&relative(&text_of(&operation.file), folder)));
    let description = operation.description.as_deref().filter(|_| is_on).map(quoted);
    let read_only = (file.is_some() && !operation.is_query).then(|| false.to_string());
    let keys = [("file", file), ("read-only", read_only), ("description", description)];
    let keys = keys.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}", value?)));
    let lines = [format!("[tools.{}]", operation.name)].into_iter().chain(keys);
    let start = if is_on { "\n" } else { "" };
    lines.fold(start.to_owned(), |text, line| format!("{text}{}{line}\n", if is_on { "" } else { "# " }))
}

/// A line for each path and each operation that is not used.
pub(super) fn left_out(plan: &Plan, folder: &Path) -> Vec<String> {
    let paths = plan.app.left_out.iter().map(|(path, why)| format!("{}: {why}", relative(path, folder)));
    let operations = plan.operations.iter().filter_map(|own| {
        let State::LeftOut(why) = &own.state else { return None };
        let file = Some(relative(&text_of(&own.file), folder)).filter(|file| !why.contains(file));
        Some(format!("{}{}: {why}", own.name, file.map(|file| format!(" in {file}")).unwrap_or_default()))
    });
    paths.chain(operations).map(|line| one_line(&line)).collect()
}
