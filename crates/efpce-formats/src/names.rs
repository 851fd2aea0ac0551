//! Finds players, infosets and actions by what users call them.

use std::collections::HashMap;
use std::sync::OnceLock;

use efpce_game::Game;

use crate::source::{count, quote};

/// A message lists at most this many choices.
const LISTED: usize = 8;
/// Only this much of two names is compared to suggest one for the other.
const COMPARED_CHARS: usize = 80;

/// Why a name picks out nothing, or more than one thing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NameError(String);

/// Resolves names in one game to indices from 0.
///
/// A name is a label; or what is shown in place of a blank label; or, if it is neither, a number
/// from 1, such as `2` or `#2`.
#[derive(Debug)]
pub struct Names<'g> {
    pub(crate) game: &'g Game,
    infosets: OnceLock<HashMap<String, Vec<usize>>>,
}

impl<'g> Names<'g> {
    /// The resolver for `game`.
    pub fn new(game: &'g Game) -> Self {
        Self { game, infosets: OnceLock::new() }
    }

    /// The player called `name`.
    pub fn player(&self, name: &str) -> Result<usize, NameError> {
        let (labels, shown) = (self.game.players(), |player| self.game.player_name(player));
        let choices = Choices { noun: "player", len: labels.len(), shown: &shown };
        choices.pick(name, &choices.called(name, labels), || "the game".into())
    }

    /// The infoset of `player` called `name`, as an index into [`Game::infosets`].
    pub fn infoset_of(&self, player: usize, name: &str) -> Result<usize, NameError> {
        let (game, own) = (self.game, self.game.infosets_of(player));
        let sets = self.infosets_called(name).iter().map(|&infoset| &game.infosets()[infoset]);
        let found: Vec<_> = sets.filter(|set| set.player() == player).map(|s| s.index()).collect();
        let shown = |index: usize| game.infoset_title(own[index]);
        let choices = Choices { noun: "infoset", len: own.len(), shown: &shown };
        Ok(own[choices.pick(name, &found, || game.player_name(player))?])
    }

    /// The infoset called `name`, or `PLAYER:INFOSET`, as an index into [`Game::infosets`].
    pub fn infoset(&self, name: &str) -> Result<usize, NameError> {
        let found = self.infosets_called(name);
        if let [infoset] = found {
            return Ok(*infoset);
        }
        let mut splits = name.match_indices(':').map(|(at, _)| (&name[..at], &name[at + 1..]));
        if let Some((player, rest)) =
            splits.find_map(|(p, rest)| Some((self.player(p).ok()?, rest)))
        {
            return self.infoset_of(player, rest.trim_start());
        }
        let mut movers = (0..self.game.players().len()).filter(|&player| match number(name) {
            Some(number) if found.is_empty() => {
                (1..=self.game.infosets_of(player).len()).contains(&number)
            }
            _ => found.iter().any(|&infoset| self.game.infosets()[infoset].player() == player),
        });
        match (movers.next(), movers.next()) {
            (Some(player), None) => self.infoset_of(player, name),
            (Some(player), Some(_)) => Err(NameError(format!(
                "several players have an infoset {}: name the player too, as in {}",
                quote(name),
                quote(&format!("{}:{name}", player + 1))
            ))),
            _ => {
                let shown = |infoset| self.game.infoset_title(infoset);
                let choices =
                    Choices { noun: "infoset", len: self.game.infosets().len(), shown: &shown };
                Err(choices.unknown(name, "the game"))
            }
        }
    }

    /// The action called `name` at `infoset`, an index into [`Game::infosets`].
    pub fn action(&self, infoset: usize, name: &str) -> Result<usize, NameError> {
        let labels = self.game.infosets()[infoset].actions();
        let shown = |action| self.game.action_name(infoset, action);
        let choices = Choices { noun: "action", len: labels.len(), shown: &shown };
        choices.pick(name, &choices.called(name, labels), || self.place(infoset))
    }

    /// `infoset J of Player 1`.
    pub(crate) fn place(&self, infoset: usize) -> String {
        let player = self.game.player_name(self.game.infosets()[infoset].player());
        format!("infoset {} of {player}", self.game.infoset_title(infoset))
    }

    pub(crate) fn infosets_called(&self, name: &str) -> &[usize] {
        let index = self.infosets.get_or_init(|| {
            let mut index = HashMap::<String, Vec<usize>>::new();
            for (infoset, set) in self.game.infosets().iter().enumerate() {
                let shown = self.game.infoset_name(infoset);
                if shown != set.label() && !set.label().is_empty() {
                    index.entry(set.label().into()).or_default().push(infoset);
                }
                index.entry(shown).or_default().push(infoset);
            }
            // A title never takes the place of a name.
            let mut titles = HashMap::<String, Vec<usize>>::new();
            for infoset in 0..self.game.infosets().len() {
                titles.entry(self.game.infoset_title(infoset)).or_default().push(infoset);
            }
            titles.retain(|title, _| !index.contains_key(title));
            index.extend(titles);
            index
        });
        index.get(name).map_or(&[], |infosets| infosets)
    }
}

/// The player called `name`, before there is a game.
pub(crate) fn player_among(labels: &[String], name: &str) -> Result<usize, NameError> {
    let choices =
        Choices { noun: "player", len: labels.len(), shown: &|player| labels[player].clone() };
    choices.pick(name, &choices.called(name, labels), || "the game".into())
}

fn number(name: &str) -> Option<usize> {
    name.strip_prefix('#').unwrap_or(name).parse().ok()
}

/// A numbered list of things of one kind.
struct Choices<'a> {
    noun: &'a str,
    len: usize,
    shown: &'a dyn Fn(usize) -> String,
}

impl Choices<'_> {
    fn called(&self, name: &str, labels: &[String]) -> Vec<usize> {
        let found: Vec<usize> = (0..self.len).filter(|&index| labels[index] == name).collect();
        if !found.is_empty() {
            return found;
        }
        (0..self.len).filter(|&index| (self.shown)(index) == name).collect()
    }

    fn pick(
        &self,
        name: &str,
        found: &[usize],
        owner: impl Fn() -> String,
    ) -> Result<usize, NameError> {
        match (found, number(name)) {
            ([index], _) => Ok(*index),
            ([first, second, ..], _) => Err(NameError(format!(
                "{} has more than one {} {}: give its number, such as \"#{}\" or \"#{}\"",
                owner(),
                self.noun,
                quote(name),
                first + 1,
                second + 1
            ))),
            ([], Some(number)) if (1..=self.len).contains(&number) => Ok(number - 1),
            ([], Some(number)) => Err(NameError(format!(
                "{} has no {} {number}: it has {}, numbered from 1",
                owner(),
                self.noun,
                count(self.len, self.noun)
            ))),
            ([], None) => Err(self.unknown(name, &owner())),
        }
    }

    fn unknown(&self, name: &str, owner: &str) -> NameError {
        let all = || (0..self.len).map(self.shown);
        let help = match closest(name, all()) {
            Some(closest) => format!("; did you mean {}?", quote(&closest)),
            None if self.len == 0 => String::new(),
            None => format!("; it has {}", listed(all().map(|name| quote(&name)), self.len)),
        };
        NameError(format!("{owner} has no {} {}{help}", self.noun, quote(name)))
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn closest(name: &str, candidates: impl Iterator<Item = String>) -> Option<String> {
    let fold = |text: &str| text.chars().take(COMPARED_CHARS).collect::<String>().to_lowercase();
    let name = fold(name);
    let scored =
        candidates.map(|candidate| (strsim::osa_distance(&name, &fold(&candidate)), candidate));
    let (distance, closest) = scored.min_by_key(|(distance, _)| *distance)?;
    (distance <= (name.chars().count() + 1) / 3).then_some(closest)
}

/// The first few of `total` items, with commas between them.
pub(crate) fn listed(items: impl Iterator<Item = String>, total: usize) -> String {
    let shown = items.take(LISTED).collect::<Vec<_>>().join(", ");
    if total > LISTED { format!("{shown} and {} more", total - LISTED) } else { shown }
}
