//! Leads from each page of a tool's list to the next, for a reader that wants them all.

use std::borrow::Cow;

use mcp_codegen_definitions::paging::{self, Direction, Marker};
use mcp_codegen_definitions::paging_plan::Plan;
use mcp_codegen_definitions::path::Path;
use mcp_codegen_definitions::result_tree::ResultTree;
use rmcp::model::JsonObject;

use super::markers::Page;
use super::origin::{Origin, whole_number};
use super::outline::Outline;
use super::pager::Pager;
use crate::json::{self, Step};
use crate::tools::Tool;

/// Nearly every API allows a page of this size.
const USUAL_SIZE: u64 = 100;
/// A larger page would only take more memory.
const LARGEST_SIZE: u64 = 1000;
/// Fragments can make a result of very many keys.
const MAX_KEYS: usize = 20_000;
const MAX_DEPTH: usize = 32;

pub(crate) struct Pages<'a> {
    pub tool: &'a Tool,
    outline: Outline<'a>,
}

/// How much of a list has been read.
#[derive(Default)]
pub(crate) struct Count {
    pub items: u64,
    /// How many items the API says that there are, from the first page on.
    pub total: Option<u64>,
    pages: usize,
    /// The items before the first page, if that is known.
    skipped: Option<u64>,
}

pub(crate) enum Onward {
    End,
    /// The arguments to change, and whether they may only name this same page.
    With {
        changed: JsonObject,
        may_repeat: bool,
    },
    /// There may be more, and no call gets it.
    Stuck,
}

impl<'a> Pages<'a> {
    /// `document` is the tool's, without its literals.
    pub fn new(tool: &'a Tool, document: Option<&'a str>) -> Self {
        Self { tool, outline: document.map(Outline::of).unwrap_or_default() }
    }

    /// Every key that the tool selects.
    pub fn keys(&self) -> Cow<'a, ResultTree> {
        match &self.tool.entry.optional {
            Some(parts) => Cow::Borrowed(&parts.tree),
            None => Cow::Owned(ResultTree(self.outline.root().parts(MAX_DEPTH, &mut { MAX_KEYS }))),
        }
    }

    fn origin<'o>(&'o self, arguments: &'o JsonObject) -> Origin<'o> {
        Origin {
            tool: Some(self.tool),
            arguments,
            outline: &self.outline,
            is_mutation: false,
            is_error: false,
            advice: None,
        }
    }

    /// The arguments to change for pages of a good size. A list that cannot be paged on is asked for `all` at once.
    pub fn widened(&self, arguments: &JsonObject, plan: &Plan, all: u64) -> Option<JsonObject> {
        let call = self.origin(arguments);
        let pager = Pager::among(&call, &plan.styles);
        let has_cursors = plan.markers.values().any(|own| matches!(own, Marker::Cursor(_) | Marker::ItemCursor));
        match plan.is_inner || pager.counts_on() || (has_cursors && pager.open_cursor().is_some()) {
            true => pager.widened(USUAL_SIZE, LARGEST_SIZE),
            false => pager.widened(all, all),
        }
    }

    /// What follows a page of `length` items. `count` has that page's items already.
    pub fn after(
        &self,
        arguments: &JsonObject,
        data: &str,
        (list, length): (&Path, usize),
        count: &mut Count,
    ) -> Onward {
        let (call, steps) = (self.origin(arguments), list.iter().map(|key| Step::Key(key)).collect::<Vec<_>>());
        let pager = Pager::of(&call, &steps, length);
        let page = Page::at(data, &steps, &pager);
        let is_first = count.pages == 0;
        if is_first {
            count.skipped = if pager.cursor().is_some() { None } else { Some(pager.start().unwrap_or(0)) };
        }
        count.pages += 1;
        count.total = page.total().zip(count.skipped).map(|(all, skipped)| all.saturating_sub(skipped)).or(count.total);
        let has_more = page.has_more(count.skipped.map(|skipped| skipped.saturating_add(count.items)));
        let is_full = pager.size().is_some_and(|size| length as u64 >= size);
        let next = match pager.is_numbered() {
            true => pager.next_number(Some(length).filter(|_| is_first && !is_full && length > 0)),
            false => pager.onward(length, false, page.page_cursor().or(page.item_cursor())).map(|own| (own, false)),
        };
        // A short page proves nothing, since an API may cap a size in silence.
        match (has_more, next) {
            (Some(false), _) => Onward::End,
            (None, _) if length == 0 => Onward::End,
            (_, Some((changed, may_repeat))) => Onward::With { changed, may_repeat },
            (None, None) if !is_full && !pager.is_unclear => Onward::End,
            _ => Onward::Stuck,
        }
    }

    /// Whether a list inside the rows may lack items in any of them.
    pub fn may_lack_items(&self, arguments: &JsonObject, data: &str, plan: &Plan) -> bool {
        let (call, mut lacks) = (self.origin(arguments), false);
        let pager = Pager::among(&call, &plan.styles);
        json::each_at(data, &plan.list, &mut Vec::new(), &mut |found| {
            let Ok(length) = json::items(found.value).map(|items| items.count() as u64) else { return };
            let page = Page::within(found.item, found.item_depth, plan, pager.direction());
            let end = pager.start().map(|start| start.saturating_add(length));
            lacks |= page.has_more(end).unwrap_or_else(|| pager.size().is_some_and(|size| length >= size));
        });
        lacks
    }
}

/// Whether a connection at this path says of itself that it has more, as one may that no argument pages.
pub(crate) fn says_it_has_more(data: &str, list: &[String]) -> bool {
    let Some((key, holder)) = list.split_last().filter(|(key, _)| paging::is_page(key)) else { return false };
    let mut has_more = false;
    json::each_at(data, holder, &mut Vec::new(), &mut |found| {
        let Ok(members) = json::members(found.value) else { return };
        let Some(Ok(items)) = members.get(key).map(json::items) else { return };
        let (length, info) = (items.count() as u64, members.get("pageInfo").and_then(|own| json::members(own).ok()));
        let mut figures = members.chain(info.into_iter().flatten()).filter(|(name, _)| !paging::is_plain_word(name));
        has_more |= figures.any(|(name, value)| match paging::marker(name).or_else(|| paging::number_marker(name)) {
            Some(Marker::HasMore(Direction::Forward)) => value == "true",
            Some(Marker::Total) => whole_number(value).is_some_and(|total| total > length),
            _ => false,
        });
    });
    has_more
}
