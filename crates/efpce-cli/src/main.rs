//! The `efpce` command: flags, progress and exit codes. It knows no mathematics.

mod commands;
mod control;
mod errors;
mod failure;
mod flags;
mod input;
mod output;
mod question;
mod spelling;
mod terminal;
mod values;

use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, Parser};

use crate::commands::Command;
use crate::failure::{Exit, Failure};

const AFTER_HELP: &str = "\
Examples:
  efpce solve gen:figure1                     Solve Figure 1 of Marchesi and Gatti
  efpce solve game.efg -o device.json         Solve a Gambit file and keep the device
  efpce solve game.efg --maximize welfare     Find the best mediator
  efpce verify game.efg device.json           Check a device
  efpce report game.efg -o report.html        See the game and its mediator

Exit status:
  0 done, 1 device refuted, 2 bad input or usage, 3 result not reached, 4 a fault in efpce";

/// Computes extensive-form perfect correlated equilibria, exactly and certified.
#[derive(Parser)]
#[command(name = "efpce", bin_name = "efpce", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Trace the work on standard error; -vv and -vvv say more
    #[arg(short, long, action = ArgAction::Count, global = true, display_order = 900)]
    verbose: u8,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", global = true, display_order = 900, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn main() -> ExitCode {
    control::exit_on_panic();
    let exit = run(Cli::parse()).map_or_else(|failure| failure.report(), |()| Exit::Done);
    if let Some(hint) = input::REFUTATION_HINT.get().filter(|_| exit == Exit::Refuted) {
        terminal::note(hint);
    }
    ExitCode::from(exit as u8)
}

fn run(cli: Cli) -> Result<(), Failure> {
    terminal::trace(cli.verbose);
    control::watch()?;
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Failure::input(format!("cannot start {threads} threads: {error}")))?;
    }
    let result = cli.command.run(Cli::command);
    control::finish();
    result
}
