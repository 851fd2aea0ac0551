//! Solves linear systems in fractions by p-adic lifting (Dixon 1982).
//!
//! Elimination in fractions takes a greatest common divisor of long numbers at every step. Here the
//! matrix is factorised once, modulo a prime, and each further digit of the solution takes one solve in
//! machine words.

use dashu_base::{Gcd, RemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::modular::fraction;
use crate::{Cancel, Cancelled, Lu, LuError, Rational, Residue};

/// A square matrix A, ready for lifting.
pub struct Lifting {
    /// The columns, after each row was multiplied by its scale to make it whole.
    columns: Vec<Vec<(usize, IBig)>>,
    scales: Vec<Rational>,
    lu: Lu<Residue>,
}

/// Fractions over one denominator, which is positive. Sums of such numerators need no reducing.
#[derive(Clone, Debug)]
pub struct Shares {
    /// Whole numbers.
    pub numerators: Vec<Rational>,
    /// A whole number.
    pub denominator: Rational,
}

/// The least number that makes all of `numbers` whole.
pub fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> Rational {
    let mut common = UBig::ONE;
    for number in numbers.into_iter().filter(|number| !matches!(number.small(), Some((_, 1)))) {
        number.with_big(|big| {
            if &common % big.denominator() != UBig::ZERO {
                common = big.denominator() / (&common).gcd(big.denominator()) * &common;
            }
        });
    }
    Rational::from_big(common.into())
}

fn integer(whole: &Rational) -> IBig {
    whole.with_big(|big| big.numerator().clone())
}

fn residue(number: &IBig) -> Residue {
    let plain = number.rem_euclid(IBig::from(Residue::modulus()));
    Residue::new(u64::try_from(plain).expect("it is less than the modulus"))
}

impl Lifting {
    /// Factorises the matrix with these columns of (row, entry) pairs. It counts as singular, too, in the
    /// rare case that the prime divides its determinant.
    pub fn new(
        columns: &[Vec<(usize, Rational)>],
        size: usize,
        cancel: &Cancel,
    ) -> Result<Self, LuError> {
        let mut rows = vec![Vec::new(); size];
        for (row, entry) in columns.iter().flatten() {
            rows[*row].push(entry);
        }
        let scales: Vec<Rational> = rows.into_iter().map(common_denominator).collect();
        let whole = |(row, entry): &(usize, Rational)| (*row, integer(&(entry * &scales[*row])));
        let columns: Vec<Vec<_>> =
            columns.iter().map(|own| own.iter().map(whole).collect()).collect();
        let images = columns.iter().map(|own| own.iter().map(|(row, x)| (*row, residue(x))));
        Ok(Self { lu: Lu::factor(size, images, cancel)?, columns, scales })
    }

    /// How many products the elimination took.
    pub fn work(&self) -> usize {
        self.lu.steps().iter().map(|step| step.lower.len() * step.upper.len()).sum()
    }

    /// The x with A·x = `rhs`.
    pub fn solve(&self, rhs: &[Rational], cancel: &Cancel) -> Result<Shares, Cancelled> {
        let scaled: Vec<Rational> =
            rhs.iter().zip(&self.scales).map(|(b, scale)| b * scale).collect();
        let subtract = |rest: &mut [IBig], x: &[IBig]| {
            for (column, x) in self.columns.iter().zip(x).filter(|(_, x)| !x.is_zero()) {
                for (row, entry) in column {
                    rest[*row] -= entry * x;
                }
            }
        };
        lift(&scaled, |rest| self.lu.solve(rest), subtract, cancel)
    }

    /// The y with Aᵀ·y = `rhs`.
    pub fn solve_transposed(&self, rhs: &[Rational], cancel: &Cancel) -> Result<Shares, Cancelled> {
        let subtract = |rest: &mut [IBig], y: &[IBig]| {
            for (column, rest) in self.columns.iter().zip(rest) {
                for (row, entry) in column.iter().filter(|(row, _)| !y[*row].is_zero()) {
                    *rest -= entry * &y[*row];
                }
            }
        };
        let mut shares = lift(rhs, |rest| self.lu.solve_transposed(rest), subtract, cancel)?;
        for (numerator, scale) in shares.numerators.iter_mut().zip(&self.scales) {
            *numerator *= scale;
        }
        Ok(shares)
    }
}

/// The solution for `rhs`, where `solve` inverts a whole matrix modulo the prime, and `subtract` takes its
/// product with a vector from another. The result has been put into the system.
fn lift(
    rhs: &[Rational],
    solve: impl Fn(Vec<Residue>) -> Vec<Residue>,
    subtract: impl Fn(&mut [IBig], &[IBig]),
    cancel: &Cancel,
) -> Result<Shares, Cancelled> {
    let (scale, prime) = (common_denominator(rhs), Residue::modulus());
    let rhs: Vec<IBig> = rhs.iter().map(|b| integer(&(b * &scale))).collect();
    let (mut rest, mut known, mut modulus) = (rhs.clone(), vec![UBig::ZERO; rhs.len()], UBig::ONE);
    let (mut count, mut due) = (0, 1);
    loop {
        cancel.check()?;
        let digits: Vec<u64> =
            solve(rest.iter().map(residue).collect()).into_iter().map(Residue::plain).collect();
        subtract(&mut rest, &digits.iter().map(|&digit| digit.into()).collect::<Vec<_>>());
        for ((rest, known), digit) in rest.iter_mut().zip(&mut known).zip(digits) {
            *rest /= prime;
            *known += &modulus * digit;
        }
        modulus *= prime;
        count += 1;
        if count < due {
            continue;
        }
        due += 1 + count / 4;
        if let Some((numerators, denominator)) = fractions(&known, &modulus) {
            let mut missed: Vec<IBig> = rhs.iter().map(|b| b * &denominator).collect();
            subtract(&mut missed, &numerators);
            if missed.iter().all(IBig::is_zero) {
                let whole = |number: IBig| Rational::from_big(RBig::from(number));
                let numerators = numerators.into_iter().map(whole).collect();
                return Ok(Shares { numerators, denominator: whole(denominator.into()) * scale });
            }
        }
    }
}

/// Short fractions with these `residues`, over one denominator.
fn fractions(residues: &[UBig], modulus: &UBig) -> Option<(Vec<IBig>, UBig)> {
    let (mut numerators, mut common) = (Vec::<IBig>::new(), UBig::ONE);
    for residue in residues {
        let (numerator, denominator) = fraction(residue * &common % modulus, modulus)?;
        if !denominator.is_one() {
            numerators.iter_mut().for_each(|earlier| *earlier *= &denominator);
            common *= denominator;
        }
        numerators.push(numerator);
    }
    Some((numerators, common))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn lifting_agrees_with_elimination_in_fractions() {
        let (mut random, cancel, mut longest) = (Random::new(8), Cancel::new(), 0);
        for size in (1..30).cycle().take(90) {
            let mut number =
                || Rational::new(random.below(2001) as i64 - 1000, 1 + random.below(6) as i64);
            let rhs: Vec<Rational> = (0..size).map(|_| number()).collect();
            let mut column =
                |at: usize| [0, 1, 3, 7].map(|step| ((at + step) % size, number())).to_vec();
            let columns: Vec<_> = (0..size).map(&mut column).collect();
            let lu = Lu::factor(size, columns.clone(), &cancel).unwrap();
            let lifting = Lifting::new(&columns, size, &cancel).unwrap();
            let values = |shares: Result<Shares, Cancelled>| {
                let Shares { numerators, denominator } = shares.unwrap();
                assert!(denominator.is_positive());
                numerators.iter().map(|numerator| numerator / &denominator).collect::<Vec<_>>()
            };
            let x = values(lifting.solve(&rhs, &cancel));
            longest = longest.max(x[0].bits());
            assert_eq!(x, lu.solve(rhs.clone()));
            assert_eq!(values(lifting.solve_transposed(&rhs, &cancel)), lu.solve_transposed(rhs));
        }
        assert!(longest > 500, "{longest}");
    }
}
