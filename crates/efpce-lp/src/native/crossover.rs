//! From a point of the optimal face to an optimal basis, by the pushes of Megiddo (1991).
//!
//! Each positive variable that is not basic is lowered until it is 0, or takes the place of one that has got there
//! first. Then the same is done to the reduced cost of each basic variable. Neither changes the objective, and each
//! variable is pushed once. The simplex mends what rounding leaves.

use efpce_num::Cancelled;

use super::budget::INACCURACIES;
use super::interior::Point;
use super::state::{State, harris};
use crate::tableau::Kind;

/// The least pivot of a push. The little that a smaller one would have prevented is left to the simplex.
const LEAST_RATE: f64 = 1e-5;

/// Moves `state`, from any basis, to one that is optimal or nearly so. Says whether it got there.
pub(super) fn run(state: &mut State, point: Point) -> Result<bool, Cancelled> {
    let Point { mut x, mut z, .. } = point;
    for (at, kind) in state.kinds.iter().enumerate() {
        let is_zero = *kind == Kind::Fixed || (*kind == Kind::Bounded && x[at] <= z[at]);
        *if is_zero { &mut x[at] } else { &mut z[at] } = 0.0;
    }
    let mut order: Vec<usize> = (0..x.len()).filter(|&at| x[at] != 0.0).collect();
    // As many of them as are independent make the first basis.
    state.head.clone_from(&order);
    state.factor()?;
    order.retain(|&at| !state.is_basic[at]);
    order.sort_by(|&a, &b| x[a].abs().total_cmp(&x[b].abs()));
    for variable in order {
        state.cancel.check()?;
        if !state.is_basic[variable] {
            push_value(state, variable, &mut x, &z)?;
        }
    }
    let mut inaccuracies = 0;
    for variable in 0..z.len() {
        if state.is_basic[variable] && z[variable] != 0.0 && inaccuracies < INACCURACIES {
            state.cancel.check()?;
            inaccuracies += usize::from(!push_cost(state, variable, &mut z)?);
        }
    }
    state.refresh()?;
    Ok(inaccuracies < INACCURACIES)
}

fn push_value(
    state: &mut State,
    variable: usize,
    x: &mut [f64],
    z: &[f64],
) -> Result<(), Cancelled> {
    state.find_column(variable);
    let sign = x[variable].signum();
    let mut candidates = Vec::new();
    for (row, rate) in state.column.entries() {
        let (row, basic) = (row as usize, state.head[row as usize]);
        if state.kinds[basic] == Kind::Fixed || z[basic] != 0.0 {
            candidates.push((row, 0.0, rate.abs()));
        } else if state.kinds[basic] == Kind::Bounded && sign * rate < 0.0 {
            candidates.push((row, x[basic], rate.abs()));
        }
    }
    let (step, leaving) = blocked(&candidates, x[variable].abs());
    for (row, rate) in state.column.entries() {
        x[state.head[row as usize]] += sign * step * rate;
    }
    x[variable] -= sign * step;
    let Some(row) = leaving else { return Ok(()) };
    x[state.head[row]] = 0.0;
    state.inverse.solve_leaving(row, &mut state.multipliers);
    state.exchange(row, variable);
    if state.inverse.is_stale() { state.factor() } else { Ok(()) }
}

/// Says whether its pivot, if it needs one, was accurate.
fn push_cost(state: &mut State, variable: usize, z: &mut [f64]) -> Result<bool, Cancelled> {
    let Some(row) = state.head.iter().position(|&basic| basic == variable) else { return Ok(true) };
    state.find_row(row);
    let sign = z[variable].signum();
    let mut candidates = Vec::new();
    for &(other, rate) in &state.row {
        if state.kinds[other as usize] == Kind::Free || sign * rate > 0.0 {
            candidates.push((other as usize, z[other as usize].max(0.0), rate.abs()));
        }
    }
    let (step, entering) = blocked(&candidates, z[variable].abs());
    for &(other, rate) in &state.row {
        z[other as usize] -= sign * step * rate;
    }
    z[variable] -= sign * step;
    let Some(entering) = entering else { return Ok(true) };
    z[entering] = 0.0;
    state.find_column(entering);
    if !state.is_accurate(row, entering) {
        return state.factor().map(|()| false);
    }
    state.exchange(row, entering);
    if state.inverse.is_stale() { state.factor().map(|()| true) } else { Ok(true) }
}

/// How far a push of this `length` gets, and the candidate that stops it, if one does.
fn blocked(candidates: &[(usize, f64, f64)], length: f64) -> (f64, Option<usize>) {
    let first = harris(candidates, LEAST_RATE);
    let first = candidates.iter().find(|(place, ..)| Some(*place) == first);
    match first.map(|&(place, room, rate)| (room.max(0.0) / rate, Some(place))) {
        Some(stop) if stop.0 < length => stop,
        _ => (length, None),
    }
}
