//! The diagnostics for valid operations that cannot become good tools.

use apollo_compiler::ast::InputValueDefinition;

use crate::catalog::InputField;
use crate::report::{Diagnostic, Warning, did_you_mean};

pub(super) fn hidden_but_required(variable: &str) -> Diagnostic {
    let message = format!("`${variable}` is hidden but required, so no call could succeed");
    Diagnostic::error(message, "give it a default, or bind it with `from:`")
}

pub(super) fn name_is_built_in(name: &str) -> Diagnostic {
    let message = format!("the server adds its own `{name}` tool, since some schemas were cut to their budget");
    Diagnostic::error(message, "give this tool another name with `@mcpTool(name: \"...\")`")
}

pub(super) fn tools_share_a_name(name: &str, first: &str) -> Diagnostic {
    let help = format!("give this one or the one at {first} another name with `@mcpTool(name: \"...\")`");
    Diagnostic::error(format!("two tools are named `{name}`"), help)
}

pub(super) fn too_many_tools(count: usize, limit: usize) -> Diagnostic {
    let message = format!("there are {count} tools, and some clients take no more than {limit}");
    Diagnostic::warning(
        Warning::TooManyTools,
        message,
        "serve a part of them with `--toolset` or `--include`, or all through `--tool-search`",
    )
}

pub(super) fn not_an_input_type(name: &str, field: &InputValueDefinition) -> Diagnostic {
    let message =
        format!("`{name}.{}` has the type `{}`, which the schema does not define as an input", field.name, field.ty);
    Diagnostic::error(message, "name the file that defines it as part of the schema")
}

pub(super) fn takes_an_upload(variable: &str) -> Diagnostic {
    Diagnostic::error(
        format!("`${variable}` takes an `Upload`, which travels as a multipart file, and a tool call is only JSON"),
        "leave the file out with `only` or `hidden`, or map `[scalars.Upload]` if your server takes it as JSON",
    )
}

pub(super) fn unmapped_scalars(names: &[String], first: &str, guess: &str) -> Diagnostic {
    Diagnostic::warning(
        Warning::UnmappedScalar,
        format!("these custom scalars have no mapping, so any JSON value is accepted for them: {}", names.join(", ")),
        format!("map each in mcp-codegen.toml, as in `[scalars.{first}]` with `json-schema = {{ type = {guess} }}`"),
    )
}

pub(super) fn only_lists_nothing() -> Diagnostic {
    Diagnostic::error("`only` lists nothing", "list the fields or values to allow, or use `hidden: true`")
}

pub(super) fn path_too_long(limit: usize) -> Diagnostic {
    Diagnostic::error(
        format!("this path has more than {limit} steps"),
        "end it sooner: a path allows all that is below it",
    )
}

pub(super) fn cannot_narrow(field: &str, name: &str) -> Diagnostic {
    let message = format!("`only` cannot narrow `{field}`: `{name}` has no fields or values");
    Diagnostic::error(message, "`only` applies to input objects and enums; end the path before this")
}

pub(super) fn no_such_member(name: &str, what: &str, step: &str, names: &[&str]) -> Diagnostic {
    Diagnostic::error(
        format!("`{name}` has no {what} `{step}`"),
        did_you_mean(step, names.iter().copied()).unwrap_or_default(),
    )
}

pub(super) fn path_past_a_value(name: &str) -> Diagnostic {
    Diagnostic::error(format!("this path goes on past a value of the enum `{name}`"), "end it at the value")
}

pub(super) fn required_left_out(name: &str, field: &str) -> Diagnostic {
    let message = format!("`only` leaves out `{name}.{field}`, which is required, so no call could succeed");
    Diagnostic::error(message, format!("add the path to `{field}`"))
}

pub(super) fn built_in_mapped(name: &str) -> Diagnostic {
    Diagnostic::error(format!("`[scalars.{name}]`: a built-in scalar cannot be mapped"), "remove the table")
}

pub(super) fn not_a_rust_type(name: &str, rust: &str) -> Diagnostic {
    Diagnostic::error(
        format!("`[scalars.{name}]`: {rust:?} is not a Rust type"),
        "write a full path, such as \"uuid::Uuid\"",
    )
}

pub(super) fn not_a_comparison(scalar: &str, name: &str) -> Diagnostic {
    Diagnostic::error(
        format!("`[scalars.{scalar}]`: `implements` has {name:?}"),
        "name only \"Eq\", \"Hash\", \"PartialOrd\" and \"Ord\"",
    )
}

pub(super) fn cannot_derive(path: &str) -> Diagnostic {
    Diagnostic::error(
        format!("`derives` has {path:?}, which is no trait that generated types can derive"),
        "name \"Eq\", \"Hash\", \"PartialOrd\", \"Ord\", or the full path of a derive from another crate",
    )
}

pub(super) fn not_a_json_type(name: &str, ty: &serde_json::Value, known: [&str; 7]) -> Diagnostic {
    let help = did_you_mean(ty.as_str().unwrap_or_default(), known).unwrap_or_default();
    Diagnostic::error(format!("`[scalars.{name}]`: {ty} is not a JSON Schema type"), help)
}

pub(super) fn undefined_type(field: &str, named: &str) -> Diagnostic {
    let message = format!("`{field}` has the type `{named}`, which the schema does not define as an output");
    Diagnostic::error(message, "name the file that defines it as part of the schema")
}

pub(super) fn result_too_large(limit: usize) -> Diagnostic {
    let message = format!("counting each possible type apart, this result has more than {limit} fields");
    Diagnostic::error(message, "nest fewer selections on interfaces and unions inside one another")
}

pub(super) fn no_description(tool: &str, table: Option<&str>) -> Diagnostic {
    let message = format!("the tool `{tool}` has no description, so a model must guess its use");
    let help = match table {
        Some(table) => format!("add one in mcp-codegen.toml: `description = \"...\"` under `[tools.{table}]`"),
        None => "add one: `@mcpTool(description: \"...\")`".to_owned(),
    };
    Diagnostic::warning(Warning::MissingDescription, message, help)
}

pub(super) fn bad_toolset(name: &str) -> Diagnostic {
    let help = "use 1 to 64 letters, digits, `_` and `-`: it is the last part of a URL";
    Diagnostic::error(format!("{name:?} cannot name a toolset"), help)
}

pub(super) fn name_kept(snake: &str, kept: &str) -> Diagnostic {
    let message = format!("another operation is named `{snake}`, so this tool keeps the name `{kept}`");
    Diagnostic::warning(
        Warning::NameCollision,
        message,
        "tell the two apart for a model with `@mcpTool(name: \"...\")`",
    )
}

pub(super) fn bad_tool_name(wanted: &str) -> Diagnostic {
    let help = "use 1 to 128 letters, digits, `_`, `-` and `.` in `@mcpTool(name: \"...\")`";
    Diagnostic::error(format!("{wanted:?} cannot name a tool"), help)
}

pub(super) fn bad_scope(scope: &str) -> Diagnostic {
    let help = "give each scope its own string, without spaces or quotes: `scopes: [\"cart:read\", \"cart:write\"]`";
    Diagnostic::error(format!("{scope:?} is not an OAuth scope"), help)
}

pub(super) fn variable_in_directive() -> Diagnostic {
    Diagnostic::error("`@mcpTool` is read at build time, so it cannot take a variable", "write the value itself")
}

pub(super) fn bad_source(source: &str, unknown_kind: Option<&str>) -> Diagnostic {
    let forms = "write \"claim:NAME\", \"header:NAME\" or \"env:NAME\", without spaces";
    let nearest = unknown_kind.and_then(|kind| did_you_mean(kind, ["claim", "header", "env"]));
    let help = nearest.map_or_else(|| forms.to_owned(), |nearest| format!("{forms}; {nearest}"));
    Diagnostic::error(format!("{source:?} is not a source that a variable can be bound from"), help)
}

pub(super) fn long_description(tool: &str, has_examples: bool, length: usize, limit: usize) -> Diagnostic {
    let (subject, help) = if has_examples {
        (", with its examples,", "write a shorter one, or fewer examples")
    } else {
        ("", "write a shorter one: `@mcpTool(description: \"...\")`")
    };
    let message =
        format!("the description of `{tool}`{subject} has {length} characters, and some clients take only {limit}");
    Diagnostic::warning(Warning::LongDescription, message, help)
}

pub(super) fn result_budget_too_small(least: usize) -> Diagnostic {
    Diagnostic::error("this budget leaves no room for a result", format!("give at least {least} tokens"))
}

pub(super) fn directive_repeated(path: Option<&str>) -> Diagnostic {
    let subject = path.map_or_else(|| "the variable itself".to_owned(), |path| format!("the path {path:?}"));
    Diagnostic::error(format!("this is a second `@mcpToolVariable` for {subject}"), "put the arguments of both in one")
}

pub(super) fn path_without_bounds() -> Diagnostic {
    Diagnostic::error(
        "`path` goes with bounds, such as `max`, and with nothing else",
        "put what is about the whole variable in a `@mcpToolVariable` without `path`",
    )
}

pub(super) fn default_without_path() -> Diagnostic {
    Diagnostic::error(
        "`default` is for an input field, and needs its `path`",
        "give the variable itself a default in GraphQL's way: `$first: Int = 20`",
    )
}

pub(super) fn path_past_a_leaf(field: &str, ty: &str) -> Diagnostic {
    Diagnostic::error(format!("the path goes on past `{field}`, but `{ty}` has no fields"), "end it there")
}

pub(super) fn bad_bound(bound: &str, expected: &str) -> Diagnostic {
    Diagnostic::error(format!("`{bound}` must be {expected}"), "write such a value itself")
}

pub(super) fn bad_pattern(cause: &str) -> Diagnostic {
    Diagnostic::error(
        format!("this pattern cannot be used: {cause}"),
        "so that it runs in linear time, it has no look-around or backreference; for a length, use `maxLength`",
    )
}

pub(super) fn bound_on_wrong_type(bound: &str, subject: &str, field: &InputField) -> Diagnostic {
    Diagnostic::error(
        format!("`{bound}` is for {subject}, and `{}` has the type `{}`", field.name, field.ty),
        "remove it, or name a field inside the variable with `path`",
    )
}

pub(super) fn default_out_of_bounds(field: &str, steps: &[&str], demand: &str) -> Diagnostic {
    let path: String = steps.iter().flat_map(|step| [".", step]).collect();
    Diagnostic::error(format!("the default of `{field}{path}` must {demand}"), "change the default or the bound")
}

pub(super) fn cannot_be_public(tool: &str, why: &str) -> Diagnostic {
    let help = "a caller without a token has no scopes and no claims: remove `public`, or what needs them";
    Diagnostic::error(format!("`{tool}` is public, but {why}"), help)
}

pub(super) fn too_many_scope_sets(limit: usize) -> Diagnostic {
    let message = format!("together, this tool's requirements allow more than {limit} different sets of scopes");
    Diagnostic::error(message, "select less, or make some fields optional, whose scopes do not count")
}

pub(super) fn nothing_to_derive() -> Diagnostic {
    Diagnostic::warning(
        Warning::IgnoredSetting,
        "`derive-scopes` is set, but the schema has no `@requiresScopes` or `@authenticated`",
        "introspection and a router's API schema leave them out; name the supergraph or the subgraphs as `schema`",
    )
}
