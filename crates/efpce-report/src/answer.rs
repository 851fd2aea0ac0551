//! The text of an answer: the play, the guarantee, the payoffs, the objective and the advice.

mod advice;

use efpce_game::{Device, Game};
use efpce_num::Rational;

use crate::best::Best;
use crate::claims::{self, guarantee_sentence};
use crate::flow::Flow;
use crate::glance::Glance;
use crate::goal::goal_facts;
use crate::information::Information;
use crate::names::player_name;
use crate::number::{COARSE, fraction};
use crate::outcomes::tables::plays_text;
use crate::table::{figures, paragraph, table};
use crate::{ReportError, trembles_text};

/// What a game theorist wants to read of `device`, for a terminal. A large device is summarised.
///
/// The device's claims are repeated, not checked. `caveat` is a sentence on how they were checked.
/// If the caller `minimises`, the objective is shown as a least sum whatever the signs of its weights.
pub fn answer(
    game: &Game,
    device: &Device,
    caveat: Option<&str>,
    minimises: bool,
) -> Result<String, ReportError> {
    device.check(game)?;
    let mut text = format!("{}\n{}\n", claims::title(game), claims::size_line(game));
    text.extend(claims::table_line(game).map(|line| paragraph(&line, 0)));
    let best = Best::of(game, device, minimises);
    text.extend(
        best.iter().map(|best| {
            format!("\n{}{}", paragraph(&best.heading, 0), paragraph(&best.meaning, 2))
        }),
    );
    let limit = best.as_ref().and_then(|best| best.limit.as_ref());
    if let Some(limit) = limit {
        let flow = Flow::new(game, limit);
        text += &play("Play in the limit", &flow, &Glance::new(&flow));
        text.extend(Information::of(game, limit).map(|own| own.text()));
        text += &payoffs("Payoffs in the limit", game, limit, true);
    }
    let flow = Flow::new(game, device);
    let glance = Glance::new(&flow);
    text += &play(
        if limit.is_some() { "Play of a perfect device nearby" } else { "Play" },
        &flow,
        &glance,
    );
    text.extend(Information::of(game, device).filter(|_| limit.is_none()).map(|own| own.text()));
    text += &format!("\nGuarantee: {}\n", device.guarantee.map_or("none", |claim| claim.name()));
    text += &paragraph(&guarantee_sentence(device), 2);
    text += &paragraph(&claims::origin_sentence(game, device), 2);
    if let Some(caveat) = caveat {
        text += &paragraph(caveat, 2);
    }

    text += &payoffs("Payoffs", game, device, best.is_some_and(|own| own.is_attained));

    if let Some((heading, facts)) = goal_facts(game, device, minimises) {
        let row = |[name, value, meaning]: [String; 3]| match meaning.is_empty() {
            true => vec![name, value],
            false => vec![name, format!("{value}  ({meaning})")],
        };
        text += &format!("\n{heading}\n");
        text += &table(&facts.into_iter().map(row).collect::<Vec<_>>(), 2);
    }
    text.extend(device.witness.iter().map(|witness| trembles_text(game, &witness.trembles)));
    Ok(text + &advice::text(&flow, &glance))
}

/// The likeliest plays under a `heading`, after an empty line.
fn play(heading: &str, flow: &Flow, glance: &Glance) -> String {
    let (plays, others) = glance.plays();
    let notes =
        others.into_iter().chain(flow.strict_part.sentence()).map(|line| paragraph(&line, 2));
    format!("\n{heading}\n{}{}", plays_text(flow.game, &plays, COARSE), notes.collect::<String>())
}

/// The same for the payoffs. If they are `to_quote`, a rounded one has its fraction beside it.
fn payoffs(heading: &str, game: &Game, device: &Device, to_quote: bool) -> String {
    let (numbers, texts) = claims::payoffs(game, device);
    let row = |(player, (number, text)): (usize, (&Rational, String))| {
        let quoted = Some(fraction(number))
            .filter(|own| to_quote && text.starts_with('≈') && own.contains('/'));
        [player_name(game, player), text]
            .into_iter()
            .chain(quoted.map(|own| format!("({own})")))
            .collect()
    };
    let rows: Vec<Vec<String>> = numbers.iter().zip(texts).enumerate().map(row).collect();
    format!("\n{heading}\n{}", figures(&rows, 2, |column| column == 1))
}
