//! Seeks the worst and the best perfect equilibrium without a mediator.
//!
//! These form no convex set, so no program bounds them but that of a wider concept. The search lists
//! profiles and supports where they are few, and else starts from the advice of the best mediators and
//! from random odds.

use std::collections::HashSet;

use efpce_game::{Component, Device, Guarantee};
use efpce_lp::Engine;
use efpce_num::{Random, Rational};
use efpce_rows::{Advice, PerturbedGame, all_profiles};

use super::{BEST, Findings, WORST, is_unmediated};
use crate::optimise::complete::{Scope, complete};
use crate::pose::budget::compare::{STARTS, STARTS_SIZE, TREMBLE_SEARCHES};
use crate::pose::budget::perfect::PROFILES;
use crate::pose::error::{SolveError, optional};
use crate::pose::judge::Checked;
use crate::pose::options::Options;
use crate::pose::problem::Problem;
use crate::route;

pub(super) fn search(
    problem: &Problem,
    engine: &mut Engine,
    found: &mut Findings,
) -> Result<(), SolveError> {
    let is_settled = |found: &Findings| found.is_proved(None, WORST) && found.is_proved(None, BEST);
    if !found.devices.iter().any(is_unmediated) {
        let any = optional(route::exact(problem, engine, &Options::default()).map(Some))?;
        found.devices.extend(any.map(|(checked, _)| checked.into_device()));
    }
    if is_settled(found) {
        return Ok(());
    }
    let (profiles, starts) = (profiles(problem, &found.devices)?, starts(problem, &found.devices));
    for end in [BEST, WORST] {
        try_profiles(problem, found, &profiles, end)?;
    }
    if is_settled(found) {
        return Ok(());
    }
    let mut keep = |checked: Checked| found.devices.push(checked.into_device());
    route::uncorrelated(problem, &starts, &mut keep)
}

/// Devices of one component to try as they are: all pure profiles, or else the components of `devices`,
/// each completed off its path.
fn profiles(problem: &Problem, devices: &[Device]) -> Result<Vec<Device>, SolveError> {
    let alone = |advice: Advice| vec![Component::new(Rational::ONE, advice)];
    let mut profiles: Vec<Vec<Component>> = Vec::new();
    match all_profiles(problem.game, PROFILES) {
        Some(all) => profiles.extend(all.into_iter().map(alone)),
        None => {
            let mut seen = HashSet::new();
            let components = devices.iter().flat_map(|device| &device.components);
            for component in components.filter(|own| seen.insert(&own.advice)) {
                let mut profile = alone(component.advice.clone());
                for scope in [Scope::AfterSlips, Scope::OffPath] {
                    complete(problem, &mut profile, scope)?;
                    profiles.push(profile.clone());
                }
            }
            profiles.dedup();
        }
    }
    let priced = |profile| problem.cancel.check().map(|()| problem.with_payoffs(profile));
    Ok(profiles.into_iter().map(priced).collect::<Result<_, _>>()?)
}

/// Keeps the one of `profiles` that goes furthest towards `end` and is `perfect`, if it beats all so far.
fn try_profiles(
    problem: &Problem,
    found: &mut Findings,
    profiles: &[Device],
    end: usize,
) -> Result<(), SolveError> {
    let value = |device: &Device| found.ends[end].value(device);
    let held = found.devices.iter().filter(|own| is_unmediated(own)).map(value).max();
    let mut better: Vec<&Device> = profiles.iter().filter(|own| Some(value(own)) > held).collect();
    better.sort_by_cached_key(|profile| -value(profile));
    let mut searches = 0;
    for (tried, profile) in better.into_iter().enumerate() {
        problem.report("trying profiles without a mediator", tried);
        let components = || profile.components.clone();
        if optional(problem.accept_as(components(), Guarantee::Efce))?.is_none() {
            continue;
        }
        let mut checked = optional(problem.accept(components()))?;
        if checked.is_none() && searches < TREMBLE_SEARCHES {
            searches += 1;
            checked = optional(problem.accept_with_any_trembles(components()))?;
        }
        if let Some(checked) = checked {
            found.devices.push(checked.into_device());
            break;
        }
    }
    Ok(())
}

/// Odds by sequence from which to seek mixed equilibria: how often the latest `devices` give each advice,
/// and then random ones.
fn starts(problem: &Problem, devices: &[Device]) -> Vec<Vec<f64>> {
    let (game, steady) = (problem.game, PerturbedGame::<f64>::steady(problem.form));
    let count = (STARTS_SIZE / game.node_count()).min(STARTS);
    let mean = |device: &Device| {
        let mut sums = vec![0.0; game.sequence_count()];
        for component in &device.components {
            for (sum, odds) in sums.iter_mut().zip(steady.spread(&component.advice)) {
                *sum += component.weight.to_f64() * odds;
            }
        }
        sums
    };
    let mut random = Random::new(0xa10e);
    let drawn = || {
        let mut odds: Vec<f64> =
            (0..game.sequence_count()).map(|_| random.unit().powi(3)).collect();
        for set in game.infosets() {
            let sum: f64 = odds[set.sequences()].iter().sum();
            odds[set.sequences()].iter_mut().for_each(|odds| *odds /= sum);
        }
        odds
    };
    let means = devices.iter().rev().map(mean).take(count.div_ceil(2));
    means.chain(std::iter::repeat_with(drawn)).take(count).collect()
}
