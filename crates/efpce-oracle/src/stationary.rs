//! The lotteries under which all weighted deviations cancel.

use efpce_num::Field;
use efpce_rows::{Cut, Gate, PerturbedGame};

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
        for (aim, weight) in &cut.switches {
            switches[game.sequence(*aim).0].push((&cut.gate, *aim, weight));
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
            // ρ is still 1 here, so a gate's odds are those of the advice before this infoset.
            let mut rates = vec![vec![F::zero(); own.len()]; own.len()];
            for (gate, aim, weight) in &switches[infoset] {
                let rate = gate.odds(perturbed, &rho, &plan).times(weight);
                let advice = gate.advice();
                let sources = if own.contains(&advice) { advice..advice + 1 } else { own.clone() };
                for source in sources {
                    rates[source - start][aim - start].accumulate(&rate);
                }
            }
            distribution(&rates, anchor[infoset])
        };
        for (s, odds) in own.zip(lottery) {
            plan[s] =
                plan[perturbed.form.parent(infoset)].times(&perturbed.played(infoset, s, &odds));
            rho[s] = odds;
        }
    }
    rho
}

fn reachable<F: Field>(rates: &[Vec<F>], from: usize) -> Vec<usize> {
    let (mut found, mut seen) = (vec![from], vec![false; rates.len()]);
    seen[from] = true;
    let mut next = 0;
    while let Some(&state) = found.get(next) {
        let targets = (0..rates.len()).filter(|&to| !rates[state][to].is_zero());
        found.extend(targets.filter(|&to| !std::mem::replace(&mut seen[to], true)));
        next += 1;
    }
    found
}

/// The stationary distribution of a closed class that `start` reaches, by the elimination of
/// Grassmann, Taksar and Heyman, which never subtracts.
fn distribution<F: Field>(rates: &[Vec<F>], start: usize) -> Vec<F> {
    let classes = reachable(rates, start).into_iter().map(|state| reachable(rates, state));
    let class = classes.min_by_key(Vec::len).unwrap_or_default();
    let mut flow: Vec<Vec<F>> =
        class.iter().map(|&a| class.iter().map(|&b| rates[a][b].clone()).collect()).collect();
    for last in (1..class.len()).rev() {
        let (before, rest) = flow.split_at_mut(last);
        let leaving = &rest[0][..last];
        let stay = F::total(leaving).inverse();
        for row in before {
            row[last] = row[last].times(&stay);
            let share = row[last].clone();
            for (rate, onward) in row.iter_mut().zip(leaving) {
                rate.add_product(&share, onward);
            }
        }
    }
    let mut masses = vec![F::one()];
    for state in 1..class.len() {
        let inflow: Vec<F> =
            masses.iter().zip(&flow).map(|(mass, row)| mass.times(&row[state])).collect();
        masses.push(F::total(&inflow));
    }
    let (scale, mut odds) = (F::total(&masses).inverse(), vec![F::zero(); rates.len()]);
    for (&state, mass) in class.iter().zip(masses) {
        odds[state] = mass.times(&scale);
    }
    odds
}
