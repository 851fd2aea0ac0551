//! Short weights for a device with slack. Draws whose weights are short decimals cut the unit interval
//! at few places, so many of them share few components.

use efpce_incentives::mixtures;
use efpce_lp::{Basis, Engine, Lp, Relation, Verdict};
use efpce_num::{Cancelled, Rational};

use super::slack::{Closure, LinearForm};
use crate::pose::budget::DENOMINATORS;

/// The weights of a device in the set: that with most slack, rounded as far as it can bear.
pub(crate) fn shortest(engine: &mut Engine, closure: Closure) -> Result<Vec<Rational>, Cancelled> {
    let Some(central) = most_slack(engine, &closure)? else { return Ok(closure.interior) };
    let holds = |weights: &Vec<Rational>| {
        let value =
            |form: &LinearForm| form.iter().map(|(k, x)| x * &weights[*k]).sum::<Rational>();
        closure.equations.iter().all(|form| value(form).is_zero())
            && closure.inequalities.iter().all(|form| value(form).is_positive())
    };
    let mut candidates = DENOMINATORS.iter().map(|&parts| rounded(&central, parts));
    Ok(candidates.find(holds).unwrap_or(central))
}

/// The weights that maximise the least inequality, each divided by its largest entry.
fn most_slack(engine: &mut Engine, closure: &Closure) -> Result<Option<Vec<Rational>>, Cancelled> {
    let count = closure.usable.len();
    let mut lp: Lp<Rational> = mixtures(count);
    let unusable: LinearForm =
        (0..count).filter(|&k| !closure.usable[k]).map(|k| (k, Rational::ONE)).collect();
    let least = lp.add_column(Rational::ONE);
    let equations = closure.equations.iter().chain([&unusable]).map(|form| (form, Relation::Equal));
    for (form, relation) in
        equations.chain(closure.inequalities.iter().map(|form| (form, Relation::AtLeast)))
    {
        let Some(largest) = form.iter().map(|(_, entry)| entry.abs()).max() else { continue };
        let row = lp.add_row(relation, Rational::ZERO);
        for (column, entry) in form {
            lp.add_entry(row, *column, entry / &largest);
        }
        if relation == Relation::AtLeast {
            lp.add_entry(row, least, -Rational::ONE);
        }
    }
    let mut solution = engine.solve_exact(&lp, &mut Basis::default())?;
    solution.values.truncate(count);
    Ok((solution.verdict == Verdict::Optimal).then_some(solution.values))
}

/// `weights` in multiples of 1/`parts`, with the same sum: those with the largest remainders go up.
pub(crate) fn rounded(weights: &[Rational], parts: i64) -> Vec<Rational> {
    let parts = Rational::from(parts);
    let mut counts: Vec<Rational> =
        weights.iter().map(|weight| (weight * &parts).floor()).collect();
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by_cached_key(|&k| &counts[k] - &weights[k] * &parts);
    let missing = (&parts - counts.iter().sum::<Rational>()).to_i64().unwrap_or(0);
    for &k in order.iter().take(missing as usize) {
        counts[k] += Rational::ONE;
    }
    counts.iter().map(|count| count / &parts).collect()
}
