//! Writes `persisted-documents.json` and `mcp-tools.json`, the stored formats that docs/formats.md specifies.

use std::collections::BTreeMap;
use std::sync::Arc;

use mcp_codegen_definitions::tools_file::{JsonSchema, OperationKind, OptionalParts, ToolEntry, ToolsFile, VERSION};
use mcp_codegen_definitions::types::Field;
use serde::Serialize;

use crate::catalog::{Catalog, Operation, Tool};
use crate::config::Profile;

pub(crate) fn documents_json(catalog: &Catalog) -> String {
    pretty(&catalog.operations.iter().map(|operation| (&operation.id, &operation.document)).collect::<BTreeMap<_, _>>())
}

pub(crate) fn tools_json(catalog: &Catalog) -> String {
    let mut tools: Vec<_> = catalog.entries().map(|(operation, tool)| tool_entry(catalog, operation, tool)).collect();
    tools.sort_by(|one, other| one.name.cmp(&other.name));
    let (resource_queries, tools) = tools.into_iter().partition(|entry| entry.is_only_resource);
    pretty(&ToolsFile {
        version: VERSION,
        tools,
        resource_queries,
        attachments: catalog.attachments.clone(),
        input_types: Arc::clone(&catalog.input_types),
        result_types: Arc::clone(&catalog.result_types),
        settings: Some(catalog.settings.clone()),
    })
}

fn pretty(value: &impl Serialize) -> String {
    // Only a map with keys that are not strings could fail.
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

/// Generated Rust embeds this entry too, so the runtime reads a tool in one way however it gets it.
pub(super) fn tool_entry(catalog: &Catalog, operation: &Operation, tool: &Tool) -> ToolEntry {
    let bound = tool.bound.iter().map(|(variable, source)| Field { from: Some(source.clone()), ..variable.into() });
    ToolEntry {
        name: tool.name.as_str().to_owned(),
        title: tool.title.clone(),
        description: tool.description.clone(),
        input_schema: JsonSchema::Text(tool.input_schema.json.clone()),
        output_schema: tool.output_schema.clone().map(JsonSchema::Text),
        annotations: Some(tool.hints.clone()),
        meta: tool.meta.clone(),
        icons: tool.icons.clone(),
        view: tool.view.clone(),
        resource: tool.resource.clone(),
        is_only_resource: !tool.is_tool,
        document_id: operation.id.as_str().to_owned(),
        operation_name: operation.name.to_string(),
        operation_type: if operation.kind.is_query() { OperationKind::Query } else { OperationKind::Mutation },
        scopes: tool.scopes.clone(),
        other_scopes: tool.other_scopes.clone(),
        public: tool.public,
        toolsets: tool.toolsets.clone(),
        root_fields: tool.root_fields.clone(),
        arguments: tool.arguments.iter().map(Field::from).collect(),
        bound: bound.collect(),
        selector: tool.selector.as_ref().map(ToString::to_string),
        optional: tool
            .includer
            .as_ref()
            .map(|name| OptionalParts { argument: name.to_string(), tree: tool.tree.clone() }),
        result_budget: tool.result_budget,
        paging: tool.paging.clone(),
        errors: tool.errors.clone(),
        actions: tool.actions.clone(),
        confirm: tool.confirm,
        cut: !tool.input_schema.cut.is_empty(),
        null_is_absent: catalog.profile == Profile::OpenAiStrict,
        json_as_text: matches!(catalog.profile, Profile::OpenAiStrict | Profile::Gemini),
    }
}
