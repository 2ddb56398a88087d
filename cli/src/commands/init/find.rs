//! Tries each app that a config or a search suggests, and keeps the one that has the most sound operations.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use mcp_codegen_compiler::{FileSummary, plain};

use super::app::{App, NO_CLIENT, relative, text_of};
use super::clients::apps_in;
use super::plan::Plan;
use super::search::{Tree, folders_above};
use crate::output::count;

/// Each trial compiles a whole app.
const MAX_TRIALS: usize = 12;
const SCHEMAS_TO_TRY: usize = 3;

pub(super) struct Finder<'a> {
    config_file: &'a Path,
    /// The config's folder, absolute.
    folder: PathBuf,
    /// The folder to look in: the config's, or the app's around it if that one has no operations.
    home: PathBuf,
    /// The schema that the user named, and its text if it is not saved yet.
    schema: Option<PathBuf>,
    unsaved: Option<String>,
    here: OnceCell<Tree>,
    documents: OnceCell<Vec<String>>,
    /// The folders above, each with its files once they are needed.
    above: Vec<(PathBuf, OnceCell<Tree>)>,
    /// Each app that was compiled, with its count of sound operations.
    tried: Vec<(App, usize)>,
    /// The first app that has only a URL for its schema.
    remote: Option<Plan>,
    misses: Vec<String>,
    /// Whether operations were found, and no schema for them.
    pub lacks_a_schema: bool,
}

fn with_trees(folder: &Path) -> Vec<(PathBuf, OnceCell<Tree>)> {
    folders_above(folder).into_iter().map(|own| (own, OnceCell::new())).collect()
}

impl<'a> Finder<'a> {
    pub fn new(config_file: &'a Path, schema: Option<PathBuf>) -> Self {
        let folder = plain(config_file).parent().map(Path::to_owned).unwrap_or_default();
        let (home, above) = (folder.clone(), with_trees(&folder));
        let (unsaved, here, documents, tried, remote, misses, lacks_a_schema) = Default::default();
        Self {
            config_file,
            folder,
            home,
            schema,
            unsaved,
            here,
            documents,
            above,
            tried,
            remote,
            misses,
            lacks_a_schema,
        }
    }

    pub fn with_unsaved_schema(self, sdl: String) -> Self {
        Self { unsaved: Some(sdl), ..self }
    }

    /// The nearest kind of evidence wins, unless most of its operations are broken.
    pub fn best(&mut self) -> Option<Plan> {
        let mut best: Option<Plan> = None;
        for source in [Self::configs_here, Self::configs_above, Self::configs_below, Self::by_search] {
            for trial in source(self).into_iter().filter_map(|app| self.try_app(app)) {
                best = Some(best.filter(|best| best.worth() >= trial.worth()).unwrap_or(trial));
            }
            if best.as_ref().is_some_and(|best| best.is_mostly_sound() && !best.app.is_secondary) {
                break;
            }
        }
        best.or_else(|| self.widen().then(|| self.best())?)
    }

    /// From a folder made just for the config, moves to the current folder, or to the nearest with a client's config.
    fn widen(&mut self) -> bool {
        let current = Some(plain(Path::new("."))).filter(|own| *own != self.home && self.home.starts_with(own));
        let configured = || self.above.iter().map(|(own, _)| own.clone()).find(|own| !apps_in(own).0.is_empty());
        let is_empty = self.home == self.folder && self.remote.is_none() && self.searched_documents().is_empty();
        let Some(home) = is_empty.then(|| current.or_else(configured)).flatten() else { return false };
        (self.above, self.home, self.here, self.documents) =
            (with_trees(&home), home, OnceCell::new(), OnceCell::new());
        true
    }

    /// An app whose schema only its API has, so that nothing could be checked.
    pub fn unchecked(&mut self) -> Option<Plan> {
        self.remote.take()
    }

    /// Why nothing that was found could be used.
    pub fn misses(&self) -> Vec<String> {
        let source = self.here.get().filter(|_| self.misses.is_empty()).and_then(Tree::unreadable_source);
        let unreadable = source.map(|(file, language)| {
            format!("{}: it is {language}, in which mcp-codegen cannot find GraphQL", self.shown(file))
        });
        self.misses.iter().cloned().chain(unreadable).map(|miss| format!("Not used: {miss}")).collect()
    }

    /// The other apps that work, each with its size.
    pub fn others(&self, chosen: &Plan) -> Vec<String> {
        let is_other = |(app, sound): &&(App, usize)| {
            *sound > 0 && app.client != NO_CLIENT && app.label(&self.folder) != chosen.app.label(&self.folder)
        };
        let line =
            |(app, sound): &(App, usize)| format!("{} ({})", app.label(&self.folder), count(*sound, "sound operation"));
        self.tried.iter().filter(is_other).map(line).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn shown(&self, path: &Path) -> String {
        relative(&text_of(path), &self.folder)
    }

    fn tree(&self) -> &Tree {
        self.here.get_or_init(|| Tree::of(&self.home))
    }

    fn searched_documents(&self) -> Vec<String> {
        self.documents.get_or_init(|| self.tree().documents()).clone()
    }

    fn configs_here(&mut self) -> Vec<App> {
        let (apps, faults) = apps_in(&self.home);
        self.misses.extend(faults.into_iter().map(|fault| fault.message));
        apps
    }

    /// A monorepo's config counts for the documents that it has in this folder.
    fn configs_above(&mut self) -> Vec<App> {
        let mut apps: Vec<App> = self.above.iter().flat_map(|(folder, _)| apps_in(folder).0).collect();
        for app in &mut apps {
            app.documents.retain(|path| path.starts_with('!') || Path::new(path).starts_with(&self.home));
        }
        apps.retain(|app| app.documents.iter().any(|path| !path.starts_with('!')));
        apps
    }

    fn configs_below(&mut self) -> Vec<App> {
        let configured = self.tree().folders_with_configs().into_iter().flat_map(|folder| apps_in(folder).0);
        self.tree().kotlin_apps().into_iter().chain(configured).collect()
    }

    fn by_search(&mut self) -> Vec<App> {
        let (root, documents) = (self.home.clone(), self.searched_documents());
        let app = App { root, documents, has_types_in_documents: true, ..App::new(NO_CLIENT, &self.home) };
        Vec::from_iter(Some(app).filter(|app| !app.documents.is_empty()))
    }

    fn try_app(&mut self, mut app: App) -> Option<Plan> {
        if let Some(schema) = &self.schema {
            app.schema = vec![text_of(schema)];
        }
        let stated = self.unsaved.as_ref().map(|_| std::mem::take(&mut app.schema));
        app.drop_missing();
        app.schema = stated.unwrap_or(app.schema);
        if app.documents.is_empty() && app.root == self.home {
            app.documents = self.searched_documents();
        }
        let files = app.read_documents();
        if files.iter().all(|file| file.operations.is_empty()) {
            self.miss(&app, "it leads to no operation");
            return None;
        }
        let mut best = self.compile(app.clone(), &files);
        let is_poor = |best: &Option<Plan>| !best.as_ref().is_some_and(Plan::is_mostly_sound);
        if self.schema.is_none() && is_poor(&best) {
            for schema in self.searched_schemas(&files) {
                let trial = self.compile(App { schema, ..app.clone() }, &files);
                best = best.into_iter().chain(trial).rev().max_by_key(Plan::sound);
            }
        }
        if best.is_none() && app.endpoint.is_some() && app.schema.is_empty() {
            self.remote.get_or_insert_with(|| Plan::unchecked(app, &files));
        } else if best.is_none() && app.schema.is_empty() {
            self.miss(&app, "no schema was found for its operations");
            self.lacks_a_schema = true;
        }
        best
    }

    /// Those in the nearest folder that has any that fit.
    fn searched_schemas(&self, files: &[FileSummary]) -> Vec<Vec<String>> {
        let roots = files.iter().flat_map(|file| &file.operations).flat_map(|operation| &operation.root_fields);
        let roots: BTreeSet<&str> = roots.map(String::as_str).filter(|name| !name.starts_with("__")).collect();
        let above = self.above.iter().map(|(folder, tree)| tree.get_or_init(|| Tree::of(folder)));
        let mut found = [self.tree()].into_iter().chain(above).map(|tree| tree.schemas(&roots));
        found.find(|all| !all.is_empty()).into_iter().flatten().take(SCHEMAS_TO_TRY).collect()
    }

    fn compile(&mut self, app: App, files: &[FileSummary]) -> Option<Plan> {
        let is_same = |(other, _): &(App, usize)| other.schema == app.schema && other.documents == app.documents;
        if app.schema.is_empty() || self.tried.len() >= MAX_TRIALS || self.tried.iter().any(is_same) {
            return None;
        }
        let trial = Plan::compile(app.clone(), files, self.config_file, self.unsaved.as_deref());
        let trial = trial.map_err(|why| self.miss(&app, &why)).ok();
        self.tried.push((app, trial.as_ref().map_or(0, Plan::sound)));
        trial
    }

    fn miss(&mut self, app: &App, why: &str) {
        let source =
            if app.client == NO_CLIENT { "the operations in this folder".to_owned() } else { app.label(&self.folder) };
        let paths = app.left_out.iter().map(|(path, why)| format!("\n  {}: {why}", relative(path, &self.folder)));
        self.misses.push(format!("{source}: {why}{}", paths.collect::<String>()));
    }
}
