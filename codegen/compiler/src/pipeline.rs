//! The whole compiler, from a project's paths to its outputs in memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use apollo_compiler::validation::Valid;
use apollo_compiler::{ExecutableDocument, Schema};

use crate::broken::Broken;
use crate::catalog::Catalog;
use crate::config::Config;
use crate::load::{ClientSchema, File, Inputs, Loaded, Source};
use crate::report::{Diagnostic, Error, Report};
use crate::scaffold::{LeftOut, Scaffolded, scaffold};
use crate::select::Selected;
use crate::{adapt, attachments, emit, lint, load, lower, parallel, results, select, validate};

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
        if self.operations.is_empty() {
            report.push(no_operations());
        }
        self.read(&self.operations, inputs, report)?.compile()
    }

    /// Reads the files, for a caller that wants the schema as well as the tools.
    pub fn open<'a>(&'a self, inputs: &'a mut Inputs) -> Result<Opened<'a>, Error> {
        self.read(&self.operations, inputs, Report::default())
    }

    pub fn load_schema(&self, inputs: &mut Inputs) -> Result<Valid<Schema>, Error> {
        Ok(self.read(&[], inputs, Report::default())?.loaded.schema)
    }

    fn read<'a>(
        &'a self,
        operations: &[Source],
        inputs: &'a mut Inputs,
        mut report: Report,
    ) -> Result<Opened<'a>, Error> {
        let client: Vec<Source> = self.config.client_schema.iter().cloned().map(Source::Path).collect();
        match load::load((&self.schema, &client), operations, inputs, &mut report) {
            Some(loaded) => Ok(Opened {
                config: &self.config,
                inputs,
                loaded,
                report,
                idle_tables: Vec::new(),
                broken: Broken::default(),
            }),
            None => Err(report.into_error(&self.config.allow_warnings)),
        }
    }
}

/// A project whose files are parsed.
pub struct Opened<'a> {
    config: &'a Config,
    inputs: &'a mut Inputs,
    loaded: Loaded,
    report: Report,
    idle_tables: Vec<Diagnostic>,
    broken: Broken,
}

impl Opened<'_> {
    pub fn schema(&self) -> &Valid<Schema> {
        &self.loaded.schema
    }

    pub fn client_schema(&self) -> &ClientSchema {
        &self.loaded.client
    }

    /// Adds an operation for each root field, without writing a file.
    pub fn with_scaffolded_operations(mut self) -> Result<(Self, LeftOut), Error> {
        let Scaffolded { text, left_out, .. } = scaffold(self.schema().clone(), self.config, None)?;
        let file = File::parse("the scaffolded operations".as_ref(), text);
        file.register(&mut self.report);
        self.loaded.operations.push(file);
        Ok((self, left_out))
    }

    pub fn compile(mut self) -> Result<Generated, Error> {
        let (config, (_, catalog)) = (self.config, self.lower());
        let denies = config.deny_warnings == Some(true);
        let (catalog, warnings) = self.report.finish(catalog, &config.allow_warnings, denies)?;
        let (idle_tables, broken) = (self.idle_tables, self.broken.operations);
        Ok(Generated { catalog, warnings, idle_tables, broken, types: config.types != Some(false) })
    }

    /// Returns only the linter's findings, without the warnings of compiling.
    pub fn lint(mut self) -> Result<Vec<Diagnostic>, Error> {
        let (document, catalog) = self.lower();
        if let Some(catalog) = catalog.as_ref().filter(|_| !self.report.has_errors()) {
            self.report.forget_warnings();
            lint::lint(&self.loaded.schema, &document, catalog, &mut self.report);
        }
        Ok(self.report.finish(catalog, &self.config.allow_warnings, false)?.1)
    }

    /// After errors it starts again without the operations that have them, to learn whether the rest are sound.
    fn lower(&mut self) -> (ExecutableDocument, Option<Catalog>) {
        let Self { config, inputs, loaded, report, idle_tables, broken } = self;
        *idle_tables = adapt::adapt(loaded, config, report);
        let skips = config.skip_broken == Some(true);
        loop {
            let mut round = report.clone();
            let selected = select::select(loaded, &broken.operations, &mut round);
            let (document, mut catalog) = validate_and_lower(&loaded.schema, &selected, config, &mut round);
            if let Some(catalog) = &mut catalog {
                if !round.has_errors() {
                    results::add(catalog, &loaded.schema, &document, &mut round);
                    validate::warn_of_doubts(&document, &loaded.client, &mut round);
                }
                // A prompt that names a broken tool has no fault of its own.
                if skips || broken.operations.is_empty() {
                    attachments::add(catalog, &document, (config, &broken.tools), inputs, &mut round);
                }
            }
            if broken.add(&round, &selected) {
                report.forget(|error| broken.explains(error));
                continue;
            }
            broken.report(selected.operations.len(), skips, &mut round);
            *report = round;
            return (document, catalog);
        }
    }
}

/// Validates and lowers in parallel, since operations are usually valid. If not, that lowering is thrown away.
fn validate_and_lower(
    schema: &Valid<Schema>,
    selected: &Selected,
    config: &Config,
    report: &mut Report,
) -> (ExecutableDocument, Option<Catalog>) {
    let (validated, (document, early)) = parallel::join(
        || {
            let mut own = report.blank();
            validate::validate(schema, selected, &mut own);
            own
        },
        || {
            let (document, mut own) = (validate::typed(schema, selected), report.blank());
            let early =
                (!report.has_errors()).then(|| (lower::lower(schema, selected, &document, config, &mut own), own));
            (document, early)
        },
    );
    report.append(validated);
    let catalog = match early.filter(|_| !report.has_errors()) {
        Some((catalog, own)) => {
            report.append(own);
            catalog
        }
        None => lower::lower(schema, selected, &document, config, report),
    };
    (document, catalog)
}

fn no_operations() -> Diagnostic {
    let help = "pass `--operations PATH`, call `Builder::operations`, or set `operations` in mcp-codegen.toml";
    Diagnostic::error("no operations are named", help)
}

/// The outputs, in memory.
pub struct Generated {
    pub catalog: Catalog,
    pub warnings: Vec<Diagnostic>,
    /// Warnings about inherited tables that matched nothing in this API. They are shown only if every API agrees.
    pub idle_tables: Vec<Diagnostic>,
    /// The operations that `skip-broken` left out, each with its first error.
    pub broken: BTreeMap<Box<str>, Diagnostic>,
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
    pub fn files(&self, folder: &Path, manifest: Option<&Path>) -> Vec<(PathBuf, String)> {
        let ((documents, tools), rust) = parallel::join(
            || (self.persisted_documents_json(), self.tools_json()),
            || emit::rust(&self.catalog, self.types),
        );
        let mut files: Vec<_> = manifest.map(|path| (path.to_owned(), documents.clone())).into_iter().collect();
        files.push((folder.join(emit::DOCUMENTS_FILE), documents));
        files.push((folder.join(emit::TOOLS_FILE), tools));
        files.push((folder.join(emit::RUST_FILE), rust));
        files
    }
}

impl std::fmt::Debug for Generated {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.catalog.tools().map(|(_, tool)| tool.name.as_str())).finish()
    }
}
