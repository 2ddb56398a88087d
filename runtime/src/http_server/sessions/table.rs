//! Knows whose each session is, and which must end.

use std::collections::HashMap;
use std::time::Duration;

use serde_json::json;
use tokio::time::Instant;

use crate::Caller;

/// One caller's clients cannot take the room of all others.
const MOST_OF_ONE_CALLER: usize = 32;

/// A subject with its client. A session without one is guarded only by its id, which cannot be guessed.
pub(super) type Owner = Option<String>;

pub(super) fn owner(caller: &Caller) -> Owner {
    caller.subject().map(|_| json!([caller.id(), caller.claim("client_id"), caller.claim("azp")]).to_string())
}

pub(super) struct Table {
    most: usize,
    idle_for: Duration,
    /// By id, each with when it was last used.
    sessions: HashMap<String, (Owner, Instant)>,
}

impl Table {
    pub fn new(most: usize, idle_for: Duration) -> Self {
        Self { most, idle_for, sessions: HashMap::new() }
    }

    /// Whether the session is this caller's. A guest's becomes that of the first who signs in on it.
    pub fn admit(&mut self, id: &str, caller: Owner) -> bool {
        let Some((owner, used)) = self.sessions.get_mut(id) else { return false };
        let is_theirs = used.elapsed() < self.idle_for && (owner.is_none() || *owner == caller);
        if is_theirs {
            (*owner, *used) = (caller, Instant::now());
        }
        is_theirs
    }

    /// Gives the sessions to close for it. That is the new one itself, if all others belong to somebody else.
    pub fn add(&mut self, id: &str, owner: Owner) -> Vec<String> {
        let idle = self.sessions.extract_if(|_, (_, used)| used.elapsed() >= self.idle_for);
        let mut ended: Vec<String> = idle.map(|(id, _)| id).collect();
        let oldest_of = |wanted: &Owner| {
            let own = self.sessions.iter().filter(|(_, (owner, _))| owner == wanted);
            own.min_by_key(|(_, (_, used))| *used).map(|(id, _)| id.clone())
        };
        let own = self.sessions.values().filter(|(other, _)| owner.is_some() && *other == owner).count();
        let leaving = match own >= MOST_OF_ONE_CALLER {
            true => oldest_of(&owner),
            false if self.sessions.len() < self.most => None,
            false => oldest_of(&None).or_else(|| oldest_of(&owner)).or_else(|| Some(id.to_owned())),
        };
        self.sessions.insert(id.to_owned(), (owner, Instant::now()));
        leaving.iter().for_each(|id| self.remove(id));
        ended.extend(leaving);
        ended
    }

    pub fn remove(&mut self, id: &str) {
        self.sessions.remove(id);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(name: &str) -> Owner {
        Some(name.to_owned())
    }

    #[tokio::test(start_paused = true)]
    async fn a_session_is_its_owners_until_it_has_been_idle_too_long() {
        let mut table = Table::new(9, Duration::from_secs(60));
        table.add("s", None);
        let admitted = [None, of("ada"), of("bob"), None, of("ada")].map(|caller| table.admit("s", caller));
        assert_eq!(admitted, [true, true, false, false, true]);
        tokio::time::advance(Duration::from_secs(60)).await;
        assert!(!table.admit("s", of("ada")));
        assert_eq!(table.add("t", None), ["s"]);
    }

    #[tokio::test(start_paused = true)]
    async fn room_is_made_from_guests_and_the_callers_own_and_never_from_another() {
        let mut table = Table::new(2, Duration::from_secs(60));
        let added = [("a", of("ada")), ("g", None), ("b", of("bob")), ("h", None), ("c", of("cy")), ("a2", of("ada"))];
        assert_eq!(added.map(|(id, owner)| table.add(id, owner).concat()), ["", "", "g", "h", "c", "a"]);
        let mut table = Table::new(999, Duration::from_secs(60));
        for number in 0..MOST_OF_ONE_CALLER {
            assert!(table.add(&number.to_string(), of("ada")).is_empty());
            tokio::time::advance(Duration::from_millis(1)).await;
        }
        assert_eq!(table.add("more", of("ada")), ["0"]);
    }
}
