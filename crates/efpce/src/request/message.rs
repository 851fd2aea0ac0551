//! Text that names settings, which each front end spells its own way.

use std::fmt;
use std::ops::Add;

use crate::Guarantee;

/// Text in which the settings are data. [`Display`](fmt::Display) writes one as `` `name = value` ``.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Setting(String, Option<String>),
}

impl Message {
    /// The text, with each setting and its value, if it has one, as `spelling` writes them.
    pub fn spell(self, mut spelling: impl FnMut(&str, Option<&str>) -> String) -> String {
        let spelled = self.0.into_iter().map(|part| match part {
            Part::Text(text) => text,
            Part::Setting(name, value) => spelling(&name, value.as_deref()),
        });
        spelled.reduce(|text, more| text + more.as_str()).unwrap_or_default()
    }

    /// Words that are all our own. In back quotes stands a guarantee, or else a setting, alone or
    /// as `name = value`. A user's label could look the same, so none may be among them.
    pub(super) fn ours(words: &str) -> Self {
        let (mut parts, mut last_name, mut before) = (Vec::new(), "", "");
        for (index, piece) in words.split('`').enumerate() {
            let (name, value) =
                piece.split_once(" = ").map_or((piece, None), |(a, b)| (a, Some(b)));
            parts.push(match value {
                _ if index % 2 == 0 => Part::Text(piece.into()),
                Some(value) if name == last_name && before == " or " => Part::Text(value.into()),
                _ if Guarantee::ALL.iter().any(|own| own.name() == name) => {
                    Part::Text(format!("`{piece}`"))
                }
                _ => {
                    last_name = name;
                    Part::Setting(name.into(), value.map(Into::into))
                }
            });
            before = piece;
        }
        Self(parts)
    }

    /// A [`SolveError::Usage`](crate::SolveError::Usage). One about settings starts with one, and
    /// what it says of the input follows ", but ". Any other is all about the input.
    pub(super) fn usage(text: &str) -> Self {
        let end = if text.starts_with('`') { text.find(", but ").unwrap_or(text.len()) } else { 0 };
        Self::ours(&text[..end]) + &text[end..]
    }

    /// What a reader says of a file. After the last text that it quotes, it may say how a table can be read.
    pub(super) fn of_reader(text: &str) -> Self {
        if let Some(at) = text.rfind("; `partial` ").filter(|_| text.ends_with("free")) {
            return Self::from(&text[..at]) + Self::ours(&text[at..]);
        }
        let (quoting, rest) = text.split_at(text.rfind('"').map_or(0, |at| at + 1));
        let is_ours = ["`zero_sum`", "`symmetric`", "`layout", "`sheet`"]
            .iter()
            .any(|own| rest.contains(own));
        if is_ours { Self::from(quoting) + Self::ours(rest) } else { text.into() }
    }

    /// Why a method gave up. It may end by suggesting another.
    pub(super) fn giving_up(text: &str) -> Self {
        let start = text.rfind("; try `method = ").filter(|_| text.ends_with('`'));
        let (reason, suggestion) = text.split_at(start.unwrap_or(text.len()));
        Self::from(reason) + Self::ours(suggestion)
    }

    pub(super) fn renaming(mut self, old: &str, new: &str) -> Self {
        for part in &mut self.0 {
            match part {
                Part::Setting(name, _) if name == old => *name = new.into(),
                _ => {}
            }
        }
        self
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Self>> Add<T> for Message {
    type Output = Self;

    fn add(mut self, more: T) -> Self {
        self.0.extend(more.into().0);
        self
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|part| match part {
            Part::Text(text) => f.write_str(text),
            Part::Setting(name, None) => write!(f, "`{name}`"),
            Part::Setting(name, Some(value)) => write!(f, "`{name} = {value}`"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(message: Message) -> String {
        message.spell(|name, value| format!("--{name} {}", value.unwrap_or("…")))
    }

    #[test]
    fn settings_are_spelled_and_labels_stay_as_they_are() {
        let rule = "`maximize` needs `method = auto` or `method = columns`, not `perfect`";
        assert_eq!(
            flags(Message::usage(rule)),
            "--maximize … needs --method auto or columns, not `perfect`"
        );
        assert_eq!(flags(Message::giving_up("no; try `method = auto`")), "no; try --method auto");
        let labels = "the bounds at infoset `epsilon` of `gain` sum to 2";
        assert_eq!([Message::usage(labels), Message::giving_up(labels)].map(flags), [labels; 2]);
        assert_eq!(
            flags(Message::usage("`maximize` takes a player, but none is called `gain`")),
            "--maximize … takes a player, but none is called `gain`"
        );
    }
}
