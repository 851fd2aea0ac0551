//! Regret matching on the constraints with histories, for games where one component is not enough.
//!
//! Each round takes the mixture's positive regrets as rates, and their stationary lotteries as a
//! new component. That component's regrets are orthogonal to the present ones (Blackwell's
//! condition), so some weight on it shortens them. Plain regret matching would give it 1/t; here all
//! the weights are chosen afresh, which takes far fewer rounds and leaves few components.

mod draws;
mod histories;
mod stationary;
mod weights;

use efpce_game::Game;
use efpce_num::{Cancel, Random};

pub(crate) use histories::TooLarge;
use histories::{Histories, Visit};
use weights::Column;

use crate::budget::{IDLE_ROUNDS, MAX_ENTRIES};
use crate::draft::Draft;
use crate::float::Float;
use crate::kernel::{Kernel, Profile, Reading};

/// The share of the gain aimed at that counts as no regret, so that the goal has an interior.
const SLACK: f64 = 0.5;
/// How many times likelier than the mixture a component is taken to reach an infoset, at most.
const MAX_RATIO: f64 = 1e60;

/// A component, evaluated.
struct Part<N> {
    advice: Vec<f64>,
    reading: Reading<N>,
    visits: Vec<Visit<N>>,
    /// For how many rounds it has had no weight.
    idle: usize,
}

/// Components and their weights.
pub(crate) struct Mixture<'a, N> {
    game: &'a Game,
    kernel: &'a Kernel<N>,
    profile: Profile<N>,
    floors: &'a [N],
    histories: Histories<'a, N>,
    /// The number of constraints at which those that no component uses are forgotten.
    next_clearing: usize,
    random: Random,
    parts: Vec<Part<N>>,
    weights: Vec<f64>,
    /// Per infoset, what its regrets are divided by.
    scales: Vec<N>,
    /// The effort so far, in the units of [`Kernel::work`].
    pub(crate) work: usize,
}

impl<'a, N: Float> Mixture<'a, N> {
    /// The mixture of one component with this `advice`.
    pub(crate) fn new(
        game: &'a Game,
        kernel: &'a Kernel<N>,
        floors: &'a [N],
        advice: Vec<f64>,
    ) -> Result<Self, TooLarge> {
        let mut this = Self {
            game,
            kernel,
            profile: kernel.uniform(),
            floors,
            histories: Histories::new(game, floors)?,
            next_clearing: MAX_ENTRIES / 512,
            random: Random::new(0),
            parts: Vec::new(),
            weights: Vec::new(),
            scales: Vec::new(),
            work: 0,
        };
        this.offer(advice)?;
        this.weights[0] = 1.0;
        this.scales = reach(&this.parts, &this.weights);
        Ok(this)
    }

    fn evaluate(&mut self, advice: Vec<f64>) -> Result<Part<N>, TooLarge> {
        self.kernel.load(&advice, &mut self.profile);
        let reading = self.kernel.read(&mut self.profile);
        let visits = self.histories.visits(&advice)?;
        self.work += 2 * self.kernel.work + 4 * self.histories.row_count();
        Ok(Part { advice, reading, visits, idle: 0 })
    }

    /// Adds a component, without weight until the next round finds a use for it.
    pub(crate) fn offer(&mut self, mut advice: Vec<f64>) -> Result<(), TooLarge> {
        draws::thin_histories(self.game, &mut advice, &mut self.random);
        let part = self.evaluate(advice)?;
        self.parts.push(part);
        self.weights.push(0.0);
        let width = |visit: &Visit<N>| self.game.infosets()[visit.infoset as usize].actions().len();
        let entries: usize = self.parts.iter().flat_map(|part| &part.visits).map(width).sum();
        self.work += 8 * entries;
        if entries > MAX_ENTRIES {
            return Err(TooLarge);
        }
        Ok(())
    }

    /// The regrets of `part` beyond `slack`, with each infoset's divided by its scale.
    fn column(&self, part: &Part<N>, scales: &[N], slack: f64) -> Column {
        let mut column = Vec::with_capacity(2 * part.visits.len());
        for visit in &part.visits {
            let infoset = visit.infoset as usize;
            if scales[infoset] > N::ZERO {
                let mass = visit.chance * part.reading.others_reach[infoset] / scales[infoset];
                let mass = mass.to_f64().min(MAX_RATIO);
                let values = &part.reading.values[self.game.infosets()[infoset].sequences()];
                let enough = values[visit.action as usize] + slack;
                let others = (0..values.len() as u32).filter(|&other| other != visit.action);
                column.extend(
                    others.map(|b| (visit.first_row + b, mass * (values[b as usize] - enough))),
                );
            }
        }
        column
    }

    fn columns(&self, slack: f64) -> Vec<Column> {
        self.parts.iter().map(|part| self.column(part, &self.scales, slack)).collect()
    }

    /// The largest conditional gain of `parts` under `weights`.
    fn gain_of(&self, parts: &[Part<N>], weights: &[f64]) -> f64 {
        let reach = reach(parts, weights);
        let column = |(part, &weight)| {
            if weight > 0.0 { self.column(part, &reach, 0.0) } else { Column::new() }
        };
        let columns: Vec<Column> = parts.iter().zip(weights).map(column).collect();
        let mut regrets = weights::combine(&columns, weights, self.histories.row_count());
        let mut gains = vec![0.0; reach.len()];
        for visit in parts.iter().flat_map(|part| &part.visits) {
            let actions = self.game.infosets()[visit.infoset as usize].actions().len();
            // Clearing the regrets counts a visit once, however many components share it.
            let rows = &mut regrets[visit.first_row as usize..][..actions];
            gains[visit.infoset as usize] += rows.iter().copied().fold(0.0, f64::max);
            rows.fill(0.0);
        }
        gains.into_iter().fold(0.0, f64::max)
    }

    /// The largest conditional gain of any `draft`.
    pub(crate) fn gain(&mut self, draft: &Draft) -> Result<f64, TooLarge> {
        let parts = draft.advice.iter().map(|advice| self.evaluate(advice.clone()));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(self.gain_of(&parts, &draft.weights))
    }

    /// One round, on the way to a gain of `target`. Returns the mixture's gain.
    pub(crate) fn round(&mut self, target: f64, cancel: &Cancel) -> Result<f64, TooLarge> {
        let (columns, rows) = (self.columns(target * SLACK), self.histories.row_count());
        self.work += weights::improve(&columns, &mut self.weights, rows, cancel);
        let regrets = weights::combine(&columns, &self.weights, rows);
        let mut advice = self.mean_advice();
        self.histories.answer(&regrets, &mut advice);
        self.retire();
        self.clear_rows()?;
        self.offer(advice)?;
        // A scale follows the reach down at once, but up only slowly: regret must not be able to
        // hide by making its infoset rare, round after round.
        let (up, down) = (N::of(1.05), N::of(0.5));
        for (scale, reach) in self.scales.iter_mut().zip(reach(&self.parts, &self.weights)) {
            *scale = if reach > *scale * up { *scale * up } else { reach.larger(*scale * down) };
        }
        Ok(self.gain_of(&self.parts, &self.weights))
    }

    /// Each infoset's advice given that it is reached.
    fn mean_advice(&self) -> Vec<f64> {
        let reach = reach(&self.parts, &self.weights);
        let mut mean = self.parts[0].advice.clone();
        for (infoset, set) in self.game.infosets().iter().enumerate() {
            if reach[infoset] > N::ZERO {
                mean[set.sequences()].fill(0.0);
                for (part, &weight) in self.parts.iter().zip(&self.weights) {
                    let share = N::of(weight) * part.reading.reach[infoset] / reach[infoset];
                    for s in set.sequences() {
                        mean[s] += share.to_f64() * part.advice[s];
                    }
                }
            }
        }
        mean
    }

    /// Forgets the components that have long had no weight.
    fn retire(&mut self) {
        for (part, &weight) in self.parts.iter_mut().zip(&self.weights) {
            part.idle = if weight > 1e-18 { 0 } else { part.idle + 1 };
        }
        let kept =
            self.parts.iter().zip(&self.weights).filter(|(part, _)| part.idle <= IDLE_ROUNDS);
        self.weights = kept.map(|(_, &weight)| weight).collect();
        self.parts.retain(|part| part.idle <= IDLE_ROUNDS);
    }

    /// Forgets the constraints that only retired components used, if many have piled up.
    fn clear_rows(&mut self) -> Result<(), TooLarge> {
        if self.histories.row_count() >= self.next_clearing {
            self.histories = Histories::new(self.game, self.floors)?;
            for part in &mut self.parts {
                part.visits = self.histories.visits(&part.advice)?;
            }
            self.next_clearing = (MAX_ENTRIES / 512).max(2 * self.histories.row_count());
        }
        Ok(())
    }

    /// The number of components, with those that have no weight now.
    pub(crate) fn len(&self) -> usize {
        self.parts.len()
    }

    /// The components that have weight.
    pub(crate) fn draft(&self) -> Draft {
        self.draft_of(&self.weights)
    }

    fn draft_of(&self, weights: &[f64]) -> Draft {
        let used = self.parts.iter().zip(weights).filter(|(_, weight)| **weight > 0.0);
        let (advice, weights) = used.map(|(part, weight)| (part.advice.clone(), weight)).unzip();
        Draft { weights, advice }
    }

    /// The mixture without the components, lightest first, that a gain of `target` can spare.
    pub(crate) fn thinned(&self, target: f64, cancel: &Cancel) -> Draft {
        let mut kept = self.weights.clone();
        let mut columns = self.columns(target * SLACK);
        let mut order: Vec<usize> = (0..kept.len()).collect();
        order.sort_by(|&a, &b| kept[a].total_cmp(&kept[b]));
        let mut alive: Vec<usize> = (0..kept.len()).collect();
        for spare in order.into_iter().take_while(|_| !cancel.is_cancelled()) {
            let at = alive.partition_point(|&part| part < spare);
            let column = columns.remove(at);
            alive.remove(at);
            let total: f64 = alive.iter().map(|&part| kept[part]).sum();
            if total > 0.0 {
                let mut shares: Vec<f64> = alive.iter().map(|&part| kept[part] / total).collect();
                if kept[spare] == 0.0 {
                    continue;
                }
                weights::improve(&columns, &mut shares, self.histories.row_count(), cancel);
                let mut trial = vec![0.0; kept.len()];
                for (&part, share) in alive.iter().zip(shares) {
                    trial[part] = share;
                }
                if self.gain_of(&self.parts, &trial) <= target {
                    kept = trial;
                    continue;
                }
            }
            columns.insert(at, column);
            alive.insert(at, spare);
        }
        self.draft_of(&kept)
    }
}

/// The chance of reaching each infoset.
fn reach<N: Float>(parts: &[Part<N>], weights: &[f64]) -> Vec<N> {
    let mut total = vec![N::ZERO; parts[0].reading.reach.len()];
    for (part, &weight) in parts.iter().zip(weights) {
        for (total, &reach) in total.iter_mut().zip(&part.reading.reach) {
            *total = *total + N::of(weight) * reach;
        }
    }
    total
}

#[cfg(test)]
mod tests {
    use efpce_game::Trembles;
    use efpce_num::Rational;

    use super::*;

    /// Even probabilities all the way would give the centipede's last infoset 2²⁹ histories.
    #[test]
    fn drawn_advice_keeps_the_rows_few_and_still_lowers_the_gain() {
        let never = Cancel::new();
        let after = |spec: &str, rounds: usize| {
            let game = efpce_zoo::generate(spec).unwrap();
            let floors = Trembles::default().at(&game, &0.01);
            let kernel = Kernel::new(&game, &floors, &never).unwrap();
            let uniform = kernel.advice(&kernel.uniform());
            let mut mixture = Mixture::new(&game, &kernel, &floors, uniform).unwrap();
            let gains = (0..rounds).map(|_| mixture.round(1e-3, &never).unwrap());
            (gains.fold(f64::INFINITY, f64::min), mixture.histories.row_count())
        };
        // Four components, sixty infosets, and four constraints for each history.
        assert!(after("centipede,moves=60", 3).1 <= 4 * 60 * 4 * crate::budget::HISTORIES);
        assert!(after("random,players=2,depth=9,hidden=100,chance=0", 150).0 < 3e-3);
    }

    /// No learner helps here, and the verifier must find the gain that the constraints do.
    #[test]
    fn the_rows_alone_solve_random_games() {
        let (trembles, epsilon, never) =
            (Trembles::default(), Rational::new(1, 100), Cancel::new());
        for (players, seed) in (2..=5).flat_map(|players| (0..6).map(move |seed| (players, seed))) {
            let spec = format!("random,seed={seed},players={players},depth=5,actions=3,hidden=100");
            let game = efpce_zoo::generate(&spec).unwrap();
            let floors = trembles.at(&game, &epsilon.to_f64());
            let kernel = Kernel::new(&game, &floors, &never).unwrap();
            let uniform = kernel.advice(&kernel.uniform());
            let mut mixture = Mixture::new(&game, &kernel, &floors, uniform).unwrap();
            assert!((0..5000).any(|_| mixture.round(1e-3, &never).unwrap() <= 1e-3), "{spec}");

            let draft = mixture.thinned(1e-3, &never);
            let (found, components) = (mixture.gain(&draft).unwrap(), draft.exact(&game, 15));
            let gain =
                efpce_verify::certified_gain(&game, &components, &trembles, &epsilon, &never);
            let gain = (gain.unwrap() / &kernel.unit).to_f64();
            assert!(found <= 1.0001e-3 && (found - gain).abs() < 1e-7, "{spec}: {found} {gain}");
        }
    }
}
