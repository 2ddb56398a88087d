//! The diagnostics for wrong settings.

use std::fmt::Display;
use std::path::Path;

use super::CONFIG_FILE;
use crate::report::{Diagnostic, Warning};

pub(super) fn no_such_api(name: &str, help: Option<String>) -> Diagnostic {
    Diagnostic::error(
        format!("{CONFIG_FILE} has no API named `{name}`"),
        help.unwrap_or_else(|| format!("add a table `[apis.{name}]`")),
    )
}

pub(super) fn bad_api_name(path: &Path, name: &str) -> Diagnostic {
    Diagnostic::error(
        format!("{}: {name:?} cannot name an API", path.display()),
        "use letters, digits, `_` and `-`: it names a folder and starts each tool's name",
    )
}

pub(super) fn nested_table(path: &Path, name: &str) -> Diagnostic {
    Diagnostic::error(
        format!("{}: `[apis.{name}]` cannot hold `serve` or `apis`", path.display()),
        "move that table to the top level of the file",
    )
}

pub(super) fn key_of_no_api(key: &str) -> Diagnostic {
    let message =
        format!("`{key}` belongs to one API, and the config has only those under `[apis]`, so it has no effect");
    Diagnostic::warning(Warning::IgnoredSetting, message, "set it under `[apis.NAME]`, or choose an API with `--api`")
}

pub(super) fn bad_variable(name: &str, error: impl Display) -> Diagnostic {
    Diagnostic::error(format!("the variable {name} is not valid: {error}"), "correct it or unset it")
}

pub(super) fn config_is_code(path: &Path) -> Diagnostic {
    Diagnostic::error(
        format!("{} is code, which mcp-codegen never runs", path.display()),
        "`mcp-codegen init` takes its literal values; or set `schema` and `operations` in mcp-codegen.toml",
    )
}

pub(super) fn several_projects(path: &Path, names: &[&str]) -> Diagnostic {
    Diagnostic::error(
        format!("{} has several projects, and none is named `default`: {}", path.display(), names.join(", ")),
        "copy the `schema` and `documents` of one to `schema` and `operations` in mcp-codegen.toml",
    )
}

pub(super) fn not_paths(path: &Path, key: &str) -> Diagnostic {
    Diagnostic::error(format!("{}: `{key}` names no paths", path.display()), "write a string, or a list of strings")
}

pub(super) fn variable_not_set(path: &Path, name: &str) -> Diagnostic {
    Diagnostic::error(format!("{} uses the variable {name}, which is not set", path.display()), "set it")
}
