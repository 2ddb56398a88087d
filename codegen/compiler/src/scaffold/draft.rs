//! Drafts the operation that selects the last field of a path from a root type.

use std::fmt::Write;

use apollo_compiler::Schema;
use apollo_compiler::ast::{FieldDefinition, OperationType};

use super::candidates::field_patterns;
use super::inputs::Inputs;
use super::left_out::{LeftOut, Reason};
use super::paging::Paging;
use super::paths::Step;
use super::roles::{Picks, Rater};
use super::selection::{Subject, select};
use super::variables::{Part, Variables};
use crate::actions::{Actions, Effect};
use crate::config::Config;
use crate::credentials;
use crate::fields::is_leaf;
use crate::kinds::is_root;
use crate::report::Diagnostic;

const DEFAULT_DEPTH: usize = 2;
const MAX_DEPTH: usize = 16;
const DEFAULT_MAX_FIELDS: usize = 60;
/// A part takes about 20 lexical tokens, and Apollo Router refuses a document of more than 15,000.
const DEFAULT_MAX_OPTIONAL: usize = 500;
pub(super) const DEFAULT_MAX_PAGE_SIZE: u16 = 100;

/// An operation in parts, so that its directive can be written on or off.
pub struct Draft<'a> {
    /// `query Name(...)`.
    pub head: String,
    /// `{ ... }`.
    pub body: String,
    /// The fields that the operation selects of its subject, best first.
    pub(super) shown: Vec<&'a FieldDefinition>,
    pub(super) is_paged: bool,
}

pub struct Drafter<'a> {
    pub(super) rater: Rater<'a>,
    inputs: Inputs<'a>,
    depth: usize,
    max_fields: usize,
    max_page_size: u16,
    is_lean: bool,
    max_optional: usize,
}

impl<'a> Drafter<'a> {
    /// `schema` is `whole` without what is hidden. Without `whole`, an operation has none of our directives.
    pub fn new(schema: &'a Schema, whole: Option<&'a Schema>, config: &Config) -> Result<Self, Diagnostic> {
        let settings = &config.scaffold;
        Ok(Self {
            rater: Rater::new(
                schema,
                Actions::new(whole.unwrap_or(schema)),
                Picks {
                    kept: field_patterns(schema, "keep", &settings.keep)?,
                    omitted: field_patterns(schema, "omit", &settings.omit)?,
                },
            ),
            inputs: Inputs { schema, whole, takes_uploads: config.scalars.contains_key("Upload") },
            depth: settings.depth.map_or(DEFAULT_DEPTH, usize::from).min(MAX_DEPTH),
            max_fields: settings.max_fields.map_or(DEFAULT_MAX_FIELDS, usize::from).min(usize::MAX / 2),
            max_page_size: settings.max_page_size.map_or(DEFAULT_MAX_PAGE_SIZE, u16::from),
            is_lean: settings.lean == Some(true) && whole.is_some(),
            max_optional: if whole.is_some() { settings.max_optional.unwrap_or(DEFAULT_MAX_OPTIONAL) } else { 0 },
        })
    }

    /// Fails with the reason why the field makes no tool.
    pub fn draft(
        &self,
        kind: OperationType,
        name: &str,
        path: &[Step<'a>],
        left_out: &mut LeftOut,
    ) -> Result<Draft<'a>, Reason> {
        let schema = self.rater.schema;
        let &(owner, last) = path.last().ok_or(Reason::NoContent)?;
        self.check(kind, (owner, last))?;
        let danger = path.iter().filter(|_| kind.is_query()).find_map(|(at, field)| self.rater.danger(at, field, true));
        danger.map_or(Ok(()), Err)?;
        let mut variables = Variables::new(self.inputs, self.max_page_size.into());
        let (mut body, mut closers, mut indent) = (String::from("{\n"), Vec::new(), 2);
        let mut current = schema.root_operation(kind).ok_or(Reason::Undefined)?;
        let mut paging = None;
        for (index, &(owner, field)) in path.iter().enumerate() {
            if owner != current {
                let _ = writeln!(body, "{:indent$}... on {owner} {{", "");
                closers.push(indent);
                indent += 2;
            }
            current = field.ty.inner_named_type();
            // A mutation's `limit` says how many rows it changes, which is not ours to choose.
            let only_reads = kind.is_query() || self.rater.actions.effect(owner, field) == Effect::Reads;
            paging = Paging::of(schema, field).filter(|_| only_reads);
            let outer = if only_reads { Part::Way } else { Part::Target };
            let part = if index + 1 == path.len() { Part::Subject } else { outer };
            let arguments = variables.for_step((owner, field), paging.as_ref(), part, left_out)?;
            let _ = write!(body, "{:indent$}{}{arguments}", "", field.name);
            if is_leaf(schema, field) {
                body.push('\n');
            } else {
                body.push_str(" {\n");
                closers.push(indent);
                indent += 2;
            }
        }
        let mut shown = Vec::new();
        if !kind.is_query() && is_root(schema, last.ty.inner_named_type()) {
            // Any field of the root would have nothing to do with the change, and could fail after it.
            _ = writeln!(body, "{:indent$}__typename", "");
        } else if !is_leaf(schema, last) {
            let subject = Subject {
                field: last,
                is_query: kind.is_query(),
                takes_cursor: paging.as_ref().is_some_and(|paging| paging.has_cursor)
                    || last.arguments.iter().any(|argument| Paging::is_cursor(argument)),
                depth: self.depth,
                max_fields: self.max_fields,
                is_lean: self.is_lean,
                max_optional: self.max_optional,
            };
            let selection = select(&self.rater, &subject, &mut variables, left_out);
            match (selection.tree.has_content(0), kind.is_query(), selection.has_credentials) {
                (true, ..) => body += &selection.tree.print(indent, &mut variables),
                (false, _, true) => return Err(Reason::OnlyCredentials),
                (false, true, false) => return Err(Reason::NoContent),
                // A mutation is run for its effect, but GraphQL needs something selected.
                (false, false, false) => _ = writeln!(body, "{:indent$}__typename", ""),
            }
            shown = selection.shown;
        }
        for &indent in closers.iter().rev().chain(&[0]) {
            _ = writeln!(body, "{:indent$}}}", "");
        }
        Ok(Draft { head: format!("{kind} {name}{}", variables.definitions()), body, shown, is_paged: paging.is_some() })
    }

    fn check(&self, kind: OperationType, (owner, field): Step<'a>) -> Result<(), Reason> {
        let (schema, ty) = (self.rater.schema, field.ty.inner_named_type());
        let is_roots_id = is_root(schema, owner) && ty == "ID" && (field.name == "id" || field.name == "nodeId");
        if kind.is_query() && field.arguments.is_empty() && (is_root(schema, ty) || is_roots_id) {
            Err(Reason::Plumbing)
        } else if self.rater.actions.effect(owner, field) == Effect::Groups {
            Err(Reason::Namespace)
        } else if credentials::is_held_by(schema, owner, field) && !self.rater.is_kept(owner, &field.name) {
            Err(Reason::Credential)
        } else {
            Ok(())
        }
    }
}
