//! The verdict on a proof that comes without a device.

use efpce_report::{Appendix, json, proof_text};
use serde::Serialize;

use crate::{Cancel, Game, Guarantee, Proof, VerifyError};

/// What [`judge_proof`] found. [`text`](Self::text) and [`json`](Self::json) show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProofJudgement {
    /// Whether every claim of the proof holds.
    pub holds: bool,
    /// Whether it holds, and shows that no device meets the constraints.
    pub impossible: bool,
    /// What it shows, in the game's own words, or else why it is refuted.
    pub reason: String,
    words: Appendix,
}

/// Checks all that `proof` claims. It is what `efpce verify GAME --proof FILE` does.
///
/// A refuted proof is a judgement too. An error means that nothing was decided.
///
/// ```
/// use efpce::{Options, SolveError};
///
/// let game = efpce::zoo::generate("correlation_helps")?;
/// let mut options = Options::default();
/// options.at_least = vec![(0, 5.into()), (1, 5.into())];
/// let Err(SolveError::Impossible(proof)) = efpce::solve(&game, &options) else { unreachable!() };
/// let judgement = efpce::judge_proof(&game, &proof, &Default::default())?;
/// assert!(judgement.impossible && judgement.reason.starts_with("No EFCE gives"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn judge_proof(
    game: &Game,
    proof: &Proof,
    cancel: &Cancel,
) -> Result<ProofJudgement, VerifyError> {
    let reason = match efpce_verify::verify_proof(game, proof, cancel) {
        Ok(()) => {
            let impossible = Guarantee::ALL.iter().any(|&guarantee| proof.rules_out(guarantee));
            let mut reason = proof_text(game, proof);
            if let Some(own) = efpce_game::proof::refutation(proof) {
                let refuted = efpce_verify::Refuted::new(game, own.clone(), cancel)?;
                let is_under = matches!(own.objection, efpce_game::proof::Objection::Under(_));
                let under = if is_under { " under its trembles" } else { "" };
                let noun = efpce_game::concept::Described::description(own.concept).noun;
                reason += &format!("The proof's device is no {noun}{under}: {}.", refuted.reason());
            }
            let reason = reason.trim_end().into();
            return Ok(ProofJudgement {
                holds: true,
                impossible,
                reason,
                words: Appendix::new(game, proof),
            });
        }
        Err(VerifyError::Refuted(refusal)) => refusal.to_string(),
        Err(VerifyError::Malformed(fault)) => fault,
        Err(error) => return Err(error),
    };
    Ok(ProofJudgement { holds: false, impossible: false, reason, words: Appendix::default() })
}

#[derive(Serialize)]
struct ProofJudgementJson<'a> {
    holds: bool,
    impossible: bool,
    reason: &'a str,
}

impl ProofJudgement {
    /// The judgement in words.
    pub fn text(&self) -> String {
        let why = self.words.brief("The proof", true);
        match (self.holds, self.impossible) {
            (true, true) => format!("Proved impossible.\n{}\n{why}", self.reason),
            (true, false) => format!("Proved.\n{}\n{why}", self.reason),
            (false, _) => format!("Refuted: {}.\n", self.reason),
        }
    }

    /// If the proof holds, each of its bounds or impossibilities in words: the constraints that it rests on, with their
    /// multipliers. What holds only under particular trembles is left out.
    pub fn appendix(&self) -> String {
        self.words.text()
    }

    /// The [`appendix`](Self::appendix) as LaTeX, to go inside a document. It needs no package.
    pub fn latex(&self) -> String {
        self.words.latex()
    }

    /// The judgement as JSON.
    pub fn json(&self) -> String {
        let Self { holds, impossible, reason, .. } = self;
        json::pretty(&ProofJudgementJson { holds: *holds, impossible: *impossible, reason })
    }
}
