//! The commands that put a device or a proof before the verifier.

use std::sync::Arc;

use efpce_game::Claims;
use efpce_refinement::MOST_DIGITS;

use super::failure::{Ending, Failure, Result, refuse};
use super::job::Job;
use super::message::Message;
use super::settings::{HeldDevice, Settings, wrong};
use crate::formats::{Names, Reading, read_proof, write_device, write_proof};
use crate::report::{self, ExplainOptions};
use crate::{Concept, Game, GapOptions, Guarantee, JudgeOptions, Judged, Trembles};

/// A device that has been before the verifier, whether or not it holds.
pub(super) struct Shown(Arc<HeldDevice>);

impl Shown {
    /// Judges `held` unless that has been done. If it is refuted, that is the job's shortfall.
    pub(super) fn new(
        job: &mut Job,
        game: &Game,
        mut held: Arc<HeldDevice>,
        trembles: Option<Trembles>,
    ) -> Result<Self> {
        if held.judged().is_none() || trembles.is_some() {
            job.watch.phase("verifying the device");
            let options =
                JudgeOptions { trembles, cancel: job.watch.cancel(), ..Default::default() };
            held = HeldDevice::Judged(crate::judge(game, held.device(), &options)?).into();
        }
        if let HeldDevice::Judged(judgement) = &*held
            && judgement.verified.is_none()
        {
            let reason = judgement.reason.as_deref().unwrap_or_default();
            job.outcome.shortfall = Some(Failure::new(Ending::Refuted, reason));
        }
        Ok(Self(held))
    }

    pub(super) fn judged(&self) -> &dyn Judged {
        self.0.judged().expect("it was judged on the way in")
    }
}

pub(super) fn verify(job: &mut Job) -> Result<()> {
    let concept = super::concept::concept(&job.settings, Concept::LADDER)?;
    let [device, proof, trembles] =
        ["device", "proof", "trembles"].map(|key| job.settings.has(key));
    refuse(trembles && proof, "a `proof` has trembles of its own, so it takes no `trembles`")?;
    refuse(
        trembles && concept.is_some_and(|concept| !concept.has_trembles()),
        "a `concept` without trembles takes no `trembles`",
    )?;
    refuse(
        trembles && concept == Some(Concept::Sequential),
        "`concept = sequential` takes no `trembles`; give the device `beliefs` instead",
    )?;
    refuse(
        !device && (!proof || concept.is_some() || job.wants("device") || job.wants("proof")),
        "a device is needed, or else a `proof` alone",
    )?;
    refuse(job.wants_words() && !proof, "`appendix` needs a `proof`")?;
    let game = job.game()?;
    let trembles = job.settings.trembles(&game)?;
    let proof = job.settings.read("proof", |name, bytes| read_proof(name, bytes, &game))?;
    let is_refutation = proof.as_ref().is_some_and(|own| efpce_game::proof::claims(own).is_empty());
    refuse(
        job.wants_words() && is_refutation,
        "`appendix` is for the proof of a bound or an impossibility",
    )?;
    let holds = if let Some(proof) = proof.as_ref().filter(|_| !device) {
        job.watch.phase("verifying the proof");
        let verdict = crate::judge_proof(&game, proof, &job.watch.cancel())?;
        job.watch.restart();
        job.offer("text", || verdict.text());
        job.offer("json", || verdict.json());
        if verdict.holds {
            job.offer_words(&game, proof);
        }
        verdict.holds
    } else {
        let held = job.device(&game, Reading::Claimed)?;
        job.watch.phase("verifying the device");
        let cancel = job.watch.cancel();
        let options = JudgeOptions { concept, proof, trembles, cancel };
        let verdict = crate::judge(&game, held.device(), &options)?;
        if verdict.verified.is_none() && held.device().guarantee.is_none() {
            let hint = crate::judgement::rounding::hint(&game, held.device(), &options);
            hint.into_iter().for_each(|hint| job.watch.note(hint));
        }
        job.watch.restart();
        job.offer("text", || verdict.text(&game));
        job.offer("json", || verdict.json(&game));
        if let Some(proof) = &verdict.refutation {
            job.offer("proof", || write_proof(&game, proof));
        }
        if let Some(proof) = options.proof.as_ref().filter(|_| verdict.proved) {
            job.offer_words(&game, proof);
        }
        let holds = verdict.verified.is_some();
        if holds {
            job.offer("device", || write_device(&game, &verdict.device));
            job.outcome.device = Some(HeldDevice::Judged(verdict).into());
        }
        holds
    };
    job.outcome.shortfall = (!holds).then(|| Failure::new(Ending::Refuted, ""));
    Ok(())
}

/// The options of a gap, checked. Of the trembles, only the presence counts so far.
pub(super) fn gap_options(settings: &Settings) -> Result<GapOptions> {
    let options = GapOptions {
        concept: settings.choice("concept", Concept::ALL, Concept::name)?.unwrap_or_default(),
        epsilon: settings.positive("epsilon")?,
        trembles: settings.has("trembles").then(Default::default),
        ..Default::default()
    };
    options.check()?;
    Ok(options)
}

pub(super) fn gap(job: &mut Job) -> Result<()> {
    let mut options = gap_options(&job.settings)?;
    let game = job.game()?;
    let held = job.device(&game, options.reading())?;
    options.trembles = job.settings.trembles(&game)?;
    options.cancel = job.watch.cancel();
    job.watch.phase("measuring the gap");
    let measured = crate::measure_gap(&game, held.device(), &options)?;
    job.watch.restart();
    job.offer("json", || measured.json(&game));
    job.offer("text", || {
        // A gap that is not exact ends in a line, free of labels, that points to the JSON.
        let text = measured.text(&game);
        let last_line = text.trim_end().rfind('\n').filter(|_| !measured.gap.is_exact());
        let (gains, remark) = text.split_at(last_line.unwrap_or(text.len()));
        Message::from(gains) + Message::ours(remark)
    });
    Ok(())
}

pub(super) fn perturb(job: &mut Job) -> Result<()> {
    let epsilon = job.settings.positive("epsilon")?.ok_or_else(|| wrong("epsilon", "is needed"))?;
    let digits = job.settings.get::<u32>("digits")?;
    refuse(
        digits.is_some_and(|digits| !(1..=MOST_DIGITS).contains(&digits)),
        "`digits` must be from 1 to 1000",
    )?;
    let game = job.game()?;
    let mut held = job.device(&game, Reading::Claimed)?;
    // A file's witness is evaluated as it stands, since the result is verified anyway.
    if held.device().guarantee.is_none() || job.settings.attached.contains_key("device") {
        held = Shown::new(job, &game, held, None)?.0;
        job.outcome.shortfall.take().map_or(Ok(()), Err)?;
    }
    let has_family = |own: &Guarantee| {
        own.implies(Guarantee::Trigger)
            || matches!(own, Guarantee::Enclosed | Guarantee::QuasiPerfect)
    };
    if let Some(own) = held.device().guarantee.filter(|own| !has_family(own)) {
        let needed = "only a perfect, quasi-perfect, enclosed, limit or trigger device has a witness for all small ε";
        return Err(Failure::input(format!("this device is `{own}`, but {needed}")));
    }
    job.watch.phase("evaluating the witness");
    let (device, cancel) = (held.device(), job.watch.cancel());
    let perturbed = match digits {
        Some(digits) => crate::perturb_to_digits(&game, device, &epsilon, digits, &cancel)?,
        None => crate::perturb(&game, device, &epsilon, &cancel)?,
    };
    job.offer("device", || write_device(&game, &perturbed));
    job.outcome.device = Some(HeldDevice::Unjudged(perturbed).into());
    Ok(())
}

pub(super) fn explain(job: &mut Job) -> Result<()> {
    let game = job.game()?;
    let (names, chosen) = (Names::new(&game), job.settings.get::<Vec<String>>("infoset")?);
    let find = |chosen: Vec<String>| chosen.iter().map(|name| names.infoset(name)).collect();
    let infosets = chosen.map(find).transpose()?;
    let trembles = job.settings.trembles(&game)?;
    let held = job.device(&game, Reading::Rounded)?;
    let shown = Shown::new(job, &game, held, trembles.clone())?;
    job.watch.phase("working out beliefs");
    let options = ExplainOptions { infosets, trembles, cancel: job.watch.cancel() };
    let explanation = report::explain(&game, shown.judged().device(), &options)?;
    job.watch.restart();
    job.offer("text", || explanation.text(&game));
    job.offer("json", || explanation.json(&game));
    Ok(())
}

/// The text of `solve`, for a device that is in hand.
pub(super) fn answer(job: &mut Job) -> Result<()> {
    let game = job.game()?;
    let held = job.device(&game, Reading::Rounded)?;
    let shown = Shown::new(job, &game, held, None)?;
    let device = shown.judged().device();
    let is_blind_answer = device.goals().next().is_some() && !device.is_informed(&game);
    let text = report::answer(&game, shown.judged())?;
    job.put("text", super::solving::naming_informed(text, &game, is_blind_answer));
    Ok(())
}
