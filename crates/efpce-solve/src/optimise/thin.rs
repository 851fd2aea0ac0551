//! Thins a `perfect` device that comes near its bound: few components, and short weights.

use std::collections::HashMap;

use efpce_correlation::{Mixture, Strict};
use efpce_game::{Component, Family, Guarantee};
use efpce_num::{Random, Rational};

use super::constant::share;
use super::standings::Standings;
use crate::perfect::rounding::rounded;
use crate::pose::budget::{BOLD_SIZE, WEIGHT_DIGITS};
use crate::pose::error::{SolveError, optional};
use crate::pose::informed::by_state;
use crate::pose::judge::Checked;
use crate::pose::problem::Problem;

/// `components`, with those that give the same advice made one.
pub(super) fn merged(components: &[Component]) -> Vec<Component> {
    let (mut places, mut merged) = (HashMap::new(), Vec::<Component>::new());
    for component in components.iter().filter(|component| !component.weight.is_zero()) {
        let place = *places.entry(&component.advice).or_insert(merged.len());
        match merged.get_mut(place) {
            Some(same) => same.weight += &component.weight,
            None => merged.push(component.clone()),
        }
    }
    merged
}

/// The strictest EFCE with decimal odds that differ from its own at random, by less than its margin in
/// all. That breaks ties off the path.
pub(super) fn disturbed(problem: &Problem, strict: &Strict) -> Mixture {
    const STEPS: usize = 100;
    let leeway = &strict.margin / (problem.game.payoff_range() + Rational::ONE);
    let largest =
        strict.profiles.iter().map(|(odds, _)| odds).max().map_or(&leeway, |p| p.min(&leeway));
    let unit = share(&Rational::from(2 * STEPS * strict.profiles.len()), largest);
    let (mut random, mut moved) = (Random::new(0xd157), strict.profiles.clone());
    for (odds, _) in &mut moved {
        *odds = ((&*odds / &unit).floor() + Rational::from(random.below(STEPS))) * &unit;
    }
    let excess = moved.iter().map(|(odds, _)| odds).sum::<Rational>() - Rational::ONE;
    if let Some(heaviest) = moved.iter_mut().map(|(odds, _)| odds).max() {
        *heaviest -= &excess;
    }
    moved
}

/// The best `perfect` device without the components that it can spare, and with its weights rounded as far as
/// keeps it so and within the tolerance of the bound. `None` if it reaches the bound exactly, is as thin as it
/// gets, or is large.
pub(super) fn thinned(
    problem: &Problem,
    standings: &Standings,
) -> Result<Option<Checked>, SolveError> {
    let Some(best) = standings.best(Guarantee::Perfect) else { return Ok(None) };
    let Some(witness) = best.witness.as_ref().filter(|own| own.family == Family::Constant) else {
        return Ok(None);
    };
    let ceiling = standings.ceiling(Guarantee::Perfect, None);
    let size = problem.size(best.components.len());
    if size > BOLD_SIZE || standings.value(best) == ceiling || !standings.is_near(None) {
        return Ok(None);
    }
    let problem = problem.under(witness.trembles.clone());
    let normalised =
        |weights: &[Rational]| by_state(problem.game, &best.components, weights, |own| own);
    let accept = |weights: &[Rational]| {
        let Some(weights) = normalised(weights) else { return Ok(None) };
        let parts = weights.into_iter().zip(&best.components);
        let parts = parts.map(|(weight, own)| Component::new(weight, own.advice.clone()));
        let device = problem.with_payoffs(merged(&parts.collect::<Vec<_>>()));
        let serves = standings.value(&device) + &standings.tolerance >= ceiling
            && standings.meets_demands(&device);
        if serves { optional(problem.accept(device.components)) } else { Ok(None) }
    };
    let (mut weights, mut thinnest): (Vec<_>, _) =
        (best.components.iter().map(|own| own.weight.clone()).collect(), None);
    let mut lightest: Vec<usize> = (0..weights.len()).collect();
    lightest.sort_by_key(|&k| &weights[k]);
    for k in lightest.into_iter().take((weights.len() - 1).min(BOLD_SIZE / size)) {
        let weight = std::mem::take(&mut weights[k]);
        match accept(&weights)? {
            None => weights[k] = weight,
            thinner => thinnest = thinner,
        }
    }
    let weights = normalised(&weights).unwrap_or_default();
    let length = |weights: &[Rational]| weights.iter().map(Rational::bits).max();
    let roundings = WEIGHT_DIGITS.map(|digits| {
        by_state(problem.game, &best.components, &weights, |own| rounded(&own, 10_i64.pow(digits)))
    });
    for rounded in roundings.iter().flatten().take_while(|own| length(own) < length(&weights)) {
        if let Some(checked) = accept(rounded)? {
            return Ok(Some(checked));
        }
    }
    Ok(thinnest)
}
