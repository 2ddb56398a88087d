//! Builds the catalog of tools from the validated operations.

mod access;
mod arguments;
mod bounds;
mod collect;
mod descriptions;
pub(crate) mod directive;
mod examples;
mod faults;
mod named_types;
mod narrow;
mod providers;
mod result_tree;
mod scalars;
mod shapes;
mod stored_types;
mod tool;

use std::collections::HashMap;

use apollo_compiler::ast::DirectiveList;
use apollo_compiler::parser::SourceSpan;
use apollo_compiler::{ExecutableDocument, Schema};
use mcp_codegen_definitions::types::InputTypes;

use crate::canonical::DocumentId;
use crate::catalog::{COMPARISONS, Catalog, GIVEN_TRAITS, Operation, ToolName};
use crate::config::Config;
use crate::report::Report;
use crate::select::{Marked, Selected};
use crate::{TOOL_DIRECTIVE, json_schema, parallel};
pub(crate) use access::{bad_scope, scopes};
use descriptions::Descriptions;
pub(crate) use examples::as_json;
use named_types::TypeTable;
pub(crate) use providers::LONGEST_NAME;

/// VS Code refuses a longer list of tools.
const MAX_TOOLS: usize = 128;
/// The tool that the runtime adds when a schema was cut.
const DESCRIBE_INPUT: &str = "describe_input";

pub(crate) fn lower(
    schema: &Schema,
    selected: &Selected,
    document: &ExecutableDocument,
    config: &Config,
    report: &mut Report,
) -> Option<Catalog> {
    let mut types = TypeTable::new(schema, &config.scalars, report);
    let descriptions = Descriptions::new(schema, document);
    let as_written = tool::named_as_written(selected);
    let derives = (config.derive_scopes == Some(true)).then(|| schema.implementers_map());
    if derives.is_some() && !access::has_rules(schema) {
        report.push(faults::nothing_to_derive());
    }
    let mut operations = Vec::new();
    let mut sources: Vec<&Marked> = Vec::new();
    for marked in &selected.operations {
        let Some(typed) = document.operations.named.get(&marked.name) else { continue };
        report.about(Some(&marked.name));
        let description = descriptions.of_operation(typed, report);
        let variables =
            arguments::variables(marked, &descriptions.of_variables(typed, &marked.fragments), &mut types, report);
        let mut tool = tool::lower(marked, &as_written, description.as_deref(), &variables, &mut types, report);
        if let Some(tool) = &mut tool {
            providers::check_names(tool, marked, config.name_prefix.as_deref().unwrap_or_default(), report);
            let derived = derives.as_ref().map(|own| access::on_selected((schema, own), document, typed, marked));
            access::add(tool, marked, &derived.unwrap_or_default(), report);
            tool.root_fields = descriptions.root_fields(typed);
        }
        operations.push(Operation {
            name: marked.name.clone(),
            kind: typed.operation_type,
            id: marked.stored.as_ref().map_or_else(|| DocumentId::of(&marked.document), |stored| stored.id.clone()),
            document: marked.stored.as_ref().map_or(&marked.document, |stored| &stored.text).clone(),
            description,
            variables,
            result: Default::default(),
            tool,
        });
        sources.push(marked);
    }
    report.about(None);
    let names = check_names(&operations, &sources, report);
    if report.has_errors() {
        return None;
    }

    let mut shapes = shapes::Shapes::new(schema, document);
    let mut fragments = Vec::new();
    for name in selected.fragments.keys() {
        fragments.push((name.clone(), shapes.of_fragment(name, &mut types, report)?));
    }
    fragments.sort();
    for (operation, marked) in operations.iter_mut().zip(&sources) {
        operation.result = shapes.of_operation(&marked.name, &mut types, report)?;
        let selectable = marked
            .definition
            .directives
            .get(TOOL_DIRECTIVE)
            .and_then(|directive| directive::flag(directive, "selectable"));
        if let Some(tool) = operation.tool.as_mut().filter(|_| selectable == Some(true)) {
            arguments::add_selector(tool, &operation.variables, shapes.paths(operation.result), &mut types);
        }
        if let Some(tool) = &mut operation.tool {
            if !marked.switches.is_empty() {
                let used = result_tree::main_variables(
                    document,
                    document.operations.named.get(&marked.name)?,
                    &marked.switches,
                );
                let of_parts = operation.variables.iter().filter(|own| !used.contains(&own.name));
                tool.minor_variables = of_parts.map(|own| own.name.clone()).collect();
                arguments::add_includer(tool, &operation.variables);
            }
            if tool.includer.is_some() || tool.selector.is_some() {
                tool.tree = result_tree::of(document, document.operations.named.get(&marked.name)?, &marked.switches);
            }
            report.about(Some(&marked.name));
            tool::add_examples(tool, marked, &types, report);
            report.about(None);
        }
    }
    for path in config.derives.iter().filter(|path| !can_derive(path)) {
        report.push(faults::cannot_derive(path));
    }
    let profile = config.profile.unwrap_or_default();
    let arguments = operations.iter().filter_map(|operation| operation.tool.as_ref()).flat_map(|tool| &tool.arguments);
    let types = types.finish(arguments, report);
    let mut catalog = Catalog {
        operations,
        profile,
        types,
        result_types: stored_types::result_types(document).into(),
        input_types: InputTypes::new().into(),
        shapes: shapes.finish(),
        fragments,
        attachments: Default::default(),
        settings: config.fingerprint(),
        derives: config.derives.clone(),
    };
    catalog.input_types = stored_types::input_types(&catalog).into();
    add_schemas(&mut catalog, config);
    if let Some(at) = names.iter().find_map(|(name, at)| (name.as_str() == DESCRIBE_INPUT).then_some(*at))
        && adds_describe_input(config)
        && catalog.tools().any(|(_, tool)| !tool.input_schema.cut.is_empty())
    {
        report.push_at(at, faults::name_is_built_in(DESCRIBE_INPUT));
    }
    Some(catalog)
}

/// Whether the built-in tool could clash with one of this API's. With a name prefix it cannot.
fn adds_describe_input(config: &Config) -> bool {
    config.name_prefix.as_deref().is_none_or(str::is_empty)
        && config.serve.as_ref().is_none_or(|serve| serve.describe_input != Some(false))
}

fn check_names(
    operations: &[Operation],
    sources: &[&Marked],
    report: &mut Report,
) -> HashMap<ToolName, Option<SourceSpan>> {
    let mut names = HashMap::new();
    for (tool, marked) in
        operations.iter().zip(sources).filter_map(|(operation, marked)| Some((operation.tool.as_ref()?, marked)))
    {
        if let Some(first) = names.insert(tool.name.clone(), marked.name.location()) {
            let first = report.describe(first);
            report.push_at(marked.name.location(), faults::tools_share_a_name(tool.name.as_str(), &first));
        }
    }
    if names.len() > MAX_TOOLS {
        report.push_at(None, faults::too_many_tools(names.len(), MAX_TOOLS));
    }
    names
}

/// The generated module imports nothing, so any but a standard trait needs its path.
fn can_derive(path: &str) -> bool {
    let parsed = syn::parse::Parser::parse_str(syn::Path::parse_mod_style, path).ok();
    let is_standard = COMPARISONS.iter().chain(&GIVEN_TRAITS).any(|name| *name == path);
    let last = parsed.filter(|path| path.segments.len() > 1).and_then(|path| path.segments.into_iter().next_back());
    is_standard || last.is_some_and(|last| last.ident != "Copy" && last.ident != "Default")
}

fn add_schemas(catalog: &mut Catalog, config: &Config) {
    let schemas = parallel::map(&catalog.operations, |operation| {
        let tool = operation.tool.as_ref()?;
        let input = json_schema::input(catalog, operation, tool, config.definition_budget());
        let output = (config.output_schemas == Some(true))
            .then(|| json_schema::output(catalog, operation.result, tool.selector.is_some()));
        Some((input, output))
    });
    for (tool, schemas) in
        catalog.operations.iter_mut().zip(schemas).filter_map(|(o, schemas)| o.tool.as_mut().zip(schemas))
    {
        (tool.input_schema, tool.output_schema) = schemas;
    }
}

/// The reason that `@deprecated` gives, if it is there.
fn deprecation(directives: &DirectiveList) -> Option<String> {
    let reason = directives.get("deprecated")?.specified_argument_by_name("reason");
    Some(reason.and_then(|reason| reason.as_str()).unwrap_or("No longer supported").to_owned())
}
