//! Seeks the worst and the best perfect equilibrium without a mediator.
//!
//! These form no convex set, so no program bounds them but that of a wider concept. They are enumerated if the game is
//! small. Where that is refused or leaves some open, the search starts from the advice of the best mediators and from
//! random probabilities.

use std::collections::HashSet;

use efpce_game::{Component, Concept, Device, Guarantee};
use efpce_incentives::Advice;
use efpce_lp::Engine;
use efpce_num::Rational;

use super::{BEST, Findings, WORST, is_unmediated};
use crate::methods;
use crate::methods::starts::{mixed_starts, pure_equilibria};
use crate::optimise::complete::Completion;
use crate::pose::budget::PURE_STARTS;
use crate::pose::error::{SolveError, optional};
use crate::pose::judge::Checked;
use crate::pose::options::Options;
use crate::pose::problem::Problem;

pub(super) fn search(
    problem: &Problem,
    engine: &mut Engine,
    found: &mut Findings,
) -> Result<(), SolveError> {
    let is_settled = |found: &Findings| found.is_proved(None, WORST) && found.is_proved(None, BEST);
    if !found.devices.iter().any(is_unmediated) {
        let any = optional(methods::exact(problem, engine, &Options::default()).map(Some))?;
        found.devices.extend(any.map(|(checked, _)| checked.into_device()));
    }
    if is_settled(found) {
        return Ok(());
    }
    match crate::equilibria::list(problem, engine, Concept::Perfect, false, 10) {
        Ok(listed) => {
            found
                .devices
                .extend(listed.equilibria.into_iter().map(|mut own| own.devices.swap_remove(0)));
            if listed.complete {
                return Ok(());
            }
        }
        Err(SolveError::Usage(_)) => {}
        Err(error) => return Err(error),
    }
    let devices: Vec<_> =
        found.devices.iter().rev().map(|device| device.components.clone()).collect();
    let profiles = profiles(problem, &devices)?;
    for end in [BEST, WORST] {
        try_profiles(problem, found, &profiles, end)?;
    }
    if is_settled(found) {
        return Ok(());
    }
    let mut keep = |checked: Checked| found.devices.push(checked.into_device());
    methods::uncorrelated(problem, &mixed_starts(problem, &devices), &mut keep)
}

/// Devices of one component to try as they are: the components of `devices`,
/// each completed off its path, and what best responses make of them.
fn profiles(problem: &Problem, devices: &[Vec<Component>]) -> Result<Vec<Device>, SolveError> {
    let alone = |advice: Advice| vec![Component::new(Rational::ONE, advice)];
    let mut profiles: Vec<_> = pure_equilibria(problem, devices)?.into_iter().map(alone).collect();
    let mut seen = HashSet::new();
    for component in devices.iter().flatten().filter(|own| seen.insert(&own.advice)) {
        let profile = alone(component.advice.clone());
        let mut completion = Completion::new(problem, &profile);
        completion.settle(problem)?;
        profiles.push(completion.components());
        profiles.push(profile);
    }
    profiles.dedup();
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
        if checked.is_none() && searches < PURE_STARTS / 4 {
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
