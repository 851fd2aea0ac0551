//! A strategic form as LaTeX.

use efpce_game::Game;

use crate::names::player_name;
use crate::number::readable;
use crate::tex::tabular;

/// The payoffs of `game`, in which each player moves once and in turn, as a `tabular` for each profile of the players
/// after the second.
pub fn matrix_latex(game: &Game) -> String {
    let names = |player: usize| -> Vec<String> {
        let Some(&infoset) = game
            .infosets()
            .get(player)
            .and(game.infosets_of(player.min(game.players().len() - 1)).first())
        else {
            return vec![String::new()];
        };
        (0..game.infosets()[infoset].actions().len())
            .map(|action| game.action_name(infoset, action))
            .collect()
    };
    let cells: Vec<String> = game
        .leaves()
        .map(|payoffs| Vec::from_iter(payoffs.iter().map(readable)).join(", "))
        .collect();
    let (rows, columns) = (names(0), names(1));
    let pages = cells.len() / (rows.len() * columns.len());
    let page = |page: usize| {
        let (mut rest, mut above) = (page, Vec::new());
        for player in (2..game.players().len()).rev() {
            let own = names(player);
            above.insert(
                0,
                format!("{} plays {}", player_name(game, player), own[rest % own.len()]),
            );
            rest /= own.len();
        }
        let corner = Vec::from_iter(
            (0..game.players().len().min(2)).map(|player| player_name(game, player)),
        )
        .join(" / ");
        let mut table = vec![[&[corner], &columns[..]].concat()];
        for (row, name) in rows.iter().enumerate() {
            let cell = |column: usize| cells[(row * columns.len() + column) * pages + page].clone();
            table.push([name.clone()].into_iter().chain((0..columns.len()).map(cell)).collect());
        }
        tabular(&format!("l{}", "c".repeat(columns.len())), &above, &table, &[])
    };
    Vec::from_iter((0..pages).map(page)).join("\n")
}
