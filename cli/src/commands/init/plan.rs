//! What `init` means to write for an app.

use mcp_codegen_compiler::FileSummary;

use super::app::App;
use super::operations::{self, Operation, State};

pub(super) struct Plan {
    pub app: App,
    pub operations: Vec<Operation>,
    /// The client's directives that the server's schema file declares too.
    pub stubs: Vec<String>,
    /// `false` if there was no schema to compile against.
    pub is_checked: bool,
    /// The sound queries that may be turned on, best first.
    pub ranked: Vec<String>,
}

impl Plan {
    pub fn unchecked(app: App, files: &[FileSummary]) -> Self {
        let operations = operations::of(files);
        let queries = operations.iter().filter(|own| own.is_query && own.state == State::Off);
        let ranked = queries.map(|own| own.name.clone()).take(1).collect();
        Self { app, operations, stubs: Vec::new(), is_checked: false, ranked }
    }

    pub fn sound(&self) -> usize {
        self.operations.iter().filter(|own| !matches!(own.state, State::LeftOut(_))).count()
    }

    /// By which one plan is preferred to another.
    pub fn worth(&self) -> (bool, usize) {
        (!self.app.is_secondary, self.sound())
    }

    pub fn is_mostly_sound(&self) -> bool {
        2 * self.sound() > self.operations.len()
    }

    pub fn turn_on(&mut self, is_wanted: impl Fn(&Operation) -> bool) {
        for own in self.operations.iter_mut().filter(|own| matches!(own.state, State::On | State::Off)) {
            own.state = if is_wanted(own) { State::On } else { State::Off };
        }
    }
}
