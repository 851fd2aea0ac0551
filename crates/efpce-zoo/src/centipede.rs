//! The centipede game (Rosenthal 1981), with a pot that grows by 2 at each move.
//!
//! Whoever takes after k passes gets k + 2 and leaves k to the other. After the last pass the pot
//! is split as if the next player had taken it. Backward induction takes at once.

use efpce_game::{Game, GameBuilder};

use crate::ZooError;
use crate::family::{Family, Parameter, Values};
use crate::rules::numbered_players;

pub(crate) const FAMILY: Family = Family {
    name: "centipede",
    summary: "Centipede: take the larger share now, or pass and let the pot grow",
    parameters: &[Parameter::number("moves", "4", (1, 1_000_000), "chances to take the pot")],
    build,
};

fn build(values: &Values) -> Result<Game, ZooError> {
    let moves = values.get("moves") as i64;
    let split = |k: i64| if k % 2 == 0 { [k + 2, k] } else { [k, k + 2] };
    let mut tree = GameBuilder::new(numbered_players(2))?;
    tree.title(values.title("Centipede"));
    for passes in 0..moves {
        let label = format!("move {}", passes + 1);
        let infoset = tree.infoset(passes as usize % 2, &label, ["take", "pass"])?;
        tree.decision(infoset)?.leaf(split(passes))?;
    }
    tree.leaf(split(moves))?;
    Ok(tree.finish()?)
}
