//! The cards of the best value, of an informed mediator's states, and of the proof.

use efpce_game::Game;

use super::tags::{boxed, infoset_link, label, note, prose};
use crate::best::Best;
use crate::information::{Information, Row};
use crate::markup::escaped;
use crate::number::counted;

/// The most rows of each table.
const MOST_ROWS: usize = 1_200;

pub(super) fn best(best: &Best) -> String {
    format!("<h2>{}</h2><p>{}</p>", label(&best.heading), prose(&best.meaning.replace('`', "")))
}

/// The recommendations by state, and the posteriors.
pub(super) fn states(game: &Game, information: &Information) -> String {
    let table = |heads: [&str; 4], rows: Vec<Row>| {
        let row = |row: &Row| {
            let cells = [&row.given, &row.probability, &row.then]
                .map(|cell| format!("<td>{}", label(cell)));
            format!("<tr><th scope=row>{}{}", infoset_link(game, row.infoset), cells.concat())
        };
        let heads = heads.map(|head| format!("<th scope=col>{head}")).concat();
        let body: String = rows.iter().take(MOST_ROWS).map(row).collect();
        let cut = (rows.len() > MOST_ROWS)
            .then(|| format!("Only the first {} are shown.", counted(MOST_ROWS, "row")));
        boxed(&format!("<table class=advice><thead><tr>{heads}<tbody>{body}</table>"), rows.len())
            + &note("note", &cut.unwrap_or_default())
    };
    format!(
        "<h2>Recommendations by state</h2>{}{}<h3>Posteriors on hearing them</h3>{}",
        note(
            "note",
            "The mediator sees the state. These are its recommendations on the path of play, and what each tells of the state."
        ),
        table(["Infoset", "State", "Prior", "Recommended"], information.by_state()),
        table(["Infoset", "Told", "How often", "Believes"], information.posteriors()),
    )
}

/// A proof in `words`, of which the first line is the heading.
pub(super) fn proof(words: &str) -> String {
    let Some((heading, rest)) = words.trim_start().split_once('\n') else { return String::new() };
    format!(
        "<h2>{}</h2><div class=scroll tabindex=0><pre>{}</pre></div>",
        escaped(heading),
        escaped(rest)
    )
}
