//! The obedience constraints: one for each infoset, history of advice, advised action and alternative.
//!
//! A history gets its constraints when a component first gives it a chance, so stretches of certain
//! advice cost nothing extra however deep they are.

use efpce_game::Game;

use super::stationary::settle;
use crate::budget::MAX_ENTRIES;
use crate::float::Float;

/// The constraints with histories have outgrown their budget.
#[derive(Debug)]
pub(crate) struct TooLarge;

/// The advice that a player heard on the way to an infoset.
struct History<N> {
    /// The history at the player's previous infoset, and the sequence advised there.
    before: Option<(usize, usize)>,
    /// The chance that the player, so advised, makes the moves that lead here.
    arrival: N,
    /// The constraint of "advised a, plays b" is `first_row + a · actions + b`.
    first_row: usize,
}

/// A history with one more piece of advice.
pub(super) struct Visit<N> {
    pub(super) infoset: u32,
    pub(super) action: u32,
    pub(super) first_row: u32,
    /// The chance of hearing all this advice and making the moves that lead here.
    pub(super) chance: N,
}

pub(super) struct Histories<'a, N> {
    game: &'a Game,
    floors: &'a [N],
    all: Vec<History<N>>,
    /// Per infoset: its histories, and its owner's next infosets.
    at: Vec<Vec<usize>>,
    next: Vec<Vec<usize>>,
    /// Per first constraint of a visit, whether the histories that continue it exist.
    opened: Vec<bool>,
}

impl<'a, N: Float> Histories<'a, N> {
    pub(super) fn new(game: &'a Game, floors: &'a [N]) -> Result<Self, TooLarge> {
        let none = vec![Vec::new(); game.infosets().len()];
        let mut this = Self {
            game,
            floors,
            all: Vec::new(),
            at: none.clone(),
            next: none,
            opened: Vec::new(),
        };
        for (infoset, set) in game.infosets().iter().enumerate() {
            match set.parent_sequence() {
                Some(last) => this.next[game.sequence(last).0].push(infoset),
                None => this.add(infoset, None, N::ONE)?,
            }
        }
        Ok(this)
    }

    pub(super) fn row_count(&self) -> usize {
        self.opened.len()
    }

    fn add(
        &mut self,
        infoset: usize,
        before: Option<(usize, usize)>,
        arrival: N,
    ) -> Result<(), TooLarge> {
        let first_row = self.row_count();
        let end = first_row + self.game.infosets()[infoset].actions().len().pow(2);
        if end > MAX_ENTRIES {
            return Err(TooLarge);
        }
        self.opened.resize(end, false);
        self.at[infoset].push(self.all.len());
        self.all.push(History { before, arrival, first_row });
        Ok(())
    }

    /// Continues `history`, at `infoset`, with the advice `advised`.
    fn open(&mut self, infoset: usize, history: usize, advised: usize) -> Result<(), TooLarge> {
        let sets = self.game.infosets();
        let room = self.floors[sets[infoset].sequences()].iter().fold(N::ONE, |left, &f| left - f);
        for index in 0..self.next[infoset].len() {
            let next = self.next[infoset][index];
            let played = sets[next].parent_sequence().unwrap_or(advised);
            let prob = self.floors[played] + if played == advised { room } else { N::ZERO };
            self.add(next, Some((history, advised)), self.all[history].arrival * prob)?;
        }
        Ok(())
    }

    /// The chance of hearing `history`, given in `heard` that of the histories before it.
    fn hear(&self, history: usize, heard: &[N], advice: &[f64]) -> N {
        let before = self.all[history].before;
        before.map_or(N::ONE, |(history, advised)| heard[history] * N::of(advice[advised]))
    }

    /// Everything that a component with this `advice` may tell a player.
    pub(super) fn visits(&mut self, advice: &[f64]) -> Result<Vec<Visit<N>>, TooLarge> {
        let (mut visits, mut heard) = (Vec::new(), Vec::new());
        for (infoset, set) in self.game.infosets().iter().enumerate() {
            heard.resize(self.all.len(), N::ZERO);
            for index in 0..self.at[infoset].len() {
                let history = self.at[infoset][index];
                heard[history] = self.hear(history, &heard, advice);
                for (action, advised) in set.sequences().enumerate() {
                    let History { arrival, first_row, .. } = self.all[history];
                    let chance = heard[history] * arrival * N::of(advice[advised]);
                    if chance > N::ZERO {
                        let first_row = first_row + action * set.actions().len();
                        if !std::mem::replace(&mut self.opened[first_row], true) {
                            self.open(infoset, history, advised)?;
                        }
                        let [infoset, action, first_row] =
                            [infoset, action, first_row].map(|number| number as u32);
                        visits.push(Visit { infoset, action, first_row, chance });
                    }
                }
            }
        }
        Ok(visits)
    }

    /// Changes `advice` so that its regrets, weighted by the positive part of `regrets`, sum to 0
    /// at every infoset, whatever the payoffs.
    pub(super) fn answer(&self, regrets: &[f64], advice: &mut [f64]) {
        let (mut heard, mut rates) = (vec![N::ZERO; self.all.len()], Vec::new());
        for (set, histories) in self.game.infosets().iter().zip(&self.at) {
            let mut total = N::ZERO;
            for &history in histories {
                heard[history] = self.hear(history, &heard, advice);
                total = total + heard[history] * self.all[history].arrival;
            }
            rates.clear();
            rates.resize(set.actions().len().pow(2), 0.0);
            for &history in histories.iter().filter(|&&history| heard[history] > N::ZERO) {
                let History { arrival, first_row, .. } = self.all[history];
                let share = (heard[history] * arrival / total).to_f64();
                for (rate, regret) in rates.iter_mut().zip(&regrets[first_row..]) {
                    *rate += share * regret.max(0.0);
                }
            }
            settle(&mut rates, &mut advice[set.sequences()]);
        }
    }
}
