//! Reads a [`Config`] from its file, or from the environment.

use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use serde::de::DeserializeOwned;

use super::{Config, faults};
use crate::load::{excluded_path, is_url, read_text};
use crate::report::{Diagnostic, Place, did_you_mean, quoted_names};

/// The variables that [`Config::from_environment`] reads.
pub const ENVIRONMENT: [&str; 7] = [
    "MCP_CODEGEN_SCHEMA",
    "MCP_CODEGEN_OPERATIONS",
    "MCP_CODEGEN_PROFILE",
    "MCP_CODEGEN_BUDGET",
    "MCP_CODEGEN_OUTPUT_SCHEMAS",
    "MCP_CODEGEN_TYPES",
    "MCP_CODEGEN_DENY_WARNINGS",
];

/// The text of the config file, from which each program takes its own keys.
pub struct ConfigFile<'a> {
    path: &'a Path,
    text: String,
}

impl<'a> ConfigFile<'a> {
    pub fn read(path: &'a Path) -> Result<Self, Diagnostic> {
        Ok(Self { path, text: read_text(path).map_err(without_values)? })
    }

    /// A text that is not saved yet.
    pub fn new(path: &'a Path, text: String) -> Self {
        Self { path, text }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Diagnostic> {
        toml::from_str(&self.text).map_err(|error| {
            let place = Place::new(&self.path.to_string_lossy(), &self.text, error.span().unwrap_or(0..0));
            without_values(explain(error.message()).at(place))
        })
    }

    /// What paths in the file are relative to.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

fn without_values(mut fault: Diagnostic) -> Diagnostic {
    fault.place = fault.place.map(|place| Box::new(place.without_values()));
    fault
}

impl Config {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        Self::from_file(&ConfigFile::read(path)?)
    }

    pub fn from_file(file: &ConfigFile<'_>) -> Result<Self, Diagnostic> {
        let (mut config, path, folder) = (file.parse::<Self>()?, file.path, file.folder());
        config.rebase(folder);
        config.file = Some((path.to_owned(), file.text.as_str().into()));
        for (name, api) in &mut config.apis {
            if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-') {
                return Err(faults::bad_api_name(path, name));
            }
            if api.serve.is_some() || !api.apis.is_empty() {
                return Err(faults::nested_table(path, name));
            }
            api.rebase(folder);
        }
        Ok(config)
    }

    /// The generation settings that environment variables state.
    pub fn from_environment() -> Result<Self, Diagnostic> {
        let [schema, operations, profile, budget, output_schemas, types, deny_warnings] = ENVIRONMENT;
        Ok(Self {
            schema: variable(schema)?.into_iter().collect(),
            operations: variable(operations)?.into_iter().collect(),
            profile: variable(profile)?,
            budget: variable(budget)?,
            output_schemas: variable(output_schemas)?,
            types: variable(types)?,
            deny_warnings: variable(deny_warnings)?,
            ..Self::default()
        })
    }

    fn rebase(&mut self, folder: &Path) {
        for path in [&mut self.schema, &mut self.client_schema, &mut self.operations, &mut self.prompts]
            .into_iter()
            .flatten()
            .filter(|path| !is_url(path))
        {
            *path = rebased(path, folder);
        }
        for path in [&mut self.out, &mut self.manifest].into_iter().flatten() {
            *path = folder.join(&*path);
        }
    }
}

/// Rewrites a path, a glob or an exclusion that is relative to `folder` to be relative to the current folder.
pub fn rebased(path: &str, folder: &Path) -> String {
    match excluded_path(path, folder) {
        Some(excluded) => format!("!{}", folder.join(excluded).to_string_lossy()),
        None => folder.join(path).to_string_lossy().into_owned(),
    }
}

fn variable<T: FromStr<Err: Display>>(name: &str) -> Result<Option<T>, Diagnostic> {
    let Some(value) = std::env::var_os(name).filter(|value| !value.is_empty()) else {
        return Ok(None);
    };
    let parsed = value.to_string_lossy().parse().map(Some);
    parsed.map_err(|error| faults::bad_variable(name, error))
}

/// Rewords serde's message with a suggestion, and without a value that may be a secret.
fn explain(message: &str) -> Diagnostic {
    const SEE_DOCS: &str = "docs/configuration.md lists each key with an example";
    let kind = [("unknown field", "key"), ("unknown variant", "value")]
        .into_iter()
        .find(|(start, _)| message.starts_with(start));
    if let (Some((_, kind)), [wrong, right @ ..]) = (kind, quoted_names(message).as_slice()) {
        let help = did_you_mean(wrong, right.iter().copied());
        return Diagnostic::error(format!("unknown {kind} `{wrong}`"), help.as_deref().unwrap_or(SEE_DOCS));
    }
    match message.rsplit_once(", expected ") {
        Some((found, expected)) if found.starts_with("invalid ") => {
            Diagnostic::error(format!("this value is not valid: expected {expected}"), SEE_DOCS)
        }
        _ => Diagnostic::error(
            format!("this is not valid TOML: {message}"),
            "quote strings with \"...\", or with '...' if they hold a backslash",
        ),
    }
}
