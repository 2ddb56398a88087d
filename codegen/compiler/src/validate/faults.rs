//! The diagnostics for faults that the validator misses or words badly.

use std::fmt::Display;

use apollo_compiler::Schema;

use super::advice::advice;
use crate::report::{Diagnostic, Warning};

pub(super) fn shape_conflict(operation: &str, key: impl Display) -> Diagnostic {
    let message =
        format!("`{operation}` selects `{key}` with two different types; strict gateways will refuse the operation");
    Diagnostic::warning(Warning::ShapeConflict, message, format!("give one `{key}` an alias"))
}

pub(super) fn undefined_variable(schema: &Schema, name: &str) -> Diagnostic {
    let message = format!("variable `${name}` is not defined");
    let help = advice(schema, &[], Some("UndefinedVariable"), &message);
    Diagnostic::error(message, help)
}

pub(super) fn may_be_the_clients(name: &str, file: &std::path::Path) -> Diagnostic {
    Diagnostic::warning(
        Warning::ClientSchema,
        format!("`{name}` is sent to the server, but comes from {}, which looks like the client's", file.display()),
        "if the server lacks it, name that file under `client-schema`, which changes this document's id",
    )
}
