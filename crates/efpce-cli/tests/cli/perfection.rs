//! Regular witnesses, enclosed devices and saved refutations.

use crate::scratch::Scratch;

const IRRATIONAL: &str = "fixtures/many_players/only_irrational_nash.nfg";

#[test]
fn an_irrational_equilibrium_is_enclosed_only_on_request() {
    let scratch = Scratch::new();
    assert_eq!(scratch.json(&format!("efpce solve {IRRATIONAL} --json"))["guarantee"], "perfect");
    let device =
        scratch.json(&format!("efpce solve {IRRATIONAL} --irrational --json -o near.json"));
    assert_eq!(device["guarantee"], "enclosed");
    assert_eq!(device["components"].as_array().unwrap().len(), 1);
    let (one, power) = device["radius"].as_str().unwrap().split_once('/').unwrap();
    assert!(power.len() >= one.len() + 30, "{}", device["radius"]);
    assert!(
        scratch
            .out(&format!("efpce verify {IRRATIONAL} near.json"))
            .starts_with("Verified: enclosed")
    );

    // The decimals themselves are no equilibrium.
    scratch
        .write("boast.json", &scratch.read("near.json").replacen("\"enclosed\"", "\"perfect\"", 1));
    scratch.expect(1, &format!("efpce verify {IRRATIONAL} boast.json"));

    let perturb = format!("efpce perturb {IRRATIONAL} near.json --epsilon 1e-3 --digits 40");
    let perturbed = scratch.json(&format!("{perturb} | tee at.json"));
    assert_eq!(perturbed["guarantee"], "approximate");
    let (gain, power) = perturbed["gain"].as_str().unwrap().split_once('/').unwrap();
    assert!(power.len() > gain.len() + 37, "{}", perturbed["gain"]);
    scratch.out(&format!("efpce verify {IRRATIONAL} at.json"));
}

#[test]
fn a_regular_witness_can_be_perturbed_exactly() {
    let scratch = Scratch::new();
    scratch.write("fifth.ron", r#"(recommend: [["across"], ["across"], [["1/5", "4/5"]]])"#);
    scratch.out("efpce verify gen:selten_horse fifth.ron -o fifth.json");
    assert!(scratch.read("fifth.json").contains("\"regular\""));
    let line = "efpce perturb gen:selten_horse fifth.json --epsilon 1e-3 | efpce verify gen:selten_horse -";
    assert!(scratch.out(line).starts_with("Verified: perturbed"));
}

#[test]
fn a_saved_refutation_is_about_one_device() {
    let scratch = Scratch::new();
    scratch.write("down.ron", r#"(recommend: [["down"], ["across"], ["left"]])"#);
    scratch.write("across.ron", r#"(recommend: [["across"], ["across"], ["right"]])"#);
    let verify = |rest: &str| format!("efpce verify gen:selten_horse {rest}");
    scratch.expect(1, &verify("down.ron --concept efpce --write-proof why.json"));
    assert!(
        scratch
            .expect(1, &verify("down.ron --concept efpce --proof why.json"))
            .out
            .starts_with("Refuted")
    );
    assert_ne!(scratch.run(&verify("across.ron --proof why.json")).status, 0);
    scratch.out(&verify("across.ron --concept efpce --write-proof none.json"));
    assert!(!scratch.path("none.json").exists());
}
