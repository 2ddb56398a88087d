//! The errors and warnings about settings, manifests and endpoints that several commands share.

use std::fmt::Display;
use std::io;
use std::path::Path;

use mcp_codegen_compiler::{Diagnostic, Warning};

use crate::output::{fault, usage};

pub(crate) fn no_threads(error: &io::Error) -> anyhow::Error {
    fault(format!("cannot start threads: {error}"), "check the process's limits")
}

pub(crate) fn unreadable_ca_file(path: &Path, error: &io::Error) -> anyhow::Error {
    fault(format!("cannot read {}: {error}", path.display()), "name a PEM file as `ca-file`")
}

pub(crate) fn introspection_is_off(said: &str) -> anyhow::Error {
    fault(
        format!("introspection is turned off at this endpoint: {said}"),
        "get the schema as a file from the API's owner, and pass it with `--schema`",
    )
}

pub(crate) fn no_schema_at_endpoint(said: &str) -> anyhow::Error {
    fault(
        format!("cannot get the endpoint's schema: {said}"),
        "check the URL, and pass any credentials with `--header 'Name: value'`",
    )
}

pub(crate) fn empty_manifest(path: &Path) -> anyhow::Error {
    fault(
        format!("{} holds no persisted documents", path.display()),
        "name the folder that `mcp-codegen generate` wrote, or a manifest file",
    )
}

pub(crate) fn id_with_two_texts(id: &str, origin: &Path) -> anyhow::Error {
    let message = format!("the id {id:?} has two different texts, one of them in {}", origin.display());
    fault(message, "an id must always mean one document: find which manifest was edited, and generate it again")
}

pub(crate) fn unreadable_folder(folder: &Path, error: impl Display) -> anyhow::Error {
    fault(format!("cannot read {}: {error}", folder.display()), "check its permissions, and that its files are UTF-8")
}

pub(crate) fn exploring_with_ids() -> anyhow::Error {
    usage("--explore runs queries that are on no allowlist, so it cannot go with --send document-id or extension")
}

pub(crate) fn exploring_around_confirmation() -> Diagnostic {
    let message = "a tool's `confirm` has no effect on `run_query`, which can run the same mutation unasked";
    Diagnostic::warning(Warning::IgnoredSetting, message, "pass `--confirm destructive`, or drop `--explore-mutations`")
}

pub(crate) fn exploring_behind_the_cache() -> anyhow::Error {
    usage("--explore-mutations would change data behind the cache's back, so it cannot go with --cache-ttl")
}

pub(crate) fn scaffolding_with_ids() -> anyhow::Error {
    usage("no gateway has the ids of operations that are scaffolded in memory: name --operations, or use --send query")
}

pub(crate) fn no_api() -> anyhow::Error {
    usage("there is no API to serve")
}

pub(crate) fn settings_of_no_api() -> anyhow::Error {
    usage(
        "operations, headers and the send mode belong to one API: choose it with --api, or set them in its [apis.NAME]",
    )
}

/// `None` if `settings` is empty.
pub(crate) fn no_effect(settings: &[&str], when: &str) -> Option<Diagnostic> {
    let (have, apply, them) =
        if settings.len() == 1 { ("has", "it applies", "it") } else { ("have", "they apply", "them") };
    let message = format!("`{}` {have} no effect, since {apply} only {when}", settings.join("`, `"));
    (!settings.is_empty())
        .then(|| Diagnostic::warning(Warning::IgnoredSetting, message, format!("change that, or remove {them}")))
}

pub(crate) fn generated_with_other_settings(path: &Path, keys: &[String]) -> Diagnostic {
    Diagnostic::warning(
        Warning::IgnoredSetting,
        format!(
            "{} was generated with other settings, so these have no effect: `{}`",
            path.display(),
            keys.join("`, `")
        ),
        "run `mcp-codegen generate` again with them, and review the change",
    )
}

pub(crate) fn several_apis() -> anyhow::Error {
    usage("the config has several APIs: choose one with --api NAME")
}

pub(crate) fn header_without_colon() -> anyhow::Error {
    usage("a --header has no colon: write it as 'Name: value'")
}

pub(crate) fn not_a_variable(what: &str) -> anyhow::Error {
    fault(
        format!("{what} has a `${{` that starts no variable"),
        "write `${NAME}`, or `$${` for those characters themselves",
    )
}

pub(crate) fn variable_not_set(what: &str, name: &str) -> anyhow::Error {
    fault(
        format!("{what} needs the environment variable {name}, which is not set or is empty"),
        "set it, and run again",
    )
}

pub(crate) fn credentials_lack(key: &str) -> anyhow::Error {
    fault(format!("this type of `[credentials]` needs `{key}`"), "docs/credentials.md has an example of each type")
}

pub(crate) fn login_without_a_name() -> anyhow::Error {
    fault("`operation` of `[credentials]` is no operation with a name", "write it as `mutation Login(…) { … }`")
}

pub(crate) fn login_not_found(name: &str) -> anyhow::Error {
    let help = "put it among the `operations`, and run `generate` again if its files are in use";
    fault(format!("the operation `{name}` of `[credentials]` was not found"), help)
}

pub(crate) fn login_is_a_tool(name: &str) -> anyhow::Error {
    fault(format!("the generated files make a tool of `{name}`, which signs in to the API"), "run `generate` again")
}

pub(crate) fn login_needs_one_place() -> anyhow::Error {
    let help = "set just one of `token` (a path in the result), `token-header` and `token-cookie`";
    fault("`[credentials]` must say where the login's reply has the token", help)
}

pub(crate) fn stray_credentials_key(key: &str) -> anyhow::Error {
    fault(format!("this type of `[credentials]` does not read `{key}`"), "remove the key, or change `type`")
}

pub(crate) fn unreadable_certificate(path: &Path, error: &io::Error) -> anyhow::Error {
    fault(format!("cannot read {}: {error}", path.display()), "check `client-certificate` and `client-key`")
}

pub(crate) fn exploring_without_a_schema() -> anyhow::Error {
    fault("`--generated` serves only what was reviewed, and `--explore` would let a model run more", "drop one of them")
}

pub(crate) fn document_is_not_its_id(path: &Path, document: &str, is_a_hash: bool) -> anyhow::Error {
    let help = if is_a_hash {
        "the file was edited after it was generated; restore it, or generate and review it again"
    } else {
        "an id that is no SHA-256 can be served only with `--send document-id` or `extension`"
    };
    fault(format!("in {}, the text of {document} does not match its id", path.display()), help)
}
