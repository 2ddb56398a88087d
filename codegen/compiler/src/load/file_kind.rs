//! Tells from its extension what a file holds, and whether a search should pick it up.

use std::path::Path;

/// What a path was given for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Schema,
    /// Local fields and stubs, which the server does not have.
    ClientSchema,
    Operations,
    /// Any file, such as a resource.
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    /// JavaScript, or TypeScript with JSX.
    Script,
    /// TypeScript without JSX, in which `<T>x` is a cast.
    TypeScript,
    /// Ember's JavaScript or TypeScript, with `<template>` blocks in it.
    Glimmer,
    Vue,
    Svelte,
    Astro,
    Go,
    Python,
}

/// The extensions of the source files in which documents are found.
pub const SOURCE_EXTENSIONS: [&str; 15] =
    ["js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "cts", "gjs", "gts", "vue", "svelte", "astro", "go", "py"];
pub const GRAPHQL_EXTENSIONS: [&str; 3] = ["graphql", "gql", "graphqls"];

impl Language {
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "js" | "jsx" | "mjs" | "cjs" | "tsx" => Self::Script,
            "ts" | "mts" | "cts" => Self::TypeScript,
            "gjs" | "gts" => Self::Glimmer,
            "go" => Self::Go,
            "py" => Self::Python,
            "vue" => Self::Vue,
            "svelte" => Self::Svelte,
            "astro" => Self::Astro,
            _ => return None,
        })
    }
}

/// The name of the file's language, if it is one that may hold GraphQL and that we cannot read.
pub fn unreadable_language(file: &Path) -> Option<&'static str> {
    Some(match file.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "kt" | "kts" => "Kotlin",
        "java" => "Java",
        "scala" => "Scala",
        "swift" => "Swift",
        "dart" => "Dart",
        "rb" => "Ruby",
        "php" => "PHP",
        "cs" => "C#",
        "rs" => "Rust",
        "ex" | "exs" => "Elixir",
        "elm" => "Elm",
        "res" | "re" => "ReScript or Reason",
        "clj" | "cljs" => "Clojure",
        "coffee" => "CoffeeScript",
        "md" | "mdx" => "Markdown",
        "html" => "HTML",
        "yml" | "yaml" => "YAML",
        _ => return None,
    })
}

pub(super) fn is_json(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

pub(super) fn has_extension(file: &Path, role: Role) -> bool {
    let extension = file.extension().unwrap_or_default();
    GRAPHQL_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        || role == Role::Any
        || (role == Role::Schema && is_json(file))
}
