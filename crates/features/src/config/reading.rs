//! A TOML table as a configuration.
//!
//! This reads what `toml`'s own deserialiser reads. It borrows the values and has a small error, so
//! the code that `serde` derives for each section is much shorter, which WebAssembly needs.

use serde::de::value::{Error, MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, IntoDeserializer, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};
use toml::Value;

pub(crate) fn read<T: DeserializeOwned>(value: impl Into<Value>) -> Result<T, Error> {
    T::deserialize(Reader(&value.into()))
}

#[derive(Clone, Copy)]
struct Reader<'a>(&'a Value);

type Entries<'a> = MapDeserializer<'a, std::vec::IntoIter<(&'a str, Reader<'a>)>, Error>;

impl<'a> Reader<'a> {
    /// A table's keys and values. A list gives its items to `fields` in turn.
    fn entries(self, fields: &[&'static str]) -> Option<Entries<'a>> {
        let entries: Vec<_> = match self.0 {
            Value::Table(keys) => keys.iter().map(|(key, item)| (&**key, Self(item))).collect(),
            Value::Array(items) if items.len() <= fields.len() => {
                fields.iter().copied().zip(items.iter().map(Self)).collect()
            }
            _ => return None,
        };
        Some(MapDeserializer::new(entries.into_iter()))
    }

    fn is_not(self, expected: &str) -> Error {
        de::Error::invalid_type(de::Unexpected::Other(self.0.type_str()), &expected)
    }
}

impl<'a> IntoDeserializer<'a> for Reader<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'a> Deserializer<'a> for Reader<'a> {
    type Error = Error;

    #[inline(never)]
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Boolean(value) => visitor.visit_bool(*value),
            Value::Integer(value) => visitor.visit_i64(*value),
            Value::Float(value) => visitor.visit_f64(*value),
            Value::String(value) => visitor.visit_str(value),
            Value::Datetime(value) => visitor.visit_str(&value.to_string()),
            Value::Array(items) => {
                SeqDeserializer::new(items.iter().map(Self)).deserialize_any(visitor)
            }
            Value::Table(_) => self.deserialize_struct("", &[], visitor),
        }
    }

    #[inline(never)]
    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(&mut self.entries(fields).ok_or_else(|| self.is_not("a table"))?)
    }

    #[inline(never)]
    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match (self.0, self.entries(&[])) {
            (Value::String(name), _) => visitor.visit_enum(name.as_str().into_deserializer()),
            (Value::Table(keys), Some(entries)) if keys.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(entries))
            }
            _ => Err(self.is_not("a name")),
        }
    }

    /// A variant with no content may be written as `{ name = {} }`.
    fn deserialize_unit<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            Value::Table(keys) if keys.is_empty() => visitor.visit_unit(),
            Value::Array(items) if items.is_empty() => visitor.visit_unit(),
            _ => Err(self.is_not("nothing")),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf
        unit_struct seq tuple tuple_struct map identifier ignored_any
    }
}
