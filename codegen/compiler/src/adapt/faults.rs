//! The diagnostics for `[tools]` tables and client syntax that cannot be used.

use mcp_codegen_definitions::text::excerpt;

use crate::report::{Diagnostic, Warning};

pub(super) fn not_a_table(key: &str) -> Diagnostic {
    let help = "an operation has a table such as `[tools.GetCart]`, and a variable `[tools.GetCart.variables.id]`";
    Diagnostic::error(format!("`{key}` must be a table"), help)
}

pub(super) fn unknown_key(key: &str, help: Option<String>) -> Diagnostic {
    Diagnostic::error(format!("unknown key `{key}`"), help.as_deref().unwrap_or("docs/directives.md lists the keys"))
}

pub(super) fn not_a_flag(key: &str) -> Diagnostic {
    Diagnostic::error(format!("`{key}` must be true or false"), "write it without quotes")
}

pub(super) fn not_a_path() -> Diagnostic {
    Diagnostic::error("`file` must be one path or glob", "write it in quotes, relative to this file")
}

pub(super) fn not_a_name(key: &str) -> Diagnostic {
    Diagnostic::error(format!("{key:?} is no GraphQL name"), "use letters, digits and `_`")
}

pub(super) fn bad_pattern(pattern: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(format!("`{pattern}` is not a valid pattern: {cause}"), "write a name, with `*` for any text")
}

pub(super) fn no_such_operation(name: &str, help: Option<String>) -> Diagnostic {
    let usual = "check that `operations` names its file; source files need a glob with their extension";
    Diagnostic::error(format!("no operation matches `{name}`"), help.as_deref().unwrap_or(usual))
}

pub(super) fn no_such_variable(operations: &str, name: &str) -> Diagnostic {
    Diagnostic::error(format!("`{operations}` has no variable `${name}`"), "name it as the operation does, without `$`")
}

pub(super) fn guard_overruled(pattern: &str, argument: &str, operation: &str) -> Diagnostic {
    Diagnostic::warning(
        Warning::OverruledGuard,
        format!("the table `{pattern}` replaces the `{argument}` of `{operation}` with one that allows more"),
        format!("state the one that you mean under `[tools.{operation}]`"),
    )
}

pub(super) fn guard_passes_over(pattern: &str, table: &str) -> Diagnostic {
    Diagnostic::warning(
        Warning::IgnoredSetting,
        format!("the guards of `{pattern}` do not reach `{table}`, which has no name but its file's"),
        format!("name the operation, or set `file` under `[tools.{table}]`"),
    )
}

pub(super) fn unexpected_mutation(table: &str) -> Diagnostic {
    let message = format!("the table `{table}` picks a mutation without a name, and does not say that it expects one");
    Diagnostic::error(message, "if that is meant, add `read-only = false` or `confirm = true` to the table")
}

pub(super) fn shared_table_idle(key: &str, variable: Option<&str>) -> Diagnostic {
    let with = variable.map(|name| format!(" with a variable `${name}`")).unwrap_or_default();
    Diagnostic::warning(
        Warning::IgnoredSetting,
        format!("`{key}` matches no tool{with} of any API, so this has no effect"),
        "beside `[apis]`, a table at the top only adds to tools; to make one, write `[apis.NAME.tools.OPERATION]`",
    )
}

pub(super) fn shared_guard_clashes(argument: &str, operation: &str) -> Diagnostic {
    let why = match argument {
        "public" => format!("a table at the top cannot make `{operation}` public"),
        _ => format!("`{operation}` has another `{argument}` already"),
    };
    Diagnostic::warning(
        Warning::IgnoredSetting,
        format!("{why}, so this one has no effect on it"),
        "state the one that you mean under `[apis.NAME.tools]`, and only there",
    )
}

pub(super) fn only_client_fields(name: &str) -> Diagnostic {
    Diagnostic::error(format!("`{name}` selects only fields of the client"), "it asks the API nothing, so unmark it")
}

pub(super) fn unknown_fragment_argument(fragment: &str, name: &str) -> Diagnostic {
    let message = format!("the fragment `{fragment}` has no argument `{name}`");
    Diagnostic::error(message, "declare it in the fragment's `@argumentDefinitions`")
}

pub(super) fn provided_argument(name: &str) -> Diagnostic {
    let message = format!("`{name}` comes from a provider, whose value is known only when the app runs");
    Diagnostic::error(message, "give it a `defaultValue`, or pass it with `@arguments`")
}

pub(super) fn too_many_expansions(limit: usize) -> Diagnostic {
    let message = format!("with their `@arguments` filled in, fragments take more than {limit} bytes of arguments");
    Diagnostic::error(message, "look for fragments that each pass the next one several different values")
}

pub(super) fn header_without_name() -> Diagnostic {
    Diagnostic::error("`@mcpHeader` names no header", "write `@mcpHeader(name: \"x-company-id\")`")
}

/// It has no place, since an excerpt would show the text.
pub(super) fn text_in_login() -> Diagnostic {
    let message = "`operation` of [credentials] has a string in it, and a secret there would reach the generated files";
    Diagnostic::error(message, "make it a variable, and give its value under `variables`")
}

pub(super) fn no_login(stated: &str) -> Diagnostic {
    let message = format!("`operation` of [credentials] is {:?}, which is no operation", excerpt(stated, 60));
    Diagnostic::error(message, "name one of those in `operations`, or write its whole text")
}
