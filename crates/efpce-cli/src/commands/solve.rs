//! `efpce solve`.

use std::path::PathBuf;

use efpce::formats::{write_device, write_proof};
use efpce::{
    Device, Game, Guarantee, Judged, Method, Options, Proof, Rational, Solution, SolveError, report,
};

use crate::failure::{Exit, Failure};
use crate::flags::{Setup, SolveFlags};
use crate::input::GameArg;
use crate::output::{self, Destination};
use crate::{control, spelling, terminal};

/// Find a mediator whose advice everybody obeys, and verify it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  efpce solve gen:figure1
  efpce solve game.efg -o device.json --require perfect
  efpce solve game.efg --maximize welfare --time-limit 10
  efpce solve gen:correlation_helps --maximize 1 --at-least 2=4 --proof proof.json
  efpce solve gen:leduc,players=3 --gain 0.2
  efpce solve game.efg --fallback --time-limit 60")]
pub(crate) struct Args {
    #[command(flatten)]
    game: GameArg,
    /// Print the device as JSON
    #[arg(long)]
    json: bool,
    /// Write the device to this file
    #[arg(short, long, value_name = "DEVICE.json")]
    output: Option<PathBuf>,
    /// Write the proof of the bound, or that the demands cannot be met, to this file
    #[arg(long, value_name = "PROOF.json")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    flags: SolveFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let inputs = [
            Some(&*self.game.game),
            self.flags.engine.trembles.as_deref(),
            self.flags.question.implement.as_deref(),
        ];
        let out = Destination::new(self.output.as_deref(), &inputs)?;
        let proof_out = Destination::new(self.proof.as_deref(), &inputs)?;
        if self.proof.is_some() && (!proof_out.is_file() || self.proof == self.output) {
            return Err(Failure::input("--proof needs a file of its own"));
        }
        let (game, setup) = self.flags.prepare(&self.game)?;
        if self.proof.is_some() && !setup.options.has_question() {
            return Err(Failure::input("--proof needs an aim or a demand, such as --maximize"));
        }
        let Answer { solution, ending } = match answer(&game, &self.game, &self.flags, &setup)? {
            Ok(answer) => answer,
            Err(proof) => {
                if self.proof.is_some() {
                    proof_out.write(&write_proof(&game, &proof))?;
                }
                return impossible(&game, &proof, self.json);
            }
        };
        match &solution.proof {
            Some(proof) if self.proof.is_some() => proof_out.write(&write_proof(&game, proof))?,
            None if self.proof.is_some() => terminal::note(
                "no proof was written: the device itself shows that the demands can be met",
            ),
            _ => {}
        }
        let device = &solution.device;
        if self.output.is_some() {
            out.write(&write_device(&game, device))?;
        }
        let stdout_is_free = self.output.is_none() || out.is_file();
        if stdout_is_free && !self.json {
            output::print(
                &(report::answer(&game, &solution)? + hint(&game, device, &setup.options)),
            )?;
        } else {
            if stdout_is_free {
                output::print(&write_device(&game, device))?;
            }
            // A device file holds claims, and no record of how they were checked.
            if let Some(caveat) = solution.caveat() {
                terminal::note(caveat);
            }
        }
        setup.finish().and(ending)
    }
}

/// Points to `--maximize` if there are secrets to correlate, and some leaf has more welfare than a
/// device that was not chosen for it.
fn hint(game: &Game, device: &Device, options: &Options) -> &'static str {
    let is_exact = device.guarantee != Some(Guarantee::Approximate);
    let could_maximize = !options.has_question() && options.epsilon.is_none() && is_exact;
    let welfare: Rational = device.payoffs.iter().flatten().sum();
    let has_more = |leaf: &[Rational]| leaf.iter().sum::<Rational>() > welfare;
    if could_maximize
        && game.players().len() > 1
        && !game.has_perfect_information()
        && game.leaves().any(has_more)
    {
        "\nCorrelation might do better: --maximize welfare looks for the best mediator.\n"
    } else {
        ""
    }
}

/// A verified device, and how the command is to end once that is written.
pub(super) struct Answer {
    pub(super) solution: Solution,
    pub(super) ending: Result<(), Failure>,
}

/// Says why no device meets the demands, and ends the command as refuted.
pub(super) fn impossible(game: &Game, proof: &Proof, json: bool) -> Result<(), Failure> {
    control::restart("writing the answer");
    let judgement = efpce::judge_proof(game, proof, &control::cancel())?;
    output::print(&if json { judgement.json() } else { judgement.text() })?;
    Err(Failure::new(Exit::Refuted, ""))
}

/// The answer, or the proof that there is none.
pub(super) fn answer(
    game: &Game,
    name: &GameArg,
    flags: &SolveFlags,
    setup: &Setup,
) -> Result<Result<Answer, Box<Proof>>, Failure> {
    let mut with_fallback = setup.options.clone();
    with_fallback.fallback = true;
    let could_fall_back = !setup.options.fallback && with_fallback.check().is_ok();
    if could_fall_back {
        control::advise_if_long(
            "an exact answer may take long; --fallback with --time-limit gives an approximate one in time",
        );
    }
    let solved = match efpce::solve(game, &setup.options) {
        Err(SolveError::Impossible(proof)) => return Ok(Err(proof)),
        solved => solved,
    };
    let solution = solved.map_err(|error| {
        let gave_up = matches!(error, SolveError::OutOfReach(_) | SolveError::Stopped(_));
        let mut failure = Failure::from(error);
        if gave_up && setup.options.method == Method::Auto && could_fall_back {
            failure.message += &format!(
                ". For a device with a measured error, run: efpce solve {} --method approximate",
                shell_word(name) + &name.flags()
            );
        }
        failure
    })?;
    let ending = ending(&solution, &setup.options, flags.require.is_some());
    control::restart("writing the answer");
    Ok(Ok(Answer { solution, ending }))
}

fn shell_word(game: &GameArg) -> String {
    let name = game.game.to_string_lossy();
    match name.chars().all(|c| c.is_alphanumeric() || "_-./:,=".contains(c)) {
        true => name.into(),
        false => format!("'{}'", name.replace('\'', r"'\''")),
    }
}

fn ending(solution: &Solution, options: &Options, require_perfect: bool) -> Result<(), Failure> {
    let maximizing = options.has_question();
    let asked = maximizing.then(|| options.concept.guarantee());
    let needed = if require_perfect { Some(Guarantee::Perfect) } else { asked };
    let stopped = || format!("{}; the device is the best so far", control::how_far());
    if let Some(reason) = &solution.fallback {
        let reason = spelling::in_suggestion(reason);
        terminal::note(&format!("the device is only `approximate`, by --fallback: {reason}"));
    }
    // Under `--fallback` the time limit is a planned end, but Ctrl-C is not.
    let best_will_do = maximizing || (options.fallback && !options.cancel.is_raised());
    if !solution.complete && !best_will_do {
        return Err(Failure::not_reached(stopped()));
    }
    if let Some(earned) = solution.device.guarantee
        && let Some(needed) = needed.filter(|&needed| !earned.implies(needed))
    {
        let shortfall = format!("no {needed} device was found; the one given is `{earned}`");
        return Err(Failure::not_reached(shortfall));
    }
    if !solution.complete {
        terminal::note(&stopped());
    }
    Ok(())
}
