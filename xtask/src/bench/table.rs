//! Prints Markdown row by row, so that a benchmark that is cut short keeps what it measured.

use std::fmt::Display;

pub(super) fn heading(title: &str, method: &str) {
    println!("\n### {title}\n\n{method}\n");
}

/// A heading, the method, and the head of a table.
pub(super) fn open(title: &str, method: &str, columns: &[impl Display]) {
    heading(title, method);
    row(columns);
    println!("|{}", "---|".repeat(columns.len()));
}

pub(super) fn row(cells: &[impl Display]) {
    let cells: Vec<_> = cells.iter().map(|cell| cell.to_string().replace('|', "\\|")).collect();
    println!("| {} |", cells.join(" | "));
}

/// A count with commas between its thousands.
pub(super) fn count(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", count(thousands), number % 1000),
    }
}

/// How many times one quantity is another.
pub(super) fn ratio(value: f64) -> String {
    format!("{value:.*}×", if value < 10.0 { 2 } else { 0 })
}
