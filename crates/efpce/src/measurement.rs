//! The gap of a device or of sampled profiles, with defaults for all that is not given.

use efpce_game::concept::{Described, Deviator, Evidence};
use efpce_report::{json, readable, readable_column};
use serde::Serialize;

use crate::deviation::DeviationJson;
use crate::formats::Reading;
use crate::{
    Cancel, Concept, Deviation, Device, Game, Gap, Measure, PlayerGap, Rational, TrembleError,
    Trembles, VerifyError, Witness, gap,
};

/// The settings of [`measure_gap`]. Start from [`GapOptions::default`] and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GapOptions {
    /// [`Concept::Efpce`] measures one-step deviations under trembles, given that the infoset is
    /// reached. [`Concept::Efce`] measures trigger agents: the EFCE gap of the literature.
    /// The neighbouring concepts measure their own deviators, as [`Measure`] says.
    pub concept: Concept,
    /// The ε of the trembles. For `Efpce` it is by default the device's, else [`default_epsilon`];
    /// for `Efce` nobody trembles unless it is given.
    pub epsilon: Option<Rational>,
    /// The bounds of the trembles; by default the device's, else ε for every action.
    pub trembles: Option<Trembles>,
    /// Stops the work.
    pub cancel: Cancel,
}

impl GapOptions {
    /// Checks that the settings go together. [`measure_gap`] does so too.
    pub fn check(&self) -> Result<(), GapError> {
        let concept = self.concept.description();
        let has_gap = match concept.evidence {
            Evidence::Device | Evidence::SharedFamily => Concept::ALL.contains(&self.concept),
            Evidence::Family
            | Evidence::Subgames
            | Evidence::Beliefs
            | Evidence::Enclosure
            | Evidence::AtEpsilon
            | Evidence::BoundedGain => false,
        };
        let may_tremble = match concept.deviator {
            Deviator::OneStep | Deviator::Trigger => true,
            Deviator::Arriving | Deviator::Deaf | Deviator::Told => false,
        };
        let conflict = if self.is_steady() && self.trembles.is_some() {
            "with {} nobody trembles, so `trembles` needs `epsilon`"
        } else if !has_gap {
            "{} has no gap"
        } else if self.epsilon.is_some() && !may_tremble {
            "with {} nobody trembles, so it takes no `epsilon`"
        } else {
            return Ok(());
        };
        Err(GapError::Usage(
            conflict.replace("{}", &format!("`concept = {}`", self.concept.name())),
        ))
    }

    /// How to [read](crate::formats::read_device_as) a device or samples for this measure: reduced
    /// plans will do only where nobody trembles.
    pub fn reading(&self) -> Reading {
        if self.is_steady() { Reading::Reduced } else { Reading::Rounded }
    }

    /// Checks the settings, and gives the trembles and the ε to measure under, if anybody trembles.
    pub(crate) fn perturbation(
        &self,
        game: &Game,
        witness: Option<&Witness>,
    ) -> Result<Option<(Trembles, Rational)>, GapError> {
        self.check()?;
        if self.is_steady() {
            return Ok(None);
        }
        let trembles = self.trembles.as_ref().or(witness.map(|witness| &witness.trembles));
        let trembles = trembles.cloned().unwrap_or_default();
        let stated = self.epsilon.clone().or_else(|| witness?.epsilon.clone());
        let epsilon = stated.unwrap_or_else(|| default_epsilon(game, &trembles));
        trembles.check_at(game, &epsilon)?;
        Ok(Some((trembles, epsilon)))
    }

    /// What is measured under this `perturbation`.
    pub(crate) fn measure<'a>(
        &self,
        perturbation: Option<&'a (Trembles, Rational)>,
    ) -> Measure<'a> {
        match (self.concept.description().deviator, perturbation) {
            (Deviator::OneStep, Some((trembles, epsilon))) => Measure::OneStep(trembles, epsilon),
            (Deviator::OneStep, None) => {
                unreachable!("one-step deviators are measured under trembles")
            }
            (Deviator::Trigger, Some((trembles, epsilon))) => Measure::Trigger(trembles, epsilon),
            (Deviator::Trigger, None) => Measure::Efce,
            (Deviator::Arriving, _) => Measure::Efcce,
            (Deviator::Deaf, _) => Measure::Nfcce,
            (Deviator::Told, _) => Measure::Nfce,
        }
    }

    fn is_steady(&self) -> bool {
        !self.concept.has_trembles() && self.epsilon.is_none()
    }
}

/// Why no gap was measured.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GapError {
    /// The settings do not go together.
    #[error("{0}")]
    Usage(String),
    /// The bounds are no trembles at this ε.
    #[error(transparent)]
    Trembles(#[from] TrembleError),
    /// The device does not fit the game, or the work was stopped or is too large.
    #[error(transparent)]
    Verify(#[from] VerifyError),
}

/// A gap, and what it measures. [`text`](Self::text) and [`json`](Self::json) show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measurement {
    /// The concept, as in [`GapOptions::concept`].
    pub concept: Concept,
    /// The ε that was used; `None` if nobody trembles.
    pub epsilon: Option<Rational>,
    /// The gains.
    pub gap: Gap,
}

/// Measures how far `device` is from equilibrium. It is what `efpce gap` does.
///
/// ```
/// use efpce::formats::read_device_as;
///
/// let game = efpce::zoo::generate("figure1")?;
/// let mut options = efpce::GapOptions::default();
/// options.concept = efpce::Concept::Efce;
///
/// // The paper's device, as three sampled reduced plans.
/// let samples = br#"{"recommend": [[0, 0, null, null], [0, 1]]}
///                   {"recommend": [[0, 0, null, null], [1, 1]]}
///                   {"recommend": [[0, 1, null, null], [0, 1]]}"#;
/// let device = read_device_as("samples", samples, &game, options.reading())?.device;
/// assert!(efpce::measure_gap(&game, &device, &options)?.gap.gain().is_zero());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn measure_gap(
    game: &Game,
    device: &Device,
    options: &GapOptions,
) -> Result<Measurement, GapError> {
    let perturbation = options.perturbation(game, device.witness.as_ref())?;
    let gap = gap(game, device, options.measure(perturbation.as_ref()), &options.cancel)?;
    Ok(Measurement {
        concept: options.concept,
        epsilon: perturbation.map(|(_, epsilon)| epsilon),
        gap,
    })
}

/// The ε at which gains are measured unless one is given: 1/100, or less where an infoset of `game`
/// has many actions.
///
/// ```
/// let game = efpce::zoo::generate("figure1")?;
/// assert_eq!(efpce::default_epsilon(&game, &Default::default()), efpce::Rational::new(1, 100));
/// # Ok::<(), efpce::zoo::ZooError>(())
/// ```
pub fn default_epsilon(game: &Game, trembles: &Trembles) -> Rational {
    let mut settings = efpce_approximate::Settings::default();
    settings.trembles = trembles.clone();
    settings.epsilon_for(game)
}

#[derive(Serialize)]
struct MeasurementJson {
    concept: &'static str,
    decimal: f64,
    epsilon: Option<String>,
    exact: bool,
    gain: String,
    players: Vec<PlayerJson>,
}

#[derive(Serialize)]
struct PlayerJson {
    at_least: String,
    decimal: f64,
    gain: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    how: Option<String>,
    worst: Option<DeviationJson>,
}

impl Measurement {
    /// The gains in words, by the labels of `game`, which must be the game measured.
    pub fn text(&self, game: &Game) -> String {
        let concept = self.concept.description();
        let gap = |whose: &str| format!("{} gap, the largest gain {whose}", concept.noun);
        let mut text = match concept.deviator {
            Deviator::OneStep => "Largest conditional one-step gain".into(),
            Deviator::Trigger => gap("of a trigger agent"),
            Deviator::Arriving => gap("by leaving at an infoset before its advice"),
            Deviator::Deaf => gap("by hearing no advice"),
            Deviator::Told => gap("by hearing the whole plan first"),
        };
        if let Some(epsilon) = &self.epsilon {
            text += &format!(", at ε = {epsilon}");
        }
        text += &format!(": {}\n", readable(&self.gap.gain()));
        let gains = readable_column(self.gap.players.iter().map(|own| &own.gain));
        for (player, PlayerGap { worst, how, .. }) in self.gap.players.iter().enumerate() {
            let how = worst
                .as_ref()
                .map(|worst| where_and_how(game, worst))
                .or(how.as_ref().map(|how| format!("; {how}")))
                .unwrap_or_default();
            text += &format!("  {}: {}{how}\n", game.player_name(player), gains[player]);
        }
        if !self.gap.is_exact() {
            text += "These are upper bounds, proved in interval arithmetic; `json` has the lower ones too.\n";
        }
        text
    }

    /// The JSON of `efpce gap`; `game` must be the game measured.
    pub fn json(&self, game: &Game) -> String {
        let player = |gap: &PlayerGap| PlayerJson {
            at_least: gap.at_least.to_string(),
            decimal: gap.gain.to_f64(),
            gain: gap.gain.to_string(),
            how: gap.how.clone(),
            worst: gap.worst.as_ref().map(|worst| DeviationJson::new(game, worst)),
        };
        json::pretty(&MeasurementJson {
            concept: self.concept.name(),
            decimal: self.gap.gain().to_f64(),
            epsilon: self.epsilon.as_ref().map(Rational::to_string),
            exact: self.gap.is_exact(),
            gain: self.gap.gain().to_string(),
            players: self.gap.players.iter().map(player).collect(),
        })
    }
}

fn where_and_how(game: &Game, deviation: &Deviation) -> String {
    let action = |action| game.action_name(deviation.infoset, action);
    let change = if deviation.better == deviation.advised {
        "deviating later".into()
    } else {
        format!("playing {}", action(deviation.better))
    };
    let (infoset, advised) = (game.infoset_title(deviation.infoset), action(deviation.advised));
    format!(", at infoset {infoset}, by {change} when advised {advised}")
}
