//! `mcp-tools.json`, version 1, as the runtime reads it. docs/formats.md specifies it.
#![allow(missing_docs, reason = "shown only to the CLI")]

use std::sync::Arc;

pub use mcp_codegen_internal::types::{Field, InputType, InputTypes, Kind, ResultTypes};
use rmcp::model::{JsonObject, ToolAnnotations};
use serde::Deserialize;

use crate::{Error, OperationType};

const VERSION: u64 = 1;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ToolsFile {
    pub tools: Vec<ToolEntry>,
    pub input_types: InputTypes,
    #[serde(default)]
    pub result_types: ResultTypes,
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
    #[serde(default)]
    pub toolsets: Vec<String>,
    /// Each has only a name and a description.
    #[serde(default)]
    pub root_fields: Vec<Field>,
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
