//! What is said when a typed call or an executor in this process fails.

use std::fmt::Display;

use crate::{Error, ErrorKind};

#[cfg(feature = "async-graphql")]
pub(super) fn edited_document(id: &str, hash: impl Display) -> Error {
    Error::setup(format!(
        "The manifest's document {id:?} hashes to {hash}, so it was edited. Generate the manifest again."
    ))
}

#[cfg(feature = "async-graphql")]
pub(super) fn response_not_json(error: impl Display) -> Error {
    Error::upstream(format!("The schema's response is not JSON: {error}."))
}

pub(super) fn invalid_variables(name: &str, fault: impl Display) -> Error {
    Error::new(ErrorKind::InvalidArguments, format!("The variables of {name} are not valid: {fault}."))
}

pub(super) fn result_does_not_fit(name: &str, fault: impl Display) -> Error {
    Error::upstream(format!("The result of {name} does not fit the schema that it was built for: {fault}."))
}
