//! Extracts the GraphQL documents from the strings and templates of an app's source file.
//!
//! This is a scanner, not a parser. It knows just enough to tell code from comments, strings, regular expressions and
//! markup, so that `build.rs` need not compile a JavaScript toolchain, and syntax that is new to it does no harm.

mod config;
mod go;
mod jsx;
mod literal;
mod markup;
mod python;
mod script;
mod tags;
mod token;

use std::path::Path;
use std::sync::Arc;

use super::faults;
use super::file_kind::Language;
use super::syntax::File;
use crate::report::{Origin, Place};
pub(super) use config::exported_value;
use literal::{Literal, Quoting, Unescaped};
use script::MAX_NESTING;

/// The limit for one file. Locating an error takes time linear in the file's size, and each document may have one.
const MAX_DOCUMENTS: usize = 10_000;

/// The text of each document in a source file, for fuzzing.
pub fn embedded_documents(path: &Path, text: &str) -> Vec<String> {
    let files = Language::of(path).map(|language| files(path, text, language)).unwrap_or_default();
    files.iter().map(|file| file.text().to_owned()).collect()
}

/// Each document is parsed apart, so that a fault in one costs no other.
pub(super) fn files(path: &Path, text: &str, language: Language) -> Vec<File> {
    if !names_graphql(text) {
        return Vec::new();
    }
    let found = match language {
        Language::Go => Ok(go::literals(text)),
        Language::Python => Ok(python::literals(text)),
        _ => markup::templates(text, language),
    };
    let templates = match found {
        Ok(templates) if templates.len() <= MAX_DOCUMENTS => templates,
        Ok(_) => return vec![File::failed(path, faults::too_many_documents(path, MAX_DOCUMENTS))],
        Err(at) => {
            let place = Place::new(&path.to_string_lossy(), text, at..at + "${".len());
            return vec![File::failed(path, faults::templates_too_deep(MAX_NESTING).at(place))];
        }
    };
    let host: Arc<str> = if templates.is_empty() { return Vec::new() } else { text.into() };
    templates.iter().filter_map(|template| file(path, &host, template)).collect()
}

/// Whether a file that could not be decoded is safe to skip, because it never mentions GraphQL.
pub(super) fn cannot_hold_any(path: &Path) -> bool {
    std::fs::read(path).is_ok_and(|bytes| !names_graphql(&String::from_utf8_lossy(&bytes).replace('\0', "")))
}

fn names_graphql(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    ["gql", "graphql", go::MARKER, "-query>"].iter().any(|sign| lower.contains(sign))
}

/// Where the value that JavaScript gives a template is no GraphQL, its raw text is tried, which Relay's compiler reads.
fn file(path: &Path, host: &Arc<str>, literal: &Literal) -> Option<File> {
    let file = parsed(path, host, literal, None)?;
    let has_escapes = |part: &literal::Part| {
        part.quoting == Quoting::JavaScript && host.get(part.text.clone()).is_some_and(|text| text.contains('\\'))
    };
    let may_be_raw = !file.errors.is_empty() && literal.0.iter().any(has_escapes);
    let raw = may_be_raw.then(|| parsed(path, host, literal, Some(Quoting::RawTemplate))).flatten();
    Some(raw.filter(|raw| raw.errors.is_empty()).unwrap_or(file))
}

fn parsed(path: &Path, host: &Arc<str>, literal: &Literal, quoting: Option<Quoting>) -> Option<File> {
    let (mut value, mut holes) = (Unescaped::default(), Vec::new());
    for (index, part) in literal.0.iter().enumerate() {
        let mut text = part.text.clone();
        holes.extend(part.hole.clone().map(|hole| (value.text.len(), hole)));
        if let Some(rest) = host.get(text.clone())?.trim_start().strip_prefix(tags::MARKER).filter(|_| index == 0) {
            // Skip the `#graphql` marker, which would be read as the first operation's description.
            text.start = text.end - rest.len();
        }
        value.add(host, text, quoting.unwrap_or(part.quoting));
    }
    if value.text.trim().is_empty() {
        return None;
    }
    let mut file = File::from_dialect(path, value.text, Some(Origin::new(Arc::clone(host), value.pieces)));
    // Between definitions, an interpolation only brings in a fragment, which is found by its name.
    let spans: Vec<_> = file.document.definitions.iter().filter_map(|definition| definition.location()).collect();
    let is_inside = |at: usize| {
        spans.get(spans.partition_point(|span| span.end_offset() <= at)).is_some_and(|span| span.offset() < at)
    };
    if let Some((_, hole)) = holes.into_iter().find(|(at, _)| is_inside(*at)) {
        file.errors = vec![faults::interpolated().at(Place::new(&path.to_string_lossy(), host, hole))];
    }
    Some(file)
}
