//! What is said of a question that cannot be answered, and of a summary that stopped short.

use std::time::Duration;

use mcp_codegen_definitions::path::Path;
use mcp_codegen_definitions::text::excerpt;

use crate::suggest::{choices, nearest};
use crate::{Error, ErrorKind};

const NARROW: &str = "Narrow the rows with the tool's own arguments";
const LISTED_KEYS: usize = 80;

pub(super) enum Stop {
    /// The question is wrong, so what was read means nothing.
    Fault(Error),
    /// What was read holds, and is not all.
    Short(Error),
}

impl Stop {
    pub fn into_error(self) -> Error {
        let (Self::Fault(error) | Self::Short(error)) = self;
        error
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

pub(super) fn invalid(message: &str) -> Error {
    Error::new(ErrorKind::InvalidArguments, format!("Cannot summarize: {message}"))
}

fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 80))
}

fn listed(keys: &[String]) -> String {
    let more = keys.len().checked_sub(LISTED_KEYS + 1).map(|more| format!(" and {} more", more + 1));
    keys.get(..LISTED_KEYS).unwrap_or(keys).join(", ") + &more.unwrap_or_default()
}

pub(super) fn not_answered() -> Error {
    Error::setup("No stage answers `summarize_rows`.")
}

pub(super) fn not_a_read_tool(name: &str) -> Error {
    let message = format!("`{name}` is no query that only reads and needs no confirmation, so nothing was sent.");
    Error::new(ErrorKind::Denied, message)
}

pub(super) fn too_many_terms(limit: usize) -> Error {
    invalid(&format!("a summary takes at most {limit} paths."))
}

pub(super) fn no_list() -> Error {
    invalid("this tool's result has no list, or a null for it. Call the tool itself.")
}

pub(super) fn several_lists(lists: &[&Path]) -> Error {
    let lists: Vec<String> = lists.iter().map(ToString::to_string).collect();
    invalid(&format!("the result has several lists. Name one in `rows`: {}.", listed(&lists)))
}

pub(super) fn no_list_at(rows: &Path, data: &str) -> Error {
    invalid(&format!("there is no list at `{rows}`. The result was: {}", excerpt(data, 400)))
}

pub(super) fn no_such_path(written: &str, key: &str, known: &[String]) -> Error {
    let meant = nearest(key, known.iter().map(String::as_str)).map(|own| format!(" Did you mean `{own}`?"));
    let (written, key, meant) = (quoted(written), quoted(key), meant.unwrap_or_default());
    invalid(&format!("in {written}, the tool selects no {key}.{meant} There it has: {}.", listed(known)))
}

pub(super) fn is_an_object(label: &str, inner: &[String]) -> Error {
    invalid(&format!("{} is an object. Go on to one of: {}.", quoted(label), listed(inner)))
}

pub(super) fn has_no_fields(label: &str, key: &str) -> Error {
    invalid(&format!("in {}, what stands before {} is no object.", quoted(label), quoted(key)))
}

pub(super) fn unknown_function(name: &str, known: &str) -> Error {
    invalid(&format!("{} is no function here. {}", quoted(name), choices(name, known.split(' '))))
}

pub(super) fn unknown_zone(name: &str) -> Error {
    invalid(&format!("{} is no time zone that this server knows. Write one as Europe/Paris.", quoted(name)))
}

pub(super) fn unknown_operator(path: &str, key: &str, known: &str) -> Error {
    invalid(&format!(
        "in `where`, {} of {} is no test, or has the wrong value. There are: {known}.",
        quoted(key),
        quoted(path)
    ))
}

pub(super) fn not_a_filter() -> Error {
    invalid("in `where`, `and`, `or` and `not` take a filter or a list of filters.")
}

pub(super) fn bad_operand(path: &str) -> Error {
    invalid(&format!("in `where`, compare {} with a string, a number or a boolean.", quoted(path)))
}

pub(super) fn not_in_the_answer<'a>(written: &str, labels: impl Iterator<Item = &'a str> + Clone) -> Error {
    invalid(&format!("groups cannot be ordered by {}. {}", quoted(written), choices(written, labels)))
}

pub(super) fn not_of_its_kind(label: &str, json: &str, kind: &str) -> Error {
    invalid(&format!("{} met {}, which is no {kind}.", quoted(label), excerpt(json, 60)))
}

pub(super) fn cannot_compare(label: &str, json: &str, operand: &str) -> Error {
    invalid(&format!(
        "{} met {}, which cannot be compared with {}.",
        quoted(label),
        excerpt(json, 60),
        excerpt(operand, 60)
    ))
}

pub(super) fn sorts_by_a_list(label: &str) -> Error {
    invalid(&format!(
        "{} lies in a list, so a row has no one value to be ordered by. Name that list in `rows`.",
        quoted(label)
    ))
}

pub(super) fn share_a_list(one: &str, other: &str) -> Error {
    invalid(&format!(
        "{} and {} lie in one list. Name that list in `rows`, so that its items are the rows. Paths then start in \
         an item, or in what holds it.",
        quoted(one),
        quoted(other)
    ))
}

pub(super) fn rows_do_not_fit(shown: usize) -> String {
    format!(r#","note":"Only the first {shown} rows of the answer fit the result budget.""#)
}

fn short(kind: ErrorKind, why: &str) -> Stop {
    Stop::Short(Error::new(kind, why))
}

pub(super) fn too_many_rows(limit: usize) -> Stop {
    short(ErrorKind::InvalidArguments, &format!("There are more than the limit of {limit} rows. {NARROW}."))
}

pub(super) fn too_many_pages(limit: usize) -> Stop {
    short(ErrorKind::InvalidArguments, &format!("There are more than the limit of {limit} pages. {NARROW}."))
}

pub(super) fn too_many_groups(limit: usize) -> Stop {
    short(ErrorKind::InvalidArguments, &format!("There are more than the limit of {limit} groups. Group by less."))
}

pub(super) fn too_much_held() -> Stop {
    short(ErrorKind::InvalidArguments, "The groups and distinct values take too much memory. Ask for fewer.")
}

pub(super) fn out_of_time(limit: Duration) -> Stop {
    short(ErrorKind::Timeout, &format!("Reading took the limit of {limit:?}. {NARROW}."))
}

pub(super) fn cannot_page_on() -> Stop {
    short(ErrorKind::Upstream, &format!("There may be more rows, and this tool cannot page on to them. {NARROW}."))
}

pub(super) fn page_repeats() -> Stop {
    short(ErrorKind::Upstream, "The API led back to rows that were read already.")
}

pub(super) fn other_total(total: u64, read: u64) -> Stop {
    let why = format!("The API counts {total} items, and its pages had {read}. They may have changed meanwhile.");
    short(ErrorKind::Upstream, &why)
}

pub(super) fn list_has_gone() -> Stop {
    short(ErrorKind::Upstream, "A later page had no list.")
}

pub(super) fn inner_list_is_cut(list: &str) -> Stop {
    let why =
        format!("`{list}` may lack items in some rows, since it is paged too. Use a tool that lists those items.");
    short(ErrorKind::Upstream, &why)
}

/// The data that came with an error is rows, which the model is not to be handed.
pub(super) fn page_failed(error: Error, is_later: bool) -> Stop {
    let said = error.response().and_then(|response| response.errors()).map_or_else(|| error.to_string(), str::to_owned);
    let text = format!("{}: {}", if is_later { "A later page failed" } else { "The tool failed" }, excerpt(&said, 600));
    Stop::Short(error.reworded(text))
}
