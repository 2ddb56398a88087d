//! The whole compiler, from a project's paths to its outputs in memory.

use std::path::{Path, PathBuf};

use apollo_compiler::Schema;
use apollo_compiler::validation::Valid;

use crate::catalog::Catalog;
use crate::config::Config;
use crate::load::{Inputs, Source};
use crate::report::{Diagnostic, Error, Report};
use crate::{emit, load, lower, select, validate};

/// What to compile.
#[derive(Clone)]
pub struct Project {
    pub schema: Vec<Source>,
    pub operations: Vec<Source>,
    pub config: Config,
}

impl Project {
    pub fn new(config: Config) -> Self {
        let sources = |paths: &[String]| paths.iter().cloned().map(Source::Path).collect();
        Self { schema: sources(&config.schema), operations: sources(&config.operations), config }
    }

    /// Also notes in `inputs` what was read, whether or not it compiled.
    pub fn compile(&self, inputs: &mut Inputs) -> Result<Generated, Error> {
        let mut report = Report::default();
        let catalog = self.catalog(inputs, &mut report);
        let (catalog, warnings) =
            report.finish(catalog, &self.config.allow_warnings, self.config.deny_warnings == Some(true))?;
        Ok(Generated { catalog, warnings, types: self.config.types != Some(false) })
    }

    fn catalog(&self, inputs: &mut Inputs, report: &mut Report) -> Option<Catalog> {
        if self.operations.is_empty() {
            let help = "pass `--operations PATH`, call `Builder::operations`, or set `operations` in mcp-codegen.toml";
            report.error(None, "no operations are named", help);
        }
        let loaded = load::load(&self.schema, &self.operations, inputs, report)?;
        let selected = select::select(&loaded, report);
        let document = validate::validate(&loaded.schema, &selected, report);
        lower::lower(&loaded.schema, &selected, &document, &self.config, report)
    }

    pub fn load_schema(&self, inputs: &mut Inputs) -> Result<Valid<Schema>, Error> {
        let mut report = Report::default();
        let loaded = load::load(&self.schema, &[], inputs, &mut report);
        Ok(report.finish(loaded, &[], false)?.0.schema)
    }
}

/// Tools that were generated in memory, for `Tools::from_json` of the runtime crate.
pub struct Generated {
    #[doc(hidden)]
    pub catalog: Catalog,
    #[doc(hidden)]
    pub warnings: Vec<Diagnostic>,
    types: bool,
}

impl Generated {
    /// The text of `mcp-tools.json`.
    pub fn tools_json(&self) -> String {
        emit::tools_json(&self.catalog)
    }

    /// The text of `persisted-documents.json`.
    pub fn persisted_documents_json(&self) -> String {
        emit::documents_json(&self.catalog)
    }

    /// Each output's path in `folder` and its text, with a second copy of the documents as `manifest`.
    #[doc(hidden)]
    pub fn files(&self, folder: &Path, manifest: Option<&Path>) -> Vec<(PathBuf, String)> {
        let documents = self.persisted_documents_json();
        let mut files: Vec<_> = manifest.map(|path| (path.to_owned(), documents.clone())).into_iter().collect();
        files.push((folder.join(emit::DOCUMENTS_FILE), documents));
        files.push((folder.join(emit::TOOLS_FILE), self.tools_json()));
        files.push((folder.join(emit::RUST_FILE), emit::rust(&self.catalog, self.types)));
        files
    }
}

impl std::fmt::Debug for Generated {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.catalog.tools().map(|(_, tool)| tool.name.as_str())).finish()
    }
}
