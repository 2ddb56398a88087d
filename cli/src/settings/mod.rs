//! Merges the config file, the environment and the flags into the settings of each API.

mod ignored;

use std::path::{Path, PathBuf};

use anyhow::Result;
use mcp_codegen_compiler::{CONFIG_FILE, Config, ConfigFile, GraphqlConfig};

use crate::api::Api;
use crate::args::ApiArgs;
use crate::config::{CliConfig, Connection, ServeConfig};
use crate::faults;
use ignored::Ignored;

pub struct Settings {
    /// Never empty.
    pub apis: Vec<Api>,
    pub serve: ServeConfig,
    /// The config file, whether or not it exists.
    pub file: PathBuf,
    /// The graphql-config file, if one was read.
    pub graphql_config: Option<PathBuf>,
    /// The `ca-file` outside `[apis]`, which also vouches for the OAuth issuer.
    pub ca_file: Option<PathBuf>,
    ignored: Ignored,
}

impl Settings {
    pub fn read(config_file: Option<&Path>, args: &ApiArgs) -> Result<Self> {
        let file = config_file.unwrap_or(Path::new(CONFIG_FILE)).to_owned();
        let (top, own) = if config_file.is_some() || file.exists() {
            let file = ConfigFile::read(&file)?;
            (Config::from_file(&file)?, CliConfig::from_file(&file)?)
        } else {
            Default::default()
        };
        let named = |name: &String| -> Result<Api> {
            let connection = own.apis.get(name).cloned().unwrap_or_default();
            Ok(Api { name: Some(name.clone()), config: top.api(name)?, connection, is_alone: false })
        };
        let (mut main, mut others) = match &args.schema.connection.api {
            Some(name) => (named(name)?, Vec::new()),
            None => (
                Api { name: None, config: top.clone(), connection: own.connection.clone(), is_alone: false },
                top.apis.keys().map(named).collect::<Result<_>>()?,
            ),
        };
        let generation = &args.generation;
        let mut over = Config::from_environment()?;
        over.override_with(&Config {
            schema: args.schema.schema.clone(),
            operations: generation.operations.clone(),
            profile: generation.profile,
            budget: generation.budget,
            output_schemas: generation.output_schemas,
            deny_warnings: generation.deny_warnings,
            skip_broken: generation.skip_broken,
            ..Config::default()
        });
        main.config.override_with(&over);
        main.config.name_prefix = args.name_prefix.clone().or(main.config.name_prefix);
        connect(&mut main.connection, args)?;
        let mut graphql_config = None;
        if others.is_empty()
            && args.schema.connection.api.is_none()
            && !args.only_connects
            && own.serve.as_ref().is_none_or(|serve| serve.generated.is_none())
        {
            graphql_config = GraphqlConfig::complete(
                &mut main.config,
                file.parent().unwrap_or(Path::new("")),
                main.connection.endpoint.is_some(),
            )?;
        }
        // Paths and credentials are one API's; how tools are made applies to all.
        let general = Config { schema: Vec::new(), operations: Vec::new(), ..over };
        for api in &mut others {
            api.config.override_with(&general);
        }
        let Api { config, connection, .. } = &main;
        let has_main = others.is_empty() || !config.schema.is_empty() || connection.endpoint.is_some();
        let (ca_file, mut ignored) =
            (if main.name.is_none() { connection } else { &own.connection }.ca_file.clone(), Ignored::new(args));
        if main.name.is_some() {
            ignored.beside_apis(&top, &own.connection, top.apis.len() == 1);
        } else if !has_main {
            ignored.beside_apis(&Config { name_prefix: config.name_prefix.clone(), ..top.clone() }, connection, true);
        }
        if has_main {
            others.insert(0, main);
        } else if !config.operations.is_empty()
            || !connection.headers.is_empty()
            || !connection.forward_headers.is_empty()
            || connection.credentials.is_some()
            || connection.send.is_some()
        {
            return Err(faults::settings_of_no_api());
        }
        if let [only] = others.as_mut_slice() {
            only.is_alone = true;
        }
        for config in others.iter_mut().map(|api| &mut api.config.scaffold) {
            config.depth = args.scaffold.depth.or(config.depth);
            config.max_fields = args.scaffold.max_fields.or(config.max_fields);
            config.max_page_size = args.scaffold.max_page_size.or(config.max_page_size);
            replace(&mut config.keep, &args.scaffold.keep);
            config.omit.extend(args.scaffold.omit.iter().cloned());
            config.max_optional = args.scaffold.max_optional.or(config.max_optional);
            config.nested |= args.scaffold.nested;
            config.lean = args.scaffold.lean.or(config.lean);
            replace(&mut config.mutations, &args.scaffold.mutations);
        }
        Ok(Self { apis: others, serve: own.serve.unwrap_or_default(), file, graphql_config, ca_file, ignored })
    }

    /// For a command that works on one API.
    pub fn into_one(mut self) -> Result<Api> {
        self.apis.pop().filter(|_| self.apis.is_empty()).ok_or_else(faults::several_apis)
    }
}

pub fn replace(setting: &mut Vec<String>, flag: &[String]) {
    if !flag.is_empty() {
        *setting = flag.to_vec();
    }
}

fn connect(config: &mut Connection, args: &ApiArgs) -> Result<()> {
    let (connection, sending) = (&args.schema.connection, &args.sending);
    config.endpoint = sending.endpoint.clone().or(config.endpoint.take());
    config.send = sending.send.or(config.send);
    config.id_prefix = sending.id_prefix.clone().or(config.id_prefix.take());
    config.ca_file = connection.ca_file.clone().or(config.ca_file.take());
    config.client_certificate = connection.client_certificate.clone().or(config.client_certificate.take());
    config.client_key = connection.client_key.clone().or(config.client_key.take());

    replace(&mut config.forward_headers, &args.forward_header);
    for header in &connection.header {
        // The text is not quoted, since it may be a token without its name.
        let (name, value) = header.split_once(':').ok_or_else(faults::header_without_colon)?;
        config.headers.retain(|known, _| !known.eq_ignore_ascii_case(name.trim()));
        config.headers.insert(name.trim().to_owned(), value.to_owned());
    }
    Ok(())
}
