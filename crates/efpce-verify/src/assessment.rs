//! The refinements of one profile that need no trembles after a player's move: Nash, subgame-perfect, weak perfect
//! Bayesian and sequential equilibrium.
//!
//! Nodes that chance never reaches are left out of account. Beliefs are by infoset, with a probability for each of its
//! nodes, in preorder.

mod consistency;

use std::collections::BTreeMap;

pub use consistency::{Ratio, solve_ratios};
use efpce_game::concept::{Description, Evidence, Trembling};
use efpce_game::{Component, Device, Game, Lottery, Node};
use efpce_num::{Cancel, Rational};

use crate::expansion::Polynomial;
use crate::seat::subgame_roots;
use crate::verdict::VerifyError;

/// A profile of behaviour strategies, with what each node is worth under it.
pub struct Profile<'a> {
    game: &'a Game,
    advice: &'a [Lottery],
    /// By node and player.
    values: Vec<Vec<Rational>>,
    /// The nodes of each infoset.
    pub nodes: Vec<Vec<usize>>,
    cancel: &'a Cancel,
}

/// How chance and the others bring a player to a node: the trembles that it takes, as ascending sequences, and the
/// probability of the other moves.
pub type Way = (Vec<usize>, Rational);

impl<'a> Profile<'a> {
    /// The profile of `components`, which must fit `game`. It is an error if they are several.
    pub fn new(
        game: &'a Game,
        components: &'a [Component],
        cancel: &'a Cancel,
    ) -> Result<Self, VerifyError> {
        let mut drawn = components.iter().filter(|own| !own.weight.is_zero());
        let advice = drawn.next().map(|own| &own.advice[..]).unwrap_or_default();
        if drawn.any(|own| own.advice != advice) {
            return Err(VerifyError::Incomplete(
                "a single component, which this concept is about".into(),
            ));
        }
        let nodes = vec![Vec::new(); advice.len()];
        let values = vec![vec![Rational::ZERO; game.players().len()]; game.node_count()];
        let mut profile = Self { game, advice, values, nodes, cancel };
        for node in (0..game.node_count()).rev() {
            cancel.check()?;
            match game.node(node) {
                Node::Leaf(payoffs) => profile.values[node] = payoffs.to_vec(),
                Node::Decision(infoset) => profile.nodes[infoset].push(node),
                Node::Chance(_) => {}
            }
            if let Some((parent, action)) = game.parent(node) {
                let (probability, own) =
                    (profile.probability(parent, action), profile.values[node].clone());
                profile.values[parent]
                    .iter_mut()
                    .zip(own)
                    .for_each(|(sum, own)| *sum += &probability * own);
            }
        }
        profile.nodes.iter_mut().for_each(|nodes| nodes.reverse());
        Ok(profile)
    }

    /// The probability of `action` at `node`.
    pub fn probability(&self, node: usize, action: usize) -> Rational {
        match self.game.node(node) {
            Node::Decision(infoset) => self.advice[infoset].probability(action),
            Node::Chance(set) => self.game.chance_sets()[set].odds()[action].clone(),
            Node::Leaf(_) => Rational::ZERO,
        }
    }

    /// What `player` expects from `node` on.
    pub fn value(&self, node: usize, player: usize) -> &Rational {
        &self.values[node][player]
    }

    /// The way to `node`, without the moves of `player` if one is given.
    pub fn way(&self, node: usize, player: Option<usize>) -> Way {
        let (game, mut trembles, mut constant) = (self.game, Vec::new(), Rational::ONE);
        for (above, action) in std::iter::successors(game.parent(node), |&(up, _)| game.parent(up))
        {
            match (game.node(above), self.probability(above, action)) {
                (Node::Decision(at), _) if Some(game.infosets()[at].player()) == player => {}
                (Node::Decision(at), p) if p.is_zero() => {
                    trembles.push(game.infosets()[at].sequences().start + action)
                }
                (_, probability) => constant *= probability,
            }
        }
        trembles.sort_unstable();
        (trembles, constant)
    }

    /// The way of the others to each node of `infoset`.
    pub fn ways(&self, infoset: usize) -> Vec<Way> {
        let player = self.game.infosets()[infoset].player();
        self.nodes[infoset].iter().map(|&node| self.way(node, Some(player))).collect()
    }

    /// The beliefs at `infoset` by Bayes' rule, if play reaches it.
    pub fn bayes(&self, infoset: usize) -> Option<Vec<Rational>> {
        let reach = |&node: &usize| {
            Some(self.way(node, None)).filter(|way| way.0.is_empty()).unwrap_or_default().1
        };
        shares(&Vec::from_iter(self.nodes[infoset].iter().map(reach)))
    }

    /// The limit of the beliefs under trembles with these leading terms, by sequence.
    pub fn beliefs(&self, orders: &[usize], coefficients: &[Rational]) -> Vec<Vec<Rational>> {
        let at = |infoset: usize| {
            let ways = self.ways(infoset);
            let order = |(trembles, constant): &Way| {
                constant.is_positive().then(|| trembles.iter().map(|&s| orders[s]).sum::<usize>())
            };
            let lowest = ways.iter().filter_map(order).min();
            let weight = |way: &Way| match order(way) == lowest {
                true => way.0.iter().fold(way.1.clone(), |all, &s| all * &coefficients[s]),
                false => Rational::ZERO,
            };
            let even = || vec![Rational::new(1, ways.len() as i64); ways.len()];
            shares(&Vec::from_iter(ways.iter().map(weight))).unwrap_or_else(even)
        };
        (0..self.nodes.len()).map(at).collect()
    }

    /// The lead of one action over another at `infoset`, as a polynomial in the trembles on the way there, without
    /// those that all its nodes need. Each node has its monomial, also where the coefficient is 0.
    pub fn lead(&self, infoset: usize, actions: [usize; 2]) -> Polynomial {
        let (game, mut lead) = (self.game, Polynomial::default());
        let mut ways: Vec<_> = self.nodes[infoset].iter().zip(self.ways(infoset)).collect();
        ways.retain(|(_, way)| way.1.is_positive());
        for &(&node, (ref trembles, ref constant)) in &ways {
            let is_common = |s: &usize| ways.iter().all(|(_, way)| way.0.binary_search(s).is_ok());
            let trembles: Vec<usize> = trembles.iter().copied().filter(|s| !is_common(s)).collect();
            let child = |action: usize| game.children(node).nth(action).unwrap_or(node);
            let [a, b] =
                actions.map(|action| self.value(child(action), game.infosets()[infoset].player()));
            *lead.0.entry((trembles.len(), trembles)).or_default() += constant * (a - b);
        }
        lead
    }

    /// What `player` gains by a best reply from these weighted nodes on, up to the `stops`, with a sentence on it.
    fn best_reply(
        &self,
        player: usize,
        starts: &[(usize, Rational)],
        stops: &[bool],
    ) -> Result<(), VerifyError> {
        let (game, mut paid) = (self.game, BTreeMap::<Option<usize>, Rational>::new());
        let mut pending: Vec<_> =
            starts.iter().map(|(node, weight)| (*node, weight.clone(), None)).collect();
        let mut parents = BTreeMap::new();
        while let Some((node, reach, last)) = pending.pop() {
            self.cancel.check()?;
            let children = game.children(node).enumerate().filter(|_| !reach.is_zero());
            match game.node(node) {
                kind if matches!(kind, Node::Leaf(_))
                    || (stops.get(node) == Some(&true) && node != starts[0].0) =>
                {
                    *paid.entry(last).or_default() += &reach * self.value(node, player);
                }
                Node::Decision(infoset) if game.infosets()[infoset].player() == player => {
                    let first = game.infosets()[infoset].sequences().start;
                    parents.insert(infoset, last);
                    pending.extend(
                        children
                            .map(|(action, child)| (child, reach.clone(), Some(first + action))),
                    );
                }
                _ => pending.extend(
                    children.map(|(a, child)| (child, &reach * self.probability(node, a), last)),
                ),
            }
        }
        let mut best = BTreeMap::new();
        for (&infoset, &parent) in parents.iter().rev() {
            let value = |(action, s)| {
                (
                    paid.get(&Some(s)).cloned().unwrap_or_default(),
                    self.advice[infoset].probability(action),
                    s,
                )
            };
            let (most, _, sequence) = game.infosets()[infoset]
                .sequences()
                .enumerate()
                .map(value)
                .max()
                .unwrap_or_default();
            *paid.entry(parent).or_default() += most;
            best.insert(infoset, sequence);
        }
        let obeying: Rational =
            starts.iter().map(|(node, weight)| weight * self.value(*node, player)).sum();
        let gain = paid.remove(&None).unwrap_or_default() - obeying;
        if !gain.is_positive() {
            return Ok(());
        }
        let mut plan = Vec::new();
        for (infoset, parent) in parents {
            plan.extend(
                parent.is_none_or(|parent| plan.contains(&parent)).then_some(best[&infoset]),
            );
        }
        plan.retain(|&s| !self.advice[game.sequence(s).0].probability(game.sequence(s).1).is_one());
        let (name, plan) = (game.player_name(player), crate::neighbours::words(game, &plan));
        Err(VerifyError::refuted(format!(
            "{name} gains {} by playing {plan}",
            crate::decimal::short(&gain)
        )))
    }

    /// Checks that nobody gains in the whole game or, for `subgames`, in any. One stage at a time suffices for those.
    pub(crate) fn check_nash(&self, subgames: bool) -> Result<(), VerifyError> {
        let (game, stops) =
            (self.game, if subgames { subgame_roots(self.game) } else { Vec::new() });
        let mut is_possible = vec![true; game.node_count()];
        for node in 0..game.node_count() {
            if let Some((parent, action)) = game.parent(node) {
                let is_ruled_out = matches!(game.node(parent), Node::Chance(_))
                    && self.probability(parent, action).is_zero();
                is_possible[node] = is_possible[parent] && !is_ruled_out;
            }
        }
        let is_root = |&node: &usize| {
            node == 0 || (subgames && stops[node] && game.subtree_end(node) > node + 1)
        };
        for root in (0..game.node_count()).rev().filter(is_root).filter(|&root| is_possible[root]) {
            for player in 0..game.players().len() {
                let checked = self.best_reply(player, &[(root, Rational::ONE)], &stops);
                checked.map_err(|error| match root {
                    0 => error,
                    _ => error
                        .after(&format!("in the subgame after {}", game.history(root).join(", "))),
                })?;
            }
        }
        Ok(())
    }

    /// Checks that `beliefs` follow Bayes' rule on the path, and that the rest of each strategy is a best reply to them.
    pub(crate) fn check_beliefs(&self, beliefs: &[Vec<Rational>]) -> Result<(), VerifyError> {
        let game = self.game;
        let fits = |(own, nodes): (&Vec<Rational>, &Vec<usize>)| {
            own.len() == nodes.len()
                && !own.iter().any(Rational::is_negative)
                && own.iter().sum::<Rational>().is_one()
        };
        if let Some(at) = (0..self.nodes.len())
            .find(|&at| !beliefs.get(at).zip(Some(&self.nodes[at])).is_some_and(fits))
        {
            let (name, nodes) = (game.infoset_title(at), self.nodes[at].len());
            return Err(VerifyError::Incomplete(format!(
                "beliefs at infoset {name}: {nodes} probabilities that sum to 1"
            )));
        }
        for (infoset, own) in beliefs.iter().enumerate() {
            let (name, ways) = (game.infoset_title(infoset), self.ways(infoset));
            let listed = |beliefs: &[Rational]| {
                beliefs.iter().map(crate::decimal::short).collect::<Vec<_>>().join(", ")
            };
            if ways.iter().all(|way| way.1.is_zero()) {
                continue;
            } else if let Some(bayes) = self.bayes(infoset).filter(|bayes| bayes != own) {
                let (own, bayes) = (listed(own), listed(&bayes));
                return Err(VerifyError::refuted(format!(
                    "at infoset {name}, Bayes' rule gives the beliefs {bayes}, not {own}"
                )));
            } else if ways
                .iter()
                .zip(own)
                .any(|(way, belief)| way.1.is_zero() && belief.is_positive())
            {
                return Err(VerifyError::refuted(format!(
                    "at infoset {name}, a node is believed that chance rules out"
                )));
            }
            let starts: Vec<_> =
                self.nodes[infoset].iter().copied().zip(own.iter().cloned()).collect();
            let checked = self.best_reply(game.infosets()[infoset].player(), &starts, &[]);
            checked.map_err(|error| {
                error.after(&format!("at infoset {name}, with the beliefs {}", listed(own)))
            })?;
        }
        Ok(())
    }

    /// Checks that `device`, whose profile this is, shows it to be of `concept`.
    pub(crate) fn check(&self, device: &Device, concept: &Description) -> Result<(), VerifyError> {
        if concept.evidence != Evidence::Beliefs {
            return self.check_nash(concept.evidence == Evidence::Subgames);
        }
        let beliefs = device.beliefs.as_ref().ok_or_else(|| crate::verify::missing("beliefs"))?;
        self.check_beliefs(beliefs)?;
        match (concept.trembling, &device.witness) {
            (Trembling::Nobody, _) => Ok(()),
            (_, Some(witness)) => self.check_consistency(beliefs, &witness.trembles),
            (_, None) => Err(crate::verify::missing("trembles that give its beliefs")),
        }
    }
}

/// `weights` divided by their sum, unless that is 0.
pub fn shares(weights: &[Rational]) -> Option<Vec<Rational>> {
    let total: Rational = weights.iter().sum();
    total.is_positive().then(|| weights.iter().map(|weight| weight / &total).collect())
}
