//! The text of an answer: the play, the guarantee, the payoffs, the objective and the advice.

mod advice;

use efpce_game::{Device, Game};

use crate::claims::{self, guarantee_sentence};
use crate::flow::Flow;
use crate::glance::Glance;
use crate::goal::goal_facts;
use crate::names::player_name;
use crate::number::COARSE;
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
    let flow = Flow::new(game, device);
    let glance = Glance::new(&flow);
    let mut text = format!("{}\n{}\n", claims::title(game), claims::size_line(game));
    text.extend(claims::table_line(game).map(|line| paragraph(&line, 0)));
    text.push('\n');

    let (plays, others) = glance.plays();
    text += &format!("Play\n{}", plays_text(game, &plays, COARSE));
    text.extend(others.iter().chain(&flow.strict_part.sentence()).map(|line| paragraph(line, 2)));

    text += &format!("\nGuarantee: {}\n", device.guarantee.map_or("none", |claim| claim.name()));
    text += &paragraph(&guarantee_sentence(device), 2);
    text += &paragraph(&claims::origin_sentence(device), 2);
    if let Some(caveat) = caveat {
        text += &paragraph(caveat, 2);
    }

    let payoffs = claims::payoffs(game, device).1.into_iter().enumerate();
    let row = |(player, payoff)| vec![player_name(game, player), payoff];
    text += "\nPayoffs\n";
    text += &figures(&payoffs.map(row).collect::<Vec<_>>(), 2, |column| column > 0);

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
