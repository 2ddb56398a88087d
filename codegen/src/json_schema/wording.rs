//! Takes descriptions, and gives them shortened or joined.

use std::borrow::Cow;

const SHORT_DESCRIPTION: usize = 120;

/// The first sentence, or as many words as fit, with `…` where anything went.
pub(super) fn shortened(text: &str) -> Cow<'_, str> {
    if text.len() <= SHORT_DESCRIPTION {
        return Cow::Borrowed(text);
    }
    let is_abbreviation =
        |head: &str| ["e.g", "i.e", "etc", "vs"].iter().any(|short| head.ends_with(short));
    let sentence = text
        .match_indices(". ")
        .filter_map(|(end, _)| text.get(..end))
        .find(|head| !is_abbreviation(head))
        .unwrap_or(text);
    let mut head = sentence.split("\n\n").next().unwrap_or(sentence);
    if let Some(fitting) =
        head.char_indices().nth(SHORT_DESCRIPTION).and_then(|(end, _)| head.get(..end))
    {
        head = fitting.rsplit_once(' ').map_or(fitting, |(words, _)| words);
    }
    if head.len() == text.len() {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(format!("{}…", head.trim_end_matches(['.', ','])))
    }
}

/// Parts that do not end a sentence are kept apart by a line break.
pub(super) fn joined(notes: &[String]) -> String {
    let mut text = String::new();
    for note in notes {
        text.extend((!text.is_empty()).then(|| {
            if text.ends_with(['.', '…']) || note.starts_with(['[', '(']) { ' ' } else { '\n' }
        }));
        text.push_str(note);
    }
    text
}
