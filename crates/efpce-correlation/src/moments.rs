//! The best plan for given values of the tuples, as a program without the equations.
//!
//! One action of each infoset takes what the others leave. The tuples without such an action are the *moments*: any
//! other is a signed sum of them, and the plans are the moments at which no sum is negative. The program is the dual of
//! that, with a row for each moment and a column for each sum. In poker that is a ninth of the equations' rows.

use std::collections::BTreeMap;

use efpce_game::proof::Link;
use efpce_lp::{Lp, Relation, Solution};
use efpce_num::{Rational, Scalar};

use crate::mixer::reduced_costs;
use crate::tuples::{EMPTY, Equation, Tuples, links};

pub(crate) struct Moments<'a> {
    tuples: &'a Tuples<'a>,
    /// By row, the moments but for the empty tuple.
    moments: Vec<usize>,
    /// By column, the tuples that are sums, each after its terms; and the equations that give them.
    rests: Vec<usize>,
    equations: Vec<Equation>,
    /// Each tuple as a sum of moments. One that cannot be advised has no term.
    sums: Vec<BTreeMap<usize, i64>>,
}

impl<'a> Moments<'a> {
    /// Those of the plans that advise only `allowed` sequences.
    pub(crate) fn new(tuples: &'a Tuples<'a>, allowed: &[bool]) -> Self {
        let (form, sets) = (tuples.form, tuples.form.game().infosets());
        // An action after which its player moves no more keeps the sums short.
        let rest = |infoset: usize| {
            let own = sets[infoset].sequences().filter(|&s| allowed[s]);
            own.min_by_key(|&s| form.children(s).len())
        };
        let rests: Vec<Option<usize>> = (0..sets.len()).map(rest).collect();
        let mut equations = tuples.equations();
        equations.sort_by_cached_key(|equation| {
            let others = equation.others.iter().map(|&s| (form.game().sequence(s).0, s));
            let rests = others.filter(|&(infoset, s)| rests[infoset] == Some(s)).count();
            (equation.moves(form.game()), rests)
        });
        let live = tuples.live(allowed);
        let alone = |tuple: usize| live[tuple].then_some((tuple, 1)).into_iter().collect();
        let mut sums: Vec<BTreeMap<usize, i64>> = (0..tuples.count).map(alone).collect();
        let mut own_rests = Vec::new();
        equations.retain(|equation| {
            let Some(rest) = rests[equation.infoset] else { return false };
            let rest = equation.tuple(rest - sets[equation.infoset].sequences().start);
            if !sums[rest].contains_key(&rest) {
                return false;
            }
            let mut sum = sums[equation.parent].clone();
            for (&moment, times) in equation.tuples().filter(|&t| t != rest).flat_map(|t| &sums[t])
            {
                *sum.entry(moment).or_default() -= times;
            }
            sums[rest] = sum;
            own_rests.push(rest);
            true
        });
        let moments = (1..tuples.count).filter(|tuple| sums[*tuple].contains_key(tuple)).collect();
        Self { tuples, moments, rests: own_rests, equations, sums }
    }

    /// The program for the plans of `allowed` sequences, and a constant. The highest value of such a plan is that
    /// constant less the optimum. After the sums, each sequence has a column, which holds it at 0 if it is forbidden.
    pub(crate) fn program<S: Scalar>(&self, values: &[S], allowed: &[bool]) -> (Lp<S>, S) {
        let mut of_moments = values.to_vec();
        self.pass_on(&mut of_moments);
        let (mut lp, mut rows) = (Lp::new(), vec![0; values.len()]);
        for &moment in &self.moments {
            rows[moment] = lp.add_row(Relation::AtMost, of_moments[moment].negated());
        }
        let number = |times: i64| S::from_rational(&times.into());
        let singles = (0..allowed.len()).map(|s| (self.tuples.index([s]), -i64::from(!allowed[s])));
        for (tuple, sign) in self.rests.iter().map(|&rest| (rest, 1)).chain(singles) {
            let sum = &self.sums[tuple];
            let column = lp.add_column(number(-sign * sum.get(&EMPTY).unwrap_or(&0)));
            for (&moment, times) in sum.range(1..).filter(|(_, times)| sign * *times != 0) {
                lp.add_entry(rows[moment], column, number(sign * times));
            }
        }
        (lp, of_moments[EMPTY].clone())
    }

    /// `lp`, whose first columns are the tuples, over the moments. A sum's column is left empty, and it gets a row.
    pub(crate) fn substituted(&self, lp: &Lp<Rational>) -> Lp<Rational> {
        let mut costs: Vec<Rational> = vec![Rational::ZERO; lp.columns().len()];
        let mut entries = vec![BTreeMap::<usize, Rational>::new(); costs.len()];
        for (place, column) in lp.columns().iter().enumerate() {
            let alone = BTreeMap::from([(place, 1)]);
            for (&moment, &times) in self.sums.get(place).unwrap_or(&alone) {
                let times = Rational::from(times);
                costs[moment] += &times * &column.cost;
                for (row, entry) in &column.entries {
                    *entries[moment].entry(*row).or_default() += &times * entry;
                }
            }
        }
        let mut substituted = Lp::new();
        for row in lp.rows() {
            substituted.add_row(row.relation, row.rhs.clone());
        }
        for &rest in &self.rests {
            let row = substituted.add_row(Relation::AtLeast, Rational::ZERO);
            for (&moment, &times) in &self.sums[rest] {
                entries[moment].insert(row, times.into());
            }
        }
        for ((column, cost), entries) in lp.columns().iter().zip(costs).zip(entries) {
            let add = if column.free { Lp::add_free_column } else { Lp::add_column };
            let own = add(&mut substituted, cost);
            for (row, entry) in entries.into_iter().filter(|(_, entry)| !entry.is_zero()) {
                substituted.add_entry(row, own, entry);
            }
        }
        substituted
    }

    /// Makes the `best` solution of [`substituted`](Self::substituted) one of `lp`, and gives the links that prove it.
    pub(crate) fn restore(&self, lp: &Lp<Rational>, best: &mut Solution<Rational>) -> Vec<Link> {
        let mut values = reduced_costs(lp, self.tuples.count, &best.duals);
        for (&rest, price) in self.rests.iter().zip(best.duals.split_off(lp.rows().len())) {
            values[rest] -= price;
            let terms = self.sums[rest].iter();
            best.values[rest] =
                terms.map(|(&at, &times)| &best.values[at] * Rational::from(times)).sum();
        }
        self.links(&self.pass_on(&mut values))
    }

    /// The probability of each sequence in the plan that the `duals` of the program are.
    pub(crate) fn probabilities(&self, duals: &[f64]) -> Vec<f64> {
        let of = |moment: &usize| self.moments.binary_search(moment).map_or(1.0, |row| duals[row]);
        let sum = |s: usize| &self.sums[self.tuples.index([s])];
        let prob = |s| sum(s).iter().map(|(moment, &times)| of(moment) * times as f64).sum();
        (0..self.tuples.form.empty()).map(prob).collect()
    }

    /// The price of each equation, at this `solution` of the program for these `values`.
    pub(crate) fn prices<S: Scalar>(&self, values: &[S], solution: &Solution<S>) -> Vec<S> {
        let (mut values, (sums, singles)) =
            (values.to_vec(), solution.values.split_at(self.rests.len()));
        for (&rest, more) in self.rests.iter().zip(sums) {
            values[rest].accumulate(more);
        }
        for (sequence, less) in singles.iter().enumerate() {
            values[self.tuples.index([sequence])].accumulate(&less.negated());
        }
        self.pass_on(&mut values)
    }

    /// Moves the `values` of all sums to the moments, and gives the multiple of each equation that this takes.
    fn pass_on<S: Scalar>(&self, values: &mut [S]) -> Vec<S> {
        let mut prices = vec![S::zero(); self.rests.len()];
        for (at, equation) in self.equations.iter().enumerate().rev() {
            prices[at] = values[self.rests[at]].clone();
            equation.take_from(values, &prices[at]);
        }
        prices
    }

    /// A bound on every profile of `allowed` sequences, from any `prices` of the equations: what is left
    /// of the empty tuple's value, plus all that is left and positive of the others.
    pub(crate) fn bound(
        &self,
        values: &[Rational],
        prices: &[Rational],
        allowed: &[bool],
    ) -> Rational {
        let mut left = values.to_vec();
        for (equation, price) in self.equations.iter().zip(prices) {
            equation.take_from(&mut left, price);
        }
        let live = self.tuples.live(allowed);
        let counts = |(tuple, own): &(usize, Rational)| {
            *tuple == EMPTY || (live[*tuple] && own.is_positive())
        };
        left.into_iter().enumerate().filter(counts).map(|(_, own)| own).sum()
    }

    pub(crate) fn links(&self, prices: &[Rational]) -> Vec<Link> {
        links(&self.equations, prices)
    }
}

#[cfg(test)]
mod tests {
    use efpce_incentives::SequenceForm;
    use efpce_lp::{Basis, Engine, Native};
    use efpce_num::{Cancel, Random};

    use super::*;
    use crate::tuples::within;

    #[test]
    fn both_programs_have_the_optimum_of_the_equations_and_prove_it() {
        let (cancel, mut random) = (Cancel::new(), Random::new(7));
        let backend = Native::new();
        let mut engine = Engine::new(&backend, &cancel);
        let mut solve = |lp: &Lp<Rational>| engine.solve_exact(lp, &mut Basis::default()).unwrap();
        for seed in 0..40 {
            let spec = format!("random,players=3,depth=4,actions=3,chance=25,seed={seed}");
            let game = efpce_zoo::generate(&spec).unwrap();
            let form = SequenceForm::new(&game);
            let tuples = Tuples::new(&form, usize::MAX).unwrap();
            let mut narrowed = |wider: &[bool]| {
                let mut allowed = wider.to_vec();
                for set in game.infosets() {
                    let own = &mut allowed[set.sequences()];
                    if own.iter().filter(|&&is| is).count() > 1 && random.below(4) == 0 {
                        own[random.below(own.len())] = false;
                    }
                }
                allowed
            };
            let allowed = narrowed(&vec![true; game.sequence_count()]);
            let case = narrowed(&allowed);
            let values: Vec<Rational> =
                (0..tuples.count).map(|_| (random.below(9) as i64 - 4).into()).collect();
            let mut bare = Lp::new();
            values.iter().for_each(|value| _ = bare.add_column(value.clone()));
            let total = bare.add_row(Relation::Equal, Rational::ONE);
            bare.add_entry(total, EMPTY, Rational::ONE);
            let mut whole = bare.clone();
            tuples.add_equations(&mut whole);
            let expected = solve(&within(&whole, &tuples.live(&case))).objective;

            let moments = Moments::new(&tuples, &allowed);
            let (dual, constant) = moments.program(&values, &case);
            let best = solve(&dual);
            assert_eq!(constant - &best.objective, expected, "{spec}");
            assert_eq!(moments.bound(&values, &moments.prices(&values, &best), &case), expected);

            let moments = Moments::new(&tuples, &case);
            let mut best = solve(&moments.substituted(&bare));
            moments.restore(&bare, &mut best);
            assert_eq!(efpce_num::dot(&best.values, &values), expected, "{spec}");
        }
    }
}
