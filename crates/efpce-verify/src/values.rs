//! Counterfactual values: one pass down the tree, and one up a player's infosets.

use std::borrow::Cow;

use efpce_game::{Game, Node};
use efpce_num::{Cancel, Cancelled, Rational, Scalar};
use rayon::prelude::*;

use crate::play::Play;
use crate::seat::Seat;

/// Walks over smaller trees are not worth another thread.
pub(crate) const PARALLEL_NODES: usize = 512;

/// What one player's sequences are worth under one component.
pub(crate) struct Values<S> {
    /// By slot, the payoffs weighted by chance's and the others' reach. At first these are the
    /// leaves that follow with no further move of the player; [`fold`](Self::fold) makes it Q.
    pub(crate) q: Vec<S>,
    /// By set, chance's and the others' reach.
    pub(crate) reach: Vec<S>,
    /// By set, the entry of `worth` that its value goes to.
    above: Vec<u32>,
    subgames: Vec<Subgame<S>>,
}

/// A subtree whose values are kept relative to its root, in an entry of `worth` past the slots.
struct Subgame<S> {
    root: u32,
    above: u32,
    reach: Option<S>,
}

struct Frame<'a, S> {
    end: usize,
    /// `None` stands for 1.
    reach: Option<S>,
    slot: usize,
    mover: Mover<'a>,
}

enum Mover<'a> {
    Own { first_slot: usize },
    Other { first_sequence: usize },
    Chance(&'a [Rational]),
}

impl<S: Scalar> Values<S> {
    /// Collects the leaves when sequence `s` is played with probability `odds[s]`.
    ///
    /// Reach starts afresh at each node marked in `roots`, which may be empty. That scales all
    /// values at an infoset by one positive factor, and keeps the numbers small in deep trees.
    pub(crate) fn collect(
        game: &Game,
        seat: &Seat,
        probs: &[Cow<'_, S>],
        roots: &[bool],
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let mut values = Self {
            q: vec![S::zero(); seat.slot_count()],
            reach: vec![S::zero(); seat.infosets.len()],
            above: vec![0; seat.infosets.len()],
            subgames: Vec::new(),
        };
        let mut path: Vec<Frame<'_, S>> = Vec::new();
        let (mut node, mut steps, poll) = (0, 0, poll_mask::<S>());
        while node < game.node_count() {
            if steps & poll == 0 {
                cancel.check()?;
            }
            steps += 1;
            while path.last().is_some_and(|frame| frame.end <= node) {
                path.pop();
            }
            let arrival = match (path.last(), game.parent(node)) {
                (Some(frame), Some((_, action))) => frame.follow(action, probs),
                _ => Some((None, 0)),
            };
            let Some((mut reach, mut slot)) = arrival else {
                node = game.subtree_end(node);
                continue;
            };
            let kind = game.node(node);
            if roots.get(node) == Some(&true) && !matches!(kind, Node::Leaf(_)) {
                let (root, above) = (node as u32, slot as u32);
                values.subgames.push(Subgame { root, above, reach: reach.take() });
                slot = values.q.len();
                values.q.push(S::zero());
            }
            if let Some(mover) = values.visit(game, seat, kind, reach.as_ref(), slot) {
                path.push(Frame { end: game.subtree_end(node), reach, slot, mover });
            }
            node += 1;
        }
        Ok(values)
    }

    #[inline]
    fn visit<'a>(
        &mut self,
        game: &'a Game,
        seat: &Seat,
        node: Node<'a>,
        reach: Option<&S>,
        slot: usize,
    ) -> Option<Mover<'a>> {
        match node {
            Node::Leaf(payoffs) => {
                let payoff = &payoffs[seat.player];
                if !payoff.is_zero() {
                    add_scaled(&mut self.q[slot], reach, &S::from_rational(payoff));
                }
                None
            }
            Node::Chance(set) => Some(Mover::Chance(game.chance_sets()[set].odds())),
            Node::Decision(infoset) => {
                let set = &game.infosets()[infoset];
                if set.player() != seat.player {
                    return Some(Mover::Other { first_sequence: set.sequences().start });
                }
                match reach {
                    Some(reach) => self.reach[set.index()].accumulate(reach),
                    None => self.reach[set.index()].accumulate(&S::one()),
                }
                self.above[set.index()] = slot as u32;
                Some(Mover::Own { first_slot: seat.slots(set.index()).start })
            }
        }
    }

    /// Adds to each sequence what follows it when the player goes on by `odds`.
    pub(crate) fn fold(
        &mut self,
        game: &Game,
        seat: &Seat,
        probs: &[Cow<'_, S>],
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        for (index, &infoset) in seat.infosets.iter().enumerate().rev() {
            if index & poll_mask::<S>() == 0 {
                cancel.check()?;
            }
            let set = &game.infosets()[infoset];
            while let Some(done) = self.subgames.pop_if(|sub| sub.root as usize > set.first_node())
            {
                cancel.check()?;
                let value = self.q.pop().unwrap_or_else(S::zero);
                add_scaled(&mut self.q[done.above as usize], done.reach.as_ref(), &value);
            }
            let above = self.above[index] as usize;
            for (slot, p) in seat.slots(index).zip(&probs[set.sequences()]) {
                let share = self.q[slot].times(p);
                self.q[above].accumulate(&share);
            }
        }
        Ok(())
    }
}

impl<S: Scalar> Frame<'_, S> {
    /// The reach and slot after `action`; `None` if it is never played.
    #[inline]
    fn follow(&self, action: usize, probs: &[Cow<'_, S>]) -> Option<(Option<S>, usize)> {
        let scaled =
            |probs: &S| self.reach.as_ref().map_or_else(|| probs.clone(), |r| r.times(probs));
        let reach = match self.mover {
            Mover::Own { first_slot } => return Some((self.reach.clone(), first_slot + action)),
            Mover::Other { first_sequence } => {
                let probs = &*probs[first_sequence + action];
                (!probs.is_zero()).then(|| scaled(probs))?
            }
            Mover::Chance(probs) => {
                (!probs[action].is_zero()).then(|| scaled(&S::from_rational(&probs[action])))?
            }
        };
        Some((Some(reach), self.slot))
    }
}

/// A walk looks at its [`Cancel`] when its step count has none of these bits. Steps in numbers
/// without a heap are too quick to be worth a look at the clock so often.
pub(crate) fn poll_mask<S>() -> usize {
    if std::mem::needs_drop::<S>() { 15 } else { 4095 }
}

#[inline]
fn add_scaled<S: Scalar>(sum: &mut S, scale: Option<&S>, value: &S) {
    match scale {
        Some(scale) => sum.add_product(scale, value),
        None => sum.accumulate(value),
    }
}

/// `compute` for each component that can be drawn, in parallel; `None` for the others.
pub(crate) fn by_component<S: Scalar, T: Send>(
    play: &Play<S>,
    compute: impl Fn(usize) -> Result<T, Cancelled> + Sync,
) -> Result<Table<T>, Cancelled> {
    let one = |k: usize| (!play.components[k].weight.is_zero()).then(|| compute(k)).transpose();
    let components = 0..play.components.len();
    let rows: Result<_, _> = if components.len() > 1 && play.game.node_count() >= PARALLEL_NODES {
        components.into_par_iter().map(one).collect()
    } else {
        components.map(one).collect()
    };
    rows.map(Table)
}

/// Something for each component that can be drawn.
pub(crate) struct Table<T>(Vec<Option<T>>);

impl<T> std::ops::Index<usize> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, component: usize) -> &T {
        self.0[component].as_ref().expect("only components that are drawn are looked up")
    }
}

/// Q for one player, under each component.
pub(crate) fn obedient<S: Scalar>(
    play: &Play<S>,
    seat: &Seat,
    roots: &[bool],
    cancel: &Cancel,
) -> Result<Table<Values<S>>, Cancelled> {
    by_component(play, |component| {
        let prob = play.behaviour(component);
        let mut values = Values::collect(play.game, seat, &prob, roots, cancel)?;
        let own = if play.perturbation.is_own_feared { prob } else { play.intention(component) };
        values.fold(play.game, seat, &own, cancel)?;
        Ok(values)
    })
}

/// Σ weight · `entry`(component) over a posterior.
#[inline]
pub(crate) fn expected<'a, S: Scalar>(
    posterior: &[(usize, S)],
    entry: impl Fn(usize) -> &'a S,
) -> S {
    let mut sum = S::zero();
    for (component, weight) in posterior {
        sum.add_product(weight, entry(*component));
    }
    sum
}
