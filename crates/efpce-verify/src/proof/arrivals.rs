//! The likeliest ways in which trembles can lead to one of some recommendations, the *suspects*.
//!
//! An **arrival** is a pure profile with a set of trembles, under which play comes to a suspect, and under no
//! proper subset of which it does. However trembles depend on what was heard, the nodes at which one arrival meets
//! suspects keep the proportions of chance, and every other way is negligible beside some arrival. So if
//! deviations from the suspects gain in sum at every arrival, no suspect is ever given. `docs/theory.md` proves it.
//!
//! All arrivals are covered by branch and bound. The bound lets each node choose its own recommendation, and an
//! infoset whose nodes disagree is split. Payoffs are whole numbers, rounded in favour of obeying.

use std::collections::HashMap;

use efpce_game::proof::{Departure, Incentive};
use efpce_game::{Game, Guarantee, Informed, Node};
use efpce_num::{Cancel, Rational};

use super::lagrangian::Checked;
use super::survivors::Survivors;
use crate::endings::{Ending, endings};
use crate::verdict::VerifyError;

/// The largest term of a sum is scaled to 2 to this power.
const BITS: i32 = 60;

/// An arrival, without its trembles.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrival {
    /// The action that is recommended at each infoset.
    pub actions: Vec<usize>,
    /// The nodes at which play meets a suspect, ascending.
    pub nodes: Vec<usize>,
}

/// The arrivals at some suspects, with the deviations that are to gain there.
pub struct Arrivals<'a> {
    game: &'a Game,
    survivors: &'a Survivors,
    is_suspect: Vec<bool>,
    /// For each node, how many before it have a suspect; and how many have a sequence that is off the path.
    marks: Vec<[usize; 2]>,
    /// The deviation from each suspect that has one.
    deviations: HashMap<usize, Deviation<'a>>,
    endings: Vec<Ending<'a>>,
    scale: Rational,
    /// What each follower adds at each leaf that it has come to so far.
    terms: HashMap<(Follower, usize), i128>,
}

struct Deviation<'a> {
    player: usize,
    weight: &'a Rational,
    flow: HashMap<usize, &'a Rational>,
}

/// A continuation from a suspect: its player obeys, or deviates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Follower {
    suspect: usize,
    obeys: bool,
}

/// Who comes to a node.
struct Visit {
    node: usize,
    /// The choice under which they do.
    choice: usize,
    /// If play comes there, after how many of the trembles.
    trembled: Option<usize>,
    followers: Vec<Follower>,
}

/// One recommendation at one node. The first choice stands for the root.
struct Choice {
    /// The place of its node among the forks.
    fork: usize,
    sequence: usize,
    /// The node, if play meets a suspect with this choice.
    meeting: Option<usize>,
    /// What the leaves add that come before any further fork.
    value: i128,
}

/// The choices of all nodes that matter under one set of trembles, each after those above it.
struct Tree {
    choices: Vec<Choice>,
    /// For each node with a recommendation that matters, the choice above it and its first choice.
    forks: Vec<(usize, usize)>,
}

fn spend(work: &mut usize, cost: usize) -> Result<(), VerifyError> {
    let too_many =
        || VerifyError::TooLarge("too many ways lead to the recommendations ruled out".into());
    *work = work.checked_sub(cost).ok_or_else(too_many)?;
    Ok(())
}

impl<'a> Arrivals<'a> {
    /// The arrivals at `suspects` by profiles of `survivors`. Each of `incentives` must leave at another suspect.
    pub fn new(
        game: &'a Game,
        survivors: &'a Survivors,
        suspects: &[usize],
        incentives: &'a [Incentive],
    ) -> Result<Self, VerifyError> {
        let mut is_suspect = vec![false; game.sequence_count()];
        for &suspect in suspects {
            if suspect >= is_suspect.len() || survivors.nodes[game.sequence(suspect).0].is_empty() {
                return Err(VerifyError::malformed(
                    "the proof rules out a sequence that no play comes to",
                ));
            }
            is_suspect[suspect] = true;
        }
        let mut deviations = HashMap::new();
        for incentive in incentives {
            let player = Checked::new(game, Guarantee::Efce, incentive)?.player;
            let flow = incentive.flow.iter().filter(|(_, prob)| !prob.is_zero());
            let flow = flow.map(|(sequence, prob)| (*sequence, prob)).collect();
            let own = Deviation { player, weight: &incentive.weight, flow };
            if !matches!(incentive.departure, Departure::Advised(s) if is_suspect[s] && deviations.insert(s, own).is_none())
            {
                return Err(VerifyError::refuted(
                    "each deviation must leave at another sequence that is ruled out",
                ));
            }
        }
        let mut marks = vec![[0, 0]];
        for node in 0..game.node_count() {
            let has = |set: &[bool]| matches!(game.node(node), Node::Decision(at) if set[game.infosets()[at].sequences()].contains(&true));
            let [suspects, off_path] = marks[node];
            marks.push([
                suspects + usize::from(has(&is_suspect)),
                off_path + usize::from(has(&survivors.off_path)),
            ]);
        }
        let heaviest = incentives.iter().map(|own| own.weight.clone()).max().unwrap_or_default();
        let largest =
            heaviest * game.leaves().flatten().map(Rational::abs).max().unwrap_or_default();
        let scale = if largest.is_zero() { largest } else { Rational::from(2).pow(BITS) / largest };
        let (endings, terms) = (endings(game), HashMap::new());
        Ok(Self { game, survivors, is_suspect, marks, deviations, endings, scale, terms })
    }

    /// An arrival at which the deviations may gain nothing in sum, and whose play meets `suspect` with no other
    /// before it; `None` if there is none. Each node visited is taken from `work`.
    pub fn obeyed(
        &mut self,
        suspect: usize,
        work: &mut usize,
        cancel: &Cancel,
    ) -> Result<Option<Arrival>, VerifyError> {
        let (game, survivors) = (self.game, self.survivors);
        for &node in
            survivors.nodes[game.sequence(suspect).0].iter().filter(|_| survivors.allowed[suspect])
        {
            let above = std::iter::successors(game.parent(node), |(at, _)| game.parent(*at));
            let moves = above.filter_map(|(at, action)| match game.node(at) {
                Node::Decision(infoset) => {
                    Some(game.infosets()[infoset].sequences().start + action)
                }
                Node::Chance(_) | Node::Leaf(_) => None,
            });
            let moves: Vec<usize> = moves.collect();
            // For each move so far on the way to the node, whether it is a tremble.
            let mut open = vec![Vec::new()];
            while let Some(kinds) = open.pop() {
                cancel.check()?;
                if let Some(&played) = moves.get(kinds.len()) {
                    spend(work, moves.len())?;
                    let is_innocent = |s: usize| survivors.allowed[s] && !self.is_suspect[s];
                    // The state never trembles.
                    let may_tremble = played < game.real_sequences()
                        && self.siblings(played).any(|s| s != played && is_innocent(s));
                    let possible = [(true, may_tremble), (false, is_innocent(played))];
                    open.extend(
                        possible
                            .into_iter()
                            .filter(|own| own.1)
                            .map(|own| [&kinds[..], &[own.0]].concat()),
                    );
                    continue;
                }
                let (mut allowed, mut trembles) = (survivors.allowed.clone(), Vec::new());
                spend(work, allowed.len() / 64)?;
                for (played, is_tremble) in
                    moves.iter().copied().zip(kinds).chain([(suspect, false)])
                {
                    trembles.extend(is_tremble.then_some(played));
                    self.siblings(played).for_each(|s| allowed[s] &= (s == played) != is_tremble);
                }
                let tree = self.tree(&allowed, &trembles, work)?;
                if let Some(found) = self.search(&tree, allowed, work, cancel)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn siblings(&self, sequence: usize) -> std::ops::Range<usize> {
        self.game.infosets()[self.game.sequence(sequence).0].sequences()
    }

    /// The choices among `allowed` sequences under which play needs all `trembles` to meet a suspect, and some to
    /// leave the path.
    fn tree(
        &mut self,
        allowed: &[bool],
        trembles: &[usize],
        work: &mut usize,
    ) -> Result<Tree, VerifyError> {
        let game = self.game;
        let mut choices = vec![Choice { fork: 0, sequence: 0, meeting: None, value: 0 }];
        let mut forks = Vec::new();
        let mut visits =
            vec![Visit { node: 0, choice: 0, trembled: Some(0), followers: Vec::new() }];
        while let Some(Visit { node, choice, trembled, followers }) = visits.pop() {
            let is_below =
                |kind: usize| self.marks[game.subtree_end(node)][kind] > self.marks[node][kind];
            let trembled = trembled.filter(|&count| is_below(0) || (count == 0 && is_below(1)));
            if trembled.is_none() && followers.is_empty() {
                continue;
            }
            spend(work, 4 + followers.len())?;
            let set = match game.node(node) {
                Node::Leaf(_) => {
                    choices[choice].value +=
                        followers.iter().map(|&own| self.term(own, node)).sum::<i128>();
                    continue;
                }
                Node::Chance(set) => {
                    let branches = game.children(node).zip(game.chance_sets()[set].odds());
                    for (node, _) in branches.filter(|(_, prob)| !prob.is_zero()) {
                        visits.push(Visit { node, choice, trembled, followers: followers.clone() });
                    }
                    continue;
                }
                Node::Decision(infoset) => &game.infosets()[infoset],
            };
            let is_deaf =
                |own: &Follower| !own.obeys && self.deviations[&own.suspect].player == set.player();
            // Sends everybody on, where `advised` is recommended.
            let mut descend = |choice: usize, advised: Option<usize>, followers: &[Follower]| {
                for (node, played) in game.children(node).zip(set.sequences()) {
                    let is_advised = advised == Some(played);
                    let goes = |own: &&Follower| match is_deaf(own) {
                        true => self.deviations[&own.suspect].flow.contains_key(&played),
                        false => is_advised,
                    };
                    let trembled = trembled.filter(|_| is_advised || trembles.contains(&played));
                    let trembled = trembled.map(|count| count + usize::from(!is_advised));
                    visits.push(Visit {
                        node,
                        choice,
                        trembled,
                        followers: followers.iter().filter(goes).copied().collect(),
                    });
                }
            };
            if trembled.is_none() && followers.iter().all(is_deaf) {
                descend(choice, None, &followers);
                continue;
            }
            forks.push((choice, choices.len()));
            for sequence in set.sequences().filter(|&sequence| allowed[sequence]) {
                let meets = trembled.is_some() && self.is_suspect[sequence];
                let leaves_path = trembled == Some(0) && self.survivors.off_path[sequence];
                if leaves_path || (meets && trembled != Some(trembles.len())) {
                    continue;
                }
                let mut followers = followers.clone();
                if meets && self.deviations.contains_key(&sequence) {
                    followers
                        .extend([true, false].map(|obeys| Follower { suspect: sequence, obeys }));
                }
                descend(choices.len(), Some(sequence), &followers);
                choices.push(Choice {
                    fork: forks.len() - 1,
                    sequence,
                    meeting: meets.then_some(node),
                    value: 0,
                });
            }
        }
        Ok(Tree { choices, forks })
    }

    /// What `follower` adds at `leaf` to the gain from obeying, scaled and rounded up.
    fn term(&mut self, follower: Follower, leaf: usize) -> i128 {
        let Self { deviations, endings, scale, terms, .. } = self;
        *terms.entry((follower, leaf)).or_insert_with(|| {
            let ending = &endings[endings.partition_point(|ending| ending.node < leaf)];
            let Deviation { player, weight, flow } = &deviations[&follower.suspect];
            let played = ending.lasts[*player].and_then(|last| flow.get(&last));
            let share = if follower.obeys {
                (*weight).clone()
            } else {
                played.map_or(Rational::ZERO, |prob| -*prob)
            };
            let term = share * &ending.chance * &ending.payoffs[*player] * &*scale;
            i128::from((-(-term).floor()).to_i64().unwrap_or(i64::MAX))
        })
    }

    /// A profile of `allowed` sequences whose choices in `tree` do not sum to less than 0.
    fn search(
        &self,
        tree: &Tree,
        allowed: Vec<bool>,
        work: &mut usize,
        cancel: &Cancel,
    ) -> Result<Option<Arrival>, VerifyError> {
        let mut open = vec![allowed];
        'cases: while let Some(mut allowed) = open.pop() {
            cancel.check()?;
            spend(work, tree.choices.len())?;
            let Some(best) = tree.best(&allowed) else { continue };
            let (mut chosen, mut nodes) = (vec![None; self.game.infosets().len()], Vec::new());
            for &Choice { sequence, meeting, .. } in best {
                let earlier = *chosen[self.game.sequence(sequence).0].get_or_insert(sequence);
                if earlier != sequence {
                    let mut without = allowed.clone();
                    without[earlier] = false;
                    self.siblings(earlier).for_each(|s| allowed[s] = s == earlier);
                    open.extend([without, allowed]);
                    continue 'cases;
                }
                nodes.extend(meeting);
            }
            let action = |(set, chosen): (&efpce_game::Infoset, Option<usize>)| {
                let sequence = chosen.or(set.sequences().find(|&s| allowed[s]));
                sequence.map_or(0, |sequence| sequence - set.sequences().start)
            };
            nodes.sort_unstable();
            return Ok(Some(Arrival {
                actions: self.game.infosets().iter().zip(chosen).map(action).collect(),
                nodes,
            }));
        }
        Ok(None)
    }
}

impl Tree {
    /// The best choices if each node makes its own among `allowed` sequences, unless they sum to less than 0, or
    /// some node has none.
    fn best(&self, allowed: &[bool]) -> Option<Vec<&Choice>> {
        let mut values: Vec<Option<i128>> =
            self.choices.iter().map(|own| Some(own.value)).collect();
        let (mut picks, mut end) = (vec![None; self.forks.len()], self.choices.len());
        for (fork, &(above, first)) in self.forks.iter().enumerate().rev() {
            let open = (first..end).filter(|&choice| allowed[self.choices[choice].sequence]);
            picks[fork] = open.max_by_key(|&choice| values[choice]);
            values[above] =
                values[above].zip(picks[fork].and_then(|pick| values[pick])).map(|(a, b)| a + b);
            end = first;
        }
        values[0].filter(|&value| value >= 0)?;
        let (mut is_made, mut made) = (vec![true; self.choices.len()], Vec::new());
        for (place, choice) in self.choices.iter().enumerate().skip(1) {
            is_made[place] =
                is_made[self.forks[choice.fork].0] && picks[choice.fork] == Some(place);
            made.extend(is_made[place].then_some(choice));
        }
        Some(made)
    }
}
