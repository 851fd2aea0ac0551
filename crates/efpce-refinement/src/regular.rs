//! Regular witnesses: from a rough point to the root of the leading equations, in fractions where it has them.

mod block;
mod path;
mod sample;

use efpce_game::concept::Trembling;
use efpce_game::regular::{Equation, Regular, Unknown};
use efpce_game::{Component, Device, Family, Game, Guarantee, Lottery, Trembles, Witness};
use efpce_num::{
    Cancel, Cancelled, Dual, Field, Jacobian, Poly, Rational, Real, Rough, Scalar, Wide,
};
use efpce_verify::expansion::{Case, Expansion, Polynomial};
use efpce_verify::{VerifyError, regular::variables};
pub use path::follow;
pub use sample::{MOST_DIGITS, sample};

/// A root is found to so many bits. A number is taken for a fraction if that has a ninth fewer.
const ROOT_BITS: i32 = 900;
/// The decimal places of an enclosed number, and of the radius around it.
const PLACES: [i32; 2] = [40, 35];

/// A proposal for a regular witness, whose point may be rough.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub(crate) components: Vec<Component>,
    pub(crate) trembles: Trembles,
    pub(crate) unknowns: Vec<Unknown>,
    pub(crate) equations: Vec<Equation>,
    pub(crate) trembling: Trembling,
}

impl Draft {
    /// The draft in which the lotteries that all `components` share at `infosets` keep their players indifferent.
    pub fn mixing(
        game: &Game,
        components: Vec<Component>,
        trembles: Trembles,
        infosets: &[usize],
    ) -> Self {
        let (mut unknowns, mut equations) = (Vec::new(), Vec::new());
        for &infoset in infosets {
            let start = game.infosets()[infoset].sequences().start;
            let support: Vec<usize> =
                components[0].advice[infoset].support().map(|(action, _)| start + action).collect();
            for &sequence in &support[1..] {
                unknowns.push(Unknown { sequence, is_tremble: false, is_enclosed: false });
                equations.push(Equation {
                    heard: history(game, &components[0], support[0]),
                    other: sequence,
                });
            }
        }
        Self { components, trembles, unknowns, equations, trembling: Trembling::Everybody }
    }

    /// The same draft with its unknowns at `point`.
    pub(crate) fn moved(&self, game: &Game, point: &[Rational]) -> Self {
        let mut moved = self.clone();
        let is_unknown =
            |s: usize| self.unknowns.iter().any(|own| own.sequence == s && !own.is_tremble);
        for (unknown, value) in self.unknowns.iter().zip(point) {
            let (infoset, action) = game.sequence(unknown.sequence);
            if unknown.is_tremble {
                let order =
                    self.trembles.bound(infoset, action).leading().map_or(1, |(order, _)| order);
                moved.trembles.set(infoset, action, Poly::monomial(value.clone(), order));
                continue;
            }
            let first = game.infosets()[infoset].sequences().start;
            let mut support = self.components[0].advice[infoset].support();
            let rest =
                support.find(|(other, _)| !is_unknown(first + other)).map(|(other, _)| other);
            for component in &mut moved.components {
                if let (Lottery::Mixed(probs), Some(rest)) = (&mut component.advice[infoset], rest)
                {
                    probs[rest] = &probs[rest] + &probs[action] - value;
                    probs[action] = value.clone();
                }
            }
        }
        moved
    }

    /// The leading coefficients of the equations, and the point.
    fn system(
        &self,
        game: &Game,
        cancel: &Cancel,
    ) -> Result<(Vec<Polynomial>, Vec<Rational>), VerifyError> {
        let (variables, point) = variables(game, &self.components, &self.trembles, &self.unknowns)?;
        let mut expansion =
            Expansion::new(game, &self.components, variables, self.trembling, cancel);
        let mut system = Vec::new();
        for Equation { heard, other } in &self.equations {
            let (case, actions) = Case::against(game, &self.components, heard, *other)?;
            let arrivals = expansion.arrivals(&case)?;
            system.push(expansion.leading(&arrivals, actions)?);
        }
        Ok((system, point))
    }

    /// The draft at the root near its point, if there is one. Unknowns that are no fractions there are enclosed.
    pub fn settled(&self, game: &Game, cancel: &Cancel) -> Result<Option<Self>, VerifyError> {
        let (system, mut point) = self.system(game, cancel)?;
        let rows = |at: &[Dual<Wide<16>>]| system.iter().map(|equation| equation.at(at)).collect();
        if !refine(&mut point, ROOT_BITS, rows, cancel)? {
            return Ok(None);
        }
        let mut unknowns = self.unknowns.clone();
        for (value, unknown) in point.iter_mut().zip(&mut unknowns) {
            let fraction = fraction_at(value);
            unknown.is_enclosed = fraction.is_none();
            *value = fraction.unwrap_or_else(|| rounded(value, PLACES[0]));
        }
        let settled = Self { unknowns, ..self.moved(game, &point) };
        let is_device = Device::new(settled.components.clone()).check(game).is_ok();
        Ok(is_device.then_some(settled))
    }

    /// The infosets at which a probability is enclosed.
    pub fn irrational(&self, game: &Game) -> Vec<usize> {
        let enclosed = self.unknowns.iter().filter(|own| own.is_enclosed && !own.is_tremble);
        enclosed.map(|own| game.sequence(own.sequence).0).collect()
    }

    /// The device, with the claim for the verifier to judge: `perfect`, or `enclosed` if it is irrational.
    pub fn claim(&self, game: &Game) -> Device {
        let Self { components, trembles, unknowns, equations, .. } = self.clone();
        let (mut device, tenth) = (Device::new(components), Rational::new(1, 10));
        let is_exact = unknowns.iter().all(|own| !own.is_enclosed);
        let radius = if is_exact { Rational::ZERO } else { tenth.pow(PLACES[1]) };
        // A lottery has far fewer than 10⁵ unknowns, whose errors add up in its last probability.
        device.radius = (!self.irrational(game).is_empty()).then(|| tenth.pow(PLACES[1] - 5));
        device.guarantee =
            Some(device.radius.as_ref().map_or(Guarantee::Perfect, |_| Guarantee::Enclosed));
        let family = match unknowns.is_empty() {
            true => Family::Constant,
            false => Family::Regular(Regular { unknowns, equations, radius }),
        };
        device.witness = Some(Witness::new(trembles, family));
        device
    }
}

/// A history that ends with `sequence`, and that `component` can give.
pub(crate) fn history(game: &Game, component: &Component, sequence: usize) -> Vec<usize> {
    let before = |&last: &usize| {
        let infoset = game.sequence(game.infosets()[game.sequence(last).0].parent_sequence()?).0;
        Some(
            game.infosets()[infoset].sequences().start
                + component.advice[infoset].support().next()?.0,
        )
    };
    std::iter::successors(Some(sequence), before).collect()
}

/// The fraction that a root stands for, if it is one.
fn fraction_at(root: &Rational) -> Option<Rational> {
    let error = root * Rational::new(1, 2).pow(ROOT_BITS);
    Some(Rational::simplest_between(&(root - &error), &(root + &error)))
        .filter(|own| 9 * own.bits() <= 8 * ROOT_BITS as usize)
}

/// The root of `rows` near the positive `point`, if it is found and rational.
pub(crate) fn rational_root(
    mut point: Vec<Rational>,
    rows: impl Fn(&[Dual<Wide<16>>]) -> Vec<Dual<Wide<16>>>,
    cancel: &Cancel,
) -> Result<Option<Vec<Rational>>, Cancelled> {
    Ok(refine(&mut point, ROOT_BITS, rows, cancel)?
        .then(|| point.iter().map(fraction_at).collect())
        .flatten())
}

/// `value` to so many decimal places.
fn rounded(value: &Rational, places: i32) -> Rational {
    let scale = Rational::from(10).pow(places);
    (value * &scale + Rational::new(1, 2)).floor() / scale
}

/// Newton's method, until the positive `point` has so many `bits` of a root of `rows`. Says whether it has.
///
/// Only the values need long numbers: a Jacobian in short ones still gains some forty bits a step.
fn refine<S: Real>(
    point: &mut [Rational],
    bits: i32,
    rows: impl Fn(&[Dual<S>]) -> Vec<Dual<S>>,
    cancel: &Cancel,
) -> Result<bool, Cancelled> {
    let all: Vec<usize> = (0..point.len()).collect();
    for _ in 0..20 + bits / 16 {
        let rows = rows(&Dual::variables(point.iter().map(S::from_rational)));
        let jacobian = Jacobian::new(&rows, &all, cancel);
        cancel.check()?;
        let Ok(jacobian) = jacobian else { break };
        let mut is_settled = true;
        for (value, step) in
            point.iter_mut().zip(jacobian.solve(rows.iter().map(|row| row.value.rough())))
        {
            is_settled &= step == Rough::ZERO
                || (step.exponent() as f64) < value.log2() - f64::from(bits + 8);
            *value -= step.to_rational();
        }
        if is_settled || !point.iter().all(Scalar::is_positive) {
            return Ok(is_settled);
        }
    }
    Ok(false)
}
