//! Exact pricing: finds a profile whose tuples have a value of more than 0, or proves that there is none.
//!
//! The plans whose one-player entries are 0 or 1 are just the pure profiles. So it solves for the best
//! plan, and branches on the advice at an infoset where that is mixed. Its first descent is a dive.

use std::collections::HashMap;

use efpce_game::proof::{Branch, Link};
use efpce_lp::{Basis, Engine, Verdict};
use efpce_num::{Cancelled, Rational};

use crate::budget::KEPT_BASES;
use crate::climb::Landscape;
use crate::moments::Moments;
use crate::tuples::Tuples;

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
    moments: Moments<'a>,
    /// The last basis of each case, by the sequences that it allows. Prices change little from one pricing to the next.
    bases: HashMap<Vec<bool>, Basis>,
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
        Self { tuples, moments: Moments::new(tuples, allowed), bases: HashMap::new() }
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
        let floats: Vec<f64> = expected.iter().map(Rational::to_f64).collect();
        let landscape = Landscape::new(self.tuples, allowed, &floats);
        // Each node of the tree, with its children.
        let mut tree = vec![(Branch::Leaf(Vec::new()), Vec::new())];
        let basis = Basis::default();
        let mut open = vec![Case { node: 0, allowed: allowed.to_vec(), basis }];
        while let Some(mut case) = open.pop() {
            let Some(left) = work.checked_sub(self.tuples.count) else {
                return Ok(Priced::Unfinished);
            };
            *work = left;
            let (lp, constant) = self.moments.program(&floats, &case.allowed);
            case.basis = self.bases.remove(&case.allowed).unwrap_or(case.basis);
            let estimate =
                engine.estimate(&lp, &mut case.basis)?.filter(|s| s.verdict == Verdict::Optimal);
            if self.bases.len() * self.tuples.count < KEPT_BASES {
                self.bases.insert(case.allowed.clone(), case.basis.clone());
            }

            let highest = estimate.as_ref().map_or(0.0, |best| constant - best.objective);
            tracing::trace!(case = case.node, highest, "priced a case");
            let prob = match estimate {
                Some(best) if highest > landscape.noise => self.moments.probabilities(&best.duals),
                estimate => {
                    let prices = estimate
                        .filter(|_| highest < -landscape.noise)
                        .map(|best| self.rounded(&self.moments.prices(&floats, &best), -highest));
                    match self.close(engine, expected, &mut case, prices)? {
                        Ok(links) => {
                            tree[case.node].0 = Branch::Leaf(links);
                            continue;
                        }
                        Err(prob) => prob,
                    }
                }
            };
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

    /// `prices` in the short fractions that will do where there is so much `room` to spare.
    fn rounded(&self, prices: &[f64], room: f64) -> Vec<Rational> {
        let parts = (1000.0 * self.tuples.count as f64 / room).log2().ceil().exp2();
        let round = |y: &f64| Rational::from_f64((y * parts).round() / parts).unwrap_or_default();
        prices.iter().map(round).collect()
    }

    /// The links that show no profile of `case` to have a value above 0, from the `proposed` prices if those do.
    /// Else the probabilities of the sequences in a plan that has.
    fn close(
        &self,
        engine: &mut Engine,
        expected: &[Rational],
        case: &mut Case,
        proposed: Option<Vec<Rational>>,
    ) -> Result<Result<Vec<Link>, Vec<f64>>, Cancelled> {
        if let Some(prices) = proposed
            && !self.moments.bound(expected, &prices, &case.allowed).is_positive()
        {
            return Ok(Ok(self.moments.links(&prices)));
        }
        let (lp, constant) = self.moments.program(expected, &case.allowed);
        let best = engine.solve_exact(&lp, &mut case.basis)?;
        Ok(if constant > best.objective {
            let duals: Vec<f64> = best.duals.iter().map(Rational::to_f64).collect();
            Err(self.moments.probabilities(&duals))
        } else {
            Ok(self.moments.links(&self.moments.prices(expected, &best)))
        })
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
