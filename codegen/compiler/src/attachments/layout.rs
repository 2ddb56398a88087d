//! Describes a result to the built-in view: its fields, and where its rows are.

use std::collections::VecDeque;

use heck::ToSnakeCase;
use mcp_codegen_definitions::english::{ACRONYMS, NO_AMOUNTS, PROBLEMS};
use mcp_codegen_definitions::paging;
use mcp_codegen_definitions::text::{is_in, squeezed};
use serde_json::{Map, Value, json};

use super::{faults, next_page};
use crate::catalog::{Catalog, Operation, ResultField, ShapeId, Tool, TypeKind, possible_fields};
use crate::report::Diagnostic;

const ABOUT_CHARS: usize = 200;
/// Fragments can make a result of very many fields, of which nobody could read more.
const MAX_FIELDS: usize = 500;

pub(super) fn of(
    kind: &str,
    catalog: &Catalog,
    operation: &Operation,
    tool: &Tool,
) -> Result<Map<String, Value>, Diagnostic> {
    let rows = rows(catalog, operation.result);
    if kind != "card" && rows.is_empty() {
        return Err(faults::view_without_rows(kind));
    }
    let mut layout = Map::new();
    layout.insert("kind".to_owned(), kind.into());
    layout.insert("title".to_owned(), tool.title.clone().unwrap_or_else(|| label(&operation.name)).into());
    layout.insert("fields".to_owned(), fields(catalog, operation.result, &mut { MAX_FIELDS }).into());
    layout.insert("rows".to_owned(), rows.iter().map(|field| field.key.as_str()).collect());
    // Asking a mutation for its next page would run it again.
    if operation.kind.is_query() && tool.hints.read_only_hint == Some(true) {
        layout.extend(next_page::of(tool, &rows).map(|next| ("next".to_owned(), next)));
    }
    Ok(layout)
}

/// The path to the shallowest list of objects, and among those to one that is named as a page is.
fn rows(catalog: &Catalog, root: ShapeId) -> Vec<&ResultField> {
    let mut pending = VecDeque::from([(Vec::new(), root)]);
    for _ in 0..MAX_FIELDS {
        let Some((path, shape)) = pending.pop_front() else { break };
        let objects =
            possible_fields(&catalog.shapes, shape).into_iter().filter_map(|field| Some((field, field.shape?)));
        let (lists, single): (Vec<_>, Vec<_>) = objects.partition(|(field, _)| field.ty.is_list());
        let lists =
            lists.into_iter().filter(|(field, _)| !PROBLEMS.iter().any(|word| field.key.to_lowercase().contains(word)));
        if let Some((list, _)) = lists.min_by_key(|(field, _)| !paging::is_page(&field.key)) {
            return [path, vec![list]].concat();
        }
        pending.extend(single.into_iter().map(|(field, inner)| ([path.clone(), vec![field]].concat(), inner)));
    }
    Vec::new()
}

fn fields(catalog: &Catalog, shape: ShapeId, room: &mut usize) -> Vec<Value> {
    let (mut keys, mut all) = (Vec::new(), Vec::new());
    let possible = possible_fields(&catalog.shapes, shape);
    for field in &possible {
        if is_plumbing(field) || keys.contains(&&field.key) || *room == 0 {
            continue;
        }
        keys.push(&field.key);
        *room -= 1;
        let mut shown = Map::new();
        shown.insert("key".to_owned(), field.key.as_str().into());
        shown.insert("label".to_owned(), label(&field.key).into());
        if let Some(about) = &field.description {
            shown.insert("about".to_owned(), squeezed(about).chars().take(ABOUT_CHARS).collect::<String>().into());
        }
        // Members of a union may each select their own of one key.
        let shapes = possible.iter().filter(|other| other.key == field.key).filter_map(|other| other.shape);
        let mut inner: Vec<Value> = Vec::new();
        for member in shapes.flat_map(|shape| fields(catalog, shape, room)).collect::<Vec<_>>() {
            if inner.iter().all(|known| known.get("key") != member.get("key")) {
                inner.push(member);
            }
        }
        match field.shape {
            Some(_) => shown.insert("fields".to_owned(), inner.into()),
            None => shown.insert("kind".to_owned(), kind(catalog, field).into()),
        };
        shown.extend(field.ty.is_list().then(|| ("list".to_owned(), json!(true))));
        all.push(shown.into());
    }
    all
}

/// Whether the field only serves paging or a client library. The view has a button for paging.
fn is_plumbing(field: &ResultField) -> bool {
    let is_marker = paging::marker(&field.key).is_some() && !paging::is_plain_word(&field.key);
    field.key == "pageInfo" || field.key == "clientMutationId" || (field.shape.is_none() && is_marker)
}

fn kind(catalog: &Catalog, field: &ResultField) -> &'static str {
    let (name, key) = (field.ty.inner_named_type(), field.key.to_snake_case());
    let last = key.rsplit('_').next().unwrap_or_default();
    match (name.as_str(), catalog.kind_of(&field.ty)) {
        (_, Some(TypeKind::Enum(_))) => "enum",
        ("Boolean", _) => "boolean",
        // A year or an issue's number is no amount, and takes no separators.
        ("ID", _) => "code",
        _ if is_in(NO_AMOUNTS, last) => "code",
        ("Int" | "Float", _) => "number",
        (name, _) if ["decimal", "bigint", "long", "numeric"].iter().any(|word| name.to_lowercase().contains(word)) => {
            "number"
        }
        _ => "text",
    }
}

/// `createdAt` as `Created at`.
fn label(name: &str) -> String {
    let snake = if name == "__typename" { "type".to_owned() } else { name.to_snake_case() };
    let words = snake.split('_').map(|word| if is_in(ACRONYMS, word) { word.to_uppercase() } else { word.to_owned() });
    let text = words.collect::<Vec<_>>().join(" ");
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}
