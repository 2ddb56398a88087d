//! Looks through a folder for what no config names: files with operations, schemas, and Apollo Kotlin's layout.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use mcp_codegen_compiler::{
    FileSummary, GRAPHQL_EXTENSIONS, SOURCE_EXTENSIONS, files_in, is_skipped, read_text, unreadable_language,
};
use mcp_codegen_definitions::text::is_in;
use walkdir::WalkDir;

use super::app::{App, SIDE_FOLDERS, text_of};
use super::clients::is_a_config;

/// Other people's code, and caches.
const NEVER: &str =
    ".git .hg node_modules vendor Pods .venv venv site-packages .gradle .build .cache .yarn .next .nuxt";
/// A schema may lie in these, and an app's own operations do not.
const BUILD_OUTPUTS: &str = "build dist out coverage public";
/// These end the search in a folder that is no project, such as a home folder.
const MAX_ENTRIES: usize = 200_000;
const MAX_CONFIG_DEPTH: usize = 5;
/// With more files than this, a schema is named by their folders.
const LISTED_FILES: usize = 6;
/// What only the top of a repository or a workspace has.
const TOPS: &str =
    ".git .hg pnpm-workspace.yaml lerna.json nx.json turbo.json go.work settings.gradle settings.gradle.kts";
const MAX_LEVELS_UP: usize = 4;

/// The files in a folder, hidden ones too.
pub(super) struct Tree {
    pub root: PathBuf,
    files: Vec<PathBuf>,
}

/// The folders above this one that belong to its repository, nearest first. Without a repository, that is its parent.
pub(super) fn folders_above(folder: &Path) -> Vec<PathBuf> {
    let is_top = |folder: &Path| TOPS.split(' ').any(|name| folder.join(name).exists());
    let is_shared = |folder: &Path| {
        folder.parent().is_none()
            || folder == std::env::temp_dir()
            || std::env::home_dir().is_some_and(|home| home == folder)
    };
    let above = folder.ancestors().skip(1).take(MAX_LEVELS_UP).take_while(|own| !is_shared(own));
    let mut above: Vec<PathBuf> = above.map(Path::to_owned).collect();
    let top = above.iter().position(|own| is_top(own));
    above.truncate(if folder.join(".git").exists() { 0 } else { top.map_or(1, |top| top + 1) });
    above
}

impl Tree {
    pub fn of(root: &Path) -> Self {
        let is_entered = |entry: &walkdir::DirEntry| {
            let name = entry.file_name().to_string_lossy();
            entry.depth() == 0 || !(is_in(NEVER, &name) || (!name.starts_with('.') && is_skipped(entry.path())))
        };
        let entries = WalkDir::new(root).sort_by_file_name().into_iter().filter_entry(is_entered).take(MAX_ENTRIES);
        let files = entries.flatten().filter(|entry| !entry.file_type().is_dir()).map(walkdir::DirEntry::into_path);
        Self { root: root.to_owned(), files: files.collect() }
    }

    fn steps<'a>(&self, file: &'a Path) -> Vec<&'a str> {
        file.strip_prefix(&self.root).unwrap_or(file).iter().filter_map(|step| step.to_str()).collect()
    }

    /// The folders inside this one that may have a client's config, nearest first.
    pub fn folders_with_configs(&self) -> Vec<&Path> {
        let configs = self.files.iter().filter(|file| {
            let steps = self.steps(file);
            (2..=MAX_CONFIG_DEPTH).contains(&steps.len()) && steps.last().is_some_and(|name| is_a_config(name))
        });
        let folders: BTreeSet<_> = configs.filter_map(|file| Some((self.steps(file).len(), file.parent()?))).collect();
        folders.into_iter().map(|(_, folder)| folder).collect()
    }

    /// Apollo Kotlin reads `src/main/graphql`. A schema there serves it all, and of several each serves its own folder.
    pub fn kotlin_apps(&self) -> Vec<App> {
        let mut schemas: BTreeMap<&Path, Vec<&Path>> = BTreeMap::new();
        for file in self.files.iter().filter(|file| is_in("schema.graphqls schema.json schema.sdl", name_of(file))) {
            let is_layout = |own: &&Path| {
                name_of(own) == "graphql" && own.ancestors().nth(2).is_some_and(|own| name_of(own) == "src")
            };
            if let Some(folder) = file.ancestors().find(is_layout) {
                schemas.entry(folder).or_default().push(file);
            }
        }
        let apps = schemas.iter().flat_map(|(folder, all)| all.iter().map(move |schema| (*folder, *schema, all.len())));
        let app = |(folder, schema, count): (&Path, &Path, usize)| {
            let own = schema.parent().filter(|_| count > 1).unwrap_or(folder);
            let (schema, documents) = (vec![text_of(schema)], vec![text_of(own)]);
            App {
                root: own.to_owned(),
                schema,
                documents,
                has_types_in_documents: true,
                ..App::new("Apollo Kotlin", own)
            }
        };
        apps.map(app).collect()
    }

    /// A glob for each folder at the top that has operations or fragments, with the extensions that they have there.
    pub fn documents(&self) -> Vec<String> {
        let may_hold = |file: &&PathBuf| {
            let extension = extension_of(file);
            let is_hidden = self.steps(file).iter().any(|step| step.starts_with('.'));
            (GRAPHQL_EXTENSIONS.contains(&extension) || (SOURCE_EXTENSIONS.contains(&extension) && !is_hidden))
                && !self.steps(file).first().is_some_and(|top| is_in(BUILD_OUTPUTS, top))
        };
        let files = files_in(&self.files.iter().filter(may_hold).map(|file| text_of(file)).collect::<Vec<_>>());
        let mut extensions: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
        for file in files.iter().filter(|file| file.has_fragments || !file.operations.is_empty()) {
            let steps = self.steps(&file.path);
            let folders = steps.split_last().map_or(&[][..], |(_, folders)| folders);
            // A glob enters a hidden folder only by its name.
            let named = folders.iter().rposition(|step| step.starts_with('.')).map_or(1, |hidden| hidden + 1);
            let start = folders.get(..named).map(|steps| format!("{}/**/", steps.join("/"))).unwrap_or_default();
            extensions.entry(start).or_default().insert(extension_of(&file.path));
        }
        let is_of_tests = |start: &String| start.split('/').next().is_some_and(|top| is_in(SIDE_FOLDERS, top));
        if !extensions.keys().all(is_of_tests) {
            extensions.retain(|start, _| !is_of_tests(start));
        }
        let glob = |(start, extensions): (String, BTreeSet<&str>)| match Vec::from_iter(extensions).as_slice() {
            [only] => format!("{}/{start}*.{only}", text_of(&self.root)),
            all => format!("{}/{start}*.{{{}}}", text_of(&self.root), all.join(",")),
        };
        extensions.into_iter().map(glob).collect()
    }

    /// The schemas here that have most of these root fields, best first. Each is a list of paths.
    pub fn schemas(&self, root_fields: &BTreeSet<&str>) -> Vec<Vec<String>> {
        let is_sdl = |file: &&PathBuf| GRAPHQL_EXTENSIONS.contains(&extension_of(file)) || extension_of(file) == "sdl";
        let is_introspection = |file: &&PathBuf| {
            let name = text_of(file).to_lowercase();
            extension_of(file) == "json"
                && ["schema", "introspect", "graphql", "gql"].iter().any(|word| name.contains(word))
                && read_text(file).is_ok_and(|text| text.contains("\"__schema\""))
        };
        let paths = self.files.iter().filter(|file| is_sdl(file) || is_introspection(file)).map(|file| text_of(file));
        let mut files = files_in(&paths.collect::<Vec<_>>());
        files.retain(|file| file.has_types);
        let known_in = |file: &FileSummary| -> BTreeSet<&str> {
            let text = read_text(&file.path).unwrap_or_default();
            let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
            words.filter_map(|word| root_fields.get(word).copied()).collect()
        };
        let files: Vec<(&FileSummary, BTreeSet<&str>)> = files.iter().map(|file| (file, known_in(file))).collect();
        let mut found = Vec::new();
        for (main, known) in files.iter().filter(|(file, _)| file.has_root) {
            found.push((known.len(), 0, vec![text_of(&main.path)]));
            // A server's schema may be split over a folder. A file that repeats the main one's fields is a copy.
            let parts = files.iter().filter(|(file, own)| {
                main.path.parent().is_some_and(|folder| file.path.starts_with(folder))
                    && (file.path == main.path || !file.has_root || own.is_disjoint(known))
            });
            let all: BTreeSet<&str> = parts.clone().flat_map(|(_, own)| own).copied().collect();
            let parts: Vec<&Path> = parts.map(|(file, _)| file.path.as_path()).collect();
            found.extend((parts.len() > 1).then(|| (all.len(), 1, by_folder(&parts))));
        }
        found.retain(|(known, ..)| *known > 0 && 3 * known >= root_fields.len());
        let is_json = |paths: &[String]| paths.iter().any(|path| path.ends_with(".json"));
        found.sort_by_cached_key(|(known, order, paths)| {
            (usize::MAX - known, *order, is_json(paths), paths.concat().len())
        });
        found.dedup_by(|one, other| one.2 == other.2);
        found.into_iter().map(|(.., paths)| paths).collect()
    }

    /// A source file that seems to hold GraphQL, in a language that we cannot read.
    pub fn unreadable_source(&self) -> Option<(&Path, &'static str)> {
        let sources = self.files.iter().filter_map(|file| Some((file.as_path(), unreadable_language(file)?)));
        sources.filter(|(_, language)| !is_in("Markdown YAML HTML", language)).find(|(file, _)| {
            let text = read_text(file).unwrap_or_default();
            let starts_one = |line: &str| line.trim_start().starts_with("query ") && line.trim_end().ends_with('{');
            text.lines().any(starts_one)
        })
    }
}

fn by_folder(files: &[&Path]) -> Vec<String> {
    let glob = |file: &&Path| text_of(&file.with_file_name(format!("*.{}", extension_of(file))));
    let paths: BTreeSet<String> =
        files.iter().map(|file| if files.len() > LISTED_FILES { glob(file) } else { text_of(file) }).collect();
    paths.into_iter().collect()
}

fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

fn extension_of(path: &Path) -> &str {
    path.extension().and_then(|extension| extension.to_str()).unwrap_or_default()
}
