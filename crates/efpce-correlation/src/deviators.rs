//! The incentives, as rows over a correlation plan.
//!
//! A deviator obeys until some event, and plays on as well as possible without advice. That must gain
//! nothing. One who first takes the advised action gains only if a later deviator does.

use efpce_game::Informed;
use efpce_game::concept::Deviator;
use efpce_game::proof::{Departure, Incentive};
use efpce_incentives::{ResponseDual, ResponseRow};
use efpce_lp::{Lp, Relation};
use efpce_num::{Cancel, Cancelled, Rational};

use crate::tuples::Tuples;

/// One deviator's constraints.
pub(crate) struct Block {
    pub(crate) departure: Departure,
    /// The row that obeying pays at least what the best response does.
    pub(crate) incentive: usize,
    responses: Vec<ResponseRow>,
}

impl Block {
    /// The deviation that these prices of the rows weigh, if they weigh it at all.
    pub(crate) fn priced(&self, duals: &[Rational]) -> Option<Incentive> {
        let flow = self.responses.iter().map(|place| (place.sequence, -&duals[place.row]));
        (!duals[self.incentive].is_zero()).then(|| Incentive {
            departure: self.departure.clone(),
            weight: -&duals[self.incentive],
            flow: flow.filter(|(_, prob)| !prob.is_zero()).collect(),
        })
    }
}

/// Adds the rows of each deviator who `is_wanted` to `lp`, whose first columns are the tuples.
pub(crate) fn add_deviators(
    tuples: &Tuples,
    deviator: Deviator,
    is_wanted: impl Fn(&Departure) -> bool,
    lp: &mut Lp<Rational>,
    cancel: &Cancel,
) -> Result<Vec<Block>, Cancelled> {
    let (form, game) = (tuples.form, tuples.form.game());
    let departures: Vec<Departure> = match deviator {
        // A plan cannot pose the constraints of the other two, but they imply the trigger's.
        Deviator::Trigger | Deviator::OneStep | Deviator::Told => {
            let choices = game.infosets()[..game.real_infosets()]
                .iter()
                .filter(|set| set.actions().len() > 1);
            choices.flat_map(|set| set.sequences()).map(Departure::Advised).collect()
        }
        Deviator::Arriving => (0..game.real_infosets()).map(Departure::Arrived).collect(),
        Deviator::Deaf => (0..game.real_players()).map(Departure::Start).collect(),
    };
    // For each sequence, the terms that end with it, with its owner's payoff.
    let mut endings: Vec<Vec<(&[usize], &Rational)>> = vec![Vec::new(); form.empty() + 1];
    for (lasts, payoffs) in form.terms() {
        for (&last, payoff) in lasts.iter().zip(payoffs).filter(|(_, payoff)| !payoff.is_zero()) {
            endings[last].push((lasts, payoff));
        }
    }
    let no_trembles = vec![Rational::ZERO; form.empty()];
    let mut deviators = Vec::new();
    for departure in departures.into_iter().filter(is_wanted) {
        cancel.check()?;
        let (heard, infosets, without) = match departure {
            Departure::Advised(s) => (s, form.subtree(game.sequence(s).0), Some(s)),
            Departure::Arrived(infoset) => (form.parent(infoset), form.subtree(infoset), None),
            Departure::Start(player) | Departure::Told(player, _) => {
                (form.empty(), game.infosets_of(player).to_vec(), None)
            }
        };
        let later = match without {
            Some(advice) => form.children(advice).iter().flat_map(|&at| form.subtree(at)).collect(),
            None => infosets.clone(),
        };
        let incentive = lp.add_row(Relation::AtLeast, Rational::ZERO);
        for obeyed in
            later.into_iter().flat_map(|at| game.infosets()[at].sequences()).chain(without)
        {
            for &(lasts, payoff) in &endings[obeyed] {
                lp.add_entry(incentive, tuples.index(lasts.iter().copied()), payoff.clone());
            }
        }
        let (relation, above) = (Relation::AtLeast, Some(incentive));
        let dual = ResponseDual { form, eta: &no_trembles, relation, above, without };
        let responses = dual.add_to(lp, &infosets, |_| Rational::ZERO);
        for place in &responses {
            for &(lasts, payoff) in &endings[place.sequence] {
                let replaced = lasts.iter().map(|&s| if s == place.sequence { heard } else { s });
                lp.add_entry(place.row, tuples.index(replaced), -payoff);
            }
        }
        deviators.push(Block { departure, incentive, responses });
    }
    Ok(deviators)
}
