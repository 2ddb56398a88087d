//! Reads JSON as text, so that numbers keep their digits and no tree is built.
//!
//! [`compact`] proves once that a text is valid. [`items`] and [`members`] then walk it, and allocate nothing.

mod places;
mod scan;

use std::borrow::Cow;
use std::fmt;

use serde_json::value::RawValue;

pub(crate) use places::{Step, each_at, value_at, written};
pub(crate) use scan::compact_object_len;

/// The text without white space between its tokens. It fails if the text is not one JSON value.
pub(crate) fn compact(json: &str) -> serde_json::Result<Cow<'_, str>> {
    if compact_object_len(json) == Some(json.len()) {
        return Ok(json.into());
    }
    serde_json::from_str::<&RawValue>(json)?;
    let (mut out, mut kept_from, mut bytes) = (String::with_capacity(json.len()), 0, json.bytes().enumerate());
    while let Some((at, byte)) = bytes.next() {
        if byte == b'"' {
            skip_string(&mut bytes);
        } else if byte <= b' ' {
            out.extend(json.get(kept_from..at));
            kept_from = at + 1;
        }
    }
    out.extend(json.get(kept_from..));
    Ok(out.into())
}

/// A value was walked as a list or an object, and is something else.
#[derive(Debug)]
pub(crate) struct WrongType<'a> {
    found: &'a str,
    expected: &'static str,
}

/// In serde's words, since its errors for scalars stand beside these.
impl fmt::Display for WrongType<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let as_null = serde_json::from_str::<()>(self.found).err().map(|error| error.to_string());
        let found = as_null.as_ref().and_then(|said| said.rsplit_once(", expected")).map(|(found, _)| found);
        write!(f, "{}, expected {}", found.unwrap_or("invalid type: null"), self.expected)
    }
}

/// The items of a compact list.
pub(crate) fn items(json: &str) -> Result<Items<'_>, WrongType<'_>> {
    json.strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
        .map(Items)
        .ok_or(WrongType { found: json, expected: "a sequence" })
}

/// The members of a compact object: each key as it is written between its quotes, with its value.
pub(crate) fn members(json: &str) -> Result<Members<'_>, WrongType<'_>> {
    let inside = json.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    inside.map(|inside| Members(Items(inside))).ok_or(WrongType { found: json, expected: "an object" })
}

/// The text that a key of [`members`] stands for. Half of a character stays as its escape.
pub(crate) fn unescaped(key: &str) -> Cow<'_, str> {
    let decoded = key.contains('\\').then(|| serde_json::from_str(&format!("\"{key}\"")).ok());
    decoded.flatten().map_or(key.into(), Cow::Owned)
}

#[derive(Clone)]
pub(crate) struct Items<'a>(&'a str);

#[derive(Clone)]
pub(crate) struct Members<'a>(Items<'a>);

impl<'a> Iterator for Items<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let (item, after) = split_at_mark(self.0, b',').unwrap_or((self.0, ""));
        self.0 = after;
        Some(item).filter(|item| !item.is_empty())
    }
}

impl<'a> Iterator for Members<'a> {
    type Item = (&'a str, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        let (key, value) = split_at_mark(self.0.next()?, b':')?;
        Some((key.strip_prefix('"')?.strip_suffix('"')?, value))
    }
}

impl<'a> Members<'a> {
    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.clone().find_map(|(own, value)| (unescaped(own) == key).then_some(value))
    }
}

/// The text before and after the first `mark` that is in no string, list or object.
fn split_at_mark(text: &str, mark: u8) -> Option<(&str, &str)> {
    let (mut bytes, mut depth) = (text.bytes().enumerate(), 0_usize);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => skip_string(&mut bytes),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ if byte == mark && depth == 0 => return text.get(..at).zip(text.get(at + 1..)),
            _ => {}
        }
    }
    None
}

/// Moves past the end of a string whose opening quote was the last byte read.
fn skip_string(bytes: &mut impl Iterator<Item = (usize, u8)>) {
    while bytes.find(|&(_, byte)| byte == b'"' || byte == b'\\').is_some_and(|(_, byte)| byte == b'\\') {
        bytes.next();
    }
}

#[cfg(test)]
mod tests {
    use super::{compact, items, members};

    #[test]
    fn compacting_leaves_strings_and_numbers_alone() {
        let pretty = "{\n  \"a b\": [ 1.10, \"x \\\" y\\\\\" , 1e400 ],\t\"é\" : \"\\\\\" }";
        assert_eq!(compact(pretty).unwrap(), r#"{"a b":[1.10,"x \" y\\",1e400],"é":"\\"}"#);
    }

    #[test]
    fn a_walk_gives_each_part_and_refuses_another_type() {
        let object = members(r#"{"a,:":[1,{"b":"]\","}],"\u0063":null}"#).unwrap();
        assert_eq!(object.clone().collect::<Vec<_>>(), [("a,:", r#"[1,{"b":"]\","}]"#), (r"\u0063", "null")]);
        assert_eq!([object.get("c"), object.get("b")], [Some("null"), None]);
        assert_eq!(items(object.get("a,:").unwrap()).unwrap().collect::<Vec<_>>(), ["1", r#"{"b":"]\","}"#]);
        assert_eq!(items("[]").unwrap().count(), 0);
        assert_eq!(items("{}").err().unwrap().to_string(), "invalid type: map, expected a sequence");
        assert!(members("[]").is_err() && members("{").is_err() && compact("{} 1").is_err());
    }
}
