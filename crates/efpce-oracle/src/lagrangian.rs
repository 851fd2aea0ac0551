//! A component's value to the master LP, and its gradient by one reverse pass.

use efpce_incentives::{Cut, Evaluation, Gate, Linear, PerturbedGame};
use efpce_num::Scalar;

/// The function y·G(ρ), plus the value of ρ if there is an objective.
pub struct Lagrangian<'a, S> {
    /// The perturbed game.
    pub perturbed: &'a PerturbedGame<'a, S>,
    /// The constraints, each times its multiplier.
    pub cuts: &'a [Cut<S>],
    /// The goal, if there is one.
    pub objective: Option<&'a Linear<'a, S>>,
}

/// Derivatives of the function, by sequence.
struct Adjoint<S> {
    rho: Vec<S>,
    plan: Vec<S>,
    q: Vec<S>,
}

/// The part of the game that the cuts depend on. Few constraints have a price, so it is often small.
pub(crate) struct Focus<'a, S> {
    /// Whether each sequence lies at or below an infoset at which a cut switches.
    watched: Vec<bool>,
    /// The terms in which some player's sequence is watched.
    terms: Vec<(&'a [usize], &'a [S])>,
}

impl<S: Scalar> Focus<'_, S> {
    /// The values of the component that advises `rho`. They are right at the watched sequences.
    fn evaluate(&self, perturbed: &PerturbedGame<S>, rho: &[S]) -> Evaluation<S> {
        let plan = perturbed.plan(rho);
        let mut direct = vec![S::zero(); plan.len()];
        for (sequences, payoffs) in &self.terms {
            for (&own, payoff) in
                sequences.iter().zip(*payoffs).filter(|(own, _)| self.watched[**own])
            {
                // Only the empty sequence can stand for two players, and it is not watched.
                let others = sequences.iter().filter(|&&s| s != own);
                direct[own].accumulate(&others.fold(payoff.clone(), |x, &s| x.times(&plan[s])));
            }
        }
        perturbed.fold(rho.to_vec(), plan, direct)
    }
}

impl<'a, S: Scalar> Lagrangian<'a, S> {
    pub(crate) fn focus(&self) -> Focus<'a, S> {
        let (game, form) = (self.perturbed.game(), self.perturbed.form);
        let mut watched = vec![false; form.empty() + 1];
        for (played, _) in self.cuts.iter().flat_map(|cut| &cut.switches) {
            watched[game.infosets()[game.sequence(*played).0].sequences()].fill(true);
        }
        for (infoset, set) in game.infosets().iter().enumerate() {
            if watched[form.parent(infoset)] {
                watched[set.sequences()].fill(true);
            }
        }
        let matters = |(sequences, _): &(&[usize], &[S])| sequences.iter().any(|&s| watched[s]);
        let terms = self.perturbed.terms().filter(matters).collect();
        Focus { watched, terms }
    }

    /// The value at `rho`.
    pub fn value(&self, rho: &[S]) -> S {
        let component = self.perturbed.evaluate(rho.to_vec());
        let mut value = self.objective.map_or_else(S::zero, |objective| objective.of(rho));
        for cut in self.cuts {
            value.accumulate(&cut.entry(self.perturbed, &component));
        }
        value
    }

    /// The derivative by each ρ(I,a) of `player`. The entries of other players are not complete.
    pub fn gradient(&self, rho: &[S], player: usize) -> Vec<S> {
        self.gradient_in(&self.focus(), rho, player)
    }

    pub(crate) fn gradient_in(&self, focus: &Focus<S>, rho: &[S], player: usize) -> Vec<S> {
        let (perturbed, zeros) = (self.perturbed, vec![S::zero(); rho.len() + 1]);
        let component = focus.evaluate(perturbed, rho);
        let mut adjoint = Adjoint { rho: zeros.clone(), plan: zeros.clone(), q: zeros.clone() };
        for cut in self.cuts {
            adjoint.add_cut(perturbed, cut, &component);
        }
        adjoint.through_values(perturbed, &component);
        for (sequences, payoffs) in &focus.terms {
            // Each other player's payoff counts by their adjoint, and by everyone else's plan.
            let (mut reach, mut sum) = (S::one(), S::zero());
            for (other, &s) in sequences.iter().enumerate().filter(|(other, _)| *other != player) {
                sum = sum.times(&component.plan[s]);
                sum.add_product(&adjoint.q[s].times(&payoffs[other]), &reach);
                reach = reach.times(&component.plan[s]);
            }
            adjoint.plan[sequences[player]].accumulate(&sum);
        }
        adjoint.through_plan(perturbed, rho, &component.plan, player);
        if let Some(objective) = self.objective {
            let plan = objective.steady.plan(rho);
            adjoint.plan = zeros;
            for (sequences, coefficient) in &objective.terms {
                let others = sequences.iter().enumerate().filter(|(other, _)| *other != player);
                let reached = others.fold(coefficient.clone(), |x, (_, &s)| x.times(&plan[s]));
                adjoint.plan[sequences[player]].accumulate(&reached);
            }
            adjoint.through_plan(&objective.steady, rho, &plan, player);
        }
        adjoint.rho
    }
}

impl<S: Scalar> Adjoint<S> {
    fn add_cut(&mut self, perturbed: &PerturbedGame<S>, cut: &Cut<S>, component: &Evaluation<S>) {
        let (game, rho) = (perturbed.game(), &component.rho);
        let advice = cut.gate.advice();
        let first = game.sequence(advice).0;
        match &cut.gate {
            Gate::History(heard) if heard.iter().filter(|&&s| rho[s].is_zero()).count() > 1 => {
                return;
            }
            Gate::History(heard) => {
                // The derivative by one factor of the gate is the product of those before and after.
                let mut before = vec![cut.margin(perturbed, component)];
                for (k, &s) in heard.iter().enumerate() {
                    before.push(before[k].times(&rho[s]));
                }
                let mut after = S::one();
                for (k, &s) in heard.iter().enumerate().rev() {
                    self.rho[s].add_product(&before[k], &after);
                    after = after.times(&rho[s]);
                }
            }
            Gate::Trigger(_) => {
                let (margin, parent) =
                    (cut.margin(perturbed, component), perturbed.form.parent(first));
                self.rho[advice].add_product(&margin, &component.plan[parent]);
                self.plan[parent].add_product(&margin, &rho[advice]);
            }
        }
        let prob = cut.gate.probability(perturbed, rho, &component.plan);
        for (played, weight) in cut.switches.iter().filter(|_| !prob.is_zero()) {
            let (infoset, mass) = (game.sequence(*played).0, prob.times(weight));
            self.q[*played] = self.q[*played].minus(&mass);
            if infoset == first {
                self.q[advice].accumulate(&mass);
                continue;
            }
            for s in game.infosets()[infoset].sequences() {
                self.q[s].add_product(&mass, &rho[s]);
                self.rho[s].add_product(&mass, &component.q[s]);
            }
        }
    }

    /// Passes the weight of each value on to the values below it.
    fn through_values(&mut self, perturbed: &PerturbedGame<S>, component: &Evaluation<S>) {
        for (infoset, set) in perturbed.game().infosets().iter().enumerate() {
            let above = self.q[perturbed.form.parent(infoset)].clone();
            if !above.is_zero() {
                let advised = perturbed.trembled_among(infoset, &[], &above);
                for s in set.sequences() {
                    self.q[s]
                        .add_product(&above, &perturbed.expected(infoset, s, &component.rho[s]));
                    self.rho[s].add_product(&advised, &component.q[s]);
                }
            }
        }
    }

    /// Passes the weight of each of `player`'s reaches on to the lotteries above it.
    fn through_plan(&mut self, perturbed: &PerturbedGame<S>, rho: &[S], plan: &[S], player: usize) {
        for &infoset in perturbed.game().infosets_of(player).iter().rev() {
            let parent = perturbed.form.parent(infoset);
            let advised = plan[parent].times(&perturbed.room[infoset]);
            for s in perturbed.game().infosets()[infoset].sequences() {
                let weight = self.plan[s].clone();
                self.rho[s].add_product(&weight, &advised);
                self.plan[parent].add_product(&weight, &perturbed.played(infoset, s, &rho[s]));
            }
        }
    }
}
