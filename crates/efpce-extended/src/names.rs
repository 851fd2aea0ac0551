//! Labels for the profiles and the infosets of an extended game.

use efpce_game::{Component, Game, Lottery};

/// A label spells out at most this many actions.
pub(crate) const ACTIONS_SHOWN: usize = 32;

/// Actions of one letter are run together, as in `ac`; others are set apart.
fn word(game: &Game, moves: &[(usize, usize)]) -> String {
    let names: Vec<String> = moves.iter().map(|&(set, a)| game.action_name(set, a)).collect();
    names.join(if names.iter().all(|name| name.chars().count() == 1) { "" } else { " " })
}

/// `ac,m` for a small pure profile; otherwise the component's number. Any state comes first.
pub(crate) fn draw(game: &Game, component: &Component, index: usize) -> String {
    let plan = |player: usize| {
        let advised = |&infoset: &usize| match component.advice[infoset] {
            Lottery::Certain(action) => Some((infoset, action)),
            Lottery::Mixed(_) => None,
        };
        let moves: Option<Vec<_>> = game.infosets_of(player).iter().map(advised).collect();
        Some(word(game, &moves?))
    };
    let small = (1..=ACTIONS_SHOWN).contains(&game.infosets().len());
    let plans: Option<Vec<_>> = (0..game.players().len()).map(plan).collect();
    let name =
        plans.filter(|_| small).map_or_else(|| format!("component {}", index + 1), |p| p.join(","));
    component.state(game).map_or(String::new(), |state| game.state_name(state) + ": ") + &name
}

/// `⟨J,ac⟩`, then the player's earlier choices if any are given. Only the latest moves are given;
/// `cut` says that there were more.
pub(crate) fn infoset(
    game: &Game,
    infoset: usize,
    heard: &[(usize, usize)],
    chosen: &[(usize, usize)],
    cut: bool,
) -> String {
    let dots = if cut { "…" } else { "" };
    let name = format!("⟨{},{dots}{}⟩", game.infoset_name(infoset), word(game, heard));
    if chosen.is_empty() { name } else { format!("{name} chose {dots}{}", word(game, chosen)) }
}
