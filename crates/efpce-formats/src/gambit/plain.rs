//! Relabels a game for readers that are strict about labels.

use std::collections::{HashMap, HashSet};

use efpce_game::{Game, GameBuilder, GameError, Node};

/// The same game with labels that Gambit 16.7 and OpenSpiel accept: printable ASCII without quotes,
/// backslashes or stray spaces, and no name twice among nodes, players one player's infosets or one move's
/// actions.
///
/// `⟨J,ac⟩` becomes `<J,ac>`, `é` becomes `U+00E9`, and a second `deal` becomes `deal #2`. A blank
/// action gets its number. Labels that are already plain stay as they are.
pub fn with_plain_labels(game: &Game) -> Game {
    rebuild(game).expect("a game's own tree is valid")
}

fn rebuild(game: &Game) -> Result<Game, GameError> {
    let mut players = Distinct::default();
    players.label("Chance");
    let mut tree = GameBuilder::new(game.players().iter().map(|label| players.label(label)))?;
    tree.title(plain(game.title()))
        .comment(game.comment().lines().map(plain).collect::<Vec<_>>().join("\n"));
    let mut owners = vec![Distinct::default(); game.players().len()];
    let (mut chance, mut nodes) = (Distinct::default(), Distinct::default());
    let (mut infosets, mut chance_sets, mut outcomes) = (Vec::new(), Vec::new(), HashMap::new());
    for set in game.infosets() {
        let label = owners[set.player()].label(set.label());
        infosets.push(tree.infoset(set.player(), &label, actions(set.actions()))?);
    }
    for set in game.chance_sets() {
        let branches = actions(set.actions()).into_iter().zip(set.odds().iter().cloned());
        chance_sets.push(tree.chance_set(&chance.label(set.label()), branches)?);
    }
    for node in 0..game.node_count() {
        if let Some((number, label, payoffs)) = game.outcome(node) {
            let outcome = match outcomes.get(&number) {
                Some(&outcome) => outcome,
                None => tree.outcome(&plain(label), payoffs.iter().cloned())?,
            };
            outcomes.insert(number, outcome);
            tree.paying(outcome);
        }
        tree.labelled(&nodes.label(game.node_label(node)));
        match game.node(node) {
            Node::Decision(infoset) => tree.decision(infosets[infoset])?,
            Node::Chance(set) => tree.chance(chance_sets[set])?,
            Node::Leaf(_) => tree.terminal()?,
        };
    }
    tree.finish()
}

/// OpenSpiel tells actions by their labels, so none may be blank or repeated.
fn actions(labels: &[String]) -> Vec<String> {
    let (mut distinct, mut actions) = (Distinct::default(), Vec::new());
    for (index, label) in labels.iter().enumerate() {
        let number = (index + 1).to_string();
        actions.push(distinct.label(if label.trim().is_empty() { &number } else { label }));
    }
    actions
}

fn plain(label: &str) -> String {
    let mut text = String::new();
    for word in label.split_whitespace() {
        text.extend((!text.is_empty()).then_some(' '));
        for c in word.chars() {
            match c {
                '"' => text.push('\''),
                '\\' => text.push('/'),
                '⟨' => text.push('<'),
                '⟩' => text.push('>'),
                '×' => text.push('x'),
                '…' => text.push_str("..."),
                '!'..='~' => text.push(c),
                _ => text.push_str(&format!("U+{:04X}", u32::from(c))),
            }
        }
    }
    text
}

/// Hands out plain labels, none twice unless it is blank.
#[derive(Clone, Default)]
struct Distinct {
    taken: HashSet<String>,
    last_number: HashMap<String, usize>,
}

impl Distinct {
    fn label(&mut self, label: &str) -> String {
        let base = plain(label);
        let mut label = base.clone();
        while !label.is_empty() && !self.taken.insert(label.clone()) {
            let number = self.last_number.entry(base.clone()).or_insert(1);
            *number += 1;
            label = format!("{base} #{number}");
        }
        label
    }
}
