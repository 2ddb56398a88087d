//! What one JSON value of a row means: as a number, a moment or a text. No digit is lost.

use std::borrow::Cow;
use std::cmp::Ordering;

use bigdecimal::BigDecimal;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use serde_json::Value;

use crate::json;

pub(super) const NULL: &str = "null";
/// A longer number, or a larger exponent, would make every sum slow.
const MAX_DIGITS: usize = 1000;
/// In seconds that is the year 5138, so a larger time is in milliseconds.
const LARGEST_SECONDS: f64 = 1e11;

/// A value in the order in which it sorts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Flag(bool),
    Number(BigDecimal),
    /// In UTC.
    Moment(DateTime),
    Text(String),
}

pub(super) fn text(json: &str) -> Option<Cow<'_, str>> {
    Some(json::unescaped(json.strip_prefix('"')?.strip_suffix('"')?))
}

/// A JSON number, or a string that is written as one. With a leading zero, such as a postcode has, it is text.
pub(super) fn number(json: &str) -> Option<BigDecimal> {
    let digits = json.trim_matches('"');
    let unsigned = digits.strip_prefix('-').unwrap_or(digits).as_bytes();
    let starts_as_one = matches!(unsigned, [b'1'..=b'9', ..] | [b'0'] | [b'0', b'.' | b'e' | b'E', ..]);
    let is_one = starts_as_one && digits.len() <= MAX_DIGITS && !digits.contains('_') && !digits.ends_with('.');
    let number: BigDecimal = is_one.then(|| digits.parse().ok())??;
    (number.fractional_digit_count().unsigned_abs() <= MAX_DIGITS as u64).then_some(number)
}

/// An ISO 8601 date or time, on the clocks of `zone`. One without an offset is taken as it is written.
fn written_time(text: &str, zone: &TimeZone) -> Option<DateTime> {
    text.as_bytes().get(4).filter(|mark| **mark == b'-')?;
    text.parse::<Timestamp>().ok().map(|moment| zone.to_datetime(moment)).or_else(|| text.parse().ok())
}

/// A written time, or a count of seconds or milliseconds since 1970.
pub(super) fn time(json: &str, zone: &TimeZone) -> Option<DateTime> {
    let counted = || {
        let count: f64 = json.trim_matches('"').parse().ok().filter(|count: &f64| count.is_finite())?;
        let milliseconds = if count.abs() < LARGEST_SECONDS { count * 1000.0 } else { count };
        Some(zone.to_datetime(Timestamp::from_millisecond(milliseconds.floor() as i64).ok()?))
    };
    text(json).and_then(|text| written_time(&text, zone)).or_else(counted)
}

/// `None` for null.
pub(super) fn rank(json: &str) -> Option<Rank> {
    let moment = |text: &str| written_time(text, &TimeZone::UTC).map(Rank::Moment);
    Some(match (json, number(json)) {
        (NULL, _) => return None,
        ("true" | "false", _) => Rank::Flag(json == "true"),
        (_, Some(number)) => Rank::Number(number),
        _ => {
            let text = text(json).unwrap_or(json.into());
            moment(&text).unwrap_or_else(|| Rank::Text(text.into_owned()))
        }
    })
}

/// How a row's value compares with an operand, which comes with its rank. `None` if they are of different kinds.
pub(super) fn compare(json: &str, (operand, wanted): (&str, &Rank)) -> Option<Ordering> {
    match (rank(json)?, wanted) {
        (Rank::Number(_), Rank::Moment(wanted)) => Some(time(json, &TimeZone::UTC)?.cmp(wanted)),
        (own, _) if std::mem::discriminant(&own) == std::mem::discriminant(wanted) => Some(own.cmp(wanted)),
        _ => Some(text(json)?.cmp(&text(operand)?)),
    }
}

/// One spelling for each value, so that equal values fall in one group. Two strings are equal only to the letter.
pub(super) fn canonical(json: Cow<'_, str>) -> Cow<'_, str> {
    match text(&json) {
        Some(Cow::Owned(unescaped)) => Value::from(unescaped).to_string().into(),
        None if json.contains(['.', 'e', 'E']) => number(&json).map_or(json, |own| written(&own).into()),
        _ => json,
    }
}

/// As a JSON number with all its digits.
pub(super) fn written(number: &BigDecimal) -> String {
    number.normalized().to_plain_string()
}
