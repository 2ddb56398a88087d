//! Takes a GraphQL literal in the canonical form, such as `{take:5 order:ASC}`, and gives it as JSON.

use serde_json::Value;

use super::parts::skip_string;

pub(crate) fn from_literal(literal: &str) -> Option<Value> {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || b"_-+.".contains(&byte);
    let (mut json, mut bytes) = (String::new(), literal.bytes().enumerate().peekable());
    while let Some((start, first)) = bytes.next() {
        if first == b'"' {
            skip_string(&mut bytes);
        }
        while is_word(first) && bytes.next_if(|&(_, byte)| is_word(byte)).is_some() {}
        let next = bytes.peek().copied();
        let token = literal.get(start..next.map_or(literal.len(), |(end, _)| end))?.trim();
        if !matches!(token, "" | ":" | "}" | "]") && !json.is_empty() && !json.ends_with([':', '{', '[']) {
            json.push(',');
        }
        let is_plain = matches!(token, "true" | "false" | "null") && next.is_none_or(|(_, byte)| byte != b':');
        let quote = if (first.is_ascii_alphabetic() || first == b'_') && !is_plain { "\"" } else { "" };
        json.extend([quote, token, quote]);
    }
    serde_json::from_str(&json).ok()
}
