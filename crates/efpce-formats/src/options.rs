//! What a user may say about how a game file is to be read.

/// The settings of [`read_game_with`](crate::read_game_with). Start from [`ReadOptions::default`]
/// and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Takes every decimal as it is written. Probabilities must then sum to exactly 1.
    pub literal_numbers: bool,
    /// What the column player gets in a table with one number to a cell.
    pub one_matrix: Option<OneMatrix>,
}

/// How one matrix A, the row player's payoffs, gives those of the column player.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OneMatrix {
    /// They are −A.
    ZeroSum,
    /// They are the transpose of A.
    Symmetric,
}
