//! Takes a tool, and warns of each name in it for which a model's provider refuses the whole list.

use crate::catalog::Tool;
use crate::report::{Report, Warning};
use crate::select::Marked;

/// Of a tool's name for OpenAI, and of a property's for Anthropic.
pub(crate) const LONGEST_NAME: usize = 64;
/// Cursor takes about 60 characters for the server's name and the tool's together.
const LONG_NAME: usize = 50;

pub(super) fn check_names(tool: &Tool, marked: &Marked, prefix: &str, report: &mut Report) {
    let name = format!("{prefix}{}", tool.name.as_str());
    let rules = [
        (name.contains('.'), "OpenAI", "takes only letters, digits, `_` and `-`"),
        (!name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_'), "Gemini", "wants a letter or `_` first"),
    ];
    for (_, provider, rule) in rules.into_iter().filter(|(is_broken, ..)| *is_broken) {
        let message = format!("{provider} refuses a list that has a tool named `{name}`: it {rule}");
        let help = if prefix.is_empty() { "" } else { ", or change the name prefix" };
        let help = format!("give it another name with `@mcpTool(name: \"...\")`{help}");
        report.warn(Warning::UnportableName, marked.name.location(), message, help);
    }
    let length = if name.len() > LONGEST_NAME {
        Some(format!(
            "OpenAI refuses a list that has a tool named `{name}`: it takes at most {LONGEST_NAME} characters"
        ))
    } else {
        let name = tool.name.as_str();
        (name.len() > LONG_NAME).then(|| format!(
            "the name `{name}` is over {LONG_NAME} characters, too long for some clients once they add the server's name"
        ))
    };
    if let Some(message) = length {
        report.warn(
            Warning::LongName,
            marked.name.location(),
            message,
            "give a shorter one: `@mcpTool(name: \"...\")`",
        );
    }
    for argument in tool.arguments.iter().filter(|argument| argument.name.len() > LONGEST_NAME) {
        let message = format!(
            "Anthropic refuses a list that has an argument named `{}`: it takes at most 64 characters",
            argument.name
        );
        report.warn(Warning::UnportableName, argument.name.location(), message, "give the variable a shorter name");
    }
}
