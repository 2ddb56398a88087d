//! Converts `[tools]` tables into the directives that they stand for.
//!
//! Each table is written as GraphQL and parsed, so that it is checked as a directive is. Its faults point into
//! the TOML.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use apollo_compiler::ast::{Definition, Directive};
use apollo_compiler::{Name, Node, Schema};
use glob::Pattern;
use heck::{ToKebabCase, ToLowerCamelCase};
use serde_json::Value;
use toml::Spanned;

use super::faults;
use crate::config::{Config, Setting, Table, is_pattern, precedence, rebased};
use crate::load::{File, Role, find, plain};
use crate::report::{Diagnostic, Origin, Place, Report, did_you_mean};
use crate::{TOOL_DIRECTIVE, VARIABLE_DIRECTIVE, canonical};

pub(super) struct ToolTable<'a> {
    pub key: &'a str,
    pub place: Place,
    /// `None` if the key is one operation's name.
    pub pattern: Option<Pattern>,
    pub ignore: Option<bool>,
    /// If it has a `file`, the files that this names.
    pub files: Option<HashSet<PathBuf>>,
    pub tool: Node<Directive>,
    pub variables: Vec<(&'a str, Place, Node<Directive>)>,
}

impl ToolTable<'_> {
    /// Each with the name of its variable, which is empty for the operation's own.
    pub fn directives(&self) -> impl Iterator<Item = (&str, &Node<Directive>)> {
        self.variables.iter().map(|(name, _, directive)| (*name, directive)).chain([("", &self.tool)])
    }
}

struct Reader<'a, 'r> {
    schema: &'r Schema,
    path: &'a Path,
    text: &'a Arc<str>,
    report: &'r mut Report,
}

/// The one path of a file that links lead to.
pub(super) fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| plain(path))
}

/// Returns the most general table first, so that each may overrule those before it.
pub(super) fn read<'a>(
    tables: &'a Table,
    config: &'a Config,
    schema: &Schema,
    report: &mut Report,
) -> Vec<ToolTable<'a>> {
    let Some((path, text)) = &config.file else { return Vec::new() };
    let mut reader = Reader { schema, path, text, report };
    let mut marks: Vec<ToolTable<'a>> =
        tables.0.iter().filter_map(|(key, setting)| reader.mark(key, setting)).collect();
    marks.sort_by_key(|mark| precedence(mark.key));
    marks
}

impl<'a> Reader<'a, '_> {
    fn place(&self, key: &Spanned<String>) -> Place {
        Place::new(&self.path.to_string_lossy(), self.text, key.span())
    }

    fn refuse<T>(&mut self, key: &Spanned<String>, fault: Diagnostic) -> Option<T> {
        self.report.push(fault.at(self.place(key)));
        None
    }

    fn table(&mut self, key: &Spanned<String>, setting: &'a Setting) -> Option<&'a Table> {
        match setting {
            Setting::Table(table) => Some(table),
            _ => self.refuse(key, faults::not_a_table(key.get_ref())),
        }
    }

    fn mark(&mut self, key: &'a Spanned<String>, setting: &'a Setting) -> Option<ToolTable<'a>> {
        let table = self.table(key, setting)?;
        let pattern = match is_pattern(key.get_ref()).then(|| Pattern::new(key.get_ref())).transpose() {
            Ok(pattern) => pattern,
            Err(error) => return self.refuse(key, faults::bad_pattern(key.get_ref(), error.msg)),
        };
        let (mut ignore, mut files, mut variables) = (None, None, Vec::new());
        for (inner, setting) in &table.0 {
            match (inner.get_ref().as_str(), setting) {
                ("ignore", Setting::Plain(Value::Bool(flag))) => ignore = Some(*flag),
                ("ignore", _) => return self.refuse(inner, faults::not_a_flag("ignore")),
                ("file", Setting::Plain(Value::String(path))) => {
                    let folder = self.path.parent().unwrap_or(Path::new(""));
                    match find(&rebased(path, folder), Role::Any) {
                        Ok(found) => files = Some(found.files.iter().map(|file| real_path(file)).collect()),
                        Err(fault) => return self.refuse(inner, fault),
                    }
                }
                ("file", _) => return self.refuse(inner, faults::not_a_path()),
                ("variables", _) => {
                    for (name, setting) in &self.table(inner, setting)?.0 {
                        // A list of tables is the directive repeated, once for each path.
                        let repeats =
                            if let Setting::List(items) = setting { items } else { std::slice::from_ref(setting) };
                        for setting in repeats {
                            let table = self.table(name, setting)?;
                            let directive = self.directive(VARIABLE_DIRECTIVE, name, table, &[])?;
                            variables.push((name.get_ref().trim_start_matches('$'), self.place(name), directive));
                        }
                    }
                }
                _ => {}
            }
        }
        let tool = self.directive(TOOL_DIRECTIVE, key, table, &["ignore", "file", "variables"])?;
        Some(ToolTable { key: key.get_ref(), place: self.place(key), pattern, ignore, files, tool, variables })
    }

    fn directive(
        &mut self,
        name: &str,
        owner: &Spanned<String>,
        table: &Table,
        own: &[&str],
    ) -> Option<Node<Directive>> {
        let known = &self.schema.directive_definitions.get(name)?.arguments;
        let mut text = format!("query @{name}");
        let mut pieces: Vec<(usize, Range<usize>)> = vec![(0, owner.span())];
        for (key, setting) in table.0.iter().filter(|(key, _)| !own.contains(&key.get_ref().as_str())) {
            // Keys are kebab-case, but the directive's camelCase spelling is accepted too.
            let argument = key.get_ref().to_lower_camel_case();
            if known.iter().all(|known| known.name != *argument) {
                let keys: Vec<String> = known.iter().map(|known| known.name.to_kebab_case()).collect();
                let help = did_you_mean(key.get_ref(), keys.iter().map(String::as_str).chain(own.iter().copied()));
                return self.refuse(key, faults::unknown_key(key.get_ref(), help));
            }
            text.push(if pieces.len() == 1 { '(' } else { ' ' });
            pieces.push((text.len(), key.span()));
            text += &format!("{argument}: {}", self.literal(setting, &argument)?);
        }
        text += if pieces.len() == 1 { "{a}" } else { "){a}" };
        pieces.push((text.len(), owner.span()));
        let file = File::from_dialect(self.path, text, Some(Origin::new(Arc::clone(self.text), pieces)));
        file.register(self.report);
        self.report.extend(file.errors.clone());
        let operation = file.document.definitions.first().and_then(Definition::as_operation_definition)?;
        operation.directives.0.first().cloned()
    }

    /// The object of `meta` is written as a string of JSON, in which a key may be any text.
    fn literal(&mut self, setting: &Setting, argument: &str) -> Option<String> {
        let inner = if argument == "paging" { argument } else { "" };
        Some(match setting {
            Setting::Table(_) if argument == "meta" => canonical::string(&setting.json().to_string()),
            Setting::Plain(Value::String(text)) => canonical::string(text),
            Setting::Plain(other) => other.to_string(),
            Setting::List(items) => {
                format!(
                    "[{}]",
                    items.iter().map(|item| self.literal(item, inner)).collect::<Option<Vec<_>>>()?.join(" ")
                )
            }
            Setting::Table(table) => {
                let mut members = Vec::new();
                for (key, value) in &table.0 {
                    let name =
                        if argument == "paging" { key.get_ref().to_lower_camel_case() } else { key.get_ref().clone() };
                    if !Name::is_valid_syntax(&name) {
                        return self.refuse(key, faults::not_a_name(key.get_ref()));
                    }
                    members.push(format!("{name}: {}", self.literal(value, "")?));
                }
                format!("{{{}}}", members.join(" "))
            }
        })
    }
}
