//! Splits an operation's variables into the arguments that a model may pass and those that the server binds.

use apollo_compiler::ast::{Directive, Type};
use apollo_compiler::{Name, Node, name};

use super::descriptions::{InputDescriptions, leading_comment};
use super::directive::{flag, list, own_directive, text};
use super::named_types::TypeTable;
use super::narrow::{derived_name, narrow};
use super::{bounds, faults};
use crate::catalog::{EnumValue, InputField, NamedType, Tool, TypeKind};
use crate::report::Report;
use crate::select::Marked;

pub(super) fn variables(
    marked: &Marked,
    fed: &InputDescriptions<'_>,
    types: &mut TypeTable<'_>,
    report: &mut Report,
) -> Vec<InputField> {
    let mut variables = Vec::new();
    for variable in &marked.definition.variables {
        types.add(variable.ty.inner_named_type(), report);
        let stated = own_directive(variable).and_then(|directive| text(directive, "description"));
        let description = (stated.map(Node::new_str))
            .or_else(|| variable.description.clone())
            .or_else(|| leading_comment(report.text_before(variable.location()?)?).map(|text| Node::new_str(&text)))
            .or_else(|| fed.get(&variable.name).map(|&description| description.clone()));
        variables.push(InputField {
            name: variable.name.clone(),
            ty: (*variable.ty).clone(),
            description,
            default: variable.default_value.clone(),
            required: variable.ty.is_non_null() && variable.default_value.is_none(),
            deprecation: None,
            bounds: None,
        });
    }
    variables
}

/// Gives the model's arguments, and the bound variables with their sources.
pub(super) fn lower(
    marked: &Marked,
    variables: &[InputField],
    types: &mut TypeTable<'_>,
    report: &mut Report,
) -> (Vec<InputField>, Vec<(InputField, String)>) {
    let (mut arguments, mut bound) = (Vec::new(), Vec::new());
    for (variable, definition) in variables.iter().zip(&marked.definition.variables) {
        let mut variable = variable.clone();
        let directive = own_directive(definition);
        if let Some(directive) = directive
            && let Some(paths) = list(directive, "only")
        {
            narrow(&mut variable, paths, directive.location(), types, report);
        }
        bounds::apply(&mut variable, definition, types, report);
        if let Some(source) = directive.and_then(|directive| source(directive, report)) {
            types.refuse_uploads(&variable, definition.location(), report);
            bound.push((variable, source));
        } else if directive.is_some_and(|directive| flag(directive, "hidden") == Some(true)) {
            if variable.required {
                report.push_at(definition.location(), faults::hidden_but_required(&variable.name));
            }
        } else {
            types.refuse_uploads(&variable, definition.location(), report);
            arguments.push(variable);
        }
    }
    (arguments, bound)
}

fn source(directive: &Directive, report: &mut Report) -> Option<String> {
    let value = directive.specified_argument_by_name("from")?;
    let source = value.as_str()?;
    let (kind, name) = source.split_once(':').unwrap_or((source, ""));
    let is_token = |c: char| c.is_ascii_alphanumeric() || "!#$%&'*+-.^_`|~".contains(c);
    let name_is_valid = match kind {
        "claim" => Some(name.trim() == name),
        "header" | "env" => Some(name.chars().all(is_token)),
        _ => None,
    };
    if name.is_empty() || name_is_valid != Some(true) {
        report.push_at(value.location(), faults::bad_source(source, name_is_valid.is_none().then_some(kind)));
    }
    Some(source.to_owned())
}

/// Adds the `select` argument. Result paths become an enum, so they are checked like any other.
pub(super) fn add_selector(tool: &mut Tool, variables: &[InputField], paths: Vec<String>, types: &mut TypeTable<'_>) {
    let ty = derived_name("ResultPath", &paths.join(" "));
    let values = paths.into_iter().map(|name| EnumValue { name, description: None, deprecation: None }).collect();
    types.insert(ty.clone(), NamedType { description: None, kind: TypeKind::Enum(values), derived: true });
    tool.selector = Some(add_paths(tool, variables, ("select", ty), "Return only these result fields."));
}

/// Adds the `include` argument. A result can have too many paths for an enum, so the runtime checks them by the tree.
pub(super) fn add_includer(tool: &mut Tool, variables: &[InputField]) {
    tool.includer = Some(add_paths(tool, variables, ("include", name!(String)), "Optional result fields to add."));
}

/// Adds an argument that lists paths, and gives its name, which differs from `wanted` if a variable has that.
fn add_paths(tool: &mut Tool, variables: &[InputField], (wanted, ty): (&str, Name), description: &str) -> Name {
    let mut name = wanted.to_owned();
    while variables.iter().any(|variable| variable.name == *name) {
        name.push('_');
    }
    let name = Name::new_unchecked(&name);
    tool.arguments.push(InputField {
        name: name.clone(),
        ty: Type::NonNullNamed(ty).list(),
        description: Some(Node::new_str(description)),
        default: None,
        required: false,
        deprecation: None,
        bounds: None,
    });
    name
}
