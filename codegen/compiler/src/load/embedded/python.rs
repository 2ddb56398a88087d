//! Scans Python for the strings that are passed to `gql`.

use super::literal::{Literal, Part, Quoting};
use super::script::{Scanner, is_word};
use super::token::Token;

pub(super) fn literals(text: &str) -> Vec<Literal> {
    let (mut scanner, mut found) = (Scanner::new(text), Vec::<Literal>::new());
    let (mut tokens, mut tags): (Vec<Token<'_>>, Vec<&str>) = (Vec::new(), vec!["gql"]);
    // Whether the last token ended a document, which a string beside it goes on with.
    let mut is_open = false;
    while let [byte, ..] = scanner.rest() {
        let word = scanner.take_while(is_word);
        let is_prefix = word.len() <= 2 && word.chars().all(|letter| "rRfFuUbB".contains(letter));
        let token = match scanner.rest().first() {
            Some(&quote @ (b'"' | b'\'')) if is_prefix => {
                let parts = filled_string(&mut scanner, text, quote, word);
                match (found.last_mut().filter(|_| is_open), without_dedent(&tokens)) {
                    (Some(open), _) => open.0.extend(parts),
                    (None, [.., Token::Word(tag), Token::Mark(b'(')])
                    | (None, [.., Token::Word(tag), Token::Mark(b'('), Token::Word(_), Token::Mark(b'=')])
                        if tags.contains(tag) =>
                    {
                        found.push(Literal(parts));
                        is_open = true;
                    }
                    _ => {}
                }
                tokens.push(Token::Value);
                continue;
            }
            _ if !word.is_empty() => Token::Word(word),
            _ if *byte == b'#' => {
                scanner.pass(b"\n");
                continue;
            }
            _ => {
                scanner.at += 1;
                if byte.is_ascii_whitespace() || *byte == b'\\' {
                    continue;
                }
                Token::Mark(*byte)
            }
        };
        // `"""…""" + FIELDS + """…"""` has an interpolation between its strings.
        let joins = matches!(tokens.last(), Some(Token::Mark(b'+'))) && matches!(token, Token::Word(_));
        if let Some(open) = found.last_mut().filter(|_| is_open && joins) {
            let (hole, end) = (Some(scanner.at - word.len()..scanner.at), scanner.at);
            open.0.push(Part { text: end..end, quoting: Quoting::Raw, hole });
        }
        is_open &= joins || token == Token::Mark(b'+');
        tokens.push(token);
        if let [.., Token::Word("import") | Token::Mark(b',' | b'('), Token::Word("gql"), Token::Word("as"), last] =
            tokens.as_slice()
            && let (Token::Word(alias), true) = (last, tags.len() < MAX_ALIASES)
        {
            tags.push(alias);
        }
    }
    found
}

/// `gql(dedent("…"))` and `gql(textwrap.dedent("…"))` read as `gql("…")`.
fn without_dedent<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    match tokens {
        [before @ .., Token::Word(_), Token::Mark(b'.'), Token::Word("dedent" | "cleandoc"), Token::Mark(b'(')]
        | [before @ .., Token::Word("dedent" | "cleandoc"), Token::Mark(b'(')] => before,
        _ => tokens,
    }
}

/// Scans a string, with a hole wherever a `%`, `.format` or `.replace` after it puts a value.
fn filled_string(scanner: &mut Scanner<'_>, text: &str, quote: u8, prefix: &str) -> Vec<Part> {
    let start = scanner.at;
    let parts = string(scanner, quote, prefix);
    let after = text.get(scanner.at..).unwrap_or_default().trim_start();
    if after.starts_with(".format(") {
        scanner.at = start;
        return string(scanner, quote, &format!("f{prefix}"));
    }
    let replaced = after.strip_prefix(".replace(").and_then(|rest| rest.trim_start().strip_prefix(['"', '\'']));
    let sign = match replaced.and_then(|rest| rest.split(['"', '\'', '\n']).next()) {
        Some(sign) if !sign.trim().is_empty() => sign,
        _ if after.starts_with('%') => "%",
        _ => return parts,
    };
    let with_holes = |Part { text: range, quoting, mut hole }: Part| {
        let (mut pieces, mut from) = (Vec::new(), range.start);
        for (offset, _) in text.get(range.clone()).unwrap_or_default().match_indices(sign) {
            let (at, rest) = (range.start + offset, text.get(range.start + offset..range.end).unwrap_or_default());
            let length = if sign == "%" { placeholder_length(rest) } else { sign.len() };
            if at >= from {
                pieces.push(Part { text: from..at, quoting, hole: hole.replace(at..at + length) });
                from = at + length;
            }
        }
        pieces.push(Part { text: from..range.end, quoting, hole });
        pieces
    };
    parts.into_iter().flat_map(with_holes).collect()
}

/// Of `%s`, `%d` or `%(name)s` at the start of `text`.
fn placeholder_length(text: &str) -> usize {
    let name = text.strip_prefix("%(").map_or(0, |rest| rest.bytes().take_while(|byte| is_word(*byte)).count() + 2);
    let length = 2 + name;
    if text.is_char_boundary(length) { length } else { 1 }
}

/// No real file imports one function under more names.
const MAX_ALIASES: usize = 16;

/// Scans a string from its opening quote. An unclosed one ends with its line, or with the file if it has three quotes.
fn string(scanner: &mut Scanner<'_>, quote: u8, prefix: &str) -> Vec<Part> {
    let is_formatted = prefix.contains(['f', 'F']);
    let quoting = Quoting::Python { is_raw: prefix.contains(['r', 'R']), is_formatted };
    let three = [quote; 3];
    let closer: &[u8] = if scanner.rest().starts_with(&three) { &three } else { &[quote] };
    scanner.at += closer.len();
    let (mut parts, mut start, mut hole) = (Vec::new(), scanner.at, None);
    loop {
        match scanner.rest() {
            [] => break,
            [b'\n', ..] if closer.len() == 1 => break,
            rest if rest.starts_with(closer) => break,
            [b'\\', next, ..] if *next != b'{' => scanner.at += 2,
            [b'{', b'{', ..] if is_formatted => scanner.at += 2,
            [b'{', ..] if is_formatted => {
                let opened = scanner.at;
                parts.push(Part { text: start..opened, quoting, hole });
                scanner.take_while(|byte| byte != b'}' && byte != b'\n');
                scanner.at += usize::from(scanner.rest().starts_with(b"}"));
                (start, hole) = (scanner.at, Some(opened..scanner.at));
            }
            _ => scanner.at += 1,
        }
    }
    parts.push(Part { text: start..scanner.at, quoting, hole });
    scanner.at += if scanner.rest().starts_with(closer) { closer.len() } else { 0 };
    parts
}
