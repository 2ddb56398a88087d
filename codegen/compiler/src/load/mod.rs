//! Finds and parses a project's files, and builds its schema.

mod client_directives;
mod client_schema;
mod data;
mod dialects;
mod embedded;
mod exclusions;
mod faults;
mod file_kind;
mod glob;
mod introspection;
mod manifest;
mod operation_summary;
mod parser;
mod paths;
mod schema;
mod syntax;
mod text;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use apollo_compiler::Schema;
use apollo_compiler::validation::Valid;

use crate::parallel;
use crate::report::Report;
use client_schema::{Named, Sorted};
use exclusions::Exclusions;

pub(crate) use client_directives::is_client_directive;
pub use client_directives::is_only_for_clients;
pub use client_schema::ClientSchema;
pub use data::read_data;
pub use embedded::embedded_documents;
pub use exclusions::{excluded_path, plain};
pub use file_kind::{GRAPHQL_EXTENSIONS, Role, SOURCE_EXTENSIONS, unreadable_language};
pub use introspection::read_introspection;
pub use manifest::{APOLLO_FORMAT, read_manifest};
pub use operation_summary::{FileSummary, OperationSummary, files_in, operations_in};
pub use parser::parser;
pub(crate) use paths::is_well_formed;
pub use paths::{find, is_skipped, is_url};
pub(crate) use syntax::{File, Stored};
pub use text::{MAX_FILE_BYTES, decode, read_text};

/// Where GraphQL text comes from.
#[derive(Clone)]
pub enum Source {
    /// A file, a folder or a glob.
    Path(String),
    /// Text that is already in memory, with the name that diagnostics give it.
    Text { name: String, text: String },
}

pub(crate) struct Loaded {
    /// The server's schema.
    pub schema: Valid<Schema>,
    pub client: ClientSchema,
    /// The files that were named as operations.
    pub operations: Vec<File>,
    /// The files that only an `#import` line names. They lend fragments, never tools.
    pub imports: Vec<File>,
}

/// What a result depends on, so that cargo and `--watch` know when to run again.
#[derive(Clone, Default)]
pub struct Inputs {
    pub files: Vec<PathBuf>,
    pub folders: Vec<PathBuf>,
    /// The paths of prompts and resources, which a new file could match.
    pub searches: Vec<String>,
}

/// A file to parse, once, however many paths name it.
struct Job<'a> {
    path: PathBuf,
    text: Option<&'a str>,
    roles: Vec<Role>,
    searched: bool,
}

#[derive(Default)]
struct Jobs<'a> {
    list: Vec<Job<'a>>,
    by_real_path: HashMap<PathBuf, usize>,
}

/// `None` if a fault would make every later check wrong.
pub(crate) fn load(
    (schema, client_schema): (&[Source], &[Source]),
    operations: &[Source],
    inputs: &mut Inputs,
    report: &mut Report,
) -> Option<Loaded> {
    if schema.is_empty() {
        report.push(faults::no_schema());
    }
    let mut jobs = Jobs::default();
    jobs.add(schema, Role::Schema, inputs, report);
    jobs.add(client_schema, Role::ClientSchema, inputs, report);
    let searched_before = inputs.folders.len();
    jobs.add(operations, Role::Operations, inputs, report);
    let files = jobs.parse();
    let with_role = |role: Role| -> Vec<&File> {
        files.iter().filter(|(_, job)| job.roles.contains(&role)).map(|(file, _)| file).collect()
    };
    let (schema_files, operation_files) = (with_role(Role::Schema), with_role(Role::Operations));
    for (file, job) in &files {
        file.register(report);
        if job.is_schema() {
            report.extend(file.errors.clone());
        }
    }
    if report.has_errors() {
        return None;
    }
    let named = files.iter().filter(|(_, job)| job.is_schema()).map(|(file, job)| Named {
        file,
        is_searched: job.searched,
        is_stated: job.roles.contains(&Role::ClientSchema),
    });
    let folders = inputs.folders.get(searched_before..).unwrap_or_default();
    let sorted = Sorted::new(&named.collect::<Vec<_>>(), &operation_files, folders);
    let schema = schema::build(sorted.of_server(), &schema_files, report);
    let client = sorted.of_client(&schema);
    if schema.schema_definition.query.is_none() && schema.schema_definition.mutation.is_none() {
        report.push(faults::no_root_type());
        return None;
    }
    let is_operations = |job: &Job<'_>| job.roles.contains(&Role::Operations);
    let operations: Vec<File> = files.into_iter().filter(|(_, job)| is_operations(job)).map(|(file, _)| file).collect();
    let imports = follow_imports(&operations, inputs, report);
    Some(Loaded { schema, client, operations, imports })
}

impl<'a> Jobs<'a> {
    /// Parses every file. A source file or a manifest yields a `File` for each document in it.
    fn parse(&self) -> Vec<(File, &Job<'a>)> {
        let parsed = parallel::map(&self.list, Job::parse).into_iter().zip(&self.list);
        parsed.flat_map(|(files, job)| files.into_iter().map(move |file| (file, job))).collect()
    }

    fn add(&mut self, sources: &'a [Source], role: Role, inputs: &mut Inputs, report: &mut Report) {
        let mut found: Vec<(PathBuf, bool)> = Vec::new();
        let mut exclusions = Exclusions::default();
        for source in sources {
            match source {
                Source::Path(path) if excluded_path(path, "".as_ref()).is_some() => {
                    if let Err(error) = exclusions.add(path) {
                        report.push(error);
                    }
                }
                Source::Text { name, text } => {
                    self.list.push(Job { path: name.into(), text: Some(text), roles: vec![role], searched: false });
                }
                Source::Path(path) => match find(path, role) {
                    Ok(named) => {
                        found.extend(named.files.into_iter().map(|file| (file, named.folder.is_some())));
                        inputs.folders.extend(named.folder);
                    }
                    Err(error) => report.push(error),
                },
            }
        }
        found.retain(|(file, _)| !exclusions.cover(file));
        // The order of the flags must not decide which of two definitions comes first.
        found.sort();
        for (path, searched) in found {
            let index = *self.by_real_path.entry(real_path(&path)).or_insert(self.list.len());
            match self.list.get_mut(index) {
                Some(job) => job.roles.push(role),
                None => {
                    inputs.files.push(path.clone());
                    self.list.push(Job { path, text: None, roles: vec![role], searched });
                }
            }
        }
    }
}

impl Job<'_> {
    fn is_schema(&self) -> bool {
        self.roles.iter().any(|role| matches!(role, Role::Schema | Role::ClientSchema))
    }

    fn parse(&self) -> Vec<File> {
        let (path, is_json) = (self.path.as_path(), file_kind::is_json(&self.path));
        let language = file_kind::Language::of(path).filter(|_| self.text.is_none());
        match (self.text.map_or_else(|| read_text(path), |text| decode(&path.to_string_lossy(), text.into())), language)
        {
            // A searched folder may hold other JSON, such as our own outputs.
            (Ok(text), _) if self.searched && is_json && !text.contains("\"__schema\"") => vec![File::empty(path)],
            (Ok(text), _) if is_json && self.roles == [Role::Operations] && !manifest::is_introspection(&text) => {
                manifest::files(path, &text)
            }
            (Ok(text), Some(language)) => embedded::files(path, &text, language),
            (Ok(text), None) => {
                let mut file = File::parse(path, text);
                if let Some(language) = file_kind::unreadable_language(path).filter(|_| !file.errors.is_empty()) {
                    file.errors = vec![faults::unreadable_language(path, language)];
                }
                vec![file]
            }
            (Err(_), Some(_)) if self.searched && embedded::cannot_hold_any(path) => Vec::new(),
            (Err(error), _) => vec![File::failed(path, error)],
        }
    }
}

fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn follow_imports(operations: &[File], inputs: &mut Inputs, report: &mut Report) -> Vec<File> {
    let mut pending: Vec<PathBuf> = operations.iter().flat_map(|file| imports_of(file, report)).collect();
    let mut imports = Vec::new();
    if pending.is_empty() {
        return imports;
    }
    let mut seen: std::collections::HashSet<PathBuf> = operations.iter().map(|file| real_path(&file.path)).collect();
    while let Some(path) = pending.pop() {
        if seen.insert(real_path(&path)) {
            for file in (Job { path: path.clone(), text: None, roles: Vec::new(), searched: false }).parse() {
                file.register(report);
                pending.extend(imports_of(&file, report));
                imports.push(file);
            }
            inputs.files.push(path);
        }
    }
    imports
}

/// The path in `#import "./a.graphql"` or `# import A from './a.graphql'`.
pub(crate) fn imported_path(line: &str) -> Option<&str> {
    let rest = line.trim().strip_prefix('#')?.trim_start().strip_prefix("import ")?.trim_end_matches(';');
    let (names, path) = rest.strip_suffix(['"', '\''])?.rsplit_once(['"', '\''])?;
    (names.trim().is_empty() || names.trim_end().ends_with(" from")).then_some(path)
}

fn imports_of(file: &File, report: &mut Report) -> Vec<PathBuf> {
    let text = file.text();
    let mut found = Vec::new();
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        end += line.len();
        let Some(written) = imported_path(line) else { continue };
        let path = file.path.parent().unwrap_or(Path::new("")).join(written.strip_prefix("./").unwrap_or(written));
        if path.is_file() {
            found.push(path);
        } else {
            report.push(faults::missing_import(written).at(file.place(end - line.len()..end)));
        }
    }
    found
}
