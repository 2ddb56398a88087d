//! Scores the fields of a result object, by the detail in which that object is to be selected.

use mcp_codegen_definitions::english::{ADDRESS, PICTURE_SOURCES, STATISTICS};

use super::roles::{Facts, Rated, Role};
use super::weights::*;
use crate::kinds::{Kind, is_number};
use crate::words::{Sense, Words};

/// An object in the result.
#[derive(Clone, Copy)]
pub(super) struct Object<'f, 'a> {
    pub facts: &'f Facts<'a>,
    pub detail: Detail,
    /// Whether a result can have many such objects.
    pub many: bool,
}

impl Object<'_, '_> {
    /// Whether the object is a payload or a search's result, so that the operation is about what it holds.
    pub fn is_holder(self) -> bool {
        self.detail == Detail::Full && self.facts.only_holds()
    }

    /// The leaf's score relative to its object, if it is worth offering. `rank` counts the siblings offered so far.
    pub fn leaf_score(self, rated: &Rated<'_>, rank: usize, is_told: bool) -> Option<f32> {
        let words = || Words::of(&rated.field.name);
        let is_named = self.facts.is_named;
        let has_summary = || self.facts.fields.iter().any(|f| f.role == Role::Leaf && f.sense == Sense::Summary);
        let if_enough = |score| (rated.worth >= limits(self.detail, self.many).least_leaf).then_some(score);
        let is_alone = self.detail == Detail::Full && !self.many;
        match (self.detail, rated.sense) {
            (_, Sense::Other) if matches!(self.facts.kind, Kind::Money) => Some(BESIDE_MONEY),
            _ if matches!(self.facts.kind, Kind::Money) => Some(1.0),
            (Detail::Picture, _) => {
                (words().ends_with(PICTURE_SOURCES) || words().starts_with("alt")).then_some(PICTURE_LEAF)
            }
            (Detail::Address, _) => (words().has(ADDRESS) || words().all() == ["name"]).then_some(ADDRESS_OR_FIGURE),
            (Detail::Figures, Sense::Time) => Some(rated.worth),
            (Detail::Figures, _) => is_number(rated.field.ty.inner_named_type()).then_some(ADDRESS_OR_FIGURE),
            (_, Sense::Body) if is_named && !is_alone && has_summary() => None,
            (Detail::Brief, Sense::Summary | Sense::Body | Sense::Time) if is_named => None,
            // The subject's own fields go before all but the best of what it leads to.
            (Detail::Full, _) => if_enough(SUBJECT_BASE + SUBJECT_SLOPE * rated.worth),
            // An object without a name is identified by whatever leaves it has.
            _ if rank < STAND_INS && !is_told && rated.worth > LEAST_STAND_IN => Some(rated.worth.max(STAND_IN)),
            _ => if_enough(rated.worth),
        }
    }

    /// Whether a list of other entities is worth the tokens that each of its items adds.
    pub fn takes_list(self, rated: &Rated<'_>) -> bool {
        match self.detail {
            Detail::Full => rated.worth >= if self.many { LEAST_LIST_IN_MANY } else { LEAST_LIST_IN_ONE },
            Detail::Summary => {
                matches!(rated.sense, Sense::Tag | Sense::Money | Sense::Contents) || !self.facts.is_named
            }
            Detail::Brief => rated.sense == Sense::Tag && !self.many,
            Detail::Value => true,
            // An option is nothing without its values.
            _ => rated.is_values(),
        }
    }

    /// How the field's object is described, and its weight beside this one's.
    pub fn below(self, rated: &Rated<'_>, content: Kind<'_>) -> (Detail, f32) {
        let (worth, in_aggregate) = (rated.worth, matches!(self.facts.kind, Kind::Aggregate));
        let is_statistic = || !self.many && Words::of(&rated.field.name).has(STATISTICS);
        match (rated.role, rated.sense, self.detail) {
            (Role::Content, ..) => (self.detail, 1.0),
            _ if in_aggregate && matches!(content, Kind::Aggregate) => (Detail::Figures, 1.0),
            _ if matches!(content, Kind::Aggregate) => (Detail::Figures, worth + AGGREGATE_BONUS),
            _ if in_aggregate => (Detail::Figures, if is_statistic() { STATISTIC } else { 0.0 }),
            (_, Sense::Picture, _) => (Detail::Picture, worth + LABEL_BONUS),
            (_, Sense::Problem, Detail::Full) if worth > LEAST_PAYLOAD_ERRORS => (Detail::Value, PAYLOAD_ERRORS),
            (_, Sense::Problem, _) => (Detail::Value, OTHER_ERRORS),
            (_, Sense::Address, _) => (Detail::Address, worth + LABEL_BONUS),
            (Role::Part, Sense::Money, _) => (Detail::Value, worth + MONEY_BONUS),
            (Role::Part, ..) if self.is_holder() => (Detail::Value, 1.0),
            (Role::Part, ..) => (Detail::Value, (worth + PART_BONUS).min(MOST_FOR_PART)),
            (Role::List, Sense::Tag, _) => (Detail::Name, worth + LABEL_BONUS),
            (Role::List, _, Detail::Full) if !self.many => (Detail::Summary, worth + MENTION_BONUS),
            (_, _, Detail::Full) => (Detail::Brief, worth + LINK_BONUS),
            (Role::Link, _, Detail::Summary | Detail::Value) if !self.facts.is_named && !self.facts.is_text => {
                (Detail::Brief, worth + NAMING_LINK_BONUS)
            }
            // A required link from a part of a single subject counts as one of the subject's own links.
            (Role::Link, _, Detail::Value) if !self.many && rated.field.ty.is_non_null() => {
                (Detail::Brief, worth + LINK_BONUS)
            }
            _ if rated.is_values() => (Detail::Name, 1.0),
            _ => (Detail::Name, worth + MENTION_BONUS),
        }
    }
}
