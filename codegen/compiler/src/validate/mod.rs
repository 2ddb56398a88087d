//! Validates the selected operations against the schema, and resolves their types.

mod advice;
mod faults;
mod literals;

use std::collections::HashSet;

use apollo_compiler::ast::{self, Definition};
use apollo_compiler::diagnostic::ToCliReport;
use apollo_compiler::executable::Selection;
use apollo_compiler::parser::SourceSpan;
use apollo_compiler::validation::{DiagnosticList, Valid};
use apollo_compiler::{ExecutableDocument, Name, Schema};

use crate::load::{ClientSchema, File};
use crate::report::{Diagnostic, Report, Warning, encloses, quoted_names};
use crate::select::{Marked, Selected};
use crate::{parallel, walk};
use advice::{SHAPE_CONFLICT, advice};

/// Resolves types, omitting what has none, so that later stages can add their errors to those of [`validate`].
pub(crate) fn typed(schema: &Valid<Schema>, selected: &Selected) -> ExecutableDocument {
    let all = document(selected, &selected.operations, selected.fragments.keys());
    all.to_executable(schema).unwrap_or_else(|failure| failure.partial)
}

pub(crate) fn validate(schema: &Valid<Schema>, selected: &Selected, report: &mut Report) {
    let all = document(selected, &selected.operations, selected.fragments.keys());
    let (found, errors) = errors_in(&all, schema, selected);
    if !found.is_empty() {
        // A fault in a fragment may break only some of the operations that spread it, so each is validated alone.
        let of_each =
            parallel::map(&selected.operations, |marked| errors_in(&alone(selected, marked), schema, selected).0);
        let named = selected.operations.iter().map(|marked| Some(marked.name.as_str())).zip(of_each);
        for (name, errors) in [(None, found)].into_iter().chain(named) {
            report.about(name);
            errors.into_iter().for_each(|(at, error)| report.push_at(at, error));
        }
        report.about(None);
    }
    if let Some(errors) =
        errors.filter(|all| all.iter().any(|own| own.error.unstable_error_name() == Some(SHAPE_CONFLICT)))
    {
        warn_of_conflicts(schema, selected, &errors, report);
    }
}

type Found = Vec<(Option<SourceSpan>, Diagnostic)>;

/// The errors to report, and all that the validator gave.
fn errors_in(document: &ast::Document, schema: &Valid<Schema>, selected: &Selected) -> (Found, Option<DiagnosticList>) {
    let (_, errors, mut found) = checked(document, schema);
    let dropped_fields = errors.as_ref().is_some_and(drops_fields);
    for error in errors.iter().flat_map(DiagnosticList::iter) {
        let (kind, at, message) = (error.error.unstable_error_name(), error.error.location(), error.error.to_string());
        if kind != Some(SHAPE_CONFLICT) && !(dropped_fields && follows_from_another(kind, at, &message, selected)) {
            found.push((at, Diagnostic::error(&message, advice(schema, &selected.known_fragments, kind, &message))));
        }
    }
    (found, errors)
}

/// Warns of each field and directive in the documents that may be only the client's.
pub(crate) fn warn_of_doubts(document: &ExecutableDocument, client: &ClientSchema, report: &mut Report) {
    let operations = document.operations.iter().map(|operation| &operation.selection_set);
    let sets: Vec<_> = operations.chain(document.fragments.values().map(|own| &own.selection_set)).collect();
    for doubted in &client.doubted {
        let mut named = HashSet::new();
        let mut visit = |owner: &Name, selection: &Selection| {
            let field = selection.as_field().filter(|own| doubted.fields.contains(&(owner.clone(), own.name.clone())));
            let directives = selection.directives().iter().filter(|own| doubted.directives.contains(&own.name));
            let field = field.map(|own| (own.name.location(), format!("{owner}.{}", own.name)));
            for (at, name) in directives.map(|own| (own.location(), format!("@{}", own.name))).chain(field) {
                if named.insert(name.clone()) {
                    report.push_at(at, faults::may_be_the_clients(&name, &doubted.file));
                }
            }
        };
        sets.iter().for_each(|set| walk::selections(set, &mut visit));
    }
}

/// Validates any whole document against the schema, and returns the typed document unless there is an error.
pub fn validate_text(schema: &Valid<Schema>, name: &str, text: &str) -> (Option<ExecutableDocument>, Vec<Diagnostic>) {
    let file = File::parse(name.as_ref(), text.to_owned());
    if !file.errors.is_empty() {
        return (None, file.errors);
    }
    let mut report = Report::default();
    file.register(&mut report);
    let (typed, errors, missed) = checked(&file.document, schema);
    missed.into_iter().for_each(|(at, error)| report.push_at(at, error));
    let fragments: Vec<Name> = typed.fragments.keys().cloned().collect();
    let is_unused = |kind: Option<&str>| matches!(kind, Some("UnusedVariable" | "UnusedFragment"));
    let dropped_fields = errors.as_ref().is_some_and(drops_fields);
    for error in errors
        .iter()
        .flat_map(DiagnosticList::iter)
        .filter(|error| !(dropped_fields && is_unused(error.error.unstable_error_name())))
    {
        let (kind, at, message) = (error.error.unstable_error_name(), error.error.location(), error.error.to_string());
        let help = advice(schema, &fragments, kind, &message);
        let warning = (kind == Some(SHAPE_CONFLICT)).then_some(Warning::ShapeConflict);
        report.push_at(at, Diagnostic { warning, ..Diagnostic::error(message, help) });
    }
    match report.finish(Some(typed), &[], false) {
        Ok((document, warnings)) => (Some(document), warnings),
        Err(error) => (None, error.diagnostics().to_vec()),
    }
}

/// Gives the validator's errors, and those that it misses.
fn checked(document: &ast::Document, schema: &Valid<Schema>) -> (ExecutableDocument, Option<DiagnosticList>, Found) {
    let (typed, errors) = match document.to_executable_validate(schema) {
        Ok(valid) => (valid.into_inner(), None),
        Err(failure) => (failure.partial, Some(failure.errors)),
    };
    let is_known =
        |at: Option<SourceSpan>| errors.iter().flat_map(DiagnosticList::iter).any(|error| error.error.location() == at);
    let missed = literals::undefined_variables(&typed).into_iter().filter(|(_, at)| !is_known(*at));
    let missed = missed.map(|(name, at)| (at, faults::undefined_variable(schema, name))).collect();
    (typed, errors, missed)
}

fn drops_fields(errors: &DiagnosticList) -> bool {
    errors.iter().any(|error| {
        !matches!(error.error.unstable_error_name(), Some("UnusedVariable" | "UnusedFragment" | SHAPE_CONFLICT))
    })
}

fn document<'a>(
    selected: &Selected,
    operations: &[Marked],
    fragments: impl Iterator<Item = &'a Name>,
) -> ast::Document {
    let operations = operations.iter().map(|marked| Definition::OperationDefinition(marked.definition.clone()));
    let fragments = fragments.filter_map(|name| selected.fragments.get(name));
    let mut document = ast::Document::new();
    document.definitions =
        operations.chain(fragments.map(|f| Definition::FragmentDefinition(f.definition.clone()))).collect();
    document
}

fn alone(selected: &Selected, marked: &Marked) -> ast::Document {
    document(selected, std::slice::from_ref(marked), marked.fragments.iter())
}

/// Whether an error only follows from another: the validator drops an unknown field, then misses what it used.
fn follows_from_another(kind: Option<&str>, at: Option<SourceSpan>, message: &str, selected: &Selected) -> bool {
    match (kind, quoted_names(message).first()) {
        (Some("UnusedFragment"), _) => true,
        (Some("UnusedVariable"), Some(variable)) => {
            let uses = |marked: &Marked| {
                let after_each = marked.document.split(variable).skip(1);
                after_each.filter(|after| !after.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_')).count()
            };
            selected.operations.iter().any(|marked| encloses(marked.definition.location(), at) && uses(marked) > 1)
        }
        _ => false,
    }
}

/// The validator reports a conflict only once, so each operation that could have it is validated alone.
fn warn_of_conflicts(schema: &Valid<Schema>, selected: &Selected, errors: &DiagnosticList, report: &mut Report) {
    let conflicts = |errors: &DiagnosticList| -> Vec<(Option<SourceSpan>, String)> {
        let conflicts = errors.iter().filter(|error| error.error.unstable_error_name() == Some(SHAPE_CONFLICT));
        conflicts.map(|error| (error.error.location(), error.error.to_string())).collect()
    };
    let places = conflicts(errors);
    let has_conflict = |span: Option<SourceSpan>| places.iter().any(|(at, _)| encloses(span, *at));
    let in_fragments: HashSet<&Name> = selected
        .fragments
        .iter()
        .filter(|(_, fragment)| has_conflict(fragment.definition.location()))
        .map(|(name, _)| name)
        .collect();
    let suspects: Vec<&Marked> = (selected.operations.iter())
        .filter(|marked| {
            has_conflict(marked.definition.location())
                || marked.fragments.iter().any(|name| in_fragments.contains(name))
        })
        .collect();
    let found = parallel::map(&suspects, |marked| {
        conflicts(&alone(selected, marked).to_executable_validate(schema).err()?.errors).into_iter().next()
    });
    for (marked, (at, message)) in suspects.iter().zip(found).filter_map(|(marked, found)| Some((marked, found?))) {
        let key = quoted_names(&message).first().copied().unwrap_or_default();
        report.about(Some(&marked.name));
        report.push_at(at, faults::shape_conflict(&marked.name, key));
    }
    report.about(None);
}
