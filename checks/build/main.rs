//! Generates the Rust for each fixture, for random operations and, on request, for a corpus.

mod random_operations;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use mcp_codegen::Builder;

fn main() -> Result<(), Box<dyn Error>> {
    for name in ["awkward", "bank"] {
        Builder::new().api(name).config(format!("fixtures/{name}/mcp-codegen.toml")).build()?;
    }
    let quiet = |name: &str| Builder::new().api(name).config("fixtures/quiet.toml");
    for (name, types) in [("cases", true), ("untyped", false)] {
        quiet(name)
            .schema("fixtures/cases/schema.graphql")
            .operations("fixtures/cases/operations.graphql")
            .types(types)
            .build()?;
    }

    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let (operations, names) =
        random_operations::generate(&fs::read_to_string("fixtures/zoo/schema.graphql")?)?;
    write_if_changed(&out.join("random.graphql"), &operations)?;
    let table: String = names.iter().map(|name| format!("round_trip::<zoo::{name}>,")).collect();
    write_if_changed(&out.join("round_trips.rs"), &format!("&[{table}]"))?;
    quiet("zoo")
        .schema("fixtures/zoo/schema.graphql")
        .operations("fixtures/zoo/inputs.graphql")
        .operations(out.join("random.graphql"))
        .build()?;

    if cfg!(feature = "corpus") {
        println!("cargo:rerun-if-env-changed=MCP_CODEGEN_CORPUS");
        let corpus = PathBuf::from(
            std::env::var("MCP_CODEGEN_CORPUS")
                .map_err(|_| "the `corpus` feature needs MCP_CODEGEN_CORPUS")?,
        );
        for name in ["github", "linear", "railway"] {
            quiet(name)
                .schema(corpus.join(name).join("schema.*"))
                .operations(corpus.join(name).join("operations"))
                .build()?;
        }
    }
    Ok(())
}

fn write_if_changed(path: &Path, text: &str) -> std::io::Result<()> {
    if fs::read_to_string(path).is_ok_and(|stored| stored == text) {
        Ok(())
    } else {
        fs::write(path, text)
    }
}
