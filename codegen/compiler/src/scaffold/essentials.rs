//! Picks the fields of an object that a lean result has without being asked: its name, its identity and its state.

use mcp_codegen_definitions::english::DEFINING_PARTS;

use super::roles::{Facts, Rated, Role};
use super::weights::*;
use crate::kinds::Kind;
use crate::words::{Sense, Words};

/// Where an object stands in a result.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    /// Whether it is what the operation is about, or a wrapper or a payload around that.
    pub is_subject: bool,
    /// Whether a result can have many such objects.
    pub many: bool,
    /// Whether its fields are only those that one member adds to what an interface has.
    pub is_member: bool,
    /// Whether that interface says enough of it already.
    pub is_described: bool,
    /// Whether `--keep` names the field that gives it.
    pub is_kept: bool,
}

/// `fields` are those of the object that can be selected, best first.
pub(super) fn essentials<'r, 'a>(
    facts: &Facts<'a>,
    fields: &[&'r Rated<'a>],
    standing: Standing,
) -> Vec<&'r Rated<'a>> {
    let leaves = || fields.iter().copied().filter(|rated| rated.role == Role::Leaf);
    let objects = || fields.iter().copied().filter(|rated| rated.is_object());
    let is_short = |rated: &&Rated<'a>| !matches!(rated.sense, Sense::Body | Sense::Summary) && rated.worth > JSON_LEAF;
    let is_value = !matches!(facts.kind, Kind::Entity) || standing.is_member;
    let mut picked: Vec<&Rated<'a>> = match facts.kind {
        _ if standing.is_kept => leaves().filter(|rated| rated.worth >= LEAST_KEPT).collect(),
        _ if standing.is_described => Vec::new(),
        Kind::Money | Kind::Aggregate => leaves().collect(),
        _ if is_value && leaves().count() <= SMALL_VALUE => leaves().collect(),
        // One object costs little, and saves a second call.
        _ if standing.is_subject && !standing.many => leaves().filter(is_short).take(LEAVES_OF_ONE).collect(),
        _ => leaves().filter(|rated| tells_which(rated)).take(LEAVES_OF_ROW).collect(),
    };
    // An object without a name is told by its best other leaves, or by its text.
    if !facts.is_named && !standing.is_member {
        let others = leaves().filter(|rated| is_short(rated) || (facts.is_text && rated.worth > HANDLE_AS_NAME));
        // A second price or date says less than the first quantity.
        for rated in others {
            if picked.len() < LEAVES_OF_NAMELESS
                && picked.iter().all(|own| {
                    own.sense != rated.sense || (rated.sense == Sense::Other && own.field.name != rated.field.name)
                })
            {
                picked.push(rated);
            }
        }
    }
    let is_holder = facts.only_holds() && standing.is_subject && objects().count() <= HELD;
    let defines = |rated: &Rated<'a>| {
        rated.role == Role::Part && !rated.field.ty.is_list() && Words::of(&rated.field.name).ends_with(DEFINING_PARTS)
    };
    picked.extend(objects().filter(|rated| is_holder || rated.role == Role::Content || defines(rated)));
    picked.extend(fields.iter().filter(|rated| rated.is_kept));
    // A line of an order means nothing without its product, and an object must give something.
    let has_code = picked.iter().any(|rated| rated.sense == Sense::Handle);
    let is_told = facts.is_named || has_code || facts.is_text || standing.is_member || standing.is_subject;
    let naming = objects().find(|rated| !is_told && rated.role == Role::Link && rated.worth >= REQUIRED_LINK);
    let is_empty = picked.is_empty() && !standing.is_member && facts.members.is_empty();
    picked.extend(naming.or(leaves().chain(objects()).next().filter(|_| is_empty)));
    picked
}

fn tells_which(rated: &Rated<'_>) -> bool {
    match rated.sense {
        _ if rated.field.ty.is_list() => false,
        Sense::Id | Sense::Name => true,
        Sense::Handle => rated.worth >= LEAST_HANDLE,
        Sense::State => rated.worth >= LEAST_STATE,
        _ => false,
    }
}

pub(super) fn is_among(rated: &Rated<'_>, all: &[&Rated<'_>]) -> bool {
    all.iter().any(|other| std::ptr::eq(other.field, rated.field))
}
