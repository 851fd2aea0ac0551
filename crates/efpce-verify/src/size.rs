//! How large the functions of ε in a walk can be, which the bound on a false tie depends on.
//!
//! The **size** of a quotient of integer polynomials is the degree of its numerator plus log₂ of the
//! sum of that numerator's coefficients, without their signs. Sizes at most add under products.
//!
//! Every value of a walk is a sum of products, each with one weight, at most one payoff and, for each
//! move on one path, a chance probability or at most one tremble and one advised probability. Over the common
//! denominator, it is therefore no larger than the sizes of these inputs, each counted as often as
//! one path can meet it, plus log₂ of the number of products.

use efpce_game::{Component, Game, Lottery, Node, Trembles};
use efpce_num::{Cancel, Cancelled, Poly, Rational, Series};

use crate::verdict::VerifyError;

/// A number or a polynomial.
pub(crate) trait Input {
    fn coefficients(&self) -> &[Rational];
}

impl Input for Rational {
    fn coefficients(&self) -> &[Rational] {
        std::slice::from_ref(self)
    }
}

impl Input for Poly {
    fn coefficients(&self) -> &[Rational] {
        Poly::coefficients(self)
    }
}

/// Declines a check in series whose values may have this size.
pub(crate) fn admit(size: usize) -> Result<(), VerifyError> {
    if size < Series::MOST_SIZE {
        return Ok(());
    }
    Err(VerifyError::TooLarge(format!(
        "the check is too large: the degree of its functions of ε and their length in bits may sum \
         to {size}, and ties are safely decided only below {}; trembles of lower order, or shorter \
         numbers, need less",
        Series::MOST_SIZE
    )))
}

/// A bound on the size of every value in a walk with these components.
pub(crate) fn of_walk<T: Input + PartialEq>(
    game: &Game,
    trembles: &Trembles,
    components: &[Component<T>],
    cancel: &Cancel,
) -> Result<usize, Cancelled> {
    let mut size = of_list(components.iter().map(|component| &component.weight), cancel)?;
    // By perfect recall, a path meets each infoset, and so each lottery, at most once.
    // One that the first component has too adds no new denominator.
    for (index, component) in components.iter().enumerate() {
        for (lottery, first) in component.advice.iter().zip(&components[0].advice) {
            if let Lottery::Mixed(probs) = lottery
                && (index == 0 || lottery != first)
            {
                size = size.saturating_add(of_list(probs, cancel)?);
            }
        }
    }
    Ok(size.saturating_add(of_game(game, trembles, cancel)?))
}

/// What the payoffs, chance, the trembles and the number of products add to a value's size.
pub(crate) fn of_game(
    game: &Game,
    trembles: &Trembles,
    cancel: &Cancel,
) -> Result<usize, Cancelled> {
    let (mut depths, mut uses) = (vec![0u32; game.node_count()], vec![0; game.chance_sets().len()]);
    for node in 0..game.node_count() {
        if let Some((parent, _)) = game.parent(node) {
            depths[node] = depths[parent] + 1;
        }
        if let Node::Chance(set) = game.node(node) {
            uses[set] += 1;
        }
    }
    let depth = depths.into_iter().max().unwrap_or(0) as usize;

    // With A actions, β = η + ρ − Σ η·ρ has A + 2 terms. So a difference of two values has at most
    // 2 · components · nodes · (A + 2)^depth products, and the first three factors are below 2¹²⁸.
    let actions = game.infosets().iter().map(|set| set.actions().len()).max().unwrap_or(0);
    let mut size = depth.saturating_mul(length(actions + 2)).saturating_add(128);
    let mut count = |times: usize, each: usize| {
        size = size.saturating_add(times.saturating_mul(each));
    };
    count(1, of_list(game.leaves().flatten(), cancel)?);
    for (set, uses) in game.chance_sets().iter().zip(uses) {
        count(depth.min(uses), of_list(set.odds(), cancel)?);
    }
    count(depth, of_list([trembles.default_bound()], cancel)?);
    for (.., bound) in trembles.overrides() {
        count(1, of_list([bound], cancel)?);
    }
    Ok(size)
}

/// A bound on the size of the common denominator of `list`, and of any sum of its members over it.
pub(crate) fn of_list<'a, T: Input + 'a>(
    list: impl IntoIterator<Item = &'a T>,
    cancel: &Cancel,
) -> Result<usize, Cancelled> {
    let mut common = Rational::ONE;
    let (mut degree, mut longest, mut count) = (0, 0, 0);
    for member in list {
        degree = degree.max(member.coefficients().len().saturating_sub(1));
        for coefficient in member.coefficients() {
            longest = longest.max(coefficient.bits());
            count += 1;
            let missing = (coefficient * &common).denominator();
            if !missing.is_one() {
                common *= missing;
                if common.bits() > 4096 {
                    cancel.check()?;
                }
            }
        }
    }
    Ok(degree + common.bits() + longest + length(count))
}

/// The number of bits of `count`.
fn length(count: usize) -> usize {
    (usize::BITS - count.leading_zeros()) as usize
}

#[cfg(test)]
mod tests {
    use efpce_num::{Random, Scalar};

    use super::*;
    use crate::play::{Perturbation, Play};
    use crate::seat::Seat;
    use crate::values::obedient;

    /// The size of `poly`, rounded up, straight from the definition.
    fn size(poly: &Poly) -> usize {
        let mut whole = poly.clone();
        while let Some(fraction) = whole.coefficients().iter().find(|c| !c.denominator().is_one()) {
            whole = whole.times(&fraction.denominator().into());
        }
        let sum: Rational = whole.coefficients().iter().map(Rational::abs).sum();
        whole.coefficients().len() + sum.bits()
    }

    #[test]
    fn no_value_of_a_walk_in_whole_polynomials_exceeds_the_bound() {
        let (mut random, never) = (Random::new(5), Cancel::new());
        let mut long = || Rational::new(1, 2 + random.below(1 << 30) as i64).pow(10);
        for seed in 0..8 {
            let game =
                efpce_zoo::generate(&format!("random,seed={seed},depth=4,actions=2")).unwrap();
            let mut advice = Vec::new();
            for _ in game.infosets() {
                let prob = if seed % 2 == 0 { long() } else { Rational::ONE };
                advice.push(Lottery::new(vec![Rational::ONE - &prob, prob]));
            }
            let components = [Component::new(Rational::ONE, advice)];
            let trembles = Trembles::uniform(Poly::monomial(long(), 3));
            let bound = of_walk(&game, &trembles, &components, &never).unwrap();
            let perturbation = Perturbation::new(&game, &trembles, &Poly::epsilon());
            let play = Play::constant(&game, &components, perturbation);
            let mut largest = 0;
            for seat in Seat::all(&game) {
                let values = obedient(&play, &seat, &[], &never).unwrap();
                largest = values[0].q.iter().map(size).fold(largest, usize::max);
            }
            assert!(largest <= bound && bound < 10 * largest, "{seed}: {largest}, {bound}");
        }
    }
}
