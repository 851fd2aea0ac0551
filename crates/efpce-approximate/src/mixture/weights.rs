//! Weights for components that leave the least regret.
//!
//! With each component's regrets as a column of A, this lowers ‖(Aw)⁺‖² over distributions w. A
//! Newton step finds the shortest point in the hull of the columns, cut down to the rows that are
//! violated now (Lawson and Hanson's active sets), and then searches the line to it.

use efpce_num::{Cancel, dot};

use crate::budget::{MAX_ENTRIES, SEEDS};

/// The nonzero entries of a column, by row.
pub(super) type Column = Vec<(u32, f64)>;

/// `A · weights`.
pub(super) fn combine(columns: &[Column], weights: &[f64], rows: usize) -> Vec<f64> {
    let mut sums = vec![0.0; rows];
    for (column, &weight) in columns.iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
        for &(row, entry) in column {
            sums[row as usize] += weight * entry;
        }
    }
    sums
}

/// Takes Newton steps from `weights` while they pay, and returns the work done.
pub(super) fn improve(
    columns: &[Column],
    weights: &mut [f64],
    rows: usize,
    cancel: &Cancel,
) -> usize {
    let entries: usize = columns.iter().map(Vec::len).sum();
    let mut here = combine(columns, weights, rows);
    let mut work = 0;
    for _ in 0..SEEDS {
        let before = violation(&here);
        if before == 0.0 || cancel.is_cancelled() {
            break;
        }
        let (gram, violated) = gram(columns, &here, before);
        let goal = shortest(&gram, weights, &mut work);
        let there = combine(columns, &goal, rows);
        let step = best_step(&here, &there);
        for (now, goal) in weights.iter_mut().zip(&goal).chain(here.iter_mut().zip(&there)) {
            *now = (1.0 - step) * *now + step * goal;
        }
        work += 2 * entries + 8 * rows + violated * columns.len().pow(2) / 4;
        if violation(&here) > 0.99 * before {
            break;
        }
    }
    work
}

fn violation(sums: &[f64]) -> f64 {
    sums.iter().map(|sum| sum.max(0.0).powi(2)).sum()
}

/// 1 + AᵀA / `scale` over the rows whose `sums` are positive, and the number of those rows.
fn gram(columns: &[Column], sums: &[f64], scale: f64) -> (Vec<Vec<f64>>, usize) {
    let count = columns.len();
    let (mut places, mut violated) = (Vec::with_capacity(sums.len()), 0);
    for &sum in sums {
        places.push((sum > 0.0).then_some(violated as u32));
        violated += usize::from(sum > 0.0);
    }
    let mut gram = vec![vec![1.0; count]; count];
    let batch = (MAX_ENTRIES / 32).div_ceil(count);
    for first in (0..violated).step_by(batch) {
        let held = first..violated.min(first + batch);
        let mut dense = vec![0.0; held.len() * count];
        for (k, column) in columns.iter().enumerate() {
            for &(row, entry) in column {
                if let Some(place) = places[row as usize].filter(|&p| held.contains(&(p as usize)))
                {
                    dense[(place as usize - first) * count + k] = entry / scale.sqrt();
                }
            }
        }
        for row in dense.chunks(count) {
            for (k, &entry) in row.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
                for (sum, other) in gram[k][..=k].iter_mut().zip(row) {
                    *sum += entry * other;
                }
            }
        }
    }
    for (k, j) in (0..count).flat_map(|k| (0..k).map(move |j| (k, j))) {
        gram[j][k] = gram[k][j];
    }
    (gram, violated)
}

/// The distribution w with the least wᵀ·`gram`·w: it is the u ≥ 0 with the least uᵀ·`gram`·u − 2Σu,
/// divided by its sum.
fn shortest(gram: &[Vec<f64>], start: &[f64], work: &mut usize) -> Vec<f64> {
    let count = start.len();
    let mut point = start.to_vec();
    let mut free: Vec<usize> = (0..count).filter(|&k| start[k] > 0.0).collect();
    let mut entries = vec![0; count];
    loop {
        *work += free.len().pow(3) / 6 + count * count;
        let goal = solve_for_ones(gram, &free);
        let room = |(&k, &goal): (&usize, &f64)| {
            (goal <= 0.0).then(|| (point[k] / (point[k] - goal).max(f64::MIN_POSITIVE), k))
        };
        let blocked = free.iter().zip(&goal).filter_map(room).min_by(|a, b| a.0.total_cmp(&b.0));
        let step = blocked.map_or(1.0, |(step, _)| step);
        for (&k, goal) in free.iter().zip(&goal) {
            point[k] = ((1.0 - step) * point[k] + step * goal).max(0.0);
        }
        if let Some((_, leaving)) = blocked {
            point[leaving] = 0.0;
            free.retain(|&k| k != leaving);
            continue;
        }
        // Rounding could make a column enter and leave for ever.
        let outside = (0..count).filter(|&k| point[k] == 0.0 && entries[k] < 2);
        let slopes = outside.map(|k| (1.0 - dot(&gram[k], &point), k));
        let pull = |&(slope, k): &(f64, usize)| slope / gram[k][k].sqrt();
        match slopes.filter(|s| s.0 > 1e-7).max_by(|a, b| pull(a).total_cmp(&pull(b))) {
            Some((_, entering)) => {
                entries[entering] += 1;
                free.push(entering);
            }
            None => break,
        }
    }
    let total: f64 = point.iter().sum();
    if total.is_normal() { point.iter().map(|u| u / total).collect() } else { start.to_vec() }
}

/// Solves `gram · u = 1` on the rows and columns `free`, by Cholesky's method with a slight ridge.
fn solve_for_ones(gram: &[Vec<f64>], free: &[usize]) -> Vec<f64> {
    let mut factor: Vec<Vec<f64>> = Vec::with_capacity(free.len());
    let mut solution = Vec::with_capacity(free.len());
    for &k in free {
        let mut row = Vec::with_capacity(factor.len() + 1);
        for (j, above) in factor.iter().enumerate() {
            row.push((gram[k][free[j]] - dot(&row, above)) / above[j]);
        }
        let pivot = ((gram[k][k] - dot(&row, &row)).max(0.0) + 1e-14 * gram[k][k]).sqrt();
        solution.push((1.0 - dot(&row, &solution)) / pivot);
        row.push(pivot);
        factor.push(row);
    }
    for (j, row) in factor.iter().enumerate().rev() {
        solution[j] /= row[j];
        let known = solution[j];
        for (u, entry) in solution[..j].iter_mut().zip(row) {
            *u -= known * entry;
        }
    }
    solution
}

/// The step in `[0, 1]` from `here` towards `there` with the least violation.
fn best_step(here: &[f64], there: &[f64]) -> f64 {
    let (mut slope, mut curvature, mut kinks) = (0.0, 0.0, Vec::new());
    for (&from, &to) in here.iter().zip(there) {
        let change = to - from;
        if from > 0.0 {
            slope += from * change;
            curvature += change * change;
        }
        if (from > 0.0) != (to > 0.0) {
            kinks.push((-from / change, from, change));
        }
    }
    kinks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut low, mut high) = (0.0, 1.0);
    for (at, from, change) in kinks {
        if slope + at * curvature > 0.0 {
            high = at;
            break;
        }
        low = at;
        slope += from * change.abs();
        curvature += change * change.abs();
    }
    if curvature > 0.0 { (-slope / curvature).min(high).max(low) } else { high }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_reach_the_shortest_point() {
        // The segment from (2, 0) to (0, 1) is nearest the origin at (2/5, 4/5).
        let columns = [vec![(0, 2.0)], vec![(1, 1.0)], vec![(0, 3.0), (1, 3.0)]];
        let mut weights = [0.0, 0.0, 1.0];
        improve(&columns, &mut weights, 2, &Cancel::new());
        for (found, expected) in weights.iter().zip([0.2, 0.8, 0.0]) {
            assert!((found - expected).abs() < 1e-9, "{weights:?}");
        }
    }
}
