//! Why each piece of advice is obeyed.
//!
//! A player who reaches an infoset and hears some advice forms beliefs by Bayes' rule in the game
//! with trembles, and compares the actions. Everything is computed exactly, as a function of ε, and
//! reported by its leading term.

mod cases;
mod json;
mod posterior;
mod term;
mod text;
mod values;
pub(crate) mod words;

use efpce_game::{Component, Conditions, Device, Game, Guarantee, Witness};
use efpce_num::{Cancel, Cancelled, Rational, TooManyTerms, with_enough_terms};
use efpce_verify::{VerifyError, witness_family};
use rayon::prelude::*;

use crate::ReportError;
pub use term::Term;
use term::{Exact, Halt};
use values::Model;

/// What the players think at some infosets. [`text`](Self::text) and [`json`](Self::json) show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The ε at which everything is worked out; `None` if ε falls to 0.
    pub epsilon: Option<Rational>,
    /// What a player does after disobeying: obey again, or ignore all later advice and do their best.
    pub conditions: Conditions,
    /// Whether equal trembles were assumed because the device states none.
    pub assumed_trembles: bool,
    /// The infosets, in the order asked for.
    pub infosets: Vec<InfosetExplanation>,
}

/// What the player thinks at one infoset.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InfosetExplanation {
    /// An index into [`Game::infosets`].
    pub infoset: usize,
    /// Its nodes, in preorder.
    pub nodes: Vec<usize>,
    /// The cases, by advice and then from the likeliest, with vanishing advice last. There are none
    /// if chance never leads here.
    pub cases: Vec<Case>,
    /// False if there were too many histories of advice. The cases are then exact for the
    /// histories that they cover, but others are missing.
    pub complete: bool,
}

/// One piece of advice, after all the histories of advice that lead to the same numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The action advised.
    pub advice: usize,
    /// The infosets and actions of the earlier advice that told the player something, in the
    /// likeliest such history. Empty where earlier advice changes nothing.
    pub heard: Vec<(usize, usize)>,
    /// How likely the player is to get here and hear this.
    pub probability: Term,
    /// The fewest moves against the device's advice, by anybody, that lead here.
    pub slips: usize,
    /// Whether only the witness gives this advice, with odds that vanish with ε.
    pub vanishing: bool,
    /// The probability of each of the infoset's nodes.
    pub beliefs: Vec<Rational>,
    /// The player's expected payoff from each action.
    pub worths: Vec<Rational>,
    /// How the advice compares with the best other action; `None` if there is no other.
    pub margin: Option<Margin>,
}

/// By how much obeying beats the next best action.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Margin {
    /// The best action but the advised one.
    pub rival: usize,
    /// The worth of the advice less the rival's: 0 for an exact tie, negative if disobeying pays.
    pub lead: Term,
}

/// Explains the advice at `infosets`, which are indices into [`Game::infosets`]; at all of them,
/// player by player, if `None`.
///
/// The trembles, the family of devices, the ε and the kind of deviation are those of the device's
/// guarantee and witness. Without a witness, every action trembles by ε. The guarantee is not
/// checked: where it fails, a margin may be negative.
pub fn explain(
    game: &Game,
    device: &Device,
    infosets: Option<&[usize]>,
    cancel: &Cancel,
) -> Result<Explanation, ReportError> {
    device.check(game)?;
    let all = || (0..game.players().len()).flat_map(|i| game.infosets_of(i)).copied().collect();
    let wanted: Vec<usize> = infosets.map_or_else(all, <[usize]>::to_vec);
    if let Some(&missing) = wanted.iter().find(|&&at| at >= game.infosets().len()) {
        return Err(ReportError::NoSuchInfoset(missing));
    }
    let witness = setting(device);
    let task = Task { game, witness: &witness, cancel };
    let mut found = vec![None; wanted.len()];
    if let Some(epsilon) = &witness.epsilon {
        witness.trembles.check_at(game, epsilon)?;
        task.attempt(epsilon, device.components.clone(), &wanted, &mut found)?;
    } else {
        witness.trembles.check(game)?;
        with_enough_terms(2, |epsilon| {
            let family = witness_family(game, device, &witness, epsilon, cancel);
            if let Some(components) = family.map_err(unusable)? {
                task.attempt(epsilon, components, &wanted, &mut found)?;
            }
            Ok::<_, ReportError>((!found.contains(&None)).then_some(()))
        })?;
    }
    Ok(Explanation {
        infosets: found.into_iter().collect::<Option<_>>().ok_or(TooManyTerms)?,
        epsilon: witness.epsilon,
        conditions: witness.conditions,
        assumed_trembles: device.witness.is_none(),
    })
}

/// The witness, with just the parts that the guarantee gives a meaning to.
fn setting(device: &Device) -> Witness {
    let mut witness = device.witness.clone().unwrap_or_default();
    match device.guarantee {
        Some(Guarantee::Perfect | Guarantee::Limit) => {
            (witness.epsilon, witness.conditions) = (None, Conditions::Obedience);
        }
        Some(Guarantee::Trigger | Guarantee::Efce) => {
            (witness.epsilon, witness.conditions) = (None, Conditions::Trigger);
        }
        Some(Guarantee::Approximate) => witness.conditions = Conditions::Obedience,
        _ => {}
    }
    witness
}

fn unusable(error: VerifyError) -> ReportError {
    match error {
        VerifyError::Cancelled => Cancelled.into(),
        other => ReportError::Witness(other.to_string()),
    }
}

#[derive(Clone, Copy)]
struct Task<'a> {
    game: &'a Game,
    witness: &'a Witness,
    cancel: &'a Cancel,
}

impl Task<'_> {
    /// Fills each gap in `found` that the precision of `epsilon` can settle.
    fn attempt<S: Exact>(
        self,
        epsilon: &S,
        components: Vec<Component<S>>,
        wanted: &[usize],
        found: &mut [Option<InfosetExplanation>],
    ) -> Result<(), ReportError> {
        let mut open = vec![false; self.game.infosets().len()];
        wanted.iter().zip(&*found).for_each(|(&at, done)| open[at] |= done.is_none());
        let model = Model::new(self, epsilon, components, &open);
        let Some(model) = Halt::settled(model)? else { return Ok(()) };
        let Some(known) = Halt::settled(posterior::on_arrival(&model, &open))? else {
            return Ok(());
        };
        let gaps = found.par_iter_mut().zip(wanted).filter(|(done, _)| done.is_none());
        gaps.try_for_each(|(gap, &at)| {
            *gap = Halt::settled(cases::explain_infoset(&model, at, &known))?;
            Ok(())
        })
    }
}
