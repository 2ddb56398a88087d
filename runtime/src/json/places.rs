//! Finds the values at a path in compact JSON.

use mcp_codegen_definitions::text::excerpt;

use super::{items, members};

/// No type has lists this deep in lists, so anything deeper is not followed.
const MAX_STEPS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step<'a> {
    Key(&'a str),
    Index(usize),
}

impl<'a> Step<'a> {
    pub fn key(&self) -> Option<&'a str> {
        if let Self::Key(key) = self { Some(key) } else { None }
    }

    pub fn enter<'t>(&self, json: &'t str) -> Option<&'t str> {
        match *self {
            Self::Key(key) => members(json).ok()?.get(key),
            Self::Index(index) => items(json).ok()?.nth(index),
        }
    }
}

pub(crate) fn value_at<'t>(json: &'t str, path: &[Step<'_>]) -> Option<&'t str> {
    path.iter().try_fold(json, |value, step| step.enter(value))
}

/// A path as in `orders[2].lines`, or without indexes as in `orders[].lines`.
pub(crate) fn written(path: &[Step<'_>], with_indexes: bool) -> String {
    let mut text = String::new();
    for step in path {
        text += &match step {
            Step::Key(key) => format!("{}{}", if text.is_empty() { "" } else { "." }, excerpt(key, 40)),
            Step::Index(index) if with_indexes => format!("[{index}]"),
            Step::Index(_) => "[]".to_owned(),
        };
    }
    if text.is_empty() { "The result".to_owned() } else { excerpt(&text, 120) }
}

pub(crate) struct Found<'p, 'k, 't> {
    pub path: &'p [Step<'k>],
    pub value: &'t str,
    /// The nearest item of a list that the value lies in, or else the root.
    pub item: &'t str,
    /// How many keys lead to `item`.
    pub item_depth: usize,
}

/// Visits the value under `keys` in every item of every list on the way. Paths start with those in `path`.
pub(crate) fn each_at<'k, 't>(
    json: &'t str,
    keys: &'k [String],
    path: &mut Vec<Step<'k>>,
    visit: &mut dyn FnMut(Found<'_, 'k, 't>),
) {
    Walk { keys, path, visit }.on(json, 0, (json, 0));
}

struct Walk<'w, 'k, 't> {
    keys: &'k [String],
    path: &'w mut Vec<Step<'k>>,
    visit: &'w mut dyn FnMut(Found<'_, 'k, 't>),
}

impl<'k, 't> Walk<'_, 'k, 't> {
    fn on(&mut self, value: &'t str, depth: usize, (item, item_depth): (&'t str, usize)) {
        match (self.keys.get(depth), items(value)) {
            _ if self.path.len() > MAX_STEPS => {}
            (None, _) => (self.visit)(Found { path: self.path, value, item, item_depth }),
            (_, Ok(all)) => {
                all.enumerate().for_each(|(index, own)| self.enter(Step::Index(index), own, depth, (own, depth)));
            }
            (Some(key), Err(_)) => {
                if let Some(inner) = Step::Key(key).enter(value) {
                    self.enter(Step::Key(key), inner, depth + 1, (item, item_depth));
                }
            }
        }
    }

    fn enter(&mut self, step: Step<'k>, value: &'t str, depth: usize, item: (&'t str, usize)) {
        self.path.push(step);
        self.on(value, depth, item);
        self.path.pop();
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_path_is_followed_through_every_list_and_stops_at_null() {
        let (json, keys) =
            (r#"{"a":[[{"b":{"c":[1]}},null],[{"b":null},{"b":{"c":2}}]]}"#, ["a", "b", "c"].map(String::from));
        let mut all = Vec::new();
        super::each_at(json, &keys, &mut Vec::new(), &mut |found| {
            all.push(format!(
                "{}={} in {} at {}",
                super::written(found.path, true),
                found.value,
                found.item,
                found.item_depth
            ));
        });
        assert_eq!(all, [r#"a[0][0].b.c=[1] in {"b":{"c":[1]}} at 1"#, r#"a[1][1].b.c=2 in {"b":{"c":2}} at 1"#]);
    }
}
