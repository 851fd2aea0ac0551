//! The constant devices over some columns that meet every obedience constraint for all small ε.
//!
//! Write a constraint as Σ_m ε^m g_m·μ. It holds if its lowest order that is not 0 is positive. One LP finds
//! the constraints whose present order is 0 for every candidate; these become equations and move on to their
//! next order, until all that remain can be positive at once.

use efpce_incentives::{Advice, PerturbedGame, obedience_constraints};
use efpce_lp::{Basis, Engine, Lp, Relation};
use efpce_num::{Cancelled, Poly, Rational, Scalar};
use rayon::prelude::*;

use crate::pose::problem::Problem;

/// A linear form in the columns' weights.
pub(crate) type LinearForm = Vec<(usize, Rational)>;

/// The closure of the set of constant `perfect` devices. Those that meet its equations and meet its
/// inequalities strictly are in the set.
pub(crate) struct Closure {
    /// Whether each column may have weight. The forms mention no others.
    pub(crate) usable: Vec<bool>,
    /// Forms that are 0.
    pub(crate) equations: Vec<LinearForm>,
    /// Forms that are at least 0.
    pub(crate) inequalities: Vec<LinearForm>,
    /// The weights, which sum to 1, of a device in the set.
    pub(crate) interior: Vec<Rational>,
}

/// A constraint's polynomials by column, and the order that it has reached.
struct Pending {
    entries: Vec<(usize, Poly)>,
    order: usize,
}

impl Pending {
    /// The form of the first order from the present one that is not 0 on the `usable` columns.
    fn form(&mut self, usable: &[bool]) -> LinearForm {
        self.entries.retain(|(column, _)| usable[*column]);
        let orders = self.entries.iter().map(|(_, poly)| poly.coefficients().len()).max();
        loop {
            let coefficients =
                self.entries.iter().map(|(column, poly)| (*column, poly.coefficient(self.order)));
            let form: LinearForm =
                coefficients.filter(|(_, coefficient)| !coefficient.is_zero()).collect();
            if !form.is_empty() || orders <= Some(self.order) {
                return form;
            }
            self.order += 1;
        }
    }
}

/// The closure over `columns` in the `perturbed` game, among the devices that make none of `floors`
/// negative; `None` if they hold no such device.
pub(crate) fn closure(
    problem: &Problem,
    perturbed: &PerturbedGame<Poly>,
    engine: &mut Engine,
    columns: &[Advice],
    floors: Vec<LinearForm>,
) -> Result<Option<Closure>, Cancelled> {
    let mut rows = polynomial_rows(problem, perturbed, columns)?;
    for floor in floors {
        let entries = floor.into_iter().map(|(column, entry)| (column, entry.into())).collect();
        rows.push(Pending { entries, order: 0 });
    }
    let (mut usable, mut equations) = (vec![true; columns.len()], Vec::new());
    for round in 1.. {
        problem.report("seeking a device with slack", round);
        let inequalities = presolve(&mut rows, &mut equations, &mut usable);
        let Some(Widest { weights, strict }) = widest(engine, &usable, &equations, &inequalities)?
        else {
            break;
        };
        if !strict.contains(&false) {
            let total: Rational = weights.iter().sum();
            let interior = weights.iter().map(|weight| weight / &total).collect();
            return Ok(Some(Closure { usable, equations, inequalities, interior }));
        }
        for ((row, form), _) in
            rows.iter_mut().zip(inequalities).zip(strict).filter(|(_, strict)| !strict)
        {
            row.order += 1;
            equations.push(form);
        }
    }
    Ok(None)
}

/// The obedience constraints with their entries as polynomials.
fn polynomial_rows(
    problem: &Problem,
    perturbed: &PerturbedGame<Poly>,
    columns: &[Advice],
) -> Result<Vec<Pending>, Cancelled> {
    let plain = PerturbedGame::<Rational>::steady(problem.form);
    let rhos: Vec<Vec<Rational>> = columns.iter().map(|advice| plain.spread(advice)).collect();
    let rows =
        obedience_constraints(problem.game, &rhos.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let cuts: Vec<_> = rows.iter().map(|row| row.cut(perturbed)).collect();
    let entries = |advice: &Advice| {
        problem.cancel.check()?;
        let column = perturbed.evaluate(perturbed.spread(advice));
        Ok(cuts
            .iter()
            .map(|cut| cut.entry(perturbed, &column))
            .enumerate()
            .filter(|(_, x)| !x.is_zero())
            .collect())
    };
    let by_column: Vec<Vec<(usize, Poly)>> =
        columns.par_iter().with_min_len(8).map(entries).collect::<Result<_, Cancelled>>()?;
    let mut pending: Vec<Pending> =
        rows.iter().map(|_| Pending { entries: Vec::new(), order: 0 }).collect();
    for (column, entries) in by_column.into_iter().enumerate() {
        for (row, entry) in entries {
            pending[row].entries.push((column, entry));
        }
    }
    Ok(pending)
}

/// Rules out the columns that a form of one sign forces to 0, and drops the constraints that no longer
/// constrain. Returns the form of each remaining constraint.
fn presolve(
    rows: &mut Vec<Pending>,
    equations: &mut Vec<LinearForm>,
    usable: &mut [bool],
) -> Vec<LinearForm> {
    loop {
        let mut forms = Vec::new();
        for mut row in std::mem::take(rows) {
            if !row.entries.iter().any(|(column, poly)| usable[*column] && poly.is_negative()) {
                continue;
            }
            let form = row.form(usable);
            if !form.is_empty() {
                forms.push(form);
                rows.push(row);
            }
        }
        for form in equations.iter_mut() {
            form.retain(|(column, _)| usable[*column]);
        }
        equations.retain(|form| !form.is_empty());
        let is_negative = |form: &&LinearForm| form.iter().all(|(_, x)| x.is_negative());
        let is_positive = |form: &&LinearForm| form.iter().all(|(_, x)| x.is_positive());
        let negative = forms.iter().chain(&*equations).filter(is_negative);
        let forcing: Vec<&LinearForm> =
            negative.chain(equations.iter().filter(is_positive)).collect();
        if forcing.is_empty() {
            return forms;
        }
        for (column, _) in forcing.into_iter().flatten() {
            usable[*column] = false;
        }
    }
}

struct Widest {
    /// Up to scale.
    weights: Vec<Rational>,
    /// Whether each inequality is strict.
    strict: Vec<bool>,
}

/// Weights that make as many of the inequalities strict as can be; `None` if all must be 0.
fn widest(
    engine: &mut Engine,
    usable: &[bool],
    equations: &[LinearForm],
    inequalities: &[LinearForm],
) -> Result<Option<Widest>, Cancelled> {
    let mut lp = Lp::new();
    let mut places = Vec::new();
    for usable in usable {
        places.push(usable.then(|| lp.add_column(Rational::ZERO)));
    }
    let total: LinearForm = (0..usable.len()).map(|column| (column, Rational::ONE)).collect();
    let add = |lp: &mut Lp<Rational>, form: &LinearForm, relation: Relation| {
        let row = lp.add_row(relation, Rational::ZERO);
        for (column, entry) in form {
            if let Some(place) = places[*column] {
                lp.add_entry(row, place, entry.clone());
            }
        }
        row
    };
    for form in equations {
        add(&mut lp, form, Relation::Equal);
    }
    let mut margins = Vec::new();
    for form in inequalities.iter().chain([&total]) {
        // form ≥ margin, and margin ≤ 1. The weights may be scaled up, so each margin ends at 0 or 1.
        let row = add(&mut lp, form, Relation::AtLeast);
        let cap = lp.add_row(Relation::AtMost, Rational::ONE);
        let margin = lp.add_column(Rational::ONE);
        lp.add_entry(row, margin, -Rational::ONE);
        lp.add_entry(cap, margin, Rational::ONE);
        margins.push(margin);
    }
    let values = engine.solve_exact(&lp, &mut Basis::default())?.values;
    let mut strict: Vec<bool> =
        margins.iter().map(|&margin| values[margin].is_positive()).collect();
    let weights =
        places.iter().map(|place| place.map_or(Rational::ZERO, |at| values[at].clone())).collect();
    Ok((strict.pop() == Some(true)).then_some(Widest { weights, strict }))
}
