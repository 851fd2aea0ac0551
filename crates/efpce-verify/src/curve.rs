//! The gap of a mixture that grows, as a learner's iterates come in.
//!
//! What a deviator could get by any one plan is linear in the components' weights. So each iterate
//! is walked once and added to running sums, and only the best plans are found anew. The sums are
//! intervals, so every gap is a proved bound.

mod agents;
mod steps;

use efpce_game::concept::Deviator;
use efpce_game::{Device, Game, Informed, Trembles};
use efpce_num::{Cancel, Poly, Rational, Scalar};

use crate::ball::Ball;
use crate::measure::{Gap, Measure, PlayerGap};
use crate::number::Measured;
use crate::play::{Perturbation, Play};
use crate::seat::Seat;
use crate::trigger::sheets;
use crate::verdict::{EarlyEnd, VerifyError, decided};
use agents::Agents;
use steps::Steps;

/// The most running sums of one player.
const MOST_SUMS: usize = 1 << 24;

fn too_many_sums() -> EarlyEnd {
    let fault =
        format!("a curve of this gap needs more than {MOST_SUMS} running sums in this game");
    VerifyError::TooLarge(fault + "; measure single gaps instead").into()
}

/// One player's running sums.
#[derive(Clone)]
enum Sums {
    Agents(Agents),
    Steps(Steps),
}

/// The gap of all the devices added so far, mixed in proportion to their weights.
#[derive(Clone)]
pub struct Curve {
    trembles: Trembles,
    epsilon: Rational,
    total: Rational,
    players: Vec<Sums>,
}

impl Curve {
    /// A curve with no devices yet.
    pub fn new(game: &Game, measure: Measure<'_>) -> Result<Self, VerifyError> {
        let (trembles, epsilon) = match measure.trembles() {
            Some((trembles, epsilon)) => {
                trembles.check_at(game, epsilon).map_err(VerifyError::malformed)?;
                (trembles.clone(), epsilon.clone())
            }
            None => (Trembles::uniform(Poly::zero()), Rational::ZERO),
        };
        let sums = match measure.deviator() {
            Deviator::OneStep => Sums::Steps(Steps::default()),
            leaving => Sums::Agents(Agents::new(leaving)),
        };
        let players = vec![sums; game.real_players()];
        Ok(Self { trembles, epsilon, total: Rational::ZERO, players })
    }

    /// Adds `device`, and returns the gap so far, without its worst deviations. `game` must be the
    /// curve's. After an error but `Malformed`, the sums are spoilt.
    pub fn add(
        &mut self,
        game: &Game,
        device: &Device,
        weight: &Rational,
        cancel: &Cancel,
    ) -> Result<Gap, VerifyError> {
        device.check(game).map_err(VerifyError::malformed)?;
        let game = game.playing(&device.components);
        if weight.is_negative() || (weight.is_zero() && self.total.is_zero()) {
            let rule = "no weight may be below 0, and the first must be above it";
            return Err(VerifyError::malformed(format!("a weight is {weight}, but {rule}")));
        }
        self.total += weight;
        let perturbation =
            Perturbation::new(game, &self.trembles, &Ball::from_rational(&self.epsilon));
        let mut play = Play::constant(game, &device.components, perturbation);
        for component in &mut play.components {
            component.weight = component.weight.times(&Ball::from_rational(weight));
        }
        let mut players = vec![PlayerGap::default(); self.players.len()];
        for seat in Seat::all(game) {
            let (low, gain) = decided(self.gain(&play, &seat, cancel))?.bounds();
            let at_least = low.max(Rational::ZERO);
            players[seat.player] = PlayerGap { gain, at_least, ..PlayerGap::default() };
        }
        Ok(Gap { players }.rounded_outward())
    }

    /// Adds `play` to the sums of one player, and returns their gain.
    fn gain(&mut self, play: &Play<Ball>, seat: &Seat, cancel: &Cancel) -> Result<Ball, EarlyEnd> {
        let sheets = sheets(play, seat, cancel)?;
        match &mut self.players[seat.player] {
            Sums::Steps(steps) => {
                for k in play.drawn() {
                    steps.add(play, seat, k, &sheets[k].obedient, cancel)?;
                }
                steps.gain(seat, cancel)
            }
            Sums::Agents(agents) => {
                for k in play.drawn() {
                    agents.add(play, seat, k, &sheets[k], cancel)?;
                }
                let total = Ball::from_rational(&self.total);
                agents.gain(play, seat, cancel)?.ratio(&total).ok_or(EarlyEnd::Undecided)
            }
        }
    }
}
