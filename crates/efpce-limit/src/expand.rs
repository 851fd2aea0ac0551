//! The solution at a basis, as whole polynomials.

use efpce_lp::{Basis, Lp, Tableau};
use efpce_num::{Cancel, Cancelled, Image, Poly, Residue, Scalar, interpolate};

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
    let (system, place) = core(lp, basis, groups);
    let slacks = (0..lp.rows().len()).filter(|row| place[lp.columns().len() + row].is_some());
    let square =
        Basis::new(vec![true; system.columns().len()], slacks.map(|row| basis.rows[row]).collect());
    let (square, place) = (&square, &place);
    let sampler = || {
        let images = system.map(Image::of);
        move |epsilon: &Residue| {
            let at = images.map(|image| image.at(epsilon));
            let point = Tableau::at(&at, square, cancel).ok()??.point();
            let value =
                |&variable: &usize| place[variable].map_or_else(Residue::zero, |at| point[at]);
            Some(groups.iter().map(|group| group.iter().map(value).collect()).collect())
        }
    };
    let polynomials = interpolate(sampler, max_degree, cancel);
    cancel.check().map(|()| polynomials)
}

/// The basic columns in the rows that are tight or asked for, and where each variable went.
fn core(lp: &Lp<Poly>, basis: &Basis, groups: &[Vec<usize>]) -> (Lp<Poly>, Vec<Option<usize>>) {
    let width = lp.columns().len();
    let mut kept: Vec<bool> = basis.rows.iter().map(|&slack| !slack).collect();
    for row in groups.iter().flatten().filter_map(|at| at.checked_sub(width)) {
        kept[row] = true;
    }
    let mut system = Lp::new();
    let mut rows = Vec::new();
    for (row, kept) in lp.rows().iter().zip(kept) {
        rows.push(kept.then(|| system.add_row(row.relation, row.rhs.clone())));
    }
    let mut place = vec![None; width];
    for (index, column) in
        lp.columns().iter().enumerate().filter(|(index, _)| basis.columns[*index])
    {
        let new = *place[index].insert(system.add_free_column(Poly::zero()));
        for (row, entry) in &column.entries {
            if let Some(row) = rows[*row] {
                system.add_entry(row, new, entry.clone());
            }
        }
    }
    place.extend(rows.iter().map(|row| row.map(|row| system.columns().len() + row)));
    (system, place)
}
