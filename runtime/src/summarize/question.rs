//! The arguments of `summarize_rows`, and what they mean for one list of a tool's result.

use rmcp::model::JsonObject;
use serde::Deserialize;

use super::faults;
use super::filter::Filter;
use super::term::{Place, Term, call_of};
use crate::Error;
use crate::tools::check;
use crate::tools::signature::{OBJECT, Signature};

pub(super) const NAME: &str = "summarize_rows";
const DEFAULT_GROUPS: usize = 50;
const DEFAULT_ROWS: usize = 10;
const MAX_LIMIT: usize = 1000;
/// Each path costs time in every row.
const MAX_TERMS: usize = 64;

pub(super) fn signature() -> Signature {
    let description = "Counts, adds up or ranks all rows of a read-only tool. It reads every page and gives only the \
        exact answer, so use it for how many, how much, and the largest or latest. Paths are fields of a row, such as \
        customer.name, optional ones too.";
    Signature::new(NAME, description, true)
        .parameter("tool", "String!", "")
        .parameter("arguments", OBJECT, "The tool's own. Leave out paging.")
        .parameter(
            "where",
            OBJECT,
            r#"Such as {"state":"PAID","total":{"gte":5},"note":null}. Also ne gt lt lte in contains or not."#,
        )
        .parameter("groupBy", "[String!]", "Paths, or year quarter month week day hour of one: month(createdAt).")
        .parameter(
            "measures",
            "[String!]",
            "count, or sum avg min max distinct of a path: sum(total). With none, it gives rows.",
        )
        .parameter("orderBy", "[String!]", "Such as: sum(total) desc.")
        .parameter("limit", "Int", &format!("Default {DEFAULT_GROUPS} groups or {DEFAULT_ROWS} rows."))
        .parameter("rows", "String", "Which list, if there are several. It may be one inside the rows.")
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Question {
    pub tool: String,
    pub arguments: JsonObject,
    pub rows: Option<String>,
    #[serde(rename = "where")]
    filter: JsonObject,
    group_by: Vec<String>,
    measures: Vec<String>,
    order_by: Vec<String>,
    limit: Option<i64>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Function {
    Count,
    Sum,
    Avg,
    Min,
    Max,
    Distinct,
}

const FUNCTIONS: [(&str, Function); 6] = [
    ("count", Function::Count),
    ("sum", Function::Sum),
    ("avg", Function::Avg),
    ("min", Function::Min),
    ("max", Function::Max),
    ("distinct", Function::Distinct),
];

pub(super) struct Measure {
    pub label: String,
    pub function: Function,
    /// `None` for a count of rows.
    pub term: Option<Term>,
}

/// A question whose paths are found in the selection.
pub(super) struct Plan {
    pub filter: Filter,
    /// What to group by. Where rows are asked for, what to sort them by.
    pub keys: Vec<Term>,
    /// It is empty where rows are asked for.
    pub measures: Vec<Measure>,
    /// Each as its place among the keys and then the measures, and whether it descends.
    pub order: Vec<(usize, bool)>,
    pub limit: usize,
}

impl Question {
    pub fn read(mut arguments: JsonObject) -> Result<Self, Error> {
        signature().check(&mut arguments)?;
        // An object that came as JSON text has not been held to the limit on depth.
        check::within_limits(&arguments, usize::MAX)?;
        let question: Self =
            serde_json::from_value(arguments.into()).map_err(|error| faults::invalid(&error.to_string()))?;
        let terms = question.group_by.len() + question.measures.len() + question.order_by.len();
        if terms > MAX_TERMS { Err(faults::too_many_terms(MAX_TERMS)) } else { Ok(question) }
    }

    pub fn plan(&self, place: &Place<'_>) -> Result<Plan, Error> {
        let mut keys: Vec<Term> = self.group_by.iter().map(|own| place.scalar(own)).collect::<Result<_, _>>()?;
        let mut measures: Vec<Measure> =
            self.measures.iter().map(|own| measure(own, place)).collect::<Result<_, _>>()?;
        if measures.is_empty() && !keys.is_empty() {
            measures.push(measure("count", place)?);
        }
        let mut order = Vec::new();
        for (written, descends) in self.order_by.iter().map(|own| direction(own)) {
            let labels = keys.iter().map(|own| &own.label).chain(measures.iter().map(|own| &own.label));
            let known = labels.clone().position(|label| label.replace(' ', "") == written.replace(' ', ""));
            order.push((known.unwrap_or(keys.len() + measures.len()), descends));
            match known {
                Some(_) => {}
                None if measures.is_empty() => keys.push(place.scalar(written)?),
                None if written == "count" || written.contains('(') => measures.push(measure(written, place)?),
                None => return Err(faults::not_in_the_answer(written, labels.map(String::as_str))),
            }
        }
        let usual = if measures.is_empty() { DEFAULT_ROWS } else { DEFAULT_GROUPS };
        let limit = self.limit.map_or(usual, |limit| usize::try_from(limit).unwrap_or(0).clamp(1, MAX_LIMIT));
        let plan = Plan { filter: Filter::read(&self.filter, place)?, keys, measures, order, limit };
        if plan.terms().len() > MAX_TERMS { Err(faults::too_many_terms(MAX_TERMS)) } else { Ok(plan) }
    }
}

impl Plan {
    pub fn terms(&self) -> Vec<&Term> {
        let measured = self.measures.iter().filter_map(|own| own.term.as_ref());
        self.filter.terms().into_iter().chain(&self.keys).chain(measured).collect()
    }
}

fn measure(written: &str, place: &Place<'_>) -> Result<Measure, Error> {
    let (name, inside) = call_of(written).unwrap_or_else(|| (written.trim().to_lowercase(), ""));
    let (name, inside) = match inside.split_once(' ').filter(|(word, _)| word.eq_ignore_ascii_case("distinct")) {
        Some((_, path)) if name == "count" => ("distinct", path),
        _ => (name.as_str(), inside),
    };
    let known = FUNCTIONS.iter().find(|(own, _)| *own == name).map(|(_, function)| *function);
    let function = known.ok_or_else(|| faults::unknown_function(name, &FUNCTIONS.map(|(own, _)| own).join(" ")))?;
    let term = match (function, inside) {
        (Function::Count, "" | "*") => None,
        (Function::Count, path) => Some(place.term(path)?),
        (_, path) => Some(place.scalar(path)?),
    };
    Ok(Measure { label: written.trim().to_owned(), function, term })
}

/// What to sort by, and whether it descends.
fn direction(written: &str) -> (&str, bool) {
    match written.trim().rsplit_once(' ') {
        Some((what, way)) if way.eq_ignore_ascii_case("desc") => (what.trim(), true),
        Some((what, way)) if way.eq_ignore_ascii_case("asc") => (what.trim(), false),
        _ => written.trim().strip_prefix('-').map_or((written.trim(), false), |what| (what, true)),
    }
}
