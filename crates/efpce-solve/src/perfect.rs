//! From `limit` to `perfect`. The first step, trying the limit device itself, is taken when a family is
//! accepted; the others are here, in order of cost.

pub(crate) mod rounding;
pub(crate) mod slack;

use efpce_game::{Component, Conditions, Game, Guarantee, Lottery, Trembles};
use efpce_incentives::{all_profiles, weighted};
use efpce_lp::Engine;
use efpce_num::{Poly, Rational, Scalar};

use crate::limit::Found;
use crate::pose::budget::{LARGE_SIZE, SMALL_SIZE};
use crate::pose::error::{SolveError, optional};
use crate::pose::judge::Checked;
use crate::pose::options::Options;
use crate::pose::problem::{Problem, Target};

/// A `perfect` device if `options` want one and one is found, else the device that was `found`, which
/// is also what a cancelled search returns.
pub(crate) fn strengthen(
    problem: &Problem,
    engine: &mut Engine,
    found: Found,
    options: &Options,
) -> Result<Checked, SolveError> {
    if problem.target != Target::Limit
        || found.device.earns(problem.perfection())
        || found.device.earns(Guarantee::Enclosed)
    {
        return Ok(found.device);
    }
    let is_wanted = problem.conditions == Conditions::Obedience
        && options.concept.guarantee() == problem.perfection();
    let better = as_product(problem, &found.family).and_then(|product| match product {
        None if is_wanted => with_slack(problem, engine, &found, options.trembles.is_none()),
        product => Ok(product),
    });
    match optional(better) {
        Ok(Some(better)) => Ok(better),
        Ok(None) | Err(SolveError::Stopped(_)) => Ok(found.device),
        Err(error) => Err(error),
    }
}

/// How often each action is advised, up to the components' total weight.
fn marginals<S: Scalar>(game: &Game, components: &[Component<S>]) -> Vec<Vec<S>> {
    let mut prob: Vec<Vec<S>> =
        game.infosets().iter().map(|set| vec![S::zero(); set.actions().len()]).collect();
    for component in components {
        for (sums, lottery) in prob.iter_mut().zip(&component.advice) {
            for (action, p) in lottery.support() {
                sums[action].add_product(&component.weight, &p);
            }
        }
    }
    prob
}

/// The family's marginals as one component, which is obeyed if the family is a product.
pub(crate) fn as_product(
    problem: &Problem,
    family: &[Component<Poly>],
) -> Result<Option<Checked>, SolveError> {
    let advice = marginals(problem.game, family).into_iter().map(Lottery::new).collect();
    let product = optional(problem.accept_family(&[Component::new(Poly::one(), advice)]))?;
    Ok(product.filter(|checked| checked.earns(problem.perfection())))
}

/// Trembles in the proportions in which `components` advise, and ε² for what they never advise.
pub(crate) fn fitted(game: &Game, components: &[Component]) -> Trembles {
    let mut trembles = Trembles::uniform(Poly::monomial(Rational::ONE, 2));
    for (infoset, prob) in marginals(game, components).into_iter().enumerate() {
        for (action, prob) in prob.into_iter().enumerate().filter(|(_, prob)| !prob.is_zero()) {
            trembles.set(infoset, action, Poly::monomial(prob, 1));
        }
    }
    trembles
}

/// Seeks a constant device over ever more columns, under the given trembles and, if it `may_fit` them,
/// under fitted ones.
fn with_slack(
    problem: &Problem,
    engine: &mut Engine,
    found: &Found,
    may_fit: bool,
) -> Result<Option<Checked>, SolveError> {
    let limit = &found.device.device().components;
    let refitted = may_fit.then(|| problem.under(fitted(problem.game, limit)));
    let all = all_profiles(problem.game, SMALL_SIZE);
    let pools = [&found.support, &found.columns].into_iter().chain(&all);
    for columns in pools.filter(|columns| (1..=LARGE_SIZE).contains(&problem.size(columns.len()))) {
        for (fitted, problem) in std::iter::once(problem).chain(&refitted).enumerate() {
            let perturbed = problem.perturbed(&Poly::epsilon());
            let closure = slack::closure(problem, &perturbed, engine, columns, Vec::new())?;
            tracing::debug!(
                columns = columns.len(),
                fitted,
                found = closure.is_some(),
                "sought a device with slack"
            );
            let Some(closure) = closure else { continue };
            if let Some(checked) = optional(problem.accept(weighted(closure.interior, columns)))? {
                return Ok(Some(checked));
            }
        }
    }
    let is_small = problem.game.node_count() * limit.len() <= SMALL_SIZE / 5;
    if may_fit && is_small { problem.accept_with_any_trembles(limit.clone()) } else { Ok(None) }
}
