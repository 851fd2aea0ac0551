//! Puts the stages' devices together, in few components.
//!
//! A constraint is a sum over plays, so all that matters is how the advice along each play is distributed. No
//! play meets two sibling stages: they share one draw from the unit interval, and their components add.
//! A stage and those below it are drawn independently, so theirs multiply.

use efpce_game::{Component, Lottery, Stages};
use efpce_num::{Cancel, Cancelled, Field, Poly, Scalar};

/// A piece of the unit interval.
#[derive(Clone)]
struct Piece {
    /// Its length, up to a factor that all pieces of a draw share.
    weight: Poly,
    /// The component of each stage that has several.
    picks: Vec<(usize, usize)>,
}

type Draw = Vec<Piece>;

/// The whole game's family, from the one that has `solved` each stage; `None` if it would have more
/// than `most` components.
pub(super) fn family(
    stages: &Stages,
    solved: &[Vec<Component<Poly>>],
    most: usize,
    cancel: &Cancel,
) -> Result<Option<Vec<Component<Poly>>>, Cancelled> {
    let certain = || vec![Piece { weight: Poly::one(), picks: Vec::new() }];
    // For each stage, the draw of the stages below it; once it is reached, its own with those.
    let mut draws: Vec<Draw> = solved.iter().map(|_| certain()).collect();
    for (index, stage) in stages.all().iter().enumerate().rev() {
        if solved[index].len() * draws[index].len() > most.max(1) {
            return Ok(None);
        }
        if solved[index].len() > 1 {
            draws[index] = independent(index, &solved[index], &draws[index], cancel)?;
        }
        if let Some(parent) = stage.parent {
            let [own, siblings] = [index, parent].map(|at| std::mem::take(&mut draws[at]));
            draws[parent] = together(own, siblings, cancel)?;
        }
    }
    let infosets = stages.all().iter().map(|stage| stage.infosets.len()).sum();
    let mut family = Vec::new();
    for Piece { weight, picks } in draws.swap_remove(0) {
        cancel.check()?;
        let mut chosen = vec![0; solved.len()];
        for (stage, component) in picks {
            chosen[stage] = component;
        }
        let mut advice = vec![Lottery::Certain(0); infosets];
        for ((stage, own), chosen) in stages.all().iter().zip(solved).zip(chosen) {
            for (&infoset, lottery) in stage.infosets.iter().zip(&own[chosen].advice) {
                advice[infoset] = lottery.clone();
            }
        }
        family.push(Component::new(weight, advice));
    }
    // Those that vanish in the limit come last.
    family.sort_by_key(|component| component.weight.leading().map(|(order, _)| order));
    Ok(Some(family))
}

/// Each component of `stage` with each piece of the draw `below` it.
fn independent(
    stage: usize,
    components: &[Component<Poly>],
    below: &[Piece],
    cancel: &Cancel,
) -> Result<Draw, Cancelled> {
    let mut draw = Vec::new();
    for (index, component) in components.iter().enumerate() {
        for piece in below {
            cancel.check()?;
            let picks = [&piece.picks[..], &[(stage, index)]].concat();
            draw.push(Piece { weight: component.weight.times(&piece.weight), picks });
        }
    }
    Ok(draw)
}

/// Two draws from one unit interval, which is cut wherever either cuts it.
fn together(mut a: Draw, mut b: Draw, cancel: &Cancel) -> Result<Draw, Cancelled> {
    if a.len() == 1 || b.len() == 1 {
        return Ok(if a.len() == 1 { b } else { a });
    }
    let [sum_a, sum_b] = [&a, &b].map(|draw| Poly::total(draw.iter().map(|piece| &piece.weight)));
    let scales = match (sum_a.coefficients(), sum_b.coefficients()) {
        ([sum_a], [sum_b]) => [sum_a.inverse().into(), sum_b.inverse().into()],
        _ if sum_a == sum_b => [Poly::one(), Poly::one()],
        _ => [sum_b, sum_a],
    };
    for (draw, scale) in [&mut a, &mut b].into_iter().zip(scales) {
        for piece in draw.iter_mut() {
            cancel.check()?;
            piece.weight = piece.weight.times(&scale);
        }
    }
    let mut cut = Vec::new();
    while let (Some(one), Some(other)) = (a.last_mut(), b.last_mut()) {
        let is_shorter = one.weight.minus(&other.weight).is_negative();
        let weight = if is_shorter { one.weight.clone() } else { other.weight.clone() };
        one.weight = one.weight.minus(&weight);
        other.weight = other.weight.minus(&weight);
        cut.push(Piece { weight, picks: [&one.picks[..], &other.picks].concat() });
        a.pop_if(|piece| piece.weight.is_zero());
        b.pop_if(|piece| piece.weight.is_zero());
    }
    cut.reverse();
    Ok(cut)
}
