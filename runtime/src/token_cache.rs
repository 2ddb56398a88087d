//! Keeps tokens and keys until shortly before they expire, and fetches each once however many calls wait.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use lru::LruCache;
use tokio::sync::OnceCell;
use tokio::time::Instant;

use crate::Error;

const CAPACITY: NonZeroUsize = NonZeroUsize::MIN.saturating_add(9_999);
/// An issuer rounds its times to seconds, so a token may end this much sooner than it says.
const LEAST_MARGIN: Duration = Duration::from_secs(1);
const MOST_MARGIN: Duration = Duration::from_secs(60);
const LONGEST_KEPT: Duration = Duration::from_secs(24 * 3600);
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub(crate) type Key = [u8; 32];
/// One fetch, with when to replace what it gave. Those who wait for it share its failure too.
type Slot<T> = Arc<OnceCell<Result<(T, Instant), Error>>>;

pub(crate) struct Cache<T>(Mutex<LruCache<Key, Entry<T>>>);

struct Entry<T> {
    slot: Slot<T>,
    /// How many values of this key have been refused since one was last accepted.
    refusals: Arc<AtomicU32>,
    /// When to replace a value that was refused.
    ends: Option<Instant>,
}

pub(crate) struct Held<T> {
    pub value: T,
    key: Key,
    slot: Slot<T>,
    refusals: Arc<AtomicU32>,
}

impl<T> Held<T> {
    pub fn was_accepted(&self) {
        self.refusals.store(0, Ordering::Relaxed);
    }
}

/// How long to wait after this many failures in a row. It doubles with each.
pub(crate) fn pause_after(failures: u32) -> Duration {
    let doubled = |times| FIRST_PAUSE.saturating_mul(2_u32.saturating_pow(times)).min(LONGEST_PAUSE);
    failures.checked_sub(1).map_or(Duration::ZERO, doubled)
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        // It grows as it is used.
        let mut slots = LruCache::unbounded();
        slots.resize(CAPACITY);
        Self(Mutex::new(slots))
    }
}

impl<T: Clone> Cache<T> {
    /// `fetch` gives a value with its lifetime. If the caller that runs it gives up, the next in line takes over.
    pub async fn get<F>(&self, key: Key, fetch: impl FnOnce() -> F) -> Result<Held<T>, Error>
    where
        F: Future<Output = Result<(T, Duration), Error>>,
    {
        let (slot, refusals) = self.slot(key);
        let timed = || async {
            let asked = Instant::now();
            let (value, lifetime) = fetch().await?;
            let lifetime = lifetime.min(LONGEST_KEPT);
            let margin = (lifetime / 4).clamp(LEAST_MARGIN, MOST_MARGIN).min(lifetime / 2);
            Ok((value, asked + (lifetime - margin)))
        };
        let (value, _) = slot.get_or_init(timed).await.clone()?;
        Ok(Held { value, key, slot, refusals })
    }

    /// The value that was last fetched for the key, however old.
    pub fn last(&self, key: &Key) -> Option<T> {
        let entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        Some(entries.peek(key)?.slot.get()?.as_ref().ok()?.0.clone())
    }

    /// Drops a value that was refused. Many callers may report the same one, and only the first counts.
    ///
    /// If the one before it was refused too, a new one is unlikely to help, so this one stays for a pause.
    pub fn forget(&self, rejected: &Held<T>) {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(entry) = entries.peek_mut(&rejected.key).filter(|own| Arc::ptr_eq(&own.slot, &rejected.slot))
            && (entry.ends.is_none() || entry.refusals.load(Ordering::Relaxed) == 0)
        {
            entry.ends = Some(Instant::now() + pause_after(entry.refusals.fetch_add(1, Ordering::Relaxed)));
        }
    }

    fn slot(&self, key: Key) -> (Slot<T>, Arc<AtomicU32>) {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let entry =
            entries.get_or_insert_mut(key, || Entry { slot: Slot::default(), refusals: Arc::default(), ends: None });
        let is_fresh = |(_, until): &(T, Instant)| Instant::now() < entry.ends.map_or(*until, |ends| ends.min(*until));
        if entry.slot.get().is_some_and(|done| !done.as_ref().is_ok_and(is_fresh)) {
            (entry.slot, entry.ends) = (Slot::default(), None);
        }
        (Arc::clone(&entry.slot), Arc::clone(&entry.refusals))
    }
}

#[cfg(test)]
mod tests {
    use super::{CAPACITY, Cache, Duration, Key};

    #[tokio::test(start_paused = true)]
    async fn each_refusal_in_a_row_doubles_the_wait_for_the_next_value() {
        let (cache, start) = (Cache::default(), super::Instant::now());
        let get = async || {
            let fetch = || async { Ok((start.elapsed().as_secs(), Duration::from_secs(600))) };
            cache.get(Key::default(), fetch).await.unwrap()
        };
        cache.forget(&get().await);
        let mut fetched_at = Vec::new();
        for _ in 0..200 {
            let held = get().await;
            cache.forget(&held);
            fetched_at.push(held.value);
            tokio::time::advance(Duration::from_secs(1)).await;
        }
        fetched_at.dedup();
        assert_eq!(fetched_at, [0, 1, 3, 7, 15, 31, 63, 123, 183]);
        let held = get().await;
        held.was_accepted();
        cache.forget(&held);
        assert_eq!(get().await.value, 200);
    }

    #[tokio::test]
    async fn the_least_recently_used_makes_room() {
        let cache = Cache::default();
        let get = async |number: usize, value: &'static str| {
            let mut key = Key::default();
            key[..size_of::<usize>()].copy_from_slice(&number.to_le_bytes());
            cache.get(key, || async { Ok((value, Duration::from_secs(600))) }).await.unwrap().value
        };
        for number in 0..=CAPACITY.get() {
            get(number, "first").await;
        }
        assert_eq!([get(1, "second").await, get(0, "second").await], ["first", "second"]);
    }
}
