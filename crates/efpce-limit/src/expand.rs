//! The solution at a basis, as whole polynomials.

use efpce_lp::{Basis, Lp, Tableau};
use efpce_num::{Cancel, Cancelled, Poly, Residue, interpolate};

/// For each group of variables, their values at `basis` times the group's common denominator, which
/// is positive near 0. Variables are the columns, then the rows' slacks.
///
/// The result is `None` if the degrees of a numerator and its denominator exceed about `max_degree`.
pub fn expand(
    lp: &Lp<Poly>,
    basis: &Basis,
    groups: &[Vec<usize>],
    max_degree: usize,
    cancel: &Cancel,
) -> Result<Option<Vec<Vec<Poly>>>, Cancelled> {
    let sample = |epsilon: &Residue| {
        let at = lp.map(|entry| entry.at(epsilon));
        let point = Tableau::at(&at, basis, cancel).ok()??.point();
        Some(groups.iter().map(|group| group.iter().map(|&at| point[at]).collect()).collect())
    };
    let polynomials = interpolate(sample, max_degree, cancel);
    cancel.check().map(|()| polynomials)
}
