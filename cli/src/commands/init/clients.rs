//! Reads the configs of GraphQL clients and code generators. Headers in them are never read.

use std::path::Path;

use mcp_codegen_compiler::{Diagnostic, negated, pointers, read_data, read_text, with_sources};
use mcp_codegen_definitions::text::is_in;
use serde_json::Value;

use super::app::App;

type Reader = fn(App, &Value) -> Vec<App>;

struct Client {
    name: &'static str,
    /// The names of its config, without their extensions.
    stems: &'static str,
    /// The key under which `package.json` may hold its config.
    key: Option<&'static str>,
    read: Reader,
}

/// Those that say most about their apps come first.
const CLIENTS: [Client; 7] = [
    Client { name: "Relay", stems: "relay.config .relayrc", key: Some("relay"), read: relay },
    Client { name: "Houdini", stems: "houdini.config", key: None, read: houdini },
    Client { name: "genqlient", stems: "genqlient .genqlient", key: None, read: genqlient },
    Client { name: "Apollo iOS", stems: "apollo-codegen-config apollo-codegen-configuration", key: None, read: ios },
    Client {
        name: "GraphQL Code Generator",
        stems: "codegen codegen.config .codegenrc graphql-codegen graphql.codegen graphql-codegen.config",
        key: Some("codegen"),
        read: code_generator,
    },
    Client { name: "graphql-config", stems: "graphql.config .graphqlrc", key: Some("graphql"), read: graphql_config },
    Client { name: "Apollo", stems: "apollo.config", key: None, read: apollo },
];
const FORMATS: &str = "json yaml yml toml js cjs mjs ts cts mts";

/// The apps that the configs in this folder describe, and the faults of those that cannot be read.
pub(super) fn apps_in(folder: &Path) -> (Vec<App>, Vec<Diagnostic>) {
    let (mut apps, mut faults) = (Vec::new(), Vec::new());
    let read = |path: &Path, format: &str| read_data(&path.to_string_lossy(), &read_text(path)?, format);
    let package_file = folder.join("package.json");
    let package = read(&package_file, "json").unwrap_or_default();
    let names = folder.read_dir().into_iter().flatten().flatten().filter_map(|own| own.file_name().into_string().ok());
    let mut names: Vec<String> = names.collect();
    names.sort();
    for client in &CLIENTS {
        for (name, format) in names.iter().filter_map(|name| Some((name, client.format_of(name)?))) {
            let path = folder.join(name);
            match read(&path, format) {
                Ok(settings) => apps.extend((client.read)(App::new(client.name, &path), &settings)),
                Err(fault) => faults.push(Diagnostic { message: format!("{name}: {}", fault.message), ..fault }),
            }
        }
        let own = client.key.and_then(|key| package.get(key)).filter(|own| own.is_object());
        apps.extend(own.into_iter().flat_map(|own| (client.read)(App::new(client.name, &package_file), own)));
    }
    // A config or an output without documents only copies the schema, or types it for a server.
    let has_documents = apps.iter().any(|app| !app.documents.is_empty());
    apps.retain(|app| !has_documents || !app.documents.is_empty());
    (apps, faults)
}

pub(super) fn is_a_config(name: &str) -> bool {
    name == "package.json" || CLIENTS.iter().any(|client| client.format_of(name).is_some())
}

impl Client {
    fn format_of<'a>(&self, name: &'a str) -> Option<&'a str> {
        match name.rsplit_once('.') {
            _ if name.ends_with("rc") && is_in(self.stems, name) => Some("yaml"),
            Some((stem, format)) if is_in(self.stems, stem) && is_in(FORMATS, format) => Some(format),
            _ => None,
        }
    }
}

/// The strings at a JSON pointer.
fn at(settings: &Value, pointer: &str) -> Vec<String> {
    settings.pointer(pointer).and_then(pointers).unwrap_or_default()
}

fn at_or(settings: &Value, pointer: &str, default: &str) -> Vec<String> {
    Some(at(settings, pointer)).filter(|found| !found.is_empty()).unwrap_or_else(|| vec![default.to_owned()])
}

fn members<'a>(settings: &'a Value, key: &str) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
    settings.get(key).and_then(Value::as_object).into_iter().flatten()
}

impl App {
    fn with(mut self, schema: &[String], included: &[String], excluded: &[String]) -> Self {
        self.set_schema(schema);
        let included =
            included.iter().map(|glob| if glob.starts_with('!') { glob.clone() } else { with_sources(glob) });
        // No search enters `node_modules`.
        let all = included.chain(excluded.iter().map(|path| negated(path)));
        self.documents = self
            .paths(&all.filter(|path| !(path.starts_with('!') && path.contains("node_modules"))).collect::<Vec<_>>());
        self
    }

    fn reaching(mut self, settings: &Value, pointers: &[&str]) -> Self {
        let urls = pointers.iter().filter_map(|pointer| settings.pointer(pointer)?.as_str());
        self.endpoint = urls.filter(|url| url.starts_with("http")).map(str::to_owned).next().or(self.endpoint);
        self
    }
}

fn relay(mut app: App, settings: &Value) -> Vec<App> {
    app.has_types_in_documents = true;
    app.root = app.paths(&at(settings, "/root")).pop().map_or(app.root, Into::into);
    let of_project = |project: &Value, folders: Vec<String>| {
        let globs: Vec<String> =
            folders.iter().map(|folder| format!("{folder}/**/*.{{graphql,js,jsx,ts,tsx}}")).collect();
        let excluded = [at(settings, "/excludes"), at(settings, "/exclude")].concat();
        let mut app =
            app.clone().with(&[at(project, "/schema"), at(project, "/schemaDir")].concat(), &globs, &excluded);
        app.client_schema = app.paths(&at(project, "/schemaExtensions"));
        app
    };
    let projects = members(settings, "projects").map(|(name, project)| {
        let own = members(settings, "sources").filter(|(_, owners)| at(owners, "").contains(name));
        let folders = own.map(|(folder, _)| if folder.is_empty() { ".".to_owned() } else { folder.clone() });
        App { project: Some(name.clone()), ..of_project(project, folders.collect()) }
    });
    Some(projects.collect::<Vec<_>>())
        .filter(|projects| !projects.is_empty())
        .unwrap_or_else(|| vec![of_project(settings, at_or(settings, "/src", "."))])
}

fn houdini(app: App, settings: &Value) -> Vec<App> {
    let included = at_or(settings, "/include", "src/**/*.{svelte,graphql,gql,js,jsx,ts,tsx}");
    let app = app.with(&at_or(settings, "/schemaPath", "schema.graphql"), &included, &at(settings, "/exclude"));
    vec![app.reaching(settings, &["/watchSchema/url", "/url", "/apiUrl"])]
}

fn genqlient(app: App, settings: &Value) -> Vec<App> {
    let mut app = app.with(&at(settings, "/schema"), &at(settings, "/operations"), &[]);
    app.outputs = app.paths(&at_or(settings, "/generated", "generated.go"));
    vec![app]
}

fn ios(app: App, settings: &Value) -> Vec<App> {
    let operations = at_or(settings, "/input/operationSearchPaths", "**/*.graphql");
    let app = app.with(&at_or(settings, "/input/schemaSearchPaths", "**/*.graphqls"), &operations, &[]);
    let urls = ["schemaDownload", "schemaDownloadConfiguration"]
        .map(|key| format!("/{key}/downloadMethod/introspection/endpointURL"));
    vec![app.reaching(settings, &urls.each_ref().map(String::as_str))]
}

/// Each output may have a schema and documents of its own, which add to those at the top.
fn code_generator(mut app: App, settings: &Value) -> Vec<App> {
    app.outputs = app.paths(&at(settings, "/generates"));
    let both = |output: &Value, key: &str| [at(settings, key), at(output, key)].concat();
    let outputs =
        members(settings, "generates").map(|(name, output)| (Some(name), output)).chain([(None, &Value::Null)]);
    let mut apps: Vec<App> = Vec::new();
    for (name, output) in outputs {
        let own = app.clone().with(&both(output, "/schema"), &both(output, "/documents"), &[]);
        if apps.iter().all(|other| other.schema != own.schema || other.documents != own.documents) {
            apps.push(App { project: name.filter(|_| output.get("schema").is_some()).cloned(), ..own });
        }
    }
    apps
}

fn graphql_config(app: App, settings: &Value) -> Vec<App> {
    let mut projects: Vec<(&str, &Value)> =
        members(settings, "projects").map(|(name, own)| (name.as_str(), own)).collect();
    let has_default = projects.iter().any(|(name, _)| *name == "default");
    projects.extend(projects.is_empty().then_some(("", settings)));
    let of_project = |(name, project): (&str, &Value)| {
        let included = ["/documents", "/include"].map(|key| at(project, key)).into_iter().find(|all| !all.is_empty());
        let mut app =
            app.clone().with(&at(project, "/schema"), &included.unwrap_or_default(), &at(project, "/exclude"));
        app.project = Some(name.to_owned()).filter(|name| !name.is_empty());
        app.is_secondary = has_default && name != "default";
        app.outputs = app.paths(&at(project, "/extensions/codegen/generates"));
        app.reaching(project, &["/extensions/endpoints/default/url", "/extensions/endpoints/default"])
    };
    projects.into_iter().map(of_project).collect()
}

fn apollo(app: App, settings: &Value) -> Vec<App> {
    let included = at_or(settings, "/client/includes", "src/**/*.{graphql,gql,js,jsx,ts,tsx}");
    let app = app.with(&at(settings, "/client/service/localSchemaFile"), &included, &at(settings, "/client/excludes"));
    vec![app.reaching(settings, &["/client/service/url"])]
}
