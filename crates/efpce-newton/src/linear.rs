//! Sparse linear systems whose unknowns come in blocks. Nothing here knows of games.
//!
//! Which blocks meet is fixed, so the order of elimination is found once. How many unknowns each
//! block has, possibly none, may change from one matrix to the next.

mod factors;
mod matrix;
mod order;

pub(crate) use factors::Factors;
pub(crate) use matrix::Matrix;
pub(crate) use order::Order;

#[cfg(test)]
mod tests {
    use efpce_num::{Cancel, Random};

    use super::*;

    /// The sign of the determinant, by dense elimination.
    fn is_negative(mut rows: Vec<Vec<f64>>) -> bool {
        let mut negative = false;
        for k in 0..rows.len() {
            let larger = |a: &usize, b: &usize| rows[*a][k].abs().total_cmp(&rows[*b][k].abs());
            let best = (k..rows.len()).max_by(larger).unwrap();
            rows.swap(k, best);
            let pivot_row = rows[k].clone();
            negative ^= (best != k) != (pivot_row[k] < 0.0);
            for row in &mut rows[k + 1..] {
                let multiple = row[k] / pivot_row[k];
                for (entry, above) in row.iter_mut().zip(&pivot_row) {
                    *entry -= multiple * above;
                }
            }
        }
        negative
    }

    #[test]
    fn solutions_satisfy_their_systems_whatever_the_sizes_of_the_blocks() {
        let (mut random, never, mut factors) = (Random::new(5), Cancel::new(), Factors::default());
        for blocks in 1..40 {
            let pairs = (0..blocks).flat_map(|j| (0..j).map(move |i| [i, j]));
            let links: Vec<[u32; 2]> = pairs.filter(|_| random.below(8) == 0).collect();
            let mut matrix = Matrix::new(links.clone());
            let order = Order::new(&vec![3; blocks as usize], &matrix, &never).unwrap();
            for _ in 0..3 {
                matrix.clear((0..blocks).map(|_| random.below(4)));
                let size = matrix.unknowns(blocks as usize - 1).end;
                let mut dense = vec![vec![0.0; size]; size];
                let own = (0..blocks).map(|block| (None, block, block));
                let mirrored = links.iter().flat_map(|&[i, j]| [(i, j), (j, i)]).enumerate();
                for (index, i, j) in own.chain(mirrored.map(|(k, (i, j))| (Some(k), i, j))) {
                    let (rows, columns) =
                        (matrix.unknowns(i as usize), matrix.unknowns(j as usize));
                    let entries = match index {
                        Some(index) => matrix.block_mut(index),
                        None => matrix.diagonal_mut(i as usize),
                    };
                    let cells = rows.flat_map(|row| columns.clone().map(move |c| (row, c)));
                    for ((row, column), entry) in cells.zip(entries) {
                        *entry = random.unit() - 0.5;
                        dense[row][column] = *entry;
                    }
                }
                let wanted: Vec<f64> = (0..size).map(|_| random.unit()).collect();
                let mut vector: Vec<f64> =
                    dense.iter().map(|row| efpce_num::dot(row, &wanted)).collect();
                factors.factor(&matrix, &order, size, &never).unwrap();
                factors.solve(&mut vector);
                assert!(vector.iter().zip(&wanted).all(|(a, b)| (a - b).abs() < 1e-7));
                assert_eq!(factors.negative, is_negative(dense));
            }
        }
    }
}
