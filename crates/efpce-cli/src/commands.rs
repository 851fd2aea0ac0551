//! Every command, with its flags and its help. Which flags go together is for the request to say.

use clap::builder::PossibleValue;
use clap::{Command, arg, value_parser};

use efpce::Concept;

use crate::flags::{
    appendix, concept, device, engine, epsilon, game, game_format, json, output, path, signed,
    solving, table_format, time_limit, trembles,
};

const AFTER_HELP: &str = "\
Examples:
  efpce solve gen:figure1                     Solve Figure 1 of Marchesi and Gatti
  efpce solve game.efg -o device.json         Solve a Gambit file and keep the device
  efpce solve game.efg --maximize welfare     Find the best mediator
  efpce verify game.efg device.json           Check a device
  efpce report game.efg -o report.html        See the game and its mediator

Exit status:
  0 done, 1 device refuted, 2 bad input or usage, 3 result not reached, 4 a fault in efpce";

const JUDGED_UNDER: &str =
    "Judge under these trembles [default: the device's, else any that are found]";
const BOUNDS: &str = "The bounds of the trembles [default: the device's, else ε for every action]";

/// What `gap` can measure.
const GAPS: [(&str, &str); 5] = [
    ("efpce", "The gain of one-step deviations under trembles, given that the infoset is reached"),
    ("efce", "The gain of trigger agents, which papers report as the EFCE gap"),
    ("efcce", "The gain by leaving at an infoset before its advice"),
    ("nfcce", "The gain by hearing no advice at all"),
    ("nfce", "The gain by hearing the whole reduced plan at the start"),
];

pub(crate) fn all() -> Command {
    let everywhere = [
        arg!(-v --verbose ... "Trace the work on standard error; -vv and -vvv say more"),
        arg!(--threads <N> "How many threads to use [default: one per core]")
            .value_parser(value_parser!(u16).range(1..=1024)),
    ];
    Command::new("efpce")
        .bin_name("efpce")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Computes extensive-form perfect correlated equilibria, exactly and certified")
        .after_help(AFTER_HELP)
        .max_term_width(100)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args(everywhere.map(|arg| arg.global(true).display_order(900)))
        .subcommands(commands())
}

/// A command, with the arguments of its `examples`.
fn command(name: &'static str, about: &'static str, examples: &[&str]) -> Command {
    let lines: Vec<_> = examples.iter().map(|words| format!("  efpce {name} {words}")).collect();
    Command::new(name).about(about).after_help(format!("Examples:\n{}", lines.join("\n")))
}

fn on_game(name: &'static str, about: &'static str, examples: &[&str]) -> Command {
    command(name, about, examples).args(game())
}

fn commands() -> Vec<Command> {
    vec![
        on_game("solve", "Find a mediator whose advice everybody obeys, and verify it", &[
            "gen:figure1",
            "game.efg -o device.json --require perfect",
            "game.efg --maximize welfare --time-limit 10",
            "gen:correlation_helps --maximize 1 --at-least 2=4 --proof proof.json",
            "gen:persuasion --informed --maximize Prosecutor --appendix proof.tex",
                "gen:leduc,players=3 --gain 0.2",
            "game.efg --fallback --time-limit 60",
        ])
        .arg(json().help("Print the device as JSON"))
        .arg(output("DEVICE.json", "Write the device to this file"))
        .arg(path(arg!(--proof <"PROOF.json"> "Write the proof of the bound, or that the constraints cannot be met, to this file")))
            .arg(appendix())
        .args(solving()),

        on_game("verify", "Check a device's guarantee, or find the strongest one if it claims none", &[
            "game.efg device.json",
            "game.efg by_hand.ron -o certified.json",
            "game.efg best.json --proof proof.json",
        ])
        .arg(device().required(false))
        .arg(concept("Judge whether the device is of this concept, whatever it claims", Concept::LADDER))
        .arg(path(arg!(--proof <"PROOF.json"> "Check this proof too: of the device's bounds, or a refutation of it; without a device, of all that it claims")))
        .arg(path(arg!(--"write-proof" <"PROOF.json"> "If the device is shown not to be of a concept, write that refutation to this file")))
        .arg(appendix())
            .arg(json().help("Print the verdict as JSON"))
        .arg(output("DEVICE.json", "Unless it is refuted, write the device with its guarantee and witness"))
        .args([trembles(JUDGED_UNDER), time_limit()]),

        on_game("classify", "Judge a device by every concept, from Nash to perfect and EFPCE, with beliefs or reasons", &[
            "game.efg profile.ron",
            "game.efg assessment.ron --json",
        ])
        .args([device(), json(), time_limit()]),

        on_game("equilibria", "List the Nash equilibria by outcome, or those of a refinement, with their beliefs", &[
            "gen:beer_quiche --concept sequential",
            "game.efg --concept subgame-perfect --pure",
            "table.csv --format latex",
        ])
        .arg(concept("The concept [default: nash]", Concept::REFINEMENTS))
        .arg(arg!(--pure "List only the pure ones"))
        .args(table_format())
        .arg(time_limit().help("Stop after this long, and print what was found [default: 60]")),

        on_game("explain", "Show why each piece of advice is obeyed: beliefs, trembles and margins", &[
            "game.efg device.json",
            "game.efg device.json --infoset Y",
            "game.efg device.json --infoset 2:1 --json",
        ])
        .arg(arg!(--infoset <X> ... "Only this infoset: its label, or PLAYER:INFOSET by labels or numbers from 1. May be repeated"))
        .args([device(), json(), trembles(JUDGED_UNDER), time_limit()]),

        on_game("outcomes", "List the exact probability of each way that play can end", &[
            "game.efg device.json",
            "gen:jury device.json --given innocent",
            "game.efg device.json --given Sheriff:inspect --format csv",
        ])
        .arg(signed(arg!(--given <MOVE> ... "Condition on this move: its label, after PLAYER:, INFOSET: or chance: if need be; a final * stands for any ending. May be repeated")))
        .args(table_format())
        .args([device(), time_limit()]),

        on_game("report", "Write one HTML page that shows a game, its mediator and why the advice is obeyed", &[
            "gen:figure1 -o report.html",
            "game.efg --maximize welfare -o best.html",
            "game.efg device.json -o report.html",
        ])
        .arg(device().required(false).help("The device to verify and show; without one, the game is solved"))
        .arg(output("OUT.html", "The page to write; - for standard output").required(true))
        .args(solving()),

        on_game("draw", "Draw the game tree, and a device's advice on it, as SVG or TikZ", &[
            "game.efg -o tree.svg",
            "game.efg device.json -o figure.tex",
        ])
        .arg(device().required(false))
        .arg(output("OUT", "The file to write: .svg, or .tex for TikZ; - for SVG on standard output").required(true)),

        on_game("sample", "Draw profiles of advice, or whole plays, from a device", &[
            "game.efg device.json -n 1000 > profiles.jsonl",
            "game.efg device.json --play --epsilon 1/20 --seed 7 --format csv",
        ])
        .arg(device())
        .arg(arg!(-n --count <N> "How many to draw [default: 10]").value_parser(value_parser!(u64)))
        .arg(arg!(--seed <S> "The seed, which fixes every draw [default: 0]").value_parser(value_parser!(u64)))
        .arg(epsilon("Let the players tremble, by the device's trembles at this ε"))
        .arg(arg!(--play "Draw whole plays, from the root to a leaf"))
        .arg(arg!(--format <FORMAT> "JSON Lines or CSV [default: jsonl]").value_parser(["jsonl", "csv"])),

        on_game("frontier", "List the corners of the payoffs that mediators can give two players", &[
            "gen:correlation_helps",
            "gen:kuhn,players=3 --players 1,3",
            "gen:sheriff -o sheriff.tex",
            "game.efg --json --time-limit 10",
        ])
        .arg(arg!(--players <"A,B"> "The two players whose payoffs count, by label or number [default: the game's two]"))
        .arg(json())
        .arg(output("OUT", "Also plot the polygons: .svg, or .tex for TikZ; - for SVG alone on standard output"))
        .args(engine()),

        on_game("compare", "Set the worst and the best value of each concept side by side", &[
            "gen:job_market",
            "game.efg --maximize 1 --format latex",
        ])
        .arg(signed(arg!(--maximize <WHAT> "The value: `welfare`, a player's payoff (by label or number), or weights such as 2,1,-1 [default: welfare]")))
        .arg(signed(arg!(--tolerance <T> "How near an EFPCE must come to its bound [default: a millionth of the value's range]")))
        .args(table_format())
        .args(engine()),

        on_game("gap", "Measure how far a device is from equilibrium", &[
            "game.efg device.json --epsilon 1/1000",
            "game.efg samples.jsonl --concept efce --json",
        ])
        .arg(concept("What to measure [default: efpce]", &[]).value_parser(GAPS.map(|(name, help)| PossibleValue::new(name).help(help))))
        .arg(epsilon("The ε of the trembles [default for efpce: the device's, else 1/100 or less; for efce: none]"))
        .args([device(), trembles(BOUNDS), json(), time_limit()]),

        on_game("perturb", "Print the exact `perturbed` device that a witness gives at one ε", &[
            "game.efg device.json --epsilon 1/1000",
            "game.efg device.json --epsilon 1e-9 -o perturbed.json",
        ])
        .args([device(), epsilon("The ε, such as 1/1000 or 1e-9").required(true)])
        .arg(arg!(--digits <N> "Write an `approximate` device instead, whose gain is at most 10^-N of the largest payoff").value_parser(value_parser!(u64)))
        .arg(output("DEVICE.json", "The file to write [default: standard output]")),

        on_game("extend", "Write the extended game, in which chance draws the advice and the players hear it", &[
            "game.efg device.json -o extended.efg",
            "game.efg device.json --epsilon 1/100 -o perturbed.efg",
        ])
        .arg(epsilon("Follow each choice by a move of chance that trembles with this ε"))
        .args([device(), trembles(BOUNDS)])
        .arg(output("OUT.efg", "The .efg or .ron file to write [default: standard output]"))
        .args(game_format()),

        on_game("info", "Describe a game", &["game.efg", "gen:kuhn --infosets --json"])
        .arg(arg!(--infosets "List each infoset with its number, its actions and one history that reaches it"))
        .arg(json()),

        on_game("convert", "Write a game in another format, with the same tree, labels and exact numbers", &[
            "game.efg game.ron",
            "sheet.csv game.nfg",
            "table.nfg - --format efg",
            "game.efg table.tex --strategic",
        ])
        .arg(path(arg!(output: <OUT> "The .efg, .nfg, .ron or .csv file to write; - for standard output")))
        .arg(arg!(--strategic "Write the reduced strategic form instead: as .nfg, as .csv, or as LaTeX in a .tex file"))
        .args(game_format())
        .mut_arg("format", |format| format.value_parser(["efg", "nfg", "ron", "csv", "latex"])),

        command("gen", "Write a game of a built-in family, or list the families", &[
            "                                  List the families and their parameters",
            "figure1 -o figure1.ron",
            "leduc players=3 -o leduc3.efg",
        ])
        .arg(arg!([FAMILY] "The family; without one, all are listed. Any command takes gen:FAMILY,NAME=VALUE,… in place of a file"))
        .arg(arg!(parameters: ["NAME=VALUE"] ... "Its parameters"))
        .arg(output("FILE", "The .efg, .nfg or .ron file to write [default: standard output]").requires("FAMILY"))
        .args(game_format()),

        command("completions", "Print a script that lets a shell complete efpce's commands and flags", &[
            "bash > ~/.local/share/bash-completion/completions/efpce",
            "fish > ~/.config/fish/completions/efpce.fish",
        ])
        .arg(arg!(<SHELL> "The shell").value_parser(value_parser!(clap_complete::Shell))),

        command("man", "Print the manual page, in roff", &["| man -l -", "> ~/.local/share/man/man1/efpce.1"]),
    ]
}
