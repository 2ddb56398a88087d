//! Keeps calls from asking again and again for a token that is being refused.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::time::Instant;

use crate::Error;
use crate::token_cache::pause_after;

/// A longer `Retry-After` is more likely a fault than meant.
const LONGEST: Duration = Duration::from_secs(600);

#[derive(Default)]
pub(super) struct Pause(Mutex<Option<Failures>>);

struct Failures {
    in_a_row: u32,
    until: Instant,
    last: Error,
}

impl Pause {
    /// Fails with the last error while the pause lasts.
    pub fn check(&self) -> Result<(), Error> {
        let failures = self.failures();
        failures.as_ref().filter(|own| Instant::now() < own.until).map_or(Ok(()), |own| Err(own.last.clone()))
    }

    /// Starts a pause, which is as long as `asked` or else longer than the last.
    pub fn after(&self, last: Error, asked: Option<Duration>) -> Error {
        let mut failures = self.failures();
        let in_a_row = failures.as_ref().map_or(1, |own| own.in_a_row.saturating_add(1));
        let until = Instant::now() + asked.map_or_else(|| pause_after(in_a_row), |asked| asked.min(LONGEST));
        *failures = Some(Failures { in_a_row, until, last: last.clone() });
        last
    }

    pub fn end(&self) {
        *self.failures() = None;
    }

    fn failures(&self) -> MutexGuard<'_, Option<Failures>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
