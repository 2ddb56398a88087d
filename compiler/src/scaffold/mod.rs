//! Takes a schema alone, and gives annotated operations for its root fields.

mod draft;
mod faults;
mod hidden;
mod merge;
mod selection;

pub use draft::Drafter;
pub use hidden::hide_marked;
pub use merge::{Scaffolded, scaffold};
