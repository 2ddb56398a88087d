//! Finds the lists that are as long as their page size, and so look whole although more items may follow.

use std::cell::LazyCell;

use mcp_codegen_definitions::paging::{Direction, Marker};
use serde_json::Value;

use super::markers::Page;
use super::origin::Origin;
use super::pager::Pager;
use crate::json::{self, Step};

/// The full pages of one plan.
pub(super) struct FullPage<'a> {
    pub pager: Pager<'a>,
    /// The first of them.
    pub path: Vec<Step<'a>>,
    pub length: usize,
    pub cursor: Option<Value>,
    /// In how many more items of the lists around it the same list is full.
    pub others: usize,
}

/// `is_cut` tells the lists that a note already speaks of.
pub(super) fn find<'a>(json: &str, call: &'a Origin<'a>, is_cut: impl Fn(&[Step<'_>]) -> bool) -> Vec<FullPage<'a>> {
    let root = if call.is_error { vec![Step::Key("data")] } else { Vec::new() };
    let Some(data) = json::value_at(json, &root) else { return Vec::new() };
    let mut found: Vec<FullPage<'a>> = Vec::new();
    let may_lack_fields = call.tool.is_some_and(|tool| {
        tool.entry.selector.as_ref().is_some_and(|selector| call.arguments.contains_key(selector))
            || tool.document.text.contains('@')
    });
    // Counting commas is far quicker than walking, and rules out most lists that are not full.
    let commas = LazyCell::new(|| {
        json.as_bytes()
            .chunks(255)
            .map(|part| u64::from(part.iter().map(|byte| u8::from(*byte == b',')).sum::<u8>()))
            .sum::<u64>()
    });
    let most_items = || *commas + 1;
    for plan in call.plans() {
        let pager = Pager::among(call, &plan.styles);
        let leads_on = |marker: &Marker| !plan.is_inner && leads_on(*marker, pager.direction());
        // That spares most results the walk.
        let is_told = !may_lack_fields && plan.markers.values().any(leads_on);
        let Some(size) = pager.size().filter(|size| !is_told && (1..=most_items()).contains(size)) else { continue };
        let (end, mut first, mut others) = (pager.start().and_then(|start| start.checked_add(size)), None, 0);
        json::each_at(data, &plan.list, &mut root.clone(), &mut |found| {
            let Some(length) = json::items(found.value).ok().map(Iterator::count) else { return };
            if length as u64 != size || is_cut(found.path) {
                return;
            }
            let page = Page::within(found.item, found.item_depth, plan, pager.direction());
            match (page.has_more(end), &first) {
                (Some(false), _) => {}
                _ if page.has(leads_on) => {}
                (_, Some(_)) => others += 1,
                (_, None) => first = Some((found.path.to_vec(), length, page.page_cursor().or(page.item_cursor()))),
            }
        });
        found.extend(first.map(|(path, length, cursor)| FullPage { pager, path, length, cursor, others }));
    }
    found
}

/// Whether such a field itself tells a model that there is more.
fn leads_on(marker: Marker, direction: Direction) -> bool {
    match marker {
        Marker::HasMore(own) | Marker::Cursor(own) => own == direction,
        Marker::NextOffset | Marker::NextPage | Marker::IsLast => direction.is_forward(),
        Marker::Total | Marker::ItemCursor => false,
    }
}
