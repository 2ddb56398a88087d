//! The tools of one API, loaded from generated code or from JSON, and the checks on a call's arguments.

pub(crate) mod bind;
pub(crate) mod check;
pub(crate) mod custom;
pub(crate) mod dialect;
mod faults;
pub(crate) mod optional;
pub(crate) mod outcome;
mod scalars;
pub(crate) mod select;
pub(crate) mod signature;

use std::collections::HashMap;
use std::sync::Arc;

use mcp_codegen_definitions::attachments::Attachments;
use mcp_codegen_definitions::tools_file::{ToolEntry, ToolsFile};
use mcp_codegen_definitions::types::InputTypes;

use crate::call::request::Document;
use crate::{Definition, Error, OperationType, document};

/// The tools of one API, with its prompts and resources.
///
/// Generated definitions convert into it, so `Server::new(tools::ALL, ..)` needs no mention of it.
#[derive(Clone)]
#[must_use]
pub struct Tools {
    /// A fault waits for [`Server::build`](crate::Server::build), so that `From` need not fail.
    pub(crate) list: Result<Vec<Tool>, Error>,
    pub(crate) attachments: Attachments,
}

#[derive(Clone)]
pub(crate) struct Tool {
    pub entry: ToolEntry,
    pub types: Arc<InputTypes>,
    /// Ask this whether the tool writes. The entry's `operation_type` is only what a file claims.
    pub document: Arc<Document>,
}

impl Tool {
    fn new(entry: ToolEntry, types: Arc<InputTypes>, mut document: Document) -> Self {
        document.is_repeatable &= !entry.is_marked_as_a_write();
        document.error_marks.clone_from(&entry.errors);
        Self { entry, types, document: Arc::new(document) }
    }

    /// Whether it is a mutation, and its author does not call it read-only.
    pub fn changes_things(&self) -> bool {
        let is_read_only = self.entry.annotations.as_ref().and_then(|hints| hints.read_only_hint) == Some(true);
        self.document.operation_type == OperationType::Mutation && !is_read_only
    }
}

impl Tools {
    /// Takes the text of `mcp-tools.json` and of `persisted-documents.json`.
    ///
    /// # Errors
    ///
    /// Fails if either is not valid, or they are not from the same run of the generator.
    pub fn from_json(tools: &str, persisted_documents: &str) -> Result<Self, Error> {
        let file = ToolsFile::from_json(tools).map_err(|error| Error::setup(error.to_string()))?;
        let documents = read_documents(persisted_documents)?;
        let types = file.input_types;
        let list = file.tools.into_iter().chain(file.resource_queries).map(|entry| {
            let text = documents.get(&entry.document_id).ok_or_else(|| faults::document_missing(&entry.name))?;
            // The id vouches for the text, and nothing vouches for the entry.
            let operation_type = document::operation_type(text, &entry.operation_name);
            if entry.resource.is_some() && operation_type != OperationType::Query {
                return Err(faults::resource_writes(&entry.name));
            }
            let document = Document {
                operation_type,
                is_repeatable: operation_type == OperationType::Query,
                operation_name: entry.operation_name.clone().into(),
                id: entry.document_id.clone().into(),
                text: text.clone().into(),
                error_marks: Vec::new(),
            };
            Ok(Tool::new(entry, Arc::clone(&types), document))
        });
        Ok(Self { list: Ok(list.collect::<Result<_, Error>>()?), attachments: file.attachments })
    }

    /// Puts `prefix`, such as `"shop_"`, before each tool's and prompt's name, so that two APIs can share a server.
    pub fn name_prefix(mut self, prefix: &str) -> Self {
        for tool in self.list.iter_mut().flatten() {
            tool.entry.name.insert_str(0, prefix);
        }
        for prompt in &mut self.attachments.prompts {
            for name in prompt.tools.iter_mut().chain([&mut prompt.name]) {
                name.insert_str(0, prefix);
            }
        }
        self
    }
}

impl From<&[Definition]> for Tools {
    fn from(definitions: &[Definition]) -> Self {
        let mut parsed: HashMap<*const u8, Arc<InputTypes>> = HashMap::new();
        let list = definitions.iter().map(|definition| {
            let name = definition.operation_name();
            let fault = |error: serde_json::Error| faults::bad_definition(name, error);
            let (entry, types) = definition.tool.ok_or_else(|| faults::excluded(name))?;
            let shared = match parsed.get(&types.as_ptr()) {
                Some(shared) => Arc::clone(shared),
                None => Arc::new(serde_json::from_str(types).map_err(fault)?),
            };
            parsed.insert(types.as_ptr(), Arc::clone(&shared));
            Ok(Tool::new(serde_json::from_str(entry).map_err(fault)?, shared, definition.into()))
        });
        match attachments_of(definitions) {
            Ok(attachments) => Self { list: list.collect(), attachments },
            Err(error) => Self { list: Err(error), attachments: Attachments::default() },
        }
    }
}

/// Each item of an `ALL` has the prompts and files of its API, and a list may mix the items of several.
fn attachments_of(definitions: &[Definition]) -> Result<Attachments, Error> {
    let (mut all, mut seen) = (Attachments::default(), Vec::<&str>::new());
    for definition in definitions {
        let is_new = |json: &&str| !seen.iter().any(|known| std::ptr::eq(*known, *json) || known == json);
        let Some(json) = definition.attachments.filter(is_new) else { continue };
        seen.push(json);
        let mut own: Attachments =
            serde_json::from_str(json).map_err(|error| faults::bad_definition(definition.operation_name(), error))?;
        own.prompts.retain(|prompt| all.prompts.iter().all(|first| first.name != prompt.name));
        own.files.retain(|file| all.files.iter().all(|first| first.resource.uri != file.resource.uri));
        all.prompts.extend(own.prompts);
        all.files.extend(own.files);
        all.icons.extend(own.icons);
    }
    Ok(all)
}

impl<const N: usize> From<[Definition; N]> for Tools {
    fn from(definitions: [Definition; N]) -> Self {
        definitions.as_slice().into()
    }
}

impl std::fmt::Debug for Tools {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.list.iter().flatten().map(|tool| &tool.entry.name)).finish()
    }
}

pub(crate) fn read_documents(manifest: &str) -> Result<HashMap<String, String>, Error> {
    serde_json::from_str(manifest.trim_start_matches('\u{FEFF}')).map_err(faults::bad_manifest)
}

#[cfg(test)]
mod tests;
