//! The trigger conditions on a correlation plan.
//!
//! The agent of a sequence obeys until that sequence is advised, takes another action there, and plays
//! on as well as possible without advice. That must gain nothing. An agent who first takes the advised
//! action gains only if a later agent does.

use efpce_lp::{Lp, Relation};
use efpce_num::Rational;
use efpce_rows::ResponseDual;

use crate::pairs::{Pairs, ordered};

pub(crate) struct Triggers {
    /// For each sequence, the other player's sequences that end the game with it, and its owner's payoff.
    endings: Vec<Vec<(usize, Rational)>>,
    no_trembles: Vec<Rational>,
}

impl Triggers {
    pub(crate) fn new(pairs: &Pairs) -> Self {
        let mut endings = vec![Vec::new(); pairs.form.empty() + 1];
        for (last, payoffs) in pairs.form.terms() {
            for player in (0..2).filter(|&player| !payoffs[player].is_zero()) {
                endings[last[player]].push((last[1 - player], payoffs[player].clone()));
            }
        }
        Self { endings, no_trembles: vec![Rational::ZERO; pairs.form.empty()] }
    }

    /// What the owner of `played` gets with no further move, after the advice `heard`: a linear
    /// function of the plan.
    fn direct<'s>(
        &'s self,
        pairs: &'s Pairs,
        heard: usize,
        played: usize,
    ) -> impl Iterator<Item = (usize, &'s Rational)> {
        let game = pairs.form.game();
        let player = game.infosets()[game.sequence(played).0].player();
        let endings = self.endings[played].iter();
        endings.map(move |(other, payoff)| (pairs.index(ordered(player, heard, *other)), payoff))
    }

    /// What obeying `trigger` and all later advice pays.
    fn obeying<'s>(
        &'s self,
        pairs: &'s Pairs,
        trigger: usize,
    ) -> impl Iterator<Item = (usize, &'s Rational)> {
        let form = pairs.form;
        let later = form.children(trigger).iter().flat_map(|&infoset| form.subtree(infoset));
        let later = later.flat_map(|infoset| form.game().infosets()[infoset].sequences());
        later.chain([trigger]).flat_map(|sequence| self.direct(pairs, sequence, sequence))
    }

    /// Whether the agent of `trigger` gains under `plan`.
    pub(crate) fn gains(&self, pairs: &Pairs, trigger: usize, plan: &[Rational]) -> bool {
        let (form, game) = (pairs.form, pairs.form.game());
        let first = game.sequence(trigger).0;
        let player = game.infosets()[first].player();
        if plan[pairs.index(ordered(player, trigger, form.empty()))].is_zero() {
            return false;
        }
        let paid = |(pair, payoff): (usize, &Rational)| &plan[pair] * payoff;
        let mut values = std::collections::HashMap::new();
        for infoset in form.subtree(first).into_iter().rev() {
            let worth = game.infosets()[infoset].sequences().filter(|&s| s != trigger).map(|s| {
                let later: Rational = form.children(s).iter().map(|child| &values[child]).sum();
                later + self.direct(pairs, trigger, s).map(paid).sum::<Rational>()
            });
            let Some(best) = worth.max() else { return false };
            values.insert(infoset, best);
        }
        values[&first] > self.obeying(pairs, trigger).map(paid).sum()
    }

    /// Adds the conditions of `trigger` to `lp`: the dual of the agent's best response, and the row,
    /// which it returns, that obeying pays at least as much.
    pub(crate) fn add(&self, pairs: &Pairs, trigger: usize, lp: &mut Lp<Rational>) -> usize {
        let form = pairs.form;
        let incentive = lp.add_row(Relation::AtLeast, Rational::ZERO);
        for (pair, payoff) in self.obeying(pairs, trigger) {
            lp.add_entry(incentive, pair, payoff.clone());
        }
        let dual = ResponseDual {
            form,
            eta: &self.no_trembles,
            relation: Relation::AtLeast,
            above: Some(incentive),
            without: Some(trigger),
        };
        let infosets = form.subtree(form.game().sequence(trigger).0);
        for place in dual.add_to(lp, &infosets, |_| Rational::ZERO) {
            for (pair, payoff) in self.direct(pairs, trigger, place.sequence) {
                lp.add_entry(place.row, pair, -payoff);
            }
        }
        incentive
    }
}
