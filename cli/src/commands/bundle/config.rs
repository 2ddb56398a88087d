//! Writes the config inside a bundle, which serves generated files on stdio and holds no secret.

use anyhow::Result;
use mcp_codegen_definitions::text::is_in;
use serde_json::{Map, Value, json};

use super::user_config::UserConfig;
use super::{Files, GENERATED};
use crate::api::Api;
use crate::commands::faults;
use crate::config::{Connection, stated};
use crate::secrets::{may_be_secret, url_may_be_secret};
use crate::settings::Settings;

/// The keys of `[serve]` that say what is offered and how much. The rest are about HTTP, or need the schema.
const CARRIED: &str = "name instructions read-only include exclude toolsets tool-search pin describe-input \
    drop-arguments confirm confirm-ttl timeout retries max-request-bytes max-response-bytes result-budget rate-limit \
    max-in-flight cache-ttl cache-bytes audit-arguments trace-arguments summarize summarize-rows summarize-pages \
    summarize-groups summarize-timeout";

/// The keys that are set, and that the bundle will not have.
pub(super) fn dropped(settings: &Settings) -> Result<Vec<String>> {
    let mut serve = members(stated(&settings.serve)?);
    serve.retain(|key, value| !is_in(CARRIED, key) && key != "generated" && value != "stdio");
    let forwards = settings.apis.iter().any(|api| !api.connection.forward_headers.is_empty());
    Ok(serve.into_iter().map(|(key, _)| key).chain(forwards.then(|| "forward-headers".to_owned())).collect())
}

pub(super) fn text(settings: &Settings, user_config: &mut UserConfig, files: &mut Files) -> Result<String> {
    let (mut top, mut apis) = (Map::new(), Map::new());
    for api in &settings.apis {
        let table = table(api, user_config, files)?;
        match &api.name {
            Some(name) => _ = apis.insert(name.clone(), table.into()),
            None => top = table,
        }
    }
    let mut serve = members(stated(&settings.serve)?);
    serve.retain(|key, _| is_in(CARRIED, key));
    serve.insert("generated".to_owned(), GENERATED.into());
    top.insert("serve".to_owned(), serve.into());
    top.extend((!apis.is_empty()).then(|| ("apis".to_owned(), apis.into())));
    Ok(toml::to_string(&toml::Table::try_from(top)?)?)
}

fn table(api: &Api, user_config: &mut UserConfig, files: &mut Files) -> Result<Map<String, Value>> {
    let (own, prefix) = (&api.connection, api.name.as_ref().map(|name| format!("{name}_")).unwrap_or_default());
    let in_a_file = own.credentials.as_ref().is_some_and(|credentials| credentials.path.is_some());
    if own.credentials.as_ref().is_some_and(|credentials| credentials.acts_as_the_caller()) {
        return Err(faults::cannot_bundle("a token exchange, which needs a caller who has signed in over HTTP"));
    } else if in_a_file || own.client_certificate.is_some() || own.client_key.is_some() {
        return Err(faults::cannot_bundle("a token file or a client certificate, which are secrets"));
    }
    let mut setting = |name: &str, value: &str, purpose: &str, is_secret: bool| {
        user_config.setting(&format!("{prefix}{name}"), value, purpose, is_secret)
    };
    let endpoint = api.endpoint()?;
    let mut connection = Connection { forward_headers: Vec::new(), ca_file: None, ..own.clone() };
    connection.endpoint = Some(setting("graphql_endpoint", endpoint, "the API's URL", url_may_be_secret(endpoint)));
    connection.id_prefix = own.id_prefix.as_ref().map(|value| setting("id_prefix", value, "the ids' prefix", false));
    for (name, value) in &mut connection.headers {
        *value = setting(name, value, &format!("the header {name}"), may_be_secret(name, value));
    }
    if let Some(own) = &mut connection.credentials {
        own.client_secret =
            own.client_secret.as_ref().map(|value| setting("client_secret", value, "the client's secret", true));
        own.token_url =
            own.token_url.as_ref().map(|url| setting("token_url", url, "the issuer's URL", url_may_be_secret(url)));
        let mut variables: Vec<(&String, &mut Value)> = own.variables.iter_mut().flatten().collect();
        while let Some((name, value)) = variables.pop() {
            match value {
                Value::String(text) => {
                    *text = setting(&format!("login_{name}"), text, &format!("the login's {name}"), true)
                }
                Value::Array(items) => variables.extend(items.iter_mut().map(|item| (name, item))),
                Value::Object(members) => variables.extend(members),
                _ => {}
            }
        }
        let others = [&mut own.client_id, &mut own.resource, &mut own.region];
        for value in others.into_iter().flatten().chain(&mut own.scopes).chain(&mut own.audience) {
            *value = setting("", value, "the API's credentials", false);
        }
    }
    if let Some(pem) = api.ca()? {
        if pem.windows(b"PRIVATE KEY".len()).any(|window| window == b"PRIVATE KEY") {
            return Err(faults::cannot_bundle("a `ca-file` that has a private key in it"));
        }
        let name = format!("{prefix}ca.pem");
        connection.ca_file = Some(name.clone().into());
        files.push((name, pem));
    }
    let mut table = members(serde_json::to_value(connection)?);
    table.extend(api.config.name_prefix.as_ref().map(|prefix| ("name-prefix".to_owned(), json!(prefix))));
    Ok(table)
}

/// The members of an object, without nulls and empty collections at any depth.
fn members(value: Value) -> Map<String, Value> {
    let Value::Object(all) = value else { return Map::new() };
    let inner =
        all.into_iter().map(|(key, value)| (key, if value.is_object() { members(value).into() } else { value }));
    inner.filter(|(_, value)| !value.is_null() && *value != json!([]) && *value != json!({})).collect()
}
