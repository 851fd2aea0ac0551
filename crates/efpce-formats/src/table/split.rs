//! Cuts text into lines of cells, at the delimiter that brings out the most payoffs.
//!
//! It is CSV, except that brackets also hold a cell together and spaces may be the delimiter.

use super::cell::Cell;

/// The delimiter is chosen on about this many bytes.
const SAMPLE_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Mark(char),
    /// At least this many spaces in a row.
    Spaces(usize),
}

/// Of two that do equally well, the earlier wins.
const DELIMITERS: [Delimiter; 6] = [
    Delimiter::Mark('\t'),
    Delimiter::Mark(';'),
    Delimiter::Mark('|'),
    Delimiter::Spaces(2),
    Delimiter::Spaces(1),
    Delimiter::Mark(','),
];

/// The cells of a line that are not blank.
pub(super) type Line = Vec<Cell>;

pub(super) fn delimiter(text: &str) -> Delimiter {
    let end = (SAMPLE_BYTES..text.len()).find(|&at| text.as_bytes()[at] == b'\n');
    let sample = &text[..end.unwrap_or(text.len())];
    let payoffs_found = |delimiter: &Delimiter| {
        let (mut in_singles, mut in_tuples) = (0, 0);
        for line in lines(sample, *delimiter) {
            if line.len() < 2 && *delimiter != Delimiter::Mark(',') {
                continue;
            }
            for cell in line {
                // Unless they are in brackets, many numbers in one cell are a line not yet cut.
                match cell.numbers {
                    1 => in_singles += 1,
                    2 => {
                        in_tuples += 2;
                        in_singles += if cell.could_be_decimal() { 2 } else { 0 };
                    }
                    many if cell.text.starts_with(['(', '[']) => in_tuples += many,
                    _ => {}
                }
            }
        }
        usize::max(in_singles, in_tuples)
    };
    DELIMITERS.into_iter().rev().max_by_key(payoffs_found).expect("there are delimiters")
}

/// All lines, the blank ones too, but for comments and rules.
pub(super) fn lines(text: &str, delimiter: Delimiter) -> Vec<Line> {
    let (mut lines, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let physical = text[at..].split('\n').next().unwrap_or_default();
        if is_decoration(physical.trim()) {
            at += physical.len() + 1;
            continue;
        }
        let mut line = Line::new();
        for column in 0.. {
            let (end, next) = cell_end(text, at, delimiter);
            let raw = text[at..end].trim_start_matches(is_space);
            let content = unquoted(raw.trim_end_matches(is_space));
            if !content.is_empty() {
                line.push(Cell::new(content, end - raw.len(), column));
            }
            at = next;
            if end == text.len() || text[end..].starts_with('\n') {
                break;
            }
        }
        lines.push(line);
    }
    lines
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// A comment, a rule such as `|---|---|`, or a spreadsheet's `sep=;`.
fn is_decoration(line: &str) -> bool {
    let is_rule =
        (line.contains("--") || line.contains("==")) && line.chars().all(|c| "-=+|: ".contains(c));
    let is_comment = line == "#" || line.starts_with("# ") || line.starts_with("//");
    is_rule || is_comment || line.starts_with("sep=")
}

/// Where the cell that starts at `start` ends, and where the next one starts.
fn cell_end(text: &str, start: usize, delimiter: Delimiter) -> (usize, usize) {
    let mut at = start;
    while let Some(c) = text[at..].chars().next() {
        let (before, rest) = (&text[start..at], &text[at..]);
        if c == '\n' || delimiter == Delimiter::Mark(c) {
            return (at, at + 1);
        }
        let opens_quote = before.is_empty() || before.ends_with([',', ';', '\t', '|', ' ']);
        at += match (c, delimiter) {
            ('"', _) if opens_quote => quoted_length(rest).unwrap_or(1),
            ('(' | '[', _) => bracketed_length(rest).unwrap_or(1),
            (_, Delimiter::Spaces(least)) if c.is_whitespace() => {
                let after = rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
                let gap = &rest[..rest.len() - after.len()];
                // The spaces in `3, 1` and `3 , 1` part nothing.
                let is_glued = before.ends_with(',') || after.starts_with(',');
                if !is_glued && gap.chars().count() >= least {
                    return (at, at + gap.len());
                }
                gap.len()
            }
            _ => c.len_utf8(),
        };
    }
    (at, at)
}

/// The length of the quoted text that starts here, in which `""` is a quote.
fn quoted_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text[at..].find('"')? + 1;
        if !text[at..].starts_with('"') {
            return Some(at);
        }
        at += 1;
    }
}

fn bracketed_length(text: &str) -> Option<usize> {
    let end = 1 + text[1..].find(['(', '[', ')', ']', '\n', '"'])?;
    text[end..].starts_with([')', ']']).then_some(end + 1)
}

fn unquoted(raw: &str) -> String {
    if raw.starts_with('"') && quoted_length(raw) == Some(raw.len()) {
        return raw[1..raw.len() - 1].replace("\"\"", "\"").trim().into();
    }
    let curly = raw.strip_prefix('“').and_then(|rest| rest.strip_suffix('”'));
    curly.unwrap_or(raw).into()
}
