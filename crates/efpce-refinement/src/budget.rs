//! How far the search goes. All budgets are counts, so every run takes the same course.

use efpce_game::{Component, Game};

/// So many failing constraints are each tried alone as a refutation.
pub(crate) const MOST_COUNTED: usize = 64;
/// The most choices of leading terms. Each takes a small linear program.
pub(crate) const MOST_CHOICES: usize = 200;
/// The most terms of all the constraints that are combined, whose linear programs then take seconds.
pub(crate) const MOST_MONOMIALS: usize = 20_000;
/// So many constraints of a refutation are each left out once, to see if it can do without.
pub(crate) const MOST_THINNED: usize = 12;
/// The most pure profiles of a block that is correlated. The verifier expands each.
pub(crate) const MOST_BLOCK_PROFILES: usize = 1024;
/// The most nodes that all walks together may meet, so that a large game takes no longer.
const MOST_NODES: usize = 3_000_000;
/// So many walks are made on a game of any size.
const FEWEST_CHOICES: usize = 3;
/// The most bases that are proposed. Each costs two linear systems besides its walk.
pub(crate) const MOST_BASES: usize = 200;
/// The most supports that are tried for a rational family. Each is solved in long floats, which costs
/// about as much as [`WALKS_PER_SUPPORT`] walks.
const MOST_SUPPORTS: usize = 300;
const WALKS_PER_SUPPORT: usize = 4;
/// Supports are tried at ε = 2 to the minus this, where they are nearly always those of the limit.
pub(crate) const TINY_BITS: i32 = 40;
/// The most points from which a family is interpolated. The time grows with their cube.
pub(crate) const FAMILY_DEGREE: usize = 512;
/// An action that gets vanishing probabilities trembles this many orders less, so that its probabilities may be as rare
/// as that many trembles.
pub(crate) const RARER_ORDERS: usize = 3;
/// The most trembles whose size is solved for, to mend one equation. Each takes four walks in polynomials.
pub(crate) const MOST_BALANCED: usize = 4;
/// No tremble is made rarer than this power of ε, as higher orders need longer series.
pub(crate) const HIGHEST_ORDER: usize = 64;
/// The nodes that the search for dominated recommendations may visit, which takes seconds.
pub(crate) const DOMINANCE_VISITS: usize = 20_000_000;
/// The same for ruling out others, over all steps; and for one suspect against one set of deviations.
pub(crate) const ELIMINATION_VISITS: usize = 100_000_000;
pub(crate) const SUSPECT_VISITS: usize = 2_000_000;
/// An obstacle names at most this many infosets, so that its message stays short.
pub(crate) const MOST_NAMED: usize = 3;

/// How many walks over the game with each component are affordable.
pub(crate) fn affordable(game: &Game, components: &[Component]) -> usize {
    let walk = game.node_count().saturating_mul(components.len() * game.players().len());
    (MOST_NODES / walk).max(FEWEST_CHOICES)
}

/// How many supports may be tried for a rational family.
pub(crate) fn affordable_supports(game: &Game, components: &[Component]) -> usize {
    (affordable(game, components) / WALKS_PER_SUPPORT).clamp(FEWEST_CHOICES, MOST_SUPPORTS)
}
