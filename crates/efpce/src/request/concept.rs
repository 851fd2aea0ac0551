//! The setting `concept`, and what to say to one who asks for a concept by another name.

use super::failure::{Failure, Result};
use super::message::Message;
use super::settings::Settings;
use crate::Concept;

/// Names that the literature has and efpce has not, each with what serves.
pub const FAMILIAR: [(&str, &str); 11] = [
    ("ce", CORRELATED),
    ("correlated", CORRELATED),
    (
        "cce",
        "a coarse correlated equilibrium is `concept = nfcce`, or in a tree also `concept = efcce`",
    ),
    (
        "afce",
        "agent-form correlated equilibria are not offered; every device of `concept = efce` is one",
    ),
    ("ne", "Nash equilibria are listed by the command equilibria, with `concept = nash`"),
    ("spe", SUBGAME_PERFECT),
    ("spne", SUBGAME_PERFECT),
    ("pbe", BAYESIAN),
    ("perfect-bayesian", BAYESIAN),
    (
        "trembling-hand",
        "`concept = efpce` solves for it, with a mediator if need be; the command equilibria lists those of `concept = perfect`",
    ),
    ("proper", "proper equilibria are not offered; the nearest is `concept = quasi-perfect`"),
];
const CORRELATED: &str = "Aumann's correlated equilibrium is `concept = nfce`; in a tree, `concept = efce` lets the advice come move by move";
const SUBGAME_PERFECT: &str = "subgame-perfect equilibria are listed by the command equilibria, with `concept = subgame-perfect`";
const BAYESIAN: &str = "the command equilibria lists those of `concept = weak-perfect-bayesian` and of `concept = sequential`";

/// The setting `concept`, which is one of `all`.
pub(super) fn concept(settings: &Settings, all: &[Concept]) -> Result<Option<Concept>> {
    let given = settings.get::<String>("concept")?;
    match FAMILIAR.iter().find(|(name, _)| given.as_deref() == Some(name)) {
        Some((_, advice)) => Err(Failure::input(Message::ours(advice))),
        None => settings.choice("concept", all, Concept::name),
    }
}
