//! Obedience constraints as polynomials, in which trembles and probabilities may be variables.
//!
//! A play meets an infoset at most once, so a constraint is linear in each variable. It can have
//! exponentially many terms, of which only those that a [`Truncation`] keeps are ever made.

mod cases;
mod polynomial;

use std::collections::HashMap;
use std::rc::Rc;

pub use cases::Case;
use efpce_game::concept::{Description, Trembling};
use efpce_game::{Component, Game, Informed, Node};
use efpce_num::{Cancel, Rational};
pub use polynomial::{Monomial, Polynomial, Truncation, is_proper_multiple};

use crate::dominance::reachable_nodes;
use crate::verdict::VerifyError;

/// The most variables, over all terms, that are made for one check: some seconds' worth.
const MOST_WORK: usize = 100_000_000;

/// How obedient players act.
pub enum Variables {
    /// Each tremble η(I,r,a) of the extended game is a variable of order 1.
    ByHistory,
    /// β = η + (1 − η(I)) · ρ, whatever was heard.
    ByAction {
        /// η by sequence.
        trembles: Vec<Polynomial>,
        /// ρ by sequence, where it replaces every component's own.
        shared: HashMap<usize, Polynomial>,
    },
}

/// An action, the history that its player has heard by then, and the probability of both.
type Move = (usize, usize, Rc<Polynomial>);

/// One way to a node of an infoset. Its probability is `trembles` times all the `factors`.
#[derive(Clone)]
pub struct Arrival {
    node: usize,
    component: usize,
    /// Each player's history, by its number.
    heard: Vec<usize>,
    trembles: Polynomial,
    factors: Vec<Rc<Polynomial>>,
}

impl Arrival {
    /// No term that it adds to a constraint has a lower order.
    fn order(&self) -> usize {
        self.trembles.order().unwrap_or(0)
    }
}

/// Expands the constraints of one device.
pub struct Expansion<'a> {
    game: &'a Game,
    components: &'a [Component],
    variables: Variables,
    /// Whether the deviator's own later trembles count.
    is_own_feared: bool,
    nodes: Vec<Vec<usize>>,
    /// A history is a shorter one and a recommended sequence; 0 is the empty one. A variable η(I,r,a) has the
    /// number of r followed by the sequence played.
    histories: Vec<(usize, usize)>,
    numbers: HashMap<(usize, usize), usize>,
    moves: HashMap<([usize; 3], bool), Rc<[Move]>>,
    /// What is left of the work allowed.
    work: usize,
    cancel: &'a Cancel,
}

impl<'a> Expansion<'a> {
    /// The `components` must fit `game`.
    pub fn new(
        game: &'a Game,
        components: &'a [Component],
        variables: Variables,
        trembling: Trembling,
        cancel: &'a Cancel,
    ) -> Self {
        let is_own_feared = trembling == Trembling::Everybody;
        let (nodes, histories) = (reachable_nodes(game), vec![(0, 0)]);
        let (numbers, moves) = Default::default();
        let work = MOST_WORK;
        Self {
            game,
            components,
            variables,
            is_own_feared,
            nodes,
            histories,
            numbers,
            moves,
            work,
            cancel,
        }
    }

    /// The expansion in which every tremble that `concept` allows is a variable. Without a mediator they go by action.
    pub fn in_all_trembles(
        game: &'a Game,
        components: &'a [Component],
        concept: &Description,
        cancel: &'a Cancel,
    ) -> Self {
        let each = (0..game.sequence_count())
            .map(|sequence| Polynomial::term(Rational::ONE, 1, Some(sequence)));
        let variables = match concept.is_uncorrelated {
            true => Variables::ByAction { trembles: each.collect(), shared: HashMap::new() },
            false => Variables::ByHistory,
        };
        Self::new(game, components, variables, concept.trembling, cancel)
    }

    /// The sequence that the tremble with this number plays, in an expansion in all trembles.
    pub fn tremble(&self, variable: usize) -> usize {
        if matches!(self.variables, Variables::ByHistory) {
            self.histories[variable].1
        } else {
            variable
        }
    }

    fn number(&mut self, history: usize, sequence: usize) -> usize {
        *self.numbers.entry((history, sequence)).or_insert_with(|| {
            self.histories.push((history, sequence));
            self.histories.len() - 1
        })
    }

    fn moves(
        &mut self,
        component: usize,
        infoset: usize,
        heard: usize,
        is_steady: bool,
    ) -> Rc<[Move]> {
        let key = ([component, infoset, heard], is_steady);
        if let Some(known) = self.moves.get(&key) {
            return known.clone();
        }
        let (own, minus) = (self.game.infosets()[infoset].sequences(), -Rational::ONE);
        let (lottery, mut moves) = (&self.components[component].advice[infoset], Vec::new());
        if self.game.state_infoset() == Some(infoset) {
            // The state never trembles.
            let drawn =
                |(state, probability)| (state, 0, Rc::new(Polynomial::constant(probability)));
            moves.extend(lottery.support().map(drawn));
        } else if let Variables::ByAction { trembles, shared } = &self.variables {
            let mut room = Polynomial::constant(Rational::ONE);
            trembles[own.clone()].iter().for_each(|tremble| room.add_scaled(&minus, tremble));
            for (action, sequence) in own.enumerate() {
                let fixed = Polynomial::constant(lottery.probability(action));
                let advised = shared.get(&sequence).unwrap_or(&fixed);
                let mut played = room.times(advised, &mut Truncation::at(usize::MAX));
                played.add_scaled(&Rational::ONE, &trembles[sequence]);
                moves.push((action, 0, Rc::new(if is_steady { advised.clone() } else { played })));
            }
        } else {
            for (advice, probability) in lottery.support() {
                let heard = self.number(heard, own.start + advice);
                let mut obeying = Polynomial::constant(probability.clone());
                for (action, sequence) in
                    own.clone().enumerate().filter(|(a, _)| *a != advice && !is_steady)
                {
                    let variable = Some(self.number(heard, sequence));
                    let trembling = Polynomial::term(probability.clone(), 1, variable);
                    obeying.add_scaled(&minus, &trembling);
                    moves.push((action, heard, Rc::new(trembling)));
                }
                moves.push((advice, heard, Rc::new(obeying)));
            }
        }
        self.moves.entry(key).or_insert(moves.into()).clone()
    }

    fn spend(&mut self, made: &Polynomial) -> Result<(), VerifyError> {
        let work = made.0.keys().map(|(_, variables)| 8 + variables.len()).sum::<usize>() + 1;
        let too_large = || VerifyError::TooLarge("the constraints have too many terms".into());
        self.work = self.work.checked_sub(work).ok_or_else(too_large)?;
        Ok(self.cancel.check()?)
    }

    /// The ways in which chance and the others bring the player of `case` to its infoset.
    pub fn arrivals(&mut self, case: &Case) -> Result<Vec<Arrival>, VerifyError> {
        let (game, mut all) = (self.game, Vec::new());
        let player = game.infosets()[case.infoset].player();
        let mut heard = vec![0; game.players().len()];
        if matches!(self.variables, Variables::ByHistory) {
            heard[player] = case.heard.iter().rfold(0, |history, &s| self.number(history, s));
        }
        for node in self.nodes[case.infoset].clone() {
            let start = |(component, weight): &(usize, Rational)| {
                let (heard, trembles) = (heard.clone(), Polynomial::constant(weight.clone()));
                Arrival { node, component: *component, heard, trembles, factors: Vec::new() }
            };
            let mut arrivals: Vec<Arrival> = case.posterior.iter().map(start).collect();
            let back = std::iter::successors(game.parent(node), |&(above, _)| game.parent(above));
            for (above, action) in back.collect::<Vec<_>>().into_iter().rev() {
                for arrival in std::mem::take(&mut arrivals) {
                    self.follow(arrival, player, above, action, &mut arrivals)?;
                }
            }
            all.append(&mut arrivals);
        }
        Ok(all)
    }

    /// Adds to `longer` each way in which `arrival` goes on by `action` at `node`.
    fn follow(
        &mut self,
        mut arrival: Arrival,
        player: usize,
        node: usize,
        action: usize,
        longer: &mut Vec<Arrival>,
    ) -> Result<(), VerifyError> {
        match self.game.node(node) {
            Node::Decision(infoset) if self.game.infosets()[infoset].player() != player => {
                let mover = self.game.infosets()[infoset].player();
                let moves = self.moves(arrival.component, infoset, arrival.heard[mover], false);
                let taken: Vec<&Move> = moves.iter().filter(|own| own.0 == action).collect();
                let copies = std::iter::repeat_n(arrival, taken.len());
                for (mut next, (_, heard, probability)) in copies.zip(taken) {
                    next.heard[mover] = *heard;
                    if probability.order() == Some(0) {
                        next.factors.push(probability.clone());
                    } else {
                        next.trembles =
                            next.trembles.times(probability, &mut Truncation::at(usize::MAX));
                    }
                    self.spend(&next.trembles)?;
                    longer.push(next);
                }
                return Ok(());
            }
            Node::Chance(set) => {
                let probability = &self.game.chance_sets()[set].odds()[action];
                arrival.trembles.0.values_mut().for_each(|own| *own *= probability);
            }
            Node::Decision(_) | Node::Leaf(_) => {}
        }
        longer.push(arrival);
        Ok(())
    }

    /// What `truncation` keeps of the lead of one action over another, summed over some `arrivals`.
    ///
    /// The trembles on the way come first, so that little is made in vain. The other factors come last,
    /// when ties have cancelled.
    pub fn lead(
        &mut self,
        arrivals: &[Arrival],
        actions: [usize; 2],
        truncation: &mut Truncation,
    ) -> Result<Polynomial, VerifyError> {
        let mut sum = Polynomial::default();
        for arrival in arrivals {
            let mut lead = Polynomial::default();
            for (action, sign) in actions.into_iter().zip([1, -1]) {
                let reach = arrival.trembles.times(&Polynomial::constant(sign.into()), truncation);
                self.add_payoff(arrival, action, reach, truncation, &mut lead)?;
            }
            for factor in &arrival.factors {
                lead = lead.times(factor, truncation);
                self.spend(&lead)?;
            }
            sum.add_scaled(&Rational::ONE, &lead);
        }
        Ok(sum)
    }

    /// The terms of the lowest order in that lead; none if it is identically zero.
    pub fn leading(
        &mut self,
        arrivals: &[Arrival],
        actions: [usize; 2],
    ) -> Result<Polynomial, VerifyError> {
        let lowest = arrivals.iter().map(Arrival::order).min().unwrap_or(0);
        let mut truncation = Truncation::at(lowest);
        loop {
            let mut lead = self.lead(arrivals, actions, &mut truncation)?;
            match (lead.order(), truncation.dropped.take()) {
                (None, Some(higher)) => {
                    truncation.order = higher.max(2 * truncation.order - lowest)
                }
                (order, _) => {
                    lead.0.retain(|(own, _), _| Some(*own) == order);
                    return Ok(lead);
                }
            }
        }
    }

    /// The terms of that lead whose trembles are no proper multiple of another term's. Each tremble must be
    /// a variable of order 1, and come after the variables of order 0.
    pub fn front(
        &mut self,
        arrivals: &[Arrival],
        actions: [usize; 2],
    ) -> Result<Polynomial, VerifyError> {
        let mut truncation = Truncation::at(arrivals.iter().map(Arrival::order).min().unwrap_or(0));
        loop {
            let front = self.lead(arrivals, actions, &mut truncation)?;
            let Some(higher) = truncation.dropped.take() else { return Ok(front) };
            let trembles =
                |(order, variables): &Monomial| variables[variables.len() - order..].to_vec();
            (truncation.order, truncation.covers) =
                (higher, front.0.keys().map(trembles).collect());
            truncation.covers.dedup();
        }
    }

    /// Adds to `sum` the expected payoff of playing `action` on `arrival`, times `reach`.
    fn add_payoff(
        &mut self,
        arrival: &Arrival,
        action: usize,
        reach: Polynomial,
        truncation: &mut Truncation,
        sum: &mut Polynomial,
    ) -> Result<(), VerifyError> {
        let game = self.game;
        let Node::Decision(first) = game.node(arrival.node) else { return Ok(()) };
        let mut pending =
            vec![(game.children(arrival.node).nth(action), arrival.heard.clone(), reach)];
        while let Some((node, heard, reach)) = pending.pop() {
            self.spend(&reach)?;
            let Some(node) = node.filter(|_| reach.order().is_some()) else { continue };
            match game.node(node) {
                Node::Leaf(payoffs) => {
                    sum.add_scaled(&payoffs[game.infosets()[first].player()], &reach)
                }
                Node::Chance(set) => {
                    for (child, p) in game.children(node).zip(game.chance_sets()[set].odds()) {
                        let reach = reach.times(&Polynomial::constant(p.clone()), truncation);
                        pending.push((Some(child), heard.clone(), reach));
                    }
                }
                Node::Decision(infoset) => {
                    let mover = game.infosets()[infoset].player();
                    let is_steady = !self.is_own_feared && mover == game.infosets()[first].player();
                    let children: Vec<usize> = game.children(node).collect();
                    for (action, history, p) in
                        self.moves(arrival.component, infoset, heard[mover], is_steady).iter()
                    {
                        let mut heard = heard.clone();
                        heard[mover] = *history;
                        pending.push((Some(children[*action]), heard, reach.times(p, truncation)));
                    }
                }
            }
        }
        Ok(())
    }
}
