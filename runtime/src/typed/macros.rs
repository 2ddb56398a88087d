//! The macros that give generated types their JSON forms.
//!
//! Users commit generated code, so what these accept has to stay accepted.

#[doc(hidden)]
#[macro_export]
macro_rules! __wire {
    ($name:ident, |$json:ident| $decode:block, |$this:ident| $encode:block) => {
        const _: () = {
            use $crate::__generated::{Fault, RawValue, Wire, serde};
            use ::core::result::Result as Outcome;

            impl Wire for self::$name {
                fn decode($json: &RawValue) -> Outcome<Self, Fault> $decode

                fn encode(&self) -> Outcome<$crate::serde_json::Value, Fault> {
                    let $this = self;
                    $encode
                }
            }

            impl serde::Serialize for self::$name {
                fn serialize<S: serde::Serializer>(&self, serializer: S) -> Outcome<S::Ok, S::Error> {
                    $crate::__generated::serialize(self, serializer)
                }
            }

            impl<'de> serde::Deserialize<'de> for self::$name {
                fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Outcome<Self, D::Error> {
                    $crate::__generated::deserialize(deserializer)
                }
            }
        };
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __object {
    (
        $name:ident { $($field:ident = $key:literal $codec:ident $presence:ident),* $(,)? }
        $($candidate:ident [$($needed:literal)*] [$($foreign:literal)*])*
    ) => {
        $crate::__wire!(
            $name,
            |json| {
                #[allow(unused_mut)]
                let mut reader = $crate::__generated::Reader::new(json)?;
                let value = Self {
                    $($field: reader.$presence($key, $crate::__generated::$codec::decode, Wire::decode)?,)*
                    $($candidate: reader.candidate(&[$($needed),*], &[$($foreign),*], Wire::decode),)*
                };
                reader.finish(value)
            },
            |_this| {
                #[allow(unused_mut)]
                let mut writer = $crate::__generated::Writer::default();
                $(writer.$presence($key, &_this.$field, $crate::__generated::$codec::encode, Wire::encode)?;)*
                $(writer.candidate(&_this.$candidate, Wire::encode)?;)*
                writer.finish()
            }
        );
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __tagged {
    ($name:ident $key:literal { $($variant:ident = [$($typename:literal)*]),* $(,)? }) => {
        $crate::__wire!(
            $name,
            |json| {
                match $crate::__generated::Reader::new(json)?.tag($key).as_str() {
                    $($($typename)|* => Wire::decode(json).map(Self::$variant),)*
                    _ => Wire::decode(json).map(Self::Other),
                }
            },
            |this| {
                match this {
                    $(Self::$variant(inner) => Wire::encode(inner),)*
                    Self::Other(inner) => Wire::encode(inner),
                }
            }
        );
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __one_of {
    ($name:ident { $($variant:ident = $key:literal $codec:ident),* $(,)? }) => {
        $crate::__wire!(
            $name,
            |json| {
                let reader = $crate::__generated::Reader::new(json)?;
                match reader.only_key() {
                    $($key => {
                        reader.always($key, $crate::__generated::$codec::decode, Wire::decode).map(Self::$variant)
                    })*
                    _ => reader.not_one_of(),
                }
            },
            |this| {
                let mut writer = $crate::__generated::Writer::default();
                match this {
                    $(Self::$variant(inner) => {
                        writer.always($key, inner, $crate::__generated::$codec::encode, Wire::encode)?
                    })*
                }
                writer.finish()
            }
        );
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    ($name:ident { $($variant:ident = $value:literal),* $(,)? }) => {
        impl $name {
            /// The value as GraphQL spells it.
            pub fn as_str(&self) -> &str {
                match self {
                    $(Self::$variant => $value,)*
                    Self::Unrecognized(value) => value,
                }
            }
        }

        impl ::core::fmt::Display for $name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.write_str(self.as_str())
            }
        }

        $crate::__wire!(
            $name,
            |json| {
                Wire::decode(json).map(|value: ::std::string::String| match value.as_str() {
                    $($value => Self::$variant,)*
                    _ => Self::Unrecognized(value),
                })
            },
            |this| { ::core::result::Result::Ok(this.as_str().into()) }
        );
    };
}
