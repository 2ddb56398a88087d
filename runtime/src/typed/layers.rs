//! Reads and shows through the `Option`s, `Vec`s and boxes of a field's type, down to the type inside.
//!
//! The inner type's function is passed in, not looked up. Otherwise each generated type would reach
//! the next through these generic functions, and rustc stops at 128 uses of one on a path.

use serde_json::Value;
use serde_json::value::RawValue;

use super::reader::{Read, decode};
use super::sink::{Show, ShownBy, Sink};
use super::wire::{Fault, Wire};
use super::{Boxed, Maybe, boxed::Plain};

pub trait Layers: Sized {
    type Inner: Wire;

    fn decode_with(json: &RawValue, inner: Read<Self::Inner>) -> Result<Self, Fault>;
    fn show_with(&self, inner: Show<Self::Inner>, sink: &mut dyn Sink);

    /// Some servers leave out a field that is null.
    fn absent(inner: Read<Self::Inner>) -> Result<Self, Fault> {
        Self::decode_with(RawValue::NULL, inner)
    }
}

impl<T: Wire> Layers for T {
    type Inner = T;

    fn decode_with(json: &RawValue, inner: Read<T>) -> Result<T, Fault> {
        decode(json, inner)
    }

    fn show_with(&self, inner: Show<T>, sink: &mut dyn Sink) {
        inner(self, sink);
    }
}

impl<T: Wire + Plain> Layers for Boxed<T> {
    type Inner = T;

    fn decode_with(json: &RawValue, inner: Read<T>) -> Result<Self, Fault> {
        decode(json, inner).map(Self::from)
    }

    fn show_with(&self, inner: Show<T>, sink: &mut dyn Sink) {
        inner(self, sink);
    }
}

impl<T: Layers> Layers for Option<T> {
    type Inner = T::Inner;

    fn decode_with(json: &RawValue, inner: Read<T::Inner>) -> Result<Self, Fault> {
        if json.get() == "null" { Ok(None) } else { T::decode_with(json, inner).map(Some) }
    }

    fn show_with(&self, inner: Show<T::Inner>, sink: &mut dyn Sink) {
        match self {
            Some(value) => sink.variant("Some", None, &value.__shown_by(T::show_with, inner)),
            None => sink.unset(&None::<()>),
        }
    }
}

impl<T: Layers> Layers for Maybe<T> {
    type Inner = T::Inner;

    fn decode_with(json: &RawValue, inner: Read<T::Inner>) -> Result<Self, Fault> {
        Option::decode_with(json, inner).map(Self::null_if_none)
    }

    fn show_with(&self, inner: Show<T::Inner>, sink: &mut dyn Sink) {
        match self {
            Self::Value(value) => sink.variant("Value", None, &value.__shown_by(T::show_with, inner)),
            Self::Null => sink.leaf(&Maybe::<()>::Null, &null),
            Self::Absent => sink.unset(&Maybe::<()>::Absent),
        }
    }

    fn absent(_: Read<T::Inner>) -> Result<Self, Fault> {
        Ok(Self::Absent)
    }
}

fn null() -> Result<Value, Fault> {
    Ok(Value::Null)
}

// Plain loops, since each of these is compiled again for every type in a list.
impl<T: Layers> Layers for Vec<T> {
    type Inner = T::Inner;

    fn decode_with(json: &RawValue, inner: Read<T::Inner>) -> Result<Self, Fault> {
        let mut items = Self::new();
        for item in serde_json::from_str::<Vec<&RawValue>>(json.get())? {
            items.push(T::decode_with(item, inner).map_err(|fault| fault.inside(items.len()))?);
        }
        Ok(items)
    }

    fn show_with(&self, inner: Show<T::Inner>, sink: &mut dyn Sink) {
        sink.list(&|each| {
            for item in self {
                each(&item.__shown_by(T::show_with, inner));
            }
        });
    }
}
