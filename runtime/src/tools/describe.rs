//! The `describe_input` tool: takes a type's name, and gives what the budget cut of it.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Write;
use std::sync::Arc;

use rmcp::model::ToolAnnotations;
use serde_json::{Map, Value, json};

use super::Tool;
use super::check::Checker;
use super::format::{Field, InputType, InputTypes, Kind};
use crate::json::excerpt;
use crate::suggest::choices;
use crate::{Error, ErrorKind};

pub(crate) const NAME: &str = "describe_input";
const LISTED: usize = 150;

/// `strict` is for a server whose other tools have the `openai-strict` profile.
pub(crate) fn definition(strict: bool) -> rmcp::model::Tool {
    let filter = if strict {
        json!({ "anyOf": [{ "type": "string" }, { "type": "null" }] })
    } else {
        json!({ "type": "string" })
    };
    let mut schema = Map::new();
    schema.insert("type".to_owned(), "object".into());
    schema
        .insert("properties".to_owned(), json!({ "type": { "type": "string" }, "filter": filter }));
    schema.insert(
        "required".to_owned(),
        if strict { json!(["type", "filter"]) } else { json!(["type"]) },
    );
    if strict {
        schema.insert("additionalProperties".to_owned(), false.into());
    }
    let description = "Lists the fields or values of an input type that a tool's schema marks [cut Type]; they are all accepted. \
                       `type` is that name, or a tool's name. `filter` keeps those that mention some text.";
    rmcp::model::Tool::new(NAME, description, Arc::new(schema)).with_annotations(
        ToolAnnotations::new()
            .read_only(true)
            .destructive(false)
            .idempotent(true)
            .open_world(false),
    )
}

/// `visible` are the tools that the caller may use; nothing that they cannot reach is revealed.
pub(crate) fn describe<'a>(
    visible: impl Iterator<Item = &'a Tool> + Clone,
    mut arguments: Map<String, Value>,
) -> Result<String, Error> {
    let parameter = |name: &str, ty: &str| Field {
        name: name.to_owned(),
        ty: ty.to_owned(),
        required: ty.ends_with('!'),
        default: None,
        description: None,
        deprecated: None,
        from: None,
    };
    Checker::new(&InputTypes::new()).arguments(
        NAME,
        &[parameter("type", "String!"), parameter("filter", "String")],
        &mut arguments,
    )?;
    let text = |key: &str| arguments.get(key).and_then(Value::as_str).unwrap_or_default().trim();
    let (name, filter) =
        (text("type").trim_matches(['[', ']', '!']), text("filter").to_lowercase());

    let reachable = reachable(visible.clone());
    let types = reachable.get(name).into_iter().flatten().map(|ty| {
        let what = match ty.kind {
            Kind::Scalar => "scalar",
            Kind::Enum => "enum",
            Kind::Object if ty.one_of => "input (give exactly one field)",
            Kind::Object => "input",
        };
        listing(&format!("{what} {name}"), ty.description.as_deref(), &ty.members, &filter)
    });
    let tools = visible
        .filter(|tool| tool.entry.name == name)
        .map(|tool| listing(&format!("arguments of {name}"), None, &tool.entry.arguments, &filter));
    let found: Vec<String> = types.chain(tools).collect();
    if found.is_empty() {
        let message = format!(
            "No input type is named {:?}. {}",
            excerpt(name, 60),
            choices(name, reachable.keys().copied())
        );
        return Err(Error::new(ErrorKind::InvalidArguments, message));
    }
    Ok(found.join("\n\nAnother API has this of the same name:\n"))
}

/// By name; several APIs may each have a type of one name.
fn reachable<'a>(tools: impl Iterator<Item = &'a Tool>) -> BTreeMap<&'a str, Vec<&'a InputType>> {
    let mut pending: Vec<(&InputTypes, &Field)> = tools
        .flat_map(|tool| tool.entry.arguments.iter().map(|field| (&*tool.types, field)))
        .collect();
    let mut seen: HashSet<*const InputType> = HashSet::new();
    let mut found: BTreeMap<&str, Vec<&InputType>> = BTreeMap::new();
    while let Some((types, field)) = pending.pop() {
        if let Some(ty) =
            types.get(field.type_name()).filter(|ty| seen.insert(std::ptr::from_ref(ty)))
        {
            found.entry(field.type_name()).or_default().push(ty);
            pending.extend(ty.members.iter().map(|member| (types, member)));
        }
    }
    found
}

fn listing(heading: &str, description: Option<&str>, members: &[Field], filter: &str) -> String {
    let comment = |text: Option<&str>| {
        text.map(|text| format!("  # {}", text.split_whitespace().collect::<Vec<_>>().join(" ")))
            .unwrap_or_default()
    };
    let mentions = |member: &&Field| {
        [Some(&member.name), member.description.as_ref()]
            .iter()
            .flatten()
            .any(|text| text.to_lowercase().contains(filter))
    };
    let mut text = format!("{heading}{}", comment(description));
    let mut shown = 0;
    for member in members.iter().filter(mentions).take(LISTED) {
        let ty = if member.ty.is_empty() { String::new() } else { format!(": {}", member.ty) };
        let default =
            member.default.as_ref().map(|default| format!(" = {default}")).unwrap_or_default();
        let deprecated = member
            .deprecated
            .as_ref()
            .map(|reason| format!(" (deprecated: {reason})"))
            .unwrap_or_default();
        let _ = write!(
            text,
            "\n{}{ty}{default}{deprecated}{}",
            member.name,
            comment(member.description.as_deref())
        );
        shown += 1;
    }
    if shown < members.len() {
        let _ =
            write!(text, "\n({shown} of {} shown; change `filter` to see others)", members.len());
    }
    text
}
