//! A tea and coffee shop that an assistant can browse and buy from.
//!
//! It starts the shop's GraphQL API, which runs only the generated manifest's documents, and serves
//! the generated tools in front of it.

mod backend;
mod shop;

mod tools {
    mcp_codegen_runtime::include_tools!();
}

use std::error::Error;

use mcp_codegen_runtime::{Executor, HttpExecutor, HttpOptions, SendMode, Server};

const DEFAULT_PORT: u16 = 3001;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let on_stdio = arguments == ["--stdio"];
    if !on_stdio && !arguments.is_empty() {
        return Err("the only option is --stdio; set PORT to change the HTTP port".into());
    }

    let api = backend::start(include_str!(concat!(env!("OUT_DIR"), "/persisted-documents.json"))).await?;
    let executor = HttpExecutor::new(&api)?.send(SendMode::Extension);

    // `Restock` is excluded from the tools, so only this program can run it.
    let delivery = executor.run::<tools::Restock>(tools::restock::Variables::new("kettle", 4)).await?.restock;
    eprintln!("The shop's API is at {api}, with {} x {} just delivered.", delivery.stock, delivery.name);

    let server = Server::new(tools::ALL, executor).name("shop").result_budget(20_000).build()?;
    if on_stdio {
        return Ok(server.serve_stdio().await?);
    }
    let port = std::env::var("PORT")
        .map_or(Ok(DEFAULT_PORT), |port| port.parse())
        .map_err(|_| "PORT must be a number from 0 to 65535")?;
    let tools = server.tools().len();
    let listening = server.bind(HttpOptions::new().port(port)).await?;
    let url = format!("http://{}/mcp", listening.local_addr());
    eprintln!("Serving {tools} tools at {url}\n");
    eprintln!("Claude Code:     claude mcp add --transport http shop {url}");
    eprintln!("Cursor, VS Code: add a server with the URL {url}");
    eprintln!("Desktop clients: run {} --stdio", std::env::current_exe()?.display());
    listening.serve().await;
    Ok(())
}
