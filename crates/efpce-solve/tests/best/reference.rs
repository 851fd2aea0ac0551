//! One LP over all pure profiles, in each state that the mediator sees, for each concept, written from the definitions with plain tree walks.

use std::collections::BTreeMap;

use efpce_game::{Game, Node};
use efpce_lp::{Basis, Engine, Lp, Native, Relation, Verdict};
use efpce_num::{Cancel, Poly, Rational, Scalar};

type Profile = Vec<usize>;
/// A constraint's entries, by column.
type Row<T> = Vec<(usize, T)>;

/// `start` with every choice of actions at `infosets`.
fn variants(game: &Game, start: &Profile, infosets: &[usize]) -> Vec<Profile> {
    infosets.iter().fold(vec![start.clone()], |profiles, &infoset| {
        let actions = 0..game.infosets()[infoset].actions().len();
        let with = |profile: &Profile, action| {
            let mut changed = profile.clone();
            changed[infoset] = action;
            changed
        };
        profiles.iter().flat_map(|p| actions.clone().map(|action| with(p, action))).collect()
    })
}

/// What a mediator sees before it draws: the node at which play then starts, and how likely that is.
pub(crate) struct Mediator<'a> {
    game: &'a Game,
    starts: Vec<(usize, Rational)>,
}

pub(crate) fn blind(game: &Game) -> Mediator<'_> {
    Mediator { game, starts: vec![(0, Rational::ONE)] }
}

pub(crate) fn informed(game: &Game) -> Mediator<'_> {
    let mut starts = blind(game).starts;
    while let Some(at) = starts.iter().position(|own| matches!(game.node(own.0), Node::Chance(_))) {
        let (node, reach) = starts.swap_remove(at);
        let Node::Chance(set) = game.node(node) else { unreachable!() };
        let branches = game.children(node).zip(game.chance_sets()[set].odds());
        starts.extend(branches.map(|(child, probability)| (child, &reach * probability)));
    }
    Mediator { game, starts }
}

/// Each start with each profile.
fn columns(Mediator { game, starts }: &Mediator) -> Vec<(usize, Profile)> {
    let infosets: Vec<usize> = (0..game.infosets().len()).collect();
    let profiles = variants(game, &vec![0; infosets.len()], &infosets);
    starts.iter().flat_map(|(start, _)| profiles.iter().map(|own| (*start, own.clone()))).collect()
}

/// The probabilities of `action` at `node`, when every action has the bound `epsilon`.
fn prob<S: Scalar>(game: &Game, profile: &Profile, epsilon: &S, node: usize, action: usize) -> S {
    match game.node(node) {
        Node::Chance(set) => S::from_rational(&game.chance_sets()[set].odds()[action]),
        Node::Decision(infoset) if profile[infoset] == action => {
            game.children(node).skip(1).fold(S::one(), |prob, _| prob.minus(epsilon))
        }
        _ => epsilon.clone(),
    }
}

fn value<S: Scalar>(game: &Game, profile: &Profile, epsilon: &S, node: usize, player: usize) -> S {
    if let Node::Leaf(payoffs) = game.node(node) {
        return S::from_rational(&payoffs[player]);
    }
    let mut sum = S::zero();
    for (action, child) in game.children(node).enumerate() {
        let prob = prob(game, profile, epsilon, node, action);
        if !prob.is_zero() {
            sum.add_product(&prob, &value(game, profile, epsilon, child, player));
        }
    }
    sum
}

/// The moves by which the owner of `infoset` gets there, from the last.
fn own_path(game: &Game, infoset: usize) -> Vec<(usize, usize)> {
    let before =
        |infoset: usize| game.infosets()[infoset].parent_sequence().map(|s| game.sequence(s));
    std::iter::successors(before(infoset), |(earlier, _)| before(*earlier)).collect()
}

/// What the owner of `infoset` gets from `action` there, weighted by the reach of chance and the others from `start`.
fn counterfactual(
    game: &Game,
    start: usize,
    profile: &Profile,
    infoset: usize,
    action: usize,
) -> Poly {
    let (player, epsilon) = (game.infosets()[infoset].player(), Poly::epsilon());
    let mut sum = Poly::zero();
    for node in
        (start..game.subtree_end(start)).filter(|&node| game.node(node) == Node::Decision(infoset))
    {
        let child = game.children(node).nth(action).unwrap();
        let mut term = value(game, profile, &epsilon, child, player);
        let path = std::iter::successors(game.parent(node), |(at, _)| game.parent(*at));
        for (above, taken) in path.take_while(|(above, _)| *above >= start) {
            if !matches!(game.node(above), Node::Decision(at) if game.infosets()[at].player() == player)
            {
                term = term.times(&prob(game, profile, &epsilon, above, taken));
            }
        }
        sum.accumulate(&term);
    }
    sum
}

/// A constraint for each infoset, history of advice and other action, under equal trembles.
fn obedience_constraints(mediator: &Mediator) -> Vec<Row<Poly>> {
    let game = mediator.game;
    let mut rows: BTreeMap<_, Row<Poly>> = BTreeMap::new();
    for (column, (start, profile)) in columns(mediator).iter().enumerate() {
        for (infoset, set) in game.infosets().iter().enumerate() {
            let heard: Vec<usize> =
                own_path(game, infoset).iter().map(|(at, _)| profile[*at]).collect();
            let obeying = counterfactual(game, *start, profile, infoset, profile[infoset]);
            for other in (0..set.actions().len()).filter(|&other| other != profile[infoset]) {
                let margin = obeying.minus(&counterfactual(game, *start, profile, infoset, other));
                let key = (infoset, heard.clone(), profile[infoset], other);
                rows.entry(key).or_default().push((column, margin));
            }
        }
    }
    rows.into_values().collect()
}

/// A constraint for each piece of advice and each pure way to play on from there.
fn trigger_rows(mediator: &Mediator) -> Vec<Row<Rational>> {
    let game = mediator.game;
    let mut rows: BTreeMap<_, Row<Rational>> = BTreeMap::new();
    for (infoset, set) in game.infosets().iter().enumerate() {
        let is_below =
            |at: &usize| *at == infoset || own_path(game, *at).iter().any(|(i, _)| *i == infoset);
        let below: Vec<usize> = (0..game.infosets().len()).filter(is_below).collect();
        for (column, (start, profile)) in columns(mediator).iter().enumerate() {
            let paid = |own: &Profile| value(game, own, &Rational::ZERO, *start, set.player());
            for (way, deviant) in variants(game, profile, &below).iter().enumerate() {
                let row = rows.entry((infoset, profile[infoset], way)).or_default();
                row.push((column, paid(profile) - paid(deviant)));
            }
        }
    }
    rows.into_values().collect()
}

/// The best mixture of profiles under which no constraint is negative.
fn optimum(
    mediator: &Mediator,
    weights: &[Rational],
    rows: Vec<Row<Rational>>,
) -> Option<Rational> {
    let (Mediator { game, starts }, mut lp) = (mediator, Lp::new());
    let totals: BTreeMap<usize, usize> = starts
        .iter()
        .map(|(start, prior)| (*start, lp.add_row(Relation::Equal, prior.clone())))
        .collect();
    for (start, profile) in columns(mediator) {
        let paid =
            |(player, weight)| weight * value(game, &profile, &Rational::ZERO, start, player);
        let column = lp.add_column(weights.iter().enumerate().map(paid).sum());
        lp.add_entry(totals[&start], column, Rational::ONE);
    }
    for entries in rows.into_iter().filter(|row| row.iter().any(|(_, x)| x.is_negative())) {
        let row = lp.add_row(Relation::AtLeast, Rational::ZERO);
        let nonzero = entries.into_iter().filter(|(_, entry)| !entry.is_zero());
        for (column, entry) in nonzero {
            lp.add_entry(row, column, entry);
        }
    }
    let (backend, cancel) = (Native::new(), Cancel::new());
    let best = Engine::new(&backend, &cancel).solve_exact(&lp, &mut Basis::default()).unwrap();
    (best.verdict == Verdict::Optimal).then_some(best.objective)
}

/// An ε at which the optima below are within 10⁻⁹ of their limits, in games with small payoffs.
fn tiny() -> Rational {
    Rational::new(1, 2).pow(50)
}

pub(crate) fn best_efce(mediator: &Mediator, weights: &[Rational]) -> Rational {
    optimum(mediator, weights, trigger_rows(mediator)).unwrap()
}

/// The best device that is obeyed at a tiny ε.
pub(crate) fn best_perturbed(mediator: &Mediator, weights: &[Rational]) -> Rational {
    let at = |row: Row<Poly>| row.into_iter().map(|(k, entry)| (k, entry.at(&tiny()))).collect();
    optimum(mediator, weights, obedience_constraints(mediator).into_iter().map(at).collect())
        .unwrap()
}

/// The best device for which every partial sum of every constraint's series is at least 0 at a tiny ε. It is
/// obeyed at all smaller ones.
pub(crate) fn best_constant(mediator: &Mediator, weights: &[Rational]) -> Option<Rational> {
    let mut sums = Vec::new();
    for row in obedience_constraints(mediator) {
        for terms in 1..=row.iter().map(|(_, entry)| entry.coefficients().len()).max().unwrap_or(0)
        {
            let head = |entry: &Poly| Poly::new((0..terms).map(|m| entry.coefficient(m)).collect());
            sums.push(row.iter().map(|(k, entry)| (*k, head(entry).at(&tiny()))).collect());
        }
    }
    sums.dedup();
    optimum(mediator, weights, sums)
}
