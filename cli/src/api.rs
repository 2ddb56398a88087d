//! One configured API: connects to its endpoint, loads its schema and compiles its tools.

use std::sync::OnceLock;

use anyhow::Result;
use mcp_codegen_compiler::{Config, Diagnostic, Generated, Inputs, Opened, Project, Source, Warning, is_url};
use mcp_codegen_runtime::{HttpExecutor, SendMode};
use tokio::runtime::Runtime;

use crate::apply::Apply;
use crate::config::{Connection, CredentialsConfig, SendConfig, ServeConfig};
use crate::credentials::login::Wanted;
use crate::introspection::fetch_sdl;
use crate::output::{self, usage};
use crate::variables::expand;
use crate::{credentials, faults};

#[derive(Clone)]
pub struct Api {
    /// The API's name under `[apis]`.
    pub name: Option<String>,
    pub config: Config,
    pub connection: Connection,
    /// Whether no other API is served beside it.
    pub is_alone: bool,
}

/// Runs `work` on an async runtime that starts on first use, so `generate` on local files never pays for one.
pub fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    static RUNTIME: OnceLock<std::io::Result<Runtime>> = OnceLock::new();
    let runtime = RUNTIME.get_or_init(Runtime::new).as_ref();
    runtime.map_err(faults::no_threads)?.block_on(work)
}

pub fn read_ca(path: &std::path::Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|error| faults::unreadable_ca_file(path, &error))
}

impl Api {
    pub fn name_prefix(&self) -> String {
        self.config.name_prefix.clone().unwrap_or_default()
    }

    pub fn missing(&self, key: &str) -> anyhow::Error {
        match &self.name {
            Some(name) => usage(format!("`{key}` is not set under [apis.{name}] in mcp-codegen.toml")),
            None => usage(format!("--{key} is needed, or `{key}` in mcp-codegen.toml (`mcp-codegen init` writes one)")),
        }
    }

    pub fn endpoint(&self) -> Result<&str> {
        self.connection.endpoint.as_deref().ok_or_else(|| self.missing("endpoint"))
    }

    pub fn id_prefix(&self) -> Result<String> {
        expand(self.connection.id_prefix.as_deref().unwrap_or_default(), "the id prefix")
    }

    pub fn ca(&self) -> Result<Option<Vec<u8>>> {
        self.connection.ca_file.as_deref().map(read_ca).transpose()
    }

    /// An executor for `url` that sends query text as the server itself, for no caller.
    pub fn connect(&self, url: &str) -> Result<HttpExecutor> {
        let executor =
            self.connect_with(url, self.connection.credentials.as_ref().filter(|own| !own.acts_as_the_caller()))?;
        match self.login()? {
            Some(login) => login.by_text(executor, &self.config.operations),
            None => Ok(executor),
        }
    }

    pub fn login(&self) -> Result<Option<Wanted<'_>>> {
        Wanted::of(self.connection.credentials.as_ref())
    }

    fn connect_with(&self, url: &str, credentials: Option<&CredentialsConfig>) -> Result<HttpExecutor> {
        let (url, ca) = (expand(url, "the URL")?, self.ca()?);
        let mut executor = HttpExecutor::new(&url)?;
        for (name, value) in &self.connection.headers {
            executor = executor.header(name, &expand(value, "a header")?)?;
        }
        if let Some(pem) = &ca {
            executor = executor.ca_certificates(pem)?;
        }
        let files = [&self.connection.client_certificate, &self.connection.client_key].into_iter().flatten();
        let read = |path: &std::path::PathBuf| {
            std::fs::read(path).map_err(|error| faults::unreadable_certificate(path, &error))
        };
        let identity = files.map(read).collect::<Result<Vec<_>>>()?;
        if !identity.is_empty() {
            executor = executor.client_certificate(&identity.join(&b'\n'))?;
        }
        match credentials {
            Some(config) => credentials::add(executor, config, &url, ca.as_deref()),
            None => Ok(executor),
        }
    }

    /// It lacks any [`Api::login`], which needs the manifest.
    pub fn executor(&self, limits: &ServeConfig) -> Result<HttpExecutor> {
        let executor = self.connect_with(self.endpoint()?, self.connection.credentials.as_ref())?;
        let mut executor = executor.id_prefix(self.id_prefix()?);
        executor = executor.send(match self.connection.send {
            None | Some(SendConfig::Query) => SendMode::Query,
            Some(SendConfig::DocumentId) => SendMode::DocumentId,
            Some(SendConfig::Extension) => SendMode::Extension,
            Some(SendConfig::Apq) => SendMode::Apq,
        });
        for name in &self.connection.forward_headers {
            executor = executor.forward_header(name)?;
        }
        let max_bytes = limits.max_response_bytes.map(usize::from);
        Ok(executor.apply(limits.retries, HttpExecutor::retries).apply(max_bytes, HttpExecutor::max_response_bytes))
    }

    pub fn sends_only_ids(&self) -> bool {
        matches!(self.connection.send, Some(SendConfig::DocumentId | SendConfig::Extension))
    }

    /// The project, with every schema URL fetched. If no schema is named, the endpoint is introspected.
    pub fn project(&self) -> Result<Project> {
        let mut project = Project::new(self.config.clone());
        if project.schema.is_empty() {
            project.schema.push(self.fetch(self.endpoint().map_err(|_| self.missing("schema"))?)?);
        }
        for source in &mut project.schema {
            if let Source::Path(url) = source
                && is_url(url)
            {
                *source = self.fetch(url)?;
            }
        }
        Ok(project)
    }

    fn fetch(&self, url: &str) -> Result<Source> {
        Ok(Source::Text { name: "the introspected schema".to_owned(), text: block_on(fetch_sdl(self.connect(url)?))? })
    }
}

/// What a command was asked about, which decides the warnings that it prints.
#[derive(Clone, Copy)]
pub enum Concern<'a> {
    Everything,
    List,
    /// The definition of this tool.
    Tool(&'a str),
    Call(&'a str),
    /// A tool of another API.
    Nothing,
}

impl Concern<'_> {
    /// This concern with the API's name prefix taken off the tool's name, or `Nothing` if the name lacks it.
    pub fn of(self, api: &Api) -> Self {
        match self {
            Self::Tool(name) => name.strip_prefix(&api.name_prefix()).map_or(Self::Nothing, Self::Tool),
            Self::Call(name) => name.strip_prefix(&api.name_prefix()).map_or(Self::Nothing, Self::Call),
            other => other,
        }
    }

    fn covers(self, warning: &Diagnostic, generated: &Generated) -> bool {
        let is_about_running = matches!(warning.warning, Some(Warning::ShapeConflict | Warning::SchemaFault));
        let (Self::Tool(name) | Self::Call(name)) = self else {
            return matches!(self, Self::Everything) || (matches!(self, Self::List) && !is_about_running);
        };
        match generated.catalog.tools().find(|(_, tool)| tool.name.as_str() == name) {
            Some((operation, _)) => {
                warning.operation.as_deref() == Some(&operation.name)
                    && is_about_running == matches!(self, Self::Call(_))
            }
            None => warning.warning.is_some_and(Warning::may_hide_a_tool),
        }
    }
}

/// Reads the project's files. If no operations are named, they are scaffolded in memory.
pub fn open<'a>(project: &'a Project, inputs: &'a mut Inputs) -> Result<Opened<'a>> {
    if !project.operations.is_empty() {
        return Ok(project.open(inputs)?);
    }
    output::note("No operations are named, so the tools are scaffolded from the schema's root fields");
    let (opened, left_out) = project.open(inputs)?.with_scaffolded_operations()?;
    for line in left_out.lines(false) {
        output::note(line);
    }
    Ok(opened)
}

/// Compiles the project, and prints the warnings that concern the command.
pub fn compile(opened: Opened<'_>, concern: Concern<'_>) -> Result<Generated> {
    let generated = opened.compile()?;
    let warnings = generated.warnings.iter().filter(|warning| concern.covers(warning, &generated));
    output::diagnostics(&warnings.cloned().collect::<Vec<_>>());
    Ok(generated)
}

pub fn generate(api: &Api, concern: Concern<'_>) -> Result<Generated> {
    compile(open(&api.project()?, &mut Inputs::default())?, concern)
}
