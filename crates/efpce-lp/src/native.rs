//! The back end that is always built in: a sparse revised simplex in floats.

mod dual;
mod inverse;
mod primal;
mod sparse;
mod state;

use efpce_num::{Cancel, Cancelled};

use crate::{Backend, BackendError, Basis, Lp, Proposal, Solver};
use state::{Ending, State};

/// The sizes of the shifts that keep each pass from cycling. Each pass mends what the last has left.
const JITTERS: [f64; 7] = [1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 0.0, 0.0];

/// Our own simplex, in floats: dual until the basis is feasible, then primal.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Native;

impl Native {
    /// The back end.
    pub fn new() -> Self {
        Self
    }
}

impl Backend for Native {
    fn name(&self) -> &str {
        "native"
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(Self)
    }
}

impl Solver for Native {
    fn solve(
        &mut self,
        lp: &Lp,
        warm: Option<&Basis>,
        cancel: &Cancel,
    ) -> Result<Proposal, BackendError> {
        let solve = || propose(&mut State::new(lp, &warm.cloned().unwrap_or_default(), cancel)?);
        let proposal = solve().map_err(BackendError::new)?;
        proposal.ok_or_else(|| BackendError::new("floats do not resolve this program"))
    }
}

fn propose(state: &mut State) -> Result<Option<Proposal>, Cancelled> {
    let pivots = state.pivots_left;
    for jitter in JITTERS {
        if !state.is_feasible() {
            match dual::run(state, jitter)? {
                Ending::Infeasible(row) => return Ok(Some(infeasible(state, row))),
                Ending::Stuck => break,
                Ending::Done | Ending::Unbounded => state.unshift(),
            }
        }
        if !state.is_priced_out() {
            match primal::run(state, jitter)? {
                Ending::Unbounded => {
                    return Ok(Some(Proposal::unbounded().with_basis(state.basis())));
                }
                Ending::Stuck => break,
                Ending::Done | Ending::Infeasible(_) => state.unshift(),
            }
        }
        if state.is_feasible() && state.is_priced_out() {
            let (rows, pivots) = (state.head.len(), pivots - state.pivots_left);
            tracing::trace!(rows, pivots, "the float simplex ended");
            return Ok(Some(
                Proposal::optimal(state.point(), state.duals()).with_basis(state.basis()),
            ));
        }
    }
    Ok(None)
}

/// The `row` of B⁻¹ sums the rows to one that no point meets.
fn infeasible(state: &mut State, row: usize) -> Proposal {
    let sign = -state.excess(row).signum();
    state.find_row(row);
    let ray = state.multipliers.values.iter().map(|y| sign * y).collect();
    Proposal::infeasible().with_ray(ray).with_basis(state.basis())
}

#[cfg(test)]
mod tests {
    use efpce_num::{Random, Rational};

    use super::*;
    use crate::{Engine, Relation, Verdict};

    /// Small whole entries and many zeros on the right make ties and dependent rows common.
    fn random_program(random: &mut Random) -> Lp<Rational> {
        let mut lp = Lp::new();
        let (height, width) = (1 + random.below(40), 1 + random.below(60));
        let relations = [Relation::AtMost, Relation::AtMost, Relation::Equal, Relation::AtLeast];
        for _ in 0..height {
            lp.add_row(relations[random.below(4)], (random.below(8) / 7).into());
        }
        let cap = lp.add_row(Relation::AtMost, 10.into());
        for _ in 0..width {
            let add = if random.below(30) == 0 { Lp::add_free_column } else { Lp::add_column };
            let column = add(&mut lp, (random.below(5) as i64 - 1).into());
            lp.add_entry(cap, column, Rational::ONE);
            for row in 0..height {
                if random.below(height) < 3 {
                    lp.add_entry(row, column, [-2, -1, 1, 3][random.below(4)].into());
                }
            }
        }
        lp
    }

    #[test]
    fn floats_agree_with_exact_pivots_from_any_start() {
        let (mut random, cancel, mut optimal) = (Random::new(5), Cancel::new(), 0);
        for case in 0..400 {
            let lp = random_program(&mut random);
            let exact = Engine::new(&Native, &cancel).refine(&lp, &mut Basis::default()).unwrap();
            let mut flags = |count: usize| (0..count).map(|_| random.below(2) == 0).collect();
            let any = Basis::new(flags(lp.columns().len()), flags(lp.rows().len()));
            for warm in [None, Some(&any)] {
                let floats = lp.map(Rational::to_f64);
                let found = Native.solve(&floats, warm, &cancel).unwrap();
                assert_eq!(found.verdict, exact.verdict, "case {case}");
                if exact.verdict == Verdict::Optimal {
                    let terms = found.values.iter().zip(floats.columns());
                    let value: f64 = terms.map(|(x, column)| x * column.cost).sum();
                    assert!((value - exact.objective.to_f64()).abs() < 1e-7, "case {case}");
                    optimal += 1;
                }
            }
        }
        assert!((200..750).contains(&optimal), "{optimal}");
    }
}
