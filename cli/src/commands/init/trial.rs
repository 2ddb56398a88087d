//! Compiles an app with every operation as a tool, to learn which are sound, and then picks a few to turn on.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use mcp_codegen_compiler::{
    Config, ConfigFile, Diagnostic, Error, FileSummary, Generated, Inputs, Project, Role, Source, Warning, find,
    is_named_as_a_command, is_only_for_clients, plain, read_text,
};
use mcp_codegen_definitions::tools_file::{ToolEntry, ToolsFile};

use super::app::{App, text_of};
use super::blank::{FIRST_FILE, FIRST_OPERATION};
use super::config_text;
use super::operations::{State, description};
use super::plan::Plan;

const TURNED_ON: usize = 5;
/// A shorter document tells a model little, and a longer one fills a whole page of the app.
const TELLING_BYTES: std::ops::Range<usize> = 100..2500;

impl Plan {
    /// It fails with the reason if no operation is sound.
    pub fn compile(app: App, files: &[FileSummary], config_file: &Path, unsaved: Option<&str>) -> Result<Self, String> {
        let mut plan = Self { is_checked: true, ..Self::unchecked(app, files) };
        plan.add_extensions(files);
        plan.turn_on(|_| true);
        let first = |error: Error| {
            let mut errors = error.diagnostics().iter().filter(|own| own.warning.is_none());
            errors.next().map(config_text::reason).unwrap_or_default()
        };
        plan.sort_schema(config_file, unsaved).map_err(first)?;
        let mut project = plan.project(config_file, unsaved).map_err(first)?;
        project.config.skip_broken = Some(true);
        let generated = project.compile(&mut Inputs::default()).map_err(first)?;
        plan.turn_on(|_| false);
        plan.learn(&generated).map_err(|error| error.to_string())?;
        Ok(plan)
    }

    /// Turns the best queries on, and gives the files to write once they are seen to compile.
    pub fn settle(&mut self, config_file: &Path, unsaved: Option<&str>) -> Result<Vec<(PathBuf, String)>> {
        let has_tools = self.operations.iter().any(|own| own.state == State::Marked);
        let mut chosen: Vec<String> =
            self.ranked.iter().take(if has_tools { 0 } else { 3 * TURNED_ON }).cloned().collect();
        if self.is_checked && !chosen.is_empty() {
            self.turn_on(|own| chosen.contains(&own.name));
            let findings = self.project(config_file, unsaved)?.open(&mut Inputs::default())?.lint()?;
            let secrets = findings.iter().filter(|own| own.warning == Some(Warning::SecretField));
            secrets.for_each(|finding| chosen.retain(|name| Some(name.as_str()) != finding.operation.as_deref()));
        }
        chosen.truncate(TURNED_ON);
        for own in self.operations.iter_mut().filter(|_| !self.is_checked) {
            own.description = Some(description(&own.name, &[]));
        }
        self.turn_on(|own| chosen.contains(&own.name));
        let first_file = config_file.with_file_name(FIRST_FILE);
        let needs_a_tool = chosen.is_empty() && !has_tools;
        if self.is_checked {
            let mut project = self.project(config_file, unsaved)?;
            let first = Source::Text { name: FIRST_FILE.to_owned(), text: FIRST_OPERATION.to_owned() };
            project.operations.extend(needs_a_tool.then_some(first));
            project.compile(&mut Inputs::default())?;
        }
        self.app.documents.extend(needs_a_tool.then(|| text_of(&plain(&first_file))));
        let mut files = vec![(config_file.to_owned(), config_text::config(self, config_file))];
        files.extend((needs_a_tool && !first_file.exists()).then(|| (first_file, FIRST_OPERATION.to_owned())));
        Ok(files)
    }

    /// The project that the config's text stands for.
    fn project(&self, config_file: &Path, unsaved: Option<&str>) -> Result<Project, Error> {
        let mut project =
            Project::new(Config::from_file(&ConfigFile::new(config_file, config_text::config(self, config_file)))?);
        if let Some(sdl) = unsaved {
            project.schema = vec![Source::Text { name: "the introspected schema".to_owned(), text: sdl.to_owned() }];
        }
        Ok(project)
    }

    /// Names as the client's the files among the documents that extend the schema.
    fn add_extensions(&mut self, files: &[FileSummary]) {
        let named =
            self.app.schema.iter().chain(&self.app.client_schema).filter_map(|path| find(path, Role::Schema).ok());
        let named: HashSet<PathBuf> = named.flat_map(|found| found.files).collect();
        let extends = |file: &&FileSummary| {
            let text = read_text(&file.path).unwrap_or_default();
            text.lines().any(|line| line.trim_start().starts_with("extend "))
        };
        let own = files.iter().filter(|file| file.has_types && !file.has_root && !named.contains(&file.path));
        let own = own.filter(|_| self.app.has_types_in_documents).filter(extends);
        self.app.client_schema.extend(own.map(|file| text_of(&file.path)).collect::<Vec<_>>());
    }

    /// A new project has no ids to keep, so a file that is probably the client's is named as such.
    fn sort_schema(&mut self, config_file: &Path, unsaved: Option<&str>) -> Result<(), Error> {
        let (project, mut inputs) = (self.project(config_file, unsaved)?, Inputs::default());
        let opened = project.open(&mut inputs)?;
        let client = opened.client_schema();
        for file in client.files.iter().chain(client.doubted.iter().map(|own| &own.file)).map(|file| plain(file)) {
            let is_named = self.app.client_schema.iter().any(|path| file.starts_with(path));
            self.app.schema.retain(|path| Path::new(path) != file);
            self.app.client_schema.extend((!is_named).then(|| text_of(&file)));
        }
        let declared = opened.schema().directive_definitions.values().filter(|own| is_only_for_clients(&own.name));
        let for_fields = declared.filter(|own| {
            !own.locations.iter().all(|at| at.name().ends_with("DEFINITION") && at.name() != "FRAGMENT_DEFINITION")
        });
        self.stubs = for_fields.map(|own| own.name.to_string()).collect();
        Ok(())
    }

    fn learn(&mut self, generated: &Generated) -> Result<()> {
        let tools = ToolsFile::from_json(&generated.tools_json())?.tools;
        let tools: BTreeMap<&str, &ToolEntry> = tools.iter().map(|tool| (tool.operation_name.as_str(), tool)).collect();
        let documents: BTreeMap<String, String> = serde_json::from_str(&generated.persisted_documents_json())?;
        let mut ranked = Vec::new();
        for own in self.operations.iter_mut().filter(|own| own.state == State::Off) {
            let is_about_it = |warning: &&Diagnostic| warning.operation.as_deref() == Some(&own.name);
            let warnings = || generated.warnings.iter().filter(is_about_it);
            let conflict = warnings().find(|warning| warning.warning == Some(Warning::ShapeConflict));
            let tool = match (generated.broken.get(own.name.as_str()).or(conflict), tools.get(own.name.as_str())) {
                (None, Some(tool)) => tool,
                (fault, _) => {
                    own.state = State::LeftOut(fault.map_or_else(|| "it is no tool".to_owned(), config_text::reason));
                    continue;
                }
            };
            let roots: Vec<&str> = tool.root_fields.iter().map(|field| field.name.as_str()).collect();
            let has_warning = warnings().any(|warning| warning.warning != Some(Warning::MissingDescription));
            let is_poor = [
                has_warning || roots.is_empty(),
                // Relay's `node` takes an id that only another tool could give.
                roots.contains(&"node"),
                tool.arguments.iter().filter(|argument| argument.required).count() > 1,
                !documents.get(&tool.document_id).is_some_and(|text| TELLING_BYTES.contains(&text.len())),
                tool.arguments.iter().any(|argument| argument.required),
                tool.description.is_none(),
            ];
            if own.is_query && !roots.iter().any(|root| is_named_as_a_command(root)) {
                ranked.push((is_poor, roots.first().copied(), own.name.clone()));
            }
            own.description = tool.description.is_none().then(|| description(&own.name, &roots));
        }
        ranked.sort_by_key(|(is_poor, ..)| *is_poor);
        // Tools about different things come first.
        let mut subjects = HashSet::new();
        let (new, repeated): (Vec<_>, Vec<_>) = ranked.into_iter().partition(|(_, root, _)| subjects.insert(*root));
        self.ranked = new.into_iter().chain(repeated).map(|(.., name)| name).collect();
        Ok(())
    }
}
