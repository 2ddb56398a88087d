//! Finds the script code in JavaScript, TypeScript, Ember, Vue, Svelte and Astro files, and scans it for GraphQL.

use super::literal::Literal;
use super::script::Scanner;
use crate::load::file_kind::Language;

/// The blocks of a Vue file that hold GraphQL. The last two are Gridsome's.
const VUE_BLOCKS: [&str; 4] = ["graphql", "gql", "page-query", "static-query"];

/// Fails with the offset at which templates nest too deep.
pub(super) fn templates(text: &str, language: Language) -> Result<Vec<Literal>, usize> {
    let mut scanner = Scanner::new(text);
    match language {
        Language::Script | Language::TypeScript | Language::Glimmer => {
            scanner.has_glimmer = language == Language::Glimmer;
            scanner.has_jsx = language == Language::Script;
            if text.starts_with("#!") {
                scanner.pass(b"\n");
            }
            scanner.code(0);
        }
        Language::Astro if text.trim_start().starts_with("---") => {
            scanner.pass(b"---");
            block(&mut scanner, b"\n---", false);
            page(&mut scanner, language);
        }
        _ => page(&mut scanner, language),
    }
    scanner.finish()
}

/// Reads `<script>` blocks and, where the language has them, expressions in braces.
fn page(scanner: &mut Scanner<'_>, language: Language) {
    while let rest @ [byte, ..] = scanner.rest() {
        if rest.starts_with(b"<!--") {
            scanner.pass(b"-->");
        } else if scanner.opens("style") {
            if !tag(scanner).ends_with(b"/>") {
                scanner.pass(b"</style");
            }
        } else if scanner.opens("script") {
            let tag = tag(scanner);
            let has_jsx = tag.windows(3).any(|three| three == b"jsx" || three == b"tsx");
            if !tag.ends_with(b"/>") {
                block(scanner, b"</script", has_jsx);
            }
        } else if let Some(name) = VUE_BLOCKS.iter().find(|name| language == Language::Vue && scanner.opens(name))
            && scanner.attempt(|own| own.block(name).map(|literal| own.add(literal)).is_some())
        {
            continue;
        } else if *byte == b'{' && language != Language::Vue {
            scanner.at += 1;
            // Svelte's `{/if}` starts no regular expression.
            scanner.take_while(|byte| language == Language::Svelte && byte == b'/' && !rest.starts_with(b"{/*"));
            scanner.has_jsx = language == Language::Astro;
            scanner.attempt(|scanner| scanner.code(1));
        } else {
            scanner.at += 1;
        }
    }
}

/// Passes an opening tag, whose attributes may hold `>`.
fn tag<'a>(scanner: &mut Scanner<'a>) -> &'a [u8] {
    let (rest, start) = (scanner.rest(), scanner.at);
    while let [byte, ..] = scanner.rest() {
        scanner.at += 1;
        match byte {
            b'>' => break,
            b'"' | b'\'' => _ = scanner.pass(&[*byte]),
            _ => {}
        }
    }
    rest.get(..scanner.at - start).unwrap_or_default()
}

/// Scans a block of code. As in HTML, the first `closer` ends it, even inside a string or a comment.
fn block(scanner: &mut Scanner<'_>, closer: &[u8], has_jsx: bool) {
    let (start, end) = (scanner.at, scanner.end);
    let length = scanner.pass(closer).len();
    let after = scanner.at;
    (scanner.at, scanner.end, scanner.has_jsx) = (start, start + length, has_jsx);
    scanner.code(0);
    (scanner.at, scanner.end) = (after, end);
}
