//! Seeded random games with perfect recall.
//!
//! A node may join any earlier infoset that its player reached by the same moves of their own.
//! That is all that perfect recall asks, so every kind of information structure can come up.

use std::collections::HashMap;

use efpce_game::{Game, GameBuilder, InfosetHandle};
use efpce_num::{Random, Rational};

use crate::family::{Family, Parameter, Values};
use crate::rules::numbered_players;
use crate::{ZooError, size};

pub(crate) const FAMILY: Family = Family {
    name: "random",
    summary: "A seeded random tree with perfect recall",
    parameters: &[
        Parameter::number("seed", "0", (0, u64::MAX), "which game"),
        Parameter::number("players", "2", (1, 100), "players"),
        Parameter::number("depth", "4", (1, 60), "most moves in a play"),
        Parameter::number("actions", "2", (1, 26), "most actions at a node"),
        Parameter::number("min_actions", "2", (1, 26), "fewest actions, if actions allows"),
        Parameter::number("chance", "15", (0, 100), "percent of moves that chance makes"),
        Parameter::number("hidden", "70", (0, 100), "percent of nodes that try to join an infoset"),
        Parameter::number("stop", "0", (0, 99), "percent of nodes that end the game early"),
        Parameter::number("payoffs", "10", (1, 1_000_000_000), "payoff values; few give many ties"),
        Parameter::switch("constant_sum", "no", "whether the last player pays the others"),
    ],
    build,
};

/// An infoset and one of its actions.
type Sequence = Option<(InfosetHandle, usize)>;

struct RandomTree {
    tree: GameBuilder,
    random: Random,
    fewest: usize,
    most: usize,
    chance: usize,
    hidden: usize,
    stop: usize,
    payoffs: usize,
    constant_sum: bool,
    nodes: usize,
    /// For each player, their last move on the way here, and how many infosets they have.
    players: Vec<(Sequence, usize)>,
    /// The infosets that follow a player's sequence, with their numbers of actions.
    following: HashMap<(usize, Sequence), Vec<(InfosetHandle, usize)>>,
}

fn build(values: &Values) -> Result<Game, ZooError> {
    let [players, depth, most, fewest, chance, hidden, stop, payoffs] =
        ["players", "depth", "actions", "min_actions", "chance", "hidden", "stop", "payoffs"]
            .map(|name| values.get(name));
    let fewest = fewest.min(most);
    let mean_actions = (fewest + most) as f64 / 2.0;
    let growth = mean_actions * (1.0 - stop as f64 / 100.0);
    let nodes = (0..depth).map(|level| mean_actions * growth.powi(level as i32)).sum();
    size::admit_random(nodes, players)?;
    let mut grower = RandomTree {
        tree: GameBuilder::new(numbered_players(players))?,
        random: Random::new(values.optional("seed").unwrap_or_default()),
        fewest,
        most,
        chance,
        hidden,
        stop,
        payoffs,
        constant_sum: values.is_on("constant_sum"),
        nodes: 0,
        players: vec![(None, 0); players],
        following: HashMap::new(),
    };
    grower.tree.title(values.title("Random game"));
    grower.subtree(depth)?;
    Ok(grower.tree.finish()?)
}

fn letter(first: u8, index: usize) -> char {
    char::from(first + index as u8)
}

impl RandomTree {
    fn happens(&mut self, percent: usize) -> bool {
        self.random.below(100) < percent
    }

    fn action_count(&mut self) -> usize {
        self.fewest + self.random.below(self.most - self.fewest + 1)
    }

    /// Recursion is safe here: `depth` is at most 60.
    fn subtree(&mut self, depth: usize) -> Result<(), ZooError> {
        self.nodes += 1;
        size::admit_random(self.nodes as f64, self.players.len())?;
        if depth == 0 || (self.nodes > 1 && self.happens(self.stop)) {
            self.leaf()
        } else if self.happens(self.chance) {
            self.chance_move(depth)
        } else {
            self.decision(depth)
        }
    }

    fn leaf(&mut self) -> Result<(), ZooError> {
        let mut payoffs: Vec<i64> =
            self.players.iter().map(|_| self.random.below(self.payoffs) as i64).collect();
        if self.constant_sum
            && let Some((last, others)) = payoffs.split_last_mut()
        {
            *last = -others.iter().sum::<i64>();
        }
        self.tree.leaf(payoffs)?;
        Ok(())
    }

    fn chance_move(&mut self, depth: usize) -> Result<(), ZooError> {
        let weights: Vec<i64> =
            (0..self.action_count()).map(|_| 1 + self.random.below(3) as i64).collect();
        let total = weights.iter().sum();
        let probabilities = weights.iter().map(|&weight| Rational::new(weight, total));
        let labels = (0..weights.len()).map(|i| letter(b'A', i));
        let set = self.tree.chance_set("", labels.zip(probabilities))?;
        self.tree.chance(set)?;
        for _ in &weights {
            self.subtree(depth - 1)?;
        }
        Ok(())
    }

    fn decision(&mut self, depth: usize) -> Result<(), ZooError> {
        let player = self.random.below(self.players.len());
        let before = self.players[player].0;
        let (infoset, actions) = self.infoset(player, before)?;
        self.tree.decision(infoset)?;
        for action in 0..actions {
            self.players[player].0 = Some((infoset, action));
            self.subtree(depth - 1)?;
        }
        self.players[player].0 = before;
        Ok(())
    }

    /// An old infoset or a new one, with its number of actions.
    fn infoset(
        &mut self,
        player: usize,
        before: Sequence,
    ) -> Result<(InfosetHandle, usize), ZooError> {
        if self.happens(self.hidden)
            && let Some(old) = self.following.get(&(player, before))
        {
            return Ok(old[self.random.below(old.len())]);
        }
        let actions = self.action_count();
        self.players[player].1 += 1;
        let label = format!("{}.{}", player + 1, self.players[player].1);
        let infoset = self.tree.infoset(player, &label, (0..actions).map(|i| letter(b'a', i)))?;
        if self.hidden > 0 {
            self.following.entry((player, before)).or_default().push((infoset, actions));
        }
        Ok((infoset, actions))
    }
}
