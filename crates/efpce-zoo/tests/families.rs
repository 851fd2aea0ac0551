//! The families against published sizes, and the refusal of bad parameters.

use efpce_formats::{Format, read_game, write_game};
use efpce_game::{Game, Node};
use efpce_zoo::{ZooError, families, generate};

fn game(spec: &str) -> Game {
    generate(spec).unwrap_or_else(|error| panic!("{spec}: {error}"))
}

fn leaves(game: &Game) -> Vec<String> {
    game.leaves().map(|payoffs| format!("{payoffs:?}")).collect()
}

/// The sizes are those of the same games in OpenSpiel 2.0.2.
#[test]
fn games_have_their_known_sizes() {
    for (spec, nodes, infosets) in [
        ("kuhn", 58, 12),
        ("kuhn,players=3", 617, 48),
        ("kuhn,players=4", 7886, 160),
        ("leduc", 9457, 936),
        ("leduc,suits=no", 1939, 288),
        ("leduc,players=3", 1_831_601, 25_800),
        ("goofspiel,cards=4", 1077, 162),
        ("liars_dice", 8181, 1024),
        ("signalling", 40, 6),
        ("sheriff", 41, 8),
    ] {
        let game = game(spec);
        assert_eq!((game.node_count(), game.infosets().len()), (nodes, infosets), "{spec}");
    }
    assert_eq!(game("battleship").node_count(), 238);
    assert_eq!(game("battleship,height=2").node_count(), 23_839);
    assert_eq!(game("sheriff,items=10,rounds=3").node_count(), 4269);
}

#[test]
fn every_family_has_a_default_game_with_distinct_labels() {
    for family in families() {
        let game = game(family.name());
        let mut seen = std::collections::HashSet::new();
        for set in game.infosets().iter().filter(|set| !set.label().is_empty()) {
            assert!(seen.insert((set.player(), set.label())), "{}", family.name());
            let actions: std::collections::HashSet<_> = set.actions().iter().collect();
            assert_eq!(actions.len(), set.actions().len());
        }
    }
}

#[test]
fn the_card_and_dice_games_are_zero_sum() {
    for spec in [
        "kuhn,players=3,ranks=3",
        "leduc,players=3,ranks=2,suits=no",
        "goofspiel,players=3,order=random,hidden=no",
        "liars_dice,dice=2,sides=2",
        "battleship,width=2,height=2,ships=2,length=2,shots=4,loss=1",
        "random,players=3,constant_sum=yes",
    ] {
        let is_zero_sum = |payoffs: &[_]| payoffs.iter().sum::<efpce_num::Rational>().is_zero();
        assert!(game(spec).leaves().all(is_zero_sum), "{spec}");
    }
}

/// The payoffs after the moves with these labels.
fn play(spec: &str, moves: &str) -> String {
    let (game, mut node) = (game(spec), 0);
    for label in moves.split(", ") {
        let is_next = |&child: &usize| game.move_name(child).is_some_and(|name| name == label);
        node = game.children(node).find(is_next).unwrap_or_else(|| panic!("no move {label}"));
    }
    let Node::Leaf(payoffs) = game.node(node) else { panic!("{moves} does not end the game") };
    payoffs.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn plays_pay_what_the_rules_say() {
    assert_eq!(play("kuhn", "J, K, bet, fold"), "1 -1");
    assert_eq!(play("kuhn", "J, K, check, bet, call"), "-2 2");
    assert_eq!(play("leduc", "Js, Kh, bet, raise, call, Jh, bet, call"), "9 -9");
    assert_eq!(play("leduc", "Js, Kh, check, check, Qs, check, check"), "-1 1");
    assert_eq!(play("liars_dice", "2, 4, 2x2, liar"), "1 -1");
    assert_eq!(play("liars_dice", "2, 3, 1x1, 1x2, 2x2, liar"), "-1 1");
    assert_eq!(play("goofspiel,payoff=points", "bid 3, bid 1, bid 1, bid 2"), "3 3");
    assert_eq!(play("sheriff", "load 3, offer 2, accept"), "13 2");
    assert_eq!(play("sheriff,compensation=7", "load 0, offer 0, inspect"), "7 -7");
    let war = "place A1-B1, place B1-C1, fire A1, fire A1, fire B1, fire B1";
    assert_eq!(play("battleship,length=2", war), "-2 1");
    assert_eq!(play("signalling", "state 2, say 1, guess 2"), "1 1");
    assert_eq!(play("centipede", "pass, take"), "1 3");
}

#[test]
fn random_games_follow_their_seed_and_settings() {
    assert_eq!(leaves(&game("random,seed=7")), leaves(&game("random seed=7")));
    assert_ne!(leaves(&game("random,seed=7")), leaves(&game("random,seed=8")));
    let open = game("random,depth=10,hidden=0,chance=0");
    assert!(open.has_perfect_information() && open.node_count() == 2047);
    let spec = |seed| format!("random,seed={seed},players=3,actions=3,min_actions=1,stop=10");
    let hiding = (0..100).filter(|&seed| !game(&spec(seed)).has_perfect_information()).count();
    assert!(hiding > 50, "{hiding}");
}

#[test]
fn a_long_centipede_needs_no_stack() {
    assert_eq!(game("centipede,moves=200000").node_count(), 400_001);
}

#[test]
fn outsize_games_are_refused() {
    for spec in [
        "kuhn,players=7,ranks=1000",
        "leduc,players=4",
        "goofspiel,players=10,cards=7",
        "liars_dice,sides=9,dice=4",
        "sheriff,items=1000,bribe=1000,rounds=20",
        "battleship,width=8,height=8,ships=3,length=3,shots=64",
        "signalling,states=1000",
        "random,depth=60",
    ] {
        assert_eq!(generate(spec).err(), Some(ZooError::TooLarge), "{spec}");
    }
}

#[test]
fn mistakes_are_named() {
    for (spec, message) in [
        ("khun", "did you mean kuhn?"),
        ("", "choose from figure1, figure2"),
        ("\u{1b}[2J", "no family"),
        ("kuhn,player=3", "did you mean players?"),
        ("figure1,x=1", "it takes none"),
        ("kuhn,3", "name=value"),
        ("kuhn,players=-1", "players must be 2 to 7, not \"-1\""),
        ("kuhn,players=2,players=3", "twice"),
        ("kuhn,players=4,ranks=3", "at least 4 ranks"),
        ("leduc,suits=2", "yes or no"),
        ("battleship,length=4", "cannot hold"),
        ("battleship,shots=4", "at least 4 cells"),
    ] {
        let error = generate(spec).unwrap_err().to_string();
        assert!(error.contains(message) && !error.contains('\u{1b}'), "{spec}: {error}");
    }
}

#[test]
fn the_small_games_are_the_fixtures_of_the_same_names() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/games");
    for family in families().iter().filter(|family| family.parameters().is_empty()) {
        let read = |extension| std::fs::read(folder.join(family.name()).with_extension(extension));
        let bytes = read("efg").or_else(|_| read("nfg")).unwrap();
        let text = |game| write_game(&game, Format::Efg).unwrap();
        assert_eq!(text(game(family.name())), text(read_game("", &bytes).unwrap().game));
    }
}
