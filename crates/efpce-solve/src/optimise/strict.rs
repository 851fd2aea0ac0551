//! `perfect` devices near the best EFCE of two players.
//!
//! Small trembles cannot upset advice that is strictly best. So the best EFCE is mixed with a little
//! of one in which as much advice as possible is, and the mixture is completed off the path of play.
//! That EFCE also advises all that any does, so few beliefs are left to depend on trembles.

use efpce_game::Component;
use efpce_num::{Cancelled, Random, Rational, dot};
use efpce_plan::Strict;
use efpce_rows::certain;

use super::constant::share;
use super::exact::worth;
use super::standings::Standings;
use crate::pose::problem::Problem;

/// Mixtures of `best` and `strict` that are within the tolerance of the bound if `best` reaches it.
///
/// In the first, the strict EFCE's odds are disturbed by less than its margin, which breaks ties off the
/// path. The second keeps them, for games in which some ties must hold.
pub(super) fn mixtures(
    problem: &Problem,
    standings: &Standings,
    best: &[Component],
    strict: Strict,
) -> Result<[Vec<Component>; 2], Cancelled> {
    let (odds, columns): (Vec<_>, Vec<_>) =
        strict.profiles.into_iter().map(|(odds, actions)| (odds, certain(actions))).unzip();
    let costs = worth(problem, &standings.goal, &columns)?;
    let leeway = strict.margin / (problem.game.payoff_range() + Rational::ONE);
    Ok([disturbed(&odds, &leeway), odds].map(|odds| {
        let share = share(&(&standings.bound - dot(&odds, &costs)), &standings.tolerance);
        let rest = Rational::ONE - &share;
        let most = best.iter().map(|c| Component::new(&c.weight * &rest, c.advice.clone()));
        let added = odds.iter().zip(&columns).map(|(p, c)| Component::new(p * &share, c.clone()));
        let mut components: Vec<Component> = most.chain(added).collect();
        components.retain(|component| !component.weight.is_zero());
        components
    }))
}

/// Decimal odds that differ from `odds` at random, by less than `leeway` in all.
fn disturbed(odds: &[Rational], leeway: &Rational) -> Vec<Rational> {
    const STEPS: usize = 100;
    let largest = odds.iter().max().map_or(leeway, |largest| largest.min(leeway));
    let unit = share(&Rational::from(2 * (STEPS * odds.len()) as i64), largest);
    let mut random = Random::new(0xd157);
    let moved =
        |p: &Rational| ((p / &unit).floor() + Rational::from(random.below(STEPS) as i64)) * &unit;
    let mut moved: Vec<Rational> = odds.iter().map(moved).collect();
    let excess = moved.iter().sum::<Rational>() - Rational::ONE;
    if let Some(heaviest) = moved.iter_mut().max() {
        *heaviest -= &excess;
    }
    moved
}
