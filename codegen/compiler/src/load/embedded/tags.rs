//! Recognises the tags that mark a template literal as GraphQL, and the imports that rename them.

use std::collections::HashSet;

use super::token::Token;

pub(super) const MARKER: &str = "#graphql";
const TAGS: [&str; 2] = ["gql", "graphql"];
/// Modules whose default export is the tag.
const MODULES: [&str; 3] = ["graphql-tag", "graphql-tag.macro", "babel-plugin-relay/macro"];
/// How far back the start of type arguments is looked for.
const MAX_TYPE_TOKENS: usize = 256;

/// If the tokens end in an import of a GraphQL tag, the local name that the import gives it.
pub(super) fn alias<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    use Token::{Mark, Text, Word};
    match *tokens {
        [.., Mark(b'{' | b','), Word(tag), Word("as"), Word(alias)] if TAGS.contains(&tag) => Some(alias),
        [.., Word("import"), Word(alias), Word("from"), Text(module)]
        | [.., Word(alias), Mark(b'='), Word("require"), Mark(b'('), Text(module)]
            if MODULES.contains(&module) =>
        {
            Some(alias)
        }
        [.., Mark(b'}'), Word("from"), Text(module)] if MODULES.contains(&module) => {
            tokens.windows(3).rev().take(MAX_TYPE_TOKENS).find(|three| three.first() == Some(&Word("import"))).and_then(
                |three| match *three {
                    [_, Word(alias), Mark(b',')] => Some(alias),
                    _ => None,
                },
            )
        }
        _ => None,
    }
}

/// The function that a template after these tokens is tagged with, or is the first argument of.
pub(super) fn tag<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    let tokens = tokens.strip_suffix(&[Token::Mark(b'(')]).unwrap_or(tokens);
    match without_type_arguments(tokens)? {
        [.., Token::Word(name), Token::Mark(b'.'), Token::Word("experimental")] => Some(name),
        [.., Token::Mark(b'.'), Token::Word(_)] => None,
        [.., Token::Word(name)] => Some(name),
        _ => None,
    }
}

pub(super) fn is_tag(name: &str, aliases: &HashSet<&str>) -> bool {
    TAGS.contains(&name) || aliases.contains(name)
}

fn without_type_arguments<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<&'t [Token<'a>]> {
    if tokens.last() != Some(&Token::Mark(b'>')) {
        return Some(tokens);
    }
    let mut depth = 0_usize;
    for (index, token) in tokens.iter().enumerate().rev().take(MAX_TYPE_TOKENS) {
        match token {
            Token::Mark(b'>') => depth += 1,
            Token::Mark(b'<') if depth == 1 => return tokens.get(..index),
            Token::Mark(b'<') => depth -= 1,
            _ => {}
        }
    }
    None
}
