//! One cell of a table: a label, a number, or the payoffs of several players.

use std::ops::Range;

use crate::source::{Fault, quote};

/// What people put beside a best reply.
const MARKS: [char; 5] = ['*', '^', '†', '_', '\u{332}'];
const UNITS: [char; 6] = ['%', '$', '€', '£', '¥', '₹'];
/// What programs and people write for a number that they lack.
const MISSING: [&str; 13] =
    ["nan", "na", "n/a", "<na>", "null", "missing", "inf", "infinity", "∞", "?", "...", "…", "⋮"];

/// A cell that is not blank, without its quotes and outer spaces.
#[derive(Clone)]
pub(super) struct Cell {
    pub(super) text: String,
    /// Where it starts in the file, and where the next cell does, blank or not.
    pub(super) at: usize,
    pub(super) next: usize,
    /// The columns that it takes up: of cells, or in typed text of characters.
    pub(super) columns: Range<usize>,
    pub(super) is_quoted: bool,
    /// How many numbers it holds; 0 for text.
    pub(super) numbers: usize,
}

/// A number, apart from what was written around it.
pub(super) struct Figure {
    pub(super) digits: String,
    pub(super) unit: Option<char>,
    pub(super) is_marked: bool,
}

fn figure(text: &str) -> Option<Figure> {
    let is_sign = |c: char| "+-−–".contains(c);
    let bare = text.trim().trim_matches(MARKS);
    let size = bare.trim_start_matches(is_sign);
    let sign = &bare[..bare.len() - size.len()];
    let unit = size.chars().find(|c| UNITS.contains(c));
    let size = size.strip_prefix(&UNITS[1..]).or(size.strip_suffix(UNITS)).unwrap_or(size);
    let digits = format!("{sign}{}", size.trim());
    let is_plain = |part: &str| {
        let part = part.strip_prefix(is_sign).unwrap_or(part);
        part.contains(|c: char| c.is_ascii_digit())
            && !part.starts_with(',')
            && part.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))
    };
    let is_number = digits.split(['e', 'E', '/']).all(is_plain);
    is_number.then(|| Figure { digits, unit, is_marked: bare != text.trim() })
}

/// The numbers in `3`, `3,1`, `(3*, 1)`, `3 1`, `$3, $1` or `1,5; 2`; none if `text` is not just numbers.
pub(super) fn figures(text: &str) -> Vec<Figure> {
    let text = text.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')).unwrap_or(text);
    let opened = text.trim_matches(MARKS).strip_prefix(['(', '[']);
    let bracketed = opened.and_then(|rest| rest.strip_suffix([')', ']']));
    let inner = bracketed.unwrap_or(text).trim();
    // One unit goes with one number: `$1,200` and `12,5%` are no pairs.
    if let Some(one) = figure(inner).filter(|one| one.unit.is_some() && bracketed.is_none()) {
        return vec![one];
    }
    let parts: Option<Vec<_>> = match [";", "|", ", ", ","].iter().find(|m| inner.contains(**m)) {
        Some(mark) => inner.split(mark).map(figure).collect(),
        None => inner.split_whitespace().map(figure).collect(),
    };
    // Accountants write −3 as (3), so one number in brackets is not taken for 3.
    parts.filter(|parts| bracketed.is_none() || parts.len() > 1).unwrap_or_default()
}

/// The digits before and after what may be a decimal comma.
pub(super) fn around_comma(text: &str) -> Option<(&str, &str)> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, part) = text.trim_start_matches(['+', '-', '−', '–']).split_once(',')?;
    (is_digits(whole) && is_digits(part)).then_some((whole, part))
}

/// The labels of `cells`, as one text.
pub(super) fn joined(cells: &[Cell]) -> String {
    cells.iter().map(Cell::label).collect::<Vec<_>>().join(" ")
}

/// Whether `cells` count up from 0 or 1, as the rows of a data frame do.
pub(super) fn count_up<'a>(cells: impl Iterator<Item = &'a Cell> + Clone) -> bool {
    (0..2u64).any(|first| cells.clone().zip(first..).all(|(cell, n)| cell.text.parse() == Ok(n)))
}

impl Cell {
    pub(super) fn fault(&self, cause: &str) -> Fault {
        Fault::new(self.at, format!("{} {cause}", quote(&self.text)))
    }

    /// The fault of standing where the payoffs of so many `players` should.
    pub(super) fn no_payoff(&self, players: usize) -> Fault {
        let inner = self.text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        match (inner.and_then(figure), players) {
            (Some(Figure { digits, .. }), _) => {
                self.fault(&format!("may be {digits} or, in accounts, -{digits}: write which"))
            }
            (_, 1) => self.fault("stands where a payoff is expected, such as 3, -1/2 or 0.25"),
            (_, 2) => {
                self.fault("stands where a cell of two payoffs is expected, such as 3,1 or (3, 1)")
            }
            _ => self.fault("stands where a cell of three payoffs is expected, such as 3,1,2"),
        }
    }

    pub(super) fn could_be_decimal(&self) -> bool {
        around_comma(&self.text).is_some()
    }

    /// Whether this reads like `1.200`, which some countries write for 1200.
    pub(super) fn could_be_thousands(&self) -> bool {
        let parts = self.text.trim_start_matches('-').split_once('.');
        parts.is_some_and(|(whole, part)| matches!(whole.parse(), Ok(1..=999)) && part.len() == 3)
    }

    /// Whether this is a number, stands for a missing one, or has digits and hardly a letter.
    pub(super) fn may_be_payoff(&self) -> bool {
        let is_missing = |part: &str| {
            let word = part.trim_matches(|c: char| "()[]+-− ".contains(c));
            MISSING.iter().any(|missing| word.eq_ignore_ascii_case(missing))
        };
        let is_error = self.text.strip_prefix('#').is_some_and(|rest| {
            rest.starts_with(|c: char| c.is_ascii_uppercase()) && rest == rest.to_uppercase()
        });
        let letters = self.text.chars().filter(|c| c.is_alphabetic()).count();
        self.numbers > 0
            || is_error
            || (!self.text.starts_with('\'') && self.text.split(',').any(is_missing))
            || (self.starts_with_number() && letters <= 1)
    }

    /// Whether this is like `3 years`, which only its place can show to be a label.
    pub(super) fn starts_with_number(&self) -> bool {
        let first = self.text.chars().find(|c| c.is_alphanumeric());
        first.is_some_and(char::is_numeric)
            && !self.text.starts_with('\'')
            && self.index().is_none()
    }

    /// The number in R's `[2,]` and `[,2]`.
    fn index(&self) -> Option<&str> {
        let inner = self.text.strip_prefix('[')?.strip_suffix(']')?;
        inner.strip_prefix(',').or(inner.strip_suffix(',')).filter(|n| n.parse::<u32>().is_ok())
    }

    /// The text, without the apostrophe that keeps a spreadsheet from computing it.
    pub(super) fn label(&self) -> String {
        let kept =
            self.text.strip_prefix('\'').filter(|rest| !rest.starts_with(char::is_alphabetic));
        kept.or(self.index()).unwrap_or(&self.text).into()
    }

    /// The blank columns between `earlier` and this.
    pub(super) fn gap_after(&self, earlier: &Self) -> usize {
        self.columns.start.saturating_sub(earlier.columns.end)
    }

    pub(super) fn is_right_of(&self, other: &Self) -> bool {
        self.columns.start >= other.columns.end
    }

    pub(super) fn is_in_line_with(&self, other: &Self) -> bool {
        self.columns.start == other.columns.start || self.columns.end == other.columns.end
    }

    /// One cell with this `text`, in the place of this one and of all up to `last`.
    pub(super) fn through(&self, last: &Self, text: String) -> Self {
        let (numbers, columns) = (figures(&text).len(), self.columns.start..last.columns.end);
        Self { text, numbers, columns, next: last.next, ..*self }
    }
}
