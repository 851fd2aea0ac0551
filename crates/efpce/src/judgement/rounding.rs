//! A device whose decimals are refuted, though the fractions that they were rounded from hold.

use crate::{Device, Game, JudgeOptions, Lottery, Rational, judge};

/// Decimals of fewer places are meant as they stand, and those of more are not from a printout.
const PLACES: std::ops::RangeInclusive<i32> = 2..=20;

/// A sentence on the simple fractions near the probabilities of `device`, if the verifier accepts those.
pub(crate) fn hint(game: &Game, device: &Device, options: &JudgeOptions) -> Option<String> {
    let (mut components, mut changes) = (device.components.clone(), Vec::new());
    let mut weights: Vec<_> = components.iter().map(|one| one.weight.clone()).collect();
    simplify(&mut weights, &mut changes);
    for (component, weight) in components.iter_mut().zip(weights) {
        component.weight = weight;
        for lottery in &mut component.advice {
            if let Lottery::Mixed(probabilities) = lottery {
                simplify(probabilities, &mut changes);
            }
        }
    }
    let changes = (!changes.is_empty()).then(|| changes.join(" and "))?;
    let options = JudgeOptions { proof: None, ..options.clone() };
    let guarantee = judge(game, &Device::new(components), &options).ok()?.verified?.guarantee;
    Some(format!(
        "decimals are exact here. With fractions close to them, such as {changes}, the device is \
         verified as `{guarantee}`"
    ))
}

/// Replaces decimals by the simplest fractions within a unit of their last place, if those sum to 1.
/// The first two `changes` are kept.
fn simplify(probabilities: &mut [Rational], changes: &mut Vec<String>) {
    let ten = Rational::from(10);
    let ends =
        |&places: &i32| probabilities.iter().all(|p| (p * &ten.pow(places)).denominator().is_one());
    let Some(places) = (0..=*PLACES.end()).find(ends).filter(|n| PLACES.contains(n)) else {
        return;
    };
    // A double has about sixteen digits, however many are printed.
    let unit = ten.pow(-places.min(15));
    let simplest = |p: &Rational| match p > &unit {
        true => Rational::simplest_between(&(p - &unit), &(p + &unit)),
        false => Rational::ZERO,
    };
    let simple: Vec<_> = probabilities.iter().map(simplest).collect();
    if simple.iter().sum::<Rational>().is_one() {
        for (p, fraction) in probabilities.iter_mut().zip(simple) {
            if *p != fraction && changes.len() < 2 {
                changes.push(format!("{fraction} for {}", p.to_decimal(places as usize)));
            }
            *p = fraction;
        }
    }
}
