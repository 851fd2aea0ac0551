//! What lets anybody check a bound, or that a question has no answer.
//!
//! Each claim adds to the objective some quantities that no device in question makes negative: its constraints,
//! and what obeying gains over some deviations. The sum is linear in the device, so it is highest at a
//! pure profile, and the claim's pricing shows how high that can be.

use efpce_num::{Poly, Rational};

use crate::component::Component;
use crate::concept::{Concept, Deviator, Guarantee};
use crate::game::{Game, Node};
use crate::question::{Aim, Question};
use crate::states::Informed;
use crate::trembles::Trembles;

/// A proof that no device does better on some [`Question`], or that none meets its constraints; or that one
/// device is not of a concept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    question: Question,
    claims: Vec<Claim>,
    refutation: Option<Refutation>,
    is_informed: bool,
}

impl Proof {
    /// Whether it is about mediators who see the [state](Game::states).
    pub fn is_informed(&self) -> bool {
        self.is_informed
    }

    /// What was asked.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// The lowest bound that it claims for all devices that earn `guarantee` and meet the constraints.
    pub fn bound(&self, guarantee: Guarantee) -> Option<&Rational> {
        self.covering(guarantee).filter_map(|claim| claim.bound.as_ref()).min()
    }

    /// Whether it claims that no device that earns `guarantee` meets the constraints.
    pub fn rules_out(&self, guarantee: Guarantee) -> bool {
        self.covering(guarantee).any(|claim| claim.bound.is_none())
    }

    fn covering(&self, guarantee: Guarantee) -> impl Iterator<Item = &Claim> {
        let covers = move |claim: &&Claim| {
            guarantee.implies(claim.over) && !matches!(claim.argument, Argument::Trembling { .. })
        };
        self.claims.iter().filter(covers)
    }
}

/// The proof with these parts. It is about informed mediators if `game` is an informed game. The parts are no part of the
/// stable interface, so this is no method.
pub fn assemble(game: &Game, question: Question, claims: Vec<Claim>) -> Proof {
    Proof { question, claims, refutation: None, is_informed: game.state_infoset().is_some() }
}

/// `proof`, with this refutation beside its claims.
pub fn refuting(proof: Proof, refutation: Option<Refutation>) -> Proof {
    Proof { refutation, ..proof }
}

/// The refutation that `proof` holds.
pub fn refutation(proof: &Proof) -> Option<&Refutation> {
    proof.refutation.as_ref()
}

/// The claims of `proof`.
pub fn claims(proof: &Proof) -> &[Claim] {
    &proof.claims
}

/// One thing that a proof shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    /// It is about the devices that earn this and meet the constraints.
    pub over: Guarantee,
    /// None of them is worth more; `None` if there are none.
    pub bound: Option<Rational>,
    /// Why.
    pub argument: Argument,
}

/// Why a claim holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// From deviations without trembles.
    Steady(Certificate),
    /// From obedience constraints, for the `limit` devices under these trembles. Every profile is tried.
    Trembling {
        /// The trembles.
        trembles: Trembles,
        /// Each constraint's multiplier is divided by ε to this power.
        power: usize,
        /// The constraints.
        rows: Vec<ObedienceConstraint>,
    },
}

/// An obedience constraint whose multiplier depends on ε.
pub type ObedienceConstraint = Weighted<Poly>;

/// Multipliers, and the proof that no profile makes their sum too high.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Certificate {
    /// The share of each piece of the objective: of each player for the least payoff, else of the one. They
    /// sum to 1 for a bound, and to 0 where there is no device.
    pub pieces: Vec<Rational>,
    /// The multiplier of each constraint: the floors, the ceilings, the nodes of the play, then in an informed game the
    /// prior of each state.
    pub demands: Vec<Rational>,
    /// The deviations.
    pub incentives: Vec<Incentive>,
    /// Sequences that trembling players never obey, each with a better one, in the order of the argument.
    pub never_advised: Vec<(usize, usize)>,
    /// The steps that follow those, in order.
    pub steps: Vec<Step>,
    /// How all pure profiles are covered.
    pub pricing: Pricing,
}

/// A step that narrows what the devices in question can recommend. It may rest on all steps before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// The first sequence is never recommended, as the second dominates it.
    Dominated(usize, usize),
    /// Play without trembles takes none of these sequences. The certificate, which has no steps of its own,
    /// bounds the probability of that by 0.
    OffPath(Vec<usize>, Box<Certificate>),
    /// None of these sequences is ever recommended. In whichever way trembles are likeliest to lead to one of
    /// them, these deviations gain in sum.
    RuledOut(Vec<usize>, Vec<Incentive>),
}

/// One [`Deviator`] in its place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Departure {
    /// On being advised this sequence.
    Advised(usize),
    /// On coming to this infoset, before its advice.
    Arrived(usize),
    /// This player, before any advice.
    Start(usize),
    /// This player, on being told the reduced plan of these sequences, which ascend.
    Told(usize, Vec<usize>),
}

impl Departure {
    /// Its kind.
    pub fn deviator(&self) -> Deviator {
        match self {
            Self::Advised(_) => Deviator::Trigger,
            Self::Arrived(_) => Deviator::Arriving,
            Self::Start(_) => Deviator::Deaf,
            Self::Told(..) => Deviator::Told,
        }
    }
}

/// A deviation with its multiplier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Incentive {
    /// When the deviator leaves.
    pub departure: Departure,
    /// The multiplier.
    pub weight: Rational,
    /// How often the deviator then plays each sequence, times the multiplier.
    pub flow: Vec<(usize, Rational)>,
}

/// How all pure profiles are covered.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Pricing {
    /// By backward induction, as if everybody saw everything. There are then no deviations.
    #[default]
    Clairvoyant,
    /// By trying every profile of reduced plans.
    Exhaustive,
    /// By a tree of cases, in preorder.
    Branches(Vec<Branch>),
}

/// A case of a [`Pricing`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Branch {
    /// One case follows for each action that may be advised at this infoset.
    Split(usize),
    /// These identities even out the sum until its terms can be bounded one by one.
    Leaf(Vec<Link>),
}

/// A multiple of the identity Σ_a ξ[… Ia …] = ξ[… parent(I) …], where ξ is 1 if every sequence in it is
/// advised, with all before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    /// I.
    pub infoset: usize,
    /// The sequences of the other players who have one in ξ.
    pub others: Vec<usize>,
    /// The multiple.
    pub multiplier: Rational,
}

/// The claim that some components are not of a concept, whatever the witness.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refutation {
    /// The components.
    pub components: Vec<Component>,
    /// What they are not.
    pub concept: Concept,
    /// Why.
    pub objection: Objection,
}

/// Why some components are not of a concept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Objection {
    /// The concept has no trembles, and one of its deviators gains.
    Untrembled,
    /// Somebody gains under these trembles. This alone says nothing of others.
    Under(Trembles),
    /// The first sequence is recommended, though the second dominates it.
    Dominated([usize; 2]),
    /// The sum of these obedience constraints is negative under all small trembles.
    Combination(Vec<Weighted>),
    /// This profile, in which only the player of this infoset deviates, pays them more from each of its nodes.
    Everywhere(usize, Component),
    /// These beliefs do not serve. That says nothing of others. Where they only fail to be consistent, pairs of nodes
    /// follow, each with a power: trembles cannot give the product of their ratios.
    Beliefs(Vec<Vec<Rational>>, Vec<([usize; 2], usize)>),
}

impl Objection {
    /// Whether it holds whatever the trembles and the beliefs.
    pub fn is_general(&self) -> bool {
        !matches!(self, Self::Under(_) | Self::Beliefs(..))
    }
}

/// An obedience constraint with its multiplier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weighted<T = Rational> {
    /// The sequences advised at an infoset and at its player's infosets before it, from the last.
    pub heard: Vec<usize>,
    /// The sequence played instead of the last advice.
    pub played: usize,
    /// It is not negative; for small ε, if it is a polynomial.
    pub multiplier: T,
}

/// Why `question` is none about `game`, if it is not.
pub fn misfit(question: &Question, game: &Game) -> Option<String> {
    let players = game.real_players();
    if let Aim::Maximize(weights) = &question.aim
        && weights.len() != players
    {
        return Some(format!("has {} weights, but the game has {players} players", weights.len()));
    }
    let mut named = question.at_least.iter().chain(&question.at_most);
    if let Some((player, _)) = named.find(|(player, _)| *player >= players) {
        return Some(format!("names player {}, but the game has {players}", player + 1));
    }
    let is_wrong =
        |(node, least): &(usize, Rational)| *node >= game.node_count() || least.is_negative();
    if question.reach.iter().chain(&question.onward).any(is_wrong)
        || question.onward.iter().any(|(node, _)| *node == 0)
    {
        return Some("prescribes play, but not as nodes of the game with probabilities".into());
    }
    let play = question.play.as_ref()?;
    let is_leaf =
        |node: usize| node < game.node_count() && matches!(game.node(node), Node::Leaf(_));
    let is_distribution = play.is_sorted_by(|a, b| a.0 < b.0)
        && play.iter().all(|(node, prob)| is_leaf(*node) && prob.is_positive())
        && play.iter().map(|(_, prob)| prob).sum::<Rational>().is_one();
    (!is_distribution).then(|| {
        "prescribes play, but not as ascending leaves with probabilities that sum to 1".into()
    })
}
