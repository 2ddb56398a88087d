//! Matches files against the paths that start with `!`, which exclude them.

use std::path::{Component, Path, PathBuf};

use super::glob::Glob;
use super::paths::{pattern, split};
use crate::report::Diagnostic;

/// Each exclusion as a file or folder, with the glob below that folder if it is not excluded whole.
#[derive(Default)]
pub(super) struct Exclusions(Vec<(PathBuf, Option<Glob>)>);

/// If `written` is an exclusion, the path that it excludes. Both are relative to `folder`.
///
/// A real file may have a name with `!`, and `!(a|b)` is a group unless a folder has the name `(a|b)`.
pub fn excluded_path<'a>(written: &'a str, folder: &Path) -> Option<&'a str> {
    let path = written.strip_prefix('!').filter(|_| !folder.join(written).exists())?;
    let first = Path::new(path).iter().next().unwrap_or_default();
    Some(path).filter(|_| !path.starts_with('(') || folder.join(first).exists())
}

impl Exclusions {
    pub fn add(&mut self, written: &str) -> Result<(), Diagnostic> {
        let (folder, steps) = split(written.strip_prefix('!').unwrap_or(written));
        let pattern = Some(pattern(written, &steps)?).filter(|_| !steps.is_empty());
        self.0.push((plain(&folder), pattern));
        Ok(())
    }

    /// Whether `file` is excluded. A pattern that matches a folder excludes everything in it.
    pub fn cover(&self, file: &Path) -> bool {
        let file = if self.0.is_empty() { return false } else { plain(file) };
        self.0.iter().any(|(folder, pattern)| match (file.strip_prefix(folder), pattern) {
            (Ok(inner), Some(pattern)) => {
                inner.ancestors().any(|path| !path.as_os_str().is_empty() && pattern.matches(path))
            }
            (inner, _) => inner.is_ok(),
        })
    }
}

/// Absolute, and without `.` and `..`.
pub fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_default().components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            part => plain.push(part),
        }
    }
    plain
}
