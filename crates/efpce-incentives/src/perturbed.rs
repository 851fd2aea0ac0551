//! Play under trembles, and what each action is worth.

use efpce_game::{Game, Lottery};
use efpce_num::Scalar;

use crate::sequence_form::SequenceForm;

/// What one component advises: a lottery for each infoset.
pub type Advice = Vec<Lottery>;

/// A game with trembles, in the numbers `S`.
#[derive(Debug)]
pub struct PerturbedGame<'a, S> {
    /// The game.
    pub form: &'a SequenceForm<'a>,
    /// η(I,a), by sequence.
    pub eta: Vec<S>,
    /// 1 − η(I), by infoset.
    pub room: Vec<S>,
    payoffs: Vec<S>,
}

/// One component played by obedient players. Vectors are by sequence, but for `advised`.
#[derive(Clone, Debug)]
pub struct Evaluation<S> {
    /// ρ(I,a): how often the action is advised.
    pub rho: Vec<S>,
    /// The owner's own reach of the sequence, trembles included.
    pub plan: Vec<S>,
    /// The owner's counterfactual payoff from the leaves that they reach with no further move.
    pub direct: Vec<S>,
    /// Q(I,a): the counterfactual value of the action.
    pub q: Vec<S>,
    /// Σ ρ(I,a) Q(I,a), by infoset.
    pub advised: Vec<S>,
}

impl<'a, S: Scalar> PerturbedGame<'a, S> {
    /// The game with the bound `eta` on each sequence's last action.
    pub fn new(form: &'a SequenceForm<'a>, eta: Vec<S>) -> Self {
        let payoffs = form.terms().flat_map(|(_, payoffs)| payoffs).map(S::from_rational).collect();
        Self::paying(form, eta, payoffs)
    }

    /// The same with other `payoffs`, weighted by chance: for each term, one for each player.
    pub fn paying(form: &'a SequenceForm<'a>, eta: Vec<S>, payoffs: Vec<S>) -> Self {
        let infosets = form.game().infosets().iter();
        let room = infosets.map(|set| S::one().minus(&S::total(&eta[set.sequences()]))).collect();
        Self { form, eta, room, payoffs }
    }

    /// The game without trembles.
    pub fn steady(form: &'a SequenceForm<'a>) -> Self {
        Self::new(form, vec![S::zero(); form.empty()])
    }

    /// The game.
    pub fn game(&self) -> &'a Game {
        self.form.game()
    }

    /// Each term of the sequence form.
    pub fn terms(&self) -> impl Iterator<Item = (&[usize], &[S])> {
        let payoffs = self.payoffs.chunks_exact(self.game().players().len());
        self.form.terms().map(|(sequences, _)| sequences).zip(payoffs)
    }

    /// `advice` as ρ by sequence.
    pub fn spread(&self, advice: &[Lottery]) -> Vec<S> {
        let mut rho = vec![S::zero(); self.eta.len()];
        for (lottery, set) in advice.iter().zip(self.game().infosets()) {
            let own = &mut rho[set.sequences()];
            for (action, prob) in lottery.support() {
                own[action] = S::from_rational(&prob);
            }
        }
        rho
    }

    /// The pure `profile` as ρ by sequence.
    pub fn certain(&self, profile: &[usize]) -> Vec<S> {
        let mut rho = vec![S::zero(); self.eta.len()];
        for (set, action) in self.game().infosets().iter().zip(profile) {
            rho[set.sequences().start + action] = S::one();
        }
        rho
    }

    /// β(I,a): how often an obedient player takes the action, which is advised with probability `rho`.
    #[inline]
    pub fn played(&self, infoset: usize, sequence: usize, rho: &S) -> S {
        self.eta[sequence].plus(&self.room[infoset].times(rho))
    }

    /// How often its own player expects to take the action later on.
    pub fn expected(&self, infoset: usize, sequence: usize, rho: &S) -> S {
        if self.form.is_own_feared() { self.played(infoset, sequence, rho) } else { rho.clone() }
    }

    /// Each player's own reach of each sequence, and of the empty one.
    pub fn plan(&self, rho: &[S]) -> Vec<S> {
        let mut plan = vec![S::one(); rho.len() + 1];
        for (infoset, set) in self.game().infosets().iter().enumerate() {
            let reach = plan[self.form.parent(infoset)].clone();
            for s in set.sequences() {
                plan[s] = reach.times(&self.played(infoset, s, &rho[s]));
            }
        }
        plan
    }

    /// The [`direct`](Evaluation::direct) payoffs against `plan`, of one player or of all.
    pub fn direct(&self, plan: &[S], only: Option<usize>) -> Vec<S> {
        let mut direct = vec![S::zero(); plan.len()];
        for (sequences, payoffs) in self.terms() {
            for player in only.map_or(0..sequences.len(), |player| player..player + 1) {
                let others = || sequences.iter().enumerate().filter(|(other, _)| *other != player);
                if !payoffs[player].is_zero() && others().all(|(_, &s)| !plan[s].is_zero()) {
                    let value =
                        others().fold(payoffs[player].clone(), |x, (_, &s)| x.times(&plan[s]));
                    direct[sequences[player]].accumulate(&value);
                }
            }
        }
        direct
    }

    /// The value of `infoset`, whose actions are worth `q`, to a player whose `choice` has this value.
    pub fn trembled(&self, infoset: usize, q: &[S], choice: &S) -> S {
        self.trembled_among(infoset, &q[self.game().infosets()[infoset].sequences()], choice)
    }

    /// The same from the `worths` of just its own actions: (1 − η(I)) · aim + Σ η(I,a) · worth(a). To a player who does not
    /// fear their own trembles, it is the value of their choice.
    pub fn trembled_among(&self, infoset: usize, qs: &[S], choice: &S) -> S {
        if !self.form.is_own_feared() {
            return choice.clone();
        }
        let mut value = self.room[infoset].times(choice);
        for (eta, worth) in self.eta[self.game().infosets()[infoset].sequences()].iter().zip(qs) {
            value.add_product(eta, worth);
        }
        value
    }

    /// All values of the component that advises `rho`.
    pub fn evaluate(&self, rho: Vec<S>) -> Evaluation<S> {
        let plan = self.plan(&rho);
        let direct = self.direct(&plan, None);
        self.fold(rho, plan, direct)
    }

    /// The values that follow from the `direct` payoffs of the component with this `rho` and `plan`.
    pub fn fold(&self, rho: Vec<S>, plan: Vec<S>, direct: Vec<S>) -> Evaluation<S> {
        let mut q = direct.clone();
        let mut advised = vec![S::zero(); self.room.len()];
        for (infoset, set) in self.game().infosets().iter().enumerate().rev() {
            for s in set.sequences() {
                advised[infoset].add_product(&rho[s], &q[s]);
            }
            let value = self.trembled(infoset, &q, &advised[infoset]);
            q[self.form.parent(infoset)].accumulate(&value);
        }
        Evaluation { rho, plan, direct, q, advised }
    }
}
