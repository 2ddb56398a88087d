//! Reads and writes the fields of one object, for the macros that generated code calls.

use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::Maybe;
use super::layers::{Decode, Encode, Layers};
use super::wire::{Fault, Wire};
use crate::json::Members;

/// A whole field's function, which is given that of the type inside the field's layers.
type DecodeField<T, Inner> = fn(&RawValue, Decode<Inner>) -> Result<T, Fault>;
type EncodeField<T, Inner> = fn(&T, Encode<Inner>) -> Result<Value, Fault>;

/// For the types that we generate or know.
pub mod wire {
    use super::{Decode, Encode, Fault, Layers, RawValue, Value};

    pub fn decode<T: Layers>(json: &RawValue, inner: Decode<T::Inner>) -> Result<T, Fault> {
        T::decode_with(json, inner)
    }

    pub fn encode<T: Layers>(value: &T, inner: Encode<T::Inner>) -> Result<Value, Fault> {
        value.encode_with(inner)
    }
}

/// For a scalar that the config maps to a type of the user's. serde does its layers too.
pub mod custom {
    use super::{Decode, Encode, Fault, RawValue, Value};

    pub fn decode<T: serde::de::DeserializeOwned>(json: &RawValue, _: Decode<Value>) -> Result<T, Fault> {
        crate::typed::wire::by_serde(json)
    }

    pub fn encode<T: serde::Serialize>(value: &T, _: Encode<Value>) -> Result<Value, Fault> {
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
    pub fn always<T, Inner>(&self, key: &str, decode: DecodeField<T, Inner>, inner: Decode<Inner>) -> Result<T, Fault> {
        let decoded = match self.members.get(key) {
            Some(json) => decode(json, inner),
            None => decode(RawValue::NULL, inner).map_err(|_| Fault::new("missing")),
        };
        decoded.map_err(|fault| fault.inside(key))
    }

    pub fn optional<T: Omittable, Inner>(
        &self,
        key: &str,
        decode: DecodeField<T, Inner>,
        inner: Decode<Inner>,
    ) -> Result<T, Fault> {
        if self.has(key) { self.always(key, decode, inner) } else { Ok(T::default()) }
    }

    pub fn has(&self, key: &str) -> bool {
        self.members.get(key).is_some()
    }

    /// The object as `T`, if it has all the `needed` keys and none of the `foreign` ones.
    pub fn candidate<T: Layers>(&mut self, needed: &[&str], foreign: &[&str], inner: Decode<T::Inner>) -> Option<T> {
        if !needed.iter().all(|key| self.has(key)) || foreign.iter().any(|key| self.has(key)) {
            return None;
        }
        let decoded = T::decode_with(self.json, inner).map_err(|fault| self.misfit = Some(fault)).ok();
        self.fitted |= decoded.is_some();
        decoded
    }

    pub fn finish<T>(self, value: T) -> Result<T, Fault> {
        self.misfit.filter(|_| !self.fitted).map_or(Ok(value), Err)
    }

    /// The type's name under `key`, or nothing if the object has none.
    pub fn tag(&self, key: &str) -> String {
        self.always(key, wire::decode, String::decode).unwrap_or_default()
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
    pub fn always<T, Inner>(
        &mut self,
        key: &str,
        value: &T,
        encode: EncodeField<T, Inner>,
        inner: Encode<Inner>,
    ) -> Result<(), Fault> {
        self.0.insert(key.to_owned(), encode(value, inner).map_err(|fault| fault.inside(key))?);
        Ok(())
    }

    pub fn optional<T: Omittable, Inner>(
        &mut self,
        key: &str,
        value: &T,
        encode: EncodeField<T, Inner>,
        inner: Encode<Inner>,
    ) -> Result<(), Fault> {
        if value.is_omitted() { Ok(()) } else { self.always(key, value, encode, inner) }
    }

    pub fn candidate<T: Layers>(&mut self, value: &Option<T>, inner: Encode<T::Inner>) -> Result<(), Fault> {
        if let Value::Object(more) = value.encode_with(inner)? {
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
    for (key, value) in more {
        merge(into.entry(key).or_insert(Value::Null), value);
    }
}
