//! From `limit` to `perfect`. The first step, trying the limit device itself, is taken when a family is
//! accepted; the others are here, in order of cost.

use efpce_game::{Component, Conditions, Game, Guarantee, Lottery, Trembles};
use efpce_lp::Engine;
use efpce_num::{Cancelled, Poly, Rational, Scalar};
use efpce_rows::Advice;

use crate::checked::Checked;
use crate::family::Found;
use crate::problem::Problem;
use crate::{Concept, Options, seeds, slack};

/// All pure profiles are tried when there are at most this many.
pub(crate) const MAX_PROFILES: usize = 20_000;
/// A device with slack is not sought over columns whose number times the game's sequences exceeds this.
const MAX_ENTRIES: usize = 2_000_000;

/// A `perfect` device if `options` want one and one is found, else the device that was `found`, which
/// is also what a cancelled search returns.
pub(crate) fn strengthen(
    problem: &Problem,
    engine: &mut Engine,
    found: Found,
    options: &Options,
) -> Checked {
    if !matches!(found.device.device().guarantee, Some(Guarantee::Limit | Guarantee::Trigger)) {
        return found.device;
    }
    let search = options.concept == Concept::Efpce && problem.conditions == Conditions::Obedience;
    let better = as_product(problem, &found.family).and_then(|product| match product {
        None if search => with_slack(problem, engine, &found, options.trembles.is_none()),
        product => Ok(product),
    });
    better.ok().flatten().unwrap_or(found.device)
}

/// How often each action is advised, up to the components' total weight.
fn marginals<S: Scalar>(game: &Game, components: &[Component<S>]) -> Vec<Vec<S>> {
    let mut odds: Vec<Vec<S>> =
        game.infosets().iter().map(|set| vec![S::zero(); set.actions().len()]).collect();
    for component in components {
        for (sums, lottery) in odds.iter_mut().zip(&component.advice) {
            lottery
                .support()
                .for_each(|(action, p)| sums[action].add_product(&component.weight, &p));
        }
    }
    odds
}

/// The family's marginals as one component, which is obeyed if the family is a product.
pub(crate) fn as_product(
    problem: &Problem,
    family: &[Component<Poly>],
) -> Result<Option<Checked>, Cancelled> {
    let advice = marginals(problem.game, family).into_iter().map(Lottery::new).collect();
    let product = problem.accept_family(&[Component::new(Poly::one(), advice)])?;
    Ok(product.filter(|checked| checked.device().guarantee == Some(Guarantee::Perfect)))
}

/// Trembles in the proportions in which `components` advise, and ε² for what they never advise.
pub(crate) fn fitted(game: &Game, components: &[Component]) -> Trembles {
    let mut trembles = Trembles::uniform(Poly::monomial(Rational::ONE, 2));
    for (infoset, odds) in marginals(game, components).into_iter().enumerate() {
        for (action, odds) in odds.into_iter().enumerate().filter(|(_, odds)| !odds.is_zero()) {
            trembles.set(infoset, action, Poly::monomial(odds, 1));
        }
    }
    trembles
}

/// Every pure profile, if there are at most `most`.
pub(crate) fn all_profiles(game: &Game, most: usize) -> Option<Vec<Advice>> {
    let sizes = || game.infosets().iter().map(|set| set.actions().len());
    let count =
        sizes().try_fold(1usize, |count, size| count.checked_mul(size).filter(|&n| n <= most))?;
    let profile = |index: usize| {
        let digits =
            sizes().scan(index, |rest, size| Some(std::mem::replace(rest, *rest / size) % size));
        seeds::certain(digits.collect())
    };
    Some((0..count).map(profile).collect())
}

fn with_slack(
    problem: &Problem,
    engine: &mut Engine,
    found: &Found,
    may_fit: bool,
) -> Result<Option<Checked>, Cancelled> {
    let limit = &found.device.device().components;
    let refitted =
        may_fit.then(|| Problem { trembles: fitted(problem.game, limit), ..problem.clone() });
    let all = all_profiles(problem.game, MAX_PROFILES);
    let pools = [&found.support, &found.columns].into_iter().chain(&all);
    for columns in
        pools.filter(|columns| columns.len() * problem.game.sequence_count() <= MAX_ENTRIES)
    {
        for (fitted, problem) in std::iter::once(problem).chain(&refitted).enumerate() {
            let closure = slack::closure(problem, engine, columns)?;
            tracing::debug!(
                columns = columns.len(),
                fitted,
                found = closure.is_some(),
                "sought a device with slack"
            );
            let weighted = closure.into_iter().flat_map(|closure| closure.interior).zip(columns);
            let components = weighted.filter(|(weight, _)| !weight.is_zero());
            let components: Vec<_> =
                components.map(|(weight, advice)| Component::new(weight, advice.clone())).collect();
            if !components.is_empty()
                && let Some(checked) = problem.accept(components)?
            {
                return Ok(Some(checked));
            }
        }
    }
    if may_fit {
        Checked::with_any_trembles(problem.game, limit.clone(), problem.cancel)
    } else {
        Ok(None)
    }
}
