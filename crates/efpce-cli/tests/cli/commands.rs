//! The commands that take a game, or a game and a device.

use serde_json::json;

use crate::scratch::Scratch;

const THIRDS: &str = r#"Device(components: [
    (probability: "1/3", recommend: [["a", "c", "e", "h"], ["m", "p"]]),
    (probability: "1/3", recommend: [["a", "c", "e", "h"], ["n", "p"]]),
    (probability: "1/3", recommend: [["a", "d", "e", "h"], ["m", "p"]]),
])"#;

#[test]
fn the_papers_device_is_perfect_and_with_o_for_p_only_an_efce() {
    let scratch = Scratch::new();
    scratch.write("p.ron", THIRDS);
    scratch.write("o.ron", &THIRDS.replace("\"p\"", "\"o\""));
    assert_eq!(
        scratch.json("efpce verify gen:figure1 p.ron --json -o p.json")["guarantee"],
        "perfect"
    );
    assert_eq!(scratch.json("efpce verify $G/figure1.efg p.json --json")["claimed"], "perfect");
    let careless = scratch.json("efpce verify gen:figure1 o.ron --json");
    assert_eq!(
        (&careless["guarantee"], &careless["deviation"]["name"]),
        (&json!("efce"), &json!("Y"))
    );
    insta::assert_snapshot!(scratch.out("efpce verify gen:figure1 o.ron"));
}

#[test]
fn an_altered_device_is_refuted_and_an_incomplete_one_is_bad_input() {
    let scratch = Scratch::new();
    let device: serde_json::Value = scratch.json("cat $D/figure1.thirds.json");
    for (pointer, value, status) in [
        ("/components/0/probability", json!("1/2"), 1),
        ("/components/0/recommend/1/1", json!(0), 1),
        ("/components/0/recommend/1/1", json!(7), 1),
        ("/payoffs/0", json!("3"), 1),
        ("/witness/trembles/default/0", json!("1"), 1),
        ("/witness", json!(null), 2),
        ("/components/0/recommend/1", json!([0]), 2),
        ("/version", json!(2), 2),
        ("/guarantee", json!("limit"), 0),
    ] {
        let mut altered = device.clone();
        *altered.pointer_mut(pointer).unwrap() = value;
        scratch.write("altered.json", &altered.to_string());
        scratch.expect(status, "efpce verify $G/figure1.efg altered.json");
    }
    let boast = "sed 's/\"trigger\"/\"limit\"/' $D/deliberate_slip.leak.json";
    insta::assert_snapshot!(
        scratch.expect(1, &format!("{boast} | efpce verify $G/deliberate_slip.efg -")).out
    );
}

#[test]
fn a_perturbed_device_verifies_unless_epsilon_is_too_large() {
    let (scratch, perturb) =
        (Scratch::new(), "efpce perturb gen:figure1 $D/figure1.thirds.json --epsilon");
    let verdict = scratch.json(&format!("{perturb} 1e-3 | efpce verify gen:figure1 - --json"));
    assert_eq!(verdict["guarantee"], "perturbed");
    assert!(scratch.expect(3, &format!("{perturb} 1/2")).err.contains("too large"));
    scratch.expect(2, &format!("{perturb} -1"));
    scratch.expect(2, "efpce perturb gen:figure1 $D/figure1.careless.json --epsilon 1/100");
}

#[test]
fn the_gap_sees_careless_advice_off_the_path_only_under_trembles() {
    let (scratch, gap) = (Scratch::new(), "efpce gap gen:figure1 $D/figure1.careless.json");
    assert_eq!(scratch.json(&format!("{gap} --concept efce --json"))["gain"], "0");
    let trembling = scratch.json(&format!("{gap} --json"));
    // At Y, p pays player 2 exactly 1 and o pays 0, whatever player 1 does next.
    assert_eq!(
        (&trembling["players"][1]["gain"], &trembling["epsilon"]),
        (&json!("1"), &json!("1/100"))
    );
    insta::assert_snapshot!(scratch.out(gap));
}

#[test]
fn samples_are_read_back_as_a_device() {
    let scratch = Scratch::new();
    scratch.out("efpce sample gen:figure1 $D/figure1.thirds.json -n 3000 --seed 1 > s.jsonl");
    assert_eq!(scratch.read("s.jsonl").lines().count(), 3000);
    // The thirds are tight, so the gap is the sampling error of a difference of two frequencies.
    let gap = scratch.json("efpce gap gen:figure1 s.jsonl --concept efce --json");
    assert!(gap["decimal"].as_f64().unwrap() < 5.0 * (2.0f64 / 3.0 / 3000.0).sqrt());
    assert_ne!(
        scratch.out("efpce sample gen:figure1 s.jsonl -n 50"),
        scratch.out("efpce sample gen:figure1 s.jsonl -n 50 --seed 1")
    );
}

#[test]
fn figure_2_extends_to_the_papers_infosets() {
    let scratch = Scratch::new();
    scratch.write("uniform.json", r#"{"recommend": [[[0.5, 0.5], [0.5, 0.5]], [[0.5, 0.5]]]}"#);
    let info =
        scratch.json("efpce extend gen:figure2 uniform.json | efpce info - --infosets --json");
    let mut labels: Vec<_> = info["infosets"]
        .as_array()
        .unwrap()
        .iter()
        .map(|set| set["label"].as_str().unwrap())
        .collect();
    labels.sort_unstable();
    assert_eq!(labels.join(" "), "⟨I,a⟩ ⟨I,b⟩ ⟨J,ac⟩ ⟨J,ad⟩ ⟨J,bc⟩ ⟨J,bd⟩ ⟨X,m⟩ ⟨X,n⟩");
}

#[test]
fn a_game_comes_back_from_every_format_that_can_hold_it() {
    let scratch = Scratch::new();
    scratch.out("efpce gen kuhn players=3 -o a.efg && efpce convert a.efg b.ron && efpce convert b.ron c.efg");
    assert_eq!(scratch.read("a.efg"), scratch.read("c.efg"));
    scratch.out("efpce convert $G/payoff_order.nfg d.nfg && efpce convert d.nfg e.ron && efpce convert e.ron f.nfg");
    assert_eq!(scratch.read("d.nfg"), scratch.read("f.nfg"));
    assert!(scratch.expect(2, "efpce convert a.efg d.nfg").err.contains("chance moves"));
    assert_eq!(scratch.read("d.nfg"), scratch.read("f.nfg"));
    insta::assert_snapshot!(scratch.out("efpce gen figure1 --format ron"));
}

#[test]
fn info_lists_infosets() {
    insta::assert_snapshot!(Scratch::new().out("efpce info gen:figure1 --infosets"));
}

#[test]
fn bad_input_exits_2_with_its_cause_and_no_result() {
    let scratch = Scratch::new();
    for (line, cause) in [
        ("info $G/same_set_twice.efg", "player 1 lacks perfect recall at infoset 1"),
        ("info $G/payoff_missing.nfg", "12 payoffs expected, 11 found"),
        ("info $G/chance_negative.efg", "no distribution"),
        ("info nothing.efg", "cannot read nothing.efg"),
        ("info kuhn", "gen:kuhn"),
        ("info gen:khun", "kuhn"),
        ("info fixtures", "cannot read"),
        ("info -", "empty"),
        ("info $D/figure1.thirds.json", "where a game is expected"),
        ("verify gen:figure1 $G/figure1.efg", "where a device is expected"),
        ("verify gen:kuhn $D/figure1.thirds.json", "made for another game"),
        ("verify - - < $G/figure1.efg", "only one argument"),
        ("explain gen:figure1 $D/figure1.thirds.json --infoset y", "did you mean \"Y\""),
        ("gap gen:figure1 $D/figure1.thirds.json --epsilon 1/2", "less than 1"),
        ("extend gen:figure1 $D/figure1.thirds.json --trembles t.ron", "--epsilon"),
        ("convert $G/figure1.efg $G/figure1.efg", "an input"),
        ("convert gen:figure1 out.txt", "--format"),
        ("convert gen:figure1 out.efg --format ron", "different formats"),
        ("gen figure1 -o nowhere/out.efg", "cannot write"),
        ("info gen:figure1 --threads 0", "--threads"),
    ] {
        let run = scratch.expect(2, &format!("efpce {line}"));
        assert!(run.out.is_empty() && run.err.contains(cause), "{line}: {}", run.err);
    }
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let sample = "efpce sample gen:figure1 $D/figure1.thirds.json -n 1000000000000";
    let run = Scratch::new().expect(0, &format!("({sample}; echo $? >&2) | head -n 1"));
    assert_eq!((run.out.lines().count(), &*run.err), (1, "0\n"));
}

#[test]
fn every_command_has_examples_completions_and_a_section_of_the_man_page() {
    let scratch = Scratch::new();
    let (help, man, bash) = (
        scratch.out("efpce --help"),
        scratch.out("efpce man"),
        scratch.out("efpce completions bash"),
    );
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<_> = listed
        .filter_map(|line| line[2..].split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(names.contains(&"verify"));
    for name in names {
        assert!(
            scratch
                .out(&format!("efpce {name} --help"))
                .contains(&format!("Examples:\n  efpce {name}"))
        );
        assert!(man.contains(&format!("EFPCE {}", name.to_uppercase())) && bash.contains(name));
    }
}
