//! Reads the cursors, flags and totals of a page, and mends those that point past what a cut list shows.

use std::ops::Range;

use mcp_codegen_definitions::paging::{Direction, Marker};
use mcp_codegen_definitions::paging_plan::Plan;
use serde_json::Value;

use super::guess;
use super::origin::whole_number;
use super::pager::Pager;
use crate::json::{self, Step};

/// A list's markers, each as its role and its value's text in the result.
pub(super) struct Page<'t> {
    markers: Vec<(Marker, &'t str)>,
    direction: Direction,
}

impl<'t> Page<'t> {
    /// The page of the list at this path in the whole text.
    pub fn at(json: &'t str, list: &[Step<'_>], pager: &Pager<'_>) -> Self {
        let call = pager.call;
        let guessed;
        let plan = match call.plan(list) {
            _ if pager.is_aside => &Plan::default(),
            Some(plan) => plan,
            None => {
                guessed = guess::markers_of(call, json, list, pager.is_paged);
                &guessed
            }
        };
        let to_item = list.iter().rposition(|step| step.key().is_none()).map_or(0, |last| last + 1);
        let (outer, inner) = list.split_at_checked(to_item.max(call.is_error.into())).unwrap_or_default();
        let item = json::value_at(json, outer);
        Self::within(item.unwrap_or_default(), plan.list.len().saturating_sub(inner.len()), plan, pager.direction())
    }

    /// `item` is the nearest item of a list around the plan's, or else the data. `depth` counts the keys above it.
    pub fn within(item: &'t str, depth: usize, plan: &Plan, direction: Direction) -> Self {
        // A path that leads through a list is an item's cursor, and the item at the far end of the page is meant.
        let enter = |value: &'t str, key: &String| match json::items(value) {
            Ok(items) if direction.is_forward() => Step::Key(key).enter(items.last()?),
            Ok(mut items) => Step::Key(key).enter(items.next()?),
            Err(_) => Step::Key(key).enter(value),
        };
        let found = plan
            .markers
            .iter()
            .filter_map(|(path, marker)| Some((*marker, path.get(depth..)?.iter().try_fold(item, enter)?)));
        Self { markers: found.collect(), direction }
    }

    fn get(&self, wanted: Marker) -> Option<&'t str> {
        self.markers.iter().find_map(|&(marker, text)| (marker == wanted).then_some(text))
    }

    pub fn has(&self, is_wanted: impl Fn(&Marker) -> bool) -> bool {
        self.markers.iter().any(|(marker, _)| is_wanted(marker))
    }

    fn cursor(&self, wanted: Marker) -> Option<Value> {
        serde_json::from_str(self.get(wanted)?).ok().filter(|value: &Value| !value.is_null() && *value != "")
    }

    /// Whether the result has a field for the next page's cursor, even if that is null.
    pub fn has_page_cursor(&self) -> bool {
        self.get(Marker::Cursor(self.direction)).is_some()
    }

    /// The cursor that the API gave for the next page.
    pub fn page_cursor(&self) -> Option<Value> {
        self.cursor(Marker::Cursor(self.direction))
    }

    /// The cursor of the last item shown, if items have cursors.
    pub fn item_cursor(&self) -> Option<Value> {
        self.cursor(Marker::ItemCursor)
    }

    /// How many items all pages have, if the API says.
    pub fn total(&self) -> Option<u64> {
        whole_number(self.get(Marker::Total)?)
    }

    /// Whether more items follow, if the markers say. `end` counts the items up to the end of this page.
    pub fn has_more(&self, end: Option<u64>) -> Option<bool> {
        let flag = |marker| self.get(marker)?.parse::<bool>().ok();
        let is_last = flag(Marker::IsLast).filter(|_| self.direction.is_forward());
        let leads = [Marker::Cursor(self.direction), Marker::NextOffset, Marker::NextPage];
        let by_total = || Some(self.total()? > end?);
        let by_lead =
            || leads.into_iter().find_map(|lead| self.get(lead)).filter(|lead| *lead == "null").map(|_| false);
        flag(Marker::HasMore(self.direction)).or(is_last.map(|is_last| !is_last)).or_else(by_total).or_else(by_lead)
    }

    /// The places in `json` to change, and their new text, when the list is cut to `shown` items.
    pub fn mendings(&self, json: &str, pager: &Pager<'_>, shown: usize) -> Vec<(Range<usize>, String)> {
        // If items have no cursors, the call's own cursor stands in. It leads to this page again, and skips nothing.
        let cursor = self.item_cursor().or_else(|| pager.cursor());
        let next_offset = pager.start().map(|start| Value::from(start.saturating_add(shown as u64)));
        let may_be_null = pager.call.tool.is_none_or(|tool| tool.entry.output_schema.is_none());
        let mended = self.markers.iter().filter_map(|&(marker, old)| {
            let is_text = old.starts_with('"');
            let new = match marker {
                Marker::HasMore(direction) if direction == self.direction => Some(true.into()),
                Marker::IsLast if self.direction.is_forward() => Some(false.into()),
                Marker::Cursor(direction) if direction == self.direction => cursor
                    .clone()
                    .filter(|cursor| if old == "null" { may_be_null } else { cursor.is_string() == is_text }),
                Marker::NextOffset => next_offset.clone().filter(|_| pager.is_paged),
                // The rest of this page comes first, so only its own number skips nothing.
                Marker::NextPage => pager.page().map(Value::from),
                _ => return None,
            };
            let new = match new {
                Some(new) if is_text && !new.is_string() => format!("\"{new}\""),
                Some(new) => new.to_string(),
                None if may_be_null || old == "null" => "null".to_owned(),
                None => if is_text { "\"\"" } else { "0" }.to_owned(),
            };
            let start = old.as_ptr().addr().checked_sub(json.as_ptr().addr())?;
            Some((start..start + old.len(), new))
        });
        mended.collect()
    }
}
