//! Takes a schema and the settings, and gives the fields that are to have a tool.

use apollo_compiler::ast::{FieldDefinition, OperationType};
use apollo_compiler::schema::ExtendedType;
use apollo_compiler::{Name, Node, Schema};
use glob::Pattern;
use heck::ToSnakeCase;

use super::faults;
use super::kinds::{all_fields, is_connection, unfit};
use super::left_out::{LeftOut, Reason};
use crate::config::ScaffoldConfig;
use crate::report::{Diagnostic, did_you_mean};

/// A field, and the type that it is selected on.
pub type Step<'a> = (&'a Name, &'a Node<FieldDefinition>);

pub(super) struct Candidate<'a> {
    pub kind: OperationType,
    pub path: Vec<Step<'a>>,
}

impl Candidate<'_> {
    pub fn fields(&self) -> String {
        self.path.iter().map(|(_, field)| field.name.as_str()).collect::<Vec<_>>().join(".")
    }

    pub fn coordinate(&self) -> String {
        format!("{}.{}", self.kind, self.fields())
    }
}

/// `schema` is `whole` without what is hidden.
pub(super) fn candidates<'a>(
    whole: &'a Schema,
    schema: &'a Schema,
    config: &ScaffoldConfig,
    left_out: &mut LeftOut,
) -> Result<Vec<Candidate<'a>>, Diagnostic> {
    let (include, exclude, mutations) =
        (patterns(&config.include)?, patterns(&config.exclude)?, patterns(&config.mutations)?);
    let shown = |(owner, field): Step<'a>| Some((owner, all_fields(schema, owner)?.get(&field.name)?));
    let fields = |ty: &'a Name| all_fields(whole, ty).into_iter().flat_map(|all| all.values()).map(move |f| (ty, f));
    let roots = |kind: OperationType| whole.root_operation(kind).into_iter().flat_map(fields);
    let mut found = Vec::new();
    for step in roots(OperationType::Query) {
        found.push(Candidate { kind: OperationType::Query, path: vec![step] });
        let parent = step.1.ty.inner_named_type();
        let is_one_object = !step.1.ty.is_list() && !is_connection(schema, parent) && parent != step.0;
        if config.nested && is_one_object && shown(step).is_some() && unfit(schema, step.1).is_none() {
            let nested = fields(parent).filter_map(shown).filter(|(_, field)| !field.arguments.is_empty());
            found.extend(nested.map(|inner| Candidate { kind: OperationType::Query, path: vec![step, inner] }));
        }
    }
    let all: Vec<Candidate<'_>> = roots(OperationType::Mutation)
        .map(|step| Candidate { kind: OperationType::Mutation, path: vec![step] })
        .collect();
    let is_all = |pattern: &Pattern| pattern.as_str() == "all";
    if let Some(unused) =
        mutations.iter().find(|pattern| !is_all(pattern) && !all.iter().any(|candidate| matches(pattern, candidate)))
    {
        let names: Vec<String> = all.iter().map(Candidate::fields).collect();
        let help = did_you_mean(unused.as_str(), names.iter().map(String::as_str));
        return Err(faults::no_such_mutation(unused.as_str(), help));
    }
    let is_asked =
        |candidate: &Candidate<'_>| mutations.iter().any(|pattern| is_all(pattern) || matches(pattern, candidate));
    found.extend(all.into_iter().filter(is_asked));
    found.retain(|candidate| {
        let any = |patterns: &[Pattern]| patterns.iter().any(|pattern| matches(pattern, candidate));
        (include.is_empty() || any(&include)) && !any(&exclude)
    });
    let mut usable = Vec::new();
    for candidate in found {
        let path: Option<Vec<Step<'a>>> = candidate.path.iter().copied().map(shown).collect();
        let reason = candidate.path.iter().find_map(|(_, field)| unfit(whole, field));
        match (path, reason) {
            (Some(path), None) => usable.push(Candidate { path, ..candidate }),
            (_, reason) => left_out.add_tool(candidate.coordinate(), reason.unwrap_or(Reason::Hidden)),
        }
    }
    Ok(usable)
}

/// The patterns of `keep`, each of which must name a field: a misspelt one would leave its field out in silence.
pub(super) fn kept(schema: &Schema, written: &[String]) -> Result<Vec<Pattern>, Diagnostic> {
    let kept = patterns(written)?;
    let owners = || schema.types.values().map(ExtendedType::name);
    let fields = || owners().flat_map(|ty| all_fields(schema, ty).into_iter().flatten().map(move |(f, _)| (ty, f)));
    match kept.iter().find(|pattern| !fields().any(|(ty, field)| keeps(pattern, ty, field))) {
        Some(unused) => {
            let names: Vec<String> = fields().map(|(ty, field)| format!("{ty}.{field}")).collect();
            Err(faults::nothing_to_keep(
                unused.as_str(),
                did_you_mean(unused.as_str(), names.iter().map(String::as_str)),
            ))
        }
        None => Ok(kept),
    }
}

pub(super) fn keeps(pattern: &Pattern, owner: &str, field: &str) -> bool {
    pattern.matches(field) || pattern.matches(&format!("{owner}.{field}"))
}

/// A pattern may name the field, its tool, or the root field above a nested one.
fn matches(pattern: &Pattern, candidate: &Candidate<'_>) -> bool {
    let fields = candidate.fields();
    [&fields, &fields.to_snake_case(), fields.split('.').next().unwrap_or_default()]
        .iter()
        .any(|name| pattern.matches(name))
}

fn patterns(written: &[String]) -> Result<Vec<Pattern>, Diagnostic> {
    let parse = |pattern: &String| Pattern::new(pattern).map_err(|error| faults::bad_pattern(pattern, error.msg));
    written.iter().map(parse).collect()
}
