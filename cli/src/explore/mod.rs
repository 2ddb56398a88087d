//! `serve --explore`: takes a schema, and adds the tools and the resource that let a model roam it.

mod embeddings;
mod run_query;
mod search;

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use apollo_compiler::validation::Valid;
use mcp_codegen::__cli::{Inputs, Project, ServeConfig, hide_marked};
use mcp_codegen_runtime::rmcp::model::{JsonObject, Resource, Tool, ToolAnnotations};
use mcp_codegen_runtime::{__cli, Error, ErrorKind, HttpExecutor, Server};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::api::{Api, block_on};
use run_query::Runner;
use search::Search;

const DEFAULT_DEPTH: usize = 8;

pub fn add_to(
    server: &mut Server,
    api: &Api,
    project: &Project,
    executor: HttpExecutor,
    config: &ServeConfig,
) -> Result<()> {
    let mut schema = project.load_schema(&mut Inputs::default())?.into_inner();
    hide_marked(&mut schema);
    schema.directive_definitions.retain(|name, _| !name.starts_with("mcp"));
    schema.types.shift_remove("McpToolObject");
    let mutations = config.explore_mutations && !config.read_only;
    let (schema, prefix) = (Arc::new(Valid::assume_valid(schema)), api.name_prefix());

    let uri = api
        .name
        .as_ref()
        .map_or_else(|| "graphql://schema".to_owned(), |name| format!("graphql://schema/{name}"));
    let resource = Resource::new(uri, format!("{prefix}schema"))
        .with_description("The API's GraphQL schema, as SDL.")
        .with_mime_type("application/graphql");
    __cli::add_resource(server, resource, schema.to_string());

    let search =
        Arc::new(block_on(Search::new(Arc::clone(&schema), &project.config, config, mutations))?);
    let properties = json!({
        "question": { "type": "string", "description": "What you want to find or do, in plain words." },
        "limit": { "type": "integer", "description": "How many fields to return. Default: 5." },
    });
    let description = "Finds the fields of the GraphQL schema that answer a question, with an operation for the best that is ready to run.";
    __cli::add_tool(
        server,
        tool(format!("{prefix}search_schema"), description, &properties, "question", true),
        move |arguments, _| {
            let search = Arc::clone(&search);
            async move { Ok(search.answer(parse(arguments)?).await) }
        },
    );

    let timeout =
        config.timeout.map_or(__cli::DEFAULT_TIMEOUT, |seconds| Duration::from_secs(seconds.get()));
    let runner = Arc::new(Runner {
        schema,
        executor,
        mutations,
        max_depth: config.explore_depth.map_or(DEFAULT_DEPTH, usize::from),
        timeout,
    });
    let properties = json!({
        "query": { "type": "string", "description": "One GraphQL operation, with any fragments." },
        "variables": { "type": "object", "description": "The operation's variables." },
    });
    let description = if mutations {
        "Checks a GraphQL query or mutation against the schema, and runs it."
    } else {
        "Checks a GraphQL query against the schema, and runs it. Mutations are refused."
    };
    __cli::add_tool(
        server,
        tool(format!("{prefix}run_query"), description, &properties, "query", !mutations),
        move |arguments, context| {
            let runner = Arc::clone(&runner);
            async move { runner.run(parse(arguments)?, context).await }
        },
    );
    Ok(())
}

fn tool(
    name: String,
    description: &'static str,
    properties: &Value,
    required: &str,
    read_only: bool,
) -> Tool {
    let schema = [
        ("type", json!("object")),
        ("properties", properties.clone()),
        ("required", json!([required])),
    ];
    let schema: JsonObject =
        schema.into_iter().map(|(keyword, value)| (keyword.to_owned(), value)).collect();
    Tool::new(name, description, Arc::new(schema)).with_annotations(
        ToolAnnotations::new().read_only(read_only).destructive(!read_only).idempotent(read_only),
    )
}

fn parse<T: DeserializeOwned>(arguments: JsonObject) -> Result<T, Error> {
    serde_json::from_value(Value::Object(arguments))
        .map_err(|error| refused(format!("Invalid arguments: {error}.")))
}

fn refused(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArguments, message)
}
