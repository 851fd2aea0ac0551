//! The three verdicts on a concept. Only this crate makes the first two: from a witness, and from a refutation.

mod beliefs;
mod combination;
mod words;

use efpce_game::concept::{Described, Description, Evidence, Trembling, described};
use efpce_game::proof::{Objection, Refutation, assemble, refuting};
use efpce_game::{Component, Concept, Device, Game, Guarantee, Informed, Lottery, Proof, Witness};
use efpce_num::Cancel;

use crate::assessment::Profile;
use crate::dominance::{is_dominated, reachable_nodes};
use crate::verdict::{Refusal, Verified, VerifyError};
use crate::verify::verify;

/// Whether some components are of a concept.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// They are.
    Holds(Box<Witnessed>),
    /// They are not, whatever the witness.
    Fails(Box<Refuted>),
    /// So many witnesses were tried in vain, and no refutation was found.
    Undecided(usize),
}

/// A device whose claims hold.
#[derive(Clone, Debug)]
pub struct Witnessed(Device, Verified);

impl Witnessed {
    /// `device`, if its claims hold. If they do not, that says nothing of other witnesses.
    pub fn new(
        game: &Game,
        device: Device,
        cancel: &Cancel,
    ) -> Result<Option<Box<Self>>, VerifyError> {
        match verify(game, &device, cancel) {
            Ok(verified) => Ok(Some(Box::new(Self(device, verified)))),
            Err(VerifyError::Refuted(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// `device`, if it shows its one component to be of `concept`, which has no guarantee of its own.
    pub fn of_profile(
        game: &Game,
        mut device: Device,
        concept: &Description,
        cancel: &Cancel,
    ) -> Result<Option<Box<Self>>, VerifyError> {
        let game = crate::fitting(game, &device)?;
        let checked = match concept.evidence {
            Evidence::Device | Evidence::Subgames | Evidence::Beliefs => {
                Profile::new(game, &device.components, cancel)?.check(&device, concept)
            }
            _ => Err(VerifyError::malformed("this concept is witnessed by its guarantee")),
        };
        device.guarantee = Some(Guarantee::Efce);
        match checked {
            Err(VerifyError::Refuted(_)) => Ok(None),
            checked => checked.and_then(|()| Self::new(game, device, cancel)),
        }
    }

    /// The device.
    pub fn device(&self) -> &Device {
        &self.0
    }

    /// The device, and what was verified.
    pub fn into_parts(self) -> (Device, Verified) {
        (self.0, self.1)
    }
}

/// A refutation that holds.
#[derive(Clone, Debug)]
pub struct Refuted(Refutation, Refusal, Proof);

impl Refuted {
    /// Checks `refutation`. A false one is an error, as a false witness is.
    pub fn new(
        game: &Game,
        refutation: Refutation,
        cancel: &Cancel,
    ) -> Result<Box<Self>, VerifyError> {
        let Refutation { components, concept, objection } = &refutation;
        Device::new(components.clone()).check(game).map_err(VerifyError::malformed)?;
        let game = game.playing(components);
        let (description, name) = (described(*concept, components.len()), concept.name());
        let profile = || Profile::new(game, components, cancel);
        let has_beliefs = description.evidence == Evidence::Beliefs;
        let is_pure = |own: &Component| own.advice.iter().all(|l| matches!(l, Lottery::Certain(_)));
        let reason = match objection {
            Objection::Untrembled
                if description.is_uncorrelated && !has_beliefs && !description.has_trembles() =>
            {
                refusal(profile()?.check_nash(description.evidence == Evidence::Subgames))?
            }
            Objection::Everywhere(infoset, strategy) if has_beliefs => {
                beliefs::better_everywhere(game, components, *infoset, strategy, cancel)?
            }
            Objection::Beliefs(beliefs, product) if has_beliefs => {
                match profile()?.check_beliefs(beliefs) {
                    Ok(()) if description.has_trembles() => {
                        profile()?.check_inconsistency(beliefs, product)?
                    }
                    checked => refusal(checked)?,
                }
            }
            Objection::Combination(terms) if description.trembling == Trembling::Earlier => {
                beliefs::combination(game, components, terms, cancel)?
            }
            Objection::Untrembled if description.evidence == Evidence::Device => {
                deviation(game, components, concept.guarantee(), None, cancel)?
            }
            // The probabilities of a mixed device might vary with ε, and so make up for the trembles.
            Objection::Under(trembles)
                if *concept == Concept::Efpce && components.iter().all(is_pure) =>
            {
                trembles.check(game).map_err(VerifyError::malformed)?;
                let witness = Witness::new(trembles.clone(), Default::default());
                deviation(game, components, Guarantee::Perfect, Some(witness), cancel)?
            }
            Objection::Dominated(pair) if description.implies(Concept::Limit.description()) => {
                dominated(game, components, *pair)?
            }
            Objection::Combination(terms) if description.has_trembles() => {
                combination::check(game, components, *concept, terms, cancel)?
            }
            Objection::Untrembled
            | Objection::Under(_)
            | Objection::Dominated(_)
            | Objection::Everywhere(..)
            | Objection::Beliefs(..)
            | Objection::Combination(_) => {
                return Err(VerifyError::refuted(format!(
                    "such an argument does not refute `{name}`"
                )));
            }
        };
        Ok(Box::new(Self(refutation, reason, assemble(game, Default::default(), Vec::new()))))
    }

    /// The same, but a refutation that is false or too long to check is just none.
    pub fn if_it_holds(
        game: &Game,
        refutation: Refutation,
        cancel: &Cancel,
    ) -> Result<Option<Box<Self>>, VerifyError> {
        let is_optional = refutation.objection != Objection::Untrembled;
        match Self::new(game, refutation, cancel) {
            Err(VerifyError::Refuted(_)) => Ok(None),
            Err(VerifyError::TooLarge(_)) if is_optional => Ok(None),
            other => other.map(Some),
        }
    }

    /// What was checked.
    pub fn refutation(&self) -> &Refutation {
        &self.0
    }

    /// The argument in words.
    pub fn reason(&self) -> &Refusal {
        &self.1
    }

    /// The refutation as a proof of its own.
    pub fn proof(&self) -> Proof {
        refuting(self.2.clone(), Some(self.0.clone()))
    }

    /// Whether it shows that the components are not of this concept.
    pub fn rules_out(&self, concept: &Description) -> bool {
        concept.implies(described(self.0.concept, self.0.components.len()))
    }
}

/// The deviation that keeps these components, with this witness, from earning `guarantee`.
fn deviation(
    game: &Game,
    components: &[Component],
    guarantee: Guarantee,
    witness: Option<Witness>,
    cancel: &Cancel,
) -> Result<Refusal, VerifyError> {
    let mut device = Device::new(components.to_vec());
    (device.guarantee, device.witness) = (Some(guarantee), witness);
    refusal(verify(game, &device, cancel))
}

/// The fault that a check has found.
fn refusal<T>(checked: Result<T, VerifyError>) -> Result<Refusal, VerifyError> {
    match checked {
        Ok(_) => Err(VerifyError::refuted("no deviator gains")),
        Err(VerifyError::Refuted(refusal)) => Ok(refusal),
        Err(error) => Err(error),
    }
}

/// Checks that the first sequence is recommended, though the second dominates it.
fn dominated(
    game: &Game,
    components: &[Component],
    pair: [usize; 2],
) -> Result<Refusal, VerifyError> {
    let allowed = vec![true; game.sequence_count()];
    let nodes = reachable_nodes(game);
    let holds = is_dominated(game, &nodes, pair, &allowed);
    let [(infoset, worse), (_, better)] = match holds {
        true => pair.map(|sequence| game.sequence(sequence)),
        false => return Err(VerifyError::refuted("the action is not dominated")),
    };
    // Nobody hears the advice for an infoset that the state does not lead to.
    let is_heard =
        |state: usize| nodes[infoset].iter().any(|&node| game.state_of(node) == Some(state));
    let gives = |own: &Component| {
        (&own.weight * own.advice[infoset].probability(worse)).is_positive()
            && own.state(game).is_none_or(is_heard)
    };
    if !components.iter().any(gives) {
        return Err(VerifyError::refuted("the dominated action is never recommended"));
    }
    let [worse, better] = [worse, better].map(|action| game.action_name(infoset, action));
    let player = game.player_name(game.infosets()[infoset].player());
    let infoset = game.infoset_title(infoset);
    Ok(Refusal::new(format!(
        "{player}, at infoset {infoset}, is advised {worse}, which {better} dominates"
    )))
}
