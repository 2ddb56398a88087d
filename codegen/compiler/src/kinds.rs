//! Classifies an output type as an entity, a part of one, or a wrapper such as a page.

use apollo_compiler::ast::FieldDefinition;
use apollo_compiler::schema::ExtendedType;
use apollo_compiler::{Name, Node, Schema};
use mcp_codegen_definitions::english::{AGGREGATES, NAMING};
use mcp_codegen_definitions::paging;
use mcp_codegen_definitions::text::is_in;

use crate::fields::{all_fields, is_leaf};
use crate::words::Words;

/// A type with a name but no id is still a mere part, up to this many fields.
const SMALL: usize = 8;
const WRAPPED: &str = "node data attributes current result item record entity payload";

#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Leaf,
    /// A type with an identity, which counts as a level of depth.
    Entity,
    /// A type that holds this list, with the means to page through it.
    Page(&'a Node<FieldDefinition>),
    /// A type that holds this one field, and little else.
    Wrapper(&'a Node<FieldDefinition>),
    /// Counts and sums over rows.
    Aggregate,
    /// A number with its currency.
    Money,
    /// A type that means nothing apart from its parent.
    Part,
}

/// Why a field is of no use wherever it stands.
pub(crate) enum Unfit {
    Plumbing,
    Deprecated,
    Undefined,
}

pub(crate) fn unfit(schema: &Schema, field: &FieldDefinition) -> Option<Unfit> {
    if field.name == "_entities" || field.name == "_service" || field.name == "clientMutationId" {
        Some(Unfit::Plumbing)
    } else if field.directives.has("deprecated") {
        Some(Unfit::Deprecated)
    } else {
        (!schema.is_output_type(&field.ty)).then_some(Unfit::Undefined)
    }
}

pub(crate) fn fields_of<'a>(schema: &'a Schema, ty: &str) -> impl Iterator<Item = &'a Node<FieldDefinition>> + use<'a> {
    all_fields(schema, ty).into_iter().flat_map(|all| all.values()).filter(|field| unfit(schema, field).is_none())
}

pub(crate) fn is_connection(schema: &Schema, ty: &str) -> bool {
    let has = |name: &str| schema.type_field(ty, name).is_ok();
    has("pageInfo") && (has("nodes") || has("edges"))
}

pub(crate) fn is_root(schema: &Schema, ty: &Name) -> bool {
    schema.schema_definition.iter_root_operations().any(|(_, root)| **root == *ty)
}

pub(crate) fn is_number(ty: &str) -> bool {
    Words::of(ty).has("int integer float decimal long bigint numeric number double smallint")
}

/// Whether the field is about the page and not its items: a cursor, a total, or an object of those.
pub(crate) fn is_about_paging(schema: &Schema, field: &FieldDefinition) -> bool {
    if field.ty.is_list() {
        false
    } else if is_leaf(schema, field) {
        let counts = is_number(field.ty.inner_named_type()) && Words::of(&field.name).has(paging::FIGURE_WORDS);
        counts || paging::marker(&field.name).is_some() || paging::argument(&field.name).is_some()
    } else {
        let words = Words::of(&field.name);
        words.has(paging::INFO_WORDS) && !has_id(schema, field.ty.inner_named_type()) || words.all() == ["meta"]
    }
}

pub(crate) fn has_id(schema: &Schema, ty: &str) -> bool {
    let own = Words::of(ty);
    fields_of(schema, ty).filter(|field| is_leaf(schema, field) && !field.ty.is_list()).any(|field| {
        match Words::of(&field.name).all() {
            [only] => is_in("id uuid", only),
            [owner @ .., last] => last == "id" && (owner == own.all() || owner == ["node"] || owner == ["document"]),
            [] => false,
        }
    })
}

pub(crate) fn kind<'a>(schema: &'a Schema, ty: &str) -> Kind<'a> {
    let fields: Vec<_> = fields_of(schema, ty).collect();
    let named = |name: &str| fields.iter().copied().find(|field| field.name == name);
    let has_id = has_id(schema, ty);
    match schema.types.get(ty) {
        Some(ExtendedType::Union(_)) => return Kind::Entity,
        Some(ExtendedType::Object(_) | ExtendedType::Interface(_)) => {}
        _ => return Kind::Leaf,
    }
    // A facet's counts mean nothing without their labels.
    let is_facet =
        named("label").is_some_and(|label| label.ty.inner_named_type() == "String") && named("count").is_some();
    if let Some(items) = named("nodes").or(named("edges")).filter(|_| is_connection(schema, ty)) {
        return Kind::Page(items);
    } else if !has_id && !is_facet && Words::of(ty).has(AGGREGATES) {
        return Kind::Aggregate;
    }
    let mut lists = fields.iter().copied().filter(|field| field.ty.is_list() && !is_leaf(schema, field));
    let about_paging = fields.iter().filter(|field| is_about_paging(schema, field)).count();
    let only_list = lists.clone().next().filter(|_| about_paging > 0 && about_paging + 1 == fields.len());
    let is_wrapped =
        |field: &&Node<FieldDefinition>| is_in(WRAPPED, &field.name) && !field.ty.is_list() && !is_leaf(schema, field);
    let has_leaf = |test: fn(&Words) -> bool| fields.iter().any(|f| is_leaf(schema, f) && test(&Words::of(&f.name)));
    let is_named = has_leaf(|words| words.ends_with(NAMING));
    let items = lists.find(|field| paging::is_page(&field.name)).or(only_list).filter(|_| !has_id && !is_named);
    let wrapped = fields.iter().copied().find(is_wrapped).filter(|_| fields.len() <= if has_id { 2 } else { SMALL });
    let is_small_and_flat = || fields.len() <= SMALL && fields.iter().all(|field| is_leaf(schema, field));
    if let Some(items) = items {
        Kind::Page(items)
    } else if let Some(inner) = wrapped {
        Kind::Wrapper(inner)
    } else if has_id || (is_named && (fields.len() > SMALL || schema.get_interface(ty).is_some())) {
        Kind::Entity
    } else if is_small_and_flat() && has_leaf(|w| w.starts_with("currency")) {
        Kind::Money
    } else {
        Kind::Part
    }
}
