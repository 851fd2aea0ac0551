//! Stationary lotteries of rates between actions.

/// Moves `lottery` to a stationary distribution of `rates`, a square matrix by rows. Where there
/// are several, it takes the one that the chain settles in when it starts from `lottery`.
///
/// This is the elimination of Grassmann, Taksar and Heyman, which never subtracts.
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
    for last in (1..n).rev() {
        let leaving: f64 = rates[last * n..][..last].iter().sum();
        for from in 0..last {
            rates[from * n + last] /= leaving;
            for to in 0..last {
                rates[from * n + to] += rates[from * n + last] * rates[last * n + to];
            }
        }
    }
    lottery[0] = 1.0;
    for to in 1..n {
        lottery[to] = (0..to).map(|from| lottery[from] * rates[from * n + to]).sum();
        let total: f64 = lottery[..=to].iter().sum();
        for odds in &mut lottery[..=to] {
            *odds /= total;
        }
    }
    // What only the restarts keep alive would open histories for nothing.
    for odds in lottery.iter_mut().filter(|odds| **odds < 1e-15) {
        *odds = 0.0;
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
