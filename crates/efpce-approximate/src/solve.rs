//! Searches in floats until the verifier accepts a rounded device.

use efpce_game::{Conditions, Device, Game, Guarantee, TrembleError, Witness};
use efpce_num::{Cancel, Cancelled, Field, Instant, Rational, Rough};
use efpce_verify::{VerifyError, approximate_payoffs, certified_gain, verify};

use crate::float::{Float, fits_f64};
use crate::kernel::Kernel;
use crate::race::Race;
use crate::settings::{Methods, Settings};

/// The search aims at this share of the target, which leaves room for rounding.
const TARGET_SHARE: f64 = 0.98;

/// How a solve ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// An `approximate` device, with the gain that the verifier found for it.
    pub device: Device,
    /// Whether that gain is at most the target. If not, the solve was cancelled.
    pub reached: bool,
    /// The iterations of all methods together.
    pub iterations: usize,
    /// Whether the device is that of Newton's method.
    pub by_newton: bool,
}

/// Why a solve gave no device.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegretError {
    /// The trembles do not fit the game at this ε.
    #[error(transparent)]
    Trembles(#[from] TrembleError),
    /// The target is below 0.
    #[error("no device has a gain of {0}: it cannot be negative")]
    NegativeGain(Rational),
    /// Newton's method was to work alone, and its linear system would not fit in memory.
    #[error("this game is too large for Newton's method")]
    TooLarge,
    /// The verifier could not measure the device.
    #[error("the gain could not be verified: {0}")]
    Unverified(#[from] VerifyError),
}

impl From<Cancelled> for RegretError {
    fn from(cancelled: Cancelled) -> Self {
        Self::Unverified(cancelled.into())
    }
}

/// Seeks a device of `game` whose gain is at most the target of `settings`.
///
/// `progress` hears the number of iterations and the least gain so far, in payoffs, every few
/// iterations. If `cancel` stops the search, the outcome holds the best device so
/// far. A target below about 10⁻¹³ of the payoff range may never be reached.
///
/// # Errors
/// If the settings do not fit the game.
pub fn solve(
    game: &Game,
    settings: &Settings,
    cancel: &Cancel,
    progress: &dyn Fn(usize, f64),
) -> Result<Outcome, RegretError> {
    let (epsilon, target) = (settings.epsilon_for(game), settings.gain_for(game));
    settings.trembles.check_at(game, &epsilon)?;
    if target.is_negative() {
        return Err(RegretError::NegativeGain(target));
    }
    let floors = settings.trembles.at(game, &epsilon);
    let job = Job { game, settings, epsilon, target, cancel, progress };
    if fits_f64(game, &floors.iter().map(Field::log2).collect::<Vec<_>>()) {
        job.run::<f64>(&floors)
    } else {
        job.run::<Rough>(&floors)
    }
}

struct Job<'a> {
    game: &'a Game,
    settings: &'a Settings,
    epsilon: Rational,
    target: Rational,
    cancel: &'a Cancel,
    progress: &'a dyn Fn(usize, f64),
}

impl Job<'_> {
    fn run<N: Float>(&self, floors: &[Rational]) -> Result<Outcome, RegretError> {
        let start = Instant::now();
        let floors: Vec<N> = floors.iter().map(N::of_exact).collect();
        // Even a solve that is cancelled at once owes a device.
        let kernel = Kernel::new(self.game, &floors, &Cancel::new())?;
        tracing::info!(
            work = kernel.work,
            seconds = start.elapsed().as_secs_f64(),
            "built the kernel"
        );
        let mut race = Race::new(self.game, &kernel, &floors, self.settings);
        let (unit, mut bar) = (kernel.unit.to_f64(), (&self.target / &kernel.unit).to_f64());
        let mut refused = f64::INFINITY;
        loop {
            (self.progress)(race.iterations, race.gain() * unit);
            let stopped = self.cancel.is_cancelled();
            if stopped && race.gain() > TARGET_SHARE * bar {
                race.prefer_what_was_learned();
                if self.settings.methods == Methods::All {
                    race.prefer_one_component();
                }
            }
            let gain = race.gain();
            if !stopped && (gain > TARGET_SHARE * bar || gain >= refused) {
                if race.is_over() {
                    return Err(RegretError::TooLarge);
                }
                kernel.within_pool(|| race.advance(TARGET_SHARE * bar, self.cancel));
                continue;
            }
            // Shorter decimals may cost some accuracy, but neither the target nor much.
            let rounded = (2.0 * gain).max(bar / 100.0).min(bar).max(gain / TARGET_SHARE);
            let mut device = match self.certify(&mut race, rounded) {
                Err(RegretError::Unverified(VerifyError::TooLarge(_))) if race.forgo_mixtures() => {
                    continue;
                }
                device => device?,
            };
            let reached = self.meets_target(&mut device);
            if reached || stopped {
                let (iterations, seconds) = (race.iterations, start.elapsed().as_secs_f64());
                let kernel_seconds = race.learning.as_secs_f64();
                tracing::info!(iterations, kernel_seconds, seconds, "regret matching ended");
                return Ok(Outcome { device, reached, iterations, by_newton: race.is_by_newton() });
            }
            // The floats were too hopeful, so they must now show half of this gain.
            bar = gain / 2.0;
            refused = gain;
        }
    }

    /// The best device so far, as short as a float gain of `bar` allows, with its true gain.
    fn certify<N: Float>(&self, race: &mut Race<N>, bar: f64) -> Result<Device, RegretError> {
        let (game, trembles, epsilon) = (self.game, &self.settings.trembles, &self.epsilon);
        let (start, never) = (Instant::now(), Cancel::new());
        let mut device = Device::new(race.shortest(bar));
        device.gain = Some(certified_gain(game, &device.components, trembles, epsilon, &never)?);
        device.payoffs = Some(approximate_payoffs(game, &device.components, &never)?);
        device.guarantee = Some(Guarantee::Approximate);
        device.witness =
            Some(Witness::at(trembles.clone(), epsilon.clone(), Conditions::Obedience));
        device.method = Some(if race.is_by_newton() { "newton" } else { "regret" }.into());
        tracing::info!(seconds = start.elapsed().as_secs_f64(), "verified the gain");
        Ok(device)
    }

    /// Whether the gain of `device` is at most the target. Its certified gain is an upper bound,
    /// which is loose where payoffs dwarf their range; then the target itself is put to the verifier.
    fn meets_target(&self, device: &mut Device) -> bool {
        if device.gain.as_ref().is_some_and(|gain| *gain <= self.target) {
            return true;
        }
        let bound = device.gain.replace(self.target.clone());
        let met = !self.cancel.is_cancelled() && verify(self.game, device, self.cancel).is_ok();
        if !met {
            device.gain = bound;
        }
        met
    }
}
