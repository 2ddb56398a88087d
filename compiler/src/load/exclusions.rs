//! Takes the paths that start with `!`, and tells which files they leave out.

use std::path::{Component, Path, PathBuf};

use glob::Pattern;

use super::paths::{MATCHING, patterns, split};
use crate::report::Diagnostic;

/// Each has the folder where it starts and, unless it is that whole folder or file, its patterns from there.
#[derive(Default)]
pub(super) struct Exclusions(Vec<(PathBuf, Option<Vec<Pattern>>)>);

impl Exclusions {
    /// A real file may have such a name.
    pub fn is_one(path: &str) -> bool {
        path.starts_with('!') && !Path::new(path).exists()
    }

    pub fn add(&mut self, written: &str) -> Result<(), Diagnostic> {
        let (folder, steps) = split(written.strip_prefix('!').unwrap_or(written));
        let patterns = Some(patterns(written, &steps)?).filter(|_| !steps.is_empty());
        self.0.push((plain(&folder), patterns));
        Ok(())
    }

    /// A pattern that matches a folder covers all in it.
    pub fn cover(&self, file: &Path) -> bool {
        let file = if self.0.is_empty() { return false } else { plain(file) };
        self.0.iter().any(|(folder, patterns)| match (file.strip_prefix(folder), patterns) {
            (Ok(inner), Some(patterns)) => {
                inner.ancestors().any(|path| patterns.iter().any(|pattern| pattern.matches_path_with(path, MATCHING)))
            }
            (inner, _) => inner.is_ok(),
        })
    }
}

/// Absolute, and without `.` and `..`.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_default().components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            part => plain.push(part),
        }
    }
    plain
}
