//! Where a device stands among the concepts, as text and JSON.

use efpce_game::concept::{Described, Evidence, described};
use efpce_report::{Card, assessment_text, cards_html, figures, json, paragraph, trembles_text};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::formats::{write_device, write_proof};
use crate::{Concept, Device, Game, Ladder, Rung, Standing};

#[derive(Serialize)]
struct LadderJson {
    #[serde(serialize_with = "in_order")]
    concepts: Vec<(&'static str, Value)>,
}

fn in_order<S: Serializer>(entries: &[(&str, Value)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(key, value)| (key, value)))
}

/// The device file of `device`, to be a part of other JSON.
pub(crate) fn device_json(game: &Game, device: &Device) -> Value {
    serde_json::from_str(&write_device(game, device)).unwrap_or_default()
}

/// For each concept its name, its verdict, and why.
pub(super) fn rows(ladder: &Ladder) -> Vec<[String; 3]> {
    let row = |rung: &Rung| {
        let why = match (rung.because, rung.standing) {
            (Some(other), Standing::Holds) => format!("since it is {}", other.name()),
            (Some(other), _) if rung.concept.description().implies(other.description()) => {
                format!("since it is not {}", other.name())
            }
            // The deviation that refutes a narrower concept may refute this one too.
            (Some(other), _) => format!("for the same reason as {}", other.name()),
            (None, Standing::Undecided) => "neither a witness nor a refutation was found".into(),
            (None, _) => rung.reason.clone().unwrap_or_default(),
        };
        [rung.concept.name().into(), rung.standing.name().into(), why]
    };
    ladder.rungs.iter().map(row).collect()
}

/// The verdicts for a terminal; then the reason for each failure, and the beliefs and trembles of each success.
pub fn ladder_text(game: &Game, ladder: &Ladder) -> String {
    let (mut table, mut details) = (Vec::new(), Vec::<(Vec<&str>, String)>::new());
    for (rung, [name, verdict, why]) in ladder.rungs.iter().zip(rows(ladder)) {
        let is_own = rung.because.is_none() && rung.standing != Standing::Undecided;
        table.push(vec![name, verdict, if is_own { String::new() } else { why.clone() }]);
        let description = rung.concept.description();
        let detail = match &rung.device {
            _ if !is_own => continue,
            None => format!("fails\n{}", paragraph(&format!("{}.", why.trim_end_matches('.')), 2)),
            Some(_) if !description.has_trembles() && description.evidence != Evidence::Beliefs => {
                continue;
            }
            Some(device) => {
                let beliefs = device.beliefs.iter().map(|_| assessment_text(game, device, 2));
                let trembles = device.witness.iter().map(|own| trembles_text(game, &own.trembles));
                let trembles = trembles.map(|text| {
                    text.lines().skip(1).map(|line| format!("  {line}\n")).collect::<String>()
                });
                let trembles = trembles.map(|text| {
                    if text.is_empty() { "  Every move trembles by ε.\n".into() } else { text }
                });
                format!("holds\n{}", beliefs.chain(trembles).collect::<String>())
            }
        };
        match details.last_mut().filter(|(_, last)| *last == detail) {
            Some((names, _)) => names.push(rung.concept.name()),
            None => details.push((vec![rung.concept.name()], detail)),
        }
    }
    let details: String =
        details.iter().map(|(names, detail)| format!("\n{}: {detail}", names.join(", "))).collect();
    format!("Concepts\n{}{details}", figures(&table, 2, |_| false))
}

/// The verdicts on `device` as a page, with the device on the tree, and the beliefs and trembles of each success.
pub(crate) fn ladder_html(game: &Game, device: &Device, ladder: &Ladder) -> String {
    let noun = |rung: &Rung| match rung.concept {
        Concept::Limit => "limit device",
        concept => described(concept, device.components.len()).noun,
    };
    let mut verdicts = rows(ladder);
    for (row, rung) in verdicts.iter_mut().zip(&ladder.rungs) {
        row[0] = noun(rung).into();
    }
    let mut cards = vec![Card::ladder(game, &verdicts)];
    for rung in ladder.rungs.iter().filter(|rung| rung.because.is_none()) {
        let Some(supported) = &rung.device else { continue };
        if supported.beliefs.is_some() || supported.witness.is_some() {
            let card = Card::new(game, &format!("Why it holds: {}", noun(rung)));
            let card = if supported.beliefs.is_some() { card.assessment(supported) } else { card };
            cards.push(card.trembles(supported));
        }
    }
    cards.push(Card::new(game, "What was judged").tree(device));
    cards_html(game, cards)
}

/// The JSON of `efpce classify`; `game` must be the game judged.
pub fn ladder_json(game: &Game, ladder: &Ladder) -> String {
    let entry = |rung: &Rung| {
        let device = rung.device.as_ref().map(|own| device_json(game, own)).unwrap_or_default();
        let proof = rung
            .proof
            .as_ref()
            .and_then(|own| serde_json::from_str::<Value>(&write_proof(game, own)).ok());
        let verdict = json!({
            "verdict": rung.standing.name(),
            "because": rung.because.map(|own| own.name()),
            "reason": rung.reason,
            "beliefs": device["beliefs"],
            "trembles": device["witness"]["trembles"],
            "device": device,
            "proof": proof,
        });
        (rung.concept.name(), verdict)
    };
    json::pretty(&LadderJson { concepts: ladder.rungs.iter().map(entry).collect() })
}
