//! Takes variables and named types, and gives their Rust types.

use apollo_compiler::Name;
use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

use super::names::{Kind, idents};
use super::paths::{Paths, Site, wrapped};
use super::text::docs;
use crate::canonical;
use crate::catalog::{InputField, NamedType, RustScalar, TypeKind};

pub(super) fn named_type(paths: &Paths<'_>, name: &Name, ty: &NamedType) -> TokenStream {
    let ident = paths.named(name, Site::Types);
    let doc = docs(ty.description.as_deref(), || format!("The GraphQL type `{name}`."), None);
    let boxed = |field: &InputField| paths.boxing.input(name, field);
    let item = match &ty.kind {
        TypeKind::Scalar(scalar) => {
            let target = match &scalar.rust {
                RustScalar::Text => quote!(String),
                RustScalar::Long => quote!(i64),
                RustScalar::Json => quote!(::mcp_codegen_runtime::serde_json::Value),
                RustScalar::Custom(path) => one_level_down(path.parse().unwrap_or_default()),
            };
            quote!(pub type #ident = #target;)
        }
        TypeKind::Enum(values) => {
            let names: Vec<&str> = values.iter().map(|value| value.name.as_str()).collect();
            let variants = idents(Kind::Variant, &names, &["Unrecognized"]);
            let docs = values
                .iter()
                .map(|v| docs(v.description.as_deref(), || format!("`{}`", v.name), v.deprecation.as_deref()));
            quote! {
                #[derive(Clone, Debug, PartialEq, Eq, Hash)]
                pub enum #ident {
                    #(#docs #variants,)*
                    /// A value that the schema did not have when this code was generated.
                    Unrecognized(String),
                }
                rt::enumeration! { #ident { #(#variants = #names),* } }
            }
        }
        TypeKind::Object { fields, one_of: true } => {
            let names: Vec<&str> = fields.iter().map(|field| field.name.as_str()).collect();
            let variants = idents(Kind::Variant, &names, &[]);
            let types = fields.iter().map(|field| value_type(paths, Site::Types, field, boxed(field)));
            let codecs = fields.iter().map(|field| paths.codec(field.ty.inner_named_type()));
            let docs = fields.iter().map(field_docs);
            quote! {
                #[derive(Clone, Debug, PartialEq)]
                pub enum #ident { #(#docs #variants(#types),)* }
                rt::one_of! { #ident { #(#variants = #names #codecs),* } }
            }
        }
        TypeKind::Object { fields, one_of: false } => structure(paths, Site::Types, &ident, fields, boxed),
    };
    quote!(#doc #item)
}

/// A struct whose optional fields start out absent, by `Default` or by `new`.
pub(super) fn structure(
    paths: &Paths<'_>,
    site: Site<'_>,
    ident: &TokenStream,
    fields: &[InputField],
    boxed: impl Fn(&InputField) -> bool,
) -> TokenStream {
    let keys: Vec<&str> = fields.iter().map(|field| field.name.as_str()).collect();
    let names = idents(Kind::Field, &keys, &[]);
    let (mut declared, mut mapped, mut parameters, mut initial) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for ((field, name), key) in fields.iter().zip(&names).zip(&keys) {
        let value = value_type(paths, site, field, boxed(field));
        let (ty, start) = if field.required {
            let takes_text = value.to_string() == "String";
            parameters.push(if takes_text { quote!(#name: impl Into<String>) } else { quote!(#name: #value) });
            (value, if takes_text { quote!(#name: #name.into()) } else { quote!(#name) })
        } else if field.ty.is_non_null() {
            (quote!(Option<#value>), quote!(#name: None))
        } else {
            (quote!(Maybe<#value>), quote!(#name: Maybe::Absent))
        };
        let (doc, codec) = (field_docs(field), paths.codec(field.ty.inner_named_type()));
        let presence = if field.required { quote!(always) } else { quote!(optional) };
        declared.push(quote!(#doc pub #name: #ty));
        mapped.push(quote!(#name = #key #codec #presence));
        initial.push(start);
    }
    let (default, constructor) = if parameters.is_empty() {
        (quote!(Default,), quote!())
    } else {
        let constructor = quote! {
            impl #ident {
                /// Takes the required fields, and leaves the others absent.
                pub fn new(#(#parameters),*) -> Self { Self { #(#initial),* } }
            }
        };
        (quote!(), constructor)
    };
    quote! {
        #[derive(Clone, Debug, #default PartialEq)]
        pub struct #ident { #(#declared,)* }
        #constructor
        rt::object! { #ident { #(#mapped),* } }
    }
}

/// The type of the field's value where it is neither absent nor null.
fn value_type(paths: &Paths<'_>, site: Site<'_>, field: &InputField, boxed: bool) -> TokenStream {
    wrapped(&field.ty, paths.named(field.ty.inner_named_type(), site), boxed)
}

fn field_docs(field: &InputField) -> TokenStream {
    let described = field.description.as_deref().unwrap_or_default();
    let text = field.default.as_ref().map(|default| format!("{described}\n\nDefault: `{}`", canonical::value(default)));
    docs(
        Some(text.as_deref().unwrap_or(described)),
        || format!("`{}: {}`", field.name, field.ty),
        field.deprecation.as_deref(),
    )
}

/// In a user's `rust-type`, `super` is the module that includes the file, which is outside the file's own.
fn one_level_down(ty: TokenStream) -> TokenStream {
    let mut moved = TokenStream::new();
    let mut goes_on = false;
    for token in ty {
        let is_colon = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':');
        moved.extend(match token {
            TokenTree::Ident(name) if name == "super" && !goes_on => quote!(super::super),
            TokenTree::Group(group) => {
                TokenTree::from(Group::new(group.delimiter(), one_level_down(group.stream()))).into()
            }
            other => other.into(),
        });
        goes_on = is_colon;
    }
    moved
}
