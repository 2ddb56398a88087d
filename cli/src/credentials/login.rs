//! Makes an executor sign in by the operation that `[credentials]` names.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::Result;
use apollo_compiler::ast::Definition;
use mcp_codegen_compiler::operations_in;
use mcp_codegen_definitions::tools_file::ToolsFile;
use mcp_codegen_runtime::{Credentials, HttpExecutor, Login, OperationType, Request};
use serde_json::Value;

use super::{expand_setting, send};
use crate::apply::Apply;
use crate::config::{CredentialsConfig, CredentialsKind};
use crate::{faults, manifest};

/// The settings of a login, and the name of its operation.
pub struct Wanted<'a> {
    config: &'a CredentialsConfig,
    stated: &'a str,
    name: String,
}

fn name_in(document: &str) -> Option<String> {
    let parsed = manifest::parse(document)?;
    Some(parsed.definitions.iter().find_map(Definition::as_operation_definition)?.name.as_ref()?.to_string())
}

impl<'a> Wanted<'a> {
    /// `None` for credentials of another type.
    pub fn of(config: Option<&'a CredentialsConfig>) -> Result<Option<Self>> {
        let Some(config) = config.filter(|own| own.kind == CredentialsKind::Login) else { return Ok(None) };
        let stated = config.operation.as_deref().ok_or_else(|| faults::credentials_lack("operation"))?;
        let name = if stated.contains('{') { name_in(stated) } else { Some(stated.to_owned()) };
        Ok(Some(Self { config, stated, name: name.ok_or_else(faults::login_without_a_name)? }))
    }

    /// Signs in by the operation's text as it is written, for where there is no manifest yet.
    pub fn by_text(&self, executor: HttpExecutor, operations: &[String]) -> Result<HttpExecutor> {
        let in_files = || operations_in(operations).into_iter().find(|own| own.name.as_ref() == Some(&self.name));
        let text = if self.stated == self.name { in_files().map(|own| own.text) } else { Some(self.stated.to_owned()) };
        self.add(executor, "", &text.ok_or_else(|| faults::login_not_found(&self.name))?)
    }

    /// Signs in by the manifest's document, so that a gateway takes it.
    pub fn by_manifest(&self, executor: HttpExecutor, documents: &BTreeMap<String, String>) -> Result<HttpExecutor> {
        let mut likely = documents.iter().filter(|(_, text)| text.contains(&self.name));
        let found = likely.find(|(_, text)| name_in(text).as_ref() == Some(&self.name));
        let (id, text) = found.ok_or_else(|| faults::login_not_found(&self.name))?;
        self.add(executor, id, text)
    }

    /// Files that were generated before the login was set up may have made a tool of it.
    pub fn check_is_no_tool(&self, tools_json: &str) -> Result<()> {
        let file = ToolsFile::from_json(tools_json)?;
        let is_a_tool = file.tools.iter().chain(&file.resource_queries).any(|own| own.operation_name == self.name);
        if is_a_tool { Err(faults::login_is_a_tool(&self.name)) } else { Ok(()) }
    }

    fn add(&self, executor: HttpExecutor, id: &str, text: &str) -> Result<HttpExecutor> {
        let config = self.config;
        let mut variables = config.variables.clone().unwrap_or_default();
        variables.values_mut().try_for_each(expand_strings)?;
        // Whatever its type, it is then sent as a POST, and only once.
        let request = Request::ad_hoc(OperationType::Mutation, &self.name, id, text).with_variables(variables);
        let login = match (&config.token, &config.token_header, &config.token_cookie) {
            (Some(path), None, None) => Login::token_in_result(request, path),
            (None, Some(name), None) => Login::token_in_header(request, name)?,
            (None, None, Some(name)) => Login::token_in_cookie(request, name),
            _ => return Err(faults::login_needs_one_place()),
        };
        let login = login.apply(config.lifetime.map(|seconds| Duration::from_secs(seconds.get())), Login::lifetime);
        send(executor, Credentials::login(login), config)
    }
}

fn expand_strings(value: &mut Value) -> Result<()> {
    match value {
        Value::String(text) => expand_setting(&text).map(|expanded| *text = expanded),
        Value::Array(items) => items.iter_mut().try_for_each(expand_strings),
        Value::Object(members) => members.values_mut().try_for_each(expand_strings),
        _ => Ok(()),
    }
}
