//! What the primal and the dual simplex share: a basis with its values and reduced costs, and a pivot.
//!
//! Against cycling, the dual simplex shifts costs and the primal shifts lower bounds. Each then leaves
//! the other a few faults to mend.

use efpce_num::{Cancel, Cancelled, Random};

use super::inverse::Inverse;
use super::sparse::{Entry, Matrix, NOISE, Vector};
use crate::tableau::Kind;
use crate::{Basis, Lp};

/// A value or a reduced cost may be this far on the wrong side of 0.
pub(super) const TOLERANCE: f64 = 1e-9;

/// How a run of pivots ended.
pub(super) enum Ending {
    /// It has mended all the faults of its kind.
    Done,
    /// No pivot mends the value at this row.
    Infeasible(usize),
    /// Some variable improves the objective for ever.
    Unbounded,
    /// It has used up its pivots or its work.
    Stuck,
}

pub(super) struct State<'a> {
    pub(super) lp: &'a Lp,
    pub(super) cancel: &'a Cancel,
    matrix: Matrix,
    pub(super) kinds: Vec<Kind>,
    pub(super) inverse: Inverse,
    /// The basic variable at each row, and its value.
    pub(super) head: Vec<usize>,
    pub(super) values: Vec<f64>,
    pub(super) is_basic: Vec<bool>,
    /// How much the objective falls per unit of each variable, and how far its cost has been lowered.
    pub(super) reduced: Vec<f64>,
    pub(super) cost_shifts: Vec<f64>,
    /// Each variable's lower bound, which is its value unless it is basic.
    pub(super) floors: Vec<f64>,
    /// How fast each basic variable falls as the entering one grows.
    pub(super) column: Vector,
    /// The leaving variable's row of B⁻¹, and of the tableau, by nonbasic variable.
    pub(super) multipliers: Vector,
    pub(super) row: Vec<Entry>,
    sums: Vector,
    pub(super) random: Random,
    pub(super) pivots_left: usize,
    /// How many more entries its pivots may meet.
    pub(super) work_left: usize,
}

impl<'a> State<'a> {
    pub(super) fn new(lp: &'a Lp, basis: &Basis, cancel: &'a Cancel) -> Result<Self, Cancelled> {
        let matrix = Matrix::new(lp);
        let (height, width) = (matrix.height(), matrix.width());
        let mut state = Self {
            lp,
            cancel,
            matrix,
            kinds: (0..width).map(|variable| Kind::of(lp, variable)).collect(),
            inverse: Inverse::default(),
            head: basis.fitted(lp).members(),
            values: Vec::new(),
            is_basic: vec![false; width],
            reduced: vec![0.0; width],
            cost_shifts: vec![0.0; width],
            floors: vec![0.0; width],
            column: Vector::zeros(height),
            multipliers: Vector::zeros(height),
            row: Vec::new(),
            sums: Vector::zeros(width),
            random: Random::new(0x51e9),
            pivots_left: 1000 + 20 * width,
            work_left: usize::MAX,
        };
        state.refresh()?;
        Ok(state)
    }

    /// Factorises the basis again, which clears the rounding errors of the pivots. Rows may change hands.
    pub(super) fn refresh(&mut self) -> Result<(), Cancelled> {
        self.factor()?;
        self.recompute();
        Ok(())
    }

    /// The same, but the values and reduced costs are left out of date.
    pub(super) fn factor(&mut self) -> Result<(), Cancelled> {
        self.head = self.inverse.factor(&self.matrix, &self.head, self.cancel)?;
        self.is_basic.fill(false);
        for &variable in &self.head {
            self.is_basic[variable] = true;
        }
        Ok(())
    }

    /// Takes back all shifts.
    pub(super) fn unshift(&mut self) {
        self.cost_shifts.fill(0.0);
        self.floors.fill(0.0);
        self.recompute();
    }

    fn recompute(&mut self) {
        // x = B⁻¹ (b − N·floors)
        let rhs = (0..).zip(self.lp.rows()).map(|(index, row)| (index, row.rhs));
        self.column.assign(rhs.filter(|(_, rhs)| *rhs != 0.0));
        for (variable, &floor) in self.floors.iter().enumerate() {
            if floor != 0.0 && !self.is_basic[variable] {
                for &(row, entry) in self.matrix.column(variable) {
                    self.column.add(row, -entry * floor);
                }
            }
        }
        self.inverse.solve(&mut self.column);
        self.values.clone_from(&self.column.values);
        // d = yᵀ·A − c
        let duals = self.duals();
        for variable in 0..self.reduced.len() {
            let entries = self.matrix.column(variable).iter();
            self.reduced[variable] = if self.is_basic[variable] {
                0.0
            } else {
                entries.map(|&(row, x)| x * duals[row as usize]).sum::<f64>() - self.cost(variable)
            };
        }
    }

    fn cost(&self, variable: usize) -> f64 {
        self.lp.columns().get(variable).map_or(0.0, |c| c.cost) - self.cost_shifts[variable]
    }

    /// y = B⁻ᵀ·c.
    pub(super) fn duals(&mut self) -> Vec<f64> {
        let costs: Vec<Entry> =
            (0..).zip(&self.head).map(|(row, &v)| (row, self.cost(v))).collect();
        self.multipliers.assign(costs.into_iter().filter(|(_, cost)| *cost != 0.0));
        self.inverse.solve_transposed(&mut self.multipliers);
        self.multipliers.values.clone()
    }

    /// How far the basic variable at `row` is above its bounds; negative if it is below, 0 if within.
    #[inline]
    pub(super) fn excess(&self, row: usize) -> f64 {
        let variable = self.head[row];
        let excess = match self.kinds[variable] {
            Kind::Bounded => (self.values[row] - self.floors[variable]).min(0.0),
            Kind::Fixed => self.values[row],
            Kind::Free => 0.0,
        };
        if excess.abs() > TOLERANCE { excess } else { 0.0 }
    }

    /// How fast the objective grows with `variable`, or against it if it is free; 0 if it does not.
    #[inline]
    pub(super) fn attraction(&self, variable: usize) -> f64 {
        let attraction = match self.kinds[variable] {
            Kind::Bounded => -self.reduced[variable],
            Kind::Free => self.reduced[variable].abs(),
            Kind::Fixed => 0.0,
        };
        if attraction > TOLERANCE { attraction } else { 0.0 }
    }

    pub(super) fn is_feasible(&self) -> bool {
        (0..self.head.len()).all(|row| self.excess(row) == 0.0)
    }

    pub(super) fn is_priced_out(&self) -> bool {
        (0..self.kinds.len()).all(|variable| self.attraction(variable) == 0.0)
    }

    pub(super) fn find_column(&mut self, variable: usize) {
        self.column.assign(self.matrix.column(variable).iter().copied());
        self.inverse.solve_entering(&mut self.column);
    }

    pub(super) fn find_row(&mut self, row: usize) {
        self.inverse.solve_leaving(row, &mut self.multipliers);
        for (at, multiplier) in self.multipliers.entries() {
            for &(variable, entry) in self.matrix.row(at as usize) {
                self.sums.add(variable, multiplier * entry);
            }
        }
        self.row.clear();
        for variable in self.sums.support.drain(..) {
            let at = variable as usize;
            let rate = std::mem::take(&mut self.sums.values[at]);
            if rate.abs() > NOISE && !self.is_basic[at] && self.kinds[at] != Kind::Fixed {
                self.row.push((variable, rate));
            }
        }
    }

    /// Whether the column and the row agree on their common entry, as they do until errors pile up.
    pub(super) fn is_accurate(&self, row: usize, variable: usize) -> bool {
        let pivot = self.column.values[row];
        let again = self.row.iter().find(|(at, _)| *at as usize == variable);
        again.is_some_and(|(_, again)| (pivot - again).abs() <= 1e-7 * pivot.abs())
    }

    /// Makes `variable` basic at `row`, after their column and row have been found.
    pub(super) fn pivot(&mut self, row: usize, variable: usize) {
        let (leaving, pivot) = (self.head[row], self.column.values[row]);
        let step = (self.values[row] - self.floors[leaving]) / pivot;
        for (at, rate) in self.column.entries() {
            self.values[at as usize] -= step * rate;
        }
        self.values[row] = self.floors[variable] + step;
        let dual_step = self.reduced[variable] / pivot;
        for &(at, rate) in &self.row {
            self.reduced[at as usize] -= dual_step * rate;
        }
        self.reduced[variable] = 0.0;
        self.reduced[leaving] = -dual_step;
        let work = self.inverse.take_work() + 4 * self.row.len();
        self.work_left = self.work_left.saturating_sub(work);
        self.exchange(row, variable);
    }

    /// The same, but the values and reduced costs are left out of date.
    pub(super) fn exchange(&mut self, row: usize, variable: usize) {
        self.is_basic[self.head[row]] = false;
        self.is_basic[variable] = true;
        self.head[row] = variable;
        self.inverse.update(row, self.column.values[row]);
    }

    /// Counts a step, and says whether there was one left.
    pub(super) fn may_go_on(&mut self) -> Result<bool, Cancelled> {
        if self.pivots_left.is_multiple_of(64) {
            self.cancel.check()?;
        }
        self.pivots_left = self.pivots_left.saturating_sub(1);
        Ok(self.pivots_left > 0 && self.work_left > 0)
    }

    pub(super) fn basis(&self) -> Basis {
        let (columns, rows) = self.is_basic.split_at(self.lp.columns().len());
        Basis::new(columns.to_vec(), rows.to_vec())
    }

    /// The value of each column.
    pub(super) fn point(&self) -> Vec<f64> {
        let mut point = vec![0.0; self.kinds.len()];
        for (&variable, &value) in self.head.iter().zip(&self.values) {
            point[variable] = value;
        }
        point.truncate(self.lp.columns().len());
        point
    }
}

/// The places that may be at fault, each listed once. Those that are not are dropped when met.
pub(super) struct Suspects {
    list: Vec<u32>,
    is_listed: Vec<bool>,
}

impl Suspects {
    pub(super) fn all(count: usize) -> Self {
        Self { list: (0..count as u32).collect(), is_listed: vec![true; count] }
    }

    #[inline]
    pub(super) fn add(&mut self, place: usize) {
        if !std::mem::replace(&mut self.is_listed[place], true) {
            self.list.push(place as u32);
        }
    }

    /// The place with the highest positive `score`.
    pub(super) fn worst(&mut self, score: impl Fn(usize) -> f64) -> Option<usize> {
        let (mut worst, mut highest) = (None, 0.0);
        let mut next = 0;
        while let Some(&place) = self.list.get(next) {
            let own = score(place as usize);
            if own == 0.0 {
                self.is_listed[place as usize] = false;
                self.list.swap_remove(next);
                continue;
            }
            if own > highest {
                worst = Some(place as usize);
                highest = own;
            }
            next += 1;
        }
        worst
    }
}

/// The ratio test of Harris (1973). Each candidate has some room, and uses it up at a rate. Of those
/// that run out within the tolerance of the first, it takes the fastest, which is the safest pivot.
pub(super) fn harris(candidates: &[(usize, f64, f64)], least_rate: f64) -> Option<usize> {
    let sizeable = || candidates.iter().filter(|(_, _, rate)| *rate > least_rate);
    let limits = sizeable().map(|(_, room, rate)| (room.max(0.0) + TOLERANCE / 2.0) / rate);
    let limit = limits.fold(f64::INFINITY, f64::min);
    let tied = sizeable().filter(|(_, room, rate)| *room <= limit * rate);
    tied.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(place, ..)| *place)
}

/// The least pivot that is trusted after updates, and the least on a fresh factorisation.
pub(super) const LEAST_RATES: [f64; 2] = [1e-7, 1e-10];
