//! Finds the paged fields of a tool, and makes a plan for each of their lists.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use apollo_compiler::ast::FieldDefinition;
use apollo_compiler::executable::{Field, Operation, Selection};
use apollo_compiler::{ExecutableDocument, Node, Schema};
use mcp_codegen_definitions::english::FROM_ZERO;
use mcp_codegen_definitions::paging::{Argument, Direction, Marker};
use mcp_codegen_definitions::paging_plan::{Passed, Plan, Setting, Style, styles};
use mcp_codegen_definitions::path::Path;

use super::faults;
use super::lists::{Markers, Search};
use super::offered::{Offered, may_be_number, offered};
use super::source::{Source, default, source};
use super::stated::Stated;
use crate::catalog::{Catalog, Tool};
use crate::kinds::is_about_paging;
use crate::lower::as_json;
use crate::lower::directive::list;
use crate::report::{Diagnostic, Report};
use crate::walk::{Finder, Merged};
use crate::{PAGING_DIRECTIVE, TOOL_DIRECTIVE};

/// A selected field for which the schema offers paging, whether or not the operation uses that.
pub(crate) struct PagedField<'a> {
    pub field: &'a Node<Field>,
    pub path: Path,
    pub arguments: Vec<(Offered<'a>, Source<'a>)>,
    pub lists: Vec<(Path, Markers)>,
    /// The key under which the result gives the cursor of the next page, even if it has no list.
    pub cursor: Option<String>,
    is_inner: bool,
    first_page: Option<u64>,
}

pub(crate) struct Planner<'a> {
    schema: &'a Schema,
    document: &'a ExecutableDocument,
    catalog: &'a Catalog,
    offers: RefCell<HashMap<*const FieldDefinition, Rc<[Offered<'a>]>>>,
    candidates: Finder<'a>,
}

/// The search through one tool.
struct Walk<'a, 'r> {
    tool: &'a Tool,
    operation: &'a Operation,
    /// The items of `@mcpTool(paging:)` whose field is not found yet.
    stated: Vec<Stated>,
    found: Vec<PagedField<'a>>,
    report: &'r mut Report,
}

/// An object in a result.
#[derive(Default)]
struct Place {
    path: Path,
    is_item: bool,
    is_in_item: bool,
}

impl<'a> Planner<'a> {
    pub fn new(schema: &'a Schema, document: &'a ExecutableDocument, catalog: &'a Catalog) -> Self {
        let may_page = |_: &ExecutableDocument, own: &Selection| own.as_field().is_some_and(|field| may_page(field));
        Self { schema, document, catalog, offers: RefCell::default(), candidates: Finder::new(document, may_page) }
    }

    pub fn paged_fields(
        &mut self,
        tool: &'a Tool,
        operation: &'a Operation,
        report: &mut Report,
    ) -> Vec<PagedField<'a>> {
        let items = operation.directives.get(TOOL_DIRECTIVE).and_then(|own| list(own, "paging")).unwrap_or_default();
        let stated = items.iter().filter_map(|item| Stated::of_item(item, report)).collect();
        let mut walk = Walk { tool, operation, stated, found: Vec::new(), report };
        self.visit(&Merged::of(self.document, [&operation.selection_set]), &Place::default(), &mut walk);
        for (stated, path) in walk.stated.iter().filter_map(|stated| Some((stated, stated.path("field")?))) {
            walk.report.push_at(stated.at, faults::not_selected("field", path));
        }
        walk.found
    }

    fn visit(&mut self, fields: &[Merged<'a>], place: &Place, walk: &mut Walk<'a, '_>) {
        let mut beside: Option<Vec<&Merged<'a>>> = None;
        for own in fields {
            let is_wanted = !walk.stated.is_empty() || own.sets().any(|set| self.candidates.finds_in(set));
            if !is_wanted && !own.all.iter().any(|field| may_page(field)) {
                continue;
            }
            let path = place.path.with(own.key());
            let in_tool = walk.stated.iter().position(|stated| stated.path("field") == Some(&path));
            let on_field = own.all.iter().find_map(|field| field.directives.get(PAGING_DIRECTIVE));
            let stated =
                in_tool.map(|at| walk.stated.remove(at)).or_else(|| Stated::of_directive(on_field?, walk.report));
            let is_marker = |other: &&Merged<'a>| is_about_paging(self.schema, &other.field.definition);
            let siblings: &[_] = match stated.is_some() || may_page(own.field) {
                true => beside.get_or_insert_with(|| fields.iter().filter(is_marker).collect()),
                false => &[],
            };
            match self.paged(own, (siblings, place), stated.as_ref(), walk) {
                Ok(paged) => walk.found.extend(paged),
                Err(fault) => walk.report.push_at(stated.and_then(|stated| stated.at), fault),
            }
            let is_item = own.field.ty().is_list();
            if is_wanted {
                self.visit(
                    &own.inner(self.document),
                    &Place { path, is_item, is_in_item: place.is_in_item || is_item },
                    walk,
                );
            }
        }
    }

    fn offered(&self, field: &'a Field) -> Rc<[Offered<'a>]> {
        let mut offers = self.offers.borrow_mut();
        Rc::clone(
            offers
                .entry(&raw const *field.definition)
                .or_insert_with(|| offered(self.schema, &field.definition).into()),
        )
    }

    fn paged(
        &self,
        own: &Merged<'a>,
        (siblings, place): (&[&Merged<'a>], &Place),
        stated: Option<&Stated>,
        walk: &Walk<'a, '_>,
    ) -> Result<Option<PagedField<'a>>, Diagnostic> {
        let (field, path, mut offered) = (own.field, place.path.with(own.key()), self.offered(own.field).to_vec());
        stated.map_or(Ok(()), |stated| stated.apply(self.schema, &field.definition, &mut offered))?;
        // Members of a union may give one key different arguments, and then no plan fits them all.
        let is_alike = |other: &&Node<Field>| field.arguments.iter().all(|one| other.arguments.contains(one));
        if offered.is_empty() || !own.all.iter().all(is_alike) {
            return Ok(None);
        }
        let trace =
            |field: &Field, offered: &Offered<'a>| source((self.catalog, walk.tool, walk.operation), field, offered);
        let is_paged = |inner: &Merged<'a>| {
            inner.field.directives.has(PAGING_DIRECTIVE)
                || self
                    .offered(inner.field)
                    .iter()
                    .any(|offered| !matches!(trace(inner.field, offered), Source::Absent(_)))
        };
        let direction = stated.map(|stated| stated.direction).unwrap_or_default();
        let next = match offered.iter().filter(|own| !own.is_size()).map(|own| own.role).collect::<Vec<_>>() {
            roles if roles.contains(&Argument::Cursor(direction)) => Marker::Cursor(direction),
            roles if roles.contains(&Argument::PageNumber) && !roles.contains(&Argument::Offset) => Marker::NextPage,
            _ => Marker::NextOffset,
        };
        let search = Search { document: self.document, is_paged: &is_paged, next };
        let selected = |key: &'static str| {
            let Some(below) = stated.and_then(|stated| stated.path(key)) else { return Ok(None) };
            let found = search.at(own, below).ok_or_else(|| faults::not_selected(key, below))?;
            let ty = found.field.ty();
            let is_single = !ty.is_list() && found.field.selection_set.is_none();
            let (fits, expected) = match key {
                "list" => (true, ""),
                "more" => (is_single && ty.inner_named_type() == "Boolean", "a Boolean"),
                "total" => (is_single && may_be_number(ty.inner_named_type()), "a number"),
                _ => (is_single && ty.inner_named_type() != "Boolean", "a cursor or a number"),
            };
            if !fits {
                return Err(faults::wrong_type(below, &ty.to_string(), expected));
            }
            Ok::<_, Diagnostic>(Some((path.iter().chain(below.iter()).collect::<Path>(), found.field.ty().is_list())))
        };
        let lists = match selected("list")? {
            Some((list, is_list)) => Vec::from_iter(is_list.then_some(list)),
            None => search.lists(own, &path),
        };
        if lists.is_empty() && stated.is_some() {
            return Err(faults::no_list(&field.name));
        }
        let mut named = Markers::new();
        for (key, marker) in [
            ("next", next),
            ("more", Marker::HasMore(direction)),
            ("total", Marker::Total),
            ("itemCursor", Marker::ItemCursor),
        ] {
            named.extend(selected(key)?.map(|(path, _)| (path, marker)));
        }
        let with_markers = |list: Path| {
            let mut markers = search.markers(own, &path, &list);
            if markers.values().all(|marker| *marker == Marker::ItemCursor) {
                markers.extend(search.markers_beside(siblings, &place.path, place.is_item));
            }
            markers.retain(|_, marker| named.values().all(|own| own != marker));
            markers.extend(named.clone());
            (list, markers)
        };
        let lists: Vec<(Path, Markers)> = lists.into_iter().map(&with_markers).collect();
        let without_list = lists.is_empty().then(|| with_markers(path.with("")));
        let mut markers = lists.first().or(without_list.as_ref()).into_iter().flat_map(|(_, markers)| markers);
        let cursor = markers.find(|(_, marker)| **marker == Marker::Cursor(Direction::Forward));
        let cursor = cursor.and_then(|(path, _)| path.last().cloned());
        let arguments = offered
            .into_iter()
            .map(|offered| (trace(field, &offered), offered))
            .map(|(source, own)| (own, source))
            .collect();
        let first_page = stated.and_then(|stated| stated.first_page);
        Ok(Some(PagedField { field, path, arguments, lists, cursor, is_inner: place.is_in_item, first_page }))
    }
}

fn may_page(field: &Field) -> bool {
    !field.definition.arguments.is_empty() || field.directives.has(PAGING_DIRECTIVE)
}

impl PagedField<'_> {
    /// Empty if the operation neither pages the field nor gets a size from the schema.
    pub fn plans(&self) -> Vec<Plan> {
        let passes_size =
            self.arguments.iter().any(|(own, source)| own.is_size() && !matches!(source, Source::Absent(_)));
        let passed = self.arguments.iter().filter_map(|(own, source)| {
            let (argument, value) = match source {
                Source::Model(fields, value) => (fields.iter().map(|field| field.name.as_str()).collect(), value),
                Source::Fixed(value) => (Path::default(), value),
                Source::Absent(value @ Some(_)) if own.is_size() && !passes_size => (Path::default(), value),
                Source::Absent(_) => return None,
            };
            let first_page = self.first_page.or_else(|| first_page(own, source));
            Some(Passed {
                role: own.role,
                path: own.path(),
                setting: Setting { argument, value: value.clone() },
                first_page,
            })
        });
        let styles = styles(&passed.collect::<Vec<_>>());
        self.lists
            .iter()
            .filter(|_| !styles.is_empty())
            .map(|(list, markers)| self.plan(list, styles.clone(), markers.clone()))
            .collect()
    }

    fn plan(&self, list: &Path, mut styles: Vec<Style>, markers: Markers) -> Plan {
        // A cursor is of no use where the result gives none, and an `after` is then more likely a date.
        let is_dead = |style: &Style| {
            let gives = |marker: &Marker| [Marker::Cursor(style.direction), Marker::ItemCursor].contains(marker);
            style.cursor.is_some() && style.direction.is_forward() && !markers.values().any(gives)
        };
        if styles.iter().any(|style| style.offset.is_some() || style.page.is_some()) {
            styles.retain(|style| !is_dead(style));
        }
        Plan { list: list.clone(), is_inner: self.is_inner, styles, markers }
    }
}

/// What the schema or the operation shows of the number of the first page.
fn first_page(page: &Offered<'_>, source: &Source<'_>) -> Option<u64> {
    let about = page.argument.description.as_deref().unwrap_or_default().to_lowercase();
    let own = if let Source::Model(fields, _) = source {
        fields.last().and_then(|own| as_json(own.default.as_ref()?))
    } else {
        None
    };
    let usual = default(page.argument).and_then(|usual| usual.as_u64()).filter(|usual| *usual <= 1);
    let starts_at_zero = own.is_some_and(|own| own == 0) || FROM_ZERO.iter().any(|words| about.contains(words));
    starts_at_zero.then_some(0).or(usual)
}
