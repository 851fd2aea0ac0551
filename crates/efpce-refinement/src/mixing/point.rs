//! Values for the unknowns, and the linear system that the equations make there.
//!
//! An unknown is *open* until its value is found. Let z be its product with the player's open unknowns
//! above it. Around a point, write z = z₀ · (1 + δ). An equation that is linear in the plans is then
//! f₀ + Σ g·δ = 0, where g sums the terms that have z as a factor.

use std::collections::BTreeMap;

use efpce_num::{Cancel, Field, Lu, LuError, Rational};

use super::equations::{Equations, Shape};

/// The unknowns that have been found.
pub(super) type Known<F> = Vec<Option<F>>;

/// A row of a linear system.
#[derive(Clone, Copy, Debug)]
pub(super) enum Line {
    /// The probabilities in this group keep their sum.
    Flow(usize),
    /// This equation, in the plan of one player or of all.
    Indifference(usize, Option<usize>),
}

/// Σ coefficient · δ + constant.
pub(super) struct Linear<F> {
    pub(super) coefficients: BTreeMap<usize, F>,
    pub(super) constant: F,
}

/// The known values, and arbitrary positive ones for the open unknowns.
pub(super) struct Point<'a, F> {
    pub(super) equations: &'a Equations<F>,
    /// β, by unknown.
    pub(super) probs: Vec<F>,
    /// Each unknown times all above it.
    pub(super) plan: Vec<F>,
    /// For each unknown, the last open one of it and those above it.
    anchors: Vec<Option<usize>>,
    /// By group, the sum of the open unknowns.
    rest: Vec<F>,
}

impl<'a, F: Field> Point<'a, F> {
    /// The point at which each group's open unknowns are in the proportions of their `shares`.
    pub(super) fn new(equations: &'a Equations<F>, known: &Known<F>, shares: &[i64]) -> Self {
        let (probs, plan, anchors, rest) = Default::default();
        let mut point = Self { equations, probs, plan, anchors, rest };
        for (group, room) in equations.shape.groups.iter().zip(&equations.room) {
            let own = group.unknowns.clone();
            let sum = room.plus(&F::total(&equations.least[own.clone()]));
            let rest = sum.minus(&F::total(known[own.clone()].iter().flatten()));
            let total: i64 =
                own.clone().filter(|&at| known[at].is_none()).map(|at| shares[at]).sum();
            for unknown in own {
                let share = || F::from_rational(&Rational::new(shares[unknown], total));
                let prob = known[unknown].clone().unwrap_or_else(|| rest.times(&share()));
                let plan = group.above.map_or(prob.clone(), |above| point.plan[above].times(&prob));
                let above = group.above.and_then(|above| point.anchors[above]);
                point.anchors.push(if known[unknown].is_none() { Some(unknown) } else { above });
                point.probs.push(prob);
                point.plan.push(plan);
            }
            point.rest.push(rest);
        }
        point
    }

    fn shape(&self) -> &'a Shape {
        &self.equations.shape
    }

    pub(super) fn is_open(&self, unknown: usize) -> bool {
        self.anchors[unknown] == Some(unknown)
    }

    pub(super) fn open_in(&self, group: usize) -> impl Iterator<Item = usize> {
        self.shape().groups[group].unknowns.clone().filter(|&unknown| self.is_open(unknown))
    }

    /// The player's last open unknown before `group`.
    pub(super) fn anchor_above(&self, group: usize) -> Option<usize> {
        self.shape().groups[group].above.and_then(|above| self.anchors[above])
    }

    pub(super) fn linear(&self, line: Line) -> Linear<F> {
        let mut linear = Linear { coefficients: BTreeMap::new(), constant: F::zero() };
        match line {
            // Σ z = rest · z(above), divided by z₀(above).
            Line::Flow(group) => {
                linear
                    .coefficients
                    .extend(self.open_in(group).map(|at| (at, self.probs[at].clone())));
                let above = self.anchor_above(group);
                linear.coefficients.extend(above.map(|at| (at, self.rest[group].negated())));
            }
            Line::Indifference(equation, player) => {
                let varies =
                    |at: &usize| player.is_none_or(|p| self.shape().group_of(*at).player == p);
                for term in self.shape().equations[equation].terms.clone() {
                    let value = self.equations.term(term, |at| &self.plan[at]);
                    let anchors = self.shape().monomials[term].iter().map(|&at| self.anchors[at]);
                    for anchor in anchors.flatten().filter(varies) {
                        linear
                            .coefficients
                            .entry(anchor)
                            .or_insert_with(F::zero)
                            .accumulate(&value);
                    }
                    linear.constant.accumulate(&value);
                }
            }
        }
        linear
    }

    /// Whether `linear` takes both signs as the open unknowns range over all positive probabilities.
    pub(super) fn has_root(&self, linear: &Linear<F>) -> bool {
        // The highest value of sign · linear, by a best response from the last group back.
        let highest = |sign: F| {
            let mut value = vec![F::zero(); self.probs.len()];
            let mut top = linear.constant.times(&sign);
            for (&unknown, coefficient) in &linear.coefficients {
                value[unknown] = coefficient.times(&sign);
                top = top.minus(&value[unknown]);
            }
            for group in (0..self.rest.len()).rev() {
                let each = self.open_in(group).map(|at| value[at].over(&self.probs[at]));
                let best = each.reduce(|a, b| if b.minus(&a).is_positive() { b } else { a });
                let most = best.map_or_else(F::zero, |best| best.times(&self.rest[group]));
                match self.anchor_above(group) {
                    Some(above) => value[above].accumulate(&most),
                    None => top.accumulate(&most),
                }
            }
            top
        };
        highest(F::one()).is_positive() && highest(F::one().negated()).is_positive()
    }

    /// The δ, by unknown, that leads to `other`.
    pub(super) fn steps_to(&self, other: &Self) -> Vec<F> {
        other.plan.iter().zip(&self.plan).map(|(to, from)| to.over(from).minus(&F::one())).collect()
    }

    /// The δ, by unknown, that makes all `lines` 0 and moves only the unknowns in `moving`.
    pub(super) fn solve(
        &self,
        lines: &[Linear<F>],
        moving: &[usize],
        cancel: &Cancel,
    ) -> Result<Vec<F>, LuError> {
        let constants = lines.iter().map(|line| line.constant.negated()).collect();
        let mut steps = vec![F::zero(); self.probs.len()];
        for (&unknown, step) in moving.iter().zip(factor(lines, moving, cancel)?.solve(constants)) {
            steps[unknown] = step;
        }
        Ok(steps)
    }

    /// β of an open `unknown` after the `steps`; `None` if they never lead to its infoset.
    pub(super) fn moved(&self, unknown: usize, steps: &[F]) -> Option<F> {
        let probs = self.probs[unknown].times(&F::one().plus(&steps[unknown]));
        let Some(above) = self.anchor_above(self.shape().unknowns[unknown].1) else {
            return Some(probs);
        };
        let reach = F::one().plus(&steps[above]);
        (!reach.is_zero()).then(|| probs.over(&reach))
    }
}

impl<F: Field> Linear<F> {
    pub(super) fn at(&self, steps: &[F]) -> F {
        let mut value = self.constant.clone();
        for (&unknown, coefficient) in &self.coefficients {
            value.add_product(coefficient, &steps[unknown]);
        }
        value
    }
}

/// Factorises `lines` in the ascending `unknowns`.
pub(super) fn factor<F: Field>(
    lines: &[Linear<F>],
    unknowns: &[usize],
    cancel: &Cancel,
) -> Result<Lu<F>, LuError> {
    let mut columns = vec![Vec::new(); unknowns.len()];
    for (row, line) in lines.iter().enumerate() {
        for (unknown, coefficient) in line.coefficients.iter().filter(|(_, c)| !c.is_zero()) {
            if let Ok(column) = unknowns.binary_search(unknown) {
                columns[column].push((row, coefficient.clone()));
            }
        }
    }
    Lu::factor(lines.len(), columns, cancel)
}
