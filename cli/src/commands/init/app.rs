//! Where one app keeps its schema and its operations.

use std::io::Read;
use std::path::{Path, PathBuf};

use mcp_codegen_compiler::{
    FileSummary, Role, excluded_path, files_in, find, is_url, plain, unreadable_language, with_variables,
};
use mcp_codegen_definitions::text::{is_in, one_line};

/// The client of an app that only a search found.
pub(super) const NO_CLIENT: &str = "a search";
/// Folders with tests, and with copies that a build made.
pub(super) const SIDE_FOLDERS: &str =
    "__tests__ __mocks__ __fixtures__ __generated__ generated test tests testdata e2e cypress playwright mocks";
/// The same for files, each as a part of the name and as the glob that stands for it.
const SIDE_FILES: [(&str, &str); 6] = [
    (".test.", "*.test.*"),
    (".spec.", "*.spec.*"),
    (".stories.", "*.stories.*"),
    (".generated.", "*.generated.*"),
    ("_test.go", "*_test.go"),
    ("_test.py", "*_test.py"),
];
/// What the first lines of a generated file say.
const GENERATED_SIGNS: [&str; 4] = ["@generated", "do not edit", "auto-generated", "automatically generated"];
const HEADER_BYTES: u64 = 400;

/// Every path is absolute. Among `documents`, one may start with `!`.
#[derive(Clone, Default, PartialEq)]
pub(super) struct App {
    /// The kind of client, and the config or folder that shows it.
    pub client: &'static str,
    pub source: PathBuf,
    /// Its name, where a config has several apps.
    pub project: Option<String>,
    /// Whether it is only tests, or stands beside a project that is named `default`.
    pub is_secondary: bool,
    /// The folder that the source's own paths start from.
    pub root: PathBuf,
    pub schema: Vec<String>,
    pub client_schema: Vec<String>,
    pub documents: Vec<String>,
    /// The files and folders that the client's build writes.
    pub outputs: Vec<String>,
    pub endpoint: Option<String>,
    /// Whether the client takes type definitions among the documents as its own.
    pub has_types_in_documents: bool,
    /// Each path that is not used, with the reason.
    pub left_out: Vec<(String, String)>,
}

impl App {
    pub fn new(client: &'static str, source: &Path) -> Self {
        let root = source.parent().unwrap_or(source).to_owned();
        Self { client, source: source.to_owned(), root, ..Self::default() }
    }

    /// Where it was found, for a person in `folder`.
    pub fn label(&self, folder: &Path) -> String {
        let project = self.project.as_ref().map(|name| format!(", project {name}")).unwrap_or_default();
        one_line(&(relative(&text_of(&self.source), folder) + &project))
    }

    /// The paths of a config, made absolute. A variable gets its default, since its value here may be a secret.
    pub fn paths(&self, written: &[String]) -> Vec<String> {
        let absolute = |path: String| match excluded_path(&path, &self.root) {
            Some(excluded) => format!("!{}", text_of(&plain(&self.root.join(excluded)))),
            None => text_of(&plain(&self.root.join(&path))),
        };
        let known = written.iter().filter_map(|path| with_variables(path, |_| None).ok());
        known.filter(|path| !is_url(path)).map(absolute).collect()
    }

    /// A URL among them is the endpoint, and so is a variable that stands alone.
    pub fn set_schema(&mut self, written: &[String]) {
        let url = |path: &String| match with_variables(path, |_| None) {
            Ok(path) => is_url(&path).then_some(path),
            Err(name) => (*path == format!("${{{name}}}") || is_url(path)).then(|| path.clone()),
        };
        self.endpoint = written.iter().find_map(url).or(self.endpoint.take());
        self.schema = self.paths(written);
    }

    /// Takes out the paths that name no file here, as those do that a build makes.
    pub fn drop_missing(&mut self) {
        let Self { schema, client_schema, documents, left_out, .. } = self;
        for (paths, role) in
            [(schema, Role::Schema), (client_schema, Role::ClientSchema), (documents, Role::Operations)]
        {
            paths.retain(|path| {
                let why = match (path.starts_with('!'), find(path, role)) {
                    (true, _) => return true,
                    (_, Ok(found)) => match found.files.iter().map(|file| unreadable_language(file)).min().flatten() {
                        Some(language) => format!("it is {language}, in which mcp-codegen cannot find GraphQL"),
                        None => return true,
                    },
                    (_, Err(_)) if path.contains('*') => "it matches no file".to_owned(),
                    (_, Err(_)) => "it does not exist; if a build makes it, run that and add it".to_owned(),
                };
                left_out.push((path.clone(), why));
                false
            });
            if paths.iter().all(|path| path.starts_with('!')) {
                paths.clear();
            }
        }
    }

    /// Reads the documents, and leaves out tests, generated copies and what cannot be read. Gives the rest.
    pub fn read_documents(&mut self) -> Vec<FileSummary> {
        let mut files = files_in(&self.documents);
        let mut reasons: Vec<Option<(String, String)>> = files.iter().map(|file| self.exclusion(file)).collect();
        // An app may have nothing but generated operations.
        if files.iter().zip(&reasons).all(|(file, reason)| file.operations.is_empty() || reason.is_some()) {
            self.is_secondary = true;
            let spared = files.iter().zip(&mut reasons).filter(|(file, _)| file.fault.is_none());
            spared.for_each(|(_, reason)| *reason = None);
        }
        let mut kept = reasons.iter().map(Option::is_none);
        files.retain(|_| kept.next() == Some(true));
        for (path, why) in reasons.into_iter().flatten() {
            if !self.documents.contains(&format!("!{path}")) {
                self.documents.push(format!("!{path}"));
                self.left_out.push((path, why));
            }
        }
        files
    }

    /// The path or glob by which to leave the file out, and why.
    fn exclusion(&self, file: &FileSummary) -> Option<(String, String)> {
        let path = text_of(&file.path);
        if let Some(fault) = &file.fault {
            return Some((path, fault.message.replace(&text_of(&file.path), "it")));
        } else if file.operations.is_empty() && !file.has_fragments {
            return None;
        }
        let inner = format!("/{}", file.path.strip_prefix(&self.root).map(text_of).unwrap_or_default());
        let folder = inner.split('/').rev().skip(1).find(|name| is_in(SIDE_FOLDERS, name));
        let name = inner.rfind('/').and_then(|at| inner.get(at..)).unwrap_or_default();
        let side = folder.or_else(|| SIDE_FILES.iter().find(|(part, _)| name.contains(part)).map(|(_, glob)| *glob));
        let output = self.outputs.iter().find(|output| file.path == Path::new(output));
        match (side, output.is_some() || says_it_is_generated(&file.path)) {
            (Some(side), _) => {
                Some((format!("{}/**/{side}", text_of(&self.root)), "it holds tests or generated copies".to_owned()))
            }
            (None, true) => Some((path, "it is generated".to_owned())),
            (None, false) => None,
        }
    }
}

fn says_it_is_generated(file: &Path) -> bool {
    let mut header = Vec::new();
    let is_read = std::fs::File::open(file).and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut header)).is_ok();
    let header = String::from_utf8_lossy(&header).to_lowercase();
    is_read && GENERATED_SIGNS.iter().any(|sign| header.contains(sign))
}

/// With `/` between its steps, so that a config works on any system.
pub(super) fn text_of(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// An absolute path or exclusion, as a config in `folder` spells it.
pub(super) fn relative(path: &str, folder: &Path) -> String {
    let (mark, path) = path.strip_prefix('!').map_or(("", path), |rest| ("!", rest));
    let shared = Path::new(path).components().zip(folder.components()).take_while(|(one, other)| one == other).count();
    let up = folder.components().skip(shared).map(|_| std::path::Component::ParentDir);
    let steps = text_of(&up.chain(Path::new(path).components().skip(shared)).collect::<PathBuf>());
    // `!(a|b)` would be a group, and `!x` an exclusion.
    let start = if steps.is_empty() {
        "."
    } else if steps.starts_with(['(', '!']) {
        "./"
    } else {
        ""
    };
    format!("{mark}{start}{steps}")
}
