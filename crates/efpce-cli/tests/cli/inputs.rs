//! The files that people have, and the places that they write to.

use crate::scratch::Scratch;

/// A scratch folder that holds the files of `fixtures/inputs`.
pub(crate) fn inputs() -> Scratch {
    let scratch = Scratch::new();
    scratch.out("cp fixtures/inputs/* .");
    scratch
}

#[track_caller]
pub(crate) fn has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

#[test]
fn small_odds_are_read_exactly_and_an_older_device_is_told_so() {
    let scratch = inputs();
    assert_eq!(scratch.json("efpce solve small_odds.efg --json")["payoffs"][0], "1");
    scratch.write(
        "old.json",
        r#"{"guarantee": "efce", "payoffs": ["33749999999999784/33749999999999999", "0"],
            "components": [{"probability": "1", "recommend": [[], []]}]}"#,
    );
    has(
        &scratch.expect(1, "efpce verify small_odds.efg old.json").err,
        "probabilities are now read exactly",
    );
}

#[test]
fn literal_numbers_decline_every_repair() {
    let scratch = inputs();
    scratch.write("a.nfg", r#"NFG 1 R "" { "A" } { 1 } 11.85979428891605"#);
    let payoff =
        |flag| scratch.json(&format!("efpce solve a.nfg --json {flag}"))["payoffs"][0].clone();
    assert_eq!(payoff(""), "1185339/99946");
    assert_eq!(payoff("--literal-numbers"), "237195885778321/20000000000000");
    has(&scratch.expect(2, "efpce info small_odds.efg --literal-numbers").err, "not 1");
}

#[test]
fn an_ignored_key_of_a_profile_is_named() {
    let scratch = inputs();
    for (edit, note) in [
        ("", "\"weigth\""),
        ("s/weigth/count/", "\"count\""),
        ("s/weigth.*/weight\":null}/", "null"),
    ] {
        let line = format!(
            "sed '{edit}' misspelt_weight.jsonl | efpce gap gen:correlation_helps - --concept efce"
        );
        let run = scratch.expect(0, &line);
        has(&run.err, note);
        has(&run.err, "`weight`");
    }
    let line = "sed s/weigth/weight/ misspelt_weight.jsonl | efpce gap gen:correlation_helps - --concept efce";
    let run = scratch.expect(0, line);
    has(&run.out, "1/100");
    assert_eq!(run.err, "");
}

#[test]
fn streams_are_added_to_and_links_are_followed() {
    let scratch = inputs();
    let game = scratch.out("efpce convert gen:figure1 -");
    for (name, redirect) in [("/dev/stdout", ">>"), ("/dev/stderr", "2>>"), ("/dev/fd/3", "3>>")] {
        scratch.out(&format!(
            "echo first > log; efpce convert gen:figure1 {name} --format efg {redirect} log"
        ));
        assert_eq!(scratch.read("log"), format!("first\n{game}"), "{name}");
    }
    let piped =
        scratch.run("(efpce convert gen:leduc /dev/stdout --format efg; echo $? > status) | true");
    assert_eq!((piped.err.as_str(), scratch.read("status").as_str()), ("", "0\n"));
    scratch.out("ln -s new.efg link.efg; efpce convert gen:figure1 link.efg; test -L link.efg");
    assert_eq!(scratch.read("new.efg"), game);
    has(
        &scratch.expect(2, "ln -s loop.efg loop.efg; efpce convert gen:figure1 loop.efg").err,
        "circle",
    );
}

#[test]
fn two_outputs_that_are_one_file_are_refused_before_the_game_is_read() {
    let scratch = inputs();
    scratch.write("old.json", "kept");
    scratch.out("mkdir d lps; ln -s . here; ln -s c.json link.json; ln old.json hard.json");
    for outputs in [
        "-o c.json --proof ./c.json",
        "-o c.json --proof \"$PWD/d/../c.json\"",
        "-o here/c.json --proof c.json",
        "-o link.json --proof c.json",
        "-o old.json --proof hard.json",
        "-o old.json >> old.json",
        "-o - --proof old.json >> hard.json",
        "-o /dev/fd/3 --proof old.json 3>> old.json",
        "-o c.json --dump-lp ./c.json",
        "--proof lps/000001.mps --dump-lp here/lps",
    ] {
        let error = scratch.expect(2, &format!("efpce solve absent --maximize 1 {outputs}")).err;
        assert!(
            error.contains("same file") || error.contains("needs that name"),
            "{outputs}: {error}"
        );
    }
    has(&scratch.expect(2, "efpce verify absent d.json -o old.json >> old.json").err, "same file");
    has(&scratch.expect(2, "efpce frontier absent -o plot.svg > plot.svg").err, "same file");
    assert_eq!(scratch.read("old.json"), "kept");
    scratch
        .out("efpce solve gen:figure1 --maximize 1 -o c.json --proof d/c.json --dump-lp d > log");
    scratch.out("efpce verify gen:figure1 c.json --proof d/c.json");
}

#[test]
fn plain_labels_tell_all_actions_apart() {
    let scratch = inputs();
    has(&scratch.out("efpce convert twin_actions.efg - --plain-labels"), r#"{ "go" "go #2" }"#);
    scratch
        .write("a.efg", r#"EFG 2 R "" { "A" } "né" c "" 1 "" { "" 1/2 "" 1/2 } 0 t "" 0 t "" 0"#);
    let text = scratch.out("efpce convert a.efg - --plain-labels");
    has(&text, r#"{ "1" 1/2 "2" 1/2 }"#);
    assert!(text.is_ascii());
}

#[test]
fn a_wide_fraction_is_written_as_a_decimal_or_noted() {
    let scratch = inputs();
    let run = scratch.expect(0, "efpce convert ten_decimals.nfg - --format nfg");
    has(&run.out, " 0.1234567891");
    assert_eq!(run.err, "");
    has(&scratch.expect(0, "efpce convert ten_decimals.nfg - --format efg").err, "32 bits");
    // The second ends, but would be read back as 1/3.
    for fraction in ["1/30000000001", "3333333333333333/10000000000000000"] {
        scratch.write("a.nfg", &format!(r#"NFG 1 R "" {{ "A" }} {{ 1 }} {fraction}"#));
        let run = scratch.expect(0, "efpce convert a.nfg - --format nfg");
        has(&run.out, fraction);
        has(&run.err, "32 bits");
    }
}

#[test]
fn tables_and_workbooks_are_games() {
    let scratch = inputs();
    scratch.out("gzip < workbook.gbt > packed.gbt; efpce convert workbook.gbt written.csv");
    for file in ["sheet.csv", "two_matrices.txt", "workbook.gbt", "packed.gbt", "written.csv"] {
        let device = scratch.json(&format!("efpce solve {file} --json"));
        assert_eq!(device["payoffs"], serde_json::json!(["1", "1"]), "{file}");
    }
    scratch.write("one.csv", "3,-1\n-1,1\n");
    has(&scratch.expect(2, "efpce solve one.csv").err, "--zero-sum");
    // The value of a mixed 2 × 2 game is (ad − bc) / (a + d − b − c).
    assert_eq!(scratch.json("efpce solve one.csv --zero-sum --json")["payoffs"][0], "1/3");
    scratch.write(
        "entity.gbt",
        r#"<!DOCTYPE d [<!ENTITY e SYSTEM "ten_decimals.nfg">]><nfgfile>&e;</nfgfile>"#,
    );
    has(&scratch.expect(2, "efpce info entity.gbt").err, "entities are not expanded");
    has(
        &scratch.expect(2, "sed 's/5 1 1/5 x 1/' workbook.gbt | efpce info -").err,
        "<stdin>:6:13:",
    );
}

#[test]
fn other_programs_files_are_named() {
    let scratch = inputs();
    scratch.write("a.agg", "#AGG\n2\n2\n0\n2 2\n");
    for (file, name) in [
        ("tensor.npy", "NumPy"),
        ("explorer.xml", "Game Theory Explorer"),
        ("lite.game", "LiteEFG"),
        ("tracer.gam", "GameTracer"),
        ("a.agg", "action-graph"),
    ] {
        has(&scratch.expect(2, &format!("efpce info {file}")).err, name);
    }
}

#[test]
fn a_broken_tree_names_its_lines() {
    let scratch = Scratch::new();
    let info = |status, nodes: &[&str]| {
        scratch.write("a.efg", &format!("EFG 2 R \"\" {{ \"A\" \"B\" }}\n{}", nodes.join("\n")));
        scratch.expect(status, "efpce info a.efg").err
    };
    let (root, leaf) = (r#"p "" 1 1 "I" { "l" "r" } 0"#, r#"t "" 0"#);
    let (own, other) = (r#"p "" 1 2 "J" { "x" } 0"#, r#"p "" 2 1 "K" { "x" } 0"#);
    has(&info(2, &[root, own, leaf, own, leaf]), "on lines 3 and 5");
    has(&info(2, &[root, own]), "line 3 lacks 1 subtree, the node on line 2 lacks 1 subtree");
    has(&info(2, &[root, leaf, leaf, leaf]), "or a node");
    info(0, &[root, other, leaf, r#"p "" 2 1 "K" 0"#, leaf]);
    has(&info(2, &[root, other, leaf, r#"p "" 2 1 "L" 0"#, leaf]), "another name");
}

#[test]
fn claims_that_contradict_the_device_are_refuted_and_others_are_called_trusted() {
    let scratch = inputs();
    let verdict = |status, file| {
        scratch.expect(status, &format!("efpce verify gen:empty_threat {file}.json")).out
    };
    has(&verdict(1, "best_limit_below_value"), "best `limit` value, -50");
    has(&verdict(1, "negative_gain"), "-5, is negative");
    has(&verdict(0, "status_without_best_limit"), "is taken on trust");
    let tolerant = verdict(0, "huge_tolerance");
    has(&tolerant, "Taken on trust: its bound, 6");
    has(&tolerant, "within a tolerance of 100");
}

#[test]
fn a_dump_neither_mixes_with_nor_deletes_what_a_folder_holds() {
    let scratch = Scratch::new();
    let dump = "efpce solve gen:figure1 --method columns --dump-lp lps";
    scratch.out(&format!(
        "{dump}; cp lps/000001.mps lps/000999.mps; echo mine > lps/notes.mps; {dump}"
    ));
    assert!(
        !scratch.path("lps/000999.mps").exists()
            && scratch.path("lps/earlier-1/000999.mps").exists()
    );
    assert_eq!(scratch.read("lps/notes.mps"), "mine\n");
    has(&scratch.read("lps/000001.mps"), "* obj k=");
    has(&scratch.expect(2, &format!("echo mine > lps/000001.mps; {dump}")).err, "did not write");
    assert_eq!(scratch.read("lps/000001.mps"), "mine\n");
}
