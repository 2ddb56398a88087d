//! `where`: reads the filter, and tests a row as SQL would, with null as unknown.

use std::cmp::Ordering;

use serde_json::{Map, Value};

use super::faults;
use super::term::{Place, Row, Term};
use super::value::{self, NULL, Rank};
use crate::Error;

const OPERATORS: &str = "eq ne gt gte lt lte in contains";

pub(super) enum Filter {
    All(Vec<Filter>),
    Any(Vec<Filter>),
    Not(Box<Filter>),
    Test(Box<Term>, Test),
}

pub(super) enum Test {
    IsNull,
    /// Each operand as JSON, with its rank.
    In(Vec<(String, Rank)>),
    Order(String, Rank, fn(Ordering) -> bool),
    /// In lower case.
    Contains(String),
}

fn not(filter: Filter) -> Filter {
    Filter::Not(Box::new(filter))
}

/// Models know these words from Prisma, Hasura and MongoDB, each with its own spelling.
fn plain(key: &str) -> String {
    key.replace(['_', '$'], "").to_lowercase()
}

impl Filter {
    pub fn read(written: &Map<String, Value>, place: &Place<'_>) -> Result<Self, Error> {
        let inner = |value: &Value| -> Result<Vec<Self>, Error> {
            let all = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            all.iter().map(|own| Self::read(own.as_object().ok_or_else(faults::not_a_filter)?, place)).collect()
        };
        let member = |(key, value): (&String, &Value)| match plain(key).as_str() {
            "and" => inner(value).map(Self::All),
            "or" => inner(value).map(Self::Any),
            "not" => inner(value).map(Self::Any).map(not),
            _ => Self::of_path(key, value, place),
        };
        written.iter().map(member).collect::<Result<_, _>>().map(Self::All)
    }

    fn of_path(path: &str, wanted: &Value, place: &Place<'_>) -> Result<Self, Error> {
        let Value::Object(tests) = wanted else { return Self::one_of(path, wanted, place) };
        let test = |(key, operand): (&String, &Value)| {
            let order = |holds: fn(Ordering) -> bool| {
                let (json, rank) = ranked(path, operand)?;
                Ok(Self::Test(Box::new(place.scalar(path)?), Test::Order(json, rank, holds)))
            };
            match (plain(key).as_str(), operand) {
                ("eq" | "equals" | "in", _) => Self::one_of(path, operand, place),
                ("ne" | "neq" | "not" | "nin" | "notin", _) => Self::of_path(path, operand, place).map(not),
                ("isnull", Value::Bool(is)) => {
                    Self::one_of(path, &Value::Null, place).map(|own| if *is { own } else { not(own) })
                }
                ("gt", _) => order(Ordering::is_gt),
                ("gte", _) => order(Ordering::is_ge),
                ("lt", _) => order(Ordering::is_lt),
                ("lte", _) => order(Ordering::is_le),
                ("contains", Value::String(part)) => {
                    Ok(Self::Test(Box::new(place.scalar(path)?), Test::Contains(part.to_lowercase())))
                }
                _ if place.term(path)?.inner.is_empty() => Err(faults::unknown_operator(path, key, OPERATORS)),
                _ => Self::of_path(&format!("{path}.{key}"), operand, place),
            }
        };
        tests.iter().map(test).collect::<Result<_, _>>().map(Self::All)
    }

    /// Equal to the value, or to one in a list. A null among them asks for null.
    fn one_of(path: &str, wanted: &Value, place: &Place<'_>) -> Result<Self, Error> {
        let all = wanted.as_array().map_or(std::slice::from_ref(wanted), Vec::as_slice);
        let operands: Vec<_> =
            all.iter().filter(|own| !own.is_null()).map(|own| ranked(path, own)).collect::<Result<_, _>>()?;
        let mut tests = Vec::new();
        if operands.len() < all.len() {
            tests.push(Self::Test(Box::new(place.term(path)?), Test::IsNull));
        }
        if !operands.is_empty() || all.is_empty() {
            tests.push(Self::Test(Box::new(place.scalar(path)?), Test::In(operands)));
        }
        Ok(Self::Any(tests))
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::All(all) | Self::Any(all) => all.iter().flat_map(Self::terms).collect(),
            Self::Not(inner) => inner.terms(),
            Self::Test(term, _) => vec![term],
        }
    }

    /// `None` is unknown. A path through a list holds if it does for any item.
    pub fn holds(&self, row: Row<'_, '_>) -> Result<Option<bool>, Error> {
        match self {
            Self::All(all) => Ok(any(all.iter().map(|own| Ok(own.holds(row)?.map(|is| !is))))?.map(|is| !is)),
            Self::Any(all) => any(all.iter().map(|own| own.holds(row))),
            Self::Not(inner) => Ok(inner.holds(row)?.map(|is| !is)),
            Self::Test(term, test) => match term.values(row)?.0.as_slice() {
                [] => Ok(Some(matches!(test, Test::IsNull))),
                values => any(values.iter().map(|json| test.holds(json, term))),
            },
        }
    }
}

fn any(all: impl Iterator<Item = Result<Option<bool>, Error>>) -> Result<Option<bool>, Error> {
    let mut so_far = Some(false);
    for one in all {
        match one? {
            Some(true) => return Ok(Some(true)),
            Some(false) => {}
            None => so_far = None,
        }
    }
    Ok(so_far)
}

fn ranked(path: &str, operand: &Value) -> Result<(String, Rank), Error> {
    let json = operand.to_string();
    let rank = value::rank(&json).filter(|_| !operand.is_object() && !operand.is_array());
    Ok((json, rank.ok_or_else(|| faults::bad_operand(path))?))
}

impl Test {
    fn holds(&self, json: &str, term: &Term) -> Result<Option<bool>, Error> {
        let compared = |operand: &str, rank: &Rank| {
            value::compare(json, (operand, rank)).ok_or_else(|| faults::cannot_compare(&term.label, json, operand))
        };
        Ok(Some(match self {
            Self::IsNull => json == NULL,
            _ if json == NULL => return Ok(None),
            Self::In(operands) => {
                operands.iter().any(|(operand, rank)| match (value::text(json), value::text(operand), rank) {
                    // The versions "1.10" and "1.1" differ.
                    (Some(one), Some(other), Rank::Number(_) | Rank::Text(_)) => one == other,
                    (None, Some(other), Rank::Text(_)) => json == other,
                    _ => compared(operand, rank).is_ok_and(Ordering::is_eq),
                })
            }
            Self::Order(operand, rank, holds) => holds(compared(operand, rank)?),
            Self::Contains(part) => value::text(json).unwrap_or(json.into()).to_lowercase().contains(part),
        }))
    }
}
