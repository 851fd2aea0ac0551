//! Completes an EFCE off the path of play, with best replies under trembles.
//!
//! An *agent* is an infoset, with the last recommendation that its player heard before they first disobeyed. Those
//! on the path keep their action, and the others reply best, in turn. A recommendation off the path then depends
//! only on what its player has heard, so nobody learns anything by disobeying. It changes no payoff, but it may
//! weaken a threat.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use crate::pose::budget::{Smallness, TRIES};
use crate::pose::problem::Problem;
use efpce_game::{Component, Lottery, in_play};
use efpce_num::{Cancelled, Field, Scalar, Wide};

/// Long enough for several powers of a tiny ε.
type Long = Wide<8>;

#[derive(Clone)]
struct Agent {
    infoset: usize,
    /// The place of the first of its actions, among those of all agents; and that of the action that leads to it.
    first: usize,
    after: Option<usize>,
    is_on_path: bool,
    advice: Lottery,
}

/// For infosets at which the players of some term move last: the agents that are there together, and how often.
/// They are far fewer than the components of a large device.
type Meetings = HashMap<Vec<usize>, BTreeMap<Vec<u32>, Long>>;

/// The agents of one device.
#[derive(Clone)]
pub(crate) struct Completion<'a> {
    device: &'a [Component],
    /// Each comes after the one that leads to it.
    agents: Vec<Agent>,
    /// The agent of each component at each infoset.
    places: Rc<[Vec<u32>]>,
    meetings: Rc<Meetings>,
    /// The sequences on the path that an agent would rather disobey, each with the binary logarithm of the gain.
    pub(super) tempted: Vec<(usize, f64)>,
    /// The sequences to which best replies still change.
    pub(super) unsettled: Vec<usize>,
}

impl<'a> Completion<'a> {
    /// Starts from the recommendations of `device`.
    pub(crate) fn new(problem: &Problem, device: &'a [Component]) -> Self {
        let game = problem.game;
        let (mut agents, mut numbers, mut places) =
            (Vec::<Agent>::new(), HashMap::new(), Vec::new());
        for Component { advice, .. } in device {
            let (played, mut own, mut in_plan) =
                (in_play(game, advice), Vec::<u32>::new(), Vec::<bool>::new());
            for (infoset, set) in game.infosets().iter().enumerate() {
                let before = set.parent_sequence().map(|sequence| game.sequence(sequence));
                in_plan.push(before.is_none_or(|(at, action)| {
                    in_plan[at] && !advice[at].probability(action).is_zero()
                }));
                let after = before.map(|(at, action)| agents[own[at] as usize].first + action);
                let heard = in_plan[infoset].then_some(&advice[infoset]);
                let number = *numbers.entry((infoset, after, heard)).or_insert_with(|| {
                    let first = agents.last().map_or(0, |last| {
                        last.first + game.infosets()[last.infoset].actions().len()
                    });
                    agents.push(Agent {
                        infoset,
                        first,
                        after,
                        is_on_path: false,
                        advice: advice[infoset].clone(),
                    });
                    agents.len() - 1
                });
                agents[number].is_on_path |= played[infoset];
                own.push(number as u32);
            }
            places.push(own);
        }
        let (meetings, places) = (meetings(problem, device, &places).into(), places.into());
        Self { device, agents, places, meetings, tempted: Vec::new(), unsettled: Vec::new() }
    }

    /// The device as it now stands.
    pub(crate) fn components(&self) -> Vec<Component> {
        let advice = |own: &Vec<u32>| {
            own.iter().map(|&at| self.agents[at as usize].advice.clone()).collect()
        };
        self.device
            .iter()
            .zip(self.places.iter())
            .map(|(old, own)| Component::new(old.weight.clone(), advice(own)))
            .collect()
    }

    /// Gives all agents at `infoset` this lottery. They keep it if it mixes.
    pub(super) fn share(&mut self, infoset: usize, lottery: &Lottery) {
        let agents =
            self.agents.iter_mut().filter(|agent| agent.infoset == infoset && !agent.is_on_path);
        agents.for_each(|agent| agent.advice = lottery.clone());
    }

    /// Lets the players reply in turn under the trembles of `problem`, until none changes or they seem to cycle.
    pub(crate) fn settle(&mut self, problem: &Problem) -> Result<(), Cancelled> {
        let eta = problem.eta(&Long::from_rational(&problem.epsilon(Smallness::COMPLETION)));
        let (mut fewest, mut patience) = (usize::MAX, TRIES / 2);
        while patience > 0 {
            (self.tempted, self.unsettled) = (Vec::new(), Vec::new());
            for player in 0..problem.game.players().len() {
                self.reply(problem, &eta, player)?;
            }
            let changes = self.unsettled.len();
            tracing::trace!(changes, "completing a device");
            patience = if changes == 0 { 0 } else { patience - usize::from(changes >= fewest) };
            fewest = fewest.min(changes);
        }
        Ok(())
    }

    /// Gives the agents of `player` that are off the path their best replies, by backward induction.
    fn reply(&mut self, problem: &Problem, eta: &[Long], player: usize) -> Result<(), Cancelled> {
        let sets = problem.game.infosets();
        let mut values = self.direct_values(problem, eta, player)?;
        for agent in
            self.agents.iter_mut().rev().filter(|agent| sets[agent.infoset].player() == player)
        {
            let sequences = sets[agent.infoset].sequences();
            let own = &values[agent.first..][..sequences.len()];
            let beats = |a: usize, b: usize| own[a].minus(&own[b]).is_positive();
            let best = (0..own.len())
                .fold(0, |best, action| if beats(action, best) { action } else { best });
            if let Lottery::Certain(action) = agent.advice
                && beats(best, action)
            {
                if agent.is_on_path {
                    self.tempted
                        .push((sequences.start + action, own[best].minus(&own[action]).log2()));
                } else {
                    agent.advice = Lottery::Certain(best);
                    self.unsettled.push(sequences.start + best);
                }
            }
            let value = efpce_num::dot(&played(&agent.advice, &eta[sequences]), own);
            agent.after.into_iter().for_each(|after| values[after].accumulate(&value));
        }
        Ok(())
    }

    /// For each action of an agent of `player`, what the leaves pay that follow with no other move of theirs.
    fn direct_values(
        &self,
        problem: &Problem,
        eta: &[Long],
        player: usize,
    ) -> Result<Vec<Long>, Cancelled> {
        let (form, sets) = (problem.form, problem.game.infosets());
        // How often each action of an agent is played, with those of its player before it.
        let mut plan: Vec<Long> = Vec::new();
        for agent in &self.agents {
            let before = agent.after.map_or(Long::one(), |after| plan[after]);
            plan.extend(
                played(&agent.advice, &eta[sets[agent.infoset].sequences()])
                    .iter()
                    .map(|p| p.times(&before)),
            );
        }
        let mut values = vec![Long::zero(); plan.len()];
        for (lasts, payoffs) in form.terms() {
            if lasts[player] == form.empty() || payoffs[player].is_zero() {
                continue;
            }
            problem.cancel.check()?;
            let (infosets, actions) = last_moves(problem, lasts);
            let own = infosets.iter().take_while(|&&at| sets[at].player() != player).count();
            let payoff = Long::from_rational(&payoffs[player]);
            for (agents, weight) in &self.meetings[&infosets] {
                let place =
                    |mover: usize| self.agents[agents[mover] as usize].first + actions[mover];
                let others = (0..agents.len()).filter(|&mover| mover != own);
                let reach = others.fold(*weight, |reach, other| reach.times(&plan[place(other)]));
                values[place(own)].add_product(&reach, &payoff);
            }
        }
        Ok(values)
    }
}

/// The infosets and the actions of these sequences, but for the empty ones.
fn last_moves(problem: &Problem, lasts: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let moves = lasts.iter().filter(|&&last| last != problem.form.empty());
    moves.map(|&last| problem.game.sequence(last)).unzip()
}

/// The meetings of `device`, whose components have their agents at `places`.
fn meetings(problem: &Problem, device: &[Component], places: &[Vec<u32>]) -> Meetings {
    let weights: Vec<Long> = device.iter().map(|own| Long::from_rational(&own.weight)).collect();
    let mut meetings = Meetings::new();
    for (lasts, _) in problem.form.terms() {
        meetings.entry(last_moves(problem, lasts).0).or_insert_with_key(|infosets| {
            let mut met = BTreeMap::new();
            for (own, weight) in places.iter().zip(&weights) {
                let agents = infosets.iter().map(|&infoset| own[infoset]).collect();
                met.entry(agents).or_insert_with(Long::zero).accumulate(weight);
            }
            met
        });
    }
    meetings
}

/// How often a player who obeys `advice`, but for these trembles, plays each action.
fn played(advice: &Lottery, eta: &[Long]) -> Vec<Long> {
    let (rest, mut played) = (Long::one().minus(&Long::total(eta)), eta.to_vec());
    for (action, prob) in advice.support() {
        played[action].accumulate(&if prob.is_one() {
            rest
        } else {
            rest.times(&Long::from_rational(&prob))
        });
    }
    played
}
