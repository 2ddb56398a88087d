//! Takes a caller's id, and tells whether it has a call left.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicUsize, Ordering};

use governor::clock::Clock;
use governor::{DefaultKeyedRateLimiter, Quota};

use super::faults;
use crate::Error;

/// Callers that have been quiet are forgotten once in this many calls.
const SWEEP_EVERY: usize = 4096;

pub(super) struct RateLimit {
    per_minute: NonZeroU32,
    callers: DefaultKeyedRateLimiter<String>,
    calls: AtomicUsize,
}

impl RateLimit {
    pub fn new(per_minute: u32) -> Result<Self, Error> {
        let per_minute = NonZeroU32::new(per_minute).ok_or_else(faults::rate_of_zero)?;
        Ok(Self {
            per_minute,
            callers: DefaultKeyedRateLimiter::keyed(Quota::per_minute(per_minute)),
            calls: AtomicUsize::new(0),
        })
    }

    pub fn admit(&self, caller: &String) -> Result<(), Error> {
        if self.calls.fetch_add(1, Ordering::Relaxed).is_multiple_of(SWEEP_EVERY) {
            self.callers.retain_recent();
        }
        self.callers.check_key(caller).map_err(|until| {
            let seconds = until.wait_time_from(self.callers.clock().now()).as_secs() + 1;
            faults::rate_limited(self.per_minute, seconds)
        })
    }
}
