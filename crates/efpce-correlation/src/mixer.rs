//! The master without trembles: the plan's program, with pure profiles in place of its equations.
//!
//! A profile's column is the sum of its tuples' columns. Each incentive and floor may be missed at a
//! penalty, so that there is a solution before the profiles hold an equilibrium.

use std::collections::HashSet;

use efpce_lp::{Basis, Engine, Lp, Solution, Verdict};
use efpce_num::{Cancelled, Rational, Scalar};

use crate::budget::IDLE_PROFILES;
use crate::finding::Mixture;
use crate::tuples::Tuples;

/// A profile's cost, and its entries by row.
type Sum<S> = (S, Vec<(usize, S)>);

pub(crate) struct Mixer<'a> {
    tuples: &'a Tuples<'a>,
    /// The program without equations: a column for each tuple, then others.
    pub(crate) program: Lp<Rational>,
    pub(crate) rounded: Lp<f64>,
    /// The rows that may be missed, and what each unit of that costs.
    soft: Vec<usize>,
    pub(crate) penalty: f64,
    profiles: Vec<(Vec<usize>, Sum<f64>)>,
    /// The tuples of each profile, which tell it from others.
    known: HashSet<Vec<usize>>,
    /// Its columns are the program's others, the shortfalls, then the profiles.
    basis: Basis,
}

/// A solution of the master.
pub(crate) struct Mixed<S> {
    pub(crate) value: S,
    /// The profiles with a weight.
    pub(crate) profiles: Vec<(S, Vec<usize>)>,
    /// The sum by which rows are missed.
    pub(crate) shortfall: S,
    pub(crate) duals: Vec<S>,
}

impl Mixed<Rational> {
    /// The device, if it misses no row.
    pub(crate) fn device(&self) -> Option<Mixture> {
        self.shortfall.is_zero().then(|| self.profiles.clone())
    }
}

/// The sum of some columns of `lp`.
fn sum<S: Scalar>(lp: &Lp<S>, columns: &[usize]) -> Sum<S> {
    let (mut cost, mut entries) = (S::zero(), std::collections::BTreeMap::new());
    for column in columns.iter().map(|&column| &lp.columns()[column]) {
        cost.accumulate(&column.cost);
        for (row, entry) in &column.entries {
            entries.entry(*row).or_insert_with(S::zero).accumulate(entry);
        }
    }
    (cost, entries.into_iter().filter(|(_, entry)| !entry.is_zero()).collect())
}

/// What each of the first `count` columns of `lp` adds to the objective, at these prices of the rows.
pub(crate) fn reduced_costs<S: Scalar>(lp: &Lp<S>, count: usize, duals: &[S]) -> Vec<S> {
    let own = |column: &efpce_lp::Column<S>| {
        let mut expected = column.cost.clone();
        for (row, entry) in column.entries.iter().filter(|(row, _)| !duals[*row].is_zero()) {
            expected.sub_product(entry, &duals[*row]);
        }
        expected
    };
    lp.columns()[..count].iter().map(own).collect()
}

impl<'a> Mixer<'a> {
    pub(crate) fn new(tuples: &'a Tuples<'a>, program: Lp<Rational>, soft: Vec<usize>) -> Self {
        let rounded = program.map(Rational::to_f64);
        let (profiles, known, basis) = (Vec::new(), HashSet::new(), Basis::default());
        Self { tuples, program, rounded, soft, penalty: 1.0, profiles, known, basis }
    }

    /// Adds the profile with these `actions`, and says whether it is new.
    pub(crate) fn add(&mut self, actions: Vec<usize>) -> bool {
        let advised = self.tuples.advised(&actions);
        let column = sum(&self.rounded, &advised);
        let is_new = self.known.insert(advised);
        if is_new {
            self.profiles.push((actions, column));
        }
        is_new
    }

    /// The entries of the master, as a measure of the work of solving it.
    pub(crate) fn size(&self) -> usize {
        let entries = self.profiles.iter().map(|(_, (_, entries))| entries.len());
        self.program.rows().len() + entries.sum::<usize>()
    }

    /// The number of columns before the profiles'.
    fn offset(&self) -> usize {
        self.program.columns().len() - self.tuples.count + self.soft.len()
    }

    fn master<S: Scalar>(&self, program: &Lp<S>, profiles: impl Iterator<Item = Sum<S>>) -> Lp<S> {
        let mut lp = Lp::new();
        for row in program.rows() {
            lp.add_row(row.relation, row.rhs.clone());
        }
        let penalty =
            S::from_rational(&Rational::from_f64(-self.penalty.ceil()).unwrap_or_default());
        let others = program.columns()[self.tuples.count..].iter();
        let others =
            others.map(|column| (column.free, (column.cost.clone(), column.entries.clone())));
        let shortfalls = self.soft.iter().map(|&row| (penalty.clone(), vec![(row, S::one())]));
        for (free, (cost, entries)) in
            others.chain(shortfalls.chain(profiles).map(|sum| (false, sum)))
        {
            let column = if free { lp.add_free_column(cost) } else { lp.add_column(cost) };
            for (row, entry) in entries {
                lp.add_entry(row, column, entry);
            }
        }
        lp
    }

    fn read<S: Scalar>(&self, solution: Solution<S>) -> Option<Mixed<S>> {
        (solution.verdict == Verdict::Optimal).then(|| {
            let (before, weights) = solution.values.split_at(self.offset());
            let weighted = weights.iter().zip(&self.profiles).filter(|(w, _)| w.is_positive());
            Mixed {
                profiles: weighted.map(|(w, (actions, _))| (w.clone(), actions.clone())).collect(),
                shortfall: S::total(&before[before.len() - self.soft.len()..]),
                value: solution.objective,
                duals: solution.duals,
            }
        })
    }

    /// Solves the master in floats, and forgets the profiles that it is furthest from using.
    pub(crate) fn estimate(
        &mut self,
        engine: &mut Engine,
    ) -> Result<Option<Mixed<f64>>, Cancelled> {
        let lp = self.master(&self.rounded, self.profiles.iter().map(|(_, sum)| sum.clone()));
        let mixed = engine.estimate(&lp, &mut self.basis)?.and_then(|solution| self.read(solution));
        if let Some(mixed) = &mixed {
            let expected = reduced_costs(&lp, lp.columns().len(), &mixed.duals);
            self.forget(&expected[self.offset()..]);
        }
        Ok(mixed)
    }

    /// Solves the master in fractions.
    pub(crate) fn solve(
        &mut self,
        engine: &mut Engine,
    ) -> Result<Option<Mixed<Rational>>, Cancelled> {
        let exact =
            |(actions, _): &(Vec<usize>, _)| sum(&self.program, &self.tuples.advised(actions));
        let lp = self.master(&self.program, self.profiles.iter().map(exact));
        let solution = engine.solve_exact(&lp, &mut self.basis)?;
        Ok(self.read(solution))
    }

    fn forget(&mut self, expected: &[f64]) {
        let offset = self.offset();
        self.basis.columns.resize(offset + expected.len(), false);
        let mut idle: Vec<usize> =
            (0..expected.len()).filter(|k| !self.basis.columns[offset + k]).collect();
        let kept = IDLE_PROFILES.max(expected.len() - idle.len());
        if idle.len() <= 2 * kept {
            return;
        }
        idle.sort_by(|&a, &b| expected[b].total_cmp(&expected[a]));
        idle[kept..].sort_unstable();
        for &profile in idle[kept..].iter().rev() {
            let (actions, _) = self.profiles.remove(profile);
            self.known.remove(&self.tuples.advised(&actions));
            self.basis.columns.remove(offset + profile);
        }
    }
}
