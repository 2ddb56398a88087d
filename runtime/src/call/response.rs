//! One GraphQL response, kept as the text that the API sent.

use serde_json::Value;

use super::faults;
use crate::Error;
use crate::json::scan::compact_object_len;
use crate::json::{Members, compact};

const DATA_FIRST: &str = r#"{"data":"#;
/// Shorter values are too likely to be ordinary words.
const SHORTEST_SECRET: usize = 8;

/// What an API answered: `data`, `errors`, or both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Response {
    data: Option<String>,
    errors: Option<String>,
    /// What the transport said beside the errors, such as a status and a wait.
    note: Option<Box<str>>,
}

impl Response {
    /// Takes a response body, such as `{"data":{"cart":null}}`. Numbers keep every digit.
    ///
    /// # Errors
    ///
    /// Fails if it is not a JSON object with an object as `data` or with `errors`.
    pub fn from_json(body: impl AsRef<[u8]>) -> Result<Self, Error> {
        let body =
            std::str::from_utf8(body.as_ref()).map_err(|_| faults::not_an_object())?.trim_start_matches('\u{FEFF}');
        // The usual reply starts with compact data. Then only what follows it is left to parse.
        let start = body.strip_prefix(DATA_FIRST).and_then(|rest| rest.split_at_checked(compact_object_len(rest)?));
        let remainder = start.map(|(_, after)| format!("{DATA_FIRST}null{after}"));
        let members: Members<'_> =
            serde_json::from_str(remainder.as_deref().unwrap_or(body)).map_err(|_| faults::not_an_object())?;
        let member = |key: &str| members.get(key).map(|json| compact(json.get())).filter(|json| json != "null");
        let data = start.map(|(data, _)| data.to_owned()).or_else(|| member("data"));
        match (data, member("errors").filter(|errors| errors != "[]")) {
            (Some(data), None) if !data.starts_with('{') => Err(faults::data_not_an_object()),
            (None, None) => Err(faults::neither_data_nor_errors()),
            (data, errors) => Ok(Self { data, errors, note: None }),
        }
    }

    /// Takes a whole response as a value, such as `json!({"data": {"cart": null}})`.
    ///
    /// # Errors
    ///
    /// As [`Response::from_json`].
    pub fn from_value(response: &Value) -> Result<Self, Error> {
        Self::from_json(response.to_string())
    }

    /// The compact JSON of `data`, unless it is absent or null.
    pub fn data(&self) -> Option<&str> {
        self.data.as_deref()
    }

    /// The compact JSON of `errors`, if there are any.
    pub fn errors(&self) -> Option<&str> {
        self.errors.as_deref()
    }

    #[cfg(feature = "http-executor")]
    pub(crate) fn noted(self, note: Option<String>) -> Self {
        Self { note: note.map(Into::into), ..self }
    }

    /// What a model reads of a response with errors: its JSON, and any note on a line of its own.
    pub(crate) fn to_text(&self) -> String {
        let note = self.note.as_ref().map(|note| format!("\n{note}")).unwrap_or_default();
        format!(r#"{{"data":{},"errors":{}}}{note}"#, self.data().unwrap_or("null"), self.errors().unwrap_or("[]"))
    }

    pub(crate) fn map_data(mut self, change: impl FnOnce(&str) -> String) -> Self {
        self.data = self.data.as_deref().map(change);
        self
    }

    /// An API's error often quotes what it refused.
    pub(crate) fn redacted<'a>(mut self, secrets: impl Iterator<Item = &'a str>) -> Self {
        self.errors = self.errors.map(|errors| redact(errors, secrets));
        self
    }

    /// The compact JSON of `data`, as a tool gives it to a model.
    ///
    /// # Errors
    ///
    /// Fails with [`ErrorKind::GraphQl`](crate::ErrorKind::GraphQl) if there is any GraphQL error at all.
    pub fn into_data(self) -> Result<String, Error> {
        match self {
            Self { data: Some(data), errors: None, .. } => Ok(data),
            response => Err(Error::graphql(response)),
        }
    }
}

pub(crate) fn redact<'a>(text: String, secrets: impl Iterator<Item = &'a str>) -> String {
    // `Bearer abc` is also quoted as just `abc`.
    let secrets = secrets.flat_map(|secret| [secret, secret.rsplit(' ').next().unwrap_or(secret)]);
    secrets.filter(|secret| secret.len() >= SHORTEST_SECRET).fold(text, |text, secret| {
        let quoted = Value::from(secret).to_string();
        let escaped = quoted.get(1..quoted.len() - 1).unwrap_or(secret);
        text.replace(escaped, "[redacted]").replace(secret, "[redacted]")
    })
}
