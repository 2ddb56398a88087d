//! Cuts a text until it fits its result budget together with the note that says what was cut.

use std::borrow::Cow;
use std::ops::Range;

use mcp_codegen_definitions::paging_plan::Setting;
use rmcp::model::JsonObject;
use serde_json::Value;
use serde_json::value::RawValue;

use super::cut::{Cut, Cutter, Unit};
use super::markers::Page;
use super::origin::Origin;
use super::pager::Pager;
use super::tokens::{TOKEN, cost, cost_within};
use super::{full_pages, note};
use crate::json;

/// The note's cost is known only once the cuts are, so the first try guesses it.
const NOTE_TOKENS: usize = 100;
const TRIES: usize = 5;
/// JSON with more bytes than this after it is cut as plain text.
const LONGEST_REMARK: usize = 300;

pub(super) struct Shown {
    pub text: String,
    pub note: Option<String>,
}

pub(crate) fn fits(text: &str, budget: usize) -> bool {
    let (text, room) = (text.as_bytes(), budget.saturating_mul(TOKEN));
    // No token is shorter than a byte. A small sample settles most results, and a larger one most of the rest.
    text.len() <= budget
        || sampled_cost(text, 16).is_some_and(|cost| cost <= room / 2)
        || sampled_cost(text, 96).is_some_and(|cost| cost <= room / 4 * 3)
        || cost_within(text, room) <= room
}

/// What the text costs by this many windows of it. `None` if it is too short for that to save work.
///
/// The windows are unevenly spaced, so that they do not all fall on one column of equal rows.
fn sampled_cost(text: &[u8], windows: usize) -> Option<usize> {
    const WIDTH: usize = 48;
    let stride = text.len() / windows;
    let slack = stride.checked_sub(WIDTH).filter(|slack| *slack > WIDTH)?;
    let starts = (0..windows).map(|index| index * stride + slack * (index * index * 37 % 101) / 101);
    let costs = starts.filter_map(|start| text.get(start..start + WIDTH)).map(|part| cost_within(part, usize::MAX));
    Some(costs.sum::<usize>().saturating_mul(stride) / WIDTH)
}

/// A result or an error, as compact JSON.
pub(super) struct Data<'a> {
    json: Cow<'a, str>,
    /// The text that follows the JSON. `None` if it was no JSON, and `json` is all of it as a string.
    remark: Option<&'a str>,
    /// The budget that the note names.
    budget: usize,
    /// The tokens that are left of it for the JSON and the note.
    room: usize,
    call: &'a Origin<'a>,
}

/// A request to repeat with a smaller page size. Cutting the list lost its cursor, which only the API can give.
pub(super) struct ShorterPage<'a> {
    /// The arguments to change.
    pub arguments: JsonObject,
    cuts: Vec<Cut<'a>>,
    was_error: bool,
}

impl<'a> Data<'a> {
    /// `text` may be JSON, JSON and then a remark, or any other text. `said` is what the call's note has already.
    pub fn of(text: &'a str, said: Option<&str>, budget: usize, call: &'a Origin<'a>) -> Self {
        let split = || {
            let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
            let json = values.next()?.ok().map(RawValue::get).filter(|json| json.starts_with(['{', '[']))?;
            let remark = text.get(values.byte_offset()..).filter(|remark| remark.len() <= LONGEST_REMARK)?;
            Some((json::compact(json).ok()?, Some(remark)))
        };
        let is_data = call.tool.is_some() && !call.is_error;
        let found = if is_data { Some((text.into(), Some(""))) } else { split() };
        let (json, remark) = found.unwrap_or_else(|| (Value::from(text).to_string().into(), None));
        let room = budget.saturating_sub(remark.into_iter().chain(said).map(cost).sum::<usize>().div_ceil(TOKEN));
        Self { json, remark, budget, room, call }
    }

    /// The note for the text as it is, if the two fit together.
    pub fn uncut(&self) -> Option<Option<String>> {
        fits(&self.json, self.room).then_some(())?;
        let note = note::whole(&[], &full_pages::find(&self.json, self.call, |_| false), self.budget, self.call);
        let fits_too = |note: &String| fits(&self.json, self.room.saturating_sub(cost(note).div_ceil(TOKEN)));
        note.as_ref().is_none_or(fits_too).then_some(note)
    }

    pub fn cut(&self) -> (Shown, Option<ShorterPage<'_>>) {
        self.cut_after(&[])
    }

    /// Cuts the API's answer to a [`ShorterPage`]. `None` if the API did not keep to the smaller size.
    pub fn cut_shorter(&self, page: &ShorterPage<'_>) -> Option<Shown> {
        let (shown, again) = self.cut_after(&page.cuts.iter().map(|cut| self.moved(cut, page)).collect::<Vec<_>>());
        again.is_none().then_some(shown)
    }

    /// The cut with its path in this text. Only one of the two answers may be an error, with its data under `data`.
    fn moved<'c>(&self, cut: &Cut<'c>, page: &ShorterPage<'_>) -> Cut<'c> {
        let root = self.call.is_error.then_some(json::Step::Key("data"));
        Cut { path: root.into_iter().chain(cut.path.iter().skip(page.was_error.into()).copied()).collect(), ..*cut }
    }

    fn cut_after(&self, earlier: &[Cut<'_>]) -> (Shown, Option<ShorterPage<'_>>) {
        let whole = self.room.saturating_mul(TOKEN);
        // A shorter page was sized to fit with its note, and must not lose an item to a second guess.
        let mut room = whole.saturating_sub(if earlier.is_empty() { NOTE_TOKENS * TOKEN } else { 0 });
        let mut tries = 1..=TRIES;
        loop {
            let (text, note, page) = self.cut_to(room, earlier);
            let spent = cost(&text) + note.as_deref().map_or(0, cost);
            // The note on a shorter page will have a cursor in it.
            let spent = spent + page.as_ref().map_or(0, |page| page.cuts.len().min(4)) * NOTE_TOKENS / 2 * TOKEN;
            match (tries.next(), self.remark) {
                (Some(turn), _) if spent > whole && room > 0 => {
                    room = room.saturating_sub((spent - whole + 10 * TOKEN) * turn)
                }
                (_, Some(remark)) => return (Shown { text: text + remark, note }, page),
                (_, None) => return (Shown { text: serde_json::from_str(&text).unwrap_or(text), note }, page),
            }
        }
    }

    fn cut_to(&self, room: usize, earlier: &[Cut<'_>]) -> (String, Option<String>, Option<ShorterPage<'_>>) {
        let (call, mut cutter) = (self.call, Cutter::new(self.call));
        let text = cutter.fit(&self.json, room);
        let mut cuts = cutter.cuts;
        cuts.sort_by_key(|cut| (cut.unit != Unit::Items, cut.path.len()));
        let full = full_pages::find(&text, call, |list| cuts.iter().chain(earlier).any(|cut| cut.path == list));
        let pager_of = |cut: &Cut<'_>| Pager::of(call, &cut.path, cut.total);
        let lists = cuts.iter().filter(|cut| cut.unit == Unit::Items && cut.is_outermost());
        let lists: Vec<_> = lists.map(|cut| (pager_of(cut), cut.shown)).collect();
        let (mut lines, mut mendings, mut repeated) = (Vec::new(), Vec::new(), Vec::new());
        let mut sizes: Vec<(Setting, usize)> = Vec::new();
        for cut in earlier {
            let pager = Pager::of(call, &cut.path, cut.shown);
            // An API that filters a page after it takes it gives fewer items than it was asked for.
            let list = json::value_at(&text, &cut.path);
            let shown = list.and_then(|list| json::items(list).ok()).map_or(0, Iterator::count);
            let cursor = Page::at(&text, &cut.path, &pager).page_cursor();
            lines.push(note::line(&Cut { shown, path: cut.path.clone(), ..*cut }, Some((&pager, cut.shown, cursor))));
        }
        for cut in cuts {
            if cut.unit != Unit::Items {
                lines.push(note::line(&cut, None));
                continue;
            }
            let pager = pager_of(&cut);
            // An argument that pages several lists may go only as far as the shortest is shown.
            let sharing = lists.iter().filter(|(other, _)| pager.shares_with(other));
            let size = sharing.map(|(_, shown)| *shown).fold(cut.shown, usize::min);
            let page = Page::at(&text, &cut.path, &pager);
            mendings.extend(page.mendings(&text, &pager, size));
            lines.push(note::line(&cut, Some((&pager, size, page.item_cursor()))));
            let lost_cursor = page.item_cursor().is_none() && pager.open_cursor().is_some() && page.has_page_cursor();
            let can_repeat = size > 0 && cut.is_outermost() && !call.is_mutation;
            if let Some(setting) = pager.open_size().filter(|_| lost_cursor && can_repeat) {
                sizes.push((setting.clone(), size));
                repeated.push(Cut { shown: size, ..cut });
            }
        }
        let sizes: Vec<_> = sizes.iter().map(|(setting, size)| (setting, Value::from(*size))).collect();
        let arguments = (!sizes.is_empty()).then(|| call.changed(&sizes)).flatten();
        let shorter = arguments.map(|arguments| ShorterPage { arguments, cuts: repeated, was_error: call.is_error });
        (mended(&text, mendings), note::whole(&lines, &full, self.budget, call), shorter)
    }
}

fn mended(text: &str, mut mendings: Vec<(Range<usize>, String)>) -> String {
    mendings.sort_by_key(|(place, _)| place.start);
    mendings.dedup_by_key(|(place, _)| place.start);
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for (place, new) in &mendings {
        result.extend([text.get(copied..place.start).unwrap_or_default(), new]);
        copied = place.end;
    }
    result + text.get(copied..).unwrap_or_default()
}
