//! Finds what a model or a security reviewer would object to in tools that compile.

mod findings;
mod lists;
mod mutations;
mod selections;

use std::collections::HashMap;

use apollo_compiler::parser::SourceSpan;
use apollo_compiler::{ExecutableDocument, Schema};
use heck::ToSnakeCase;
use mcp_codegen_definitions::english::OWNERS;
use mcp_codegen_definitions::text::is_in;

use crate::ALLOW_FINDINGS;
use crate::actions::Actions;
use crate::catalog::{Catalog, InputField, Tool, TypeKind};
use crate::paging::Planner;
use crate::report::{Diagnostic, Report};

pub(crate) use selections::can_match_all;

pub(crate) fn lint(schema: &Schema, document: &ExecutableDocument, catalog: &Catalog, report: &mut Report) {
    let mut descriptions: HashMap<String, &str> = HashMap::new();
    let effects = &Actions::new(schema);
    let mut planner = Planner::new(schema, document, catalog);
    for (operation, tool) in catalog.entries() {
        let Some(typed) = document.operations.named.get(&operation.name) else { continue };
        let at = operation.name.location();
        report.about(Some(&operation.name));
        let mut review = Review { schema, effects, document, catalog, tool, operation: typed.location(), report };
        match tool.description.as_deref().map(folded).filter(|text| !text.is_empty()) {
            None => review.find(at, findings::no_description(tool)),
            Some(text) => match descriptions.get(&text) {
                Some(first) => review.find(at, findings::same_description(tool, first)),
                None => _ = descriptions.insert(text, tool.name.as_str()),
            },
        }
        for argument in &tool.arguments {
            review.identity(argument);
        }
        review.selections(typed);
        if typed.is_mutation() {
            review.actions(typed);
            review.errors(typed);
        }
        let paged = planner.paged_fields(tool, typed, review.report);
        review.lists(typed, &paged);
    }
    report.about(None);
}

/// The review of one tool.
struct Review<'a> {
    schema: &'a Schema,
    effects: &'a Actions<'a>,
    document: &'a ExecutableDocument,
    catalog: &'a Catalog,
    tool: &'a Tool,
    operation: Option<SourceSpan>,
    report: &'a mut Report,
}

impl<'a> Review<'a> {
    fn find(&mut self, at: Option<SourceSpan>, finding: Diagnostic) {
        let kind = finding.warning.map(|kind| kind.to_string()).unwrap_or_default();
        if ![at, self.operation].into_iter().flatten().any(|at| self.is_allowed(at, &kind)) {
            self.report.push_at(at, finding);
        }
    }

    /// Whether a comment at the end of the line, or directly above it, allows this kind of finding.
    fn is_allowed(&self, at: SourceSpan, kind: &str) -> bool {
        let Some((before, after)) = self.report.text_around(at) else { return false };
        let above = before.rsplit('\n').skip(1).take_while(|line| line.trim_start().starts_with('#'));
        above.chain(after.lines().next()).any(|line| {
            let kinds = line.split('#').skip(1).filter_map(|comment| comment.trim_start().strip_prefix(ALLOW_FINDINGS));
            kinds.flat_map(|kinds| kinds.split([' ', ','])).any(|allowed| allowed == kind)
        })
    }

    fn argument(&self, name: &str) -> Option<&'a InputField> {
        self.tool.arguments.iter().find(|argument| argument.name == name)
    }

    fn fields_of(&self, field: &InputField) -> &'a [InputField] {
        match self.catalog.kind_of(&field.ty) {
            Some(TypeKind::Object { fields, .. }) => fields,
            _ => &[],
        }
    }

    /// An optional field of an input is more often a filter than a claim to be someone.
    fn identity(&mut self, argument: &'a InputField) {
        let inner = self.fields_of(argument).iter().filter(|field| field.required);
        for field in std::iter::once(argument).chain(inner) {
            if is_identity(&field.name) && self.fields_of(field).is_empty() {
                self.find(argument.name.location(), findings::chosen_identity(argument, field));
            }
        }
    }
}

fn is_identity(name: &str) -> bool {
    name.to_snake_case().strip_suffix("_id").is_some_and(|owner| is_in(OWNERS, owner))
}

/// Descriptions that differ only in case or punctuation are the same to a model.
pub(crate) fn folded(description: &str) -> String {
    description.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
