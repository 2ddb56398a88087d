//! Takes a result with a list that was cut, and mends the cursors and flags that would now point past what it shows.

use std::ops::Range;

use mcp_codegen_internal::paging::{self, Direction, Marker};
use serde_json::Value;

use super::call::{Call, Pager, Step};
use crate::json::parts::{members, parts};

/// Of objects between a page and its markers, as in `meta.paging.next`.
const MAX_LEVELS: usize = 3;

/// A list's markers, each as its role and its value's text in the result.
pub(super) struct Page<'t> {
    markers: Vec<(Marker, &'t str)>,
    /// The object that holds the list.
    holder: &'t str,
}

impl<'t> Page<'t> {
    /// Looks beside the list and then further out, short of another list, until it finds any.
    pub fn around(json: &'t str, list: &[Step<'_>], call: &Call<'_>) -> Self {
        let (mut value, mut objects) = (json, Vec::new());
        for step in list {
            let inner = match *step {
                Step::Key(key) => {
                    objects.push(value);
                    members(value).find_map(|(own, inner)| (own == key).then_some(inner))
                }
                Step::Index(index) => {
                    objects.clear();
                    parts(value).nth(index)
                }
            };
            value = inner.unwrap_or_default();
        }
        let mut found = objects.iter().rev().map(|object| markers(object, call, 0));
        let markers = found.find(|markers| !markers.is_empty()).unwrap_or_default();
        Self { markers, holder: objects.last().copied().unwrap_or_default() }
    }

    /// The cursor that the API gave for the next page.
    pub fn cursor(&self, direction: Direction) -> Option<&'t str> {
        self.markers.iter().find_map(|&(marker, text)| (marker == Marker::Cursor(direction)).then_some(text))
    }

    /// The cursor of the item at the edge of what is shown, if items have cursors.
    pub fn edge_cursor(&self, direction: Direction, call: &Call<'_>) -> Option<&'t str> {
        members(self.holder).filter(|(_, value)| value.starts_with("[{")).find_map(|(_, list)| {
            let edge = if direction == Direction::Forward { parts(list).last() } else { parts(list).next() };
            let is_cursor =
                |&(key, value): &(&str, &str)| call.outline.field(key) == "cursor" && value.starts_with('"');
            members(edge?).find(is_cursor).map(|(_, value)| value)
        })
    }

    /// The places in `json` to change, and their new text.
    pub fn mendings(&self, json: &str, pager: &Pager<'_>, call: &Call<'_>) -> Vec<(Range<usize>, String)> {
        // Failing the last item's cursor, the call's own leads to this page again, which skips nothing.
        let cursor = self.edge_cursor(pager.direction, call).map(str::to_owned);
        let cursor = cursor.or_else(|| call.value(pager.cursor?).filter(Value::is_string).map(|own| own.to_string()));
        let may_be_null = call.tool.is_none_or(|tool| tool.entry.output_schema.is_none());
        let mended = self.markers.iter().filter_map(|&(marker, old)| {
            let is_text = old.starts_with('"');
            let new = match marker {
                Marker::HasMore(direction) if direction == pager.direction => "true",
                Marker::IsLast if pager.direction == Direction::Forward => "false",
                Marker::Cursor(direction) if direction == pager.direction => match &cursor {
                    Some(cursor) if is_text || (old == "null" && may_be_null) => cursor,
                    _ if may_be_null || old == "null" => "null",
                    _ if is_text => "\"\"",
                    _ => "0",
                },
                _ => return None,
            };
            let start = old.as_ptr().addr().checked_sub(json.as_ptr().addr())?;
            Some((start..start + old.len(), new.to_owned()))
        });
        mended.collect()
    }
}

fn markers<'t>(object: &'t str, call: &Call<'_>, level: usize) -> Vec<(Marker, &'t str)> {
    let mut found = Vec::new();
    let has_items = members(object).any(|(_, value)| value.starts_with('['));
    // Beside the list, `cursor` may be that of the edge which holds it; another list's markers are its own.
    let is_edge = members(object).any(|(key, _)| call.outline.field(key) == "node");
    for (key, value) in members(object).filter(|_| !is_edge && (level == 0 || !has_items)) {
        let is_flag = value == "true" || value == "false";
        match paging::marker(call.outline.field(key)) {
            _ if value.starts_with('{') && level < MAX_LEVELS => found.extend(markers(value, call, level + 1)),
            _ if value.starts_with(['{', '[']) => {}
            Some(marker) if matches!(marker, Marker::Cursor(_)) != is_flag => found.push((marker, value)),
            _ => {}
        }
    }
    found
}
