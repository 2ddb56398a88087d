//! A path within a row, perhaps inside a function such as `month(…)`: finds it in the selection, and reads it.

use std::borrow::Cow;

use jiff::ToSpan;
use jiff::tz::TimeZone;
use mcp_codegen_definitions::path::Path;
use mcp_codegen_definitions::result_tree::{Part, ResultTree};
use mcp_codegen_definitions::text::is_in;

use super::faults;
use super::value::{self, NULL};
use crate::Error;
use crate::json::{self, Step};

const PERIODS: &str = "year quarter month week day hour";
/// Keys that only hold what is meant, and that a path may leave out.
const WRAPPERS: &str = "node nodes edges items data attributes";
const MAX_WRAPPERS: usize = 3;
/// No type has lists this deep in lists.
const MAX_DEPTH: usize = 128;

/// A row, after each object that it lies in from the root on.
pub(super) type Row<'r, 't> = &'r [&'t str];

/// Where the rows are in a tool's selection.
pub(super) struct Place<'a> {
    pub tree: &'a ResultTree,
    pub rows: Path,
}

pub(super) struct Term {
    /// As the model wrote it.
    pub label: String,
    /// From the root of the result.
    pub path: Path,
    /// How many keys of the path are those of the rows too.
    shared: usize,
    period: Option<(String, TimeZone)>,
    /// The keys below it, if it is an object.
    pub inner: Vec<String>,
}

/// `name(inside)` as its two parts.
pub(super) fn call_of(text: &str) -> Option<(String, &str)> {
    let (name, inside) = text.trim().strip_suffix(')')?.split_once('(')?;
    Some((name.trim().to_lowercase(), inside.trim()))
}

/// The part with this key among `parts`, or inside their wrappers. Its way is added to `path`.
fn enter<'a>(parts: &'a [Part], key: &str, path: &mut Vec<&'a str>, wrappers: usize) -> Option<&'a Part> {
    if let Some(own) = parts.iter().find(|own| own.key == key) {
        path.push(&own.key);
        return Some(own);
    }
    parts.iter().filter(|own| wrappers > 0 && is_in(WRAPPERS, &own.key)).find_map(|wrapper| {
        path.push(&wrapper.key);
        enter(&wrapper.inner, key, path, wrappers - 1).or_else(|| path.pop().and(None))
    })
}

/// The keys that a path may go on with.
fn offered(parts: &[Part]) -> Vec<String> {
    let keys = |own: &Part| match is_in(WRAPPERS, &own.key) && !own.inner.is_empty() {
        true => offered(&own.inner),
        false => vec![own.key.clone()],
    };
    parts.iter().flat_map(keys).collect()
}

impl Place<'_> {
    fn parts_at(&self, keys: &[String]) -> &[Part] {
        let inner = |parts: &'_ [Part], key: &String| parts.iter().position(|own| own.key == *key);
        keys.iter()
            .try_fold(self.tree.0.as_slice(), |parts, key| Some(&*parts.get(inner(parts, key)?)?.inner))
            .unwrap_or(&[])
    }

    /// A path starts in the row, or else in the nearest object around it that has its first key.
    pub fn term(&self, written: &str) -> Result<Term, Error> {
        let (dotted, period) = match call_of(written) {
            Some((name, inside)) if is_in(PERIODS, &name) => {
                let (dotted, zone) = inside.split_once(',').unwrap_or((inside, "UTC"));
                let zone = zone.trim().trim_matches(['"', '\'']);
                (dotted, Some((name, TimeZone::get(zone).map_err(|_| faults::unknown_zone(zone))?)))
            }
            Some((name, _)) => return Err(faults::unknown_function(&name, PERIODS)),
            None => (written, None),
        };
        let mut keys = dotted.split('.').map(|key| key.trim().trim_end_matches("[]"));
        let first = keys.next().unwrap_or_default();
        let from = |depth: usize| {
            let outer = self.rows.get(..depth)?;
            let mut path: Vec<&str> = outer.iter().map(String::as_str).collect();
            let wrappers = if depth == self.rows.len() { MAX_WRAPPERS } else { 0 };
            enter(self.parts_at(outer), first, &mut path, wrappers).map(|part| (part, path))
        };
        let lacking = || faults::no_such_path(written, first, &offered(self.parts_at(&self.rows)));
        let (mut part, mut path) = (0..=self.rows.len()).rev().find_map(from).ok_or_else(lacking)?;
        let mut inside_a_scalar = Vec::new();
        for key in keys {
            match enter(&part.inner, key, &mut path, MAX_WRAPPERS) {
                Some(inner) => part = inner,
                None if part.inner.is_empty() => inside_a_scalar.push(key),
                None => return Err(faults::no_such_path(written, key, &offered(&part.inner))),
            }
        }
        let path: Path = path.into_iter().chain(inside_a_scalar).collect();
        let shared = path.iter().zip(self.rows.iter()).take_while(|(one, other)| one == other).count();
        Ok(Term { label: written.trim().to_owned(), path, shared, period, inner: offered(&part.inner) })
    }

    /// As [`Place::term`], for one that must not be a whole object.
    pub fn scalar(&self, written: &str) -> Result<Term, Error> {
        let term = self.term(written)?;
        if term.inner.is_empty() { Ok(term) } else { Err(faults::is_an_object(&term.label, &term.inner)) }
    }

    /// Visits each row of a page. A null in place of one is no row.
    pub fn each_row<'t, E>(
        &self,
        value: &'t str,
        around: &mut Vec<&'t str>,
        visit: &mut impl FnMut(Row<'_, 't>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            if let Ok(items) = json::items(value) {
                let at = pending.len();
                pending.extend(items);
                pending.get_mut(at..).unwrap_or_default().reverse();
            } else if value != NULL {
                let key = self.rows.get(around.len());
                around.push(value);
                match key {
                    None => visit(around)?,
                    Some(key) => self.each_row(Step::Key(key).enter(value).unwrap_or(NULL), around, visit)?,
                }
                around.pop();
            }
        }
        Ok(())
    }
}

impl Term {
    /// The key by which it leaves the row. Two terms that leave by one key may lie in one list.
    pub fn branch(&self) -> &[String] {
        let is_wrapper = |key: &&String| *key == "node" || *key == "attributes";
        let wrappers = self.path.iter().skip(self.shared).take_while(is_wrapper).count();
        self.path.get(..=self.shared + wrappers).unwrap_or(&self.path)
    }

    /// Its values in this row as JSON: one, or one for each item of a list on the way. Also gives whether there is one.
    pub fn values<'t>(&self, row: Row<'_, 't>) -> Result<(Vec<Cow<'t, str>>, bool), Error> {
        let (mut found, mut is_many) = (Vec::new(), false);
        let (start, keys) =
            (row.get(self.shared).copied().unwrap_or(NULL), self.path.get(self.shared..).unwrap_or(&[]));
        self.walk((start, keys), 0, &mut found, &mut is_many)?;
        Ok((found, is_many))
    }

    fn walk<'t>(
        &self,
        (json, keys): (&'t str, &[String]),
        depth: usize,
        found: &mut Vec<Cow<'t, str>>,
        is_many: &mut bool,
    ) -> Result<(), Error> {
        match (json::items(json), keys.split_first()) {
            _ if json == NULL => found.push(NULL.into()),
            (Ok(mut items), _) if depth < MAX_DEPTH => {
                *is_many = true;
                items.try_for_each(|item| self.walk((item, keys), depth + 1, found, is_many))?;
            }
            (_, None) => found.push(self.shown(json)?),
            (_, Some((key, rest))) => {
                let members = json::members(json).map_err(|_| faults::has_no_fields(&self.label, key))?;
                // Another member of a union lacks the key.
                self.walk((members.get(key).unwrap_or(NULL), rest), depth + 1, found, is_many)?;
            }
        }
        Ok(())
    }

    /// The value, or the period that it falls in. A week is named by its Monday.
    fn shown<'t>(&self, json: &'t str) -> Result<Cow<'t, str>, Error> {
        let Some((period, zone)) = &self.period else { return Ok(json.into()) };
        let no_time = || faults::not_of_its_kind(&self.label, json, "date");
        let time = value::time(json, zone).ok_or_else(no_time)?;
        let (year, month, date) = (time.year(), time.month(), time.date());
        Ok(Cow::Owned(match period.as_str() {
            "year" => year.to_string(),
            "quarter" => format!("\"{year:04}-Q{}\"", (month + 2) / 3),
            "month" => format!("\"{year:04}-{month:02}\""),
            "week" => {
                let monday = date.checked_sub(date.weekday().to_monday_zero_offset().days());
                format!("\"{}\"", monday.map_err(|_| no_time())?)
            }
            "hour" => format!("\"{date}T{:02}:00\"", time.hour()),
            _ => format!("\"{date}\""),
        }))
    }
}
