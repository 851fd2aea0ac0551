//! Families of one component that may tend to a device, for two players. Their polynomials may be of
//! any length, as they are never written out.

use efpce_game::{Basis, Component, Game, Lottery};

use crate::budget::{MOST_BASES, affordable};

/// For one component in a two-player game, the square bases that list what it advises, and as few
/// other actions as can be. Such a family can keep a player indifferent where fixed probabilities cannot.
pub(crate) fn bases(game: &Game, components: &[Component]) -> Vec<Basis> {
    let ([only], 2) = (components, game.players().len()) else { return Vec::new() };
    let listed = |lottery: &Lottery| lottery.support().map(|(action, _)| action).collect();
    let supports: Vec<Vec<usize>> = only.advice.iter().map(listed).collect();
    let free = |p: usize| game.infosets_of(p).iter().map(|&i| supports[i].len() - 1).sum::<usize>();
    let (short, missing) = (usize::from(free(1) < free(0)), free(0).abs_diff(free(1)));
    let spare: Vec<(usize, usize)> = (0..game.sequence_count())
        .map(|sequence| game.sequence(sequence))
        .filter(|&(i, a)| game.infosets()[i].player() == short && !supports[i].contains(&a))
        .collect();
    // Ascending positions in `spare`, grown one at a time.
    let (mut picks, most) = (vec![Vec::new()], affordable(game, components).min(MOST_BASES));
    for left in (0..missing).rev() {
        let longer = |pick: &Vec<usize>| {
            let (pick, from) = (pick.clone(), pick.last().map_or(0, |last| last + 1));
            (from..spare.len().saturating_sub(left)).map(move |next| [&pick[..], &[next]].concat())
        };
        picks = picks.iter().flat_map(longer).take(most).collect();
    }
    let basis = |pick: Vec<usize>| {
        let mut supports = supports.clone();
        for (infoset, action) in pick.into_iter().map(|position| spare[position]) {
            supports[infoset].push(action);
            supports[infoset].sort_unstable();
        }
        Basis::new(supports)
    };
    picks.into_iter().map(basis).collect()
}
