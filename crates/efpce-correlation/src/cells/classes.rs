//! The cells, and the switches, that a program cannot tell apart. See [`efpce_lp::fold`].
//!
//! The program's entries are far too many to list, so they are read off the payoffs.

use std::collections::HashMap;

use efpce_lp::fold::{class_count, classes, refine};
use efpce_num::{Cancel, Cancelled, Rational};

use super::{Cells, Switch};
use crate::budget::{FOLD_FROM, FOLD_WORK};

pub(super) struct Classes {
    /// The class of each cell, which is its column.
    pub(super) of_cell: Vec<usize>,
    pub(super) count: usize,
    /// The class of each switch, unless each is alone, and the members of each class.
    of_switch: HashMap<Switch, usize>,
    switches: Vec<Vec<Switch>>,
}

impl Classes {
    /// The coarsest classes within those of the `colours` of cells that do not mix plans which are `told` with
    /// different probabilities. Each is alone where classes would gain little.
    pub(super) fn new(
        cells: &Cells,
        colours: Vec<usize>,
        told: Option<&[Vec<Rational>]>,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let mut this = Self {
            of_cell: (0..cells.count).collect(),
            count: cells.count,
            of_switch: HashMap::new(),
            switches: Vec::new(),
        };
        let pairs: usize = cells.plans.iter().map(|own| own.len().saturating_pow(2)).sum();
        if cells.is_coarse || cells.count < FOLD_FROM / 10 || pairs > FOLD_WORK {
            return Ok(this);
        }
        let (mut switches, mut work) = (Vec::new(), 0);
        for (player, own) in cells.plans.iter().enumerate() {
            for plan in 0..own.len() {
                cancel.check()?;
                let before = switches.len();
                switches.extend(cells.switches(player, Some(plan)));
                work += (switches.len() - before) * (cells.count / own.len());
                if work > FOLD_WORK {
                    return Ok(this);
                }
            }
        }
        let rows =
            classes(switches.iter().map(|switch| Some(&told?[switch.player][switch.heard?])));
        let payoffs = classes(cells.payoffs.iter().flatten());
        let entries = |row: usize| {
            let Switch { player, heard, played } = switches[row];
            let (own, stride) = (&payoffs[player * cells.count..], cells.strides[player]);
            let (from, to) = (heard.unwrap_or_default() * stride, played * stride);
            let entry = move |cell: usize| (own[cell] as u64) << 32 | own[cell + to - from] as u64;
            cells.told(&switches[row]).map(move |cell| (cell, entry(cell)))
        };
        if let Some((rows, columns)) = refine(rows, colours, entries, cancel)? {
            this.switches = vec![Vec::new(); class_count(&rows)];
            for (&switch, &class) in switches.iter().zip(&rows) {
                this.switches[class].push(switch);
            }
            this.of_switch = switches.into_iter().zip(rows).collect();
            (this.count, this.of_cell) = (class_count(&columns), columns);
        }
        Ok(this)
    }

    /// The switches that are like `switch`, with itself.
    pub(super) fn like<'a>(&'a self, switch: &'a Switch) -> &'a [Switch] {
        self.of_switch.get(switch).map_or(std::slice::from_ref(switch), |&at| &self.switches[at])
    }

    /// These entries of cells, summed over each class; those that come to 0 are left out.
    pub(super) fn summed(
        &self,
        entries: impl IntoIterator<Item = (usize, Rational)>,
    ) -> Vec<(usize, Rational)> {
        let mut entries: Vec<_> =
            entries.into_iter().map(|(cell, entry)| (self.of_cell[cell], entry)).collect();
        entries.sort_by_key(|(class, _)| *class);
        let sum = |same: &[(usize, Rational)]| (same[0].0, same.iter().map(|(_, x)| x).sum());
        let sums = entries.chunk_by(|a, b| a.0 == b.0).map(sum);
        sums.filter(|(_, sum): &(usize, Rational)| !sum.is_zero()).collect()
    }

    /// The probability of each cell, at these `values` of the columns.
    pub(super) fn spread<S: Clone>(&self, values: &[S]) -> Vec<S> {
        self.of_cell.iter().map(|&class| values[class].clone()).collect()
    }
}
