//! The linear program over correlation plans. A trigger's conditions join it once they are violated.

use efpce_lp::{Basis, Engine, Lp};
use efpce_num::{Cancelled, Rational};
use efpce_rows::SequenceForm;

use crate::decompose::decompose;
use crate::pairs::Pairs;
use crate::triggers::Triggers;

/// Finds best correlation plans of one game. Each search starts from where the last one ended.
pub struct Planner<'a> {
    pairs: Pairs<'a>,
    triggers: Triggers,
    lp: Lp<Rational>,
    basis: Basis,
}

/// The best correlation plan that meets the trigger conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// Its weighted payoff, which no EFCE exceeds.
    pub bound: Rational,
    /// An EFCE that reaches the bound: probabilities, each with an action for every infoset. There
    /// always is one in a game without chance.
    pub profiles: Option<Vec<(Rational, Vec<usize>)>>,
}

impl<'a> Planner<'a> {
    /// A planner, if the game has two players and at most `most_pairs` relevant pairs of sequences.
    pub fn new(form: &'a SequenceForm<'a>, most_pairs: usize) -> Option<Self> {
        if form.game().players().len() != 2 {
            return None;
        }
        let pairs = Pairs::new(form, most_pairs)?;
        let (triggers, lp) = (Triggers::new(&pairs), pairs.polytope());
        Some(Self { pairs, triggers, lp, basis: Basis::default() })
    }

    /// The number of relevant pairs.
    pub fn size(&self) -> usize {
        self.pairs.count
    }

    /// Maximises the payoffs summed with `weights`. `on_bound` hears ever lower bounds on the way.
    pub fn maximize(
        &mut self,
        engine: &mut Engine,
        weights: &[Rational],
        on_bound: &mut dyn FnMut(&Rational),
    ) -> Result<Optimum, Cancelled> {
        let pairs = &self.pairs;
        for (last, payoffs) in pairs.form.terms() {
            let cost = payoffs.iter().zip(weights).map(|(payoff, weight)| payoff * weight).sum();
            self.lp.set_cost(pairs.index([last[0], last[1]]), cost);
        }
        loop {
            // An equilibrium meets all rows and odds are at most 1, so there is an optimum.
            let mut best = engine.solve_exact(&self.lp, &mut self.basis)?;
            on_bound(&best.objective);
            best.values.truncate(pairs.count);
            let rows = self.lp.rows().len();
            tracing::debug!(pairs = pairs.count, rows, bound = %best.objective, "solved for a plan");
            for trigger in 0..pairs.form.empty() {
                engine.cancel().check()?;
                if self.triggers.gains(pairs, trigger, &best.values) {
                    self.triggers.add(pairs, trigger, &mut self.lp);
                }
            }
            if self.lp.rows().len() == rows {
                let profiles = decompose(pairs, best.values, engine.cancel())?;
                return Ok(Optimum { bound: best.objective, profiles });
            }
        }
    }
}
