//! Tables as people keep them, and the devices that go with them.

use crate::inputs::{has, inputs};

/// The strategies of each player, and the payoffs of each profile with the first player's strategy
/// changing fastest.
fn read(arguments: &str) -> String {
    let nfg = inputs().expect(0, &format!("efpce convert {arguments} - --format nfg")).out;
    let after_players = nfg.split_once('}').unwrap().1.replace(['"', '{'], "");
    after_players.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_table_is_the_game_that_it_shows() {
    let sexes = "X Y } X Y } } 5 2 0 0 0 0 2 5";
    let dilemma = "C D } C D } } 4 4 6 0 0 6 1 1";
    for (arguments, game) in [
        ("marked_dilemma.csv", "talk quiet } talk quiet } } 1 1 0 5 5 0 3 3"),
        ("side_by_side.txt", sexes),
        ("side_by_side.csv", sexes),
        ("margins_row.csv --zero-sum", "a1 a2 } b1 b2 } } 4 -4 2 -2 1 -1 3 -3"),
        ("r_table.txt --zero-sum", "1 2 } V1 V2 } } 1 -1 3 -3 2 -2 4 -4"),
        ("pandas_index.csv --zero-sum", "0 1 } L R } } 3 -3 4 -4 0 0 1 -1"),
        ("long.csv", "high low } high low } } 60 60 70 20 20 70 30 30"),
        ("long_numbered.csv", "2 2 } 60 60 70 20 20 70 30 30"),
        ("row_labels.txt", "opera match } 1 2 } } 3 2 0 0 0 0 2 3"),
        ("dollars.csv", "C D } C D } } 3 3 5 0 0 5 1 1"),
        ("workbook.xlsx", "high low } high low } } 6 6 7 2 2 7 3 3"),
        ("workbook.xlsx --sheet Sheet", "high low } high low } } 6 6 7 2 2 7 3 3"),
        ("array.tex", dilemma),
        ("sgame.tex", dilemma),
        ("julia_tuples.txt", "2 2 } 4 4 6 0 0 6 1 1"),
        ("r_printed.txt --zero-sum", "2 2 } 4 -4 2 -2 1 -1 3 -3"),
        ("printed_array.txt --zero-sum", "3 3 } 0 0 1 -1 -1 1 -1 1 0 0 1 -1 1 -1 -1 1 0 0"),
        (
            "boxes.txt",
            "1 2 } 1 2 } Box 1 Box 2 } } 5 1 3 3 3 4 4 4 2 1 7 8 2 6 1 6 8 5 8 2 7 7 6 6",
        ),
        (
            "long_three.csv",
            "in out } in out } in out } } -1 -1 -1 0 1 1 1 0 1 0 0 3 1 1 0 0 3 0 3 0 0 0 0 0",
        ),
    ] {
        assert_eq!(read(arguments), game, "{arguments}");
    }
    // Each deck's wins and losses add up to 1, so the value is a half.
    assert_eq!(inputs().json("efpce solve percent.csv --zero-sum --json")["payoffs"][0], "1/2");
}

#[test]
fn a_refusal_names_the_cell_or_the_readings() {
    let scratch = inputs();
    for (arguments, message) in [
        ("accounting_first_row.csv --zero-sum", "2:4: \"(4)\" may be 4 or, in accounts, -4"),
        ("nan_column.csv --zero-sum", "1:1: \"nan\" stands where a payoff"),
        ("empty_column.csv", "2:11: the cell below \"M\" is empty"),
        ("side_by_side.csv --zero-sum", "two matrices side by side, so --zero-sum"),
        ("long_numbered.csv --zero-sum", "--layout profiles"),
        ("long.csv --zero-sum", "one row to a profile"),
        ("nashpy_printed.txt", "how nashpy prints a game"),
        ("workbook.xlsx --sheet Costs", "no sheet \"Costs\", only \"Sheet\""),
        ("long.csv --sheet 1", "--sheet does not apply"),
    ] {
        has(&scratch.expect(2, &format!("efpce info {arguments}")).err, message);
    }
    let edited = |edit| scratch.expect(2, &format!("sed {edit} long.csv | efpce info -")).err;
    has(&edited("4d"), r#"no row has the profile ("low", "high")"#);
    has(&edited("3p"), r#"4:1: the profile ("high", "low") is on line 3 too"#);
    scratch.out("sed 1d nashpy_printed.txt | efpce info -");
    scratch.out("efpce info long_numbered.csv --zero-sum --layout matrix");
}

#[test]
fn an_answer_shows_how_its_table_was_read() {
    let run = inputs().expect(0, "efpce solve margins_row.csv --zero-sum");
    has(&run.out, "A table of 2 × 2. Row: a1, a2; Column: b1, b2");
    has(&run.err, "\"Row min\" was left out");
    let renamed = "sed 's/Row min/worst/' margins_row.csv | efpce info - --zero-sum";
    has(&inputs().expect(0, renamed).err, "the last column has just the minima");
}

#[test]
fn convert_writes_one_row_to_a_profile() {
    let scratch = inputs();
    for (file, flag) in [("long_three.csv", ""), ("boxes.txt", ""), ("chicken.csv", "--long")] {
        let nfg = |file| scratch.expect(0, &format!("efpce convert {file} - --format nfg")).out;
        scratch.expect(0, &format!("efpce convert {file} out.csv {flag}"));
        has(&scratch.read("out.csv"), "payoff of");
        assert_eq!(nfg("out.csv"), nfg(file));
    }
}

#[test]
fn devices_are_read_as_people_have_them() {
    let scratch = inputs();
    scratch.write("turned.csv", ",dare,yield\nyield,1/3,1/3\ndare,0,1/3");
    // (5 + 1 + 6) / 3, and (5 + 1 + 6 + 0) / 4.
    for (device, payoff) in [
        ("chicken_joint.csv", "4"),
        ("turned.csv", "4"),
        ("chicken_gambit.txt", "3"),
        ("chicken_mixed.json", "3"),
    ] {
        let verdict = scratch.json(&format!("efpce verify chicken.csv {device} --json"));
        assert_eq!(verdict["payoffs"], serde_json::json!([payoff, payoff]), "{device}");
    }
    let refused = |edit| scratch.expect(2, &format!("{edit} | efpce verify chicken.csv -")).err;
    has(&refused("sed 1s/dare/duck/ chicken_joint.csv"), "\"duck\" is not");
    has(&refused("sed p chicken_gambit.txt"), "second equilibrium");
    has(&refused("echo NE,1,0,1"), "3 probabilities, but the game has 4 actions");
    has(&refused("echo '[[0.5, 0.5], [0.5, 0.5]]'"), "\"recommend\"");
}

#[test]
fn rounded_decimals_are_told_of_the_fractions_that_hold() {
    let scratch = inputs();
    let line = "efpce verify stag_three.nfg stag_three.rounded.json";
    has(&scratch.expect(1, line).err, "1/3 for 0.333333");
    let far = "sed 's/0.333333/0.142857/g; s/0.666667/0.857143/g' stag_three.rounded.json";
    assert_eq!(scratch.expect(1, &format!("{far} | efpce verify stag_three.nfg -")).err, "");
}

#[test]
fn plays_too_long_to_list_are_refused() {
    let scratch = inputs();
    let own = vec!["[0.5, 0.5]"; 4000].join(",");
    scratch.write("even.json", &format!(r#"{{"recommend": [[{own}], [{own}]]}}"#));
    let line = "efpce outcomes gen:centipede,moves=8000 even.json --json";
    has(&scratch.expect(2, line).err, "more than 25,000,000 moves");
}
