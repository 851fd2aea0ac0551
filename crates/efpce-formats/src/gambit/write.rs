//! Writes .efg and .nfg in the form that both Gambit and OpenSpiel read: every node described in
//! full, numbers without gaps, and spaces around braces.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display, Write};

use efpce_game::{Game, Node};
use efpce_num::Rational;

use super::nfg::INFOSET_LABEL;
use crate::numbers::reads_back;

/// A decimal is tried only for a fraction of up to this many bits.
const DECIMAL_BITS: usize = 4000;

/// Whether `text` is a fraction with a part that does not fit the `int` that OpenSpiel reads it into.
fn is_wide(text: &str) -> bool {
    text.contains('/') && text.split('/').any(|part| part.parse::<i32>().is_err())
}

/// `value` for an .nfg: as a fraction; but a wide one as a decimal, if that ends and reads back as itself.
fn in_table(value: &Rational) -> String {
    let fraction = value.to_string();
    if !is_wide(&fraction) || value.bits() > DECIMAL_BITS {
        return fraction;
    }
    // A denominator 2^a · 5^b needs max(a, b) places, which is less than its bits.
    let padded = value.to_decimal(value.bits());
    let decimal = padded.trim_end_matches('0');
    if reads_back(decimal, value) { decimal.into() } else { fraction }
}

/// The first wide fraction in the tree or the table of `game`.
pub(crate) fn wide_fraction(game: &Game, is_tree: bool) -> Option<String> {
    let spell = if is_tree { Rational::to_string } else { in_table };
    let mut seen = HashSet::new();
    let payoffs = (0..game.node_count()).filter_map(|node| match game.node(node) {
        _ if is_tree => Some(game.outcome(node)?.2),
        Node::Leaf(payoffs) => Some(payoffs),
        _ => None,
    });
    let lists = payoffs.chain(game.chance_sets().iter().map(|set| set.odds()));
    let values = lists.filter(|list| seen.insert(list.as_ptr())).flatten();
    values.filter(|value| value.bits() > 31).map(spell).find(|text| is_wide(text))
}

/// A label in quotes.
struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.contains(['"', '\\']) {
            write!(f, "\"{}\"", self.0.replace('\\', "\\\\").replace('"', "\\\""))
        } else {
            write!(f, "\"{}\"", self.0)
        }
    }
}

fn braces(out: &mut String, items: impl IntoIterator<Item = impl Display>) -> fmt::Result {
    out.push_str(" {");
    for item in items {
        write!(out, " {item}")?;
    }
    out.write_str(" }")
}

fn labels(out: &mut String, labels: &[String]) -> fmt::Result {
    braces(out, labels.iter().map(|label| Quoted(label)))
}

fn payoffs(out: &mut String, payoffs: &[Rational], spell: fn(&Rational) -> String) -> fmt::Result {
    for (player, payoff) in payoffs.iter().enumerate() {
        write!(out, "{} {}", if player > 0 { "," } else { "" }, spell(payoff))?;
    }
    out.write_str(" }")
}

/// Numbers things from 1 in order of first use.
#[derive(Default)]
struct Numbering(HashMap<usize, usize>);

impl Numbering {
    fn of(&mut self, item: usize) -> usize {
        let next = self.0.len() + 1;
        *self.0.entry(item).or_insert(next)
    }
}

pub(crate) fn write_efg(game: &Game, out: &mut String) -> fmt::Result {
    write!(out, "EFG 2 R {}", Quoted(game.title()))?;
    labels(out, game.players())?;
    writeln!(out, "\n{}\n", Quoted(game.comment()))?;
    let (mut chance_sets, mut outcomes) = (Numbering::default(), Numbering::default());
    let zeros = vec![Rational::ZERO; game.players().len()];
    for node in 0..game.node_count() {
        let (name, mut outcome) = (Quoted(game.node_label(node)), game.outcome(node));
        match game.node(node) {
            Node::Decision(infoset) => {
                let set = &game.infosets()[infoset];
                write!(
                    out,
                    "p {name} {} {} {}",
                    set.player() + 1,
                    set.index() + 1,
                    Quoted(set.label())
                )?;
                labels(out, set.actions())?;
            }
            Node::Chance(index) => {
                let set = &game.chance_sets()[index];
                write!(out, "c {name} {} {}", chance_sets.of(index), Quoted(set.label()))?;
                let branches = set.actions().iter().zip(set.odds());
                braces(
                    out,
                    branches.map(|(label, probability)| format!("{} {probability}", Quoted(label))),
                )?;
            }
            Node::Leaf(_) => {
                write!(out, "t {name}")?;
                // OpenSpiel reads no leaf without payoffs.
                outcome.get_or_insert((0, "", &zeros));
            }
        }
        match outcome {
            Some((outcome, label, amounts)) => {
                write!(out, " {} {} {{", outcomes.of(outcome), Quoted(label))?;
                payoffs(out, amounts, Rational::to_string)?;
            }
            None => out.push_str(" 0"),
        }
        out.push('\n');
    }
    Ok(())
}

/// Why `game` is no table; `None` if it is one.
pub(crate) fn why_no_table(game: &Game) -> Option<&'static str> {
    if game.is_matrix() {
        None
    } else if (0..game.node_count()).any(|node| matches!(game.node(node), Node::Chance(_))) {
        Some("chance moves in this game")
    } else if (0..game.players().len()).any(|player| game.infosets_of(player).len() != 1) {
        Some("a player of this game does not have exactly one infoset")
    } else {
        Some(
            "the players of this game do not all move on every path, in the order of their numbers",
        )
    }
}

/// What a table has no place for, if the matrix game `game` has any.
pub(crate) fn lost_in_table(game: &Game) -> Option<&'static str> {
    let says_more = |set: &efpce_game::Infoset| {
        !["", INFOSET_LABEL, &game.players()[set.player()]].contains(&set.label())
    };
    let is_inner = |node: usize| !matches!(game.node(node), Node::Leaf(_));
    if game.infosets().iter().any(says_more) {
        Some("the labels of infosets")
    } else if (0..game.node_count()).any(|node| !game.node_label(node).is_empty()) {
        Some("the labels of nodes")
    } else if (0..game.node_count()).any(|node| is_inner(node) && game.outcome(node).is_some()) {
        Some("outcomes before the end of the game")
    } else {
        None
    }
}

/// Writes a matrix game: as a list of payoffs, unless its outcomes have labels.
pub(crate) fn write_nfg(game: &Game, out: &mut String) -> fmt::Result {
    write!(out, "NFG 1 R {}", Quoted(game.title()))?;
    labels(out, game.players())?;
    let counts: Vec<usize> = game.infosets().iter().map(|set| set.actions().len()).collect();
    let mut names = game.infosets().iter().flat_map(|set| set.actions().iter().zip(1..));
    if names.all(|(name, number): (_, usize)| *name == number.to_string()) {
        braces(out, &counts)?;
    } else {
        out.push_str("\n{");
        for set in game.infosets() {
            labels(out, set.actions())?;
        }
        out.push_str(" }");
    }
    if !game.comment().is_empty() {
        write!(out, "\n{}", Quoted(game.comment()))?;
    }
    out.push_str("\n\n");
    let cells = cells(game, &counts);
    if cells.iter().all(|(label, _)| label.is_empty()) {
        for (_, amounts) in &cells {
            let line: Vec<String> = amounts.iter().map(in_table).collect();
            writeln!(out, "{}", line.join(" "))?;
        }
        return Ok(());
    }
    let (mut listed, mut numbers) = (HashMap::new(), Vec::new());
    out.push('{');
    for cell in cells {
        let next = listed.len() + 1;
        let number = *listed.entry(cell).or_insert(next);
        if number == next {
            write!(out, "\n{{ {}", Quoted(cell.0))?;
            payoffs(out, cell.1, in_table)?;
        }
        numbers.push(number.to_string());
    }
    writeln!(out, "\n}}\n{}", numbers.join(" "))
}

/// The label and payoffs of each cell, player 1's strategy changing fastest.
fn cells<'a>(game: &'a Game, counts: &[usize]) -> Vec<(&'a str, &'a [Rational])> {
    let in_preorder: Vec<_> = (0..game.node_count())
        .filter_map(|node| match game.node(node) {
            Node::Leaf(amounts) => {
                Some((game.outcome(node).map_or("", |(_, label, _)| label), amounts))
            }
            _ => None,
        })
        .collect();
    let leaf = |cell: usize| {
        counts
            .iter()
            .fold((0, cell), |(leaf, rest), count| (leaf * count + rest % count, rest / count))
            .0
    };
    (0..in_preorder.len()).map(|cell| in_preorder[leaf(cell)]).collect()
}
