//! Which checks each guarantee needs, and in which numbers they are made.

use efpce_game::{
    Component, Conditions, Device, Family, Game, Guarantee, Lottery, Node, Trembles, Witness,
};
use efpce_num::{Cancel, Poly, Rational, Scalar};

use crate::number::{Exact, Largest, with_series};
use crate::play::{Hands, Play, Source};
use crate::verdict::{Stop, Verified, VerifyError, decided};
use crate::{basis, claims, family, gap, obedience, trigger};

/// Whole polynomials are used while a walk takes fewer products of coefficients than this.
const POLYNOMIAL_WORK: usize = 400_000;

/// Checks everything that `device` claims: its guarantee, payoffs, gain and objective.
///
/// It stops at the first fault. An objective's bound is compared with its value and status, but is
/// not proved again.
pub fn verify(game: &Game, device: &Device, cancel: &Cancel) -> Result<Verified, VerifyError> {
    device.check(game).map_err(VerifyError::malformed)?;
    let guarantee = device.guarantee.ok_or_else(|| missing("a guarantee to check"))?;
    let (components, mut fingerprinted) = (&device.components[..], false);
    let witness = || device.witness.as_ref().ok_or_else(|| missing("a witness"));
    match guarantee {
        Guarantee::Efce => check_efce(game, components, cancel)?,
        Guarantee::Perturbed => {
            let (witness, epsilon) = (witness()?, epsilon(game, witness()?)?);
            check_at(game, components, &witness.trembles, epsilon, witness.conditions, cancel)?;
        }
        Guarantee::Approximate => {
            let (witness, epsilon) = (witness()?, epsilon(game, witness()?)?);
            let claimed = device.gain.as_ref().ok_or_else(|| missing("its gain"))?;
            gap::check_gain(game, components, &witness.trembles, epsilon, claimed, cancel)?;
        }
        Guarantee::Perfect | Guarantee::Limit | Guarantee::Trigger => {
            fingerprinted = check_family(game, components, witness()?, guarantee, cancel)?;
        }
        other => return Err(VerifyError::Malformed(format!("`{other}` cannot be checked"))),
    }
    claims::check(game, device, cancel)?;
    Ok(Verified { guarantee, fingerprinted })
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

pub(crate) fn check_efce(
    game: &Game,
    components: &[Component],
    cancel: &Cancel,
) -> Result<(), VerifyError> {
    let play = Play::<Rational>::constant(game, components, Hands::steady(game));
    decided(trigger::check(&play, cancel))
}

/// Checks the rows at one ε.
pub(crate) fn check_at(
    game: &Game,
    components: &[Component],
    trembles: &Trembles,
    epsilon: &Rational,
    conditions: Conditions,
    cancel: &Cancel,
) -> Result<(), VerifyError> {
    let play = Play::constant(game, components, Hands::new(game, trembles, epsilon));
    decided(check_rows(&play, conditions, cancel))
}

/// Checks the rows under trembles that are all positive.
fn check_rows<S: Exact + Largest>(
    play: &Play<S>,
    conditions: Conditions,
    cancel: &Cancel,
) -> Result<(), Stop> {
    // Advice from a single component tells nothing, so ignoring it costs nothing: the trigger rows
    // are then equivalent to the obedience rows, which are quicker.
    if conditions == Conditions::Trigger && play.drawn().len() > 1 {
        trigger::check(play, cancel)
    } else {
        obedience::check(play, cancel)
    }
}

/// The rows that a guarantee for all small ε needs.
pub(crate) fn conditions_of(guarantee: Guarantee) -> Conditions {
    if guarantee == Guarantee::Trigger { Conditions::Trigger } else { Conditions::Obedience }
}

/// Checks a guarantee for all small ε, and says whether fingerprints were used.
fn check_family(
    game: &Game,
    components: &[Component],
    witness: &Witness,
    guarantee: Guarantee,
    cancel: &Cancel,
) -> Result<bool, VerifyError> {
    let trembles = &witness.trembles;
    trembles.check(game).map_err(VerifyError::refuted)?;
    let near = NearZero { game, trembles, conditions: conditions_of(guarantee), cancel };
    match &witness.family {
        Family::Constant => near.constant(components),
        Family::Polynomials(family) => {
            family::check_form(game, family)?;
            family::check_limit(components, &family::limit(family))?;
            let family: Vec<_> = family.iter().filter(|c| !c.weight.is_zero()).cloned().collect();
            let fingerprinted = near.polynomials(&family)?;
            if guarantee != Guarantee::Perfect || family.len() == 1 {
                return Ok(fingerprinted);
            }
            let only_limit = |error| match error {
                VerifyError::Refuted(refusal) => {
                    VerifyError::Refuted(refusal.after("only `limit` holds, not `perfect`"))
                }
                other => other,
            };
            Ok(near.constant(components).map_err(only_limit)? || fingerprinted)
        }
        Family::Basis(basis) => {
            family::check_limit(
                components,
                &[basis::checked_limit(game, trembles, basis, cancel)?],
            )?;
            Ok(true)
        }
        _ => Err(VerifyError::malformed("this kind of witness cannot be checked")),
    }
}

/// Checks rows for all small ε. Each check says whether fingerprints were used.
struct NearZero<'a> {
    game: &'a Game,
    trembles: &'a Trembles,
    conditions: Conditions,
    cancel: &'a Cancel,
}

impl NearZero<'_> {
    fn constant(&self, components: &[Component]) -> Result<bool, VerifyError> {
        let game = self.game;
        if self.is_small(components.len(), 0) {
            let play = Play::constant(game, components, self.hands(&Poly::epsilon()));
            return decided(check_rows(&play, self.conditions, self.cancel)).map(|()| false);
        }
        with_series(2, |epsilon| {
            let play = Play::constant(game, components, self.hands(epsilon));
            check_rows(&play, self.conditions, self.cancel).map(|()| true)
        })
    }

    fn polynomials(&self, family: &[Component<Poly>]) -> Result<bool, VerifyError> {
        let (game, source) = (self.game, Source::Polynomials(family));
        let odds = family.iter().flat_map(|component| &component.advice).flat_map(|l| match l {
            Lottery::Certain(_) => &[][..],
            Lottery::Mixed(odds) => odds,
        });
        if self.is_small(family.len(), odds.map(degree).max().unwrap_or(0))
            && let Some(components) = family::normalised(family)
        {
            let play = Play { game, hands: self.hands(&Poly::epsilon()), components, source };
            return decided(check_rows(&play, self.conditions, self.cancel)).map(|()| false);
        }
        with_series(4, |epsilon| {
            let components = family::at(family, epsilon).ok_or(Stop::Undecided)?;
            let play = Play { game, hands: self.hands(epsilon), components, source };
            check_rows(&play, self.conditions, self.cancel).map(|()| true)
        })
    }

    fn hands<S: Scalar>(&self, epsilon: &S) -> Hands<S> {
        Hands::new(self.game, self.trembles, epsilon)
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

/// The most decisions on one path.
fn most_decisions(game: &Game) -> usize {
    let mut above = vec![0; game.node_count()];
    for node in 0..game.node_count() {
        if let Some((parent, _)) = game.parent(node) {
            above[node] =
                above[parent] + usize::from(matches!(game.node(parent), Node::Decision(_)));
        }
    }
    above.into_iter().max().unwrap_or(0)
}
