//! The normal form: one column for each profile of reduced plans, and rows as they are violated.
//!
//! For a table these are its cells. Floats find the rows that matter, and fractions come once, at the end.

use std::collections::{BTreeMap, HashSet};

use efpce_game::Game;
use efpce_game::proof::{Certificate, Departure, Incentive, Pricing};
use efpce_lp::{Basis, Engine, Lp, Precision, Relation, Setback, Solution, Task, Verdict};
use efpce_num::{Cancel, Cancelled, Rational, Real, Scalar};
use efpce_rows::{Criterion, CriterionRows, SequenceForm, mixtures};

use crate::budget::{CELLS, MARGIN, NEW_ROWS, NOISE};
use crate::finding::{Bound, Mixture};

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

/// A program with the switches that have mattered so far.
struct Lazy {
    lp: Lp<Rational>,
    rounded: Lp<f64>,
    criterion: CriterionRows,
    switches: Vec<(Switch, usize)>,
    known: HashSet<Switch>,
    /// If advice is to be strict, the odds with which the best device tells each player each plan.
    told: Option<Vec<Vec<Rational>>>,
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
            let show = |&n: &f64| if n < 1e15 { format!("{n}") } else { format!("{n:.2e}") };
            return Err(TooManyPlans(counts.iter().map(show).collect()));
        }
        let plans: Vec<_> = (0..players).map(|player| plans_of(form, player)).collect();
        let (mut strides, mut count) = (Vec::new(), 1);
        for own in &plans {
            strides.push(count);
            count *= own.len();
        }
        let (payoffs, rounded) = (Vec::new(), Vec::new());
        let mut cells = Self { form, plans, strides, count, payoffs, rounded, is_coarse };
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
        let mut lazy = self.program(criterion, allowed, None)?;
        let Some(best) = self.solve(engine, &mut lazy)? else { return Ok(None) };
        let (pieces, demands) = lazy.criterion.multipliers(&best.duals);
        let priced = lazy.switches.iter().filter(|(_, row)| !best.duals[*row].is_zero());
        let incentives =
            priced.map(|(switch, row)| self.incentive(switch, -&best.duals[*row])).collect();
        let (never_advised, pricing) = (Vec::new(), Pricing::Exhaustive);
        let certificate = Certificate { pieces, demands, incentives, never_advised, pricing };
        Ok(Some((Bound { value: best.objective, certificate }, self.mixture(&best.values))))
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
        let odds = |plan: &Vec<usize>| {
            best.iter().filter(|(_, actions)| is_in(actions, plan)).map(|(odds, _)| odds).sum()
        };
        let told = self.plans.iter().map(|own| own.iter().map(odds).collect()).collect();
        let mut lazy = self.program(criterion, allowed, Some(told))?;
        Ok(self.solve(engine, &mut lazy)?.map(|best| self.mixture(&best.values)))
    }

    fn program(
        &self,
        criterion: &Criterion,
        allowed: &[bool],
        told: Option<Vec<Vec<Rational>>>,
    ) -> Result<Lazy, Cancelled> {
        let mut lp = mixtures(self.count);
        let forbidden = lp.add_row(Relation::AtMost, Rational::ZERO);
        for cell in 0..self.count {
            let mut plans =
                self.plans.iter().enumerate().map(|(p, own)| &own[self.plan_in(cell, p)]);
            if plans.any(|plan| plan.iter().any(|&sequence| !allowed[sequence])) {
                lp.add_entry(forbidden, cell, Rational::ONE);
            }
        }
        let criterion = criterion.add_to(&mut lp, |function| {
            let cells = self.by_cell(&function.terms).into_iter().enumerate();
            Ok(cells.filter(|(_, x)| !x.is_zero()).collect())
        })?;
        let (rounded, switches, known) = (lp.map(Rational::to_f64), Vec::new(), HashSet::new());
        Ok(Lazy { lp, rounded, criterion, switches, known, told })
    }

    fn solve(
        &self,
        engine: &mut Engine,
        lazy: &mut Lazy,
    ) -> Result<Option<Solution<Rational>>, Cancelled> {
        let noise = NOISE * self.form.game().payoff_range().to_f64();
        let (mut basis, cancel) = (Basis::default(), engine.cancel());
        loop {
            while let Some(rough) = engine.estimate(&lazy.rounded, &mut basis)?
                && rough.verdict == Verdict::Optimal
                && self.separate(lazy, &self.rounded, &rough.values, &noise, cancel)?
            {}
            tracing::debug!(
                rows = lazy.lp.rows().len(),
                cells = self.count,
                "solving for the cells"
            );
            Precision::Short.run(&mut Polish { cells: self, engine, lazy, basis: &mut basis })?;
            let best = engine.finish_exact(&lazy.lp, &mut basis)?;
            if best.verdict != Verdict::Optimal {
                return Ok(None);
            }
            if !self.separate(lazy, &self.payoffs, &best.values, &Rational::ZERO, cancel)? {
                return Ok(Some(best));
            }
        }
    }

    /// For each plan that `odds` tell, adds the best switches from it that gain more than `noise`, or
    /// come within the margin of that. Says whether any was new.
    fn separate<S: Real>(
        &self,
        lazy: &mut Lazy,
        payoffs: &[Vec<S>],
        odds: &[S],
        noise: &S,
        cancel: &Cancel,
    ) -> Result<bool, Cancelled> {
        let (before, wanted) = (lazy.switches.len(), S::from_rational(&self.margin()));
        for (player, payoffs) in payoffs.iter().enumerate() {
            let mut by_plan: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
            for (plan, told) in lazy.told.iter().flat_map(|told| told[player].iter().enumerate()) {
                if !told.is_zero() {
                    by_plan.insert(Some(plan), Vec::new());
                }
            }
            for cell in (0..self.count).filter(|&cell| odds[cell].is_positive()) {
                let heard = (!self.is_coarse).then(|| self.plan_in(cell, player));
                by_plan.entry(heard).or_default().push(cell);
            }
            let each = 1 + (NEW_ROWS + before / 4) / by_plan.len().max(1);
            for (heard, cells) in by_plan {
                cancel.check()?;
                let mut margin = S::zero();
                if let Some((told, plan)) = lazy.told.as_ref().zip(heard) {
                    let here = S::total(cells.iter().map(|&cell| &odds[cell]));
                    margin = wanted.times(&here.plus(&S::from_rational(&told[player][plan])));
                }
                let mut gains = Vec::new();
                for played in (0..self.plans[player].len()).filter(|&played| Some(played) != heard)
                {
                    let switch = Switch { player, heard, played };
                    if lazy.known.contains(&switch) {
                        continue;
                    }
                    let mut gain = margin.minus(noise);
                    for &cell in &cells {
                        let more = payoffs[self.moved(cell, player, played)].minus(&payoffs[cell]);
                        gain.add_product(&odds[cell], &more);
                    }
                    gains.extend(gain.is_positive().then(|| (gain.log2(), switch)));
                }
                gains.sort_by(|a, b| b.0.total_cmp(&a.0));
                for (_, switch) in gains.into_iter().take(each) {
                    self.add_row(lazy, switch);
                }
            }
        }
        Ok(lazy.switches.len() > before)
    }

    fn margin(&self) -> Rational {
        self.form.game().payoff_range() * Rational::new(MARGIN.0, MARGIN.1)
    }

    /// Adds the row that `switch` gains nothing and, if advice is to be strict, the row
    /// loss + shortfall ≥ margin · (the plan's odds here + its odds in the best device).
    fn add_row(&self, lazy: &mut Lazy, switch: Switch) {
        let Switch { player, heard, played } = switch;
        let told = |&cell: &usize| heard.is_none_or(|plan| plan == self.plan_in(cell, player));
        let own = &self.payoffs[player];
        let loss = |cell: usize| (cell, &own[cell] - &own[self.moved(cell, player, played)]);
        let losses: Vec<(usize, Rational)> = (0..self.count).filter(told).map(loss).collect();
        let row = lazy.add_row(Rational::ZERO, losses.iter().cloned());
        lazy.known.insert(switch);
        lazy.switches.push((switch, row));
        if let Some((told, plan)) = lazy.told.as_ref().zip(heard) {
            let (margin, penalty) = (self.margin(), -Rational::new(MARGIN.1, MARGIN.0));
            let least = &margin * &told[player][plan];
            lazy.rounded.add_column(penalty.to_f64());
            let shortfall = (lazy.lp.add_column(penalty), Rational::ONE);
            let entries = losses.into_iter().map(|(cell, loss)| (cell, loss - &margin));
            lazy.add_row(least, entries.chain([shortfall]));
        }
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

    fn mixture(&self, odds: &[Rational]) -> Mixture {
        let game = self.form.game();
        let profile = |cell: usize| {
            let mut actions = vec![0; game.infosets().len()];
            for (player, own) in self.plans.iter().enumerate() {
                for (infoset, action) in
                    own[self.plan_in(cell, player)].iter().map(|&s| game.sequence(s))
                {
                    actions[infoset] = action;
                }
            }
            (odds[cell].clone(), actions)
        };
        (0..self.count).filter(|&cell| odds[cell].is_positive()).map(profile).collect()
    }
}

/// Goes on in long floats. The best device of a large table often has a chain of ever smaller odds, each
/// propping up the last, which floats take for 0.
struct Polish<'t, 'a, 'e> {
    cells: &'t Cells<'a>,
    engine: &'t mut Engine<'e>,
    lazy: &'t mut Lazy,
    basis: &'t mut Basis,
}

impl Task for Polish<'_, '_, '_> {
    type Output = ();

    fn run<F: Real>(&mut self) -> Result<(), Setback> {
        let long = |own: &Vec<Rational>| own.iter().map(F::from_rational).collect();
        let payoffs: Vec<Vec<F>> = self.cells.payoffs.iter().map(long).collect();
        loop {
            let best = self.engine.refine(&self.lazy.lp.map(F::from_rational), self.basis)?;
            let cancel = self.engine.cancel();
            if best.verdict != Verdict::Optimal
                || !self.cells.separate(self.lazy, &payoffs, &best.values, &F::zero(), cancel)?
            {
                return Ok(());
            }
        }
    }
}

impl Lazy {
    fn add_row(
        &mut self,
        least: Rational,
        entries: impl Iterator<Item = (usize, Rational)>,
    ) -> usize {
        self.rounded.add_row(Relation::AtLeast, least.to_f64());
        let row = self.lp.add_row(Relation::AtLeast, least);
        for (column, entry) in entries.filter(|(_, entry)| !Scalar::is_zero(entry)) {
            self.rounded.add_entry(row, column, entry.to_f64());
            self.lp.add_entry(row, column, entry);
        }
        row
    }
}
