//! Reads and writes the fields of one object, for the macros that generated code calls.

use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::Maybe;
use super::wire::{Fault, Wire};
use crate::json::Members;

type Decode<T> = fn(&RawValue) -> Result<T, Fault>;
type Encode<T> = fn(&T) -> Result<Value, Fault>;

/// For the types that we generate or know.
pub mod wire {
    use super::{Fault, RawValue, Value, Wire};

    pub fn decode<T: Wire>(json: &RawValue) -> Result<T, Fault> {
        T::decode(json)
    }

    pub fn encode<T: Wire>(value: &T) -> Result<Value, Fault> {
        value.encode()
    }
}

/// For a scalar that the config maps to a type of the user's.
pub mod custom {
    use super::{Fault, RawValue, Value};

    pub fn decode<T: serde::de::DeserializeOwned>(json: &RawValue) -> Result<T, Fault> {
        crate::typed::wire::by_serde(json)
    }

    pub fn encode<T: serde::Serialize>(value: &T) -> Result<Value, Fault> {
        Ok(serde_json::to_value(value)?)
    }
}

/// A field's type, if the field can be left out.
pub trait Omittable: Default {
    fn is_omitted(&self) -> bool;
}

impl<T> Omittable for Option<T> {
    fn is_omitted(&self) -> bool {
        self.is_none()
    }
}

impl<T> Omittable for Maybe<T> {
    fn is_omitted(&self) -> bool {
        matches!(self, Self::Absent)
    }
}

pub struct Reader<'a> {
    json: &'a RawValue,
    members: Members<'a>,
    /// Why a candidate with the right keys did not decode, until another does.
    misfit: Option<Fault>,
    fitted: bool,
}

impl<'a> Reader<'a> {
    pub fn new(json: &'a RawValue) -> Result<Self, Fault> {
        Ok(Self { json, members: serde_json::from_str(json.get())?, misfit: None, fitted: false })
    }

    /// Some servers leave out a field that is null.
    pub fn always<T>(&self, key: &str, decode: Decode<T>) -> Result<T, Fault> {
        let decoded = match self.members.get(key) {
            Some(json) => decode(json),
            None => decode(RawValue::NULL).map_err(|_| Fault::new("missing")),
        };
        decoded.map_err(|fault| fault.inside(key))
    }

    pub fn optional<T: Omittable>(&self, key: &str, decode: Decode<T>) -> Result<T, Fault> {
        if self.has(key) { self.always(key, decode) } else { Ok(T::default()) }
    }

    pub fn has(&self, key: &str) -> bool {
        self.members.get(key).is_some()
    }

    /// The object as `T`, if it has all the `needed` keys and none of the `foreign` ones.
    pub fn candidate<T: Wire>(&mut self, needed: &[&str], foreign: &[&str]) -> Option<T> {
        if !needed.iter().all(|key| self.has(key)) || foreign.iter().any(|key| self.has(key)) {
            return None;
        }
        let decoded = T::decode(self.json).map_err(|fault| self.misfit = Some(fault)).ok();
        self.fitted |= decoded.is_some();
        decoded
    }

    pub fn finish<T>(self, value: T) -> Result<T, Fault> {
        self.misfit.filter(|_| !self.fitted).map_or(Ok(value), Err)
    }

    /// The type's name under `key`, or nothing if the object has none.
    pub fn tag(&self, key: &str) -> String {
        self.always(key, String::decode).unwrap_or_default()
    }

    /// The key of a `@oneOf` object's one member.
    pub fn only_key(&self) -> &str {
        if let [(key, _)] = self.members.0.as_slice() { key } else { "" }
    }

    pub fn not_one_of<T>(&self) -> Result<T, Fault> {
        Err(Fault::new("expected exactly one known field"))
    }
}

#[derive(Default)]
pub struct Writer(Map<String, Value>);

impl Writer {
    pub fn always<T>(&mut self, key: &str, value: &T, encode: Encode<T>) -> Result<(), Fault> {
        self.0.insert(key.to_owned(), encode(value).map_err(|fault| fault.inside(key))?);
        Ok(())
    }

    pub fn optional<T: Omittable>(
        &mut self,
        key: &str,
        value: &T,
        encode: Encode<T>,
    ) -> Result<(), Fault> {
        if value.is_omitted() { Ok(()) } else { self.always(key, value, encode) }
    }

    pub fn candidate<T: Wire>(&mut self, value: &Option<T>) -> Result<(), Fault> {
        if let Value::Object(more) = value.encode()? {
            merge_members(&mut self.0, more);
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Value, Fault> {
        Ok(Value::Object(self.0))
    }
}

/// Two views of one object may each select other fields of the objects inside it.
fn merge_members(into: &mut Map<String, Value>, more: Map<String, Value>) {
    fn merge(into: &mut Value, more: Value) {
        match (into, more) {
            (Value::Object(into), Value::Object(more)) => merge_members(into, more),
            (Value::Array(into), Value::Array(more)) => {
                into.iter_mut().zip(more).for_each(|(into, more)| merge(into, more))
            }
            (into, more) => *into = more,
        }
    }
    more.into_iter().for_each(|(key, value)| merge(into.entry(key).or_insert(Value::Null), value));
}
