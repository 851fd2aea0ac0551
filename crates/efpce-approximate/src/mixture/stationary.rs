//! Stationary lotteries of rates between actions.

use efpce_num::stationary_distribution;

/// Moves `lottery` to a stationary distribution of `rates`, a square matrix by rows. Where there
/// are several, it takes the one that the chain settles in when it starts from `lottery`.
pub(super) fn settle(rates: &mut [f64], lottery: &mut [f64]) {
    /// The rate of starting afresh, against the largest; it makes the chain irreducible.
    const RESTART: f64 = 1e-30;
    let n = lottery.len();
    let largest = rates.iter().copied().fold(0.0, f64::max);
    if !largest.is_normal() {
        return;
    }
    for (at, rate) in rates.iter_mut().enumerate() {
        *rate = *rate / largest + RESTART * (lottery[at % n] + RESTART);
    }
    lottery.copy_from_slice(&stationary_distribution(rates, n));
    // What only the restarts keep alive would open histories for nothing.
    for prob in lottery.iter_mut().filter(|prob| **prob < 1e-15) {
        *prob = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settles(mut rates: [f64; 9], mut lottery: [f64; 3], expected: [f64; 3]) {
        settle(&mut rates, &mut lottery);
        assert!(lottery.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{lottery:?}");
    }

    #[test]
    fn a_cycle_dwells_inversely_to_its_rates() {
        let cycle = [0., 1., 0., 0., 0., 2., 2., 0., 0.];
        settles(cycle, [1., 0., 0.], [0.5, 0.25, 0.25]);
    }

    #[test]
    fn only_regretted_advice_moves() {
        settles([0., 1., 0., 0., 0., 0., 0., 0., 0.], [0.25, 0.25, 0.5], [0., 0.5, 0.5]);
    }
}
