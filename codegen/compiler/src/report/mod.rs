//! Gathers the faults and warnings of a run, and gives them as one [`Error`] or a list of warnings.

mod diagnostic;
mod origin;
mod suggest;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

use apollo_compiler::parser::{FileId, SourceFile, SourceMap, SourceSpan};

pub use diagnostic::{Diagnostic, Place, Warning};
pub(crate) use origin::Origin;
pub use suggest::did_you_mean;
pub(crate) use suggest::quoted_names;

/// Every fault that stopped generation.
///
/// `Debug` prints the same text as `Display`, so returning it from `main` reads well.
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    /// Whether the last of them sums up the others.
    has_summary: bool,
}

impl Error {
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], has_summary: false }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let errors = self.diagnostics.iter().filter(|d| d.warning.is_none()).count() - usize::from(self.has_summary);
        write!(f, "mcp-codegen found {errors} error{}", if errors == 1 { "" } else { "s" })?;
        self.diagnostics.iter().try_for_each(|diagnostic| write!(f, "\n\n{diagnostic}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// The diagnostics so far, and the files that they can point into.
#[derive(Clone, Default)]
pub(crate) struct Report {
    files: HashMap<FileId, Arc<SourceFile>>,
    origins: HashMap<FileId, Origin>,
    line_ends: HashMap<FileId, Vec<usize>>,
    diagnostics: Vec<Diagnostic>,
    /// Prevents duplicates: a fault in a fragment is found once for each operation that spreads it.
    seen: HashSet<Diagnostic>,
    operation: Option<Box<str>>,
    causes: HashMap<Diagnostic, Cause>,
    /// The operations whose settings belong in the config, since an app sends their text as it stands.
    pub in_config: HashSet<Box<str>>,
    /// An error to end with, if there are any.
    pub summary: Option<Diagnostic>,
}

/// What is known of where an error comes from.
#[derive(Clone, Default)]
pub(crate) struct Cause {
    pub at: Option<SourceSpan>,
    pub operations: BTreeSet<Box<str>>,
}

impl Report {
    /// With an `origin`, diagnostics about `sources` point into the file that they came from.
    pub fn add_files(&mut self, sources: &SourceMap, origin: Option<&Origin>) {
        self.files.extend(sources.iter().map(|(id, file)| (*id, Arc::clone(file))));
        self.origins.extend(sources.keys().filter_map(|id| Some((*id, origin?.clone()))));
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        if let Some(operation) = self.operation.clone().filter(|_| diagnostic.warning.is_none()) {
            self.causes.entry(diagnostic.clone()).or_default().operations.insert(operation);
        }
        if self.seen.insert(diagnostic.clone()) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// An empty report on the same files.
    pub fn blank(&self) -> Self {
        Self {
            files: self.files.clone(),
            origins: self.origins.clone(),
            in_config: self.in_config.clone(),
            ..Self::default()
        }
    }

    pub fn append(&mut self, other: Self) {
        self.extend(other.diagnostics);
        for (error, Cause { at, operations }) in other.causes {
            let own = self.causes.entry(error).or_default();
            own.at = own.at.or(at);
            own.operations.extend(operations);
        }
    }

    pub fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            self.push(diagnostic);
        }
    }

    /// Sets the operation that further warnings and errors are about.
    pub fn about(&mut self, operation: Option<&str>) {
        self.operation = operation.map(Into::into);
    }

    /// Adds a diagnostic at a location. A warning also records the operation that `about` named.
    pub fn push_at(&mut self, at: Option<SourceSpan>, mut diagnostic: Diagnostic) {
        diagnostic.place = self.place(at).map(Box::new);
        diagnostic.operation = self.operation.clone().filter(|_| diagnostic.warning.is_some());
        if diagnostic.warning.is_none() {
            self.causes.entry(diagnostic.clone()).or_default().at = at;
        } else if let Some(name) = self.table().filter(|_| diagnostic.help.contains("`@mcp")) {
            diagnostic.help +=
                &format!("; for an app's own operation, write that under `[tools.{name}]` in the config");
        }
        self.push(diagnostic);
    }

    /// The name of the table for the operation that `about` named, if its settings belong there.
    pub fn table(&self) -> Option<&str> {
        self.operation.as_deref().filter(|name| self.in_config.contains(*name))
    }

    pub fn errors(&self) -> impl Iterator<Item = (&Diagnostic, Cause)> {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.warning.is_none());
        errors.map(|error| (error, self.causes.get(error).cloned().unwrap_or_default()))
    }

    pub fn forget(&mut self, is_settled: impl Fn(&Diagnostic) -> bool) {
        self.diagnostics.retain(|diagnostic| !is_settled(diagnostic));
        self.seen.retain(|diagnostic| !is_settled(diagnostic));
    }

    fn place(&mut self, at: Option<SourceSpan>) -> Option<Place> {
        let at = at?;
        let file = self.files.get(&at.file_id())?;
        if let Some(origin) = self.origins.get(&at.file_id()) {
            return Some(origin.place(&file.path().to_string_lossy(), at.offset()..at.end_offset()));
        }
        let text = file.source_text();
        let ends = self
            .line_ends
            .entry(at.file_id())
            .or_insert_with(|| text.match_indices('\n').map(|(end, _)| end).collect());
        let line = 1 + ends.partition_point(|&end| end < at.offset());
        Some(Place::on_line(&file.path().to_string_lossy(), text, at.offset()..at.end_offset(), line))
    }

    /// `file:line`, to name a second place in a message.
    pub fn describe(&mut self, at: Option<SourceSpan>) -> String {
        self.place(at).map_or_else(|| "another place".to_owned(), |place| format!("{}:{}", place.file, place.line))
    }

    pub fn file_of(&self, at: SourceSpan) -> Option<&std::path::Path> {
        Some(self.files.get(&at.file_id())?.path())
    }

    /// The text of the file up to `at`, and from there on.
    pub fn text_around(&self, at: SourceSpan) -> Option<(&str, &str)> {
        self.files.get(&at.file_id())?.source_text().split_at_checked(at.offset())
    }

    pub fn text_before(&self, at: SourceSpan) -> Option<&str> {
        Some(self.text_around(at)?.0)
    }

    pub fn forget_warnings(&mut self) {
        self.diagnostics.retain(|diagnostic| diagnostic.warning.is_none());
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.warning.is_none())
    }

    /// Gives `value` with the warnings that are not allowed, or else every error.
    pub fn finish<T>(mut self, value: Option<T>, allow: &[Warning], deny: bool) -> Result<(T, Vec<Diagnostic>), Error> {
        let Some(value) = value.filter(|_| !self.has_errors()) else { return Err(self.into_error(allow)) };
        self.tidy(allow);
        if deny && !self.diagnostics.is_empty() {
            self.push(warnings_denied());
            return Err(Error { diagnostics: self.diagnostics, has_summary: false });
        }
        Ok((value, self.diagnostics))
    }

    pub fn into_error(mut self, allow: &[Warning]) -> Error {
        self.tidy(allow);
        // Keep only the warnings that may explain the errors. Others would bury them.
        self.diagnostics.retain(|d| d.warning.is_none_or(Warning::may_hide_a_tool));
        let has_summary = self.summary.is_some();
        self.diagnostics.extend(self.summary);
        Error { diagnostics: self.diagnostics, has_summary }
    }

    fn tidy(&mut self, allow: &[Warning]) {
        self.diagnostics.retain(|d| d.warning.is_none_or(|kind| !allow.contains(&kind)));
        self.diagnostics.sort_by_cached_key(|d| d.place.as_ref().map(|p| (p.file.clone(), p.line, p.column)));
    }
}

pub(crate) fn encloses(outer: Option<SourceSpan>, inner: Option<SourceSpan>) -> bool {
    outer.zip(inner).is_some_and(|(outer, inner)| {
        outer.file_id() == inner.file_id() && (outer.offset()..outer.end_offset()).contains(&inner.offset())
    })
}

pub fn warnings_denied() -> Diagnostic {
    Diagnostic::error("warnings are denied", "fix them, or list their kinds under `allow-warnings` in mcp-codegen.toml")
}
