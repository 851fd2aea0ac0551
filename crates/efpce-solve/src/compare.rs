//! The worst and the best value under each concept, side by side.
//!
//! The concepts nest. So a device that one search finds serves every wider concept too, and a bound that
//! it proves holds for every narrower one.

mod unmediated;

use efpce_game::{Claims, Concept, Device, Game, Guarantee, Informed};
use efpce_num::{Cancel, Rational, dot};

use crate::pose::error::{SolveError, finished};
use crate::pose::judge::Independent;
use crate::pose::options::Options;
use crate::pose::with_problem;
use crate::solve::solve;

/// The concepts that are compared, the widest and quickest first.
const CONCEPTS: [Concept; 5] =
    [Concept::Nfcce, Concept::Efcce, Concept::Efce, Concept::Nfce, Concept::Efpce];

/// Those of the mediators beside which an informed one is set.
const BESIDE: [Concept; 2] = [Concept::Efce, Concept::Efpce];

/// What each concept allows, for one weighted sum of payoffs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The weight of each player's payoff.
    pub weights: Vec<Rational>,
    /// Perfect equilibria without a mediator, then EFPCE, NFCE, EFCE, EFCCE and NFCCE.
    pub spans: Vec<Span>,
    /// False if some search was cancelled, or used up its share of the time.
    pub complete: bool,
    /// If the mediators of `spans` are informed, the EFPCE and the EFCE of a blind one.
    pub blind: Vec<Span>,
    /// Likewise no mediator, EFPCE and EFCE once the state is announced to all players. The devices are those of that
    /// game, in which each player has their infosets once for each state.
    pub disclosed: Vec<Span>,
}

/// The values that devices of one concept were found to reach.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// `None` for perfect equilibria without a mediator, which are the EFPCEs of one component.
    pub concept: Option<Concept>,
    /// The lowest value; `None` if no device was found.
    pub worst: Option<Extreme>,
    /// The highest value; `None` if no device was found.
    pub best: Option<Extreme>,
    /// Why this concept got no search of its own, if it got none.
    pub declined: Option<String>,
}

/// One end of a [`Span`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extreme {
    /// The value of `device`.
    pub value: Rational,
    /// No device of the concept goes beyond this.
    pub bound: Rational,
    /// Whether the value is the bound or, for EFPCEs, within the tolerance of it.
    pub proved: bool,
    /// A verified device of this concept, or of a narrower one.
    pub device: Device,
}

/// Finds the worst and the best value of each concept in `game`.
///
/// The value is that of [`Options::maximize`], or else welfare. Of the other `options` it uses
/// `informed`, the tolerance, the trembles, the back end, the cancellation and the progress. The searches share any time
/// limit.
pub fn compare(game: &Game, options: &Options) -> Result<Comparison, SolveError> {
    let Options { maximize, informed, tolerance, trembles, backend, cancel, progress, .. } =
        options.clone();
    let maximize = maximize.or_else(|| Some(vec![Rational::ONE; game.players().len()]));
    let options = Options {
        maximize,
        informed,
        tolerance,
        trembles,
        backend,
        cancel,
        progress,
        seeks_supremum: false,
        ..Options::default()
    };
    options.check()?;
    options.game(game)?;
    if !informed {
        return over(game, &options, &CONCEPTS);
    }
    // The informed searches may take half of the time, and the blind ones half of the rest.
    let half =
        |informed| Options { informed, cancel: share(&options.cancel, 3), ..options.clone() };
    let mut all = over(game, &half(true), &CONCEPTS)?;
    let mut blind = over(game, &half(false), &BESIDE)?;
    let public = game.disclosed().map_err(|error| SolveError::OutOfReach(error.to_string()))?;
    // Given trembles go by infosets, which that game does not share.
    let disclosed =
        over(&public, &Options { informed: false, trembles: None, ..options.clone() }, &BESIDE)?;
    all.complete &= blind.complete && disclosed.complete;
    all.spans[0] = blind.spans.remove(0);
    Ok(Comparison { blind: blind.spans, disclosed: disclosed.spans, ..all })
}

/// The comparison of `concepts`, after the span without a mediator. An informed mediator's has that one empty.
fn over(game: &Game, options: &Options, concepts: &[Concept]) -> Result<Comparison, SolveError> {
    let (weights, question) =
        (options.maximize.clone().unwrap_or_default(), options.question(game)?);
    let mut found = Findings {
        ends: [End::new(weights.iter().map(|weight| -weight).collect()), End::new(weights.clone())],
        tolerance: options.tolerance_in(game, &question.aim),
        devices: Vec::new(),
        declined: Vec::new(),
        complete: true,
    };
    for (done, concept) in concepts.iter().copied().enumerate() {
        for end in [BEST, WORST] {
            let searches_left = 2 * (concepts.len() - done) + end;
            let cancel = share(&options.cancel, searches_left);
            found.search(game, &Options { concept, cancel, ..options.clone() }, end)?;
        }
    }
    let ended = with_problem(game, options, &Independent, |problem, engine| {
        if options.informed { Ok(()) } else { unmediated::search(problem, engine, &mut found) }
    });
    let complete = finished(ended)? && found.complete;
    let span = |concept: Option<Concept>| Span {
        concept,
        worst: found.extreme(concept, WORST).map(Extreme::negated),
        best: found.extreme(concept, BEST),
        declined: found.why_declined(concept).cloned(),
    };
    let spans =
        [None].into_iter().chain(concepts.iter().copied().rev().map(Some)).map(span).collect();
    Ok(Comparison { weights, spans, complete, blind: Vec::new(), disclosed: Vec::new() })
}

/// The time for the first of so many searches: twice its even share, as most end early.
fn share(cancel: &Cancel, searches: usize) -> Cancel {
    match cancel.time_left() {
        Some(left) => cancel.with_time_limit(left.mul_f64(2.0 / (searches + 1) as f64)),
        None => cancel.clone(),
    }
}

impl Extreme {
    fn negated(self) -> Self {
        Self { value: -self.value, bound: -self.bound, ..self }
    }
}

const WORST: usize = 0;
const BEST: usize = 1;

/// One of the two ends, as weights to maximise.
struct End {
    weights: Vec<Rational>,
    /// Verified bounds, each on the devices that earn its guarantee.
    bounds: Vec<(Guarantee, Rational)>,
}

impl End {
    fn new(weights: Vec<Rational>) -> Self {
        Self { weights, bounds: Vec::new() }
    }

    fn value(&self, device: &Device) -> Rational {
        dot(device.payoffs.as_deref().unwrap_or_default(), &self.weights)
    }
}

/// All that the searches have found and proved.
struct Findings {
    ends: [End; 2],
    tolerance: Rational,
    devices: Vec<Device>,
    declined: Vec<(Concept, String)>,
    complete: bool,
}

/// The guarantees that every device of `concept` earns. Without a mediator there is nothing to learn from
/// advice, so a player may as well hear it all at the start.
fn earned(concept: Option<Concept>) -> Vec<Guarantee> {
    concept.map_or(vec![Guarantee::Perfect, Guarantee::Nfce], |own| vec![own.guarantee()])
}

fn is_within(concept: Option<Concept>, wider: Guarantee) -> bool {
    earned(concept).iter().any(|own| own.implies(wider))
}

fn is_unmediated(device: &Device) -> bool {
    device.components.len() == 1 && device.guarantee == Some(Guarantee::Perfect)
}

impl Findings {
    /// Maximises towards `end` over the concept of `options`, unless that is settled.
    fn search(&mut self, game: &Game, options: &Options, end: usize) -> Result<(), SolveError> {
        let concept = options.concept;
        if self.is_proved(Some(concept), end) || self.why_declined(Some(concept)).is_some() {
            return Ok(());
        }
        let options = Options {
            maximize: Some(self.ends[end].weights.clone()),
            trembles: options.trembles.clone().filter(|_| concept.has_trembles()),
            ..options.clone()
        };
        match solve(game, &options) {
            Ok(solution) => {
                self.complete &= solution.complete;
                self.keep(solution.device, end);
            }
            Err(SolveError::OutOfReach(reason)) => self.declined.push((concept, reason)),
            Err(SolveError::Stopped(_)) => self.complete = false,
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Keeps `device` without its figures, and their bounds for all.
    fn keep(&mut self, mut device: Device, end: usize) {
        let bounds = &mut self.ends[end].bounds;
        for (over, score) in device.goals().filter_map(|goal| Some((goal.over, goal.score?))) {
            bounds.push((over, score.bound));
            bounds.extend(score.perfect_bound.map(|bound| (Guarantee::Limit, bound)));
            bounds.extend(score.efpce_bound.map(|bound| (Guarantee::Perfect, bound)));
        }
        device.set_goal(None);
        self.devices.push(device);
    }

    fn why_declined(&self, concept: Option<Concept>) -> Option<&String> {
        self.declined.iter().find(|(own, _)| Some(*own) == concept).map(|(_, reason)| reason)
    }

    /// The highest value towards `end` of a device of `concept`, once there is a bound on them.
    fn extreme(&self, concept: Option<Concept>, end: usize) -> Option<Extreme> {
        let end = &self.ends[end];
        let fits = |device: &&Device| match concept {
            None => is_unmediated(device),
            Some(own) if is_unmediated(device) => is_within(None, own.guarantee()),
            Some(own) => device.guarantee.is_some_and(|earned| earned.implies(own.guarantee())),
        };
        let device = self.devices.iter().filter(fits).min_by_key(|device| -end.value(device))?;
        let bounds = end.bounds.iter().filter(|(over, _)| is_within(concept, *over));
        let (value, bound) = (end.value(device), bounds.map(|(_, bound)| bound).min()?.clone());
        let is_near = concept == Some(Concept::Efpce) && &bound - &value <= self.tolerance;
        Some(Extreme { proved: is_near || value == bound, value, bound, device: device.clone() })
    }

    fn is_proved(&self, concept: Option<Concept>, end: usize) -> bool {
        self.extreme(concept, end).is_some_and(|extreme| extreme.proved)
    }
}
