//! Devices in floats, and their rounding to short decimals.

use efpce_game::{Component, Game, Lottery};
use efpce_num::Rational;

/// The most decimal places that a float can carry through [`Draft::rounded`].
pub(crate) const MAX_PLACES: i32 = 15;

/// A device in floats: a weight for each component, and its advice per sequence of the game.
#[derive(Clone)]
pub(crate) struct Draft {
    pub(crate) weights: Vec<f64>,
    pub(crate) advice: Vec<Vec<f64>>,
}

impl Draft {
    /// The device of one component.
    pub(crate) fn single(advice: Vec<f64>) -> Self {
        Self { weights: vec![1.0], advice: vec![advice] }
    }

    /// The floats nearest to the probabilities of [`Self::exact`].
    pub(crate) fn rounded(&self, game: &Game, places: i32) -> Self {
        let floats = |prob: &[f64]| {
            round(prob, places).into_iter().map(move |units| units as f64 / 10f64.powi(places))
        };
        let lotteries = |advice: &Vec<f64>| {
            game.infosets().iter().flat_map(|set| floats(&advice[set.sequences()])).collect()
        };
        Self {
            weights: self.exact_weights(places).iter().map(Rational::to_f64).collect(),
            advice: self.advice.iter().map(lotteries).collect(),
        }
    }

    /// The components, heaviest first, with lotteries of so many decimal `places`.
    pub(crate) fn exact(&self, game: &Game, places: i32) -> Vec<Component> {
        let lottery = |prob: &[f64]| {
            let exact = |units| Rational::new(units, 10i64.pow(places as u32));
            Lottery::new(round(prob, places).into_iter().map(exact).collect())
        };
        let component = |(weight, advice): (Rational, &Vec<f64>)| {
            let lotteries = game.infosets().iter().map(|set| lottery(&advice[set.sequences()]));
            Component::new(weight, lotteries.collect())
        };
        let weights = self.exact_weights(places).into_iter();
        let mut components: Vec<Component> = weights.zip(&self.advice).map(component).collect();
        components.retain(|component| component.weight.is_positive());
        components.sort_by(|a, b| b.weight.cmp(&a.weight));
        components
    }

    /// The weights to so many significant `digits`, since a light component may be all that reaches
    /// some infoset. The heaviest takes what is left.
    fn exact_weights(&self, digits: i32) -> Vec<Rational> {
        let significant = |&weight: &f64| {
            let text = format!("{weight:.*e}", digits as usize - 1);
            text.parse().unwrap_or(Rational::ZERO)
        };
        let mut weights: Vec<Rational> = self.weights.iter().map(significant).collect();
        let heaviest = (0..weights.len()).max_by_key(|&k| &weights[k]).unwrap_or(0);
        let total: Rational = weights.iter().sum();
        let rest = &(&Rational::ONE - &total) + &weights[heaviest];
        if rest.is_positive() {
            weights[heaviest] = rest;
        } else {
            for weight in &mut weights {
                *weight = &*weight / &total;
            }
        }
        weights
    }
}

/// `prob` in whole units of `10^-places` that sum to 1, by the largest remainders.
fn round(prob: &[f64], places: i32) -> Vec<i64> {
    let whole = 10i64.pow(places as u32);
    let total: f64 = prob.iter().sum();
    let share = |action: usize| prob[action] / total * whole as f64;
    let mut units: Vec<i64> = (0..prob.len()).map(|action| share(action) as i64).collect();
    let mut order: Vec<usize> = (0..prob.len()).collect();
    order.sort_by(|&a, &b| share(b).fract().total_cmp(&share(a).fract()));
    let missing = whole - units.iter().sum::<i64>();
    for &action in order.iter().take(missing.max(0) as usize) {
        units[action] += 1;
    }
    // At the last places, the floats' own rounding may leave the sum a few units off.
    let excess = units.iter().sum::<i64>() - whole;
    if let Some(largest) = units.iter_mut().max() {
        *largest -= excess;
    }
    units
}

#[cfg(test)]
mod tests {
    use efpce_num::Random;

    use super::*;

    #[test]
    fn rounded_probabilities_sum_to_one_and_stay_near() {
        let mut random = Random::new(2);
        for places in 1..=MAX_PLACES {
            let weights: Vec<f64> = (0..300).map(|_| random.unit().powi(9)).collect();
            let (units, whole) = (round(&weights, places), 10i64.pow(places as u32));
            assert_eq!(units.iter().sum::<i64>(), whole);
            let total: f64 = weights.iter().sum();
            for (&units, weight) in units.iter().zip(weights) {
                assert!(units >= 0 && (units as f64 - weight / total * whole as f64).abs() < 2.0);
            }
        }
    }
}
