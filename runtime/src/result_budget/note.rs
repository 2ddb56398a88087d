//! Words the note that tells a model what a result lacks, and how to get the rest.

use std::fmt::Write;

use mcp_codegen_definitions::paging::Direction;
use rmcp::model::JsonObject;
use serde_json::Value;

use super::cut::{Cut, Unit};
use super::full_pages::FullPage;
use super::origin::Origin;
use super::pager::Pager;
use crate::json::written;

const LISTED: usize = 4;
const ONWARD: &str = "For the next ones, call again with";

/// One line of the note.
pub(super) struct Line {
    /// The path of the cut without its indexes, so that the same cut in many items is said once.
    place: String,
    text: String,
    is_of_a_list: bool,
}

/// A list comes with its pager, the page size that fits, and any cursor that leads on from what is shown.
pub(super) fn line(cut: &Cut<'_>, list: Option<(&Pager<'_>, usize, Option<Value>)>) -> Line {
    let Cut { path, unit, shown, total } = cut;
    let what = match unit {
        Unit::Items => "items",
        Unit::Members => "members",
        Unit::Characters => "characters",
    };
    let end = if list.as_ref().is_some_and(|(pager, ..)| pager.direction() == Direction::Backward) {
        "last"
    } else {
        "first"
    };
    let list = list.filter(|(pager, ..)| !pager.call.is_mutation && pager.call.in_data(path).is_some());
    let advice = list.map(|(pager, size, cursor)| advice(cut, size, pager, cursor)).unwrap_or_default();
    let text = format!("{}: the {end} {shown} of {total} {what} are shown.{advice}", written(path, true));
    Line { place: written(path, false), text, is_of_a_list: matches!(unit, Unit::Items) }
}

fn advice(cut: &Cut<'_>, size: usize, pager: &Pager<'_>, cursor: Option<Value>) -> String {
    // One argument cannot page the list in each item of another.
    let onward = (size > 0 && cut.is_outermost()).then(|| pager.onward(size, true, cursor)).flatten();
    match (onward, pager.resized(size.max(1))) {
        (Some(arguments), _) => call_with(ONWARD, arguments),
        (None, Some(arguments)) if pager.is_numbered() => {
            call_with("Pages of this size do not fit, so start again at the first one with", arguments)
        }
        (None, Some(arguments)) => call_with("To get a page that fits, repeat the call with", arguments),
        _ if pager.open_size().is_some() => " No page that this tool allows would fit, so ask for less.".to_owned(),
        _ if pager.is_paged => " Its page size is fixed, so ask for less.".to_owned(),
        _ if pager.is_unclear || (pager.call.tool.is_some() && !pager.call.has_document()) => {
            " Ask for less.".to_owned()
        }
        _ => " No argument pages it, so ask for less.".to_owned(),
    }
}

fn call_with(lead: &str, arguments: JsonObject) -> String {
    format!(" {lead} {}, and the other arguments as they were.", Value::from(arguments))
}

/// What is said of full pages. Those with the same size and advice share a line.
fn of_full_pages(pages: &[FullPage<'_>]) -> Vec<String> {
    let mut lines: Vec<(Vec<String>, String)> = Vec::new();
    for page in pages {
        let others = if page.others > 0 { format!(" (and in {} more items)", page.others) } else { String::new() };
        let place = written(&page.path, true) + &others;
        let said = format!("a full page of {}, so there may be more.{}", page.length, advice_for_more(page));
        match lines.iter_mut().find(|(_, own)| *own == said) {
            Some((places, _)) => places.push(place),
            None => lines.push((vec![place], said)),
        }
    }
    let line = |(mut places, said): (Vec<String>, String)| {
        let more = places.split_off(places.len().min(2 * LISTED)).len();
        places.extend((more > 0).then(|| format!("{more} more lists")));
        format!("{}: {said}", places.join(", "))
    };
    lines.into_iter().map(line).collect()
}

fn advice_for_more(FullPage { pager, path, length, cursor, .. }: &FullPage<'_>) -> String {
    if pager.call.is_mutation {
        let size = pager.open_size().map(|size| format!(" `{}` sets that size, but", size.argument));
        return size.map_or(" Do".to_owned(), |size| size + " do") + " not repeat the call for more.";
    }
    let is_outermost = path.iter().all(|step| step.key().is_some());
    let onward = is_outermost.then(|| pager.onward(*length, false, cursor.clone())).flatten();
    let cursor = pager.open_cursor().filter(|_| is_outermost && onward.is_none());
    let by_cursor = cursor.map(|own| format!(" `{}` pages on, if you know the cursor of the last item.", own.argument));
    let advice = match (onward, pager.enlarged(), pager.open_size()) {
        (Some(arguments), ..) => call_with(ONWARD, arguments),
        (_, Some((size, arguments)), _) => call_with(&format!("For up to {size}, repeat the call with"), arguments),
        (.., Some(size)) => format!(" This tool gives no more by `{}`.", size.argument),
        (.., None) => " This tool fixes that size.".to_owned(),
    };
    advice + &by_cursor.unwrap_or_default()
}

/// `None` if there is nothing to say.
pub(super) fn whole(cuts: &[Line], full: &[FullPage<'_>], budget: usize, call: &Origin<'_>) -> Option<String> {
    let opening = match (call.is_error, call.is_mutation) {
        (true, _) => "This error",
        (false, true) => "The call succeeded, so do not repeat it. Its result",
        (false, false) => "This result",
    };
    let mut text = match (cuts, full) {
        ([], []) => return None,
        ([], _) => "This result may not have every item.".to_owned(),
        _ => format!("{opening} was cut to fit {budget} tokens."),
    };
    let mut places: Vec<(&Line, usize)> = Vec::new();
    for line in cuts {
        match places.iter_mut().find(|(first, _)| first.place == line.place) {
            Some((_, more)) => *more += 1,
            None => places.push((line, 0)),
        }
    }
    for (line, more) in places.iter().take(LISTED) {
        let others = if *more > 0 { format!(" It is cut in {more} more items too.") } else { String::new() };
        let _ = write!(text, "\n- {}{others}", line.text);
    }
    if places.len() > LISTED {
        let _ = write!(text, "\n- {} more fields are cut.", places.len() - LISTED);
    }
    let full = of_full_pages(full);
    text.extend(full.iter().take(LISTED).map(|line| format!("\n- {line}")));
    if full.len() > LISTED {
        let _ = write!(text, "\n- {} more lists are full pages.", full.len() - LISTED);
    }
    let selector = call.tool.and_then(|tool| tool.entry.selector.as_ref());
    if let Some(selector) = selector.filter(|_| !call.is_mutation && !cuts.is_empty()) {
        let _ = write!(text, "\nWith `{selector}`, fewer fields leave room for more.");
    }
    let lacks_rows = !full.is_empty() || cuts.iter().any(|line| line.is_of_a_list);
    text.extend(call.advice.filter(|_| lacks_rows && !call.is_mutation).map(|advice| format!("\n{advice}")));
    Some(text)
}
