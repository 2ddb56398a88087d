//! Answers `describe_input` for a tool's `include` or `select`, with the keys that its schema had no room for.

use mcp_codegen_definitions::result_tree::{Listed, dotted};

use crate::tools::{Tool, optional, select};

const TOKENS: usize = 700;
const MOST_MATCHES: usize = 40;

/// `None` unless `asked` is `TOOL.include` or `TOOL.select`, with any path after it.
pub(super) fn describe(asked: &str, filter: &str, tools: &[&Tool]) -> Option<Result<String, String>> {
    let (tree, listed, path) = tools.iter().find_map(|tool| {
        let rest = asked.strip_prefix(&tool.entry.name)?.strip_prefix('.')?;
        let (argument, path) = rest.split_once('.').unwrap_or((rest, ""));
        let listed = match (&tool.entry.optional, &tool.entry.selector) {
            (Some(parts), _) if parts.argument == argument => Listed::Optional,
            (_, Some(selector)) if selector == argument => Listed::All,
            _ => return None,
        };
        Some((select::result_tree(tool), listed, path))
    })?;
    let parts = match (!path.is_empty()).then(|| tree.follow(path)).transpose() {
        Ok(parts) => parts.unwrap_or_default(),
        Err(stray) => return Some(Err(optional::worded(&stray))),
    };
    let (start, inner) = (dotted(&parts), parts.last().map_or(&tree.0, |last| &last.inner));
    if !filter.is_empty() {
        let mut found = tree.paths(&|own| own.key.to_lowercase().contains(&filter.to_lowercase()));
        found.retain(|path| path.starts_with(&start));
        let more = found.split_off(found.len().min(MOST_MATCHES)).len();
        found.extend((more > 0).then(|| format!("…{more} more")));
        return Some(Ok(if found.is_empty() {
            "No key of the result has that text.".to_owned()
        } else {
            found.join("\n")
        }));
    }
    let usual: Vec<&str> = inner.iter().filter(|own| !own.is_optional).map(|own| own.key.as_str()).collect();
    Some(Ok(match listed.print(inner, TOKENS).text {
        listing if start.is_empty() => listing,
        listing if listed == Listed::All && listing.is_empty() => format!("{start} has no fields of its own."),
        listing if listed == Listed::All => format!("{start} has: {listing}"),
        listing if listing.is_empty() => format!("{start} has nothing optional in it."),
        listing => format!("{start} gives {}, and on request: {listing}", usual.join(" ")),
    }))
}
