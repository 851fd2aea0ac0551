//! Rational families of one component, for any number of players.
//!
//! Given which actions may be advised, the players must be indifferent among them at every small ε.
//! Where these equations fall into blocks that are linear, one after another, the probabilities are rational
//! functions of ε. The blocks are found at one tiny ε; the functions are then interpolated.

mod equations;
mod flaw;
mod order;
mod point;

use efpce_game::Lottery;
use efpce_incentives::{PerturbedGame, best};
use efpce_num::{Cancel, Field, Image, Poly, Rational, Residue, Scalar, interpolate, whole};

use equations::Equations;
pub use flaw::{Fine, Flaw};
use order::Order;

/// Supports that hold a Nash equilibrium of the game perturbed at one tiny ε, and the way to solve for it.
pub struct Mixing {
    listed: Vec<bool>,
    order: Order,
    rho: Vec<Fine>,
}

impl Mixing {
    /// Solves for the probabilities of the sequences marked in `listed`, of which each infoset has some. Where
    /// the equations leave probabilities free, they are taken from `wishes`, which is by sequence too.
    ///
    /// # Errors
    /// What keeps these supports from holding an equilibrium that is found so.
    pub fn find(
        perturbed: &PerturbedGame<Fine>,
        listed: &[bool],
        wishes: &[Rational],
        cancel: &Cancel,
    ) -> Result<Self, Flaw> {
        let equations = Equations::new(perturbed, listed);
        let (order, played) = Order::find(&equations, wishes, cancel)?;
        let certain = |&is_listed: &bool| if is_listed { Fine::one() } else { Fine::zero() };
        let mut rho: Vec<Fine> = listed.iter().map(certain).collect();
        let prob = advised(&equations, &played).into_iter().flatten();
        for (&(sequence, _), prob) in equations.shape.unknowns.iter().zip(prob) {
            rho[sequence] = prob;
        }
        let values = perturbed.evaluate(rho);
        let mut better = Vec::new();
        for set in perturbed.game().infosets() {
            let first = set.sequences().find(|&s| listed[s]).ok_or(Flaw::Unsolved)?;
            better.extend(best(first, set.sequences(), &values.q).filter(|&s| !listed[s]));
        }
        if !better.is_empty() {
            return Err(Flaw::Better(better));
        }
        Ok(Self { listed: listed.to_vec(), order, rho: values.rho })
    }

    /// How often each sequence's action is advised at the ε of [`find`](Self::find).
    pub fn probabilities(&self) -> &[Fine] {
        &self.rho
    }

    /// The lottery at each infoset, for all small ε; `None` if the degrees of some probabilities and of their sum
    /// add up to more than about `most`, or on cancellation. It is a proposal, for the verifier to judge.
    pub fn lotteries(
        &self,
        perturbed: &PerturbedGame<Poly>,
        most: usize,
        cancel: &Cancel,
    ) -> Option<Vec<Lottery<Poly>>> {
        let (game, equations) = (perturbed.game(), Equations::new(perturbed, &self.listed));
        let sampler = || {
            let images = equations.map(Image::of);
            move |epsilon: &Residue| {
                let at = images.map(|image| image.at(epsilon));
                Some(advised(&at, &self.order.solve(&at, cancel)?))
            }
        };
        let mut advice = Vec::new();
        for set in game.infosets() {
            advice.push(Lottery::Certain(set.sequences().position(|s| self.listed[s])?));
        }
        let shape = &equations.shape;
        for (group, found) in shape.groups.iter().zip(interpolate(sampler, most, cancel)?) {
            let own = game.infosets()[group.infoset].sequences();
            let mut probs = vec![Poly::zero(); own.len()];
            for (unknown, found) in group.unknowns.clone().zip(whole(found)) {
                probs[shape.unknowns[unknown].0 - own.start] = found;
            }
            advice[group.infoset] = Lottery::new(probs);
        }
        Some(advice)
    }
}

/// ρ = (β − η) / (1 − η(I)), group by group, from the β in `played`.
fn advised<F: Field>(equations: &Equations<F>, played: &[F]) -> Vec<Vec<F>> {
    let mut groups = Vec::new();
    for (group, room) in equations.shape.groups.iter().zip(&equations.room) {
        let scale = room.inverse();
        let prob = |at: usize| played[at].minus(&equations.least[at]).times(&scale);
        groups.push(group.unknowns.clone().map(prob).collect());
    }
    groups
}
