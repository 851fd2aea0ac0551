//! The device μ(ε) that a witness stands for.

use efpce_game::{Component, Family, Lottery};
use efpce_num::Poly;

use super::Task;
use super::term::{Exact, Halt};
use crate::ReportError;

fn unusable(reason: &str) -> Halt {
    Halt::Failed(ReportError::Witness(reason.into()))
}

/// The components of nonzero weight at `epsilon`, with all odds summing to 1.
pub(super) fn components<S: Exact>(task: Task, epsilon: &S) -> Result<Vec<Component<S>>, Halt> {
    let mut components = match &task.witness.family {
        Family::Constant => {
            let convert = |part: &Component| {
                let advice = part.advice.iter().map(|lottery| lottery.map(S::from_rational));
                Component::new(S::from_rational(&part.weight), advice.collect())
            };
            task.device.components.iter().map(convert).collect()
        }
        Family::Polynomials(parts) => polynomials(task, parts, epsilon)?,
        _ => return Err(unusable("its kind is not known here")),
    };
    components.retain(|part| !part.weight.is_zero());
    Ok(components)
}

fn polynomials<S: Exact>(
    task: Task,
    parts: &[Component<Poly>],
    epsilon: &S,
) -> Result<Vec<Component<S>>, Halt> {
    let weights: Vec<Poly> = parts.iter().map(|part| part.weight.clone()).collect();
    let infosets = task.game.infosets();
    let component = |(part, weight): (&Component<Poly>, S)| {
        task.cancel.check()?;
        if part.advice.len() != infosets.len() {
            return Err(unusable("it does not advise at the game's infosets"));
        }
        let advice = part.advice.iter().zip(infosets).map(|(lottery, set)| match lottery {
            Lottery::Certain(action) if *action < set.actions().len() => {
                Ok(Lottery::Certain(*action))
            }
            Lottery::Mixed(odds) if odds.len() == set.actions().len() => {
                Ok(Lottery::new(normalised(odds, epsilon)?))
            }
            _ => Err(unusable("it does not advise the game's actions")),
        });
        Ok(Component::new(weight, advice.collect::<Result<_, _>>()?))
    };
    parts.iter().zip(normalised(&weights, epsilon)?).map(component).collect()
}

fn normalised<S: Exact>(odds: &[Poly], epsilon: &S) -> Result<Vec<S>, Halt> {
    use efpce_num::Scalar;
    let total = Poly::total(odds);
    if odds.iter().any(Poly::is_negative) || total.is_zero() {
        return Err(unusable("some of its odds are negative, or sum to 0"));
    }
    let scale = total.at(epsilon).inverse();
    Ok(odds.iter().map(|odds| odds.at(epsilon).times(&scale)).collect())
}
