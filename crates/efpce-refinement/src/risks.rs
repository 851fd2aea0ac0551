//! The obedience constraints that some small trembles violate, as polynomials in all trembles.

use std::collections::HashSet;

use efpce_game::{Component, Game};
use efpce_verify::VerifyError;
use efpce_verify::expansion::{Arrival, Case, Expansion, Polynomial};

/// One constraint, and its front: the monomials that are no multiples of others. Under any small trembles,
/// the largest term is one of those.
pub(crate) struct Risk {
    pub(crate) case: Case,
    /// The sequence that is played instead of the recommendation.
    pub(crate) played: usize,
    pub(crate) arrivals: Vec<Arrival>,
    pub(crate) front: Polynomial,
}

impl Risk {
    /// The action that is recommended, and the one that is played.
    pub(crate) fn actions(&self, game: &Game) -> [usize; 2] {
        [self.case.heard[0], self.played].map(|sequence| game.sequence(sequence).1)
    }

    /// The constraints whose front has a term that `is_doubtful`. Those that histories merely repeat are left
    /// out if they `may_merge`.
    pub(crate) fn all(
        game: &Game,
        components: &[Component],
        expansion: &mut Expansion,
        may_merge: bool,
        is_doubtful: impl Fn(&Polynomial) -> bool,
    ) -> Result<Vec<Self>, VerifyError> {
        let (mut risks, mut seen) = (Vec::new(), HashSet::new());
        for case in Case::all(game, components, may_merge)? {
            if may_merge && !seen.insert((case.heard[0], case.beliefs())) {
                continue;
            }
            let arrivals = expansion.arrivals(&case)?;
            for played in game.infosets()[case.infoset].sequences().filter(|&s| s != case.heard[0])
            {
                let actions = [case.heard[0], played].map(|sequence| game.sequence(sequence).1);
                let front = expansion.front(&arrivals, actions)?;
                if is_doubtful(&front) {
                    risks.push(Self {
                        case: case.clone(),
                        played,
                        arrivals: arrivals.clone(),
                        front,
                    });
                }
            }
        }
        Ok(risks)
    }
}
