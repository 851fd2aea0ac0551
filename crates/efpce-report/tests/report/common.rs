//! Games, devices and tools that the tests share.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use efpce_game::{Component, Device, Game, GameBuilder, Guarantee, Lottery, Witness};
use efpce_num::{Poly, Random, Rational};

/// Labels that must stay text wherever they go.
pub(crate) const HOSTILE: [&str; 10] = [
    "</script><img src=x>",
    "\\input{x}",
    "=1+1",
    "\"a\", 'b' & `c`",
    "\u{1b}[31mred\n",
    "игрок 玩家 لاعب",
    "<!--@@title@@]]>",
    "%$#_^~{ ^^5c \u{ffff}",
    " @SUM(A1)",
    "é ε ♠ 🂡 \u{202e}",
];

pub(crate) fn game(spec: &str) -> Game {
    efpce_zoo::generate(spec).unwrap()
}

/// A device of `fixtures/devices`, with the game that its name starts with.
pub(crate) fn fixture(name: &str) -> (Game, Device) {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures");
    let read = |path: String| std::fs::read(fixtures.join(path)).unwrap();
    let text = read(format!("games/{}.efg", name.split('.').next().unwrap()));
    let game = efpce_formats::read_game(name, &text).unwrap().game;
    let device = efpce_formats::read_device(name, &read(format!("devices/{name}.json")), &game);
    (game, device.unwrap())
}

/// A best mediator of Sheriff: nine components, and a strict part of 26 that weighs under a millionth.
pub(crate) fn best_sheriff() -> (Game, Device) {
    let (game, file) =
        (game("sheriff"), include_bytes!("../../../../fixtures/inputs/sheriff_best.json"));
    let device = efpce_formats::read_device("", file, &game).unwrap();
    (game, device)
}

/// Beer-quiche, with both types pooling on quiche because the strong one trembles with ε².
pub(crate) fn pooling() -> (Game, Device) {
    let (game, mut device) = (game("beer_quiche"), evenly(&[&[1, 0, 1, 1]]));
    let mut witness = Witness::default();
    witness.trembles.set(0, 0, Poly::monomial(Rational::ONE, 2));
    device.guarantee = Some(Guarantee::Perfect);
    device.witness = Some(witness);
    (game, device)
}

/// The node that the moves with these labels lead to.
pub(crate) fn node_after(game: &Game, moves: &str) -> usize {
    (0..game.node_count()).find(|&node| game.history(node).join(", ") == moves).unwrap()
}

/// `text` with single spaces, so that alignment and wrapping do not matter.
pub(crate) fn flat(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub(crate) fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

/// Equally likely pure components.
pub(crate) fn evenly(profiles: &[&[usize]]) -> Device {
    let weight = Rational::new(1, profiles.len() as i64);
    Device::new(profiles.iter().map(|&p| Component::pure(weight.clone(), p.to_vec())).collect())
}

/// Equally likely components whose lotteries are often certain.
pub(crate) fn random_device(game: &Game, components: usize, seed: u64) -> Device {
    let mut random = Random::new(seed);
    let mut lottery = |actions: usize| {
        let mut shares = vec![0; actions];
        let total = 1 + random.below(3) as i64;
        (0..total).for_each(|_| shares[random.below(actions)] += 1);
        Lottery::new(shares.into_iter().map(|share| Rational::new(share, total)).collect())
    };
    let component = |_| {
        let advice = game.infosets().iter().map(|set| lottery(set.actions().len())).collect();
        Component::new(Rational::new(1, components as i64), advice)
    };
    Device::new((0..components).map(component).collect())
}

/// A game with `HOSTILE` in every kind of label, and a device that advises each of them.
pub(crate) fn hostile() -> (Game, Device) {
    let mut tree = GameBuilder::new([HOSTILE[2], HOSTILE[0]]).unwrap();
    tree.title(HOSTILE.concat()).comment(HOSTILE.concat());
    let first = tree.infoset(0, HOSTILE[1], HOSTILE).unwrap();
    let second = tree.infoset(1, HOSTILE[0], [HOSTILE[4], HOSTILE[5]]).unwrap();
    tree.decision(first).unwrap();
    for label in HOSTILE {
        let outcome = tree.outcome(label, [1, -1]).unwrap();
        tree.decision(second).unwrap().leaf([0, 0]).unwrap().paying(outcome).terminal().unwrap();
    }
    let part = |action| Component::pure(Rational::new(1, 10), [action, action % 2]);
    let mut device = Device::new((0..HOSTILE.len()).map(part).collect());
    device.method = Some(HOSTILE[0].to_owned() + HOSTILE[4]);
    (tree.finish().unwrap(), device)
}

/// Whether `program` runs. If not, the test is skipped with a notice, or fails where
/// `EFPCE_REQUIRE_TOOLS` is set. The notice also goes to the file `EFPCE_SKIPPED`, for `cargo xtask test`.
pub(crate) fn installed(program: &str) -> bool {
    if Command::new(program).arg("--version").output().is_ok_and(|run| run.status.success()) {
        return true;
    }
    assert!(std::env::var_os("EFPCE_REQUIRE_TOOLS").is_none(), "{program} is not on PATH");
    let test = std::thread::current();
    let notice = format!("skipped {}: {program} is not on PATH\n", test.name().unwrap_or("a test"));
    // The harness hides what `eprintln!` writes.
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
    if let Some(list) = std::env::var_os("EFPCE_SKIPPED") {
        let mut list = std::fs::File::options().append(true).open(list).unwrap();
        list.write_all(notice.as_bytes()).unwrap();
    }
    false
}
