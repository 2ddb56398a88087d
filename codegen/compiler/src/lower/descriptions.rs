//! Picks the best available description for an operation and for each of its variables.

use std::cell::OnceCell;
use std::collections::HashMap;

use apollo_compiler::ast::{InputValueDefinition, Value};
use apollo_compiler::executable::{Field, Operation, Selection, SelectionSet};
use apollo_compiler::{ExecutableDocument, Name, Node, Schema};
use heck::ToSnakeCase;
use mcp_codegen_definitions::path::Path;
use mcp_codegen_definitions::types;

use super::directive::text;
use crate::actions::{Actions, acting};
use crate::load::imported_path;
use crate::report::Report;
use crate::walk::Merged;
use crate::{ALLOW_FINDINGS, mark_of, walk};

/// How much of a root field's description is kept to search by.
const SEARCHED_WORDS: usize = 80;

/// For each variable, the description of the first described argument or input field that it feeds.
pub(super) type InputDescriptions<'a> = HashMap<&'a Name, &'a Node<str>>;

pub(super) struct Descriptions<'a> {
    schema: &'a Schema,
    document: &'a ExecutableDocument,
    in_fragments: HashMap<&'a Name, InputDescriptions<'a>>,
    effects: OnceCell<Actions<'a>>,
}

impl<'a> Descriptions<'a> {
    pub fn new(schema: &'a Schema, document: &'a ExecutableDocument) -> Self {
        let in_fragments =
            document.fragments.iter().map(|(name, fragment)| (name, fed_in(schema, &fragment.selection_set))).collect();
        Self { schema, document, in_fragments, effects: OnceCell::new() }
    }

    pub fn of_operation(&self, operation: &'a Node<Operation>, report: &Report) -> Option<String> {
        let not_blank = |text: &Node<str>| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let stated = mark_of(&operation.directives).and_then(|directive| text(directive, "description"));
        (stated.map(str::to_owned))
            .or_else(|| operation.description.as_ref().and_then(not_blank))
            .or_else(|| leading_comment(report.text_before(operation.location()?)?))
            .or_else(|| self.described_field(operation)?.definition.description.as_ref().and_then(not_blank))
    }

    /// In a namespace that is the action, since the field above it only picks what is acted on.
    fn described_field(&self, operation: &'a Operation) -> Option<&'a Node<Field>> {
        let main = self.main_field(operation)?;
        if !operation.is_mutation() || main.selection_set.is_none() {
            return Some(main);
        }
        let mut roots = Merged::of(self.document, [&operation.selection_set]);
        roots.retain(|root| root.key() == main.response_name());
        let effects = self.effects.get_or_init(|| Actions::new(self.schema));
        Some(acting(effects, self.document, roots, &Path::default()).first().map_or(main, |(_, action)| action.field))
    }

    /// The root field that the operation is mainly about, since an app's query often selects others too.
    fn main_field(&self, operation: &'a Operation) -> Option<&'a Node<Field>> {
        let title = operation.name.as_ref().map(|name| format!("_{}_", name.to_snake_case())).unwrap_or_default();
        let likeness = |field: &&'a Node<Field>| {
            let name = format!("_{}_", field.name.to_snake_case());
            let takes_variable = !walk::variables(field.arguments.iter().map(|argument| &argument.value)).is_empty();
            let is_own = operation.selection_set.fields().any(|own| own.ptr_eq(field));
            4 * u8::from(takes_variable)
                + 3 * u8::from(title == name)
                + 2 * u8::from(title.contains(&name))
                + u8::from(is_own)
        };
        let roots = operation.root_fields(self.document).filter(|field| !field.name.starts_with("__"));
        roots.min_by_key(|field| std::cmp::Reverse(likeness(field)))
    }

    /// The root fields, and the fields that they only lead to, such as `issues` in `team { issues }`.
    pub fn root_fields(&self, operation: &'a Operation) -> Vec<types::Field> {
        let only_child = |field: &&'a Node<Field>| match field.selection_set.as_ref()?.selections.as_slice() {
            [Selection::Field(child)] if !child.definition.arguments.is_empty() => Some(child),
            _ => None,
        };
        let roots = operation.root_fields(self.document).filter(|field| !field.name.starts_with("__"));
        let mut found: Vec<types::Field> = Vec::new();
        for field in roots.flat_map(|root| std::iter::successors(Some(root), only_child)) {
            let words = field.definition.description.iter().flat_map(|text| text.split_whitespace());
            let description = words.take(SEARCHED_WORDS).collect::<Vec<_>>().join(" ");
            if found.iter().all(|known| known.name != *field.name) {
                found.push(types::Field {
                    description: Some(description).filter(|text| !text.is_empty()),
                    ..types::Field::new(&field.name, "")
                });
            }
        }
        found
    }

    pub fn of_variables(&self, operation: &'a Operation, fragments: &[Name]) -> InputDescriptions<'a> {
        let mut fed = fed_in(self.schema, &operation.selection_set);
        for (variable, description) in fragments.iter().filter_map(|name| self.in_fragments.get(name)).flatten() {
            fed.entry(variable).or_insert(description);
        }
        fed
    }
}

/// The comment lines that end directly above an operation or a variable.
pub(super) fn leading_comment(before: &str) -> Option<String> {
    let mut lines = before.rsplit('\n');
    lines.next().filter(|indent| indent.trim().is_empty())?;
    let comments = lines.map_while(|line| line.trim().strip_prefix('#').filter(|_| imported_path(line).is_none()));
    let mut comments: Vec<&str> = comments.map(|line| line.trim_start_matches('#').trim()).collect();
    comments.reverse();
    let mut is_in_pragma = false;
    // Commented-out variables, and instructions to other tools, are not descriptions.
    comments.retain(|line| {
        let is_pragma = is_in_pragma || starts_a_pragma(line);
        is_in_pragma = is_pragma && (is_in_pragma || line.contains('(')) && !line.contains(')');
        !(is_pragma
            || ["eslint-", "prettier-ignore", "noinspection ", ALLOW_FINDINGS]
                .iter()
                .any(|start| line.starts_with(start))
            || line.starts_with('$') && line.contains(':'))
    });
    Some(comments.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}

/// Such as `@genqlient` or `@genqlient(pointer: true)`, but not `@deprecated Use another.`
fn starts_a_pragma(line: &str) -> bool {
    let after_name =
        line.strip_prefix('@').map(|rest| rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_'));
    after_name.is_some_and(|rest| rest.is_empty() || rest.starts_with('('))
}

fn fed_in<'a>(schema: &'a Schema, selections: &'a SelectionSet) -> InputDescriptions<'a> {
    let mut fed = InputDescriptions::new();
    walk::selections(selections, &mut |_, selection| {
        let Selection::Field(field) = selection else { return };
        for argument in &field.arguments {
            if let Some(definition) = field.definition.argument_by_name(&argument.name) {
                feed(schema, &argument.value, definition, &mut fed);
            }
        }
    });
    fed
}

fn feed<'a>(schema: &'a Schema, value: &'a Value, place: &'a InputValueDefinition, fed: &mut InputDescriptions<'a>) {
    match value {
        Value::Variable(variable) => {
            if let Some(description) = &place.description {
                fed.entry(variable).or_insert(description);
            }
        }
        Value::List(items) => items.iter().for_each(|item| feed(schema, item, place, fed)),
        Value::Object(fields) => {
            let object = schema.get_input_object(place.ty.inner_named_type());
            for (value, field) in fields.iter().filter_map(|(name, value)| Some((value, object?.fields.get(name)?))) {
                feed(schema, value, field, fed);
            }
        }
        _ => {}
    }
}
