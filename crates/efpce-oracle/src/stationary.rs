//! The lotteries under which all weighted deviations cancel.

use efpce_incentives::{Cut, Gate, PerturbedGame};
use efpce_num::{Field, stationary_distribution};

/// ρ, by sequence, such that the entries of its component in `cuts` sum to 0. Each lottery is a
/// stationary distribution of the rates at which the cuts switch between its actions. Where there is a
/// choice, it is the one reached from the action in `anchor`.
pub fn stationary<F: Field>(
    perturbed: &PerturbedGame<F>,
    cuts: &[Cut<F>],
    anchor: &[usize],
) -> Vec<F> {
    let game = perturbed.game();
    let mut switches: Vec<Vec<(&Gate, usize, &F)>> = vec![Vec::new(); game.infosets().len()];
    for cut in cuts {
        for (played, weight) in &cut.switches {
            switches[game.sequence(*played).0].push((&cut.gate, *played, weight));
        }
    }
    let (mut rho, mut plan) =
        (vec![F::one(); game.sequence_count()], vec![F::one(); perturbed.form.empty() + 1]);
    for (infoset, set) in game.infosets().iter().enumerate() {
        let (own, start) = (set.sequences(), set.sequences().start);
        let lottery = if switches[infoset].is_empty() {
            (0..own.len())
                .map(|action| if action == anchor[infoset] { F::one() } else { F::zero() })
                .collect()
        } else {
            // ρ is still 1 here, so a gate's probabilities are those of the advice before this infoset.
            let mut rates = vec![vec![F::zero(); own.len()]; own.len()];
            for (gate, played, weight) in &switches[infoset] {
                let rate = gate.probability(perturbed, &rho, &plan).times(weight);
                let advice = gate.advice();
                let sources = if own.contains(&advice) { advice..advice + 1 } else { own.clone() };
                for source in sources {
                    rates[source - start][played - start].accumulate(&rate);
                }
            }
            distribution(&rates, anchor[infoset])
        };
        for (s, prob) in own.zip(lottery) {
            plan[s] =
                plan[perturbed.form.parent(infoset)].times(&perturbed.played(infoset, s, &prob));
            rho[s] = prob;
        }
    }
    rho
}

fn reachable<F: Field>(rates: &[Vec<F>], from: usize) -> Vec<usize> {
    let (mut found, mut seen) = (vec![from], vec![false; rates.len()]);
    seen[from] = true;
    let mut next = 0;
    while let Some(&state) = found.get(next) {
        for to in 0..rates.len() {
            if !seen[to] && !rates[state][to].is_zero() {
                seen[to] = true;
                found.push(to);
            }
        }
        next += 1;
    }
    found
}

/// The stationary distribution of a closed class that `start` reaches.
fn distribution<F: Field>(rates: &[Vec<F>], start: usize) -> Vec<F> {
    // The state that reaches the fewest others lies in a closed class, and reaches just that.
    let classes = reachable(rates, start).into_iter().map(|state| reachable(rates, state));
    let class = classes.min_by_key(Vec::len).unwrap_or_default();
    let mut within: Vec<F> =
        class.iter().flat_map(|&a| class.iter().map(move |&b| rates[a][b].clone())).collect();
    let mut prob = vec![F::zero(); rates.len()];
    for (&state, share) in class.iter().zip(stationary_distribution(&mut within, class.len())) {
        prob[state] = share;
    }
    prob
}
