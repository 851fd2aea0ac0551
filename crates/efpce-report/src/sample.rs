//! Samples of a device: profiles of advice, or whole plays.

mod records;

use std::collections::HashMap;
use std::io::{self, Write};

use efpce_game::{Device, Game, Node};
use efpce_num::{Random, Rational};

use crate::ReportError;
use crate::mediator::Urn;
use crate::wheel::Wheel;
use records::{Records, Step};

/// How samples are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    /// One JSON object a line. Indices count from 0, as in device files.
    #[default]
    JsonLines,
    /// A header, then rows by label. Text that a spreadsheet would run starts with an apostrophe.
    Csv,
}

/// Writes independent draws from a device, exactly by its odds. The seed fixes every byte.
///
/// | | JSON Lines | CSV |
/// |---|---|---|
/// | Profile | `{"recommend": [[action per infoset] per player]}`; with trembles also `"played"`, in the same shape | A column per infoset; with trembles, a second for what is played |
/// | Play | `{"moves": [{"player", "infoset", "advice", "action", "label"}], "payoffs": [exact strings]}`; a move of chance has `"player": null`, `"action"` and `"label"` | `play,moves,advice,slips` and a column of decimal payoffs per player |
#[derive(Debug)]
pub struct Sampler<'a> {
    game: &'a Game,
    device: &'a Device,
    urn: Urn<'a>,
    random: Random,
    /// For each infoset, the odds of slipping to each action and, last, of doing as advised.
    slips: Option<Vec<Wheel>>,
    chance: HashMap<usize, Wheel>,
}

impl<'a> Sampler<'a> {
    /// A sampler whose players obey and never slip.
    pub fn new(game: &'a Game, device: &'a Device, seed: u64) -> Result<Self, ReportError> {
        let (urn, random) = (Urn::new(game, device)?, Random::new(seed));
        Ok(Self { game, device, urn, random, slips: None, chance: HashMap::new() })
    }

    /// Makes the players slip by the witness's trembles at `epsilon`, or by equal ones if there is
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
        self.slips = Some(infosets.map(|set| wheel(&bounds[set.sequences()])).collect());
        Ok(self)
    }

    /// Writes `count` profiles: the advice at every infoset. Each is one write, so buffer `out`.
    pub fn write_profiles(
        &mut self,
        count: u64,
        format: SampleFormat,
        mut out: impl Write,
    ) -> io::Result<()> {
        let records = Records::new(self.game, format);
        out.write_all(records.profile_header(self.slips.is_some()).as_bytes())?;
        for _ in 0..count {
            let advice = self.urn.profile(&mut self.random);
            let played: Option<Vec<usize>> = self.slips.is_some().then(|| {
                advice.iter().enumerate().map(|(at, &advised)| self.act(at, advised)).collect()
            });
            out.write_all(records.profile(&advice, played.as_deref()).as_bytes())?;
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
        let records = Records::new(self.game, format);
        out.write_all(records.play_header().as_bytes())?;
        for number in 1..=count {
            let (steps, payoffs) = self.play();
            out.write_all(records.play(number, &steps, payoffs).as_bytes())?;
        }
        out.flush()
    }

    /// What a player who is told `advice` does.
    fn act(&mut self, infoset: usize, advice: usize) -> usize {
        let slip = self.slips.as_ref().map(|wheels| wheels[infoset].spin(&mut self.random));
        slip.filter(|&to| to < self.game.infosets()[infoset].actions().len()).unwrap_or(advice)
    }

    /// A play meets an infoset at most once, so its lottery can be drawn on arrival.
    fn play(&mut self) -> (Vec<Step>, &'a [Rational]) {
        let (game, component) = (self.game, self.urn.component(&mut self.random));
        let (mut node, mut steps) = (0, Vec::new());
        loop {
            let (advised, action) = match game.node(node) {
                Node::Leaf(payoffs) => return (steps, payoffs),
                Node::Chance(set) => {
                    let wheel = || Wheel::new(game.chance_sets()[set].odds());
                    (None, self.chance.entry(set).or_insert_with(wheel).spin(&mut self.random))
                }
                Node::Decision(infoset) => {
                    let advice = self.urn.advice(component, infoset, &mut self.random);
                    (Some((infoset, advice)), self.act(infoset, advice))
                }
            };
            node = game.children(node).nth(action).expect("every action has a child");
            steps.push(Step { advised, action, node });
        }
    }
}
