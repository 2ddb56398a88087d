//! The `call` command, which runs one tool and prints what a model would get.

use std::path::Path;

use anyhow::Result;
use mcp_codegen_compiler::Inputs;

use super::faults;
use crate::api::{Concern, block_on};
use crate::args::CallArgs;
use crate::config::overlay;
use crate::output::{self, note};
use crate::server::assemble;
use crate::settings::Settings;

pub fn run(config: Option<&Path>, args: &CallArgs) -> Result<bool> {
    let json = if args.json == "-" { std::io::read_to_string(std::io::stdin())? } else { args.json.clone() };
    let arguments = serde_json::from_str(json.trim_start_matches('\u{FEFF}'))
        .map_err(|error| faults::arguments_not_an_object(&error))?;
    let mut settings = Settings::read(config, &args.api)?;
    overlay(&mut settings.serve, args.limits.0.clone().into())?;
    settings.serve.explore |= args.explore;
    settings.serve.summarize |= args.summarize;
    settings.serve.record = args.record.clone().or(settings.serve.record);
    let handler = assemble(&settings, &mut Inputs::default(), Concern::Call(&args.tool))?.build()?;
    let result = block_on(async {
        Ok(if args.yes {
            handler.call_confirmed(&args.tool, arguments).await
        } else {
            handler.call(&args.tool, arguments).await
        })
    })?;
    let mut blocks = result.content.iter().filter_map(|block| Some(block.as_text()?.text.as_str()));
    let succeeded = result.is_error != Some(true);
    // Notes go to standard error, so that standard output stays JSON when the result was cut.
    if succeeded && let Some(text) = blocks.next() {
        output::print(&format!("{text}\n"))?;
    }
    for text in blocks {
        note(text);
    }
    Ok(succeeded)
}
