//! The dual simplex, with the steepest edges of Forrest and Goldfarb (1992).

use efpce_num::Cancelled;

use super::sparse::Vector;
use super::state::{Ending, LEAST_RATES, State, Suspects, harris};
use crate::tableau::Kind;

/// Pivots until the basis is feasible. Costs are first lowered until it is priced out, and by up to
/// twice `jitter` more, so that no two tie.
pub(super) fn run(state: &mut State, jitter: f64) -> Result<Ending, Cancelled> {
    shift_costs(state, jitter);
    // By variable, the squared length of its row of B⁻¹. It is exact for a basis of slacks.
    let mut weights = vec![1.0; state.kinds.len()];
    let mut overlaps = Vector::zeros(state.head.len());
    let mut suspects = Suspects::all(state.head.len());
    let mut candidates = Vec::new();
    while state.may_go_on()? {
        let score = |row: usize| state.excess(row).powi(2) / weights[state.head[row]];
        let Some(row) = suspects.worst(score) else { return Ok(Ending::Done) };
        state.find_row(row);
        let sign = state.excess(row).signum();
        candidates.clear();
        for &(variable, rate) in &state.row {
            let (variable, reduced) = (variable as usize, state.reduced[variable as usize]);
            if state.kinds[variable] == Kind::Free {
                candidates.push((variable, 0.0, rate.abs()));
            } else if sign * rate > 0.0 {
                candidates.push((variable, reduced, sign * rate));
            }
        }
        let is_fresh = state.inverse.is_fresh();
        let entering = harris(&candidates, LEAST_RATES[0])
            .or_else(|| harris(&candidates, LEAST_RATES[1]).filter(|_| is_fresh));
        match entering {
            None if is_fresh => return Ok(Ending::Infeasible(row)),
            None => {}
            Some(variable) => {
                state.find_column(variable);
                if is_fresh && state.column.values[row] == 0.0 {
                    return Ok(Ending::Stuck);
                }
                if is_fresh || state.is_accurate(row, variable) {
                    update_weights(state, row, variable, &mut weights, &mut overlaps);
                    if state.reduced[variable] < 0.0 || state.kinds[variable] == Kind::Free {
                        // The tolerance has let it pass; a step backwards could cycle.
                        set_reduced(state, variable, 0.0);
                    }
                    state.pivot(row, variable);
                    for &changed in &state.column.support {
                        suspects.add(changed as usize);
                    }
                    if !state.inverse.is_stale() {
                        continue;
                    }
                }
            }
        }
        state.refresh()?;
        mend_costs(state, jitter);
        suspects = Suspects::all(state.head.len());
    }
    Ok(Ending::Stuck)
}

/// With ρ the leaving row of B⁻¹, τ = B⁻¹ρ and κ = α_i / α_row, the weight of row i becomes
/// w_i − 2κ·τ_i + κ²·|ρ|².
fn update_weights(
    state: &mut State,
    row: usize,
    entering: usize,
    weights: &mut [f64],
    overlaps: &mut Vector,
) {
    let length: f64 = state.multipliers.entries().map(|(_, x)| x * x).sum();
    overlaps.assign(state.multipliers.entries());
    state.inverse.solve(overlaps);
    let pivot = state.column.values[row];
    for (at, rate) in state.column.entries() {
        let (ratio, weight) = (rate / pivot, &mut weights[state.head[at as usize]]);
        let change = ratio * (ratio * length - 2.0 * overlaps.values[at as usize]);
        *weight = (*weight + change).max(1e-4);
    }
    weights[entering] = (length / (pivot * pivot)).max(1e-4);
}

fn set_reduced(state: &mut State, variable: usize, reduced: f64) {
    state.cost_shifts[variable] += reduced - state.reduced[variable];
    state.reduced[variable] = reduced;
}

fn shift_costs(state: &mut State, jitter: f64) {
    for variable in 0..state.kinds.len() {
        if !state.is_basic[variable] && state.kinds[variable] == Kind::Bounded {
            let reduced = state.reduced[variable].max(0.0) + jitter * (1.0 + state.random.unit());
            set_reduced(state, variable, reduced);
        }
    }
    mend_costs(state, jitter);
}

fn mend_costs(state: &mut State, jitter: f64) {
    for variable in 0..state.kinds.len() {
        if state.attraction(variable) > 0.0 {
            let is_free = state.kinds[variable] == Kind::Free;
            let reduced = if is_free { 0.0 } else { jitter * (1.0 + state.random.unit()) };
            set_reduced(state, variable, reduced);
        }
    }
}
