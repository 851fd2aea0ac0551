//! `perfect` devices near the best EFCE.
//!
//! Small trembles cannot upset advice that is strictly best. So the best EFCE is mixed with a little
//! of one whose advice is, and the mixture is completed off the path of play.

use std::collections::HashMap;

use efpce_correlation::{Mixture, Strict};
use efpce_game::{Component, Device, Family, Guarantee};
use efpce_num::{Random, Rational};

use super::constant::share;
use super::pursuit::components;
use super::standings::Standings;
use crate::perfect::rounding::rounded;
use crate::pose::budget::{BOLD_SIZE, WEIGHT_DIGITS};
use crate::pose::error::{SolveError, optional};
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

/// `best` with as much of `spice` as costs half the tolerance; the other half is left for rounding.
pub(super) fn blend(
    problem: &Problem,
    standings: &Standings,
    best: &Mixture,
    spice: &Mixture,
) -> Vec<Component> {
    let [best, spice] = [best, spice].map(|mixture| problem.with_payoffs(components(mixture)));
    let loss = standings.value(&best) - standings.value(&spice);
    let share = share(&(&loss + &loss), &standings.tolerance);
    let scaled = |device: Device, share: Rational| {
        device
            .components
            .into_iter()
            .map(move |own| Component::new(own.weight * &share, own.advice))
    };
    merged(&scaled(best, Rational::ONE - &share).chain(scaled(spice, share)).collect::<Vec<_>>())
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

/// The best `perfect` device with its weights rounded as far as keeps it so, and within the tolerance
/// of the bound. `None` if it reaches the bound exactly, is as short as can be, or is large.
pub(super) fn shortened(
    problem: &Problem,
    standings: &Standings,
) -> Result<Option<Checked>, SolveError> {
    let Some(best) = standings.best(Guarantee::Perfect) else { return Ok(None) };
    let Some(witness) = best.witness.as_ref().filter(|own| own.family == Family::Constant) else {
        return Ok(None);
    };
    let ceiling = standings.ceiling(Guarantee::Perfect, None);
    let is_large = problem.size(best.components.len()) > BOLD_SIZE;
    if is_large || standings.value(best) == ceiling || !standings.is_near(None) {
        return Ok(None);
    }
    let weights: Vec<Rational> = best.components.iter().map(|own| own.weight.clone()).collect();
    let length = |weights: &[Rational]| weights.iter().map(Rational::bits).max();
    for rounded in WEIGHT_DIGITS.map(|digits| rounded(&weights, 10_i64.pow(digits))) {
        if length(&rounded) >= length(&weights) {
            break;
        }
        let parts = rounded.into_iter().zip(&best.components);
        let parts: Vec<_> =
            parts.map(|(weight, own)| Component::new(weight, own.advice.clone())).collect();
        let device = problem.with_payoffs(merged(&parts));
        if standings.value(&device) + &standings.tolerance >= ceiling
            && standings.meets_demands(&device)
            && let Some(checked) =
                optional(problem.under(witness.trembles.clone()).accept(device.components))?
        {
            return Ok(Some(checked));
        }
    }
    Ok(None)
}
