//! The inverse of a basis: an LU factorisation, and one elementary matrix per pivot since.

use efpce_num::{Field, Lu};

pub(crate) struct Factor<F> {
    lu: Lu<F>,
    updates: Vec<Update<F>>,
    /// How many more entries the updates may hold before a new factorisation is cheaper.
    room: usize,
}

struct Update<F> {
    position: usize,
    inverse: F,
    others: Vec<(usize, F)>,
}

impl<F: Field> Factor<F> {
    const MAX_UPDATES: usize = 100;

    pub(crate) fn new(lu: Lu<F>) -> Self {
        Self { room: 4 * lu.entries() + 1000, lu, updates: Vec::new() }
    }

    pub(crate) fn is_fresh(&self) -> bool {
        self.updates.is_empty()
    }

    pub(crate) fn is_stale(&self) -> bool {
        self.room == 0 || self.updates.len() >= Self::MAX_UPDATES
    }

    /// Replaces the column at `position` by the one whose solution is `column`.
    pub(crate) fn update(&mut self, position: usize, inverse: F, column: &[(usize, F)]) {
        let others: Vec<_> = column.iter().filter(|(at, _)| *at != position).cloned().collect();
        self.room = self.room.saturating_sub(others.len());
        self.updates.push(Update { position, inverse, others });
    }

    pub(crate) fn solve(&self, rhs: Vec<F>) -> Vec<F> {
        let mut x = self.lu.solve(rhs);
        for update in &self.updates {
            if !x[update.position].is_negligible() {
                let step = x[update.position].times(&update.inverse);
                for (at, entry) in &update.others {
                    x[*at].sub_product(entry, &step);
                }
                x[update.position] = step;
            }
        }
        x
    }

    pub(crate) fn solve_transposed(&self, mut rhs: Vec<F>) -> Vec<F> {
        for update in self.updates.iter().rev() {
            let mut value = rhs[update.position].clone();
            for (at, entry) in update.others.iter().filter(|(at, _)| !rhs[*at].is_zero()) {
                value.sub_product(entry, &rhs[*at]);
            }
            rhs[update.position] = value.times(&update.inverse);
        }
        self.lu.solve_transposed(rhs)
    }
}
