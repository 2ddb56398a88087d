//! Finds, in what an operation selects of a paged field, the lists that it pages and the fields that lead on.

use std::collections::BTreeMap;

use apollo_compiler::ExecutableDocument;
use mcp_codegen_definitions::english::PROBLEMS;
use mcp_codegen_definitions::paging::{self, Direction, Marker};
use mcp_codegen_definitions::path::Path;

use crate::kinds::is_number;
use crate::walk::Merged;

/// How many objects may lie between a field and its list, or between a list and its markers, as in `meta.paging.next`.
const MAX_LEVELS: usize = 3;

pub(super) type Markers = BTreeMap<Path, Marker>;

pub(super) struct Search<'s, 'a> {
    pub document: &'a ExecutableDocument,
    /// Whether a field has paging arguments of its own, so that its lists and markers are not the outer field's.
    pub is_paged: &'s dyn Fn(&Merged<'a>) -> bool,
    /// What a number with a name such as `next` is, by the position that the field takes.
    pub next: Marker,
}

impl<'a> Search<'_, 'a> {
    /// The field itself, or the lists in it that are named as a page is, or else its other lists of objects.
    pub fn lists(&self, field: &Merged<'a>, path: &Path) -> Vec<Path> {
        let mut found = Vec::new();
        self.add_lists(field, path, 0, &mut found);
        let best = found.iter().map(|(rank, _)| *rank).min();
        found.into_iter().filter(|(rank, _)| Some(*rank) == best).map(|(_, path)| path).collect()
    }

    fn add_lists(&self, own: &Merged<'a>, path: &Path, level: usize, found: &mut Vec<([usize; 3], Path)>) {
        let name = own.field.name.as_str();
        if level > 0
            && ((self.is_paged)(own) || PROBLEMS.iter().any(|word| name.to_lowercase().ends_with(&format!("{word}s"))))
        {
            return;
        }
        if own.field.ty().is_list() {
            found.push((
                [usize::from(!paging::is_page(name)), usize::from(own.sets().next().is_none()), level],
                path.clone(),
            ));
        } else if level <= MAX_LEVELS {
            own.inner(self.document)
                .iter()
                .for_each(|inner| self.add_lists(inner, &path.with(inner.key()), level + 1, found));
        }
    }

    /// The field at these keys below `field`.
    pub fn at(&self, field: &Merged<'a>, keys: &[String]) -> Option<Merged<'a>> {
        let own = Merged { all: field.all.clone(), ..*field };
        keys.iter()
            .try_fold(own, |outer, key| outer.inner(self.document).into_iter().find(|own| own.key() == key.as_str()))
    }

    /// The markers beside the list, or else in the nearest object around it within the paged field.
    pub fn markers(&self, field: &Merged<'a>, path: &Path, list: &Path) -> Markers {
        let (mut found, below) = (Markers::new(), list.get(path.len()..).unwrap_or_default());
        for depth in (0..below.len()).rev() {
            let keys = below.get(..depth).unwrap_or_default();
            let holder = self.at(field, keys).map(|holder| holder.inner(self.document)).unwrap_or_default();
            let place: Path = path.iter().chain(keys).collect();
            if found.values().all(|marker| matches!(marker, Marker::Total | Marker::ItemCursor)) {
                self.add_markers(&holder, &place, 0, &mut found);
            }
            // The `edges` beside `nodes` are the same page.
            for edges in holder.iter().filter(|own| depth + 1 == below.len() && own.field.name == "edges") {
                found.extend(self.item_cursor(edges, &place.with(edges.key())));
            }
        }
        found.extend(self.at(field, below).and_then(|own| self.item_cursor(&own, list)));
        found
    }

    /// The markers among the fields beside a paged one that are about paging. A `total` there may be any sum.
    pub fn markers_beside(&self, siblings: &[&Merged<'a>], place: &Path, is_item: bool) -> Markers {
        let mut found = Markers::new();
        // A row's own `cursor` or `next` says nothing of a list in it.
        let is_own = |name: &str| is_item && (name == "cursor" || paging::is_plain_word(name));
        for own in siblings.iter().filter(|own| !is_own(&own.field.name)) {
            self.add_markers(std::slice::from_ref(*own), place, 0, &mut found);
        }
        found.retain(|path, marker| *marker != Marker::Total || path.len() > place.len() + 1);
        found
    }

    fn add_markers(&self, fields: &[Merged<'a>], place: &Path, level: usize, found: &mut Markers) {
        // The markers beside another list are that list's.
        if level > 0 && fields.iter().any(|own| own.field.ty().is_list()) {
            return;
        }
        for own in fields.iter().filter(|own| !own.field.ty().is_list()) {
            let (name, ty, path) = (&own.field.name, own.field.ty().inner_named_type(), place.with(own.key()));
            if own.sets().next().is_none() {
                let as_taken = |marker| if marker == Marker::Cursor(Direction::Forward) { self.next } else { marker };
                let fits = |marker: &Marker| matches!(marker, Marker::Cursor(_)) != (ty == "Boolean");
                let marker = if is_number(ty) {
                    paging::number_marker(name).map(as_taken)
                } else {
                    paging::marker(name).filter(fits)
                };
                found.extend(marker.map(|marker| (path, marker)));
            } else if level < MAX_LEVELS && !(self.is_paged)(own) {
                self.add_markers(&own.inner(self.document), &path, level + 1, found);
            }
        }
    }

    fn item_cursor(&self, list: &Merged<'a>, path: &Path) -> Option<(Path, Marker)> {
        let is_cursor = |own: &Merged<'a>| own.field.name == "cursor" && own.sets().next().is_none();
        let cursor = list.inner(self.document).into_iter().find(is_cursor)?;
        Some((path.with(cursor.key()), Marker::ItemCursor))
    }
}
