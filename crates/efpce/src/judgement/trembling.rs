//! The verdict on a device under trembles that the caller chooses.

use efpce_refinement::bases;

use super::{Judgement, unclaimed, with_guarantee};
use crate::{Cancel, Device, Family, Game, Guarantee, Trembles, VerifyError, Witness, verify};

/// Checks the guarantee `asked` for, or else the device's own, under `trembles`. If neither depends on
/// trembles, it finds the strongest that holds under them.
pub(super) fn under(
    game: &Game,
    device: &Device,
    asked: Option<Guarantee>,
    trembles: &Trembles,
    cancel: &Cancel,
) -> Result<Judgement, VerifyError> {
    let is_own = device.witness.as_ref().is_some_and(|witness| witness.trembles == *trembles);
    let holds_as_is =
        device.guarantee.is_some_and(|own| asked.is_none_or(|asked| own.implies(asked)));
    if (is_own && holds_as_is) || asked.is_some_and(|asked| !has_trembles(asked)) {
        return with_guarantee(game, device, asked, cancel);
    }
    trembles.check(game).map_err(|fault| VerifyError::Incomplete(fault.to_string()))?;
    let mut claimant = device.clone();
    // What was proved of the best devices was proved under other trembles.
    claimant.objective = None;
    claimant.goal = None;
    if let Some(needed) = asked.or(device.guarantee.filter(|&own| has_trembles(own))) {
        return earned(game, &claimant, needed, trembles, cancel);
    }
    let mut obstacle = None;
    for guarantee in [Guarantee::Perfect, Guarantee::Limit, Guarantee::Trigger, Guarantee::Efce] {
        match earned(game, &claimant, guarantee, trembles, cancel) {
            Err(VerifyError::Refuted(refusal)) => obstacle = obstacle.or(Some(refusal)),
            Err(error) => return Err(error),
            Ok(found) => {
                let reason = obstacle.as_ref().map(|refusal| {
                    format!("{refusal}, under the trembles given. No others were tried.")
                });
                let deviation = obstacle.as_ref().and_then(|refusal| refusal.deviation().cloned());
                let conclusive = obstacle.map(|_| false);
                return Ok(Judgement {
                    claimed: device.guarantee,
                    reason,
                    deviation,
                    conclusive,
                    ..found
                });
            }
        }
    }
    // It is no EFCE, which no trembles can mend.
    Ok(Judgement {
        claimed: device.guarantee,
        ..unclaimed(game, &Device::new(claimant.components), cancel)?
    })
}

fn has_trembles(guarantee: Guarantee) -> bool {
    use Guarantee::{Approximate, Limit, Perfect, Perturbed, Trigger};
    matches!(guarantee, Perfect | Limit | Trigger | Perturbed | Approximate)
}

/// The verdict on `guarantee` under `trembles`: with the device itself at every ε, its own family, or
/// one that keeps its mixed advice tied. If all are refuted, the refusal is the first one's.
fn earned(
    game: &Game,
    device: &Device,
    guarantee: Guarantee,
    trembles: &Trembles,
    cancel: &Cancel,
) -> Result<Judgement, VerifyError> {
    device.check(game).map_err(|fault| VerifyError::Malformed(fault.to_string()))?;
    let mut own = device.witness.clone().unwrap_or_default();
    own.trembles = trembles.clone();
    let witnesses: Vec<Option<Witness>> = match guarantee {
        Guarantee::Perturbed | Guarantee::Approximate => vec![Some(own)],
        _ if has_trembles(guarantee) => {
            let mut families = vec![Family::Constant, own.family];
            families.dedup();
            families.extend(bases(game, &device.components).into_iter().map(Family::Basis));
            families
                .into_iter()
                .map(|family| Some(Witness::new(trembles.clone(), family)))
                .collect()
        }
        _ => vec![None],
    };
    let mut claim = device.clone();
    claim.guarantee = Some(guarantee);
    claim.payoffs.get_or_insert_with(|| crate::payoffs(game, device));
    let mut attempts = witnesses.into_iter().map(|witness| {
        claim.witness = witness;
        let verified = Some(verify(game, &claim, cancel)?);
        Ok(Judgement { verified, ..Judgement::open(Some(guarantee), claim.clone()) })
    });
    let first = attempts.next().expect("there is always a witness to try");
    let is_refuted = |verdict: &Result<_, _>| {
        matches!(verdict, Err(VerifyError::Refuted(_) | VerifyError::Malformed(_)))
    };
    if is_refuted(&first) {
        attempts.find(|verdict| !is_refuted(verdict)).unwrap_or(first)
    } else {
        first
    }
}
