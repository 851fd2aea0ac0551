//! What is optimised, and under which constraints, as functions of where play without trembles ends.

use std::collections::BTreeMap;

use efpce_game::{Aim, Informed, Question};
use efpce_lp::{Lp, Relation};
use efpce_num::{Cancel, Cancelled, Rational, Scalar, dot};
use rayon::prelude::*;

use crate::perturbed::{Advice, PerturbedGame};
use crate::sequence_form::SequenceForm;

/// A constant, plus a coefficient times the players' reach of each term of the sequence form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Affine {
    /// The terms whose coefficient is not 0, ascending.
    pub terms: Vec<(usize, Rational)>,
    /// The constant.
    pub constant: Rational,
}

impl Affine {
    /// The players' payoffs, summed with `weights`, plus `constant`.
    fn payoffs(form: &SequenceForm, weights: &[Rational], constant: Rational) -> Self {
        let terms = form.terms().map(|(_, payoffs)| dot(payoffs, weights)).enumerate();
        Self { terms: terms.filter(|(_, x)| !x.is_zero()).collect(), constant }
    }

    /// The probability that play comes to each of some `nodes`, summed with their weights, plus `constant`.
    fn reaching(form: &SequenceForm, nodes: &[(usize, Rational)], constant: Rational) -> Self {
        let mut terms = BTreeMap::<usize, Rational>::new();
        for (node, weight) in nodes {
            let below = *node..form.game().subtree_end(*node);
            for (term, chance) in below.filter_map(|leaf| form.term_of(leaf)) {
                *terms.entry(term).or_default() += chance * weight;
            }
        }
        Self { terms: terms.into_iter().filter(|(_, x)| !x.is_zero()).collect(), constant }
    }

    /// How many of `sequences` play takes.
    pub fn taking(form: &SequenceForm, sequences: &[usize]) -> Self {
        let mut counts = vec![0_usize; form.empty() + 1];
        sequences.iter().for_each(|&sequence| counts[sequence] = 1);
        for sequence in 0..form.empty() {
            counts[sequence] += counts[form.parent(form.game().sequence(sequence).0)];
        }
        let count =
            |lasts: &[usize]| Rational::from(lasts.iter().map(|&last| counts[last]).sum::<usize>());
        let terms = form
            .terms()
            .zip(form.chance())
            .map(|((lasts, _), prob)| count(lasts) * prob)
            .enumerate();
        Self { terms: terms.filter(|(_, x)| !x.is_zero()).collect(), constant: Rational::ZERO }
    }

    /// The function without its constant, of advice in the numbers `S`.
    pub fn linear<'a, S: Scalar>(&self, form: &'a SequenceForm<'a>) -> Linear<'a, S> {
        let terms =
            self.terms.iter().map(|(term, x)| (form.sequences_of(*term), S::from_rational(x)));
        Linear { steady: PerturbedGame::steady(form), terms: terms.collect() }
    }

    /// The function without its constant, at each of `columns`.
    pub fn at_columns(
        &self,
        form: &SequenceForm,
        columns: &[Advice],
        cancel: &Cancel,
    ) -> Result<Vec<Rational>, Cancelled> {
        let value = self.linear(form);
        let one = |advice: &Advice| {
            cancel.check()?;
            Ok(value.of(&value.steady.spread(advice)))
        };
        columns.par_iter().with_min_len(64).map(one).collect()
    }
}

/// Makes the least of `pieces` as high as can be, while no floor is negative.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Criterion {
    /// One for each player if the least payoff counts, else one. The first has no constant.
    pub pieces: Vec<Affine>,
    /// What each constraint has to spare: the floors, the ceilings, the nodes of the play, then any priors.
    pub floors: Vec<Affine>,
}

/// Where a [`Criterion`] stands in a program.
#[derive(Clone, Debug)]
pub struct CriterionRows {
    /// The row of each piece but the first, which is the objective.
    pieces: Vec<usize>,
    /// The row of each floor.
    pub floors: Vec<usize>,
}

impl Criterion {
    /// The criterion that answers `question`, which must fit the game.
    pub fn new(form: &SequenceForm, question: &Question) -> Self {
        let (game, players) = (form.game(), form.game().real_players());
        let payoff = |player: usize, sign: i32, constant: Rational| {
            let weights: Vec<Rational> =
                (0..players).map(|other| if other == player { sign } else { 0 }.into()).collect();
            Affine::payoffs(form, &weights, constant)
        };
        let pieces = match &question.aim {
            Aim::Maximize(weights) => vec![Affine::payoffs(form, weights, Rational::ZERO)],
            Aim::Maximin => (0..players).map(|player| payoff(player, 1, Rational::ZERO)).collect(),
            _ => vec![Affine::default()],
        };
        let at_least = question.at_least.iter().map(|(player, least)| payoff(*player, 1, -least));
        let at_most =
            question.at_most.iter().map(|(player, most)| payoff(*player, -1, most.clone()));
        // The probabilities sum to 1, so no leaf or state can have more than its own unless another has less.
        let reaching = |node: usize, least: &Rational| {
            Affine::reaching(form, &[(node, Rational::ONE)], -least)
        };
        let play = question.play.iter().flatten().chain(&question.reach);
        let play = play.map(|(node, least)| reaching(*node, least));
        let onward = question.onward.iter().map(|(node, least)| {
            let parent = game.parent(*node).map_or(0, |(parent, _)| parent);
            Affine::reaching(form, &[(*node, Rational::ONE), (parent, -least)], Rational::ZERO)
        });
        let priors = game.chosen_states().iter().map(|state| reaching(state.node, &state.prior));
        Self {
            pieces,
            floors: at_least.chain(at_most).chain(play).chain(onward).chain(priors).collect(),
        }
    }

    /// The criterion whose best value is 0 if the floors can be met, and else negative. Its pieces are
    /// 0, then the floors; but the priors, which can always be met, remain floors.
    pub fn feasibility(&self, form: &SequenceForm) -> Self {
        let (demands, priors) =
            self.floors.split_at(self.floors.len() - form.game().chosen_states().len());
        Self { pieces: [&[Affine::default()], demands].concat(), floors: priors.to_vec() }
    }

    /// The sum of the pieces and the floors, each with its multiplier.
    pub fn combined(&self, pieces: &[Rational], floors: &[Rational]) -> Affine {
        let (mut terms, mut constant) = (BTreeMap::new(), Rational::ZERO);
        for (part, multiplier) in
            self.pieces.iter().zip(pieces).chain(self.floors.iter().zip(floors))
        {
            constant += multiplier * &part.constant;
            for (term, coefficient) in &part.terms {
                *terms.entry(*term).or_insert(Rational::ZERO) += multiplier * coefficient;
            }
        }
        Affine { terms: terms.into_iter().filter(|(_, x)| !x.is_zero()).collect(), constant }
    }

    /// Makes this the objective of `lp`, whose points are distributions. `entries` gives a function's
    /// coefficient, without its constant, in each column where that is not 0.
    pub fn add_to<S: Scalar>(
        &self,
        lp: &mut Lp<S>,
        mut entries: impl FnMut(&Affine) -> Result<Vec<(usize, Rational)>, Cancelled>,
    ) -> Result<CriterionRows, Cancelled> {
        // The least piece is the first, less an excess that is at least first − piece for each other.
        let mut rows = CriterionRows { pieces: Vec::new(), floors: Vec::new() };
        let Some((first, others)) = self.pieces.split_first() else { return Ok(rows) };
        let costs = entries(first)?;
        for (column, cost) in &costs {
            lp.set_cost(*column, S::from_rational(cost));
        }
        let mut add_row = |lp: &mut Lp<S>, function: &Affine| {
            let row = lp.add_row(Relation::AtLeast, S::from_rational(&-&function.constant));
            for (column, entry) in entries(function)? {
                lp.add_entry(row, column, S::from_rational(&entry));
            }
            Ok(row)
        };
        if !others.is_empty() {
            let excess = lp.add_column(S::one().negated());
            for piece in others {
                let row = add_row(lp, piece)?;
                for (column, cost) in &costs {
                    lp.add_entry(row, *column, S::from_rational(&-cost));
                }
                lp.add_entry(row, excess, S::one());
                rows.pieces.push(row);
            }
        }
        for floor in &self.floors {
            rows.floors.push(add_row(lp, floor)?);
        }
        Ok(rows)
    }

    /// The same, where the first columns of `lp` are the weights of `columns`.
    pub fn add_over<S: Scalar>(
        &self,
        lp: &mut Lp<S>,
        form: &SequenceForm,
        columns: &[Advice],
        cancel: &Cancel,
    ) -> Result<CriterionRows, Cancelled> {
        self.add_to(lp, |function| {
            let values = function.at_columns(form, columns, cancel)?.into_iter().enumerate();
            Ok(values.filter(|(_, x)| !x.is_zero()).collect())
        })
    }
}

impl CriterionRows {
    /// The shares of the pieces and the multipliers of the floors, at these prices of the rows.
    pub fn multipliers(&self, duals: &[Rational]) -> (Vec<Rational>, Vec<Rational>) {
        let of = |rows: &[usize]| rows.iter().map(|&row| -&duals[row]).collect();
        let mut pieces: Vec<Rational> = of(&self.pieces);
        pieces.insert(0, Rational::ONE - pieces.iter().sum::<Rational>());
        (pieces, of(&self.floors))
    }
}

/// A linear function of how often play without trembles ends in each term of the sequence form.
#[derive(Debug)]
pub struct Linear<'a, S> {
    /// The game without trembles.
    pub steady: PerturbedGame<'a, S>,
    /// Each term's sequences, with its coefficient.
    pub terms: Vec<(&'a [usize], S)>,
}

impl<S: Scalar> Linear<'_, S> {
    /// What the component that advises `rho` is worth.
    pub fn of(&self, rho: &[S]) -> S {
        let plan = self.steady.plan(rho);
        let mut sum = S::zero();
        for (sequences, coefficient) in &self.terms {
            if sequences.iter().all(|&s| !plan[s].is_zero()) {
                let reach = sequences.iter().fold(S::one(), |reach, &s| reach.times(&plan[s]));
                sum.add_product(coefficient, &reach);
            }
        }
        sum
    }
}
