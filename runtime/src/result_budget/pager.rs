//! Picks the style in which a call pages a list, and works out the calls that lead on from it.

use mcp_codegen_definitions::paging::{self, Direction};
use mcp_codegen_definitions::paging_plan::{Setting, Style};
use rmcp::model::JsonObject;
use serde_json::Value;

use super::guess;
use super::origin::Origin;
use super::outline::Place;
use crate::json::Step;

/// How many times as many items to advise for an inner list whose size has no `max`.
const GROWTH: u64 = 4;

pub(super) struct Pager<'c> {
    pub call: &'c Origin<'c>,
    /// The call's style. It also has the cursor or the offset that can stand in for its own position.
    style: Style,
    prefers_offset: bool,
    /// Whether the field takes any paging argument, the model's or not.
    pub is_paged: bool,
    /// Whether the list only stands beside the page, as the facets of a search do.
    pub is_aside: bool,
    /// Whether it pages in a way that cannot be followed with certainty.
    pub is_unclear: bool,
}

impl<'c> Pager<'c> {
    /// `length` is that of the list as the API gave it.
    pub fn of(call: &'c Origin<'c>, list: &[Step<'_>], length: usize) -> Self {
        let styles = call.plan(list).map(|plan| plan.styles.clone()).or_else(|| guess::styles_of(call, list));
        let pager = Self::among(call, styles.as_deref().unwrap_or_default());
        // To Prisma, a negative size counts from the end. To others, -1 is no limit.
        let size = pager.style.size.as_ref().and_then(|size| call.value(size)?.as_f64());
        if size.is_some_and(|size| size < -1.0) || call.places(list).iter().any(Place::is_ambiguous) {
            return Self { is_unclear: true, ..Self::among(call, &[]) };
        }
        // A list that is longer than the size is not what the size is for.
        let place = call.place(list);
        let is_held = place.node().is_some_and(|node| node.fed.is_empty()) && !paging::is_page(place.name);
        if styles.is_none() || (is_held && pager.size().is_some_and(|size| length as u64 > size)) {
            return Self { is_aside: true, ..Self::among(call, &[]) };
        }
        pager
    }

    pub fn among(call: &'c Origin<'c>, styles: &[Style]) -> Self {
        let has_value = |setting: &Setting| !setting.is_open() || call.value(setting).is_some();
        let is_passed = |setting: &Setting| call.passed(setting).is_some();
        let fit = |style: &&Style| {
            let start = if style.page.is_some() { style.first_page.unwrap_or(1) } else { 0 };
            let is_past_start = |own: &Setting| style.cursor.is_some() || call.number(own) > Some(start);
            let has_own_size =
                styles.iter().all(|other| other.direction == style.direction || other.size != style.size);
            let (size, position) = (style.size.as_ref(), style.position());
            let goes_back =
                !style.direction.is_forward() && (if has_own_size { size } else { position }).is_some_and(has_value);
            [
                goes_back,
                position.is_some_and(|own| call.value(own).is_some() && is_past_start(own)),
                position.is_some_and(is_passed),
                size.is_some_and(is_passed),
                size.is_some_and(has_value),
                style.direction.is_forward(),
            ]
        };
        let mut style = styles.iter().rev().max_by_key(fit).cloned().unwrap_or_default();
        let prefers_offset = style.offset.is_some();
        if style.page.is_none() {
            let alike = || styles.iter().filter(|other| other.direction == style.direction && other.size == style.size);
            let cursor = style.cursor.clone().or_else(|| alike().find_map(|other| other.cursor.clone()));
            let offset = style.offset.clone().or_else(|| alike().find_map(|other| other.offset.clone()));
            (style.cursor, style.offset) = (cursor, offset);
        }
        Self { call, style, prefers_offset, is_paged: !styles.is_empty(), is_aside: false, is_unclear: false }
    }

    pub fn direction(&self) -> Direction {
        self.style.direction
    }

    /// The size that the call asked for.
    pub fn size(&self) -> Option<u64> {
        self.call.number(self.style.size.as_ref()?)
    }

    /// The size, if the model can set it.
    pub fn open_size(&self) -> Option<&Setting> {
        self.style.size.as_ref().filter(|size| size.is_open())
    }

    /// The cursor, if the model can set it.
    pub fn open_cursor(&self) -> Option<&Setting> {
        self.style.cursor.as_ref().filter(|cursor| cursor.is_open())
    }

    /// The cursor that the call passed.
    pub fn cursor(&self) -> Option<Value> {
        self.call.value(self.style.cursor.as_ref()?)
    }

    /// Whether pages go by number, so that another size shifts every page.
    pub fn is_numbered(&self) -> bool {
        self.style.page.is_some()
    }

    pub fn page(&self) -> Option<u64> {
        self.call.number(self.style.page.as_ref()?).or(self.style.first_page)
    }

    /// How many items come before this page, if that is known.
    pub fn start(&self) -> Option<u64> {
        match (&self.style.offset, self.cursor()) {
            _ if self.is_numbered() => match self.page()?.checked_sub(self.style.first_page?)? {
                0 => Some(0),
                earlier => earlier.checked_mul(self.size()?),
            },
            (_, Some(_)) => None,
            (offset, None) => Some(offset.as_ref().and_then(|offset| self.call.number(offset)).unwrap_or(0)),
        }
    }

    /// Whether one argument sets the size or the offset of both lists.
    pub fn shares_with(&self, other: &Self) -> bool {
        let (one, other) = (&self.style, &other.style);
        let pairs = [(&one.size, &other.size), (&one.offset, &other.offset)];
        pairs.into_iter().any(|(one, other)| one == other && one.as_ref().is_some_and(Setting::is_open))
    }

    /// How many items to show where `room` would fit. Numbered ones must end where a page of a good size does.
    pub fn settled(&self, room: usize) -> usize {
        let Some(start) = self.start().filter(|_| self.is_numbered() && self.open_size().is_some()) else {
            return room;
        };
        let shown = |size: u64| room as u64 - start.saturating_add(room as u64) % size;
        let sizes = (self.bound(true).unwrap_or(1).max(1)..=room as u64).filter(|size| *size <= shown(*size));
        sizes.max_by_key(|size| size + shown(*size)).and_then(|size| shown(size).try_into().ok()).unwrap_or(room)
    }

    /// The size's `min`, or its `max`.
    fn bound(&self, is_least: bool) -> Option<u64> {
        let bounds = self.call.fields(self.open_size()?)?.pop()?.bounds.as_ref()?;
        super::origin::whole_number(&if is_least { &bounds.min } else { &bounds.max }.as_ref()?.to_string())
    }

    /// The call for what follows the first `shown` items. `cursor` is that of the last one.
    ///
    /// With `resizes`, it asks for a page of about that many too, where the size's bounds allow one.
    pub fn onward(&self, shown: usize, resizes: bool, cursor: Option<Value>) -> Option<JsonObject> {
        let shown = shown as u64;
        if let Some(page) = &self.style.page {
            if !resizes {
                return self.call.changed(&[(page, self.page()?.checked_add(1)?.into())]);
            }
            let end = self.start()?.checked_add(shown)?;
            let size = (1..=shown).rev().find(|size| end % size == 0)?;
            let next = self.style.first_page?.checked_add(end / size)?;
            return self.call.changed(&[(self.open_size()?, size.into()), (page, next.into())]);
        }
        let offset = self.style.offset.as_ref().map(|offset| (offset, self.call.number(offset).unwrap_or(0)));
        let by_offset = offset.map(|(offset, start)| vec![(offset, start.saturating_add(shown).into())]);
        // An offset would count again from the cursor.
        let no_offset = offset.filter(|(_, start)| *start > 0).map(|(offset, _)| (offset, 0.into()));
        let by_cursor = self.style.cursor.as_ref().zip(cursor).map(|own| [own].into_iter().chain(no_offset).collect());
        let ways = if self.prefers_offset { [by_offset, by_cursor] } else { [by_cursor, by_offset] };
        let size = self.open_size().filter(|_| resizes);
        let size = size.map(|size| (size, shown.max(self.bound(true).unwrap_or(0)).into()));
        ways.into_iter().flatten().find_map(|position: Vec<(&Setting, Value)>| {
            let resized: Vec<_> = size.clone().into_iter().chain(position.clone()).collect();
            self.call.changed(&resized).or_else(|| self.call.changed(&position))
        })
    }

    /// The same call with another size. Numbered pages start again at the first, if its number is known.
    pub fn resized(&self, size: usize) -> Option<JsonObject> {
        let first = self.style.page.as_ref().filter(|page| page.is_open()).zip(self.style.first_page.map(Value::from));
        self.call.changed(&[(self.open_size()?, size.into())].into_iter().chain(first).collect::<Vec<_>>())
    }

    /// The call for the next numbered page. If this call named none, that is page 1, which may be this page again.
    ///
    /// A first page that is `capped` at a length sets the size, since APIs differ in how they count capped pages.
    pub fn next_number(&self, capped: Option<usize>) -> Option<(JsonObject, bool)> {
        let page = self.style.page.as_ref()?;
        let number = self.call.number(page);
        let size =
            self.open_size().zip(capped.map(Value::from)).filter(|_| number.is_none() || self.start() == Some(0));
        let next = (page, number.map_or(Some(1), |own| own.checked_add(1))?.into());
        let changed = self.call.changed(&size.into_iter().chain([next.clone()]).collect::<Vec<_>>());
        Some((changed.or_else(|| self.call.changed(&[next]))?, number.is_none()))
    }

    /// Whether a call can name the next page without a cursor.
    pub fn counts_on(&self) -> bool {
        self.style.offset.as_ref().or(self.style.page.as_ref()).is_some_and(Setting::is_open)
    }

    /// The same call with the size's `max` up to `most`, or without a `max` with `usual`. A size that was passed stays.
    pub fn widened(&self, usual: u64, most: u64) -> Option<JsonObject> {
        let size = self.open_size()?;
        let is_chosen =
            [Some(size), self.style.page.as_ref()].into_iter().flatten().any(|own| self.call.passed(own).is_some());
        let wide = self.bound(false).map_or(usual, |max| max.min(most)).max(self.size().unwrap_or(0));
        self.call.changed(&[(size, wide.into())]).filter(|_| !is_chosen)
    }

    /// The same call with a larger size, and that size.
    pub fn enlarged(&self) -> Option<(u64, JsonObject)> {
        let now = self.size()?;
        let larger = self.bound(false).unwrap_or(u64::MAX).min(now.saturating_mul(GROWTH).max(25));
        let arguments = self.call.changed(&[(self.open_size()?, larger.into())]);
        Some(larger).filter(|_| larger > now && !self.is_numbered()).zip(arguments)
    }
}
