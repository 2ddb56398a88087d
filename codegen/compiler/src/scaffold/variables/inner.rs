//! The arguments of fields inside a result: the size, filter and sort of a list, and what a field is named for.

use apollo_compiler::ast::{FieldDefinition, InputValueDefinition};
use heck::ToSnakeCase;
use mcp_codegen_definitions::english::{SORTING, WHICH_ONE};
use mcp_codegen_definitions::paging;

use super::{Variables, inner_name};
use crate::canonical;
use crate::scaffold::paging::Paging;
use crate::scaffold::tree::Line;
use crate::words::Words;

/// For a list inside the result, and for one inside each item of a list, where sizes multiply.
const INNER_PAGE_SIZE: u32 = 10;
const NESTED_PAGE_SIZE: u32 = 5;
/// How many times fewer items a list inside each item may have.
const NESTED_SHARE: u32 = 4;

impl<'a> Variables<'a> {
    /// The argument list of a field inside the result. `size` has what [`Self::for_size`] gave for it.
    pub fn for_nested(
        &mut self,
        field: &'a FieldDefinition,
        size: Option<(&Paging<'a>, &str)>,
        line: &Line<'_>,
    ) -> String {
        let narrows = |own: &InputValueDefinition| {
            line.is_narrowable && (paging::is_filter(&own.name) || Words::of(&own.name).starts_with(SORTING))
        };
        let mut passed = Vec::new();
        if let Some((paging, members)) = size {
            let holder =
                paging.within.last().and_then(|own| self.inputs.schema.get_input_object(own.ty.inner_named_type()));
            let beside = holder.into_iter().flat_map(|holder| holder.fields.values()).filter(|own| narrows(own));
            let all: Vec<String> = [members.to_owned()]
                .into_iter()
                .chain(beside.filter_map(|own| self.for_inner(Some(field), own)))
                .collect();
            passed.push(paging.wrapped(all.join(", "), 0));
        }
        passed.extend(
            field.arguments.iter().filter(|own| narrows(own)).filter_map(|own| self.for_inner(Some(field), own)),
        );
        passed.extend(unfilled(field).filter(|_| line.is_optional).and_then(|own| self.for_inner(None, own)));
        if passed.is_empty() { String::new() } else { format!("({})", passed.join(", ")) }
    }

    /// Passes an argument of an inner field. Those of one name and type share a variable, which is named for `list`.
    fn for_inner(&mut self, list: Option<&FieldDefinition>, argument: &InputValueDefinition) -> Option<String> {
        if argument.directives.has("deprecated") || self.inputs.flaw(argument.ty.inner_named_type()).is_some() {
            return None;
        }
        let name = list.map_or_else(|| argument.name.to_snake_case(), |list| inner_name(list, argument));
        // A field that looks things up fails on null, and gives nothing for an empty list.
        let declared = if list.is_none() && argument.ty.is_list() {
            format!("{} = []", argument.ty)
        } else {
            self.as_declared(argument)
        };
        let known = self.inner.get(&(name.clone(), declared.clone())).cloned();
        let variable = known.unwrap_or_else(|| self.declare(name.clone(), &declared));
        self.inner.insert((name, declared), variable.clone());
        Some(format!("{}: ${variable}", argument.name))
    }

    /// The paging arguments of a list inside the result, without any input objects around them.
    pub fn for_size(&mut self, field: &FieldDefinition, paging: &Paging<'_>, is_pageable: bool) -> String {
        let ty = paging.size.ty.inner_named_type();
        let described = |text: String| format!("description: {}, ", canonical::string(&text));
        let size = match self.shared.get(ty).filter(|_| !is_pageable) {
            Some(shared) => shared.clone(),
            None if is_pageable => {
                let most = paging.most(self.max_page_size);
                let bounds = self.bounds(&described(format!("How many `{}` to give.", field.name)), paging, most);
                self.declare(inner_name(field, paging.size), &format!("{ty}! = {}{bounds}", INNER_PAGE_SIZE.min(most)))
            }
            None => {
                let most = paging.most(self.max_page_size.div_ceil(NESTED_SHARE));
                let about = described("How many items each inner list gives.".to_owned());
                let bounds = self.directive(&format!("{about}min: 1, max: {most}"));
                let name =
                    self.declare("nested_limit".to_owned(), &format!("{ty}! = {}{bounds}", NESTED_PAGE_SIZE.min(most)));
                self.shared.insert(ty.clone(), name.clone());
                name
            }
        };
        let mut members = format!("{}: ${size}", paging.size.name);
        let next = paging.next.filter(|next| is_pageable && self.inputs.flaw(next.ty.inner_named_type()).is_none());
        if let Some(next) = next {
            let about = format!("For a further page of `{}`: its `{}`.", field.name, next.name);
            let declared =
                self.as_declared(next) + &self.directive(&format!("description: {}", canonical::string(&about)));
            members += &format!(", {}: ${}", next.name, self.declare(inner_name(field, next), &declared));
        }
        members
    }
}

/// The argument without which a field may fail, although the schema lets it be left out.
///
/// The field is named for it, as in `statusByPartition(partitions:)` and `daemonStatus(daemonType:)`.
pub(crate) fn unfilled(field: &FieldDefinition) -> Option<&InputValueDefinition> {
    let [argument] = field.arguments.as_slice() else { return None };
    let (words, own) = (Words::of(&field.name), Words::of(&argument.name));
    let is_named_for_it = words.all().last().zip(own.all().first()).is_some_and(|(last, own)| own.starts_with(last));
    let picks_one = !field.ty.is_list()
        && own.all().len() > 1
        && own.ends_with(WHICH_ONE)
        && own.all().first() == words.all().first();
    (argument.default_value.is_none() && (picks_one || (words.has("by for") && is_named_for_it))).then_some(argument)
}
