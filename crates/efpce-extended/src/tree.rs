//! Builds the extended game in preorder, with a stack of tasks in place of recursion.

use std::collections::HashMap;

use efpce_game::{
    ChanceHandle, Component, Game, GameBuilder, GameError, InfosetHandle, Lottery, Node, Trembles,
};
use efpce_num::Rational;

use crate::names;

/// All that a player knows at an infoset of the extended game.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Knowledge {
    infoset: usize,
    advice: usize,
    past: Past,
}

/// A player's last infoset of the extended game, and what they chose there.
type Past = Option<(usize, usize)>;

enum Task {
    /// Add this node of the game, and its subtree.
    Enter(usize),
    /// Add the decision at this node, after this advice.
    Decide {
        node: usize,
        infoset: usize,
        advice: usize,
    },
    /// Add what follows this choice.
    Act {
        node: usize,
        infoset: usize,
        chosen: usize,
    },
    Remember {
        player: usize,
        past: Past,
    },
}

/// A move of chance that many nodes share.
#[derive(PartialEq, Eq, Hash)]
enum Draw {
    Own { set: usize },
    Advice { component: usize, infoset: usize },
    Tremble { infoset: usize, chosen: usize },
}

struct Grower<'a> {
    game: &'a Game,
    components: &'a [Component],
    /// η by sequence, if players tremble.
    bounds: Option<Vec<Rational>>,
    tree: GameBuilder,
    tasks: Vec<Task>,
    pasts: Vec<Past>,
    infosets: Vec<(Knowledge, InfosetHandle)>,
    numbers: HashMap<Knowledge, usize>,
    draws: HashMap<Draw, ChanceHandle>,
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
    let mut grower = Grower {
        game,
        components,
        bounds: trembles.map(|(trembles, epsilon)| trembles.at(game, epsilon)),
        tree,
        tasks: Vec::new(),
        pasts: vec![None; game.players().len()],
        infosets: Vec::new(),
        numbers: HashMap::new(),
        draws: HashMap::new(),
    };
    for component in 0..components.len() {
        grower.enter(0, component)?;
        while let Some(task) = grower.tasks.pop() {
            match task {
                Task::Enter(node) => grower.enter(node, component)?,
                Task::Decide { node, infoset, advice } => grower.decide(node, infoset, advice)?,
                Task::Act { node, infoset, chosen } => grower.tremble(node, infoset, chosen)?,
                Task::Remember { player, past } => grower.pasts[player] = past,
            }
        }
    }
    grower.tree.finish()
}

impl Grower<'_> {
    /// Schedules `tasks` to be done next, in order.
    fn next(&mut self, tasks: impl IntoIterator<Item = Task>) {
        let start = self.tasks.len();
        self.tasks.extend(tasks);
        self.tasks[start..].reverse();
    }

    fn chance(
        &mut self,
        draw: Draw,
        declare: impl FnOnce(&mut GameBuilder) -> Result<ChanceHandle, GameError>,
    ) -> Result<(), GameError> {
        let handle = self.draws.get(&draw).map_or_else(|| declare(&mut self.tree), |h| Ok(*h))?;
        self.draws.insert(draw, handle);
        self.tree.chance(handle).map(drop)
    }

    fn enter(&mut self, node: usize, component: usize) -> Result<(), GameError> {
        let game = self.game;
        match game.node(node) {
            Node::Leaf(payoffs) => self.tree.leaf(payoffs.iter().cloned()).map(drop),
            Node::Chance(set) => {
                let own = &game.chance_sets()[set];
                let branches = own.actions().iter().zip(own.odds().iter().cloned());
                self.next(game.children(node).map(Task::Enter));
                self.chance(Draw::Own { set }, |tree| tree.chance_set(own.label(), branches))
            }
            Node::Decision(infoset) => {
                let lottery = &self.components[component].advice[infoset];
                if let Lottery::Certain(advice) = lottery {
                    return self.decide(node, infoset, *advice);
                }
                self.next(lottery.support().map(|(advice, _)| Task::Decide {
                    node,
                    infoset,
                    advice,
                }));
                let branches =
                    lottery.support().map(|(a, odds)| (game.action_name(infoset, a), odds));
                self.chance(Draw::Advice { component, infoset }, |tree| {
                    tree.chance_set(&format!("advice at {}", game.infoset_name(infoset)), branches)
                })
            }
        }
    }

    fn decide(&mut self, node: usize, infoset: usize, advice: usize) -> Result<(), GameError> {
        let (game, trembling) = (self.game, self.bounds.is_some());
        let set = &game.infosets()[infoset];
        let (player, past) = (set.player(), self.pasts[set.player()]);
        let knowledge = Knowledge { infoset, advice, past };
        let number = *self.numbers.entry(knowledge).or_insert(self.infosets.len());
        if number == self.infosets.len() {
            let handle = self.tree.infoset(player, &self.label(knowledge), set.actions())?;
            self.infosets.push((knowledge, handle));
        }
        let choices = game.children(node).enumerate().flat_map(|(chosen, child)| {
            let then =
                if trembling { Task::Act { node, infoset, chosen } } else { Task::Enter(child) };
            [Task::Remember { player, past: Some((number, chosen)) }, then]
        });
        self.next(choices.chain([Task::Remember { player, past }]));
        self.tree.decision(self.infosets[number].1).map(drop)
    }

    fn tremble(&mut self, node: usize, infoset: usize, chosen: usize) -> Result<(), GameError> {
        let game = self.game;
        let sequences = game.infosets()[infoset].sequences();
        let mut odds = self.bounds.as_ref().map_or(Vec::new(), |all| all[sequences].to_vec());
        let steady = Rational::ONE - odds.iter().sum::<Rational>();
        odds[chosen] += steady;
        self.next(game.children(node).map(Task::Enter));
        self.chance(Draw::Tremble { infoset, chosen }, |tree| {
            let (place, action) = (game.infoset_name(infoset), game.action_name(infoset, chosen));
            let names = (0..odds.len()).map(|action| game.action_name(infoset, action));
            tree.chance_set(&format!("tremble at {place} from {action}"), names.zip(odds))
        })
    }

    fn label(&self, now: Knowledge) -> String {
        let (mut heard, mut chosen, mut past) =
            (vec![(now.infoset, now.advice)], Vec::new(), now.past);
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
