//! Takes a manifest in any format that we export, and gives its documents by id.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use anyhow::Result;
use apollo_compiler::ast::{self, Definition, OperationType};
use mcp_codegen_compiler::{DOCUMENTS_FILE, DocumentId, parser, read_text};
use mcp_codegen_internal::text::one_line;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;

use crate::faults;

pub const APOLLO_FORMAT: &str = "apollo-persisted-query-manifest";

#[derive(Default)]
pub struct Manifest(pub BTreeMap<String, String>);

/// An object's members, with any that repeat.
struct Members(Vec<(String, Value)>);

impl<'de> Deserialize<'de> for Members {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl Manifest {
    /// `path` is a JSON file, a folder with `persisted-documents.json`, or a folder of `<id>.graphql` files.
    pub fn read(path: &Path) -> Result<Self> {
        let in_folder = path.join(DOCUMENTS_FILE);
        let documents = match path.is_dir() {
            true if in_folder.exists() => read_json(&in_folder)?,
            true => read_files(path)?,
            false => read_json(path)?,
        };
        let mut manifest = Self::default();
        documents.into_iter().try_for_each(|(id, text)| manifest.add(id, text, path))?;
        if manifest.0.is_empty() {
            return Err(faults::empty_manifest(path));
        }
        Ok(manifest)
    }

    pub fn add(&mut self, id: String, text: String, origin: &Path) -> Result<()> {
        if self.0.get(&id).is_some_and(|known| *known != text) {
            return Err(faults::id_with_two_texts(&id, origin));
        }
        self.0.insert(id, text);
        Ok(())
    }
}

fn read_json(path: &Path) -> Result<Vec<(String, String)>> {
    let not_one = |cause: String| faults::not_a_manifest(path, cause);
    let Members(members) = serde_json::from_str(&read_text(path)?).map_err(|error| not_one(error.to_string()))?;
    let member = |key: &str| members.iter().find_map(|(name, value)| (name == key).then_some(value));
    let listed = |list: Option<&Value>, id_key: &str, text_key: &str| -> Result<Vec<(String, String)>> {
        let list =
            list.and_then(Value::as_array).ok_or_else(|| not_one("its list of operations is missing".to_owned()))?;
        let entry =
            |entry: &Value| Some((entry.get(id_key)?.as_str()?.to_owned(), entry.get(text_key)?.as_str()?.to_owned()));
        let entries = list.iter().enumerate().map(|(index, value)| {
            entry(value).ok_or_else(|| not_one(format!("operation {} lacks `{id_key}` or `{text_key}`", index + 1)))
        });
        entries.collect()
    };
    if member("format").is_some_and(|format| format == APOLLO_FORMAT) {
        return match member("version") {
            Some(version) if version == 1 => listed(member("operations"), "id", "body"),
            _ => Err(not_one("only version 1 of Apollo's format is known".to_owned())),
        };
    }
    if member("type").is_some_and(|call| call == "create_query_collection") {
        return listed(member("args").and_then(|args| args.pointer("/definition/queries")), "name", "query");
    }
    let flat = members.iter().map(|(id, text)| {
        Ok((
            id.clone(),
            text.as_str().ok_or_else(|| not_one(format!("the value of {id:?} is not a document's text")))?.to_owned(),
        ))
    });
    flat.collect()
}

fn read_files(folder: &Path) -> Result<Vec<(String, String)>> {
    let unreadable = |error: std::io::Error| faults::unreadable_folder(folder, error);
    let mut documents = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        if let Some(id) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".graphql")) {
            // Byte for byte, since the id is a hash of it.
            documents.push((id.to_owned(), std::fs::read_to_string(&path).map_err(unreadable)?));
        }
    }
    Ok(documents)
}

/// Whether `id` ends in the SHA-256 of `text`, after any prefix.
pub fn is_hash_of(id: &str, text: &str) -> bool {
    id.ends_with(DocumentId::of(text).as_str())
}

pub fn parse(text: &str) -> Option<ast::Document> {
    parser().parse_ast(text, "").ok()
}

/// What a document is, as far as its text tells.
pub struct Summary {
    pub name: String,
    /// `Query` only if nothing else is in it.
    pub kind: OperationType,
}

impl Summary {
    pub fn of(text: &str) -> Option<Self> {
        let document = parse(text)?;
        let operations = || document.definitions.iter().filter_map(Definition::as_operation_definition);
        let telling =
            operations().find(|operation| !operation.operation_type.is_query()).or_else(|| operations().next())?;
        Some(Self {
            name: telling.name.as_ref().map(ToString::to_string).unwrap_or_default(),
            kind: telling.operation_type,
        })
    }

    /// How to name a document to a person.
    pub fn label(id: &str, text: &str) -> String {
        let id = one_line(id);
        Self::of(text).map_or_else(|| id.clone(), |summary| format!("{} {} ({id})", summary.kind, summary.name))
    }
}
