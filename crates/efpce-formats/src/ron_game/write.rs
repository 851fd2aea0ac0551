//! Writes a RON game: nested where that is readable, else as a flat list.

use std::collections::HashMap;
use std::fmt::{self, Write};

use efpce_game::{Game, Node};
use efpce_num::Rational;

/// A tree deeper than this is written as a list.
const DEEPEST_NESTED: usize = 16;

pub(crate) fn write_ron(game: &Game, out: &mut String) -> fmt::Result {
    out.push_str("Game(\n    version: 1,\n");
    for (key, value) in [("title", game.title()), ("comment", game.comment())] {
        if !value.is_empty() {
            writeln!(out, "    {key}: {},", text(value)?)?;
        }
    }
    writeln!(out, "    players: {},", list(game.players().iter().map(|player| text(player)))?)?;
    let mut depths = vec![0; game.node_count()];
    for node in 0..game.node_count() {
        depths[node] = game.parent(node).map_or(0, |(parent, _)| depths[parent] + 1);
    }
    let writer = RonWriter::new(game);
    if depths.iter().all(|&depth| depth <= DEEPEST_NESTED) {
        out.push_str("    tree: ");
        writer.nested(0, 1, out)?;
    } else {
        out.push_str("    nodes: [\n");
        for node in 0..game.node_count() {
            writeln!(out, "        {},", writer.flat(node)?)?;
        }
        out.push_str("    ]");
    }
    out.write_str(",\n)\n")
}

type Text = Result<String, fmt::Error>;

fn text(label: &str) -> Text {
    ron::to_string(label).map_err(|_| fmt::Error)
}

fn number(number: &Rational) -> Text {
    Ok(number.to_i64().map_or_else(|| format!("\"{number}\""), |whole| whole.to_string()))
}

fn list(items: impl Iterator<Item = Text>) -> Text {
    Ok(format!("[{}]", items.collect::<Result<Vec<_>, _>>()?.join(", ")))
}

struct RonWriter<'a> {
    game: &'a Game,
    /// How each player is referred to.
    players: Vec<Text>,
    /// How many sets of each player, or of chance, bear each label.
    namesakes: HashMap<(Option<usize>, &'a str), usize>,
    /// How many nodes each infoset has, and then each chance set.
    sizes: Vec<usize>,
}

impl<'a> RonWriter<'a> {
    fn new(game: &'a Game) -> Self {
        let labels = game.players();
        let is_distinct =
            |label: &String| labels.iter().filter(|other| *other == label).count() == 1;
        let refer = |(player, label): (usize, &String)| {
            if is_distinct(label) && !label.is_empty() {
                text(label)
            } else {
                Ok((player + 1).to_string())
            }
        };
        let mut namesakes = HashMap::new();
        let infosets = game.infosets().iter().map(|set| (Some(set.player()), set.label()));
        for key in infosets.chain(game.chance_sets().iter().map(|set| (None, set.label()))) {
            *namesakes.entry(key).or_default() += 1;
        }
        let mut sizes = vec![0; game.infosets().len() + game.chance_sets().len()];
        for node in 0..game.node_count() {
            match game.node(node) {
                Node::Decision(infoset) => sizes[infoset] += 1,
                Node::Chance(set) => sizes[game.infosets().len() + set] += 1,
                Node::Leaf(_) => {}
            }
        }
        Self { game, players: labels.iter().enumerate().map(refer).collect(), namesakes, sizes }
    }

    /// A whole leaf, or an inner node up to its branches.
    fn head(&self, node: usize) -> Text {
        let (game, mut fields) = (self.game, Vec::new());
        let mut name_set = |owner: Option<usize>, label: &str, index: usize, size: usize| {
            if let Some(player) = owner {
                fields.push(format!("player: {}", self.players[player].clone()?));
            }
            if !label.is_empty() {
                fields.push(format!("infoset: {}", text(label)?));
            }
            if if label.is_empty() { size } else { self.namesakes[&(owner, label)] } > 1 {
                fields.push(format!("id: {}", index + 1));
            }
            Ok::<_, fmt::Error>(())
        };
        let (kind, last) = match game.node(node) {
            Node::Decision(infoset) => {
                let set = &game.infosets()[infoset];
                name_set(Some(set.player()), set.label(), set.index(), self.sizes[infoset])?;
                ("Move", Some("actions: "))
            }
            Node::Chance(set) => {
                let size = self.sizes[game.infosets().len() + set];
                name_set(None, game.chance_sets()[set].label(), set, size)?;
                ("Chance", Some("branches: "))
            }
            Node::Leaf(_) => ("Leaf", None),
        };
        if !game.node_label(node).is_empty() {
            fields.push(format!("label: {}", text(game.node_label(node))?));
        }
        if let Some((_, label, payoffs)) = game.outcome(node) {
            let payoffs = list(payoffs.iter().map(number))?;
            if !label.is_empty() {
                fields.push(format!("outcome: {}", text(label)?));
            } else if last.is_none() && fields.is_empty() {
                return Ok(format!("Pay({payoffs})"));
            }
            fields.push(format!("pay: {payoffs}"));
        }
        fields.extend(last.map(String::from));
        Ok(format!("{kind}({}{}", fields.join(", "), if last.is_none() { ")" } else { "" }))
    }

    fn flat(&self, node: usize) -> Text {
        let branches = match self.game.node(node) {
            Node::Decision(infoset) => {
                list(self.game.infosets()[infoset].actions().iter().map(|a| text(a)))?
            }
            Node::Chance(set) => {
                let set = &self.game.chance_sets()[set];
                let branches = set.actions().iter().zip(set.odds());
                list(branches.map(|(name, p)| Ok(format!("({}, {})", text(name)?, number(p)?))))?
            }
            Node::Leaf(_) => return self.head(node),
        };
        Ok(format!("{}{branches})", self.head(node)?))
    }

    /// Recurses, at most [`DEEPEST_NESTED`] deep.
    fn nested(&self, node: usize, level: usize, out: &mut String) -> fmt::Result {
        out.push_str(&self.head(node)?);
        let (labels, chances) = match self.game.node(node) {
            Node::Decision(infoset) => (self.game.infosets()[infoset].actions(), &[][..]),
            Node::Chance(set) => {
                let set = &self.game.chance_sets()[set];
                (set.actions(), set.odds())
            }
            Node::Leaf(_) => return Ok(()),
        };
        let indent = "    ".repeat(level);
        out.push_str("{\n");
        for (branch, child) in self.game.children(node).enumerate() {
            write!(out, "{indent}    {}: ", text(&labels[branch])?)?;
            if let Some(p) = chances.get(branch) {
                write!(out, "({}, ", number(p)?)?;
            }
            self.nested(child, level + 1, out)?;
            out.push_str(if chances.is_empty() { ",\n" } else { "),\n" });
        }
        write!(out, "{indent}}})")
    }
}
