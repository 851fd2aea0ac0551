//! Cells and lines of CSV.

/// A CSV cell that a spreadsheet reads as text and never runs.
pub(crate) fn cell(text: &str) -> String {
    let runs = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let text = if runs { format!("'{text}") } else { text.into() };
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// `rows` as CSV, in which all but fractions is text.
pub fn csv_table(rows: &[Vec<String>]) -> String {
    let one = |text: &String| {
        let is_fraction = text.bytes().all(|byte| byte.is_ascii_digit() || b"-/".contains(&byte));
        if is_fraction { text.clone() } else { cell(text) }
    };
    rows.iter().map(|row| line(row.iter().map(one))).collect()
}

pub(crate) fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(",") + "\n"
}
