//! The path of solutions, followed by predictor and corrector through the turning points at which t rises again.
//!
//! A point is log ρ for each action, and then log t. At a large t the only solution is ρ = w, so the
//! weights are where the path starts. The sign of the determinant says whether t falls or rises.

use efpce_num::{Cancel, Cancelled, dot};

use crate::system::System;
use crate::tree::{Tree, Values};

/// The homotopy's parameter at the start, which outweighs all payoffs.
const FIRST_PARAMETER: f64 = 1.0;
/// Strides and corrections are measured by their largest entry. The stride is set so that the first
/// correction is about `CORRECTION`. A point is on the path once its correction is below `ON_PATH`.
const CORRECTION: f64 = 0.1;
const ON_PATH: f64 = 0.05;
const LONGEST: f64 = 2.0;
/// A stride is tried again at half its length after so many corrections, or if the path has turned
/// by an angle with a cosine below this.
const CORRECTIONS: usize = 3;
const STRAIGHT: f64 = 0.3;
/// A turn within so short a stride is a fork in the path, and a stride far shorter means that it is lost.
const FORK: f64 = 1e-3;
const SHORTEST: f64 = 1e-7;

/// The last point on the path, and the direction from there.
struct Foothold {
    prob: Vec<f64>,
    parameter: f64,
    tangent: Vec<f64>,
}

pub(crate) struct Path {
    pub(crate) prob: Vec<f64>,
    weights: Vec<f64>,
    parameter: f64,
    foothold: Option<Foothold>,
    stride: f64,
    /// The sizes of the corrections since the last stride.
    corrections: Vec<f64>,
    /// Whether an odd number of forks has been passed; each flips the determinant.
    flipped: bool,
}

impl Path {
    /// The path that starts at these positive `prob`.
    pub(crate) fn new(prob: Vec<f64>) -> Self {
        Self {
            weights: prob.clone(),
            prob,
            parameter: FIRST_PARAMETER,
            foothold: None,
            stride: LONGEST / 4.0,
            corrections: Vec::new(),
            flipped: false,
        }
    }

    pub(crate) fn is_lost(&self) -> bool {
        self.stride < SHORTEST
    }

    /// Takes one step from the probabilities, which `values` hold, and returns the work done.
    pub(crate) fn step(
        &mut self,
        tree: &Tree,
        values: &Values,
        system: &mut System,
        cancel: &Cancel,
    ) -> Result<usize, Cancelled> {
        let asked = self.weights.iter().zip(&self.prob).map(|(w, prob)| self.parameter * w / prob);
        let asked: Vec<f64> = asked.collect();
        let push: Vec<f64> = values.expected.iter().zip(&asked).map(|(c, s)| c + s).collect();
        let stiffness = asked.iter().zip(&self.prob).map(|(s, prob)| s / prob).collect();
        let work = system.factor(tree, values, stiffness, |_| false, cancel)?;
        let in_logs = |push: &[f64], parameter: f64| -> Vec<f64> {
            let changes = system.solve(tree, push).into_iter().zip(&self.prob);
            changes.map(|(change, prob)| change / prob).chain([parameter]).collect()
        };
        let (mut tangent, mut correction) = (in_logs(&asked, 1.0), in_logs(&push, 0.0));
        let sign = if system.is_reversed() == self.flipped { -1.0 } else { 1.0 };
        let scale = sign / largest(&tangent);
        for entry in &mut tangent {
            *entry *= scale;
        }
        if self.foothold.is_some() {
            // The shortest correction is at right angles to the path.
            let along = dot(&correction, &tangent) / dot(&tangent, &tangent);
            for (entry, direction) in correction.iter_mut().zip(&tangent) {
                *entry -= along * direction;
            }
        }
        self.advance(tree, tangent, &correction);
        Ok(work + tree.work())
    }

    /// Corrects the point, and strides on if it is then on the path; or goes back to the foothold.
    fn advance(&mut self, tree: &Tree, mut tangent: Vec<f64>, correction: &[f64]) {
        let (size, scale) = (largest(correction), self.stride.max(FORK));
        let on_path = size < ON_PATH.min(0.3 * scale);
        if let Some(foothold) = &self.foothold {
            let before = &foothold.tangent;
            let cosine =
                dot(before, &tangent) / (dot(before, before) * dot(&tangent, &tangent)).sqrt();
            let astray = size > scale.min(6.0 * CORRECTION)
                || (!on_path && self.corrections.len() >= CORRECTIONS)
                || (cosine < STRAIGHT && self.stride >= FORK);
            if astray {
                self.stride /= 2.0;
                return self.predict(tree);
            }
            if on_path && cosine < 0.0 {
                self.flipped = !self.flipped;
                tangent = tangent.iter().map(|entry| -entry).collect();
            }
        } else if !size.is_finite() {
            self.stride = 0.0;
            return;
        }
        self.corrections.push(size);
        shift(tree, &mut self.prob, &mut self.parameter, correction, 1.0 / size.max(1.0));
        if on_path {
            // The error of a straight stride grows with its square.
            let growth = (CORRECTION / self.corrections[0]).sqrt().clamp(0.5, 2.0);
            self.stride = (self.stride * growth).min(LONGEST);
            self.foothold =
                Some(Foothold { prob: self.prob.clone(), parameter: self.parameter, tangent });
            self.predict(tree);
        }
    }

    fn predict(&mut self, tree: &Tree) {
        if let Some(foothold) = &self.foothold {
            self.corrections.clear();
            self.prob.clone_from(&foothold.prob);
            self.parameter = foothold.parameter;
            shift(tree, &mut self.prob, &mut self.parameter, &foothold.tangent, self.stride);
        }
    }
}

/// Moves a point by `length` times `direction`.
fn shift(tree: &Tree, prob: &mut [f64], parameter: &mut f64, direction: &[f64], length: f64) {
    for (number, change) in prob.iter_mut().chain([parameter]).zip(direction) {
        *number *= (length * change).exp();
    }
    tree.normalise(prob);
}

/// The largest size of an entry; infinite if one is no number.
fn largest(vector: &[f64]) -> f64 {
    vector.iter().map(|x| if x.is_nan() { f64::INFINITY } else { x.abs() }).fold(0.0, f64::max)
}
