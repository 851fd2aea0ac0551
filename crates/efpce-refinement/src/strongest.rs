//! The strongest guarantee that can be found for a device that claims none.

use std::fmt;

use efpce_game::concept::Described;
use efpce_game::proof::{Objection, Refutation};
use efpce_game::{Claims, Concept, Device, Game, Guarantee, Trembles};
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
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { refusal, conclusive, tried, others } = self;
        if *conclusive {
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
/// It tries the device's own witness, if it has one; then equal trembles, trembles fitted to the
/// advice, and trembles of different orders and sizes; then, for one component, families whose
/// probabilities are rational functions of ε. It finds `limit` only through a witness that is given.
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
        (device.guarantee, device.witness, device.gain) = (None, None, None);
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
        let (mut refusals, conclusive, tried) = match verdict {
            Verdict::Holds(_) => return Ok(None),
            Verdict::Fails(refuted) => {
                let Refutation { concept, objection, .. } = refuted.refutation();
                let mut deviations = Vec::new();
                if matches!(objection, Objection::Dominated(_) | Objection::Combination(_)) {
                    let proved = self.refuted_alone(*concept, MOST_NAMED)?;
                    deviations.extend(proved.into_iter().map(|(deviation, _)| deviation));
                }
                let mut refusals: Vec<_> =
                    deviations.into_iter().map(|d| refusal_of(self.game, d)).collect();
                refusals.extend(refusals.is_empty().then(|| refuted.reason().clone()));
                (refusals, true, usize::from(concept.has_trembles()))
            }
            Verdict::Undecided(tried) => {
                let failing = self.failing(self.under.unwrap_or(&Trembles::default()), 1)?;
                (failing.into_iter().map(|d| refusal_of(self.game, d)).collect(), false, *tried)
            }
        };
        let first = (!refusals.is_empty()).then(|| refusals.remove(0));
        Ok(first.map(|refusal| Obstacle { refusal, conclusive, tried, others: refusals }))
    }
}
