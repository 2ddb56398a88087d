//! Builds a tool from an operation's `@mcpTool`. Its JSON Schemas are added later.

use std::collections::HashSet;

use apollo_compiler::Node;
use apollo_compiler::ast::Directive;
use heck::ToSnakeCase;
use mcp_codegen_definitions::tokens::LEAST_RESULT_BUDGET;
use mcp_codegen_definitions::tools_file::Hints;

use super::directive::{flag, items, list, stated, text};
use super::named_types::TypeTable;
use super::{arguments, examples, faults};
use crate::catalog::{InputField, InputSchema, Tool, ToolName};
use crate::report::Report;
use crate::select::{Marked, Selected};
use crate::{RESOURCE_DIRECTIVE, TOOL_DIRECTIVE, is_mark, mark_of};

/// OpenAI refuses a longer tool description.
const LONG_DESCRIPTION: usize = 1024;

/// The tools with no `name` argument whose operation's name is snake_case already.
pub(super) fn named_as_written(selected: &Selected) -> HashSet<&str> {
    let takes_default =
        |directive: &Node<Directive>| text(directive, "name").is_none() && flag(directive, "exclude") != Some(true);
    let by_default = selected
        .operations
        .iter()
        .filter(|marked| marked.definition.directives.get(TOOL_DIRECTIVE).is_some_and(takes_default));
    by_default.map(|marked| marked.name.as_str()).filter(|name| name.to_snake_case() == *name).collect()
}

pub(super) fn lower(
    marked: &Marked,
    as_written: &HashSet<&str>,
    description: Option<&str>,
    variables: &[InputField],
    types: &mut TypeTable<'_>,
    report: &mut Report,
) -> Option<Tool> {
    let directive = mark_of(&marked.definition.directives)?;
    for directive in marked.definition.directives.iter().filter(|directive| is_mark(&directive.name)) {
        refuse_variables(directive, report);
    }
    let (arguments, bound) = arguments::lower(marked, variables, types, report);
    let is_tool = directive.name == TOOL_DIRECTIVE && flag(directive, "exclude") != Some(true);
    if !is_tool && !marked.definition.directives.has(RESOURCE_DIRECTIVE) {
        return None;
    }
    let name = name(marked, directive, as_written, report)?;
    if description.is_none() {
        report.push_at(marked.name.location(), faults::no_description(name.as_str(), report.table()));
    }
    let is_query = marked.definition.operation_type.is_query();
    let read_only = flag(directive, "readOnly").unwrap_or(is_query);
    Some(Tool {
        name,
        title: text(directive, "title").map(str::to_owned),
        description: description.map(str::to_owned),
        hints: Hints {
            title: None,
            read_only_hint: Some(read_only),
            destructive_hint: flag(directive, "destructive").or(Some(!is_query && !read_only)),
            idempotent_hint: flag(directive, "idempotent").or(Some(is_query)),
            open_world_hint: flag(directive, "openWorld"),
        },
        toolsets: toolsets(directive, report),
        root_fields: Vec::new(),
        exemplified: Vec::new(),
        scopes: Vec::new(),
        other_scopes: Vec::new(),
        public: flag(directive, "public") == Some(true),
        arguments,
        bound,
        selector: None,
        includer: None,
        minor_variables: Vec::new(),
        tree: Default::default(),
        result_budget: result_budget(directive, report),
        paging: Vec::new(),
        errors: Vec::new(),
        actions: Vec::new(),
        is_tool,
        view: None,
        meta: None,
        icons: Vec::new(),
        resource: None,
        confirm: flag(directive, "confirm") == Some(true),
        input_schema: InputSchema::default(),
        output_schema: None,
    })
}

/// Call this once the tool has all its arguments, including `select`.
pub(super) fn add_examples(tool: &mut Tool, marked: &Marked, types: &TypeTable<'_>, report: &mut Report) {
    let stated = marked.definition.directives.get(TOOL_DIRECTIVE).and_then(|directive| list(directive, "examples"));
    examples::add(tool, stated.unwrap_or_default(), types, report);
    let length = tool.description.as_ref().map_or(0, |text| text.chars().count());
    if length > LONG_DESCRIPTION {
        let has_examples = matches!(stated, Some([_, ..]));
        report.push_at(
            marked.name.location(),
            faults::long_description(tool.name.as_str(), has_examples, length, LONG_DESCRIPTION),
        );
    }
}

fn result_budget(directive: &Directive, report: &mut Report) -> Option<usize> {
    let value = stated(directive, "resultBudget")?;
    let tokens = usize::try_from(value.to_i32()?).ok().filter(|tokens| *tokens >= LEAST_RESULT_BUDGET);
    if tokens.is_none() {
        report.push_at(value.location(), faults::result_budget_too_small(LEAST_RESULT_BUDGET));
    }
    tokens
}

fn toolsets(directive: &Directive, report: &mut Report) -> Vec<String> {
    let values = list(directive, "toolsets").unwrap_or_default();
    let mut toolsets = Vec::new();
    for (value, name) in values.iter().filter_map(|value| Some((value, value.as_str()?))) {
        if !(1..=64).contains(&name.len()) || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-') {
            report.push_at(value.location(), faults::bad_toolset(name));
        }
        toolsets.push(name.to_owned());
    }
    toolsets.sort();
    toolsets.dedup();
    toolsets
}

fn name(marked: &Marked, directive: &Directive, as_written: &HashSet<&str>, report: &mut Report) -> Option<ToolName> {
    // The `name` of `@mcpResource` may be any text, so it is not used as the tool name.
    let stated = directive.specified_argument_by_name("name").filter(|_| directive.name == TOOL_DIRECTIVE);
    let at = stated.and_then(Node::location).or(marked.name.location());
    let wanted = match (stated.and_then(|name| name.as_str()), marked.name.to_snake_case()) {
        (Some(stated), _) => stated.to_owned(),
        // Generated SDKs have both `issueLabels` and `issue_labels`, and each can keep its own name.
        (None, snake) if marked.name != *snake && as_written.contains(snake.as_str()) => {
            report.push_at(at, faults::name_kept(&snake, &marked.name));
            marked.name.to_string()
        }
        (None, snake) => snake,
    };
    let name = ToolName::new(&wanted);
    if name.is_none() {
        report.push_at(at, faults::bad_tool_name(&wanted));
    }
    name
}

/// The validator lets `scopes: $x` pass, which would read as no scopes at all.
fn refuse_variables(directive: &Directive, report: &mut Report) {
    for value in directive
        .arguments
        .iter()
        .flat_map(|argument| items(&argument.value))
        .flat_map(items)
        .filter(|value| value.as_variable().is_some())
    {
        report.push_at(value.location(), faults::variable_in_directive());
    }
}
