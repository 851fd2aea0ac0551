//! A quick look at where an equilibrium may lie, for exact methods to start from.

use efpce_game::{Game, Trembles};
use efpce_num::{Cancel, Cancelled, Rough};

use crate::float::{Float, fits_f64};
use crate::kernel::Kernel;
use crate::learner::{Learner, Rule};

/// Learners at one ε, which can be asked for a guess again and again, and go on from the last.
pub struct Guesser(Numbers);

enum Numbers {
    Plain(Learning<f64>),
    Long(Learning<Rough>),
}

impl Guesser {
    /// Learners that have yet to start. The trembles must be positive at `epsilon` and leave room for
    /// advice.
    ///
    /// # Errors
    /// If `cancel` stops it.
    pub fn new(
        game: &Game,
        trembles: &Trembles,
        epsilon: f64,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let mut floors = trembles.at(game, &epsilon);
        for floor in &mut floors {
            *floor = floor.max(f64::MIN_POSITIVE);
        }
        if fits_f64(game, &floors.iter().map(|floor| floor.log2()).collect::<Vec<_>>()) {
            return Ok(Self(Numbers::Plain(Learning::new(game, &floors, cancel)?)));
        }
        let floors: Vec<Rough> = floors.into_iter().map(Rough::of).collect();
        Ok(Self(Numbers::Long(Learning::new(game, &floors, cancel)?)))
    }

    /// The average advice, without trembles, over the second half of the first `iterations`: one
    /// probability per sequence.
    ///
    /// Two rules learn, and the average with the smaller gain is returned. It is the same in every run,
    /// whatever was asked before, but nothing is guaranteed of it.
    ///
    /// # Errors
    /// If `cancel` stops it.
    pub fn after(&mut self, iterations: usize, cancel: &Cancel) -> Result<Vec<f64>, Cancelled> {
        match &mut self.0 {
            Numbers::Plain(learning) => learning.after(iterations, cancel),
            Numbers::Long(learning) => learning.after(iterations, cancel),
        }
    }
}

struct Learning<N> {
    kernel: Kernel<N>,
    learners: [Learner<N>; 2],
}

impl<N: Float> Learning<N> {
    fn new(game: &Game, floors: &[N], cancel: &Cancel) -> Result<Self, Cancelled> {
        let kernel = Kernel::new(game, floors, cancel)?;
        Ok(Self { learners: Self::beginners(&kernel), kernel })
    }

    fn beginners(kernel: &Kernel<N>) -> [Learner<N>; 2] {
        [Rule::Anchored, Rule::Discounted].map(|rule| Learner::new(kernel, rule))
    }

    fn after(&mut self, iterations: usize, cancel: &Cancel) -> Result<Vec<f64>, Cancelled> {
        let kernel = &self.kernel;
        if self.learners[0].iterations > iterations / 2 {
            self.learners = Self::beginners(kernel);
        }
        let guess = |learner: &mut Learner<N>| {
            while learner.iterations < iterations {
                cancel.check()?;
                if learner.iterations == iterations / 2 {
                    learner.restart_average();
                }
                learner.step(kernel);
            }
            let mut average = kernel.uniform();
            learner.average(kernel, &mut average);
            Ok((kernel.gain(&mut average), kernel.advice(&average)))
        };
        let [anchored, discounted] = &mut self.learners;
        let anchored = kernel.within_pool(|| guess(anchored))?;
        let discounted = kernel.within_pool(|| guess(discounted))?;
        Ok(if anchored.0 < discounted.0 { anchored.1 } else { discounted.1 })
    }
}
