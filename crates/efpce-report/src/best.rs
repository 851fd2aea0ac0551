//! The result to quote of a search for the best device: the exact value, and whether it is attained.

use efpce_game::concept::Described;
use efpce_game::{Claims, Device, Game, Guarantee};

use crate::goal::{as_asked, is_minimised, objective_name};
use crate::number::exact;

/// What is proved of the best value.
pub(crate) struct Best {
    /// `Maximum of welfare: 1997/245 (≈8.151020)`.
    pub(crate) heading: String,
    pub(crate) meaning: String,
    pub(crate) is_attained: bool,
    /// Where the device only comes near a supremum, the limit that it comes near.
    pub(crate) limit: Option<Device>,
}

impl Best {
    /// That of `device`, if it is proved best.
    pub(crate) fn of(game: &Game, device: &Device, minimises: bool) -> Option<Self> {
        let goal = device.goals().next()?;
        let (score, guarantee) =
            (goal.score.filter(|own| own.proved == Some(true))?, device.guarantee?);
        let minimises = minimises || is_minimised(&goal.question.aim);
        let (bound, name) =
            (score.bound_on(guarantee), objective_name(game, &goal.question.aim, minimises));
        // A plain objective is stated over the EFCEs, which the bound may not hold for.
        let over = if *bound == score.bound { goal.over } else { guarantee };
        let noun = |over: Guarantee| {
            let such = if goal.question.has_demands() { "such " } else { "" };
            format!(
                "{such}{}{}",
                if device.is_informed(game) { "informed " } else { "" },
                over.description().noun
            )
        };
        let side = usize::from(minimises);
        let (kind, meaning) = match &score.supremum {
            Some(supremum) => {
                let attained = match supremum.unattained {
                    true => "It is not attained: no EFPCE has just this value.",
                    false => {
                        "Whether it is attained is undecided: no EFPCE of just this value was found."
                    }
                };
                let meaning = format!(
                    "No {} does better, and some come as near as one likes. {attained}",
                    noun(guarantee)
                );
                (["Supremum", "Infimum"][side], meaning)
            }
            None if score.value == *bound => (
                ["Maximum", "Minimum"][side],
                format!("No {} does better, and the device below attains it.", noun(over)),
            ),
            None => (
                ["Upper bound", "Lower bound"][side],
                format!(
                    "No {} does better, and the device below comes within the tolerance of it.",
                    noun(over)
                ),
            ),
        };
        let limit = score.supremum.as_ref().and_then(|own| own.limit(device));
        let heading = format!("{kind} of {name}: {}", exact(&as_asked(minimises, bound)));
        Some(Self {
            heading,
            meaning,
            is_attained: score.value == *bound,
            limit: limit.filter(|own| own.check(game).is_ok()),
        })
    }
}
