//! Takes the catalog's input types, and gives them as `mcp-tools.json` stores them and legends read them.

use mcp_codegen_internal::types::{Field, InputType, InputTypes, Kind};
use serde_json::Value;

use crate::canonical;
use crate::catalog::{Catalog, EnumValue, InputField, NamedType, Scalar, TypeKind, reachable};

/// The types that the checker needs for any tool.
pub(super) fn input_types(catalog: &Catalog) -> InputTypes {
    let roots = catalog.tools().flat_map(|(_, tool)| {
        tool.arguments.iter().chain(tool.bound.iter().map(|(variable, _)| variable))
    });
    let names = reachable(&catalog.types, roots).into_iter();
    names
        .filter_map(|name| Some((name.to_string(), input_type(catalog.types.get(name)?))))
        .collect()
}

fn input_type(ty: &NamedType) -> InputType {
    let stored = match &ty.kind {
        TypeKind::Scalar(scalar) => InputType {
            kind: Kind::Scalar,
            accepts: scalar.accepts.clone(),
            allowed: scalar.schema.get("enum").and_then(Value::as_array).cloned(),
            exact: scalar.exact,
            structured: scalar.schema.get("type") == Some(&"object".into()),
            advertised: Some(advertised(scalar)),
            ..InputType::default()
        },
        TypeKind::Enum(values) => InputType {
            kind: Kind::Enum,
            members: values.iter().map(Field::from).collect(),
            ..InputType::default()
        },
        TypeKind::Object { fields, one_of } => InputType {
            kind: Kind::Object,
            one_of: *one_of,
            members: fields.iter().map(Field::from).collect(),
            ..InputType::default()
        },
    };
    InputType { description: ty.description.as_deref().map(str::to_owned), ..stored }
}

/// Such as `date-time string`, or `string, pattern ^[0-9]+$, In euros`.
fn advertised(scalar: &Scalar) -> String {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let keyword = |name: &str| scalar.schema.get(name).map(text);
    let ty =
        [keyword("format"), keyword("type")].into_iter().flatten().collect::<Vec<_>>().join(" ");
    let others = scalar
        .schema
        .iter()
        .filter(|(name, _)| !["format", "type", "description"].contains(&name.as_str()));
    let others = others.map(|(name, value)| format!("{name} {}", text(value)));
    let description = keyword("description").map(|text| text.trim_end_matches('.').to_owned());
    let parts =
        std::iter::once(ty).chain(others).chain(description).filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join(", ")
}

impl From<&InputField> for Field {
    fn from(field: &InputField) -> Self {
        Self {
            name: field.name.to_string(),
            ty: field.ty.to_string(),
            required: field.required,
            default: field.default.as_deref().map(canonical::value),
            description: field.description.as_deref().map(str::to_owned),
            deprecated: field.deprecation.clone(),
            from: None,
        }
    }
}

impl From<&EnumValue> for Field {
    fn from(value: &EnumValue) -> Self {
        Self {
            name: value.name.clone(),
            description: value.description.as_deref().map(str::to_owned),
            deprecated: value.deprecation.clone(),
            ..Self::default()
        }
    }
}
