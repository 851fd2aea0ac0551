//! A profile without a mediator, as a student would write it down: strategies, beliefs and play.

use efpce_game::{Device, Game, Lottery, Node};
use efpce_num::Rational;

use crate::Outcome;
use crate::names::{contrasted, history, player_name};
use crate::number::{FINE, readable};
use crate::outcomes::tables::plays_text;
use crate::table::table;

/// The most infosets that a text lists, and the most nodes of one.
const SHOWN: [usize; 2] = [60, 12];

/// `a 1/3; b 2/3` for the `named` things of positive probability, or just the name of one that is certain.
fn lottery(named: impl Iterator<Item = (String, Rational)>) -> String {
    let possible: Vec<_> = named.filter(|(_, probability)| probability.is_positive()).collect();
    let one = |(name, probability): &(String, Rational)| match possible.len() {
        1 => name.clone(),
        _ => format!("{name} with {}", readable(probability)),
    };
    let rest = (possible.len() > SHOWN[1]).then(|| "…".to_owned());
    possible.iter().take(SHOWN[1]).map(one).chain(rest).collect::<Vec<_>>().join("; ")
}

/// For each infoset, player by player: its player, its name, what the first component of `device` plays there, and
/// what is believed if there is a choice.
pub fn assessment(game: &Game, device: &Device) -> Vec<[String; 4]> {
    let mut nodes = vec![Vec::new(); game.infosets().len()];
    for node in 0..game.node_count() {
        if let Node::Decision(infoset) = game.node(node) {
            nodes[infoset].push(node);
        }
    }
    let row = |&infoset: &usize| {
        let advice: &Lottery = &device.components[0].advice[infoset];
        let plays =
            lottery(advice.support().map(|(action, p)| (game.action_name(infoset, action), p)));
        let beliefs =
            device.beliefs.iter().filter_map(|all| all.get(infoset)).find(|own| own.len() > 1);
        let histories =
            || contrasted(game, &nodes[infoset]).into_iter().map(|moves| format!("({moves})"));
        let believes = beliefs.map(|own| lottery(histories().zip(own.iter().cloned())));
        [
            player_name(game, game.infosets()[infoset].player()),
            game.infoset_title(infoset),
            plays,
            believes.unwrap_or_default(),
        ]
    };
    (0..game.players().len()).flat_map(|player| game.infosets_of(player)).map(row).collect()
}

/// The [`assessment`] for a terminal, indented by `indent` spaces.
pub fn assessment_text(game: &Game, device: &Device, indent: usize) -> String {
    let all = assessment(game, device);
    let mut rows = Vec::new();
    for [player, infoset, plays, believes] in all.iter().take(SHOWN[0]).cloned() {
        rows.push(vec![player, format!("at {infoset}:"), plays]);
        rows.extend(
            (!believes.is_empty()).then(|| vec![String::new(), "  believing".into(), believes]),
        );
    }
    let rest = all.len().checked_sub(SHOWN[0]).filter(|&rest| rest > 0);
    table(&rows, indent)
        + &rest.map_or(String::new(), |rest| format!("{:indent$}… and {rest} more infosets\n", ""))
}

/// The leaves of `outcome`, with their probabilities and payoffs, for a terminal.
pub fn outcome_text(game: &Game, outcome: &[(usize, Rational)]) -> String {
    let play = |(node, probability): &(usize, Rational)| Outcome {
        node: *node,
        probability: probability.clone(),
    };
    let rest = outcome.len().checked_sub(SHOWN[0]).filter(|&rest| rest > 0);
    plays_text(game, &Vec::from_iter(outcome.iter().take(SHOWN[0]).map(play)), FINE - 1)
        + &rest.map_or(String::new(), |rest| format!("  … and {rest} more plays\n"))
}

/// The same in one line, without payoffs.
pub fn outcome_line(game: &Game, outcome: &[(usize, Rational)]) -> String {
    lottery(
        outcome.iter().map(|(node, probability)| {
            (format!("({})", history(game, *node)), probability.clone())
        }),
    )
}
