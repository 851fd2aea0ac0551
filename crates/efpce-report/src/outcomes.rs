//! The exact probability of each leaf, when everybody obeys and nobody trembles.

mod given;
pub(crate) mod tables;

use std::collections::BTreeMap;

use efpce_game::{Device, Game, Node, printable};
use efpce_num::{Cancel, Rational};

use crate::ReportError;
use crate::play::{draws, moves};

/// The leaves that play reaches. [`text`](Self::text), [`csv`](Self::csv), [`latex`](Self::latex)
/// and [`json`](Self::json) show them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcomes {
    /// From the likeliest. Their probabilities sum to 1.
    pub outcomes: Vec<Outcome>,
    /// The moves that they are conditional on, as they were named.
    pub given: Vec<String>,
    /// The probability that play makes all those moves.
    pub given_probability: Rational,
}

/// One way for the game to go.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The leaf. [`Game::history`] has the moves that lead to it.
    pub node: usize,
    /// How likely it is.
    pub probability: Rational,
}

impl Outcome {
    /// What each player gets; `game` must be the game played.
    pub fn payoffs<'a>(&self, game: &'a Game) -> &'a [Rational] {
        match game.node(self.node) {
            Node::Leaf(payoffs) => payoffs,
            _ => &[],
        }
    }
}

impl Outcomes {
    /// What each player expects, given the moves; `game` must be the game played.
    pub fn payoffs(&self, game: &Game) -> Vec<Rational> {
        let share = |player: usize, one: &Outcome| &one.probability * &one.payoffs(game)[player];
        let expected = |player| self.outcomes.iter().map(|one| share(player, one)).sum();
        (0..game.players().len()).map(expected).collect()
    }
}

/// The probability of each leaf that the play of `device` reaches, given that it makes all the moves `given`.
pub fn outcomes(
    game: &Game,
    device: &Device,
    given: &[String],
    cancel: &Cancel,
) -> Result<Outcomes, ReportError> {
    device.check(game)?;
    let mut counts = vec![true; game.node_count()];
    for name in given {
        for (counts, follows) in counts.iter_mut().zip(given::after(game, name)?) {
            *counts &= follows;
        }
    }
    let mut leaves = BTreeMap::<usize, Rational>::new();
    for (_, component) in draws(device) {
        let mut open = vec![(0, component.weight.clone())];
        while let Some((node, reach)) = open.pop() {
            cancel.check()?;
            open.extend(moves(game, component, node).map(|(child, p)| (child, &reach * &p)));
            if counts[node] && matches!(game.node(node), Node::Leaf(_)) {
                *leaves.entry(node).or_default() += reach;
            }
        }
    }
    let total: Rational = leaves.values().sum();
    if total.is_zero() {
        let names = printable(&given.join(" and ")).into_owned();
        return Err(ReportError::Condition(format!(
            "no play of this device has {names}, so nothing can be conditioned on that"
        )));
    }
    let outcome = |(node, reach)| Outcome { node, probability: reach / &total };
    let mut outcomes: Vec<Outcome> = leaves.into_iter().map(outcome).collect();
    outcomes.sort_by(|a, b| b.probability.cmp(&a.probability));
    Ok(Outcomes { outcomes, given: given.to_vec(), given_probability: total })
}
