//! Finds, in a `recommend`, the value that belongs to each infoset.
//!
//! It is a list per player, or a map whose keys name players or infosets. A player's part is a list
//! per infoset, or a map whose keys name their infosets.

use crate::Names;
use crate::data::{Kind, Misfit, Value};
use crate::source::count;

/// The value given for each of the game's infosets, unless it is absent or null.
pub(super) fn by_infoset<'v>(
    value: &'v Value,
    names: &Names,
) -> Result<Vec<Option<&'v Value>>, Misfit> {
    let mut slots = Slots { names, given: vec![None; names.game.infosets().len()] };
    let players = names.game.players().len();
    match &value.kind {
        Kind::List(parts) if parts.len() == players => {
            for (player, part) in parts.iter().enumerate() {
                slots.player(player, part)?;
            }
        }
        Kind::List(parts) => {
            let found = count(parts.len(), "player");
            return Err(another_game(
                value,
                format!("it advises {found}, but the game has {players}"),
            ));
        }
        Kind::Map(entries) => {
            for (key, part) in entries {
                slots.entry(key, part)?;
            }
        }
        _ => {
            return Err(
                value.expected("advice: a list per player, or a map from infosets to actions")
            );
        }
    }
    let stated = |slot: Option<&'v Value>| slot.filter(|value| !matches!(value.kind, Kind::Null));
    Ok(slots.given.into_iter().map(stated).collect())
}

pub(super) fn another_game(value: &Value, sign: String) -> Misfit {
    value.misfit(format!("the device was made for another game: {sign}"))
}

struct Slots<'v, 'n> {
    names: &'n Names<'n>,
    given: Vec<Option<&'v Value>>,
}

impl<'v> Slots<'v, '_> {
    fn fill(&mut self, infoset: usize, value: &'v Value) -> Result<(), Misfit> {
        match self.given[infoset].replace(value) {
            Some(_) => Err(value.misfit(format!("{} is advised twice", self.names.place(infoset)))),
            None => Ok(()),
        }
    }

    /// An entry of the outer map. Where a player and an infoset share the key, the player is meant
    /// if the value can be read as their part.
    fn entry(&mut self, key: &Value, part: &'v Value) -> Result<(), Misfit> {
        let name = key.text("the label of an infoset or a player, in quotes")?;
        let is_infoset = !self.names.infosets_called(name).is_empty();
        match key.player(self.names) {
            Ok(player) if !is_infoset || self.names_infosets(player, part) => {
                self.player(player, part)
            }
            Err(misfit) if !is_infoset && self.is_near_player(name) => Err(misfit),
            _ => self.fill(key.infoset(self.names, None)?, part),
        }
    }

    fn is_near_player(&self, name: &str) -> bool {
        let game = self.names.game;
        let players = (0..game.players().len()).map(|player| game.player_name(player));
        self.names.infoset(name).is_err() && crate::names::closest(name, players).is_some()
    }

    /// Whether `part` is a map with a key that is the label of an infoset of `player`.
    fn names_infosets(&self, player: usize, part: &Value) -> bool {
        let Kind::Map(entries) = &part.kind else { return false };
        let labels = entries.iter().filter_map(|(key, _)| key.text("").ok());
        let mut infosets = labels.flat_map(|label| self.names.infosets_called(label));
        infosets.any(|&infoset| self.names.game.infosets()[infoset].player() == player)
    }

    fn player(&mut self, player: usize, part: &'v Value) -> Result<(), Misfit> {
        let (game, own) = (self.names.game, self.names.game.infosets_of(player));
        let is_lottery = |entries: &[(Value, Value)]| {
            !self.names_infosets(player, part)
                && entries.iter().any(|(_, prob)| prob.number().is_ok())
                && entries.iter().any(|(key, _)| key.infoset(self.names, Some(player)).is_err())
        };
        match (&part.kind, own) {
            (Kind::List(items), _) if items.len() == own.len() => {
                for (&infoset, item) in own.iter().zip(items) {
                    self.fill(infoset, item)?;
                }
                Ok(())
            }
            (Kind::List(items), _) => {
                let (name, found) = (game.player_name(player), count(items.len(), "infoset"));
                Err(another_game(
                    part,
                    format!("it advises {name} at {found}, but they have {}", own.len()),
                ))
            }
            (Kind::Map(entries), [only]) if is_lottery(entries) => self.fill(*only, part),
            (Kind::Map(entries), _) => {
                for (key, item) in entries {
                    key.text("an infoset's label or number, in quotes")?;
                    self.fill(key.infoset(self.names, Some(player))?, item)?;
                }
                Ok(())
            }
            (_, [only]) => self.fill(*only, part),
            _ => {
                Err(part
                    .expected(&format!("advice for each infoset of {}", game.player_name(player))))
            }
        }
    }
}
