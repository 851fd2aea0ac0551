//! Any game of two players: Lemke's path, followed again as ε falls.
//!
//! Whenever the path turns back in one part of a game, it retraces its steps in all others, so its length grows far
//! faster than the game. Symmetries are therefore folded away, and large subgames are solved first.

use efpce_game::{Game, Stages};
use efpce_incentives::PerturbedGame;
use efpce_limit::{Schedule, follow};
use efpce_lp::{Basis, Setback, Verdict, lemke};
use efpce_num::{Field, Poly, Real};
use rayon::prelude::*;

use super::program::{Program, Supports};
use super::{device, polynomials};
use crate::pose::budget::{SMALL_GAME, Smallness};
use crate::pose::error::SolveError;
use crate::pose::judge::Checked;
use crate::pose::problem::Problem;

/// Starts from the likeliest actions by these `prob`.
pub(super) fn solve(
    problem: &Problem,
    perturbed: &PerturbedGame<Poly>,
    prob: &[f64],
) -> Result<Option<Checked>, SolveError> {
    let (game, whole) = (problem.game, Program::new(perturbed));
    // A folded equilibrium has no basis in the whole game, so it must be small enough for polynomials.
    if game.sequence_count() > SMALL_GAME
        && let Some(folded) = whole.folded(problem.cancel)?
        && folded.lp.rows().len() <= 4 * SMALL_GAME
    {
        let stages = Stages::keeping(game, |_| false);
        let accept = |supports| match polynomials(problem, &folded, &supports)? {
            Some(family) => Ok(problem.accept_family(&[family])?.map(Some)),
            None => Ok(Some(None)),
        };
        if let Some(found) = Path::new(problem, &stages, vec![&folded], prob, &accept).follow()? {
            return Ok(Some(found));
        }
    }
    if whole.lp.rows().len() > problem.budget.program_rows() {
        return Ok(None);
    }
    let stages = large_subgames(game);
    let subgames = stages.all()[1..].iter().map(|own| Program::of_subgame(perturbed, own.root));
    let subgames: Vec<Program> = subgames.collect();
    let programs = [&whole].into_iter().chain(&subgames).collect();
    let accept = |supports| Ok(device(problem, perturbed, supports)?.map(Some));
    Path::new(problem, &stages, programs, prob, &accept).follow()
}

/// Cuts at the subgames that have a good share of the nodes, and at most half those of the last cut above.
fn large_subgames(game: &Game) -> Stages<'_> {
    let size = |root: usize| game.subtree_end(root) - root;
    let mut above = vec![0];
    Stages::keeping(game, |root| {
        while above.pop_if(|last| game.subtree_end(*last) <= root).is_some() {}
        let is_wanted = game.sequence_count() > SMALL_GAME
            && size(root) * SMALL_GAME / 4 >= game.node_count()
            && above.last().is_some_and(|&last| 2 * size(root) <= size(last));
        above.extend(is_wanted.then_some(root));
        is_wanted
    })
}

/// Judges some supports: `None` if a smaller ε is needed, and else the answer, if there is one.
type Accept<'a> = &'a dyn Fn(Supports) -> Result<Option<Option<Checked>>, SolveError>;

struct Path<'a> {
    problem: &'a Problem<'a>,
    stages: &'a Stages<'a>,
    /// For each stage, the program of its whole subgame.
    programs: Vec<&'a Program<'a>>,
    /// A pure profile, from which the path cannot end in a ray.
    start: Supports,
    supports: Supports,
    /// Whether each stage has been solved at some ε.
    is_warm: Vec<bool>,
    accept: Accept<'a>,
    /// Whether the path was given up.
    lost: bool,
}

impl<'a> Path<'a> {
    fn new(
        problem: &'a Problem<'a>,
        stages: &'a Stages<'a>,
        programs: Vec<&'a Program<'a>>,
        prob: &[f64],
        accept: Accept<'a>,
    ) -> Self {
        let (start, is_warm) = (programs[0].likeliest(prob), vec![false; programs.len()]);
        Self {
            problem,
            stages,
            programs,
            supports: start.clone(),
            start,
            is_warm,
            accept,
            lost: false,
        }
    }

    fn follow(mut self) -> Result<Option<Checked>, SolveError> {
        let (whole, first) = (self.programs[0], self.problem.epsilon(Smallness::FLOATS));
        let mut basis = whole.basis(&self.start);
        let (found, epsilon) = follow(&whole.lp, &mut self, &mut basis, first)?;
        let (rows, stages) = (whole.lp.rows().len(), self.programs.len());
        tracing::info!(rows, stages, log2_epsilon = epsilon.log2(), "the basis is stable");
        Ok(found)
    }

    /// The stages by their distance from the first. Those at one distance do not bear on each other.
    fn layers(&self) -> Vec<Vec<usize>> {
        let below = |layer: &Vec<usize>| {
            let children = layer.iter().flat_map(|&at| &self.stages.all()[at].children);
            Some(children.copied().collect::<Vec<_>>()).filter(|next| !next.is_empty())
        };
        std::iter::successors(Some(vec![0]), below).collect()
    }
}

impl Schedule for Path<'_> {
    type Output = Option<Checked>;
    type Error = SolveError;

    fn find<F: Real>(
        &mut self,
        epsilon: &F,
        basis: &mut Basis,
        level: u32,
    ) -> Result<Verdict, Setback> {
        self.problem.report("following Lemke's path", level as usize);
        let (cancel, work) = (self.problem.cancel, self.problem.budget.lemke_work());
        for layer in self.layers().into_iter().rev() {
            let Self { stages, programs, start, supports, is_warm, .. } = &*self;
            let solve = |&stage: &usize| -> Result<Option<Basis>, Setback> {
                let (program, own) = (programs[stage], &stages.all()[stage].infosets);
                let lp = program.lp.map(|entry| entry.at(epsilon));
                let pivots = work / lp.rows().len().max(1);
                if is_warm[stage] {
                    let (pairs, few) = (program.pairs(0..start.len()), 100 + 2 * lp.rows().len());
                    let near =
                        lemke(&lp, &pairs, &program.basis(supports), pivots.min(few), cancel)?;
                    if near.is_some() {
                        return Ok(near);
                    }
                }
                // The subgames below stay solved, as the stage only scales them.
                let mut cold = supports.clone();
                own.iter().for_each(|&infoset| cold[infoset].clone_from(&start[infoset]));
                lemke(
                    &lp,
                    &program.pairs(own.iter().copied()),
                    &program.basis(&cold),
                    pivots,
                    cancel,
                )
            };
            let ends: Vec<_> = layer.par_iter().map(solve).collect();
            // Longer numbers go on from the stages that these have solved.
            for (&stage, end) in layer.iter().zip(&ends) {
                let Ok(Some(end)) = end else { continue };
                self.is_warm[stage] = true;
                let listed = self.programs[stage].supports(end).into_iter().enumerate();
                for (infoset, listed) in listed.filter(|(_, listed)| !listed.is_empty()) {
                    self.supports[infoset] = listed;
                }
            }
            if ends.into_iter().collect::<Result<Vec<_>, _>>()?.contains(&None) {
                self.lost = true;
                return Ok(Verdict::Infeasible);
            }
        }
        *basis = self.programs[0].basis(&self.supports);
        Ok(Verdict::Optimal)
    }

    fn confirm(&mut self, _: &Basis) -> Result<Option<Self::Output>, SolveError> {
        if self.lost { Ok(Some(None)) } else { (self.accept)(self.supports.clone()) }
    }
}
