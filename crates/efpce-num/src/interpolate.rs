//! Recovers rational functions of ε from their values modulo primes.
//!
//! Eliminating with polynomials makes huge intermediate results. Here the computation runs on
//! residues instead, at many points and for several primes. Euclid's algorithm finds each group's
//! common denominator, and the Chinese remainder theorem with Wang's reconstruction finds the
//! coefficients. The answer is very likely right, and callers have it verified.

use dashu_int::UBig;
use dashu_ratio::RBig;

use crate::modular::fraction;
use crate::prime::Prime;
use crate::{Cancel, Field, Poly, Random, Rational, Residue, Scalar, dot};

/// Coefficients from order 0, without zeros at the end.
type Dense = Vec<Residue>;
type Groups<T> = Vec<Vec<T>>;

/// For groups of rational functions that can be sampled, returns each group multiplied by its
/// common denominator, whose lowest coefficient is made 1. So signs near 0 and ratios within a
/// group are kept.
///
/// `sampler` is called once for each prime. The function that it makes evaluates the groups at a
/// point, or returns `None` where it cannot divide. The result is `None` if more than
/// `max_points` points would be needed, or on cancellation.
pub fn interpolate<S: FnMut(&Residue) -> Option<Groups<Residue>>>(
    mut sampler: impl FnMut() -> S,
    max_points: usize,
    cancel: &Cancel,
) -> Option<Groups<Poly>> {
    let mut random = Random::new(0x1e7e);
    let (mut points, mut modulus) = (8, UBig::ONE);
    let mut lifted: Groups<Vec<UBig>> = Vec::new();
    let (mut rounds, mut next_try) = (0, 1);
    loop {
        let prime = Prime::draw(|| random.bits());
        Residue::use_prime(prime);
        let mut sample = sampler();
        let image = loop {
            if points > max_points || cancel.is_cancelled() {
                return None;
            }
            match image(&mut sample, points, &mut random, cancel) {
                Some((image, needed)) => {
                    points = needed;
                    break image;
                }
                None => points *= 2,
            }
        };
        combine(&mut lifted, &modulus, &image, prime);
        modulus *= prime.modulus;
        rounds += 1;
        if rounds >= next_try {
            next_try = rounds + 1 + rounds / 4;
            let group = |group: &Vec<Vec<UBig>>| reconstruct(group, &modulus, cancel);
            if let Some(groups) = lifted.iter().map(group).collect() {
                return Some(groups);
            }
        }
    }
}

/// The numerators modulo the current prime, and how many points suffice for them.
fn image(
    sample: &mut impl FnMut(&Residue) -> Option<Groups<Residue>>,
    count: usize,
    random: &mut Random,
    cancel: &Cancel,
) -> Option<(Groups<Dense>, usize)> {
    let points: Vec<Residue> = (0..count).map(|_| Residue::new(random.bits())).collect();
    let at = |point: &Residue| if cancel.is_cancelled() { None } else { sample(point) };
    let values: Vec<Groups<Residue>> = points.iter().map(at).collect::<Option<_>>()?;
    let grid = Grid::new(points);
    let (mut groups, mut needed) = (Vec::new(), 0);
    for (index, first) in values[0].iter().enumerate() {
        cancel.check().ok()?;
        let mix: Vec<Residue> = first.iter().map(|_| Residue::new(random.bits())).collect();
        let mixed = values.iter().map(|all| dot(&all[index], &mix));
        let (denominator, degrees) = denominator(grid.vanishing.clone(), grid.fit(mixed))?;
        needed = needed.max(degrees + 2);
        let scale: Vec<Residue> = grid.points.iter().map(|x| evaluate(&denominator, x)).collect();
        let numerator =
            |k: usize| grid.fit(values.iter().zip(&scale).map(|(all, s)| all[index][k].times(s)));
        groups.push((0..first.len()).map(numerator).collect());
    }
    Some((groups, needed.max(2)))
}

/// Points, and Lagrange's basis for them.
struct Grid {
    points: Vec<Residue>,
    vanishing: Dense,
    basis: Vec<Dense>,
}

impl Grid {
    fn new(points: Vec<Residue>) -> Self {
        let mut vanishing = vec![Residue::one()];
        for point in &points {
            let lower = vanishing.clone();
            vanishing.insert(0, Residue::zero());
            subtract_shifted(&mut vanishing, &lower, point, 0);
        }
        let lagrange = |point: &Residue| {
            let mut quotient = vanishing[1..].to_vec();
            for k in (1..quotient.len()).rev() {
                quotient[k - 1] = quotient[k - 1].plus(&quotient[k].times(point));
            }
            let scale = evaluate(&quotient, point).inverse();
            quotient.iter().map(|c| c.times(&scale)).collect()
        };
        let basis = points.iter().map(lagrange).collect();
        Self { points, vanishing, basis }
    }

    fn fit(&self, values: impl Iterator<Item = Residue>) -> Dense {
        let mut sum = Vec::new();
        for (value, basis) in values.zip(&self.basis).filter(|(value, _)| !value.is_zero()) {
            subtract_shifted(&mut sum, basis, &value.negated(), 0);
        }
        sum
    }
}

fn evaluate(poly: &[Residue], point: &Residue) -> Residue {
    poly.iter().rev().fold(Residue::zero(), |sum, c| sum.times(point).plus(c))
}

/// `target −= factor · ε^shift · poly`.
fn subtract_shifted(target: &mut Dense, poly: &[Residue], factor: &Residue, shift: usize) {
    target.resize(target.len().max(poly.len() + shift), Residue::zero());
    for (term, c) in target[shift..].iter_mut().zip(poly) {
        term.sub_product(c, factor);
    }
    while target.last().is_some_and(Residue::is_zero) {
        target.pop();
    }
}

/// The denominator of the fraction that equals `fitted` modulo `vanishing`, with the length of both
/// its parts. It shows as a drop in degree that chance would not make.
fn denominator(vanishing: Dense, fitted: Dense) -> Option<(Dense, usize)> {
    let (mut previous, mut current) = ((vanishing, Vec::new()), (fitted, vec![Residue::one()]));
    while previous.0.len() < current.0.len() + 2 {
        let inverse = current.0.last()?.inverse();
        while let Some(shift) = previous.0.len().checked_sub(current.0.len()) {
            let factor = previous.0.last()?.times(&inverse);
            subtract_shifted(&mut previous.0, &current.0, &factor, shift);
            subtract_shifted(&mut previous.1, &current.1, &factor, shift);
        }
        std::mem::swap(&mut previous, &mut current);
    }
    let (top, bottom) = current;
    let scale = bottom.iter().find(|c| !c.is_zero())?.inverse();
    Some((bottom.iter().map(|c| c.times(&scale)).collect(), top.len() + bottom.len()))
}

/// Extends residues modulo `modulus` by their images modulo `prime`.
fn combine(lifted: &mut Groups<Vec<UBig>>, modulus: &UBig, image: &Groups<Dense>, prime: Prime) {
    let inverse = Residue::new(modulus % prime.modulus).inverse();
    lifted.resize(image.len(), Vec::new());
    for (known, group) in lifted.iter_mut().zip(image) {
        known.resize(group.len(), Vec::new());
        for (known, poly) in known.iter_mut().zip(group) {
            known.resize(known.len().max(poly.len()), UBig::ZERO);
            for (order, known) in known.iter_mut().enumerate() {
                let wanted = poly.get(order).copied().unwrap_or_else(Residue::zero);
                let step = wanted.minus(&Residue::new(&*known % prime.modulus)).times(&inverse);
                *known += modulus * step.plain();
            }
        }
    }
}

/// The fractions with these residues, if each is so short that it can hardly be an accident.
fn reconstruct(group: &[Vec<UBig>], modulus: &UBig, cancel: &Cancel) -> Option<Vec<Poly>> {
    // Coefficients share most of their denominators, so each is sought over those found before.
    let mut common = UBig::ONE;
    let mut coefficient = |residue: &UBig| {
        let (numerator, denominator) = fraction(residue * &common % modulus, modulus)?;
        common *= denominator;
        Some(Rational::from_big(RBig::from_parts(numerator, common.clone())))
    };
    let poly = |residues: &Vec<UBig>| {
        cancel.check().ok()?;
        residues.iter().map(&mut coefficient).collect::<Option<_>>().map(Poly::new)
    };
    group.iter().map(poly).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_common_denominator_is_found_and_cleared() {
        let huge = Rational::new(-7, 3).pow(150);
        let top = Poly::new((0..20).map(|k| &huge + Rational::from(k)).collect());
        let bottom = Poly::new(vec![0.into(), 1.into(), Rational::new(-2, 5)]);
        let sample = |e: &Residue| {
            Some(vec![
                vec![top.at(e).over(&bottom.at(e)), Residue::one(), Residue::zero()],
                vec![*e],
            ])
        };
        let groups = interpolate(|| sample, 100, &Cancel::new()).unwrap();
        assert_eq!(
            groups,
            [vec![top.clone(), bottom.clone(), Poly::zero()], vec![Poly::epsilon()]]
        );
        assert_eq!(interpolate(|| sample, 16, &Cancel::new()), None);
    }
}
