//! What is said when there is nothing to scaffold, or nowhere to put it.

use crate::report::Diagnostic;

pub(super) fn no_field_left(reasons: &[String]) -> Diagnostic {
    let usual = "check the `include` and `exclude` patterns; mutations are left out unless they are asked for";
    let help = reasons.iter().map(String::as_str).chain([usual]).collect::<Vec<_>>().join("\n");
    Diagnostic::error("no field of the schema is left to make a tool of", help)
}

pub(super) fn no_such_field(setting: &str, unused: &str, help: Option<String>) -> Diagnostic {
    let help = help.as_deref().unwrap_or("write `Type.field`, or a field's name alone");
    Diagnostic::error(format!("`{setting}` names `{unused}`, which matches no field"), help)
}

pub(super) fn holds_a_schema(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} holds a schema, not operations"), "name another file with `--out`")
}

pub(super) fn no_such_mutation(unused: &str, help: Option<String>) -> Diagnostic {
    let help = help.as_deref().unwrap_or("the schema offers no mutations");
    Diagnostic::error(format!("no mutation matches `{unused}`"), help)
}

pub(super) fn bad_pattern(pattern: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(format!("`{pattern}` is not a valid pattern: {cause}"), "write a name, with `*` for any text")
}
