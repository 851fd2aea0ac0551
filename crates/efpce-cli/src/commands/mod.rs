//! One module for each command.

mod compare;
mod completions;
mod convert;
mod draw;
mod explain;
mod extend;
mod frontier;
mod gap;
mod generate;
mod info;
mod judge;
mod man;
mod outcomes;
mod perturb;
mod report;
mod sample;
mod solve;
mod verify;

use crate::failure::Failure;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Solve(solve::Args),
    Verify(verify::Args),
    Explain(explain::Args),
    Outcomes(outcomes::Args),
    Report(report::Args),
    Draw(draw::Args),
    Sample(sample::Args),
    Frontier(frontier::Args),
    Compare(compare::Args),
    Gap(gap::Args),
    Perturb(perturb::Args),
    Extend(extend::Args),
    Info(info::Args),
    Convert(convert::Args),
    Gen(generate::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    /// Runs the command. `whole` describes the command line, for the commands that document it.
    pub(crate) fn run(self, whole: fn() -> clap::Command) -> Result<(), Failure> {
        match self {
            Self::Solve(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Explain(args) => args.run(),
            Self::Outcomes(args) => args.run(),
            Self::Report(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Sample(args) => args.run(),
            Self::Frontier(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Gap(args) => args.run(),
            Self::Perturb(args) => args.run(),
            Self::Extend(args) => args.run(),
            Self::Info(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Gen(args) => args.run(),
            Self::Completions(args) => args.run(whole()),
            Self::Man(args) => args.run(whole()),
        }
    }
}
