//! An explanation for programs.

use efpce_game::{Conditions, Game};
use efpce_num::Rational;
use serde_json::{Value, json};

use super::{Case, Explanation, InfosetExplanation, Term};
use crate::names::history;

impl Explanation {
    /// The explanation as one JSON object; `game` must be the game explained.
    ///
    /// Beside `"format": "efpce-explanation"` and `"version": 1`, the keys are the fields of this
    /// type and of its parts. Exact numbers are strings. As in device files, an infoset is a
    /// `player` and an index among theirs, and all count from 0. Each infoset also has its `name`,
    /// the names of its `actions`, and a `history` for each node.
    pub fn json(&self, game: &Game) -> String {
        let trigger = self.conditions == Conditions::Trigger;
        let infosets: Vec<String> =
            self.infosets.iter().map(|found| format!("\n  {}", infoset(game, found))).collect();
        format!(
            "{{\"format\":\"efpce-explanation\",\"version\":1,\"epsilon\":{},\"conditions\":\"{}\",\
             \"assumed_trembles\":{},\"infosets\":[{}]}}\n",
            json!(self.epsilon.as_ref().map(Rational::to_string)),
            if trigger { "trigger" } else { "obedience" },
            self.assumed_trembles,
            infosets.join(","),
        )
    }
}

fn infoset(game: &Game, found: &InfosetExplanation) -> Value {
    let (at, set) = (found.infoset, &game.infosets()[found.infoset]);
    let node = |&node: &usize| json!({"node": node, "history": history(game, node)});
    json!({
        "player": set.player(),
        "infoset": set.index(),
        "name": game.infoset_name(at),
        "actions": Value::from_iter((0..set.actions().len()).map(|a| game.action_name(at, a))),
        "nodes": Value::from_iter(found.nodes.iter().map(node)),
        "complete": found.complete,
        "cases": Value::from_iter(found.cases.iter().map(|one| case(game, one))),
    })
}

fn case(game: &Game, case: &Case) -> Value {
    let exact = |numbers: &[Rational]| Value::from_iter(numbers.iter().map(Rational::to_string));
    let term =
        |term: &Term| json!({"coefficient": term.coefficient.to_string(), "order": term.order});
    let clue = |&(at, advice): &(usize, usize)| json!({"infoset": game.infosets()[at].index(), "advice": advice});
    json!({
        "advice": case.advice,
        "heard": Value::from_iter(case.heard.iter().map(clue)),
        "probability": term(&case.probability),
        "slips": case.slips,
        "vanishing": case.vanishing,
        "beliefs": exact(&case.beliefs),
        "worths": exact(&case.worths),
        "margin": case.margin.as_ref().map(|m| json!({"rival": m.rival, "lead": term(&m.lead)})),
    })
}
