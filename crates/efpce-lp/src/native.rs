//! The back ends that are always built in: a sparse revised simplex, and an interior point method before it.

mod budget;
mod crossover;
mod dual;
mod interior;
mod inverse;
mod presolve;
mod primal;
mod saddle;
mod sparse;
mod state;

use efpce_num::{Cancel, Cancelled};

use crate::{Backend, BackendError, Basis, Lp, Proposal, Solver, Verdict};
use budget::{FEW_ROWS, HEAD_START, LEAST_ENTRY, SECOND};
use interior::Path;
use state::{Ending, State};

/// The sizes of the shifts that keep each pass from cycling. Each pass mends what the last has left.
const JITTERS: [f64; 7] = [1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 0.0, 0.0];

/// Our own simplex, in floats: dual until the basis is feasible, then primal. In a large program it makes way for
/// [`Interior`] once it has done a good share of the work that this would take.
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
        resolved(by_size(lp, &warm.cloned().unwrap_or_default(), cancel))
    }
}

/// An interior point method, which crosses over to a basis. It leaves to the simplex the last pivots, and programs
/// without an optimum.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Interior;

impl Interior {
    /// The back end.
    pub fn new() -> Self {
        Self
    }
}

impl Backend for Interior {
    fn name(&self) -> &str {
        "interior"
    }

    fn solver(&self) -> Box<dyn Solver + '_> {
        Box::new(Self)
    }
}

impl Solver for Interior {
    fn solve(
        &mut self,
        lp: &Lp,
        warm: Option<&Basis>,
        cancel: &Cancel,
    ) -> Result<Proposal, BackendError> {
        let state = State::new(lp, &warm.cloned().unwrap_or_default(), cancel);
        resolved(state.and_then(|mut state| through_interior(&mut state, Path::new(lp))))
    }
}

fn resolved(ending: Result<Option<Proposal>, Cancelled>) -> Result<Proposal, BackendError> {
    let proposal = ending.map_err(BackendError::new)?;
    proposal.ok_or_else(|| BackendError::new("floats do not resolve this program"))
}

fn by_size(lp: &Lp, warm: &Basis, cancel: &Cancel) -> Result<Option<Proposal>, Cancelled> {
    let mut state = State::new(lp, warm, cancel)?;
    let mut entries = lp.columns().iter().flat_map(|column| &column.entries);
    if lp.rows().len() < FEW_ROWS || entries.any(|(_, entry)| entry.abs() < LEAST_ENTRY) {
        return propose(&mut state);
    }
    let head_start = head_start(lp);
    if let Some(proposal) = within(&mut state, head_start)? {
        return Ok(Some(proposal));
    }
    let path = Path::new(lp);
    let work = path.as_ref().map_or(0, |path| path.work().saturating_sub(head_start));
    match within(&mut state, work)? {
        None => through_interior(&mut state, path),
        found => Ok(found),
    }
}

fn head_start(lp: &Lp) -> usize {
    let entries: usize = lp.columns().iter().map(|column| column.entries.len()).sum();
    HEAD_START.saturating_mul(entries + lp.rows().len()).min(SECOND)
}

/// The basis at which the simplex ends from `start`, unless that is far off.
pub(crate) fn near_basis(
    lp: &Lp,
    start: &Basis,
    cancel: &Cancel,
) -> Result<Option<Basis>, Cancelled> {
    // That is still less than the interior point method takes on a program of the same size.
    let proposal = within(&mut State::new(lp, start, cancel)?, 3 * head_start(lp))?;
    Ok(proposal.and_then(|proposal| proposal.basis))
}

/// What the simplex finds with so much `work`.
fn within(state: &mut State, work: usize) -> Result<Option<Proposal>, Cancelled> {
    state.work_left = work;
    let proposal = propose(state)?;
    if proposal.is_none() {
        state.unshift();
    }
    Ok(proposal)
}

/// What the simplex finds from the end of `path`, or from `state` if that leads nowhere.
fn through_interior(state: &mut State, path: Option<Path>) -> Result<Option<Proposal>, Cancelled> {
    if let Some(path) = path
        && let work = path.work().saturating_mul(8)
        && let Some(point) = path.follow(state.cancel)?
    {
        let mut crossed = State::new(state.lp, &Basis::default(), state.cancel)?;
        let is_sound = crossover::run(&mut crossed, point)?;
        tracing::debug!(is_sound, "crossed over to a basis");
        if is_sound
            && let Some(proposal) = within(&mut crossed, work)?
            && proposal.verdict == Verdict::Optimal
        {
            return Ok(Some(proposal));
        }
    }
    within(state, usize::MAX)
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
    use crate::{Engine, Relation};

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
            for (backend, warm) in
                [(&Native as &dyn Backend, None), (&Native, Some(&any)), (&Interior, None)]
            {
                let floats = lp.map(Rational::to_f64);
                let found = backend.solver().solve(&floats, warm, &cancel).unwrap();
                assert_eq!(found.verdict, exact.verdict, "case {case}");
                if exact.verdict == Verdict::Optimal {
                    let terms = found.values.iter().zip(floats.columns());
                    let value: f64 = terms.map(|(x, column)| x * column.cost).sum();
                    assert!((value - exact.objective.to_f64()).abs() < 1e-7, "case {case}");
                    optimal += 1;
                }
            }
        }
        assert!((300..1125).contains(&optimal), "{optimal}");
    }

    #[test]
    fn crossing_over_reaches_an_optimal_basis_without_the_simplex() {
        let (mut random, cancel) = (Random::new(6), Cancel::new());
        let (mut optimal, mut reached) = (0, 0);
        for _ in 0..400 {
            let lp = random_program(&mut random).map(Rational::to_f64);
            if Native.solve(&lp, None, &cancel).unwrap().verdict != Verdict::Optimal {
                continue;
            }
            optimal += 1;
            let mut state = State::new(&lp, &Basis::default(), &cancel).unwrap();
            if let Some(point) = Path::new(&lp).unwrap().follow(&cancel).unwrap() {
                crossover::run(&mut state, point).unwrap();
                reached += usize::from(state.is_feasible() && state.is_priced_out());
            }
        }
        assert!(optimal > 100 && 100 * reached >= 98 * optimal, "{reached} of {optimal}");
    }
}
