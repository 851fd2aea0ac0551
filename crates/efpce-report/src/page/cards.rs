//! Pages for the answers that are not one device: equilibria, verdicts, and the ranges of concepts.

use efpce_game::{Device, Game};
use efpce_num::Rational;

use super::glossary::Glossary;
use super::tags::{infoset_badge, label, note, percent, prose};
use super::{head, summary};
use crate::number::counted;
use crate::{Outcome, assessment, svg};

/// The most plays or infosets in one table.
const ROWS_SHOWN: usize = 60;
/// A larger tree is not drawn.
const NODES_DRAWN: usize = 130;

/// One card of a page, built from the top. All text that it is given is escaped.
pub struct Card<'a> {
    game: &'a Game,
    markup: String,
}

/// A page of `cards` about `game`, in the style of the report. It has no script.
pub fn cards_html<'a>(game: &Game, cards: impl IntoIterator<Item = Card<'a>>) -> String {
    let mut glossary = Glossary::default();
    let section =
        |(number, card): (usize, Card)| glossary.card(&format!("card-{number}"), &card.markup);
    let sections: String = (1..).zip(cards).map(section).collect();
    format!("{}<main>{sections}</main>\n</body>\n</html>\n", head(game))
}

impl<'a> Card<'a> {
    /// A card with only its heading.
    pub fn new(game: &'a Game, heading: &str) -> Self {
        Self { game, markup: format!("<h2>{}</h2>", label(heading)) }
    }

    /// A card with each concept's name, the verdict on it, and why.
    pub fn ladder(game: &'a Game, rungs: &[[String; 3]]) -> Self {
        Self { game, markup: summary::ladder(rungs) }
    }

    fn with(mut self, markup: &str) -> Self {
        self.markup += markup;
        self
    }

    /// Says how many of `count` rows were left out, if any.
    fn with_rest(self, count: usize, noun: &str) -> Self {
        match count.saturating_sub(ROWS_SHOWN) {
            0 => self,
            rest => self.note(&format!("… and {}.", counted(rest, &format!("more {noun}")))),
        }
    }

    /// Adds a lesser heading.
    pub fn part(self, heading: &str) -> Self {
        self.with(&format!("<h3>{}</h3>", label(heading)))
    }

    /// Adds a remark, unless it is empty.
    pub fn note(self, text: &str) -> Self {
        self.with(&note("note", text))
    }

    /// Adds the leaves of `outcome`, with their probabilities and payoffs.
    pub fn plays(self, outcome: &[(usize, Rational)]) -> Self {
        let play = |(node, probability)| Outcome { node, probability };
        let plays: Vec<_> = outcome.iter().take(ROWS_SHOWN).cloned().map(play).collect();
        let table = summary::plays_table(self.game, &plays);
        self.with(&table).with_rest(outcome.len(), "play")
    }

    /// Adds the strategies and beliefs of a `device` of one component.
    pub fn assessment(self, device: &Device) -> Self {
        let (game, all) = (self.game, assessment(self.game, device));
        let has_beliefs = all.iter().any(|[.., believes]| !believes.is_empty());
        let infosets = (0..game.players().len()).flat_map(|player| game.infosets_of(player));
        let row = |(&infoset, [player, name, plays, believes]): (&usize, &[String; 4])| {
            format!(
                "<tr><th scope=row>{} {} at {}<td><b>{}</b>{}",
                infoset_badge(game, infoset),
                label(player),
                label(name),
                label(plays),
                if has_beliefs { format!("<td>{}", label(believes)) } else { String::new() },
            )
        };
        let rows: String = infosets.zip(&all).take(ROWS_SHOWN).map(row).collect();
        let beliefs = if has_beliefs { "<th scope=col>Believes" } else { "" };
        self.with(&format!(
            "<div class=scroll tabindex=0><table class=strategies><thead><tr><th scope=col>Infoset\
             <th scope=col>Plays{beliefs}<tbody>{rows}</table></div>"
        ))
        .with_rest(all.len(), "infoset")
    }

    /// Adds the trembles of the device's witness, if it has one.
    pub fn trembles(self, device: &Device) -> Self {
        match summary::tremble_bounds(self.game, device) {
            _ if device.witness.is_none() => self,
            bounds if bounds.is_empty() => self.note("Every move trembles by ε."),
            bounds => self.with(&bounds),
        }
    }

    /// Adds the tree, with `device` drawn on it.
    pub fn tree(self, device: &Device) -> Self {
        let is_small = self.game.node_count() <= NODES_DRAWN;
        match is_small.then(|| svg(self.game, Some(device))) {
            Some(Ok(drawing)) => self.with(&format!(
                "<div class=\"scroll drawing\" tabindex=0>{}</div>",
                drawing.source
            )),
            Some(Err(error)) => self.note(&format!("The tree is not drawn: {error}.")),
            None => self.note("The tree is too large to draw here."),
        }
    }

    /// Adds a table with a bar for each of `ranges`. The first of `rows` is its heading. Each has a name,
    /// the lower end and a remark on it, and the same for the upper end.
    pub fn ranges(self, rows: &[Vec<String>], ranges: &[[Option<&Rational>; 2]]) -> Self {
        let ends = || ranges.iter().flatten().flatten().copied();
        let place = |value: &Rational| match ends().min().zip(ends().max()) {
            Some((least, most)) if least < most => percent(&((value - least) / (most - least))),
            _ => 50.0,
        };
        let row = |(cells, range): (&Vec<String>, &[Option<&Rational>; 2])| {
            let bar = range[0].zip(range[1]).map(|(low, high)| {
                let (left, width) = (place(low), place(high) - place(low));
                format!("<span style=\"margin-left:{left}%;width:calc({width}% + 0.6rem)\"></span>")
            });
            let end = |at: usize| {
                format!("<td><b>{}</b> <small>{}</small>", prose(&cells[at]), prose(&cells[at + 1]))
            };
            let (name, bar) = (label(&cells[0]), bar.unwrap_or_default());
            format!("<tr><th scope=row>{name}{}<td class=bar>{bar}{}", end(1), end(3))
        };
        let [name, low, high] = [0, 1, 3].map(|at| label(&rows[0][at]));
        let body: String = rows[1..].iter().zip(ranges).map(row).collect();
        self.with(&format!(
            "<div class=scroll tabindex=0><table class=ranges><thead><tr><th scope=col>{name}\
             <th scope=col>{low}<th class=bar><th scope=col>{high}<tbody>{body}</table></div>"
        ))
    }
}
