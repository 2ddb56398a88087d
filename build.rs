//! Generates the shop's tools from the files that its config names.

fn main() -> Result<(), mcp_codegen::Error> {
    mcp_codegen::Builder::new().config("example/mcp-codegen.toml").build()
}
