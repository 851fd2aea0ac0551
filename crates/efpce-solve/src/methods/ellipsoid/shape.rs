//! An ellipsoid {c + J u : |u| ≤ 1}, kept by its factor J so that rounding cannot make it indefinite.

use efpce_num::{Rational, Real, Rough, dot};

pub(super) struct Ellipsoid<F> {
    centre: Vec<F>,
    /// By constraints.
    factor: Vec<Vec<F>>,
}

fn from_float<F: Real>(value: f64) -> F {
    F::from_rational(&Rational::from_f64(value).unwrap_or_default())
}

/// 1 / √x, to 53 bits.
fn inverse_root<F: Real>(x: Rough) -> F {
    let half = x.exponent().div_euclid(2);
    from_float::<F>(x.shifted(-2 * half).to_f64().powf(-0.5))
        .times(&F::from_rational(&Rational::from(2).pow(-half as i32)))
}

impl<F: Real> Ellipsoid<F> {
    /// The ball around the cube from 0 to 1. The dual is a cone, so if it has a point it has one there.
    pub(super) fn around_unit_cube(dimension: usize) -> Self {
        let radius: F = from_float((dimension as f64).sqrt() / 2.0);
        let row = |i: usize| {
            (0..dimension).map(|j| if i == j { radius.clone() } else { F::zero() }).collect()
        };
        Self { centre: vec![from_float(0.5); dimension], factor: (0..dimension).map(row).collect() }
    }

    pub(super) fn centre(&self) -> &[F] {
        &self.centre
    }

    /// Becomes the least ellipsoid around the half in which `normal`·y is at most what it is at the
    /// centre. Returns false instead if its width that way is below what `bits` resolve.
    pub(super) fn cut(&mut self, normal: &[F], bits: i64) -> bool {
        let mut axis = vec![F::zero(); normal.len()];
        let mut noise = Rough::ZERO;
        for ((row, g), c) in
            self.factor.iter().zip(normal).zip(&self.centre).filter(|((_, g), _)| !g.is_zero())
        {
            for (sum, entry) in axis.iter_mut().zip(row) {
                sum.add_product(entry, g);
            }
            noise = noise + g.rough().abs() * (c.rough().abs() + Rough::new(1.0, -8 * bits));
        }
        let width = dot(&axis, &axis).rough();
        if width <= (noise * noise).shifted(-2 * bits) {
            return false;
        }
        let scale: F = inverse_root(width);
        for x in &mut axis {
            *x = x.times(&scale);
        }
        // With the unit axis u:  c ← c − J u / (n + 1),  J ← n / √(n² − 1) · J (1 − squeeze · u uᵀ).
        // The formulas of two dimensions serve for one as well.
        let n = (normal.len() as f64).max(2.0);
        let step: F = from_float(1.0 / (n + 1.0));
        let grow: F = from_float(n / (n * n - 1.0).sqrt());
        let squeeze: F = from_float(1.0 - ((n - 1.0) / (n + 1.0)).sqrt());
        for (row, c) in self.factor.iter_mut().zip(&mut self.centre) {
            let reach = dot(row, &axis);
            *c = c.minus(&reach.times(&step)).at_face_value();
            let pull = reach.times(&squeeze);
            for (entry, x) in row.iter_mut().zip(&axis) {
                *entry = entry.minus(&pull.times(x)).times(&grow);
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_close_in_on_a_point_that_none_excludes() {
        let (goal, mut ellipsoid) = ([0.9, 0.123, 0.31], Ellipsoid::<f64>::around_unit_cube(3));
        let miss = |centre: &[f64]| centre.iter().zip(goal).map(|(c, g)| c - g).collect::<Vec<_>>();
        while ellipsoid.cut(&miss(ellipsoid.centre()), 40) {}
        assert!(miss(ellipsoid.centre()).iter().all(|miss| miss.abs() < 1e-9));
    }
}
