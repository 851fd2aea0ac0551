//! The commands that solve, and how they stop.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::scratch::{BINARY, Scratch};

#[test]
fn every_exact_route_recommends_a_e_h_and_p_in_figure_1() {
    let scratch = Scratch::new();
    for method in ["auto", "columns", "ellipsoid", "pure", "sequence-form"] {
        let device = scratch
            .json(&format!("efpce solve - --method {method} --json -o d.json < $G/figure1.efg"));
        assert_eq!(device, scratch.json("cat d.json"));
        for component in
            device["components"].as_array().unwrap().iter().filter(|c| c["probability"] != "0")
        {
            let advice = &component["recommend"];
            assert_eq!(
                json!([advice[0][0], advice[0][2], advice[0][3], advice[1][1]]),
                json!([0, 0, 1, 1])
            );
        }
        scratch.out("efpce verify gen:figure1 d.json");
    }
    insta::assert_snapshot!(scratch.out("efpce solve gen:figure1"));
}

#[test]
fn each_kind_of_answer_passes_verify() {
    let scratch = Scratch::new();
    for (flags, guarantee) in [
        ("--require perfect", "perfect"),
        ("--concept efce", "efce"),
        ("--epsilon 1/100", "perturbed"),
        ("--epsilon 0.01 --conditions trigger", "perturbed"),
        ("--method regret", "approximate"),
        ("--method newton", "approximate"),
        ("--gain 1e-6", "approximate"),
        ("--fallback --gain 1", "perfect"),
    ] {
        let verdict = scratch
            .json(&format!("efpce solve gen:kuhn {flags} --json | efpce verify gen:kuhn - --json"));
        assert_eq!(verdict["guarantee"], guarantee, "{flags}");
    }
    assert_eq!(scratch.json("efpce solve gen:kuhn --json")["payoffs"], json!(["-1/18", "1/18"]));
}

/// On the bridge, a driver told to wait obeys if both wait at most twice as often as only they do.
#[test]
fn the_best_mediators_of_the_bridge_are_the_corners_of_its_frontier() {
    let scratch = Scratch::new();
    for (what, value) in [("welfare", "9"), ("West", "6"), ("1", "6"), ("-1,-1", "-32/5")] {
        let device = scratch.json(&format!(
            "efpce solve gen:correlation_helps --concept efce --maximize {what} --json"
        ));
        assert_eq!(
            [&device["objective"]["value"], &device["objective"]["status"]],
            [value, "optimal"]
        );
    }
    let efce = &scratch.json("efpce frontier gen:correlation_helps --json")["efce"];
    let corners = [["2", "6"], ["16/5", "16/5"], ["6", "2"], ["9/2", "9/2"]];
    let corners = corners.map(|payoffs| json!({"payoffs": payoffs, "proved": true}));
    assert_eq!(*efce, json!({"corners": corners, "proved": true}));
    insta::assert_snapshot!(scratch.out("efpce frontier gen:empty_threat"));
    assert!(scratch.expect(2, "efpce frontier gen:vanishing_weight").err.contains("two players"));
}

#[test]
fn the_answer_has_the_same_bytes_at_any_thread_count() {
    let scratch = Scratch::new();
    for game in [
        "gen:kuhn --method columns",
        "gen:fitted_trembles",
        "gen:leduc --method regret --gain 1",
        "gen:random,players=3,depth=8 --method newton",
    ] {
        let solve =
            |threads| scratch.out(&format!("efpce solve {game} --json --threads {threads}"));
        assert_eq!(solve(1), solve(3), "{game}");
    }
}

#[test]
fn flags_that_do_not_go_together_are_refused_before_the_game_is_read() {
    let scratch = Scratch::new();
    for (line, cause) in [
        ("solve x --gain 1 --method columns", "--method approximate or regret or newton"),
        ("solve x --gain 1 --maximize welfare", "neither --gain nor --fallback"),
        ("solve x --gain 1 --conditions trigger", "obedience conditions"),
        ("solve x --fallback --method newton", "an exact method"),
        ("solve x --fallback --concept efce", "one ε"),
        ("solve x --tolerance 1", "--maximize"),
        ("solve x --concept efce --epsilon 0.1", "no trembles"),
        ("solve x --concept efce --trembles t", "no trembles"),
        ("solve x --concept efce --conditions obedience", "deviators of its own"),
        ("solve x --maximize welfare --method regret", "no objective"),
        ("solve x --require perfect --epsilon 0.1", "cannot be met"),
        ("solve x --method regret --dump-lp d", "no linear program"),
        ("solve x --minimize 1 --epsilon 0.1", "--minimize compares"),
        ("solve x --minimize 1 --maximin", "--minimize is an objective of its own"),
        ("solve x --proof p.json", "--proof needs an objective"),
        ("verify x", "a device is needed"),
        ("verify x d --proof p --trembles t", "takes no --trembles"),
        ("info x --zero-sum --symmetric", "do not go together"),
        ("perturb x d --epsilon -1", "--epsilon must be above 0"),
        ("solve x --epsilon half", "--epsilon is not valid"),
        ("solve x --time-limit 0", "above 0"),
        ("solve x -o nowhere/d.json", "cannot write"),
        ("report x d.json --method pure -o r.html", "nothing is solved"),
        ("draw x -o tree.png", ".svg"),
        ("solve gen:figure1 --maximize 1,2,3", "3 weights"),
        ("solve gen:figure1 --maximize welfair", "welfare, a player"),
    ] {
        let run = scratch.expect(2, &format!("efpce {line}"));
        assert!(run.out.is_empty() && run.err.contains(cause), "{line}: {}", run.err);
    }
    scratch.expect(
        if cfg!(feature = "highs") { 0 } else { 2 },
        "efpce solve gen:kuhn --backend highs",
    );
}

#[test]
fn notices_and_tracing_stay_off_standard_output() {
    let scratch = Scratch::new();
    let run = scratch.expect(
        0,
        "efpce solve $G/chance_rounded_thirds.efg --json -v --method columns --dump-lp lps",
    );
    serde_json::from_str::<serde_json::Value>(&run.out).unwrap();
    assert!(run.err.starts_with("note: ") && run.err.contains("back end native"), "{}", run.err);
    assert!(scratch.read("lps/000001.mps").ends_with("ENDATA\n"));
    assert_eq!(scratch.expect(0, "efpce solve gen:figure1").err, "");
}

#[test]
fn the_time_limit_stops_even_a_read_that_never_ends() {
    let scratch = Scratch::new();
    scratch.write("d.json", "kept");
    let run = scratch.expect(3, "mkfifo game && efpce solve game --time-limit 0.1 -o d.json");
    assert!(run.err.contains("time limit") && run.err.contains("reading game"), "{}", run.err);
    assert_eq!(scratch.read("d.json"), "kept");
}

#[test]
fn fallback_turns_giving_up_and_running_out_of_time_into_a_verified_device() {
    let scratch = Scratch::new();
    for (game, flags) in [
        ("kuhn", "--method pure"),
        ("kuhn,players=3", "--method ellipsoid --time-limit 0.2 --gain 0"),
    ] {
        let line = format!("efpce solve gen:{game} {flags} --fallback -o d.json");
        assert!(scratch.expect(0, &line).err.contains("only `approximate`"), "{line}");
        let verdict = scratch.json(&format!("efpce verify gen:{game} d.json --json"));
        assert_eq!(verdict["guarantee"], "approximate");
    }
    scratch.expect(3, "efpce solve gen:kuhn --method pure");
}

#[test]
fn ctrl_c_makes_regret_write_its_best_device() {
    let scratch = Scratch::new();
    let mut command = Command::new(BINARY);
    command
        .args("solve gen:kuhn,players=3 --method regret --gain 0 -vvv -o".split(' '))
        .arg(scratch.path("d.json"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut trace = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(trace.any(|line| line.contains("regret matching")));
    scratch.out(&format!("kill -INT {}", child.id()));
    assert!(trace.last().unwrap().contains("interrupted"));
    assert_eq!(child.wait().unwrap().code(), Some(3));
    assert_eq!(
        scratch.json("efpce verify gen:kuhn,players=3 d.json --json")["guarantee"],
        "approximate"
    );
}

#[test]
fn hostile_labels_stay_text() {
    let scratch = Scratch::new();
    scratch.write(
        "g.ron",
        r#"Game(version: 1, title: "\u{1b}[2J</title>", players: ["</script><img src=x>", "=1+1"],
        tree: Move(player: 1, infoset: "\\input{x}", actions: {
            "\u{1b}[31m\"": Pay([1, 1]),
            "=1+1": Move(player: 2, infoset: "\u{9b}0m", actions: {"同意": Pay([2, 2]), "\u{7}": Pay([0, 0])}),
        }))"#,
    );
    scratch.write("bad.ron", r##"(recommend: [["#1"], ["#2"]])"##);
    let lines = [
        "solve g.ron -o d.json",
        "info g.ron --infosets",
        "verify g.ron bad.ron",
        "gap g.ron bad.ron",
        "explain g.ron d.json",
        "explain g.ron d.json --infoset none",
        "sample g.ron d.json --play --format csv",
    ];
    for line in lines {
        let shown = scratch.run(&format!("efpce {line} 2>&1")).out;
        assert!(shown.contains("input{x}") || shown.contains("=1+1"), "{line}: {shown}");
        assert!(!shown.contains(['\u{1b}', '\u{9b}', '\u{7}']), "{line}: {shown:?}");
    }
    scratch.out("efpce report g.ron -o r.html && efpce draw g.ron d.json -o t.svg && efpce draw g.ron -o t.tex");
    for file in ["r.html", "t.svg"] {
        assert!(scratch.read(file).contains("同意") && !scratch.read(file).contains("<img"));
    }
    assert!(!scratch.read("t.tex").contains("\\input"));
}

#[test]
fn a_report_never_repeats_a_false_claim() {
    let scratch = Scratch::new();
    let sentence = "This is an extensive-form perfect correlated equilibrium";
    assert!(scratch.out("efpce report gen:figure1 $D/figure1.thirds.json -o -").contains(sentence));
    let altered = "sed 's/\"2\"/\"9\"/' $D/figure1.thirds.json";
    scratch.expect(1, &format!("{altered} | efpce report gen:figure1 - -o r.html"));
    assert!(!scratch.read("r.html").contains(sentence));
}

#[test]
fn solve_and_report_state_a_chance_of_error_just_where_verify_does() {
    let scratch = Scratch::new();
    // Kuhn poker's witness is a basis, which is checked in series; Figure 1 needs only polynomials.
    for (game, uncertain) in [("gen:kuhn", true), ("gen:figure1", false)] {
        let texts = [
            scratch.out(&format!("efpce solve {game} -o d.json")),
            scratch.out(&format!("efpce verify {game} d.json")),
            scratch.expect(0, &format!("efpce solve {game} --json")).err,
            scratch.out(&format!("efpce report {game} -o -")),
            scratch.out(&format!("efpce report {game} d.json -o -")),
        ];
        for text in texts {
            assert_eq!(text.contains("2⁻¹⁰⁰"), uncertain, "{game}: {text}");
        }
    }
}
