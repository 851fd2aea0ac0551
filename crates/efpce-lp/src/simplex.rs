//! The parametric self-dual simplex method (Dantzig 1963; Lemke 1965), in numbers that know their zeros.
//!
//! Any basis is optimal once its values and reduced costs are padded by μ times a positive vector.
//! The method lowers μ to 0, with a dual pivot whenever a padded value reaches 0 and a primal one
//! whenever a padded cost does. So it needs no first phase and makes the most of a basis that is
//! nearly right. The padding is random, which keeps it from cycling; should exact numbers stall all
//! the same, Terlaky's criss-cross rule, which always ends, takes over.

mod padded;

use efpce_num::{Random, Real, Rough};

use crate::tableau::{Kind, Sparse, entry_at, nonzeros};
use crate::{Setback, Solution, Tableau, Verdict};
use padded::Padded;

pub(crate) struct Simplex<'a, F> {
    tableau: Tableau<'a, F>,
    /// Each row's entries, by variable.
    by_row: Vec<Sparse<F>>,
    reduced: Vec<F>,
    value_padding: Vec<Rough>,
    cost_padding: Vec<Rough>,
    mu: Rough,
    /// Set once the dual is known to be infeasible; then only feasibility is left to decide.
    costs_dropped: bool,
    random: Random,
    pub(crate) pivots: usize,
}

/// What is wrong with a basis.
#[derive(Clone, Copy)]
enum Fault {
    /// The value at this position is negative.
    Value(usize),
    /// This variable's reduced cost is negative.
    Cost(usize),
}

impl<'a, F: Real> Simplex<'a, F> {
    pub(crate) fn new(tableau: Tableau<'a, F>) -> Self {
        let (rows, variables) = (tableau.head.len(), tableau.is_basic.len());
        let mut by_row = vec![Vec::new(); rows];
        for variable in 0..variables {
            for (row, entry) in tableau.entries(variable) {
                by_row[row].push((variable, entry));
            }
        }
        Self {
            reduced: tableau.reduced_costs(&tableau.duals()),
            tableau,
            by_row,
            value_padding: vec![Rough::ZERO; rows],
            cost_padding: vec![Rough::ZERO; variables],
            mu: 1.0.into(),

            costs_dropped: false,
            random: Random::new(0x51e9),
            pivots: 0,
        }
    }

    pub(crate) fn tableau(&self) -> &Tableau<'a, F> {
        &self.tableau
    }

    pub(crate) fn solve(&mut self) -> Result<Solution<F>, Setback> {
        if let Some(position) = self.settle_unbounded_variables()? {
            return Ok(self.infeasible(position));
        }
        self.pad();
        let patience = self.pivots + 1000 + 20 * self.reduced.len();
        loop {
            self.tableau.cancel.check()?;
            if self.pivots > patience && F::ROUNDS {
                return Err(Setback::Imprecise);
            }
            let step = if self.pivots > patience { self.criss_cross() } else { self.step() };
            match step {
                // An ending is believed only on a fresh factorisation.
                Ok(Some(_)) | Err(Setback::Imprecise)
                    if F::ROUNDS && !self.tableau.factor.is_fresh() =>
                {
                    self.refresh()?;
                }
                Ok(Some(Ending::Infeasible(position))) => return Ok(self.infeasible(position)),
                Ok(Some(Ending::NoDual)) => self.drop_costs(),
                Ok(Some(Ending::Done)) => {
                    let verdict =
                        if self.costs_dropped { Verdict::Unbounded } else { Verdict::Optimal };
                    return Ok(self.tableau.solution(verdict, self.tableau.duals()));
                }
                Ok(None) => {}
                Err(stop) => return Err(stop),
            }
        }
    }

    fn refresh(&mut self) -> Result<(), Setback> {
        self.tableau.refresh()?;
        if !self.costs_dropped {
            self.reduced = self.tableau.reduced_costs(&self.tableau.duals());
        }
        Ok(())
    }

    fn drop_costs(&mut self) {
        self.costs_dropped = true;
        self.reduced.fill(F::zero());
        self.pad();
    }

    fn infeasible(&self, position: usize) -> Solution<F> {
        let mut ray = self.tableau.multipliers(position);
        if self.tableau.values[position].is_positive() {
            for y in ray.iter_mut() {
                *y = y.negated();
            }
        }
        self.tableau.solution(Verdict::Infeasible, ray)
    }

    /// Brings free variables into the basis and the slacks of equations out of it, for good.
    /// Returns the position of an equation that cannot be met.
    fn settle_unbounded_variables(&mut self) -> Result<Option<usize>, Setback> {
        let mut dependent = Vec::new();
        for variable in 0..self.reduced.len() {
            if self.tableau.kind(variable) == Kind::Free && !self.tableau.is_basic[variable] {
                self.tableau.cancel.check()?;
                let direction = self.tableau.direction(variable);
                let kind = |position: usize| self.tableau.kind(self.tableau.head[position]);
                let among = |wanted: Kind| self.largest(&direction, |at| kind(at) == wanted);
                match among(Kind::Fixed).or_else(|| among(Kind::Bounded)) {
                    Some(position) => {
                        self.pivot(position, variable, &direction, &self.row(position))?
                    }
                    None => dependent.push(variable),
                }
            }
        }
        for position in 0..self.tableau.head.len() {
            if self.tableau.kind(self.tableau.head[position]) == Kind::Fixed {
                self.tableau.cancel.check()?;
                let row = self.row(position);
                match self.largest(&row, |variable| self.tableau.kind(variable) == Kind::Bounded) {
                    Some(variable) => {
                        self.pivot(position, variable, &self.tableau.direction(variable), &row)?;
                    }
                    None if self.is_sizeable(&self.tableau.values[position]) => {
                        return Ok(Some(position));
                    }
                    None => {}
                }
            }
        }
        if dependent.into_iter().any(|variable| self.is_sizeable(&self.reduced[variable])) {
            self.drop_costs();
        }
        Ok(None)
    }

    fn is_sizeable(&self, value: &F) -> bool {
        value.rough() != Rough::ZERO
    }

    fn largest(&self, entries: &Sparse<F>, allowed: impl Fn(usize) -> bool) -> Option<usize> {
        let candidates =
            entries.iter().filter(|(at, entry)| allowed(*at) && self.is_sizeable(entry));
        candidates.max_by(|a, b| a.1.log2().total_cmp(&b.1.log2())).map(|(at, _)| *at)
    }

    /// The row of the tableau at `position`, by nonbasic variable.
    fn row(&self, position: usize) -> Sparse<F> {
        let mut dense = vec![F::zero(); self.reduced.len()];
        for (row, multiplier) in nonzeros(self.tableau.multipliers(position)) {
            for (variable, entry) in &self.by_row[row] {
                if !self.tableau.is_basic[*variable] {
                    dense[*variable].add_product(entry, &multiplier);
                }
            }
        }
        nonzeros(dense)
    }

    fn pad(&mut self) {
        self.value_padding = padded::draw(&self.tableau.values, &mut self.random);
        self.cost_padding = padded::draw(&self.reduced, &mut self.random);
        self.mu = Rough::new(1.0, 1 << 40);
    }

    fn step(&mut self) -> Result<Option<Ending>, Setback> {
        let (tableau, mu) = (&self.tableau, self.mu);
        let has_value = |position: usize| tableau.kind(tableau.head[position]) == Kind::Bounded;
        let has_cost = |at: usize| !tableau.is_basic[at] && tableau.kind(at) == Kind::Bounded;
        let mut values = Padded { exact: &tableau.values, padding: &mut self.value_padding };
        let mut costs = Padded { exact: &self.reduced, padding: &mut self.cost_padding };
        let value = values.first_to_vanish(has_value, mu, &mut self.random)?;
        let cost = costs.first_to_vanish(has_cost, mu, &mut self.random)?;
        let (fault, mu) = match (value, cost) {
            (None, None) => return Ok(Some(Ending::Done)),
            (Some((at, mu)), other) if other.is_none_or(|(_, later)| later <= mu) => {
                (Fault::Value(at), mu)
            }
            (_, Some((at, mu))) | (Some((at, mu)), None) => (Fault::Cost(at), mu),
        };
        self.mu = mu;
        self.mend(fault, false)
    }

    /// Mends the fault of the variable with the least index, with the partner of the least index.
    fn criss_cross(&mut self) -> Result<Option<Ending>, Setback> {
        let tableau = &self.tableau;
        let values = tableau.head.iter().zip(&tableau.values).enumerate();
        let values = values.map(|(at, (&variable, value))| (variable, value, Fault::Value(at)));
        let costs = self.reduced.iter().enumerate().map(|(at, cost)| (at, cost, Fault::Cost(at)));
        let faults = values.chain(costs).filter(|(variable, size, _)| {
            size.is_negative() && tableau.kind(*variable) == Kind::Bounded
        });
        match faults.min_by_key(|(variable, ..)| *variable) {
            Some((.., fault)) => self.mend(fault, true),
            None => Ok(Some(Ending::Done)),
        }
    }

    fn mend(&mut self, fault: Fault, by_index: bool) -> Result<Option<Ending>, Setback> {
        let tableau = &self.tableau;
        let is_bounded = |variable: usize| tableau.kind(variable) == Kind::Bounded;
        match fault {
            Fault::Value(position) => {
                let row = self.row(position);
                let rates = row.iter().filter(|(at, _)| is_bounded(*at));
                let rates = rates.map(|(at, rate)| (*at, rate.negated()));
                let mut costs = Padded { exact: &self.reduced, padding: &mut self.cost_padding };
                let choice = if by_index {
                    rates.filter(|(_, rate)| rate.is_positive()).map(|(at, _)| at).min()
                } else {
                    costs.ratio_test(rates, self.mu)?
                };
                let Some(variable) = choice else { return Ok(Some(Ending::Infeasible(position))) };
                self.pivot(position, variable, &self.tableau.direction(variable), &row)?;
            }
            Fault::Cost(variable) => {
                let direction = tableau.direction(variable);
                let rates =
                    direction.iter().filter(|(at, _)| is_bounded(tableau.head[*at])).cloned();
                let mut values =
                    Padded { exact: &tableau.values, padding: &mut self.value_padding };
                let choice = if by_index {
                    let falling = rates.filter(|(_, rate)| rate.is_positive());
                    falling.map(|(at, _)| at).min_by_key(|&at| tableau.head[at])
                } else {
                    values.ratio_test(rates, self.mu)?
                };
                let Some(position) = choice else { return Ok(Some(Ending::NoDual)) };
                self.pivot(position, variable, &direction, &self.row(position))?;
            }
        }
        Ok(None)
    }

    fn pivot(
        &mut self,
        position: usize,
        variable: usize,
        direction: &Sparse<F>,
        row: &Sparse<F>,
    ) -> Result<(), Setback> {
        let both = entry_at(direction, position).zip(entry_at(row, variable));
        let (pivot, again) = both.ok_or(Setback::Imprecise)?;
        let rough = pivot.rough();
        if pivot.sign().is_none() || (rough - again.rough()).abs() > rough.abs().shifted(-14) {
            return Err(Setback::Imprecise);
        }
        let leaving = self.tableau.head[position];
        let padding_step = self.value_padding[position] / rough;
        for (at, rate) in direction {
            self.value_padding[*at] = self.value_padding[*at] - rate.rough() * padding_step;
        }
        self.value_padding[position] = padding_step;
        let (step, padding_step) =
            (self.reduced[variable].over(pivot), self.cost_padding[variable] / rough);
        for (at, rate) in row {
            self.reduced[*at].sub_product(rate, &step);
            self.cost_padding[*at] = self.cost_padding[*at] - rate.rough() * padding_step;
        }
        self.reduced[variable] = F::zero();
        self.reduced[leaving] = step.negated();
        self.cost_padding[leaving] = -padding_step;
        self.tableau.exchange(position, variable, direction, pivot);
        self.pivots += 1;
        if self.tableau.factor.is_stale() { self.refresh() } else { Ok(()) }
    }
}

enum Ending {
    Done,
    Infeasible(usize),
    NoDual,
}

#[cfg(test)]
mod tests {
    use efpce_num::{Cancel, Rational};

    use super::*;
    use crate::Basis;
    use crate::conformance::cases;

    #[test]
    fn the_criss_cross_rule_alone_reaches_every_known_optimum() {
        for case in cases() {
            let Some(optimum) = case.optimum else { continue };
            let cancel = Cancel::new();
            let tableau = Tableau::<Rational>::near(&case.lp, &Basis::default(), &cancel).unwrap();
            let mut simplex = Simplex::new(tableau);
            assert_eq!(simplex.settle_unbounded_variables(), Ok(None));
            while simplex.criss_cross().unwrap().is_none() {}
            let solution = simplex.tableau.solution(Verdict::Optimal, Vec::new());
            assert_eq!(solution.objective, optimum, "{}", case.name);
        }
    }
}
