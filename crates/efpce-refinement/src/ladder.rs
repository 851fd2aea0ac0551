//! Where a device stands among all concepts. A verdict on one carries to those above or below it.

use efpce_game::concept::{Described, Evidence, Trembling};
use efpce_game::proof::Objection;
use efpce_game::{Concept, Device, Family, Game, Guarantee, Lottery, Proof};
use efpce_lp::{Engine, Native};
use efpce_num::{Cancel, Poly, Rational, Scalar};
use efpce_verify::assessment::Profile;
use efpce_verify::{Verdict, VerifyError, Witnessed, check_figures};

use crate::decide::Inquiry;

/// What [`classify`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ladder {
    /// In the order of [`Concept::LADDER`]. For several components, those about one are left out.
    pub rungs: Vec<Rung>,
}

/// The verdict on one concept.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rung {
    /// The concept.
    pub concept: Concept,
    /// Whether the device is of it.
    pub standing: Standing,
    /// The concept whose verdict decides this one, if that is another.
    pub because: Option<Concept>,
    /// If it holds: the device, with the beliefs and the trembles that show so.
    pub device: Option<Device>,
    /// If it fails: why, in words.
    pub reason: Option<String>,
    /// If it fails: the refutation.
    pub proof: Option<Proof>,
}

/// The three verdicts. The verifier has made the first two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// There is a witness.
    Holds,
    /// There is a refutation.
    Fails,
    /// Neither was found.
    Undecided,
}

impl Standing {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Undecided => "undecided",
        }
    }
}

/// Judges `device` by every concept. If it gives beliefs, it is that assessment which must be weak perfect Bayesian
/// or sequential.
pub fn classify(game: &Game, device: &Device, cancel: &Cancel) -> Result<Ladder, VerifyError> {
    let inquiry = Inquiry::new(game, device, None, cancel)?;
    check_figures(game, device, cancel)?;
    let is_asked =
        |own: &Concept| !own.description().is_uncorrelated || inquiry.bare.components.len() == 1;
    let mut verdicts: Vec<(Concept, Verdict)> = Vec::new();
    for concept in Concept::LADDER.iter().copied().filter(is_asked) {
        let verdict = match inquiry.deciding(concept, &verdicts) {
            Some(_) => Verdict::Undecided(0),
            None => match inquiry.place(concept) {
                Err(VerifyError::TooLarge(_)) => Verdict::Undecided(0),
                verdict => verdict?,
            },
        };
        verdicts.push((concept, verdict));
    }
    let rung = |(concept, own): &(Concept, Verdict)| {
        let other =
            inquiry.deciding(*concept, &verdicts).filter(|_| matches!(own, Verdict::Undecided(_)));
        let because = other.map(|(other, _)| *other);
        let open = Rung {
            concept: *concept,
            standing: Standing::Undecided,
            because,
            device: None,
            reason: None,
            proof: None,
        };
        match other.map_or(own, |(_, verdict)| verdict) {
            Verdict::Holds(found) => {
                Rung { standing: Standing::Holds, device: Some(found.device().clone()), ..open }
            }
            Verdict::Fails(refuted) => Rung {
                standing: Standing::Fails,
                reason: Some(refuted.reason().to_string()),
                proof: Some(refuted.proof()),
                ..open
            },
            Verdict::Undecided(_) => open,
        }
    };
    Ok(Ladder { rungs: verdicts.iter().map(rung).collect() })
}

impl Inquiry<'_> {
    /// The first of `verdicts` that decides `concept`.
    fn deciding<'v>(
        &self,
        concept: Concept,
        verdicts: &'v [(Concept, Verdict)],
    ) -> Option<&'v (Concept, Verdict)> {
        let concept = self.described(concept);
        let is_assessed = concept.evidence == Evidence::Beliefs && self.given.beliefs.is_some();
        verdicts.iter().find(|(other, verdict)| match verdict {
            Verdict::Holds(_) => !is_assessed && self.described(*other).implies(concept),
            Verdict::Fails(own) => {
                own.rules_out(concept) && (is_assessed || own.refutation().objection.is_general())
            }
            Verdict::Undecided(_) => false,
        })
    }

    /// Whether the device is of `concept`, which may be any. It is an error to ask of several components what is about one.
    pub fn place(&self, concept: Concept) -> Result<Verdict, VerifyError> {
        let description = self.described(concept);
        if !description.is_uncorrelated {
            return self.decide(concept.guarantee());
        } else if self.bare.components.len() > 1 {
            return Err(VerifyError::Incomplete(format!(
                "a single component, which `{}` is about",
                concept.name()
            )));
        }
        let profile = Profile::new(self.game, &self.bare.components, self.cancel)?;
        let wider = if description.implies(Concept::SubgamePerfect.description()) {
            Concept::SubgamePerfect
        } else {
            Concept::Nash
        };
        let known = self
            .known
            .clone()
            .filter(|own| own.rules_out(description) && own.refutation().objection.is_general());
        if let Some(refuted) =
            known.map_or_else(|| self.refuted(wider, Objection::Untrembled), |own| Ok(Some(own)))?
        {
            return Ok(Verdict::Fails(refuted));
        }
        let backend = Native::new();
        let mut engine = Engine::new(&backend, self.cancel);
        match (description.evidence, self.given_beliefs(&profile)) {
            (Evidence::Device | Evidence::Subgames, _) => {
                let found =
                    Witnessed::of_profile(self.game, self.bare.clone(), description, self.cancel)?;
                Ok(found.map_or(Verdict::Undecided(1), Verdict::Holds))
            }
            (Evidence::Beliefs, Some(beliefs)) => match self.believing(beliefs.clone())? {
                Verdict::Holds(_) if description.has_trembles() => {
                    self.consistent(&profile, beliefs, &mut engine)
                }
                verdict => Ok(verdict),
            },
            (Evidence::Beliefs, None) if description.trembling == Trembling::Nobody => {
                self.bayesian(&profile, &mut engine)
            }
            (Evidence::Beliefs, None) => self.sequential(&profile, &mut engine),
            _ => match self.perfect(concept)? {
                Verdict::Holds(found) => {
                    Ok(Verdict::Holds(self.with_beliefs(&profile, found, concept.guarantee())?))
                }
                verdict => Ok(verdict),
            },
        }
    }

    /// `found` with the beliefs that its family tends to, if those can be read from its leading terms.
    fn with_beliefs(
        &self,
        profile: &Profile,
        found: Box<Witnessed>,
        guarantee: Guarantee,
    ) -> Result<Box<Witnessed>, VerifyError> {
        let Some(witness) = &found.device().witness else { return Ok(found) };
        let term = |sequence: usize| {
            let (infoset, action) = self.game.sequence(sequence);
            let mut played = witness.trembles.bound(infoset, action).clone();
            if let Family::Polynomials(family) = &witness.family
                && let Some(Lottery::Mixed(shares)) = family.first().map(|own| &own.advice[infoset])
                && let Some(((order, share), (lowest, sum))) =
                    shares[action].leading().zip(Poly::total(shares).leading())
                && order > lowest
            {
                played.accumulate(&Poly::monomial(share / sum, order - lowest));
            }
            played
                .leading()
                .map_or((1, Rational::ONE), |(order, coefficient)| (order, coefficient.clone()))
        };
        let (orders, coefficients): (Vec<_>, Vec<_>) =
            (0..self.game.sequence_count()).map(term).unzip();
        let Some(assessed) =
            self.assessed(profile.beliefs(&orders, &coefficients), &orders, &coefficients)?
        else {
            return Ok(found);
        };
        let mut device = found.device().clone();
        (device.guarantee, device.beliefs) = (Some(guarantee), assessed.device().beliefs.clone());
        Ok(Witnessed::new(self.game, device, self.cancel)?.unwrap_or(found))
    }
}
