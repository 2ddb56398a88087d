//! Hashes the settings that shape tools, to tell whether a stored `mcp-tools.json` was generated with them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use mcp_codegen_definitions::tools_file::{Fingerprint, ToolsFile};
use serde_json::{Value, json};

use super::Config;
use crate::canonical::DocumentId;

const HEX_DIGITS: usize = 12;

impl Config {
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        // Paths are hashed relative to the config, so the hash is the same on every machine and from any folder.
        let relative = |path: &str| {
            Path::new(path).strip_prefix(self.folder()).map_or(path.into(), Path::to_string_lossy).replace('\\', "/")
        };
        let mut values = vec![
            ("profile".to_owned(), json!(self.profile.unwrap_or_default())),
            ("budget".to_owned(), json!(self.definition_budget())),
            ("output-schemas".to_owned(), json!(self.output_schemas == Some(true))),
            ("client-schema".to_owned(), self.client_schema.iter().map(|path| relative(path)).collect()),
            ("derive-scopes".to_owned(), self.derive_scopes.filter(|is_on| *is_on).into_iter().collect()),
            ("prompts".to_owned(), self.prompts.iter().map(|path| relative(path)).collect()),
            // Only the exclusions, since a flag may name the same operations by another path.
            (
                "operations".to_owned(),
                self.operations.iter().filter_map(|path| Some(relative(path.strip_prefix('!')?))).collect(),
            ),
            ("resources".to_owned(), json!(self.resources)),
            ("icons".to_owned(), json!(self.icons)),
            ("strip-directives".to_owned(), json!(self.strip_directives)),
        ];
        let scalars = self.scalars.iter().map(|(name, own)| (name, json!([own.json_schema, own.json_text])));
        values.extend(scalars.map(|(name, value)| (format!("scalars.{name}"), value)));
        let mut tables: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        for (key, table) in self.tools.0.iter().chain(&self.shared_tools.0) {
            tables.entry(format!("tools.{}", key.get_ref())).or_default().push(table.json());
        }
        values.extend(tables.into_iter().map(|(key, tables)| (key, tables.into())));
        let hashed = values.into_iter().filter(|(_, value)| *value != json!([])).map(|(key, mut value)| {
            value.sort_all_objects();
            (key, DocumentId::of(&value.to_string()).as_str().chars().take(HEX_DIGITS).collect())
        });
        hashed.collect()
    }

    /// The keys of the settings that `tools_json` does not reflect. A file that cannot be read has none.
    pub fn not_generated_into(&self, tools_json: &str) -> BTreeSet<String> {
        #[derive(serde::Deserialize)]
        struct Stored {
            settings: Option<Fingerprint>,
        }
        let own = self.fingerprint();
        // An unset key is not compared, since a flag may have set it for `generate` alone.
        let is_stated = |key: &str| match key {
            "profile" => self.profile.is_some(),
            "budget" => self.budget.is_some(),
            "output-schemas" => self.output_schemas.is_some(),
            // A config that only serves, as a bundle's does, says nothing of how to generate.
            key => own.contains_key(key) || !self.operations.is_empty(),
        };
        if self.operations.is_empty() && !own.keys().any(|key| is_stated(key)) {
            return BTreeSet::new();
        }
        match serde_json::from_str(tools_json.trim_start_matches('\u{FEFF}')) {
            Ok(Stored { settings: Some(stored) }) => {
                let differs = |key: &&String| is_stated(key) && own.get(*key) != stored.get(*key);
                own.keys().chain(stored.keys()).filter(differs).cloned().collect()
            }
            _ => ToolsFile::from_json(tools_json).map(|file| self.missing_guards(&file)).unwrap_or_default(),
        }
    }
}
