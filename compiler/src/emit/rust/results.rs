//! Takes the shape of a result, and gives its Rust type.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Kind, idents};
use super::paths::{Paths, wrapped};
use super::text::docs;
use crate::catalog::{Branch, Owner, ResultField, ShapeId, ShapeKind, common_fields};

pub(super) fn shape(paths: &Paths<'_>, id: ShapeId) -> TokenStream {
    let Some(shape) = paths.catalog.shapes.get(id.0) else { return TokenStream::new() };
    let (Owner::Operation(owner) | Owner::Fragment(owner)) = &shape.owner;
    let doc = match (&shape.owner, shape.path.is_empty()) {
        (Owner::Operation(_), true) => docs(None, || format!("The result of `{owner}`."), None),
        _ => docs(shape.description.as_deref(), || format!("A selection of `{owner}`."), None),
    };
    let item = match &shape.kind {
        ShapeKind::Object { fields, includes, candidates } => structure(paths, id, fields, includes, candidates),
        ShapeKind::Tagged { key, branches, other } => enumeration(paths, id, key, branches, *other),
    };
    quote!(#doc #[derive(Clone, Debug, PartialEq)] #item)
}

fn field_names(fields: &[ResultField]) -> Vec<Ident> {
    idents(Kind::Field, &fields.iter().map(|field| &field.key).collect::<Vec<_>>(), &[])
}

fn structure(
    paths: &Paths<'_>,
    id: ShapeId,
    fields: &[ResultField],
    includes: &[ShapeId],
    candidates: &[Branch],
) -> TokenStream {
    let site = paths.home(id);
    let (ident, names) = (paths.shape(id, site), field_names(fields));
    let (mut declared, mut mapped) = (Vec::new(), Vec::new());
    for (field, name) in fields.iter().zip(&names) {
        let (key, named) = (field.key.as_str(), field.ty.inner_named_type());
        let value = wrapped(
            &field.ty,
            field.shape.map_or_else(|| paths.named(named, site), |inner| paths.shape(inner, site)),
            field.shape.is_some_and(|inner| paths.boxing.result(inner)),
        );
        let ty = if field.conditional || !field.ty.is_non_null() { quote!(Option<#value>) } else { value };
        let doc = docs(field.description.as_deref(), || format!("`{key}: {}`", field.ty), field.deprecation.as_deref());
        let (codec, presence) = (paths.codec(named), if field.conditional { quote!(optional) } else { quote!(always) });
        declared.push(quote!(#doc pub #name: #ty));
        mapped.push(quote!(#name = #key #codec #presence));
    }
    let told_apart = candidate_fields(paths, id, &names, candidates, &mut declared);
    let ours: HashMap<&str, &Ident> = fields.iter().map(|field| field.key.as_str()).zip(&names).collect();
    let conversions = includes.iter().map(|&fragment| {
        let (target, wanted) = (paths.shape(fragment, site), common_fields(&paths.catalog.shapes, fragment));
        let (theirs, ours) = (field_names(wanted), wanted.iter().map(|field| ours.get(field.key.as_str())));
        quote! {
            impl From<#ident> for #target {
                fn from(whole: #ident) -> Self { Self { #(#theirs: whole.#ours),* } }
            }
        }
    });
    quote! {
        pub struct #ident { #(#declared,)* }
        rt::object! { #ident { #(#mapped),* } #(#told_apart)* }
        #(#conversions)*
    }
}

/// Declares a field for each candidate, and gives the keys that it needs and those that rule it out.
fn candidate_fields(
    paths: &Paths<'_>,
    id: ShapeId,
    taken: &[Ident],
    candidates: &[Branch],
    declared: &mut Vec<TokenStream>,
) -> Vec<TokenStream> {
    if candidates.is_empty() {
        return Vec::new();
    }
    let fields_of = |branch: &Branch| common_fields(&paths.catalog.shapes, branch.shape);
    let all_keys: BTreeSet<&str> = candidates.iter().flat_map(fields_of).map(|field| field.key.as_str()).collect();
    let taken: Vec<String> = taken.iter().map(|name| name.to_string().trim_end_matches('_').to_owned()).collect();
    let labels: Vec<String> = candidates.iter().map(|branch| format!("on_{}", branch.label)).collect();
    let names = idents(Kind::Field, &labels, &taken.iter().map(String::as_str).collect::<Vec<_>>());
    let tests = candidates.iter().zip(names).map(|(branch, name)| {
        let ty = paths.shape(branch.shape, paths.home(id));
        let text = format!(
            "Set if the object has the fields selected on `{}`. Select `__typename` to get an enum instead.",
            branch.label
        );
        let doc = docs(None, || text, None);
        declared.push(quote!(#doc pub #name: Option<Boxed<#ty>>));
        let needed = fields_of(branch).iter().filter(|field| !field.conditional).map(|field| field.key.as_str());
        let foreign = all_keys.iter().filter(|key| !fields_of(branch).iter().any(|field| field.key == **key));
        quote!(#name [#(#needed)*] [#(#foreign)*])
    });
    tests.collect()
}

fn enumeration(paths: &Paths<'_>, id: ShapeId, key: &str, branches: &[Branch], other: ShapeId) -> TokenStream {
    let site = paths.home(id);
    let (ident, other) = (paths.shape(id, site), paths.shape(other, site));
    let variants = idents(Kind::Variant, &branches.iter().map(|branch| &branch.label).collect::<Vec<_>>(), &["Other"]);
    let types = branches.iter().map(|branch| paths.shape(branch.shape, site));
    let names: Vec<Vec<&str>> =
        branches.iter().map(|branch| branch.types.iter().map(|name| name.as_str()).collect()).collect();
    let docs = names.iter().map(|names| docs(None, || format!("`{}`", names.join("`, `")), None));
    quote! {
        pub enum #ident {
            #(#docs #variants(#types),)*
            /// Any other type, such as one that the schema gained after this code was generated.
            Other(#other),
        }
        rt::tagged! { #ident #key { #(#variants = [#(#names)*]),* } }
    }
}
