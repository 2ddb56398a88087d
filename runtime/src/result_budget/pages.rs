//! Leads from each page of a tool's list to the next, for a reader that wants them all.

use std::borrow::Cow;

use mcp_codegen_definitions::paging::Marker;
use mcp_codegen_definitions::paging_plan::Plan;
use mcp_codegen_definitions::path::Path;
use mcp_codegen_definitions::result_tree::ResultTree;
use rmcp::model::JsonObject;

use super::markers::Page;
use super::origin::Origin;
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

pub(crate) enum Onward {
    End,
    /// The arguments to change.
    With(JsonObject),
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

    /// What follows a page of `length` items, after `before` in earlier ones. Also gives the API's total of them.
    pub fn after(
        &self,
        arguments: &JsonObject,
        data: &str,
        list: &Path,
        (before, length): (u64, usize),
    ) -> (Onward, Option<u64>) {
        let (call, steps) = (self.origin(arguments), list.iter().map(|key| Step::Key(key)).collect::<Vec<_>>());
        let pager = Pager::of(&call, &steps, length);
        let page = Page::at(data, &steps, &pager);
        let start = pager.start().unwrap_or(before);
        let has_more = page.has_more(Some(start.saturating_add(length as u64)));
        let is_full = pager.size().is_some_and(|size| length as u64 >= size);
        // A short page proves nothing, since an API may cap a size in silence.
        let onward = match (has_more, pager.onward(length, false, page.page_cursor().or(page.item_cursor()))) {
            (Some(false), _) => Onward::End,
            (None, _) if length == 0 => Onward::End,
            (_, Some(changed)) => Onward::With(changed),
            (None, None) if !is_full && !pager.is_unclear => Onward::End,
            _ => Onward::Stuck,
        };
        (onward, page.total().map(|total| total.saturating_sub(start.saturating_sub(before))))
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
