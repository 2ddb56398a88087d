//! Opens the members of a union or an interface, without repeating the fields that they share.

use apollo_compiler::Name;
use mcp_codegen_definitions::english::ERROR_PLACES;

use super::{Reach, Search, Spot};
use crate::scaffold::essentials::Standing;
use crate::scaffold::roles::Role;
use crate::scaffold::tree::{Claim, Head, Tree};
use crate::scaffold::weights::*;
use crate::words::Words;

impl<'a> Reach<'a, '_> {
    pub(super) fn open_members(&mut self, spot: &Spot<'a>, members: &[&'a Name], search: &mut Search<'a>) {
        let schema = self.rater.schema;
        let fragment = |tree: &Tree<'a>, ty: &Name| {
            tree.inner(spot.line)
                .find_map(|(index, line)| matches!(line.head, Head::Fragment(own) if own == ty).then_some(index))
        };
        let mut members = members.to_vec();
        members.retain(|ty| fragment(self.tree, ty).is_none_or(|line| !self.completes_error(line, spot.is_settled)));
        // What several members have from one interface is selected once, on that.
        let covered = |interface: &Name| {
            members.iter().copied().filter(|ty| schema.is_subtype(interface, ty)).collect::<Vec<_>>()
        };
        let objects = members.iter().filter_map(|ty| schema.get_object(ty)).filter(|_| !spot.is_settled);
        let mut shared: Vec<&'a Name> =
            objects.flat_map(|own| own.implements_interfaces.iter().map(|name| &**name)).collect();
        shared.sort();
        shared.dedup();
        shared.retain(|own| *own != spot.ty && covered(own).len() > 1);
        shared.sort_by_cached_key(|own| usize::MAX - covered(own).len());
        for (index, &ty) in shared.iter().chain(&members).enumerate() {
            let all = if index < shared.len() { covered(ty) } else { vec![ty] };
            let earlier =
                shared.iter().copied().take(index).filter(|own| all.iter().all(|ty| schema.is_subtype(own, ty)));
            let inherits: Vec<&Name> = earlier.chain([spot.ty]).collect();
            // A member stands for the whole where nothing beside it says what the thing is.
            let has_shared_fields = inherits.len() > 1 || schema.get_union(spot.ty).is_none();
            let is_member = all.len() < members.len() && (has_shared_fields || members.len() > FEW_MEMBERS);
            let line =
                fragment(self.tree, ty).unwrap_or_else(|| self.tree.add(spot.line, Head::Fragment(ty), Claim::Holder));
            let shared_leaves =
                |ty: &&'a Name| self.rater.facts(ty).fields.iter().filter(|own| own.role == Role::Leaf).count();
            let is_described = is_member
                && members.len() > FEW_MEMBERS
                && inherits.iter().map(shared_leaves).sum::<usize>() > SMALL_VALUE;
            // A field counts by how many of the members have it.
            let share = all.len() as f32 / members.len() as f32;
            let weight = spot.weight * if is_member { share.powf(REACH_SHARE) } else { 1.0 };
            self.open(
                Spot {
                    line,
                    ty,
                    standing: Standing { is_member, is_described, ..spot.standing },
                    weight,
                    inherits,
                    ..spot.clone()
                },
                search,
            );
        }
    }

    /// Whether the line is a marked error. In a lean tree it then gets its short leaves, and nothing optional.
    pub(super) fn completes_error(&mut self, index: usize, is_settled: bool) -> bool {
        let is_error = self.tree.line_mut(index).is_some_and(|line| line.failures.is_some());
        let is_short = |head: &Head<'a>| match head {
            Head::Field { field, .. } => !field.ty.is_list() || Words::of(&field.name).ends_with(ERROR_PLACES),
            _ => false,
        };
        let inner =
            self.tree.inner(index).filter(|(_, line)| matches!(line.claim, Claim::Scored(_)) && is_short(&line.head));
        for inner in inner.filter(|_| is_error && !is_settled).map(|(inner, _)| inner).collect::<Vec<_>>() {
            self.tree.line_mut(inner).into_iter().for_each(|line| line.claim = Claim::Chosen);
        }
        is_error
    }
}
