//! The parts of one call that executors and middleware see.

#[cfg(feature = "cache")]
pub(crate) mod cache;
pub(crate) mod caller;
mod faults;
pub(crate) mod middleware;
pub(crate) mod request;
pub(crate) mod response;
