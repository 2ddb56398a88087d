//! Reads and reshapes JSON as text, so that numbers keep their digits and no tree is built.

pub(crate) mod literal;
pub(crate) mod parts;
pub(crate) mod scan;

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// An object's members in order, their values not yet parsed.
pub struct Members<'a>(pub(crate) Vec<(String, &'a RawValue)>);

impl<'a> Members<'a> {
    pub(crate) fn get(&self, key: &str) -> Option<&'a RawValue> {
        self.0.iter().find_map(|(name, value)| (name == key).then_some(*value))
    }
}

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder;

        impl<'de> Visitor<'de> for InOrder {
            type Value = Members<'de>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Members)
            }
        }

        deserializer.deserialize_map(InOrder)
    }
}

/// Valid JSON without the white space between its tokens.
pub(crate) fn compact(json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    let mut bytes = json.bytes().enumerate();
    let mut kept_from = 0;
    while let Some((at, byte)) = bytes.next() {
        if byte == b'"' {
            parts::skip_string(&mut bytes);
        } else if byte <= b' ' {
            out.push_str(json.get(kept_from..at).unwrap_or_default());
            kept_from = at + 1;
        }
    }
    out.push_str(json.get(kept_from..).unwrap_or_default());
    out
}

#[cfg(test)]
mod tests {
    use super::compact;

    #[test]
    fn compacting_leaves_strings_and_numbers_alone() {
        let pretty = "{\n  \"a b\": [ 1.10, \"x \\\" y\\\\\" , 1e400 ],\t\"é\" : \"\\\\\" }";
        assert_eq!(compact(pretty), r#"{"a b":[1.10,"x \" y\\",1e400],"é":"\\"}"#);
    }
}
