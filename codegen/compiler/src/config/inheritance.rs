//! Decides which top-level settings the APIs inherit, in a config that has only `[apis]`.

use super::{Config, faults};
use crate::report::Diagnostic;

impl Config {
    /// Whether the top of the file describes no API of its own.
    pub fn has_only_apis(&self) -> bool {
        !self.apis.is_empty() && self.schema.is_empty() && self.operations.is_empty() && self.endpoint.is_none()
    }

    /// Inherits the settings that restrict tools. Those that would offer more are left to `keys_of_no_api`.
    pub(super) fn share_guards_of(&mut self, top: &Self) {
        self.shared_tools = top.tools.clone();
        let (own, top) = (&mut self.scaffold, &top.scaffold);
        own.exclude.extend(top.exclude.iter().cloned());
        own.omit.extend(top.omit.iter().cloned());
        own.max_page_size = own.max_page_size.or(top.max_page_size);
        if own.include.is_empty() {
            own.include.clone_from(&top.include);
        }
    }

    /// A warning for each top-level key that no API inherits. `others` are the caller's keys, and whether each is set.
    pub fn keys_of_no_api(&self, others: &[(&str, bool)]) -> Vec<Diagnostic> {
        let scaffold = &self.scaffold;
        let keys = [
            ("manifest", self.manifest.is_some()),
            ("client-schema", !self.client_schema.is_empty()),
            ("prompts", !self.prompts.is_empty()),
            ("resources", !self.resources.is_empty()),
            ("icons", !self.icons.is_empty()),
            ("strip-directives", !self.strip_directives.is_empty()),
            ("name-prefix", self.name_prefix.is_some()),
            ("scaffold.depth", scaffold.depth.is_some()),
            ("scaffold.max-fields", scaffold.max_fields.is_some()),
            ("scaffold.nested", scaffold.nested),
            ("scaffold.lean", scaffold.lean.is_some()),
            ("scaffold.max-optional", scaffold.max_optional.is_some()),
            ("scaffold.keep", !scaffold.keep.is_empty()),
            ("scaffold.mutations", !scaffold.mutations.is_empty()),
        ];
        let set = keys.iter().chain(others).filter(|(_, is_set)| *is_set && self.has_only_apis());
        set.map(|(key, _)| faults::key_of_no_api(key)).collect()
    }
}
