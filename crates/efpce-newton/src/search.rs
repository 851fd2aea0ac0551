//! The search in one stage: damped steps, joined by the path when they stall.

use efpce_num::{Cancel, Cancelled, Random};

use crate::budget::{PATH_SHARE, STALLED};
use crate::damped::{Damped, Temper};
use crate::error::NewtonError;
use crate::path::Path;
use crate::system::System;
use crate::tree::{Tree, Values};

/// The first parameter from a start that knows nothing, and the most from a good one.
const COLD_PARAMETER: f64 = 0.03;
const WARM_PARAMETER: f64 = 0.003;
/// About how much is added to all the probabilities at which a path starts, so that each action can grow.
const PATH_FLOOR: f64 = 1e-3;

/// Says when a way has gone on too long without progress.
#[derive(Clone, Copy)]
struct Patience {
    least: f64,
    idle: usize,
    /// The number of this start, from 1.
    start: usize,
}

impl Patience {
    fn new(start: usize) -> Self {
        Self { least: f64::INFINITY, idle: 0, start }
    }

    /// Counts a step with this `gain`, and says whether it is time to start afresh.
    fn runs_out(&mut self, gain: f64) -> bool {
        self.idle += 1;
        if gain < self.least / 2.0 {
            self.least = gain;
            self.idle = 0;
        }
        let out = self.idle > (4 * STALLED) << self.start.trailing_zeros();
        if out {
            *self = Self::new(self.start + 1);
        }
        out
    }
}

pub(crate) struct Search {
    system: System,
    random: Random,
    damped: Option<Damped>,
    path: Option<Path>,
    /// That of the damped steps, and that of the path.
    patience: [Patience; 2],
    steps: usize,
    temper: Temper,
}

/// What decides which equilibrium a search finds.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// That with which damped steps start.
    pub(crate) temper: Temper,
    pub(crate) seed: u64,
}

/// The best probabilities so far, and their gain.
pub(crate) struct Best {
    pub(crate) prob: Vec<f64>,
    pub(crate) gain: f64,
    /// Whether they are better than a guess at random.
    pub(crate) is_warm: bool,
}

impl Search {
    pub(crate) fn new(tree: &Tree, style: Style, cancel: &Cancel) -> Result<Self, NewtonError> {
        Ok(Self {
            system: System::new(tree, cancel)?,
            random: Random::new(style.seed),
            damped: None,
            path: None,
            patience: [Patience::new(1); 2],
            steps: 0,
            temper: style.temper,
        })
    }

    /// Forgets where both ways were, so that they go on from the best probabilities.
    pub(crate) fn restart(&mut self) {
        self.damped = None;
        self.path = None;
        self.patience = [Patience::new(1); 2];
    }

    /// Takes one step of one way, and returns the work done. It leaves `values` at any profile.
    pub(crate) fn step(
        &mut self,
        tree: &Tree,
        values: &mut Values,
        best: &mut Best,
        target: f64,
        cancel: &Cancel,
    ) -> Result<usize, Cancelled> {
        self.steps += 1;
        let stalled = self.damped.as_ref().is_some_and(|damped| damped.idle > STALLED);
        let work = if stalled && self.steps.is_multiple_of(PATH_SHARE) {
            let new = || Path::new(blur(tree, &best.prob, PATH_FLOOR, &mut self.random));
            let mut path = self.path.take().unwrap_or_else(new);
            let gain = best.offer(tree, &path.prob, values);
            let work = path.step(tree, values, &mut self.system, cancel)?;
            self.path = (!self.patience[1].runs_out(gain) && !path.is_lost()).then_some(path);
            work
        } else {
            let mut damped = self.damped.take().unwrap_or_else(|| self.start_damped(tree, best));
            let gain = best.offer(tree, &damped.prob, values);
            let work = damped.step(tree, values, &mut self.system, target, cancel)?;
            self.damped = (!self.patience[0].runs_out(gain)).then_some(damped);
            work
        };
        Ok(work + tree.work())
    }

    fn start_damped(&mut self, tree: &Tree, best: &Best) -> Damped {
        let parameter =
            if best.is_warm { (4.0 * best.gain).min(WARM_PARAMETER) } else { COLD_PARAMETER };
        let prob = blur(tree, &best.prob, parameter / 3.0, &mut self.random);
        Damped::new(tree, prob, parameter, self.temper, Random::new(self.random.bits()))
    }
}

impl Best {
    /// Evaluates `prob`, keeps them if they are the best, and returns their gain.
    fn offer(&mut self, tree: &Tree, prob: &[f64], values: &mut Values) -> f64 {
        let gain = tree.evaluate(prob, values);
        if gain < self.gain {
            self.prob.copy_from_slice(prob);
            self.gain = gain;
            self.is_warm = true;
        }
        gain
    }
}

/// `prob` with about `floor` added to each. Unequal amounts break the symmetries of a game, at which
/// its path would fork.
fn blur(tree: &Tree, prob: &[f64], floor: f64, random: &mut Random) -> Vec<f64> {
    let mut prob: Vec<f64> =
        prob.iter().map(|prob| prob + floor * (0.75 + random.unit() / 2.0)).collect();
    tree.normalise(&mut prob);
    prob
}
