//! Serves an async-graphql schema on stdio with no operations written: `cargo run --example in_process`.

use async_graphql::{EmptyMutation, EmptySubscription, Object, Schema};
use mcp_codegen::Scaffold;
use mcp_codegen_runtime::{InProcessExecutor, Server, Tools};

struct Query;

#[Object]
impl Query {
    /// Counts the words of a text.
    async fn word_count(&self, text: String) -> usize {
        text.split_whitespace().count()
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let schema = Schema::new(Query, EmptyMutation, EmptySubscription);
    let generated = Scaffold::new(schema.sdl()).generate()?;
    let tools = Tools::from_json(&generated.tools_json(), &generated.persisted_documents_json())?;
    Ok(Server::new(tools, InProcessExecutor::new(schema)).serve_stdio().await?)
}
