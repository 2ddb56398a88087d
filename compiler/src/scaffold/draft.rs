//! Takes a path of fields from a root, and gives an operation that selects its last field.

use std::collections::HashSet;
use std::fmt::Write;

use apollo_compiler::ast::{FieldDefinition, InputValueDefinition, OperationType};
use apollo_compiler::schema::ExtendedType;
use apollo_compiler::{Name, Node, Schema};
use heck::ToSnakeCase;

use super::selection::{ImplementersMap, Selector, is_connection};
use crate::canonical;
use crate::config::Config;

const DEFAULT_DEPTH: usize = 2;
const MAX_DEPTH: usize = 16;
const DEFAULT_MAX_FIELDS: usize = 60;
const PAGE_SIZE: u32 = 20;
/// Under the limit of clients on a description.
const DESCRIPTION_CHARS: usize = 1000;

/// A field, and the type that it is selected on.
pub type Step<'a> = (&'a Name, &'a Node<FieldDefinition>);

/// An operation in parts, so that its directive can be written on or off.
pub struct Draft {
    /// `query Name(...)`.
    pub head: String,
    /// The arguments of `@mcpTool`, in their brackets.
    pub annotation: String,
    /// `{ ... }`.
    pub body: String,
}

pub struct Drafter<'a> {
    /// Without what is hidden.
    schema: &'a Schema,
    /// With it, if the operation has to keep a model from passing hidden input fields.
    whole: Option<&'a Schema>,
    implementers: ImplementersMap,
    depth: usize,
    max_fields: usize,
    takes_uploads: bool,
}

impl<'a> Drafter<'a> {
    pub fn new(schema: &'a Schema, whole: Option<&'a Schema>, config: &Config) -> Self {
        Self {
            schema,
            whole,
            implementers: schema.implementers_map(),
            depth: config.scaffold.depth.map_or(DEFAULT_DEPTH, usize::from).min(MAX_DEPTH),
            max_fields: config.scaffold.max_fields.map_or(DEFAULT_MAX_FIELDS, usize::from),
            takes_uploads: config.scalars.contains_key("Upload"),
        }
    }

    /// `None` if a required argument is one that no tool can take.
    pub fn draft(&self, kind: OperationType, name: &str, path: &[Step<'a>]) -> Option<Draft> {
        let &(_, last) = path.last()?;
        let (mut variables, mut taken) = (Vec::new(), HashSet::new());
        let (mut body, mut closers, mut indent) = (String::from("{\n"), Vec::new(), 2);
        let mut current = self.schema.root_operation(kind)?;
        for (index, &(owner, field)) in path.iter().enumerate() {
            let is_last = index + 1 == path.len();
            if owner != current {
                let _ = writeln!(body, "{:indent$}... on {owner} {{", "");
                closers.push(indent);
                indent += 2;
            }
            current = field.ty.inner_named_type();
            let arguments = self.arguments(field, is_last, &mut variables, &mut taken)?;
            let _ = write!(body, "{:indent$}{}{arguments}", "", field.name);
            let inside = if is_last {
                Selector::select(self.schema, &self.implementers, current, self.depth, self.max_fields, indent + 2)
            } else {
                Some(String::new())
            };
            match inside {
                Some(inside) => {
                    let _ = write!(body, " {{\n{inside}");
                    closers.push(indent);
                    indent += 2;
                }
                None => body.push('\n'),
            }
        }
        for &indent in closers.iter().rev().chain(&[0]) {
            _ = writeln!(body, "{:indent$}}}", "");
        }
        let variables = match variables.join(", ") {
            line if line.is_empty() => line,
            line if line.len() <= 60 => format!("({line})"),
            _ => format!("(\n  {}\n)", variables.join("\n  ")),
        };
        let annotation = format!("(description: {})", canonical::string(&description(kind, path, last)));
        Some(Draft { head: format!("{kind} {name}{variables}"), annotation, body })
    }

    /// Declares a variable for each argument that is worth one, and gives the field's argument list.
    fn arguments(
        &self,
        field: &'a FieldDefinition,
        is_last: bool,
        variables: &mut Vec<String>,
        taken: &mut HashSet<String>,
    ) -> Option<String> {
        let is_paged =
            is_connection(self.schema, field.ty.inner_named_type()) && field.argument_by_name("first").is_some();
        let mut passed = Vec::new();
        for argument in &field.arguments {
            // `first` has a default, and servers refuse it together with `last`.
            let pages_back = is_paged && (argument.name == "last" || argument.name == "before");
            let is_page_size = is_paged
                && argument.name == "first"
                && argument.ty.inner_named_type() == "Int"
                && !argument.ty.is_list();
            // A field on the way keeps an optional argument only if that may be what picks the object.
            let may_pick =
                !is_paged && !field.arguments.iter().any(|other| other.is_required()) && self.is_scalar(argument);
            let wanted = argument.is_required()
                || is_page_size
                || (!pages_back && !argument.directives.has("deprecated") && (is_last || may_pick));
            let only = match self.only(argument).filter(|_| wanted) {
                Some(only) => only,
                None if argument.is_required() => return None,
                None => continue,
            };
            let mut name = if is_last {
                argument.name.to_string()
            } else {
                format!("{}_{}", field.name.to_snake_case(), argument.name.to_snake_case())
            };
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            // Left out, the server applies its own default, which may be no valid literal.
            let has_default = argument.default_value.is_some();
            let ty = if has_default { (*argument.ty).clone().nullable() } else { (*argument.ty).clone() };
            let declared = match &argument.default_value {
                None if is_page_size => format!("{ty} = {PAGE_SIZE}"),
                Some(default) if self.is_plain_default(argument) => {
                    format!("{} = {}", argument.ty, canonical::value(default))
                }
                Some(default) if default.is_null() && argument.ty.is_non_null() => argument.ty.to_string(),
                _ => ty.to_string(),
            };
            variables.push(format!("${name}: {declared}{only}"));
            passed.push(format!("{}: ${name}", argument.name));
        }
        Some(if passed.is_empty() { String::new() } else { format!("({})", passed.join(", ")) })
    }

    fn is_scalar(&self, argument: &InputValueDefinition) -> bool {
        self.schema.types.get(argument.ty.inner_named_type()).is_some_and(ExtendedType::is_scalar)
    }

    fn is_plain_default(&self, argument: &InputValueDefinition) -> bool {
        let name = argument.ty.inner_named_type();
        let Some(default) = argument.default_value.as_ref().filter(|_| !argument.ty.is_list()) else {
            return false;
        };
        match name.as_str() {
            "Int" => default.to_i32().is_some(),
            "Float" => default.to_f64().is_some(),
            "Boolean" => default.to_bool().is_some(),
            "String" => default.as_str().is_some(),
            _ => self
                .schema
                .get_enum(name)
                .zip(default.as_enum())
                .is_some_and(|(ty, value)| ty.values.contains_key(value)),
        }
    }

    /// The directive that keeps a model to the usable parts of the argument, or `None` if there are none.
    fn only(&self, argument: &'a InputValueDefinition) -> Option<String> {
        let ty = argument.ty.inner_named_type();
        if self.is_whole(ty) {
            return Some(String::new());
        }
        let paths: Vec<String> =
            self.usable_paths(ty, &mut Vec::new()).iter().map(|path| canonical::string(path)).collect();
        (!paths.is_empty()).then(|| {
            self.whole.map_or_else(String::new, |_| format!(" @mcpToolVariable(only: [{}])", paths.join(", ")))
        })
    }

    /// Whether a tool can take all of the input type: nothing in it is hidden, undefined or a file.
    fn is_whole(&self, ty: &Name) -> bool {
        let size = |ty: Option<&ExtendedType>| match ty {
            Some(ExtendedType::InputObject(ty)) => ty.fields.len(),
            Some(ExtendedType::Enum(ty)) => ty.values.len(),
            _ => 0,
        };
        let (mut pending, mut seen) = (vec![ty], HashSet::from([ty]));
        while let Some(name) = pending.pop() {
            let shown = self.schema.types.get(name);
            let shrunk = self.whole.is_some_and(|whole| size(whole.types.get(name)) != size(shown));
            if shrunk || !shown.is_some_and(ExtendedType::is_input_type) || (name == "Upload" && !self.takes_uploads) {
                return false;
            }
            let fields = self.schema.get_input_object(name).into_iter().flat_map(|ty| ty.fields.values());
            pending.extend(fields.map(|field| field.ty.inner_named_type()).filter(|inner| seen.insert(inner)));
        }
        true
    }

    fn usable_paths(&self, ty: &'a Name, open: &mut Vec<&'a Name>) -> Vec<String> {
        const MAX_STEPS: usize = 3;
        if let Some(ty) = self.schema.get_enum(ty) {
            return ty.values.keys().map(Name::to_string).collect();
        }
        let Some(object) = self.schema.get_input_object(ty).filter(|_| open.len() < MAX_STEPS && !open.contains(&ty))
        else {
            return Vec::new();
        };
        open.push(ty);
        let mut paths = Vec::new();
        for field in object.fields.values() {
            let (inner, before) = (field.ty.inner_named_type(), paths.len());
            if self.is_whole(inner) {
                paths.push(field.name.to_string());
            } else {
                paths.extend(self.usable_paths(inner, open).iter().map(|path| format!("{}.{path}", field.name)));
            }
            if field.is_required() && paths.len() == before {
                paths.clear();
                break;
            }
        }
        open.pop();
        paths
    }
}

fn description(kind: OperationType, path: &[Step<'_>], last: &FieldDefinition) -> String {
    let names: Vec<&str> = path.iter().map(|(_, field)| field.name.as_str()).collect();
    let words: Vec<&str> = last.description.as_deref().unwrap_or_default().split_whitespace().collect();
    match words.join(" ") {
        text if text.is_empty() => format!("Runs the {} {kind}.", names.join(".")),
        text if text.chars().count() > DESCRIPTION_CHARS => text.chars().take(DESCRIPTION_CHARS).chain(['…']).collect(),
        text => text,
    }
}
