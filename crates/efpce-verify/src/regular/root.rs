//! A root of the leading equations at which their Jacobian is not singular.
//!
//! Exact unknowns are put in as they stand. The equations that are left must be as many as the enclosed
//! unknowns, and Krawczyk's test shows that they have a root in the box X around the point u. It takes a
//! matrix C near the inverse of the Jacobian J. In the norm of the largest entry, let I − C·J(X) be below 1/2,
//! and C·g(u) below half the radius. Then x − C·g(x) contracts X, and no matrix of J(X) is singular.

use efpce_game::regular::Regular;
use efpce_num::{Cancel, Dual, Jacobian, LuError, Rational, Rough, Scalar, independent};

use crate::ball::Ball;
use crate::expansion::Polynomial;
use crate::number::Largest;
use crate::verdict::VerifyError;

pub(super) struct Root {
    point: Vec<Rational>,
    /// The value of each unknown that is exact.
    exact: Vec<Option<Rational>>,
    /// The box.
    balls: Vec<Ball>,
}

impl Root {
    pub(super) fn new(
        equations: &[Polynomial],
        point: Vec<Rational>,
        regular: &Regular,
        cancel: &Cancel,
    ) -> Result<Self, VerifyError> {
        let (all, radius): (Vec<usize>, _) = ((0..point.len()).collect(), &regular.radius);
        if equations.len() != all.len() || radius.is_negative() {
            let fault =
                "the witness needs as many equations as unknowns, and a radius of at least 0";
            return Err(VerifyError::refuted(fault));
        }
        let is_enclosed = |at: &usize| regular.unknowns[*at].is_enclosed;
        let exact = all.iter().map(|at| (!is_enclosed(at)).then(|| point[*at].clone())).collect();
        let balls = point.iter().map(|centre| Ball::around(centre, radius)).collect();
        let root = Self { point, exact, balls };

        let enclosed: Vec<usize> = all.iter().copied().filter(is_enclosed).collect();
        let mut left: Vec<_> = equations.iter().map(|own| own.with(&root.exact)).collect();
        left.retain(|equation| equation.order().is_some());
        if left.len() != enclosed.len()
            || !root.contracts(&left, &enclosed, Some(radius), cancel)?
        {
            return Err(VerifyError::refuted("the witness's point is no root of its equations"));
        }
        // Intervals cannot tell a Jacobian that is nearly singular from one that is; fractions can.
        let is_regular = root.contracts(equations, &all, None, cancel)?
            || (enclosed.is_empty() && {
                let point = Dual::variables(root.point.clone());
                let rows: Vec<_> = equations.iter().map(|equation| equation.at(&point)).collect();
                independent(&rows, &all, cancel)?[0].len() == all.len()
            });
        match is_regular {
            true => Ok(root),
            false => Err(VerifyError::refuted("the Jacobian of the witness is singular")),
        }
    }

    /// Whether `polynomial` is proved to be above 0 at the root.
    pub(super) fn is_positive(&self, polynomial: &Polynomial) -> bool {
        polynomial.at(&self.balls).is_positive()
            || polynomial.with(&self.exact).at(&self.balls).is_positive()
    }

    /// Krawczyk's test of `equations` in these `unknowns`. Without a `radius`, only of their Jacobian.
    fn contracts(
        &self,
        equations: &[Polynomial],
        unknowns: &[usize],
        radius: Option<&Rational>,
        cancel: &Cancel,
    ) -> Result<bool, VerifyError> {
        let centre = Dual::variables(self.point.iter().map(Rational::to_f64));
        let rough: Vec<_> = equations.iter().map(|equation| equation.at(&centre)).collect();
        let jacobian = match Jacobian::new(&rough, unknowns, cancel) {
            Ok(jacobian) => jacobian,
            Err(LuError::Singular { .. }) => return Ok(false),
            Err(LuError::Cancelled) => return Err(VerifyError::Cancelled),
        };
        // C·g, one column of C at a time: its values at the point, and its slopes over the box.
        let (balls, mut sums) =
            (Dual::variables(self.balls.clone()), vec![Dual::zero(); unknowns.len()]);
        for (row, equation) in equations.iter().enumerate() {
            cancel.check()?;
            let value =
                radius.map_or(Ball::zero(), |_| Ball::from_rational(&equation.at(&self.point)));
            let own = Dual { value, ..equation.at(&balls) };
            let unit =
                (0..equations.len()).map(|at| if at == row { Rough::ONE } else { Rough::ZERO });
            for (sum, entry) in sums.iter_mut().zip(jacobian.solve(unit)) {
                sum.add_product(&Dual::from_rational(&entry.to_rational()), &own);
            }
        }
        let size = |ball: &Ball| Ball::largest(&[*ball, ball.negated()]).unwrap_or(Ball::one());
        let is_below_half = |part: Ball, whole: Ball| whole.minus(&part.plus(&part)).is_positive();
        Ok(sums.iter().zip(unknowns).all(|(sum, &own)| {
            let off = sum.minus(&Dual { value: Ball::zero(), ..balls[own].clone() });
            let slopes = off.slopes.iter().filter(|(at, _)| unknowns.binary_search(at).is_ok());
            is_below_half(
                slopes.fold(Ball::zero(), |norm, (_, slope)| norm.plus(&size(slope))),
                Ball::one(),
            ) && radius
                .is_none_or(|radius| is_below_half(size(&sum.value), Ball::from_rational(radius)))
        }))
    }
}
