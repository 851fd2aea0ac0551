//! Lemke's algorithm (1965) for linear complementarity, from any complementary basis.

use efpce_num::{Cancel, Random, Rational, Real, Rough};

use crate::tableau::{Kind, Sparse, entry_at};
use crate::{Basis, Lp, Setback, Tableau};

/// Seeks a feasible basis of `lp` in which, for each (column, row) of `pairs`, the column is 0 or the
/// row is tight. The objective is ignored.
///
/// `start` has all free columns, no slack of an equation, and one of each pair. An artificial variable
/// lifts the basic columns of the pairs, and their slacks too if one is negative, each by a random amount, which rules
/// out ties until the end. Other basic variables must stay positive by themselves.
///
/// The result is `None` if `start` is singular, the path ends in a ray, or it
/// is longer than `max_pivots`.
pub fn lemke<F: Real>(
    lp: &Lp<F>,
    pairs: &[(usize, usize)],
    start: &Basis,
    max_pivots: usize,
    cancel: &Cancel,
) -> Result<Option<Basis>, Setback> {
    let Some(first) = Tableau::at(lp, start, cancel)? else { return Ok(None) };
    if first.is_feasible().ok_or(Setback::Imprecise)? {
        return Ok(Some(start.clone()));
    }
    let mut covered = lp.clone();
    let artificial = covered.add_column(F::zero());
    for (variable, lift) in lifts(&first, pairs) {
        for (row, entry) in first.entries(variable) {
            covered.add_entry(row, artificial, entry.times(&lift).negated());
        }
    }
    let mut partner = vec![None; artificial + 1 + lp.rows().len()];
    for &(column, row) in pairs {
        let slack = artificial + 1 + row;
        partner[column] = Some(slack);
        partner[slack] = Some(column);
    }
    let mut tableau =
        Tableau::at(&covered, &start.fitted(&covered), cancel)?.ok_or(Setback::Imprecise)?;
    let mut entering = artificial;
    for pivots in 1..=max_pivots {
        cancel.check()?;
        let mut step = blocking(&tableau, entering, artificial);
        if step.is_err() || tableau.factor.is_stale() {
            tableau.refresh()?;
            step = blocking(&tableau, entering, artificial);
        }
        let Some((position, direction)) = step? else { break };
        let leaving = tableau.head[position];
        let pivot = entry_at(&direction, position).ok_or(Setback::Imprecise)?;
        tableau.exchange(position, entering, &direction, pivot);
        if leaving == artificial {
            tracing::debug!(pivots, "Lemke's path ended");
            let mut basis = tableau.basis();
            basis.columns.pop();
            return Ok(Some(basis));
        }
        let Some(next) = partner[leaving] else { break };
        entering = next;
    }
    Ok(None)
}

/// The basic variables that the artificial one lifts, and by how much.
fn lifts<F: Real>(tableau: &Tableau<F>, pairs: &[(usize, usize)]) -> Sparse<F> {
    let mut is_paired = vec![false; tableau.is_basic.len()];
    for &(column, row) in pairs {
        is_paired[column] = true;
        is_paired[tableau.lp.columns().len() + row] = true;
    }
    let basics = tableau.head.iter().copied().zip(&tableau.values);
    let basics: Vec<_> = basics.filter(|(at, _)| is_paired[*at]).collect();
    let is_slack = |variable: usize| variable >= tableau.lp.columns().len();
    let slacks_too = basics.iter().any(|(at, value)| is_slack(*at) && value.is_negative());
    let exponent = |value: &F| (!value.is_zero()).then(|| value.rough().exponent());
    let least = basics.iter().filter_map(|(_, value)| exponent(value)).min().unwrap_or(0);
    let mut random = Random::new(0x1e3e);
    let lifted = basics.into_iter().filter(|(at, _)| slacks_too || !is_slack(*at));
    let lift = |(at, value): (usize, &F)| {
        let scale = Rational::from(2).pow(exponent(value).unwrap_or(least) as i32 - 30);
        (at, F::from_rational(&(Rational::from((1 << 30) + random.below(1 << 30)) * scale)))
    };
    lifted.map(lift).collect()
}

/// The position that stops `entering` from growing, with its direction. The artificial variable
/// enters just far enough to make the basis feasible, and leaves whenever it can.
fn blocking<F: Real>(
    tableau: &Tableau<F>,
    entering: usize,
    artificial: usize,
) -> Result<Option<(usize, Sparse<F>)>, Setback> {
    let direction = tableau.direction(entering);
    let mut best: Option<(usize, F, Rough)> = None;
    for (at, rate) in &direction {
        if tableau.kind(tableau.head[*at]) != Kind::Bounded {
            continue;
        }
        let rate = if entering == artificial { rate.negated() } else { rate.clone() };
        if rate.sign().ok_or(Setback::Imprecise)?.is_le() {
            continue;
        }
        let value = &tableau.values[*at];
        value.sign().ok_or(Setback::Imprecise)?;
        let ratio = value.rough() / rate.rough();
        let sooner = match &best {
            None => true,
            Some((_, _, least)) if (ratio - *least).abs() > least.abs().shifted(-30) => {
                ratio < *least
            }
            Some((other, other_rate, _)) => {
                let lead = tableau.values[*other].times(&rate).minus(&value.times(other_rate));
                let lead = lead.sign().ok_or(Setback::Imprecise)?;
                lead.is_gt() || (lead.is_eq() && tableau.head[*at] == artificial)
            }
        };
        if sooner {
            best = Some((*at, rate, ratio));
        }
    }
    Ok(best.map(|(position, ..)| (position, direction)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Relation;

    /// w = M z + q with M = [[2, 1], [1, 2]] and q = (−5, −6) has z = (4/3, 7/3).
    #[test]
    fn a_positive_definite_problem_has_its_one_solution() {
        let mut lp = Lp::<Rational>::new();
        let rows = [5, 6].map(|rhs| lp.add_row(Relation::AtLeast, rhs.into()));
        let columns = [0, 1].map(|_| lp.add_column(Rational::ZERO));
        for (row, column, entry) in [(0, 0, 2), (0, 1, 1), (1, 0, 1), (1, 1, 2)] {
            lp.add_entry(rows[row], columns[column], entry.into());
        }
        let (start, cancel) = (Basis::default().fitted(&lp), Cancel::new());
        let basis = lemke(&lp, &[(0, 0), (1, 1)], &start, 10, &cancel).unwrap().unwrap();
        let point = Tableau::at(&lp, &basis, &cancel).unwrap().unwrap().point();
        assert_eq!(point[..2], [Rational::new(4, 3), Rational::new(7, 3)]);
    }
}
