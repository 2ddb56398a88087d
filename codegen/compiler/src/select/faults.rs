//! The diagnostics for operations and fragments that cannot be selected.

use std::fmt::Display;

use crate::report::{Diagnostic, Warning};

pub(super) fn too_many_fields(limit: usize) -> Diagnostic {
    let message = format!("with its fragments written out, this operation selects more than {limit} fields");
    Diagnostic::error(message, "look for fragments that each spread the next one several times")
}

pub(super) fn empty_selection(field: &str) -> Diagnostic {
    let message = format!("the selection of `{field}` is empty, which most servers refuse");
    Diagnostic::error(message, "select at least one field, such as `__typename`")
}

pub(super) fn fragment_cycle(name: &str) -> Diagnostic {
    let message = format!("the fragment `{name}` spreads itself, directly or through others");
    Diagnostic::error(message, "break the cycle: write out as many levels as you need")
}

pub(super) fn fragments_share_a_name(name: &str, first: &str) -> Diagnostic {
    let help = format!("rename it, or make it the same as the one at {first}");
    Diagnostic::error(format!("two different fragments are named `{name}`"), help)
}

pub(super) fn too_deep(limit: usize) -> Diagnostic {
    let message = format!("fields and fragments nest more than {limit} deep here");
    Diagnostic::error(message, "split the operation into shallower ones")
}

pub(super) fn operations_share_a_name(name: &str, first: &str) -> Diagnostic {
    let help = format!("rename this one or the one at {first}, or pick one with `file = \"…\"` under `[tools.{name}]`");
    Diagnostic::error(format!("two tools come from operations named `{name}`"), help)
}

pub(super) fn no_tool(files: usize) -> Diagnostic {
    let message = format!("no tool was found: no operation in the {files} file(s) read is marked `@mcpTool`");
    Diagnostic::error(
        message,
        "mark one, as in `query GetCart @mcpTool { ... }` or by a table `[tools.GetCart]` in mcp-codegen.toml, \
         or write some with `mcp-codegen scaffold`",
    )
}

pub(super) fn subscription() -> Diagnostic {
    let help = "a tool call has one result: use a query that the assistant can repeat";
    Diagnostic::error("a subscription cannot be a tool", help)
}

pub(super) fn anonymous(kind: impl Display) -> Diagnostic {
    let help = format!("name it, as in `{kind} MyTool @mcpTool {{ ... }}`");
    Diagnostic::error("an anonymous operation cannot be a tool", help)
}

pub(super) fn misspelt_directive(name: &str, meant: &str) -> Diagnostic {
    Diagnostic::error(format!("unknown directive `@{name}`"), format!("did you mean `@{meant}`?"))
}

pub(super) fn unmarked(directive: &str) -> Diagnostic {
    let message = format!("this operation uses `@{directive}` but is not marked itself, so it is ignored");
    Diagnostic::warning(Warning::UnmarkedOperation, message, "put `@mcpTool` before the operation's first `{`")
}

pub(super) fn optional_not_selected(path: &str) -> Diagnostic {
    let help = "name a field by all its keys in the result, as in `rows.nodes.note`";
    Diagnostic::error(format!("`optional` has `{path}`, which the operation does not select"), help)
}

pub(super) fn optional_in_manifest(operation: &str) -> Diagnostic {
    let message = format!("`{operation}` comes from a manifest, whose text cannot change to make a part optional");
    Diagnostic::error(message, "copy the operation to a GraphQL file, or use `selectable`")
}
