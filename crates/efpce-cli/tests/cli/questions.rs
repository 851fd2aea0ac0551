//! A designer's questions, their three endings, and their proofs.

use serde_json::{Value, json};

use crate::scratch::Scratch;

#[test]
fn demands_are_met_exactly_or_proved_impossible() {
    let scratch = Scratch::new();
    // The correlated equilibria have the corners (9/2, 9/2) and (6, 2), whose edge passes (24/5, 4).
    let best = scratch.json("efpce solve gen:correlation_helps --maximize 1 --at-least 2=4 --json");
    assert_eq!(
        (&best["payoffs"], &best["goal"]["status"]),
        (&json!(["24/5", "4"]), &json!("optimal"))
    );
    let capped =
        "efpce solve gen:correlation_helps --maximize 1 --at-most East=5 --concept efce --json";
    assert_eq!(scratch.json(capped)["payoffs"][0], "5");

    let greedy = "efpce solve gen:correlation_helps --at-least 1=5 --at-least 2=5 --proof no.json";
    assert!(scratch.expect(1, greedy).out.starts_with("Proved impossible"));
    let verdict = scratch.json("efpce verify gen:correlation_helps --proof no.json --json");
    assert_eq!(verdict["impossible"], true);
    // Floors of 4 can be met, so the same multipliers must not rule them out.
    scratch.write("forged.json", &scratch.read("no.json").replace(r#","5"]"#, r#","4"]"#));
    scratch.expect(1, "efpce verify gen:correlation_helps --proof forged.json");
    scratch.expect(2, "efpce verify gen:kuhn --proof no.json");
}

#[test]
fn the_worst_and_the_fairest_device_are_found() {
    let scratch = Scratch::new();
    let fair = scratch.json("efpce solve gen:correlation_helps --maximin --json");
    assert_eq!(fair["payoffs"], json!(["9/2", "9/2"]));
    // Pooling on quiche is attained by one profile, though only under trembles of different orders.
    let worst = scratch.json("efpce solve gen:beer_quiche --minimize welfare --json");
    assert_eq!(
        (&worst["guarantee"], &worst["objective"]["value"]),
        (&json!("perfect"), &json!("-3"))
    );
    assert_eq!(worst["components"].as_array().unwrap().len(), 1);
    let text = scratch.out("efpce solve gen:beer_quiche --minimize welfare --proof worst.json");
    assert!(text.contains("Objective: welfare, minimised") && !text.contains("-3"), "{text}");
    let proved = scratch.out("efpce verify gen:beer_quiche --proof worst.json");
    assert!(proved.contains("makes welfare less than "), "{proved}");
    scratch.out("efpce report gen:beer_quiche --minimize welfare -o worst.html");
    assert!(scratch.read("worst.html").contains("<th scope=row>Value<td>3<td>"));
    // East gets 2 and West 6 when only West goes, and no outcome favours West more.
    let line = "gen:correlation_helps --minimize 1,-1";
    let text = scratch.out(&format!("efpce solve {line}"));
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        text.contains("weighted 1, -1, minimised Proved best yes")
            && text.contains("Value -4 Bound -4 (every"),
        "{text}"
    );
    scratch.out(&format!("efpce report {line} -o mixed.html"));
    assert!(scratch.read("mixed.html").contains("Value<td><span class=whole>-4<"));
}

#[test]
fn play_is_made_credible_or_the_deviation_is_named() {
    let scratch = Scratch::new();
    scratch.write(
        "pool.ron",
        r#"(recommend: {"strong": "quiche", "weak": "quiche", "saw quiche": "retreat"})"#,
    );
    let pooling = scratch.json("efpce solve gen:beer_quiche --implement pool.ron --json");
    assert_eq!(
        (&pooling["guarantee"], &pooling["payoffs"]),
        (&json!("perfect"), &json!(["21/10", "9/10"]))
    );
    assert!(pooling["witness"]["trembles"]["overrides"].is_array());

    let apart =
        r#""strong": "beer", "weak": "quiche", "saw beer": "retreat", "saw quiche": "duel""#;
    scratch.write("apart.ron", &format!("(recommend: {{{apart}}})"));
    let refusal = scratch.expect(1, "efpce solve gen:beer_quiche --implement apart.ron").out;
    assert!(
        refusal.contains("at infoset weak, advised quiche, gains by playing beer"),
        "{refusal}"
    );

    scratch.write("leave.ron", r#"(recommend: {"door": "leave"})"#);
    scratch.expect(0, "efpce solve gen:empty_threat --implement leave.ron --concept efce");
    let refusal = scratch.expect(1, "efpce solve gen:empty_threat --implement leave.ron").out;
    assert!(refusal.contains("never obeys fight"), "{refusal}");
}

#[test]
fn demands_that_only_a_weaker_device_is_found_to_meet_are_undecided() {
    let scratch = Scratch::new();
    // Only `limit` devices pay so much, and no advice is dominated, so no proof says that.
    let best =
        scratch.json("efpce solve gen:limit_beats_perfect --maximize 4 --concept limit --json");
    let floor = best["payoffs"][3].as_str().unwrap();
    let run = scratch
        .expect(3, &format!("efpce solve gen:limit_beats_perfect --at-least 4={floor} --json"));
    let weaker: Value = serde_json::from_str(&run.out).unwrap();
    assert!(weaker["guarantee"] != "perfect" && weaker["payoffs"][3] == floor, "{}", run.out);
}

#[test]
fn a_bound_is_proved_or_said_to_be_taken_on_trust() {
    let scratch = Scratch::new();
    scratch.out("efpce solve gen:empty_threat --maximize welfare -o best.json --proof proof.json");
    let mut device: Value = serde_json::from_str(&scratch.read("best.json")).unwrap();
    assert_eq!([&device["objective"]["bound"], &device["objective"]["perfect_bound"]], ["6", "4"]);
    assert!(scratch.out("efpce verify gen:empty_threat best.json").contains("on trust"));
    let verdict = scratch.json("efpce verify gen:empty_threat best.json --proof proof.json --json");
    assert_eq!((&verdict["proved"], &verdict["on_trust"]), (&json!(true), &json!([])));

    device["objective"]["bound"] = "5".into();
    scratch.write("lowered.json", &device.to_string());
    scratch.expect(0, "efpce verify gen:empty_threat lowered.json");
    scratch.expect(1, "efpce verify gen:empty_threat lowered.json --proof proof.json");
    scratch.out("efpce solve gen:empty_threat --maximize 1 --proof other.json");
    scratch.expect(1, "efpce verify gen:empty_threat best.json --proof other.json");
}

#[test]
fn weak_dominance_proves_the_best_efpce_and_the_text_leads_with_that() {
    let scratch = Scratch::new();
    for (game, weights, value) in [("pirates", "1,0,0", "10"), ("two_states", "-1,-1", "-3")] {
        let solve = format!("efpce solve fixtures/inputs/{game}.efg --maximize={weights}");
        let objective = &scratch.json(&format!("{solve} --json"))["objective"];
        assert_eq!((&objective["value"], &objective["proved"]), (&json!(value), &json!(true)));
        let text = scratch.out(&solve);
        let first = text.lines().skip_while(|line| !line.starts_with("Objective")).nth(1).unwrap();
        assert!(first.contains("Proved best  yes"), "{text}");
    }
}

#[test]
fn a_value_short_of_its_bounds_is_not_proved_best() {
    let scratch = Scratch::new();
    let mut device = scratch.json("efpce solve gen:limit_beats_perfect --maximize welfare --json");
    scratch.write("best.json", &device.to_string());
    scratch.expect(0, "efpce verify gen:limit_beats_perfect best.json");
    assert_eq!(device["objective"]["proved"], false);
    device["objective"]["proved"] = true.into();
    scratch.write("short.json", &device.to_string());
    let run = scratch.expect(1, "efpce verify gen:limit_beats_perfect short.json");
    assert!((run.out + &run.err).contains("said to be proved best"));
}

#[test]
fn play_that_verify_accepts_is_implemented_and_dominated_play_is_not() {
    let scratch = Scratch::new();
    let implement = |game: &str, device: &str| {
        format!(
            "efpce solve fixtures/inputs/{game}.efg --implement fixtures/inputs/{game}.{device}"
        )
    };
    assert_eq!(
        scratch.json(&(implement("own_device", "bare.json") + " --json"))["guarantee"],
        "perfect"
    );
    scratch.expect(0, &(implement("own_limit", "json") + " --concept limit"));
    let run = scratch.expect(1, &implement("two_states", "dominated.ron"));
    assert!(run.out.starts_with("Proved impossible."), "{}", run.out);
}

#[test]
fn coarse_concepts_are_solved_verified_and_measured() {
    let scratch = Scratch::new();
    // A smuggler who must commit to the mediator in advance can be asked for more.
    scratch.out("efpce solve gen:sheriff --maximize welfare --concept nfcce -o coarse.json");
    assert!(scratch.out("efpce verify gen:sheriff coarse.json").starts_with("Verified: nfcce"));
    scratch.expect(1, "efpce verify gen:sheriff coarse.json --concept efce");
    let gain = |concept| {
        scratch.json(&format!("efpce gap gen:sheriff coarse.json --concept {concept} --json"))["gain"].clone()
    };
    assert!(gain("nfcce") == "0" && gain("efce") != "0" && gain("nfce") != "0");

    let device: Value = serde_json::from_str(&scratch.read("coarse.json")).unwrap();
    scratch.write("bare.json", &json!({"components": device["components"]}).to_string());
    assert!(scratch.expect(1, "efpce verify gen:sheriff bare.json").out.contains("coarse"));
    let declined = scratch.expect(0, "efpce solve gen:kuhn,players=3 --maximize 1 --concept nfce");
    assert!(declined.out.contains("6561 ×"), "{}", declined.out);
}

#[test]
fn concepts_are_compared_in_every_format() {
    let scratch = Scratch::new();
    // The Nash equilibria of chicken pay 9, 9 and 28/3 in all; Aumann's mediator reaches 21/2.
    let chicken = "efpce compare gen:repeated,rounds=1";
    let spans = scratch.json(&format!("{chicken} --json"))["spans"].clone();
    let values = |row: usize| ["worst", "best"].map(|end| spans[row][end]["value"].clone());
    assert_eq!(values(0), ["9", "28/3"]);
    assert_eq!(
        (&spans[0]["best"]["proved"], &spans[0]["best"]["bound"]),
        (&json!(false), &json!("21/2"))
    );
    assert!((2..6).all(|row| values(row)[1] == "21/2" && spans[row]["best"]["proved"] == true));
    assert!(
        scratch
            .out(&format!("{chicken} --format csv"))
            .contains("\nefce,best,21/2,10.5,21/2,true\n")
    );
    assert!(
        scratch.out(&format!("{chicken} --format latex")).contains("28/3 & found, at most 21/2")
    );
    assert!(scratch.out(chicken).contains("found, at most 21/2"));
}

#[test]
fn a_comparison_in_latex_says_all_that_the_text_says() {
    let scratch = Scratch::new();
    let line = "efpce compare gen:beer_quiche --informed";
    let (text, latex) = (scratch.out(line), scratch.out(&format!("{line} --format latex")));
    assert!(text.contains("proved*") && text.contains("* Within"), "{text}");
    let latex = latex.replace("\\approx", "≈").replace(['{', '}', '$'], "");
    let mut rest = latex.as_str();
    for word in text.split_whitespace() {
        rest = rest.split_once(word).unwrap_or_else(|| panic!("{word} is lost in {latex}")).1;
    }
}

#[test]
fn a_frontier_takes_two_of_many_players() {
    let scratch = Scratch::new();
    assert!(scratch.expect(2, "efpce frontier gen:selten_horse").err.contains("--players"));
    scratch.expect(2, "efpce frontier gen:selten_horse --players 1,1");
    let found = scratch.json("efpce frontier gen:selten_horse --players 3,1 --json");
    assert_eq!(found["players"], json!([2, 0]));
    let best = scratch.json("efpce solve gen:selten_horse --maximize 3 --concept efce --json");
    let corners = found["efce"]["corners"].as_array().unwrap();
    assert!(corners.iter().any(|corner| corner["payoffs"][0] == best["payoffs"][2]), "{found}");
}
