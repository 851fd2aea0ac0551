//! The settings of a request, and its inputs. An error names the setting.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::failure::{Failure, Result, refuse};
use super::message::Message;
use crate::formats::{ReadError, read_double, read_trembles};
use crate::{Device, Game, Judged, Judgement, Rational, Solution, Trembles};

/// The value of a setting that JSON cannot hold.
#[non_exhaustive]
pub enum Attachment {
    /// A file's name, and what gives its bytes when they are needed. The name is empty if the front
    /// end wrote the file itself.
    File(String, Box<dyn FnOnce() -> Result<Vec<u8>> + Send>),
    /// For `game`.
    Game(Arc<Game>),
    /// For `device` and `implement`.
    Device(Arc<HeldDevice>),
    /// For `dump_lp`.
    Folder(PathBuf),
    /// For `stream`: it gets the samples as they are drawn, in place of a document.
    Stream(Box<dyn Write + Send>),
}

/// A device, with the verifier's word on it if there is one, so that it is not judged twice.
#[derive(Debug)]
#[non_exhaustive]
pub enum HeldDevice {
    /// Its claims are yet to be judged.
    Unjudged(Device),
    /// From `solve`.
    Solved(Solution),
    /// From `verify`.
    Judged(Judgement),
}

impl HeldDevice {
    /// The device itself.
    pub fn device(&self) -> &Device {
        match self {
            Self::Unjudged(device) => device,
            Self::Solved(solution) => solution.device(),
            Self::Judged(judgement) => judgement.device(),
        }
    }

    /// What texts and pages take, if it has been judged.
    pub fn judged(&self) -> Option<&dyn Judged> {
        match self {
            Self::Unjudged(_) => None,
            Self::Solved(solution) => Some(solution),
            Self::Judged(judgement) => Some(judgement),
        }
    }
}

/// A value in the words of the command line, or else in full, with indices from 0.
#[derive(Deserialize)]
#[serde(untagged, expecting = "it is neither a string nor a list of the right kind")]
pub(super) enum Given<T> {
    Words(String),
    Full(T),
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Number(pub(super) Rational);

impl TryFrom<Value> for Number {
    type Error = String;

    fn try_from(value: Value) -> std::result::Result<Self, String> {
        if let Some(text) = value.as_str() {
            return text.parse().map(Self).map_err(|error| format!("{error}"));
        }
        let number = value.as_i64().map(Rational::from).or_else(|| read_double(value.as_f64()?));
        number.map(Self).ok_or_else(|| format!("{value} is no number"))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a file, with its name and text")]
struct Text {
    #[serde(default)]
    name: String,
    text: String,
}

/// An error that starts with `setting`, and goes on with a `fault` that may quote the user.
pub(super) fn wrong(setting: &str, fault: impl std::fmt::Display) -> Failure {
    Failure::input(Message::ours(&format!("`{setting}`")) + format!(" {fault}"))
}

/// The one of `all` that is called `given`.
pub(super) fn one_of<'a, T: Copy>(
    setting: &str,
    given: &str,
    all: &'a [T],
    name: fn(T) -> &'static str,
) -> Result<&'a T> {
    all.iter().find(|&&one| name(one) == given).ok_or_else(|| {
        let names: Vec<_> = all.iter().map(|&one| name(one)).collect();
        wrong(setting, format!("is one of {}, not {given:?}", names.join(", ")))
    })
}

pub(super) struct Settings {
    /// Every setting that is given. One that is attached is `null` here.
    values: Map<String, Value>,
    pub(super) attached: BTreeMap<String, Attachment>,
}

impl Settings {
    pub(super) fn from_json(json: &str) -> Result<Self> {
        let mut values: Map<String, Value> = serde_json::from_str(json)
            .map_err(|error| Failure::input(format!("a request is a JSON object: {error}")))?;
        values.retain(|_, value| !matches!(value, Value::Null | Value::Bool(false)));
        Ok(Self { values, attached: BTreeMap::new() })
    }

    pub(super) fn attach(&mut self, setting: &str, attachment: Attachment) {
        self.values.insert(setting.into(), Value::Null);
        self.attached.insert(setting.into(), attachment);
    }

    pub(super) fn given(&self) -> impl Iterator<Item = &String> {
        self.values.keys()
    }

    pub(super) fn has(&self, setting: &str) -> bool {
        self.values.contains_key(setting)
    }

    pub(super) fn get<T: DeserializeOwned>(&self, setting: &str) -> Result<Option<T>> {
        let value = self.values.get(setting).map(T::deserialize).transpose();
        value.map_err(|error| wrong(setting, format!("is not valid: {error}")))
    }

    pub(super) fn is_on(&self, setting: &str) -> Result<bool> {
        Ok(self.get(setting)?.unwrap_or(false))
    }

    pub(super) fn number(&self, setting: &str) -> Result<Option<Rational>> {
        Ok(self.get(setting)?.map(|Number(number)| number))
    }

    pub(super) fn positive(&self, setting: &str) -> Result<Option<Rational>> {
        let number = self.number(setting)?;
        let is_low = number.as_ref().is_some_and(|number| !number.is_positive());
        refuse(is_low, &format!("`{setting}` must be above 0")).map(|()| number)
    }

    pub(super) fn choice<T: Copy>(
        &self,
        setting: &str,
        all: &[T],
        name: fn(T) -> &'static str,
    ) -> Result<Option<T>> {
        let given: Option<String> = self.get(setting)?;
        given.map(|given| one_of(setting, &given, all, name).copied()).transpose()
    }

    /// What `reader` makes of the file of `setting`, if that is given. A file is read only once.
    pub(super) fn read<T>(
        &mut self,
        setting: &str,
        reader: impl FnOnce(&str, &[u8]) -> std::result::Result<T, ReadError>,
    ) -> Result<Option<T>> {
        let file = match self.attached.remove(setting) {
            Some(Attachment::File(name, bytes)) => Some((name, bytes()?)),
            _ => self.get(setting)?.map(|Text { name, text }| (name, text.into_bytes())),
        };
        Ok(file.map(|(name, bytes)| reader(&name, &bytes)).transpose()?)
    }

    pub(super) fn trembles(&mut self, game: &Game) -> Result<Option<Trembles>> {
        self.read("trembles", |name, bytes| read_trembles(name, bytes, game))
    }
}
