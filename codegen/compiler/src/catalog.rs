//! The catalog: plain data that holds all that the emitters need. Nothing that reads it can fail.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use apollo_compiler::ast::{OperationType, Type, Value};
use apollo_compiler::{Name, Node};
use mcp_codegen_definitions::attachments::{Attachments, Icon, Resource, View};
use mcp_codegen_definitions::bounds::Bounds;
use mcp_codegen_definitions::error_mark::ErrorMark;
use mcp_codegen_definitions::paging_plan::Plan;
use mcp_codegen_definitions::result_tree::ResultTree;
use mcp_codegen_definitions::tools_file::{Action, Fingerprint, Hints};
use mcp_codegen_definitions::types::{Field, InputTypes, ResultTypes};
use serde::Serialize;
use serde_json::value::RawValue;

use crate::canonical::DocumentId;
use crate::config::Profile;

pub struct Catalog {
    /// Sorted by name.
    pub operations: Vec<Operation>,
    pub(crate) profile: Profile,
    pub(crate) types: NamedTypes,
    /// The part of `types` that tools' inputs reach, in the form that `mcp-tools.json` stores.
    pub(crate) input_types: Arc<InputTypes>,
    pub(crate) result_types: Arc<ResultTypes>,
    pub(crate) shapes: Vec<Shape>,
    /// Each fragment with the shape of its selection, sorted by name.
    pub(crate) fragments: Vec<(Name, ShapeId)>,
    pub attachments: Attachments,
    pub(crate) settings: Fingerprint,
    /// The paths of the traits to add to generated types, known to parse.
    pub(crate) derives: Vec<String>,
}

impl Catalog {
    pub fn tools(&self) -> impl Iterator<Item = (&Operation, &Tool)> {
        self.entries().filter(|(_, tool)| tool.is_tool)
    }

    /// What the type inside any lists is. `None` for a built-in scalar, or the type of a result's object.
    pub(crate) fn kind_of(&self, ty: &Type) -> Option<&TypeKind> {
        self.types.get(ty.inner_named_type()).map(|named| &named.kind)
    }

    /// The tools, and the queries that are only resources.
    pub fn entries(&self) -> impl Iterator<Item = (&Operation, &Tool)> {
        self.operations.iter().filter_map(|operation| Some((operation, operation.tool.as_ref()?)))
    }
}

pub struct Operation {
    pub name: Name,
    pub kind: OperationType,
    pub id: DocumentId,
    pub document: String,
    pub(crate) description: Option<String>,
    /// The variables as the document declares them.
    pub(crate) variables: Vec<InputField>,
    pub(crate) result: ShapeId,
    /// `None` for `exclude: true`.
    pub(crate) tool: Option<Tool>,
}

pub struct Tool {
    pub name: ToolName,
    pub(crate) title: Option<String>,
    /// The operation's description, followed by the examples.
    pub(crate) description: Option<String>,
    pub(crate) hints: Hints,
    pub(crate) toolsets: Vec<String>,
    /// The fields that the operation is about, for searching.
    pub(crate) root_fields: Vec<Field>,
    /// The input fields and enum values that its examples use.
    pub(crate) exemplified: Vec<String>,
    pub(crate) scopes: Vec<String>,
    /// Sets of scopes that do in place of those.
    pub(crate) other_scopes: Vec<Vec<String>>,
    pub(crate) public: bool,
    /// What a model may pass: the variables that are neither hidden nor bound, narrowed by `only`.
    pub(crate) arguments: Vec<InputField>,
    /// The variables that the server fills in, each with its source.
    pub(crate) bound: Vec<(InputField, String)>,
    /// The name of the argument that picks result fields instead of feeding a variable.
    pub(crate) selector: Option<Name>,
    /// The name of the argument that asks for optional parts.
    pub(crate) includer: Option<Name>,
    /// Empty unless the tool has one of those two.
    pub(crate) tree: ResultTree,
    /// In a tool with optional parts, the variables that only those or the items of lists use.
    pub(crate) minor_variables: Vec<Name>,
    pub(crate) result_budget: Option<usize>,
    pub(crate) paging: Vec<Plan>,
    pub(crate) errors: Vec<ErrorMark>,
    /// The fields of a mutation that act.
    pub(crate) actions: Vec<Action>,
    pub confirm: bool,
    /// `false` if the operation is offered only as a resource.
    pub(crate) is_tool: bool,
    pub(crate) view: Option<View>,
    pub(crate) meta: Option<serde_json::Map<String, serde_json::Value>>,
    pub(crate) icons: Vec<Icon>,
    pub resource: Option<Resource>,
    pub input_schema: InputSchema,
    pub(crate) output_schema: Option<Box<RawValue>>,
}

#[derive(Default)]
pub struct InputSchema {
    pub(crate) json: Box<RawValue>,
    /// An estimate for the tool's name and description with this schema.
    pub tokens: usize,
    /// The arguments that lost detail to fit the definition budget or a provider's limits.
    pub cut: Vec<Name>,
}

/// A name that the MCP specification allows.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct ToolName(String);

impl ToolName {
    pub(crate) fn new(name: &str) -> Option<Self> {
        let allowed = name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.'));
        (allowed && (1..=128).contains(&name.len())).then(|| Self(name.to_owned()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// The custom scalars, enums and input objects that operations reach.
pub(crate) type NamedTypes = BTreeMap<Name, NamedType>;

#[derive(Clone)]
pub(crate) struct NamedType {
    pub description: Option<Node<str>>,
    pub kind: TypeKind,
    /// Made for `only`, a bound or `selectable`. Such a type limits a model, not Rust code.
    pub derived: bool,
}

#[derive(Clone)]
pub(crate) enum TypeKind {
    Scalar(Scalar),
    Enum(Vec<EnumValue>),
    Object { fields: Vec<InputField>, one_of: bool },
}

/// A variable, or a field of an input object.
#[derive(Clone)]
pub(crate) struct InputField {
    pub name: Name,
    pub ty: Type,
    pub description: Option<Node<str>>,
    pub default: Option<Node<Value>>,
    pub required: bool,
    pub deprecation: Option<String>,
    pub bounds: Option<Box<Bounds>>,
}

#[derive(Clone)]
pub(crate) struct EnumValue {
    pub name: String,
    pub description: Option<Node<str>>,
    pub deprecation: Option<String>,
}

#[derive(Clone)]
pub(crate) struct Scalar {
    pub schema: serde_json::Map<String, serde_json::Value>,
    /// Whether `schema` comes from the config rather than from our guess.
    pub configured: bool,
    /// The JSON types that a call may pass. Empty for any.
    pub accepts: Vec<String>,
    /// The JSON types that a result can have. Empty for any.
    pub results: Vec<String>,
    /// Whether the API takes its JSON as a string.
    pub json_text: bool,
    /// Whether a number that JSON parsing may have rounded is refused.
    pub exact: bool,
    pub rust: RustScalar,
}

/// The traits that every generated type has.
pub(crate) const GIVEN_TRAITS: [&str; 5] = ["Clone", "Debug", "PartialEq", "Serialize", "Deserialize"];
/// The standard traits that a type can derive only if each of its scalars has them.
pub(crate) const COMPARISONS: [&str; 4] = ["Eq", "Hash", "PartialOrd", "Ord"];

#[derive(Clone)]
pub(crate) enum RustScalar {
    Text,
    Long,
    Json,
    /// A type that the config names, known to parse, with the comparisons that it is said to implement.
    Custom(String, Vec<String>),
}

/// The types that `roots` reach, themselves included.
pub(crate) fn reachable<'a, 'r>(
    types: &'a NamedTypes,
    roots: impl Iterator<Item = &'r InputField>,
) -> BTreeSet<&'a Name> {
    let mut pending: Vec<&InputField> = roots.collect();
    let mut reached = BTreeSet::new();
    while let Some(field) = pending.pop() {
        if let Some((name, ty)) = types.get_key_value(field.ty.inner_named_type())
            && reached.insert(name)
            && let TypeKind::Object { fields, .. } = &ty.kind
        {
            pending.extend(fields);
        }
    }
    reached
}

/// An index into [`Catalog::shapes`]. A shape refers only to shapes before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ShapeId(pub usize);

/// The shape of the result object that one selection set produces.
pub(crate) struct Shape {
    pub owner: Owner,
    /// The steps from the owner's own selection to this one, which name its Rust type.
    pub path: Vec<String>,
    pub description: Option<Node<str>>,
    pub kind: ShapeKind,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Operation(Name),
    Fragment(Name),
}

pub(crate) enum ShapeKind {
    Object {
        fields: Vec<ResultField>,
        /// Fragments whose fields are all among `fields`, so that this converts into them.
        includes: Vec<ShapeId>,
        /// The type conditions that may add fields, when no `__typename` is selected to tell which applies.
        candidates: Vec<Branch>,
    },
    /// The branch that the `__typename` under `key` names, or else `other`.
    Tagged { key: Name, branches: Vec<Branch>, other: ShapeId },
}

/// The object types for which a selection has the same fields.
pub(crate) struct Branch {
    pub label: String,
    pub types: Vec<Name>,
    pub shape: ShapeId,
}

#[derive(Clone)]
pub(crate) struct ResultField {
    pub key: Name,
    pub ty: Type,
    /// `None` for a scalar or an enum.
    pub shape: Option<ShapeId>,
    /// Whether `@skip`, `@include` or `@defer` can leave the field out.
    pub conditional: bool,
    pub is_typename: bool,
    pub description: Option<Node<str>>,
    pub deprecation: Option<String>,
}

impl ResultField {
    pub fn decodes_like(&self, other: &Self) -> bool {
        self.key == other.key
            && self.ty == other.ty
            && self.shape == other.shape
            && self.conditional == other.conditional
    }
}

/// The fields that every object of this shape has selected.
pub(crate) fn common_fields(shapes: &[Shape], id: ShapeId) -> &[ResultField] {
    match shapes.get(id.0).map(|shape| &shape.kind) {
        Some(ShapeKind::Object { fields, .. }) => fields,
        Some(ShapeKind::Tagged { other, .. }) => common_fields(shapes, *other),
        None => &[],
    }
}

/// The fields that any object of this shape can have. A key repeats where branches differ on it.
pub(crate) fn possible_fields(shapes: &[Shape], id: ShapeId) -> Vec<&ResultField> {
    let mut fields: Vec<&ResultField> = common_fields(shapes, id).iter().collect();
    if let Some(ShapeKind::Object { candidates: branches, .. } | ShapeKind::Tagged { branches, .. }) =
        shapes.get(id.0).map(|s| &s.kind)
    {
        for field in branches.iter().flat_map(|branch| common_fields(shapes, branch.shape)) {
            if !fields.iter().any(|known| known.key == field.key && known.ty == field.ty && known.shape == field.shape)
            {
                fields.push(field);
            }
        }
    }
    fields
}
