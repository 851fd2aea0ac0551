//! One stage as a problem of its own: frozen at any one ε, or in polynomials.

use std::cell::OnceCell;

use efpce_game::{Component, Game, GameError, Lottery, Stages, Trembles};
use efpce_incentives::{PerturbedGame, SequenceForm};
use efpce_num::{Field, Image, Poly, Rational, Residue, Scalar, interpolate};

use super::continuation::{Continuation, common};
use crate::pose::budget::{DEGREE, Smallness};
use crate::pose::error::SolveError;
use crate::pose::problem::{Problem, Target};

/// The values of ε at which stages are solved. If the problem fixes ε, all are that.
pub(super) struct Epsilons {
    /// Falling, and within reach of floats.
    pub(super) followed: Vec<Rational>,
    /// So small that what holds there is taken to hold in the limit.
    pub(super) tiny: Rational,
}

impl Epsilons {
    pub(super) fn new(problem: &Problem, tiny: Smallness) -> Self {
        match &problem.target {
            Target::At(fixed) => Self { followed: vec![fixed.clone()], tiny: fixed.clone() },
            Target::Limit | Target::Steady => Self {
                followed: Smallness::FOLLOWED
                    .iter()
                    .map(|&smallness| problem.epsilon(smallness))
                    .collect(),
                tiny: problem.epsilon(tiny),
            },
        }
    }
}

/// Where a stage comes from.
pub(super) struct Source<'a> {
    whole: &'a Problem<'a>,
    stages: &'a Stages<'a>,
    index: usize,
    /// By stage. Those of this one's children are known.
    continuations: &'a [Continuation],
    trembles: Trembles,
    pub(super) epsilons: &'a Epsilons,
}

impl<'a> Source<'a> {
    pub(super) fn new(
        whole: &'a Problem<'a>,
        stages: &'a Stages<'a>,
        index: usize,
        continuations: &'a [Continuation],
        epsilons: &'a Epsilons,
    ) -> Self {
        let trembles = stages.trembles(index, &whole.trembles);
        Self { whole, stages, index, continuations, trembles, epsilons }
    }

    /// The stage, with the value of each subgame at `epsilon`.
    pub(super) fn game_at(&self, epsilon: &Rational) -> Result<Game, SolveError> {
        self.stages.cut(self.index, |child| self.continuations[child].at(epsilon)).map_err(uncut)
    }

    /// Runs `work` on the stage frozen and perturbed at `epsilon`.
    pub(super) fn at<T>(
        &self,
        epsilon: &Rational,
        work: impl FnOnce(&Problem) -> Result<T, SolveError>,
    ) -> Result<T, SolveError> {
        let game = self.game_at(epsilon)?;
        let form = SequenceForm::fearing(&game, self.whole.form.trembling());
        work(&self.whole.within(&form, self.trembles.clone(), epsilon))
    }
}

fn uncut(error: GameError) -> SolveError {
    SolveError::Fault(format!("a subgame could not be cut out: {error}"))
}

/// A stage with payoffs that are polynomials: the true ones times one `denominator`.
pub(super) struct Exact<'a> {
    pub(super) perturbed: PerturbedGame<'a, Poly>,
    denominator: Poly,
}

pub(super) struct Stage<'a> {
    pub(super) source: Source<'a>,
    /// The stage at the tiny ε.
    pub(super) problem: Problem<'a>,
    exact: OnceCell<Option<Exact<'a>>>,
}

impl<'a> Stage<'a> {
    /// `form` is that of the source's game at the tiny ε.
    pub(super) fn new(source: Source<'a>, form: &'a SequenceForm<'a>) -> Self {
        let problem = source.whole.within(form, source.trembles.clone(), &source.epsilons.tiny);
        Self { source, problem, exact: OnceCell::new() }
    }

    /// The stage at the tiny ε, in the numbers `S`.
    pub(super) fn perturbed<S: Scalar>(&self) -> PerturbedGame<'a, S> {
        self.problem.perturbed(&S::zero())
    }

    /// The stage at every ε; `None` if its polynomials would be too long.
    pub(super) fn exact(&self) -> Result<Option<&Exact<'a>>, SolveError> {
        if self.exact.get().is_none() {
            let exact = self.in_polynomials()?;
            self.exact.get_or_init(|| exact);
        }
        Ok(self.exact.get().and_then(Option::as_ref))
    }

    fn in_polynomials(&self) -> Result<Option<Exact<'a>>, SolveError> {
        let Source { whole, stages, index, continuations, trembles, .. } = &self.source;
        let children = &stages.all()[*index].children;
        let own: Vec<&Continuation> = children.iter().map(|&child| &continuations[child]).collect();
        let Some((numerators, denominator)) = common(&own, DEGREE) else { return Ok(None) };
        let all = numerators.iter().flatten().chain([&denominator]);
        let orders = all.map(|poly| poly.coefficients().len()).max().unwrap_or(1);
        if orders > DEGREE {
            return Ok(None);
        }
        // The sequence form is linear in the payoffs, so it is built for one order of ε at a time.
        let (form, players) = (self.problem.form, whole.game.players().len());
        let mut coefficients = vec![Vec::new(); form.terms().len() * players];
        for order in 0..orders {
            whole.cancel.check()?;
            let scale = denominator.coefficient(order);
            let leaf =
                |payoffs: &[Rational]| payoffs.iter().map(|payoff| payoff * &scale).collect();
            let child = |child: usize| {
                let place = children.partition_point(|&other| other < child);
                numerators[place].iter().map(|numerator| numerator.coefficient(order)).collect()
            };
            let layer = stages.cut_with(*index, leaf, child).map_err(uncut)?;
            let layer = SequenceForm::new(&layer);
            for (list, payoff) in coefficients.iter_mut().zip(layer.terms().flat_map(|term| term.1))
            {
                list.push(payoff.clone());
            }
        }
        let epsilon = match &whole.target {
            Target::At(fixed) => fixed.clone().into(),
            Target::Limit | Target::Steady => Poly::epsilon(),
        };
        let payoffs = coefficients.into_iter().map(Poly::new).collect();
        let perturbed = PerturbedGame::paying(form, trembles.at(form.game(), &epsilon), payoffs);
        Ok(Some(Exact { perturbed, denominator }))
    }

    /// What the stage pays under `family`, which is one component or has constant lotteries that sum
    /// to 1; `None` if that is too long.
    pub(super) fn continuation(
        &self,
        family: &[Component<Poly>],
    ) -> Result<Option<Continuation>, SolveError> {
        let Some(Exact { perturbed, denominator }) = self.exact()? else { return Ok(None) };
        let is_certain = |lottery: &Lottery<Poly>| matches!(lottery, Lottery::Certain(_));
        if let [only] = family
            && !only.advice.iter().all(is_certain)
        {
            let continuation = self.interpolated(perturbed, denominator, &only.advice);
            self.problem.cancel.check()?;
            return Ok(continuation);
        }
        let mut sums = vec![Poly::zero(); self.problem.game.players().len()];
        for component in family {
            self.problem.cancel.check()?;
            let rho = spread(perturbed.game(), &component.advice, <[Poly]>::to_vec);
            for (sum, payoff) in sums.iter_mut().zip(payoffs(perturbed, &rho)) {
                sum.add_product(&component.weight, &payoff);
            }
        }
        let total = Poly::total(family.iter().map(|component| &component.weight));
        Ok(Some(Continuation::new(&sums, &denominator.times(&total))))
    }

    /// Much cancels where players are indifferent, and interpolation finds the lowest terms.
    fn interpolated(
        &self,
        perturbed: &PerturbedGame<Poly>,
        denominator: &Poly,
        advice: &[Lottery<Poly>],
    ) -> Option<Continuation> {
        let form = perturbed.form;
        let sampler = || {
            let eta: Vec<Image> = perturbed.eta.iter().map(Image::of).collect();
            let paid: Vec<Image> =
                perturbed.terms().flat_map(|term| term.1).map(Image::of).collect();
            let advice: Vec<_> = advice.iter().map(|lottery| lottery.map(Image::of)).collect();
            let denominator = Image::of(denominator);
            move |epsilon: &Residue| {
                let at =
                    |all: &[Image]| all.iter().map(|image| image.at(epsilon)).collect::<Vec<_>>();
                let shares = |prob: &[Image]| {
                    let prob = at(prob);
                    let scale = Residue::total(&prob).inverse();
                    prob.iter().map(|prob| prob.times(&scale)).collect()
                };
                let rho = spread(form.game(), &advice, shares);
                let sums = payoffs(&PerturbedGame::paying(form, at(&eta), at(&paid)), &rho);
                let scale = denominator.at(epsilon).inverse();
                let continuations = sums.iter().map(|sum| sum.times(&scale));
                Some(vec![continuations.chain([Residue::one()]).collect()])
            }
        };
        let group = interpolate(sampler, 2 * DEGREE, self.problem.cancel)?.pop()?;
        let (denominator, numerators) = group.split_last()?;
        Some(Continuation::new(numerators, denominator))
    }
}

/// ρ by sequence, where `shares` gives the probabilities of a lottery.
fn spread<T, S: Scalar>(
    game: &Game,
    advice: &[Lottery<T>],
    shares: impl Fn(&[T]) -> Vec<S>,
) -> Vec<S> {
    let mut rho = vec![S::zero(); game.sequence_count()];
    for (set, lottery) in game.infosets().iter().zip(advice) {
        match lottery {
            Lottery::Certain(action) => rho[set.sequences().start + action] = S::one(),
            Lottery::Mixed(prob) => rho[set.sequences()].clone_from_slice(&shares(prob)),
        }
    }
    rho
}

/// Each player's expected payoff when all obey `rho`, trembles included.
fn payoffs<S: Scalar>(perturbed: &PerturbedGame<S>, rho: &[S]) -> Vec<S> {
    let (plan, mut sums) = (perturbed.plan(rho), vec![S::zero(); perturbed.game().players().len()]);
    for (sequences, payoffs) in perturbed.terms() {
        let reach = sequences.iter().fold(S::one(), |reach, &s| reach.times(&plan[s]));
        for (sum, payoff) in sums.iter_mut().zip(payoffs) {
            sum.add_product(&reach, payoff);
        }
    }
    sums
}
