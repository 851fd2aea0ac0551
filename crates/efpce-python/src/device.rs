//! A device: reading and making it, and what it advises.

use std::collections::HashMap;
use std::sync::Arc;

use efpce::formats::{self, Reading};
use efpce::request::{Failure, HeldDevice};
use efpce::{Component, Lottery, Rational, Solution};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::failure::Result;
use crate::game::Game;
use crate::number::{Number, rationals, repair};
use crate::watch::Watch;

#[pyclass(frozen, from_py_object, module = "efpce._native")]
#[derive(Clone)]
pub(crate) struct Device(pub(crate) Arc<HeldDevice>);

impl From<efpce::Device> for Device {
    fn from(device: efpce::Device) -> Self {
        Self(Arc::new(HeldDevice::Unjudged(device)))
    }
}

/// The device of these `components`, if it is one for `game`.
fn checked(game: &efpce::Game, components: Vec<Component>) -> Result<Device> {
    let device = efpce::Device::new(components);
    device.check(game)?;
    Ok(device.into())
}

fn supremum(device: &efpce::Device) -> Option<&efpce::Supremum> {
    match &device.objective {
        Some(objective) => objective.supremum.as_ref(),
        None => device.goal.as_ref()?.score.as_ref()?.supremum.as_ref(),
    }
}

fn texts(numbers: &[Rational]) -> Vec<String> {
    numbers.iter().map(Rational::to_string).collect()
}

#[pymethods]
impl Device {
    /// The device, and the notices.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        watch: &Watch,
        game: &Game,
        file: (String, PyBackedBytes),
        reading: &str,
    ) -> PyResult<(Self, Vec<String>)> {
        let reading = match reading {
            "claimed" => Reading::Claimed,
            "reduced" => Reading::Reduced,
            "played" => Reading::Played,
            "partial" => Reading::Partial,
            _ => Reading::Rounded,
        };
        let game = game.0.clone();
        watch.run(py, "reading the device", move |_| {
            let loaded = formats::read_device_as(&file.0, &file.1, &game, reading)?;
            Ok((loaded.device.into(), loaded.notices))
        })
    }

    /// One component with these probabilities at each infoset, and whether any were noticeably off.
    #[staticmethod]
    fn profile(game: &Game, lotteries: Vec<Vec<Number>>) -> Result<(Self, bool)> {
        let (mut advice, mut rounded) = (Vec::new(), false);
        for own in lotteries {
            let mut own = rationals(own);
            rounded |= repair(&mut own);
            let is_certain = own.iter().any(Rational::is_one);
            advice.push(if is_certain { Lottery::new(own) } else { Lottery::Mixed(own) });
        }
        Ok((checked(&game.0, vec![Component::new(Rational::ONE, advice)])?, rounded))
    }

    /// Draws one of `parts`, in proportion to their weights. Equal components become one. If it `is_partial`, the
    /// search that takes it checks it.
    #[staticmethod]
    fn mixture(
        py: Python<'_>,
        watch: &Watch,
        game: &Game,
        parts: Vec<(Number, Self)>,
        is_partial: bool,
    ) -> PyResult<Self> {
        let game = game.0.clone();
        watch.run(py, "mixing the profiles", move |cancel| {
            let total: Rational = parts.iter().map(|(weight, _)| &weight.0).sum();
            if !total.is_positive() {
                return Err(Failure::input("a device needs a profile with a weight above 0").into());
            }
            let (mut components, mut places) = (Vec::new(), HashMap::new());
            for (Number(weight), part) in parts.iter().filter(|(weight, _)| !weight.0.is_zero()) {
                cancel.check()?;
                for component in &part.0.device().components {
                    let place = *places.entry(&component.advice).or_insert(components.len());
                    if place == components.len() {
                        components.push(Component::new(Rational::ZERO, component.advice.clone()));
                    }
                    components[place].weight += weight * &component.weight / &total;
                }
            }
            if is_partial {
                Ok(efpce::Device::new(components).into())
            } else {
                checked(&game, components)
            }
        })
    }

    /// The same device for another game of this shape, where its claims are yet to be judged.
    fn unjudged(&self) -> Self {
        self.0.device().clone().into()
    }

    /// The limit that it comes near, if it states a supremum.
    fn limit(&self) -> Option<Self> {
        let device = self.0.device();
        Some(supremum(device)?.limit(device)?.into())
    }

    /// The state of each component, if the mediator is informed.
    fn states(&self, game: &Game) -> Option<Vec<usize>> {
        self.0.device().components.iter().map(|own| own.state(&game.0)).collect()
    }

    fn __len__(&self) -> usize {
        self.0.device().components.len()
    }

    /// Whether the two have the same components.
    fn advises_as(&self, other: &Self) -> bool {
        self.0.device().components == other.0.device().components
    }

    /// The weight of each component, and the possible advice at each infoset, with its probability.
    #[allow(clippy::type_complexity, reason = "an alias would hide the layout")]
    fn components(&self, game: &Game) -> Vec<(String, Vec<Vec<(usize, String)>>)> {
        let support = |lottery: &Lottery| {
            lottery.support().map(|(action, p)| (action, p.to_string())).collect()
        };
        let (components, infosets) = (self.0.device().components.iter(), game.0.infosets().len());
        components
            .map(|one| {
                (one.weight.to_string(), one.advice[..infosets].iter().map(support).collect())
            })
            .collect()
    }

    /// The payoffs in `game`, worked out whatever the device claims.
    fn payoffs(&self, py: Python<'_>, watch: &Watch, game: &Game) -> PyResult<Vec<String>> {
        let (game, held) = (game.0.clone(), self.0.clone());
        watch.run(py, "working out the payoffs", move |_| {
            Ok(texts(&efpce::payoffs(&game, held.device())))
        })
    }

    /// Whether the search for it ran to its end.
    fn complete(&self) -> bool {
        !matches!(*self.0, HeldDevice::Solved(Solution { complete: false, .. }))
    }

    fn fingerprinted(&self) -> bool {
        self.0.judged().is_some_and(|judged| judged.caveat().is_some())
    }

    /// What the device claims, by name. The payoffs and the weights have commas between them.
    fn claims(&self) -> HashMap<&'static str, String> {
        let device = self.0.device();
        let score = device.goal.as_ref().and_then(|goal| goal.score.as_ref());
        let objective = device.objective.as_ref();
        let proved = objective.and_then(|own| own.proved).or(score.and_then(|own| own.proved));
        let supremum = supremum(device);
        let score = match objective {
            Some(own) => Some((&own.value, &own.bound, own.status)),
            None => score.map(|own| (&own.value, &own.bound, own.status)),
        };
        let narrower =
            objective.into_iter().flat_map(|own| [&own.perfect_bound, &own.efpce_bound]).flatten();
        let attained = match (supremum, score) {
            (Some(supremum), _) => supremum.unattained.then_some(false),
            (None, Some((value, bound, _))) if proved == Some(true) => {
                narrower.chain([bound]).any(|own| own == value).then_some(true)
            }
            _ => None,
        };
        let weights = match device.goal.as_ref().map(|goal| &goal.question.aim) {
            Some(efpce::Aim::Maximize(weights)) => Some(weights),
            _ => objective.map(|own| &own.weights),
        };
        let text = |number: Option<&Rational>| number.map(Rational::to_string);
        let claims = [
            ("guarantee", device.guarantee.map(|guarantee| guarantee.name().into())),
            ("method", device.method.clone()),
            ("payoffs", device.payoffs.as_ref().map(|payoffs| texts(payoffs).join(","))),
            ("weights", weights.map(|weights| texts(weights).join(","))),
            ("gain", text(device.gain.as_ref())),
            ("radius", text(device.radius.as_ref())),
            ("epsilon", text(device.witness.as_ref().and_then(|own| own.epsilon.as_ref()))),
            ("value", text(score.map(|(value, ..)| value))),
            ("bound", text(score.map(|(_, bound, _)| bound))),
            ("perfect_bound", text(objective.and_then(|own| own.perfect_bound.as_ref()))),
            ("efpce_bound", text(objective.and_then(|own| own.efpce_bound.as_ref()))),
            ("supremum", text(supremum.map(|own| &own.value))),
            ("attained", attained.map(|is| is.to_string())),
            ("proved", proved.map(|is| is.to_string())),
            ("status", score.map(|(.., status)| status.name().into())),
        ];
        claims.into_iter().filter_map(|(name, claim)| Some((name, claim?))).collect()
    }

    /// The device file.
    fn write(&self, py: Python<'_>, watch: &Watch, game: &Game) -> PyResult<String> {
        let (game, held) = (game.0.clone(), self.0.clone());
        watch
            .run(py, "writing the device", move |_| Ok(formats::write_device(&game, held.device())))
    }

    /// The proof of its bounds, if it has just been found.
    fn proof(&self, py: Python<'_>, watch: &Watch, game: &Game) -> PyResult<Option<String>> {
        let (game, held) = (game.0.clone(), self.0.clone());
        watch.run(py, "writing the proof", move |_| match &*held {
            HeldDevice::Solved(Solution { proof: Some(proof), .. }) => {
                Ok(Some(formats::write_proof(&game, proof)))
            }
            _ => Ok(None),
        })
    }
}
