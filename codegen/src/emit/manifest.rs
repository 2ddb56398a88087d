//! Takes the catalog, and gives `persisted-documents.json` and `mcp-tools.json`.
//!
//! Both are stored formats, which docs/formats.md specifies. The runtime reads a tool from the
//! same JSON whether it is compiled in or loaded.

use std::collections::BTreeMap;

use apollo_compiler::Name;
use serde::Serialize;
use serde_json::value::RawValue;

use crate::canonical::{self, DocumentId};
use crate::catalog::{Catalog, Hints, InputField, Operation, Tool, ToolName, TypeKind, reachable};
use crate::config::Profile;

const VERSION: u32 = 1;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ToolsFile<'a> {
    version: u32,
    tools: Vec<ToolEntry<'a>>,
    input_types: BTreeMap<&'a Name, TypeEntry<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ToolEntry<'a> {
    name: &'a ToolName,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    input_schema: &'a RawValue,
    #[serde(skip_serializing_if = "Option::is_none")]
    output_schema: Option<&'a RawValue>,
    annotations: &'a Hints,
    document_id: &'a DocumentId,
    operation_name: &'a Name,
    operation_type: &'static str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    scopes: &'a [String],
    arguments: Vec<FieldEntry<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bound: Vec<FieldEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    selector: Option<&'a Name>,
    #[serde(skip_serializing_if = "is_false")]
    cut: bool,
    #[serde(skip_serializing_if = "is_false")]
    null_is_absent: bool,
    #[serde(skip_serializing_if = "is_false")]
    json_as_text: bool,
}

/// An argument, an input field or an enum value.
#[derive(Default, Serialize)]
struct FieldEntry<'a> {
    name: &'a str,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    ty: Option<String>,
    #[serde(skip_serializing_if = "is_false")]
    required: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    default: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    deprecated: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<&'a str>,
}

#[derive(Serialize)]
pub(super) struct TypeEntry<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
    #[serde(flatten)]
    kind: KindEntry<'a>,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum KindEntry<'a> {
    Scalar {
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        accepts: &'a [String],
        #[serde(skip_serializing_if = "Option::is_none")]
        allowed: Option<&'a Vec<serde_json::Value>>,
        #[serde(skip_serializing_if = "is_false")]
        exact: bool,
        #[serde(skip_serializing_if = "is_false")]
        structured: bool,
    },
    Enum {
        values: Vec<FieldEntry<'a>>,
    },
    Object {
        #[serde(skip_serializing_if = "is_false")]
        one_of: bool,
        fields: Vec<FieldEntry<'a>>,
    },
}

fn is_false(flag: &bool) -> bool {
    !flag
}

pub(crate) fn documents_json(catalog: &Catalog) -> String {
    pretty(
        &catalog
            .operations
            .iter()
            .map(|operation| (&operation.id, &operation.document))
            .collect::<BTreeMap<_, _>>(),
    )
}

pub(crate) fn tools_json(catalog: &Catalog) -> String {
    let mut tools: Vec<_> =
        catalog.tools().map(|(operation, tool)| tool_entry(catalog, operation, tool)).collect();
    tools.sort_by_key(|tool| tool.name);
    pretty(&ToolsFile { version: VERSION, tools, input_types: input_types(catalog) })
}

fn pretty(value: &impl Serialize) -> String {
    // Only a map with keys that are not strings could fail.
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

pub(super) fn tool_entry<'a>(
    catalog: &Catalog,
    operation: &'a Operation,
    tool: &'a Tool,
) -> ToolEntry<'a> {
    ToolEntry {
        name: &tool.name,
        title: tool.title.as_deref(),
        description: operation.description.as_deref(),
        input_schema: &tool.input_schema.json,
        output_schema: tool.output_schema.as_deref(),
        annotations: &tool.hints,
        document_id: &operation.id,
        operation_name: &operation.name,
        operation_type: operation.kind.name(),
        scopes: &tool.scopes,
        arguments: tool.arguments.iter().map(field_entry).collect(),
        bound: tool
            .bound
            .iter()
            .map(|(variable, source)| FieldEntry { from: Some(source), ..field_entry(variable) })
            .collect(),
        selector: tool.selector.as_ref(),
        cut: !tool.input_schema.cut.is_empty(),
        null_is_absent: catalog.profile == Profile::OpenAiStrict,
        json_as_text: matches!(catalog.profile, Profile::OpenAiStrict | Profile::Gemini),
    }
}

/// The types that the checker needs for any tool.
pub(super) fn input_types(catalog: &Catalog) -> BTreeMap<&Name, TypeEntry<'_>> {
    let roots = catalog.tools().flat_map(|(_, tool)| {
        tool.arguments.iter().chain(tool.bound.iter().map(|(variable, _)| variable))
    });
    let entries = reachable(&catalog.types, roots).into_iter().filter_map(|name| {
        let ty = catalog.types.get(name)?;
        let kind = match &ty.kind {
            TypeKind::Scalar(scalar) => KindEntry::Scalar {
                accepts: &scalar.accepts,
                allowed: scalar.schema.get("enum").and_then(serde_json::Value::as_array),
                exact: scalar.exact,
                structured: scalar.schema.get("type") == Some(&"object".into()),
            },
            TypeKind::Enum(values) => {
                let values = values.iter().map(|value| FieldEntry {
                    name: &value.name,
                    description: value.description.as_deref(),
                    deprecated: value.deprecation.as_deref(),
                    ..FieldEntry::default()
                });
                KindEntry::Enum { values: values.collect() }
            }
            TypeKind::Object { fields, one_of } => KindEntry::Object {
                one_of: *one_of,
                fields: fields.iter().map(field_entry).collect(),
            },
        };
        Some((name, TypeEntry { description: ty.description.as_deref(), kind }))
    });
    entries.collect()
}

fn field_entry(field: &InputField) -> FieldEntry<'_> {
    FieldEntry {
        name: &field.name,
        ty: Some(field.ty.to_string()),
        required: field.required,
        default: field.default.as_deref().map(canonical::value),
        description: field.description.as_deref(),
        deprecated: field.deprecation.as_deref(),
        from: None,
    }
}
