//! Liar's Dice for two players, in one round.
//!
//! Each rolls their dice in secret. In turn they claim that so many of all the dice show some
//! face, each claim higher than the last, until one calls the other a liar. The highest face is
//! wild. Whoever was right wins 1 from the other.

use efpce_game::Game;

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::rules::{append, numbered_players};
use crate::script::{Next, enact};

pub(crate) const FAMILY: Family = Family {
    name: "liars_dice",
    summary: "Liar's Dice: ever higher claims about hidden dice, until one is challenged",
    parameters: &[
        Parameter::number("sides", "4", (2, 9), "sides of a die"),
        Parameter::number("dice", "1", (1, 4), "dice for each player"),
    ],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let (sides, dice) = (values.get("sides"), values.get("dice"));
    enact(values.title("Liar's Dice"), numbered_players(2), &|past| next(sides, dice, past))
}

/// What follows `past`: the faces from 0, then how many possible claims each move passes over.
fn next(sides: usize, dice: usize, past: &[usize]) -> Next {
    let Some((rolls, raises)) = past.split_at_checked(2 * dice) else {
        let label = format!("die {} of Player {}", past.len() % dice + 1, past.len() / dice + 1);
        return Next::chance(label, (1..=sides).map(|face| (face.to_string(), 1)));
    };
    // Claims are numbered from the lowest, and the call comes after the highest.
    let call = 2 * dice * sides;
    let claim = |turn: usize| turn + raises[..=turn].iter().sum::<usize>();
    let name = |claim: usize| format!("{}x{}", claim / sides + 1, claim % sides + 1);
    let (player, lowest) = (raises.len() % 2, raises.len() + raises.iter().sum::<usize>());
    if lowest > call {
        let last = claim(raises.len() - 2);
        let matching = rolls.iter().filter(|&&roll| roll == last % sides || roll == sides - 1);
        let is_true = matching.count() > last / sides;
        return Next::end(if is_true == (player == 0) { [1, -1] } else { [-1, 1] });
    }
    let mut own = rolls[player * dice..][..dice].to_vec();
    own.sort_unstable();
    let mut view = String::from("rolled");
    for roll in own {
        append(&mut view, " ", &(roll + 1).to_string());
    }
    for turn in 0..raises.len() {
        append(&mut view, if turn == 0 { ": " } else { " " }, &name(claim(turn)));
    }
    Next::choice(player, view, (lowest..call).map(name).chain((lowest > 0).then(|| "liar".into())))
}
