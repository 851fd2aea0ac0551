//! A mediator who knows the state, the exact supremum, proofs in words, and play prescribed in part.

use serde_json::json;

use crate::scratch::Scratch;

const SIGNAL: &str = "efpce solve gen:persuasion --informed --maximize Prosecutor";

/// A folder with the prosecutor's best signal, and its proof.
fn with_signal() -> Scratch {
    let scratch = Scratch::new();
    scratch.out(&format!("{SIGNAL} -o signal.json --proof proof.json"));
    scratch
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn only_a_device_with_states_is_of_version_2() {
    let scratch = with_signal();
    let blind = "efpce solve gen:persuasion --maximize Prosecutor";
    assert!(
        scratch.out(&format!("{blind} -o blind.json --proof its.json")).contains("use --informed")
    );
    assert!(!scratch.out(SIGNAL).contains("--informed"));
    assert!(!scratch.out("efpce solve gen:empty_threat --maximize 1").contains("--informed"));
    for (name, version) in [("signal", 2), ("proof", 2), ("blind", 1), ("its", 1)] {
        assert_eq!(scratch.json(&format!("cat {name}.json"))["version"], version, "{name}");
    }
    for (name, [from, to]) in [("signal", [2, 1]), ("blind", [1, 2]), ("signal", [2, 3])] {
        let [from, to] = [from, to].map(|version| format!("\"version\": {version}"));
        scratch.write("other.json", &scratch.read(&format!("{name}.json")).replace(&from, &to));
        assert!(
            scratch.expect(2, "efpce verify gen:persuasion other.json").err.contains("version")
        );
    }
    for command in ["solve", "compare", "frontier", "report -o page.html"] {
        let refusal =
            scratch.expect(2, &format!("efpce {command} gen:empty_threat --informed")).err;
        assert!(refusal.contains("--informed needs a state"), "{refusal}");
    }
}

#[test]
fn no_proof_passes_for_the_other_kind_of_mediator() {
    let scratch = with_signal();
    scratch.out(
        "efpce solve gen:persuasion --maximize 1 --concept efce -o blind.json --proof its.json",
    );
    scratch.out("efpce verify gen:persuasion signal.json --proof proof.json");
    scratch.expect(1, "efpce verify gen:persuasion signal.json --proof its.json");
    scratch.expect(1, "efpce verify gen:persuasion blind.json --proof proof.json");
    // The bound of 0 is false of an informed mediator, with or without multipliers for the priors.
    let mut forged = scratch.json("cat its.json");
    (forged["version"], forged["informed"]) = (json!(2), json!(true));
    for demands in [json!([]), json!(["0", "0"])] {
        forged["claims"][0]["demands"] = demands;
        scratch.write("forged.json", &forged.to_string());
        let status = scratch.run("efpce verify gen:persuasion --proof forged.json").status;
        assert!(matches!(status, 1 | 2), "{status}");
    }
}

#[test]
fn every_command_heeds_the_state() {
    let scratch = with_signal();
    let on = |command: &str| format!("efpce {command} gen:persuasion signal.json");
    // Were its states dropped, this device would convict 3/5 of the innocent, and the judge would disobey.
    assert_eq!(scratch.json(&on("outcomes --given innocent --json"))["payoffs"][0], "3/7");
    assert_eq!(scratch.json(&on("classify --json"))["concepts"]["efpce"]["verdict"], "holds");
    assert_eq!(
        scratch.json(&on("explain --json"))["infosets"][0]["cases"][0]["beliefs"],
        json!(["1/2", "1/2"])
    );
    for concept in ["efpce", "efce", "efcce", "nfcce", "nfce"] {
        assert_eq!(scratch.json(&on(&format!("gap --json --concept {concept}")))["gain"], "0");
    }
    let perturbed = on("perturb --epsilon 1/100") + " | efpce verify gen:persuasion - --json";
    assert_eq!(scratch.json(&perturbed)["informed"], true);
    // In the extended game of an honest signal, the judge is always right.
    let honest = r#"(components: [(state: "guilty", recommend: {"Judge": "convict"}), (state: ["innocent"], recommend: {"Judge": "acquit"})])"#;
    scratch.write("honest.ron", honest);
    let extended = "efpce extend gen:persuasion honest.ron | efpce solve - --json";
    assert_eq!(scratch.json(extended)["payoffs"], json!(["3/10", "1"]));
    let plays = scratch.out(&on("sample --play -n 200 --format csv"));
    assert!(!plays.lines().any(|play| play.contains("guilty") && play.contains("acquit")));
    let samples =
        "efpce sample gen:persuasion honest.ron -n 50 | efpce outcomes gen:persuasion - --json";
    assert_eq!(scratch.json(samples)["payoffs"], json!(["3/10", "1"]));
    scratch.out(&on("draw -o tree.svg"));
    assert!(scratch.read("tree.svg").contains("3/7"));
    scratch.out(&on("report -o page.html"));
    assert!(scratch.read("page.html").contains("Posteriors on hearing them"));

    let implement = "efpce solve gen:persuasion --implement signal.json";
    assert!(scratch.expect(2, implement).err.contains("--informed"));
    assert_eq!(scratch.json(&format!("{implement} --informed --json"))["payoffs"][0], "3/5");
}

#[test]
fn states_that_are_wrong_are_named() {
    let scratch = Scratch::new();
    let part = |head: &str| format!(r#"({head} recommend: {{"Judge": "convict"}})"#);
    for (heads, status, cause) in [
        (
            [r#"state: [0], probability: "1/2","#, r#"state: [1], probability: "1/2","#],
            1,
            "prior 3/10",
        ),
        ([r#"state: "guilt","#, "state: [1],"], 2, "no state \"guilt\""),
        (["state: [0, 0],", "state: [1],"], 2, "one too many"),
        (["state: [],", "state: [1],"], 2, "not whole"),
        (["state: [2],", "state: [1],"], 2, "move of chance"),
        (["state: [0],", r#"probability: "7/10","#], 2, "component 2 has no \"state\""),
    ] {
        scratch.write("hand.ron", &format!("(components: [{}])", heads.map(part).join(", ")));
        let run = scratch.expect(status, "efpce verify gen:persuasion hand.ron");
        assert!((run.out.clone() + &run.err).contains(cause), "{run:?}");
        scratch.expect(2, "efpce outcomes gen:persuasion hand.ron");
    }
}

#[test]
fn a_supremum_is_verified_and_said_not_to_be_attained() {
    // Both stay out only if the owner fights, which pays only if both have come in. A tremble of one is far likelier than
    // that, so the mediator must send both in now and then, however seldom.
    let (scratch, game) = (Scratch::new(), "fixtures/informed/two_entrants.efg");
    let mut best =
        scratch.json(&format!("efpce solve {game} --maximize Owner -o best.json --json"));
    let supremum = &best["objective"]["supremum"];
    assert_eq!((&supremum["value"], &supremum["attained"]), (&json!("5"), &json!(false)));
    assert!(
        scratch
            .out(&format!("efpce verify {game} best.json"))
            .contains("attains the supremum is taken on trust")
    );
    scratch.expect(1, &format!("efpce solve {game} --at-least Owner=5"));

    let weights = best["objective"]["supremum"]["weights"].as_array_mut().unwrap();
    weights.rotate_left(1);
    scratch.write("forged.json", &best.to_string());
    scratch.expect(1, &format!("efpce verify {game} forged.json"));
}

#[test]
fn a_proof_in_words_has_the_multipliers_of_a_derivation() {
    let scratch = with_signal();
    scratch.out("efpce verify gen:persuasion --proof proof.json --appendix proof.txt");
    let words = squeezed(&scratch.read("proof.txt"));
    // Convictions are P(guilty, convict) + P(innocent, convict), and so at most twice the first.
    for part in [
        "1 × Judge, told convict at verdict, does not gain by playing acquit.",
        "P(guilty, convict) - P(innocent, convict) ≥ 0",
        "at most 2 in the state guilty; 0 in the state innocent. Weighted by the priors, that is 3/5.",
    ] {
        assert!(words.contains(part), "{words}");
    }
    let greedy = "efpce solve gen:persuasion --informed --at-least 1=2/3 --appendix no.tex";
    assert!(
        squeezed(&scratch.expect(1, greedy).out)
            .contains("that is -1/15. So some constraint fails.")
    );
    assert!(scratch.read("no.tex").contains("\\item $1 \\times$ Prosecutor gets at least 2/3."));
    scratch.expect(2, "efpce solve gen:persuasion --appendix none.txt");
}

#[test]
fn what_is_not_prescribed_is_free() {
    let scratch = Scratch::new();
    let solve = "efpce solve fixtures/informed/played_twice.efg --implement fixtures/informed/played_twice.first_round.ron";
    assert!(scratch.expect(2, solve).err.contains("--partial"));
    scratch.out(&format!("{solve} --partial --maximize welfare -o best.json --proof proof.json"));
    scratch.out("efpce verify fixtures/informed/played_twice.efg best.json --proof proof.json");
    let first = "efpce outcomes fixtures/informed/played_twice.efg best.json --given Row:start:B --given Col:start:r --json";
    assert_eq!(scratch.json(first)["given_probability"], "1");

    // The entrant is free. An owner who would fight can keep them out, but only if nobody trembles.
    scratch.write("fight.ron", r#"(recommend: {"reply": "fight"})"#);
    let fight = "efpce solve gen:empty_threat --implement fight.ron --partial --minimize Owner";
    assert_eq!(
        scratch.json(&format!("{fight} --concept efce --json"))["payoffs"],
        json!(["1", "5"])
    );
    scratch.expect(1, fight);

    // If all the guilty are acquitted, the judge convicts nobody.
    scratch.write(
        "lenient.ron",
        r#"(components: [(state: "guilty", recommend: {"Judge": "acquit"})])"#,
    );
    let lenient = "efpce solve gen:persuasion --informed --implement lenient.ron --partial --maximize 1 --json";
    assert_eq!(scratch.json(lenient)["payoffs"], json!(["0", "7/10"]));
}
