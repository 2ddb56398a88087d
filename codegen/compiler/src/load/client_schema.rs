//! Tells an app's own schema files, with their local fields and their stubs for editors, from the server's.
//!
//! A server's schema may be in several files too, and taking one of those for the client's would change ids. So a file
//! counts as the client's only on clear signs. With weaker ones it stays the server's, and a tool that uses it is
//! warned of.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use apollo_compiler::ast::{Definition, FieldDefinition};
use apollo_compiler::{Name, Node, Schema};
use heck::ToSnakeCase;

use super::client_directives::{for_operations, is_client_directive, is_only_for_clients};
use super::syntax::File;

/// What only the client has.
#[derive(Default)]
pub struct ClientSchema {
    pub files: Vec<PathBuf>,
    pub(crate) types: HashSet<Name>,
    /// The fields that it adds to the server's types.
    pub(crate) fields: HashSet<(Name, Name)>,
    pub(crate) directives: HashSet<Name>,
    pub doubted: Vec<Doubted>,
}

/// A file that is taken for the server's, and may be the client's.
pub struct Doubted {
    pub file: PathBuf,
    pub(crate) fields: HashSet<(Name, Name)>,
    pub(crate) directives: HashSet<Name>,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Server,
    Doubted,
    Client,
    /// The settings name it as the client's.
    Stated,
}

/// A file that was named as a schema.
pub(super) struct Named<'a> {
    pub file: &'a File,
    /// Whether a folder or a glob found it.
    pub is_searched: bool,
    pub is_stated: bool,
}

/// The schema's files by their owners.
pub(super) struct Sorted<'a> {
    schema: Vec<(&'a File, Owner)>,
    /// The GraphQL files among the operations, which may declare directives that the server's schema leaves out.
    beside: Vec<&'a File>,
}

impl<'a> Sorted<'a> {
    /// `folders` are those that were searched for operations.
    pub fn new(named: &[Named<'a>], operations: &[&'a File], folders: &[PathBuf]) -> Self {
        let own_fields = |named: &&Named<'a>| {
            let whole = named.file.document.definitions.iter().filter(|own| !own.is_extension_definition());
            whole.map(|own| fields(own).len()).sum::<usize>()
        };
        let main = named.iter().filter(|own| !own.is_stated).rev().max_by_key(own_fields);
        let has_sources = |folder: &&PathBuf| {
            operations.iter().any(|file| file.origin.is_some() && lies_in(&file.path, folder))
                && main.is_some_and(|main| !lies_in(&main.file.path, folder))
        };
        let of_app: Vec<&PathBuf> = folders.iter().filter(has_sources).collect();
        let owner = |own: &Named<'a>| match main {
            _ if own.is_stated => Owner::Stated,
            Some(main) if !(std::ptr::eq(main, own) || (own.is_searched && main.is_searched)) => {
                owner_of(own.file, of_app.iter().any(|folder| lies_in(&own.file.path, folder)))
            }
            _ => Owner::Server,
        };
        let is_named = |file: &File| named.iter().any(|own| std::ptr::eq(own.file, file));
        let beside = operations.iter().copied().filter(|file| file.origin.is_none() && !is_named(file));
        Self { schema: named.iter().map(|own| (own.file, owner(own))).collect(), beside: beside.collect() }
    }

    /// The definitions that make the server's schema.
    pub fn of_server(&self) -> impl Iterator<Item = &'a Definition> {
        let is_stub = |own: &Definition| for_operations(own).is_some_and(|own| is_client_directive(&own.name));
        let from_schema = self.schema.iter().flat_map(move |&(file, owner)| {
            file.document.definitions.iter().filter(move |own| match (owner, own) {
                (_, Definition::OperationDefinition(_) | Definition::FragmentDefinition(_)) => false,
                // A client's file may declare a scalar or a directive that a vendor's schema lacks.
                (Owner::Server | Owner::Doubted, _) | (_, Definition::ScalarTypeDefinition(_)) => true,
                (Owner::Client, Definition::DirectiveDefinition(_)) => !is_stub(own),
                _ => false,
            })
        });
        from_schema.chain(self.beside.iter().flat_map(move |file| {
            let declared = file.document.definitions.iter().filter(|own| own.as_directive_definition().is_some());
            let is_for_editors = has_stubs(file);
            declared.filter(move |own| !(is_for_editors && is_stub(own)))
        }))
    }

    pub fn of_client(&self, server: &Schema) -> ClientSchema {
        let mut client = ClientSchema::default();
        for &(file, owner) in self.schema.iter().filter(|(_, owner)| *owner != Owner::Server) {
            let definitions = || file.document.definitions.iter().filter(|own| !own.is_executable_definition());
            let added = definitions().flat_map(|own| {
                fields(own).iter().filter_map(move |field| Some((own.name()?.clone(), field.name.clone())))
            });
            let directives = definitions().filter_map(for_operations).map(|own| own.name.clone());
            if owner == Owner::Doubted {
                let directives = directives.filter(|name| is_client_directive(name)).collect();
                client.doubted.push(Doubted { file: file.path.clone(), fields: added.collect(), directives });
                continue;
            }
            client.files.push(file.path.clone());
            client.fields.extend(added.filter(|(ty, field)| server.type_field(ty, field).is_err()));
            client.directives.extend(directives.filter(|name| !server.directive_definitions.contains_key(name)));
            let types =
                definitions().filter(|own| own.as_directive_definition().is_none()).filter_map(Definition::name);
            client.types.extend(types.filter(|name| !server.types.contains_key(*name)).cloned());
        }
        for file in self.beside.iter().filter(|file| !has_stubs(file)) {
            let directives: HashSet<Name> = declared(file).filter(|name| *name == CONNECTION).cloned().collect();
            let doubted = Doubted { file: file.path.clone(), fields: HashSet::new(), directives };
            client.doubted.extend(Some(doubted).filter(|own| !own.directives.is_empty()));
        }
        client
    }
}

/// Nearly always a stub, but some servers declare it so that clients may send it.
const CONNECTION: &str = "connection";

fn owner_of(file: &File, is_in_app: bool) -> Owner {
    let definitions = || file.document.definitions.iter().filter(|own| !own.is_executable_definition());
    let stem = file.path.file_stem().unwrap_or_default().to_string_lossy().to_snake_case();
    let has = |wanted: &[&str]| stem.split('_').any(|word| wanted.contains(&word));
    let is_called_local = has(&["local"]) || (has(&["client"]) && has(&["schema", "extensions", "state", "types"]));
    let may_be_called_so = has(&["client", "relay", "apollo", "houdini", "extensions", "extra", "stubs"]);
    let (extends, is_for_editors) = (definitions().any(Definition::is_extension_definition), has_stubs(file));
    let has_connection = declared(file).any(|name| name == CONNECTION);
    let has_no_fields = definitions().all(|own| fields(own).is_empty());
    if !(extends || is_for_editors || has_connection) {
        Owner::Server
    } else if is_called_local
        || (is_for_editors && (has_no_fields || is_in_app || may_be_called_so))
        || (is_in_app && may_be_called_so)
    {
        Owner::Client
    } else if is_in_app || is_for_editors || has_connection {
        Owner::Doubted
    } else {
        Owner::Server
    }
}

fn declared(file: &File) -> impl Iterator<Item = &Name> {
    file.document.definitions.iter().filter_map(for_operations).map(|directive| &directive.name)
}

fn has_stubs(file: &File) -> bool {
    declared(file).any(|name| is_only_for_clients(name))
}

fn lies_in(file: &Path, folder: &Path) -> bool {
    super::exclusions::plain(file).starts_with(super::exclusions::plain(folder))
}

pub(super) fn fields(definition: &Definition) -> &[Node<FieldDefinition>] {
    match definition {
        Definition::ObjectTypeDefinition(ty) => &ty.fields,
        Definition::ObjectTypeExtension(ty) => &ty.fields,
        Definition::InterfaceTypeDefinition(ty) => &ty.fields,
        Definition::InterfaceTypeExtension(ty) => &ty.fields,
        _ => &[],
    }
}
