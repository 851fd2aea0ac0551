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
    /// How a table is laid out, where several layouts fit it.
    pub layout: Option<Layout>,
    /// The sheet of a workbook: its name, or failing that its number from 1.
    pub sheet: Option<String>,
}

/// How a table of one number to a cell is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Each two numbers in a row are the two players' payoffs.
    Pairs,
    /// The row player's matrix, with the column player's below or beside it.
    Matrices,
    /// One matrix, as [`ReadOptions::one_matrix`] says.
    Matrix,
    /// One row to a profile: the strategies, then the payoffs.
    Profiles,
}

impl Layout {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Pairs, Self::Matrices, Self::Matrix, Self::Profiles];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pairs => "pairs",
            Self::Matrices => "matrices",
            Self::Matrix => "matrix",
            Self::Profiles => "profiles",
        }
    }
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
