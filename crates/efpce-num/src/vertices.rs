//! The vertices of a polytope {x ≥ 0 : A·x ≤ 1}, by a walk over its bases in whole numbers.
//!
//! Pivots are free of fractions, and ties in the ratio test are broken lexicographically, as in Avis's `lrs`. That
//! reaches every vertex, and few bases of a degenerate one.

use std::collections::{HashMap, HashSet};

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::{Cancel, Rational, common_denominator};

/// The most variables and inequalities together.
pub const MOST_FACETS: usize = 128;

/// A vertex but the origin.
#[derive(Clone, Debug)]
pub struct Vertex {
    /// Bit j is set if x_j = 0, and the bit after those by i places if inequality i is tight.
    pub tight: u128,
    /// Each x_j that is not 0, times one positive number.
    scaled: Vec<(usize, IBig)>,
}

impl Vertex {
    /// Each x_j that is not 0, divided by their sum.
    pub fn shares(&self) -> Vec<(usize, Rational)> {
        let whole = |number: &IBig| Rational::from_big(RBig::from(number.clone()));
        let total: Rational = self.scaled.iter().map(|(_, number)| whole(number)).sum();
        self.scaled.iter().map(|(at, number)| (*at, whole(number) / &total)).collect()
    }
}

/// determinant · basic + Σ entry · cobasic = right side, which is a row's last entry.
struct Dictionary {
    rows: Vec<Vec<IBig>>,
    determinant: IBig,
    basic: Vec<usize>,
    cobasic: Vec<usize>,
}

impl Dictionary {
    fn pivot(&mut self, row: usize, column: usize) {
        let mut own = std::mem::take(&mut self.rows[row]);
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            for (at, entry) in other.iter_mut().enumerate().filter(|(at, _)| *at != column) {
                *entry = (&*entry * &own[column] - &factor * &own[at]) / &self.determinant;
            }
            other[column] = -factor;
        }
        std::mem::swap(&mut own[column], &mut self.determinant);
        self.rows[row] = own;
        std::mem::swap(&mut self.basic[row], &mut self.cobasic[column]);
    }

    /// The row that leaves when `column` enters, were the right sides raised by ever smaller amounts.
    fn leaving(&self, column: usize) -> Option<usize> {
        let count = self.cobasic.len();
        let entry = |row: usize, variable: usize| match self
            .cobasic
            .iter()
            .position(|&own| own == variable)
        {
            Some(place) => self.rows[row][place].clone(),
            None if self.basic[row] == variable => self.determinant.clone(),
            None => IBig::ZERO,
        };
        let order = |&a: &usize, &b: &usize| {
            let (one, other) = (&self.rows[a], &self.rows[b]);
            let by = |x: &IBig, y: &IBig| (x * &other[column]).cmp(&(y * &one[column]));
            let mut slacks = (count..count + self.rows.len())
                .map(|slack| by(&entry(a, slack), &entry(b, slack)));
            by(&one[count], &other[count])
                .then_with(|| slacks.find(|order| order.is_ne()).unwrap_or(a.cmp(&b)))
        };
        (0..self.rows.len()).filter(|&row| self.rows[row][column] > IBig::ZERO).min_by(order)
    }

    fn vertex(&self) -> Vertex {
        let (count, mut tight, mut scaled) = (self.cobasic.len(), bits(&self.cobasic), Vec::new());
        for (row, &variable) in self.rows.iter().zip(&self.basic) {
            if row[count].is_zero() {
                tight |= 1 << variable;
            } else if variable < count {
                scaled.push((variable, row[count].clone()));
            }
        }
        Vertex { tight, scaled }
    }
}

fn bits(variables: &[usize]) -> u128 {
    variables.iter().fold(0, |bits, variable| bits | 1 << variable)
}

/// The vertices for the rows of A in `matrix`, whose entries are positive, in the order of their `tight`. The flag
/// says whether they are all: the walk ends early if it is cancelled, or after `most` bases.
pub fn vertices(matrix: &[Vec<Rational>], most: usize, cancel: &Cancel) -> (Vec<Vertex>, bool) {
    let count = matrix.first().map_or(0, Vec::len);
    let scale = common_denominator(matrix.iter().flatten());
    // Scaling all entries alike scales the vertices alike.
    let whole = |row: &Vec<Rational>| {
        row.iter().map(|entry| (entry * &scale).parts().0).chain([IBig::ONE]).collect()
    };
    let mut dictionary = Dictionary {
        rows: matrix.iter().map(whole).collect(),
        determinant: IBig::ONE,
        basic: (count..count + matrix.len()).collect(),
        cobasic: (0..count).collect(),
    };
    let (mut seen, mut found) = (HashSet::from([bits(&dictionary.cobasic)]), HashMap::new());
    // The pivots that led here, each of which undoes itself, and the next column to try.
    let (mut path, mut column) = (Vec::new(), 0);
    let is_whole = loop {
        if seen.len() > most || cancel.is_cancelled() {
            break false;
        } else if column == count {
            let Some((row, last)) = path.pop() else { break true };
            dictionary.pivot(row, last);
            column = last + 1;
        } else if let Some(row) = dictionary.leaving(column)
            && seen.insert(
                bits(&dictionary.cobasic)
                    ^ 1 << dictionary.cobasic[column]
                    ^ 1 << dictionary.basic[row],
            )
        {
            dictionary.pivot(row, column);
            let vertex = dictionary.vertex();
            found.entry(vertex.tight).or_insert(vertex);
            path.push((row, std::mem::take(&mut column)));
        } else {
            column += 1;
        }
    };
    let mut found: Vec<Vertex> = found.into_values().filter(|own| !own.scaled.is_empty()).collect();
    found.sort_by_key(|vertex| vertex.tight);
    (found, is_whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_degenerate_vertex_is_listed_once() {
        // All three lines pass through (1/4, 1/4). The other vertices lie on the axes.
        let matrix = [[3, 1], [2, 2], [1, 3]].map(|row| row.map(Rational::from).to_vec());
        let (found, is_whole) = vertices(&matrix, 100, &Cancel::new());
        assert!(is_whole && found.iter().map(|own| own.tight).eq([0b00110, 0b10001, 0b11100]));
        assert_eq!(found[2].shares()[0].1, Rational::new(1, 2));
        assert!(!vertices(&matrix, 1, &Cancel::new()).1);
    }
}
