//! The diagnostics for paths and files that cannot be loaded.

use std::fmt::Display;
use std::path::Path;

use mcp_codegen_definitions::text::excerpt;

use super::file_kind::Role;
use crate::report::{Diagnostic, Warning};

pub(super) fn no_schema() -> Diagnostic {
    Diagnostic::error(
        "no schema is named",
        "pass `--schema PATH`, call `Builder::schema`, or set `schema` in mcp-codegen.toml",
    )
}

pub(super) fn no_root_type() -> Diagnostic {
    Diagnostic::error(
        "the schema has no query or mutation type",
        "name the file that defines `type Query`, or a `schema { query: ... }`",
    )
}

pub(super) fn missing_import(written: &str) -> Diagnostic {
    let help = "the path is relative to this file; fragments in any operations file need no import";
    Diagnostic::warning(Warning::MissingImport, format!("the imported file `{written}` does not exist"), help)
}

pub(super) fn url_as_path() -> Diagnostic {
    Diagnostic::error(
        "a URL cannot be read here: a build never touches the network",
        "save the schema with `mcp-codegen introspect --endpoint URL --out schema.graphql`, and name that file",
    )
}

pub(super) fn bad_glob(glob: &str, cause: &str) -> Diagnostic {
    let glob = excerpt(glob, 200);
    Diagnostic::error(format!("`{glob}` is not a valid glob: {cause}"), "write it like `operations/**/*.graphql`")
}

pub(super) fn cannot_search(folder: &Path, error: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot search {}: {error}", folder.display()), "check its permissions and links")
}

pub(super) fn field_defined_twice(owner: &str, name: &str, kept: impl Display, ty: impl Display) -> Diagnostic {
    let message = format!("`{owner}.{name}` is defined as both `{kept}` and `{ty}`; `{kept}` is used");
    Diagnostic::warning(Warning::SchemaFault, message, "remove the definition that is out of date")
}

pub(super) fn unreadable(name: &str, error: impl Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read {name}: {error}"), "check the path and its permissions")
}

pub(super) fn too_large(name: &str, limit: u64) -> Diagnostic {
    Diagnostic::error(format!("{name} is larger than the limit of {} MiB", limit >> 20), "split it into several files")
}

pub(super) fn saved_as_utf32(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is saved as UTF-32"), "save it as UTF-8")
}

pub(super) fn not_utf8(name: &str) -> Diagnostic {
    Diagnostic::error(
        format!("{name} is not UTF-8; it may be saved in a legacy code page such as Windows-1252"),
        "save it as UTF-8: the code page cannot be told from the file, and a guess could change its text",
    )
}

pub(super) fn damaged_utf16(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} starts as UTF-16 but is cut short or damaged"), "save it again as UTF-8")
}

pub(super) fn no_file_matches(path: &str, folder: &Path, role: Role) -> Diagnostic {
    let (wanted, more) = match role {
        Role::Schema => (".graphql, .gql, .graphqls or .json", ""),
        Role::Operations => (".graphql or .gql", ", and source files need a glob with their extension"),
        Role::ClientSchema => (".graphql, .gql or .graphqls", ""),
        Role::Any => ("such", ""),
    };
    Diagnostic::error(
        format!("`{path}` matches no file"),
        format!("{} was searched for {wanted} files; `**/` in a glob searches subfolders too{more}", folder.display()),
    )
}

pub(super) fn unreadable_language(path: &Path, language: &str) -> Diagnostic {
    Diagnostic::error(
        format!("{} is {language}, in which mcp-codegen cannot find GraphQL", path.display()),
        "copy its operations to a .graphql file; source files can be JavaScript, TypeScript, Vue, Svelte, Astro, Go \
         or Python",
    )
}

pub(super) fn interpolated() -> Diagnostic {
    Diagnostic::error(
        "this interpolation is inside a definition, and its value is known only when the app runs",
        "write it out, or make it a variable or a named fragment",
    )
}

pub(super) fn templates_too_deep(limit: usize) -> Diagnostic {
    Diagnostic::error(
        format!("templates nest more than the limit of {limit} deep here"),
        "leave the file out, with `!` before its path in `operations`",
    )
}

pub(super) fn too_many_documents(path: &Path, limit: usize) -> Diagnostic {
    Diagnostic::error(
        format!("{} has more than the limit of {limit} GraphQL templates", path.display()),
        "split the file, or leave it out with `!` before its path in `operations`",
    )
}

pub(super) fn not_a_manifest(path: &Path, cause: impl Display) -> Diagnostic {
    Diagnostic::error(
        format!("{} is not a manifest: {cause}", path.display()),
        "a manifest is { \"<id>\": \"<document>\" }, or in Apollo's or Hasura's format",
    )
}

pub(super) fn unusable_id(path: &Path, id: &str) -> Diagnostic {
    Diagnostic::error(
        format!("{} has the id {id:?}, which cannot be used", path.display()),
        "an id is visible ASCII, without quotes and backslashes",
    )
}

pub(super) fn not_data(format: &str, cause: impl Display) -> Diagnostic {
    Diagnostic::error(format!("this is not valid {format}: {cause}"), "check the quotes, brackets and indents here")
}

#[cfg(not(feature = "yaml"))]
pub(super) fn no_yaml(name: &str) -> Diagnostic {
    Diagnostic::error(
        format!("{name} has YAML, which this build cannot read"),
        "turn on the feature `yaml` of mcp-codegen",
    )
}
