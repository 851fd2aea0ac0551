//! Matrices in brackets: `[[1 2] [3 4]]`, as numpy and Python print them, and Julia's `[1 2; 3 4]`.

use super::grid::{FILLER, Grid, PARTING};
use crate::source::Fault;

/// The grid of `text`, if it has such a matrix. The text around it stays, as titles and headings.
pub(super) fn grid(text: &str) -> Result<Option<Grid<'_>>, Fault> {
    let (mut plain, mut at, mut is_found) = (text.as_bytes().to_vec(), 0, false);
    while let Some(start) = text[at..].find(['[', '"']).map(|found| at + found) {
        let (before, inner) = (&text[at..start], &text[start + 1..]);
        if text[start..].starts_with('"') {
            at = inner.find('"').map_or(text.len(), |end| start + end + 2);
            continue;
        }
        let rows = inner.trim_start().strip_prefix('[');
        let is_nested =
            rows.is_some_and(|row| starts_with_number(row.strip_prefix('[').unwrap_or(row)));
        let is_first =
            before.trim_end_matches(' ').chars().last().map_or(at == 0, |c| "\n=".contains(c));
        if !(is_nested || (is_first && is_julia(inner))) {
            at = start + 1;
            continue;
        }
        let call = ["np.array(", "numpy.array(", "array(", "matrix("].into_iter();
        let call = call.filter(|call| before.ends_with(call)).map(str::len).max();
        plain[start - call.unwrap_or(0)..start].fill(FILLER);
        at = rewrite(&mut plain, start, is_nested)?;
        // The end of the call, with its `dtype`, or of the statement.
        let line = text[at..].split(['\n', '[']).next().unwrap_or_default();
        let tail = call.and(line.find(')')).map_or(0, |end| end + 1);
        let end = at + line.len() - line[tail..].trim_start_matches([',', ';']).len();
        plain[at..end].fill(FILLER);
        (at, is_found) = (end, true);
    }
    Ok(is_found.then(|| Grid::cut(text, &String::from_utf8_lossy(&plain), PARTING)))
}

fn starts_with_number(text: &str) -> bool {
    let text = text.trim_start_matches([' ', '\n', '(', '-', '−', '+', '.']);
    text.starts_with(|c: char| c.is_ascii_digit()) || text.starts_with("nan")
}

/// Whether the bracket before `inner` holds several rows, of several cells, and ends its line.
fn is_julia(inner: &str) -> bool {
    let Some(end) = inner.find(['[', ']']) else { return false };
    let first_row = inner[..end].trim().split_once([';', '\n']).map(|(row, _)| row.trim());
    let after = inner[end + 1..].trim_start_matches([' ', ';']);
    starts_with_number(inner)
        && first_row.is_some_and(|row| row.contains(' '))
        && (after.is_empty() || after.starts_with('\n'))
}

/// Makes lines of the matrix whose bracket opens at `start`, and returns where it ends.
fn rewrite(plain: &mut [u8], start: usize, is_nested: bool) -> Result<usize, Fault> {
    let (mut depth, mut in_tuple, mut in_cell, mut in_row) = (0, false, false, false);
    for (at, byte) in plain.iter_mut().enumerate().skip(start) {
        let ends_row = if is_nested { *byte == b']' } else { b";\n]".contains(byte) };
        depth += i32::from(*byte == b'[') - i32::from(*byte == b']');
        *byte = match *byte {
            b'[' if depth > 2 => {
                let cause = "an array of three axes may hold a matrix for each player or a cell for \
                             each profile: write two matrices, or cells such as (3, 1), or use \
                             Game.from_arrays in Python";
                return Err(Fault::new(at, cause));
            }
            b'[' if depth == 1 => b'\n',
            b']' if depth == 0 => {
                *byte = b'\n';
                return Ok(at + 1);
            }
            b'[' => FILLER,
            b'\n' if in_tuple => b' ',
            other if in_tuple => {
                in_tuple = other != b')';
                other
            }
            _ if ends_row => {
                in_cell = false;
                if std::mem::take(&mut in_row) { b'\n' } else { FILLER }
            }
            b' ' | b'\t' | b'\n' | b',' if std::mem::take(&mut in_cell) => PARTING,
            b' ' | b'\t' | b'\n' | b',' => FILLER,
            other => {
                (in_tuple, in_cell, in_row) = (other == b'(', true, true);
                other
            }
        };
    }
    Err(Fault::new(start, "this array's bracket is never closed"))
}
