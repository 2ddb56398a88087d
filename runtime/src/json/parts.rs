//! Takes JSON that is valid and compact, and gives its items or members one by one, allocating nothing.

/// The items of a list, or the `"key":value` members of an object.
pub(crate) fn parts(container: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = container.get(1..container.len().saturating_sub(1)).unwrap_or_default();
    std::iter::from_fn(move || {
        let (part, after) = rest.split_at_checked(length_until(rest, b',')).filter(|_| !rest.is_empty())?;
        rest = after.get(1..).unwrap_or_default();
        Some(part)
    })
}

/// Each key as it is written between its quotes, with its value.
pub(crate) fn members(object: &str) -> impl Iterator<Item = (&str, &str)> + Clone {
    parts(object).filter_map(|member| {
        let colon = length_until(member, b':');
        member.get(1..colon.checked_sub(1)?).zip(member.get(colon + 1..))
    })
}

/// Up to the first `mark` that is in no string, list or object.
fn length_until(text: &str, mark: u8) -> usize {
    let (mut bytes, mut depth) = (text.bytes().enumerate(), 0_usize);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => skip_string(&mut bytes),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ if byte == mark && depth == 0 => return at,
            _ => {}
        }
    }
    text.len()
}

/// Moves past the end of a string whose opening quote was the last byte read.
pub(crate) fn skip_string(bytes: &mut impl Iterator<Item = (usize, u8)>) {
    while bytes.find(|&(_, byte)| byte == b'"' || byte == b'\\').is_some_and(|(_, byte)| byte == b'\\') {
        bytes.next();
    }
}
