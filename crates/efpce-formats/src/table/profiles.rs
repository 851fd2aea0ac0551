//! The layout with one row to a profile: a column for each player's strategy, and one for each payoff.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::cell::{Cell, count_up, joined};
use super::grid::{Grid, Line};
use super::matrices::{NO_OPTION, other_payoff};
use super::reader::{Reader, Table};
use super::rows::below;
use crate::source::{Fault, count, position, quote};
use crate::{Layout, OneMatrix, ReadOptions};

/// A grid that looks like a list of profiles.
pub(super) struct Profiles<'a> {
    above: Vec<&'a Line>,
    header: Option<&'a Line>,
    /// Without the index of a data frame.
    rows: Vec<&'a [Cell]>,
    is_indexed: bool,
    below: Vec<Line>,
    /// The columns of the strategies, and those of the payoffs.
    choices: Vec<usize>,
    payoffs: Vec<usize>,
    /// Whether words name the strategies of several players, so that it can be no matrix.
    pub(super) is_certain: bool,
}

impl<'a> Profiles<'a> {
    pub(super) fn find(grid: &'a Grid, options: &ReadOptions) -> Option<Self> {
        let is_asked = options.layout == Some(Layout::Profiles);
        let lines: Vec<&Line> = grid.lines.iter().filter(|line| !line.is_empty()).collect();
        let is_number = |cell: &Cell| cell.numbers == 1 || cell.could_be_decimal();
        let is_row = |line: &&Line| line.len() > 1 && line.iter().any(is_number);
        let mut widths = BTreeMap::<usize, usize>::new();
        lines.iter().copied().filter(is_row).for_each(|l| *widths.entry(l.len()).or_default() += 1);
        let (&full, _) = widths.iter().max_by_key(|(_, count)| **count)?;
        // A title with a year is much shorter than a row.
        let is_row = |line: &&Line| is_row(line) && line.len() + 1 >= full;
        let (first, last) = (lines.iter().position(is_row)?, lines.iter().rposition(is_row)?);
        let heads = |two: &[&Line]| {
            (full - 1..=full).contains(&two[0].len())
                && !two[0].iter().any(is_number)
                && is_row(&two[1])
        };
        let is_title = |line: &&Line| {
            grid.phrases(line).len() == 1 && line.iter().filter(|c| is_number(c)).count() < 2
        };
        let headed = lines.windows(2).position(heads).map(|header| header + 1);
        let first = headed
            .filter(|&at| at > first && lines[first..at - 1].iter().all(is_title))
            .unwrap_or(first);
        let (mut above, body) = (lines[..first].to_vec(), &lines[first..=last]);
        let is_indexed = above.last().is_some_and(|header| header.len() + 1 == full)
            && full > 3
            && count_up(body.iter().map(|row| &row[0]));
        let width = full - usize::from(is_indexed);
        let header = above.pop_if(|line| line.len() == width);
        let rows: Vec<&[Cell]> = body.iter().map(|row| &row[usize::from(is_indexed)..]).collect();

        let whole: Vec<_> = rows.iter().filter(|row| row.len() == width).collect();
        let column = |at: usize| whole.iter().map(move |row| &row[at]);
        let is_text = |&at: &usize| 2 * column(at).filter(|c| !is_number(c)).count() >= whole.len();
        let has_one_payoff = width == 3 && options.one_matrix.is_some();
        let players = if has_one_payoff { 2 } else { width / 2 };
        let mut choices: Vec<usize> = (0..width).filter(is_text).collect();
        let are_words = choices.len() == players;
        if !are_words {
            choices = (0..players).collect();
        }
        let payoffs: Vec<usize> =
            (0..width).filter(|at| choices.binary_search(at).is_err()).collect();
        // In a list of profiles, each player has several strategies, and each comes again.
        let recurs = |&at: &usize| {
            (2..whole.len()).contains(&column(at).map(|c| &c.text).collect::<BTreeSet<_>>().len())
        };
        let fits = players <= efpce_game::limits::MAX_PLAYERS
            && (width % 2 == 0 || has_one_payoff)
            && (is_asked || !payoffs.iter().any(is_text))
            && (is_asked || !grid.lines.iter().flatten().any(|c| c.numbers > 1 && !is_number(c)));
        let is_plain = are_words && header.is_some() && options.one_matrix.is_none();
        let is_likely = (are_words || header.is_some()) && choices.iter().all(recurs);
        let has_commas = payoffs.iter().all(|&at| column(at).all(Cell::could_be_decimal));
        let is_certain = is_asked || (are_words && players > 1 && (is_likely || !has_commas));
        let below = lines[last + 1..].iter().map(|&line| line.clone()).collect();
        let found = Self { above, header, rows, is_indexed, below, choices, payoffs, is_certain };
        (fits && (is_asked || is_likely || (is_plain && !has_commas))).then_some(found)
    }

    pub(super) fn at(&self) -> usize {
        self.rows[0].first().map_or(0, |cell| cell.at)
    }

    /// Refuses a flag for one matrix, if every player has a column of payoffs.
    pub(super) fn check_option(&self, options: &ReadOptions) -> Result<(), Fault> {
        if options.one_matrix.is_none() || self.payoffs.len() < self.choices.len() {
            return Ok(());
        }
        let cause = format!("this table has one row to a profile, with every payoff, {NO_OPTION}");
        Err(Fault::new(self.at(), cause))
    }

    pub(super) fn read(&self, reader: &mut Reader, options: &ReadOptions) -> Result<Table, Fault> {
        let (players, payers) = (self.choices.len(), self.payoffs.len());
        let doubtful = self.above.iter().filter(|line| line.len() > 1).copied().chain(self.header);
        let doubtful = doubtful.filter(|line| reader.grid.phrases(line).len() > 1).flatten();
        if let Some(cell) = doubtful.into_iter().find(|cell| cell.may_be_payoff()) {
            return Err(cell.no_payoff(1));
        }
        // Above the header, a line as wide is the true header, or a row that lacks its payoffs.
        let is_wide = |line: &&&Line| reader.grid.phrases(line).len() >= players.max(2);
        if let Some(wide) = self
            .above
            .iter()
            .rfind(is_wide)
            .filter(|line| line.len() >= players + payers || self.header.is_none())
        {
            let row = self.header.or(self.above.last().copied()).unwrap_or(wide);
            return Err(row[players.min(row.len() - 1)].no_payoff(1));
        }
        below(reader, &self.below, players, payers, 1)?;
        let (names, columns) = self.players(reader);
        let mut strategies = vec![Vec::<String>::new(); players];
        let (mut known, mut profiles) = (HashMap::new(), BTreeMap::new());
        for row in &self.rows {
            if row.len() != players + payers {
                let (found, expected) = (count(row.len(), "cell"), players + payers);
                let at = row.first().map_or(self.at(), |cell| cell.at);
                return Err(Fault::new(at, format!("this row has {found}, not {expected}")));
            }
            let mut choose = |(player, &column): (usize, &usize)| {
                // The two players of a symmetric game list their strategies alike.
                let is_shared =
                    payers < players && options.one_matrix == Some(OneMatrix::Symmetric);
                let (owner, label) = (if is_shared { 0 } else { player }, row[column].label());
                *known.entry((owner, label.clone())).or_insert_with(|| {
                    let sharing = if is_shared { 0..2 } else { owner..owner + 1 };
                    strategies[sharing].iter_mut().for_each(|own| own.push(label.clone()));
                    strategies[owner].len() - 1
                })
            };
            let profile: Vec<usize> = self.choices.iter().enumerate().map(&mut choose).collect();
            let paid = columns.iter().enumerate().map(|(who, &at)| reader.single(&row[at], who));
            let paid = paid.collect::<Result<Vec<_>, _>>()?;
            if let Some((earlier, _)) = profiles.insert(profile.clone(), (row[0].at, paid)) {
                let (name, line) =
                    (named(&profile, &strategies), position(reader.grid.text, earlier).0);
                return Err(Fault::new(
                    row[0].at,
                    format!("the profile {name} is on line {line} too"),
                ));
            }
        }
        if let Some(profile) = first_missing(profiles.keys(), &strategies) {
            let cause = format!("no row has the profile {}", named(&profile, &strategies));
            return Err(Fault::new(self.at(), cause));
        }
        let mut payoffs: Vec<_> = profiles.into_values().map(|(_, paid)| paid).collect();
        if let Some(kind) = options.one_matrix.filter(|_| payers < players) {
            let own = payoffs.concat();
            for (cell, paid) in payoffs.iter_mut().enumerate() {
                paid.push(other_payoff(kind, &own, strategies[1].len(), cell));
            }
        }
        let texts = self.above.iter().map(|line| joined(line)).collect();
        Ok(Table { texts, players: names, strategies, payoffs })
    }

    /// The players' names, and the column of each one's payoffs.
    fn players(&self, reader: &mut Reader) -> (Vec<String>, Vec<usize>) {
        if self.is_indexed {
            reader.note("the first column only numbers the rows, and was ignored");
        }
        let Some(header) = self.header else {
            reader.note(
                "each row was read as a profile: the strategies, then the payoffs in that order",
            );
            let names = (1..=self.choices.len()).map(|number| format!("Player {number}"));
            return (names.collect(), self.payoffs.clone());
        };
        let heads =
            |columns: &[usize]| columns.iter().map(|&at| header[at].label()).collect::<Vec<_>>();
        let (names, paid) = (heads(&self.choices), heads(&self.payoffs));
        let (of_names, of_paid) = (own_words(&names), own_words(&paid));
        let column = |words| Some(self.payoffs[of_paid.iter().position(|own| own == words)?]);
        let matched: Option<Vec<usize>> = of_names.iter().map(column).collect();
        let matched =
            matched.filter(|all| all.iter().collect::<BTreeSet<_>>().len() == names.len());
        if matched.is_none() && paid.len() > 1 {
            let (name, column) = (quote(&names[0]), quote(&paid[0]));
            reader
                .note(format!("the payoffs were read in the players' order: {name} gets {column}"));
        }
        (names, matched.unwrap_or(self.payoffs.clone()))
    }
}

/// The words of each heading that not all of them have: `A` in `profit_A` beside `profit_B`.
fn own_words(headings: &[String]) -> Vec<Vec<String>> {
    let words = |heading: &String| {
        let spaced = heading.to_lowercase().replace(|c: char| !c.is_alphanumeric(), " ");
        let letters = spaced.trim_end_matches(char::is_numeric);
        let words = letters.split(' ').chain([&spaced[letters.len()..]]);
        words.filter(|word| !word.is_empty()).map(String::from).collect::<Vec<_>>()
    };
    let all: Vec<_> = headings.iter().map(words).collect();
    let is_own = |word: &&String| !all.iter().all(|words| words.contains(word));
    all.iter().map(|words| words.iter().filter(is_own).cloned().collect()).collect()
}

fn named(profile: &[usize], strategies: &[Vec<String>]) -> String {
    let labels = profile.iter().zip(strategies).map(|(&at, own)| quote(&own[at]));
    format!("({})", labels.collect::<Vec<_>>().join(", "))
}

/// The first profile that `listed`, which ascend, skip.
fn first_missing<'a>(
    listed: impl Iterator<Item = &'a Vec<usize>>,
    strategies: &[Vec<String>],
) -> Option<Vec<usize>> {
    let mut next = vec![0; strategies.len()];
    for profile in listed {
        if *profile != next {
            break;
        }
        let player = (0..next.len()).rfind(|&at| next[at] + 1 < strategies[at].len())?;
        next[player] += 1;
        next[player + 1..].fill(0);
    }
    Some(next)
}
