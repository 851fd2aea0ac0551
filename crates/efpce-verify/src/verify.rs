//! Which checks each guarantee needs, and in which numbers they are made.

use efpce_game::concept::{Described, Description, Deviator, Evidence, Trembling};
use efpce_game::regular::Regular;
use efpce_game::{Component, Device, Family, Game, Lottery, Trembles, Witness};
use efpce_num::{Cancel, Poly, Rational, Scalar};

use crate::number::{Exact, Largest, with_series};
use crate::play::{Perturbation, Play, Source};
use crate::seat::most_decisions;
use crate::states::fitting;
use crate::verdict::{Deviation, EarlyEnd, Verified, VerifyError, decided};
use crate::{basis, claims, family, gap, neighbours, obedience, size, trigger};

/// Whole polynomials are used while a walk takes fewer products of coefficients than this.
const POLYNOMIAL_WORK: usize = 400_000;

/// Checks everything that `device` claims: its guarantee, payoffs, gain and objective.
///
/// It stops at the first fault. An objective's bound is compared with its value and status, but is
/// not proved again.
pub fn verify(game: &Game, device: &Device, cancel: &Cancel) -> Result<Verified, VerifyError> {
    let game = fitting(game, device)?;
    let guarantee = device.guarantee.ok_or_else(|| missing("a guarantee to check"))?;
    let (concept, components) = (guarantee.description(), &device.components[..]);
    let witness = || device.witness.as_ref().ok_or_else(|| missing("a witness"));
    let mut fingerprinted = false;
    match concept.evidence {
        Evidence::Device => check_untrembled(game, components, concept.deviator, cancel)?,
        Evidence::AtEpsilon => {
            let (witness, epsilon) = (witness()?, epsilon(game, witness()?)?);
            check_at(
                game,
                components,
                &witness.trembles,
                epsilon,
                witness.conditions.description(),
                cancel,
            )?;
        }
        Evidence::BoundedGain => {
            let (witness, epsilon) = (witness()?, epsilon(game, witness()?)?);
            let claimed = device.gain.as_ref().ok_or_else(|| missing("its gain"))?;
            let claimed = (claimed, witness.conditions.description().trembling);
            gap::check_gain(game, components, &witness.trembles, epsilon, claimed, cancel)?;
        }
        Evidence::Family => {
            let near = NearZero::new(game, &witness()?.trembles, concept, cancel)?;
            fingerprinted = near.family(components, &witness()?.family)?;
        }
        Evidence::SharedFamily => {
            let near = NearZero::new(game, &witness()?.trembles, concept, cancel)?;
            fingerprinted = near.perfection(components, &witness()?.family)?;
        }
        Evidence::Subgames | Evidence::Beliefs => return Err(missing("a guarantee to check")),
        Evidence::Enclosure => {
            let near = NearZero::new(game, &witness()?.trembles, concept, cancel)?;
            let radius = device.radius.as_ref().ok_or_else(|| missing("its radius"))?;
            let Family::Regular(regular) = &witness()?.family else {
                return Err(missing("a regular witness"));
            };
            near.regular(components, regular, radius)?;
        }
    }
    claims::check(game, device, cancel)?;
    fingerprinted |= crate::supremum::check_stated(game, device, cancel)?;
    Ok(Verified { guarantee, fingerprinted })
}

/// The obedience constraints that fixed `components` fail for all small ε, but no more than `most`, which
/// is at least 1.
///
/// # Panics
/// If the components or the trembles do not fit the game.
pub fn failing_constraints(
    game: &Game,
    components: &[Component],
    (trembles, trembling): (&Trembles, Trembling),
    most: usize,
    cancel: &Cancel,
) -> Result<Vec<Deviation>, VerifyError> {
    with_series(4, size::of_walk(game, trembles, components, cancel)?, |epsilon| {
        let play = Play::constant(
            game,
            components,
            Perturbation::new(game, trembles, epsilon).of(trembling),
        );
        obedience::violations(&play, most, cancel)
    })
}

pub(crate) fn missing(what: &str) -> VerifyError {
    VerifyError::Incomplete(what.into())
}

/// The witness's ε, at which its trembles are valid.
fn epsilon<'a>(game: &Game, witness: &'a Witness) -> Result<&'a Rational, VerifyError> {
    let epsilon = witness.epsilon.as_ref().ok_or_else(|| missing("the ε of its witness"))?;
    witness.trembles.check_at(game, epsilon).map_err(VerifyError::refuted)?;
    Ok(epsilon)
}

/// Checks that `deviator` gains nothing when nobody trembles.
fn check_untrembled(
    game: &Game,
    components: &[Component],
    deviator: Deviator,
    cancel: &Cancel,
) -> Result<(), VerifyError> {
    if let Some(gains) = neighbours::gains(game, components, deviator, cancel)? {
        let how = gains.into_iter().find_map(|gain| gain.how);
        return how.map_or(Ok(()), |how| Err(VerifyError::refuted(how)));
    }
    let play = Play::<Rational>::whole(game, components, Perturbation::steady(game));
    decided(trigger::check(&play, cancel))
}

/// Checks the constraints at one ε.
pub(crate) fn check_at(
    game: &Game,
    components: &[Component],
    trembles: &Trembles,
    epsilon: &Rational,
    concept: &Description,
    cancel: &Cancel,
) -> Result<(), VerifyError> {
    let perturbation = Perturbation::new(game, trembles, epsilon).of(concept.trembling);
    decided(check_trembled(&Play::whole(game, components, perturbation), concept.deviator, cancel))
}

/// Checks the constraints under trembles that are all positive.
fn check_trembled<S: Exact + Largest>(
    play: &Play<S>,
    deviator: Deviator,
    cancel: &Cancel,
) -> Result<(), EarlyEnd> {
    match deviator {
        Deviator::OneStep => obedience::check(play, cancel),
        // Advice from a single component tells nothing, so ignoring it costs nothing: the trigger
        // constraints are then equivalent to the obedience constraints, which are quicker.
        Deviator::Trigger if play.drawn().len() <= 1 => obedience::check(play, cancel),
        Deviator::Trigger => trigger::check(play, cancel),
        Deviator::Arriving | Deviator::Deaf | Deviator::Told => {
            Err(VerifyError::malformed("this deviator is judged only without trembles").into())
        }
    }
}

/// Checks constraints for all small ε. Each check says whether fingerprints were used.
struct NearZero<'a> {
    game: &'a Game,
    trembles: &'a Trembles,
    deviator: Deviator,
    trembling: Trembling,
    cancel: &'a Cancel,
}

impl<'a> NearZero<'a> {
    fn new(
        game: &'a Game,
        trembles: &'a Trembles,
        &Description { deviator, trembling, .. }: &Description,
        cancel: &'a Cancel,
    ) -> Result<Self, VerifyError> {
        trembles.check(game).map_err(VerifyError::refuted)?;
        Ok(Self { game, trembles, deviator, trembling, cancel })
    }

    /// Checks that `family` tends to `components` and meets the constraints.
    fn family(&self, components: &[Component], family: &Family) -> Result<bool, VerifyError> {
        match family {
            Family::Constant => self.constant(components),
            Family::Polynomials(family) => {
                family::check_form(self.game, family)?;
                family::check_limit(components, &family::limit(family))?;
                let drawn: Vec<_> =
                    family.iter().filter(|c| !c.weight.is_zero()).cloned().collect();
                self.polynomials(&drawn)
            }
            Family::Basis(basis) => {
                // There is one component, so obedience and trigger constraints are equivalent.
                let limit = basis::checked_limit(
                    self.game,
                    self.trembles,
                    basis,
                    self.trembling,
                    self.cancel,
                )?;
                family::check_limit(components, &[limit])?;
                Ok(true)
            }
            Family::Regular(regular) => {
                self.regular(components, regular, &Rational::ZERO).map(|()| false)
            }
            _ => Err(VerifyError::malformed("this kind of witness cannot be checked")),
        }
    }

    /// Checks that `regular` gives a family whose limit is within `radius` of `components`. It meets the obedience
    /// constraints, which imply the trigger's.
    fn regular(
        &self,
        components: &[Component],
        regular: &Regular,
        radius: &Rational,
    ) -> Result<(), VerifyError> {
        let proved = crate::regular::check(
            self.game,
            components,
            self.trembles,
            regular,
            self.trembling,
            self.cancel,
        )?;
        if proved > *radius {
            let proved = crate::decimal::show(&proved);
            return Err(VerifyError::refuted(format!(
                "the witness's limit may be {proved} from the device"
            )));
        }
        Ok(())
    }

    /// As [`Self::family`]. A family in which a weight varies, or a lottery that the components do not
    /// share, proves only `limit`; then the device itself must meet the constraints too.
    fn perfection(&self, components: &[Component], family: &Family) -> Result<bool, VerifyError> {
        let fingerprinted = self.family(components, family)?;
        let suffices = match family {
            Family::Constant | Family::Basis(_) | Family::Regular(_) => true,
            Family::Polynomials(parts) => family::varies_only_where_shared(parts),
            _ => false,
        };
        if suffices {
            return Ok(fingerprinted);
        }
        match self.constant(components) {
            Ok(also) => Ok(fingerprinted || also),
            Err(VerifyError::Refuted(refusal)) => {
                Err(VerifyError::Refuted(refusal.after("only `limit` holds, not `perfect`")))
            }
            Err(other) => Err(other),
        }
    }

    fn constant(&self, components: &[Component]) -> Result<bool, VerifyError> {
        let game = self.game;
        if self.is_small(components.len(), 0) {
            let play = Play::whole(game, components, self.perturbation(&Poly::epsilon()));
            return decided(check_trembled(&play, self.deviator, self.cancel)).map(|()| false);
        }
        with_series(2, size::of_walk(game, self.trembles, components, self.cancel)?, |epsilon| {
            let play = Play::constant(game, components, self.perturbation(epsilon));
            check_trembled(&play, self.deviator, self.cancel).map(|()| true)
        })
    }

    /// No weight of `family` is 0.
    fn polynomials(&self, family: &[Component<Poly>]) -> Result<bool, VerifyError> {
        let (game, source) = (self.game, Source::Polynomials(family));
        let probs = family.iter().flat_map(|component| &component.advice).flat_map(|l| match l {
            Lottery::Certain(_) => &[][..],
            Lottery::Mixed(probs) => probs,
        });
        if self.is_small(family.len(), probs.map(degree).max().unwrap_or(0))
            && let Some(components) = family::normalised(family)
        {
            let play = Play {
                game,
                perturbation: self.perturbation(&Poly::epsilon()),
                components,
                source,
            };
            return decided(check_trembled(&play, self.deviator, self.cancel)).map(|()| false);
        }
        with_series(4, size::of_walk(game, self.trembles, family, self.cancel)?, |epsilon| {
            let mut components = family::at(family, epsilon).ok_or(EarlyEnd::Undecided)?;
            // Rows do not need weights that sum to 1, and dividing by the sum lengthens every term.
            for (component, given) in components.iter_mut().zip(family) {
                component.weight = given.weight.at(epsilon);
            }
            let play = Play { game, perturbation: self.perturbation(epsilon), components, source };
            check_trembled(&play, self.deviator, self.cancel).map(|()| true)
        })
    }

    fn perturbation<S: Scalar>(&self, epsilon: &S) -> Perturbation<S> {
        Perturbation::new(self.game, self.trembles, epsilon).of(self.trembling)
    }

    fn is_small(&self, components: usize, lottery_degree: usize) -> bool {
        let bounds = self.trembles.overrides().map(|(.., bound)| bound);
        let step = bounds.map(degree).fold(degree(self.trembles.default_bound()), usize::max)
            + lottery_degree;
        let walk = [self.game.node_count(), self.game.players().len(), components, step + 1];
        let walk = walk.into_iter().fold(1, usize::saturating_mul);
        walk < POLYNOMIAL_WORK
            && walk.saturating_mul(1 + step * most_decisions(self.game)) < POLYNOMIAL_WORK
    }
}

fn degree(poly: &Poly) -> usize {
    poly.coefficients().len().saturating_sub(1)
}
