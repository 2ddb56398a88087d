//! The call that a result came from: what it passed, and which other arguments it would accept.

use mcp_codegen_definitions::paging_plan::{Plan, Setting};
use mcp_codegen_definitions::types::Field;
use rmcp::model::JsonObject;
use serde_json::Value;

use super::outline::{Outline, Place};
use crate::document;
use crate::json::Step;
use crate::tools::Tool;
use crate::tools::check::Checker;

pub(super) struct Origin<'a> {
    pub tool: Option<&'a Tool>,
    /// The model's arguments, after the check.
    pub arguments: &'a JsonObject,
    pub outline: &'a Outline<'a>,
    pub is_mutation: bool,
    /// Whether the text is an error's, which has any data under `data`.
    pub is_error: bool,
    /// What else a model can do about rows that it lacks.
    pub advice: Option<&'static str>,
}

impl<'a> Origin<'a> {
    pub fn has_document(&self) -> bool {
        self.outline.root().node().is_some()
    }

    /// The root, and then the place after each step. An item has the place of its list.
    pub fn places<'p>(&'p self, path: &[Step<'p>]) -> Vec<Place<'p>> {
        let mut places = vec![self.outline.root()];
        for step in path {
            let next =
                places.last().map(|outer| if let Step::Key(key) = step { outer.inner(key) } else { outer.clone() });
            places.extend(next);
        }
        places
    }

    pub fn place<'p>(&'p self, path: &[Step<'p>]) -> Place<'p> {
        self.places(path).pop().unwrap_or_else(|| self.outline.root())
    }

    /// The path from the root of the data. `None` for a place outside the data, such as an error's message.
    pub fn in_data<'p, 's>(&self, path: &'p [Step<'s>]) -> Option<&'p [Step<'s>]> {
        if self.is_error { path.strip_prefix(&[Step::Key("data")]) } else { Some(path) }
    }

    pub fn plans(&self) -> &'a [Plan] {
        self.tool.map_or(&[], |tool| &tool.entry.paging)
    }

    /// The stored plan of the list at this path.
    pub fn plan(&self, list: &[Step<'_>]) -> Option<&'a Plan> {
        let list = self.in_data(list).filter(|list| matches!(list.last(), Some(Step::Key(_))))?;
        self.plans().iter().find(|plan| plan.list.iter().map(String::as_str).eq(list.iter().filter_map(Step::key)))
    }

    /// Whether `@mcpError` marks the field at this path.
    pub fn is_marked_error(&self, path: &[Step<'_>]) -> bool {
        let Some((Step::Key(key), outer)) = self.in_data(path).and_then(<[_]>::split_last) else { return false };
        self.tool.into_iter().flat_map(|tool| &tool.entry.errors).any(|mark| {
            mark.fields.iter().any(|own| own == key)
                && mark.at.iter().map(String::as_str).eq(outer.iter().filter_map(Step::key))
        })
    }

    /// The tool's argument, and each input field, on the way to a setting.
    pub fn fields(&self, setting: &Setting) -> Option<Vec<&'a Field>> {
        let tool = self.tool?;
        let mut members = tool.entry.arguments.as_slice();
        let fields = setting.argument.iter().map(|name| {
            let field = members.iter().find(|field| field.name == *name)?;
            members = tool.types.get(field.type_name()).map_or(&[], |ty| &ty.members);
            Some(field)
        });
        fields.collect()
    }

    /// What the call itself passed.
    pub fn passed(&self, setting: &Setting) -> Option<&'a Value> {
        let (name, inner) = setting.argument.split_first()?;
        inner.iter().try_fold(self.arguments.get(name)?, |value, key| value.get(key)).filter(|value| !value.is_null())
    }

    /// What the API goes by: what the call passed, or else a default.
    pub fn value(&self, setting: &Setting) -> Option<Value> {
        if let Some(passed) = self.passed(setting) {
            return Some(passed.clone());
        }
        let fields = self.fields(setting)?;
        let Some((argument, inner)) = fields.split_first() else { return setting.value.clone() };
        let member = |object: Value, field: &&Field| object.as_object()?.get(&field.name).cloned().or(default(field));
        inner.iter().try_fold(self.whole(argument, setting)?, member).filter(|value| !value.is_null())
    }

    /// A whole number, whether its scalar writes it as `7`, `7.0` or `"7"`.
    pub fn number(&self, setting: &Setting) -> Option<u64> {
        whole_number(&self.value(setting)?.to_string())
    }

    fn whole(&self, argument: &Field, setting: &Setting) -> Option<Value> {
        self.arguments.get(&argument.name).cloned().or_else(|| default(argument)).or_else(|| setting.value.clone())
    }

    /// The arguments that change, each whole, when the settings get these values. `None` if the checker refuses that.
    pub fn changed(&self, settings: &[(&Setting, Value)]) -> Option<JsonObject> {
        let (tool, mut changed) = (self.tool?, JsonObject::new());
        for (setting, value) in settings {
            let fields = self.fields(setting)?;
            let (argument, inner) = fields.split_first()?;
            let mut place = changed.entry(&argument.name).or_insert_with(|| self.whole(argument, setting).into());
            for field in inner {
                if !place.is_object() {
                    *place = JsonObject::new().into();
                }
                place = place.as_object_mut()?.entry(&field.name).or_insert_with(|| default(field).into());
            }
            let accepts = tool.types.get(fields.last()?.type_name()).map_or(&[][..], |ty| &ty.accepts);
            let wants_text = place.is_string() || accepts == ["string"];
            *place = if wants_text && value.is_number() { value.to_string().into() } else { value.clone() };
        }
        let mut all = self.arguments.clone();
        all.extend(changed.clone());
        Checker::for_tool(tool).arguments(&tool.entry.name, &tool.entry.arguments, &mut all).ok().map(|()| changed)
    }
}

fn default(field: &Field) -> Option<Value> {
    document::literal(field.default.as_deref()?)
}

/// Reads JSON text such as `7`, `7.0` or `"7"`.
pub(super) fn whole_number(json: &str) -> Option<u64> {
    let text = json.trim_matches('"');
    text.strip_suffix(".0").unwrap_or(text).parse().ok()
}
