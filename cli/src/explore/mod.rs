//! `serve --explore`: the tools and the resource that let a model find its own way in a schema.

mod api_schema;
mod embeddings;
mod faults;
mod record;
mod run_query;
mod search;

use std::sync::Arc;

use anyhow::Result;
use apollo_compiler::Schema;
use mcp_codegen_runtime::rmcp::model::Resource;
use mcp_codegen_runtime::{CustomTool, HttpExecutor, Server};
use serde_json::Value;

use crate::api::{Api, block_on};
use crate::apply::Apply;
use crate::config::ServeConfig;
use record::Recorder;
use run_query::Runner;
use search::Search;

/// Each connection takes three levels: its field, `edges` and `node`.
const DEFAULT_DEPTH: usize = 14;

pub fn names(api: &Api) -> [String; 2] {
    ["search_schema", "run_query"].map(|name| api.name_prefix() + name)
}

pub fn add_to(
    server: Server,
    api: &Api,
    schema: Schema,
    executor: HttpExecutor,
    config: &ServeConfig,
) -> Result<Server> {
    let schema = Arc::new(api_schema::of(schema));
    let (mutations, prefix) = (config.explore_mutations && !config.read_only, api.name_prefix());
    let uri =
        api.name.as_ref().map_or_else(|| "graphql://schema".to_owned(), |name| format!("graphql://schema/{name}"));
    let resource = Resource::new(uri, format!("{prefix}schema"))
        .with_description("The API's GraphQL schema, as SDL.")
        .with_mime_type("application/graphql");
    let search = block_on(Search::new(Arc::clone(&schema), &api.config, config, mutations))?;
    let runner = Runner {
        schema: Arc::clone(&schema),
        executor: executor.apply(config.timeout(), HttpExecutor::timeout),
        recorder: config.record.as_deref().map(|file| Recorder::open(file, api).map(Arc::new)).transpose()?,
        mutations,
        max_depth: config.explore_depth.map_or(DEFAULT_DEPTH, usize::from),
    };
    let mut server = server.resource(resource, schema.to_string());
    if config.tool_search {
        server = names(api).into_iter().fold(server, Server::pin);
    }
    Ok(server.tool(search_schema(&prefix, search)).tool(run_query(&prefix, runner)))
}

fn search_schema(prefix: &str, search: Search) -> CustomTool {
    let description = "Finds the fields of the GraphQL schema that answer a question, with an operation for the best \
                       that is ready to run. Given an input type's name, it shows that.";
    let search = Arc::new(search);
    CustomTool::new(format!("{prefix}search_schema"), description, move |arguments, _| {
        let search = Arc::clone(&search);
        async move {
            let question = arguments.get("question").and_then(Value::as_str).unwrap_or_default();
            Ok(search.answer(question, arguments.get("limit").and_then(Value::as_u64)).await)
        }
    })
    .argument("question", "String!", "What you want to find or do, in plain words.")
    .argument("limit", "Int", "How many fields to return. Default: 5.")
    .alias("query", "question")
    .read_only(true)
}

fn run_query(prefix: &str, runner: Runner) -> CustomTool {
    let description = if runner.mutations {
        "Checks a GraphQL query or mutation against the schema, and runs it."
    } else {
        "Checks a GraphQL query against the schema, and runs it. Mutations are refused."
    };
    let (read_only, runner) = (!runner.mutations, Arc::new(runner));
    CustomTool::new(format!("{prefix}run_query"), description, move |arguments, context| {
        let runner = Arc::clone(&runner);
        async move {
            let query = arguments.get("query").and_then(Value::as_str).unwrap_or_default();
            let variables = arguments.get("variables").and_then(Value::as_object).cloned().unwrap_or_default();
            runner.run(query.to_owned(), variables, context).await
        }
    })
    .argument("query", "String!", "One GraphQL operation, with any fragments.")
    .argument("variables", "JSONObject", "The operation's variables.")
    .read_only(read_only)
    .runs_operation(|arguments| run_query::type_of(arguments.get("query").and_then(Value::as_str).unwrap_or_default()))
}
