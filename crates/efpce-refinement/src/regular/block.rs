//! Correlates the infosets at which an equilibrium is irrational, and those alone.
//!
//! The equilibrium is a mixture of the pure profiles of that block. Their weights are moved a little, in a direction
//! in which every tie of the block becomes a strict preference for the recommendation, and are then rounded. The
//! other lotteries stay shared, and their equations are solved again.

use std::collections::BTreeSet;

use efpce_game::regular::Equation;
use efpce_game::{Component, Game, Lottery};
use efpce_lp::{Basis, Engine, Lp, Relation, Verdict};
use efpce_num::{Cancel, Dual, Rational, Scalar, Wide, independent};
use efpce_verify::expansion::{Case, Expansion, Polynomial};
use efpce_verify::{VerifyError, regular::variables};

use super::{Draft, history, rounded};
use crate::budget::MOST_BLOCK_PROFILES;

/// How far the weights are moved, as powers of a tenth. The first that the verifier accepts gives the shortest.
const SHIFTS: [i32; 3] = [1, 2, 4];

impl Draft {
    /// Offers `accept` exact drafts near this one, which has one component and is settled, until it takes one.
    pub fn correlated<T>(
        &self,
        game: &Game,
        engine: &mut Engine,
        accept: impl Fn(&Self) -> Result<Option<T>, VerifyError>,
    ) -> Result<Option<T>, VerifyError> {
        let (cancel, mut block) = (engine.cancel(), BTreeSet::new());
        let mut irrational = self.irrational(game);
        // Making one probability rational may make others so; the rest join the block one by one.
        'growing: while let Some(&next) = self.most_upstream(game, &irrational, cancel)?.first() {
            block.insert(next);
            self.close(game, &mut block, cancel)?;
            let Some(mixture) = self.split(game, &block) else { break };
            let Some(direction) = mixture.direction(game, self, &block, engine)? else {
                irrational.retain(|infoset| !block.contains(infoset));
                continue;
            };
            for shift in SHIFTS {
                let Some(settled) = mixture.shifted(&direction, shift).settled(game, cancel)?
                else {
                    continue;
                };
                irrational = settled.irrational(game);
                if !irrational.is_empty() {
                    continue 'growing;
                } else if let Some(accepted) = accept(&settled)? {
                    return Ok(Some(accepted));
                }
            }
            break;
        }
        Ok(None)
    }

    /// The leading equations with their slopes.
    fn rows(&self, game: &Game, cancel: &Cancel) -> Result<Vec<Dual<Wide<4>>>, VerifyError> {
        let (system, point) = self.system(game, cancel)?;
        let point = Dual::variables(point.iter().map(Wide::from_rational));
        Ok(system.iter().map(|equation| equation.at(&point)).collect())
    }

    /// `infosets`, from the one whose probabilities depend on the fewest equations.
    fn most_upstream(
        &self,
        game: &Game,
        infosets: &[usize],
        cancel: &Cancel,
    ) -> Result<Vec<usize>, VerifyError> {
        let (rows, mut sorted) = (self.rows(game, cancel)?, infosets.to_vec());
        let all: Vec<usize> = (0..rows.len()).collect();
        if let Ok(lu) = efpce_num::Lu::factor(rows.len(), efpce_num::columns(&rows, &all), cancel) {
            sorted.sort_by_cached_key(|&infoset| {
                let own =
                    self.unknowns.iter().position(|own| game.sequence(own.sequence).0 == infoset);
                let unit =
                    all.iter().map(|&at| if Some(at) == own { Wide::one() } else { Wide::zero() });
                lu.solve_transposed(unit.collect()).iter().filter(|entry| !entry.is_zero()).count()
            });
        }
        Ok(sorted)
    }

    /// Widens `block` until the equations and the unknowns outside it are regular, and none of those equations comes
    /// after a recommendation of the block, which would split it in two.
    fn close(
        &self,
        game: &Game,
        block: &mut BTreeSet<usize>,
        cancel: &Cancel,
    ) -> Result<(), VerifyError> {
        let (rows, infoset) =
            (self.rows(game, cancel)?, |sequence: usize| game.sequence(sequence).0);
        loop {
            let before = block.len();
            let mixes = |at: usize| matches!(self.components[0].advice[at], Lottery::Mixed(_));
            for Equation { heard, other } in &self.equations {
                if heard.iter().any(|&s| block.contains(&infoset(s)) && mixes(infoset(s))) {
                    block.insert(infoset(*other));
                }
            }
            let places: Vec<usize> =
                self.unknowns.iter().map(|own| infoset(own.sequence)).collect();
            let outside: Vec<usize> =
                (0..rows.len()).filter(|&at| !block.contains(&places[at])).collect();
            let own: Vec<_> = outside.iter().map(|&at| rows[at].clone()).collect();
            let [kept_rows, kept_columns] = independent(&own, &outside, cancel)?;
            let idle = outside
                .iter()
                .enumerate()
                .filter(|(row, at)| !kept_rows.contains(row) || !kept_columns.contains(at));
            block.extend(idle.map(|(_, &at)| places[at]));
            if block.len() == before {
                return Ok(());
            }
        }
    }

    /// The same device as a mixture of the pure profiles of `block`, without the block's equations.
    fn split(&self, game: &Game, block: &BTreeSet<usize>) -> Option<Self> {
        let mut components = self.components.clone();
        for &infoset in block {
            let each = |own: Component| -> Vec<Component> {
                let pure = |(action, probability): (usize, Rational)| {
                    let mut advice = own.advice.clone();
                    advice[infoset] = Lottery::Certain(action);
                    Component::new(&own.weight * probability, advice)
                };
                own.advice[infoset].support().map(pure).collect()
            };
            components = components.into_iter().flat_map(each).collect();
            (components.len() <= MOST_BLOCK_PROFILES).then_some(())?;
        }
        let is_outside = |sequence: usize| !block.contains(&game.sequence(sequence).0);
        let mut split = Self { components, ..self.clone() };
        for own in self.unknowns.iter().filter(|own| own.is_tremble && !is_outside(own.sequence)) {
            let (infoset, action) = game.sequence(own.sequence);
            let (order, coefficient) = self.trembles.bound(infoset, action).leading()?;
            let short = rounded(coefficient, 2 * SHIFTS[SHIFTS.len() - 1]);
            split.trembles.set(infoset, action, efpce_num::Poly::monomial(short, order));
        }
        split.unknowns.retain(|own| is_outside(own.sequence));
        split.equations.retain(|own| is_outside(own.other));
        for equation in &mut split.equations {
            equation.heard = history(game, &split.components[0], equation.heard[0]);
        }
        Some(split)
    }

    /// A change of each weight, as a share of itself, that gives slack to all the ties that `whole` has in `block`,
    /// while a change of the other unknowns keeps their equations.
    fn direction(
        &self,
        game: &Game,
        whole: &Self,
        block: &BTreeSet<usize>,
        engine: &mut Engine,
    ) -> Result<Option<Vec<Rational>>, VerifyError> {
        let (variables, point) = variables(game, &self.components, &self.trembles, &self.unknowns)?;
        let mut expansion =
            Expansion::new(game, &self.components, variables, self.trembling, engine.cancel());
        let (count, point) =
            (self.components.len(), Dual::variables(point.iter().map(Rational::to_f64)));
        let is_tied =
            |s: usize| whole.equations.iter().any(|own| own.other == s || own.heard[0] == s);
        let mut constraints = Vec::new();
        for case in Case::all(game, &self.components, true)?
            .into_iter()
            .filter(|own| block.contains(&own.infoset))
        {
            let others = game.infosets()[case.infoset]
                .sequences()
                .filter(|&s| s != case.heard[0] && is_tied(s));
            constraints.extend(others.map(|other| (case.heard.clone(), other, Relation::AtLeast)));
        }
        constraints.extend(
            self.equations.iter().map(|own| (own.heard.clone(), own.other, Relation::Equal)),
        );
        // The columns are the weights' shares plus 1, the unknowns' changes and the slack.
        let mut lp = Lp::new();
        let total = lp.add_row(Relation::Equal, 1.0);
        for component in &self.components {
            let (column, cap) = (lp.add_column(0.0), lp.add_row(Relation::AtMost, 2.0));
            lp.add_entry(total, column, component.weight.to_f64());
            lp.add_entry(cap, column, 1.0);
        }
        let slack = (0..=point.len())
            .map(|at| lp.add_free_column(f64::from(at == point.len())))
            .max()
            .unwrap_or(count);
        for (heard, other, relation) in constraints {
            let (case, actions) = Case::against(game, &self.components, &heard, other)?;
            let mut leads: Vec<(usize, Polynomial)> = Vec::new();
            for entry in &case.posterior {
                let arrivals =
                    expansion.arrivals(&Case { posterior: vec![entry.clone()], ..case.clone() })?;
                leads.push((entry.0, expansion.leading(&arrivals, actions)?));
            }
            let lowest = leads.iter().filter_map(|(_, lead)| lead.order()).min();
            leads.retain(|(_, lead)| lead.order() == lowest);
            let values: Vec<_> = leads.iter().map(|(k, lead)| (*k, lead.at(&point))).collect();
            let sum = Dual::total(values.iter().map(|(_, value)| value));
            let entries = values
                .iter()
                .map(|(k, own)| (*k, own.value))
                .chain(sum.slopes.iter().map(|(at, x)| (count + at, *x)));
            let entries: Vec<(usize, f64)> = entries.collect();
            let size: f64 = entries.iter().map(|(_, entry)| entry.abs()).sum();
            let row = lp.add_row(relation, 0.0);
            for (column, entry) in
                entries.into_iter().filter(|(_, entry)| entry.abs() > 1e-12 * size)
            {
                lp.add_entry(row, column, entry / size);
            }
            if relation == Relation::AtLeast {
                lp.add_entry(row, slack, -1.0);
            }
        }
        let best = engine.estimate(&lp, &mut Basis::default())?;
        let best = best.filter(|best| best.verdict == Verdict::Optimal && best.objective > 1e-6);
        let share = |value: &f64| Rational::from_f64(value - 1.0).unwrap_or_default();
        Ok(best.map(|best| best.values[..count].iter().map(share).collect()))
    }

    /// This mixture with its weights moved in `direction` by a tenth to the power `shift`, and rounded.
    fn shifted(&self, direction: &[Rational], shift: i32) -> Self {
        let mut shifted = self.clone();
        let least = self.components.iter().map(|own| own.weight.to_f64()).fold(1.0, f64::min);
        let places = shift + 3 - least.log10() as i32;
        for (component, share) in shifted.components.iter_mut().zip(direction) {
            let factor = Rational::ONE + share * Rational::new(1, 10).pow(shift);
            component.weight = rounded(&(&component.weight * factor), places);
        }
        shifted.components.sort_by(|a, b| b.weight.cmp(&a.weight));
        let excess =
            shifted.components.iter().map(|own| &own.weight).sum::<Rational>() - Rational::ONE;
        shifted.components[0].weight -= excess;
        shifted
    }
}
