//! Coefficients of trembles under which the leading terms of each constraint sum to at least 0.
//!
//! In the logarithms of the coefficients, log(positive terms / negative terms) is nearly linear. Its shortfalls
//! are driven to 0 by the method of Levenberg and Marquardt.

use std::collections::BTreeMap;

use efpce_num::{Cancel, Cancelled, Lu, Rational};

use super::Front;

/// The margins that are asked of each logarithm, in turn. A wide one allows short coefficients.
const MARGINS: [f64; 3] = [0.2, 0.002, 0.0];
/// A logarithm this near 0 is taken for it.
pub(super) const TIGHT: f64 = 1e-9;
const STEPS: usize = 60;
/// The most that one step changes a logarithm by.
const LONGEST_STEP: f64 = 2.0;

/// The logarithm of each coefficient, by sequence. Those left out are 0.
pub(super) type Logs = BTreeMap<usize, f64>;

/// log(positive terms / negative terms) and its slopes; NaN if all terms are 0.
pub(super) fn ratio(lead: &Front, logs: &Logs) -> (f64, Logs) {
    let size = |(term, coefficient): (&Vec<usize>, &Rational)| {
        coefficient.to_f64() * term.iter().filter_map(|at| logs.get(at)).sum::<f64>().exp()
    };
    let sum = |sign: f64| lead.iter().map(|term| (sign * size(term)).max(0.0)).sum::<f64>();
    let (positive, negative, mut slopes) = (sum(1.0), sum(-1.0), Logs::new());
    for term in lead.iter().filter(|(_, coefficient)| !coefficient.is_zero()) {
        let share = size(term) / if term.1.is_positive() { positive } else { negative };
        term.0.iter().for_each(|&at| *slopes.entry(at).or_default() += share);
    }
    ((positive / negative).ln(), slopes)
}

/// The best coefficients that are found, and the `leads` that they leave negative, the worst first. Unless they
/// `may_differ`, all are 1.
pub(super) fn balance(
    leads: &[Front],
    may_differ: bool,
    cancel: &Cancel,
) -> Result<(Logs, Vec<usize>), Cancelled> {
    let failing = |logs: &Logs, least: f64| {
        let mut failing: Vec<_> =
            leads.iter().map(|lead| ratio(lead, logs).0).enumerate().collect();
        failing.retain(|(_, ratio)| *ratio < least);
        failing.sort_by(|a, b| a.1.total_cmp(&b.1));
        failing.into_iter().map(|(at, _)| at).collect::<Vec<_>>()
    };
    let (mut logs, hopeless) =
        (Logs::new(), failing(&Logs::new(), if may_differ { f64::MIN } else { -TIGHT }));
    if !hopeless.is_empty() || !may_differ {
        return Ok((logs, hopeless));
    }
    // Two leads that are opposite make an equation, which can have no margin.
    let is_opposite = |a: &Front, b: &Front| {
        let factor = a.values().zip(b.values()).find(|(x, _)| !x.is_zero()).map(|(x, y)| y / x);
        let is_multiple = |factor: Rational| {
            factor.is_negative() && a.values().zip(b.values()).all(|(x, y)| x * &factor == *y)
        };
        a.keys().eq(b.keys()) && factor.is_some_and(is_multiple)
    };
    let is_equation: Vec<bool> =
        leads.iter().map(|a| leads.iter().any(|b| is_opposite(a, b))).collect();
    for margin in MARGINS {
        let wanted = |at: usize| if is_equation[at] { 0.0 } else { margin };
        logs.clear();
        for _ in 0..STEPS {
            let rows = leads.iter().enumerate().map(|(at, lead)| {
                let (ratio, slopes) = ratio(lead, &logs);
                (wanted(at) - ratio, slopes)
            });
            let rows: Vec<_> = rows.filter(|(shortfall, _)| *shortfall > 1e-14).collect();
            if !step(&rows, &mut logs, cancel)? {
                break;
            }
        }
        if failing(&logs, -TIGHT).is_empty() {
            break;
        }
    }
    let failing = failing(&logs, -TIGHT);
    Ok((logs, failing))
}

/// Moves `logs` by Jᵀ·(J·Jᵀ + λ)⁻¹·shortfalls, and says whether that is a move.
fn step(rows: &[(f64, Logs)], logs: &mut Logs, cancel: &Cancel) -> Result<bool, Cancelled> {
    cancel.check()?;
    let damping = rows.iter().map(|(shortfall, _)| 0.1 * shortfall).fold(1e-10, f64::max);
    let product =
        |a: &Logs, b: &Logs| a.iter().filter_map(|(at, x)| Some(x * b.get(at)?)).sum::<f64>();
    let column = |at: usize| {
        let entries = rows.iter().map(move |(_, slopes)| product(slopes, &rows[at].1)).enumerate();
        entries.filter(|(_, entry)| *entry != 0.0).chain([(at, damping)])
    };
    let Ok(lu) = Lu::factor(rows.len(), (0..rows.len()).map(column), cancel) else {
        return Ok(false);
    };
    let mut steps = Logs::new();
    for ((_, slopes), weight) in rows.iter().zip(lu.solve(rows.iter().map(|row| row.0).collect())) {
        slopes.iter().for_each(|(&at, slope)| *steps.entry(at).or_default() += weight * slope);
    }
    let longest = steps.values().map(|step| step.abs()).fold(0.0, f64::max);
    for (at, step) in steps {
        *logs.entry(at).or_default() += step * (LONGEST_STEP / longest.max(LONGEST_STEP));
    }
    Ok(longest > 1e-14)
}
