//! Rational families that may tend to a given device of one component, for any number of players.
//!
//! Fixed probabilities seldom keep a player indifferent while ε varies, so the probabilities must vary. That may not be
//! enough. An action that is never advised but ties in the limit can be advised with vanishing probabilities,
//! which are one more unknown; and so is the size of a tremble. The search adds these where they are
//! missed. It is not complete.

use std::collections::VecDeque;

use efpce_game::concept::Trembling;
use efpce_game::{Component, Family, Game, Lottery, Trembles, Witness};
use efpce_incentives::{PerturbedGame, SequenceForm};
use efpce_num::{Cancel, Cancelled, Field, Poly, Rational, Scalar};

use crate::balance::{Balance, trembles_before};
use crate::budget::{FAMILY_DEGREE, MOST_BALANCED, RARER_ORDERS, TINY_BITS, affordable_supports};
use crate::choice::Choice;
use crate::mixing::{Fine, Flaw, Mixing};

/// Which sequences may be advised, and under which trembles.
#[derive(Clone, PartialEq)]
struct Attempt {
    listed: Vec<bool>,
    trembles: Trembles,
}

/// The search. Each call of [`next`](Self::next) goes on to another witness.
pub(crate) struct Families<'a> {
    form: SequenceForm<'a>,
    advice: &'a [Lottery],
    /// The device's probabilities, by sequence.
    limit: Vec<Rational>,
    waiting: VecDeque<Attempt>,
    tried: Vec<Attempt>,
    budget: usize,
}

impl<'a> Families<'a> {
    /// `None` unless there is just one component.
    pub(crate) fn new(
        game: &'a Game,
        components: &'a [Component],
        trembling: Trembling,
    ) -> Option<Self> {
        let [only] = components else { return None };
        let prob = |(infoset, action): (usize, usize)| only.advice[infoset].probability(action);
        let limit: Vec<Rational> =
            (0..game.sequence_count()).map(|s| prob(game.sequence(s))).collect();
        let listed: Vec<bool> = limit.iter().map(Rational::is_positive).collect();
        let choices =
            [Choice::equal(game), Choice::graded(game, true), Choice::graded(game, false)];
        let start =
            |choice: Choice| Attempt { listed: listed.clone(), trembles: choice.trembles(game) };
        Some(Self {
            form: SequenceForm::fearing(game, trembling),
            advice: &only.advice,
            limit,
            waiting: choices.map(start).into(),
            tried: Vec::new(),
            budget: affordable_supports(game, components),
        })
    }

    /// A witness for the verifier to judge; `None` when the budget is spent.
    pub(crate) fn next(&mut self, cancel: &Cancel) -> Result<Option<Witness>, Cancelled> {
        while let Some(attempt) =
            self.waiting.pop_front().filter(|_| self.tried.len() < self.budget)
        {
            if self.tried.contains(&attempt) {
                continue;
            }
            self.tried.push(attempt.clone());
            let flaw =
                match Mixing::find(&self.at_tiny(&attempt), &attempt.listed, &self.limit, cancel) {
                    Ok(mixing) if self.is_near(&mixing) => {
                        let eta = attempt.trembles.at(self.form.game(), &Poly::epsilon());
                        let perturbed = PerturbedGame::new(&self.form, eta);
                        if let Some(advice) = mixing.lotteries(&perturbed, FAMILY_DEGREE, cancel) {
                            let family =
                                Family::Polynomials(vec![Component::new(Poly::one(), advice)]);
                            return Ok(Some(Witness::new(attempt.trembles, family)));
                        }
                        Flaw::Unsolved
                    }
                    Ok(_) => Flaw::Unsolved,
                    Err(flaw) => flaw,
                };
            cancel.check()?;
            self.branch(&attempt, flaw);
        }
        Ok(None)
    }

    fn at_tiny(&self, attempt: &Attempt) -> PerturbedGame<'_, Fine> {
        let epsilon = Fine::from_rational(&Rational::new(1, 2).pow(TINY_BITS));
        PerturbedGame::new(&self.form, attempt.trembles.at(self.form.game(), &epsilon))
    }

    /// Whether the probabilities at a tiny ε seem to tend to the device's.
    fn is_near(&self, mixing: &Mixing) -> bool {
        let mut pairs = mixing.probabilities().iter().zip(&self.limit);
        pairs.all(|(prob, limit)| vanishes(prob.minus(&Fine::from_rational(limit)).log2()))
    }

    /// Queues the attempts that may mend `flaw`: first the one that it points to, later the others.
    fn branch(&mut self, attempt: &Attempt, flaw: Flaw) {
        let is_spare = |sequence: &usize| self.limit[*sequence].is_zero();
        let (mut mended, mut others) = (attempt.clone(), Vec::new());
        match &flaw {
            Flaw::Better(better) => mended = self.listing(attempt, better),
            Flaw::Worse(sequences) | Flaw::Negative(sequences) => {
                for sequence in sequences.iter().copied().filter(is_spare) {
                    mended.listed[sequence] = false;
                    let (infoset, action) = self.form.game().sequence(sequence);
                    mended.trembles.set(infoset, action, Poly::epsilon());
                }
            }
            Flaw::Unsolved | Flaw::Cancelled => {}
        }
        let mut next = vec![mended];
        if let Flaw::Worse(worse) = &flaw
            && let Some(&advised) = worse.iter().find(|sequence| !is_spare(sequence))
        {
            next.extend(self.balanced(attempt, advised));
        }
        let ties = self.ties(attempt);
        others.push(self.listing(attempt, &ties));
        others.extend(ties.iter().take(self.budget).map(|&tie| self.listing(attempt, &[tie])));
        for attempt in next.into_iter().rev() {
            self.waiting.push_front(attempt);
        }
        self.waiting.extend(others);
        self.waiting.truncate(2 * self.budget);
    }

    /// `attempt` with these `sequences` listed too, and their trembles too rare to bind.
    fn listing(&self, attempt: &Attempt, sequences: &[usize]) -> Attempt {
        let mut wider = attempt.clone();
        for &sequence in sequences {
            let (infoset, action) = self.form.game().sequence(sequence);
            let rarer = Poly::monomial(Rational::ONE, RARER_ORDERS);
            wider.trembles.set(
                infoset,
                action,
                attempt.trembles.bound(infoset, action).times(&rarer),
            );
            wider.listed[sequence] = true;
        }
        wider
    }

    /// The actions that are not listed, though in the limit they are worth as much as the advice.
    fn ties(&self, attempt: &Attempt) -> Vec<usize> {
        let (game, perturbed) = (self.form.game(), self.at_tiny(attempt));
        let values = perturbed.evaluate(perturbed.spread(self.advice));
        // If every leaf paid the range of payoffs, an action would be worth that times its reach.
        let range = game.payoff_range();
        let mut flat = Vec::new();
        for prob in self.form.chance() {
            flat.extend(game.players().iter().map(|_| Fine::from_rational(&(prob * &range))));
        }
        let flat = PerturbedGame::paying(&self.form, perturbed.eta.clone(), flat);
        let scale = flat.evaluate(values.rho.clone()).q;
        let is_tie = |&sequence: &usize| {
            let loss = values.advised[game.sequence(sequence).0].minus(&values.q[sequence]);
            !attempt.listed[sequence]
                && (loss.is_zero() || vanishes(loss.log2() - scale[sequence].log2()))
        };
        (0..game.sequence_count()).filter(is_tie).collect()
    }

    /// Attempts in which one tremble's size makes `sequence` as good as another action that is advised.
    fn balanced(&self, attempt: &Attempt, sequence: usize) -> Vec<Attempt> {
        let (game, infoset) = (self.form.game(), self.form.game().sequence(sequence).0);
        let mut own = game.infosets()[infoset].sequences();
        let Some(other) = own.find(|&s| s != sequence && self.limit[s].is_positive()) else {
            return Vec::new();
        };
        let balance = Balance { form: &self.form, advice: self.advice, pair: [sequence, other] };
        let mut candidates = trembles_before(game, self.advice, infoset);
        candidates.retain(|&tremble| !attempt.listed[tremble]);
        let found = candidates
            .iter()
            .take(MOST_BALANCED)
            .map(|&tremble| balance.by(&attempt.trembles, tremble, &candidates));
        found
            .flatten()
            .map(|trembles| Attempt { listed: attempt.listed.clone(), trembles })
            .collect()
    }
}

/// Whether a number with this log₂, at the tiny ε, seems to tend to 0 with ε.
fn vanishes(log2: f64) -> bool {
    log2 < -f64::from(TINY_BITS) / 2.0
}
