//! The rules of a game, as what happens at each position.

use efpce_num::Rational;

/// What happens at a position.
#[derive(Clone)]
pub(crate) enum Turn {
    /// Chance moves, with this label.
    Chance(String),
    /// This player moves, knowing just what the text says. It labels the infoset.
    Player(usize, String),
    /// The game ends with these payoffs.
    End(Vec<Rational>),
}

/// A position in a game, which knows the rules.
pub(crate) trait Position: Clone {
    type Move: Copy;

    fn turn(&self) -> Turn;

    /// The moves here, in order. Only asked before the end.
    fn moves(&self) -> Vec<Self::Move>;

    fn label(&self, step: Self::Move) -> String;

    fn play(&mut self, step: Self::Move);

    /// The relative weight of a move of chance.
    fn weight(&self, _step: Self::Move) -> i64 {
        1
    }

    fn after(&self, step: Self::Move) -> Self {
        let mut next = self.clone();
        next.play(step);
        next
    }
}
