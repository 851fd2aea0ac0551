//! Small games that each make one point: the figures of Marchesi and Gatti (2021), two textbook
//! games, and the counterexamples that tell the guarantees apart.

use efpce_game::{Game, GameBuilder, InfosetHandle};
use efpce_num::Rational;

use crate::ZooError;
use crate::family::{Family, Values};
use crate::rules::numbered_players;

type Built = Result<Game, ZooError>;

const fn single(name: &'static str, summary: &'static str, build: fn(&Values) -> Built) -> Family {
    Family { name, summary, parameters: &[], build }
}

pub(crate) const FAMILIES: [Family; 8] = [
    single("figure1", "Figure 1 of Marchesi and Gatti (2021)", figure1),
    single("figure2", "Figure 2 of Marchesi and Gatti (2021)", figure2),
    single("empty_threat", "An entry game whose threat is Nash but not perfect", empty_threat),
    single("correlation_helps", "Chicken, where a mediator beats Nash", correlation_helps),
    single("deliberate_slip", "The trigger conditions miss a deliberate tremble", deliberate_slip),
    single("vanishing_weight", "A limit device that is not perfect", vanishing_weight),
    single(
        "fitted_trembles",
        "A device that is perfect only with unequal trembles",
        fitted_trembles,
    ),
    single(
        "limit_beats_perfect",
        "A limit device better than any perfect one",
        limit_beats_perfect,
    ),
];

/// The move at I, and the subtree after `a` that both figures share with `deliberate_slip`.
fn left_half(tree: &mut GameBuilder, payoffs: [[i64; 2]; 4]) -> Result<(), ZooError> {
    let i = tree.infoset(0, "I", ["a", "b"])?;
    let x = tree.infoset(1, "X", ["m", "n"])?;
    let j = tree.infoset(0, "J", ["c", "d"])?;
    simultaneous(tree.decision(i)?, &[x, j], &payoffs)
}

/// Each infoset in turn moves, with two actions and unseen; the last changes fastest.
fn simultaneous<const N: usize>(
    tree: &mut GameBuilder,
    infosets: &[InfosetHandle],
    payoffs: &[[i64; N]],
) -> Result<(), ZooError> {
    let Some((&first, rest)) = infosets.split_first() else {
        tree.leaf(payoffs[0])?;
        return Ok(());
    };
    tree.decision(first)?;
    for part in payoffs.chunks(1 << rest.len()) {
        simultaneous(tree, rest, part)?;
    }
    Ok(())
}

const FIGURE_PAYOFFS: [[i64; 2]; 4] = [[2, 2], [3, 1], [1, 3], [0, 0]];

fn figure1(_: &Values) -> Built {
    let mut tree = GameBuilder::new(numbered_players(2))?;
    tree.title("Marchesi and Gatti (2021), Figure 1");
    tree.comment("Every EFPCE recommends a, e, h and p.");
    left_half(&mut tree, FIGURE_PAYOFFS)?;
    let y = tree.infoset(1, "Y", ["o", "p"])?;
    let k = tree.infoset(0, "K", ["e", "f"])?;
    let l = tree.infoset(0, "L", ["g", "h"])?;
    tree.decision(y)?;
    tree.decision(k)?.leaf([Rational::new(1, 2), Rational::ZERO])?.leaf([0, 0])?;
    tree.decision(l)?.leaf([0, 1])?.leaf([Rational::new(1, 2), Rational::ONE])?;
    Ok(tree.finish()?)
}

fn figure2(_: &Values) -> Built {
    let mut tree = GameBuilder::new(numbered_players(2))?;
    tree.title("Marchesi and Gatti (2021), Figure 2");
    tree.comment("The figure gives a tree without payoffs; these are taken from Figure 1.");
    left_half(&mut tree, FIGURE_PAYOFFS)?;
    tree.leaf([Rational::new(1, 2), Rational::ZERO])?;
    Ok(tree.finish()?)
}

fn deliberate_slip(_: &Values) -> Built {
    let mut tree = GameBuilder::new(numbered_players(2))?;
    tree.title("A slip made on purpose").comment(
        "The trigger conditions can hold while following is no equilibrium of the extended game.",
    );
    left_half(&mut tree, [[2, 0], [0, 0], [0, 0], [2, 0]])?;
    tree.leaf([Rational::new(3, 2), Rational::ZERO])?;
    Ok(tree.finish()?)
}

fn empty_threat(_: &Values) -> Built {
    let mut tree = GameBuilder::new(["Newcomer", "Owner"])?;
    tree.title("A threat nobody would carry out");
    let door = tree.infoset(0, "door", ["leave", "enter"])?;
    let reply = tree.infoset(1, "reply", ["fight", "share"])?;
    tree.decision(door)?.leaf([1, 5])?.decision(reply)?.leaf([0, 0])?.leaf([2, 2])?;
    Ok(tree.finish()?)
}

fn correlation_helps(_: &Values) -> Built {
    let mut tree = GameBuilder::new(["East", "West"])?;
    tree.title("A narrow bridge");
    let east = tree.infoset(0, "choice", ["wait", "go"])?;
    let west = tree.infoset(1, "choice", ["wait", "go"])?;
    let both_wait = tree.outcome("both wait", [5, 5])?;
    let east_first = tree.outcome("east first", [6, 2])?;
    let west_first = tree.outcome("west first", [2, 6])?;
    tree.decision(east)?;
    tree.decision(west)?.paying(both_wait).terminal()?.paying(west_first).terminal()?;
    tree.decision(west)?.paying(east_first).terminal()?.terminal()?;
    Ok(tree.finish()?)
}

fn vanishing_weight(_: &Values) -> Built {
    let mut tree = GameBuilder::new(numbered_players(3))?;
    tree.title("A weight that vanishes");
    tree.comment("The limit of devices obeyed under trembles need not be an EFPCE.");
    let i = tree.infoset(0, "I", ["a", "b"])?;
    let x = tree.infoset(1, "X", ["L", "R"])?;
    let y = tree.infoset(2, "Y", ["L", "R"])?;
    let after_a = [[0, 1, 1], [-1, 0, 0], [-1, 0, 0], [1, 1, 1]];
    let after_b = [[0, 1, 1], [0, 0, 0], [0, 0, 0], [0, 1, 1]];
    simultaneous(&mut tree, &[i, x, y], &[after_a, after_b].concat())?;
    Ok(tree.finish()?)
}

fn fitted_trembles(_: &Values) -> Built {
    let mut tree = GameBuilder::new(["1", "2", "3"])?;
    tree.title("Perfect only with fitted trembles");
    let coin = tree.chance_set("", ["p", "n"].map(|side| (side, Rational::new(1, 2))))?;
    tree.chance(coin)?;
    let pennies = [tree.infoset(0, "", ["H", "T"])?, tree.infoset(1, "", ["H", "T"])?];
    simultaneous(&mut tree, &pennies, &[[2, -2, 0], [0, 0, 0], [0, 0, 0], [1, -1, 0]])?;
    let three = (0..3).map(|player| tree.infoset(player, "", ["x", "y"]));
    let three = three.collect::<Result<Vec<_>, _>>()?;
    let after_x = [[3, 0, 2], [1, 0, 0], [0, 2, 0], [0, 1, 0]];
    let after_y = [[0, 1, 0], [0, 3, 0], [1, 0, 0], [2, 0, 3]];
    simultaneous(&mut tree, &three, &[after_x, after_y].concat())?;
    Ok(tree.finish()?)
}

fn limit_beats_perfect(_: &Values) -> Built {
    let mut tree = GameBuilder::new(["1", "2", "3", "4"])?;
    tree.title("The best limit device has welfare 10; no EFPCE has more than 4");
    let mut infosets = vec![tree.infoset(0, "choice", ["1", "2", "3"])?];
    for player in 1..4 {
        infosets.push(tree.infoset(player, "choice", ["1", "2"])?);
    }
    #[rustfmt::skip]
    let payoffs = [
        [0, 0, 0, 10], [0, 10, 10, 9], [-1, 0, 0, 10], [-1, 10, 0, 9],
        [-1, 0, 0, 10], [-1, 0, 10, 9], [1, 1, 1, 10], [1, 0, 0, 9],

        [0, 0, 0, 0], [0, 10, 10, -1], [0, 0, 0, 0], [0, 10, 0, -1],
        [0, 0, 0, 0], [0, 0, 10, -1], [0, 1, 1, 0], [0, 0, 0, -1],

        [0, 0, 0, 0], [0, 10, 10, -1], [-11, 0, 0, 0], [-11, 10, 0, -1],
        [-11, 0, 0, 0], [-11, 0, 10, -1], [2, 1, 1, 0], [2, 0, 0, -1],
    ];
    simultaneous(&mut tree, &infosets, &payoffs)?;
    Ok(tree.finish()?)
}
