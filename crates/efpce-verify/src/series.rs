//! The family of devices that a witness stands for, as series in ε.

use efpce_game::{Component, Device, Family, Game, Witness};
use efpce_num::{Cancel, Scalar, Series};

use crate::basis::System;
use crate::family;
use crate::play::Perturbation;
use crate::verdict::{VerifyError, if_decided};

/// The components of μ(ε) by `witness`, whose probabilities sum to 1; `None` if `epsilon` keeps too few
/// terms to tell. Only the witness's form is checked, not that its advice is obeyed.
pub fn witness_family(
    game: &Game,
    device: &Device,
    witness: &Witness,
    epsilon: &Series,
    cancel: &Cancel,
) -> Result<Option<Vec<Component<Series>>>, VerifyError> {
    let game = crate::fitting(game, device)?;
    witness.trembles.check(game).map_err(VerifyError::refuted)?;
    match &witness.family {
        // The point of a regular witness has the leading term of every constraint but its equations.
        Family::Constant | Family::Regular(_) => {
            let constant = |part: &Component| {
                let advice = part.advice.iter().map(|lottery| lottery.map(Series::from_rational));
                Component::new(Series::from_rational(&part.weight), advice.collect())
            };
            Ok(Some(device.components.iter().map(constant).collect()))
        }
        Family::Polynomials(parts) => {
            family::check_form(game, parts)?;
            Ok(family::at(parts, epsilon))
        }
        Family::Basis(basis) => {
            let perturbation = Perturbation::new(game, &witness.trembles, epsilon);
            let advice = if_decided(System::new(game, basis)?.solve(&perturbation, cancel))?;
            Ok(advice.map(|advice| vec![Component::new(Series::one(), advice)]))
        }
        _ => Err(VerifyError::malformed("this kind of witness is not known")),
    }
}
