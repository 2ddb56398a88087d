//! `mcp-tools.json`, version 1, which the compiler writes and the runtime and the CLI read.
//!
//! docs/formats.md specifies it. Keys are written in the order of the fields here. Give a new one a default, so that
//! older files still open.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Not;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::attachments::{Attachments, Icon, Resource, View};
use crate::error_mark::ErrorMark;
use crate::paging_plan::Plan;
use crate::path::Path;
use crate::result_tree::ResultTree;
use crate::types::{Field, InputTypes, ResultTypes};

pub const VERSION: u64 = 1;
/// The key under which `structuredContent` repeats the note on a result, and which output schemas declare.
pub const NOTE_KEY: &str = "mcpNote";

/// A short hash of each setting that the file was generated with, by its key, such as `tools.GetCart`.
pub type Fingerprint = BTreeMap<String, String>;

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ToolsFile {
    pub version: u64,
    pub tools: Vec<ToolEntry>,
    /// Queries that are only resources. They stand apart so that a reader without resources offers none as a tool.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resource_queries: Vec<ToolEntry>,
    #[serde(default, rename = "extras", skip_serializing_if = "Attachments::is_empty")]
    pub attachments: Attachments,
    pub input_types: Arc<InputTypes>,
    #[serde(default)]
    pub result_types: Arc<ResultTypes>,
    /// A file of the first two releases has none.
    pub settings: Option<Fingerprint>,
}

impl ToolsFile {
    pub fn from_json(json: &str) -> Result<Self, Unreadable> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        let json = json.trim_start_matches('\u{FEFF}');
        let mut file = serde_json::from_str::<Self>(json);
        // A file that was edited by hand may lack the key on these.
        for entry in file.iter_mut().flat_map(|file| &mut file.resource_queries) {
            entry.is_only_resource = true;
        }
        // Another version may not fit at all, and its number is then the better thing to say.
        let alone = |_| serde_json::from_str::<Versioned>(json).map(|file| file.version);
        match file.as_ref().map(|file| file.version).or_else(alone).map_err(Unreadable::Invalid)? {
            VERSION => file.map_err(Unreadable::Invalid),
            other => Err(Unreadable::Version(other)),
        }
    }
}

#[derive(Debug)]
pub enum Unreadable {
    Invalid(serde_json::Error),
    Version(u64),
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(error) => write!(f, "This is not a valid mcp-tools.json: {error}. Generate it again."),
            Self::Version(found) => write!(
                f,
                "This mcp-tools.json has version {found}, and this release reads {VERSION}. Upgrade mcp-codegen."
            ),
        }
    }
}

impl std::error::Error for Unreadable {}

#[derive(Clone, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ToolEntry {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    pub input_schema: JsonSchema,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output_schema: Option<JsonSchema>,
    pub annotations: Option<Hints>,
    #[serde(rename = "_meta", skip_serializing_if = "Option::is_none")]
    pub meta: Option<Map<String, Value>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub icons: Vec<Icon>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub view: Option<View>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resource: Option<Resource>,
    #[serde(default, rename = "onlyResource", skip_serializing_if = "Not::not")]
    pub is_only_resource: bool,
    pub document_id: String,
    pub operation_name: String,
    pub operation_type: OperationKind,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scopes: Vec<String>,
    /// Sets that do in place of `scopes`. An older runtime knows only the first, and so allows no more than this one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_scopes: Vec<Vec<String>>,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub public: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub toolsets: Vec<String>,
    /// The fields that the operation is about, for tool search. Each has only a name and a description.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub root_fields: Vec<Field>,
    pub arguments: Vec<Field>,
    /// The variables that the server fills in.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bound: Vec<Field>,
    /// The one of `arguments` that picks fields of the result, and feeds no variable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selector: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optional: Option<OptionalParts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result_budget: Option<usize>,
    /// A file of the first two releases has none, and the runtime then guesses from the document.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub paging: Vec<Plan>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<ErrorMark>,
    /// The fields of a mutation that act, in the order in which they run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub actions: Vec<Action>,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub confirm: bool,
    /// Whether `input_schema` leaves out detail, which `describe_input` then gives.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub cut: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub null_is_absent: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub json_as_text: bool,
}

impl ToolEntry {
    /// A caller needs all the scopes of one of these. There is at least one.
    pub fn scope_sets(&self) -> Vec<Vec<String>> {
        [std::slice::from_ref(&self.scopes), &self.other_scopes].concat()
    }

    /// Some APIs write in a query, and its author says so by these hints.
    pub fn is_marked_as_a_write(&self) -> bool {
        self.annotations.iter().any(|hints| [hints.read_only_hint, hints.idempotent_hint].contains(&Some(false)))
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub struct OptionalParts {
    /// The one of `arguments` that lists the parts to include. It feeds no variable.
    pub argument: String,
    pub tree: ResultTree,
}

#[derive(Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct Action {
    pub path: Path,
    /// Whether it gives an object, so that null hints that nothing was done. A `Void` is always null.
    #[serde(rename = "object", skip_serializing_if = "Not::not")]
    pub gives_object: bool,
}

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum OperationKind {
    Query,
    Mutation,
}

/// MCP's annotations of a tool.
#[derive(Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Hints {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_only_hint: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub destructive_hint: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub idempotent_hint: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub open_world_hint: Option<bool>,
}

#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum JsonSchema {
    /// As the compiler wrote it, which keeps its keys in the order that the schema has them.
    Text(Box<RawValue>),
    /// As it was read, in the form that rmcp takes.
    Object(Arc<Map<String, Value>>),
}

impl JsonSchema {
    pub fn object(&self) -> serde_json::Result<Arc<Map<String, Value>>> {
        match self {
            Self::Text(text) => serde_json::from_str(text.get()),
            Self::Object(object) => Ok(Arc::clone(object)),
        }
    }
}

impl<'de> Deserialize<'de> for JsonSchema {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Arc::deserialize(deserializer).map(Self::Object)
    }
}
