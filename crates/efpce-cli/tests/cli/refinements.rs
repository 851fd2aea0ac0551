//! `classify`, `equilibria`, the strategic form and quasi-perfect mediators, on games with known answers.

use serde_json::{Value, json};

use crate::scratch::Scratch;

const SIX: [&str; 6] =
    ["nash", "subgame-perfect", "weak-perfect-bayesian", "sequential", "quasi-perfect", "perfect"];

/// The six verdicts, each by its first letter.
fn verdicts(scratch: &Scratch, game: &str, device: &str) -> String {
    scratch.write("profile.ron", device);
    let found = scratch.json(&format!("efpce classify {game} profile.ron --json"));
    let letters: String =
        SIX.iter().map(|name| &found["concepts"][name]["verdict"].as_str().unwrap()[..1]).collect();
    for (name, letter) in SIX.iter().zip(letters.chars()) {
        let verify = format!("efpce verify {game} profile.ron --concept {name}");
        scratch.expect(i32::from(letter == 'f'), &format!("{verify} --write-proof why.json"));
        if letter == 'f' {
            scratch.out(&format!("efpce verify {game} --proof why.json"));
        }
    }
    letters
}

fn payoffs(found: &Value, key: &str) -> Vec<Value> {
    let mut all: Vec<Value> =
        found[key].as_array().unwrap().iter().map(|own| own["payoffs"].clone()).collect();
    all.sort_by_key(Value::to_string);
    all
}

#[test]
fn textbook_profiles_stand_where_they_should() {
    let scratch = Scratch::new();
    assert_eq!(
        verdicts(&scratch, "gen:empty_threat", r#"(recommend: [["leave"], ["fight"]])"#),
        "hfffff"
    );
    assert_eq!(
        verdicts(&scratch, "gen:empty_threat", r#"(recommend: [["enter"], ["fight"]])"#),
        "ffffff"
    );
    // Selten (1975): there is no subgame, but the second player would go down.
    assert_eq!(
        verdicts(&scratch, "gen:selten_horse", r#"(recommend: [["down"], ["across"], ["left"]])"#),
        "hhffff"
    );
    assert_eq!(
        verdicts(
            &scratch,
            "gen:selten_horse",
            r#"(recommend: [["across"], ["across"], [["1/5", "4/5"]]])"#
        ),
        "hhhhhh"
    );
}

/// Mertens (1995): a player who fears their own slip would leave the task to the other.
#[test]
fn neither_of_perfect_and_quasi_perfect_implies_the_other() {
    let scratch = Scratch::new();
    assert_eq!(verdicts(&scratch, "$G/voting.efg", "(recommend: [[0, 0], [0, 0]])"), "hhhhhf");
    assert_eq!(verdicts(&scratch, "$G/voting.efg", "(recommend: [[0, 0], [1, 0]])"), "hhhhfh");
    let device =
        scratch.json("efpce solve $G/voting.efg --concept quasi-perfect --json -o quasi.json");
    assert_eq!(device["guarantee"], "quasi-perfect");
    assert_eq!(device["components"][0]["recommend"], json!([[0, 0], [0, 0]]));
    scratch.out(
        "efpce perturb $G/voting.efg quasi.json --epsilon 1e-3 | efpce verify $G/voting.efg -",
    );
    scratch.out("efpce explain $G/voting.efg quasi.json");
}

#[test]
fn the_best_quasi_perfect_device_is_bounded_by_strict_dominance() {
    let scratch = Scratch::new();
    let best = scratch.json("efpce solve gen:empty_threat --concept quasi-perfect --maximize 2 --json -o best.json --proof proof.json");
    assert_eq!(
        [&best["goal"]["value"], &best["goal"]["bound"], &best["goal"]["status"]],
        ["2", "2", "optimal"]
    );
    scratch.out("efpce verify gen:empty_threat best.json --proof proof.json");
    scratch.expect(1, "efpce solve gen:empty_threat --concept quasi-perfect --at-least 2=3");
}

#[test]
fn given_beliefs_bear_on_two_concepts_only() {
    let scratch = Scratch::new();
    let pooling = |beliefs: &str| {
        format!(
            r#"(recommend: {{"strong": "quiche", "weak": "quiche", "saw beer": "duel", "saw quiche": "retreat"}}, beliefs: {{{beliefs}}})"#
        )
    };
    assert_eq!(
        verdicts(&scratch, "gen:beer_quiche", &pooling(r#""saw beer": ["1/3", "2/3"]"#)),
        "hhhhhh"
    );
    // A duel is no best reply to these; and those on the path must follow Bayes' rule.
    assert_eq!(
        verdicts(&scratch, "gen:beer_quiche", &pooling(r#""saw beer": ["2/3", "1/3"]"#)),
        "hhffhh"
    );
    assert_eq!(
        verdicts(
            &scratch,
            "gen:beer_quiche",
            &pooling(r#""saw beer": [0, 1], "saw quiche": [1, 0]"#)
        ),
        "hhffhh"
    );
    for (beliefs, cause) in [("", "saw beer"), (r#""saw beer": [1, 1]"#, "sum to 1")] {
        scratch.write("short.ron", &pooling(beliefs));
        assert!(scratch.expect(2, "efpce classify gen:beer_quiche short.ron").err.contains(cause));
    }
}

/// The first player does not see the coin, so their tremble says nothing of it.
#[test]
fn nobody_signals_what_they_do_not_know() {
    let scratch = Scratch::new();
    let tree = r#"EFG 2 R "" { "A" "B" } c "" 1 "" { "heads" 1/2 "tails" 1/2 } 0
        p "" 1 1 "first" { "stop" "go" } 0  t "" 1 "" { 1 0 }  p "" 2 1 "second" { "l" "r" } 0  t "" 2 "" { 0 1 }  t "" 3 "" { 2 0 }
        p "" 1 1 0  t "" 1  p "" 2 1 0  t "" 4 "" { 0 0 }  t "" 5 "" { 2 2 }"#;
    scratch.write("coin.efg", tree);
    assert_eq!(verdicts(&scratch, "coin.efg", r#"(recommend: [["stop"], ["l"]])"#), "hhhfff");
    for beliefs in ["[1, 0]", r#"["9/10", "1/10"]"#] {
        let device = format!(r#"(recommend: [["stop"], ["l"]], beliefs: {{"second": {beliefs}}})"#);
        assert_eq!(verdicts(&scratch, "coin.efg", &device), "hhhfff");
        assert!(
            scratch.out("efpce classify coin.efg profile.ron").contains("not consistent, since")
        );
    }
}

#[test]
fn equilibria_are_listed_by_outcome() {
    let scratch = Scratch::new();
    let list = |line: &str| scratch.json(&format!("efpce equilibria {line} --json"));
    // Cho and Kreps (1987): both types drink beer, or both eat quiche.
    let pooling = list("gen:beer_quiche --concept sequential");
    assert_eq!(
        payoffs(&pooling, "equilibria"),
        [json!(["21/10", "9/10"]), json!(["29/10", "9/10"])]
    );
    assert_eq!(pooling["complete"], true);
    for own in pooling["equilibria"].as_array().unwrap() {
        scratch.write("listed.json", &own["device"].to_string());
        assert_eq!(own["beliefs"], own["device"]["beliefs"]);
        scratch.out("efpce verify gen:beer_quiche listed.json --concept sequential");
    }
    assert_eq!(payoffs(&list("gen:empty_threat"), "equilibria").len(), 2);
    for flags in ["", "--pure"] {
        let credible = list(&format!("gen:empty_threat --concept subgame-perfect {flags}"));
        assert_eq!(
            [payoffs(&credible, "equilibria"), payoffs(&credible, "rejected")],
            [[json!(["2", "2"])], [json!(["1", "5"])]]
        );
        assert_eq!(credible["complete"], true);
    }
    let horse = list("gen:selten_horse --concept sequential");
    assert_eq!(
        (payoffs(&horse, "equilibria"), &horse["complete"]),
        (vec![json!(["1", "1", "1"])], &json!(false))
    );
    assert!(scratch.expect(2, "efpce equilibria gen:leduc").err.contains("limit"));
    assert_eq!(scratch.out("efpce equilibria gen:beer_quiche --format csv").lines().count(), 3);
}

/// After going in, the players match pennies. No extreme Nash equilibrium mixes evenly there.
#[test]
fn a_component_may_meet_a_concept_only_inside() {
    let scratch = Scratch::new();
    let tree = r#"EFG 2 R "" { "A" "B" } p "" 1 1 "" { "out" "in" } 0  t "" 1 "" { 2 0 }  p "" 1 2 "" { "h" "t" } 0
        p "" 2 1 "" { "h" "t" } 0  t "" 2 "" { 3 0 }  t "" 3 "" { 0 2 }  p "" 2 1 0  t "" 4 "" { 0 5 }  t "" 5 "" { 1 0 }"#;
    scratch.write("pennies.efg", tree);
    let found = scratch.json("efpce equilibria pennies.efg --concept subgame-perfect --json");
    let advice = &found["equilibria"][0]["device"]["components"][0]["recommend"];
    assert_eq!(*advice, json!([[0, ["5/7", "2/7"]], [["1/4", "3/4"]]]));
}

#[test]
fn a_comparison_misses_no_extreme_equilibrium() {
    let scratch = Scratch::new();
    for (game, end, value) in [
        ("missed_best_3x5.nfg", "best", "20/3"),
        ("missed_2x2.nfg", "worst", "4/3"),
        ("two_plays.efg", "worst", "3"),
    ] {
        assert_eq!(
            scratch.json(&format!("efpce compare $G/{game} --json"))["spans"][0][end]["value"],
            value,
            "{game}"
        );
    }
}

#[test]
fn a_strategic_form_has_the_same_nash_payoffs() {
    let scratch = Scratch::new();
    scratch.out("efpce convert gen:beer_quiche table.nfg --strategic && efpce convert gen:beer_quiche table.csv --strategic");
    for table in ["table.nfg", "table.csv"] {
        let mut found =
            payoffs(&scratch.json(&format!("efpce equilibria {table} --json")), "equilibria");
        found.dedup();
        assert_eq!(
            found,
            payoffs(&scratch.json("efpce equilibria gen:beer_quiche --json"), "equilibria")
        );
    }
    scratch.out("efpce convert gen:selten_horse table.tex --strategic");
    assert_eq!(scratch.read("table.tex").matches("\\begin{tabular}").count(), 2);
    assert!(scratch.read("table.tex").contains("down & 3, 3, 2 & 3, 3, 2"));
}

#[test]
fn solve_says_what_serves_for_a_familiar_name() {
    let scratch = Scratch::new();
    for (name, serves) in [
        ("nash", "equilibria"),
        ("sequential", "equilibria"),
        ("ce", "--concept nfce"),
        ("cce", "--concept nfcce"),
    ] {
        assert!(
            scratch
                .expect(2, &format!("efpce solve gen:kuhn --concept {name}"))
                .err
                .contains(serves),
            "{name}"
        );
    }
}
