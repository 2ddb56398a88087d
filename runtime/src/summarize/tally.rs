//! Adds rows up into groups, or keeps the best few, and writes the answer's rows.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use bigdecimal::{BigDecimal, RoundingMode};
use serde_json::Value;

use super::faults::{self, Stop};
use super::question::{Function, Measure, Plan};
use super::term::{Row, Term};
use super::value::{self, NULL, Rank};

/// What the keys, the distinct values and the kept rows of one summary may take.
const MAX_HELD_BYTES: usize = 32 << 20;
/// About what a table takes for an entry, beside its text.
const ENTRY_BYTES: usize = 48;
/// An average seldom ends, so it is rounded to this many digits, or to the last place of its sum.
const AVERAGE_DIGITS: i64 = 16;

pub(super) struct Tally<'p> {
    plan: &'p Plan,
    max_groups: usize,
    /// By the JSON of their keys.
    groups: HashMap<Vec<String>, Vec<State>>,
    /// Where rows are asked for, those that may be among the first.
    kept: Vec<Line>,
    held_bytes: usize,
    pub matched: usize,
}

#[derive(Clone, Default)]
struct State {
    count: u64,
    sum: BigDecimal,
    /// The least or the greatest value, with its JSON.
    best: Option<(Rank, String)>,
    seen: HashSet<Box<str>>,
}

/// One row of the answer, with what it sorts by.
struct Line {
    ranks: Vec<Option<Rank>>,
    json: String,
}

impl<'p> Tally<'p> {
    pub fn new(plan: &'p Plan, max_groups: usize) -> Self {
        let mut groups = HashMap::new();
        // As in SQL, a total without groups has its row even if nothing matches.
        if plan.keys.is_empty() && !plan.measures.is_empty() {
            groups.insert(Vec::new(), vec![State::default(); plan.measures.len()]);
        }
        Self { plan, max_groups, groups, kept: Vec::new(), held_bytes: 0, matched: 0 }
    }

    pub fn add(&mut self, row: Row<'_, '_>) -> Result<(), Stop> {
        if self.plan.filter.holds(row)? != Some(true) {
            return Ok(());
        }
        if self.plan.measures.is_empty() { self.keep(row) } else { self.add_to_groups(row) }?;
        self.matched += 1;
        if self.held_bytes > MAX_HELD_BYTES { Err(faults::too_much_held()) } else { Ok(()) }
    }

    fn keep(&mut self, row: Row<'_, '_>) -> Result<(), Stop> {
        let rank = |term: &Term| match term.values(row)? {
            (_, true) => Err(faults::sorts_by_a_list(&term.label)),
            (values, false) => Ok(values.first().and_then(|json| value::rank(json))),
        };
        let ranks = self.plan.keys.iter().map(rank).collect::<Result<Vec<_>, _>>()?;
        // Of equal rows, the earlier stays ahead.
        let at = self.kept.partition_point(|line| self.order(&line.ranks, &ranks).is_le());
        if at < self.plan.limit {
            let json = row.last().copied().unwrap_or(NULL).to_owned();
            self.held_bytes += json.len();
            self.kept.insert(at, Line { ranks, json });
            let dropped = self.kept.drain(self.kept.len().min(self.plan.limit)..);
            self.held_bytes -= dropped.map(|line| line.json.len()).sum::<usize>();
        }
        Ok(())
    }

    /// A row that has several values for a key counts once under each.
    fn add_to_groups(&mut self, row: Row<'_, '_>) -> Result<(), Stop> {
        let mut keys: Vec<Vec<String>> = vec![Vec::new()];
        for term in &self.plan.keys {
            let mut values: Vec<Cow<'_, str>> = self.values(term, row)?.into_iter().map(value::canonical).collect();
            values.sort_unstable();
            values.dedup();
            values.extend(values.is_empty().then_some(NULL.into()));
            if keys.len().saturating_mul(values.len()) > self.max_groups {
                return Err(faults::too_many_groups(self.max_groups));
            }
            let longer = |key: &Vec<String>, json: &str| [key.as_slice(), &[json.to_owned()]].concat();
            keys = keys.iter().flat_map(|key| values.iter().map(|json| longer(key, json))).collect();
        }
        let measured = |own: &Measure| own.term.as_ref().map_or(Ok(vec!["1".into()]), |term| self.values(term, row));
        let measured: Vec<Vec<Cow<'_, str>>> = self.plan.measures.iter().map(measured).collect::<Result<_, _>>()?;
        for key in keys {
            if !self.groups.contains_key(&key) {
                if self.groups.len() >= self.max_groups {
                    return Err(faults::too_many_groups(self.max_groups));
                }
                self.held_bytes += key.iter().map(|json| json.len() + ENTRY_BYTES).sum::<usize>();
            }
            let states = self.groups.entry(key).or_insert_with(|| vec![State::default(); measured.len()]);
            for ((state, measure), values) in states.iter_mut().zip(&self.plan.measures).zip(&measured) {
                for json in values.iter().filter(|json| *json != NULL) {
                    self.held_bytes += state.add(measure, json)?;
                }
            }
        }
        Ok(())
    }

    /// Refuses a list that a filter or a key goes through too, since each would take its items apart from the other.
    fn values<'t>(&self, term: &Term, row: Row<'_, 't>) -> Result<Vec<Cow<'t, str>>, Stop> {
        let (values, is_many) = term.values(row)?;
        if is_many {
            let picking = self.plan.filter.terms().into_iter().chain(&self.plan.keys);
            let mut others = picking.filter(|other| !std::ptr::eq(*other, term) && other.branch() == term.branch());
            if let Some(other) = others.find(|other| other.values(row).is_ok_and(|(_, is_many)| is_many)) {
                return Err(faults::share_a_list(&term.label, &other.label).into());
            }
        }
        Ok(values)
    }

    /// Nulls come last, whichever way it sorts. Ties go by the keys of a group.
    fn order(&self, one: &[Option<Rank>], other: &[Option<Rank>]) -> Ordering {
        let keys = (0..self.plan.keys.len()).map(|place| (place, false));
        let mut all = self.plan.order.iter().copied().chain(keys).map(|(place, descends)| {
            match (one.get(place).and_then(Option::as_ref), other.get(place).and_then(Option::as_ref)) {
                (Some(one), Some(other)) => {
                    if descends {
                        other.cmp(one)
                    } else {
                        one.cmp(other)
                    }
                }
                (one, other) => one.is_none().cmp(&other.is_none()),
            }
        });
        all.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// How many groups there are, if any were asked for.
    pub fn groups(&self) -> Option<usize> {
        (!self.plan.measures.is_empty() && !self.plan.keys.is_empty()).then_some(self.groups.len())
    }

    /// The JSON of each of the answer's rows.
    pub fn rows(mut self) -> Vec<String> {
        let labels = self.plan.keys.iter().map(|own| &own.label).chain(self.plan.measures.iter().map(|own| &own.label));
        let labels: Vec<String> = labels.map(|label| Value::from(label.as_str()).to_string()).collect();
        let mut lines = std::mem::take(&mut self.kept);
        for (mut cells, states) in std::mem::take(&mut self.groups) {
            cells.extend(states.into_iter().zip(&self.plan.measures).map(|(state, own)| state.result(own.function)));
            let members: Vec<String> =
                labels.iter().zip(&cells).map(|(label, json)| format!("{label}:{json}")).collect();
            let ranks = cells.iter().map(|json| value::rank(json)).collect();
            lines.push(Line { ranks, json: format!("{{{}}}", members.join(",")) });
        }
        if !self.plan.measures.is_empty() {
            lines.sort_unstable_by(|one, other| {
                self.order(&one.ranks, &other.ranks).then_with(|| one.json.cmp(&other.json))
            });
        }
        lines.into_iter().take(self.plan.limit).map(|line| line.json).collect()
    }
}

impl State {
    /// Takes a value that is not null, and gives how many more bytes it holds for that.
    fn add(&mut self, measure: &Measure, json: &str) -> Result<usize, Stop> {
        self.count += 1;
        match measure.function {
            Function::Count => {}
            Function::Sum | Function::Avg => {
                self.sum +=
                    value::number(json).ok_or_else(|| faults::not_of_its_kind(&measure.label, json, "number"))?;
            }
            Function::Min | Function::Max => {
                let better = if measure.function == Function::Min { Ordering::Less } else { Ordering::Greater };
                let is_better = |rank: &Rank| self.best.as_ref().is_none_or(|(best, _)| rank.cmp(best) == better);
                if let Some(rank) = value::rank(json).filter(is_better) {
                    let before = self.best.replace((rank, json.to_owned())).map_or(0, |(_, old)| old.len());
                    return Ok(2 * json.len().saturating_sub(before));
                }
            }
            Function::Distinct => {
                let is_new = self.seen.insert(value::canonical(json.into()).into());
                return Ok(if is_new { json.len() + ENTRY_BYTES } else { 0 });
            }
        }
        Ok(0)
    }

    fn result(self, function: Function) -> String {
        match function {
            Function::Count => self.count.to_string(),
            Function::Distinct => self.seen.len().to_string(),
            Function::Min | Function::Max => self.best.map_or_else(|| NULL.to_owned(), |(_, json)| json),
            _ if self.count == 0 => NULL.to_owned(),
            Function::Sum => value::written(&self.sum),
            Function::Avg => {
                let mean = &self.sum / BigDecimal::from(self.count);
                let whole_digits = i64::try_from(mean.digits()).unwrap_or(0) - mean.fractional_digit_count();
                let places = (AVERAGE_DIGITS - whole_digits).max(self.sum.fractional_digit_count()).max(0);
                value::written(&mean.with_scale_round(places, RoundingMode::HalfUp))
            }
        }
    }
}
