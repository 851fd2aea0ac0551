//! Samples of a device: profiles of advice, or whole plays.

mod lines;

use std::collections::HashMap;
use std::io::{self, Write};

use efpce_game::{Device, Game, Node};
use efpce_num::{Random, Rational};

use crate::ReportError;
use crate::mediator::Urn;
use crate::play::opening_move;
use crate::wheel::Wheel;
pub use lines::SampleFormat;
use lines::{SampleLines, SampledMove};

/// Writes independent draws from a device, exactly by its probabilities. The seed fixes every byte.
///
/// | | JSON Lines | CSV |
/// |---|---|---|
/// | Profile | `{"recommend": [[action per infoset] per player]}`; with trembles also `"played"`, in the same shape | A column per infoset; with trembles, a second for what is played |
/// | Play | `{"moves": [{"player", "infoset", "advice", "action", "label"}], "payoffs": [exact strings]}`; a move of chance has `"player": null`, `"action"` and `"label"` | `play,moves,advice,trembles` and a column of decimal payoffs per player |
///
/// An informed mediator's profile starts with its `state`, and its plays open with theirs.
#[derive(Debug)]
pub struct Sampler<'a> {
    game: &'a Game,
    device: &'a Device,
    urn: Urn<'a>,
    random: Random,
    /// For each infoset, the probability of trembling to each action and, last, of doing as advised.
    trembles: Option<Vec<Wheel>>,
    chance: HashMap<usize, Wheel>,
}

impl<'a> Sampler<'a> {
    /// A sampler whose players obey and never tremble.
    pub fn new(game: &'a Game, device: &'a Device, seed: u64) -> Result<Self, ReportError> {
        let (urn, random) = (Urn::new(game, device)?, Random::new(seed));
        Ok(Self { game, device, urn, random, trembles: None, chance: HashMap::new() })
    }

    /// Makes the players tremble by the witness's trembles at `epsilon`, or by equal ones if there is
    /// no witness. The device itself stays as it is.
    pub fn trembling(mut self, epsilon: &Rational) -> Result<Self, ReportError> {
        let witness = self.device.witness.as_ref();
        let trembles = witness.map(|witness| witness.trembles.clone()).unwrap_or_default();
        trembles.check_at(self.game, epsilon)?;
        let bounds = trembles.at(self.game, epsilon);
        let wheel = |own: &[Rational]| {
            let steady = Rational::ONE - own.iter().sum::<Rational>();
            Wheel::new(own.iter().chain([&steady]))
        };
        let infosets = self.game.infosets().iter();
        self.trembles = Some(infosets.map(|set| wheel(&bounds[set.sequences()])).collect());
        Ok(self)
    }

    /// Writes `count` profiles: the advice at every infoset. Each is one write, so buffer `out`.
    pub fn write_profiles(
        &mut self,
        count: u64,
        format: SampleFormat,
        mut out: impl Write,
    ) -> io::Result<()> {
        let lines = SampleLines::new(self.game, format);
        out.write_all(
            lines
                .profile_header(self.device.is_informed(self.game), self.trembles.is_some())
                .as_bytes(),
        )?;
        for _ in 0..count {
            let advice = self.urn.profile(&mut self.random);
            let played =
                if self.trembles.is_some() { Some(self.act_everywhere(&advice)) } else { None };
            out.write_all(lines.profile(&advice, played.as_deref()).as_bytes())?;
        }
        out.flush()
    }

    /// Writes `count` plays, from the root to a leaf. Each is one write, so buffer `out`.
    pub fn write_plays(
        &mut self,
        count: u64,
        format: SampleFormat,
        mut out: impl Write,
    ) -> io::Result<()> {
        let lines = SampleLines::new(self.game, format);
        out.write_all(lines.play_header().as_bytes())?;
        for number in 1..=count {
            let (steps, payoffs) = self.play();
            out.write_all(lines.play(number, &steps, payoffs).as_bytes())?;
        }
        out.flush()
    }

    /// What a player who is told `advice` does.
    fn act(&mut self, infoset: usize, advice: usize) -> usize {
        let Some(wheels) = &self.trembles else { return advice };
        let spun = wheels[infoset].spin(&mut self.random);
        let trembles = spun < self.game.infosets()[infoset].actions().len();
        if trembles { spun } else { advice }
    }

    fn act_everywhere(&mut self, advice: &[usize]) -> Vec<usize> {
        let advice = &advice[..self.game.infosets().len()];
        advice.iter().enumerate().map(|(infoset, &advised)| self.act(infoset, advised)).collect()
    }

    /// A play meets an infoset at most once, so its lottery can be drawn on arrival.
    fn play(&mut self) -> (Vec<SampledMove>, &'a [Rational]) {
        let (game, component) = (self.game, self.urn.component(&mut self.random));
        let (mut node, mut steps) = (0, Vec::new());
        loop {
            let (advised, action) = match game.node(node) {
                Node::Leaf(payoffs) => return (steps, payoffs),
                Node::Chance(set) => {
                    let wheel = || Wheel::new(game.chance_sets()[set].odds());
                    let seen = opening_move(game, &self.device.components[component], node);
                    (
                        None,
                        seen.unwrap_or_else(|| {
                            self.chance.entry(set).or_insert_with(wheel).spin(&mut self.random)
                        }),
                    )
                }
                Node::Decision(infoset) => {
                    let advice = self.urn.advice(component, infoset, &mut self.random);
                    (Some((infoset, advice)), self.act(infoset, advice))
                }
            };
            node = game.children(node).nth(action).expect("every action has a child");
            steps.push(SampledMove { advised, action, node });
        }
    }
}
