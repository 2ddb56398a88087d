//! Merges the definitions of the schema's files into one schema.
//!
//! The schema is not validated: its user may not own it, and most faults touch no operation.
//! Those that do, such as a type that is not defined, are reported where the operation meets them.

use std::collections::HashSet;

use apollo_compiler::ast::{self, Definition, DirectiveList};
use apollo_compiler::collections::IndexMap;
use apollo_compiler::schema::ExtendedType;
use apollo_compiler::validation::Valid;
use apollo_compiler::{Name, Node, Schema, name};

use super::client_schema::fields;
use super::faults;
use super::syntax::File;
use crate::report::Report;
use crate::{DIRECTIVES, is_our_directive};

pub(super) fn build<'a>(
    definitions: impl Iterator<Item = &'a Definition>,
    files: &[&File],
    report: &mut Report,
) -> Valid<Schema> {
    let mut merged = File::parse("directives.graphql".as_ref(), DIRECTIVES.to_owned()).document;
    let mut defined: HashSet<&Name> = HashSet::new();
    for definition in definitions {
        match (definition, definition.name()) {
            (Definition::DirectiveDefinition(directive), _) if is_our_directive(&directive.name) => {}
            (Definition::DirectiveDefinition(_), _) => merged.definitions.push(definition.clone()),
            (_, Some(name)) if !definition.is_extension_definition() && !defined.insert(name) => {
                merged.definitions.extend(as_extension(definition));
            }
            _ => merged.definitions.push(definition.clone()),
        }
    }
    declare_implicit_scalars(&mut merged, &defined, files);
    let builder = Schema::builder().adopt_orphan_extensions().ignore_builtin_redefinitions().add_ast(&merged);
    let mut schema = builder.build().unwrap_or_else(|failure| {
        warn_of_lost_fields(&merged, &failure.partial, report);
        failure.partial
    });
    if schema.schema_definition.query.is_none() && schema.get_object("Query").is_some() {
        schema.schema_definition.make_mut().query = Some(Node::new(name!(Query)));
    }
    if schema.types.contains_key("join__Graph") {
        hide_inaccessible(&mut schema);
    }
    Valid::assume_valid(schema)
}

/// Declares the `AWS*` scalars, which AppSync has built in and forbids a schema to declare.
fn declare_implicit_scalars(merged: &mut ast::Document, defined: &HashSet<&Name>, files: &[&File]) {
    let names = "AWSDate AWSDateTime AWSEmail AWSIPAddress AWSJSON AWSPhone AWSTime AWSTimestamp AWSURL";
    if files.iter().any(|file| file.text().contains("AWS")) {
        for name in names.split(' ').map(Name::new_unchecked).filter(|name| !defined.contains(name)) {
            let scalar = ast::ScalarTypeDefinition { description: None, name, directives: DirectiveList::new() };
            merged.definitions.push(scalar.into());
        }
    }
}

/// A type defined twice is merged, as tools that join schema files do.
fn as_extension(definition: &Definition) -> Option<Definition> {
    let (name, directives) = (definition.name()?.clone(), definition.directives().clone());
    Some(match definition {
        Definition::ObjectTypeDefinition(ty) => {
            let (implements_interfaces, fields) = (ty.implements_interfaces.clone(), ty.fields.clone());
            ast::ObjectTypeExtension { name, implements_interfaces, directives, fields }.into()
        }
        Definition::InterfaceTypeDefinition(ty) => {
            let (implements_interfaces, fields) = (ty.implements_interfaces.clone(), ty.fields.clone());
            ast::InterfaceTypeExtension { name, implements_interfaces, directives, fields }.into()
        }
        Definition::UnionTypeDefinition(ty) => {
            ast::UnionTypeExtension { name, directives, members: ty.members.clone() }.into()
        }
        Definition::EnumTypeDefinition(ty) => {
            ast::EnumTypeExtension { name, directives, values: ty.values.clone() }.into()
        }
        Definition::InputObjectTypeDefinition(ty) => {
            ast::InputObjectTypeExtension { name, directives, fields: ty.fields.clone() }.into()
        }
        _ => return None,
    })
}

/// A field that is defined twice with two types is the one fault that merging could hide.
fn warn_of_lost_fields(merged: &ast::Document, schema: &Schema, report: &mut Report) {
    for definition in &merged.definitions {
        let Some(owner) = definition.name() else { continue };
        let inputs: &[_] = match definition {
            Definition::InputObjectTypeDefinition(ty) => &ty.fields,
            Definition::InputObjectTypeExtension(ty) => &ty.fields,
            _ => &[],
        };
        let fields = fields(definition)
            .iter()
            .map(|f| (&f.name, &f.ty, schema.type_field(owner, &f.name).ok().map(|kept| &kept.ty)));
        let kept_input = |name: &Name| Some(&*schema.get_input_object(owner)?.fields.get(name)?.ty);
        for (name, ty, kept) in fields.chain(inputs.iter().map(|f| (&f.name, &*f.ty, kept_input(&f.name)))) {
            if let Some(kept) = kept.filter(|kept| *kept != ty) {
                report.push_at(name.location(), faults::field_defined_twice(owner, name, kept, ty));
            }
        }
    }
}

/// A router serves its supergraph without what is marked `@inaccessible`.
fn hide_inaccessible(schema: &mut Schema) {
    fn shown(directives: &DirectiveList) -> bool {
        !directives.has("inaccessible")
    }
    fn keep_shown(fields: &mut IndexMap<Name, Node<ast::FieldDefinition>>) {
        fields.retain(|_, field| shown(&field.directives));
        for field in fields.values_mut() {
            field.make_mut().arguments.retain(|argument| shown(&argument.directives));
        }
    }
    schema.types.retain(|_, ty| shown(ty.directives()));
    for ty in schema.types.values_mut() {
        match ty {
            ExtendedType::Object(ty) => keep_shown(&mut ty.make_mut().fields),
            ExtendedType::Interface(ty) => keep_shown(&mut ty.make_mut().fields),
            ExtendedType::InputObject(ty) => ty.make_mut().fields.retain(|_, field| shown(&field.directives)),
            ExtendedType::Enum(ty) => ty.make_mut().values.retain(|_, value| shown(&value.directives)),
            ExtendedType::Scalar(_) | ExtendedType::Union(_) => {}
        }
    }
}
