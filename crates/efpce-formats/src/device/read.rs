//! Reads a device: a file of ours, one written by hand, or sampled profiles.

use efpce_game::{Component, Device, Game, Informed, Lottery, state_weights};
use efpce_num::Rational;

use super::advice::{another_game, by_infoset};
use super::claims::{index, read_claims};
use super::header::{FORMAT, check_version, fingerprint, version};
use super::ignored::Ignored;
use super::tally::Tally;
use super::{printed, state};
use crate::Names;
use crate::data::{Document, Fields, Kind, Misfit, Value};
use crate::names::listed;
use crate::numbers::normalise_odds;
use crate::source::{ReadError, Source, count};

/// What a device is read for, which decides what is forgiven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reading {
    /// To be verified. Nothing is repaired. If the file claims a guarantee, probabilities that are no
    /// distribution and actions out of range are passed on, for the verifier to refute.
    Claimed,
    /// To be used as it stands. Its probabilities must be distributions.
    Exact,
    /// To be measured or shown. Probabilities that sum to within 1/100 of 1 are divided by their sum, and
    /// the file's claims are then dropped.
    Rounded,
    /// As `Rounded`, and advice may be left out where the player's own advice never leads. The
    /// first action is filled in, which leaves the payoffs and the EFCE gap unchanged.
    Reduced,
    /// As `Exact`, and advice may be left out wherever the play of its component does not go. The first
    /// action is filled in, which leaves the probability of each leaf unchanged.
    Played,
    /// As `Exact`, and advice may be left out anywhere. Such an infoset gets a lottery with no probabilities, which only
    /// a prescription in part can have. So does every infoset in a state that is left out.
    Partial,
}

/// A device, and what was repaired to read it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedDevice {
    /// The device. What it claims has not been verified.
    pub device: Device,
    /// One sentence for each kind of repair, to be shown to the user.
    pub notices: Vec<String>,
}

/// Reads a device of `game`, in JSON, RON or JSON Lines, or as other programs print it, as [`Reading::Exact`]. Errors call the
/// file `name`.
pub fn read_device(name: &str, bytes: &[u8], game: &Game) -> Result<Device, ReadError> {
    read_device_as(name, bytes, game, Reading::Exact).map(|loaded| loaded.device)
}

/// Reads a device of `game` for the stated use. Errors call the file `name`.
pub fn read_device_as(
    name: &str,
    bytes: &[u8],
    game: &Game,
    reading: Reading,
) -> Result<LoadedDevice, ReadError> {
    let source = Source::decode(name, bytes)?;
    if crate::game::is_game(&source.text) {
        return Err(ReadError::new(name, None, "this is a game, where a device is expected"));
    }
    let names = Names::new(game);
    let mut reader = DeviceReader::new(&names, reading);
    let mut notices = source.notices.clone();
    let check = &mut |probabilities: &mut [Rational]| reader.distribution(probabilities);
    let printed = printed::components(&source.text, game, check, &mut notices);
    let mut device = match (printed.map_err(|fault| source.error(fault))?, Document::lines(&source))
    {
        (Some(components), _) => Device::new(components),
        (None, Some(lines)) => {
            let mut tally = Tally::default();
            for line in lines {
                line.read(|value| reader.sample(value, &mut tally))?;
            }
            reader.counted(tally).map_err(|cause| ReadError::new(name, None, &cause))?
        }
        (None, None) => Document::whole(&source).read(|value| reader.device(value))?,
    };
    notices.extend(reader.ignored.notices());
    if reader.rounded {
        notices.push("probabilities that sum to nearly 1 were divided by their sum".into());
        device = Device::new(device.components);
    }
    if reader.scaled {
        notices.push("the probabilities in each state were scaled to sum to its prior".into());
        device = Device::new(device.components);
    }
    Ok(LoadedDevice { device, notices })
}

struct DeviceReader<'a> {
    names: &'a Names<'a>,
    reading: Reading,
    /// Whether the probabilities and actions are left for the verifier to check.
    unchecked: bool,
    /// Whether some probabilities have been divided by their sum.
    rounded: bool,
    /// Whether some have been scaled to the priors of their states.
    scaled: bool,
    ignored: Ignored,
}

/// The components in `list`, as [`Reading::Exact`].
pub(super) fn read_components(list: &Value, names: &Names) -> Result<Vec<Component>, Misfit> {
    DeviceReader::new(names, Reading::Exact).components(list, list.list("a list of components")?)
}

impl<'a> DeviceReader<'a> {
    fn new(names: &'a Names<'a>, reading: Reading) -> Self {
        Self {
            names,
            reading,
            unchecked: false,
            rounded: false,
            scaled: false,
            ignored: Ignored::default(),
        }
    }
    fn device(&mut self, value: &Value) -> Result<Device, Misfit> {
        if let Kind::List(profiles) = &value.kind {
            let mut tally = Tally::default();
            for profile in profiles {
                self.sample(profile, &mut tally)?;
            }
            return self.counted(tally).map_err(|cause| value.misfit(cause));
        }
        let file = value.fields("a device, with its components")?;
        file.check_format(FORMAT, version(true))?;
        self.ignored.in_file(&file);
        if let Some(print) = file.get("fingerprint")
            && print.text("").is_ok_and(|print| print != fingerprint(self.names.game))
        {
            return Err(another_game(print, "its fingerprint is that of another tree".into()));
        }
        self.unchecked = self.reading == Reading::Claimed && file.get("guarantee").is_some();
        let mut device = Device::new(match file.get("recommend") {
            Some(_) if file.get("components").is_none() => {
                self.components(value, std::slice::from_ref(value))?
            }
            _ => {
                let all = file.need("components")?;
                self.components(all, all.list("a list of components")?)?
            }
        });
        check_version(&file, device.is_informed(self.names.game), "state")?;
        read_claims(&file, self.names, &mut device)?;
        Ok(device)
    }

    fn components(&mut self, list: &Value, values: &[Value]) -> Result<Vec<Component>, Misfit> {
        let (game, mut components) = (self.names.game, Vec::new());
        for value in values {
            let fields = value.fields("a component: its probability and what to recommend")?;
            let state = fields.get("state").map(|own| state::read(own, game)).transpose()?;
            if !game.states().is_empty() {
                self.ignored.misspelt(&fields, &["state"]);
            }
            let weight = match (fields.get("probability"), state) {
                (None, Some(state)) => game.states()[state].prior.clone(),
                (None, None) if values.len() == 1 => Rational::ONE,
                _ => fields.need("probability")?.number()?,
            };
            components.push(Component::new(weight, self.advice(&fields, state)?));
        }
        let is_informed =
            state::are_informed(game, &components).map_err(|fault| list.misfit(fault))?;
        if is_informed && self.reading == Reading::Partial {
            let given = state_weights(game, &components);
            for (at, state) in
                game.states().iter().enumerate().filter(|(at, _)| given[*at].is_zero())
            {
                let free = vec![Lottery::Mixed(Vec::new()); game.infosets().len()];
                components.push(Component::new(state.prior.clone(), free).in_state(at));
            }
        }
        let mut weights: Vec<Rational> = components.iter().map(|own| own.weight.clone()).collect();
        let is_whole = self.distribution(&mut weights);
        components.iter_mut().zip(weights).for_each(|(own, weight)| own.weight = weight);
        if is_informed {
            self.priors(&mut components, Rational::new(1, 100))
                .map_err(|fault| list.misfit(fault))?;
        }
        is_whole.map_err(|fault| list.misfit(format!("the components' probabilities {fault}")))?;
        Ok(components)
    }

    /// Checks that each state has its prior, unless that is for the verifier. A reading that rounds forgives `leeway`.
    fn priors(&mut self, components: &mut [Component], leeway: Rational) -> Result<(), String> {
        let leeway = match self.reading {
            Reading::Claimed => return Ok(()),
            Reading::Rounded | Reading::Reduced => leeway,
            Reading::Exact | Reading::Played | Reading::Partial => Rational::ZERO,
        };
        self.scaled |= state::scale_to_priors(self.names.game, components, &leeway)?;
        Ok(())
    }

    /// The device of the profiles counted. Samples draw the states only about as often as their priors say.
    fn counted(&mut self, tally: Tally) -> Result<Device, String> {
        let mut device = tally.device()?;
        if state::are_informed(self.names.game, &device.components)? {
            self.priors(&mut device.components, Rational::ONE)?;
        }
        Ok(device)
    }

    /// A profile counts once, or as its `weight` or `probability` says.
    fn sample(&mut self, value: &Value, tally: &mut Tally) -> Result<(), Misfit> {
        let fields = value.fields("a profile: {\"recommend\": …}")?;
        let game = self.names.game;
        let has_states = !game.states().is_empty();
        self.ignored.in_profile(&fields, has_states);
        let state = fields
            .get("state")
            .filter(|_| has_states)
            .map(|own| state::read(own, game))
            .transpose()?;
        let weight = fields.get("weight").or(fields.get("probability"));
        let weight = weight.map_or(Ok(Rational::ONE), Value::number)?;
        if weight.is_negative() {
            return Err(value.misfit(format!("the weight {weight} is negative")));
        }
        tally.add(self.advice(&fields, state)?, &weight);
        Ok(())
    }

    /// The lottery at each infoset, then the `state` if there is one.
    fn advice(&mut self, component: &Fields, state: Option<usize>) -> Result<Vec<Lottery>, Misfit> {
        let (game, value) = (self.names.game, component.need("recommend")?);
        let (mut advice, mut missing) = (Vec::<Lottery>::new(), Vec::new());
        let mut reached = Vec::<bool>::new();
        let slots = printed::mixed_strategies(value, game)
            .map_or_else(|| by_infoset(value, self.names), Ok)?;
        for (infoset, slot) in slots.into_iter().enumerate() {
            let set = &game.infosets()[infoset];
            let needed = self.reading != Reading::Reduced
                || set.parent_sequence().map(|s| game.sequence(s)).is_none_or(
                    |(parent, action)| {
                        reached[parent] && !advice[parent].probability(action).is_zero()
                    },
                );
            let is_missing = slot.is_none() && needed && set.actions().len() > 1;
            missing.extend(is_missing.then_some(infoset));
            reached.push(needed && !is_missing);
            advice.push(match slot {
                Some(slot) => self.lottery(slot, infoset)?,
                None if self.reading == Reading::Partial => Lottery::Mixed(Vec::new()),
                None => Lottery::Certain(0),
            });
        }
        advice.extend(state.map(Lottery::Certain));
        if let Some(state) = state.filter(|_| !missing.is_empty()) {
            let met = game.infosets_in(state);
            missing.retain(|&infoset| met[infoset]);
        }
        if self.reading == Reading::Played {
            let played = efpce_game::in_play(game, &advice);
            missing.retain(|&infoset| played[infoset]);
        }
        if missing.is_empty() || self.reading == Reading::Partial {
            return Ok(advice);
        }
        let places =
            listed(missing.iter().map(|&infoset| self.names.place(infoset)), missing.len());
        let rule = match self.reading {
            Reading::Played => {
                "advice is needed wherever the device's own play goes; `partial` leaves the rest free"
            }
            Reading::Reduced => {
                "a reduced plan leaves out only what the player's own advice avoids"
            }
            _ => {
                "a device advises at every infoset, also off the path; reduced plans serve only for the EFCE gap"
            }
        };
        Err(value.misfit(format!("no advice for {places}: {rule}")))
    }

    fn lottery(&mut self, value: &Value, infoset: usize) -> Result<Lottery, Misfit> {
        let names = self.names;
        let labels = names.game.infosets()[infoset].actions();
        let actions = labels.len();
        let mut probs = match &value.kind {
            Kind::Index(_) if self.unchecked => return index(value).map(Lottery::Certain),
            Kind::List(probs) if probs.len() != actions && !self.unchecked => {
                let (place, has) = (names.place(infoset), count(actions, "action"));
                return Err(value.misfit(format!("{place} has {has}, not {}", probs.len())));
            }
            Kind::List(_) => value.numbers()?,
            Kind::Map(entries) => {
                let mut probs = vec![None; actions];
                for (key, probability) in entries {
                    key.text("an action's label or number, in quotes")?;
                    if probs[key.action(names, infoset)?].replace(probability.number()?).is_some() {
                        return Err(key.misfit("this action's probability is given twice"));
                    }
                }
                probs.into_iter().map(Option::unwrap_or_default).collect()
            }
            Kind::Text(name)
                if name.parse::<u32>().is_ok() && !labels.iter().any(|label| **label == **name) =>
            {
                let ways = "write an index from 0 without quotes, or a number from 1 as \"#1\"";
                return Err(value.misfit(format!("no action is labelled \"{name}\": {ways}")));
            }
            _ => return value.action(names, infoset).map(Lottery::Certain),
        };
        self.distribution(&mut probs).map_err(|fault| {
            value.misfit(format!("the probabilities at {} {fault}", names.place(infoset)))
        })?;
        Ok(Lottery::Mixed(probs))
    }

    fn distribution(&mut self, probs: &mut [Rational]) -> Result<(), String> {
        if self.unchecked {
            return Ok(());
        } else if let Some(negative) = probs.iter().find(|p| p.is_negative()) {
            return Err(format!("include {negative}, which is negative"));
        }
        let sum: Rational = probs.iter().sum();
        if sum.is_one() {
            Ok(())
        } else if normalise_odds(probs).is_none() {
            Err(format!("sum to {sum}, not 1"))
        } else if matches!(self.reading, Reading::Rounded | Reading::Reduced) {
            self.rounded = true;
            Ok(())
        } else {
            Err(format!(
                "sum to {sum}, not 1: decimals are exact here, so write a third as \"1/3\""
            ))
        }
    }
}
