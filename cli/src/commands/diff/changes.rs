//! The kinds of change, and the list of those that were found.

use std::collections::BTreeSet;

use serde::Serialize;

/// The JSON output has these names, so they are public contract.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Kind {
    ToolAdded,
    MutationAdded,
    ToolRemoved,
    ToolRenamed,
    ArgumentAdded,
    ArgumentRemoved,
    ArgumentRequired,
    ArgumentNarrowed,
    ArgumentWidened,
    BoundTightened,
    BoundLoosened,
    ResultFieldAdded,
    ResultFieldRemoved,
    ResultFieldRetyped,
    ResultFieldNarrowed,
    ScopeAdded,
    ScopeRemoved,
    MadePublic,
    NoLongerPublic,
    ToolsetAdded,
    ToolsetRemoved,
    ConfirmationAdded,
    ConfirmationRemoved,
    PromptAdded,
    PromptRemoved,
    ResourceAdded,
    ResourceRemoved,
    BindingChanged,
    DefinitionChanged,
    DocumentChanged,
}

#[derive(Serialize)]
pub(super) struct Change {
    pub tool: String,
    pub kind: Kind,
    pub breaking: bool,
    /// Whether the change lets the model do or see more, or might.
    pub widens: bool,
    pub detail: String,
}

/// The changes found so far, and the tool that the next changes are recorded against.
#[derive(Default)]
pub(super) struct Changes {
    pub tool: String,
    pub list: Vec<Change>,
    /// The old and the new name of each input type that was compared as the type of an argument.
    pub input_types: BTreeSet<(String, String)>,
}

impl Changes {
    pub fn add(&mut self, kind: Kind, detail: String) {
        self.add_judged(kind, false, detail);
    }

    /// Adds a change for which the caller judges whether it widens, because its kind does not say.
    pub fn add_judged(&mut self, kind: Kind, mut widens: bool, detail: String) {
        use Kind::*;
        let breaking = matches!(
            kind,
            ToolRemoved
                | ToolRenamed
                | ArgumentRemoved
                | ArgumentRequired
                | ArgumentNarrowed
                | ResultFieldRemoved
                | ScopeAdded
                | NoLongerPublic
                | BoundTightened
                | ToolsetRemoved
                | PromptRemoved
                | ResourceRemoved
                | ConfirmationAdded
                | ResultFieldRetyped
        );
        widens |= matches!(
            kind,
            ToolAdded
                | MutationAdded
                | ResultFieldAdded
                | ArgumentAdded
                | ArgumentWidened
                | BoundLoosened
                | ScopeRemoved
                | MadePublic
                | ToolsetAdded
                | ConfirmationRemoved
                | PromptAdded
                | ResourceAdded
                | BindingChanged
        );
        self.list.push(Change { tool: self.tool.clone(), kind, breaking, widens, detail });
    }

    pub fn scopes(&mut self, before: &[String], after: &[String]) {
        for scope in after.iter().filter(|scope| !before.contains(scope)) {
            self.add(Kind::ScopeAdded, format!("now needs the scope {}", code(scope)));
        }
        for scope in before.iter().filter(|scope| !after.contains(scope)) {
            self.add(Kind::ScopeRemoved, format!("no longer needs the scope {}", code(scope)));
        }
    }

    /// Records a changed text. Text steers a model, so it is shown whole, with invisible characters escaped.
    pub fn reworded(&mut self, what: &str, before: &Option<String>, after: &Option<String>) {
        let quoted = |text: &Option<String>| text.as_deref().map_or_else(|| "none".to_owned(), code_span);
        if before != after {
            self.add(Kind::DefinitionChanged, format!("{what} was {}, and is now {}", quoted(before), quoted(after)));
        }
    }
}

/// Quotes text in a code span, so that any Markdown in the text is not rendered.
pub(super) fn code_span(text: &str) -> String {
    format!("`{}`", format!("{text:?}").replace('`', "\\u{60}").replace('<', "\\u{3c}"))
}

/// Puts a name in a code span, escaped so that not even a name from an edited file can close the span.
pub(super) fn code(name: &str) -> String {
    let name = name.escape_debug().to_string().replace("\\\"", "\"").replace('`', "\\u{60}");
    format!("`{}`", if name.trim().is_empty() { "\"\"" } else { &name })
}
