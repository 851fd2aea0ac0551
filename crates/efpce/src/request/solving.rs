//! The commands that search: `solve`, `frontier` and `compare`.

use std::sync::Arc;

use super::failure::{Ending, Failure, Result, refuse};
use super::job::Job;
use super::message::Message;
use super::settings::{Attachment, Given, HeldDevice, Number, Settings, wrong};
use crate::backend::{Dump, Interior, Native};
use crate::formats::{Names, Reading, write_device, write_proof};
use crate::{
    Concept, Conditions, Device, Game, Guarantee, Judged, Method, Options, Progress, Rational,
    Solution, SolveError, report,
};

/// The settings that say what to solve for.
pub(super) const QUESTION: &str = "concept require method conditions epsilon trembles gain \
    fallback irrational tolerance maximize minimize maximin at_least at_most implement partial informed";
/// What is said of a blind mediator's answer where the game has a state.
pub(super) const BLIND: &str = "This mediator is blind to what chance draws first. For one who sees that state, use `informed`.";
/// Those of every command that solves linear programs.
pub(super) const ENGINE: &str = "backend dump_lp";

/// How long a search for the best devices runs unless a time limit is given.
pub(super) const SEARCH_SECONDS: f64 = 60.0;

/// The options of a solve, checked. Of those that need the game, only the presence counts so far.
fn checked_options(job: &Job) -> Result<Options> {
    let (settings, mut options) = (&job.settings, Options::default());
    let conditions = settings.choice("conditions", Conditions::ALL, Conditions::name)?;
    options.conditions = conditions.unwrap_or_default();
    options.concept = super::concept::concept(settings, Concept::LADDER)?.unwrap_or_default();
    options.method = settings.choice("method", Method::ALL, Method::name)?.unwrap_or_default();
    options.epsilon = settings.number("epsilon")?;
    options.gain = settings.number("gain")?;
    options.tolerance = settings.number("tolerance")?;
    options.fallback = settings.is_on("fallback")?;
    options.irrational = settings.is_on("irrational")?;
    options.maximin = settings.is_on("maximin")?;
    options.partial = settings.is_on("partial")?;
    if options.method == Method::Auto && options.gain.is_some() && !options.fallback {
        options.method = Method::Approximate;
    }
    options.maximize = (settings.has("maximize") || settings.has("minimize")).then(Vec::new);
    options.at_least = vec![Default::default(); payoff_limits(settings, "at_least")?.len()];
    options.at_most = vec![Default::default(); payoff_limits(settings, "at_most")?.len()];
    options.implement = settings.has("implement").then(|| Device::new(Vec::new()));
    options.trembles = settings.has("trembles").then(Default::default);
    options.check()?;

    let (inexact, no_trembles) = (!options.method.is_exact(), !options.concept.has_trembles());
    refuse(
        required(settings)?.is_some() && (inexact || no_trembles || options.epsilon.is_some()),
        "`require = perfect` cannot be met by an approximate device, under a `concept` without trembles or under `epsilon`",
    )?;
    refuse(
        no_trembles && conditions == Some(Conditions::Obedience),
        "a `concept` without trembles has deviators of its own, so it takes no `conditions = obedience`",
    )?;
    refuse(
        inexact && settings.has("dump_lp"),
        "`dump_lp` needs an exact method: the others solve no linear program",
    )?;
    refuse(
        job.wants("proof") && !options.has_question(),
        "`proof` needs an objective or a constraint, such as `maximize`",
    )?;
    refuse(
        job.wants_words() && !options.has_question(),
        "`appendix` needs an objective or a constraint, such as `maximize`",
    )?;
    Ok(options)
}

fn required(settings: &Settings) -> Result<Option<Guarantee>> {
    settings.choice("require", &[Guarantee::Perfect], Guarantee::name)
}

fn payoff_limits(settings: &Settings, setting: &str) -> Result<Vec<Given<(usize, Number)>>> {
    Ok(settings.get(setting)?.unwrap_or_default())
}

/// The players of `at_least` or `at_most`, each with their payoff.
fn constraints(settings: &Settings, setting: &str, game: &Game) -> Result<Vec<(usize, Rational)>> {
    let wrong =
        |fault: &dyn std::fmt::Display| wrong(setting, format!("takes PLAYER=Q, but {fault}"));
    let constraint = |given| match given {
        Given::Full((player, Number(payoff))) => Ok((player, payoff)),
        Given::Words(words) => {
            let (player, payoff) = words.rsplit_once('=').ok_or_else(|| wrong(&"there is no ="))?;
            let player = Names::new(game).player(player.trim()).map_err(|error| wrong(&error))?;
            Ok((player, payoff.trim().parse().map_err(|error| wrong(&error))?))
        }
    };
    payoff_limits(settings, setting)?.into_iter().map(constraint).collect()
}

fn weights(settings: &Settings, setting: &str, game: &Game) -> Result<Option<Vec<Rational>>> {
    Ok(match settings.get::<Given<Vec<Number>>>(setting)? {
        Some(Given::Words(what)) => Some(crate::objective_weights(game, &what)?),
        Some(Given::Full(weights)) => Some(weights.into_iter().map(|weight| weight.0).collect()),
        None => None,
    })
}

/// `text`, followed by the setting for an informed mediator if it `is_blind` and the game has a state.
pub(super) fn naming_informed(text: String, game: &Game, is_blind: bool) -> Message {
    match is_blind && !game.states().is_empty() {
        true => Message::from(text + "\n") + Message::ours(&efpce_report::paragraph(BLIND, 0)),
        false => text.into(),
    }
}

/// Reads the game, and gives `options` what the mediator sees, their trembles, their back end and the watch.
pub(super) fn prepare(job: &mut Job, options: &mut Options) -> Result<Arc<Game>> {
    match job.settings.choice("backend", &["native", "interior", "highs"], |name| name)? {
        Some("native") => options.backend = Arc::new(Native::new()),
        Some("interior") => options.backend = Arc::new(Interior::new()),
        #[cfg(feature = "highs")]
        Some(_) => options.backend = Arc::new(crate::backend::Highs::new()),
        other => refuse(
            other.is_some(),
            "this build has no HiGHS: use `backend = native`, or build efpce with the feature highs",
        )?,
    }
    let game = job.game()?;
    options.informed = job.settings.is_on("informed")?;
    options.trembles = job.settings.trembles(&game)?;
    if job.settings.has("dump_lp") {
        let Some(Attachment::Folder(folder)) = job.settings.attached.get("dump_lp") else {
            return Err(wrong("dump_lp", "needs a folder to be attached"));
        };
        let dump = Arc::new(Dump::new(options.backend.clone(), folder).map_err(|error| {
            Failure::input(format!("cannot dump into {}: {error}", folder.display()))
        })?);
        options.backend = dump.clone();
        job.dump = Some(dump);
    }
    if options.fallback {
        job.watch.wait_for_best();
    }
    let (watch, is_inexact) = (job.watch.clone(), !options.method.is_exact());
    options.cancel = watch.cancel();
    let sign = if job.settings.has("minimize") { -1.0 } else { 1.0 };
    options.progress = Some(Arc::new(move |progress: &Progress| {
        let mut shown = progress.clone();
        [shown.value, shown.bound] = [shown.value, shown.bound].map(|own| Some(own? * sign));
        watch.phase(&shown.to_string());
        if is_inexact || progress.value.is_some() {
            watch.wait_for_best();
        }
    }));
    job.watch.phase("setting up");
    Ok(game)
}

/// Solves the game. There is no solution if the constraints are impossible: the job then has the proof.
pub(super) fn find(job: &mut Job) -> Result<(Arc<Game>, Options, Option<Solution>)> {
    let mut options = checked_options(job)?;
    let mut with_fallback = options.clone();
    with_fallback.fallback = true;
    let could_fall_back = !options.fallback && with_fallback.check().is_ok();
    if could_fall_back {
        job.watch.hint_if_long(Message::ours(
            "an exact answer may take long; `fallback` with `time_limit` gives an approximate one in time",
        ));
    }
    if options.has_question() {
        job.watch.limit_time(SEARCH_SECONDS);
    }
    let game = prepare(job, &mut options)?;
    let negated = weights(&job.settings, "minimize", &game)?
        .map(|weights| weights.iter().map(|weight| -weight).collect());
    options.maximize = weights(&job.settings, "maximize", &game)?.or(negated);
    options.at_least = constraints(&job.settings, "at_least", &game)?;
    options.at_most = constraints(&job.settings, "at_most", &game)?;
    let reading = if options.partial { Reading::Partial } else { Reading::Played };
    let prescribed = job.device_of("implement", &game, reading)?;
    options.implement = prescribed.map(|held| held.device().clone());

    let solution = match crate::solve(&game, &options) {
        Ok(solution) => {
            job.outcome.shortfall = shortfall(job, &game, &solution, &options)?;
            job.watch.restart();
            Some(solution)
        }
        Err(SolveError::Impossible(proof)) => {
            job.watch.restart();
            let verdict = crate::judge_proof(&game, &proof, &job.watch.cancel())?;
            job.put("proof", write_proof(&game, &proof));
            job.offer_words(&game, &proof);
            job.put("text", naming_informed(verdict.text(), &game, !options.informed));
            job.put("json", verdict.json());
            job.outcome.shortfall = Some(Failure::new(Ending::Refuted, ""));
            None
        }
        Err(error @ (SolveError::OutOfReach(_) | SolveError::Stopped(_)))
            if could_fall_back && options.method == Method::Auto =>
        {
            let is_stopped = matches!(error, SolveError::Stopped(_));
            let cause = if is_stopped { job.watch.stopped() } else { error.into() }.message;
            let remedy = ". For a device with a measured error, use `method = approximate`";
            return Err(Failure::new(Ending::NotReached, cause + Message::ours(remedy)));
        }
        Err(error) => return Err(error.into()),
    };
    Ok((game, options, solution))
}

/// Why and where a search was stopped, and what it `has` all the same.
pub(super) fn cut_short(job: &Job, has: &str) -> Failure {
    Failure::new(Ending::Stopped, job.watch.stopped().message + "; " + has)
}

fn shortfall(
    job: &Job,
    game: &Game,
    solution: &Solution,
    options: &Options,
) -> Result<Option<Failure>> {
    if let Some(reason) = &solution.fallback {
        let fact = Message::ours("the device is only `approximate`, by `fallback`: ");
        job.watch.note(fact + Message::giving_up(reason));
    }
    if options.informed && !solution.device.is_informed(game) {
        job.watch
            .note("with nothing to serve, the mediator ignores the state, so the device has none");
    }
    let stopped = cut_short(job, "the device is the best so far");
    // Under `fallback` the time limit is a planned end, but an interruption is not.
    let best_will_do = options.has_question() || (options.fallback && !options.cancel.is_raised());
    if !solution.complete && !best_will_do {
        return Ok(Some(stopped));
    }
    let asked = (options.has_question() || options.concept == Concept::QuasiPerfect)
        .then(|| options.concept.guarantee());
    if let Some((needed, earned)) =
        required(&job.settings)?.or(asked).zip(solution.device.guarantee)
        && !earned.implies(needed)
    {
        let lack = format!("no {needed} device was found; the one given is `{earned}`");
        return Ok(Some(Failure::new(Ending::NotReached, lack)));
    }
    if !solution.complete {
        job.watch.note(stopped.message);
    }
    Ok(None)
}

pub(super) fn solve(job: &mut Job) -> Result<()> {
    let (game, options, Some(solution)) = find(job)? else { return Ok(()) };
    match &solution.proof {
        Some(proof) => {
            job.offer("proof", || write_proof(&game, proof));
            job.offer_words(&game, proof);
        }
        None if job.wants("proof") || job.wants_words() => job
            .watch
            .note("no proof was written: the device itself shows that the constraints can be met"),
        None => {}
    }
    job.offer("device", || write_device(&game, &solution.device));
    job.offer("json", || write_device(&game, &solution.device));
    if job.wants("text") {
        let text = report::answer_to(&game, &solution, job.settings.has("minimize"))?;
        let mut text = naming_informed(text, &game, options.has_question() && !options.informed);
        if correlation_might_help(&game, &solution.device, &options) {
            let hint = "\nCorrelation might do better: `maximize = welfare` looks for the best mediator.\n";
            text = text + Message::ours(hint);
        }
        job.put("text", text);
    } else if let Some(caveat) = solution.caveat().filter(|_| !job.formats.is_empty()) {
        // A device file holds claims, and no record of how they were checked.
        job.watch.note(caveat);
    }
    job.outcome.device = Some(HeldDevice::Solved(solution).into());
    Ok(())
}

/// Whether there are secrets to correlate, and some leaf has more welfare than a device that was
/// not chosen for it.
fn correlation_might_help(game: &Game, device: &Device, options: &Options) -> bool {
    let welfare: Rational = device.payoffs.iter().flatten().sum();
    device.guarantee != Some(Guarantee::Approximate)
        && !options.has_question()
        && options.epsilon.is_none()
        && game.players().len() > 1
        && !game.has_perfect_information()
        && game.leaves().any(|leaf| leaf.iter().sum::<Rational>() > welfare)
}

pub(super) fn frontier(job: &mut Job) -> Result<()> {
    job.watch.limit_time(SEARCH_SECONDS);
    let mut options = Options::default();
    let game = prepare(job, &mut options)?;
    let found = match job.settings.get("players")? {
        Some(Given::Words(pair)) => {
            crate::frontier_between(&game, players(&game, &pair)?, &options)
        }
        Some(Given::Full(pair)) => crate::frontier_between(&game, pair, &options),
        None => crate::frontier(&game, &options),
    }?;
    job.outcome.shortfall =
        (!found.complete).then(|| cut_short(job, "the corners are those found so far"));
    job.watch.restart();
    job.offer("text", || {
        naming_informed(report::frontier_text(&game, &found), &game, !options.informed)
    });
    job.offer("json", || report::frontier_json(&found));
    if job.wants("svg") {
        job.picture("svg", report::frontier_svg(&game, &found));
    }
    if job.wants("tex") {
        job.picture("tex", report::frontier_tikz(&game, &found));
    }
    Ok(())
}

/// The two players in `pair`. A label may hold a comma, so each comma is tried as the one between them.
fn players(game: &Game, pair: &str) -> Result<[usize; 2]> {
    let (names, mut fault) = (Names::new(game), "there is no comma".to_owned());
    for (at, _) in pair.match_indices(',') {
        match [&pair[..at], &pair[at + 1..]].map(|name| names.player(name.trim())) {
            [Ok(first), Ok(second)] => return Ok([first, second]),
            [Err(error), _] | [_, Err(error)] => fault = error.to_string(),
        }
    }
    Err(wrong("players", format!("takes two players as A,B, but {fault}")))
}

pub(super) fn compare(job: &mut Job) -> Result<()> {
    job.watch.limit_time(SEARCH_SECONDS);
    let mut options = Options::default();
    options.tolerance = job.settings.positive("tolerance")?;
    let game = prepare(job, &mut options)?;
    let welfare = vec![Rational::ONE; game.players().len()];
    options.maximize = weights(&job.settings, "maximize", &game)?.or(Some(welfare));
    let found = crate::compare(&game, &options)?;
    let mut spans = found.spans.iter().chain(&found.blind).chain(&found.disclosed);
    let has_gaps = spans.any(|span| span.best.is_none() || span.worst.is_none());
    if !found.complete && (options.cancel.is_raised() || has_gaps) {
        job.outcome.shortfall = Some(cut_short(job, "the values are those found so far"));
    } else if !found.complete {
        let note = "some searches ran out of time; a longer `time_limit` could prove more";
        job.watch.note(Message::ours(note));
    }
    job.watch.restart();
    job.offer("text", || {
        naming_informed(report::comparison_text(&game, &found), &game, !options.informed)
    });
    job.offer("json", || report::comparison_json(&found));
    job.offer("csv", || report::comparison_csv(&found));
    job.offer("latex", || report::comparison_latex(&found));
    job.offer("html", || report::comparison_html(&game, &found));
    Ok(())
}
