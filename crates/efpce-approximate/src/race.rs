//! Decides which method runs next, and keeps the best device that any has found.
//!
//! The anchored learner starts alone, and Newton's method goes on from its advice. Only if the learner
//! stalls do the discounted learner and the mixture join them. Turns go by counted work and never by
//! the clock, so every run takes the same course.

mod schedule;

use std::time::Duration;

use efpce_game::{Component, Game};
use efpce_newton::{Newton, NewtonError};
use efpce_num::{Cancel, Instant};

use schedule::{Entrant, Schedule};

use crate::budget::{LEADER_SHARE, OVERHEAD, PROGRESS, SEEDS, TURN};
use crate::draft::{Draft, MAX_PLACES};
use crate::float::Float;
use crate::kernel::{Kernel, Profile};
use crate::learner::{Learner, Rule};
use crate::mixture::{Mixture, TooLarge};
use crate::settings::{Methods, Settings};

enum Method<'a, N> {
    Single(Learner<N>),
    Newton(Newton<'a>),
    Mixed(Box<Mixture<'a, N>>),
}

/// A method at work.
struct Runner<'a, N> {
    method: Method<'a, N>,
    /// Its least gain so far.
    gain: f64,
    /// Its work so far, less the leader's rebate.
    charged: u64,
}

/// The state of a solve. Gains are in [`Kernel::unit`]s.
pub(crate) struct Race<'a, N> {
    game: &'a Game,
    kernel: &'a Kernel<N>,
    floors: &'a [N],
    settings: &'a Settings,
    runners: Vec<Runner<'a, N>>,
    schedule: Schedule,
    spare: Profile<N>,
    /// The best device of one component, and the best of the mixture, with their gains.
    single: (f64, Draft),
    mixed: Option<(f64, Draft)>,
    /// Whether Newton's method found that one component.
    single_by_newton: bool,
    /// The gain of uniform advice, from which the race starts.
    first_gain: f64,
    /// A learner's last average from a time when no gain showed progress, if the players are opposed.
    learned: Option<Draft>,
    pub(crate) iterations: usize,
    /// The time spent in iterations, without the measuring between them.
    pub(crate) learning: Duration,
}

impl<'a, N: Float> Race<'a, N> {
    pub(crate) fn new(
        game: &'a Game,
        kernel: &'a Kernel<N>,
        floors: &'a [N],
        settings: &'a Settings,
    ) -> Self {
        let mut spare = kernel.uniform();
        let first_gain = kernel.gain(&mut spare);
        let mut this = Self {
            game,
            kernel,
            floors,
            settings,
            runners: Vec::new(),
            schedule: Schedule::new(game, settings.methods, kernel.work),
            single: (first_gain, Draft::single(kernel.advice(&spare))),
            mixed: None,
            single_by_newton: false,
            first_gain,
            learned: None,
            spare,
            iterations: 0,
            learning: Duration::ZERO,
        };
        this.enter(Method::Single(Learner::new(kernel, Rule::Anchored)));
        this
    }

    fn best(&self) -> &(f64, Draft) {
        self.mixed.as_ref().filter(|mixed| mixed.0 < self.single.0).unwrap_or(&self.single)
    }

    /// The least gain so far.
    pub(crate) fn gain(&self) -> f64 {
        self.best().0
    }

    /// Whether the best device is that of Newton's method, or of the learner that only starts it.
    pub(crate) fn is_by_newton(&self) -> bool {
        let is_single = self.gain() >= self.single.0;
        self.settings.methods == Methods::Newton || (is_single && self.single_by_newton)
    }

    /// Whether every method has given up.
    pub(crate) fn is_over(&self) -> bool {
        self.runners.is_empty()
    }

    /// Goes on with one component only, and says whether a mixture was given up.
    pub(crate) fn forgo_mixtures(&mut self) -> bool {
        self.runners.retain(|runner| !matches!(runner.method, Method::Mixed(_)));
        self.mixed.take().is_some()
    }

    /// Ends a race that fell short with one component, unless the mixture halves its gain.
    pub(crate) fn prefer_one_component(&mut self) {
        self.mixed.take_if(|mixed| 2.0 * mixed.0 > self.single.0);
    }

    /// Ends a race that fell short with what a learner has learned, if no gain shows progress.
    /// Rarely reached infosets set the gain, so the least may be that of uniform advice. Between two
    /// opposed players, the average is hard to exploit long before that changes.
    pub(crate) fn prefer_what_was_learned(&mut self) {
        if let Some(draft) = self.learned.take().filter(|_| !self.shows_progress()) {
            self.kernel.load(&draft.advice[0], &mut self.spare);
            self.single = (self.kernel.gain(&mut self.spare), draft);
            (self.mixed, self.single_by_newton) = (None, false);
        }
    }

    fn shows_progress(&self) -> bool {
        self.gain() <= PROGRESS * self.first_gain
    }

    fn enter(&mut self, method: Method<'a, N>) {
        let charged = self.runners.first().map_or(0, |runner| runner.charged);
        self.runners.push(Runner { method, gain: f64::INFINITY, charged });
    }

    /// Gives one method a short turn, on the way to a gain of `target`.
    pub(crate) fn advance(&mut self, target: f64, cancel: &Cancel) {
        let next = (0..self.runners.len()).min_by_key(|&k| self.runners[k].charged).unwrap_or(0);
        let mut runner = self.runners.remove(next);
        let turn = match &mut runner.method {
            Method::Single(learner) => Some(self.learn(learner, cancel)),
            Method::Newton(newton) => self.refine(newton, target, cancel),
            Method::Mixed(mixture) => self.mix(mixture, target, cancel),
        };
        if let Some((gain, work)) = turn {
            runner.gain = runner.gain.min(gain);
            // The gain of Newton's method says little until it has nearly converged.
            let is_favoured = self.schedule.stalled && matches!(runner.method, Method::Newton(_));
            let leads = is_favoured || runner.gain <= self.gain();
            runner.charged += if leads { work / LEADER_SHARE } else { work } as u64;
            self.runners.insert(next, runner);
        }
        while !cancel.is_cancelled()
            && let Some(entrant) = self.schedule.next(self.iterations, self.gain())
        {
            self.admit(entrant);
        }
    }

    /// Lets a method join. All but the second learner start from the best advice so far.
    fn admit(&mut self, entrant: Entrant) {
        let (iterations, advice) = (self.iterations, &self.single.1.advice[0]);
        match entrant {
            Entrant::Newton => {
                tracing::info!(iterations, "Newton's method starts");
                let epsilon = self.settings.epsilon_for(self.game).to_f64();
                let mut newton = Newton::new(self.game, &self.settings.trembles, epsilon);
                newton.start_from(advice);
                if self.settings.methods == Methods::Newton {
                    self.runners.clear();
                }
                self.enter(Method::Newton(newton));
            }
            Entrant::SecondLearner => {
                tracing::info!(iterations, "the first learner has stalled");
                self.enter(Method::Single(Learner::new(self.kernel, Rule::Discounted)));
            }
            Entrant::Mixture => {
                match Mixture::new(self.game, self.kernel, self.floors, advice.clone()) {
                    Ok(mixture) => self.enter(Method::Mixed(Box::new(mixture))),
                    Err(_) => tracing::info!("the game has too many histories for a mixture"),
                }
            }
        }
    }

    /// Returns the gain reached and the work done.
    fn learn(&mut self, learner: &mut Learner<N>, cancel: &Cancel) -> (f64, usize) {
        let (start, first) = (Instant::now(), learner.iterations);
        let last = first + (first / 16).clamp(TURN / 8, TURN);
        while learner.iterations < last && !cancel.is_cancelled() {
            learner.step(self.kernel);
        }
        self.learning += start.elapsed();
        self.iterations += learner.iterations - first;
        learner.average(self.kernel, &mut self.spare);
        let mut least = f64::INFINITY;
        for profile in [&mut self.spare, &mut learner.latest] {
            let gain = self.kernel.gain(profile);
            least = least.min(gain);
            if gain < self.single.0 {
                self.single = (gain, Draft::single(self.kernel.advice(profile)));
                self.single_by_newton = false;
            }
        }
        let is_trusted = match learner.rule {
            Rule::Anchored => !self.schedule.stalled,
            Rule::Discounted => last >= TURN,
        };
        if self.schedule.is_opposed
            && is_trusted
            && learner.iterations == last
            && !self.shows_progress()
        {
            self.learned = Some(Draft::single(self.kernel.advice(&self.spare)));
        }
        if last.ilog2() > first.max(1).ilog2() {
            learner.restart_average();
        }
        (least, (last - first) * (self.kernel.work + OVERHEAD))
    }

    /// As [`Self::learn`]; `None` if the game is too large for Newton's method.
    fn refine(
        &mut self,
        newton: &mut Newton,
        target: f64,
        cancel: &Cancel,
    ) -> Option<(f64, usize)> {
        let (steps, work) = (newton.steps(), newton.work());
        let turn = 2 * TURN * (self.kernel.work + OVERHEAD);
        if newton.solve(target, turn, cancel) == Err(NewtonError::TooLarge) {
            tracing::info!("the game is too large for Newton's method");
            self.schedule.count_newton(usize::MAX);
            return None;
        }
        self.schedule.count_newton(1);
        self.iterations += newton.steps() - steps;
        tracing::debug!(steps = newton.steps(), gain = newton.gain(), "Newton's method");
        if newton.gain() < self.single.0 {
            self.single = (newton.gain(), Draft::single(newton.profile().prob));
            self.single_by_newton = true;
        }
        Some((newton.gain(), (newton.work() - work) as usize + OVERHEAD))
    }

    /// As [`Self::learn`]; `None` if the mixture has outgrown its budget.
    fn mix(
        &mut self,
        mixture: &mut Mixture<N>,
        target: f64,
        cancel: &Cancel,
    ) -> Option<(f64, usize)> {
        let (start, before) = (Instant::now(), mixture.work);
        let near = target.max(self.gain() / 16.0);
        let gain = self.seed(mixture, cancel).and_then(|()| mixture.round(near, cancel));
        let Ok(gain) = gain else {
            tracing::info!("the mixture has grown too large");
            return None;
        };
        self.learning += start.elapsed();
        self.iterations += 1;
        tracing::debug!(gain, components = mixture.len(), "the mixture");
        if gain <= target {
            let thinned = mixture.thinned(target, cancel);
            self.mixed = Some((mixture.gain(&thinned).ok()?, thinned));
        } else if gain < self.gain() {
            self.mixed = Some((gain, mixture.draft()));
        }
        Some((gain, mixture.work - before + OVERHEAD))
    }

    /// Offers the mixture some iterates of the first learner. They lie on the cycle that it could
    /// not leave, and a mixture of points on that cycle is often nearly an equilibrium.
    fn seed(&mut self, mixture: &mut Mixture<N>, cancel: &Cancel) -> Result<(), TooLarge> {
        if let Some(Runner { method: Method::Single(learner), .. }) = self.runners.first_mut() {
            for _ in (0..SEEDS).take_while(|_| !cancel.is_cancelled()) {
                for _ in 0..TURN / 8 {
                    learner.step(self.kernel);
                }
                self.iterations += TURN / 8;
                mixture.work += TURN / 8 * (self.kernel.work + OVERHEAD);
                mixture.offer(self.kernel.advice(&learner.latest))?;
            }
        }
        Ok(())
    }

    /// The best device, rounded to the fewest decimal places at which its gain is at most `bar`.
    pub(crate) fn shortest(&mut self, bar: f64) -> Vec<Component> {
        let best = self.best().1.clone();
        let suffice = |&places: &i32| {
            let draft = best.rounded(self.game, places);
            if let [advice] = &draft.advice[..] {
                self.kernel.load(advice, &mut self.spare);
                return self.kernel.gain(&mut self.spare) <= bar;
            }
            let mixture =
                Mixture::new(self.game, self.kernel, self.floors, draft.advice[0].clone());
            mixture.and_then(|mut mixture| mixture.gain(&draft)).is_ok_and(|gain| gain <= bar)
        };
        let places = [2, 3, 4, 5, 6, 8, 11].into_iter().find(suffice);
        best.exact(self.game, places.unwrap_or(MAX_PLACES))
    }
}
