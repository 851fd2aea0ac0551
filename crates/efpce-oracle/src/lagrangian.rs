//! What a component is worth to the master LP, and its gradient by one reverse pass.

use efpce_num::Scalar;
use efpce_rows::{Cut, Evaluation, Gate, Model};

/// The function y·G(ρ), plus a weighted payoff if there is an objective.
pub struct Lagrangian<'a, S> {
    /// The perturbed game.
    pub model: &'a Model<'a, S>,
    /// The rows, each times its multiplier.
    pub cuts: &'a [Cut<S>],
    /// The game in which the payoff counts, and each player's weight.
    pub objective: Option<(&'a Model<'a, S>, &'a [S])>,
}

/// Derivatives of the function, by sequence.
struct Adjoint<S> {
    rho: Vec<S>,
    plan: Vec<S>,
    q: Vec<S>,
}

impl<S: Scalar> Lagrangian<'_, S> {
    /// The value at `rho`.
    pub fn value(&self, rho: &[S]) -> S {
        let component = self.model.evaluate(rho.to_vec());
        let mut value = self
            .objective
            .map_or_else(S::zero, |(model, weights)| model.weighted_payoff(rho, weights));
        self.cuts.iter().for_each(|cut| value.accumulate(&cut.entry(self.model, &component)));
        value
    }

    /// The derivative by each ρ(I,a) of `player`. The entries of other players are not complete.
    pub fn gradient(&self, rho: &[S], player: usize) -> Vec<S> {
        let (model, zeros) = (self.model, vec![S::zero(); rho.len() + 1]);
        let component = model.evaluate(rho.to_vec());
        let mut adjoint = Adjoint { rho: zeros.clone(), plan: zeros.clone(), q: zeros.clone() };
        self.cuts.iter().for_each(|cut| adjoint.add_cut(model, cut, &component));
        adjoint.through_values(model, &component);
        for (sequences, payoffs) in model.terms() {
            // Each other player's payoff counts by their adjoint, and by everyone else's plan.
            let (mut reach, mut sum) = (S::one(), S::zero());
            for (other, &s) in sequences.iter().enumerate().filter(|(other, _)| *other != player) {
                sum = sum.times(&component.plan[s]);
                sum.add_product(&adjoint.q[s].times(&payoffs[other]), &reach);
                reach = reach.times(&component.plan[s]);
            }
            adjoint.plan[sequences[player]].accumulate(&sum);
        }
        adjoint.through_plan(model, rho, &component.plan, player);
        if let Some((model, weights)) = self.objective {
            let plan = model.plan(rho);
            adjoint.plan = zeros;
            for (sequences, payoffs) in model.terms() {
                let mut worth = S::zero();
                payoffs
                    .iter()
                    .zip(weights)
                    .for_each(|(payoff, weight)| worth.add_product(payoff, weight));
                let others = sequences.iter().enumerate().filter(|(other, _)| *other != player);
                adjoint.plan[sequences[player]]
                    .accumulate(&others.fold(worth, |x, (_, &s)| x.times(&plan[s])));
            }
            adjoint.through_plan(model, rho, &plan, player);
        }
        adjoint.rho
    }
}

impl<S: Scalar> Adjoint<S> {
    fn add_cut(&mut self, model: &Model<S>, cut: &Cut<S>, component: &Evaluation<S>) {
        let (game, rho) = (model.game(), &component.rho);
        let advice = cut.gate.advice();
        let first = game.sequence(advice).0;
        match &cut.gate {
            Gate::History(heard) if heard.iter().filter(|&&s| rho[s].is_zero()).count() > 1 => {
                return;
            }
            Gate::History(heard) => {
                let mut before = vec![cut.margin(model, component)];
                heard.iter().enumerate().for_each(|(k, &s)| before.push(before[k].times(&rho[s])));
                let mut after = S::one();
                for (k, &s) in heard.iter().enumerate().rev() {
                    self.rho[s].add_product(&before[k], &after);
                    after = after.times(&rho[s]);
                }
            }
            Gate::Trigger(_) => {
                let (margin, parent) = (cut.margin(model, component), model.form.parent(first));
                self.rho[advice].add_product(&margin, &component.plan[parent]);
                self.plan[parent].add_product(&margin, &rho[advice]);
            }
        }
        let odds = cut.gate.odds(model, rho, &component.plan);
        for (aim, weight) in cut.switches.iter().filter(|_| !odds.is_zero()) {
            let (infoset, mass) = (game.sequence(*aim).0, odds.times(weight));
            self.q[*aim] = self.q[*aim].minus(&mass);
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
    fn through_values(&mut self, model: &Model<S>, component: &Evaluation<S>) {
        for (infoset, set) in model.game().infosets().iter().enumerate() {
            let above = self.q[model.form.parent(infoset)].clone();
            if !above.is_zero() {
                let advised = above.times(&model.room[infoset]);
                for s in set.sequences() {
                    self.q[s].add_product(&above, &model.played(infoset, s, &component.rho[s]));
                    self.rho[s].add_product(&advised, &component.q[s]);
                }
            }
        }
    }

    /// Passes the weight of each of `player`'s reaches on to the lotteries above it.
    fn through_plan(&mut self, model: &Model<S>, rho: &[S], plan: &[S], player: usize) {
        for &infoset in model.game().infosets_of(player).iter().rev() {
            let parent = model.form.parent(infoset);
            let advised = plan[parent].times(&model.room[infoset]);
            for s in model.game().infosets()[infoset].sequences() {
                let weight = self.plan[s].clone();
                self.rho[s].add_product(&weight, &advised);
                self.plan[parent].add_product(&weight, &model.played(infoset, s, &rho[s]));
            }
        }
    }
}
