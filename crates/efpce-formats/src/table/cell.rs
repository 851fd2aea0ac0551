//! One cell of a table: a label, a number, or the payoffs of both players.

use efpce_num::Rational;

use crate::numbers::Numbers;
use crate::source::{Fault, quote};

/// A cell that is not blank, without its quotes and outer spaces.
#[derive(Clone)]
pub(super) struct Cell {
    pub(super) text: String,
    /// Where it starts in the file.
    pub(super) at: usize,
    /// How many cells, blank or not, stand to its left.
    pub(super) column: usize,
    /// How many numbers it holds; 0 for a label.
    pub(super) numbers: usize,
}

/// The numbers in `3`, `3,1`, `(3, 1)`, `3 1` or `1,5; 2`; none if `text` is a label.
pub(super) fn numbers_in(text: &str) -> Vec<&str> {
    let bracketed = text.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    let inner = bracketed.unwrap_or(text).trim();
    let parts: Vec<&str> = match [";", "|", ", ", ","].iter().find(|mark| inner.contains(**mark)) {
        Some(mark) => inner.split(mark).map(str::trim).collect(),
        None => inner.split_whitespace().collect(),
    };
    // Accountants write −3 as (3), so one number in brackets is not taken for 3.
    let is_lone_bracket = bracketed.is_some() && parts.len() == 1;
    if !is_lone_bracket && parts.iter().all(|part| looks_numeric(part)) {
        parts
    } else {
        Vec::new()
    }
}

fn looks_numeric(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && !text.starts_with(['e', 'E', ','])
        && text.chars().all(|c| c.is_ascii_digit() || "+-−–./,eE".contains(c))
}

/// The digits before and after what may be a decimal comma.
fn around_comma(text: &str) -> Option<(&str, &str)> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, part) = text.trim_start_matches(['+', '-', '−', '–']).split_once(',')?;
    (is_digits(whole) && is_digits(part)).then_some((whole, part))
}

impl Cell {
    pub(super) fn new(text: String, at: usize, column: usize) -> Self {
        Self { numbers: numbers_in(&text).len(), text, at, column }
    }

    pub(super) fn fault(&self, cause: &str) -> Fault {
        Fault::new(self.at, format!("{} {cause}", quote(&self.text)))
    }

    pub(super) fn could_be_decimal(&self) -> bool {
        around_comma(&self.text).is_some()
    }

    /// Whether this reads like `1.200`, which some countries write for 1200.
    pub(super) fn could_be_thousands(&self) -> bool {
        let parts = self.text.trim_start_matches('-').split_once('.');
        parts.is_some_and(|(whole, part)| matches!(whole.parse(), Ok(1..=999)) && part.len() == 3)
    }

    /// The text, without the apostrophe that keeps a spreadsheet from computing it.
    pub(super) fn label(&self) -> String {
        let kept =
            self.text.strip_prefix('\'').filter(|rest| !rest.starts_with(char::is_alphabetic));
        kept.unwrap_or(&self.text).into()
    }

    pub(super) fn single(&self, numbers: &mut Numbers) -> Result<Rational, Fault> {
        self.number(&self.text, numbers)
    }

    pub(super) fn pair(&self, numbers: &mut Numbers) -> Result<[Rational; 2], Fault> {
        match numbers_in(&self.text)[..] {
            [row, column] => Ok([self.number(row, numbers)?, self.number(column, numbers)?]),
            [_] => Err(self.fault(
                "is one number, but other cells hold two payoffs; if they hold decimal commas, \
                 write 1.5 for 1,5",
            )),
            _ => Err(self.fault(
                "holds more than two numbers: a table has two players, and an .nfg any number. \
                 Write decimals with a point, and no thousands separators",
            )),
        }
    }

    /// A comma that is left in one number is a decimal comma, unless it could part thousands.
    fn number(&self, text: &str, numbers: &mut Numbers) -> Result<Rational, Fault> {
        let read = match around_comma(text) {
            Some((whole, part)) if part.len() == 3 && whole.len() <= 3 && whole != "0" => {
                let cause =
                    "has a comma that may mark decimals or thousands: write a point, or no mark";
                return Err(self.fault(cause));
            }
            Some(_) => numbers.read_with_decimal_comma(text),
            None => numbers.read_afresh(text),
        };
        read.map_err(|cause| Fault::new(self.at, cause))
    }
}
