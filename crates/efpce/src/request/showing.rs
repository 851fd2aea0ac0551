//! The commands that show a game or a device, or make another game of them.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use efpce_game::Claims;

use super::failure::{Failure, Result, refuse};
use super::job::{Job, announce};
use super::judging::Shown;
use super::settings::{Attachment, HeldDevice};
use super::solving::{BLIND, QUESTION, find, prepare};
use crate::formats::{Format, Reading, with_plain_labels, write_game, write_notices};
use crate::report::{self, InfoOptions, OutcomeOptions, PageOptions, SampleFormat, Sampler};
use crate::{Cancel, Game, Options, SolveError};

/// A page has the payoff polygons of a two-player game of up to this many nodes.
const POLYGON_NODES: usize = 200;
/// It has the ladder of concepts if the nodes, counted once for each component, are no more than this.
const LADDER_NODES: usize = 3_000;
/// Either is left out if it takes longer than this.
const POLYGON_TIME: Duration = Duration::from_secs(5);
/// Under a time limit, the page gets at least this long for what it can do without.
const PAGE_TIME: Duration = Duration::from_millis(400);
/// How many samples are drawn by default.
const SAMPLES: u64 = 10;
/// The most that are drawn into memory, which take a gigabyte or more. A stream has no limit.
const HELD_SAMPLES: u64 = 50_000_000;
/// The most moves that a list of outcomes spells out, which take half a gigabyte.
const LISTED_MOVES: usize = 25_000_000;

pub(super) fn report(job: &mut Job) -> Result<()> {
    let is_limited = job.watch.is_limited();
    let (game, mut options, held) = if job.settings.has("device") {
        refuse(
            QUESTION.split(' ').any(|setting| job.settings.has(setting)),
            "a device is given, so nothing is solved: drop it, or all that says what to solve for",
        )?;
        let mut options = Options::default();
        let game = prepare(job, &mut options)?;
        let held = job.device(&game, Reading::Rounded)?;
        (game, options, held)
    } else {
        let (game, options, Some(solution)) = find(job)? else { return Ok(()) };
        (game, options, HeldDevice::Solved(solution).into())
    };
    let shown = Shown::new(job, &game, held, None)?;
    let (judged, clock) = (shown.judged(), options.cancel.clone());
    job.watch.restart();

    let mut page = PageOptions { cancel: job.watch.cancel(), ..Default::default() };
    if game.players().len() == 2 && game.node_count() <= POLYGON_NODES && !clock.is_cancelled() {
        job.watch.phase("finding the payoff polygons");
        let time = clock.time_left().unwrap_or(POLYGON_TIME).min(POLYGON_TIME);
        options.cancel = page.cancel.with_time_limit(time);
        options.trembles = judged.device().witness.as_ref().map(|witness| witness.trembles.clone());
        options.informed = judged.device().is_informed(&game);
        options.progress = None;
        match crate::frontier(&game, &options) {
            Ok(found) if found.complete => page.frontier = Some(found),
            Err(fault @ SolveError::Fault(_)) => return Err(fault.into()),
            _ => job.watch.note(
                "the payoff polygons were not found in time and are left out; see `frontier`",
            ),
        }
    }
    if game.node_count() * judged.device().components.len() <= LADDER_NODES && !clock.is_cancelled()
    {
        job.watch.phase("judging the device by each concept");
        let time = clock.time_left().unwrap_or(POLYGON_TIME).min(POLYGON_TIME);
        page.ladder =
            crate::classify(&game, judged.device(), &page.cancel.with_time_limit(time)).ok();
    }
    job.watch.phase("writing the page");
    page.time_limit = clock.time_left().filter(|_| is_limited).map(|left| left.max(PAGE_TIME));
    page.minimises = job.settings.has("minimize");
    if judged.device().goals().next().is_some()
        && !judged.device().is_informed(&game)
        && !game.states().is_empty()
    {
        page.hint = Some(BLIND.replace("`informed`", "the option “informed”"));
    }
    job.put("html", report::html(&game, judged, &page)?);
    Ok(())
}

pub(super) fn outcomes(job: &mut Job) -> Result<()> {
    let given = job.settings.get("given")?.unwrap_or_default();
    let game = job.game()?;
    let held = job.device(&game, Reading::Reduced)?;
    job.watch.phase("adding up the plays");
    let options = OutcomeOptions { given, cancel: job.watch.cancel() };
    let found = report::outcomes(&game, held.device(), &options)?;
    let path = |leaf| std::iter::successors(game.parent(leaf), |&(node, _)| game.parent(node));
    let mut moves = found.outcomes.iter().flat_map(|outcome| path(outcome.node));
    refuse(
        job.formats.iter().any(|format| format != "text") && moves.nth(LISTED_MOVES).is_some(),
        "the plays have more than 25,000,000 moves in all, too many to list: ask for the text, \
         which shortens them, or for fewer plays with `given`",
    )?;
    job.offer("text", || found.text(&game));
    job.offer("json", || found.json(&game));
    job.offer("csv", || found.csv(&game));
    job.offer("latex", || found.latex(&game));
    job.watch.restart();
    Ok(())
}

pub(super) fn information(job: &mut Job) -> Result<()> {
    let game = job.game()?;
    let held = job.device(&game, Reading::Reduced)?;
    job.put("json", report::information_json(&game, held.device())?);
    Ok(())
}

pub(super) fn draw(job: &mut Job) -> Result<()> {
    let game = job.game()?;
    let held = job.device_of("device", &game, Reading::Rounded)?;
    let device = held.as_ref().map(|held| held.device());
    job.watch.phase("drawing");
    if job.wants("svg") {
        job.picture("svg", report::svg(&game, device)?);
    }
    if job.wants("tex") {
        job.picture("tex", report::tikz(&game, device)?);
    }
    Ok(())
}

/// Collects lines until it is cancelled or memory runs out.
struct Collected(Vec<u8>, Cancel);

impl Write for Collected {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn sample(job: &mut Job) -> Result<()> {
    refuse(job.formats.len() != 1, "samples come in one `format`")?;
    let count = job.settings.get("count")?.unwrap_or(SAMPLES);
    refuse(
        count > HELD_SAMPLES && !job.settings.attached.contains_key("stream"),
        "`count` is at most 50,000,000 here; the command efpce sample streams any number",
    )?;
    let seed = job.settings.get("seed")?.unwrap_or(0);
    let (epsilon, play) = (job.settings.positive("epsilon")?, job.settings.is_on("play")?);
    let game = job.game()?;
    let held = job.device(&game, Reading::Rounded)?;
    let mut sampler = Sampler::new(&game, held.device(), seed)?;
    if let Some(epsilon) = &epsilon {
        sampler = sampler.trembling(epsilon)?;
    }
    let (name, format) = if job.wants("csv") {
        ("csv", SampleFormat::Csv)
    } else {
        ("jsonl", SampleFormat::JsonLines)
    };
    let mut write = |out: &mut dyn Write| match play {
        true => sampler.write_plays(count, format, &mut *out).and_then(|()| out.flush()),
        false => sampler.write_profiles(count, format, &mut *out).and_then(|()| out.flush()),
    };
    let written = if let Some(Attachment::Stream(mut out)) = job.settings.attached.remove("stream")
    {
        job.watch.phase("");
        write(&mut out)
    } else {
        job.watch.phase("sampling");
        let mut out = Collected(Vec::new(), job.watch.cancel());
        let written = write(&mut out);
        out.1.check()?;
        job.put(name, String::from_utf8(out.0).unwrap_or_default());
        written
    };
    match written {
        // A reader that has gone has had enough.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write the samples: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn info(job: &mut Job) -> Result<()> {
    let mut options = InfoOptions::default();
    options.infosets = job.settings.is_on("infosets")?;
    let game = job.game()?;
    job.offer("text", || report::info_text(&game, &options));
    job.offer("json", || report::info_json(&game, &options));
    Ok(())
}

pub(super) fn extend(job: &mut Job) -> Result<()> {
    let epsilon = job.settings.positive("epsilon")?;
    refuse(job.settings.has("trembles") && epsilon.is_none(), "`trembles` needs `epsilon`")?;
    write_the_game(job, |job| {
        let game = job.game()?;
        let held = job.device(&game, Reading::Rounded)?;
        let own = || Some(held.device().witness.as_ref()?.trembles.clone());
        let trembles = job.settings.trembles(&game)?.or_else(own).unwrap_or_default();
        job.watch.phase("building the extended game");
        let perturbation = epsilon.as_ref().map(|epsilon| (&trembles, epsilon));
        Ok(crate::extend(&game, held.device(), perturbation)?.into())
    })
}

pub(super) fn convert(job: &mut Job) -> Result<()> {
    let is_strategic = job.settings.is_on("strategic")?;
    refuse(job.wants("latex") && !is_strategic, "LaTeX is for a table, so it needs `strategic`")?;
    write_the_game(job, |job| {
        let game = job.game()?;
        if !is_strategic {
            return Ok(game);
        }
        job.watch.phase("making the strategic form");
        let table = crate::strategic(&game, &job.watch.cancel())?;
        job.offer("latex", || efpce_report::matrix_latex(&table));
        Ok(table.into())
    })
}

fn write_the_game(job: &mut Job, make: impl FnOnce(&mut Job) -> Result<Arc<Game>>) -> Result<()> {
    let drops = job.settings.is_on("drop_labels")?;
    refuse(
        drops && (job.wants("efg") || job.wants("ron")),
        "`drop_labels` goes only with .nfg and .csv: the other formats keep every label",
    )?;
    let is_long = job.settings.is_on("long")?;
    refuse(is_long && !job.wants("csv"), "`long` goes only with .csv")?;
    let mut game = make(job)?;
    job.watch.phase("writing the game");
    if job.settings.is_on("plain_labels")? {
        game = with_plain_labels(&game).into();
    }
    let nfg = if drops { Format::NfgDroppingLabels } else { Format::Nfg };
    let csv = match (is_long, drops) {
        (false, false) => Format::Csv,
        (false, true) => Format::CsvDroppingLabels,
        (true, false) => Format::LongCsv,
        (true, true) => Format::LongCsvDroppingLabels,
    };
    for (name, format) in [("efg", Format::Efg), ("nfg", nfg), ("ron", Format::Ron), ("csv", csv)] {
        if job.wants(name) {
            job.put(name, write_game(&game, format)?);
            announce(&job.watch, "", &write_notices(&game, format));
        }
    }
    job.outcome.game = Some(game);
    Ok(())
}
