//! Gives each operation of an app the table that would make it a tool, or the reason why it can have none.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use heck::{ToSnakeCase, ToUpperCamelCase};
use mcp_codegen_compiler::{FileSummary, OperationSummary};

pub(super) struct Operation {
    /// Its name, which is its table's too.
    pub name: String,
    pub file: PathBuf,
    /// Whether the table must name the file.
    pub is_picked_by_file: bool,
    pub is_query: bool,
    pub state: State,
    /// One to write, where neither the operation nor the schema has any.
    pub description: Option<String>,
}

#[derive(PartialEq)]
pub(super) enum State {
    /// It has `@mcpTool`, and needs no table.
    Marked,
    On,
    Off,
    LeftOut(String),
}

/// Sorted by name. Copies of one operation count once, and subscriptions not at all.
pub(super) fn of(files: &[FileSummary]) -> Vec<Operation> {
    let all = || files.iter().flat_map(|file| &file.operations).filter(|own| own.is_query || own.is_mutation);
    let taken: HashSet<&str> = all().filter_map(|own| own.name.as_deref()).collect();
    let mut by_name: BTreeMap<String, Vec<&OperationSummary>> = BTreeMap::new();
    for operation in all() {
        let name = operation.name.clone().unwrap_or_else(|| name_by_file(operation, &taken));
        let same_name = by_name.entry(name).or_default();
        if same_name.iter().all(|other| other.text != operation.text) {
            same_name.push(operation);
        }
    }
    let mut operations = Vec::new();
    for (name, mut same_name) in by_name {
        let shares_its_file = |own: &OperationSummary, all: &[&OperationSummary]| {
            all.iter().filter(|other| other.file == own.file).count() > 1
        };
        let all = same_name.clone();
        same_name.sort_by_key(|own| (!own.is_marked, shares_its_file(own, &all)));
        for (index, own) in same_name.iter().enumerate() {
            let shares_its_file = shares_its_file(own, &all);
            let state = match (&own.name, index) {
                (None, _) if shares_its_file => State::LeftOut("it has no name, like another in its file".to_owned()),
                _ if shares_its_file => State::LeftOut("another operation in its file has its name".to_owned()),
                (_, 0) if own.is_marked => State::Marked,
                (_, 0) => State::Off,
                _ => State::LeftOut("another operation has its name; a table's `file` picks one".to_owned()),
            };
            let is_picked_by_file = same_name.len() > 1 || own.name.is_none();
            let (name, file) = (name.clone(), own.file.clone());
            operations.push(Operation {
                name,
                file,
                is_picked_by_file,
                is_query: own.is_query,
                state,
                description: None,
            });
        }
    }
    operations
}

fn name_by_file(operation: &OperationSummary, taken: &HashSet<&str>) -> String {
    let stem = operation.file.file_stem().unwrap_or_default().to_string_lossy().to_upper_camel_case();
    let mut name: String = stem.chars().filter(char::is_ascii_alphanumeric).collect();
    while taken.contains(name.as_str()) || !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        name.insert_str(0, if operation.is_query { "Get" } else { "Run" });
    }
    name
}

/// Such as "Project list: gives viewer, projects."
pub(super) fn description(name: &str, roots: &[&str]) -> String {
    let spoken = |name: &str| name.to_snake_case().replace('_', " ");
    let title = spoken(name.strip_suffix("Query").filter(|rest| !rest.is_empty()).unwrap_or(name));
    let mut letters = title.chars();
    let title: String = letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect();
    match roots.iter().map(|root| spoken(root)).collect::<Vec<_>>().join(", ") {
        given if title.to_lowercase().contains(&given) => format!("{title}."),
        given => format!("{title}: gives {given}."),
    }
}
