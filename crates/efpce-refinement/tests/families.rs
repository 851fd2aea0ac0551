//! Mixed perfect equilibria that come without a witness.

use std::path::Path;

use efpce_game::{Component, Device, Family, Game, GameBuilder, Guarantee, Lottery, Trembles};
use efpce_incentives::{PerturbedGame, SequenceForm};
use efpce_num::{Cancel, Poly, Rational, Scalar};
use efpce_refinement::{Fine, Flaw, Mixing, strongest};

fn read(name: &str) -> Vec<u8> {
    std::fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/many_players").join(name),
    )
    .unwrap()
}

fn game(name: &str) -> Game {
    efpce_formats::read_game(name, &read(name)).unwrap().game
}

fn mixed(p: i64, q: i64) -> Lottery {
    Lottery::Mixed(vec![Rational::new(p, p + q), Rational::new(q, p + q)])
}

fn judged(game: &Game, advice: Vec<Lottery>) -> efpce_refinement::Strongest {
    strongest(game, &Device::new(vec![Component::new(Rational::ONE, advice)]), &Cancel::new())
        .unwrap()
}

/// Kreps and Wilson (1982), and Selten (1975).
#[test]
fn the_chain_stores_and_the_horse_are_found_perfect() {
    for name in ["chain_store_2", "chain_store_3_likely_tough", "selten_horse"] {
        let game = game(&format!("{name}.efg"));
        let device =
            efpce_formats::read_device(name, &read(&format!("{name}.bare.json")), &game).unwrap();
        let found = strongest(&game, &device, &Cancel::new()).unwrap();
        assert_eq!(found.device.guarantee, Some(Guarantee::Perfect), "{name}");
        assert_eq!(found.device.components, device.components);
    }
}

/// Two senders both stay. The receiver mixes after a tremble, which needs one of them to tremble just 7/11
/// as often as the other.
#[test]
fn the_size_of_a_slip_is_solved_for() {
    let mut tree = GameBuilder::new(["One", "Other", "Receiver"]).unwrap();
    let coin = tree
        .chance_set("", [("one", Rational::new(1, 2)), ("other", Rational::new(1, 2))])
        .unwrap();
    let reply = tree.infoset(2, "reply", ["left", "right"]).unwrap();
    tree.chance(coin).unwrap();
    for (sender, [left, right]) in [[11, 0], [0, 7]].into_iter().enumerate() {
        let choice = tree.infoset(sender, "", ["stay", "go"]).unwrap();
        tree.decision(choice).unwrap().leaf([1, 1, 0]).unwrap();
        tree.decision(reply).unwrap().leaf([0, 0, left]).unwrap().leaf([0, 0, right]).unwrap();
    }
    let found = judged(
        &tree.finish().unwrap(),
        vec![Lottery::Certain(0), mixed(1, 1), Lottery::Certain(0)],
    );
    assert_eq!(found.device.guarantee, Some(Guarantee::Perfect));
    let trembles = found.device.witness.unwrap().trembles;
    let times = |bound: &Poly, factor: i64| bound.times(&Rational::from(factor).into());
    assert_eq!(times(trembles.bound(0, 1), 11), times(trembles.bound(2, 1), 7));
}

/// Jordan (1993), with unequal stakes: each player wants to match the next, and the last to differ from
/// the first. A match on heads pays `stake`, so the next player must show heads at odds of 1 to stake.
fn ring() -> Game {
    let mut tree = GameBuilder::new(["A", "B", "C"]).unwrap();
    let sets = [0, 1, 2].map(|player| tree.infoset(player, "", ["heads", "tails"]).unwrap());
    let matching = |own: usize, next: usize, stake: i64| [[stake, 0], [0, 1]][own][next];
    tree.decision(sets[0]).unwrap();
    for a in 0..2 {
        tree.decision(sets[1]).unwrap();
        for b in 0..2 {
            tree.decision(sets[2]).unwrap();
            for c in 0..2 {
                tree.leaf([matching(a, b, 2), matching(b, c, 3), matching(1 - c, a, 4)]).unwrap();
            }
        }
    }
    tree.finish().unwrap()
}

fn find(game: &Game, listed: &[bool]) -> Result<Vec<Lottery<Poly>>, Flaw> {
    let (form, trembles, cancel) = (SequenceForm::new(game), Trembles::default(), Cancel::new());
    let tiny = Fine::from_rational(&Rational::new(1, 1 << 30));
    let wishes = vec![Rational::new(1, 2); listed.len()];
    let mixing = Mixing::find(
        &PerturbedGame::new(&form, trembles.at(game, &tiny)),
        listed,
        &wishes,
        &cancel,
    )?;
    let exact = PerturbedGame::new(&form, trembles.at(game, &Poly::epsilon()));
    Ok(mixing.lotteries(&exact, 64, &cancel).unwrap())
}

#[test]
fn three_players_in_a_ring_get_the_odds_that_cancel_their_trembles() {
    // ρ = (1/(1 + k) − ε) / (1 − 2ε), so the probabilities are 1 − (1 + k)ε to k − (1 + k)ε.
    let expected = |k: i64| [1, k].map(|first| Poly::new(vec![first.into(), (-1 - k).into()]));
    for (lottery, stake) in find(&ring(), &[true; 6]).unwrap().into_iter().zip([4, 2, 3]) {
        let ([heads, tails], Lottery::Mixed(probs)) = (expected(stake), lottery) else { panic!() };
        assert_eq!(probs[0].times(&tails), probs[1].times(&heads));
    }
    let found = judged(&ring(), vec![mixed(1, 4), mixed(1, 2), mixed(1, 3)]);
    assert_eq!(found.device.guarantee, Some(Guarantee::Perfect));
}

#[test]
fn wrong_supports_name_their_flaw_and_irrational_odds_are_unsolved() {
    // If all show heads, C would rather differ. If C shows heads, so would B.
    assert_eq!(find(&ring(), &[true, false, true, false, true, false]), Err(Flaw::Better(vec![5])));
    assert_eq!(find(&ring(), &[true, true, true, true, true, false]), Err(Flaw::Worse(vec![3])));
    assert_eq!(find(&game("only_irrational_nash.nfg"), &[true; 6]), Err(Flaw::Unsolved));
}

#[test]
fn a_chain_store_needs_a_family_and_wrong_odds_get_none() {
    let game = game("chain_store_2.efg");
    let device = efpce_formats::read_device("d", &read("chain_store_2.bare.json"), &game).unwrap();
    let mut advice = device.components[0].advice.clone();
    let witness = judged(&game, advice.clone()).device.witness.unwrap();
    assert!(matches!(witness.family, Family::Regular(_)));
    let weak = game.infosets().iter().position(|set| set.label() == "weak|").unwrap();
    advice[weak] = mixed(1, 7);
    assert_ne!(judged(&game, advice).device.guarantee, Some(Guarantee::Perfect));
}
