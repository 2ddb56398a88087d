//! What generated types need at run time.
#![allow(missing_docs, reason = "only `Boxed` and `Maybe` are public API")]

mod boxed;
pub(crate) mod fields;
mod layers;
mod macros;
mod maybe;
pub(crate) mod wire;

pub use boxed::Boxed;
pub use maybe::Maybe;
pub(crate) use wire::Wire;
