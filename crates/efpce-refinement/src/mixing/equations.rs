//! The indifference equations of one component with given supports.
//!
//! The unknowns are the probabilities β(I,a), trembles included, of the listed actions at the infosets that list
//! several. An action that is not listed is played with its bound η(I,a). Each listed action but the
//! first of its infoset gives the equation Q(I, first) − Q(I, a) = 0.
//!
//! The owner is indifferent at their later infosets too, so Q may be reckoned as if they took the first
//! listed action there. An equation is then linear in each other player's plan, and free of the owner's.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use efpce_incentives::PerturbedGame;
use efpce_num::Scalar;

/// An infoset that lists several actions.
pub(super) struct Group {
    pub(super) infoset: usize,
    pub(super) player: usize,
    /// The player's last unknown on the way here.
    pub(super) above: Option<usize>,
    pub(super) unknowns: Range<usize>,
}

/// Q(first) − Q(other) = 0.
pub(super) struct Equation {
    pub(super) first: usize,
    pub(super) other: usize,
    pub(super) terms: Range<usize>,
}

/// What the equations are, apart from their numbers. Unknowns come after those above them.
#[derive(Default)]
pub(super) struct Shape {
    pub(super) groups: Vec<Group>,
    /// The sequence and the group of each unknown.
    pub(super) unknowns: Vec<(usize, usize)>,
    pub(super) equations: Vec<Equation>,
    /// For each term, some players' last unknowns. Each stands for its product with all above it.
    pub(super) monomials: Vec<Vec<usize>>,
}

impl Shape {
    pub(super) fn group_of(&self, unknown: usize) -> &Group {
        &self.groups[self.unknowns[unknown].1]
    }
}

/// The equations in the numbers `S`.
pub(super) struct Equations<S> {
    pub(super) shape: Rc<Shape>,
    /// By term.
    pub(super) coefficients: Vec<S>,
    /// η(I,a), by unknown.
    pub(super) least: Vec<S>,
    /// 1 − η(I), by group.
    pub(super) room: Vec<S>,
}

/// A sum of monomials.
type Sum<S> = BTreeMap<Vec<usize>, S>;

fn add_scaled<S: Scalar>(sum: &mut Sum<S>, factor: &S, other: &Sum<S>) {
    for (monomial, coefficient) in other {
        sum.entry(monomial.clone()).or_insert_with(S::zero).add_product(factor, coefficient);
    }
}

impl<S: Scalar> Equations<S> {
    /// The equations when just the sequences marked in `listed` may be advised.
    pub(super) fn new(perturbed: &PerturbedGame<S>, listed: &[bool]) -> Self {
        let (game, form) = (perturbed.game(), perturbed.form);
        let (mut shape, mut least, mut room) = (Shape::default(), Vec::new(), Vec::new());
        // A sequence's plan is its `known` factor, times the unknowns from its `last` upward.
        let mut known = vec![S::one(); form.empty() + 1];
        let mut last = vec![None; form.empty() + 1];
        for (infoset, set) in game.infosets().iter().enumerate() {
            let (parent, start) = (form.parent(infoset), shape.unknowns.len());
            let mixes = set.sequences().filter(|&s| listed[s]).count() > 1;
            for s in set.sequences() {
                if mixes && listed[s] {
                    known[s] = known[parent].clone();
                    last[s] = Some(shape.unknowns.len());
                    shape.unknowns.push((s, shape.groups.len()));
                    least.push(perturbed.eta[s].clone());
                } else {
                    known[s] = known[parent].times(&played(perturbed, s, listed[s]));
                    last[s] = last[parent];
                }
            }
            if mixes {
                let (above, unknowns) = (last[parent], start..shape.unknowns.len());
                shape.groups.push(Group { infoset, player: set.player(), above, unknowns });
                room.push(perturbed.room[infoset].clone());
            }
        }
        let q = values(perturbed, listed, &known, &last);
        let mut coefficients = Vec::new();
        for group in &shape.groups {
            let first = shape.unknowns[group.unknowns.start].0;
            for &(other, _) in &shape.unknowns[group.unknowns.clone()][1..] {
                let (mut difference, start) = (q[first].clone(), coefficients.len());
                add_scaled(&mut difference, &S::one().negated(), &q[other]);
                for (monomial, coefficient) in difference.into_iter().filter(|(_, c)| !c.is_zero())
                {
                    shape.monomials.push(monomial);
                    coefficients.push(coefficient);
                }
                shape.equations.push(Equation { first, other, terms: start..coefficients.len() });
            }
        }
        Self { shape: Rc::new(shape), coefficients, least, room }
    }

    /// The value of one equation's left side, where each unknown's product with those above it is `plan`.
    pub(super) fn value<'p>(&self, equation: usize, plan: impl Fn(usize) -> &'p S) -> S {
        let mut sum = S::zero();
        for term in self.shape.equations[equation].terms.clone() {
            sum.accumulate(&self.term(term, &plan));
        }
        sum
    }

    pub(super) fn term<'p>(&self, term: usize, plan: impl Fn(usize) -> &'p S) -> S {
        let factors = self.shape.monomials[term].iter();
        factors.fold(self.coefficients[term].clone(), |product, &at| product.times(plan(at)))
    }
}

impl<S> Equations<S> {
    /// The same equations in other numbers.
    pub(super) fn map<T>(&self, convert: impl Fn(&S) -> T) -> Equations<T> {
        let all = |numbers: &[S]| numbers.iter().map(&convert).collect();
        Equations {
            shape: self.shape.clone(),
            coefficients: all(&self.coefficients),
            least: all(&self.least),
            room: all(&self.room),
        }
    }
}

/// β of `sequence`, if it is advised for certain or never.
fn played<S: Scalar>(perturbed: &PerturbedGame<S>, sequence: usize, is_advised: bool) -> S {
    let prob = if is_advised { S::one() } else { S::zero() };
    perturbed.played(perturbed.game().sequence(sequence).0, sequence, &prob)
}

/// Q of each sequence that is an unknown or follows one, as a sum of monomials.
fn values<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    listed: &[bool],
    known: &[S],
    last: &[Option<usize>],
) -> Vec<Sum<S>> {
    let mut q: Vec<Sum<S>> = vec![Sum::new(); known.len()];
    for (sequences, payoffs) in perturbed.terms() {
        for (&own, payoff) in sequences.iter().zip(payoffs) {
            if last[own].is_none() || payoff.is_zero() {
                continue;
            }
            // Only the empty sequence can stand for two players, and `own` is not that.
            let others = || sequences.iter().filter(|&&s| s != own);
            let reach = others().fold(S::one(), |reach, &s| reach.times(&known[s]));
            let monomial = others().filter_map(|&s| last[s]).collect();
            q[own].entry(monomial).or_insert_with(S::zero).add_product(&reach, payoff);
        }
    }
    for (infoset, set) in perturbed.game().infosets().iter().enumerate().rev() {
        let parent = perturbed.form.parent(infoset);
        if last[parent].is_some() {
            let aim = set.sequences().find(|&s| listed[s]);
            let mut above = std::mem::take(&mut q[parent]);
            for s in set.sequences() {
                let rho = if Some(s) == aim { S::one() } else { S::zero() };
                add_scaled(&mut above, &perturbed.expected(infoset, s, &rho), &q[s]);
            }
            q[parent] = above;
        }
    }
    q
}
