//! Decides which operations a `[tools]` table applies to.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use apollo_compiler::Name;
use apollo_compiler::ast::{Definition, OperationDefinition};

use super::tables::{ToolTable, real_path};
use crate::canonical;
use crate::load::{File, Stored};

/// What tables need to know of all operations, in any file.
pub(super) struct Picker {
    pub names: Vec<Name>,
    /// The files that hold each named operation, by its text. It is empty unless a table has a `file`.
    copies: HashMap<String, Vec<PathBuf>>,
}

/// What a table needs to know of the document that holds an operation.
pub(super) struct Holder<'a> {
    pub path: &'a Path,
    pub is_embedded: bool,
    pub stored: Option<&'a Stored>,
}

impl Picker {
    pub fn new(files: &[File], tables: &[ToolTable<'_>]) -> Self {
        let (mut names, mut copies) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        let asks_for_files = tables.iter().any(|table| table.files.is_some());
        for file in files {
            for operation in file.document.definitions.iter().filter_map(Definition::as_operation_definition) {
                names.extend(operation.name.clone());
                if asks_for_files && operation.name.is_some() {
                    copies.entry(canonical::operation(operation)).or_default().push(real_path(&file.path));
                }
            }
        }
        Self { names, copies }
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|own| own == name)
    }

    /// A table's key is a pattern, a name, a manifest's id, or an anonymous operation's file stem.
    pub fn picks(&self, table: &ToolTable<'_>, operation: &OperationDefinition, holder: &Holder<'_>) -> bool {
        let Holder { path, is_embedded, stored } = *holder;
        let is_named = match (&table.pattern, &operation.name) {
            (Some(pattern), Some(name)) => pattern.matches(name) && !operation.operation_type.is_subscription(),
            (Some(_), None) => false,
            (None, Some(name)) => *name == *table.key || stored.is_some_and(|stored| stored.id.as_str() == table.key),
            // A manifest's text must not change, so an anonymous operation in it cannot be given a name.
            (None, None) if stored.is_some() => false,
            (None, None) if table.files.is_some() => !self.has(table.key),
            (None, None) => !is_embedded && path.file_stem().is_some_and(|stem| stem == table.key),
        };
        // Only one copy becomes the tool, and it must have the guards of each. An ignored copy spares the others.
        let has_a_copy_in = |files: &HashSet<PathBuf>| {
            let places = self.copies.get(&canonical::operation(operation)).filter(|_| table.ignore != Some(true));
            places.into_iter().flatten().any(|place| files.contains(place))
        };
        is_named && table.files.as_ref().is_none_or(|files| files.contains(&real_path(path)) || has_a_copy_in(files))
    }
}
