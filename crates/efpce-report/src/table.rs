//! Columns and paragraphs for a terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The width that paragraphs are wrapped to.
pub(crate) const PAGE: usize = 80;
/// A wider cell overflows its column, so that one long label does not pad every row.
const WIDEST_COLUMN: usize = 72;

/// `rows` in aligned columns, each line indented by `indent` spaces.
pub(crate) fn table(rows: &[Vec<String>], indent: usize) -> String {
    figures(rows, indent, |_| false)
}

/// Aligned columns as of `table`, with those that `hold_numbers` set to the right.
pub fn figures(
    rows: &[Vec<String>],
    indent: usize,
    hold_numbers: impl Fn(usize) -> bool,
) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().min(WIDEST_COLUMN).max(*width);
        }
    }
    let mut text = String::new();
    for row in rows {
        let mut line = " ".repeat(indent);
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line.extend(
                if hold_numbers(column) { [&padding, cell] } else { [cell, &padding] }
                    .map(String::as_str),
            );
            line += "  ";
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

/// Whether every line of `text` fits the page.
pub(crate) fn fits(text: &str) -> bool {
    text.lines().all(|line| line.width() <= PAGE)
}

/// `text` wrapped at spaces, each line indented by `indent` spaces.
pub fn paragraph(text: &str, indent: usize) -> String {
    let (mut wrapped, mut column) = (" ".repeat(indent), indent);
    for word in text.split(' ') {
        if column > indent && column + 1 + word.width() > PAGE {
            wrapped = wrapped + "\n" + &" ".repeat(indent);
            column = indent;
        } else if column > indent {
            wrapped.push(' ');
            column += 1;
        }
        wrapped += word;
        column += word.width();
    }
    wrapped + "\n"
}

/// `text`, cut with an ellipsis if it is wider than `columns`.
pub(crate) fn clipped(text: &str, columns: usize) -> String {
    let mut used = 0;
    for (at, letter) in text.char_indices() {
        used += letter.width().unwrap_or(0).max(1);
        if used >= columns && at + letter.len_utf8() < text.len() {
            return format!("{}…", &text[..at]);
        }
    }
    text.into()
}
