//! The commands about equilibria without a mediator: `classify` and `equilibria`.

use super::failure::{Ending, Failure, Result};
use super::job::Job;
use super::settings::Settings;
use super::solving::{SEARCH_SECONDS, cut_short};
use crate::formats::Reading;
use crate::{Concept, EquilibriaOptions, report};

/// Names that the literature has and efpce has not, each with what serves.
pub const FAMILIAR: [(&str, &str); 11] = [
    ("ce", CORRELATED),
    ("correlated", CORRELATED),
    (
        "cce",
        "a coarse correlated equilibrium is `concept = nfcce`, or in a tree also `concept = efcce`",
    ),
    (
        "afce",
        "agent-form correlated equilibria are not offered; every device of `concept = efce` is one",
    ),
    ("ne", "Nash equilibria are listed by the command equilibria, with `concept = nash`"),
    ("spe", SUBGAME_PERFECT),
    ("spne", SUBGAME_PERFECT),
    ("pbe", BAYESIAN),
    ("perfect-bayesian", BAYESIAN),
    (
        "trembling-hand",
        "`concept = efpce` solves for it, with a mediator if need be; the command equilibria lists those of `concept = perfect`",
    ),
    ("proper", "proper equilibria are not offered; the nearest is `concept = quasi-perfect`"),
];
const CORRELATED: &str = "Aumann's correlated equilibrium is `concept = nfce`; in a tree, `concept = efce` lets the advice come move by move";
const SUBGAME_PERFECT: &str = "subgame-perfect equilibria are listed by the command equilibria, with `concept = subgame-perfect`";
const BAYESIAN: &str = "the command equilibria lists those of `concept = weak-perfect-bayesian` and of `concept = sequential`";

/// The setting `concept`, which is one of `all`.
pub(super) fn concept(settings: &Settings, all: &[Concept]) -> Result<Option<Concept>> {
    let given = settings.get::<String>("concept")?;
    match FAMILIAR.iter().find(|(name, _)| given.as_deref() == Some(name)) {
        Some((_, advice)) => Err(Failure::new(Ending::BadInput, super::Message::ours(advice))),
        None => settings.choice("concept", all, Concept::name),
    }
}

pub(super) fn classify(job: &mut Job) -> Result<()> {
    let game = job.game()?;
    let held = job.device(&game, Reading::Exact)?;
    job.watch.phase("judging the device by each concept");
    let ladder = crate::classify(&game, held.device(), &job.watch.cancel())?;
    job.watch.restart();
    job.offer("text", || report::ladder_text(&game, &ladder));
    job.offer("json", || report::ladder_json(&game, &ladder));
    Ok(())
}

pub(super) fn equilibria(job: &mut Job) -> Result<()> {
    let mut options = EquilibriaOptions::default();
    options.concept = concept(&job.settings, Concept::REFINEMENTS)?.unwrap_or(options.concept);
    options.pure = job.settings.is_on("pure")?;
    job.watch.limit_time(SEARCH_SECONDS);
    let game = job.game()?;
    job.watch.phase("listing the equilibria");
    job.watch.wait_for_best();
    options.cancel = job.watch.cancel();
    let found = crate::equilibria(&game, &options)?;
    let has = "the equilibria are those found so far";
    job.outcome.shortfall = found.stopped.then(|| match options.cancel.is_cancelled() {
        true => cut_short(job, has),
        false => Failure::new(
            Ending::NotReached,
            format!("a best-response polytope has too many vertices; {has}"),
        ),
    });
    job.watch.restart();
    job.offer("text", || report::equilibria_text(&game, &found));
    job.offer("json", || report::equilibria_json(&game, &found));
    job.offer("csv", || report::equilibria_csv(&game, &found));
    job.offer("latex", || report::equilibria_latex(&game, &found));
    Ok(())
}
