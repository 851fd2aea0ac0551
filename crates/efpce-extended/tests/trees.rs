//! The shape of extended games.

use std::collections::BTreeSet;

use efpce_extended::{ExtendError, extend};
use efpce_game::{Component, Device, Game, Lottery, Trembles};
use efpce_num::Rational;
use efpce_zoo::generate;

fn uniform(game: &Game) -> Device {
    let lottery = |actions: usize| Lottery::Mixed(vec![Rational::new(1, actions as i64); actions]);
    let advice = game.infosets().iter().map(|set| lottery(set.actions().len()));
    Device::new(vec![Component::new(Rational::ONE, advice.collect())])
}

fn labels(game: &Game) -> BTreeSet<&str> {
    game.infosets().iter().map(|set| set.label()).collect()
}

/// Marchesi and Gatti (2021), Figure 2.
#[test]
fn figure_2_extends_as_in_the_paper() {
    let game = generate("figure2").unwrap();
    let extended = extend(&game, &uniform(&game), None).unwrap();
    assert_eq!(extended.chance_sets()[0].odds(), vec![Rational::new(1, 8); 8]);
    assert_eq!(extended.chance_sets()[0].actions()[0], "ac,m");
    assert_eq!(extended.node_count(), 1 + 8 * game.node_count());
    let expected = ["⟨I,a⟩", "⟨I,b⟩", "⟨X,m⟩", "⟨X,n⟩", "⟨J,ac⟩", "⟨J,ad⟩", "⟨J,bc⟩", "⟨J,bd⟩"];
    assert_eq!(labels(&extended), expected.into());
    assert_eq!(extended.infosets().len(), 8);
}

#[test]
fn under_trembles_a_player_remembers_the_choice() {
    let game = generate("figure2").unwrap();
    let device = Device::new(vec![Component::pure(Rational::ONE, [0, 0, 0])]);
    let at = |epsilon| extend(&game, &device, Some((&Trembles::default(), &epsilon)));
    let extended = at(Rational::new(1, 10)).unwrap();
    assert_eq!(labels(&extended), ["⟨I,a⟩", "⟨X,m⟩", "⟨J,ac⟩", "⟨J,ac⟩ chose b"].into());
    assert_eq!(extended.chance_sets()[1].odds(), [Rational::new(9, 10), Rational::new(1, 10)]);
    assert!(matches!(at(Rational::new(1, 2)), Err(ExtendError::Trembles(_))));
}

#[test]
fn many_lotteries_are_drawn_where_they_are_heard() {
    let game = generate("kuhn").unwrap();
    let (device, extended) = (uniform(&game), extend(&game, &uniform(&game), None).unwrap());
    assert_eq!(extended.children(0).count(), device.components.len());
    // Each player has 3 cards. The first hears 1 or 2 pieces of advice, the second 1 at 2 infosets.
    assert_eq!(extended.infosets().len(), 3 * (2 + 4) + 3 * 2 * 2);
}

#[test]
fn a_deep_tree_is_built_or_refused_with_its_size() {
    let game = generate("centipede,moves=50000").unwrap();
    let device = Device::new(vec![Component::pure(Rational::ONE, [0; 50_000])]);
    assert_eq!(extend(&game, &device, None).unwrap().node_count(), 1 + game.node_count());

    // With trembles, s(n) = 1 + 2 · (2 + s(n − 1)) and s(0) = 1, so s(n) = 6 · 2ⁿ − 5.
    let game = generate("centipede,moves=30").unwrap();
    let device = Device::new(vec![Component::pure(Rational::ONE, [0; 30])]);
    let error = extend(&game, &device, Some((&Trembles::default(), &Rational::new(1, 10))));
    let expected = format!("the extended game would have {} nodes", 6 * (1u64 << 30) - 4);
    assert!(error.unwrap_err().to_string().starts_with(&expected));
}
