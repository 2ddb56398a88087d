//! Takes a schema alone, and gives annotated operations for its root fields.

mod draft;
mod hidden;
mod merge;
mod selection;

use std::num::NonZeroUsize;

use crate::config::{Config, ScaffoldConfig};
use crate::load::{Inputs, Source};
use crate::pipeline::{Generated, Project};
use crate::report::Error;

pub use draft::Drafter;
pub use hidden::hide_marked;
pub use merge::{Scaffolded, scaffold};

/// Makes a tool of each root field of a schema, in memory, as `mcp-codegen scaffold` does in a file.
///
/// ```
/// let generated = mcp_codegen::Scaffold::new("type Query { greeting(name: String!): String }").generate()?;
/// assert!(generated.tools_json().contains(r#""name": "greeting""#));
/// # Ok::<(), mcp_codegen::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "call `generate` to make the tools"]
pub struct Scaffold {
    schema: String,
    config: ScaffoldConfig,
}

impl Scaffold {
    /// Takes the schema's text: SDL or introspection JSON.
    pub fn new(schema: impl Into<String>) -> Self {
        Self { schema: schema.into(), config: ScaffoldConfig::default() }
    }

    /// Sets how many levels of objects a result has. The default is 2.
    pub fn depth(mut self, levels: usize) -> Self {
        self.config.depth = NonZeroUsize::new(levels.max(1));
        self
    }

    /// With `true`, also makes tools of nested fields that take arguments, such as `user_posts`.
    pub fn nested(mut self, enabled: bool) -> Self {
        self.config.nested = enabled;
        self
    }

    /// Keeps only the fields that match one of these patterns, such as `"user*"`.
    pub fn include(mut self, pattern: impl Into<String>) -> Self {
        self.config.include.push(pattern.into());
        self
    }

    /// Leaves out the fields that match this pattern, such as `"admin*"`.
    pub fn exclude(mut self, pattern: impl Into<String>) -> Self {
        self.config.exclude.push(pattern.into());
        self
    }

    /// Adds the mutations that match this name or pattern, or `"all"`. There are none by default.
    pub fn mutations(mut self, pattern: impl Into<String>) -> Self {
        self.config.mutations.push(pattern.into());
        self
    }

    /// Writes the operations, and compiles them like any others.
    ///
    /// # Errors
    ///
    /// Fails if the schema does not parse, a pattern is not valid, or no field is left.
    pub fn generate(self) -> Result<Generated, Error> {
        let mut project = Project::new(Config { scaffold: self.config, ..Config::default() });
        project.schema.push(Source::Text { name: "the schema".to_owned(), text: self.schema });
        project.scaffold_operations(&mut Inputs::default())?;
        project.compile(&mut Inputs::default())
    }
}

impl Project {
    /// Adds an operation for each root field, without writing a file.
    pub fn scaffold_operations(&mut self, inputs: &mut Inputs) -> Result<(), Error> {
        let text = scaffold(self.load_schema(inputs)?, &self.config, None)?.text;
        self.operations.push(Source::Text { name: "the scaffolded operations".to_owned(), text });
        Ok(())
    }
}
