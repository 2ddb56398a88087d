//! Takes JSON through the `Option`s, `Vec`s and boxes of a field's type, down to the type inside.
//!
//! The inner type's function is passed in, not looked up. Otherwise each generated type would reach
//! the next through these generic functions, and rustc stops at 128 uses of one on a path.

use serde_json::Value;
use serde_json::value::RawValue;

use super::boxed::Plain;
use super::wire::{Fault, Wire};
use super::{Boxed, Maybe};

pub type Decode<T> = fn(&RawValue) -> Result<T, Fault>;
pub type Encode<T> = fn(&T) -> Result<Value, Fault>;

pub trait Layers: Sized {
    type Inner;

    fn decode_with(json: &RawValue, inner: Decode<Self::Inner>) -> Result<Self, Fault>;
    fn encode_with(&self, inner: Encode<Self::Inner>) -> Result<Value, Fault>;
}

impl<T: Wire> Layers for T {
    type Inner = T;

    fn decode_with(json: &RawValue, inner: Decode<T>) -> Result<T, Fault> {
        inner(json)
    }

    fn encode_with(&self, inner: Encode<T>) -> Result<Value, Fault> {
        inner(self)
    }
}

impl<T: Plain> Layers for Boxed<T> {
    type Inner = T;

    fn decode_with(json: &RawValue, inner: Decode<T>) -> Result<Self, Fault> {
        inner(json).map(Self::from)
    }

    fn encode_with(&self, inner: Encode<T>) -> Result<Value, Fault> {
        inner(self)
    }
}

impl<T: Layers> Layers for Option<T> {
    type Inner = T::Inner;

    fn decode_with(json: &RawValue, inner: Decode<T::Inner>) -> Result<Self, Fault> {
        if json.get() == "null" { Ok(None) } else { T::decode_with(json, inner).map(Some) }
    }

    fn encode_with(&self, inner: Encode<T::Inner>) -> Result<Value, Fault> {
        self.as_ref().map_or(Ok(Value::Null), |value| value.encode_with(inner))
    }
}

impl<T: Layers> Layers for Maybe<T> {
    type Inner = T::Inner;

    fn decode_with(json: &RawValue, inner: Decode<T::Inner>) -> Result<Self, Fault> {
        Option::decode_with(json, inner).map(Self::null_if_none)
    }

    fn encode_with(&self, inner: Encode<T::Inner>) -> Result<Value, Fault> {
        self.value().map_or(Ok(Value::Null), |value| value.encode_with(inner))
    }
}

// Plain loops, since each of these is compiled again for every type in a list.
impl<T: Layers> Layers for Vec<T> {
    type Inner = T::Inner;

    fn decode_with(json: &RawValue, inner: Decode<T::Inner>) -> Result<Self, Fault> {
        let mut items = Self::new();
        for item in serde_json::from_str::<Vec<&RawValue>>(json.get())? {
            items.push(T::decode_with(item, inner).map_err(|fault| fault.inside(items.len()))?);
        }
        Ok(items)
    }

    fn encode_with(&self, inner: Encode<T::Inner>) -> Result<Value, Fault> {
        let mut items = Vec::new();
        for item in self {
            items.push(item.encode_with(inner).map_err(|fault| fault.inside(items.len()))?);
        }
        Ok(Value::Array(items))
    }
}
