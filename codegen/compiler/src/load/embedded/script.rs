//! Scans JavaScript or TypeScript for the template literals that a tag or a comment marks as GraphQL.

use std::collections::HashSet;

use super::literal::{Literal, Part, Quoting};
use super::tags;
use super::token::Token;

/// How deep templates and JSX elements may nest. A file with deeper templates is refused.
pub(super) const MAX_NESTING: usize = 200;
/// The keywords after which an expression starts.
const OPERATORS: [&str; 15] = [
    "return",
    "typeof",
    "instanceof",
    "in",
    "of",
    "new",
    "delete",
    "void",
    "throw",
    "case",
    "do",
    "else",
    "yield",
    "await",
    "default",
];

struct Candidate<'a> {
    literal: Literal,
    tag: Option<&'a str>,
    is_marked: bool,
}

#[derive(Default)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    pub at: usize,
    pub end: usize,
    pub has_jsx: bool,
    /// Whether Ember's `<template>` blocks may stand in the code.
    pub has_glimmer: bool,
    /// The tokens of the code that was last read to its end, without those inside templates and elements.
    pub tokens: Vec<Token<'a>>,
    /// How many more bytes may be read again after a wrong guess. It keeps the time linear.
    pub fuel: usize,
    candidates: Vec<Candidate<'a>>,
    aliases: HashSet<&'a str>,
    /// Where a template lies deeper than the limit.
    too_deep: Option<usize>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        let fuel = text.len().saturating_mul(16) + (1 << 16);
        Self { text, end: text.len(), fuel, ..Self::default() }
    }

    /// The GraphQL templates, in the file's order. Tags are resolved only now, since an import may follow its use.
    ///
    /// Fails with the offset at which templates nest too deep.
    pub fn finish(self) -> Result<Vec<Literal>, usize> {
        self.too_deep.map_or(Ok(()), Err)?;
        let is_graphql =
            |found: &Candidate<'_>| found.is_marked || found.tag.is_some_and(|tag| tags::is_tag(tag, &self.aliases));
        let mut templates: Vec<Literal> =
            self.candidates.into_iter().filter(is_graphql).map(|found| found.literal).collect();
        templates.sort_by_key(|template| template.0.first().map(|part| part.text.start));
        Ok(templates)
    }

    pub fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..self.end).unwrap_or_default()
    }

    /// Moves past the next `closer`, or to the end, and gives what lay before it.
    pub fn pass(&mut self, closer: &[u8]) -> &'a str {
        let length = self.rest().windows(closer.len()).position(|window| window == closer);
        let passed = self.text.get(self.at..length.map_or(self.end, |length| self.at + length));
        self.at = length.map_or(self.end, |length| self.at + length + closer.len());
        passed.unwrap_or_default()
    }

    pub fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| test(byte)).count();
        self.text.get(start..self.at).unwrap_or_default()
    }

    /// Runs `guess`, and undoes it if it fails.
    pub fn attempt(&mut self, guess: impl FnOnce(&mut Self) -> bool) -> bool {
        let (at, found) = (self.at, self.candidates.len());
        let holds = self.fuel > 0 && guess(self);
        if !holds {
            self.fuel = self.fuel.saturating_sub(self.at - at + 1);
            self.at = at;
            self.candidates.truncate(found);
        }
        holds
    }

    /// Reads to the end or, when `depth` is not 0, past the `}` that closes the code. Gives whether that was found.
    pub fn code(&mut self, depth: usize) -> bool {
        let mut tokens: Vec<Token<'a>> = Vec::new();
        let (mut braces, mut conditions) = (0_usize, Vec::new());
        let (mut starts_expression, mut is_announced) = (true, false);
        while let [byte, after @ ..] = self.rest() {
            let last = tokens.last().copied();
            let (token, then_expression) = match (*byte, after) {
                (byte, _) if byte.is_ascii_whitespace() => {
                    self.at += 1;
                    continue;
                }
                (b'/', [b'/' | b'*', ..]) => {
                    is_announced = self.comment().trim().eq_ignore_ascii_case("graphql");
                    continue;
                }
                (b'}', _) if braces == 0 && depth > 0 => {
                    self.at += 1;
                    return true;
                }
                (b'\'' | b'"', _) => (Token::Text(self.string(*byte)), false),
                (b'`', _) => (self.template(tags::tag(&tokens), is_announced, depth), false),
                (b'/', _) if starts_expression && self.attempt(Self::regex) => (Token::Value, false),
                (b'<', _)
                    if self.has_glimmer
                        && self.opens("template")
                        && self.attempt(|own| own.block("template").is_some()) =>
                {
                    (Token::Value, true)
                }
                (b'<', _) if starts_expression && self.has_jsx && self.attempt(|own| own.element(depth + 1)) => {
                    (Token::Value, false)
                }
                (byte, _) if is_word(byte) => {
                    let word = self.take_while(is_word);
                    (Token::Word(word), OPERATORS.contains(&word) && last != Some(Token::Mark(b'.')))
                }
                (b'=', [b'>', ..]) => (self.skip(2, Token::Arrow), true),
                (b'<', [b'<', ..]) => (self.skip(2, Token::Operator), true),
                (b'.', [b'.', b'.', ..]) => (self.skip(3, Token::Spread), true),
                // These operators can follow a value as well as precede one: `i++ / 2`, `size! / 2`.
                (b'+', [b'+', ..]) | (b'-', [b'-', ..]) => (self.skip(2, Token::Operator), starts_expression),
                (b'!', _) => (self.skip(1, Token::Operator), starts_expression),
                (b')', _) => (self.skip(1, Token::Mark(b')')), conditions.pop().unwrap_or(false)),
                (mark, _) => {
                    match mark {
                        b'{' => braces += 1,
                        b'}' => braces = braces.saturating_sub(1),
                        b'(' => conditions.push(matches!(last, Some(Token::Word("if" | "while" | "for" | "with")))),
                        _ => {}
                    }
                    (self.skip(1, Token::Mark(mark)), mark != b']')
                }
            };
            tokens.push(token);
            self.aliases.extend(tags::alias(&tokens));
            (starts_expression, is_announced) = (then_expression, false);
        }
        self.tokens = tokens;
        false
    }

    /// Scans from the `//` or `/*` of a comment, and gives its text.
    pub fn comment(&mut self) -> &'a str {
        let is_line = self.rest().starts_with(b"//");
        self.at += 2;
        self.pass(if is_line { b"\n" } else { b"*/" })
    }

    /// Whether an opening tag of this name starts here.
    pub fn opens(&self, name: &str) -> bool {
        let after = self.rest().strip_prefix(b"<").and_then(|rest| rest.strip_prefix(name.as_bytes()));
        after.and_then(<[u8]>::first).is_some_and(|next| *next == b'>' || next.is_ascii_whitespace())
    }

    /// Scans an element that has none of its own name inside it, and gives its text. `None` if it is never closed.
    pub fn block(&mut self, name: &str) -> Option<Literal> {
        self.pass(b">");
        let start = self.at;
        let end = start + self.pass(format!("</{name}>").as_bytes()).len();
        (self.at > end).then(|| Literal::whole(start..end, Quoting::Raw))
    }

    /// Adds a document that needs no tag.
    pub fn add(&mut self, literal: Literal) {
        self.candidates.push(Candidate { literal, tag: None, is_marked: true });
    }

    fn skip(&mut self, length: usize, token: Token<'a>) -> Token<'a> {
        self.at += length;
        token
    }

    /// Scans a string. An unclosed string ends with its line, so a stray quote hides no more than that line.
    pub fn string(&mut self, quote: u8) -> &'a str {
        self.at += 1;
        let start = self.at;
        while let Some(&byte) = self.rest().first().filter(|&&byte| byte != quote && byte != b'\n') {
            self.at += if byte == b'\\' { 2 } else { 1 };
        }
        let text = self.text.get(start..self.at).unwrap_or_default();
        self.at = self.end.min(self.at + 1);
        text
    }

    fn regex(&mut self) -> bool {
        let mut in_class = false;
        self.at += 1;
        while let Some(&byte) = self.rest().first().filter(|&&byte| byte != b'\n') {
            self.at += if byte == b'\\' { 2 } else { 1 };
            match byte {
                b'[' | b']' => in_class = byte == b'[',
                b'/' if !in_class => return true,
                _ => {}
            }
        }
        false
    }

    fn template(&mut self, tag: Option<&'a str>, is_announced: bool, depth: usize) -> Token<'a> {
        self.at += 1;
        let (mut parts, first, mut start, mut hole) = (Vec::new(), self.at, self.at, None);
        let quoting = Quoting::JavaScript;
        loop {
            match self.rest() {
                [] => return Token::Value,
                [b'`', ..] => break,
                [b'\\', _, ..] => self.at += 2,
                [b'$', b'{', ..] if depth >= MAX_NESTING => {
                    self.too_deep.get_or_insert(self.at);
                    self.at = self.end;
                }
                [b'$', b'{', ..] => {
                    let opened = self.at;
                    parts.push(Part { text: start..opened, quoting, hole });
                    self.at += 2;
                    self.code(depth + 1);
                    (start, hole) = (self.at, Some(opened..self.at));
                }
                _ => self.at += 1,
            }
        }
        parts.push(Part { text: start..self.at, quoting, hole });
        let whole = self.text.get(first..self.at).unwrap_or_default();
        self.at += 1;
        let after_marker = whole.trim_start().strip_prefix(tags::MARKER);
        let is_marked = is_announced || after_marker.is_some_and(|rest| rest.starts_with(char::is_whitespace));
        if is_marked || tag.is_some() {
            self.candidates.push(Candidate { literal: Literal(parts), tag, is_marked });
        }
        Token::Template(whole)
    }
}

/// Any character beyond ASCII counts as a letter.
pub(super) fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}
