//! Whether beliefs are the limit of those that trembles give (Kreps and Wilson 1982).
//!
//! Under trembles c·ε^m, the nodes of an infoset that are believed must have the lowest order, and the ratios of
//! their coefficients must be those of the beliefs. The second is a linear system in the logarithms.

use std::collections::BTreeMap;

use efpce_game::{Node, Trembles};
use efpce_num::{Field, Rational};

use super::Profile;
use crate::verdict::{Refusal, VerifyError};

/// The most that a ratio is raised to.
const HIGHEST_POWER: i64 = 1 << 12;

/// Two nodes of one infoset, of which the second is believed. Trembles make the first `constant` · Π η^power times as
/// likely, and the beliefs make it `believed` times as likely.
#[derive(Clone, Debug)]
pub struct Ratio {
    /// The nodes.
    pub nodes: [usize; 2],
    /// By sequence.
    pub powers: BTreeMap<usize, i64>,
    constant: Rational,
    /// It is 0 if the first node is not believed.
    pub believed: Rational,
}

impl Profile<'_> {
    fn ratio(&self, beliefs: &[Vec<Rational>], nodes: [usize; 2]) -> Option<Ratio> {
        let Node::Decision(infoset) =
            self.game.node(*nodes.iter().max().filter(|&&node| node < self.game.node_count())?)
        else {
            return None;
        };
        let [a, b] = nodes.map(|node| self.nodes[infoset].binary_search(&node).ok());
        let (believed, base) = (&beliefs[infoset][a?], &beliefs[infoset][b?]);
        let [own, other] =
            nodes.map(|node| self.way(node, Some(self.game.infosets()[infoset].player())));
        let mut powers = BTreeMap::new();
        for (trembles, sign) in [(&own.0, 1), (&other.0, -1)] {
            trembles.iter().for_each(|&sequence| *powers.entry(sequence).or_default() += sign);
        }
        powers.retain(|_, power| *power != 0);
        let is_fit = base.is_positive() && own.1.is_positive() && other.1.is_positive();
        is_fit.then(|| Ratio {
            nodes,
            powers,
            constant: own.1 / other.1,
            believed: believed / base,
        })
    }

    /// Each node that chance can reach against the first of its infoset that is believed. The beliefs must fit.
    pub fn ratios(&self, beliefs: &[Vec<Rational>]) -> Vec<Ratio> {
        let mut all = Vec::new();
        for (nodes, own) in self.nodes.iter().zip(beliefs) {
            let base = nodes[own.iter().position(Rational::is_positive).unwrap_or(0)];
            all.extend(
                nodes
                    .iter()
                    .filter(|&&node| node != base)
                    .filter_map(|&node| self.ratio(beliefs, [node, base])),
            );
        }
        all
    }

    /// Checks that trembles of the orders of `trembles` give `beliefs`. Their coefficients are solved for.
    pub(super) fn check_consistency(
        &self,
        beliefs: &[Vec<Rational>],
        trembles: &Trembles,
    ) -> Result<(), VerifyError> {
        trembles.check(self.game).map_err(VerifyError::refuted)?;
        let order = |sequence: usize| {
            let (infoset, action) = self.game.sequence(sequence);
            trembles.bound(infoset, action).leading().map_or(0, |(order, _)| order as i64)
        };
        let ratios = self.ratios(beliefs);
        let fits = |ratio: &Ratio| {
            let higher: i64 =
                ratio.powers.iter().map(|(&sequence, power)| power * order(sequence)).sum();
            if ratio.believed.is_zero() { higher > 0 } else { higher == 0 }
        };
        match ratios.iter().all(fits) && solve_ratios(&ratios)?.is_ok() {
            true => Ok(()),
            false => Err(VerifyError::refuted("trembles of these orders do not give the beliefs")),
        }
    }

    /// Checks that no trembles give `beliefs`. In the product of the ratios of these pairs of nodes, each to its
    /// power, no tremble is left in the numerator; so its limit is infinite or a constant, but the beliefs give another.
    pub(crate) fn check_inconsistency(
        &self,
        beliefs: &[Vec<Rational>],
        product: &[([usize; 2], usize)],
    ) -> Result<Refusal, VerifyError> {
        let (mut powers, mut constant, mut believed) =
            (BTreeMap::<usize, i64>::new(), Rational::ONE, Rational::ONE);
        let mut factors = Vec::new();
        for &(nodes, power) in product {
            let ratio = self
                .ratio(beliefs, nodes)
                .filter(|_| (1..=HIGHEST_POWER as usize).contains(&power));
            let ratio = ratio
                .ok_or_else(|| VerifyError::refuted("the refutation has no ratio of beliefs"))?;
            ratio.powers.iter().for_each(|(&sequence, own)| {
                *powers.entry(sequence).or_default() += own * power as i64
            });
            constant *= ratio.constant.pow(power as i32);
            believed *= ratio.believed.pow(power as i32);
            let [own, other] = nodes.map(|node| self.game.history(node).join(", "));
            let power = if power > 1 { format!(" to the power {power}") } else { String::new() };
            factors.push(format!("P({own}) / P({other}){power}"));
        }
        let is_constant = powers.values().all(|power| *power == 0);
        if powers.values().any(|power| *power > 0) || (is_constant && constant == believed) {
            return Err(VerifyError::refuted("trembles can give that product of ratios"));
        }
        let limit =
            if is_constant { format!("tend to {constant}") } else { "grow without bound".into() };
        Ok(Refusal::new(format!(
            "these beliefs are not consistent, since all trembles make {} {limit}, and the beliefs make it {believed}",
            factors.join(" times ")
        )))
    }
}

/// Π c^power = `value`, as the product of some ratios, each to a power.
#[derive(Clone)]
struct Equation {
    powers: BTreeMap<usize, i64>,
    value: Rational,
    ratios: BTreeMap<usize, i64>,
}

type CoefficientsOrProduct = Result<BTreeMap<usize, Rational>, BTreeMap<usize, i64>>;

/// Coefficients, by sequence, that give the `ratios` of all nodes that are believed; a root that is irrational is
/// rounded. If there are none, the result is a product of those ratios, by position and power, that shows so.
pub fn solve_ratios(ratios: &[Ratio]) -> Result<CoefficientsOrProduct, VerifyError> {
    let equation = |(at, own): (usize, &Ratio)| Equation {
        powers: own.powers.clone(),
        value: &own.believed / &own.constant,
        ratios: [(at, 1)].into(),
    };
    let believed = ratios.iter().enumerate().filter(|(_, own)| own.believed.is_positive());
    // By its first sequence, each equation of an echelon form. Euclid's algorithm keeps the powers whole.
    let mut echelon = BTreeMap::<usize, Equation>::new();
    for mut own in believed.map(equation) {
        while let Some((&first, &power)) = own.powers.first_key_value() {
            let Some(other) = echelon.get_mut(&first) else {
                echelon.insert(first, own.clone());
                own.value = Rational::ONE;
                break;
            };
            let times = power / other.powers[&first];
            for (mine, theirs) in
                [(&mut own.powers, &other.powers), (&mut own.ratios, &other.ratios)]
            {
                theirs
                    .iter()
                    .for_each(|(&at, power)| *mine.entry(at).or_default() -= times * power);
                mine.retain(|_, power| *power != 0);
                if mine.values().any(|power| power.abs() > HIGHEST_POWER) {
                    return Err(VerifyError::TooLarge(
                        "the beliefs need too high powers of the trembles".into(),
                    ));
                }
            }
            own.value *= other.value.pow(-times as i32);
            if own.powers.contains_key(&first) {
                std::mem::swap(&mut own, other);
            }
        }
        if !own.value.is_one() {
            return Ok(Err(own.ratios));
        }
    }
    let mut coefficients = BTreeMap::<usize, Rational>::new();
    for (first, Equation { powers, value, .. }) in echelon.into_iter().rev() {
        let known =
            powers.iter().filter_map(|(at, power)| Some(coefficients.get(at)?.pow(-power as i32)));
        let (value, power) = (known.fold(value, |all, factor| all * factor), powers[&first]);
        let root =
            Rational::from_f64((value.log2() / power as f64).exp2()).unwrap_or(Rational::ONE);
        let slack = &root / Rational::from(1_000_000_000_000i64);
        let rounded = || Rational::simplest_between(&(&root - &slack), &(&root + &slack));
        coefficients
            .insert(first, if power.abs() == 1 { value.pow(power as i32) } else { rounded() });
    }
    Ok(Ok(coefficients))
}
