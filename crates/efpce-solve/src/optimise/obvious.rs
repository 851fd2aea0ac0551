//! The bounds that need no linear program.

use std::collections::BTreeMap;

use efpce_game::proof::{
    Argument, Branch, Certificate, Claim, Departure, Incentive, Link, Pricing,
};
use efpce_game::{Aim, Device, Game, Guarantee, Informed, Node, Question};
use efpce_incentives::{Criterion, PerturbedGame, SequenceForm};
use efpce_num::{Rational, dot};

/// What the players would get who saw everything, and all served the aim. For the least payoff, that
/// is their mean.
pub(super) fn team(game: &Game, question: &Question, criterion: &Criterion) -> Claim {
    let players = game.players().len();
    let count = criterion.pieces.len();
    let pieces = vec![Rational::ONE / Rational::from(count); count];
    let weights = match &question.aim {
        Aim::Maximize(weights) => weights.clone(),
        Aim::Maximin => pieces.clone(),
        _ => vec![Rational::ZERO; players],
    };
    // The values of the subtrees whose parents are yet to come, the first child on top.
    let mut stack: Vec<Rational> = Vec::new();
    for node in (0..game.node_count()).rev() {
        let children = stack.split_off(stack.len() - game.children(node).count()).into_iter().rev();
        stack.push(match game.node(node) {
            Node::Leaf(payoffs) => dot(payoffs, &weights),
            Node::Chance(set) => {
                children.zip(game.chance_sets()[set].odds()).map(|(x, p)| x * p).sum()
            }
            Node::Decision(_) => children.max().unwrap_or_default(),
        });
    }
    let demands = vec![Rational::ZERO; criterion.floors.len()];
    let certificate = Certificate { pieces, demands, ..Certificate::default() };
    Claim { over: Guarantee::Nfcce, bound: stack.pop(), argument: Argument::Steady(certificate) }
}

/// Whether every play has the same value, as welfare has in a constant-sum game. Any equilibrium is then the best.
pub(super) fn is_indifferent(game: &Game, question: &Question) -> bool {
    let Aim::Maximize(weights) = &question.aim else { return false };
    let mut values = game.leaves().map(|payoffs| dot(payoffs, weights));
    let first = values.next();
    !question.has_demands() && values.all(|value| Some(value) == first)
}

/// Whether all equilibria pay the same: one player gets their best, and two with opposed interests the
/// value of the game.
pub(super) fn is_settled(game: &Game) -> bool {
    let players = game.players().len();
    game.state_infoset().is_none() && (players == 1 || (players == 2 && game.is_constant_sum()))
}

/// In such a game, the claim that nothing is worth more than `equilibrium`. The player whose payoff
/// counts least could ignore all advice and play as in it.
pub(super) fn settled(
    form: &SequenceForm,
    question: &Question,
    criterion: &Criterion,
    equilibrium: &Device,
) -> Option<Claim> {
    let (game, payoffs) = (form.game(), equilibrium.payoffs.as_deref()?);
    let players = 0..game.players().len();
    let poorest = players.clone().min_by_key(|&player| &payoffs[player])?;
    let (pieces, weights) = match &question.aim {
        Aim::Maximize(weights) => (vec![Rational::ONE], weights.clone()),
        Aim::Maximin => {
            let shares: Vec<Rational> =
                players.clone().map(|p| i32::from(p == poorest).into()).collect();
            (shares.clone(), shares)
        }
        _ => return None,
    };
    let player = players.min_by_key(|&player| &weights[player])?;
    let other = if weights.len() == 2 { weights[1 - player].clone() } else { Rational::ZERO };
    let weight = (&other - &weights[player]).max(Rational::ZERO);
    let (steady, mut odds) =
        (PerturbedGame::<Rational>::steady(form), vec![Rational::ZERO; form.empty()]);
    for component in &equilibrium.components {
        for (sum, reach) in odds.iter_mut().zip(steady.plan(&steady.spread(&component.advice))) {
            *sum += &weight * &component.weight * reach;
        }
    }
    let own = game.infosets_of(player).iter().flat_map(|&at| game.infosets()[at].sequences());
    let flow = own.map(|s| (s, odds[s].clone())).filter(|(_, odds)| !odds.is_zero()).collect();
    let certificate = Certificate {
        pieces,
        demands: vec![Rational::ZERO; criterion.floors.len()],
        incentives: vec![Incentive { departure: Departure::Start(player), weight, flow }],
        never_advised: Vec::new(),
        steps: Vec::new(),
        pricing: Pricing::Branches(vec![Branch::Leaf(total_probability(
            game,
            other * payoffs.iter().sum::<Rational>(),
        ))]),
    };
    let bound = Some(question.value(payoffs));
    Some(Claim { over: Guarantee::Nfcce, bound, argument: Argument::Steady(certificate) })
}

/// The links which show that a sum of `constant` at every leaf is that constant at every profile. Each
/// node takes it back from its children.
fn total_probability(game: &Game, constant: Rational) -> Vec<Link> {
    let mut links = BTreeMap::<_, Rational>::new();
    // Each node to visit, with its share of the constant and both players' last sequences.
    let mut pending = vec![(0, constant, [None; 2])];
    while let Some((node, share, lasts)) = pending.pop() {
        match game.node(node) {
            Node::Chance(set) if !share.is_zero() => {
                let children = game.children(node).zip(game.chance_sets()[set].odds());
                pending.extend(children.map(|(child, p)| (child, &share * p, lasts)));
            }
            Node::Decision(infoset) if !share.is_zero() => {
                let (set, mut lasts) = (&game.infosets()[infoset], lasts);
                *links.entry((infoset, lasts[1 - set.player()])).or_default() += &share;
                for (child, sequence) in game.children(node).zip(set.sequences()) {
                    lasts[set.player()] = Some(sequence);
                    pending.push((child, share.clone(), lasts));
                }
            }
            _ => {}
        }
    }
    let link = |((infoset, other), multiplier)| Link {
        infoset,
        others: Vec::from_iter(other),
        multiplier,
    };
    links.into_iter().map(link).collect()
}
