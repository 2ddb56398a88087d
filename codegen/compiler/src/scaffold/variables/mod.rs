//! Declares a variable for each argument in an operation that a model should set.

mod inner;

use std::collections::{HashMap, HashSet};

use apollo_compiler::Name;
use apollo_compiler::ast::{FieldDefinition, InputValueDefinition};
use heck::ToSnakeCase;

use super::inputs::Inputs;
use super::left_out::{LeftOut, Reason};
use super::paging::Paging;
use super::paths::Step;
use crate::canonical;
use crate::kinds::is_connection;
pub(super) use inner::unfilled;

const PAGE_SIZE: u32 = 20;

/// What a field on an operation's path is there for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// The field leads to the data that is wanted.
    Way,
    /// The field picks what an action is done to, so dropping an argument could widen the action.
    Target,
    /// The field is the last of the path.
    Subject,
}

pub(super) struct Variables<'a> {
    inputs: Inputs<'a>,
    max_page_size: u32,
    declared: Vec<String>,
    taken: HashSet<String>,
    /// The one variable that sizes all the lists that cannot be paged, by its type.
    shared: HashMap<Name, String>,
    /// The variables for the other arguments of inner fields, by their wanted name and their type.
    inner: HashMap<(String, String), String>,
}

impl<'a> Variables<'a> {
    pub fn new(inputs: Inputs<'a>, max_page_size: u32) -> Self {
        Self {
            inputs,
            max_page_size,
            declared: Vec::new(),
            taken: HashSet::new(),
            shared: HashMap::new(),
            inner: HashMap::new(),
        }
    }

    /// The operation's variable definitions, with their brackets.
    pub fn definitions(&self) -> String {
        match self.declared.join(", ") {
            line if line.is_empty() => line,
            line if line.len() <= 60 => format!("({line})"),
            _ => format!("(\n  {}\n)", self.declared.join("\n  ")),
        }
    }

    /// The argument list of a field on the operation's path, or why one that it requires cannot be taken.
    pub fn for_step(
        &mut self,
        (owner, field): Step<'a>,
        paging: Option<&Paging<'a>>,
        part: Part,
        left_out: &mut LeftOut,
    ) -> Result<String, Reason> {
        let (schema, is_last) = (self.inputs.schema, part == Part::Subject);
        let is_paged = is_connection(schema, field.ty.inner_named_type()) && field.argument_by_name("first").is_some();
        let mut passed = Vec::new();
        for argument in &field.arguments {
            let ty = argument.ty.inner_named_type();
            let paging_here = paging.filter(|paging| paging.argument().name == argument.name);
            let beside = paging.filter(|paging| paging.within.is_empty());
            let is_among = |others: &[&InputValueDefinition]| others.iter().any(|other| other.name == argument.name);
            let is_rival =
                beside.is_some_and(|paging| is_among(&paging.rivals)) || (is_paged && argument.name == "before");
            // A field on the way keeps an optional argument only if that may be what picks the object.
            let may_pick = !is_paged
                && !field.arguments.iter().any(|other| other.is_required())
                && schema.get_scalar(ty).is_some();
            let is_needed = argument.is_required() || paging_here.is_some();
            if !is_needed && part == Part::Way && !may_pick {
                continue;
            }
            let mut only = self.inputs.narrowed(ty);
            let reason = match &only {
                Some((paths, reason)) if paths.is_empty() && argument.is_required() => return Err(*reason),
                Some((paths, reason)) if paths.is_empty() => Some(*reason),
                _ if !is_needed && is_rival => Some(Reason::RivalSize),
                _ => (!is_needed && argument.directives.has("deprecated")).then_some(Reason::Deprecated),
            };
            if let Some(reason) = reason {
                left_out.add_argument(owner, &field.name, &argument.name, reason);
                continue;
            } else if let Some((_, reason)) = only.as_ref().filter(|(_, reason)| *reason != Reason::Hidden) {
                left_out.add_argument(owner, &field.name, &format!("part of {}", argument.name), *reason);
            }
            if let Some(paging) = paging_here.filter(|paging| !paging.within.is_empty() && !paging.rivals.is_empty()) {
                for rival in &paging.rivals {
                    let path = format!("{}.{}", argument.name, rival.name);
                    left_out.add_argument(owner, &field.name, &path, Reason::RivalSize);
                }
                only = only.or_else(|| Some((self.without_rivals(paging), Reason::RivalSize)));
            }
            let mut declared = match (paging_here, beside.filter(|paging| is_among(&paging.further))) {
                (Some(paging), _) => self.page_size(paging),
                (None, Some(paging)) => {
                    format!("{}{}", (*argument.ty).clone().nullable(), self.bounds("", paging, self.max_page_size))
                }
                (None, None) => self.as_declared(argument),
            };
            if let Some((paths, _)) = only {
                let paths: Vec<String> = paths.iter().map(|path| canonical::string(path)).collect();
                declared += &self.directive(&format!("only: [{}]", paths.join(", ")));
            }
            let name = if is_last { argument.name.to_string() } else { inner_name(field, argument) };
            passed.push(format!("{}: ${}", argument.name, self.declare(name, &declared)));
        }
        Ok(if passed.is_empty() { String::new() } else { format!("({})", passed.join(", ")) })
    }

    /// The argument list of a field that a model wrote: a variable for each argument that it passed, and for the size.
    pub fn for_recorded(
        &mut self,
        field: &FieldDefinition,
        passed: &[&Name],
        paging: Option<&Paging<'a>>,
        is_root: bool,
    ) -> String {
        let is_among = |all: &[&InputValueDefinition], name: &Name| all.iter().any(|own| own.name == *name);
        let mut written = Vec::new();
        for argument in &field.arguments {
            let declared = match paging.map(|own| (own, own.within.is_empty())) {
                Some((paging, _)) if paging.argument().name == argument.name => self.page_size(paging),
                Some((paging, true)) if is_among(&paging.rivals, &argument.name) => continue,
                _ if !passed.contains(&&argument.name) => continue,
                Some((paging, true)) if is_among(&paging.further, &argument.name) => {
                    format!("{}{}", argument.ty, self.bounds("", paging, self.max_page_size))
                }
                _ => self.as_declared(argument),
            };
            let name = if is_root { argument.name.to_string() } else { inner_name(field, argument) };
            written.push(format!("{}: ${}", argument.name, self.declare(name, &declared)));
        }
        if written.is_empty() { String::new() } else { format!("({})", written.join(", ")) }
    }

    fn declare(&mut self, mut name: String, declared: &str) -> String {
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        self.declared.push(format!("${name}: {declared}"));
        name
    }

    fn as_declared(&self, argument: &InputValueDefinition) -> String {
        match &argument.default_value {
            Some(default) if self.inputs.is_plain_default(argument) => {
                format!("{} = {}", argument.ty, canonical::value(default))
            }
            Some(default) if default.is_null() && argument.ty.is_non_null() => argument.ty.to_string(),
            // Left out, the server applies its own default, which may be no valid literal.
            Some(_) => (*argument.ty).clone().nullable().to_string(),
            None => argument.ty.to_string(),
        }
    }

    /// The variable that is the size of the operation's own list, or the input that holds it.
    fn page_size(&self, paging: &Paging<'_>) -> String {
        let (argument, most) = (paging.argument(), paging.most(self.max_page_size));
        let own = paging.size.default_value.as_ref().and_then(|default| u32::try_from(default.to_i32()?).ok());
        let size = own.filter(|size| (1..=most).contains(size)).unwrap_or(PAGE_SIZE.min(most));
        if paging.within.is_empty() {
            return format!("{} = {size}{}", argument.ty, self.bounds("", paging, most));
        }
        let own = || format!("{} = {{ {} }}", argument.ty, paging.wrapped(format!("{}: {size}", paging.size.name), 1));
        let mut declared = if paging.needs_more { self.as_declared(argument) } else { own() };
        declared +=
            &self.bounds(&format!("path: \"{}\", default: {size}, ", inner_path(paging, paging.size)), paging, most);
        for other in &paging.further {
            declared += &self.bounds(&format!("path: \"{}\", ", inner_path(paging, other)), paging, most);
        }
        declared
    }

    /// To many APIs 0 or -1 is no limit at all. To a Relay connection, 0 is a way to ask for the count alone.
    fn bounds(&self, before: &str, paging: &Paging<'_>, most: u32) -> String {
        let least = u8::from(paging.size.name != "first" || !paging.has_cursor);
        self.directive(&format!("{before}min: {least}, max: {}", paging.most(most)))
    }

    /// An operation that a model is to send as it stands has none of our directives.
    pub fn has_directives(&self) -> bool {
        self.inputs.whole.is_some()
    }

    fn directive(&self, arguments: &str) -> String {
        if self.has_directives() { format!(" @mcpToolVariable({arguments})") } else { String::new() }
    }

    fn without_rivals(&self, paging: &Paging<'_>) -> Vec<String> {
        let (mut paths, mut start) = (Vec::new(), String::new());
        for (index, outer) in paging.within.iter().enumerate() {
            let next = paging.within.get(index + 1);
            let left = next.map_or(paging.rivals.as_slice(), std::slice::from_ref);
            let object = self.inputs.schema.get_input_object(outer.ty.inner_named_type());
            let all = object.into_iter().flat_map(|ty| ty.fields.keys());
            let kept = all.filter(|name| left.iter().all(|other| other.name != **name));
            paths.extend(kept.map(|name| format!("{start}{name}")));
            start.extend(next.map(|next| format!("{}.", next.name)));
        }
        paths
    }
}

fn inner_name(field: &FieldDefinition, argument: &InputValueDefinition) -> String {
    format!("{}_{}", field.name.to_snake_case(), argument.name.to_snake_case())
}

fn inner_path(paging: &Paging<'_>, last: &InputValueDefinition) -> String {
    let steps: Vec<&str> = paging.within.iter().skip(1).chain([&last]).map(|step| step.name.as_str()).collect();
    steps.join(".")
}
