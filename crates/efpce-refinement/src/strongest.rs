//! The strongest guarantee that can be found for a device that claims none.

use std::fmt;

use efpce_game::{Device, Family, Game, Guarantee, Trembles, Witness};
use efpce_num::Cancel;
use efpce_verify::{
    Deviation, Refusal, Verified, VerifyError, check_figures, failing_constraints, payoffs,
    refusal_of, verify,
};

use crate::bases::bases;
use crate::budget::{MOST_COUNTED, MOST_NAMED, affordable};
use crate::choice::Choice;
use crate::families::Families;
use crate::obstacle::is_always_beaten;
use crate::search::search;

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
/// odds are rational functions of ε. It finds `limit` only through a witness that is given.
/// Stated payoffs must be right.
pub fn strongest(game: &Game, device: &Device, cancel: &Cancel) -> Result<Strongest, VerifyError> {
    check_figures(game, device, cancel)?;
    let mut bare = device.clone();
    bare.guarantee = None;
    bare.witness = None;
    bare.gain = None;
    bare.payoffs = Some(payoffs(game, device));
    // Every stronger guarantee implies this one.
    let mut efce = Device::new(device.components.clone());
    efce.guarantee = Some(Guarantee::Efce);
    match verify(game, &efce, cancel) {
        Ok(_) => {}
        Err(VerifyError::Refuted(refusal)) => {
            let obstacle =
                Some(Obstacle { refusal, conclusive: true, tried: 0, others: Vec::new() });
            return Ok(Strongest { device: bare, verified: None, obstacle });
        }
        Err(error) => return Err(error),
    }
    let claim = |guarantee, witness: Option<Witness>| {
        let mut device = bare.clone();
        device.guarantee = Some(guarantee);
        device.witness = witness;
        match verify(game, &device, cancel) {
            Ok(verified) => {
                Ok(Some(Strongest { device, verified: Some(verified), obstacle: None }))
            }
            Err(VerifyError::Refuted(_)) => Ok(None),
            Err(error) => Err(error),
        }
    };
    let given = device.witness.as_ref().map(|w| Witness::new(w.trembles.clone(), w.family.clone()));
    if given.is_some()
        && let Some(found) = claim(Guarantee::Perfect, given.clone())?
    {
        return Ok(found);
    }
    let constant = |trembles| Some(Witness::new(trembles, Family::Constant));
    let (mut claims, obstacle) = match seek_trembles(game, device, cancel)? {
        Ok(trembles) => (vec![(Guarantee::Perfect, constant(trembles))], None),
        Err(obstacle) => (Vec::new(), Some(obstacle)),
    };
    if obstacle.as_ref().is_some_and(|obstacle| !obstacle.conclusive) {
        if let Some(mut families) = Families::new(game, &device.components) {
            while let Some(witness) = families.next(cancel)? {
                if let Some(found) = claim(Guarantee::Perfect, Some(witness))? {
                    return Ok(found);
                }
            }
        }
        let witness = |basis| Some(Witness::new(Trembles::default(), Family::Basis(basis)));
        let bases = bases(game, &device.components).into_iter();
        claims.extend(bases.map(|basis| (Guarantee::Perfect, witness(basis))));
    }
    if given.is_some() {
        claims.extend([(Guarantee::Limit, given.clone()), (Guarantee::Trigger, given)]);
    }
    for choice in [Choice::equal(game), Choice::fitted(game, &device.components, 2)] {
        claims.push((Guarantee::Trigger, constant(choice.trembles(game))));
    }
    for (guarantee, witness) in claims {
        if let Some(found) = claim(guarantee, witness)? {
            let obstacle = obstacle.filter(|_| guarantee != Guarantee::Perfect);
            return Ok(Strongest { obstacle, ..found });
        }
    }
    bare.guarantee = Some(Guarantee::Efce);
    Ok(Strongest { verified: Some(verify(game, &bare, cancel)?), device: bare, obstacle })
}

/// Trembles under which the device is obeyed, or what stands in their way.
fn seek_trembles(
    game: &Game,
    device: &Device,
    cancel: &Cancel,
) -> Result<Result<Trembles, Obstacle>, VerifyError> {
    let components = &device.components[..];
    let failing =
        failing_constraints(game, components, &Trembles::default(), MOST_COUNTED, cancel)?;
    let Some(first) = failing.first() else { return Ok(Ok(Trembles::default())) };
    let mut proved: Vec<&Deviation> = Vec::new();
    for deviation in failing.iter().take(affordable(game, components)) {
        let wanted =
            proved.len() < MOST_NAMED && proved.iter().all(|d| d.infoset != deviation.infoset);
        if wanted && is_always_beaten(game, components, deviation, cancel)? {
            proved.push(deviation);
        }
    }
    let mut refusals = proved.into_iter().map(|deviation| refusal_of(game, deviation.clone()));
    if let Some(refusal) = refusals.next() {
        return Ok(Err(Obstacle {
            refusal,
            conclusive: true,
            tried: 1,
            others: refusals.collect(),
        }));
    }
    let (found, tried) = search(game, components, cancel)?;
    let refusal = refusal_of(game, first.clone());
    Ok(found.ok_or(Obstacle { refusal, conclusive: false, tried, others: Vec::new() }))
}
