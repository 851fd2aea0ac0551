//! Tables that are written in another language: LaTeX, or arrays as programs print them.

use super::grid::Grid;
use super::{arrays, latex};
use crate::source::Fault;

/// The grid of `text`, if it is in such a notation.
pub(crate) fn notation(text: &str) -> Result<Option<Grid<'_>>, Fault> {
    latex::grid(text).map_or_else(|| arrays::grid(text), |grid| Ok(Some(grid)))
}
