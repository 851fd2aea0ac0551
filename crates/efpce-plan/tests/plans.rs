//! Best correlation plans, and the devices that they come from.

use efpce_game::{Component, Device, Game, Guarantee};
use efpce_lp::{Engine, Native};
use efpce_num::{Cancel, Rational};
use efpce_plan::Planner;
use efpce_rows::{Goal, SequenceForm};

/// The bound on welfare, and whether a device that the verifier accepts reaches it.
fn welfare(game: &Game) -> (Rational, bool) {
    let (form, backend, cancel) = (SequenceForm::new(game), Native::new(), Cancel::new());
    let mut planner = Planner::new(&form, usize::MAX).unwrap();
    let goal = Goal::maximize(vec![1.into(), 1.into()]);
    let best = planner
        .maximize(&mut Engine::new(&backend, &cancel), &goal, usize::MAX, &mut |_| ())
        .unwrap()
        .unwrap();
    let Some(profiles) = best.profiles else { return (best.bound, false) };
    let components = profiles.into_iter().map(|(odds, actions)| Component::pure(odds, actions));
    let mut device = Device::new(components.collect());
    device.guarantee = Some(Guarantee::Efce);
    efpce_verify::verify(game, &device, &cancel).unwrap();
    assert_eq!(efpce_verify::payoffs(game, &device).iter().sum::<Rational>(), best.bound);
    (best.bound, true)
}

#[test]
fn the_benchmarks_of_farina_ling_fang_and_sandholm_have_their_known_welfare() {
    for (spec, value) in [
        ("sheriff", Rational::new(420, 79)),
        ("sheriff,items=10,rounds=2", Rational::new(935, 103)),
        ("battleship", Rational::new(-13, 18)),
        ("battleship,width=2,height=2", Rational::new(-21, 40)),
    ] {
        assert_eq!(welfare(&efpce_zoo::generate(spec).unwrap()), (value, true), "{spec}");
    }
}

#[test]
fn without_chance_every_best_plan_comes_from_a_device() {
    for seed in 0..60 {
        let spec = format!("random,seed={seed},depth=6,chance=0,hidden=85,stop=10");
        assert!(welfare(&efpce_zoo::generate(&spec).unwrap()).1, "{spec}");
    }
}

#[test]
fn a_game_with_too_many_pairs_or_players_has_no_planner() {
    for (spec, most) in [("sheriff", 10), ("kuhn,players=3", usize::MAX)] {
        let game = efpce_zoo::generate(spec).unwrap();
        assert!(Planner::new(&SequenceForm::new(&game), most).is_none());
    }
}
