//! A bound on the `limit` devices under given trembles.
//!
//! With multipliers y(ε) ≥ 0, every device μ(ε) that meets the obedience constraints G has
//! worth ≤ max_π [worth(π) + y(ε)·G(π, ε)]. The bound is the limit of that maximum. For an informed mediator
//! the maximum is taken in each state, and those are weighted by their priors.

use efpce_game::proof::ObedienceConstraint;
use efpce_game::{Component, Game, Informed, Node, Trembles};
use efpce_num::{Cancel, Poly, Rational, Scalar, dot};
use rayon::prelude::*;

use crate::claims::expectation;
use crate::verdict::VerifyError;

/// The most pure profiles that are tried.
const MOST_PROFILES: usize = 1_000_000;
/// The highest power of ε by which multipliers may be divided.
const MOST_POWER: usize = 10_000;

/// The most that any profile tends to, where each constraint's multiplier is divided by ε to this `power`.
pub(super) fn highest(
    game: &Game,
    weights: &[Rational],
    trembles: &Trembles,
    power: usize,
    constraints: &[ObedienceConstraint],
    cancel: &Cancel,
) -> Result<Rational, VerifyError> {
    trembles.check(game).map_err(VerifyError::refuted)?;
    if !constraints.iter().all(|constraint| is_constraint(game, constraint)) {
        return Err(VerifyError::refuted(
            "the proof has a constraint that is no obedience constraint",
        ));
    }
    let sizes = || game.infosets().iter().map(|set| set.actions().len());
    let count = sizes().try_fold(1usize, |count, size| count.checked_mul(size));
    let count = count.filter(|&count| count <= MOST_PROFILES && power <= MOST_POWER);
    let count =
        count.ok_or_else(|| VerifyError::TooLarge("the proof is too long to check".into()))?;
    let walk = Walk { game, bounds: trembles.at(game, &Poly::epsilon()), terms: power + 1 };
    let bracket = |mut number: usize| {
        let mut actions = Vec::new();
        for size in sizes() {
            actions.push(number % size);
            number /= size;
        }
        let payoffs =
            expectation(game, &[Component::pure(Rational::ONE, actions.clone())], cancel)?;
        // This is the bracket times ε to the power.
        let mut sum = Poly::monomial(dot(weights, &payoffs), power);
        sum.accumulate(&walk.weighted_sum(&actions, constraints));
        Ok::<_, VerifyError>(walk.times(&sum, &Poly::one()))
    };
    let priors: Vec<Rational> = match game.chosen_states() {
        [] => vec![Rational::ONE],
        states => states.iter().map(|state| state.prior.clone()).collect(),
    };
    // The state is the last digit of a profile's number.
    let (each, mut sum) = (count / priors.len(), Poly::zero());
    for (state, prior) in priors.into_iter().enumerate() {
        let own = (state * each..(state + 1) * each).into_par_iter().with_min_len(64).map(bracket);
        let higher = |a: Poly, b: Poly| Ok(if b.minus(&a).is_positive() { b } else { a });
        sum.add_product(
            &prior.into(),
            &own.try_reduce_with(higher).transpose()?.unwrap_or_default(),
        );
    }
    match sum.leading() {
        Some((order, first)) if order < power && first.is_positive() => {
            Err(VerifyError::refuted("the proof's sum grows without bound as ε falls"))
        }
        Some((order, _)) if order < power => {
            Err(VerifyError::refuted("the proof rules out every device, and one exists"))
        }
        _ => Ok(sum.coefficient(power)),
    }
}

/// Whether `constraint` has a multiplier that is not negative, and advice at each infoset on its player's way.
fn is_constraint(game: &Game, constraint: &ObedienceConstraint) -> bool {
    let all = || constraint.heard.iter().chain([&constraint.played]);
    if constraint.multiplier.is_negative() || all().any(|&s| s >= game.sequence_count()) {
        return false;
    }
    let before = |&at: &usize| game.infosets()[at].parent_sequence().map(|s| game.sequence(s).0);
    let way = std::iter::successors(Some(game.sequence(constraint.played).0), before);
    constraint.heard.iter().map(|&s| game.sequence(s).0).eq(way)
}

/// Walks the tree in polynomials, of which only the first `terms` matter.
struct Walk<'a> {
    game: &'a Game,
    bounds: Vec<Poly>,
    terms: usize,
}

impl Walk<'_> {
    fn times(&self, a: &Poly, b: &Poly) -> Poly {
        Poly::new(a.times(b).coefficients().iter().take(self.terms).cloned().collect())
    }

    /// Σ multiplier · (Q(advice) − Q(played)) over the constraints whose advice `actions` give.
    fn weighted_sum(&self, actions: &[usize], constraints: &[ObedienceConstraint]) -> Poly {
        let game = self.game;
        let is_advised = |&s: &usize| actions[game.sequence(s).0] == game.sequence(s).1;
        let mut values: Vec<Option<Vec<Poly>>> = vec![None; game.players().len()];
        let mut sum = Poly::zero();
        for constraint in
            constraints.iter().filter(|constraint| constraint.heard.iter().all(is_advised))
        {
            let player = game.infosets()[game.sequence(constraint.played).0].player();
            let q = values[player].get_or_insert_with(|| self.counterfactual(actions, player));
            sum.add_product(
                &constraint.multiplier,
                &q[constraint.heard[0]].minus(&q[constraint.played]),
            );
        }
        sum
    }

    /// Q for each sequence of `player`.
    fn counterfactual(&self, actions: &[usize], player: usize) -> Vec<Poly> {
        let game = self.game;
        // For each node, the probability of the move into it, and its reach by chance and the others.
        let (mut probs, mut reach) = (vec![Poly::one()], vec![Poly::one()]);
        for (above, action) in (0..game.node_count()).filter_map(|node| game.parent(node)) {
            let (step, is_own) = match game.node(above) {
                Node::Decision(infoset) => {
                    let set = &game.infosets()[infoset];
                    let bounds = &self.bounds[set.sequences()];
                    let mut step = bounds[action].clone();
                    if action == actions[infoset] {
                        step.accumulate(&Poly::one().minus(&Poly::total(bounds)));
                    }
                    (step, set.player() == player)
                }
                Node::Chance(set) => (game.chance_sets()[set].odds()[action].clone().into(), false),
                Node::Leaf(_) => (Poly::zero(), false),
            };
            reach.push(if is_own {
                reach[above].clone()
            } else {
                self.times(&reach[above], &step)
            });
            probs.push(step);
        }
        let mut values = vec![Poly::zero(); game.node_count()];
        let mut q = vec![Poly::zero(); game.sequence_count()];
        for node in (0..game.node_count()).rev() {
            if let Node::Leaf(payoffs) = game.node(node) {
                values[node] = payoffs[player].clone().into();
            }
            let Some((above, action)) = game.parent(node) else { continue };
            let share = self.times(&probs[node], &values[node]);
            values[above].accumulate(&share);
            if let Node::Decision(infoset) = game.node(above)
                && game.infosets()[infoset].player() == player
            {
                let sequence = game.infosets()[infoset].sequences().start + action;
                q[sequence].accumulate(&self.times(&reach[above], &values[node]));
            }
        }
        q
    }
}
