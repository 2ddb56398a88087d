//! Takes a tool, and gives the most useful input schema that fits its budget.

use super::input::{Descriptions, Detail, Rendered, render};
use super::tokens;
use crate::catalog::{InputSchema, NamedTypes, Tool};
use crate::config::Profile;

/// In estimated tokens of name, description and input schema.
pub(crate) const DEFAULT_BUDGET: usize = 1000;

/// The tokens of the JSON around a tool's name, description and schema.
const KEYS: usize = 8;
const ALL: usize = usize::MAX;

const COMPLETE: Detail = Detail {
    optional_fields: ALL,
    other_names: ALL,
    enum_values: ALL,
    depth: ALL,
    descriptions: Descriptions::Whole,
    deprecated: true,
    type_descriptions: true,
};

/// Top-level arguments and required fields, and no more.
const LEAST: Detail = Detail {
    optional_fields: 0,
    other_names: 0,
    enum_values: 4,
    depth: 1,
    descriptions: Descriptions::None,
    deprecated: false,
    type_descriptions: false,
};

/// Ways to add detail, most useful first. Of each row, the first step that fits is kept.
const RAISES: &[&[fn(&mut Detail)]] = &[
    &[|d| d.descriptions = Descriptions::TopLevel],
    &[|d| d.enum_values = 24],
    &[|d| d.other_names = ALL, |d| d.other_names = 40],
    &[
        |d| d.optional_fields = ALL,
        |d| d.optional_fields = 48,
        |d| d.optional_fields = 32,
        |d| d.optional_fields = 20,
        |d| d.optional_fields = 12,
        |d| d.optional_fields = 6,
    ],
    &[|d| d.enum_values = ALL],
    &[|d| d.descriptions = Descriptions::Short],
    &[|d| d.depth = ALL, |d| d.depth = 3, |d| d.depth = 2],
    &[|d| d.deprecated = true],
    &[|d| d.type_descriptions = true],
    &[|d| d.descriptions = Descriptions::Whole],
];

pub(crate) fn input(
    tool: &Tool,
    description: Option<&str>,
    types: &NamedTypes,
    profile: Profile,
    budget: usize,
) -> InputSchema {
    let heading = tokens::cost(tool.name.as_str().as_bytes())
        + tokens::cost(description.unwrap_or_default().as_bytes());
    let heading = heading.div_ceil(tokens::TOKEN) + KEYS;
    let room = if profile == Profile::Full { ALL } else { budget.saturating_sub(heading) };
    let attempt =
        |detail: Detail, room: usize| render(&tool.arguments, types, profile, detail, room);
    let best = attempt(COMPLETE, room).or_else(|| {
        let (mut detail, mut best): (Detail, Option<Rendered>) = (LEAST, None);
        for steps in RAISES {
            let fitting = steps.iter().find_map(|raise| {
                let mut raised = detail;
                raise(&mut raised);
                Some((raised, attempt(raised, room)?))
            });
            if let Some((raised, rendered)) = fitting {
                (detail, best) = (raised, Some(rendered));
            }
        }
        // What can never go may be over the budget by itself.
        best.or_else(|| attempt(LEAST, ALL))
    });
    best.map_or_else(InputSchema::default, |mut best| InputSchema {
        tokens: heading + best.json.tokens(),
        json: best.json.finish(),
        cut: best.cut,
    })
}
