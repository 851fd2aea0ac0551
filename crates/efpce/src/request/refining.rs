//! The commands about equilibria without a mediator: `classify` and `equilibria`.

use super::concept::concept;
use super::failure::{Ending, Failure, Result};
use super::job::Job;
use super::solving::{SEARCH_SECONDS, cut_short};
use crate::formats::Reading;
use crate::{Concept, EquilibriaOptions, report};

pub(super) fn classify(job: &mut Job) -> Result<()> {
    let game = job.game()?;
    let held = job.device(&game, Reading::Exact)?;
    job.watch.phase("judging the device by each concept");
    let ladder = crate::classify(&game, held.device(), &job.watch.cancel())?;
    job.watch.restart();
    job.offer("text", || report::ladder_text(&game, &ladder));
    job.offer("json", || report::ladder_json(&game, &ladder));
    job.offer("html", || report::ladder_html(&game, held.device(), &ladder));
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
    job.offer("html", || report::equilibria_html(&game, &found));
    Ok(())
}
