//! A string in a source file, and the value that its language gives it.

use std::ops::Range;

/// The GraphQL of one string, template or block.
pub(super) struct Literal(pub Vec<Part>);

/// A run of text without interpolations.
pub(super) struct Part {
    pub text: Range<usize>,
    pub quoting: Quoting,
    /// The interpolation before it.
    pub hole: Option<Range<usize>>,
}

/// What a backslash or a brace means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    /// Nothing, as in Go's backticks.
    Raw,
    JavaScript,
    /// A template as Relay's compiler reads it: only what the template itself needs is an escape.
    RawTemplate,
    Go,
    Python {
        is_raw: bool,
        is_formatted: bool,
    },
}

impl Literal {
    pub fn whole(text: Range<usize>, quoting: Quoting) -> Self {
        Self(vec![Part { text, quoting, hole: None }])
    }
}

/// A value in the making.
#[derive(Default)]
pub(super) struct Unescaped {
    pub text: String,
    /// Where each piece of it starts, and the bytes of the source file that the piece stands for.
    pub pieces: Vec<(usize, Range<usize>)>,
}

impl Unescaped {
    pub fn add(&mut self, host: &str, part: Range<usize>, quoting: Quoting) {
        let (mut start, mut at) = (part.start, part.start);
        while at < part.end {
            let Some((length, meant)) = host.get(at..part.end).and_then(|rest| escape(rest, quoting)) else {
                at += 1;
                continue;
            };
            self.push(host.get(start..at).unwrap_or_default(), start..at);
            self.push(&meant.map(String::from).unwrap_or_default(), at..at + length);
            at += length;
            start = at;
        }
        self.push(host.get(start..part.end).unwrap_or_default(), start..part.end);
    }

    fn push(&mut self, text: &str, source: Range<usize>) {
        if !text.is_empty() {
            self.pieces.push((self.text.len(), source));
            self.text.push_str(text);
        }
    }
}

/// The length of the escape that `text` starts with, and the character that it stands for, if any.
fn escape(text: &str, quoting: Quoting) -> Option<(usize, Option<char>)> {
    let mut letters = text.chars();
    let (first, second) = (letters.next()?, letters.next()?);
    let is_script = quoting == Quoting::JavaScript;
    match (quoting, first) {
        (Quoting::Python { is_formatted: true, .. }, '{' | '}') if first == second => return Some((2, Some(first))),
        (Quoting::RawTemplate, '\\') => return matches!(second, '`' | '$' | '\\').then_some((2, Some(second))),
        (Quoting::JavaScript | Quoting::Go | Quoting::Python { is_raw: false, .. }, '\\') => {}
        _ => return None,
    }
    let meant = match second {
        '\n' => return Some((2, None)),
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'b' => '\u{8}',
        'f' => '\u{c}',
        'v' => '\u{b}',
        'x' => return by_number(text, 2..4),
        'u' if is_script && letters.next() == Some('{') => {
            let end = text.bytes().take("\\u{10FFFF}".len()).position(|byte| byte == b'}')?;
            return by_number(text, 3..end).map(|(length, meant)| (length + 1, meant));
        }
        'u' => return by_number(text, 2..6).or_else(|| surrogate_pair(text)),
        'U' if !is_script => return by_number(text, 2..10),
        '\\' | '\'' | '"' => second,
        // JavaScript drops any other backslash, and Python keeps it.
        _ if is_script => second,
        _ => return None,
    };
    Some((1 + second.len_utf8(), Some(meant)))
}

fn number(text: &str, digits: Range<usize>) -> Option<u32> {
    u32::from_str_radix(text.get(digits).filter(|digits| !digits.starts_with('+'))?, 16).ok()
}

fn by_number(text: &str, digits: Range<usize>) -> Option<(usize, Option<char>)> {
    Some((digits.end, Some(char::from_u32(number(text, digits)?)?)))
}

/// A character written as two `\uXXXX`.
fn surrogate_pair(text: &str) -> Option<(usize, Option<char>)> {
    let unit = |digits| u16::try_from(number(text, digits)?).ok();
    let units = [unit(2..6)?, unit(8..12).filter(|_| text.get(6..8) == Some("\\u"))?];
    Some((12, Some(char::decode_utf16(units).next()?.ok()?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str, quoting: Quoting) -> String {
        let mut value = Unescaped::default();
        value.add(text, 0..text.len(), quoting);
        value.text
    }

    #[test]
    fn each_language_gives_escapes_its_own_meaning() {
        let text = concat!(r"a\n\'\x41\u00e9\d{{\", "\n", r"\u{42}\uD83D\uDE00");
        assert_eq!(value(text, Quoting::JavaScript), "a\n'Aéd{{B😀");
        let python = |is_raw, is_formatted| value(r"\n\d{{\U00000041", Quoting::Python { is_raw, is_formatted });
        assert_eq!([python(false, false), python(true, true)], ["\n\\d{{A", r"\n\d{\U00000041"]);
        assert_eq!(value(r"\n\`\\", Quoting::RawTemplate), r"\n`\");
        assert_eq!(value(text, Quoting::Raw), text);
    }

    #[test]
    fn an_escape_that_names_no_character_stays_as_it_is_written() {
        for text in [r"\xZ1", r"\u12", r"\uD83Dx", r"\u{110000}", r"\u{", r"\xé1", "\\"] {
            assert_eq!(value(text, Quoting::JavaScript), text);
        }
    }
}
