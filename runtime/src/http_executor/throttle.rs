//! Tells whether an API's reply is a rate limit, and how long it says to wait.

use std::time::{Duration, SystemTime};

use http::{HeaderMap, StatusCode};
use serde_json::Value;

use crate::Response;

/// Error codes, in lower case and without `_`: GitHub's, Shopify's, Linear's and others'.
const CODES: [&str; 6] =
    ["ratelimited", "ratelimit", "ratelimitexceeded", "throttled", "toomanyrequests", "requestratelimited"];
/// A reset below this is a number of seconds, not a time; and one above the second is in milliseconds.
const EARLIEST_TIME: f64 = 1e9;
const LATEST_TIME: f64 = 1e11;

fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    Some(headers.get(name)?.to_str().ok()?.trim())
}

pub(super) fn is_throttled(status: StatusCode, headers: &HeaderMap, response: Option<&Response>) -> bool {
    let is_spent = || text(headers, "retry-after").is_some() || text(headers, "x-ratelimit-remaining") == Some("0");
    let errors: Vec<Value> =
        response.and_then(|response| serde_json::from_str(response.errors()?).ok()).unwrap_or_default();
    let codes = errors.iter().flat_map(|error| [error.get("type"), error.pointer("/extensions/code")]);
    status == StatusCode::TOO_MANY_REQUESTS
        || (status == StatusCode::FORBIDDEN && is_spent())
        || codes.flatten().filter_map(Value::as_str).any(|code| CODES.contains(&&*code.to_lowercase().replace('_', "")))
}

pub(super) fn wait(headers: &HeaderMap, body: &[u8], is_throttled: bool) -> Option<Duration> {
    // Every reply of GitHub's has a reset, and every reply of Shopify's a cost.
    retry_after(headers).or_else(|| is_throttled.then(|| until_refilled(body).or_else(|| until_reset(headers)))?)
}

fn seconds(seconds: f64) -> Option<Duration> {
    seconds.is_finite().then(|| Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX))
}

pub(crate) fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let value = text(headers, "retry-after")?;
    let at_date = || httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).ok();
    value.parse().ok().and_then(seconds).or_else(at_date)
}

fn until_reset(headers: &HeaderMap) -> Option<Duration> {
    let names = ["x-ratelimit-reset", "ratelimit-reset", "x-ratelimit-requests-reset"];
    let reset: f64 = names.into_iter().find_map(|name| text(headers, name)?.parse().ok())?;
    let now = SystemTime::UNIX_EPOCH.elapsed().ok()?.as_secs_f64();
    seconds(if reset < EARLIEST_TIME {
        reset
    } else if reset < LATEST_TIME {
        reset - now
    } else {
        reset / 1000.0 - now
    })
}

/// Shopify's bucket of points fills at a steady rate.
fn until_refilled(body: &[u8]) -> Option<Duration> {
    let body: Value = serde_json::from_slice(body).ok()?;
    let number = |path: &str| body.pointer("/extensions/cost")?.pointer(path)?.as_f64();
    let lacking = number("/requestedQueryCost")? - number("/throttleStatus/currentlyAvailable")?;
    seconds(lacking / number("/throttleStatus/restoreRate")?)
}
