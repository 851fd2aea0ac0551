//! Reading and writing games.

mod common;

use common::{FIGURE_1, game};
use efpce_formats::{Format, WriteError, read_game, with_plain_labels, write_game};
use efpce_game::{Game, GameBuilder};
use efpce_num::{Random, Rational};

const HEAD: &str = "EFG 2 R \"\" { \"A\" \"B\" }\n";

const POKER: &str = r#"// Every feature of the format.
Game(version: 1, title: "Poker", players: ["Ann", "Bob"],
  tree: Chance(label: "deal", outcome: "ante", pay: [-1, -1], branches: {
    "king": ("1/3", Move(player: "Ann", actions: {
      "raise": Move(player: 2, infoset: "raised", actions: {"call": Pay([3, -1]), "fold": Pay([2, 0])}),
      "fold": Leaf(outcome: "gave up", pay: [0, 2]),
    })),
    "jack": ("2/3", Move(player: "Bob", infoset: "raised", actions: {"call": Pay([-0.1, "5/2"]), "fold": Leaf()})),
  }),
)"#;

fn refusal(text: impl AsRef<[u8]>) -> String {
    read_game("f", text.as_ref()).unwrap_err().to_string()
}

fn leaves(game: &Game) -> String {
    format!("{:?}", game.leaves().collect::<Vec<_>>())
}

#[test]
fn an_efg_gives_its_tree() {
    let game = game(FIGURE_1);
    let labels: Vec<_> = game.infosets().iter().map(|set| set.label()).collect();
    assert_eq!(labels, ["I", "X", "J", "Y", "K", "L"]);
    assert_eq!(
        leaves(&game),
        "[[2, 2], [3, 1], [1, 3], [0, 0], [1/2, 0], [0, 0], [0, 1], [1/2, 1]]"
    );
}

#[test]
fn the_first_players_strategy_changes_fastest_in_both_kinds_of_nfg() {
    let flat = game(r#"NFG 1 R "" { "A" "B" } { 3 2 } 1 -1 2 -2 3 -3 4 -4 5 -5 0 0"#);
    assert_eq!(leaves(&flat), "[[1, -1], [4, -4], [2, -2], [5, -5], [3, -3], [0, 0]]");
    let listed = game(
        r#"NFG 1 D "" {"A" "B"} {{"x" "y" "z"}{"l" "r"}} ""
        {{"" 5,-5}{"" 4 -4}{"" 3,-3,}{"" 2,-2}{"one" 1,-1}} 5 4 3 2 1 0"#,
    );
    assert_eq!(leaves(&listed), leaves(&flat));
    for game in [flat, listed] {
        let again = self::game(write_game(&game, Format::Nfg).unwrap());
        assert_eq!((leaves(&again), again.infosets()), (leaves(&game), game.infosets()));
        assert_eq!(again.outcome(2).unwrap().1, game.outcome(2).unwrap().1);
    }
}

#[test]
fn a_ron_game_joins_infosets_by_label_and_adds_outcomes_on_the_path() {
    let game = game(POKER);
    assert_eq!(game.infosets().len(), 2);
    assert_eq!(leaves(&game), "[[2, -2], [1, -1], [-1, 1], [-11/10, 3/2], [-1, -1]]");
    assert_eq!(self::game(write_game(&game, Format::Ron).unwrap()), game);
}

#[test]
fn files_are_read_however_they_were_saved() {
    let text = FIGURE_1.replace("Ann", "Zoé");
    let utf16 =
        |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect();
    let mut open = false;
    let curl = |c| {
        if c == '"' {
            open = !open;
            if open { '“' } else { '”' }
        } else {
            c
        }
    };
    let variants: [Vec<u8>; 10] = [
        format!("\u{feff}{text}").into(),
        utf16(u16::to_le_bytes, &format!("\u{feff}{text}")),
        utf16(u16::to_be_bytes, &text),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace("EFG 2 R", "efg 2 r").replace("\np", "\nP").into(),
        format!("```text\n{text}```\n").into(),
        text.replace('\n', " // note\n").into(),
        text.replace(" {", "\u{a0}{").into(),
        text.chars().map(curl).collect::<String>().into(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        assert_eq!(game(bytes), game(&text), "variant {index}");
    }
}

#[test]
fn printed_doubles_and_rounded_probabilities_are_repaired_and_announced_once() {
    let read = |probability: &str, payoff: &str| {
        let leaf = format!("t \"\" 1 \"\" {{ {payoff} {payoff} }}");
        let text = format!(
            "{HEAD}c \"\" 1 \"\" {{ {} }} 0 {}",
            format!("\"\" {probability} ").repeat(3),
            leaf.repeat(3)
        );
        let loaded = read_game("f", text.as_bytes()).unwrap();
        assert_eq!(loaded.game.chance_sets()[0].odds()[0], Rational::new(1, 3));
        (loaded.game.leaves().next().unwrap()[0].to_string(), loaded.notices.len())
    };
    assert_eq!(read("1/3", "0.33333333333333"), ("33333333333333/100000000000000".into(), 0));
    assert_eq!(read("0.3333333333333333", "0.1428571428571428"), ("1/7".into(), 1));
    assert_eq!(read("0.33", "0.1428571428571428"), ("1/7".into(), 2));
    assert_eq!(read("1/3", "3.141592653589793"), ("3141592653589793/1000000000000000".into(), 0));
}

#[test]
fn a_bad_efg_is_refused_with_its_place_and_cause() {
    for (body, expected) in [
        (r#"t "" 1 "" { 1 }"#, "f:2:13: 2 payoffs expected, 1 found"),
        (r#"t "" 1 "" { 1,5 2,5 }"#, "decimal comma"),
        (r#"t "" 1 "" { 1e999999999 0 }"#, "f:2:13: \"1e999999999\": the exponent"),
        (r#"t "" 0 t "" 0"#, "f:2:8: text after the tree"),
        (r#"t "" 1"#, "outcome 1 is new here"),
        (r#"t "" 0 "" { 1 2 }"#, "outcome 0 means no outcome"),
        (r#"p "" 3 1 "" { "a" } 0"#, "f:2:6: there is no player 3"),
        (r#"p "" 1 1.5 "" { "a" } 0"#, "expected an infoset's number"),
        (r#"p "" 1 1 "" { } 0"#, "at least one action"),
        (r#"p "" 1 1 "" { "a" "b" } 0 t "" 0"#, "incomplete: the node on line 2 lacks 1 subtree"),
        (
            r#"p "" 1 1 "" { "a" } 0 p "" 1 1 0 t "" 0"#,
            "player 1 lacks perfect recall at infoset 1",
        ),
        (
            r#"c "" 1 "" { "a" 0.5 "b" 0.4 } 0"#,
            "the probabilities of chance infoset 1 are no distribution",
        ),
        (r#"c "" 1 "" { "a" 0,5 "b" 0,5 } 0"#, "decimal comma"),
        (
            "p \"\" 1 1 \"\" { \"a\" \"b\" } 1 \"\" { 1 2 }\nt \"\" 1 \"\" { 1 3 }",
            "on line 3 than on line 2",
        ),
        ("t \" 0\nt \"x\" 0", "is a quote missing on line 2?"),
    ] {
        let message = refusal(format!("{HEAD}{body}"));
        assert!(message.contains(expected), "{body}: {message}");
    }
}

#[test]
fn other_bad_files_are_refused_with_their_cause() {
    for (text, expected) in [
        (" \n".into(), "f: the file is empty"),
        ("<?xml version=\"1.0\"?><gambit:document>".into(), "no <efgfile>"),
        (r#"NFG 1 R "" { "A" "B" } { 1000000 1000000 } 1 2"#.into(), "too many cells"),
        (r#"NFG 1 R "" { "A" } { 100000000 } 1 2"#.into(), "100000000 payoffs expected, 2 found"),
        (r#"NFG 1 R "" { "A" } { 1 } { { "" 1 } } 2"#.into(), "there is no outcome 2"),
        (POKER.replace("version: 1", "version: 2, new: 0"), "not version 2"),
        (
            POKER.replace("player: \"Ann\"", "player: \"Anne\""),
            "f:4:34: the game has no player \"Anne\"; did you mean \"Ann\"?",
        ),
        (POKER.replace("\"1/3\"", "1/3"), "a fraction needs quotes"),
        (POKER.replace("\"Poker\"", "“Poker”"), "curly quotes"),
        (POKER.replace("-0.1", "-0,1"), "decimal comma"),
        (POKER.replace("\"fold\": Leaf()", "\"run\": Leaf()"), "other actions"),
        (POKER.replace("title", "titel"), "titel"),
    ] {
        let message = refusal(text);
        assert!(message.contains(expected), "{expected}: {message}");
    }
}

#[test]
fn deep_trees_never_overflow_the_stack() {
    let mut tree = GameBuilder::new(["A"]).unwrap();
    for _ in 0..50_000 {
        let set = tree.infoset(0, "", ["stop", "go"]).unwrap();
        tree.decision(set).unwrap().leaf([1]).unwrap();
    }
    tree.leaf([2]).unwrap();
    let deep = tree.finish().unwrap();
    for format in [Format::Efg, Format::Ron] {
        assert!(game(write_game(&deep, format).unwrap()) == deep);
    }
    let nested = |depth: usize| {
        let (open, close) = ("Chance(branches: {\"a\": (1, ".repeat(depth), ")})".repeat(depth));
        format!("Game(version: 1, players: [\"A\"], tree: {open}Pay([1]){close})")
    };
    assert_eq!(game(nested(1000)).node_count(), 1001);
    assert!(refusal(nested(100_000)).contains("nested too deeply"));
}

#[test]
fn awkward_labels_survive_both_tree_formats() {
    let labels = ["", "\\", "a\\\"b", "two\nlines", "“é”", "// {#", "same", "same"];
    let mut tree = GameBuilder::new(labels).unwrap();
    let chance = tree.chance_set("\\", labels.map(|l| (l, Rational::new(1, 8)))).unwrap();
    tree.title("\"").comment("\\\\").chance(chance).unwrap();
    let sets =
        [0, 7, 7, 2].map(|player| tree.infoset(player, labels[player], [labels[1]]).unwrap());
    for (index, label) in labels.into_iter().enumerate() {
        let outcome =
            tree.outcome(label, (0..8).map(|n| Rational::new(n, index as i64 + 1))).unwrap();
        tree.labelled(label).decision(sets[index % 4]).unwrap().paying(outcome).terminal().unwrap();
    }
    let awkward = tree.finish().unwrap();
    for format in [Format::Efg, Format::Ron] {
        assert_eq!(game(write_game(&awkward, format).unwrap()), awkward);
    }
}

#[test]
fn plain_labels_are_ascii_and_distinct_and_change_nothing_else() {
    assert_eq!(with_plain_labels(&game(POKER)), game(POKER));
    let text = FIGURE_1
        .replace("\"I\"", "\" ⟨é,  a⟩\"")
        .replace("\"K\"", "\"J\"")
        .replace("\"X\"", "\"J\"");
    let plain = with_plain_labels(&game(text));
    let labels: Vec<_> = plain.infosets().iter().map(|set| set.label()).collect();
    assert_eq!(labels, ["<U+00E9, a>", "J", "J", "Y", "J #2", "L"]);
    assert_eq!(leaves(&plain), leaves(&game(FIGURE_1)));
}

#[test]
fn an_nfg_is_written_only_if_nothing_is_lost() {
    assert!(matches!(write_game(&game(POKER), Format::Nfg), Err(WriteError::NotATable(_))));
    let labelled = game(r#"EFG 2 R "" { "A" } p "" 1 1 "named" { "x" } 0 t "" 1 "" { 3 }"#);
    assert!(matches!(write_game(&labelled, Format::Nfg), Err(WriteError::LabelsLost(_))));
    assert_eq!(leaves(&game(write_game(&labelled, Format::NfgDroppingLabels).unwrap())), "[[3]]");
}

#[test]
fn a_damaged_file_is_refused_or_read_as_a_game_that_can_be_written() {
    let mut random = Random::new(1);
    for text in [FIGURE_1, POKER].repeat(1500) {
        let mut bytes = text.as_bytes().to_vec();
        let at = random.below(bytes.len());
        match random.below(3) {
            0 => bytes.truncate(at),
            1 => bytes[at] = random.bits() as u8,
            _ => drop(bytes.drain(at..text.len().min(at + 5))),
        }
        if let Ok(loaded) = read_game("f", &bytes) {
            assert_eq!(
                leaves(&game(write_game(&loaded.game, Format::Efg).unwrap())),
                leaves(&loaded.game)
            );
        }
    }
}
