//! The keys of a tool's result, with the variables that switch its optional parts on.

mod listing;
mod stored;

use serde::{Deserialize, Serialize};

pub use listing::{Listed, Listing};

/// It is stored as text such as `rows{id note?$with_note}`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct ResultTree(pub Vec<Part>);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Part {
    pub key: String,
    /// Whether it is absent although its parent is there, unless a call asks for it.
    pub is_optional: bool,
    /// The variables that asking for it sets. A key that is optional for only some types of a union has them too.
    pub switches: Vec<String>,
    pub inner: Vec<Part>,
}

/// Where a path leaves the tree.
pub struct Stray<'t, 'p> {
    pub key: &'p str,
    /// The path up to there, and what could follow it.
    pub after: String,
    pub known: &'t [Part],
}

impl ResultTree {
    /// The tree that has these dotted paths, with nothing optional.
    pub fn of_paths<'p>(paths: impl Iterator<Item = &'p str>) -> Self {
        fn add<'p>(parts: &mut Vec<Part>, mut keys: impl Iterator<Item = &'p str>) {
            let Some(key) = keys.next() else { return };
            if parts.iter().all(|own| own.key != key) {
                parts.push(Part { key: key.to_owned(), ..Part::default() });
            }
            if let Some(own) = parts.iter_mut().find(|own| own.key == key) {
                add(&mut own.inner, keys);
            }
        }
        let mut tree = Self::default();
        paths.for_each(|path| add(&mut tree.0, path.split('.').take(stored::MAX_DEPTH)));
        tree
    }

    /// Each part on a dotted path. The path may leave out the keys at its start that every call has, such as `nodes`.
    pub fn follow<'t, 'p>(&'t self, path: &'p str) -> Result<Vec<&'t Part>, Stray<'t, 'p>> {
        let (mut starts, mut furthest) =
            (std::collections::VecDeque::from([Vec::<&Part>::new()]), None::<(usize, Stray)>);
        while let Some(mut parts) = starts.pop_front() {
            let below = |parts: &[&'t Part]| parts.last().map_or(self.0.as_slice(), |last| &last.inner);
            let given = below(&parts).iter().filter(|own| !own.is_optional && !own.inner.is_empty());
            starts.extend(given.map(|own| [parts.as_slice(), &[own]].concat()));
            let keys = path.split('.').map(|key| key.trim().trim_end_matches("[]")).enumerate();
            let stray = keys
                .into_iter()
                .find(|(_, key)| below(&parts).iter().find(|own| own.key == *key).map(|own| parts.push(own)).is_none());
            let Some((reached, key)) = stray else { return Ok(parts) };
            // Where no key fits at all, the most useful list is that of the first object with optional parts.
            let is_better = |(best, stray): &(usize, Stray)| {
                reached > *best || (reached == *best && stray.known.iter().all(|own| own.switches.is_empty()))
            };
            if furthest.as_ref().is_none_or(is_better) {
                furthest = Some((reached, Stray { key, after: dotted(&parts), known: below(&parts) }));
            }
        }
        Err(furthest.map_or(Stray { key: path, after: String::new(), known: &[] }, |(_, stray)| stray))
    }

    /// The dotted path of each part that passes the test, parents first.
    pub fn paths(&self, is_wanted: &dyn Fn(&Part) -> bool) -> Vec<String> {
        let (mut found, mut pending) = (Vec::new(), std::collections::VecDeque::from([(String::new(), &self.0)]));
        while let Some((start, parts)) = pending.pop_front() {
            for own in parts {
                found.extend(is_wanted(own).then(|| format!("{start}{}", own.key)));
                pending.extend((!own.inner.is_empty()).then(|| (format!("{start}{}.", own.key), &own.inner)));
            }
        }
        found
    }
}

pub fn dotted(parts: &[&Part]) -> String {
    parts.iter().map(|own| own.key.as_str()).collect::<Vec<_>>().join(".")
}

/// The variables that bring the last of these parts, and its parents.
pub fn switches<'t>(parts: &[&'t Part]) -> impl Iterator<Item = &'t String> {
    let needed = parts.iter().enumerate().filter(|(index, own)| own.is_optional || index + 1 == parts.len());
    needed.flat_map(|(_, own)| &own.switches)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn asked(path: &str) -> String {
        let tree =
            ResultTree::try_from("shop{rows{id note?$a owner?$b{name mail?$c} kind$d{x?$d y}}}".to_owned()).unwrap();
        match tree.follow(path) {
            Ok(parts) => format!("{} {:?}", dotted(&parts), switches(&parts).collect::<Vec<_>>()),
            Err(stray) => format!("no {} after {} among {}", stray.key, stray.after, stray.known.len()),
        }
    }

    #[test]
    fn a_path_brings_its_parents_and_no_more() {
        assert_eq!(asked("shop.rows.owner.mail"), r#"shop.rows.owner.mail ["b", "c"]"#);
        assert_eq!(asked("shop.rows[].owner.name"), r#"shop.rows.owner.name ["b"]"#);
        assert_eq!(asked("shop.rows.kind.y"), "shop.rows.kind.y []");
        assert_eq!(asked("shop.rows.kind"), r#"shop.rows.kind ["d"]"#);
    }

    #[test]
    fn only_keys_that_are_always_there_can_be_left_out() {
        assert_eq!(asked("owner.mail"), r#"shop.rows.owner.mail ["b", "c"]"#);
        assert_eq!(asked("mail"), "no mail after shop.rows among 4");
        assert_eq!(asked("rows.owner.mial"), "no mial after shop.rows.owner among 2");
    }
}
