//! The primal simplex, with the devex pricing of Harris (1973).

use efpce_num::Cancelled;

use super::state::{Ending, LEAST_RATES, State, Suspects, harris};
use crate::tableau::Kind;

/// Pivots from a feasible basis until it is priced out. The bounds of basic variables are lowered by
/// up to twice `jitter`, so that no two tie.
pub(super) fn run(state: &mut State, jitter: f64) -> Result<Ending, Cancelled> {
    for row in 0..state.head.len() {
        lower_floor(state, row, jitter);
    }
    // Each variable's edge is measured in the variables that were not basic at the last restart.
    let mut weights = vec![1.0; state.kinds.len()];
    let mut is_reference: Vec<bool> = state.is_basic.iter().map(|basic| !basic).collect();
    let mut suspects = Suspects::all(state.kinds.len());
    let mut candidates = Vec::new();
    let mut misjudged = 0;
    while state.may_go_on()? {
        let score = |variable: usize| state.attraction(variable).powi(2) / weights[variable];
        let Some(variable) = suspects.worst(score) else { return Ok(Ending::Done) };
        state.find_column(variable);
        let sign = -state.reduced[variable].signum();
        let mut length = f64::from(is_reference[variable]);
        candidates.clear();
        for (row, rate) in state.column.entries() {
            let (row, basic) = (row as usize, state.head[row as usize]);
            length += if is_reference[basic] { rate * rate } else { 0.0 };
            match state.kinds[basic] {
                Kind::Fixed => candidates.push((row, 0.0, rate.abs())),
                Kind::Bounded if sign * rate > 0.0 => {
                    candidates.push((row, state.values[row] - state.floors[basic], sign * rate));
                }
                Kind::Bounded | Kind::Free => {}
            }
        }
        let is_fresh = state.inverse.is_fresh();
        let leaving = harris(&candidates, LEAST_RATES[0])
            .or_else(|| harris(&candidates, LEAST_RATES[1]).filter(|_| is_fresh));
        match leaving {
            None if is_fresh => return Ok(Ending::Unbounded),
            None => {}
            Some(row) => {
                state.find_row(row);
                if is_fresh || state.is_accurate(row, variable) {
                    misjudged += usize::from(weights[variable] > 9.0 * length.max(1.0));
                    pivot(state, row, variable, length.max(1.0), &mut weights, &mut suspects);
                    lower_floor(state, row, jitter);
                    if misjudged > 3 {
                        misjudged = 0;
                        weights.fill(1.0);
                        is_reference = state.is_basic.iter().map(|basic| !basic).collect();
                    }
                    if !state.inverse.is_stale() {
                        continue;
                    }
                }
            }
        }
        state.refresh()?;
        suspects = Suspects::all(state.kinds.len());
    }
    Ok(Ending::Stuck)
}

/// Pivots on an edge of this squared `length`. Each weight grows to at least (α_j / α)² times it.
fn pivot(
    state: &mut State,
    row: usize,
    variable: usize,
    length: f64,
    weights: &mut [f64],
    suspects: &mut Suspects,
) {
    let leaving = state.head[row];
    let scale = length / state.column.values[row].powi(2);
    for &(other, rate) in &state.row {
        weights[other as usize] = weights[other as usize].max(rate * rate * scale);
        suspects.add(other as usize);
    }
    weights[leaving] = scale.max(1.0);
    suspects.add(leaving);
    if state.values[row] < state.floors[leaving] || state.kinds[leaving] == Kind::Fixed {
        // The tolerance has let it pass; a step backwards could cycle.
        state.floors[leaving] = state.values[row];
    }
    state.pivot(row, variable);
}

fn lower_floor(state: &mut State, row: usize, jitter: f64) {
    let variable = state.head[row];
    if state.kinds[variable] == Kind::Bounded && state.floors[variable] == 0.0 {
        state.floors[variable] = state.values[row].min(0.0) - jitter * (1.0 + state.random.unit());
    }
}
