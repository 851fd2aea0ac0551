//! The explanation of each infoset, as fragments of the page.

use std::collections::BTreeMap;

use efpce_game::{Device, Game};
use efpce_num::{Cancel, Rational};
use serde::Serialize;

use super::sheets::Sheets;
use super::tags::{infoset_badge, label, note, percent};
use crate::explain::words;
use crate::markup::escaped;
use crate::names::{address, player_name};
use crate::number::{BRIEF, Style, counted};
use crate::table::clipped;
use crate::{Case, Explanation, InfosetExplanation, ReportError, explain};

/// The most infosets explained.
const MOST_INFOSETS: usize = 4_000;
/// No more infosets are explained once the fragments have this many bytes.
const MOST_BYTES: usize = 12_000_000;

#[derive(Serialize)]
pub(super) struct ReasonJson<'a> {
    html: &'a str,
    /// Its likeliest node, and the root of the sheet that shows it.
    node: usize,
    sheet: usize,
}

pub(super) struct Reasons {
    /// By infoset, ascending.
    fragments: Vec<(usize, String)>,
    /// How the numbers are to be read.
    pub(super) setting: String,
    /// What the order of a margin means, if margins have one.
    pub(super) orders: &'static str,
}

impl Reasons {
    pub(super) fn new(
        game: &Game,
        device: &Device,
        sheets: &Sheets,
        hurry: &Cancel,
    ) -> Result<Self, ReportError> {
        let wanted = &sheets.infosets[..sheets.infosets.len().min(MOST_INFOSETS)];
        let whole = match hurry
            .check()
            .map_err(ReportError::from)
            .and_then(|()| explain(game, device, Some(wanted), None, hurry))
        {
            Err(ReportError::Cancelled(_)) => {
                let setting = "The time limit came before the advice was explained; “efpce explain” does that.";
                return Ok(Self { fragments: Vec::new(), setting: setting.into(), orders: "" });
            }
            explained => explained?,
        };
        let (mut fragments, mut bytes) = (Vec::new(), 0);
        for found in &whole.infosets {
            let markup = fragment(game, &whole, found);
            bytes += markup.len();
            fragments.push((found.infoset, markup));
            if bytes > MOST_BYTES || hurry.is_cancelled() {
                break;
            }
        }
        fragments.sort_unstable();
        let mut setting = words::setting(&whole);
        if game.infosets().is_empty() {
            setting = "No player moves, so there is no advice.".into();
        } else if fragments.len() < game.infosets().len() {
            setting += &format!(
                " This page explains only the {} nearest the root; “efpce explain” has the rest.",
                counted(fragments.len(), "infoset"),
            );
        }
        Ok(Self { fragments, setting, orders: words::orders(&whole) })
    }

    /// The entries of the list of infosets, by player.
    pub(super) fn options(&self, game: &Game) -> String {
        let mut own = vec![String::new(); game.players().len()];
        for &(at, _) in &self.fragments {
            let name = escaped(&clipped(&game.infoset_title(at), 160));
            let set = &game.infosets()[at];
            let tag = if set.label().trim().is_empty() {
                address(game, at)
            } else {
                format!("{} ·", set.player() + 1)
            };
            own[set.player()] += &format!("<option value={at}>{tag} {name}</option>");
        }
        let group = |(player, options): (usize, &String)| {
            let name = escaped(&clipped(&player_name(game, player), 80));
            format!("<optgroup label=\"{name}\">{options}</optgroup>")
        };
        own.iter().enumerate().filter(|(_, options)| !options.is_empty()).map(group).collect()
    }

    /// The fragments by infoset.
    pub(super) fn json(&self, sheets: &Sheets) -> BTreeMap<String, ReasonJson<'_>> {
        let entries = self.fragments.iter().map(|(at, html)| {
            let home = &sheets.homes[at];
            (at.to_string(), ReasonJson { html, node: home.node, sheet: home.sheet })
        });
        entries.collect()
    }
}

fn fragment(game: &Game, whole: &Explanation, found: &InfosetExplanation) -> String {
    let (at, player) = (found.infoset, game.infosets()[found.infoset].player());
    let mut markup = format!(
        "<h3>{} {} at {}</h3>",
        infoset_badge(game, at),
        label(&player_name(game, player)),
        label(&game.infoset_title(at)),
    );
    markup += &note("note", &words::reach(found));
    for case in words::ranked(found) {
        let fails = case.margin.as_ref().is_some_and(|m| m.lead.coefficient.is_negative());
        markup += &format!(
            "<article class=\"case{}{}\"><h4>{}</h4>{}{}{}{}</article>",
            if !case.is_played || case.probability.order > 0 { " off" } else { "" },
            if fails { " fails" } else { "" },
            escaped(&words::heading(game, at, case)),
            note("arrival", &words::arrival(found, case)),
            beliefs(game, found, case),
            values(game, at, case),
            note("verdict", &words::verdict(game, whole, at, case)),
        );
    }
    markup + &note("note", words::caveat(found).unwrap_or_default())
}

fn beliefs(game: &Game, found: &InfosetExplanation, case: &Case) -> String {
    if found.nodes.len() == 1 {
        return String::new();
    }
    let (shown, rest) = words::believed(game, found, case);
    let style = Style::of(shown.iter().map(|(_, belief)| *belief), BRIEF);
    let row = |(node, belief): (String, &Rational)| {
        let node = label(&node);
        format!("<tr style=\"--share:{}%\"><td>{node}<td>{}", percent(belief), style.show(belief))
    };
    let rows: String = shown.into_iter().map(row).collect();
    let rest = rest.map(|rest| format!("<tr><td colspan=2>{rest}")).unwrap_or_default();
    format!("<table class=beliefs><tr><th>History<th>Belief{rows}{rest}</table>")
}

fn values(game: &Game, infoset: usize, case: &Case) -> String {
    let style = Style::of(&case.worths, BRIEF);
    let row = |(action, value): (usize, &Rational)| {
        let (class, mark) = if action == case.advice {
            (" class=advised", " <small>advised</small>")
        } else {
            ("", "")
        };
        format!(
            "<tr{class}><td>{}{mark}<td>{}",
            label(&game.action_name(infoset, action)),
            style.show(value)
        )
    };
    let rows: String = case.worths.iter().enumerate().map(row).collect();
    format!("<table class=values><tr><th>Action<th>Value{rows}</table>")
}
