//! The project's chores. Run `cargo xtask --help`.
//!
//! They drive the `efpce` binary as a user would, so that this crate builds in seconds.

#![allow(clippy::print_stdout, clippy::print_stderr, reason = "this is a command line")]

mod bench;
mod corpus;
mod dist;
mod efpce;
mod fixtures;
mod fuzz;
mod index;
mod install;
mod measure;
mod python;
mod system;
mod test;
mod web;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// The chores of the efpce project.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Install what the tests need, then run those in Rust with both LP back ends, in Python and in browsers
    Test(test::Options),
    /// Build the site into target/web, and as a zip into target/dist
    Web(web::Options),
    /// Regenerate the generated fixture games and the snapshots of solved fixtures
    Fixtures(fixtures::Options),
    /// Solve and verify every game in a folder
    Corpus(corpus::Options),
    /// Fuzz the readers with libFuzzer
    Fuzz(fuzz::Options),
    /// Measure efpce beside its peers, and print Markdown tables
    Bench(bench::Options),
    /// Build the release archive for this machine, with HiGHS in
    Dist(dist::Options),
    /// Print the licences of the other software in a released wheel
    Licences,
    /// Install from git, the packaged crates and the wheel, outside the checkout, and run the result
    InstallCheck(install::Options),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Test(options) => test::run(&options),
        Task::Web(options) => web::run(&options),
        Task::Fixtures(options) => fixtures::run(&options),
        Task::Corpus(options) => corpus::run(&options),
        Task::Fuzz(options) => fuzz::run(&options),
        Task::Bench(options) => bench::run(&options),
        Task::Dist(options) => dist::run(&options),
        Task::Licences => dist::print_wheel_licences(),
        Task::InstallCheck(options) => install::run(&options),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
