//! The `efpce` command. It spells [requests](efpce::request) as flags, and does their input and output.

mod commands;
mod control;
mod flags;
mod input;
mod man;
mod output;
mod run;
mod terminal;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::ArgMatches;
use efpce::request::Failure;

fn main() -> ExitCode {
    control::exit_on_panic();
    let done = dispatch(&commands::all().get_matches());
    control::finish();
    done.map_or_else(|failure| terminal::failure(failure).into(), |()| ExitCode::SUCCESS)
}

fn dispatch(matches: &ArgMatches) -> Result<(), Failure> {
    terminal::trace(matches.get_count("verbose"));
    control::start()?;
    if let Some(&threads) = matches.get_one::<u16>("threads") {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|error| Failure::input(format!("cannot start {threads} threads: {error}")))?;
    }
    match matches.subcommand().expect("a command is required") {
        ("man", _) => output::stream(|out| man::page(commands::all(), out)),
        ("completions", given) => {
            let shell: clap_complete::Shell = *given.get_one("SHELL").expect("it is required");
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut commands::all(), "efpce", &mut script);
            output::stream(|out| out.write_all(&script))
        }
        ("gen", given) if !given.contains_id("FAMILY") => output::stream(list_families),
        (name, given) => run::command(name, given),
    }
}

fn list_families(out: &mut dyn Write) -> io::Result<()> {
    for family in efpce::zoo::families() {
        writeln!(out, "{:<20} {}", family.name(), family.summary())?;
        for parameter in family.parameters() {
            let setting = format!("{}={}", parameter.name(), parameter.default());
            writeln!(out, "  {setting:<20} {} ({})", parameter.summary(), parameter.range())?;
        }
    }
    Ok(())
}
