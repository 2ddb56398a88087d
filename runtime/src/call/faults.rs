//! What is said of a reply that is no GraphQL response.

use crate::Error;

pub(super) fn not_an_object() -> Error {
    Error::upstream("The API's reply is not a JSON object.")
}

pub(super) fn data_not_an_object() -> Error {
    Error::upstream("The `data` of the API's reply is not an object.")
}

pub(super) fn neither_data_nor_errors() -> Error {
    Error::upstream("The API's reply has neither `data` nor `errors`.")
}
