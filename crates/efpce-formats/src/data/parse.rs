//! Parses JSON, JSON Lines or RON into [`Value`]s.
//!
//! The parsers tell a position only with an error. So values are merely counted, and the line of
//! one that is at fault is found by parsing again and failing on purpose when it comes.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::syntax::{json_fault, ron_fault};
use super::value::{Kind, Misfit, Value};
use crate::source::{Fault, ReadError, Source};

/// A stretch of a file that holds one value.
pub(crate) struct Document<'a> {
    source: &'a Source<'a>,
    span: std::ops::Range<usize>,
}

impl<'a> Document<'a> {
    /// The file after any comments at its top.
    pub(crate) fn whole(source: &'a Source<'a>) -> Self {
        let top = source.text.split_inclusive('\n').take_while(|line| is_void(line));
        Self { source, span: top.map(str::len).sum()..source.text.len() }
    }

    /// The lines that hold something, if the first is a whole JSON value and more follow.
    pub(crate) fn lines(source: &'a Source<'a>) -> Option<impl Iterator<Item = Self>> {
        let mut end = 0;
        let lines = source.text.split_inclusive('\n').filter_map(move |line| {
            let start = end;
            end += line.len();
            (!is_void(line)).then_some(start..start + line.trim_end().len())
        });
        lines.clone().nth(1)?;
        serde_json::from_str::<de::IgnoredAny>(&source.text[lines.clone().next()?]).ok()?;
        Some(lines.map(move |span| Self { source, span }))
    }

    /// Parses the value and hands it to `interpret`.
    pub(crate) fn read<T>(
        &self,
        interpret: impl FnOnce(&Value) -> Result<T, Misfit>,
    ) -> Result<T, ReadError> {
        let value = self.parse(None).map_err(|fault| self.source.error(fault))?;
        interpret(&value).map_err(|Misfit { rank, cause }| {
            let at = self.parse(Some(rank)).err().map_or(self.span.start, |fault| fault.at);
            self.source.error(Fault { at, cause })
        })
    }

    fn parse(&self, stop: Option<u32>) -> Result<Value, Fault> {
        let (all, next) = (&*self.source.text, Cell::new(0));
        let text = &all[self.span.clone()];
        let json = text.trim_start().starts_with(['{', '[']);
        let seed = ValueSeed { next: &next, stop, json };
        if json {
            let mut parser = serde_json::Deserializer::from_str(text);
            let value =
                seed.deserialize(&mut parser).and_then(|value| parser.end().map(|()| value));
            value.map_err(|error| json_fault(all, self.span.start, &error))
        } else {
            ron::Options::default().from_str_seed(text, seed).map_err(|error| {
                let fault = ron_fault(text, &error);
                Fault { at: self.span.start + fault.at, ..fault }
            })
        }
    }
}

/// Whether `line` is blank or a comment.
fn is_void(line: &str) -> bool {
    let line = line.trim_start();
    line.is_empty() || line.starts_with("//") || (line.starts_with('#') && !line.starts_with("#!"))
}

#[derive(Clone, Copy)]
struct ValueSeed<'a> {
    next: &'a Cell<u32>,
    stop: Option<u32>,
    json: bool,
}

impl ValueSeed<'_> {
    fn value<E: de::Error>(self, kind: impl FnOnce() -> Result<Kind, E>) -> Result<Value, E> {
        let rank = self.next.replace(self.next.get().wrapping_add(1));
        if self.stop == Some(rank) {
            return Err(E::custom("here"));
        }
        Ok(Value { rank, kind: kind()? })
    }
}

impl<'de> DeserializeSeed<'de> for ValueSeed<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for ValueSeed<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a text in double quotes, a list or a map")
    }

    fn visit_bool<E: de::Error>(self, truth: bool) -> Result<Value, E> {
        self.value(|| Ok(Kind::Bool(truth)))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Value, E> {
        self.value(|| Ok(Kind::Index(number)))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Value, E> {
        self.value(|| Ok(Kind::Number(number.to_string().into())))
    }

    /// The shortest decimal that names a double is what was written, up to 15 digits.
    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Value, E> {
        // Numerical libraries write indices as 1.0.
        if number == f64::from(number as u32) {
            return self.visit_u64(number as u64);
        }
        self.value(|| Ok(Kind::Number(format!("{number:?}").into())))
    }

    fn visit_f32<E: de::Error>(self, number: f32) -> Result<Value, E> {
        self.visit_f64(number.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.value(|| Ok(Kind::Text(text.into())))
    }

    fn visit_none<E: de::Error>(self) -> Result<Value, E> {
        self.value(|| Ok(Kind::Null))
    }

    fn visit_some<D: Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        self.deserialize(parser)
    }

    /// JSON's `null`; in RON, a bare word, whose spelling the parser does not tell.
    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        if self.json {
            return self.visit_none();
        }
        Err(E::custom("expected JSON or RON, where a word needs double quotes around it"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        self.value(|| {
            let items = std::iter::from_fn(|| list.next_element_seed(self).transpose());
            items.collect::<Result<_, _>>().map(Kind::List)
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        self.value(|| {
            let entries = std::iter::from_fn(|| map.next_entry_seed(self, self).transpose());
            entries.collect::<Result<_, _>>().map(Kind::Map)
        })
    }
}
