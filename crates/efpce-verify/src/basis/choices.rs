//! The equations of a basis, in the few unknowns that its supports leave.
//!
//! A **fork** is an infoset that lists several actions, and those are its **choices**. Choice 0 is the start. Every other
//! action has a fixed probability, so each slot is played with a fixed share of the last choice on its way.

use std::collections::BTreeMap;
use std::ops::Range;

use efpce_num::{Cancel, Cancelled, Field, Lu, LuError, Rational};

use crate::play::Perturbation;
use crate::seat::Seat;

/// Both payoffs for each pair of slots, or of choices, that ends the game.
pub(super) type Payoffs<S> = BTreeMap<[usize; 2], [S; 2]>;

/// One player's choices.
pub(super) struct Choices<F> {
    /// By slot, the last choice on its way, and its share of that.
    last: Vec<usize>,
    shares: Vec<F>,
    forks: Vec<Fork<F>>,
    count: usize,
}

struct Fork<F> {
    choices: Range<usize>,
    /// Together they are played with this `share` of the choice `above`.
    above: usize,
    share: F,
}

impl<F: Field> Choices<F> {
    pub(super) fn new(
        seat: &Seat,
        supports: &[Vec<usize>],
        perturbation: &Perturbation<F>,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let mut own = Self { last: vec![0], shares: vec![F::one()], forks: Vec::new(), count: 1 };
        for (set, &infoset) in seat.infosets.iter().enumerate() {
            cancel.check()?;
            let (listed, bounds) = (&supports[infoset], perturbation.at(infoset));
            let (above, share) = (own.last[seat.parent(set)], own.shares[seat.parent(set)].clone());
            for (action, least) in bounds.least.iter().enumerate() {
                let (last, share) = match listed.binary_search(&action) {
                    Err(_) => (above, share.times(least)),
                    Ok(_) if listed.len() == 1 => (above, share.times(&bounds.most[action])),
                    Ok(place) => (own.count + place, F::one()),
                };
                own.last.push(last);
                own.shares.push(share);
            }
            if listed.len() > 1 {
                let left = F::total(listed.iter().map(|&action| &bounds.least[action]));
                let (choices, share) =
                    (own.count..own.count + listed.len(), share.times(&left.plus(&bounds.steady)));
                own.count = choices.end;
                own.forks.push(Fork { choices, above, share });
            }
        }
        Ok(own)
    }

    /// How often `slot` is played, if the choices are played as often as `plan` says.
    pub(super) fn reach(&self, slot: usize, plan: &[F]) -> F {
        self.shares[slot].times(&plan[self.last[slot]])
    }

    /// The entries of the equations E·x = 0 by which each fork's choices sum to their share, as (fork, choice, entry).
    fn flow(&self) -> impl Iterator<Item = (usize, usize, F)> {
        self.forks.iter().enumerate().flat_map(|(place, fork)| {
            let own = fork.choices.clone().map(move |choice| (place, choice, F::one()));
            own.chain([(place, fork.above, fork.share.negated())])
        })
    }
}

/// The payoffs of `leaves`, summed for each pair of choices.
pub(super) fn payoffs<F: Field>(
    leaves: &Payoffs<Rational>,
    [first, second]: &[Choices<F>; 2],
    cancel: &Cancel,
) -> Result<Payoffs<F>, Cancelled> {
    let mut sums = Payoffs::new();
    for (&[one, other], payoffs) in leaves {
        cancel.check()?;
        let choices = [first.last[one], second.last[other]];
        // What precedes all choices is in no equation.
        if choices != [0, 0] {
            let share = first.shares[one].times(&second.shares[other]);
            let own = sums.entry(choices).or_insert_with(|| [F::zero(), F::zero()]);
            for (sum, payoff) in own.iter_mut().zip(payoffs) {
                sum.add_product(&share, &F::from_rational(payoff));
            }
        }
    }
    Ok(sums)
}

/// How often `player` plays each choice, if that leaves the other indifferent at each fork.
///
/// With A the other's payoffs, F their flow and v what their forks are worth, it solves E·x = 0 and A·x = Fᵀ·v.
/// The start has x = 1, and the other's start has no equation.
pub(super) fn plan<F: Field>(
    player: usize,
    choices: &[Choices<F>; 2],
    payoffs: &Payoffs<F>,
    cancel: &Cancel,
) -> Result<Vec<F>, LuError> {
    let (own, other) = (&choices[player], &choices[1 - player]);
    let mut columns = vec![Vec::new(); own.count + other.forks.len()];
    for (fork, choice, entry) in own.flow() {
        columns[choice].push((fork, entry));
    }
    let direct =
        payoffs.iter().map(|(at, sums)| (at[player], at[1 - player], sums[1 - player].clone()));
    let onward = other.flow().map(|(fork, at, entry)| (own.count + fork, at, entry.negated()));
    for (unknown, choice, entry) in direct.chain(onward).filter(|(_, choice, _)| *choice > 0) {
        columns[unknown].push((own.forks.len() + choice - 1, entry));
    }
    let mut rhs = vec![F::zero(); own.forks.len() + other.count - 1];
    for (row, constant) in columns.remove(0) {
        rhs[row] = rhs[row].minus(&constant);
    }
    let lu = Lu::factor(rhs.len(), columns, cancel)?;
    Ok(std::iter::once(F::one()).chain(lu.solve(rhs)).collect())
}
