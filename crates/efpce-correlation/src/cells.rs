//! The normal form: one column for each profile of reduced plans. For a table these are its cells.

mod approach;
mod classes;
mod lazy;
mod strict;

use std::ops::Range;

use efpce_game::Game;
use efpce_game::proof::{Departure, Incentive};
use efpce_incentives::{Criterion, SequenceForm};
use efpce_lp::Engine;
use efpce_num::{Cancelled, Rational};

use crate::budget::CELLS;
use crate::finding::{Bound, Mixture};
use lazy::Lazy;

/// A game has too many profiles of reduced plans.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("its players have {} reduced plans, and at most {CELLS} profiles of them are listed", .0.join(" × "))]
pub struct TooManyPlans(Vec<String>);

/// The profiles of reduced plans, numbered with the first player's plan as the last digit.
pub struct Cells<'a> {
    form: &'a SequenceForm<'a>,
    /// Each player's plans, as ascending sequences.
    plans: Vec<Vec<Vec<usize>>>,
    strides: Vec<usize>,
    count: usize,
    /// By player, then by cell.
    payoffs: Vec<Vec<Rational>>,
    rounded: Vec<Vec<f64>>,
    range: Rational,
    /// Whether deviators leave before they hear their plan.
    is_coarse: bool,
}

/// `player` plays one plan instead of the one `heard`, or instead of any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Switch {
    player: usize,
    heard: Option<usize>,
    played: usize,
}

/// How many reduced plans `player` has, roughly if they are very many.
fn plan_count(game: &Game, player: usize) -> f64 {
    let mut after = vec![1.0; game.sequence_count() + 1];
    for &infoset in game.infosets_of(player).iter().rev() {
        let set = &game.infosets()[infoset];
        let own: f64 = after[set.sequences()].iter().sum();
        after[set.parent_sequence().unwrap_or(game.sequence_count())] *= own;
    }
    after[game.sequence_count()]
}

fn plans_of(form: &SequenceForm, player: usize) -> Vec<Vec<usize>> {
    let game = form.game();
    let is_own = |&at: &usize| game.infosets()[at].player() == player;
    let first: Vec<usize> = form.children(form.empty()).iter().copied().filter(is_own).collect();
    // Each unfinished plan, with the infosets that it leads to and has no action for.
    let (mut plans, mut unfinished) = (Vec::new(), vec![(Vec::new(), first)]);
    while let Some((mut plan, mut waiting)) = unfinished.pop() {
        let Some(infoset) = waiting.pop() else {
            plan.sort_unstable();
            plans.push(plan);
            continue;
        };
        for s in game.infosets()[infoset].sequences().rev() {
            unfinished
                .push(([&plan[..], &[s]].concat(), [&waiting[..], form.children(s)].concat()));
        }
    }
    plans
}

impl<'a> Cells<'a> {
    /// The normal form, against deviators who hear their plan or, if it `is_coarse`, nothing.
    pub fn new(form: &'a SequenceForm<'a>, is_coarse: bool) -> Result<Self, TooManyPlans> {
        let (game, players) = (form.game(), form.game().players().len());
        let counts: Vec<f64> = (0..players).map(|player| plan_count(game, player)).collect();
        if counts.iter().product::<f64>() > CELLS as f64 && !game.is_matrix() {
            let show = |&n: &f64| match n {
                ..1e15 => format!("{n}"),
                f64::INFINITY => "over 1e308".into(),
                _ => format!("{n:.2e}"),
            };
            return Err(TooManyPlans(counts.iter().map(show).collect()));
        }
        let plans: Vec<_> = (0..players).map(|player| plans_of(form, player)).collect();
        let (mut strides, mut count) = (Vec::new(), 1);
        for own in &plans {
            strides.push(count);
            count *= own.len();
        }
        let (payoffs, rounded, range) = (Vec::new(), Vec::new(), game.payoff_range());
        let mut cells = Self { form, plans, strides, count, payoffs, rounded, range, is_coarse };
        for player in 0..players {
            let terms: Vec<_> =
                form.terms().map(|(_, paid)| paid[player].clone()).enumerate().collect();
            let own = cells.by_cell(&terms);
            cells.rounded.push(own.iter().map(Rational::to_f64).collect());
            cells.payoffs.push(own);
        }
        Ok(cells)
    }

    /// The sum, in each cell, of the coefficients of the `terms` that its plans lead to.
    fn by_cell(&self, terms: &[(usize, Rational)]) -> Vec<Rational> {
        // For each sequence, how far into the cells each plan that has it is.
        let mut offsets: Vec<Vec<usize>> = vec![Vec::new(); self.form.empty()];
        for (own, stride) in self.plans.iter().zip(&self.strides) {
            for (index, plan) in own.iter().enumerate() {
                for &sequence in plan {
                    offsets[sequence].push(index * stride);
                }
            }
        }
        let mut sums = vec![Rational::ZERO; self.count];
        for (term, coefficient) in terms.iter().filter(|(_, x)| !x.is_zero()) {
            let mut cells = vec![0];
            for (player, &last) in self.form.sequences_of(*term).iter().enumerate() {
                let any =
                    || (0..self.plans[player].len()).map(|at| at * self.strides[player]).collect();
                let own: Vec<usize> = offsets.get(last).cloned().unwrap_or_else(any);
                cells =
                    cells.iter().flat_map(|cell| own.iter().map(move |more| cell + more)).collect();
            }
            for cell in cells {
                sums[cell] += coefficient;
            }
        }
        sums
    }

    fn plan_in(&self, cell: usize, player: usize) -> usize {
        cell / self.strides[player] % self.plans[player].len()
    }

    fn sequences_in(&self, cell: usize) -> impl Iterator<Item = usize> {
        let plans = self.plans.iter().enumerate();
        plans.flat_map(move |(player, own)| &own[self.plan_in(cell, player)]).copied()
    }

    /// `cell` with another plan for `player`.
    fn moved(&self, cell: usize, player: usize, plan: usize) -> usize {
        cell + plan * self.strides[player] - self.plan_in(cell, player) * self.strides[player]
    }

    /// The best device that advises only `allowed` sequences, and its proof; `None` if none meets the floors.
    pub fn maximize(
        &self,
        engine: &mut Engine,
        criterion: &Criterion,
        allowed: &[bool],
    ) -> Result<Option<(Bound, Mixture)>, Cancelled> {
        let mut lazy = Lazy::new(self, criterion, allowed, None, engine.cancel())?;
        let Some(best) = lazy.solve(engine)? else { return Ok(None) };
        let bound = Bound { value: best.objective, certificate: lazy.certificate(&best.duals) };
        Ok(Some((bound, self.mixture(&lazy.classes.spread(&best.values)))))
    }

    /// A device near `best` that gives all its advice too, and makes all advice strict where it can.
    pub fn strict_near(
        &self,
        engine: &mut Engine,
        criterion: &Criterion,
        allowed: &[bool],
        best: &Mixture,
    ) -> Result<Option<Mixture>, Cancelled> {
        let is_in = |actions: &[usize], plan: &[usize]| {
            plan.iter()
                .map(|&s| self.form.game().sequence(s))
                .all(|(at, action)| actions[at] == action)
        };
        let prob = |plan: &Vec<usize>| {
            best.iter().filter(|(_, actions)| is_in(actions, plan)).map(|(prob, _)| prob).sum()
        };
        let told = self.plans.iter().map(|own| own.iter().map(prob).collect()).collect();
        let mut lazy = Lazy::new(self, criterion, allowed, Some(told), engine.cancel())?;
        Ok(lazy.solve(engine)?.map(|best| self.mixture(&lazy.classes.spread(&best.values))))
    }

    /// The switches that part from the plan `heard` at one infoset. Any other gains what some of these do together.
    fn switches(&self, player: usize, heard: Option<usize>) -> impl Iterator<Item = Switch> {
        let (game, plans) = (self.form.game(), &self.plans[player]);
        let sets = game.infosets();
        let advised = heard.iter().flat_map(|&plan| &plans[plan]);
        let mut is_other = vec![false; game.sequence_count()];
        for &sequence in advised {
            is_other[sets[game.sequence(sequence).0].sequences()].fill(true);
            is_other[sequence] = false;
        }
        let parts_once = move |&played: &usize| {
            heard.is_none() || plans[played].iter().filter(|&&s| is_other[s]).count() == 1
        };
        (0..plans.len()).filter(parts_once).map(move |played| Switch { player, heard, played })
    }

    /// The cells in which `switch` is made, ascending.
    fn told(&self, switch: &Switch) -> impl Iterator<Item = usize> + use<> {
        match switch.heard {
            Some(plan) => self.with_plan(switch.player, plan..plan + 1),
            None => self.with_plan(switch.player, 0..self.plans[switch.player].len()),
        }
    }

    /// The cells in which `player` has one of these `plans`, ascending.
    fn with_plan(&self, player: usize, plans: Range<usize>) -> impl Iterator<Item = usize> + use<> {
        let stride = self.strides[player];
        let starts = (0..self.count).step_by(stride * self.plans[player].len());
        starts.flat_map(move |start| start + plans.start * stride..start + plans.end * stride)
    }

    /// What `switch` loses in each cell in which it is made.
    fn losses(&self, switch: &Switch) -> Vec<(usize, Rational)> {
        let Switch { player, played, .. } = *switch;
        let own = &self.payoffs[player];
        let loss = |cell: usize| (cell, &own[cell] - &own[self.moved(cell, player, played)]);
        self.told(switch).map(loss).collect()
    }

    /// Whether `switch` never changes its player's payoff.
    fn is_idle(&self, switch: &Switch) -> bool {
        let own = &self.payoffs[switch.player];
        self.told(switch)
            .all(|cell| own[cell] == own[self.moved(cell, switch.player, switch.played)])
    }

    fn incentive(&self, switch: &Switch, weight: Rational) -> Incentive {
        let plans = &self.plans[switch.player];
        let departure = match switch.heard.map(|plan| &plans[plan][..]) {
            None => Departure::Start(switch.player),
            Some(&[only]) if self.form.game().infosets_of(switch.player).len() == 1 => {
                Departure::Advised(only)
            }
            Some(plan) => Departure::Told(switch.player, plan.to_vec()),
        };
        let flow =
            plans[switch.played].iter().map(|&sequence| (sequence, weight.clone())).collect();
        Incentive { departure, weight, flow }
    }

    fn mixture(&self, prob: &[Rational]) -> Mixture {
        let game = self.form.game();
        let profile = |cell: usize| {
            let mut actions = vec![0; game.infosets().len()];
            for (infoset, action) in self.sequences_in(cell).map(|s| game.sequence(s)) {
                actions[infoset] = action;
            }
            (prob[cell].clone(), actions)
        };
        (0..self.count).filter(|&cell| prob[cell].is_positive()).map(profile).collect()
    }
}
