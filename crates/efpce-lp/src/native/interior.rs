//! The primal-dual interior point method, with the predictor and corrector of Mehrotra (1992).
//!
//! The variables x are the columns and the slacks, so that A·x = b. Their reduced costs are z = Aᵀ·y − c. Newton's
//! method follows the points at which x·z is the same for all bounded variables, as that falls to 0. It takes some
//! twenty steps however degenerate the program is, where the simplex may stall for hours.

use efpce_num::{Cancel, Cancelled, dot};

use super::budget::{GAP, STEPS};
use super::presolve::Presolved;
use super::saddle::Saddle;
use super::sparse::Matrix;
use crate::Lp;
use crate::tableau::{Kind, cost};

/// A point, or a direction: x and z by variable, and y by row.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) x: Vec<f64>,
    y: Vec<f64>,
    pub(super) z: Vec<f64>,
}

pub(super) struct Path<'a> {
    lp: &'a Lp,
    matrix: Matrix,
    presolved: Presolved,
    bounded: Vec<usize>,
    saddle: Saddle,
    point: Point,
    /// b − A·x by row, and c + z − Aᵀ·y by variable.
    primal_miss: Vec<f64>,
    dual_miss: Vec<f64>,
}

impl<'a> Path<'a> {
    /// `None` if the program's linear systems would be too large.
    pub(super) fn new(lp: &'a Lp) -> Option<Self> {
        let matrix = Matrix::new(lp);
        let presolved = Presolved::new(lp, &matrix);
        let kinds = &presolved.kinds;
        let saddle = Saddle::new(&matrix, |column| kinds[column] != Kind::Fixed)?;
        let bounded = (0..kinds.len()).filter(|&at| kinds[at] == Kind::Bounded).collect();
        let x: Vec<f64> = kinds.iter().map(|&kind| f64::from(kind == Kind::Bounded)).collect();
        let point = Point { z: x.clone(), x, y: vec![0.0; matrix.height()] };
        let (primal_miss, dual_miss) = (Vec::new(), Vec::new());
        Some(Self { lp, matrix, presolved, bounded, saddle, point, primal_miss, dual_miss })
    }

    /// About a quarter of what the path costs, in the units of the simplex's work. Dense products are far the quickest.
    pub(super) fn work(&self) -> usize {
        let (entries, products) = self.saddle.cost();
        entries.saturating_mul(16).saturating_add(products / 15)
    }

    /// A point in the middle of the optimal face; `None` if the path does not lead near one.
    pub(super) fn follow(mut self, cancel: &Cancel) -> Result<Option<Point>, Cancelled> {
        let (mut best, mut least, mut idle) = (self.point.clone(), f64::INFINITY, 0);
        for step in 0..STEPS {
            cancel.check()?;
            let error = self.measure();
            tracing::trace!(step, error, "the interior point");
            idle = if error < 0.9 * least { 0 } else { idle + 1 };
            if error < least && step > 0 {
                (best, least) = (self.point.clone(), error);
            }
            let patience = if least < GAP.sqrt() { 3 } else { STEPS / 10 };
            if least < GAP || idle > patience || !error.is_finite() || self.factor().is_none() {
                break;
            }
            if step == 0 { self.centre() } else { self.step() }
        }
        tracing::debug!(rows = best.y.len(), error = least, "followed the central path");
        for (at, &kind) in self.presolved.kinds.iter().enumerate() {
            if kind == Kind::Fixed {
                best.z[at] = self.priced(at, &best.y) - cost(self.lp, at);
            }
        }
        self.presolved.restore(&self.matrix, &mut best.z);
        Ok((least < GAP.sqrt()).then_some(best))
    }

    fn priced(&self, variable: usize, y: &[f64]) -> f64 {
        self.matrix.column(variable).iter().map(|&(row, entry)| entry * y[row as usize]).sum()
    }

    /// Finds the misses, and returns the largest of them and the gap, each relative to its terms.
    fn measure(&mut self) -> f64 {
        let Point { x, y, z } = &self.point;
        let rhs = |row: usize| self.lp.rows()[row].rhs;
        let sum = |row| self.matrix.row(row).iter().map(|&(at, a)| a * x[at as usize]).sum::<f64>();
        let primal: Vec<f64> = (0..y.len()).map(|row| rhs(row) - sum(row)).collect();
        let miss = |at: usize| match self.presolved.kinds[at] {
            Kind::Fixed => 0.0,
            Kind::Bounded | Kind::Free => cost(self.lp, at) + z[at] - self.priced(at, y),
        };
        let dual: Vec<f64> = (0..x.len()).map(miss).collect();
        let scale = (0..y.len()).fold(1.0, |most, row| rhs(row).abs().max(most));
        let value: f64 = self.lp.columns().iter().zip(x).map(|(own, x)| own.cost * x).sum();
        let misses = primal.iter().map(|miss| miss / scale).chain(dual.iter().copied());
        let gap = dot(x, z) / (scale + value.abs());
        let error =
            misses.fold(gap, |most, miss| if miss.abs() > most { miss.abs() } else { most });
        (self.primal_miss, self.dual_miss) = (primal, dual);
        error
    }

    fn factor(&mut self) -> Option<()> {
        let (Point { x, z, .. }, columns) = (&self.point, self.matrix.slack(0));
        let mut sizes = vec![0.0; x.len()];
        for &at in &self.bounded {
            sizes[at] = if at < columns { z[at] / x[at] } else { x[at] / z[at] };
        }
        self.saddle.factor(&sizes)
    }

    /// The step that mends the misses and, to first order, changes each x·z by `wanted`.
    fn direction(&mut self, wanted: &[f64]) -> Point {
        let (Point { x, z, .. }, columns) = (&self.point, self.matrix.slack(0));
        let sign = |slack: usize| self.matrix.column(slack)[0].1;
        let mut rhs = [&self.dual_miss[..columns], &self.primal_miss].concat();
        for &at in &self.bounded {
            if at < columns {
                rhs[at] += wanted[at] / x[at];
            } else {
                rhs[at] -= sign(at) * (self.dual_miss[at] * x[at] + wanted[at]) / z[at];
            }
        }
        let mut dx = self.saddle.solve(&rhs);
        let (dy, mut dz) = (dx.split_off(columns), vec![0.0; x.len()]);
        dx.resize(x.len(), 0.0);
        for &at in &self.bounded {
            if at < columns {
                dz[at] = (wanted[at] - z[at] * dx[at]) / x[at];
            } else {
                dz[at] = sign(at) * dy[at - columns] - self.dual_miss[at];
                dx[at] = (wanted[at] - x[at] * dz[at]) / z[at];
            }
        }
        Point { x: dx, y: dy, z: dz }
    }

    /// How far x, and z, can go along `direction`, up to the whole of it.
    fn reach(&self, direction: &Point, share: f64) -> (f64, f64) {
        let reach = |from: &[f64], by: &[f64]| {
            let falls = self.bounded.iter().map(|&at| -by[at] / from[at]);
            share / falls.fold(share, f64::max)
        };
        (reach(&self.point.x, &direction.x), reach(&self.point.z, &direction.z))
    }

    /// The point that lies so far along `direction`.
    fn along(&self, direction: &Point, (primal, dual): (f64, f64)) -> Point {
        let go = |from: &[f64], by: &[f64], far: f64| {
            from.iter().zip(by).map(|(from, by)| from + far * by).collect()
        };
        let Point { x, y, z } = &self.point;
        Point {
            x: go(x, &direction.x, primal),
            y: go(y, &direction.y, dual),
            z: go(z, &direction.z, dual),
        }
    }

    /// Mehrotra's start: the shortest x that meets the rows and the shortest z, each lifted well above 0.
    fn centre(&mut self) {
        let (zeros, ones) = (vec![0.0; self.point.x.len()], self.point.x.clone());
        let lowered: Vec<f64> = ones.iter().map(|one| -one).collect();
        let costs = self.dual_miss.iter().zip(&ones).map(|(miss, one)| miss - one).collect();
        self.dual_miss.fill(0.0);
        let primal = self.direction(&lowered);
        let x = self.along(&primal, (1.0, 0.0)).x;
        self.dual_miss = costs;
        self.primal_miss.fill(0.0);
        let Point { y, z, .. } = self.direction(&zeros);
        self.point = Point { x, y, z };
        for side in [&mut self.point.x, &mut self.point.z] {
            let own = || self.bounded.iter().map(|&at| side[at]);
            let mean = own().map(f64::abs).sum::<f64>() / self.bounded.len() as f64;
            let lift = mean.max(1e-4) - 1.5 * own().fold(0.0, f64::min);
            self.bounded.iter().for_each(|&at| side[at] += lift);
        }
    }

    fn step(&mut self) {
        let Point { x, z, .. } = &self.point;
        let gap = dot(x, z);
        let mut wanted: Vec<f64> = x.iter().zip(z).map(|(x, z)| -x * z).collect();
        let predictor = self.direction(&wanted);
        let end = self.along(&predictor, self.reach(&predictor, 1.0));
        let target = (dot(&end.x, &end.z) / gap).powi(3) * gap / self.bounded.len() as f64;
        for &at in &self.bounded {
            wanted[at] += target - predictor.x[at] * predictor.z[at];
        }
        let mut direction = self.direction(&wanted);
        // Gondzio's (1996) correctors bring in the products that would stop a longer step.
        for _ in 0..2 {
            let (primal, dual) = self.reach(&direction, 1.0);
            if primal + dual > 1.7 {
                break;
            }
            let end = self.along(&direction, ((primal + 0.2).min(1.0), (dual + 0.2).min(1.0)));
            for &at in &self.bounded {
                let product = end.x[at] * end.z[at];
                let within = product.min(10.0 * target).max(target / 10.0);
                wanted[at] += (within - product).max(-10.0 * target);
            }
            let corrected = self.direction(&wanted);
            let longer = self.reach(&corrected, 1.0);
            if longer.0 + longer.1 < primal + dual + 0.02 {
                break;
            }
            direction = corrected;
        }
        self.point = self.along(&direction, self.reach(&direction, 0.99));
    }
}
