//! The `basis` witness: a two-player family ρ(ε), given by the linear equations that it solves.
//!
//! The equations only produce the family. It is then checked by the obedience constraints like any other,
//! so no guarantee depends on their being the right ones.

mod choices;

use efpce_game::concept::Trembling;
use efpce_game::{
    Basis, Component, Device, Family, Game, Guarantee, Lottery, Node, Trembles, Witness,
};
use efpce_num::{Cancel, Cancelled, Field, LuError, Rational, Series};

use crate::number::with_series;
use crate::play::{Perturbation, Play};
use crate::seat::Seat;
use crate::verdict::{EarlyEnd, VerifyError};
use crate::{claims, obedience, size};
use choices::{Choices, Payoffs};

/// The `perfect` device that `basis` leads to under `trembles`, checked in full, with its payoffs
/// and with the basis as its witness.
pub fn basis_device(
    game: &Game,
    trembles: &Trembles,
    basis: &Basis,
    cancel: &Cancel,
) -> Result<Device, VerifyError> {
    trembles.check(game).map_err(VerifyError::refuted)?;
    let mut device =
        Device::new(vec![checked_limit(game, trembles, basis, Trembling::Everybody, cancel)?]);
    device.payoffs = Some(claims::expectation(game, &device.components, cancel)?);
    device.guarantee = Some(Guarantee::Perfect);
    device.witness = Some(Witness::new(trembles.clone(), Family::Basis(basis.clone())));
    Ok(device)
}

/// The limit of the family, if that meets all rows for all small ε.
pub(crate) fn checked_limit(
    game: &Game,
    trembles: &Trembles,
    basis: &Basis,
    trembling: Trembling,
    cancel: &Cancel,
) -> Result<Component, VerifyError> {
    let system = System::new(game, basis)?;
    // Indifference cancels the leading terms, so fewer than four seldom suffice.
    with_series(4, system.size(trembles, cancel)?, |epsilon| {
        let perturbation = Perturbation::new(game, trembles, epsilon);
        let advice = system.solve(&perturbation, cancel)?;
        let limit = |lottery: &Lottery<Series>| match lottery {
            Lottery::Certain(action) => Some(Lottery::Certain(*action)),
            Lottery::Mixed(probs) => {
                probs.iter().map(Series::limit).collect::<Option<_>>().map(Lottery::new)
            }
        };
        let limit = advice.iter().map(limit).collect::<Option<_>>().ok_or(EarlyEnd::Undecided)?;
        obedience::check(&Play::single(game, advice, perturbation.of(trembling)), cancel)?;
        Ok(Component::new(Rational::ONE, limit))
    })
}

/// The equations of both players.
pub(crate) struct System<'a> {
    game: &'a Game,
    supports: &'a [Vec<usize>],
    seats: [Seat<'a>; 2],
    /// By slots, weighted by chance.
    leaves: Payoffs<Rational>,
}

impl<'a> System<'a> {
    pub(crate) fn new(game: &'a Game, basis: &'a Basis) -> Result<Self, VerifyError> {
        let supports = &basis.supports[..];
        if game.players().len() != 2 {
            return Err(VerifyError::malformed("a basis witness needs a game of two players"));
        } else if supports.len() != game.infosets().len() {
            return Err(VerifyError::malformed("the basis does not have the game's infosets"));
        }
        let mut free = [0, 0];
        for (infoset, (listed, set)) in supports.iter().zip(game.infosets()).enumerate() {
            if !listed.is_sorted_by(|a, b| a < b)
                || listed.last().is_none_or(|&last| last >= set.actions().len())
            {
                return Err(VerifyError::Malformed(format!(
                    "the basis must list some actions of infoset {}, in ascending order",
                    game.infoset_title(infoset)
                )));
            }
            free[set.player()] += listed.len() - 1;
        }
        if free[0] != free[1] {
            return Err(VerifyError::refuted(format!(
                "the basis is not square: beyond one at each infoset, it lists {} actions of the \
                 first player and {} of the second",
                free[0], free[1]
            )));
        }
        let seats = [Seat::new(game, 0), Seat::new(game, 1)];
        Ok(Self { game, supports, leaves: leaves(game, &seats), seats })
    }

    /// A bound on the [size](crate::size) of every value met in solving and checking the family.
    ///
    /// Write a player's system with an unknown for each sequence; that over [`choices`] is part of the way through its
    /// elimination. A minor is no larger than its rows together. Each entry of the elimination, and
    /// each player's plan x, is a quotient of minors. Probabilities β(I,a) = x(Ia) / x(I) cancel along a path,
    /// so no numerator, even in a difference of two values, has more than two minors of each system.
    fn size(&self, trembles: &Trembles, cancel: &Cancel) -> Result<usize, Cancelled> {
        // Each sequence brings its tremble into at most three rows, and at most nine terms in all,
        // each of which adds a bit to its row.
        let each = 3 * size::of_list([trembles.default_bound()], cancel)? + 9;
        let mut rows = each.saturating_mul(self.game.sequence_count());
        for (.., bound) in trembles.overrides() {
            rows = rows.saturating_add(3 * size::of_list([bound], cancel)?);
        }
        // The rest of a sequence's row is its owner's payoffs at the leaves that follow it.
        for seat in &self.seats {
            let mut by_slot = vec![Vec::new(); seat.slot_count()];
            for (slots, payoffs) in &self.leaves {
                by_slot[slots[seat.player]].push(&payoffs[seat.player]);
            }
            for payoffs in by_slot {
                rows = rows.saturating_add(size::of_list(payoffs, cancel)?);
            }
        }
        Ok(rows.saturating_mul(2).saturating_add(size::of_game(self.game, trembles, cancel)?))
    }

    /// The lottery at every infoset.
    pub(crate) fn solve<F: Field>(
        &self,
        perturbation: &Perturbation<F>,
        cancel: &Cancel,
    ) -> Result<Vec<Lottery<F>>, EarlyEnd> {
        let mut advice: Vec<_> = self.supports.iter().map(|s| Lottery::Certain(s[0])).collect();
        if self.supports.iter().all(|listed| listed.len() == 1) {
            return Ok(advice);
        }
        let of = |player| Choices::new(&self.seats[player], self.supports, perturbation, cancel);
        let both = [of(0)?, of(1)?];
        let payoffs = choices::payoffs(&self.leaves, &both, cancel)?;
        let solve = |player: usize| {
            let plan =
                choices::plan(player, &both, &payoffs, cancel).map_err(|error| match error {
                    LuError::Cancelled => VerifyError::Cancelled,
                    _ => VerifyError::refuted("the equations of the basis have no single solution"),
                })?;
            self.lotteries(player, |slot| both[player].reach(slot, &plan), perturbation, cancel)
        };
        let (first, second) = rayon::join(|| solve(0), || solve(1));
        for (infoset, lottery) in first?.into_iter().chain(second?) {
            advice[infoset] = lottery;
        }
        Ok(advice)
    }

    /// The lotteries of `player` where more than one action is listed, from their `plan` by slot.
    fn lotteries<F: Field>(
        &self,
        player: usize,
        plan: impl Fn(usize) -> F,
        perturbation: &Perturbation<F>,
        cancel: &Cancel,
    ) -> Result<Vec<(usize, Lottery<F>)>, EarlyEnd> {
        let seat = &self.seats[player];
        let mixes = |(_, infoset): &(usize, &usize)| self.supports[**infoset].len() > 1;
        let lottery = |(set, &infoset): (usize, &usize)| {
            cancel.check()?;
            let (bounds, reach) = (perturbation.at(infoset), plan(seat.parent(set)));
            // The earlier weights are not negative, so the reach is positive.
            reach.sign().ok_or(EarlyEnd::Undecided)?;
            // ρ(I,a) = (x(Ia) − x(I) · η(I,a)) / (x(I) · (1 − η(I))).
            let share = reach.times(&bounds.steady).inverse();
            let mut probs = vec![F::zero(); bounds.least.len()];
            for &action in &self.supports[infoset] {
                let played = plan(seat.slots(set).start + action);
                probs[action] = played.minus(&reach.times(&bounds.least[action])).times(&share);
                if probs[action].sign().ok_or(EarlyEnd::Undecided)?.is_lt() {
                    return Err(self.negative(infoset, action).into());
                }
            }
            Ok((infoset, Lottery::new(probs)))
        };
        seat.infosets.iter().enumerate().filter(mixes).map(lottery).collect()
    }

    fn negative(&self, infoset: usize, action: usize) -> VerifyError {
        VerifyError::refuted(format!(
            "the basis gives action {} at infoset {} of {} a negative weight",
            self.game.action_name(infoset, action),
            self.game.infoset_title(infoset),
            self.game.player_name(self.game.infosets()[infoset].player()),
        ))
    }
}

fn leaves(game: &Game, seats: &[Seat; 2]) -> Payoffs<Rational> {
    let mut leaves = Payoffs::<Rational>::new();
    let mut pending = vec![(0, [0, 0], Rational::ONE)];
    while let Some((node, slots, reach)) = pending.pop() {
        match game.node(node) {
            Node::Leaf(payoffs) => {
                let sums = leaves.entry(slots).or_default();
                for (sum, payoff) in sums.iter_mut().zip(payoffs) {
                    *sum += &reach * payoff;
                }
            }
            Node::Chance(set) => {
                let branches = game.children(node).zip(game.chance_sets()[set].odds());
                pending.extend(branches.map(|(child, prob)| (child, slots, &reach * prob)));
            }
            Node::Decision(infoset) => {
                let set = &game.infosets()[infoset];
                for (child, slot) in game.children(node).zip(seats[set.player()].slots(set.index()))
                {
                    let mut slots = slots;
                    slots[set.player()] = slot;
                    pending.push((child, slots, reach.clone()));
                }
            }
        }
    }
    leaves
}
