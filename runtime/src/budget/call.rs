//! Takes a call and a place in its result, and gives the arguments that page the list there.

use mcp_codegen_internal::paging::{self, Argument, Direction};
use mcp_codegen_internal::types::Field;
use rmcp::model::JsonObject;
use serde_json::Value;

use super::outline::Outline;
use crate::tools::Tool;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step<'a> {
    Key(&'a str),
    /// In the list as it is shown.
    Index(usize),
}

/// What is known of the call whose result is cut.
pub(crate) struct Call<'a> {
    pub(super) tool: Option<&'a Tool>,
    /// The model's own, checked.
    pub(super) arguments: &'a JsonObject,
    pub(super) outline: Outline<'a>,
    pub(super) is_mutation: bool,
}

/// An argument of the tool, or a field directly inside one.
#[derive(Clone, Copy)]
pub(super) struct Knob<'a> {
    outer: Option<&'a str>,
    pub field: &'a Field,
}

pub(super) struct Pager<'a> {
    pub direction: Direction,
    pub size: Option<Knob<'a>>,
    pub cursor: Option<Knob<'a>>,
    pub offset: Option<Knob<'a>>,
    /// Whether another size would give other items.
    pub is_numbered: bool,
}

impl<'a> Call<'a> {
    pub fn new(tool: Option<&'a Tool>, arguments: &'a JsonObject, is_mutation: bool) -> Self {
        let outline = tool.map(|tool| Outline::of(&tool.document.text)).unwrap_or_default();
        Self { tool, arguments, outline, is_mutation }
    }

    pub(super) fn has_document(&self) -> bool {
        self.tool.is_some()
    }

    /// Those of the list's own field, or of the nearest one around it that takes any, short of another list.
    pub(super) fn pager(&self, list: &[Step<'_>]) -> Pager<'a> {
        let keys = list.iter().rev().map_while(|step| if let Step::Key(key) = step { Some(*key) } else { None });
        let mut fields = keys.filter_map(|key| self.outline.get(key)).map(|field| (field, self.knobs(&field.fed)));
        let found = fields.find(|(field, knobs)| !knobs.is_empty() || !field.paging.is_empty());
        let (written, knobs) = found.map(|(field, knobs)| (field.paging.as_slice(), knobs)).unwrap_or_default();
        let knob = |role: Argument| knobs.iter().find_map(|(own, knob)| (*own == role).then_some(*knob));
        let is_set = |role: Argument| match knob(role) {
            Some(knob) => self.value(knob).is_some(),
            None => written.contains(&role),
        };
        let direction =
            if is_set(Argument::Size(Direction::Backward)) { Direction::Backward } else { Direction::Forward };
        Pager {
            direction,
            size: knob(Argument::Size(direction)),
            cursor: knob(Argument::Cursor(direction)),
            offset: knob(Argument::Offset).filter(|_| direction == Direction::Forward),
            is_numbered: knob(Argument::PageNumber).is_some(),
        }
    }

    fn knobs(&self, fed: &[(&str, &str)]) -> Vec<(Argument, Knob<'a>)> {
        let Some(tool) = self.tool else { return Vec::new() };
        let mut knobs = Vec::new();
        for (name, variable) in fed {
            let Some(field) = tool.entry.arguments.iter().find(|field| field.name == *variable) else { continue };
            let inner = tool.types.get(field.type_name()).map(|ty| ty.members.as_slice()).unwrap_or_default();
            if inner.is_empty() {
                knobs.extend(paging::argument(name).map(|role| (role, Knob { outer: None, field })));
            }
            let outer = Some(field.name.as_str());
            knobs
                .extend(inner.iter().filter_map(|field| Some((paging::argument(&field.name)?, Knob { outer, field }))));
        }
        knobs.retain(|(role, knob)| matches!(role, Argument::Cursor(_)) || knob.field.ty.starts_with("Int"));
        knobs
    }

    /// What the call passed, or else the default.
    pub(super) fn value(&self, knob: Knob<'_>) -> Option<Value> {
        let passed = match knob.outer {
            Some(outer) => self.arguments.get(outer).and_then(|object| object.get(&knob.field.name)),
            None => self.arguments.get(&knob.field.name),
        };
        let default = || serde_json::from_str(knob.field.default.as_ref()?).ok();
        passed.cloned().or_else(default).filter(|value| !value.is_null())
    }

    /// The whole arguments that differ from the call's once these knobs have these values.
    pub(super) fn changed(&self, settings: impl IntoIterator<Item = (Knob<'a>, Value)>) -> JsonObject {
        let mut changed = JsonObject::new();
        for (Knob { outer, field }, value) in settings {
            let Some(outer) = outer else {
                changed.insert(field.name.clone(), value);
                continue;
            };
            let passed = || self.arguments.get(outer).and_then(Value::as_object).cloned().unwrap_or_default().into();
            if let Some(object) = changed.entry(outer).or_insert_with(passed).as_object_mut() {
                object.insert(field.name.clone(), value);
            }
        }
        changed
    }
}
