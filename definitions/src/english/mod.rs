//! Every list of English words that a heuristic goes by. None names a field of one particular API.
//!
//! A list that is one string has a space between its words, as [`is_in`](crate::text::is_in) expects.

mod credentials;
mod errors;
mod names;
mod prose;
mod questions;
mod senses;
mod verbs;

pub use self::{credentials::*, errors::*, names::*, prose::*, questions::*, senses::*, verbs::*};
