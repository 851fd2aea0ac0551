//! Witnesses and refutations of perfection exclude each other, and neither can be forged.

use efpce_game::proof::{Objection, Refutation, Weighted};
use efpce_game::regular::Regular;
use efpce_game::{Component, Concept, Device, Family, Game, Guarantee, Lottery, Trembles, Witness};
use efpce_num::{Cancel, Poly, Rational};
use efpce_refinement::Inquiry;
use efpce_verify::{Refuted, Verdict, Witnessed};

fn generated(spec: &str) -> Game {
    efpce_zoo::generate(spec).unwrap()
}

fn alone(advice: Vec<Lottery>) -> Device {
    Device::new(vec![Component::new(Rational::ONE, advice)])
}

fn decide(game: &Game, device: &Device) -> Verdict {
    let cancel = Cancel::new();
    Inquiry::new(game, device, None, &cancel).unwrap().decide(Guarantee::Perfect).unwrap()
}

fn holds(game: &Game, device: Device) -> bool {
    matches!(Witnessed::new(game, device, &Cancel::new()), Ok(Some(_)))
}

fn refutes(game: &Game, device: &Device, terms: Vec<Weighted>) -> bool {
    let (components, objection) = (device.components.clone(), Objection::Combination(terms));
    let refutation = Refutation { components, concept: Concept::Efpce, objection };
    Refuted::new(game, refutation, &Cancel::new()).is_ok()
}

/// The pure profiles of a game with two actions at each infoset.
fn profiles(game: &Game) -> impl Iterator<Item = Device> {
    let count = game.infosets().len();
    (0..1usize << count)
        .map(move |bits| alone((0..count).map(|at| Lottery::Certain(bits >> at & 1)).collect()))
}

/// Each pure profile of seeded games with many ties, with its verdict.
fn seeded() -> impl Iterator<Item = (Game, Device, Verdict)> {
    (0..40).flat_map(|seed| {
        let game = generated(&format!("random,players=3,depth=4,payoffs=3,hidden=80,seed={seed}"));
        let devices: Vec<Device> = profiles(&game).take(256).collect();
        devices.into_iter().map(move |device| {
            let verdict = decide(&game, &device);
            (game.clone(), device, verdict)
        })
    })
}

#[test]
fn no_device_has_both_a_witness_and_a_refutation() {
    let (mut witnessed, mut refuted) = (0, 0);
    for (game, mut device, verdict) in seeded() {
        match verdict {
            Verdict::Holds(_) => {
                witnessed += 1;
                for sequence in 0..game.sequence_count() {
                    let (infoset, action) = game.sequence(sequence);
                    let advice = &device.components[0].advice[infoset];
                    if game.infosets()[infoset].parent_sequence().is_none()
                        && *advice == Lottery::Certain(action)
                    {
                        let played = game.infosets()[infoset].sequences().start + 1 - action;
                        let term =
                            Weighted { heard: vec![sequence], played, multiplier: Rational::ONE };
                        assert!(!refutes(&game, &device, vec![term]));
                    }
                }
            }
            Verdict::Fails(found) if found.refutation().concept == Concept::Efpce => {
                refuted += 1;
                // The obedience walk, which shares nothing with the expansion, agrees under many trembles.
                for mix in 1..20usize {
                    let mut trembles = Trembles::default();
                    for sequence in 0..game.sequence_count() {
                        let (infoset, action) = game.sequence(sequence);
                        let hash = (mix * 7919 + sequence * sequence * mix * 31 + sequence) % 11;
                        let size = Rational::from(1 + hash as i64 / 3);
                        trembles.set(infoset, action, Poly::monomial(size, 1 + hash % 3));
                    }
                    device.guarantee = Some(Guarantee::Perfect);
                    device.witness = Some(Witness::new(trembles, Family::Constant));
                    assert!(!holds(&game, device.clone()));
                }
            }
            Verdict::Fails(_) => {}
            Verdict::Undecided(_) => panic!("undecided: {device:?}"),
        }
    }
    assert!(witnessed > 30 && refuted > 10, "{witnessed} and {refuted}");
}

/// One of two senders trembles. Ann's reply is best only if it is mostly the first, Bob's only if mostly the second.
fn two_listeners() -> (Game, Device) {
    let text = r#"EFG 2 R "" { "One" "Other" "Ann" "Bob" }
        c "" 1 "" { "one" 1/2 "other" 1/2 } 0
        p "" 1 1 "" { "stay" "go" } 0  t "" 1 "" { 1 1 0 0 }
        p "" 3 1 "" { "a" "b" } 0
        p "" 4 1 "" { "c" "d" } 0  t "" 2 "" { 0 0 1 0 }  t "" 3 "" { 0 0 1 2 }
        p "" 4 1 0  t "" 4 "" { 0 0 0 0 }  t "" 5 "" { 0 0 0 2 }
        p "" 2 1 "" { "stay" "go" } 0  t "" 1
        p "" 3 1 0
        p "" 4 1 0  t "" 6 "" { 0 0 0 1 }  t "" 7 "" { 0 0 0 0 }
        p "" 4 1 0  t "" 8 "" { 0 0 2 1 }  t "" 9 "" { 0 0 2 0 }"#;
    let game = efpce_formats::read_game("listeners.efg", text.as_bytes()).unwrap().game;
    (game, alone(vec![Lottery::Certain(0); 4]))
}

#[test]
fn a_forged_combination_refutes_nothing() {
    // With x and y for the two trembles, Ann needs x ≥ 2y and Bob y ≥ 2x.
    let (game, device) = two_listeners();
    let Verdict::Fails(found) = decide(&game, &device) else { panic!("it is not perfect") };
    let Objection::Combination(terms) = found.refutation().objection.clone() else { panic!() };
    assert_eq!(terms.len(), 2);
    assert!(refutes(&game, &device, terms.clone()));
    let scaled = |by: [i64; 2]| {
        let term = |(own, by): (&Weighted, i64)| Weighted { multiplier: by.into(), ..own.clone() };
        terms.iter().zip(by).map(term).collect()
    };
    assert!(refutes(&game, &device, scaled([2, 3])));
    // These leave a positive monomial uncovered, or have a negative multiplier.
    for by in [[1, 0], [0, 1], [1, 3], [3, 1], [0, 0], [-1, -1], [1, -1]] {
        assert!(!refutes(&game, &device, scaled(by)), "{by:?}");
    }
}

/// Selten's horse, in which the third player takes L with probability 1/5.
fn horse() -> (Game, Device) {
    let game = generated("selten_horse");
    let choose = |set: &efpce_game::Infoset| match set.player() {
        2 => Lottery::Mixed(vec![Rational::new(1, 5), Rational::new(4, 5)]),
        _ => Lottery::Certain(1),
    };
    let device = alone(game.infosets().iter().map(choose).collect());
    (game, device)
}

#[test]
fn a_forged_regular_witness_is_refuted() {
    let (game, device) = horse();
    let Verdict::Holds(found) = decide(&game, &device) else { panic!("Selten shows it perfect") };
    let device = found.into_parts().0;
    assert!(holds(&game, device.clone()));
    let forged = |forge: &dyn Fn(&mut Regular, &mut Trembles)| {
        let mut device = device.clone();
        let witness = device.witness.as_mut().unwrap();
        let Family::Regular(regular) = &mut witness.family else { panic!("it is not regular") };
        forge(regular, &mut witness.trembles);
        holds(&game, device)
    };
    // A moved point.
    assert!(!forged(&|regular, trembles| {
        let (infoset, action) = game.sequence(regular.unknowns[0].sequence);
        trembles.set(infoset, action, Poly::monomial(Rational::new(1000, 7), 1));
    }));
    // A dropped equation, with its unknown or without.
    assert!(!forged(&|regular, _| regular.equations.clear()));
    assert!(!forged(&|regular, _| *regular = Regular::default()));
    // An equation that is said twice makes the Jacobian singular.
    assert!(!forged(&|regular, _| {
        let mut other = regular.unknowns[0];
        other.sequence = (other.sequence + 1) % game.sequence_count();
        regular.unknowns.push(other);
        regular.equations.push(regular.equations[0].clone());
    }));
}
