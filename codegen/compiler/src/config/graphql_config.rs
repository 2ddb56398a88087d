//! Reads the schema and document paths from a graphql-config file. A config that is code is never run.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::read::rebased;
use super::{Config, faults};
use crate::load::{Role, excluded_path, find, is_url, is_well_formed, operations_in, read_data, read_text};
use crate::report::Diagnostic;

const STEMS: [&str; 2] = ["graphql.config", ".graphqlrc"];
const DATA: [&str; 5] = [".json", ".yaml", ".yml", ".toml", ""];
const CODE: [&str; 6] = [".ts", ".cts", ".mts", ".js", ".cjs", ".mjs"];
/// The extensions that a glob ending in `*` stands for in a graphql-config.
const ANY_DOCUMENT: &str = ".{graphql,gql,graphqls,js,jsx,mjs,cjs,ts,tsx,mts,cts,gjs,gts,vue,svelte,astro}";

/// A graphql-config project, with its paths exactly as the file spells them.
pub struct GraphqlConfig {
    path: PathBuf,
    schema: Vec<String>,
    documents: Vec<String>,
}

impl GraphqlConfig {
    /// Fills in the `schema` and `operations` that `config` lacks, and returns the file's path if it was read.
    ///
    /// A config with only a schema or an endpoint is complete, since its tools can be scaffolded. The file is then
    /// used only if some of its documents are marked as tools, and it is not for another schema file.
    pub fn complete(config: &mut Config, folder: &Path, has_endpoint: bool) -> Result<Option<PathBuf>, Diagnostic> {
        let has_schema = has_endpoint || !config.schema.is_empty();
        if has_schema && !config.operations.is_empty() {
            return Ok(None);
        }
        let is_optional = has_schema && config.tools.0.is_empty();
        let read = |found: Self| {
            let documents = found.in_folder(&found.documents(folder)?, folder);
            let schema = if config.schema.is_empty() { found.expanded(&found.schema)? } else { Vec::new() };
            Ok((found.in_folder(&schema, folder), documents, found.path))
        };
        let applies =
            |found: &Self| !is_optional || !are_other_files(&found.in_folder(&found.schema, folder), &config.schema);
        let found = Self::find(folder).and_then(|found| found.filter(applies).map(read).transpose());
        let (schema, documents, path) = match found {
            Ok(Some(found)) => found,
            Err(fault) if !is_optional => return Err(fault),
            _ => return Ok(None),
        };
        if !is_optional || operations_in(&documents).iter().any(|operation| operation.is_marked) {
            config.schema.extend(schema);
            if config.operations.is_empty() {
                config.operations = documents;
            }
        }
        Ok(Some(path))
    }

    fn find(folder: &Path) -> Result<Option<Self>, Diagnostic> {
        let existing = |endings: &[&str]| {
            let mut paths =
                STEMS.iter().flat_map(|stem| endings.iter().map(move |end| folder.join(format!("{stem}{end}"))));
            paths.find(|path| path.is_file())
        };
        let read = |path: &Path| {
            let format = path.extension().unwrap_or_default().to_string_lossy();
            read_data(&path.to_string_lossy(), &read_text(path)?, &format)
        };
        let package = folder.join("package.json");
        if let Some(path) = existing(&DATA) {
            Self::of(&read(&path)?, path).map(Some)
        } else if let Some(own) = read(&package).ok().and_then(|mut all| all.get_mut("graphql").map(Value::take)) {
            Self::of(&own, package).map(Some)
        } else {
            existing(&CODE).map_or(Ok(None), |path| Err(faults::config_is_code(&path)))
        }
    }

    fn of(all: &Value, path: PathBuf) -> Result<Self, Diagnostic> {
        let project = match all.get("projects").and_then(Value::as_object) {
            Some(projects) => {
                let names: Vec<&str> = projects.keys().map(String::as_str).collect();
                let sole = projects.values().next().filter(|_| names.len() == 1);
                projects.get("default").or(sole).ok_or_else(|| faults::several_projects(&path, &names))?
            }
            None => all,
        };
        let paths =
            |key: &str| pointers(project.get(key).unwrap_or(&Value::Null)).ok_or_else(|| faults::not_paths(&path, key));
        let mut documents =
            Some(paths("documents")?).filter(|named| !named.is_empty()).map_or_else(|| paths("include"), Ok)?;
        if !documents.is_empty() {
            documents.extend(paths("exclude")?.iter().map(|path| negated(path)));
        }
        Ok(Self { schema: paths("schema")?, documents, path })
    }

    /// The documents as our globs, without globs that match nothing, which graphql-config allows but we do not.
    fn documents(&self, folder: &Path) -> Result<Vec<String>, Diagnostic> {
        let mut globs = self.expanded(&self.documents)?;
        let excludes = |glob: &str| excluded_path(glob, folder).is_some();
        for glob in globs.iter_mut().filter(|glob| !excludes(glob)) {
            *glob = with_sources(glob);
        }
        if globs.iter().filter(|glob| !excludes(glob)).count() > 1 {
            // An invalid glob is kept, so that loading reports it.
            let finds = |glob: &&String| {
                excludes(glob) || !is_well_formed(glob) || find(&rebased(glob, folder), Role::Operations).is_ok()
            };
            let fruitful: Vec<String> = globs.iter().filter(finds).cloned().collect();
            if fruitful.iter().any(|glob| !excludes(glob)) {
                return Ok(fruitful);
            }
        }
        Ok(globs)
    }

    fn in_folder(&self, paths: &[String], folder: &Path) -> Vec<String> {
        paths.iter().map(|path| if is_url(path) { path.clone() } else { rebased(path, folder) }).collect()
    }

    fn expanded(&self, paths: &[String]) -> Result<Vec<String>, Diagnostic> {
        let expand = |path: &String| with_variables(path, |name| std::env::var(name).ok());
        paths.iter().map(|path| expand(path).map_err(|name| faults::variable_not_set(&self.path, &name))).collect()
    }
}

/// The path with `${NAME}` and `${NAME:default}` filled in. It fails with the name of a variable that has no value.
pub fn with_variables(path: &str, value_of: impl Fn(&str) -> Option<String>) -> Result<String, String> {
    let (mut done, mut rest) = (String::new(), path);
    while let Some((before, (inside, after))) = rest.split_once("${").and_then(|(a, b)| Some((a, b.split_once('}')?))) {
        let (name, default) = inside.split_once(':').map_or((inside, None), |(name, value)| (name, Some(value)));
        let default = default.map(|value| value.trim().trim_matches(['"', '\'']).to_owned());
        done += before;
        done += &value_of(name.trim()).or(default).ok_or(name)?;
        rest = after;
    }
    Ok(done + rest)
}

/// To JavaScript's tools, a glob that ends in `*` means source files too.
pub fn with_sources(glob: &str) -> String {
    match glob.strip_suffix('*') {
        Some(start) => format!("{glob}{}{ANY_DOCUMENT}", if start.ends_with('*') { "/*" } else { "" }),
        None => glob.to_owned(),
    }
}

/// Whether both lists name only existing files, and have none in common.
fn are_other_files(some: &[String], others: &[String]) -> bool {
    let real = |paths: &[String]| -> Option<Vec<PathBuf>> {
        let files = paths.iter().map(|path| Path::new(path).canonicalize().ok().filter(|path| path.is_file()));
        files.collect::<Option<_>>().filter(|_| !paths.is_empty())
    };
    real(some).zip(real(others)).is_some_and(|(some, others)| some.iter().all(|path| !others.contains(path)))
}

/// Turns a path into an exclusion, taking care that `(a|b)` does not become the glob group `!(a|b)`.
pub fn negated(path: &str) -> String {
    format!("!{}{path}", if path.starts_with('(') { "./" } else { "" })
}

/// The paths in a graphql-config "pointer": a string, a list, or an object of paths with their options.
pub fn pointers(value: &Value) -> Option<Vec<String>> {
    match value {
        Value::Null => Some(Vec::new()),
        Value::String(one) => Some(vec![one.clone()]),
        Value::Object(pointed) => {
            let ignored = pointed.values().filter_map(|options| pointers(options.get("ignore")?)).flatten();
            Some(pointed.keys().cloned().chain(ignored.map(|path| negated(&path))).collect())
        }
        Value::Array(many) => Some(many.iter().map(pointers).collect::<Option<Vec<_>>>()?.concat()),
        _ => None,
    }
}
