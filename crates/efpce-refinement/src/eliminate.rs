//! Iterated elimination of recommendations that no device gives under any trembles.
//!
//! Some *suspects* are ruled out together if deviations from them gain, in sum, at each of the
//! [arrivals](efpce_verify::Arrivals). A linear program seeks those deviations against the arrivals met so far, and
//! the verifier answers with more. If there are none, the program's dual is a mixture of arrivals under which
//! the suspects that it meets are obeyed. They are cleared, and the search goes on with the rest.

use std::collections::{BTreeMap, HashMap};

use efpce_game::proof::{Certificate, Departure, Incentive, Step};
use efpce_game::{Informed, Node};
use efpce_incentives::SequenceForm;
use efpce_lp::{Basis, Engine, Lp, Relation};
use efpce_num::{Cancel, Cancelled, Rational};
use efpce_verify::{Arrival, Arrivals, Survivors, VerifyError, is_dominated};

use crate::budget::{DOMINANCE_VISITS, ELIMINATION_VISITS, SUSPECT_VISITS};

/// The steps so far, and what survives them.
#[derive(Clone, Debug)]
pub struct Elimination<'a> {
    form: &'a SequenceForm<'a>,
    survivors: Survivors,
    steps: Vec<Step>,
    /// The nodes that the search for dominance may still visit, and those that the search for arrivals may.
    work: [usize; 2],
}

/// What one arrival pays the player who is recommended one suspect, weighted by chance.
#[derive(Default)]
struct Stakes {
    obeying: Rational,
    /// By their last sequence, if they play on without recommendations.
    deviating: BTreeMap<usize, Rational>,
}

/// An arrival, with the stakes of each suspect that it meets.
type Column = (Arrival, BTreeMap<usize, Stakes>);

impl<'a> Elimination<'a> {
    /// Before any step.
    pub fn new(form: &'a SequenceForm<'a>) -> Self {
        let work = [DOMINANCE_VISITS, ELIMINATION_VISITS];
        Self { form, survivors: Survivors::all(form.game()), steps: Vec::new(), work }
    }

    /// What survives.
    pub fn survivors(&self) -> &Survivors {
        &self.survivors
    }

    /// The steps so far.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Adds a step that was found elsewhere.
    pub fn push(&mut self, step: Step) {
        self.survivors.apply(&step);
        self.steps.push(step);
    }

    /// `certificate`, for the profiles that survive, with the steps that lead to them.
    pub fn complete(&self, certificate: Certificate) -> Certificate {
        let pair = |step: &Step| match step {
            Step::Dominated(worse, better) => Some((*worse, *better)),
            Step::OffPath(..) | Step::RuledOut(..) => None,
        };
        let never_advised: Vec<_> = self.steps.iter().map_while(pair).collect();
        Certificate {
            steps: self.steps[never_advised.len()..].to_vec(),
            never_advised,
            ..certificate
        }
    }

    /// Rules out what it can: by dominance, then one at a time, then jointly. Beyond dominance it tries only the
    /// sequences that `are_suspect`. Says whether it ruled out any.
    pub fn run(&mut self, engine: &mut Engine, are_suspect: &[bool]) -> Result<bool, Cancelled> {
        let (game, before) = (self.form.game(), self.steps.len());
        loop {
            while self.by_dominance(engine.cancel())? {}
            let count = self.steps.len();
            // Later infosets first, so that one pass is backward induction.
            let is_open = |s: &usize| {
                let infoset = game.sequence(*s).0;
                let has_choice = game.infosets()[infoset].actions().len() > 1;
                are_suspect[*s]
                    && self.survivors.allowed[*s]
                    && has_choice
                    && !self.survivors.nodes[infoset].is_empty()
            };
            let suspects: Vec<usize> = (0..game.real_sequences()).rev().filter(is_open).collect();
            for &suspect in &suspects {
                self.rule_out(engine, vec![suspect])?;
            }
            if self.steps.len() == count {
                self.rule_out(engine, suspects)?;
            }
            if self.steps.len() == count || self.is_exhausted() {
                return Ok(self.steps.len() > before);
            }
        }
    }

    /// Whether some infoset has no recommendation left, so that there is no device.
    pub fn is_exhausted(&self) -> bool {
        let mut infosets = self.form.game().infosets().iter();
        infosets.any(|set| !self.survivors.allowed[set.sequences()].contains(&true))
    }

    /// One pass of strict and weak dominance. Says whether it ruled out any.
    pub fn by_dominance(&mut self, cancel: &Cancel) -> Result<bool, Cancelled> {
        let (game, before) = (self.form.game(), self.steps.len());
        for set in game.infosets()[..game.real_infosets()].iter().rev() {
            let size = game.subtree_end(set.first_node()) - set.first_node();
            for worse in set.sequences() {
                cancel.check()?;
                let Some(left) = self.work[0].checked_sub(size) else { return Ok(false) };
                self.work[0] = left;
                let Survivors { allowed, nodes, .. } = &self.survivors;
                let beats = |&better: &usize| {
                    better != worse
                        && allowed[better]
                        && is_dominated(game, nodes, [worse, better], allowed)
                };
                if allowed[worse]
                    && let Some(better) = set.sequences().find(beats)
                {
                    self.push(Step::Dominated(worse, better));
                }
            }
        }
        Ok(self.steps.len() > before)
    }

    /// Rules out as many of `suspects` as can be together.
    fn rule_out(&mut self, engine: &mut Engine, mut suspects: Vec<usize>) -> Result<(), Cancelled> {
        let (game, mut columns) = (self.form.game(), Vec::<Column>::new());
        while !suspects.is_empty() {
            let mut cleared = Vec::new();
            match self.deviations(engine, &columns)? {
                Err(obeyed) => cleared = obeyed,
                Ok(incentives) => {
                    let Some(left) = self.work[1].checked_sub(10 * game.node_count()) else {
                        break;
                    };
                    let Ok(mut arrivals) =
                        Arrivals::new(game, &self.survivors, &suspects, &incentives)
                    else {
                        break;
                    };
                    let count = columns.len();
                    self.work[1] = left;
                    for &suspect in &suspects {
                        let granted = self.work[1].min(SUSPECT_VISITS);
                        let mut work = granted;
                        match arrivals.obeyed(suspect, &mut work, engine.cancel()) {
                            Ok(None) => {}
                            Ok(Some(new))
                                if columns[..count].iter().all(|(old, _)| *old != new) =>
                            {
                                columns.push(self.column(new));
                            }
                            Err(VerifyError::Cancelled) => return Err(Cancelled),
                            // Rounding, or the number of cases, leaves this suspect undecided.
                            Ok(Some(_)) | Err(_) => cleared.push(suspect),
                        }
                        self.work[1] -= granted - work;
                    }
                    if cleared.is_empty() && columns.len() == count {
                        self.push(Step::RuledOut(suspects, incentives));
                        break;
                    }
                }
            }
            // An arrival stays one with fewer suspects, if it still meets any.
            suspects.retain(|suspect| !cleared.contains(suspect));
            columns.retain_mut(|(_, stakes)| {
                stakes.retain(|suspect, _| !cleared.contains(suspect));
                !stakes.is_empty()
            });
        }
        Ok(())
    }

    fn column(&self, arrival: Arrival) -> Column {
        let (game, mut all) = (self.form.game(), BTreeMap::<usize, Stakes>::new());
        for &top in &arrival.nodes {
            let Node::Decision(first) = game.node(top) else { continue };
            let set = &game.infosets()[first];
            let (player, stakes) = (
                set.player(),
                all.entry(set.sequences().start + arrival.actions[first]).or_default(),
            );
            // Each node, with whether obeying leads to it.
            let mut open = vec![(top, true)];
            while let Some((node, obeys)) = open.pop() {
                match game.node(node) {
                    Node::Chance(_) => open.extend(game.children(node).map(|child| (child, obeys))),
                    Node::Decision(at) => {
                        for (action, child) in game.children(node).enumerate() {
                            let is_advised = action == arrival.actions[at];
                            let may_go = is_advised || game.infosets()[at].player() == player;
                            open.extend(may_go.then_some((child, obeys && is_advised)));
                        }
                    }
                    Node::Leaf(payoffs) => {
                        let Some((term, chance)) = self.form.term_of(node) else { continue };
                        let paid = chance * &payoffs[player];
                        if obeys {
                            stakes.obeying += &paid;
                        }
                        *stakes
                            .deviating
                            .entry(self.form.sequences_of(term)[player])
                            .or_default() += paid;
                    }
                }
            }
        }
        (arrival, all)
    }

    /// Deviations that gain in sum at each of `columns`, or else suspects that some mixture of those lets obey.
    fn deviations(
        &mut self,
        engine: &mut Engine,
        columns: &[Column],
    ) -> Result<Result<Vec<Incentive>, Vec<usize>>, Cancelled> {
        if columns.is_empty() {
            return Ok(Ok(Vec::new()));
        }
        // The least gain is maximised. Each arrival has a row; the next limits the weights.
        let (game, mut lp) = (self.form.game(), Lp::new());
        let least = lp.add_column(Rational::ONE);
        for _ in columns {
            let row = lp.add_row(Relation::AtMost, Rational::ZERO);
            lp.add_entry(row, least, Rational::ONE);
        }
        let total = lp.add_row(Relation::AtMost, Rational::ONE);
        // For each suspect, the column of its weight, and that of the flow into each sequence.
        let mut flows: BTreeMap<usize, (usize, HashMap<usize, usize>)> = BTreeMap::new();
        for (row, (_, stakes)) in columns.iter().enumerate() {
            for (&suspect, Stakes { obeying, deviating }) in stakes {
                let (weight, flow) = flows.entry(suspect).or_insert_with(|| {
                    let (weight, mut flow) = (lp.add_column(Rational::ZERO), HashMap::new());
                    lp.add_entry(total, weight, Rational::ONE);
                    for infoset in self.form.subtree(game.sequence(suspect).0) {
                        let conserved = lp.add_row(Relation::Equal, Rational::ZERO);
                        let inflow = *flow.get(&self.form.parent(infoset)).unwrap_or(&weight);
                        lp.add_entry(conserved, inflow, -Rational::ONE);
                        for sequence in game.infosets()[infoset].sequences() {
                            let own =
                                *flow.entry(sequence).or_insert(lp.add_column(Rational::ZERO));
                            lp.add_entry(conserved, own, Rational::ONE);
                        }
                    }
                    (weight, flow)
                });
                lp.add_entry(row, *weight, obeying.clone());
                deviating.iter().for_each(|(last, paid)| lp.add_entry(row, flow[last], -paid));
            }
        }
        self.work[1] = self.work[1].saturating_sub(lp.rows().len() * (100 + lp.columns().len()));
        let best = engine.solve_exact(&lp, &mut Basis::default())?;
        if !best.objective.is_positive() {
            let mixed = columns.iter().zip(&best.duals).filter(|(_, share)| !share.is_zero());
            return Ok(Err(mixed.flat_map(|((_, stakes), _)| stakes.keys().copied()).collect()));
        }
        let incentive = |(suspect, (weight, flow)): (usize, (usize, HashMap<usize, usize>))| {
            let flow =
                flow.into_iter().map(|(sequence, column)| (sequence, best.values[column].clone()));
            let mut flow: Vec<_> = flow.filter(|(_, prob)| !prob.is_zero()).collect();
            flow.sort();
            let (departure, weight) = (Departure::Advised(suspect), best.values[weight].clone());
            (!flow.is_empty()).then_some(Incentive { departure, weight, flow })
        };
        Ok(Ok(flows.into_iter().filter_map(incentive).collect()))
    }
}
