//! What an explanation holds.

use efpce_game::{Conditions, Trembles};
use efpce_num::Rational;

use super::term::Term;

/// What the players think at some infosets. [`text`](Self::text) and [`json`](Self::json) show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The ε at which everything is worked out; `None` if ε falls to 0.
    pub epsilon: Option<Rational>,
    /// What a player does after disobeying: obey again, or ignore all later advice and do their best.
    pub conditions: Conditions,
    /// Whether equal trembles were assumed because the device states none.
    pub assumed_trembles: bool,
    /// The trembles under which everything is worked out.
    pub trembles: Trembles,
    /// The infosets, in the order asked for.
    pub infosets: Vec<InfosetExplanation>,
}

/// What the player thinks at one infoset.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InfosetExplanation {
    /// An index into [`Game::infosets`](efpce_game::Game::infosets).
    pub infoset: usize,
    /// Its nodes, in preorder.
    pub nodes: Vec<usize>,
    /// How likely play is to get here.
    pub probability: Term,
    /// The same, but for a small weight on a strict equilibrium.
    pub(crate) without_strict_part: Term,
    /// The cases, by advice and then from the likeliest, with vanishing advice last. There are none
    /// if chance never leads here.
    pub cases: Vec<Case>,
    /// False if there were too many pieces or histories of advice. The cases are then exact for the
    /// histories that they cover, but others are missing.
    pub complete: bool,
}

/// One piece of advice, after all the histories of advice that lead to the same numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The action advised.
    pub advice: usize,
    /// The infosets and actions of the earlier advice that told the player something, in the
    /// likeliest such history. Empty where earlier advice changes nothing.
    pub heard: Vec<(usize, usize)>,
    /// How likely the player is to get here and hear this.
    pub probability: Term,
    /// The same, but for a small weight on a strict equilibrium.
    pub(crate) without_strict_part: Term,
    /// The fewest moves against the device's advice, by anybody, that lead here.
    pub slips: usize,
    /// Whether only the witness gives this advice, with a probability that vanishes with ε.
    pub vanishing: bool,
    /// Whether play gets here without a tremble, other than by a small weight on a strict equilibrium.
    pub(crate) is_played: bool,
    /// The probability of each of the infoset's nodes.
    pub beliefs: Vec<Rational>,
    /// The player's expected payoff from each action.
    pub worths: Vec<Rational>,
    /// How the advice compares with the best other action; `None` if there is no other.
    pub margin: Option<Margin>,
}

/// By how much obeying beats the next best action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Margin {
    /// The best action but the advised one.
    pub rival: usize,
    /// the value of the advice less the rival's: 0 for an exact tie, negative if disobeying pays.
    pub lead: Term,
}
