//! Seeks an equilibrium inside a component of Nash equilibria, where none of its extreme points will do.

use std::collections::BTreeMap;

use efpce_game::{Component, Device, Game, GameBuilder, GameError, Lottery, Node, in_play};
use efpce_num::Rational;
use efpce_verify::assessment::shares;

use super::catalogue::Catalogue;
use super::nash::Mixed;
use crate::pose::error::{SolveError, optional};
use crate::pose::options::Options;
use crate::pose::problem::Problem;

/// Play on the path trembles once in so many times while the rest is solved, whose probabilities are then rounded to
/// denominators of at most a tenth of its square root.
const TREMBLE: i64 = 100_000_000;

/// Tries, for each outcome that is open, the centres of its component's faces, and then a solution of the game off its path.
pub(super) fn search(problem: &Problem, catalogue: &mut Catalogue) -> Result<(), SolveError> {
    let all: Vec<Vec<Mixed>> =
        catalogue.entries.iter().flat_map(|entry| entry.survivors.clone()).collect();
    for place in 0..catalogue.entries.len() {
        let is_wanted = |catalogue: &Catalogue| {
            catalogue.entries[place].is_open && catalogue.entries[place].devices.is_empty()
        };
        let own = catalogue.entries[place].survivors.clone();
        for (profile, among) in [&own, &all]
            .into_iter()
            .flat_map(|among| own.iter().map(move |profile| (profile, among)))
        {
            if !is_wanted(catalogue) {
                break;
            }
            let mut central = profile.clone();
            for player in 0..profile.len() {
                let mut moved = profile.clone();
                moved[player] = centre(among, profile, player);
                central[player] = moved[player].clone();
                catalogue.complete(catalogue.behaviour(&moved))?;
            }
            catalogue.complete(catalogue.behaviour(&central))?;
        }
        if let Some(profile) = own.first().filter(|_| is_wanted(catalogue)) {
            let advice = catalogue
                .behaviour(profile)
                .into_iter()
                .map(|own| own.unwrap_or(Lottery::Certain(0)));
            if let Some(advice) = off_path(problem, advice.collect())? {
                catalogue.judge(&Device::new(vec![Component::new(Rational::ONE, advice)]))?;
            }
        }
    }
    Ok(())
}

/// The mean strategy of `player` in those of `all` in which the others play as in `profile`.
fn centre(all: &[Vec<Mixed>], profile: &[Mixed], player: usize) -> Mixed {
    let is_alike = |own: &&Vec<Mixed>| {
        (0..profile.len()).all(|other| other == player || own[other] == profile[other])
    };
    let (count, mut sums) = (
        Rational::from(all.iter().filter(is_alike).count() as i64),
        BTreeMap::<usize, Rational>::new(),
    );
    for (strategy, probability) in all.iter().filter(is_alike).flat_map(|own| &own[player]) {
        *sums.entry(*strategy).or_default() += probability / &count;
    }
    sums.into_iter().collect()
}

/// `advice`, with an equilibrium at the infosets that its play does not reach.
fn off_path(
    problem: &Problem,
    mut advice: Vec<Lottery>,
) -> Result<Option<Vec<Lottery>>, SolveError> {
    let is_reached = in_play(problem.game, &advice);
    let rest = fixing(problem.game, &advice, &is_reached)
        .map_err(|error| SolveError::Fault(error.to_string()))?;
    let options = Options { cancel: problem.cancel.clone(), ..Options::default() };
    let found = optional(crate::solve(&rest, &options).map(Some))?.map(|own| own.device.components);
    let Some([only]) = found.as_deref() else { return Ok(None) };
    let open = advice.iter_mut().zip(is_reached).filter(|(_, is_reached)| !is_reached);
    for ((own, _), solved) in open.zip(&only.advice) {
        *own = solved.clone();
        if let Lottery::Mixed(probabilities) = solved {
            let rounded: Vec<_> =
                probabilities.iter().map(|own| own.nearest(TREMBLE.isqrt() as u64 / 10)).collect();
            *own = shares(&rounded).map_or(solved.clone(), Lottery::new);
        }
    }
    Ok(Some(advice))
}

/// `game`, in which chance follows `advice` at each infoset that `is_fixed`, but for a tremble.
fn fixing(game: &Game, advice: &[Lottery], is_fixed: &[bool]) -> Result<Game, GameError> {
    let (mut tree, mut sets) = (GameBuilder::new(game.players())?, Vec::new());
    for set in game.infosets() {
        sets.push(tree.infoset(set.player(), "", set.actions())?);
    }
    for node in 0..game.node_count() {
        let odds = match game.node(node) {
            Node::Leaf(payoffs) => tree.leaf(payoffs.iter().cloned()).map(|_| None)?,
            Node::Decision(infoset) if !is_fixed[infoset] => {
                tree.decision(sets[infoset]).map(|_| None)?
            }
            Node::Decision(infoset) => {
                let weight =
                    |(action, _)| advice[infoset].probability(action) + Rational::new(1, TREMBLE);
                shares(&Vec::from_iter(game.children(node).enumerate().map(weight)))
            }
            Node::Chance(set) => Some(game.chance_sets()[set].odds().to_vec()),
        };
        if let Some(odds) = odds {
            let set = tree.chance_set("", odds.into_iter().map(|probability| ("", probability)))?;
            tree.chance(set)?;
        }
    }
    tree.finish()
}
