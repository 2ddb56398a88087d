//! One fault or warning as plain data, and its rendering for a terminal.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use mcp_codegen_definitions::text::one_line;
use serde::{Deserialize, Serialize};

/// The kinds of warning, by the names that `allow-warnings` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Warning {
    BrokenOperation,
    ClientSchema,
    IgnoredFile,
    IgnoredSetting,
    LongDescription,
    LongName,
    MissingDescription,
    MissingImport,
    NameCollision,
    OverruledGuard,
    SchemaFault,
    ShapeConflict,
    TooManyTools,
    UnmappedScalar,
    UnmarkedOperation,
    UnportableName,
    UnwatchedFolder,

    // Only `lint` gives these.
    ChosenIdentity,
    DeadCursor,
    EmptyDescription,
    OpenFilter,
    SameDescription,
    SecretField,
    SeveralActions,
    UnboundedList,
    UnmarkedError,
}

impl Warning {
    /// Whether it may be why a tool or a fragment is missing.
    pub fn may_hide_a_tool(self) -> bool {
        matches!(self, Self::BrokenOperation | Self::IgnoredFile | Self::MissingImport | Self::UnmarkedOperation)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Where in a file something is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// The line, or the part of a very long line that is around the fault.
    pub excerpt: String,
    marked: Range<usize>,
    windowed: bool,
}

/// Bytes of context kept on each side of a fault, since a minified file is one huge line.
const CONTEXT: usize = 200;

impl Place {
    /// The place of the bytes `span` of `text`.
    pub(crate) fn new(file: &str, text: &str, span: Range<usize>) -> Self {
        let before = text.as_bytes().get(..span.start).unwrap_or(text.as_bytes());
        Self::on_line(file, text, span, 1 + before.iter().filter(|&&byte| byte == b'\n').count())
    }

    /// As [`Place::new`], for a caller that knows the line's number.
    pub(super) fn on_line(file: &str, text: &str, span: Range<usize>, line: usize) -> Self {
        let (before, after) = text.split_at(char_start(text, span.start));
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let (dropped, head) = before.split_at(char_start(before, before.len().saturating_sub(CONTEXT)));
        let (tail, _) = after.split_at(char_start(after, CONTEXT));
        Self {
            file: file.to_owned(),
            line,
            column: 1 + before.chars().count(),
            excerpt: format!("{head}{tail}"),
            marked: head.len()..head.len() + char_start(tail, span.len()),
            windowed: !dropped.is_empty(),
        }
    }

    /// Hides all of the excerpt but a key or a table's name, since the rest may be a secret.
    pub(crate) fn without_values(mut self) -> Self {
        if self.excerpt.starts_with(['[', '#']) && !self.excerpt.contains(['=', ':', '"', '\'']) {
            return self;
        }
        let start = self.excerpt.find(['=', ':']).map_or(0, |at| at + 1);
        self.excerpt.truncate(start);
        self.excerpt.push_str(" ...");
        if self.marked.end > start {
            self.marked = start + 1..self.excerpt.len();
            self.windowed = true;
        }
        self
    }
}

/// The start of the character that holds byte `at`, or the text's end.
fn char_start(text: &str, at: usize) -> usize {
    (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

/// A fault or a warning: its place, its cause and its fix.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    /// `None` for an error.
    pub warning: Option<Warning>,
    pub message: String,
    pub help: String,
    pub place: Option<Box<Place>>,
    /// The operation that a warning is about, if it is about one.
    pub operation: Option<Box<str>>,
}

impl Diagnostic {
    pub fn error(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { warning: None, message: message.into(), help: help.into(), place: None, operation: None }
    }

    pub fn warning(kind: Warning, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { warning: Some(kind), ..Self::error(message, help) }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(Box::new(place)), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = match self.warning {
            Some(kind) => Level::WARNING.primary_title(self.message.as_str()).id(kind.to_string()),
            None => Level::ERROR.primary_title(self.message.as_str()),
        };
        let mut group = Group::with_title(title);
        if let Some(place) = &self.place {
            let snippet = Snippet::source(place.excerpt.as_str())
                .line_start(place.line)
                .annotation(AnnotationKind::Primary.span(place.marked.clone()));
            // The renderer works a column out from the excerpt, which is right only for a whole line.
            group = if place.windowed {
                let origin = Origin::path(place.file.as_str()).line(place.line).char_column(place.column);
                group.element(origin).element(snippet)
            } else {
                group.element(snippet.path(place.file.as_str()))
            };
        }
        let help = one_line(&self.help);
        let help = (!help.is_empty()).then(|| Level::HELP.message(help));
        f.write_str(&Renderer::plain().render(&[group.elements(help)]))
    }
}

impl std::error::Error for Diagnostic {}
