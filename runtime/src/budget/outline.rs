//! Takes a canonical document, and gives what each key of its result stands for.
//!
//! The runtime has no GraphQL parser, and needs none for this: the canonical form has no comments or block strings.

use std::collections::HashMap;

use mcp_codegen_internal::paging::{self, Argument};

use crate::json::parts::skip_string;

/// By key, wherever in the result it is. It is empty for a tool without a document.
#[derive(Default)]
pub(super) struct Outline<'a>(HashMap<&'a str, Selected<'a>>);

#[derive(Default)]
pub(super) struct Selected<'a> {
    /// The field's own name, which differs from the key under an alias.
    pub field: &'a str,
    pub has_selection: bool,
    /// Each argument or input field that a variable feeds, with that variable.
    pub fed: Vec<(&'a str, &'a str)>,
    /// Those of its arguments that page it, fed by a variable or not.
    pub paging: Vec<Argument>,
}

impl<'a> Outline<'a> {
    pub fn of(document: &'a str) -> Self {
        let tokens = tokens(document);
        let before = |index: usize, back: usize| index.checked_sub(back).and_then(|at| tokens.get(at)).copied();
        let mut keys: HashMap<&str, Selected<'_>> = HashMap::new();
        let (mut key, mut braces, mut parentheses, mut in_directive) = (None, 0, 0, false);
        for (index, &token) in tokens.iter().enumerate() {
            let is_name = token.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
            let selected = key.and_then(|key| keys.get_mut(key));
            match (token, before(index, 1), selected) {
                ("(", ..) => parentheses += 1,
                (")", ..) => parentheses -= 1,
                (_, _, Some(selected)) if parentheses > 0 && !in_directive => match (token, before(index, 1)) {
                    (":", Some(name)) => selected.paging.extend(paging::argument(name)),
                    (variable, Some("$")) if before(index, 2) == Some(":") => {
                        selected.fed.extend(before(index, 3).map(|name| (name, variable)));
                    }
                    _ => {}
                },
                _ if parentheses > 0 => {}
                ("{", _, selected) => {
                    if let Some(selected) = selected {
                        selected.has_selection = true;
                    }
                    (key, braces) = (None, braces + 1);
                }
                ("}", ..) => (key, braces) = (None, braces - 1),
                (".", ..) => key = None,
                (_, Some("@"), _) => in_directive = true,
                (_, Some(":"), Some(selected)) => selected.field = token,
                (_, Some("."), _) => {}
                (_, Some("on"), _) if before(index, 2) == Some(".") => {}
                _ if is_name && braces > 0 => {
                    keys.entry(token).or_insert_with(|| Selected { field: token, ..Selected::default() });
                    (key, in_directive) = (Some(token), false);
                }
                _ => {}
            }
        }
        Self(keys)
    }

    pub fn get(&self, key: &str) -> Option<&Selected<'a>> {
        self.0.get(key)
    }

    pub fn field<'k>(&'k self, key: &'k str) -> &'k str {
        self.get(key).map_or(key, |selected| selected.field)
    }

    /// Whether the value at `key` is a custom scalar's own JSON, if it is an object at all.
    pub fn is_leaf(&self, key: &str) -> bool {
        self.get(key).is_some_and(|selected| !selected.has_selection)
    }
}

/// Names, numbers and marks. A string is just its opening quote.
fn tokens(document: &str) -> Vec<&str> {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let (mut found, mut bytes) = (Vec::new(), document.bytes().enumerate().peekable());
    while let Some((start, byte)) = bytes.next() {
        let mut end = start + 1;
        while is_word(byte) && bytes.next_if(|&(_, byte)| is_word(byte)).is_some() {
            end += 1;
        }
        if byte == b'"' {
            skip_string(&mut bytes);
        }
        found.extend(document.get(start..end).filter(|token| !token.trim().is_empty()));
    }
    found
}
