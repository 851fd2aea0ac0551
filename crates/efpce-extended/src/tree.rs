//! Builds the extended game in preorder, with a stack of steps in place of recursion.

use std::collections::HashMap;

use efpce_game::{
    ChanceHandle, Component, Game, GameBuilder, GameError, InfosetHandle, Lottery, Node, Trembles,
};
use efpce_num::Rational;

use crate::names;

/// All that a player knows at an infoset of the extended game.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ExtendedInfoset {
    infoset: usize,
    advice: usize,
    past: Past,
}

/// A player's last infoset of the extended game, and what they chose there.
type Past = Option<(usize, usize)>;

/// What remains to be added to the tree.
enum Step {
    /// Add this node of the game, and its subtree.
    Enter(usize),
    /// Add the decision at this node, after this advice.
    Decide { node: usize, infoset: usize, advice: usize },
    /// Add what follows this choice.
    Act { node: usize, infoset: usize, chosen: usize },
    /// Set the past of this player, on the way down or back up.
    Remember { player: usize, past: Past },
}

/// A move of chance that many nodes share.
#[derive(PartialEq, Eq, Hash)]
enum SharedChance {
    Own { set: usize },
    Advice { component: usize, infoset: usize },
    Tremble { infoset: usize, chosen: usize },
}

/// The extended game while it is built.
struct ExtendedTree<'a> {
    game: &'a Game,
    components: &'a [Component],
    /// η by sequence, if players tremble.
    bounds: Option<Vec<Rational>>,
    tree: GameBuilder,
    steps: Vec<Step>,
    pasts: Vec<Past>,
    infosets: Vec<(ExtendedInfoset, InfosetHandle)>,
    numbers: HashMap<ExtendedInfoset, usize>,
    chance_sets: HashMap<SharedChance, ChanceHandle>,
}

pub(crate) fn build(
    game: &Game,
    components: &[Component],
    trembles: Option<(&Trembles, &Rational)>,
) -> Result<Game, GameError> {
    let mut tree = GameBuilder::new(game.players())?;
    let at = trembles.map_or(String::new(), |(_, epsilon)| format!(", at epsilon = {epsilon}"));
    tree.title(format!("{} (extended by a mediator{at})", game.title()).trim_start());
    let branch = |(k, c): (usize, &Component)| (names::draw(game, c, k), c.weight.clone());
    let root = tree.chance_set("mediator", components.iter().enumerate().map(branch))?;
    tree.chance(root)?;
    let mut extended = ExtendedTree {
        game,
        components,
        bounds: trembles.map(|(trembles, epsilon)| trembles.at(game, epsilon)),
        tree,
        steps: Vec::new(),
        pasts: vec![None; game.players().len()],
        infosets: Vec::new(),
        numbers: HashMap::new(),
        chance_sets: HashMap::new(),
    };
    for (component, drawn) in components.iter().enumerate() {
        extended.enter(crate::draws::start(game, drawn), component)?;
        while let Some(step) = extended.steps.pop() {
            match step {
                Step::Enter(node) => extended.enter(node, component)?,
                Step::Decide { node, infoset, advice } => extended.decide(node, infoset, advice)?,
                Step::Act { node, infoset, chosen } => extended.tremble(node, infoset, chosen)?,
                Step::Remember { player, past } => extended.pasts[player] = past,
            }
        }
    }
    extended.tree.finish()
}

impl ExtendedTree<'_> {
    /// Schedules `steps` to be done next, in order.
    fn next(&mut self, steps: impl IntoIterator<Item = Step>) {
        let start = self.steps.len();
        self.steps.extend(steps);
        self.steps[start..].reverse();
    }

    fn chance(
        &mut self,
        shared: SharedChance,
        declare: impl FnOnce(&mut GameBuilder) -> Result<ChanceHandle, GameError>,
    ) -> Result<(), GameError> {
        let handle =
            self.chance_sets.get(&shared).map_or_else(|| declare(&mut self.tree), |h| Ok(*h))?;
        self.chance_sets.insert(shared, handle);
        self.tree.chance(handle).map(drop)
    }

    fn enter(&mut self, node: usize, component: usize) -> Result<(), GameError> {
        let game = self.game;
        match game.node(node) {
            Node::Leaf(payoffs) => self.tree.leaf(payoffs.iter().cloned()).map(drop),
            Node::Chance(set) => {
                let own = &game.chance_sets()[set];
                let branches = own.actions().iter().zip(own.odds().iter().cloned());
                self.next(game.children(node).map(Step::Enter));
                self.chance(SharedChance::Own { set }, |tree| {
                    tree.chance_set(own.label(), branches)
                })
            }
            Node::Decision(infoset) => {
                let lottery = &self.components[component].advice[infoset];
                if let Lottery::Certain(advice) = lottery {
                    return self.decide(node, infoset, *advice);
                }
                self.next(lottery.support().map(|(advice, _)| Step::Decide {
                    node,
                    infoset,
                    advice,
                }));
                let branches = lottery.support().map(|(a, p)| (game.action_name(infoset, a), p));
                self.chance(SharedChance::Advice { component, infoset }, |tree| {
                    tree.chance_set(&format!("advice at {}", game.infoset_name(infoset)), branches)
                })
            }
        }
    }

    fn decide(&mut self, node: usize, infoset: usize, advice: usize) -> Result<(), GameError> {
        let (game, trembling) = (self.game, self.bounds.is_some());
        let set = &game.infosets()[infoset];
        let (player, past) = (set.player(), self.pasts[set.player()]);
        let knowledge = ExtendedInfoset { infoset, advice, past };
        let number = *self.numbers.entry(knowledge).or_insert(self.infosets.len());
        if number == self.infosets.len() {
            let handle = self.tree.infoset(player, &self.label(knowledge), set.actions())?;
            self.infosets.push((knowledge, handle));
        }
        let choices = game.children(node).enumerate().flat_map(|(chosen, child)| {
            let then =
                if trembling { Step::Act { node, infoset, chosen } } else { Step::Enter(child) };
            [Step::Remember { player, past: Some((number, chosen)) }, then]
        });
        self.next(choices.chain([Step::Remember { player, past }]));
        self.tree.decision(self.infosets[number].1).map(drop)
    }

    fn tremble(&mut self, node: usize, infoset: usize, chosen: usize) -> Result<(), GameError> {
        let game = self.game;
        let sequences = game.infosets()[infoset].sequences();
        let mut probabilities =
            self.bounds.as_ref().map_or(Vec::new(), |all| all[sequences].to_vec());
        // β(a) = η(a), and the chosen action also gets the rest, 1 − Σ η.
        let steady = Rational::ONE - probabilities.iter().sum::<Rational>();
        probabilities[chosen] += steady;
        self.next(game.children(node).map(Step::Enter));
        self.chance(SharedChance::Tremble { infoset, chosen }, |tree| {
            let (place, action) = (game.infoset_name(infoset), game.action_name(infoset, chosen));
            let names = (0..probabilities.len()).map(|action| game.action_name(infoset, action));
            tree.chance_set(&format!("tremble at {place} from {action}"), names.zip(probabilities))
        })
    }

    fn label(&self, now: ExtendedInfoset) -> String {
        let mut heard = vec![(now.infoset, now.advice)];
        let mut chosen = Vec::new();
        let mut past = now.past;
        while let Some((number, choice)) = past.filter(|_| heard.len() < names::ACTIONS_SHOWN) {
            let then = self.infosets[number].0;
            heard.push((then.infoset, then.advice));
            chosen.push((then.infoset, choice));
            past = then.past;
        }
        // Without trembles, the infoset itself tells what was chosen.
        if self.bounds.is_none() || chosen == heard[1..] {
            chosen.clear();
        }
        heard.reverse();
        chosen.reverse();
        names::infoset(self.game, now.infoset, &heard, &chosen, past.is_some())
    }
}
