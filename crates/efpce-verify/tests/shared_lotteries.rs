//! Which families of several components make their limit `perfect`.
//!
//! Chance picks a game of coordination or one of matching pennies. In the latter, Row is indifferent
//! only if Column plays h with probability 1/3. Under equal trembles, Column must then be advised h
//! with probability (1/3 − ε) / (1 − 2ε), so no constant device is obeyed.

use efpce_game::{
    Component, Device, Family, Game, GameBuilder, Guarantee, Lottery, Trembles, Witness,
};
use efpce_num::{Cancel, Poly, Rational};
use efpce_verify::verify;

fn game() -> Game {
    let mut tree = GameBuilder::new(["Row", "Column"]).unwrap();
    let half = Rational::new(1, 2);
    let coin = tree.chance_set("", [("meet", half.clone()), ("pennies", half)]).unwrap();
    tree.chance(coin).unwrap();
    for table in [[[[1, 1], [0, 0]], [[0, 0], [1, 1]]], [[[2, 0], [0, 1]], [[0, 1], [1, 0]]]] {
        let [row, column] = [0, 1].map(|player| tree.infoset(player, "", ["h", "t"]).unwrap());
        tree.decision(row).unwrap();
        for [left, right] in table {
            tree.decision(column).unwrap().leaf(left).unwrap().leaf(right).unwrap();
        }
    }
    tree.finish().unwrap()
}

fn poly(coefficients: &[i64]) -> Poly {
    Poly::new(coefficients.iter().map(|&c| c.into()).collect())
}

fn odds(first: &[i64], second: &[i64]) -> Lottery<Poly> {
    Lottery::Mixed(vec![poly(first), poly(second)])
}

/// Meet at h or at t with even probabilities; the pennies are shared.
fn family() -> Vec<Component<Poly>> {
    let component = |place: usize| {
        let meet = Lottery::Certain(place);
        Component::new(
            poly(&[1]),
            vec![meet.clone(), meet, odds(&[1], &[1]), odds(&[1, -3], &[2, -3])],
        )
    };
    vec![component(0), component(1)]
}

/// The strongest of `perfect` and `limit` that holds.
fn earned(trembles: Trembles, family: Family) -> Option<Guarantee> {
    let component = |place: usize| {
        let mixed = |p, q| Lottery::Mixed(vec![Rational::new(p, p + q), Rational::new(q, p + q)]);
        let meet = Lottery::Certain(place);
        Component::new(Rational::new(1, 2), vec![meet.clone(), meet, mixed(1, 1), mixed(1, 2)])
    };
    let mut device = Device::new(vec![component(0), component(1)]);
    device.witness = Some(Witness::new(trembles, family));
    [Guarantee::Perfect, Guarantee::Limit].into_iter().find(|&guarantee| {
        device.guarantee = Some(guarantee);
        verify(&game(), &device, &Cancel::new()).is_ok()
    })
}

fn earned_after(change: impl FnOnce(&mut [Component<Poly>])) -> Option<Guarantee> {
    let mut family = family();
    change(&mut family);
    earned(Trembles::default(), Family::Polynomials(family))
}

#[test]
fn a_lottery_that_all_components_share_may_vary() {
    assert_eq!(earned(Trembles::default(), Family::Constant), None);
    assert_eq!(earned_after(|_| {}), Some(Guarantee::Perfect));
}

#[test]
fn odds_are_compared_after_division_by_their_sum() {
    let scaled_lottery =
        earned_after(|family| family[1].advice[3] = odds(&[1, -2, -3], &[2, -1, -3]));
    assert_eq!(scaled_lottery, Some(Guarantee::Perfect));
    let scaled_weights = earned_after(|family| {
        family[0].weight = poly(&[1, 1]);
        family[1].weight = poly(&[1, 1]);
    });
    assert_eq!(scaled_weights, Some(Guarantee::Perfect));
}

#[test]
fn a_weight_that_varies_or_a_varying_lottery_of_one_component_proves_only_a_limit() {
    assert_eq!(earned_after(|family| family[0].weight = poly(&[1, 1])), Some(Guarantee::Limit));
    assert_eq!(
        earned_after(|family| family[0].advice[0] = odds(&[1], &[0, 1])),
        Some(Guarantee::Limit)
    );
}

#[test]
fn any_family_will_do_if_its_limit_holds_by_itself() {
    // Column trembles in the proportions of the advice, which can then stay constant.
    let mut trembles = Trembles::default();
    trembles.set(3, 1, poly(&[0, 2]));
    let mut family = family();
    for component in &mut family {
        component.advice[3] = odds(&[1], &[2]);
    }
    family[0].weight = poly(&[1, 1]);
    assert_eq!(earned(trembles, Family::Polynomials(family)), Some(Guarantee::Perfect));
}
