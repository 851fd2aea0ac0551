//! Cuts text into lines of cells, at the delimiter that brings out the most payoffs.
//!
//! It is CSV, except that brackets also hold a cell together and spaces may be the delimiter.

use csv_core::{ReadFieldResult, ReaderBuilder, Terminator};

use super::cell::{Cell, figures, joined};

/// The delimiter is chosen on about this many bytes.
const SAMPLE_BYTES: usize = 1 << 16;
/// Of two that do equally well, the earlier wins.
const DELIMITERS: [u8; 5] = *b"\t;| ,";
/// Other notations are rewritten byte for byte, so that a fault keeps its place: this parts their
/// cells, and `FILLER` stands for their markup.
pub(super) const PARTING: u8 = 0x1f;
pub(super) const FILLER: u8 = 0x1a;

/// The cells of a line that are not blank.
pub(super) type Line = Vec<Cell>;

/// A file's cells.
pub(crate) struct Grid<'a> {
    pub(super) text: &'a str,
    pub(super) delimiter: u8,
    /// The blank ones too.
    pub(super) lines: Vec<Line>,
    /// Where the first comment or other skipped text with a digit starts.
    pub(super) skipped: Option<usize>,
    /// The players, if the markup names them.
    pub(super) players: Option<[String; 2]>,
}

impl<'a> Grid<'a> {
    /// The grid of delimited or typed text.
    pub(crate) fn of_text(text: &'a str) -> Self {
        let end = (SAMPLE_BYTES..text.len()).find(|&at| text.as_bytes()[at] == b'\n');
        let sample = &text[..end.unwrap_or(text.len())];
        let found = |&delimiter: &u8| Grid::cut(sample, sample, delimiter).payoffs_found();
        Self::cut(text, text, DELIMITERS.into_iter().rev().max_by_key(found).unwrap_or(b','))
    }

    /// The grid of what [`super::workbook`] made of a sheet.
    pub(crate) fn of_sheet(text: &'a str) -> Self {
        Self::cut(text, text, PARTING)
    }

    /// The cells of `plain`, which is `text` or a rewriting of it.
    pub(super) fn cut(text: &'a str, plain: &str, delimiter: u8) -> Self {
        let mut csv = ReaderBuilder::new();
        let csv = csv.delimiter(delimiter).terminator(Terminator::Any(b'\n')).build();
        let mut cutter = Cutter { text: plain, delimiter, csv };
        let (mut lines, mut skipped, mut at) = (Vec::new(), None, 0);
        while at < plain.len() {
            let physical = plain[at..].split('\n').next().unwrap_or_default();
            if is_decoration(physical.trim()) {
                skipped = skipped.or(physical.contains(char::is_numeric).then_some(at));
                at += physical.len() + 1;
            } else {
                lines.push(cutter.line(&mut at));
            }
        }
        Self { text, delimiter, lines, skipped, players: None }
    }

    /// Whether spaces part the cells, so that a label may be several of them.
    pub(super) fn is_typed(&self) -> bool {
        self.delimiter == b' '
    }

    /// `cells`, with typed words that one space parts made one.
    pub(super) fn phrases(&self, cells: &[Cell]) -> Line {
        let is_one = |a: &Cell, b: &Cell| self.is_typed() && b.gap_after(a) < 2 && !b.is_quoted;
        let phrase = |words: &[Cell]| match words {
            [first, .., last] => Cell { numbers: 0, ..first.through(last, joined(words)) },
            _ => words[0].clone(),
        };
        cells.chunk_by(is_one).map(phrase).collect()
    }

    fn payoffs_found(&self) -> usize {
        // The numbers inside the quoted labels of a CSV file must not speak for another delimiter.
        let cuts_quotes = |cell: &&Cell| cell.text.contains(",\"");
        if self.delimiter != b','
            && self.lines.iter().flatten().filter(cuts_quotes).nth(1).is_some()
        {
            return 0;
        }
        let (mut in_singles, mut in_tuples) = (0, 0);
        for line in self.lines.iter().filter(|line| line.len() > 1 || self.delimiter == b',') {
            let holding = |count| line.iter().filter(|cell| cell.numbers == count).count();
            // Such as a title with a year.
            if self.is_typed() && holding(1) == 1 && holding(0) + 1 == line.len() && line.len() > 2
            {
                continue;
            }
            let has_triples = holding(3) > 1;
            for cell in line {
                let has_commas = cell.text.contains(',');
                match cell.numbers {
                    1 => in_singles += 1,
                    many if cell.text.starts_with(['(', '[']) => in_tuples += many,
                    // Numbers that only spaces and tabs part are grouped by the layout.
                    2 if has_commas || self.delimiter != b'\t' || cell.text.contains(';') => {
                        in_tuples += 2;
                        in_singles += if cell.could_be_decimal() { 2 } else { 0 };
                    }
                    3 if has_commas && has_triples => in_tuples += 3,
                    _ => {}
                }
            }
        }
        // Spaces and commas also stand inside labels and numbers, so they need a clear lead.
        usize::max(in_singles, in_tuples) * if b" ,".contains(&self.delimiter) { 2 } else { 3 }
    }
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') || c == FILLER.into()
}

/// A comment, a rule such as `|---|---|`, or a spreadsheet's `sep=;`.
fn is_decoration(line: &str) -> bool {
    let is_rule =
        (line.contains("--") || line.contains("==")) && line.chars().all(|c| "-=+|: ".contains(c));
    let is_comment = line == "#" || line.starts_with("# ") || line.starts_with("//");
    is_rule || is_comment || line.starts_with("sep=")
}

struct Cutter<'a> {
    text: &'a str,
    delimiter: u8,
    csv: csv_core::Reader,
}

impl Cutter<'_> {
    /// The line that starts `at`, which moves on to the next.
    fn line(&mut self, at: &mut usize) -> Line {
        let (text, delimiter, is_typed) = (self.text, self.delimiter, self.delimiter == b' ');
        let width = |part: &str| part.chars().map(|c| if c == '\t' { 8 } else { 1 }).sum::<usize>();
        let is_padding = |c: char| is_space(c) && c != '\n' && (is_typed || c != delimiter.into());
        let (mut line, mut column) = (Line::new(), 0);
        // A Markdown table's first bar parts nothing.
        *at += usize::from(delimiter == b'|' && text[*at..].starts_with('|'));
        loop {
            let start = text.len() - text[*at..].trim_start_matches(is_padding).len();
            let is_quoted = text[start..].starts_with('"');
            let (content, end) = self.cell(start, is_quoted);
            let first = column + if is_typed { width(&text[*at..start]) } else { 0 };
            column = first + if is_typed { width(&text[start..end]) } else { 1 };
            let is_last = end == text.len() || text[end..].starts_with('\n');
            *at = end + usize::from(is_last || !is_typed);
            let content = content.replace(char::from(FILLER), "");
            let content = content.trim_matches(is_space);
            let curly = content.strip_prefix('“').and_then(|rest| rest.strip_suffix('”'));
            let content = curly.unwrap_or(content);
            if !content.is_empty() {
                let (numbers, next) = (figures(content).len(), end + usize::from(!is_last));
                let (text, columns) = (content.into(), first..column);
                line.push(Cell { text, at: start, next, columns, is_quoted, numbers });
            }
            if is_last {
                return line;
            }
        }
    }

    /// The content of the cell at `start`, and its end.
    fn cell(&mut self, start: usize, is_quoted: bool) -> (String, usize) {
        let (text, is_typed) = (self.text, self.delimiter == b' ');
        if is_quoted {
            return self.field(start);
        }
        let mut at = start;
        while let Some(c) = text[at..].chars().next() {
            let rest = &text[at..];
            at += match c {
                '\n' => break,
                '(' | '[' => bracketed_length(rest).unwrap_or(1),
                _ if is_typed && c.is_whitespace() => {
                    let after = rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
                    // The spaces in `3, 1` and `3 , 1` part nothing.
                    if !text[start..at].ends_with(',') && !after.starts_with(',') {
                        break;
                    }
                    rest.len() - after.len()
                }
                _ if c == self.delimiter.into() => break,
                _ => c.len_utf8(),
            };
        }
        (text[start..at].into(), at)
    }

    /// The same by the rules of CSV.
    fn field(&mut self, mut at: usize) -> (String, usize) {
        let (mut content, mut buffer) = (Vec::new(), [0; 256]);
        self.csv.reset();
        while at < self.text.len() {
            let (result, read, written) =
                self.csv.read_field(&self.text.as_bytes()[at..], &mut buffer);
            content.extend(&buffer[..written]);
            at += read;
            if let ReadFieldResult::Field { .. } = result {
                at -= 1;
                break;
            }
        }
        (String::from_utf8_lossy(&content).into(), at)
    }
}

fn bracketed_length(text: &str) -> Option<usize> {
    let end = 1 + text[1..].find(['(', '[', ')', ']', '\n', '"', PARTING.into()])?;
    text[end..].starts_with([')', ']']).then_some(end + 1)
}
