//! Turns generated types into JSON and back.
//!
//! serde's derives would cost users several times the compile time, and they lose the digits of
//! large numbers. Generated types implement this small trait instead, and serde's through it.

use serde::de::{DeserializeOwned, Error as _};
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;
use serde_json::value::RawValue;

/// What did not fit, and where.
#[derive(Debug)]
pub struct Fault {
    path: Vec<String>,
    cause: String,
}

impl Fault {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self { path: Vec::new(), cause: cause.into() }
    }

    pub(super) fn inside(mut self, step: impl ToString) -> Self {
        self.path.insert(0, step.to_string());
        self
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        let message = error.to_string();
        Self::new(message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause))
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.path.is_empty() {
            f.write_str(&self.cause)
        } else {
            write!(f, "{}: {}", self.path.join("."), self.cause)
        }
    }
}

pub trait Wire: Sized {
    fn decode(json: &RawValue) -> Result<Self, Fault>;
    fn encode(&self) -> Result<Value, Fault>;
}

pub(super) fn by_serde<T: DeserializeOwned>(json: &RawValue) -> Result<T, Fault> {
    Ok(serde_json::from_str(json.get())?)
}

pub fn serialize<T: Wire, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.encode().map_err(S::Error::custom)?.serialize(serializer)
}

/// Goes through a `Value`, so that it works in any self-describing format and under `flatten`.
pub fn deserialize<'de, T: Wire, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let json = serde_json::value::to_raw_value(&Value::deserialize(deserializer)?).map_err(D::Error::custom)?;
    T::decode(&json).map_err(D::Error::custom)
}

macro_rules! wire_by_serde {
    ($($ty:ty),*) => {$(
        impl Wire for $ty {
            fn decode(json: &RawValue) -> Result<Self, Fault> {
                by_serde(json)
            }

            fn encode(&self) -> Result<Value, Fault> {
                Ok(serde_json::to_value(self)?)
            }
        }
    )*};
}

wire_by_serde!(bool, i32, Value);

impl Wire for f64 {
    fn decode(json: &RawValue) -> Result<Self, Fault> {
        by_serde(json)
    }

    fn encode(&self) -> Result<Value, Fault> {
        serde_json::Number::from_f64(*self).map(Value::Number).ok_or_else(|| Fault::new("a Float must be finite"))
    }
}

/// Servers send a 64-bit integer as a number or as a string.
impl Wire for i64 {
    fn decode(json: &RawValue) -> Result<Self, Fault> {
        json.get().trim_matches('"').parse().or_else(|_| by_serde(json))
    }

    fn encode(&self) -> Result<Value, Fault> {
        Ok((*self).into())
    }
}

/// A number reads as its own digits, for numeric ids and for big integers and decimals.
impl Wire for String {
    fn decode(json: &RawValue) -> Result<Self, Fault> {
        if json.get().starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
            Ok(json.get().to_owned())
        } else {
            by_serde(json)
        }
    }

    fn encode(&self) -> Result<Value, Fault> {
        Ok(self.as_str().into())
    }
}
