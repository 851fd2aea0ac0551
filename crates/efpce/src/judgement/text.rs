//! A judgement in words and as JSON.

use efpce_game::Claims;
use efpce_game::concept::described;
use efpce_report::{
    as_asked, assessment_text, guarantee_sentence, is_minimised, json, readable, trembles_text,
};
use serde::Serialize;

use super::{Judged, Judgement};
use crate::deviation::DeviationJson;
use crate::report::ladder::device_json;
use crate::{Game, Guarantee, Status};

#[derive(Serialize)]
struct JudgementJson<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    beliefs: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    concept: Option<&'static str>,
    caveats: Vec<String>,
    claimed: Option<&'static str>,
    coarse: Option<&'static str>,
    conclusive: Option<bool>,
    deviation: Option<DeviationJson>,
    fingerprinted: bool,
    guarantee: Option<&'static str>,
    holds: bool,
    informed: bool,
    on_trust: Vec<String>,
    payoffs: Option<Vec<String>>,
    proved: bool,
    reason: Option<&'a str>,
}

impl Judgement {
    /// What the device states that was not proved; and the tolerance of a status that was, if that `is_wanted`.
    fn caveats(&self, is_wanted: bool) -> Vec<String> {
        let mut lines = Vec::new();
        for goal in self.device.goals() {
            let Some(score) = goal.score else { continue };
            let shown = |figure| readable(&as_asked(is_minimised(&goal.question.aim), figure));
            let others = [
                ("its bound on EFPCEs", &score.perfect_bound),
                ("its bound on EFPCEs alone", &score.efpce_bound),
                ("the best `limit` value", &score.best_limit),
            ];
            let mut trusted = format!("its bound, {}", shown(&score.bound));
            for (name, figure) in others {
                trusted.extend(figure.iter().map(|figure| format!("; {name}, {}", shown(figure))));
            }
            if !self.proved {
                lines
                    .push(format!("The objective's value was checked. Taken on trust: {trusted}."));
            }
            if score.supremum.as_ref().is_some_and(|own| own.unattained) {
                lines.push("That no EFPCE attains the supremum is taken on trust.".into());
            }
            let tolerance = score.tolerance.filter(|slack| slack.is_positive());
            let within =
                tolerance.map(|slack| format!(", within a tolerance of {}", readable(&slack)));
            let (status, within) = (score.status.name(), within.unwrap_or_default());
            if score.status == Status::OptimalForTrembles && score.best_limit.is_none() {
                lines.push(format!(
                    "The status `{status}`{within}{} is taken on trust: the file has no \
                     `best_limit` to check it against.",
                    if within.is_empty() { "" } else { "," }
                ));
            } else if score.status != Status::Feasible
                && (!self.proved || (is_wanted && !within.is_empty()))
            {
                lines.push(format!("Given that, the status `{status}` holds{within}."));
            }
        }
        if self.device.gain.is_some() && self.device.guarantee != Some(Guarantee::Approximate) {
            lines.push(
                "The `gain` is taken on trust: only an `approximate` device's is checked.".into(),
            );
        }
        lines
    }

    /// The judgement in words, by the labels of `game`, which must be the game judged.
    pub fn text(&self, game: &Game) -> String {
        let reason = self.reason.as_deref().unwrap_or_default().trim_end_matches('.');
        let Some(verified) = &self.verified else {
            return match self.refinement.map(|own| own.name()).or(self.claimed.map(Guarantee::name))
            {
                _ if self.is_proof_false => {
                    format!("Refuted: the proof does not hold.\n{reason}.\n")
                }
                Some(claim) => format!("Refuted: the claim `{claim}` does not hold.\n{reason}.\n"),
                None => {
                    let coarse = self
                        .coarse
                        .map(|own| format!("It is no EFCE, but it meets the coarser `{own}`.\n"));
                    format!(
                        "Refuted: no guarantee holds.\n{reason}.\n{}",
                        coarse.unwrap_or_default()
                    )
                }
            };
        };
        let mut lines = match self.refinement.filter(|_| self.device.components.len() == 1) {
            Some(own) => vec![
                format!("Verified: {}", own.name()),
                format!("This is a {}.", described(own, 1).noun),
            ],
            None => {
                vec![format!("Verified: {}", verified.guarantee), guarantee_sentence(&self.device)]
            }
        };
        lines.extend(self.device.is_informed(game).then(|| "The mediator sees the state.".into()));
        if let Some(payoffs) = &self.device.payoffs {
            let payoff = |(player, payoff)| {
                format!("{} gets {}", game.player_name(player), readable(payoff))
            };
            lines.push(payoffs.iter().enumerate().map(payoff).collect::<Vec<_>>().join("; ") + ".");
        }
        if !reason.is_empty() {
            let is_open = self.conclusive == Some(false);
            let heading = if is_open { "Perfection is undecided" } else { "Why not perfect" };
            lines.push(format!("{heading}: {reason}."));
        }
        if let Some(caveat) = self.caveat() {
            lines.push(caveat.into());
        }
        if self.proved {
            lines.push("Its bounds are proved.".into());
        }
        lines.extend(self.caveats(true));
        let trembles = self.device.witness.iter().map(|own| trembles_text(game, &own.trembles));
        let beliefs = self.device.beliefs.iter().filter(|_| self.refinement.is_some());
        let beliefs = beliefs.map(|_| {
            format!("\nStrategies and beliefs\n{}", assessment_text(game, &self.device, 2))
        });
        lines.join("\n") + "\n" + &beliefs.chain(trembles).collect::<String>()
    }

    /// The JSON of `efpce verify`; `game` must be the game judged.
    pub fn json(&self, game: &Game) -> String {
        json::pretty(&JudgementJson {
            beliefs: self.refinement.map(|_| device_json(game, &self.device)["beliefs"].take()),
            concept: self.refinement.map(|own| own.name()),
            claimed: self.claimed.map(Guarantee::name),
            coarse: self.coarse.map(Guarantee::name),
            conclusive: self.conclusive,
            proved: self.proved,
            deviation: self.deviation.as_ref().map(|found| DeviationJson::new(game, found)),
            fingerprinted: self.is_fingerprinted(),
            guarantee: self.verified.as_ref().map(|verified| verified.guarantee.name()),
            holds: self.verified.is_some(),
            informed: self.device.is_informed(game),
            caveats: self.caveats(true),
            on_trust: self.caveats(false),
            payoffs: self.device.payoffs.as_deref().map(json::exact),
            reason: self.reason.as_deref(),
        })
    }
}
