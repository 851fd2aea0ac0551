//! The stationary distribution of a Markov chain.

use crate::Field;

/// The distribution π with π(b) · Σₐ R[b→a] = Σₐ π(a) · R[a→b] at each of the `states`.
///
/// `rates` holds R by rows, and is used up; its diagonal is ignored. Every state must lead to every
/// other. This is the elimination of Grassmann, Taksar and Heyman, which never subtracts.
pub fn stationary_distribution<F: Field>(rates: &mut [F], states: usize) -> Vec<F> {
    // Take out the last state z: R[a→b] += R[a→z] · R[z→b] / Σ_c R[z→c].
    for last in (1..states).rev() {
        let (earlier, rest) = rates.split_at_mut(last * states);
        let onward = &rest[..last];
        let leaving = F::total(onward);
        for row in earlier.chunks_mut(states) {
            let share = row[last].over(&leaving);
            for (rate, onward) in row.iter_mut().zip(onward) {
                rate.add_product(&share, onward);
            }
            row[last] = share;
        }
    }
    // Put the states back: π(z) = Σₐ π(a) · R[a→z] / Σ_c R[z→c], where the quotient stands in
    // `rates` by now. Scaling to a sum of 1 after each state keeps floats in range.
    let mut probabilities = vec![F::one()];
    for state in 1..states {
        let mut inflow = F::zero();
        for (earlier, row) in probabilities.iter().zip(rates.chunks(states)) {
            inflow.add_product(earlier, &row[state]);
        }
        probabilities.push(inflow);
        let total = F::total(&probabilities);
        for p in &mut probabilities {
            *p = p.over(&total);
        }
    }
    probabilities
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Random, Rational};

    #[test]
    fn as_much_leaves_each_state_as_enters_it() {
        let mut random = Random::new(4);
        for states in 1..8 {
            let rates: Vec<Rational> =
                (0..states * states).map(|_| Rational::from(1 + random.below(9))).collect();
            let probabilities = stationary_distribution(&mut rates.clone(), states);
            assert!(probabilities.iter().sum::<Rational>().is_one());
            let flow = |from: usize, to: usize| &probabilities[from] * &rates[from * states + to];
            for state in 0..states {
                let entering: Rational = (0..states).map(|other| flow(other, state)).sum();
                assert_eq!(entering, (0..states).map(|other| flow(state, other)).sum());
            }
        }
    }
}
