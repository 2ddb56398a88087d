//! Records what scaffolding leaves out, and tells the user why.

use std::collections::{BTreeMap, BTreeSet};

use crate::kinds::Unfit;

/// How many names one line lists, unless all are asked for.
const LISTED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Action,
    MayAct,
    Credential,
    OnlyCredentials,
    Upload,
    Undefined,
    Hidden,
    Omitted,
    Deprecated,
    Plumbing,
    NoContent,
    Namespace,
    FarNamespace,
    RivalSize,
    NeedsArguments,
    Rows,
    Worth,
}

impl Reason {
    fn text(self) -> &'static str {
        match self {
            Self::Action => "changes something, so selecting it would run it",
            Self::MayAct => {
                "may change something; if it does, `--mutations field.member` makes its tool, and if not, `--keep \
                 Type.field` selects it"
            }
            Self::Credential => "holds a credential; `--keep Type.field` brings one back",
            Self::OnlyCredentials => "gives nothing but credentials; `--keep Type.field` brings one back",
            Self::Upload => "takes a file, which a tool cannot",
            Self::Undefined => "uses a type that the schema does not define",
            Self::Hidden => "is marked `@mcpHidden`, or needs what is",
            Self::Omitted => "is named by `omit`",
            Self::Deprecated => "is deprecated",
            Self::Plumbing => "serves a client library or a gateway, and tells a model nothing",
            Self::NoContent => "has no field to select without further arguments or depth; try `--nested` or `--depth`",
            Self::Namespace => "only groups other mutations, each of which is a tool of its own",
            Self::FarNamespace => "groups mutations that have tools by shorter paths, or lies too deep",
            Self::RivalSize => "pages in a second way, which servers refuse beside the default page size",
            Self::NeedsArguments => "needs an argument; `--nested` makes tools of such fields",
            Self::Rows => "would make a count fetch rows",
            Self::Worth => "is worth less than the fields that fit; see `--keep`, `--max-fields` and `--depth`",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Thing {
    Tool,
    Argument,
    Field,
}

/// Schema coordinates, by what they are and why they are not in the operations.
#[derive(Debug, Default)]
pub struct LeftOut {
    names: BTreeMap<(Thing, Reason), BTreeSet<String>>,
    /// The settings that picked nothing, each with its pattern.
    idle_patterns: Vec<(&'static str, String)>,
    /// The patterns of `keep` that name a field which some operation selects.
    pub(super) honoured: BTreeSet<String>,
    /// The others, each with a field that it names and any reason why that cannot be selected.
    pub(super) not_kept: Vec<(String, Option<Reason>)>,
    /// How many more fields `nested` would make tools of.
    pub(super) nested: usize,
}

impl LeftOut {
    pub(super) fn add_tool(&mut self, coordinate: String, reason: Reason) {
        self.names.entry((Thing::Tool, reason)).or_default().insert(coordinate);
    }

    pub(super) fn add_argument(&mut self, owner: &str, field: &str, argument: &str, reason: Reason) {
        self.names.entry((Thing::Argument, reason)).or_default().insert(format!("{owner}.{field}({argument}:)"));
    }

    pub(super) fn add_field(&mut self, owner: &str, field: &str, reason: Reason) {
        self.names.entry((Thing::Field, reason)).or_default().insert(format!("{owner}.{field}"));
    }

    pub(super) fn add_idle_pattern(&mut self, setting: &'static str, pattern: &str) {
        self.idle_patterns.push((setting, pattern.to_owned()));
    }

    /// With `each`, a line for each. Otherwise every tool, action and credential is named, and the rest are summed up.
    pub fn lines(&self, each: bool) -> Vec<String> {
        let idle = |(key, pattern): &(_, String)| format!("warning: `{key}` has {pattern:?}, which matches no field");
        let (mut lines, mut unnamed) = (self.idle_patterns.iter().map(idle).collect::<Vec<_>>(), 0);
        for (field, reason) in &self.not_kept {
            let why = reason.map_or("lies in no tool's result; try `--depth` or `--nested`", Reason::text);
            lines.push(format!("warning: `keep` names {field}, which is not selected: it {why}"));
        }
        for (&(thing, reason), names) in &self.names {
            let why = reason.text();
            let is_notable = !matches!(reason, Reason::Deprecated | Reason::RivalSize);
            let is_a_guard = matches!(reason, Reason::Action | Reason::MayAct | Reason::Credential);
            if each || is_a_guard || (thing == Thing::Tool && (is_notable || names.len() == 1)) {
                lines.extend(names.iter().map(|name| format!("Left out {name}: it {why}")));
            } else if thing == Thing::Tool || (thing == Thing::Argument && is_notable) {
                let listed: Vec<&str> = names.iter().take(LISTED).map(String::as_str).collect();
                let more =
                    if names.len() > LISTED { format!(" and {} more", names.len() - LISTED) } else { String::new() };
                lines.push(format!("Left out {}{more}: each {why}", listed.join(", ")));
            } else {
                unnamed += names.len();
            }
        }
        if unnamed > 0 {
            lines.push(format!("Further fields and arguments left out: {unnamed}; `scaffold --explain` says why"));
        }
        if self.nested > 0 {
            lines.push(format!(
                "Fields one level down that take arguments: {}; `--nested` makes tools of them",
                self.nested
            ));
        }
        lines
    }
}

impl From<Unfit> for Reason {
    fn from(unfit: Unfit) -> Self {
        match unfit {
            Unfit::Plumbing => Self::Plumbing,
            Unfit::Deprecated => Self::Deprecated,
            Unfit::Undefined => Self::Undefined,
        }
    }
}
