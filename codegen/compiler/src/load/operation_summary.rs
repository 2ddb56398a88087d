//! Lists what some files hold, without a schema and ignoring any errors.

use std::path::PathBuf;

use apollo_compiler::Node;
use apollo_compiler::ast::{Definition, OperationDefinition, Selection};

use super::{File, Inputs, Jobs, Role, Source};
use crate::report::{Diagnostic, Report};
use crate::{canonical, mark_of};

pub struct FileSummary {
    pub path: PathBuf,
    pub operations: Vec<OperationSummary>,
    pub has_fragments: bool,
    /// Whether it defines or extends types, or declares directives. One that lies inside a source file does not count.
    pub has_types: bool,
    /// Whether it says what a schema's query type is.
    pub has_root: bool,
    /// Why nothing at all could be read of it.
    pub fault: Option<Diagnostic>,
}

pub struct OperationSummary {
    pub name: Option<String>,
    pub file: PathBuf,
    pub is_query: bool,
    pub is_mutation: bool,
    /// Whether the operation has `@mcpTool` or `@mcpResource`.
    pub is_marked: bool,
    /// Its canonical text, which tells a copy from another operation of the same name.
    pub text: String,
    pub root_fields: Vec<String>,
    /// All the comments since the definition before it, if a blank line parts some of them from it.
    pub loose_comments: Option<String>,
}

pub fn operations_in(paths: &[String]) -> Vec<OperationSummary> {
    files_in(paths).into_iter().flat_map(|file| file.operations).collect()
}

/// A summary of each file that holds any GraphQL, or cannot be read.
pub fn files_in(paths: &[String]) -> Vec<FileSummary> {
    let sources: Vec<Source> = paths.iter().cloned().map(Source::Path).collect();
    let mut jobs = Jobs::default();
    jobs.add(&sources, Role::Operations, &mut Inputs::default(), &mut Report::default());
    let files: Vec<File> = jobs.parse().into_iter().map(|(file, _)| file).collect();
    files.chunk_by(|one, other| one.path == other.path).filter_map(summary).collect()
}

/// `documents` are those of one file.
fn summary(documents: &[File]) -> Option<FileSummary> {
    let first = documents.first()?;
    let definitions = || documents.iter().flat_map(|file| &file.document.definitions);
    let of_schema = || definitions().filter(|own| first.origin.is_none() && !own.is_executable_definition());
    let is_root = |own: &Definition| match own {
        Definition::ObjectTypeDefinition(ty) => ty.name == "Query",
        other => matches!(other, Definition::SchemaDefinition(_)),
    };
    let operations = documents.iter().flat_map(|file| {
        let own = file.document.definitions.iter().filter_map(Definition::as_operation_definition);
        own.map(move |operation| operation_summary(file, operation))
    });
    Some(FileSummary {
        path: first.path.clone(),
        operations: operations.collect(),
        has_fragments: definitions().any(|own| own.as_fragment_definition().is_some()),
        has_types: of_schema().next().is_some(),
        has_root: of_schema().any(is_root),
        fault: first.errors.first().filter(|_| first.text().is_empty()).cloned(),
    })
}

fn operation_summary(file: &File, operation: &Node<OperationDefinition>) -> OperationSummary {
    let roots = operation.selection_set.iter().filter_map(Selection::as_field);
    let before = operation.location().and_then(|at| file.text().get(..at.offset())).unwrap_or_default();
    OperationSummary {
        name: operation.name.as_ref().map(ToString::to_string),
        file: file.path.clone(),
        is_query: operation.operation_type.is_query(),
        is_mutation: operation.operation_type.is_mutation(),
        is_marked: mark_of(&operation.directives).is_some(),
        text: canonical::operation(operation),
        root_fields: roots.map(|field| field.name.to_string()).collect(),
        loose_comments: loose_comments(before),
    }
}

fn loose_comments(before: &str) -> Option<String> {
    let lines = before.rsplit('\n').skip(1).map(str::trim).take_while(|line| line.is_empty() || line.starts_with('#'));
    let mut lines: Vec<&str> = lines.filter(|line| super::imported_path(line).is_none()).collect();
    let is_parted = lines.iter().skip_while(|line| !line.is_empty()).any(|line| !line.is_empty());
    lines.reverse();
    let texts = lines.iter().filter_map(|line| Some(line.strip_prefix('#')?.trim()));
    Some(texts.collect::<Vec<_>>().join("\n").trim().to_owned()).filter(|text| is_parted && !text.is_empty())
}
