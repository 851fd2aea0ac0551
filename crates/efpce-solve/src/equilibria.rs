//! Lists the equilibria of a concept that has no mediator, by outcome.
//!
//! Every such equilibrium is a Nash equilibrium, so those come first: the pure ones, and for two players the extreme
//! ones. Each is filled in where its players' own moves do not lead, and judged. An outcome that none of them supports
//! may yet have an equilibrium inside its component, which is then sought.

mod catalogue;
mod inside;
mod nash;

use efpce_game::strategic::{MAX_PROFILES, Strategic, StrategicError};
use efpce_game::{Concept, Device, Game};
use efpce_lp::Engine;
use efpce_num::{Cancel, Rational};

use crate::methods;
use crate::methods::starts::mixed_starts;
use crate::pose::budget::MOST_BASES;
use crate::pose::error::{SolveError, finished, optional};
use crate::pose::judge::Independent;
use crate::pose::options::Options;
use crate::pose::problem::Problem;
use crate::pose::with_problem;
use catalogue::Catalogue;

/// The settings of [`equilibria`]. Start from [`EquilibriaOptions::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquilibriaOptions {
    /// One of [`Concept::REFINEMENTS`]; by default Nash.
    pub concept: Concept,
    /// List only the pure ones.
    pub pure: bool,
    /// Stops the search, which then gives what it has.
    pub cancel: Cancel,
}

impl Default for EquilibriaOptions {
    fn default() -> Self {
        Self { concept: Concept::Nash, pure: false, cancel: Cancel::new() }
    }
}

/// What [`equilibria`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equilibria {
    /// The concept.
    pub concept: Concept,
    /// The outcomes that it supports.
    pub equilibria: Vec<Equilibrium>,
    /// The other outcomes of the Nash equilibria that were met.
    pub rejected: Vec<Rejected>,
    /// Whether it is proved that every outcome that was asked for is listed, or is a mixture of some that are.
    pub complete: bool,
    /// Whether the search was cancelled, or ended at a limit on its work.
    pub stopped: bool,
    /// What was searched, in words.
    pub searched: String,
}

/// One outcome, and the profiles that were found to lead to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Equilibrium {
    /// Each player's expected payoff.
    pub payoffs: Vec<Rational>,
    /// Each leaf that play reaches, by node, with its probability.
    pub outcome: Vec<(usize, Rational)>,
    /// At least one. Each is verified, and has the beliefs and trembles that the concept needs.
    pub devices: Vec<Device>,
}

/// An outcome of a Nash equilibrium that no equilibrium of the concept was found to have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejected {
    /// Each player's expected payoff.
    pub payoffs: Vec<Rational>,
    /// Each leaf that play reaches, by node, with its probability.
    pub outcome: Vec<(usize, Rational)>,
    /// Whether it is proved that none has; if only pure ones were asked for, that no pure one has.
    pub proved: bool,
    /// How many profiles were judged.
    pub tried: usize,
    /// Why the first of them fails.
    pub reason: Option<String>,
}

/// The equilibria of `game`, by outcome: all pure ones, for two players all extreme ones, and for more the mixed ones
/// that are found. A game with too many reduced strategies is a [`SolveError::Usage`].
pub fn equilibria(game: &Game, options: &EquilibriaOptions) -> Result<Equilibria, SolveError> {
    if !Concept::REFINEMENTS.contains(&options.concept) {
        return Err(SolveError::Usage(format!(
            "`concept = {}` has a mediator, so its equilibria are not listed",
            options.concept.name()
        )));
    }
    let plain = Options { cancel: options.cancel.clone(), ..Options::default() };
    with_problem(game, &plain, &Independent, |problem, engine| {
        list(problem, engine, options.concept, options.pure, 1)
    })
}

/// The same, within limits that are `thrift` times as low.
pub(crate) fn list(
    problem: &Problem,
    engine: &mut Engine,
    concept: Concept,
    pure: bool,
    thrift: usize,
) -> Result<Equilibria, SolveError> {
    let (game, cancel) = (problem.game, problem.cancel);
    let form =
        Strategic::new(game, MAX_PROFILES / thrift, cancel).map_err(|error| match error {
            StrategicError::TooLarge(_) => SolveError::Usage(error.to_string()),
            StrategicError::Cancelled(cancelled) => cancelled.into(),
        })?;
    let (pure, is_pair) = (pure || game.players().len() == 1, game.players().len() == 2);
    let table = (is_pair && !pure).then(|| nash::Table::new(&form, cancel)).transpose()?;
    let (mut catalogue, mut is_whole) = (Catalogue::new(problem, &form, concept, pure)?, true);
    let mut search = || {
        nash::pure(&form).try_for_each(|profile| catalogue.add(profile))?;
        if let Some(table) = &table {
            let extremes;
            (extremes, is_whole) = table.mixed_extremes(MOST_BASES / thrift, cancel)?;
            extremes.into_iter().try_for_each(|profile| catalogue.add(profile))?;
        }
        if !pure {
            catalogue.link();
            inside::search(problem, &mut catalogue)?;
        }
        if pure || (is_pair && is_whole && catalogue.is_decided()) {
            return Ok(());
        }
        let mut found = Vec::from_iter(
            optional(methods::exact(problem, engine, &Options::default()).map(Some))?
                .map(|own| own.0),
        );
        let starts = mixed_starts(
            problem,
            &Vec::from_iter(found.iter().map(|own| own.device().components.clone())),
        );
        optional(
            methods::uncorrelated(problem, &starts, &mut |checked| found.push(checked)).map(Some),
        )?;
        let alone =
            found.into_iter().map(|own| own.into_device()).filter(|own| own.components.len() == 1);
        alone.into_iter().try_for_each(|device| catalogue.judge(&device).map(drop))
    };
    let stopped = !(finished(search())? && is_whole);
    let searched = match (pure, is_pair) {
        (true, _) => "every pure profile",
        (false, true) if concept == Concept::Nash => "every extreme Nash equilibrium",
        (false, true) => {
            "every extreme Nash equilibrium, and points inside the components of those that fail"
        }
        (false, false) => "every pure profile, and the supports near several starts",
    };
    let is_exhaustive = !stopped && (pure || is_pair);
    let (equilibria, rejected) = catalogue.finish(is_exhaustive);
    let complete = is_exhaustive && rejected.iter().all(|own| own.proved);
    let searched = format!("{}{searched}", if stopped { "only a part of this: " } else { "" });
    Ok(Equilibria { concept, equilibria, rejected, complete, stopped, searched })
}
