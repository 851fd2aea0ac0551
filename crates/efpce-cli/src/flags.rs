//! The flags that several commands share. Each is the request's setting of the same name.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, arg, value_parser};
use efpce::formats::Layout;
use efpce::request::FAMILIAR;
use efpce::{Concept, Conditions, Method};

pub(crate) fn path(arg: Arg) -> Arg {
    arg.value_parser(value_parser!(PathBuf))
}

/// A flag whose value may start with a minus.
pub(crate) fn signed(arg: Arg) -> Arg {
    arg.allow_hyphen_values(true)
}

fn named<T: Copy>(arg: Arg, all: &[T], name: fn(T) -> &'static str) -> Arg {
    arg.value_parser(PossibleValuesParser::new(all.iter().map(|&one| name(one))))
}

/// The flag for one of the `shown` concepts. The names of others are passed on, for the request to say what serves.
pub(crate) fn concept(help: &'static str, shown: &[Concept]) -> Arg {
    let known =
        Concept::LADDER.iter().map(|own| PossibleValue::new(own.name()).hide(!shown.contains(own)));
    let familiar = FAMILIAR.iter().map(|(name, _)| PossibleValue::new(name).hide(true));
    arg!(--concept <CONCEPT>)
        .value_parser(PossibleValuesParser::new(known.chain(familiar)))
        .help(help)
}

pub(crate) fn epsilon(help: &'static str) -> Arg {
    signed(arg!(--epsilon <Q>)).help(help)
}

pub(crate) fn trembles(help: &'static str) -> Arg {
    path(arg!(--trembles <FILE>)).help(help)
}

pub(crate) fn output(name: &'static str, help: &'static str) -> Arg {
    path(arg!(-o --output <OUT>)).value_name(name).help(help)
}

pub(crate) fn appendix() -> Arg {
    path(
        arg!(--appendix <FILE> "Write the proof in words to this file, with each constraint and its multiplier; as LaTeX if the name ends in .tex"),
    )
}

pub(crate) fn json() -> Arg {
    arg!(--json "Print JSON")
}

pub(crate) fn time_limit() -> Arg {
    signed(arg!(--"time-limit" <SECONDS> "Stop after this long [default: none]"))
}

pub(crate) fn device() -> Arg {
    path(arg!(<DEVICE>))
        .help("A device in JSON or RON, a matrix of joint probabilities, a line NE,… of Gambit, or sampled profiles in JSON Lines; - for standard input")
}

/// What every command on a game starts with.
pub(crate) fn game() -> [Arg; 6] {
    [
        path(arg!(<GAME> "An .efg, .nfg, .gbt or .ron file, or a payoff table; - for standard input; or gen:FAMILY,NAME=VALUE,… (see `efpce gen`)")),
        arg!(--"literal-numbers" "Take every decimal in the game as written; probabilities must then sum to exactly 1"),
        arg!(--"zero-sum" "For a table with one number to a cell: the column player loses what the row player gets"),
        arg!(--symmetric "For a table with one number to a cell: the column player's matrix is its transpose"),
        named(arg!(--layout <LAYOUT>), Layout::ALL, Layout::name).help("How to read a table that several layouts fit"),
        arg!(--sheet <SHEET> "The sheet of an .xlsx or .ods workbook, by name or number"),
    ]
    .map(|arg| arg.display_order(800))
}

/// Those of the commands that print a table.
pub(crate) fn table_format() -> [Arg; 2] {
    let format = arg!(--format <FORMAT> "Text, CSV or a LaTeX table [default: text]");
    [format.value_parser(["text", "csv", "latex"]), json().conflicts_with("format")]
}

/// Those of the commands that write a game.
pub(crate) fn game_format() -> [Arg; 4] {
    [
        arg!(--format <FORMAT> "The format to write [default: by the file's extension; efg on standard output]")
            .value_parser(["efg", "nfg", "ron", "csv"]),
        arg!(--"drop-labels" "Write an .nfg or .csv even if labels of nodes or infosets are lost"),
        arg!(--"plain-labels" "Make labels ASCII and distinct, as Gambit 16.7 and OpenSpiel require"),
        arg!(--long "Write a .csv with one row to a profile for two players too"),
    ]
}

/// Those of every command that solves linear programs.
pub(crate) fn engine() -> [Arg; 5] {
    [
        arg!(--informed "The mediator sees the state, which is all that chance does before any player moves"),
        trembles("The least probability of each action, as polynomials in ε [default: ε for every action]"),
        arg!(--backend <BACKEND> "What proposes the bases of linear programs [default: highs if it is built in]")
            .value_parser(["native", "interior", "highs"]),
        time_limit().help("Stop after this long [default: none; 60 for a search for the best devices]"),
        path(arg!(--"dump-lp" <DIR> "Write each linear program that the back end gets to this folder, in MPS")),
    ]
}

/// Those of `solve`, which `report` takes too.
pub(crate) fn solving() -> impl Iterator<Item = Arg> {
    let how = [
        concept("The set of equilibria [default: efpce]", &[Concept::ALL, &[Concept::QuasiPerfect]].concat()),
        arg!(--require <GUARANTEE> "Exit 3 unless the device earns this guarantee; it is written all the same")
            .value_parser(["perfect"]),
        named(arg!(--method <METHOD>), Method::ALL, Method::name)
            .help("All are exact but regret, newton and approximate [default: auto; with --gain, approximate]"),
        named(arg!(--conditions <CONDITIONS>), Conditions::ALL, Conditions::name)
            .help("The deviations to withstand; trigger gives the paper's weaker conditions [default: obedience]"),
        epsilon("Solve the game perturbed at this ε [default: the limit; for an approximate device, 1/100 or less]"),
        signed(arg!(--gain <G> "An approximate device will do, if no one-step gain exceeds this [default: payoff range / 1000; for newton, / 10^8]")),
        arg!(--fallback "If the exact methods give up or use most of --time-limit, give the best approximate device and exit 0"),
        arg!(--irrational "If the perfect equilibrium that is found is irrational, an `enclosed` device within 10^-30 of it will do"),
        signed(arg!(--tolerance <T> "For an objective: how near to come to a supremum [default: a millionth of its range]")),
    ];
    let question = [
        signed(
            arg!(--maximize <WHAT> "Find the best device for `welfare`, for a player (by label or number), or for weights such as 2,1,-1"),
        ),
        signed(arg!(--minimize <WHAT> "Find the worst device, for the same")),
        arg!(--maximin "Find the device with the highest least payoff"),
        arg!(--"at-least" <"PLAYER=Q"> ... "Give this player at least Q; may be repeated"),
        arg!(--"at-most" <"PLAYER=Q"> ... "Give this player at most Q; may be repeated"),
        path(
            arg!(--implement <FILE> "Reach each leaf as often as this device does; it need advise only where its own play goes"),
        ),
        arg!(--partial "With --implement: prescribe only the advice that is given, and leave the rest free"),
    ];
    let question = question.map(|arg| arg.help_heading("Objectives and constraints"));
    how.into_iter().chain(engine()).chain(question)
}
