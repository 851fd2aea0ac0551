//! Checks the steps of a proof, each of which rules out some recommendations.

use efpce_game::proof::{Certificate, Incentive, Step};
use efpce_game::{Aim, Game, Guarantee, Question};
use efpce_num::{Cancel, Rational};

use super::arrivals::Arrivals;
use super::survivors::Survivors;
use crate::dominance::{is_dominated, is_worse};
use crate::verdict::VerifyError;

/// The most nodes that the check of one step may visit, which takes some minutes.
const MOST_VISITS: usize = 2_000_000_000;

impl Survivors {
    /// Checks the steps of `certificate`, for the devices that earn `over` and meet the constraints of `question`.
    pub(super) fn after(
        game: &Game,
        question: &Question,
        over: Guarantee,
        certificate: &Certificate,
        cancel: &Cancel,
    ) -> Result<Self, VerifyError> {
        let pairs = certificate.never_advised.iter();
        let dominated: Vec<Step> =
            pairs.map(|&(worse, better)| Step::Dominated(worse, better)).collect();
        let mut this = Self::all(game);
        for step in dominated.iter().chain(&certificate.steps) {
            cancel.check()?;
            let is_own_feared = over.implies(Guarantee::Limit);
            let is_quasi = over == Guarantee::QuasiPerfect && matches!(step, Step::Dominated(..));
            if !is_own_feared && !is_quasi {
                return Err(VerifyError::refuted(
                    "only trembles keep a worse action from being advised",
                ));
            }
            match step {
                Step::Dominated(worse, better) => {
                    this.check_dominated(game, [*worse, *better], is_own_feared)?
                }
                // The components of a `limit` device whose weights vanish may go anywhere.
                Step::OffPath(..) if !over.implies(Guarantee::Perfect) => {
                    return Err(VerifyError::refuted(
                        "only an EFPCE must keep all its components on the path",
                    ));
                }
                Step::OffPath(sequences, own) => {
                    this.check_off_path(game, question, sequences, own, cancel)?
                }
                Step::RuledOut(sequences, incentives) => {
                    this.check_ruled_out(game, sequences, incentives, cancel)?
                }
            }
            this.apply(step);
        }
        Ok(this)
    }

    /// A weak loss counts only if the player's own trembles do, as they may be what makes it strict.
    fn check_dominated(
        &self,
        game: &Game,
        [worse, better]: [usize; 2],
        is_own_feared: bool,
    ) -> Result<(), VerifyError> {
        let infoset = |s: usize| (s < self.allowed.len()).then(|| game.sequence(s).0);
        let Some(at) = infoset(worse).filter(|&at| Some(at) == infoset(better)) else {
            return Err(VerifyError::malformed("the proof compares actions of different infosets"));
        };
        let is_struck = match is_own_feared {
            true => is_dominated(game, &self.nodes, [worse, better], &self.allowed),
            false => is_worse(
                game,
                &self.nodes[at],
                [worse, better].map(|s| game.sequence(s).1),
                &self.allowed,
            ),
        };
        if is_struck {
            return Ok(());
        }
        let [worse, better] = [worse, better].map(|s| game.action_name(at, game.sequence(s).1));
        let infoset = game.infoset_title(at);
        Err(VerifyError::refuted(format!(
            "at infoset {infoset}, {worse} is not always worse than {better}"
        )))
    }

    fn check_off_path(
        &self,
        game: &Game,
        question: &Question,
        sequences: &[usize],
        certificate: &Certificate,
        cancel: &Cancel,
    ) -> Result<(), VerifyError> {
        if sequences.iter().any(|&sequence| sequence >= self.allowed.len()) {
            return Err(VerifyError::malformed(
                "the proof names a sequence that is not in the game",
            ));
        }
        let (mut question, allowed) = (question.clone(), self.allowed.clone());
        question.aim = Aim::Any;
        let most = super::highest(
            game,
            &question,
            Guarantee::Efce,
            certificate,
            sequences,
            allowed,
            cancel,
        )?;
        let is_counted = certificate.pieces.first().is_some_and(Rational::is_positive);
        if is_counted && !most.is_some_and(|most| most.is_positive()) {
            return Ok(());
        }
        Err(VerifyError::refuted("the proof does not show that its actions are off the path"))
    }

    fn check_ruled_out(
        &self,
        game: &Game,
        sequences: &[usize],
        incentives: &[Incentive],
        cancel: &Cancel,
    ) -> Result<(), VerifyError> {
        let (mut arrivals, mut work) =
            (Arrivals::new(game, self, sequences, incentives)?, MOST_VISITS);
        for &sequence in sequences {
            if arrivals.obeyed(sequence, &mut work, cancel)?.is_some() {
                let (at, action) = game.sequence(sequence);
                let (action, infoset) = (game.action_name(at, action), game.infoset_title(at));
                return Err(VerifyError::refuted(format!(
                    "the proof does not rule out {action} at infoset {infoset}"
                )));
            }
        }
        Ok(())
    }
}
