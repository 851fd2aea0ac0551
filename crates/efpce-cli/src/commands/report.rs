//! `efpce report`.

use std::path::PathBuf;
use std::time::Duration;

use efpce::report::{PageOptions, html};
use efpce::{Device, Frontier, Game, Judged, Options, SolveError};

use super::judge;
use super::solve::{Answer, answer};
use crate::failure::Failure;
use crate::flags::SolveFlags;
use crate::input::GameArg;
use crate::output::Destination;
use crate::{control, terminal};

/// The payoff polygons are sought in two-player games of up to this many nodes.
const POLYGON_NODES: usize = 200;
/// They are left out if they take longer than this.
const POLYGON_TIME: Duration = Duration::from_secs(5);
/// Under a time limit, the page gets at least this long for what it can do without.
const PAGE_TIME: Duration = Duration::from_millis(400);

/// Write one HTML page that shows a game, its mediator and why the advice is obeyed
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce report gen:figure1 -o report.html
  efpce report game.efg --maximize welfare -o best.html
  efpce report game.efg device.json -o report.html")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// The device to verify and show; without one, the game is solved
    device: Option<PathBuf>,
    /// The page to write; - for standard output
    #[arg(short, long, value_name = "OUT.html")]
    output: PathBuf,
    #[command(flatten)]
    flags: SolveFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        if self.device.is_some() && self.flags.shape_the_device() {
            return Err(Failure::input(
                "a DEVICE is given, so nothing is solved: drop it, or the flags that say what to solve for",
            ));
        }
        let inputs = [
            Some(&*self.game.game),
            self.device.as_deref(),
            self.flags.engine.trembles.as_deref(),
            self.flags.question.implement.as_deref(),
        ];
        let out = Destination::new(Some(&self.output), &inputs)?;
        let (game, setup) = self.flags.prepare(&self.game)?;
        let is_limited = self.flags.engine.time_limit.is_some();
        let ending = match &self.device {
            Some(path) => {
                let judgement = judge::file(&game, path)?;
                out.write(&page(&game, &judgement, &setup.options, is_limited)?)?;
                judge::ending(&judgement)
            }
            None => {
                let Answer { solution, ending } =
                    match answer(&game, &self.game, &self.flags, &setup)? {
                        Ok(answer) => answer,
                        Err(proof) => return super::solve::impossible(&game, &proof, false),
                    };
                out.write(&page(&game, &solution, &setup.options, is_limited)?)?;
                ending
            }
        };
        setup.finish().and(ending)
    }
}

/// The page, with the payoff polygons if `solving` has time left for them.
fn page(
    game: &Game,
    judged: &dyn Judged,
    solving: &Options,
    is_limited: bool,
) -> Result<String, Failure> {
    let time_left = solving.cancel.time_left().unwrap_or(POLYGON_TIME);
    let is_stopped = solving.cancel.is_cancelled();
    control::restart("finding the payoff polygons");
    let mut options = PageOptions::default();
    if !is_stopped {
        options.frontier = frontier(game, judged.device(), solving, time_left)?;
    }
    control::phase("writing the page");
    options.cancel = control::cancel();
    if is_limited {
        options.time_limit = solving.cancel.time_left().map(|left| left.max(PAGE_TIME));
    }
    Ok(html(game, judged, &options)?)
}

/// The payoffs of the EFCEs, and of the `limit` devices under the trembles of `device`.
fn frontier(
    game: &Game,
    device: &Device,
    options: &Options,
    time_left: Duration,
) -> Result<Option<Frontier>, Failure> {
    if game.players().len() != 2 || game.node_count() > POLYGON_NODES {
        return Ok(None);
    }
    let mut options = options.clone();
    options.trembles = device.witness.as_ref().map(|witness| witness.trembles.clone());
    options.cancel = control::cancel().with_time_limit(time_left.min(POLYGON_TIME));
    options.progress = None;
    match efpce::frontier(game, &options) {
        Ok(found) if found.complete => Ok(Some(found)),
        Err(fault @ SolveError::Fault(_)) => Err(fault.into()),
        _ => {
            terminal::note(
                "the payoff polygons were not found in time and are left out; see `efpce frontier`",
            );
            Ok(None)
        }
    }
}
