//! Takes a custom scalar and its config, and gives its JSON Schema, its check and its Rust type.
//!
//! The Rust types are part of users' programs: a scalar that is unmapped today must stay JSON.

use std::collections::BTreeMap;

use apollo_compiler::schema::ScalarType;
use serde_json::{Map, Value};

use crate::catalog::{RustScalar, Scalar};
use crate::config::ScalarConfig;
use crate::report::{Report, did_you_mean};

const JSON_TYPES: [&str; 7] = ["string", "integer", "number", "boolean", "object", "array", "null"];

#[derive(Clone, Copy)]
enum Known {
    /// Text in this format, or the number that some servers take instead.
    Moment(&'static str),
    Formatted(&'static str),
    Bytes,
    /// A number that a float cannot hold, sent as text.
    Digits,
    Long,
    Json,
}

/// Also gives whether the scalar is known to us or mapped by the user.
pub(super) fn lower(scalar: &ScalarType, config: Option<&ScalarConfig>) -> (Scalar, bool) {
    let known = by_name(&scalar.name).or_else(|| by_specification(scalar));
    let (json_type, accepts, rust): (_, &[&str], _) = match known {
        Some(Known::Moment(_) | Known::Digits) => {
            ("string", &["string", "number"], RustScalar::Text)
        }
        Some(Known::Formatted(_) | Known::Bytes) => ("string", &["string"], RustScalar::Text),
        Some(Known::Long) => ("integer", &["integer", "string"], RustScalar::Long),
        Some(Known::Json) => ("object", &[], RustScalar::Json),
        None => (guess_type(scalar), &[], RustScalar::Json),
    };
    let mut lowered = Scalar {
        schema: Map::from_iter([("type".to_owned(), json_type.into())]),
        configured: false,
        accepts: accepts.iter().map(|&name| name.to_owned()).collect(),
        exact: matches!(known, Some(Known::Digits | Known::Long)),
        rust,
    };
    if let Some((keyword, value)) = match known {
        Some(Known::Moment(format) | Known::Formatted(format)) => Some(("format", format)),
        Some(Known::Bytes) => Some(("description", "Base64.")),
        Some(Known::Digits) => Some(("description", "A number, written as a string.")),
        Some(Known::Json) => Some(("description", "Any JSON.")),
        _ => None,
    } {
        lowered.schema.insert(keyword.to_owned(), value.into());
    }
    if let Some(schema) = config.and_then(|config| config.json_schema.as_ref()) {
        lowered.accepts = types_of(schema).filter_map(Value::as_str).map(str::to_owned).collect();
        lowered.rust = match lowered.accepts.as_slice() {
            [only] if only == "string" => RustScalar::Text,
            [only] if only == "integer" => RustScalar::Long,
            _ => RustScalar::Json,
        };
        lowered.schema = schema.clone();
        lowered.configured = true;
        lowered.exact = false;
    }
    if let Some(rust) = config.and_then(|config| config.rust_type.as_ref()) {
        lowered.rust = RustScalar::Custom(rust.clone());
    }
    // The order of a JSON map depends on a cargo feature, and the outputs must not.
    lowered.schema.sort_keys();
    lowered.schema.values_mut().for_each(Value::sort_all_objects);
    (lowered, known.is_some() || config.is_some())
}

fn by_name(name: &str) -> Option<Known> {
    Some(match name.to_ascii_lowercase().replace(['_', '-'], "").as_str() {
        "datetime" | "datetimeiso" | "iso8601datetime" | "offsetdatetime" | "instant"
        | "timestamptz" => Known::Moment("date-time"),
        "date" | "localdate" | "iso8601date" => Known::Moment("date"),
        "time" => Known::Moment("time"),
        "uuid" | "guid" => Known::Formatted("uuid"),
        "url" | "uri" => Known::Formatted("uri"),
        "email" | "emailaddress" => Known::Formatted("email"),
        "bytes" | "base64" | "base64string" => Known::Bytes,
        "bigint" | "biginteger" | "decimal" | "bigdecimal" | "numeric" => Known::Digits,
        "long" | "int64" => Known::Long,
        "json" | "jsonb" | "jsonobject" | "any" => Known::Json,
        _ => return None,
    })
}

fn by_specification(scalar: &ScalarType) -> Option<Known> {
    let url = scalar
        .directives
        .get("specifiedBy")?
        .specified_argument_by_name("url")?
        .as_str()?
        .to_ascii_lowercase();
    let documents = [
        ("rfc3339", Known::Moment("date-time")),
        ("rfc4122", Known::Formatted("uuid")),
        ("rfc9562", Known::Formatted("uuid")),
        ("rfc3986", Known::Formatted("uri")),
        ("url.spec.whatwg.org", Known::Formatted("uri")),
        ("rfc4648", Known::Bytes),
        ("rfc8259", Known::Json),
        ("ecma-404", Known::Json),
    ];
    let by_document =
        documents.into_iter().find_map(|(document, known)| url.contains(document).then_some(known));
    // The pages of scalars.graphql.org are named for their scalars.
    by_document.or_else(|| {
        by_name(url.trim_end_matches('/').trim_end_matches(".html").rsplit('/').next()?)
    })
}

/// Several clients refuse a property without a type, so an unknown scalar advertises the likeliest.
fn guess_type(scalar: &ScalarType) -> &'static str {
    let endings =
        ["Config", "Variables", "Meta", "Metadata", "Payload", "Map", "Object", "Settings"];
    if endings.iter().any(|ending| scalar.name.ends_with(ending)) { "object" } else { "string" }
}

fn types_of(schema: &Map<String, Value>) -> impl Iterator<Item = &Value> {
    schema
        .get("type")
        .into_iter()
        .flat_map(|ty| ty.as_array().map_or(std::slice::from_ref(ty), Vec::as_slice))
}

pub(super) fn check_mappings(mappings: &BTreeMap<String, ScalarConfig>, report: &mut Report) {
    for (name, mapping) in mappings {
        if ["Int", "Float", "String", "Boolean", "ID"].contains(&name.as_str()) {
            report.error(
                None,
                format!("`[scalars.{name}]`: a built-in scalar cannot be mapped"),
                "remove the table",
            );
        }
        if let Some(rust) =
            mapping.rust_type.as_ref().filter(|rust| syn::parse_str::<syn::Type>(rust).is_err())
        {
            report.error(
                None,
                format!("`[scalars.{name}]`: {rust:?} is not a Rust type"),
                "write a full path, such as \"uuid::Uuid\"",
            );
        }
        for ty in mapping
            .json_schema
            .iter()
            .flat_map(types_of)
            .filter(|ty| !ty.as_str().is_some_and(|ty| JSON_TYPES.contains(&ty)))
        {
            let help =
                did_you_mean(ty.as_str().unwrap_or_default(), JSON_TYPES).unwrap_or_default();
            report.error(None, format!("`[scalars.{name}]`: {ty} is not a JSON Schema type"), help);
        }
    }
}
