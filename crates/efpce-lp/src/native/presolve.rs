//! Finds the variables that must be 0. With them a program has no interior.
//!
//! A row whose right-hand side is 0, and whose entries all have one sign, **forces** its variables to 0, and other
//! rows may then force theirs. Advice that is ruled out thus takes all the advice after it along.

use super::sparse::Matrix;
use crate::Lp;
use crate::tableau::Kind;

pub(super) struct Presolved {
    /// By variable. Those that are forced are fixed.
    pub(super) kinds: Vec<Kind>,
    /// In order, each forcing row with the variables that it was the first to force, and their entries.
    forcing: Vec<(usize, Vec<(usize, f64)>)>,
}

impl Presolved {
    pub(super) fn new(lp: &Lp, matrix: &Matrix) -> Self {
        let mut kinds: Vec<Kind> = (0..matrix.width()).map(|at| Kind::of(lp, at)).collect();
        let (mut forcing, mut waiting) = (Vec::new(), Vec::from_iter(0..matrix.height()));
        let mut is_waiting = vec![true; matrix.height()];
        while let Some(row) = waiting.pop() {
            is_waiting[row] = false;
            let entries = matrix.row(row).iter().map(|&(at, entry)| (at as usize, entry));
            let open = entries.filter(|(at, _)| kinds[*at] != Kind::Fixed);
            let Some((_, first)) = open.clone().next() else { continue };
            let agrees = |(at, entry): (usize, f64)| kinds[at] != Kind::Free && entry * first > 0.0;
            if lp.rows()[row].rhs != 0.0 || !open.clone().all(agrees) {
                continue;
            }
            let forced: Vec<_> = open.collect();
            for &(variable, _) in &forced {
                kinds[variable] = Kind::Fixed;
                for &(other, _) in matrix.column(variable) {
                    if !std::mem::replace(&mut is_waiting[other as usize], true) {
                        waiting.push(other as usize);
                    }
                }
            }
            forcing.push((row, forced));
        }
        Self { kinds, forcing }
    }

    /// Moves the price of each forcing row just so far that none of its variables would improve the objective.
    /// That changes the `reduced` costs, by variable, of no others but those forced earlier.
    pub(super) fn restore(&self, matrix: &Matrix, reduced: &mut [f64]) {
        for (row, forced) in self.forcing.iter().rev() {
            let needs = forced.iter().map(|&(at, entry)| -reduced[at] / entry.abs());
            let step = needs.fold(f64::MIN, f64::max) * forced[0].1.signum();
            for &(variable, entry) in matrix.row(*row) {
                reduced[variable as usize] += step * entry;
            }
        }
    }
}
