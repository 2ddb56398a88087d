//! `mcp-tools.json`, version 1, as the runtime reads it. docs/formats.md specifies it.
#![allow(missing_docs, reason = "shown only to the CLI")]

use std::collections::BTreeMap;
use std::sync::Arc;

use rmcp::model::{JsonObject, ToolAnnotations};
use serde::Deserialize;
use serde_json::Value;

use crate::{Error, OperationType};

const VERSION: u64 = 1;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ToolsFile {
    pub tools: Vec<ToolEntry>,
    pub input_types: InputTypes,
}

impl ToolsFile {
    pub fn from_json(json: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u64,
        }
        let json = json.trim_start_matches('\u{FEFF}');
        let fault = |error: serde_json::Error| {
            Error::setup(format!("This is not a valid mcp-tools.json: {error}. Generate it again."))
        };
        match serde_json::from_str::<Versioned>(json).map_err(fault)?.version {
            VERSION => serde_json::from_str(json).map_err(fault),
            other => Err(Error::setup(format!(
                "This mcp-tools.json has version {other}, and this release reads {VERSION}. Upgrade mcp-codegen."
            ))),
        }
    }
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ToolEntry {
    pub name: String,
    pub title: Option<String>,
    pub description: Option<String>,
    pub input_schema: Arc<JsonObject>,
    pub output_schema: Option<Arc<JsonObject>>,
    pub annotations: Option<ToolAnnotations>,
    pub document_id: String,
    pub operation_name: String,
    pub operation_type: OperationType,
    #[serde(default)]
    pub scopes: Vec<String>,
    pub arguments: Vec<Field>,
    #[serde(default)]
    pub bound: Vec<Field>,
    pub selector: Option<String>,
    #[serde(default)]
    pub cut: bool,
    #[serde(default)]
    pub null_is_absent: bool,
    #[serde(default)]
    pub json_as_text: bool,
}

pub type InputTypes = BTreeMap<String, InputType>;

/// An argument, a bound variable, an input field or an enum value.
#[derive(Clone, Deserialize)]
pub struct Field {
    pub name: String,
    /// As GraphQL writes it, such as `[ID!]!`. Empty for an enum value.
    #[serde(rename = "type", default)]
    pub ty: String,
    #[serde(default)]
    pub required: bool,
    pub default: Option<String>,
    pub description: Option<String>,
    pub deprecated: Option<String>,
    pub from: Option<String>,
}

impl Field {
    /// The name at the heart of its type.
    pub fn type_name(&self) -> &str {
        self.ty.trim_matches(['[', ']', '!'])
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    Scalar,
    Enum,
    Object,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct InputType {
    pub kind: Kind,
    pub description: Option<String>,
    /// An object's fields, or an enum's values.
    #[serde(default, rename = "fields", alias = "values")]
    pub members: Vec<Field>,
    #[serde(default)]
    pub one_of: bool,
    /// The JSON types that a scalar takes. Empty for any.
    #[serde(default)]
    pub accepts: Vec<String>,
    pub allowed: Option<Vec<Value>>,
    #[serde(default)]
    pub exact: bool,
    #[serde(default)]
    pub structured: bool,
}
