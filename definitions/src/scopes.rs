//! What a tool needs of a caller's scopes: all of any one of several *sets*.

/// The sets that meet both requirements, without any that holds a smaller one.
pub fn both(one: &[Vec<String>], other: &[Vec<String>]) -> Vec<Vec<String>> {
    let mut sets: Vec<Vec<String>> = Vec::new();
    for (first, second) in one.iter().flat_map(|first| other.iter().map(move |second| (first, second))) {
        let joined: Vec<String> =
            first.iter().chain(second.iter().filter(|own| !first.contains(own))).cloned().collect();
        if !is_met_by(&sets, &joined) {
            sets.retain(|set| !joined.iter().all(|scope| set.contains(scope)));
            sets.push(joined);
        }
    }
    sets
}

/// Whether a caller with just the scopes `held` has one of the sets.
pub fn is_met_by(sets: &[Vec<String>], held: &[String]) -> bool {
    sets.iter().any(|set| set.iter().all(|scope| held.contains(scope)))
}

#[cfg(test)]
mod tests {
    fn both(one: &str, other: &str) -> String {
        let sets = |text: &str| -> Vec<Vec<String>> {
            text.split('|').map(|set| set.split_whitespace().map(str::to_owned).collect()).collect()
        };
        super::both(&sets(one), &sets(other)).iter().map(|set| set.join(" ")).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn two_requirements_multiply_and_a_larger_set_gives_way() {
        assert_eq!(both("a b|c", "d|e"), "a b d|a b e|c d|c e");
        assert_eq!(both("a|admin", "b|admin"), "a b|admin");
        assert_eq!([both("", "a|b"), both("a", "|b")], ["a|b", "a"]);
    }
}
