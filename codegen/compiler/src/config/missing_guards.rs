//! Finds the configured guards that a `mcp-tools.json` lacks, for older files with no fingerprint of their settings.

use std::collections::{BTreeMap, BTreeSet};

use glob::Pattern;
use heck::ToLowerCamelCase;
use mcp_codegen_definitions::tools_file::{ToolEntry, ToolsFile};
use mcp_codegen_definitions::types::{Field, InputTypes};
use serde_json::{Map, Value, json};

use super::{Config, Profile, precedence};

impl Config {
    /// The keys of the settings that the file does not meet.
    pub(super) fn missing_guards(&self, file: &ToolsFile) -> BTreeSet<String> {
        let mut tables: Vec<_> = self.tools.0.iter().map(|(key, table)| (key.get_ref(), table.json())).collect();
        tables.sort_by_key(|(key, _)| precedence(key));
        let mut unmet = BTreeSet::new();
        for entry in file.tools.iter().chain(&file.resource_queries) {
            let picks = |key: &str| {
                Pattern::new(key).is_ok_and(|own| own.matches(&entry.operation_name)) || key == entry.document_id
            };
            let shared = self.shared_tools.0.iter().map(|(key, table)| (key.get_ref(), table.json()));
            // For each guard, the key of the last table that sets it, and whether the entry has that guard.
            let mut guards = BTreeMap::new();
            for (key, table) in tables.iter().cloned().chain(shared).filter(|(key, _)| picks(key)) {
                guards.extend(
                    guards_in(&table, entry, &file.input_types).into_iter().map(|(what, holds)| (what, (key, holds))),
                );
            }
            unmet.extend(guards.values().filter(|(_, holds)| !holds).map(|(key, _)| format!("tools.{key}")));
            let has_profile = |profile: Profile| {
                let takes_text = matches!(profile, Profile::OpenAiStrict | Profile::Gemini);
                (entry.null_is_absent, entry.json_as_text) == (profile == Profile::OpenAiStrict, takes_text)
            };
            unmet.extend(self.profile.filter(|own| !has_profile(*own)).map(|_| "profile".to_owned()));
            let has_schema = entry.output_schema.is_some();
            unmet.extend(self.output_schemas.filter(|own| *own != has_schema).map(|_| "output-schemas".to_owned()));
        }
        unmet
    }
}

/// Each guard that a table states, and whether the entry has it.
fn guards_in(table: &Value, entry: &ToolEntry, types: &InputTypes) -> Vec<(String, bool)> {
    let mut found = Vec::new();
    for (key, value) in members(table) {
        let holds = match key.as_str() {
            "ignore" | "exclude" => *value == false || (key == "exclude" && entry.is_only_resource),
            "confirm" => *value == entry.confirm,
            "scopes" => items(value).all(|scope| entry.scopes.iter().any(|own| scope == own)),
            "anyScopes" => *value == json!([]) || !entry.other_scopes.is_empty(),
            "resultBudget" => *value == json!(entry.result_budget),
            "meta" => *value == json!(entry.meta) || entry.meta.is_some() && value.is_string(),
            _ => true,
        };
        found.push((key, holds));
    }
    for (name, tables) in table.get("variables").and_then(Value::as_object).into_iter().flat_map(Map::iter) {
        let name = name.trim_start_matches('$');
        let variable = entry.arguments.iter().chain(&entry.bound).find(|own| own.name == name);
        for table in items(tables) {
            let path = table.get("path").and_then(Value::as_str).unwrap_or_default();
            let field = path.split('.').filter(|step| !step.is_empty()).fold(variable, |field, step| {
                types.get(field?.type_name())?.members.iter().find(|member| member.name == step)
            });
            let holds = |key: &str, value: &Value| field.is_none_or(|field| field_has(field, key, value, types));
            found.extend(members(table).map(|(key, value)| (format!("{name}.{path}.{key}"), holds(&key, value))));
        }
    }
    found
}

fn field_has(field: &Field, key: &str, value: &Value, types: &InputTypes) -> bool {
    match key {
        "hidden" => *value == false || field.from.is_some(),
        "from" => *value == json!(field.from),
        "nonNull" => *value == false || field.ty.ends_with('!'),
        "only" => {
            let is_allowed = |name: &str| {
                items(value).any(|path| path.as_str().and_then(|path| path.split('.').next()) == Some(name))
            };
            types.get(field.type_name()).is_none_or(|ty| ty.members.iter().all(|member| is_allowed(&member.name)))
        }
        "min" | "max" | "maxLength" | "maxItems" | "pattern" => json!(field.bounds)
            .get(key)
            .is_some_and(|own| own.as_f64() == value.as_f64() && own.as_str() == value.as_str()),
        _ => true,
    }
}

/// A table's members, with their keys in camelCase as the directives spell them.
fn members(table: &Value) -> impl Iterator<Item = (String, &Value)> {
    table.as_object().into_iter().flatten().map(|(key, value)| (key.to_lower_camel_case(), value))
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter()
}
