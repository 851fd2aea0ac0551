//! Correlated devices for a stage that has no rational equilibrium.

use efpce_game::{Component, Game};
use efpce_incentives::{Advice, Constraint, PerturbedGame, all_profiles, certain};
use efpce_lp::{Engine, Precision};
use efpce_num::{Image, Lu, LuError, Poly, Random, Residue, Scalar, interpolate, whole};
use efpce_refinement::Fine;

use super::stage::Stage;
use crate::limit::components;
use crate::master::Pool;
use crate::methods::columns::ColumnSearch;
use crate::perfect::{rounding, slack};
use crate::pose::budget::{COLUMNS, DEGREE, LISTED_PROFILES, RARE};
use crate::pose::error::SolveError;

pub(super) type Family = Vec<Component<Poly>>;

/// Constant weights with slack, in short decimals, if the stage is small and has such.
pub(super) fn constant(stage: &Stage, engine: &mut Engine) -> Result<Option<Family>, SolveError> {
    let problem = &stage.problem;
    let Some(columns) = all_profiles(problem.game, LISTED_PROFILES) else { return Ok(None) };
    let Some(exact) = stage.exact()? else { return Ok(None) };
    let Some(closure) = slack::closure(problem, &exact.perturbed, engine, &columns, Vec::new())?
    else {
        return Ok(None);
    };
    let weights = rounding::shortest(engine, closure)?.into_iter().map(Poly::from).collect();
    Ok(Some(components(&columns, weights)))
}

/// Weights that vary with ε, on profiles drawn from an equilibrium's `prob`. That equilibrium is a mixture
/// of the profiles in its supports, so these hold a solution of the master, which is rational. Where the
/// supports were misread, the oracle supplies what is missing.
pub(super) fn varying(
    stage: &Stage,
    engine: &mut Engine,
    prob: &[f64],
) -> Result<Option<Family>, SolveError> {
    let (source, mut pool) = (&stage.source, Pool::default());
    pool.add_columns(drawn(stage.problem.game, prob));
    let mut search = ColumnSearch::new(&stage.problem, pool);
    let tiny = &source.epsilons.tiny;
    search.supports = Some(prob.iter().map(|&prob| prob > 0.0).collect());
    let rough = source.epsilons.followed.last().unwrap_or(tiny);
    source.at(rough, |problem| Ok(search.in_floats(problem, engine, rough)?))?;
    let Some(columns) = search.exactly(&stage.problem, engine, tiny, &mut Precision::default())?
    else {
        return Ok(None);
    };
    let weights = weights(stage, &columns, search.pool.tight_constraints())?;
    Ok(weights.map(|weights| components(&columns, weights)))
}

/// Profiles from the supports of `prob`. Each needs every action in many contexts, so the probabilities are
/// evened out, and about one rare action goes into each.
fn drawn(game: &Game, prob: &[f64]) -> Vec<Advice> {
    let mixed = prob.iter().filter(|&&p| p > 0.0).count().saturating_sub(game.infosets().len());
    let rare = prob.iter().filter(|&&p| p > 0.0 && p < RARE).count();
    let evened = |&p: &f64| match p {
        0.0 => 0.0,
        _ if p < RARE => 1.0 / (rare + 2) as f64,
        _ => p.sqrt(),
    };
    let (prob, mut random): (Vec<f64>, _) =
        (prob.iter().map(evened).collect(), Random::new(0x5eed));
    let mut draw = |set: &efpce_game::Infoset| {
        let own = &prob[set.sequences()];
        let mut left = random.unit() * own.iter().sum::<f64>();
        let is_drawn = |p: &f64| {
            left -= p;
            left < 0.0
        };
        own.iter().position(is_drawn).unwrap_or(0)
    };
    let count = (10 * (mixed + 1)).min(4 * COLUMNS);
    (0..count).map(|_| certain(game.infosets().iter().map(&mut draw).collect())).collect()
}

/// The weights on `columns` that sum to 1 and make the `tight` rows 0, for all ε.
fn weights(
    stage: &Stage,
    columns: &[Advice],
    tight: Vec<&Constraint>,
) -> Result<Option<Vec<Poly>>, SolveError> {
    stage.problem.report("taking the limit", 0);
    let cancel = stage.problem.cancel;
    let Some(exact) = stage.exact()? else { return Ok(None) };
    // At a degenerate vertex some tight rows follow from the others.
    let rough = matrix(&stage.perturbed::<Fine>(), columns, &tight, cancel)?;
    let dependent = match Lu::factor(tight.len() + 1, rough, cancel) {
        Err(LuError::Singular { rows, .. }) => rows,
        _ => Vec::new(),
    };
    let kept = tight.into_iter().zip(1..).filter(|(_, row)| !dependent.contains(row));
    let rows: Vec<&Constraint> = kept.map(|(row, _)| row).collect();
    if rows.len() + 1 != columns.len() {
        return Ok(None);
    }
    let entries = matrix(&exact.perturbed, columns, &rows, cancel)?;
    let sampler = || {
        let image = |column: &Vec<(usize, Poly)>| -> Vec<(usize, Image)> {
            column.iter().map(|(row, entry)| (*row, Image::of(entry))).collect()
        };
        let images: Vec<_> = entries.iter().map(image).collect();
        move |epsilon: &Residue| {
            let at =
                images.iter().map(|column| column.iter().map(|(row, x)| (*row, x.at(epsilon))));
            let mut sums = vec![Residue::zero(); images.len()];
            sums[0] = Residue::one();
            Some(vec![Lu::factor(images.len(), at, cancel).ok()?.solve(sums)])
        }
    };
    let weights = interpolate(sampler, 2 * DEGREE, cancel).and_then(|mut groups| groups.pop());
    cancel.check()?;
    let degree = weights.iter().flatten().map(|weight| weight.coefficients().len()).max();
    tracing::debug!(columns = columns.len(), degree, "solved for the weights");
    Ok(weights.map(whole))
}

/// Each column's entries: 1 in row 0, and then those in `rows`.
fn matrix<S: Scalar>(
    perturbed: &PerturbedGame<S>,
    columns: &[Advice],
    rows: &[&Constraint],
    cancel: &efpce_num::Cancel,
) -> Result<Vec<Vec<(usize, S)>>, SolveError> {
    let cuts: Vec<_> = rows.iter().map(|row| row.cut(perturbed)).collect();
    let mut matrix = Vec::new();
    for column in perturbed.evaluate_all(columns, cancel)? {
        let entries = cuts.iter().map(|cut| cut.entry(perturbed, &column));
        let entries = std::iter::once(S::one()).chain(entries).enumerate();
        matrix.push(entries.filter(|(_, entry)| !entry.is_zero()).collect());
    }
    Ok(matrix)
}
