//! Exact pricing: finds a profile whose tuples have a value of more than 0, or proves that there is none.
//!
//! The plans whose one-player entries are 0 or 1 are just the pure profiles. So it solves for the best
//! plan, and branches on the advice at an infoset where that is mixed. Its first descent is a dive.

use std::collections::HashMap;

use efpce_game::proof::{Branch, Link};
use efpce_lp::{Basis, Engine, Lp, Relation, Solution, Verdict};
use efpce_num::{Cancelled, Rational};

use crate::budget::KEPT_BASES;
use crate::climb::Landscape;
use crate::tuples::{EMPTY, Equation, Tuples, links, within};

/// How a pricing ended.
pub(crate) enum Priced {
    /// These profiles have a value of more than 0.
    Better(Vec<Vec<usize>>),
    /// None is. The cases are a proof.
    Closed(Vec<Branch>),
    /// It has used up its work.
    Unfinished,
}

/// The polytope of plans.
pub(crate) struct Brancher<'a> {
    tuples: &'a Tuples<'a>,
    /// Row 0 makes the empty tuple certain, and the equations follow.
    polytope: Lp<Rational>,
    equations: Vec<Equation>,
    /// The last basis of each case, by the sequences that it allows. Prices change little from one pricing to the next.
    bases: HashMap<Vec<bool>, Basis>,
    /// Whether each tuple can be advised at all.
    live: Vec<bool>,
}

/// A case that is yet to be looked at.
struct Case {
    /// Its place in the tree.
    node: usize,
    allowed: Vec<bool>,
    basis: Basis,
}

impl<'a> Brancher<'a> {
    pub(crate) fn new(tuples: &'a Tuples<'a>, allowed: &[bool]) -> Self {
        let mut polytope = Lp::new();
        for _ in 0..tuples.count {
            polytope.add_column(Rational::ZERO);
        }
        let total = polytope.add_row(Relation::Equal, Rational::ONE);
        polytope.add_entry(total, EMPTY, Rational::ONE);
        let equations = tuples.add_equations(&mut polytope);
        let live = tuples.live(allowed);
        Self { tuples, polytope: within(&polytope, &live), equations, live, bases: HashMap::new() }
    }

    /// Prices the profiles of `allowed` sequences. Each case is closed in fractions, and
    /// takes its entries from `work`.
    pub(crate) fn price(
        &mut self,
        engine: &mut Engine,
        expected: &[Rational],
        allowed: &[bool],
        work: &mut usize,
    ) -> Result<Priced, Cancelled> {
        for (tuple, cost) in expected.iter().enumerate().filter(|(tuple, _)| self.live[*tuple]) {
            self.polytope.set_cost(tuple, cost.clone());
        }
        let rounded = self.polytope.map(Rational::to_f64);
        let floats: Vec<f64> = expected.iter().map(Rational::to_f64).collect();
        let landscape = Landscape::new(self.tuples, allowed, &floats);
        // Each node of the tree, with its children.
        let mut tree = vec![(Branch::Leaf(Vec::new()), Vec::new())];
        let basis = self.tuples.first_basis(&self.polytope, &self.equations, &self.live);
        let mut open = vec![Case { node: 0, allowed: allowed.to_vec(), basis }];
        while let Some(mut case) = open.pop() {
            let Some(left) = work.checked_sub(rounded.rows().len()) else {
                return Ok(Priced::Unfinished);
            };
            *work = left;
            let mut lp = rounded.clone();
            self.tuples.forbid(&mut lp, &case.allowed);
            case.basis = self.bases.remove(&case.allowed).unwrap_or(case.basis);
            let estimate =
                engine.estimate(&lp, &mut case.basis)?.filter(|s| s.verdict == Verdict::Optimal);
            if self.bases.len() * self.tuples.count < KEPT_BASES {
                self.bases.insert(case.allowed.clone(), case.basis.clone());
            }

            let plan = match estimate {
                Some(best) if best.objective > landscape.noise => best.values,
                estimate => match self.close(engine, &mut case, estimate, landscape.noise)? {
                    Ok(links) => {
                        tree[case.node].0 = Branch::Leaf(links);
                        continue;
                    }
                    Err(plan) => plan,
                },
            };
            let prob: Vec<f64> = (0..allowed.len()).map(|s| plan[self.tuples.index([s])]).collect();
            let rounded = self.likeliest(&prob, &case.allowed);
            let mut climbed = rounded.clone();
            landscape.climb(&mut climbed, case.node);
            let infoset = self.most_mixed(&prob, &case.allowed);
            if infoset.is_none() || landscape.value(&climbed) > landscape.noise {
                tracing::debug!(cases = tree.len(), "branching found a profile");
                return Ok(Priced::Better(vec![climbed, rounded]));
            }
            let Some(infoset) = infoset else { continue };
            let sequences = self.tuples.form.game().infosets()[infoset].sequences();
            let mut children = Vec::new();
            for sequence in sequences.clone().filter(|&sequence| case.allowed[sequence]) {
                let mut allowed = case.allowed.clone();
                allowed[sequences.clone()].fill(false);
                allowed[sequence] = true;
                children.push((
                    prob[sequence],
                    Case { node: tree.len(), allowed, basis: case.basis.clone() },
                ));
                tree.push((Branch::Leaf(Vec::new()), Vec::new()));
            }
            tree[case.node] =
                (Branch::Split(infoset), children.iter().map(|(_, own)| own.node).collect());
            children.sort_by(|a, b| a.0.total_cmp(&b.0));
            open.extend(children.into_iter().map(|(_, child)| child));
        }
        tracing::debug!(cases = tree.len(), "branching found no profile");
        Ok(Priced::Closed(in_preorder(tree)))
    }

    /// The links that show no profile of `case` to have a value above 0, or else a plan that is.
    fn close(
        &self,
        engine: &mut Engine,
        case: &mut Case,
        estimate: Option<Solution<f64>>,
        noise: f64,
    ) -> Result<Result<Vec<Link>, Vec<f64>>, Cancelled> {
        if let Some(estimate) = estimate.filter(|estimate| estimate.objective < -noise) {
            // With room to spare, rounded prices will do, and they are short.
            let bits =
                (1000.0 * self.tuples.count as f64 / -estimate.objective).log2().ceil() as i32;
            let round =
                |y: &f64| Rational::from_f64((y * 2f64.powi(bits)).round() / 2f64.powi(bits));
            let prices: Vec<Rational> =
                estimate.duals.iter().map(|y| round(y).unwrap_or_default()).collect();
            if !self.highest_value(&prices, &case.allowed).is_positive() {
                return Ok(Ok(links(&self.equations, &prices[1..])));
            }
        }
        let mut lp = self.polytope.clone();
        self.tuples.forbid(&mut lp, &case.allowed);
        let best = engine.solve_exact(&lp, &mut case.basis)?;
        Ok(if best.objective.is_positive() {
            Err(best.values.iter().map(Rational::to_f64).collect())
        } else {
            Ok(links(&self.equations, &best.duals[1..]))
        })
    }

    /// A bound on every profile of `allowed` sequences, from any `prices` of the equations: what is left
    /// of the empty tuple's value, plus all that is left and positive of the others.
    fn highest_value(&self, prices: &[Rational], allowed: &[bool]) -> Rational {
        let left = |tuple: usize| {
            let column = &self.polytope.columns()[tuple];
            let equations = column.entries.iter().filter(|(row, _)| *row > 0);
            &column.cost - equations.map(|(row, entry)| entry * &prices[*row]).sum::<Rational>()
        };
        let mut most = left(EMPTY);
        for block in &self.tuples.blocks[1..] {
            for offset in 0..block.size {
                let own = left(block.start + offset);
                if own.is_positive()
                    && self.tuples.sequences(block, offset).iter().all(|&s| allowed[s])
                {
                    most += own;
                }
            }
        }
        most
    }

    fn likeliest(&self, prob: &[f64], allowed: &[bool]) -> Vec<usize> {
        let top = |set: &efpce_game::Infoset| {
            let open = set.sequences().filter(|&sequence| allowed[sequence]);
            open.max_by(|&a, &b| prob[a].total_cmp(&prob[b]))
                .map_or(0, |s| s - set.sequences().start)
        };
        self.tuples.form.game().infosets().iter().map(top).collect()
    }

    /// The infoset with most probabilities on other actions than its likeliest, counted once for each block in
    /// which it stands; `None` if no infoset is mixed.
    fn most_mixed(&self, prob: &[f64], allowed: &[bool]) -> Option<usize> {
        let infosets = self.tuples.form.game().infosets();
        let mixed = |set: &efpce_game::Infoset| {
            let own = || set.sequences().filter(|&s| allowed[s]).map(|s| prob[s].max(0.0));
            own().sum::<f64>() - own().fold(0.0, f64::max)
        };
        let mixed: Vec<f64> = infosets.iter().map(mixed).collect();
        let mut scores = vec![0.0; infosets.len()];
        for &(infoset, _) in self.tuples.blocks.iter().flat_map(|block| &block.places) {
            scores[infoset] += mixed[infoset];
        }
        (0..scores.len())
            .filter(|&at| scores[at] > 0.0)
            .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
    }
}

fn in_preorder(mut tree: Vec<(Branch, Vec<usize>)>) -> Vec<Branch> {
    let (mut branches, mut pending) = (Vec::new(), vec![0]);
    while let Some(node) = pending.pop() {
        let (branch, children) = std::mem::replace(&mut tree[node], (Branch::Split(0), Vec::new()));
        branches.push(branch);
        pending.extend(children.into_iter().rev());
    }
    branches
}
