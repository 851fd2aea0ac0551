//! The regular witness: leading equations with a Jacobian that is not singular, in place of a whole family.
//!
//! Each obedience constraint is a polynomial in the unknowns u and in ε. Its **leading coefficient** g(u) is the
//! lowest one in ε that is not identically zero. `docs/theory.md` proves that the checks here suffice.

mod root;

use std::collections::{BTreeMap, HashMap, HashSet};

use efpce_game::concept::Trembling;
use efpce_game::regular::{Equation, Regular, Unknown};
use efpce_game::{Component, Game, Trembles};
use efpce_num::{Cancel, Poly, Rational};

use crate::expansion::{Case, Expansion, Polynomial, Variables};
use crate::verdict::VerifyError;
use root::Root;

/// The trembles and lotteries as polynomials in ε and the `unknowns`, and the point that is written for those.
pub fn variables(
    game: &Game,
    components: &[Component],
    trembles: &Trembles,
    unknowns: &[Unknown],
) -> Result<(Variables, Vec<Rational>), VerifyError> {
    let bounds = trembles.at(game, &Poly::epsilon());
    let known = |bound: &Poly| {
        let terms = bound.coefficients().iter().cloned().enumerate().filter(|(_, c)| !c.is_zero());
        Polynomial(terms.map(|(order, coefficient)| ((order, Vec::new()), coefficient)).collect())
    };
    let mut trembles: Vec<Polynomial> = bounds.iter().map(known).collect();
    let listed: HashSet<_> = unknowns.iter().map(|own| (own.sequence, own.is_tremble)).collect();
    if listed.len() < unknowns.len() || listed.iter().any(|(sequence, _)| *sequence >= bounds.len())
    {
        return Err(VerifyError::malformed("the unknowns must be distinct, and in the game"));
    }
    let (mut shared, mut point) = (HashMap::new(), Vec::new());
    for (number, &Unknown { sequence, is_tremble, .. }) in unknowns.iter().enumerate() {
        let variable = |order| Polynomial::term(Rational::ONE, order, Some(number));
        if is_tremble {
            let single = bounds[sequence].leading().filter(|_| trembles[sequence].0.len() == 1);
            let (order, coefficient) = single
                .ok_or_else(|| VerifyError::refuted("an unknown tremble must be a single term"))?;
            trembles[sequence] = variable(order);
            point.push(coefficient.clone());
            continue;
        }
        let (infoset, action) = game.sequence(sequence);
        let (own, lottery) = (game.infosets()[infoset].sequences(), &components[0].advice[infoset]);
        let is_shared = components.iter().all(|other| other.advice[infoset] == *lottery);
        let rest =
            lottery.support().find(|(other, _)| !listed.contains(&(own.start + other, false)));
        let Some((other, probability)) = rest.filter(|_| is_shared) else {
            let fault =
                "an unknown probability needs a shared lottery, in which one action is left";
            return Err(VerifyError::refuted(fault));
        };
        let rest = shared.entry(own.start + other).or_insert(Polynomial::constant(probability));
        rest.add_scaled(&lottery.probability(action), &Polynomial::constant(Rational::ONE));
        rest.add_scaled(&-Rational::ONE, &variable(0));
        shared.insert(sequence, variable(0));
        point.push(lottery.probability(action));
    }
    Ok((Variables::ByAction { trembles, shared }, point))
}

/// For each infoset and belief about the component, a mark on each action that tied actions share.
struct Ties<'a> {
    components: &'a [Component],
    kinds: HashMap<usize, Vec<usize>>,
    marks: HashMap<(usize, BTreeMap<usize, Rational>), Vec<usize>>,
}

impl Ties<'_> {
    fn marks(&mut self, game: &Game, case: &Case) -> &mut Vec<usize> {
        let actions = game.infosets()[case.infoset].actions().len();
        let kinds = self.kinds.entry(case.infoset).or_insert_with(|| case.kinds(self.components));
        self.marks
            .entry((case.infoset, case.beliefs_about(kinds)))
            .or_insert_with(|| (0..actions).collect())
    }
}

fn join(marks: &mut [usize], [a, b]: [usize; 2]) {
    let (kept, lost) = (marks[a], marks[b]);
    marks.iter_mut().filter(|mark| **mark == lost).for_each(|mark| *mark = kept);
}

/// Checks that a family that varies only in the unknowns meets all obedience constraints for all small ε.
/// Returns how far a probability of its limit may be from that of the `components`.
pub(crate) fn check(
    game: &Game,
    components: &[Component],
    trembles: &Trembles,
    regular: &Regular,
    trembling: Trembling,
    cancel: &Cancel,
) -> Result<Rational, VerifyError> {
    let (variables, point) = variables(game, components, trembles, &regular.unknowns)?;
    let Variables::ByAction { shared, .. } = &variables else { unreachable!("they go by action") };
    let varying: Vec<Polynomial> = shared.values().cloned().collect();
    let mut expansion = Expansion::new(game, components, variables, trembling, cancel);
    let (mut ties, mut equations) =
        (Ties { components, kinds: HashMap::new(), marks: HashMap::new() }, Vec::new());
    for Equation { heard, other } in &regular.equations {
        let (case, actions) = Case::against(game, components, heard, *other)?;
        let arrivals = expansion.arrivals(&case)?;
        equations.push(expansion.leading(&arrivals, actions)?);
        join(ties.marks(game, &case), actions);
    }
    let root = Root::new(&equations, point, regular, cancel)?;
    let mut own =
        (0..regular.unknowns.len()).map(|at| Polynomial::term(Rational::ONE, 0, Some(at)));
    if !own.all(|unknown| root.is_positive(&unknown))
        || !varying.iter().all(|p| root.is_positive(p))
    {
        return Err(VerifyError::refuted(
            "a tremble or a probability of the witness is not positive",
        ));
    }
    let (cases, mut doubtful) = (Case::all(game, components, true)?, Vec::new());
    for case in &cases {
        let (advice, arrivals) = (game.sequence(case.heard[0]).1, expansion.arrivals(case)?);
        let marks = ties.marks(game, case);
        for other in 0..marks.len() {
            if marks[other] != marks[advice] {
                match expansion.leading(&arrivals, [advice, other])? {
                    lead if lead.order().is_none() => join(marks, [advice, other]),
                    lead if root.is_positive(&lead) => {}
                    _ => doubtful.push((case, advice, other)),
                }
            }
        }
    }
    for (case, advice, other) in doubtful {
        let marks = ties.marks(game, case);
        if marks[advice] != marks[other] {
            let player = game.player_name(game.infosets()[case.infoset].player());
            let [advice, other] =
                [advice, other].map(|action| game.action_name(case.infoset, action));
            return Err(VerifyError::refuted(format!(
                "for {player}, at infoset {}, the witness does not show {advice} to be as good as {other}",
                game.infoset_title(case.infoset)
            )));
        }
    }
    let enclosed = |own: &Polynomial| {
        let variables = own.0.keys().flat_map(|(_, variables)| variables);
        variables.filter(|&&at| regular.unknowns[at].is_enclosed).count()
    };
    Ok(&regular.radius * Rational::from(varying.iter().map(enclosed).max().unwrap_or(0) as i64))
}
