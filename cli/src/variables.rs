//! Takes the text of a setting, and fills in the environment variables that it names.

use anyhow::Result;

use crate::faults;

/// Replaces each `${NAME}` with that environment variable. `$${` stands for `${` itself.
pub fn expand(text: &str, what: &str) -> Result<String> {
    let (mut expanded, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("${") {
        expanded.push_str(before);
        if before.ends_with('$') {
            expanded.push('{');
            rest = after;
            continue;
        }
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let (name, after) =
            (after.split_once('}').filter(|(name, _)| is_name(name))).ok_or_else(|| faults::not_a_variable(what))?;
        let value = std::env::var(name).ok().filter(|value| !value.is_empty());
        expanded.push_str(&value.ok_or_else(|| faults::variable_not_set(what, name))?);
        rest = after;
    }
    Ok(expanded + rest)
}
