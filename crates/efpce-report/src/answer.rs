//! The text of an answer: the guarantee, the payoffs, the objective and the advice.

mod advice;

use efpce_game::{Device, Game};

use crate::ReportError;
use crate::claims::{self, guarantee_sentence};
use crate::names::player_name;
use crate::table::{paragraph, table};

/// What a game theorist wants to read of `device`, for a terminal. A large device is summarised,
/// in time linear in its size and the game's.
///
/// The device's claims are repeated, not checked. `caveat` is a sentence on how they were checked.
pub fn answer(game: &Game, device: &Device, caveat: Option<&str>) -> Result<String, ReportError> {
    device.check(game)?;
    let mut text = format!("{}\n{}\n\n", claims::title(game), claims::size_line(game));
    text += &format!("Guarantee: {}\n", device.guarantee.map_or("none", |claim| claim.name()));
    text += &paragraph(&guarantee_sentence(device), 2);
    text += &paragraph(&claims::origin_sentence(device), 2);
    if let Some(caveat) = caveat {
        text += &paragraph(caveat, 2);
    }

    let payoffs = claims::payoffs(game, device).into_iter().enumerate();
    let row = |(player, (_, payoff))| vec![player_name(game, player), payoff];
    text += "\nPayoffs\n";
    text += &table(&payoffs.map(row).collect::<Vec<_>>(), 2);

    if let Some((heading, facts)) = crate::goal::facts(game, device) {
        let row = |[name, value, meaning]: [String; 3]| match meaning.is_empty() {
            true => vec![name, value],
            false => vec![name, format!("{value}  ({meaning})")],
        };
        text += &format!("\n{heading}\n");
        text += &table(&facts.into_iter().map(row).collect::<Vec<_>>(), 2);
    }
    Ok(text + &advice::text(game, device))
}
