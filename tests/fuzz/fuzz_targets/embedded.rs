//! Any text as a source file of each language, and as a config: the scanner must not panic or hang, nor make text up.
#![no_main]

use mcp_codegen_compiler::{embedded_documents, read_data};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for name in ["a.tsx", "a.ts", "a.gts", "a.vue", "a.svelte", "a.astro", "a.go", "a.py"] {
        let documents = embedded_documents(name.as_ref(), text);
        assert!(documents.iter().map(String::len).sum::<usize>() <= text.len());
    }
    assert!(read_data("a config", text, "ts").is_ok());
});
