//! Takes the config file, the environment and the flags, and gives the settings of each API.

use std::path::{Path, PathBuf};

use anyhow::Result;
use mcp_codegen::__cli::{CONFIG_FILE, Config, ServeConfig};

use crate::api::Api;
use crate::args::ApiArgs;
use crate::output::{fault, usage};

pub struct Settings {
    /// Never empty.
    pub apis: Vec<Api>,
    pub serve: ServeConfig,
    /// The config file, whether or not it exists.
    pub file: PathBuf,
}

impl Settings {
    pub fn read(config_file: Option<&Path>, args: &ApiArgs) -> Result<Self> {
        let file = config_file.unwrap_or(Path::new(CONFIG_FILE)).to_owned();
        let top = if config_file.is_some() || file.exists() { Config::read(&file)? } else { Config::default() };
        let serve = top.serve.clone().unwrap_or_default();
        let named = |name: &String| -> Result<Api> { Ok(Api { name: Some(name.clone()), config: top.api(name)? }) };
        let (mut main, mut others) = match &args.schema.connection.api {
            Some(name) => (named(name)?, Vec::new()),
            None => (Api { name: None, config: top.clone() }, top.apis.keys().map(named).collect::<Result<_>>()?),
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
            ..Config::default()
        });
        main.config.override_with(&over);
        connect(&mut main.config, args)?;
        // Paths and credentials are one API's; how tools are made applies to all.
        let general = Config { schema: Vec::new(), operations: Vec::new(), ..over };
        others.iter_mut().for_each(|api| api.config.override_with(&general));
        let config = &main.config;
        if others.is_empty() || !config.schema.is_empty() || config.endpoint.is_some() {
            others.insert(0, main);
        } else if !config.operations.is_empty()
            || !config.headers.is_empty()
            || !config.forward_headers.is_empty()
            || config.send.is_some()
        {
            return Err(usage(
                "operations, headers and the send mode belong to one API: choose it with --api, or set them in its [apis.NAME]",
            ));
        }
        for config in others.iter_mut().map(|api| &mut api.config.scaffold) {
            config.depth = args.scaffold.depth.or(config.depth);
            config.max_fields = args.scaffold.max_fields.or(config.max_fields);
            config.nested |= args.scaffold.nested;
            replace(&mut config.mutations, &args.scaffold.mutations);
        }
        Ok(Self { apis: others, serve, file })
    }

    /// For a command that works on one API.
    pub fn into_one(mut self) -> Result<Api> {
        self.apis
            .pop()
            .filter(|_| self.apis.is_empty())
            .ok_or_else(|| usage("the config has several APIs: choose one with --api NAME"))
    }
}

pub fn replace(setting: &mut Vec<String>, flag: &[String]) {
    if !flag.is_empty() {
        *setting = flag.to_vec();
    }
}

fn connect(config: &mut Config, args: &ApiArgs) -> Result<()> {
    let (connection, sending) = (&args.schema.connection, &args.sending);
    config.endpoint = sending.endpoint.clone().or(config.endpoint.take());
    config.send = sending.send.map(Into::into).or(config.send);
    config.id_prefix = sending.id_prefix.clone().or(config.id_prefix.take());
    config.ca_file = connection.ca_file.clone().or(config.ca_file.take());
    config.name_prefix = args.name_prefix.clone().or(config.name_prefix.take());
    replace(&mut config.forward_headers, &args.forward_header);
    for header in &connection.header {
        // The text is not quoted, since it may be a token without its name.
        let (name, value) =
            header.split_once(':').ok_or_else(|| usage("a --header has no colon: write it as 'Name: value'"))?;
        config.headers.retain(|known, _| !known.eq_ignore_ascii_case(name.trim()));
        config.headers.insert(name.trim().to_owned(), value.to_owned());
    }
    Ok(())
}

/// Replaces each `${NAME}` with that environment variable. `$${` stands for `${` itself.
pub fn expand(text: &str, what: &str) -> Result<String> {
    let (mut expanded, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("${") {
        expanded.push_str(before);
        if before.ends_with('$') {
            expanded.push('{');
            rest = after;
            continue;
        }
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let (name, after) = (after.split_once('}').filter(|(name, _)| is_name(name))).ok_or_else(|| {
            fault(
                format!("{what} has a `${{` that starts no variable"),
                "write `${NAME}`, or `$${` for those characters themselves",
            )
        })?;
        let value = std::env::var(name).ok().filter(|value| !value.is_empty());
        expanded.push_str(&value.ok_or_else(|| {
            fault(
                format!("{what} needs the environment variable {name}, which is not set or is empty"),
                "set it, and run again",
            )
        })?);
        rest = after;
    }
    Ok(expanded + rest)
}
