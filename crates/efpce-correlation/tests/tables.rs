//! Strict devices near the best of a large table, from floats alone.

use efpce_correlation::Cells;
use efpce_game::{Aim, Game, GameBuilder, Question};
use efpce_incentives::{Criterion, SequenceForm};
use efpce_lp::{Engine, Native};
use efpce_num::{Cancel, Random, Rational};

const SIZE: usize = 22;
type Table = Vec<Vec<[i64; 2]>>;

/// Random payoffs, less each pure equilibrium, which would be easy to find.
fn table(seed: u64) -> Table {
    let mut random = Random::new(seed);
    let mut cell = |_| [0, 1].map(|_| random.below(1000) as i64);
    let mut table: Table = (0..SIZE).map(|_| (0..SIZE).map(&mut cell).collect()).collect();
    let cells = || (0..SIZE).flat_map(|a| (0..SIZE).map(move |b| (a, b)));
    let is_stable = |table: &Table, (a, b): (usize, usize)| {
        (0..SIZE).all(|c| table[c][b][0] <= table[a][b][0] && table[a][c][1] <= table[a][b][1])
    };
    while let Some((a, b)) = cells().find(|&cell| is_stable(&table, cell)) {
        table[a][b] = [0, 0];
    }
    table
}

fn game(table: &Table) -> Game {
    let mut builder = GameBuilder::new(["Row", "Column"]).unwrap();
    let actions = || (0..SIZE).map(|action| action.to_string());
    let [first, second] = [0, 1].map(|player| builder.infoset(player, "", actions()).unwrap());
    builder.decision(first).unwrap();
    for row in table {
        builder.decision(second).unwrap();
        for cell in row {
            builder.leaf(cell.map(Rational::from)).unwrap();
        }
    }
    builder.finish().unwrap()
}

#[test]
fn all_advice_is_strict_and_the_exact_optimum_lies_between_value_and_bound() {
    let (backend, cancel, tolerance) = (Native::new(), Cancel::new(), Rational::new(1, 1000));
    let mut approached = 0;
    for seed in 0..30 {
        let table = table(seed);
        let game = game(&table);
        let form = SequenceForm::new(&game);
        let criterion =
            Criterion::new(&form, &Question::new(Aim::Maximize(vec![Rational::ONE; 2])));
        let (cells, mut engine) =
            (Cells::new(&form, false).unwrap(), Engine::new(&backend, &cancel));
        let Some((bound, device)) = cells.approach(&mut engine, &criterion, &tolerance).unwrap()
        else {
            continue;
        };
        approached += 1;
        let paid = |cell: &[usize], player: usize| Rational::from(table[cell[0]][cell[1]][player]);
        for (player, played) in (0..2).flat_map(|player| (0..SIZE).map(move |at| (player, at))) {
            let mut losses = vec![None; SIZE];
            for (prob, cell) in device.iter().filter(|(_, cell)| cell[player] != played) {
                let mut other = cell.clone();
                other[player] = played;
                *losses[cell[player]].get_or_insert(Rational::ZERO) +=
                    prob * (paid(cell, player) - paid(&other, player));
            }
            assert!(losses.iter().flatten().all(Rational::is_positive), "seed {seed}");
        }
        assert_eq!(device.iter().map(|(prob, _)| prob).sum::<Rational>(), Rational::ONE);
        let value: Rational =
            device.iter().map(|(prob, cell)| prob * (paid(cell, 0) + paid(cell, 1))).sum();
        let all = vec![true; form.empty()];
        let best = cells.maximize(&mut engine, &criterion, &all).unwrap().unwrap().0.value;
        assert!(value <= best && best <= bound.value, "seed {seed}");
        assert!(bound.value - value <= tolerance, "seed {seed}");
    }
    assert!(approached >= 5, "{approached}");
}
