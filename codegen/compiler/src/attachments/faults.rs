//! The diagnostics for views, icons, prompts and resources that cannot be used.

use std::fmt::Display;
use std::path::Path;

use crate::report::{Diagnostic, Warning};

pub(super) fn resources_share_a_uri(uri: &str) -> Diagnostic {
    Diagnostic::error(format!("two resources have the address {uri:?}"), "give each a `uri` of its own")
}

pub(super) fn bad_uri(uri: &str, cause: &str) -> Diagnostic {
    Diagnostic::error(
        format!("{uri:?} cannot be a resource's address: {cause}"),
        "write it like `shop://products/{id}`",
    )
}

pub(super) fn not_an_argument(name: &str, help: Option<String>) -> Diagnostic {
    let usual = "each `{name}` must be a variable that a caller may pass, with a single value";
    Diagnostic::error(
        format!("the address has `{{{name}}}`, which is no plain argument of the query"),
        help.as_deref().unwrap_or(usual),
    )
}

pub(super) fn missing_in_uri(name: &str) -> Diagnostic {
    Diagnostic::error(
        format!("`${name}` is required, but the address has no place for it"),
        format!("add `{{{name}}}`, or give it a default"),
    )
}

pub(super) fn resource_asks() -> Diagnostic {
    Diagnostic::error("a resource cannot ask for confirmation", "remove `confirm`, or `@mcpResource`")
}

pub(super) fn one_uri_for_many(path: &str) -> Diagnostic {
    Diagnostic::error(
        format!("`{path}` names several files, but they have one `uri` or `name`"),
        "give each file a table of its own",
    )
}

pub(super) fn too_large(path: &Path, limit: u64) -> Diagnostic {
    let message = format!("{} is larger than the limit of {} KiB", path.display(), limit >> 10);
    Diagnostic::error(message, "it would be compiled into the server, and sent whole")
}

pub(super) fn unreadable(path: &Path, error: impl Display) -> Diagnostic {
    Diagnostic::error(
        format!("cannot read {}: {error}", path.display()),
        "the path is relative to the file that names it",
    )
}

pub(super) fn bad_icon() -> Diagnostic {
    let help =
        "name an https or data URL, or a PNG, JPEG, WebP or SVG file, alone or as `{ src, mimeType, sizes, theme }`";
    Diagnostic::error("this is no icon", help)
}

pub(super) fn bad_meta() -> Diagnostic {
    let help = "write `{ key: \"value\" }`; for a key such as `a/b`, write the object as a string of JSON";
    Diagnostic::error("`meta` must be an object, without variables", help)
}

pub(super) fn unknown_view(name: &str, help: Option<String>) -> Diagnostic {
    let usual = "write \"table\", \"card\", \"chart\", or the path of an .html file";
    Diagnostic::error(format!("there is no view named {name:?}"), help.as_deref().unwrap_or(usual))
}

pub(super) fn view_without_rows(kind: &str) -> Diagnostic {
    Diagnostic::error(
        format!("a {kind} needs a list of objects, and this operation selects none"),
        "use `view: \"card\"`",
    )
}

pub(super) fn bad_front_matter(cause: impl Display) -> Diagnostic {
    let help =
        "start the file with `---`, then `name:` and any `description`, `arguments`, `tools` and `scopes`, then `---`";
    Diagnostic::error(format!("this prompt's front matter is not valid: {cause}"), help)
}

pub(super) fn misspelt_key(key: &str, help: String) -> Diagnostic {
    Diagnostic::error(format!("unknown key `{key}`"), help)
}

pub(super) fn key_passed_over(key: &str, meant: &str) -> Diagnostic {
    Diagnostic::warning(
        Warning::IgnoredSetting,
        format!("the unknown key `{key}` has no effect"),
        format!("did you mean `{meant}`?"),
    )
}

pub(super) fn too_many_placeholders(limit: usize) -> Diagnostic {
    Diagnostic::error(format!("this prompt has more than the limit of {limit} placeholders"), "split it, or use fewer")
}

pub(super) fn unknown_placeholder(name: &str, help: Option<String>) -> Diagnostic {
    let usual = "list it under `arguments` in the front matter";
    Diagnostic::error(format!("`{{{{{name}}}}}` is no argument of this prompt"), help.as_deref().unwrap_or(usual))
}

pub(super) fn unknown_tool(name: &str, help: Option<String>) -> Diagnostic {
    let usual = "`mcp-codegen list` shows the tools; name them without any prefix";
    Diagnostic::error(
        format!("this prompt needs the tool `{name}`, which does not exist"),
        help.as_deref().unwrap_or(usual),
    )
}

pub(super) fn prompt_of_a_skipped_tool(prompt: &str, tool: &str) -> Diagnostic {
    let message = format!("the prompt `{prompt}` is left out, since its tool `{tool}` is");
    Diagnostic::warning(Warning::BrokenOperation, message, "mend that tool's operation")
}

pub(super) fn prompts_share_a_name(name: &str) -> Diagnostic {
    Diagnostic::error(format!("two prompts are named `{name}`"), "rename one")
}

pub(super) fn empty_prompt() -> Diagnostic {
    Diagnostic::error("this prompt has no text", "write it below the front matter")
}
