//! The values of a document, and what they stand for in a game.

use std::collections::HashSet;
use std::fmt;

use efpce_num::Rational;

use crate::names::closest;
use crate::numbers::exact;
use crate::source::{count, quote};
use crate::{NameError, Names};

/// A value of a document.
#[derive(Debug)]
pub(crate) struct Value {
    /// How many values start before it; from this its line is found if it is at fault.
    pub(super) rank: u32,
    pub(crate) kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Null,
    Bool(bool),
    /// An integer from 0, without quotes.
    Index(u64),
    /// Any other number without quotes.
    Number(Box<str>),
    Text(Box<str>),
    List(Box<[Value]>),
    Map(Box<[(Value, Value)]>),
}

/// What is wrong with a value.
#[derive(Debug)]
pub(crate) struct Misfit {
    pub(super) rank: u32,
    pub(super) cause: String,
}

/// The entries of a map whose keys are distinct.
pub(crate) struct Fields<'a> {
    value: &'a Value,
    entries: Vec<(&'a str, &'a Value, &'a Value)>,
}

impl Value {
    pub(crate) fn misfit(&self, cause: impl fmt::Display) -> Misfit {
        Misfit { rank: self.rank, cause: cause.to_string() }
    }

    pub(crate) fn expected(&self, what: &str) -> Misfit {
        let found = match &self.kind {
            Kind::Null => "null".into(),
            Kind::Bool(_) => "true or false".into(),
            Kind::Index(number) => number.to_string(),
            Kind::Number(number) => number.to_string(),
            Kind::Text(text) => quote(text),
            Kind::List(_) => "a list".into(),
            Kind::Map(_) => "a map".into(),
        };
        self.misfit(format!("expected {what}, found {found}"))
    }

    pub(crate) fn text(&self, what: &str) -> Result<&str, Misfit> {
        if let Kind::Text(text) = &self.kind { Ok(text) } else { Err(self.expected(what)) }
    }

    pub(crate) fn truth(&self) -> Result<bool, Misfit> {
        if let Kind::Bool(truth) = self.kind {
            Ok(truth)
        } else {
            Err(self.expected("true or false"))
        }
    }

    pub(crate) fn list(&self, what: &str) -> Result<&[Value], Misfit> {
        if let Kind::List(list) = &self.kind { Ok(list) } else { Err(self.expected(what)) }
    }

    pub(crate) fn number(&self) -> Result<Rational, Misfit> {
        match &self.kind {
            Kind::Index(number) => Ok((*number).into()),
            Kind::Number(text) | Kind::Text(text) => exact(text.trim()).map_err(|e| self.misfit(e)),
            _ => Err(self.expected("a number, such as \"1/3\"")),
        }
    }

    pub(crate) fn numbers(&self) -> Result<Vec<Rational>, Misfit> {
        self.list("a list of numbers")?.iter().map(Self::number).collect()
    }

    pub(crate) fn fields(&self, what: &str) -> Result<Fields<'_>, Misfit> {
        let Kind::Map(pairs) = &self.kind else { return Err(self.expected(what)) };
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        for (key, value) in pairs {
            let name = key.text("a key in quotes")?;
            if !seen.insert(name) {
                return Err(key.misfit(format!("{} is given twice", quote(name))));
            }
            entries.push((name, key, value));
        }
        Ok(Fields { value: self, entries })
    }

    /// The one of `all` that this names.
    pub(crate) fn one_of<T: Copy>(
        &self,
        all: &[T],
        name: impl Fn(T) -> &'static str,
    ) -> Result<T, Misfit> {
        let what =
            format!("one of {}", all.iter().map(|&x| name(x)).collect::<Vec<_>>().join(", "));
        let text = self.text(&what)?;
        all.iter().copied().find(|&x| name(x) == text).ok_or_else(|| self.expected(&what))
    }

    /// A bare integer is an index from 0 into `len` things; text is a name.
    fn reference(
        &self,
        noun: &str,
        len: usize,
        at_index: impl FnOnce(usize) -> usize,
        named: impl FnOnce(&str) -> Result<usize, NameError>,
    ) -> Result<usize, Misfit> {
        match &self.kind {
            Kind::Index(index) if *index < len as u64 => Ok(at_index(*index as usize)),
            Kind::Index(index) => Err(self.misfit(format!(
                "index {index} is out of range for {}: numbers without quotes count from 0",
                count(len, noun)
            ))),
            Kind::Text(name) => named(name).map_err(|error| self.misfit(error)),
            _ => Err(self.expected(&format!("the label or index of the {noun}"))),
        }
    }

    pub(crate) fn player(&self, names: &Names) -> Result<usize, Misfit> {
        self.reference("player", names.game.players().len(), |p| p, |name| names.player(name))
    }

    pub(crate) fn infoset(&self, names: &Names, player: Option<usize>) -> Result<usize, Misfit> {
        let Some(player) = player else {
            let name = self.text("an infoset's label, as no player is named")?;
            return names.infoset(name).map_err(|error| self.misfit(error));
        };
        let own = names.game.infosets_of(player);
        self.reference("infoset", own.len(), |i| own[i], |name| names.infoset_of(player, name))
    }

    pub(crate) fn action(&self, names: &Names, infoset: usize) -> Result<usize, Misfit> {
        let len = names.game.infosets()[infoset].actions().len();
        self.reference("action", len, |a| a, |name| names.action(infoset, name))
    }
}

impl<'a> Fields<'a> {
    /// The value under `key`, unless it is absent or null.
    pub(crate) fn get(&self, key: &str) -> Option<&'a Value> {
        let (.., value) = self.entries.iter().find(|(name, ..)| *name == key)?;
        (!matches!(value.kind, Kind::Null)).then_some(value)
    }

    /// Every key, even one whose value is null.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &'a str> {
        self.entries.iter().map(|(name, ..)| *name)
    }

    pub(crate) fn need(&self, key: &str) -> Result<&'a Value, Misfit> {
        self.get(key).ok_or_else(|| {
            let others = self.entries.iter().map(|(name, ..)| *name).filter(|name| *name != key);
            let near = closest(key, others.map(String::from));
            let hint = near.map(|near| format!("; is {} a misspelling of it?", quote(&near)));
            self.value.misfit(format!("\"{key}\" is missing{}", hint.unwrap_or_default()))
        })
    }

    /// Refuses every key but `known`.
    pub(crate) fn only(&self, known: &[&str]) -> Result<(), Misfit> {
        match self.entries.iter().find(|(name, ..)| !known.contains(name)) {
            Some((_, key, _)) => {
                Err(key.expected(&format!("one of the keys {}", known.join(", "))))
            }
            None => Ok(()),
        }
    }

    /// Refuses a file that says it is of another format, or of a version after the `newest`.
    pub(crate) fn check_format(&self, format: &str, newest: i64) -> Result<(), Misfit> {
        if let Some(value) = self.get("format")
            && value.text("a format's name")? != format
        {
            return Err(value.expected(&format!("the format \"{format}\"")));
        }
        let Some(value) = self.get("version") else { return Ok(()) };
        match value.number()? {
            number if number.is_one() || number == newest.into() => Ok(()),
            _ if newest == 1 => {
                Err(value.expected("version 1, the only one that this release reads"))
            }
            _ => Err(value.expected(&format!(
                "version 1 or {newest}, the only ones that this release reads"
            ))),
        }
    }
}
