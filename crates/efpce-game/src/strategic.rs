//! The reduced strategic form of a tree.

use efpce_num::{Cancel, Cancelled, Rational};

use crate::{Game, GameBuilder, GameError, Node};

/// The most profiles of reduced strategies that anybody may ask for.
pub const MAX_PROFILES: usize = 250_000;
/// The most profiles times the nodes that one of them can reach.
const MAX_WORK: usize = 100_000_000;

/// A reduced strategy: an action at each of the player's infosets, but for those that it keeps them from.
pub type Strategy = Vec<Option<usize>>;

/// Each player's reduced strategies, and the expected payoffs of every profile of them.
#[derive(Clone, Debug)]
pub struct Strategic<'g> {
    game: &'g Game,
    /// By player.
    pub strategies: Vec<Vec<Strategy>>,
    /// By profile, with the last player's strategy changing fastest, and then by player.
    pub payoffs: Vec<Vec<Rational>>,
}

/// Why there is no strategic form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StrategicError {
    /// There are too many profiles.
    #[error("the game has more than {0} profiles of reduced strategies, which is the limit")]
    TooLarge(usize),
    /// The work was stopped.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl<'g> Strategic<'g> {
    /// The reduced strategic form of `game`, unless it has more than `most` profiles; or fewer, if plays are long.
    pub fn new(game: &'g Game, most: usize, cancel: &Cancel) -> Result<Self, StrategicError> {
        let most = most.min(MAX_WORK / most_reached(game).max(game.infosets().len()));
        let counts = (0..game.players().len()).map(|player| count(game, player));
        if counts.fold(1, usize::saturating_mul) > most {
            return Err(StrategicError::TooLarge(most));
        }
        let strategies: Vec<_> =
            (0..game.players().len()).map(|player| strategies(game, player)).collect();
        let mut form = Self { game, strategies, payoffs: Vec::new() };
        let profiles = form.strategies.iter().map(Vec::len).product();
        let play = |number| cancel.check().map(|()| form.play(&form.profile(number)));
        form.payoffs = (0..profiles).map(play).collect::<Result<_, _>>()?;
        Ok(form)
    }

    /// Each player's strategy in the profile with this number.
    pub fn profile(&self, mut number: usize) -> Vec<usize> {
        let mut profile = vec![0; self.strategies.len()];
        for (choice, own) in profile.iter_mut().zip(&self.strategies).rev() {
            (*choice, number) = (number % own.len(), number / own.len());
        }
        profile
    }

    /// The action of `profile` at `infoset`, unless the player's own moves avoid that.
    pub fn action(&self, profile: &[usize], infoset: usize) -> Option<usize> {
        let set = &self.game.infosets()[infoset];
        self.strategies[set.player()][profile[set.player()]][set.index()]
    }

    fn play(&self, profile: &[usize]) -> Vec<Rational> {
        let (game, mut sums) = (self.game, vec![Rational::ZERO; profile.len()]);
        let mut pending = vec![(0, Rational::ONE)];
        while let Some((node, reach)) = pending.pop() {
            match game.node(node) {
                Node::Leaf(payoffs) => {
                    sums.iter_mut().zip(payoffs).for_each(|(sum, own)| *sum += &reach * own)
                }
                Node::Chance(set) => {
                    let branches = game.children(node).zip(game.chance_sets()[set].odds());
                    pending
                        .extend(branches.map(|(child, probability)| (child, &reach * probability)));
                }
                Node::Decision(infoset) => {
                    let child = self
                        .action(profile, infoset)
                        .and_then(|action| game.children(node).nth(action));
                    pending.extend(child.map(|child| (child, reach)));
                }
            }
        }
        sums
    }

    /// The form as a game, whose actions are named by the moves of their strategies.
    pub fn table(&self) -> Result<Game, GameError> {
        let (game, mut tree) = (self.game, GameBuilder::new(self.game.players())?);
        tree.title(game.title()).comment(game.comment());
        let mut sets = Vec::new();
        for (player, own) in self.strategies.iter().enumerate() {
            let name = |strategy: &Strategy| {
                let moves = game.infosets_of(player).iter().zip(strategy);
                let names = moves.map(|(&at, action)| {
                    action.map_or("*".into(), |own| game.action_name(at, own))
                });
                Some(names.collect::<Vec<_>>().join(" "))
                    .filter(|name| !name.is_empty())
                    .unwrap_or("*".into())
            };
            sets.push(tree.infoset(player, "", own.iter().map(name))?);
        }
        for (number, payoffs) in self.payoffs.iter().enumerate() {
            let first = self
                .profile(number)
                .iter()
                .rposition(|&choice| choice > 0)
                .map_or(0, |player| player + 1);
            for &set in &sets[first..] {
                tree.decision(set)?;
            }
            tree.leaf(payoffs.iter().cloned())?;
        }
        tree.finish()
    }
}

/// A bound on the nodes that a pure profile can reach.
fn most_reached(game: &Game) -> usize {
    let mut below = vec![1; game.node_count()];
    for node in (0..game.node_count()).rev() {
        let children = game.children(node).map(|child| below[child]);
        below[node] += if matches!(game.node(node), Node::Chance(_)) {
            children.sum()
        } else {
            children.max().unwrap_or(0)
        };
    }
    below[0]
}

/// The number of reduced strategies of `player`, as far as it can be counted.
fn count(game: &Game, player: usize) -> usize {
    let (mut after, mut all) = (vec![1usize; game.sequence_count()], 1usize);
    for set in game.infosets_of(player).iter().rev().map(|&infoset| &game.infosets()[infoset]) {
        let own = after[set.sequences()].iter().copied().fold(0, usize::saturating_add);
        let above = set.parent_sequence().map_or(&mut all, |parent| &mut after[parent]);
        *above = above.saturating_mul(own);
    }
    all
}

fn strategies(game: &Game, player: usize) -> Vec<Strategy> {
    let mut all = vec![Strategy::new()];
    for set in game.infosets_of(player).iter().map(|&infoset| &game.infosets()[infoset]) {
        let mut longer = Vec::new();
        for mut strategy in all {
            let leads_here = |(before, action): (usize, usize)| {
                strategy[game.infosets()[before].index()] == Some(action)
            };
            let is_reached =
                set.parent_sequence().map(|parent| game.sequence(parent)).is_none_or(leads_here);
            let last = is_reached.then_some(set.actions().len() - 1);
            longer.extend(
                (0..last.unwrap_or(0)).map(|action| [&strategy[..], &[Some(action)]].concat()),
            );
            strategy.push(last);
            longer.push(strategy);
        }
        all = longer;
    }
    all
}
