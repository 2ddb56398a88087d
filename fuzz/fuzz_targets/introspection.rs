//! Any bytes as a schema file: decoding, reading, scaffolding and emitting must not panic.
#![no_main]

use mcp_codegen::__cli::{decode, read_introspection};
use mcp_codegen::Scaffold;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read =
        decode("schema.json", bytes.to_vec()).and_then(|text| Ok((read_introspection("schema.json", &text)?, text)));
    let rendered = match read {
        Err(fault) => fault.to_string(),
        Ok((document, text)) => match Scaffold::new(text).nested(true).mutations("all").generate() {
            Err(error) => format!("{document}{error}"),
            Ok(generated) => {
                let files = generated.files("".as_ref(), None);
                assert!(files.iter().all(|(_, text)| !text.contains("does not parse, which is a bug")));
                generated.tools_json()
            }
        },
    };
    assert!(!rendered.is_empty());
});
