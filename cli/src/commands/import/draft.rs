//! An import in progress: the other server's unread settings, our config so far, and the notes for the user.

use std::path::{Path, PathBuf};

use anyhow::Result;
use mcp_codegen_compiler::{read_data, read_text};
use mcp_codegen_definitions::text::one_line;
use serde_json::{Map, Value};

use super::secrets::{Syntax, with_defaults, with_variables};
use crate::commands::faults;
use crate::secrets::url_may_be_secret;

pub(super) struct Draft {
    /// The other server's settings. Reading one removes it, so what remains at the end was not carried over.
    theirs: Value,
    their_folder: PathBuf,
    syntax: Syntax,
    ours: Value,
    our_folder: PathBuf,
    lost: Vec<String>,
    to_do: Vec<String>,
}

impl Draft {
    pub fn new(our_folder: &Path) -> Self {
        let (theirs, their_folder, lost, to_do) = Default::default();
        let (ours, our_folder) = (Value::Object(Map::new()), our_folder.to_owned());
        Self { theirs, their_folder, syntax: Syntax::APOLLO, ours, our_folder, lost, to_do }
    }

    pub fn read(&mut self, path: &Path, syntax: Syntax) -> Result<()> {
        self.syntax = syntax;
        self.theirs = read_data(&path.to_string_lossy(), &read_text(path)?, "yaml")?;
        self.their_folder = path.parent().unwrap_or(Path::new("")).to_owned();
        if self.theirs.is_object() { Ok(()) } else { Err(faults::not_settings(path)) }
    }

    /// Discards all their settings but `key`, for a file that mostly configures something other than MCP.
    pub fn keep_only(&mut self, key: &str) {
        if let Some(all) = self.theirs.as_object_mut() {
            all.retain(|own, _| own == key);
        }
    }

    /// Sets one of their settings, matching existing keys case-insensitively.
    pub fn override_with(&mut self, keys: &[&str], value: Value) {
        let place = keys.iter().try_fold(&mut self.theirs, |outer, key| {
            if !outer.is_object() {
                *outer = Map::new().into();
            }
            let outer = outer.as_object_mut()?;
            let known = outer.keys().find(|known| known.eq_ignore_ascii_case(key)).cloned();
            Some(outer.entry(known.unwrap_or_else(|| (*key).to_owned())).or_insert(Value::Null))
        });
        if let Some(place) = place {
            *place = value;
        }
    }

    pub fn has(&self, key: &str) -> bool {
        key.split('.').try_fold(&self.theirs, |value, step| value.get(step)).is_some_and(|value| !value.is_null())
    }

    /// Removes and returns their value at a dotted key, if `read` accepts it.
    pub fn take<T>(&mut self, key: &str, read: impl FnOnce(&Value) -> Option<T>) -> Option<T> {
        let value = key.split('.').try_fold(&mut self.theirs, |value, step| value.get_mut(step))?;
        let taken = read(value)?;
        *value = Value::Null;
        Some(taken)
    }

    /// Reads a setting that may hold variables in our config too, rewriting them in our syntax.
    pub fn with_variables(&mut self, key: &str) -> Vec<String> {
        let texts = self.take(key, strings).unwrap_or_default();
        texts.iter().map(|text| with_variables(self.syntax, text, true)).collect()
    }

    /// Reads text. Here and in the readers below, a variable is replaced by its default and reported.
    pub fn text(&mut self, key: &str) -> Option<String> {
        let read = |value: &Value| value.as_str().map(str::to_owned).or(value.as_u64().map(|n| n.to_string()));
        let text = self.take(key, read)?;
        self.resolved(key, &text)
    }

    pub fn flag(&mut self, key: &str) -> Option<bool> {
        self.take(key, Value::as_bool).or_else(|| {
            let flag = self.text(key)?.parse().ok();
            if flag.is_none() {
                self.lose(key, "it is neither true nor false");
            }
            flag
        })
    }

    pub fn list(&mut self, key: &str) -> Vec<String> {
        let texts = self.take(key, strings).unwrap_or_default();
        texts.into_iter().map(|text| self.resolved(key, &text).unwrap_or(text)).collect()
    }

    pub fn table(&mut self, key: &str) -> Map<String, Value> {
        let mut table = self.take(key, |value| value.as_object().cloned()).unwrap_or_default();
        table.iter_mut().for_each(|(name, value)| self.resolve(&format!("{key}.{name}"), value));
        table
    }

    /// A variable without a default stays as text: to drop a scope would let more callers in.
    fn resolve(&mut self, key: &str, value: &mut Value) {
        match value {
            Value::String(text) => *text = self.resolved(key, text).unwrap_or_else(|| text.clone()),
            Value::Array(items) => items.iter_mut().for_each(|item| self.resolve(key, item)),
            Value::Object(members) => members.values_mut().for_each(|member| self.resolve(key, member)),
            _ => {}
        }
    }

    fn resolved(&mut self, key: &str, text: &str) -> Option<String> {
        let found = with_defaults(self.syntax, text);
        match found {
            Some((_, false)) => {}
            Some((_, true)) => self.lose(key, "no variable is read there, so its default was taken"),
            None => self.lose(key, "no variable is read there; write its value into the config"),
        }
        found.map(|(value, _)| value)
    }

    /// Sets a value in our config, unless the value is null or an empty list.
    pub fn set(&mut self, keys: &[&str], value: impl Into<Value>) {
        let value = without_nulls(value.into());
        if !value.is_null() && !value.as_array().is_some_and(Vec::is_empty) {
            self.set_as_it_is(keys, value);
        }
    }

    pub fn set_as_it_is(&mut self, keys: &[&str], value: Value) {
        let place = keys.iter().try_fold(&mut self.ours, |table, key| {
            Some(table.as_object_mut()?.entry(*key).or_insert_with(|| Value::Object(Map::new())))
        });
        if let Some(place) = place {
            *place = value;
        }
    }

    /// Our config gets committed, so a URL that may hold a credential stays out of it.
    pub fn set_url(&mut self, keys: &[&str], key: &str, url: &str) {
        if url_may_be_secret(url) {
            self.set(keys, "${GRAPHQL_ENDPOINT}");
            self.ask(format!(
                "Set GRAPHQL_ENDPOINT to the value of `{key}`, which may hold a secret and was not copied."
            ));
        } else {
            self.set(keys, url);
        }
    }

    /// Locates a path from their config: in the current folder, or failing that, beside their config file.
    pub fn found(&self, path: &str) -> PathBuf {
        let beside = self.their_folder.join(path);
        if !Path::new(path).exists() && beside.exists() { beside } else { path.into() }
    }

    /// A path as our config must spell it: relative to the config's folder, or else absolute.
    pub fn written(&self, path: &Path) -> String {
        let path = match path.strip_prefix(&self.our_folder) {
            Ok(inside) => inside.to_owned(),
            Err(_) => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
        };
        let steps: PathBuf = path.components().filter(|step| step.as_os_str() != ".").collect();
        if steps.as_os_str().is_empty() { ".".to_owned() } else { steps.to_string_lossy().into_owned() }
    }

    pub fn lose(&mut self, key: &str, why: &str) {
        self.lost.push(format!("{}: {why}", one_line(key)));
    }

    /// Reports every value under `key` as having no counterpart in our config.
    pub fn lose_if_set(&mut self, key: &str, why: &str) {
        for key in self.take(key, |value| Some(leaves(key, value))).unwrap_or_default() {
            self.lose(&key, why);
        }
    }

    pub fn ask(&mut self, what: impl Into<String>) {
        self.to_do.push(what.into());
    }

    pub fn toml(&self) -> Result<String> {
        Ok(toml::to_string(&toml::Table::try_from(&self.ours)?)?)
    }

    /// The notes for the user. They name keys but never values, which may be secret.
    pub fn report(&self) -> String {
        let unknown =
            leaves("", &self.theirs).into_iter().map(|key| format!("{}: no setting here does that", one_line(&key)));
        let mut lost: Vec<String> = self.lost.iter().cloned().chain(unknown).collect();
        lost.sort();
        let section = |title: &str, lines: &[String]| match lines {
            [] => String::new(),
            lines => format!("{title}\n  {}\n\n", lines.join("\n  ")),
        };
        section("Not carried over:", &lost) + &section("To do:", &self.to_do)
    }
}

pub(super) fn strings(value: &Value) -> Option<Vec<String>> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().map(|item| item.as_str().map(str::to_owned)).collect()
}

/// The dotted keys of the values inside `value`.
fn leaves(key: &str, value: &Value) -> Vec<String> {
    match value {
        Value::Null => Vec::new(),
        Value::Object(members) => {
            let dot = if key.is_empty() { "" } else { "." };
            members.iter().flat_map(|(name, inner)| leaves(&format!("{key}{dot}{name}"), inner)).collect()
        }
        _ => vec![key.to_owned()],
    }
}

/// TOML has no null.
fn without_nulls(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().filter(|item| !item.is_null()).map(without_nulls).collect(),
        Value::Object(members) => members
            .into_iter()
            .filter(|(_, inner)| !inner.is_null())
            .map(|(key, inner)| (key, without_nulls(inner)))
            .collect(),
        other => other,
    }
}
