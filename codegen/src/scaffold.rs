//! The front end that makes tools in memory from a schema alone.

use std::num::{NonZeroU16, NonZeroUsize};

use mcp_codegen_compiler::{Config, Inputs, Opened, Project, ScaffoldConfig, Source};

use crate::{Error, Generated};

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

    /// With `true`, a row has only its name, id and state by default, as the command writes it. More is optional.
    pub fn lean(mut self, enabled: bool) -> Self {
        self.config.lean = Some(enabled);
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

    /// Always selects the result fields that match this pattern, such as `"User.apiKey"`, even credentials.
    pub fn keep(mut self, pattern: impl Into<String>) -> Self {
        self.config.keep.push(pattern.into());
        self
    }

    /// Never selects the result fields that match this pattern, such as `"Order.legacyTotal"`.
    pub fn omit(mut self, pattern: impl Into<String>) -> Self {
        self.config.omit.push(pattern.into());
        self
    }

    /// Sets the most optional parts in one operation, for a gateway that limits tokens. The default is 500.
    pub fn max_optional(mut self, parts: usize) -> Self {
        self.config.max_optional = Some(parts);
        self
    }

    /// Sets the most items that a model may ask one list for. The default is 100.
    pub fn max_page_size(mut self, items: u16) -> Self {
        self.config.max_page_size = NonZeroU16::new(items.max(1));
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
        let mut inputs = Inputs::default();
        let opened = project.open(&mut inputs).and_then(Opened::with_scaffolded_operations);
        let (opened, left_out) = opened.map_err(Error)?;
        Ok(Generated(opened.compile().map_err(Error)?, left_out))
    }
}
