//! Writes the file of scaffolded operations, or adds what is new to the file that an earlier run left.
//!
//! The old text is never changed, only added to. `# scaffolded:` lines record which fields have
//! had their turn, so an operation that the user deleted does not come back.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;

use apollo_compiler::Schema;
use apollo_compiler::ast::{Definition, OperationType};
use apollo_compiler::validation::Valid;
use heck::{ToSnakeCase, ToUpperCamelCase};

use super::annotation::Annotator;
use super::candidates::{candidates, explain_unkept};
use super::draft::Drafter;
use super::faults;
use super::hidden::hide_marked;
use super::left_out::LeftOut;
use super::paths::Candidate;
use crate::config::Config;
use crate::fields::with_members;
use crate::load::File;
use crate::lower::LONGEST_NAME;
use crate::report::{Diagnostic, Error};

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
    pub left_out: LeftOut,
}

/// `earlier` is the name and text of the file that is there already.
pub fn scaffold(whole: Valid<Schema>, config: &Config, earlier: Option<(&str, &str)>) -> Result<Scaffolded, Error> {
    let mut schema = (*whole).clone();
    hide_marked(&mut schema);
    let mut left_out = LeftOut::default();
    let drafter = Drafter::new(&schema, Some(&whole), config)?;
    let candidates = candidates(&whole, &drafter.rater, &config.scaffold, &mut left_out)?;
    let earlier = earlier.filter(|(_, text)| !text.trim().is_empty());
    let (known, mut names) = earlier.map(|(name, text)| read_earlier(name, text)).transpose()?.unwrap_or_default();
    let gone = known.iter().filter(|coordinate| !exists(&schema, coordinate)).cloned().collect();
    let mut result =
        Scaffolded { text: earlier.map_or(HEADER, |(_, text)| text).to_owned(), added: Vec::new(), gone, left_out };
    let mut annotator = Annotator::new(&drafter, &candidates);
    let longest = LONGEST_NAME.saturating_sub(config.name_prefix.as_ref().map_or(0, String::len));
    let mut operations = String::new();
    for candidate in &candidates {
        let coordinate = candidate.coordinate();
        if known.contains(&coordinate) {
            continue;
        }
        // A field that gets no tool still takes its name, so that no other tool's name depends on why.
        let name = free_name(candidate, longest, &mut names);
        let draft = match drafter.draft(candidate.kind, &name, &candidate.path, &mut result.left_out) {
            Ok(draft) => draft,
            Err(reason) => {
                result.left_out.add_tool(coordinate, reason);
                continue;
            }
        };
        let annotation = annotator.annotate(candidate, &name, &draft);
        let switch = if earlier.is_some() { "# " } else { "" };
        let _ = write!(operations, "\n{}\n{switch}@mcpTool{annotation}\n{}", draft.head, draft.body);
        result.added.push(coordinate);
    }
    if earlier.is_none() {
        explain_unkept(&drafter.rater, &candidates, &mut result.left_out);
    }
    if result.added.is_empty() && earlier.is_none() {
        return Err(faults::no_field_left(&result.left_out.lines(false)).into());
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
        let mark = operation.directives.get(crate::TOOL_DIRECTIVE);
        let stated = mark.and_then(|mark| mark.specified_argument_by_name("name")?.as_str());
        names.extend(operation.name.iter().map(|name| name.to_snake_case()).chain(stated.map(str::to_owned)));
        let roots = operation.selection_set.iter().filter_map(|selection| selection.as_field());
        let roots = roots.filter(|field| !field.name.starts_with("__"));
        known.extend(roots.map(|field| format!("{}.{}", operation.operation_type, field.name)));
    }
    Ok((known, names))
}

fn exists(schema: &Schema, coordinate: &str) -> bool {
    let mut steps = coordinate.split('.');
    let kinds = [OperationType::Query, OperationType::Mutation, OperationType::Subscription];
    let root =
        steps.next().and_then(|first| schema.root_operation(kinds.into_iter().find(|kind| kind.name() == first)?));
    let below = |ty, name| with_members(schema, ty).into_iter().find_map(|owner| schema.type_field(owner, name).ok());
    root.and_then(|root| steps.try_fold(root, |ty, name| Some(below(ty, name)?.ty.inner_named_type()))).is_some()
}

/// An operation name whose tool name is not in `taken` yet, and has at most `longest` characters.
fn free_name(candidate: &Candidate<'_>, longest: usize, taken: &mut HashSet<String>) -> String {
    let base = candidate.title().to_upper_camel_case();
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
