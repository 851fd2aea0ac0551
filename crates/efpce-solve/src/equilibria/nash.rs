//! Nash equilibria of a strategic form: the pure ones, and for two players the extreme ones.
//!
//! An extreme equilibrium is a pair of vertices of the two best-response polytopes at which every strategy is unused or
//! a best reply (Avis, Rosenberg, Savani and von Stengel 2010).

use std::collections::HashMap;

use efpce_game::strategic::Strategic;
use efpce_num::vertices::{MOST_FACETS, Vertex, vertices};
use efpce_num::{Cancel, Cancelled, Rational};

use crate::pose::error::SolveError;

/// A player's reduced strategies, ascending, each with a positive probability.
pub(super) type Mixed = Vec<(usize, Rational)>;

/// Every pure equilibrium, with a strategy for each player.
pub(super) fn pure<'a>(form: &'a Strategic) -> impl Iterator<Item = Vec<Mixed>> + 'a {
    let (mut is_stable, mut stride) = (vec![true; form.payoffs.len()], 1);
    for (player, own) in form.strategies.iter().enumerate().rev() {
        for first in (0..is_stable.len()).filter(|number| number / stride % own.len() == 0) {
            let line = (0..own.len()).map(|choice| first + choice * stride);
            let best = line.clone().map(|number| &form.payoffs[number][player]).max();
            line.for_each(|number| {
                is_stable[number] &= Some(&form.payoffs[number][player]) == best
            });
        }
        stride *= own.len();
    }
    let certain = |choice: usize| vec![(choice, Rational::ONE)];
    (0..is_stable.len())
        .filter(move |&number| is_stable[number])
        .map(move |number| form.profile(number).into_iter().map(certain).collect())
}

/// A game of two players, without the strategies that others beat strictly, round by round.
pub(super) struct Table<'a> {
    form: &'a Strategic<'a>,
    kept: [Vec<usize>; 2],
}

impl<'a> Table<'a> {
    pub(super) fn new(form: &'a Strategic, cancel: &Cancel) -> Result<Self, SolveError> {
        let mut table =
            Self { form, kept: [0, 1].map(|player| (0..form.strategies[player].len()).collect()) };
        let mut size = usize::MAX;
        while std::mem::replace(&mut size, table.kept[0].len() + table.kept[1].len()) != size {
            for player in 0..2 {
                let mut kept = Vec::<usize>::new();
                let loses = |own: usize, rival: usize| {
                    table.kept[1 - player].iter().all(|&other| {
                        table.payoff(player, own, other) < table.payoff(player, rival, other)
                    })
                };
                for &own in &table.kept[player] {
                    cancel.check()?;
                    // Past a few times the limit, the game is refused without comparing every pair.
                    if kept.len() > 8 * MOST_FACETS {
                        kept.push(own);
                    } else if !kept.iter().any(|&rival| loses(own, rival)) {
                        kept.retain(|&rival| !loses(rival, own));
                        kept.push(own);
                    }
                }
                table.kept[player] = kept;
            }
        }
        match size <= MOST_FACETS {
            true => Ok(table),
            false => Err(SolveError::Usage(format!(
                "`pure` lists the pure equilibria, but for the others the limit is {MOST_FACETS} reduced strategies that no other beats strictly, and the two players have {size}"
            ))),
        }
    }

    fn payoff(&self, player: usize, own: usize, other: usize) -> &Rational {
        let [row, column] = if player == 0 { [own, other] } else { [other, own] };
        &self.form.payoffs[row * self.form.strategies[1].len() + column][player]
    }

    /// The vertices of the mixed strategies of `player`, against which the other's payoffs are made positive.
    fn polytope(&self, player: usize, most: usize, cancel: &Cancel) -> (Vec<Vertex>, bool) {
        let other = 1 - player;
        let least = self
            .form
            .payoffs
            .iter()
            .map(|payoffs| &payoffs[other])
            .min()
            .cloned()
            .unwrap_or_default()
            - Rational::ONE;
        let row = |&reply: &usize| {
            self.kept[player].iter().map(|&own| self.payoff(other, reply, own) - &least).collect()
        };
        vertices(&Vec::from_iter(self.kept[other].iter().map(row)), most, cancel)
    }

    /// The extreme equilibria that are not pure, and whether they are all. Each polytope gets at `most` so many bases.
    pub(super) fn mixed_extremes(
        &self,
        most: usize,
        cancel: &Cancel,
    ) -> Result<(Vec<Vec<Mixed>>, bool), Cancelled> {
        let ((xs, are_all_xs), (ys, are_all_ys)) =
            rayon::join(|| self.polytope(0, most, cancel), || self.polytope(1, most, cancel));
        let [m, n] = [0, 1].map(|player| self.kept[player].len() as u32);
        // In the bits of a y, what it must have for an x that lacks these.
        let needed = |x: &Vertex| (!x.tight & ((1 << m) - 1)) << n | !x.tight >> m & ((1 << n) - 1);
        let by_bits: HashMap<u128, &Vertex> = ys.iter().map(|y| (y.tight, y)).collect();
        let (all, degenerate): (Vec<_>, Vec<_>) =
            (ys.iter().collect(), ys.iter().filter(|y| y.tight.count_ones() > n).collect());
        let mixed = |player: usize, vertex: &Vertex| {
            let mut shares: Mixed = vertex
                .shares()
                .into_iter()
                .map(|(at, share)| (self.kept[player][at], share))
                .collect();
            shares.sort();
            shares
        };
        let mut found = Vec::new();
        for x in &xs {
            cancel.check()?;
            let (needed, is_simple) = (needed(x), x.tight.count_ones() == m);
            let scanned = if is_simple { &degenerate } else { &all }
                .iter()
                .filter(|y| y.tight & needed == needed);
            let pairs = scanned
                .chain(by_bits.get(&needed).filter(|_| is_simple))
                .map(|y| vec![mixed(0, x), mixed(1, y)]);
            found.extend(pairs.filter(|pair| pair.iter().any(|own| own.len() > 1)));
        }
        Ok((found, are_all_xs && are_all_ys))
    }
}
