//! A program seen from one basis: its point, its prices, and pivots to the next.
//!
//! The variables are the columns, then one slack per row. The slack of an equation is fixed at 0.

use efpce_num::{Cancel, Cancelled, Field, Lu, LuError};

use crate::factor::Factor;
use crate::{Basis, Lp, Relation, Setback, Verdict};

pub(crate) type Sparse<F> = Vec<(usize, F)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Bounded,
    Free,
    Fixed,
}

impl Kind {
    pub(crate) fn of<F>(lp: &Lp<F>, variable: usize) -> Self {
        match variable.checked_sub(lp.columns().len()) {
            None if lp.columns()[variable].free => Self::Free,
            Some(row) if lp.rows()[row].relation == Relation::Equal => Self::Fixed,
            _ => Self::Bounded,
        }
    }
}

/// A solved program.
#[derive(Clone, Debug)]
pub struct Solution<F> {
    /// How it ended.
    pub verdict: Verdict,
    /// The value of each column at the basis.
    pub values: Vec<F>,
    /// The price of each row; for an infeasible program, a ray that proves it so.
    pub duals: Vec<F>,
    /// The objective at the basis.
    pub objective: F,
    /// The final basis.
    pub basis: Basis,
}

/// A program with a factorised basis.
pub struct Tableau<'a, F> {
    pub(crate) lp: &'a Lp<F>,
    pub(crate) cancel: &'a Cancel,
    pub(crate) factor: Factor<F>,
    /// The basic variable at each position.
    pub(crate) head: Vec<usize>,
    pub(crate) is_basic: Vec<bool>,
    /// The value of the variable at each position.
    pub(crate) values: Vec<F>,
}

pub(crate) fn cost<F: Field>(lp: &Lp<F>, variable: usize) -> F {
    lp.columns().get(variable).map_or_else(F::zero, |column| column.cost.clone())
}

pub(crate) fn entries<F: Field>(
    lp: &Lp<F>,
    variable: usize,
) -> impl Iterator<Item = (usize, F)> + '_ {
    let own = lp.columns().get(variable).map_or(&[][..], |column| &column.entries);
    let slack = variable.checked_sub(lp.columns().len()).map(|row| {
        let surplus = lp.rows()[row].relation == Relation::AtLeast;
        (row, if surplus { F::one().negated() } else { F::one() })
    });
    own.iter().cloned().chain(slack)
}

pub(crate) fn nonzeros<F: Field>(dense: Vec<F>) -> Sparse<F> {
    dense.into_iter().enumerate().filter(|(_, value)| !value.is_negligible()).collect()
}

/// Whether `holds` is true of all; `None` if some cannot be told and none fails.
fn all_hold(holds: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut verdict = Some(true);
    for one in holds {
        match one {
            Some(false) => return Some(false),
            None => verdict = None,
            Some(true) => {}
        }
    }
    verdict
}

impl<'a, F: Field> Tableau<'a, F> {
    /// The tableau of just this basis; `None` if it is singular.
    pub fn at(lp: &'a Lp<F>, basis: &Basis, cancel: &'a Cancel) -> Result<Option<Self>, Cancelled> {
        match Self::of(lp, &basis.members(), cancel) {
            Err(LuError::Cancelled) => Err(Cancelled),
            result => Ok(result.ok()),
        }
    }

    /// The tableau of as much of `basis` as is independent, completed with slacks.
    pub(crate) fn near(lp: &'a Lp<F>, basis: &Basis, cancel: &'a Cancel) -> Result<Self, Setback> {
        let mut head = basis.fitted(lp).members();
        for attempt in 0.. {
            match Self::of(lp, &head, cancel) {
                Ok(tableau) => return Ok(tableau),
                Err(LuError::Cancelled) => break,
                Err(LuError::Singular { rows, columns }) => {
                    for spare in columns.into_iter().rev() {
                        head.swap_remove(spare);
                    }
                    head.extend(rows.into_iter().map(|row| lp.columns().len() + row));
                }
            }
            if attempt == 3 {
                head.clear();
            }
        }
        Err(Setback::Cancelled)
    }

    fn of(lp: &'a Lp<F>, head: &[usize], cancel: &'a Cancel) -> Result<Self, LuError> {
        let columns = head.iter().map(|&variable| entries(lp, variable));
        let factor = Factor::new(Lu::factor(lp.rows().len(), columns, cancel)?);
        let values = factor.solve(lp.rows().iter().map(|row| row.rhs.clone()).collect());
        let mut is_basic = vec![false; lp.columns().len() + lp.rows().len()];
        for &variable in head {
            is_basic[variable] = true;
        }
        Ok(Self { lp, cancel, factor, head: head.to_vec(), is_basic, values })
    }

    /// Factorises the basis again, which clears the rounding errors of the pivots.
    pub(crate) fn refresh(&mut self) -> Result<(), Setback> {
        *self = Self::of(self.lp, &self.head, self.cancel).map_err(|error| match error {
            LuError::Cancelled => Setback::Cancelled,
            LuError::Singular { .. } => Setback::Imprecise,
        })?;
        Ok(())
    }

    pub(crate) fn kind(&self, variable: usize) -> Kind {
        Kind::of(self.lp, variable)
    }

    /// The basis.
    pub fn basis(&self) -> Basis {
        let (columns, rows) = self.is_basic.split_at(self.lp.columns().len());
        Basis::new(columns.to_vec(), rows.to_vec())
    }

    /// The value of every column, then of every row's slack.
    pub fn point(&self) -> Vec<F> {
        let mut point = vec![F::zero(); self.is_basic.len()];
        for (&at, value) in self.head.iter().zip(&self.values) {
            point[at] = value.clone();
        }
        point
    }

    /// The price of each row.
    pub fn duals(&self) -> Vec<F> {
        self.factor.solve_transposed(self.head.iter().map(|&at| cost(self.lp, at)).collect())
    }

    /// How much the objective falls per unit of each variable.
    pub(crate) fn reduced_costs(&self, duals: &[F]) -> Vec<F> {
        let reduced =
            |at: usize| if self.is_basic[at] { F::zero() } else { self.reduced_cost(at, duals) };
        (0..self.is_basic.len()).map(reduced).collect()
    }

    fn reduced_cost(&self, variable: usize, duals: &[F]) -> F {
        let mut sum = cost(self.lp, variable).negated();
        for (row, entry) in entries(self.lp, variable).filter(|(row, _)| !duals[*row].is_zero()) {
            sum.add_product(&entry, &duals[row]);
        }
        sum
    }

    /// Whether the point meets all rows and bounds; `None` if the numbers cannot tell.
    pub fn is_feasible(&self) -> Option<bool> {
        all_hold(self.head.iter().zip(&self.values).map(|(&at, value)| match self.kind(at) {
            Kind::Bounded => value.sign().map(|sign| sign.is_ge()),
            Kind::Free => Some(true),
            Kind::Fixed => Some(value.is_zero()),
        }))
    }

    /// Whether `duals` show that no variable improves the objective; `None` if they cannot tell.
    pub fn is_priced_out(&self, duals: &[F]) -> Option<bool> {
        let reduced = self.reduced_costs(duals);
        all_hold(reduced.iter().enumerate().map(|(at, cost)| match self.kind(at) {
            Kind::Bounded => cost.sign().map(|sign| sign.is_ge()),
            Kind::Free => Some(cost.is_zero()),
            Kind::Fixed => Some(true),
        }))
    }

    /// The basis as a solution with this verdict and these duals.
    pub fn solution(&self, verdict: Verdict, duals: Vec<F>) -> Solution<F> {
        let mut values = self.point();
        values.truncate(self.lp.columns().len());
        let mut objective = F::zero();
        for (x, c) in values.iter().zip(self.lp.columns()) {
            objective.add_product(x, &c.cost);
        }
        Solution { verdict, values, duals, objective, basis: self.basis() }
    }

    pub(crate) fn entries(&self, variable: usize) -> impl Iterator<Item = (usize, F)> + 'a {
        entries(self.lp, variable)
    }

    /// How fast each basic variable falls as `variable` grows, by position.
    pub(crate) fn direction(&self, variable: usize) -> Sparse<F> {
        let mut dense = vec![F::zero(); self.head.len()];
        for (row, entry) in self.entries(variable) {
            dense[row].accumulate(&entry);
        }
        nonzeros(self.factor.solve(dense))
    }

    /// The multipliers of the rows that isolate the variable at `position`.
    pub(crate) fn multipliers(&self, position: usize) -> Vec<F> {
        let mut unit = vec![F::zero(); self.head.len()];
        unit[position] = F::one();
        self.factor.solve_transposed(unit)
    }

    /// Makes `variable`, which has this `direction`, basic at `position`.
    pub(crate) fn exchange(
        &mut self,
        position: usize,
        variable: usize,
        direction: &Sparse<F>,
        pivot: &F,
    ) {
        let inverse = pivot.inverse();
        let step = self.values[position].times(&inverse);
        if !step.is_zero() {
            for (at, rate) in direction.iter() {
                self.values[*at].sub_product(rate, &step);
            }
        }
        self.values[position] = step;
        self.factor.update(position, inverse, direction);
        self.is_basic[self.head[position]] = false;
        self.is_basic[variable] = true;
        self.head[position] = variable;
    }
}

/// The entry of a sorted sparse vector at `index`.
pub(crate) fn entry_at<F>(sparse: &Sparse<F>, index: usize) -> Option<&F> {
    sparse.binary_search_by_key(&index, |(at, _)| *at).ok().map(|found| &sparse[found].1)
}
