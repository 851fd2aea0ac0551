//! Numbers that carry their derivatives, and the linear system of a step of Newton's method.

use std::cmp::Ordering;

use crate::{Cancel, Field, Lu, LuError, Rational, Real, Rough, Scalar};

/// A value, and its derivatives by some numbered variables.
#[derive(Clone, Debug)]
pub struct Dual<S> {
    /// The value.
    pub value: S,
    /// Each variable on which it may depend, ascending, with the derivative.
    pub slopes: Vec<(usize, S)>,
}

impl<S: Scalar> Dual<S> {
    /// A number that depends on nothing.
    pub fn constant(value: S) -> Self {
        Self { value, slopes: Vec::new() }
    }

    /// Each number of `point`, as the variable of its position.
    pub fn variables(point: impl IntoIterator<Item = S>) -> Vec<Self> {
        let variable = |(at, value)| Self { value, slopes: vec![(at, S::one())] };
        point.into_iter().enumerate().map(variable).collect()
    }

    /// Adds `slopes`, each through `convert`, to its own.
    fn add_slopes(&mut self, slopes: &[(usize, S)], convert: impl Fn(&S) -> S) {
        for (variable, slope) in slopes {
            match self.slopes.binary_search_by_key(variable, |own| own.0) {
                Ok(at) => self.slopes[at].1.accumulate(&convert(slope)),
                Err(at) => self.slopes.insert(at, (*variable, convert(slope))),
            }
        }
    }
}

impl<S: Scalar> Scalar for Dual<S> {
    fn zero() -> Self {
        Self::constant(S::zero())
    }
    fn one() -> Self {
        Self::constant(S::one())
    }
    fn from_rational(value: &Rational) -> Self {
        Self::constant(S::from_rational(value))
    }
    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.accumulate(other);
        sum
    }
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }
    fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero();
        product.add_product(self, other);
        product
    }
    fn negated(&self) -> Self {
        let slopes = self.slopes.iter().map(|(at, slope)| (*at, slope.negated()));
        Self { value: self.value.negated(), slopes: slopes.collect() }
    }
    fn is_zero(&self) -> bool {
        self.value.is_zero() && self.slopes.iter().all(|(_, slope)| slope.is_zero())
    }
    fn sign(&self) -> Option<Ordering> {
        self.value.sign()
    }
    fn accumulate(&mut self, other: &Self) {
        self.value.accumulate(&other.value);
        self.add_slopes(&other.slopes, S::clone);
    }
    fn add_product(&mut self, a: &Self, b: &Self) {
        self.value.add_product(&a.value, &b.value);
        self.add_slopes(&a.slopes, |slope| slope.times(&b.value));
        self.add_slopes(&b.slopes, |slope| slope.times(&a.value));
    }
}

/// The derivatives of `rows` by the ascending `variables`, as the columns of a matrix.
pub fn columns<S: Scalar>(rows: &[Dual<S>], variables: &[usize]) -> Vec<Vec<(usize, S)>> {
    let mut columns = vec![Vec::new(); variables.len()];
    for (row, own) in rows.iter().enumerate() {
        for (variable, slope) in own.slopes.iter().filter(|(_, slope)| !slope.is_zero()) {
            if let Ok(column) = variables.binary_search(variable) {
                columns[column].push((row, slope.clone()));
            }
        }
    }
    columns
}

/// A Jacobian, factorised in short floats. Its rows may be of any size.
pub struct Jacobian {
    lu: Lu<f64>,
    /// The power of two by which each row was divided.
    scales: Vec<i64>,
}

impl Jacobian {
    /// That of `rows` by the ascending `variables`.
    pub fn new<S: Real>(
        rows: &[Dual<S>],
        variables: &[usize],
        cancel: &Cancel,
    ) -> Result<Self, LuError> {
        let (columns, mut scales) = (columns(rows, variables), vec![i64::MIN / 8; rows.len()]);
        for (row, slope) in columns.iter().flatten() {
            scales[*row] = scales[*row].max(slope.rough().exponent());
        }
        let scaled = |(row, slope): (usize, S)| (row, slope.rough().shifted(-scales[row]).to_f64());
        let columns = columns.into_iter().map(|column| column.into_iter().map(scaled));
        Ok(Self { lu: Lu::factor(rows.len(), columns, cancel)?, scales })
    }

    /// The change of the variables that changes the rows by `changes`, to first order.
    pub fn solve(&self, changes: impl Iterator<Item = Rough>) -> Vec<Rough> {
        let changes: Vec<_> = changes.zip(&self.scales).collect();
        let sizes = changes.iter().filter(|(change, _)| *change != Rough::ZERO);
        let unit = sizes.map(|(change, scale)| change.exponent() - *scale).max().unwrap_or(0);
        let scaled =
            changes.into_iter().map(|(change, scale)| change.shifted(-scale - unit).to_f64());
        self.lu.solve(scaled.collect()).into_iter().map(|step| Rough::new(step, unit)).collect()
    }
}

/// The positions of as many of `rows`, and as many of the ascending `variables`, as have a Jacobian that is
/// not singular. `F` must tell exact zeros.
pub fn independent<F: Field>(
    rows: &[Dual<F>],
    variables: &[usize],
    cancel: &Cancel,
) -> Result<[Vec<usize>; 2], crate::Cancelled> {
    let (idle_rows, idle_columns) = match Lu::factor(rows.len(), columns(rows, variables), cancel) {
        Ok(_) => Default::default(),
        Err(LuError::Singular { rows, columns }) => (rows, columns),
        Err(LuError::Cancelled) => return Err(crate::Cancelled),
    };
    let kept = (0..variables.len()).filter(|at| !idle_columns.contains(at));
    Ok([
        (0..rows.len()).filter(|at| !idle_rows.contains(at)).collect(),
        kept.map(|at| variables[at]).collect(),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn newtons_step_follows_the_product_rule() {
        // At (3, 5), xy − 1 has the slopes (5, 3) and x − y has (1, −1).
        let [x, y] = &Dual::variables([3.0, 5.0])[..] else { panic!() };
        let rows = [x.times(y).minus(&Dual::one()), x.minus(y)];
        let jacobian = Jacobian::new(&rows, &[0, 1], &Cancel::new()).unwrap();
        let step = jacobian.solve(rows.iter().map(|row| row.value.rough()));
        assert!((step[0].to_f64() - 1.0).abs() < 1e-12 && (step[1].to_f64() - 3.0).abs() < 1e-12);
    }
}
