//! The member of a regular witness's family at one ε, to many digits.

use efpce_game::concept::Described;
use efpce_game::regular::{Equation, Regular};
use efpce_game::{Device, Game, Guarantee, Trembles, Witness};
use efpce_incentives::{PerturbedGame, SequenceForm};
use efpce_num::{Cancel, Dual, Field, Rational, Real, Scalar, Wide};
use efpce_verify::expansion::{Case, Polynomial, Truncation, Variables};
use efpce_verify::{VerifyError, regular::variables};

use super::{Draft, refine, rounded};

/// The most digits of a sample.
pub const MOST_DIGITS: u32 = 1000;
/// The digits that the unknowns get beyond those of the gain.
const SPARE_DIGITS: i32 = 10;

/// The device near `device` that solves the equations of its `regular` witness at `epsilon`. It claims to be
/// `approximate` with the gain `gain`, for the verifier to judge. `None` if Newton's method finds none.
pub fn sample(
    game: &Game,
    device: &Device,
    (trembles, regular): (&Trembles, &Regular),
    epsilon: &Rational,
    digits: u32,
    cancel: &Cancel,
) -> Result<Option<Device>, VerifyError> {
    let game = efpce_verify::fitting(game, device)?;
    let Regular { unknowns, equations, .. } = regular.clone();
    let (components, trembles) = (device.components.clone(), trembles.clone());
    let concept = device.guarantee.unwrap_or(Guarantee::Perfect).description();
    let draft = Draft { components, trembles, unknowns, equations, trembling: concept.trembling };
    let digits = digits as i32 + SPARE_DIGITS;
    // A third of the precision is kept for what ties cancel.
    let solve =
        if digits < 200 { Draft::solved_at::<Wide<16>> } else { Draft::solved_at::<Wide<80>> };
    let Some(point) = solve(&draft, game, epsilon, digits * 10 / 3, cancel)? else {
        return Ok(None);
    };
    let places = |value: &Rational| digits + (-value.log2() / 3.0).max(0.0) as i32;
    let point: Vec<Rational> = point.iter().map(|value| rounded(value, places(value))).collect();
    let Draft { components, trembles, .. } = draft.moved(game, &point);
    let mut sample = Device::new(components);
    sample.guarantee = Some(Guarantee::Approximate);
    sample.witness = Some(Witness::at(trembles, epsilon.clone(), concept.conditions()));
    Ok(sample.check(game).is_ok().then_some(sample))
}

impl Draft {
    fn solved_at<S: Real>(
        &self,
        game: &Game,
        epsilon: &Rational,
        bits: i32,
        cancel: &Cancel,
    ) -> Result<Option<Vec<Rational>>, VerifyError> {
        let (variables, mut point) =
            variables(game, &self.components, &self.trembles, &self.unknowns)?;
        let against = |own: &Equation| Case::against(game, &self.components, &own.heard, own.other);
        let cases: Vec<_> = self.equations.iter().map(against).collect::<Result<_, _>>()?;
        let form = SequenceForm::fearing(game, self.trembling);
        let rows = |point: &[Dual<S>]| {
            let q = self.values(&form, &variables, epsilon, point);
            cases.iter().map(|(case, actions)| lead(game, &q, case, *actions)).collect()
        };
        Ok(refine(&mut point, bits, rows, cancel)?.then_some(point))
    }

    /// Q by component and sequence, at `epsilon` and with the unknowns at `point`.
    pub(super) fn values<S: Scalar>(
        &self,
        form: &SequenceForm,
        variables: &Variables,
        epsilon: &Rational,
        point: &[S],
    ) -> Vec<Vec<S>> {
        let Variables::ByAction { trembles, shared } = variables else { return Vec::new() };
        let at = |bound: &Polynomial| {
            let power = Polynomial::constant(epsilon.pow(bound.order().unwrap_or(0) as i32));
            bound.times(&power, &mut Truncation::at(usize::MAX)).at(point)
        };
        let mut eta = self.trembles.at(form.game(), &S::from_rational(epsilon));
        for own in self.unknowns.iter().filter(|own| own.is_tremble) {
            eta[own.sequence] = at(&trembles[own.sequence]);
        }
        let perturbed = PerturbedGame::new(form, eta);
        let values = self.components.iter().map(|component| {
            let mut rho = perturbed.spread(&component.advice);
            shared
                .iter()
                .for_each(|(&sequence, probability)| rho[sequence] = probability.at(point));
            perturbed.evaluate(rho).q
        });
        values.collect()
    }
}

/// The lead of one action over another in `case`, where the components have the values `q`.
fn lead<S: Scalar>(game: &Game, q: &[Vec<S>], case: &Case, actions: [usize; 2]) -> S {
    let [a, b] = actions.map(|action| game.infosets()[case.infoset].sequences().start + action);
    let mut sum = S::zero();
    for (k, weight) in &case.posterior {
        sum.add_product(&S::from_rational(weight), &q[*k][a].minus(&q[*k][b]));
    }
    sum
}
