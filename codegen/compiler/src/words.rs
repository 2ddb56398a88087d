//! Splits a name into words, which tell what a field stands for and what it is worth to a reader.

use heck::ToSnakeCase;
pub use mcp_codegen_definitions::english::Sense;
use mcp_codegen_definitions::english::{CODES, FILLERS, SENSES};
use mcp_codegen_definitions::text::is_in;

/// A name's words, in lower case and without a plural's `s`.
pub struct Words(Vec<String>);

/// What a field is worth, from 0 to 1, by its name alone.
mod weights {
    use super::Sense;

    pub const CODE: f32 = 0.7; // A handle such as a slug, which people read less than a login.
    pub const QUALIFIED: f32 = 0.92; // The factor for each further word, which makes a field more special.

    pub fn of(sense: Sense) -> f32 {
        match sense {
            Sense::Id | Sense::Name => 1.0,
            Sense::Problem => 0.95,
            Sense::Money => 0.9,
            Sense::Handle => 0.85,
            Sense::State | Sense::Person => 0.8,
            Sense::Amount => 0.7,
            Sense::Summary | Sense::Tag => 0.66,
            Sense::Time | Sense::Body | Sense::Place => 0.62,
            Sense::Contents => 0.6,
            Sense::Picture => 0.56,
            Sense::Link => 0.55,
            Sense::Address | Sense::Other => 0.42,
        }
    }
}

impl Words {
    pub fn of(name: &str) -> Self {
        let singular = |word: &str| match word.trim_end_matches(|c: char| c.is_ascii_digit()) {
            word if word.ends_with("ies") => format!("{}y", word.trim_end_matches("ies")),
            word if word.ends_with("sses") || word.ends_with("tuses") => {
                word.strip_suffix("es").unwrap_or(word).to_owned()
            }
            word if word.len() < 4 || word.ends_with("ss") || word.ends_with("us") => word.to_owned(),
            word => word.strip_suffix('s').unwrap_or(word).to_owned(),
        };
        Self(name.to_snake_case().split('_').map(singular).filter(|word| !word.is_empty()).collect())
    }

    pub fn all(&self) -> &[String] {
        &self.0
    }

    /// Whether any word is in `list`, which has spaces between its words, as in the methods below.
    pub fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_in(list, word))
    }

    pub fn starts_with(&self, list: &str) -> bool {
        self.0.first().is_some_and(|word| is_in(list, word))
    }

    pub fn ends_with(&self, list: &str) -> bool {
        self.0.last().is_some_and(|word| is_in(list, word))
    }

    /// Whether the words of `other` stand in this name, together and in order.
    pub fn contains(&self, other: &Self) -> bool {
        !other.0.is_empty() && self.0.windows(other.0.len()).any(|window| window == other.0)
    }

    pub fn without(mut self, list: &str) -> Self {
        if self.0.iter().any(|word| !is_in(list, word)) {
            self.0.retain(|word| !is_in(list, word));
        }
        self
    }

    /// The last word decides. Failing that, an earlier one does for a few senses: `priceRange`, `dateOfBirth`.
    pub fn sense(&self) -> (Sense, f32) {
        let of = |word: &String| {
            let &(sense, list) = SENSES.iter().find(|(_, list)| is_in(list, word))?;
            Some((sense, if list == CODES { weights::CODE } else { weights::of(sense) }))
        };
        let carries = |(sense, _): &(Sense, f32)| {
            matches!(sense, Sense::Money | Sense::State | Sense::Amount | Sense::Time | Sense::Place)
        };
        let last = self.0.last().and_then(of);
        last.or_else(|| self.0.iter().filter_map(of).find(carries)).unwrap_or((Sense::Other, weights::of(Sense::Other)))
    }

    /// The share of a field's worth that is left after its qualifying words.
    pub fn plainness(&self) -> f32 {
        self.0.iter().filter(|word| !is_in(FILLERS, word)).skip(1).map(|_| weights::QUALIFIED).product()
    }
}

/// `lineItems` as `line items`.
pub(crate) fn spoken(name: &str) -> String {
    name.to_snake_case().replace('_', " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_lose_plurals_and_trailing_digits() {
        assert_eq!(Words::of("lineItems2").all(), ["line", "item"]);
        assert_eq!(Words::of("categories_addresses_statuses").all(), ["category", "address", "status"]);
        assert_eq!(Words::of("hasAccessStatus").all(), ["has", "access", "status"]);
    }

    #[test]
    fn a_name_contains_only_words_that_stand_together() {
        let contains = |other| Words::of("pullRequestReview").contains(&Words::of(other));
        assert_eq!(["PullRequest", "pullReview", ""].map(contains), [true, false, false]);
    }

    #[test]
    fn a_name_never_loses_all_its_words() {
        assert_eq!(Words::of("userList").without("list").all(), ["user"]);
        assert_eq!(Words::of("list").without("list").all(), ["list"]);
    }

    #[test]
    fn the_last_word_gives_the_sense_and_only_some_earlier_ones_do() {
        let sense = |name| Words::of(name).sense();
        assert_eq!(sense("authorName"), (Sense::Name, 1.0));
        assert_eq!(["login", "slug"].map(sense), [(Sense::Handle, 0.85), (Sense::Handle, 0.7)]);
        assert_eq!(["priceRange", "nameRange"].map(sense), [(Sense::Money, 0.9), (Sense::Other, 0.42)]);
    }

    #[test]
    fn each_qualifying_word_lowers_the_worth() {
        let plainness = |name| Words::of(name).plainness();
        assert_eq!(["name", "displayName", "teamName", "oldTeamName"].map(plainness), [1.0, 1.0, 0.92, 0.92 * 0.92]);
    }
}
