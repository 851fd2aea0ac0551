//! Outsize inputs give a result, or a refusal that names the limit. The benchmark times them.

use crate::scratch::Scratch;

fn players(count: usize) -> String {
    (0..count).map(|player| format!("\"P{player}\" ")).collect()
}

#[test]
fn nodes_times_players_are_limited() {
    let scratch = Scratch::new();
    let shape = "2 ".repeat(17) + &"1 ".repeat(983);
    scratch.write("a.nfg", &format!(r#"NFG 1 R "" {{ {} }} {{ {shape} }} {{ }}"#, players(1000)));
    for game in ["a.nfg", "gen:random,players=100,depth=24"] {
        let error = scratch.expect(2, &format!("efpce info {game}")).err;
        assert!(error.contains("nodes times players") && error.contains("limit"), "{error}");
    }
}

#[test]
fn a_file_too_large_to_read_is_not_written() {
    let scratch = Scratch::new();
    // A tree repeats the long label at each of the second player's nodes.
    let (rows, long) = ("\"\" ".repeat(5000), "x".repeat(1_000_000));
    let cells = "0 0 ".repeat(5000);
    scratch.write(
        "a.nfg",
        &format!(r#"NFG 1 R "" {{ "A" "B" }} {{ {{ {rows} }} {{ "{long}" }} }} {cells}"#),
    );
    assert!(scratch.expect(2, "efpce convert a.nfg a.efg").err.contains("limit of 4 GiB"));
    scratch.out("efpce convert a.nfg b.nfg");
}

#[test]
fn many_actions_are_judged_measured_and_explained() {
    let scratch = Scratch::new();
    let lottery = vec!["\"1/1000\""; 1000].join(",");
    scratch.write("d.json", &format!(r#"{{"recommend": [[[{lottery}]]]}}"#));
    let game = |last| format!(r#"NFG 1 R "" {{ "A" }} {{ 1000 }} {} {last}"#, "1 ".repeat(999));
    scratch.write("tied.nfg", &game(1));
    assert_eq!(scratch.json("efpce verify tied.nfg d.json --json")["guarantee"], "perfect");
    assert!(scratch.out("efpce explain tied.nfg d.json").contains("left out"));
    scratch.out("efpce report tied.nfg d.json -o page.html");
    // Only the last advice, one in 1000, is worth disobeying, and by 1.
    scratch.write("last.nfg", &game(0));
    let half = format!(r#"{{"probability": "1/2", "recommend": [[[{lottery}]]]}}"#);
    scratch.write("halves.json", &format!(r#"{{"components": [{half}, {half}]}}"#));
    for (device, concept) in
        [("d", "efpce"), ("d", "efce"), ("halves", "efpce"), ("halves", "efce")]
    {
        let gap =
            scratch.json(&format!("efpce gap last.nfg {device}.json --concept {concept} --json"));
        assert_eq!(gap["gain"], "1/1000", "{device}, {concept}");
    }
    let claim =
        format!(r#"{{"guarantee": "perfect", "witness": {{}}, "recommend": [[[{lottery}]]]}}"#);
    scratch.write("claim.json", &claim);
    assert!(scratch.expect(1, "efpce verify last.nfg claim.json").out.contains("advised 1000"));
}

#[test]
fn a_gain_after_many_actions_counts_advice_and_trembles() {
    let scratch = Scratch::new();
    let (actions, leaves) = ("\"\" ".repeat(100), "t \"\" 0 ".repeat(99));
    let later = r#"p "" 1 2 "" { "l" "r" } 0 t "" 1 "" { 0 } t "" 2 "" { 1 }"#;
    scratch.write(
        "a.efg",
        &format!(r#"EFG 2 R "" {{ "A" }} p "" 1 1 "" {{ {actions} }} 0 {later} {leaves}"#),
    );
    scratch.write("d.jsonl", "{\"recommend\": [[0, 1]]}\n{\"recommend\": [[1, 0]]}");
    scratch.write("t.ron", r#"Trembles(overrides: [(infoset: "1:2", bound: "200 eps")])"#);
    // At the root, the second profile gains 1/5, as trembles pay that: 1/10 on average. It reaches the
    // later infoset with probability 1/1000 against 901/1000, and gains 1 there.
    let gap = scratch.json("efpce gap a.efg d.jsonl --epsilon 1/1000 --trembles t.ron --json");
    assert_eq!(gap["gain"], "1/10");
    // With smaller trembles there, the later infoset is the worst.
    assert_eq!(scratch.json("efpce gap a.efg d.jsonl --epsilon 1/1000 --json")["gain"], "1/902");
}

#[test]
fn the_gap_of_many_players_is_enclosed() {
    let scratch = Scratch::new();
    let node = |player| format!(r#"p "" {player} 1 "" {{ "stop" "go" }} 0 t "" 0 "#);
    let (nodes, payoffs) = ((1..=1000).map(node).collect::<String>(), "1 ".repeat(1000));
    scratch.write(
        "a.efg",
        &format!(r#"EFG 2 R "" {{ {} }} {nodes} t "" 1 "" {{ {payoffs} }}"#, players(1000)),
    );
    scratch.write("d.json", &format!(r#"{{"recommend": [{}]}}"#, vec!["[0]"; 1000].join(",")));
    // The last player, told to stop, gains 1 by going on.
    let gain = scratch.json("efpce gap a.efg d.json --json")["decimal"].as_f64().unwrap();
    assert!((1.0..1.000001).contains(&gain), "{gain}");
}

#[test]
fn a_huge_payoff_is_shown_by_its_leading_digits() {
    let scratch = Scratch::new();
    scratch.write("a.nfg", &format!(r#"NFG 1 R "" {{ "A" }} {{ 2 }} 0 {}"#, "7".repeat(100_000)));
    assert!(scratch.out("efpce solve a.nfg").contains("≈7.777778e99999"));
}
