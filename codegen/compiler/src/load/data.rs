//! Parses another tool's settings, in JSON, YAML, TOML or JavaScript, into a JSON value.

use serde_json::Value;

use super::embedded::exported_value;
use super::faults;
use super::text::offset_of;
use crate::report::{Diagnostic, Place};

/// `format` is a file extension; one that is not known means YAML. Errors quote no value, as it may be secret.
pub fn read_data(name: &str, text: &str, format: &str) -> Result<Value, Diagnostic> {
    let at = |offset: usize| Place::new(name, text, offset..offset).without_values();
    let json = || serde_json::from_str(text);
    match format {
        "json" => json()
            .map_err(|error| faults::not_data("JSON", &error).at(at(offset_of(text, error.line(), error.column())))),
        "js" | "cjs" | "mjs" | "ts" | "cts" | "mts" => Ok(exported_value(text)),
        "toml" => toml::from_str(text).map_err(|error| {
            faults::not_data("TOML", error.message()).at(at(error.span().map_or(0, |span| span.start)))
        }),
        #[cfg(feature = "yaml")]
        _ => {
            let options = serde_saphyr::options! { with_snippet: false, strict_booleans: true };
            json().or_else(|_| serde_saphyr::from_str_with_options(text, options)).map_err(|error| {
                let number = |wide: u64| usize::try_from(wide).unwrap_or(0);
                let place = error.location().map_or(0, |at| offset_of(text, number(at.line()), number(at.column())));
                let cause = error.to_string();
                faults::not_data("YAML", cause.split([':', '\n']).next().unwrap_or_default()).at(at(place))
            })
        }
        #[cfg(not(feature = "yaml"))]
        _ => json().map_err(|_| faults::no_yaml(name)),
    }
}
