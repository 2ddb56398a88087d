//! The errors and warnings of individual commands.

use std::path::Path;

use mcp_codegen_compiler::{Diagnostic, Warning};

use crate::output::{fault, usage};

pub(super) fn arguments_not_an_object(error: &serde_json::Error) -> anyhow::Error {
    usage(format!("the arguments are not a JSON object ({error}): write them like '{{\"id\": \"1\"}}'"))
}

pub(super) fn document_missing(folder: &Path, tool: &str) -> anyhow::Error {
    fault(
        format!("in {}, the document of `{}` is not in the manifest", folder.display(), tool),
        "generate the folder again",
    )
}

pub(super) fn id_not_the_hash(folder: &Path, id: &str) -> anyhow::Error {
    let message = format!("in {}, the id {id:?} is not the SHA-256 of its text", folder.display());
    fault(message, "the manifest was edited or is another tool's: run `mcp-codegen generate` again")
}

pub(super) fn not_an_operation(id: &str) -> anyhow::Error {
    fault(format!("the document {id:?} is not a GraphQL operation"), "remove it from the manifest that has it")
}

pub(super) fn id_not_a_file_name(id: &str) -> anyhow::Error {
    fault(format!("the id {id:?} cannot be a file's name"), "export in another format")
}

pub(super) fn file_has_another_text(path: &Path) -> anyhow::Error {
    fault(
        format!("{} holds another text for the same id", path.display()),
        "an id must always mean one document: find out why, and remove the file",
    )
}

pub(super) fn no_api_has_operations() -> anyhow::Error {
    usage("no API in the config has `operations`")
}

pub(super) fn stale(path: &Path, state: &str) -> Diagnostic {
    Diagnostic::error(format!("{} is {state}", path.display()), "run `mcp-codegen generate`, and commit the result")
}

pub(super) fn config_exists(config_file: &Path) -> anyhow::Error {
    fault(format!("{} exists already", config_file.display()), "edit it, or run `init` in another folder")
}

pub(super) fn no_schema_for_the_app() -> anyhow::Error {
    fault("these operations need their schema, so nothing was written", "pass `--schema PATH` or `--endpoint URL`")
}

pub(super) fn no_such_tool(wanted: &str, help: Option<String>) -> anyhow::Error {
    fault(format!("there is no tool named {wanted:?}"), help.as_deref().unwrap_or("`mcp-codegen list` shows them all"))
}

pub(super) fn cannot_append(name: &str) -> anyhow::Error {
    fault(format!("{name} is not UTF-8, so it cannot be added to"), "save it as UTF-8")
}

pub(super) fn half_of_oauth() -> anyhow::Error {
    usage("OAuth needs both --oauth-issuer and --oauth-resource, or `issuer` and `resource` under [serve.oauth]")
}

pub(super) fn unknown_log_level() -> anyhow::Error {
    usage("MCP_CODEGEN_LOG must be off, error, warn, info, debug or trace")
}

pub(super) fn no_manifest() -> anyhow::Error {
    usage("name the manifest to validate")
}

pub(super) fn no_operation() -> Diagnostic {
    Diagnostic::error("the document has no operation", "remove it from the manifest")
}

pub(super) fn not_settings(path: &Path) -> anyhow::Error {
    fault(format!("{} holds no settings", path.display()), "it should be keys with their values")
}

pub(super) fn config_of_cosmo(path: &Path) -> anyhow::Error {
    fault(format!("{} has the key `mcp`, as the config of Cosmo's router does", path.display()), "pass `--from cosmo`")
}

pub(super) fn no_cosmo_operations(path: &Path) -> anyhow::Error {
    fault(
        format!("{} leads to no operations", path.display()),
        "name the folder of .graphql files, or a router config whose `mcp.storage` is in the file system",
    )
}

pub(super) fn exchange_without_oauth() -> anyhow::Error {
    fault(
        "`[credentials]` acts as each caller, but nothing signs callers in",
        "serve with `--transport http`, `--oauth-issuer` and `--oauth-resource`",
    )
}

pub(super) fn cannot_bundle(what: &str) -> anyhow::Error {
    fault(format!("a bundle cannot have {what}"), "bundle a config whose API takes a header or client credentials")
}

/// `None` if `settings` is empty.
pub(super) fn not_in_a_bundle(settings: &[String]) -> Option<Diagnostic> {
    let message = format!("these have no effect in a bundle: `{}`", settings.join("`, `"));
    let help =
        "it serves generated files on stdio to whoever installs it; remove what they must not have with `exclude`";
    (!settings.is_empty()).then(|| Diagnostic::warning(Warning::IgnoredSetting, message, help))
}

pub(super) fn unreadable_binary(path: &Path, error: &std::io::Error) -> anyhow::Error {
    fault(format!("cannot read {}: {error}", path.display()), "give `--binary` the mcp-codegen program to pack")
}
