//! Whether a profile is a sequential equilibrium: with the beliefs given, or with some.

use efpce_game::proof::{Objection, Weighted};
use efpce_game::{Concept, Family, Trembles, Witness};
use efpce_lp::{Basis, Engine, Lp, Relation};
use efpce_num::{Dual, Poly, Rational, Scalar, Wide, common_denominator, independent};
use efpce_verify::assessment::{Profile, Ratio, solve_ratios};
use efpce_verify::expansion::Polynomial;
use efpce_verify::{Verdict, VerifyError, Witnessed};

use crate::budget::{HIGHEST_ORDER, MOST_MONOMIALS};
use crate::certificate::{Ties, combination};
use crate::decide::Inquiry;
use crate::orders::{self, Candidate, Front, ROUNDINGS};
use crate::regular::{history, rational_root};

type Found = Result<Option<Box<Witnessed>>, VerifyError>;

impl Inquiry<'_> {
    /// Whether some consistent beliefs make every action of the profile a best reply.
    pub(crate) fn sequential(
        &self,
        profile: &Profile,
        engine: &mut Engine,
    ) -> Result<Verdict, VerifyError> {
        let (game, component) = (self.game, &self.bare.components[0]);
        let (mut pairs, mut leads) = (Vec::new(), Vec::new());
        for (infoset, set) in game.infosets().iter().enumerate() {
            self.cancel.check()?;
            for (action, _) in component.advice[infoset].support() {
                for other in 0..set.actions().len() {
                    let lead = profile.lead(infoset, [action, other]);
                    if lead.0.values().any(Rational::is_negative) {
                        pairs.push([action, other].map(|own| set.sequences().start + own));
                        leads.push(lead);
                    }
                }
            }
        }
        let mut left = Vec::new();
        let is_small = leads.iter().map(|own| own.0.len()).sum::<usize>() <= MOST_MONOMIALS;
        if is_small && let Some(multipliers) = combination(&leads, Ties::Hold, engine, &mut left)? {
            let term = |(at, multiplier): (usize, Rational)| Weighted {
                heard: history(game, component, pairs[at][0]),
                played: pairs[at][1],
                multiplier,
            };
            let objection = Objection::Combination(multipliers.into_iter().map(term).collect());
            if let Some(refuted) = self.refuted(Concept::Sequential, objection)? {
                return Ok(Verdict::Fails(refuted));
            }
        }
        let ranks = left.into_iter().enumerate().rev().map(|(rank, term)| (term, rank)).collect();
        let front =
            |lead: Polynomial| lead.0.into_iter().map(|((_, term), own)| (term, own)).collect();
        let (fronts, mut tried): (Vec<Front>, _) = (leads.into_iter().map(front).collect(), 0);
        let found = orders::search(&fronts, &ranks, &mut tried, engine, |candidate| {
            let mut found =
                ROUNDINGS.into_iter().map(|share| self.rounded(profile, candidate, share));
            found.find_map(Result::transpose).transpose()
        })?;
        Ok(found.map_or(Verdict::Undecided(tried), Verdict::Holds))
    }

    /// The assessment of `candidate`, whose coefficients are rounded but for those that keep a lead at 0.
    fn rounded(&self, profile: &Profile, candidate: &Candidate, share: f64) -> Found {
        let mut coefficients = candidate.coefficients(self.game, share);
        let equation = |at: usize| {
            Polynomial(
                candidate.leads[at]
                    .iter()
                    .map(|(term, own)| ((0, term.clone()), own.clone()))
                    .collect(),
            )
        };
        let equations: Vec<Polynomial> = candidate.tight(false).into_iter().map(equation).collect();
        let point = Dual::variables(coefficients.iter().map(Wide::<4>::from_rational));
        let rows: Vec<_> = equations.iter().map(|own| own.at(&point)).collect();
        let [rows, unknowns] =
            independent(&rows, &Vec::from_iter(candidate.orders.keys().copied()), self.cancel)?;
        let system = |values: &[Dual<Wide<16>>]| {
            let mut point: Vec<_> = coefficients.iter().map(Dual::from_rational).collect();
            unknowns.iter().zip(values).for_each(|(&at, value)| point[at] = value.clone());
            rows.iter().map(|&row| equations[row].at(&point)).collect()
        };
        let start = unknowns.iter().map(|&at| coefficients[at].clone()).collect();
        let Some(root) = rational_root(start, system, self.cancel)? else { return Ok(None) };
        unknowns.into_iter().zip(root).for_each(|(at, value)| coefficients[at] = value);
        let orders: Vec<usize> =
            (0..coefficients.len()).map(|sequence| candidate.order(sequence)).collect();
        self.assessed(profile.beliefs(&orders, &coefficients), &orders, &coefficients)
    }

    /// The sequential equilibrium with these `beliefs`, if trembles with these terms, by sequence, show it to be one.
    pub(crate) fn assessed(
        &self,
        beliefs: Vec<Vec<Rational>>,
        orders: &[usize],
        coefficients: &[Rational],
    ) -> Found {
        let (mut device, mut trembles) = (self.bare.clone(), Trembles::default());
        for (sequence, (&order, coefficient)) in orders.iter().zip(coefficients).enumerate() {
            let (infoset, action) = self.game.sequence(sequence);
            if (order, coefficient) != (1, &Rational::ONE) {
                trembles.set(infoset, action, Poly::monomial(coefficient.clone(), order));
            }
        }
        (device.beliefs, device.witness) =
            (Some(beliefs), Some(Witness::new(trembles, Family::Constant)));
        Witnessed::of_profile(self.game, device, self.described(Concept::Sequential), self.cancel)
    }

    /// Whether trembles give `beliefs`, to which the profile is a best reply.
    pub(crate) fn consistent(
        &self,
        profile: &Profile,
        beliefs: Vec<Vec<Rational>>,
        engine: &mut Engine,
    ) -> Result<Verdict, VerifyError> {
        let (count, ratios) = (self.game.sequence_count(), profile.ratios(&beliefs));
        let product = match (solve_ratios(&ratios)?, orders_of(&ratios, count, engine)?) {
            (Ok(solved), Ok(orders)) => {
                let coefficients: Vec<_> =
                    (0..count).map(|s| solved.get(&s).cloned().unwrap_or(Rational::ONE)).collect();
                return Ok(self
                    .assessed(beliefs, &orders, &coefficients)?
                    .map_or(Verdict::Undecided(1), Verdict::Holds));
            }
            (Err(product), _) => product.into_iter().collect(),
            (_, Err(product)) => product,
        };
        let factor = |(at, power): (usize, i64)| {
            let [node, other] = ratios[at].nodes;
            (if power > 0 { [node, other] } else { [other, node] }, power.unsigned_abs() as usize)
        };
        let objection = Objection::Beliefs(beliefs, product.into_iter().map(factor).collect());
        Ok(self
            .refuted(Concept::Sequential, objection)?
            .map_or(Verdict::Undecided(1), Verdict::Fails))
    }
}

/// Ratios, by position, each with a power.
type Product = Vec<(usize, i64)>;

/// Orders, by sequence, under which just the nodes that are believed have the lowest. If there are none, the result is a
/// product of `ratios` that shows so. One linear program seeks that product, and its duals are the orders.
fn orders_of(
    ratios: &[Ratio],
    sequences: usize,
    engine: &mut Engine,
) -> Result<Result<Vec<usize>, Product>, VerifyError> {
    let (mut lp, mut factors) = (Lp::new(), Vec::new());
    for _ in 0..sequences {
        lp.add_row(Relation::AtMost, Rational::ZERO);
    }
    let total = lp.add_row(Relation::AtMost, Rational::ONE);
    for (at, ratio) in ratios.iter().enumerate() {
        let is_believed = ratio.believed.is_positive();
        for sign in [1, -1].into_iter().take(1 + usize::from(is_believed)) {
            let column = lp.add_column(
                (i64::from(!is_believed) - sign * ratio.powers.values().sum::<i64>()).into(),
            );
            ratio.powers.iter().for_each(|(&sequence, power)| {
                lp.add_entry(sequence, column, (sign * power).into())
            });
            lp.add_entry(total, column, Rational::ONE);
            factors.push((at, sign));
        }
    }
    let best = engine.solve_exact(&lp, &mut Basis::default())?;
    let whole = |numbers: Vec<Rational>| {
        let scale = common_denominator(&numbers);
        let all = numbers
            .iter()
            .map(|own| (own * &scale).to_i64().filter(|&own| own <= 16 * HIGHEST_ORDER as i64));
        all.collect::<Option<Vec<i64>>>().ok_or_else(|| {
            VerifyError::TooLarge("the beliefs need too high powers of the trembles".into())
        })
    };
    if best.duals[total].is_positive() {
        let product = factors.into_iter().zip(whole(best.values)?).filter(|(_, power)| *power > 0);
        return Ok(Err(product.map(|((at, sign), power)| (at, sign * power)).collect()));
    }
    let orders = whole(best.duals[..sequences].iter().map(|dual| dual + Rational::ONE).collect())?;
    Ok(Ok(orders.into_iter().map(|order| order as usize).collect()))
}
