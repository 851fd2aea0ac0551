//! Answers say what is played, under which trembles, and by names that show no hidden move.

use serde_json::json;

use crate::scratch::Scratch;

const POOLING: &str = r#"(recommend: {"strong": "quiche", "weak": "quiche", "saw beer": "duel", "saw quiche": "retreat"})"#;

#[test]
fn the_first_screen_says_what_the_best_mediator_plays() {
    for (game, play) in [
        ("sheriff", "load 3, offer 2, accept"),
        ("repeated,rounds=3", "yield, yield, good, yield, yield, good"),
        ("selten_horse", "down, left"),
    ] {
        let text = Scratch::new().out(&format!("efpce solve gen:{game} --maximize welfare"));
        let screen: Vec<&str> = text.lines().take(24).collect();
        assert!(screen.iter().all(|line| line.chars().count() <= 80), "{text}");
        // A supremum and its limit come before the device.
        let is_judged = screen.contains(&"Guarantee: perfect") || screen[3].starts_with("Supremum");
        assert!(screen.concat().contains(play) && is_judged, "{text}");
    }
}

/// The receiver duels after beer only if the weak type is at least as likely there. The strong are nine
/// times as many, so the weak must tremble at least nine times as often.
#[test]
fn a_device_is_judged_and_explained_under_the_trembles_given() {
    let scratch = Scratch::new();
    scratch.write("pooling.ron", POOLING);
    for factor in [8, 10] {
        let bounds = format!(
            r#"Trembles(overrides: [(infoset: "weak", action: "beer", bound: "{factor} eps")])"#
        );
        scratch.write(&format!("{factor}.ron"), &bounds);
    }
    let found = scratch.out("efpce verify gen:beer_quiche pooling.ron -o claimed.json");
    assert!(found.contains("Sender at strong: beer  ε²"), "{found}");
    for file in ["pooling.ron", "claimed.json"] {
        let enough = scratch.out(&format!("efpce verify gen:beer_quiche {file} --trembles 10.ron"));
        assert!(enough.starts_with("Verified: perfect") && enough.contains("weak: beer  10ε"));
    }
    let short = scratch.json("efpce verify gen:beer_quiche pooling.ron --trembles 8.ron --json");
    assert_eq!(
        (&short["guarantee"], &short["deviation"]["name"]),
        (&json!("efce"), &json!("saw beer"))
    );
    scratch.expect(1, "efpce verify gen:beer_quiche claimed.json --trembles 8.ron");
    scratch.expect(1, "efpce verify gen:beer_quiche pooling.ron --trembles 8.ron --concept efpce");
    scratch.expect(2, "efpce verify gen:beer_quiche pooling.ron --trembles 8.ron --concept efce");
    let line =
        "efpce explain gen:beer_quiche pooling.ron --infoset 'saw beer' --trembles 8.ron --json";
    assert_eq!(scratch.json(line)["infosets"][0]["cases"][0]["beliefs"], json!(["9/17", "8/17"]));
}

#[test]
fn outcomes_are_exact_and_can_be_conditioned() {
    let scratch = Scratch::new();
    scratch.write("pooling.ron", POOLING);
    let line = "efpce outcomes gen:beer_quiche pooling.ron";
    let weak = json!({"moves": ["weak", "quiche", "retreat"], "probability": "1/10", "payoffs": ["3", "0"]});
    assert_eq!(scratch.json(&format!("{line} --json"))["outcomes"][1], weak);
    let csv = scratch.out(&format!("{line} --given weak --format csv"));
    assert!(csv.ends_with("payoff of Receiver\nweak > quiche > retreat,1,1,3,0\n"), "{csv}");
    assert!(scratch.out(&format!("{line} --format latex")).starts_with("\\begin{tabular}"));
    assert!(scratch.expect(2, &format!("{line} --given beer")).err.contains("no play"));
    assert!(scratch.expect(2, &format!("{line} --given tea")).err.contains("no move"));
}

#[test]
fn a_time_limit_stops_the_commands_that_read_a_device() {
    for command in ["verify", "explain", "gap", "outcomes"] {
        // The pipe has no writer, so the device never comes.
        let line = format!("mkfifo device; efpce {command} gen:kuhn device --time-limit 0.1");
        assert!(Scratch::new().expect(3, &line).err.contains("time limit"));
    }
}

#[test]
fn a_name_shows_no_hidden_move_but_the_released_one_stays() {
    let scratch = Scratch::new();
    let game = r#"EFG 2 R "" { "Smuggler" "Sheriff" }
        p "" 1 1 "" { "empty" "full" } 0
        p "" 1 2 "" { "bribe" } 0  p "" 2 1 "" { "pass" "search" } 0  t "" 1 "" { 0 1 }  t "" 2 "" { 1 0 }
        p "" 1 3 "" { "bribe" } 0  p "" 2 1 "" { "pass" "search" } 0  t "" 3 "" { 2 0 }  t "" 4 "" { 0 1 }"#;
    scratch.write("game.efg", game);
    scratch.write("bad.ron", "(recommend: [[0, 0, 0], [1]])");
    for line in [
        "solve game.efg -o device.json",
        "explain game.efg device.json --infoset '[empty, bribe]'",
        "explain game.efg device.json --infoset '[?, bribe]'",
        "info game.efg --infosets",
        "verify game.efg bad.ron",
        "gap game.efg bad.ron",
        "draw game.efg -o -",
        "report game.efg device.json -o -",
    ] {
        let text = scratch.run(&format!("efpce {line}")).out;
        assert!(text.contains("[?, bribe]") && !text.contains("[empty, bribe]"), "{line}\n{text}");
    }
    for line in [
        "info game.efg --infosets --json",
        "explain game.efg device.json --json",
        "sample game.efg device.json --format csv",
    ] {
        assert!(scratch.out(&format!("efpce {line}")).contains("[empty, bribe]"), "{line}");
    }
}

/// Each corner of the bridge's polygon survives trembles; the empty threat does not.
#[test]
fn the_frontier_is_plotted_with_a_note_where_polygons_coincide() {
    let scratch = Scratch::new();
    assert!(scratch.out("efpce frontier gen:correlation_helps -o a.svg").starts_with("Payoffs of"));
    let plot = scratch.read("a.svg");
    assert!(plot.contains("coincide.") && plot.contains("Payoff of East"));
    assert!((2..=6).all(|tick| plot.matches(&format!(">{tick}</text>")).count() == 2));
    assert_eq!(scratch.out("efpce frontier gen:correlation_helps -o -"), plot);
    scratch.out("efpce frontier gen:empty_threat -o b.tex");
    assert!(
        scratch.read("b.tex").contains("tikzpicture")
            && !scratch.read("b.tex").contains("The polygons of EFCEs")
    );
    let pair = scratch.out("efpce frontier gen:selten_horse --players 3,1 -o -");
    assert!(pair.contains("Payoff of Player 3") && !pair.contains("Player 2"));
    scratch.expect(2, "efpce frontier gen:empty_threat -o c.png");
    scratch.expect(2, "efpce frontier gen:empty_threat -o - --json");
}
