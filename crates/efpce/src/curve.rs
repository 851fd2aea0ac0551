//! The gap of every prefix of a learner's iterates.

use std::fmt;

use crate::{Cancel, Concept, Device, Game, GapError, GapOptions, Measurement, Rational};

/// Measures a growing mixture, as [`measure_gap`](crate::measure_gap) would after each iterate, but
/// at the cost of walking each iterate once.
///
/// Its gains are upper bounds of twelve digits, proved in interval arithmetic. It names no deviation.
///
/// ```
/// use efpce::{Cancel, Component, Concept, Device, GapCurve, GapOptions};
///
/// let pennies = br#"NFG 1 R "" { "Even" "Odd" } { 2 2 }  1 -1  -1 1  -1 1  1 -1"#;
/// let game = efpce::formats::read_game("pennies", pennies)?.game;
/// let mut options = GapOptions::default();
/// options.concept = Concept::Efce;
/// let mut curve = GapCurve::new(&game, &options)?;
///
/// // Best replies go round, and the whole round is an equilibrium.
/// for (profile, gain) in [([0, 0], 2.0), ([0, 1], 1.0), ([1, 1], 2.0 / 3.0), ([1, 0], 0.0)] {
///     let iterate = Device::new(vec![Component::pure(1.into(), profile)]);
///     let so_far = curve.add(&game, &iterate, &1.into(), &Cancel::new())?;
///     assert!((so_far.gap.gain().to_f64() - gain).abs() < 1e-9);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct GapCurve {
    concept: Concept,
    epsilon: Option<Rational>,
    sums: efpce_verify::Curve,
}

impl GapCurve {
    /// A curve with no iterates. The trembles and ε are those of `options`, or else the defaults:
    /// an iterate's own are ignored.
    pub fn new(game: &Game, options: &GapOptions) -> Result<Self, GapError> {
        let perturbation = options.perturbation(game, None)?;
        let sums = efpce_verify::Curve::new(game, options.measure(perturbation.as_ref()))?;
        Ok(Self {
            concept: options.concept,
            epsilon: perturbation.map(|(_, epsilon)| epsilon),
            sums,
        })
    }

    /// Adds `iterate`, and measures all so far, mixed in proportion to their weights. `game` must be
    /// the curve's. A curve that was stopped, or has grown too large, is of no further use.
    pub fn add(
        &mut self,
        game: &Game,
        iterate: &Device,
        weight: &Rational,
        cancel: &Cancel,
    ) -> Result<Measurement, GapError> {
        let gap = self.sums.add(game, iterate, weight, cancel)?;
        Ok(Measurement { concept: self.concept, epsilon: self.epsilon.clone(), gap })
    }
}

impl fmt::Debug for GapCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut curve = f.debug_struct("GapCurve");
        curve
            .field("concept", &self.concept)
            .field("epsilon", &self.epsilon)
            .finish_non_exhaustive()
    }
}
