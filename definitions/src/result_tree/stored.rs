//! Writes and reads the text in which `mcp-tools.json` stores a result's tree.

use super::{Part, ResultTree};

/// Just above the compiler's limit on nesting.
pub(super) const MAX_DEPTH: usize = 100;

impl From<ResultTree> for String {
    fn from(tree: ResultTree) -> Self {
        let mut text = Self::new();
        write(&tree.0, &mut text);
        text
    }
}

fn write(parts: &[Part], text: &mut String) {
    for (index, own) in parts.iter().enumerate() {
        text.extend([if index > 0 { " " } else { "" }, &own.key, if own.is_optional { "?" } else { "" }]);
        text.extend(own.switches.iter().flat_map(|switch| ["$", switch]));
        if !own.inner.is_empty() {
            text.push('{');
            write(&own.inner, text);
            text.push('}');
        }
    }
}

impl TryFrom<String> for ResultTree {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let mut rest = text.as_str();
        let parts = read(&mut rest, 0).filter(|_| rest.is_empty());
        parts
            .map(Self)
            .ok_or_else(|| format!("a tree of optional parts cannot be read past byte {}", text.len() - rest.len()))
    }
}

fn read(rest: &mut &str, depth: usize) -> Option<Vec<Part>> {
    let takes = |rest: &mut &str, mark: char| rest.strip_prefix(mark).map(|after| *rest = after).is_some();
    let name = |rest: &mut &str| {
        let name;
        (name, *rest) =
            rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len()));
        (!name.is_empty() && depth <= MAX_DEPTH).then(|| name.to_owned())
    };
    let mut parts = Vec::new();
    while parts.is_empty() || takes(rest, ' ') {
        let mut own = Part { key: name(rest)?, is_optional: takes(rest, '?'), ..Part::default() };
        while takes(rest, '$') {
            own.switches.push(name(rest)?);
        }
        if takes(rest, '{') {
            own.inner = read(rest, depth + 1).filter(|_| takes(rest, '}'))?;
        }
        parts.push(own);
    }
    Some(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_is_read_as_it_was_written_and_other_text_is_refused() {
        let text = "a{b?$x$y{c} d$z} e";
        assert_eq!(String::from(ResultTree::try_from(text.to_owned()).unwrap()), text);
        for text in ["", "a{", "a{}", "a}", "a$", "a  b", "é", &"a{".repeat(9999)] {
            assert!(ResultTree::try_from(text.to_owned()).is_err(), "{text}");
        }
    }
}
