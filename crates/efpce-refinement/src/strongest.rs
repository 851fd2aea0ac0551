//! The strongest guarantee that can be found for a device that claims none.

use std::fmt;

use efpce_game::concept::Described;
use efpce_game::proof::{Objection, Refutation};
use efpce_game::{Claims, Concept, Device, Game, Guarantee, Proof, Trembles};
use efpce_num::Cancel;
use efpce_verify::{Refusal, Verdict, Verified, VerifyError, check_figures, refusal_of};

use crate::budget::MOST_NAMED;
use crate::decide::Inquiry;

/// What [`strongest`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strongest {
    /// The device with its payoffs, and with the guarantee and witness found, if any.
    pub device: Device,
    /// The verdict on that guarantee; `None` if the device is not even an EFCE.
    pub verified: Option<Verified>,
    /// What stands in the way of `perfect`; `None` if the device is `perfect`.
    pub obstacle: Option<Obstacle>,
}

/// A deviation that keeps a device from being `perfect`. It displays as the deviation, then
/// whether that rules out all trembles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The deviation, with its gain under equal trembles, or under none if the device is no EFCE.
    pub refusal: Refusal,
    /// Whether it is proved that no trembles make the device `perfect`.
    pub conclusive: bool,
    /// How many choices of trembles were tried.
    pub tried: usize,
    /// Deviations at a few other infosets, each of which rules out all trembles too.
    pub others: Vec<Refusal>,
    /// Where no one deviation rules out all trembles, but several together do: why, in words.
    pub argument: Option<String>,
    /// The refutation, if it is conclusive. The verifier has accepted it.
    pub proof: Option<Proof>,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { refusal, conclusive, tried, others, argument, .. } = self;
        if let Some(argument) = argument {
            return write!(f, "{refusal}, under equal trembles. No others will do: {argument}.");
        } else if *conclusive {
            write!(f, "{refusal}. This rules out all trembles.")?;
            for other in others {
                write!(f, " So does this: {other}.")?;
            }
            return Ok(());
        }
        write!(
            f,
            "{refusal}, under equal trembles. This rules out only the trembles tried ({tried} in \
             all); others may do."
        )
    }
}

/// Finds the strongest of `perfect`, `limit`, `trigger` and `efce` that it can for `device`.
///
/// It tries the device's own witness, if it has one, and equal trembles. It then seeks a refutation, and where there
/// is none, trembles of different orders and sizes with a regular witness. Last, for one component, come families
/// whose probabilities are rational functions of ε. It finds `limit` only through a witness that is given.
/// Stated payoffs must be right.
pub fn strongest(game: &Game, device: &Device, cancel: &Cancel) -> Result<Strongest, VerifyError> {
    Inquiry::new(game, device, None, cancel)?.strongest()
}

impl Inquiry<'_> {
    /// The strongest guarantee that is found, with the device's other claims, which must be right.
    pub fn strongest(&self) -> Result<Strongest, VerifyError> {
        check_figures(self.game, self.given, self.cancel)?;
        let verdict = self.decide(Guarantee::Perfect)?;
        let obstacle = self.obstacle(&verdict)?;
        let is_open = matches!(verdict, Verdict::Undecided(_));
        let mut found = match verdict {
            Verdict::Holds(found) => Some(found),
            Verdict::Fails(refuted) if refuted.rules_out(Concept::Efce.description()) => None,
            Verdict::Fails(_) | Verdict::Undecided(_) => self.short_of_perfect(Guarantee::Efce)?,
        }
        .map(|found| found.into_parts());
        let mut device = self.given.clone();
        (device.guarantee, device.witness, device.gain, device.radius) = (None, None, None, None);
        device.payoffs.clone_from(&self.bare.payoffs);
        if let Some((earned, _)) = &mut found {
            (device.guarantee, device.witness) = (earned.guarantee, earned.witness.take());
        }
        match check_figures(self.game, &device, self.cancel) {
            // A goal that needs a stronger guarantee is not refuted by a search that found none.
            Err(VerifyError::Refuted(_)) if is_open => device.set_goal(None),
            checked => checked?,
        }
        Ok(Strongest { device, verified: found.map(|(_, verified)| verified), obstacle })
    }

    /// A deviation that shows why `verdict` is not that the concept holds.
    pub fn obstacle(&self, verdict: &Verdict) -> Result<Option<Obstacle>, VerifyError> {
        let under = self.under.cloned().unwrap_or_default();
        let words = |deviation| refusal_of(self.game, deviation);
        let open = |refusal, tried| Obstacle {
            refusal,
            conclusive: false,
            tried,
            others: Vec::new(),
            argument: None,
            proof: None,
        };
        let refuted = match verdict {
            Verdict::Holds(_) => return Ok(None),
            Verdict::Undecided(tried) => {
                return Ok(self
                    .failing(Concept::Efpce, &under, 1)?
                    .pop()
                    .map(|own| open(words(own), *tried)));
            }
            Verdict::Fails(refuted) => refuted,
        };
        let Refutation { concept, objection, .. } = refuted.refutation();
        let mut obstacle = open(refuted.reason().clone(), usize::from(concept.has_trembles()));
        match objection {
            Objection::Untrembled | Objection::Everywhere(..) | Objection::Beliefs(..) => {}
            // It says nothing of other trembles.
            Objection::Under(_) => return Ok(Some(obstacle)),
            Objection::Dominated(_) | Objection::Combination(_) => {
                let alone = self.refuted_alone(*concept, MOST_NAMED)?.into_iter();
                obstacle.others = alone.map(|(deviation, _)| words(deviation)).collect();
                if !obstacle.others.is_empty() {
                    obstacle.refusal = obstacle.others.remove(0);
                } else if let Some(first) = self.failing(*concept, &Trembles::default(), 1)?.pop() {
                    obstacle.argument =
                        Some(std::mem::replace(&mut obstacle.refusal, words(first)).to_string());
                }
            }
        }
        Ok(Some(Obstacle { conclusive: true, proof: Some(refuted.proof()), ..obstacle }))
    }
}
