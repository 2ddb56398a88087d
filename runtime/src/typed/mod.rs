//! What generated types need at run time.
#![allow(missing_docs, reason = "only `Maybe` is public API")]

pub(crate) mod fields;
mod macros;
mod maybe;
pub(crate) mod wire;

pub use maybe::Maybe;
pub(crate) use wire::Wire;
