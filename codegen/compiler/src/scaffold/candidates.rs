//! Picks the fields that are to have a tool, by the schema and the settings.

use apollo_compiler::Schema;
use apollo_compiler::ast::OperationType;
use apollo_compiler::schema::ExtendedType;
use glob::Pattern;

use super::left_out::{LeftOut, Reason};
use super::paths::{Candidate, Step, steps};
use super::roles::{Rater, Role, keeps};
use super::{faults, mutations};
use crate::config::ScaffoldConfig;
use crate::fields::all_fields;
use crate::kinds::{is_connection, unfit};
use crate::report::{Diagnostic, did_you_mean};

/// `rater` has the schema, which is `whole` without what is hidden.
pub(super) fn candidates<'a>(
    whole: &'a Schema,
    rater: &Rater<'a>,
    config: &ScaffoldConfig,
    left_out: &mut LeftOut,
) -> Result<Vec<Candidate<'a>>, Diagnostic> {
    let (schema, include, exclude) = (rater.schema, patterns(&config.include)?, patterns(&config.exclude)?);
    let shown = |(owner, field): Step<'a>| Some((owner, all_fields(schema, owner)?.get(&field.name)?));
    let (mut found, mut later) = (Vec::new(), Vec::new());
    for step in whole.root_operation(OperationType::Query).into_iter().flat_map(|root| steps(whole, root)) {
        found.push(Candidate { kind: OperationType::Query, path: vec![step] });
        let parent = step.1.ty.inner_named_type();
        let is_one_object = !step.1.ty.is_list() && !is_connection(schema, parent) && parent != step.0;
        if is_one_object && shown(step).is_some() && unfit(schema, step.1).is_none() {
            let nested = steps(whole, parent).filter_map(shown).filter(|(_, field)| !field.arguments.is_empty());
            let list = if config.nested { &mut found } else { &mut later };
            list.extend(nested.map(|inner| Candidate { kind: OperationType::Query, path: vec![step, inner] }));
        }
    }
    if !config.nested_for_search {
        left_out.nested = std::mem::take(&mut later).len();
    }
    let all_mutations = mutations::all(whole, &rater.actions);
    let picks = |setting: &str, pattern: &Pattern, candidate: &Candidate<'_>| {
        // Whoever excludes `delete*` means a namespace's `delete` too.
        let is_member = || candidate.path.iter().any(|(_, field)| pattern.matches(&field.name));
        candidate.matches(pattern) || (setting == "exclude" && candidate.kind.is_mutation() && is_member())
    };
    for (setting, patterns) in [("include", &include), ("exclude", &exclude)] {
        let known = || found.iter().chain(&later).chain(all_mutations.iter().map(|(candidate, _)| candidate));
        for idle in patterns.iter().filter(|pattern| !known().any(|candidate| picks(setting, pattern, candidate))) {
            left_out.add_idle_pattern(setting, idle.as_str());
        }
    }
    found.extend(mutations::asked_for(all_mutations, &patterns(&config.mutations)?, left_out)?);
    found.extend(later);
    found.retain(|candidate| {
        let any = |setting, patterns: &[Pattern]| patterns.iter().any(|pattern| picks(setting, pattern, candidate));
        (include.is_empty() || any("include", &include)) && !any("exclude", &exclude)
    });
    let mut usable = Vec::new();
    for candidate in found {
        let path: Option<Vec<Step<'a>>> = candidate.path.iter().copied().map(shown).collect();
        let reason = candidate.path.iter().find_map(|(_, field)| unfit(whole, field)).map(Reason::from);
        let is_omitted = candidate.path.iter().any(|(owner, field)| rater.omits(owner, &field.name));
        match (path, reason.or(is_omitted.then_some(Reason::Omitted))) {
            (Some(path), None) => usable.push(Candidate { path, ..candidate }),
            (_, reason) => left_out.add_tool(candidate.coordinate(), reason.unwrap_or(Reason::Hidden)),
        }
    }
    Ok(usable)
}

/// The patterns of `keep` or `omit`, each of which must name a field: a misspelt one would do nothing, in silence.
pub(super) fn field_patterns(schema: &Schema, setting: &str, written: &[String]) -> Result<Vec<Pattern>, Diagnostic> {
    let kept = patterns(written)?;
    let owners = || schema.types.values().filter(|ty| !ty.is_built_in()).map(ExtendedType::name);
    let fields = || owners().flat_map(|ty| all_fields(schema, ty).into_iter().flatten().map(move |(f, _)| (ty, f)));
    let mut unused = kept.iter().filter(|pattern| !fields().any(|(ty, field)| keeps(pattern, ty, field)));
    let Some(unused) = unused.next().map(Pattern::as_str) else { return Ok(kept) };
    let names: Vec<String> = fields().map(|(ty, field)| format!("{ty}.{field}")).collect();
    Err(faults::no_such_field(setting, unused, did_you_mean(unused, names.iter().map(String::as_str))))
}

/// Notes each pattern of `keep` that changed nothing, with the reason.
pub(super) fn explain_unkept(rater: &Rater<'_>, candidates: &[Candidate<'_>], left_out: &mut LeftOut) {
    for pattern in rater.kept().iter().filter(|pattern| !left_out.honoured.contains(pattern.as_str())) {
        let mut steps = candidates.iter().flat_map(|candidate| &candidate.path);
        if steps.any(|(owner, field)| keeps(pattern, owner, &field.name)) {
            continue;
        }
        let mut owners = rater.schema.types.values().map(ExtendedType::name);
        left_out.not_kept.extend(owners.find_map(|owner| {
            all_fields(rater.schema, owner)?.keys().find(|field| keeps(pattern, owner, field))?;
            let facts = rater.facts(owner);
            let rated = facts.fields.iter().find(|rated| keeps(pattern, owner, &rated.field.name))?;
            let reason = if let Role::Unfit(reason) = rated.role { Some(reason) } else { None };
            Some((format!("{owner}.{}", rated.field.name), reason))
        }));
    }
}

fn patterns(written: &[String]) -> Result<Vec<Pattern>, Diagnostic> {
    let parse = |pattern: &String| Pattern::new(pattern).map_err(|error| faults::bad_pattern(pattern, error.msg));
    written.iter().map(parse).collect()
}
