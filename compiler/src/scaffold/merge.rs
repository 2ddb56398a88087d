//! Takes a schema and the file that an earlier run left, and gives that file with what is new added.
//!
//! The old text is never changed, only added to. `# scaffolded:` lines record which fields have
//! had their turn, so an operation that the user deleted does not come back.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;

use apollo_compiler::Schema;
use apollo_compiler::ast::{Definition, OperationType};
use apollo_compiler::schema::ExtendedType;
use apollo_compiler::validation::Valid;
use glob::Pattern;
use heck::{ToSnakeCase, ToUpperCamelCase};

use super::draft::{Drafter, Step};
use super::faults;
use super::hidden::hide_marked;
use super::selection::{fields_of, is_connection};
use crate::config::{Config, ScaffoldConfig};
use crate::load::File;
use crate::lower::LONGEST_NAME;
use crate::report::{Diagnostic, Error, did_you_mean};

const RECORD: &str = "# scaffolded:";
const HEADER: &str = "\
# Written by `mcp-codegen scaffold`, and yours to edit. A later run only adds to the end.
# An operation is a tool while its directive is not commented out.
# Keep the `scaffolded` lines: they stop an operation that you deleted from coming back.
";

pub struct Scaffolded {
    pub text: String,
    /// The fields that got an operation, such as `query.user.posts`.
    pub added: Vec<String>,
    /// The fields that an earlier run knew and the schema no longer offers.
    pub gone: Vec<String>,
    /// The fields whose required arguments no tool can take.
    pub skipped: Vec<String>,
}

struct Candidate<'a> {
    kind: OperationType,
    path: Vec<Step<'a>>,
}

impl Candidate<'_> {
    fn fields(&self) -> String {
        self.path.iter().map(|(_, field)| field.name.as_str()).collect::<Vec<_>>().join(".")
    }
}

/// `earlier` is the name and text of the file that is there already.
pub fn scaffold(whole: Valid<Schema>, config: &Config, earlier: Option<(&str, &str)>) -> Result<Scaffolded, Error> {
    let mut schema = (*whole).clone();
    hide_marked(&mut schema);
    let candidates = candidates(&schema, &config.scaffold)?;
    let earlier = earlier.filter(|(_, text)| !text.trim().is_empty());
    let (known, mut names) = earlier.map(|(name, text)| read_earlier(name, text)).transpose()?.unwrap_or_default();
    let gone = known.iter().filter(|coordinate| !exists(&schema, coordinate)).cloned().collect();
    let mut result = Scaffolded {
        text: earlier.map_or(HEADER, |(_, text)| text).to_owned(),
        added: Vec::new(),
        gone,
        skipped: Vec::new(),
    };
    let drafter = Drafter::new(&schema, Some(&whole), config);
    let longest = LONGEST_NAME.saturating_sub(config.name_prefix.as_ref().map_or(0, String::len));
    let mut operations = String::new();
    for candidate in candidates {
        let coordinate = format!("{}.{}", candidate.kind, candidate.fields());
        if known.contains(&coordinate) {
            continue;
        }
        let Some(draft) = drafter.draft(candidate.kind, &free_name(&candidate, longest, &mut names), &candidate.path)
        else {
            result.skipped.push(coordinate);
            continue;
        };
        let switch = if earlier.is_some() { "# " } else { "" };
        let _ = write!(operations, "\n{}\n{switch}@mcpTool{}\n{}", draft.head, draft.annotation, draft.body);
        result.added.push(coordinate);
    }
    if result.added.is_empty() && earlier.is_none() {
        return Err(faults::no_field_left().into());
    }
    if !result.added.is_empty() {
        result.text.extend((!result.text.ends_with('\n')).then_some('\n'));
        let _ = writeln!(result.text, "{operations}");
        for line in result.added.chunks(4) {
            _ = writeln!(result.text, "{RECORD} {}", line.join(" "));
        }
    }
    Ok(result)
}

/// The fields that the file has had operations for, and the tool names that it takes.
fn read_earlier(name: &str, text: &str) -> Result<(BTreeSet<String>, HashSet<String>), Diagnostic> {
    let file = File::parse(name.as_ref(), text.to_owned());
    if let Some(error) = file.errors.into_iter().next() {
        return Err(error);
    }
    if file.document.definitions.iter().any(|d| !d.is_executable_definition() && d.as_directive_definition().is_none())
    {
        return Err(faults::holds_a_schema(name));
    }
    let recorded = text.lines().filter_map(|line| line.trim().strip_prefix(RECORD)).flat_map(str::split_whitespace);
    let mut known: BTreeSet<String> = recorded.map(str::to_owned).collect();
    let mut names = HashSet::new();
    for operation in file.document.definitions.iter().filter_map(Definition::as_operation_definition) {
        let stated = operation
            .directives
            .get(crate::TOOL_DIRECTIVE)
            .and_then(|d| d.specified_argument_by_name("name")?.as_str());
        names.extend(operation.name.iter().map(|name| name.to_snake_case()).chain(stated.map(str::to_owned)));
        let roots = operation
            .selection_set
            .iter()
            .filter_map(|selection| selection.as_field())
            .filter(|f| !f.name.starts_with("__"));
        known.extend(roots.map(|field| format!("{}.{}", operation.operation_type, field.name)));
    }
    Ok((known, names))
}

fn exists(schema: &Schema, coordinate: &str) -> bool {
    let mut steps = coordinate.split('.');
    let kinds = [OperationType::Query, OperationType::Mutation, OperationType::Subscription];
    let root =
        steps.next().and_then(|first| schema.root_operation(kinds.into_iter().find(|kind| kind.name() == first)?));
    root.and_then(|root| steps.try_fold(root, |ty, name| Some(schema.type_field(ty, name).ok()?.ty.inner_named_type())))
        .is_some()
}

/// An operation name whose tool name is not in `taken` yet, and has at most `longest` characters.
fn free_name(candidate: &Candidate<'_>, longest: usize, taken: &mut HashSet<String>) -> String {
    let base = candidate.fields().to_upper_camel_case();
    let base = if base.starts_with(|c: char| c.is_ascii_alphabetic()) { base } else { format!("Field{base}") };
    let base: String = base.chars().take(60).collect();
    let endings = [String::new(), candidate.kind.name().to_upper_camel_case()];
    let endings = endings.into_iter().chain((2_usize..).map(|number| number.to_string()));
    let mut names = endings.map(|ending| {
        let mut base = base.clone();
        while base.len() > 1 && format!("{base}{ending}").to_snake_case().len() > longest {
            base.pop();
        }
        base + &ending
    });
    names.find(|name| name != "DescribeInput" && taken.insert(name.to_snake_case())).unwrap_or_default()
}

fn candidates<'a>(schema: &'a Schema, config: &ScaffoldConfig) -> Result<Vec<Candidate<'a>>, Diagnostic> {
    let (include, exclude, mutations) =
        (patterns(&config.include)?, patterns(&config.exclude)?, patterns(&config.mutations)?);
    let roots = |kind: OperationType| {
        schema.root_operation(kind).into_iter().flat_map(|root| fields_of(schema, root).map(move |field| (root, field)))
    };
    let mut found = Vec::new();
    for step in roots(OperationType::Query) {
        found.push(Candidate { kind: OperationType::Query, path: vec![step] });
        let parent = step.1.ty.inner_named_type();
        let is_one_object = !step.1.ty.is_list() && !is_connection(schema, parent) && parent != step.0;
        if config.nested && is_one_object && !schema.types.get(parent).is_some_and(ExtendedType::is_leaf) {
            let nested = fields_of(schema, parent).filter(|field| !field.arguments.is_empty());
            found.extend(
                nested.map(|field| Candidate { kind: OperationType::Query, path: vec![step, (parent, field)] }),
            );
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
    found.extend(
        all.into_iter()
            .filter(|candidate| mutations.iter().any(|pattern| is_all(pattern) || matches(pattern, candidate))),
    );
    found.retain(|candidate| {
        let any = |patterns: &[Pattern]| patterns.iter().any(|pattern| matches(pattern, candidate));
        (include.is_empty() || any(&include)) && !any(&exclude)
    });
    Ok(found)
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
