//! Helpers for text. Foreign text is put on one line, so that it cannot pose as our output or drive a terminal.

pub fn one_line(text: &str) -> String {
    printable(text).collect()
}

/// The start of `text`, to quote in an error.
pub fn excerpt(text: &str, chars: usize) -> String {
    let mut rest = printable(text.trim());
    let start: String = rest.by_ref().take(chars).collect();
    if rest.next().is_some() { start + "…" } else { start }
}

/// The words of `text`, with one space between them.
pub fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}

/// Whether `word` is one of the words of `list`, which spaces set apart.
pub fn is_in(list: &str, word: &str) -> bool {
    list.as_bytes().split(|byte| *byte == b' ').any(|own| own == word.as_bytes())
}

/// `a == b`, for texts that are often empty. On some processors, `memcmp` of an empty string's dangling pointer
/// is far slower than of a real one.
pub(crate) fn is_same(a: &str, b: &str) -> bool {
    a.len() == b.len() && (a.is_empty() || a == b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excerpt_is_one_line_and_marks_a_cut() {
        assert_eq!([" a\nb ", "a\u{1b}bc"].map(|text| excerpt(text, 3)), ["a b", "a b…"]);
    }

    #[test]
    fn only_a_whole_word_is_in_a_list() {
        assert_eq!(["add", "ad", "", "add set"].map(|word| is_in("add set", word)), [true, false, false, false]);
    }
}
