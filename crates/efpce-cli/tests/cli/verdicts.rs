//! Holds, fails and undecided: every "no" rests on a refutation, as every "yes" does on a witness.

use serde_json::{Value, json};

use crate::scratch::Scratch;

const CONCEPTS: [&str; 6] = ["efpce", "limit", "efce", "efcce", "nfcce", "nfce"];

#[test]
fn every_concept_has_three_endings() {
    let scratch = Scratch::new();
    // Entering and sharing is the one perfect equilibrium. An entrant who will be fought should leave.
    scratch.write("share.ron", r#"(recommend: {"door": "enter", "reply": "share"})"#);
    scratch.write("fought.ron", r#"(recommend: {"door": "enter", "reply": "fight"})"#);
    for concept in CONCEPTS {
        let verify = |device| format!("efpce verify gen:empty_threat {device} --concept {concept}");
        assert!(scratch.out(&verify("share.ron")).starts_with("Verified"));
        assert!(scratch.expect(1, &verify("fought.ron")).out.starts_with("Refuted"));
        let stopped = scratch.expect(3, &verify("share.ron --time-limit 0.000000001"));
        assert_eq!(stopped.out, "");
    }
    // The threat is dominated, which matters only under trembles.
    scratch.write("threat.ron", r#"(recommend: {"door": "leave", "reply": "fight"})"#);
    for (concept, status) in CONCEPTS.into_iter().zip([1, 1, 0, 0, 0, 0]) {
        scratch.expect(
            status,
            &format!("efpce verify gen:empty_threat threat.ron --concept {concept}"),
        );
    }
}

#[test]
fn a_limit_device_whose_family_is_not_found_is_undecided() {
    let scratch = Scratch::new();
    let (game, bare) = ("efpce verify $G/limit_only.nfg", "fixtures/inputs/limit_only.bare.json");
    for trembles in ["", "--trembles fixtures/inputs/equal.json"] {
        scratch.out(&format!("{game} $D/limit_only.family.json --concept limit {trembles}"));
        let run = scratch.expect(3, &format!("{game} {bare} --concept limit {trembles}"));
        assert!(run.err.contains("undecided"), "{}", run.err);
        // Two trembles by players 3 and 4 are rarer than one, so player 2's advice is beaten.
        scratch.expect(1, &format!("{game} {bare} --concept efpce {trembles}"));
    }
}

#[test]
fn a_false_witness_refutes_its_claim_and_not_the_concept() {
    let scratch = Scratch::new();
    let boast = r#"{"guarantee": "perfect", "witness": {}, "components":
        [{"probability": "1", "recommend": [[0], [0]]}]}"#;
    scratch.write("boast.json", boast);
    scratch.expect(1, "efpce verify gen:empty_threat boast.json");
    scratch.expect(0, "efpce verify gen:empty_threat boast.json --concept efce");
}

#[test]
fn a_proof_hides_no_caveat_and_a_goal_must_be_earned() {
    let scratch = Scratch::new();
    scratch.out("efpce solve gen:empty_threat --maximize welfare --proof true.json");
    for proof in ["", "--proof true.json"] {
        let text = scratch.out(&format!(
            "efpce verify gen:empty_threat fixtures/inputs/huge_tolerance.json {proof}"
        ));
        assert!(text.contains("within a tolerance of 100"), "{text}");
    }
    let unearned = scratch.read("fixtures/inputs/goal_not_earned.json");
    // With a bound that the value does not pass, it is still no best `perfect` device.
    for (name, bound) in [("above.json", "4"), ("equal.json", "6")] {
        scratch
            .write(name, &unearned.replace(r#""bound": "4""#, &format!(r#""bound": "{bound}""#)));
        let text = scratch.expect(1, &format!("efpce verify gen:empty_threat {name}")).out;
        assert!(
            text.contains("its goal is over `perfect` devices, and it is only `efce`"),
            "{text}"
        );
    }
}

/// Refutes each forgery of the first claim of a true proof that has `key`.
fn forge(solve: &str, key: &str, forgeries: &[&dyn Fn(&mut Value)]) {
    let scratch = Scratch::new();
    let game = solve.split(' ').next().unwrap();
    scratch.out(&format!("efpce solve {solve} --proof true.json"));
    scratch.out(&format!("efpce verify {game} --proof true.json"));
    for forgery in forgeries {
        let mut proof: Value = serde_json::from_str(&scratch.read("true.json")).unwrap();
        let mut claims = proof["claims"].as_array_mut().unwrap().iter_mut();
        forgery(claims.find(|claim| claim[key].get(0).is_some()).unwrap());
        scratch.write("forged.json", &proof.to_string());
        let text = scratch.expect(1, &format!("efpce verify {game} --proof forged.json")).out;
        assert!(text.starts_with("Refuted"), "{text}");
    }
}

#[test]
fn forged_dominance_is_refuted() {
    // Fight (2) falls to share (3), and only then does leave (0) fall to enter (1).
    forge(
        "gen:empty_threat --maximize welfare",
        "never_advised",
        &[
            &|claim| claim["never_advised"] = json!([[3, 2]]),
            &|claim| claim["never_advised"] = json!([[0, 1], [2, 3]]),
            &|claim| claim["never_advised"] = json!([[2, 2]]),
            &|claim| claim["never_advised"] = json!([]),
            &|claim| claim["over"] = json!("efce"),
        ],
    );
}

#[test]
fn forged_bounds_under_trembles_are_refuted() {
    forge(
        "gen:random,depth=3,payoffs=4,seed=45 --maximize welfare --concept limit --trembles fixtures/inputs/equal.json",
        "rows",
        &[
            &|claim| claim["bound"] = json!("-100"),
            &|claim| claim["rows"] = json!([]),
            &|claim| claim["rows"][0]["multiplier"] = json!(["-1"]),
            &|claim| claim["rows"][0]["heard"] = json!([]),
            &|claim| claim["over"] = json!("efce"),
            &|claim| claim["trembles"] = json!({"default": ["1/10"]}),
        ],
    );
}
