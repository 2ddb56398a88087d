//! Takes a value of Apollo MCP Server's config, and gives it in our syntax for variables, without any secret.

use heck::ToShoutySnakeCase;

const SECRET_WORDS: [&str; 11] =
    ["auth", "cookie", "credential", "jwt", "key", "pass", "secret", "session", "sign", "token", "bearer"];
const SCHEMES: [&str; 4] = ["", "bearer", "basic", "token"];
/// A run of letters and digits this long is more likely a key than a word.
const KEY_LENGTH: usize = 16;

enum Piece<'a> {
    Text(&'a str),
    /// With its default.
    Variable(&'a str, Option<&'a str>),
}

/// Apollo has `${env.NAME}` and `${env.NAME:-default}`, and `$$` for `$`.
fn pieces(mut rest: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = rest.split_once('$') {
        pieces.push(Piece::Text(before));
        match after.strip_prefix("{env.").and_then(|inner| inner.split_once('}')) {
            Some((inner, after)) => {
                let (name, default) = inner.split_once(":-").map_or((inner, None), |(name, value)| (name, Some(value)));
                pieces.push(Piece::Variable(name, default));
                rest = after;
            }
            None => {
                rest = after.strip_prefix('$').unwrap_or(after);
                pieces.push(Piece::Text(if rest.starts_with('{') { "$$" } else { "$" }));
            }
        }
    }
    pieces.push(Piece::Text(rest));
    pieces
}

/// For a setting in which we expand variables too.
pub(super) fn with_variables(text: &str, keeps_defaults: bool) -> String {
    let written = pieces(text).into_iter().map(|piece| match piece {
        Piece::Text(text) => text.to_owned(),
        Piece::Variable(name, Some(default)) if keeps_defaults => format!("${{{name}:-{default}}}"),
        Piece::Variable(name, _) => format!("${{{name}}}"),
    });
    written.collect()
}

/// For a setting in which we do not: with each variable's default, and whether it had any. `None` if one has none.
pub(super) fn with_defaults(text: &str) -> Option<(String, bool)> {
    let pieces = pieces(text);
    let written = pieces.iter().map(|piece| match *piece {
        Piece::Text("$$") => Some("$"),
        Piece::Text(text) => Some(text),
        Piece::Variable(_, default) => default,
    });
    Some((written.collect::<Option<_>>()?, pieces.iter().any(|piece| matches!(piece, Piece::Variable(..)))))
}

/// A header's value, and the variable that the user must now set if the value was kept out.
pub(super) fn header(name: &str, value: &str) -> (String, Option<String>) {
    let has_secret_word = |text: &str| SECRET_WORDS.iter().any(|word| text.to_lowercase().contains(word));
    let looks_like_a_key = |text: &str| {
        let is_mixed = |run: &str| run.contains(|c: char| c.is_ascii_digit()) && run.contains(char::is_alphabetic);
        text.split([' ', '/', ',', ';', '(', ')']).any(|run| run.len() >= KEY_LENGTH && is_mixed(run))
    };
    let written = with_variables(value, true);
    if !has_secret_word(name) && !has_secret_word(value) && !looks_like_a_key(value) {
        return (written, None);
    }
    let pieces = pieces(value);
    let is_bare = |piece: &Piece<'_>| match piece {
        Piece::Text(text) => SCHEMES.contains(&text.trim().to_lowercase().as_str()),
        Piece::Variable(..) => true,
    };
    if pieces.iter().all(is_bare) {
        let had_default = pieces.iter().find_map(|piece| match piece {
            Piece::Variable(name, Some(_)) => Some((*name).to_owned()),
            _ => None,
        });
        return (with_variables(value, false), had_default);
    }
    let variable: String =
        name.to_shouty_snake_case().chars().filter(|c| c.is_ascii_alphanumeric() || *c == '_').collect();
    (format!("${{{variable}}}"), Some(variable))
}
