//! A quick look at where an equilibrium may lie, for exact methods to start from.

use efpce_game::{Game, Trembles};
use efpce_num::{Cancel, Cancelled, Rough};

use crate::float::{Float, fits_f64};
use crate::kernel::Kernel;
use crate::learner::{Learner, Rule};

/// The average advice, without trembles, over the second half of some `iterations` of learning at
/// `epsilon`: one probability per sequence of `game`.
///
/// Two rules learn, and the average with the smaller gain is returned. It is the same in every run,
/// but nothing is guaranteed of it. The trembles must be positive at `epsilon` and leave room for
/// advice.
///
/// # Errors
/// If `cancel` stops it.
pub fn guess(
    game: &Game,
    trembles: &Trembles,
    epsilon: f64,
    iterations: usize,
    cancel: &Cancel,
) -> Result<Vec<f64>, Cancelled> {
    let mut floors = trembles.at(game, &epsilon);
    for floor in &mut floors {
        *floor = floor.max(f64::MIN_POSITIVE);
    }
    if fits_f64(game, &floors.iter().map(|floor| floor.log2()).collect::<Vec<_>>()) {
        learn(game, &floors, iterations, cancel)
    } else {
        learn(game, &floors.into_iter().map(Rough::of).collect::<Vec<_>>(), iterations, cancel)
    }
}

fn learn<N: Float>(
    game: &Game,
    floors: &[N],
    iterations: usize,
    cancel: &Cancel,
) -> Result<Vec<f64>, Cancelled> {
    let kernel = Kernel::new(game, floors, cancel)?;
    let by_rule = |rule| {
        let (mut learner, mut average) = (Learner::new(&kernel, rule), kernel.uniform());
        for iteration in 0..iterations {
            cancel.check()?;
            if iteration == iterations / 2 {
                learner.restart_average();
            }
            learner.step();
        }
        learner.average(&mut average);
        Ok((kernel.gain(&mut average), kernel.advice(&average)))
    };
    let anchored = kernel.within_pool(|| by_rule(Rule::Anchored))?;
    let discounted = kernel.within_pool(|| by_rule(Rule::Discounted))?;
    Ok(if anchored.0 < discounted.0 { anchored.1 } else { discounted.1 })
}
