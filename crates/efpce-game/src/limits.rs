//! The largest games that can be built.

/// The most players in a game.
pub const MAX_PLAYERS: usize = 1000;
/// The most nodes in a tree.
pub const MAX_NODES: usize = 200_000_000;
/// The most moves on one path.
pub const MAX_DEPTH: usize = 2_000_000;
/// The most nodes times players, since most work walks the tree once for each player.
pub const MAX_SIZE: usize = 1_000_000_000;
