//! An explanation for programs.

use efpce_game::Game;
use efpce_num::Rational;
use serde::Serialize;

use super::explanation::{Case, Explanation, InfosetExplanation, Margin};
use super::term::Term;
use crate::json::{compact, exact};
use crate::names::history;

#[derive(Serialize)]
struct InfosetJson {
    actions: Vec<String>,
    cases: Vec<CaseJson>,
    complete: bool,
    infoset: usize,
    name: String,
    nodes: Vec<NodeJson>,
    player: usize,
    probability: TermJson,
}

#[derive(Serialize)]
struct NodeJson {
    history: String,
    node: usize,
}

#[derive(Serialize)]
struct CaseJson {
    advice: usize,
    beliefs: Vec<String>,
    heard: Vec<HeardJson>,
    margin: Option<MarginJson>,
    probability: TermJson,
    slips: usize,
    vanishing: bool,
    worths: Vec<String>,
}

#[derive(Serialize)]
struct HeardJson {
    advice: usize,
    infoset: usize,
}

#[derive(Serialize)]
struct MarginJson {
    lead: TermJson,
    rival: usize,
}

#[derive(Serialize)]
struct TermJson {
    coefficient: String,
    order: i32,
}

impl Explanation {
    /// The explanation as one JSON object, with a line for each infoset; `game` must be the game explained.
    ///
    /// Beside `"format": "efpce-explanation"` and `"version": 1`, the keys are the fields of this
    /// type and of its parts. Exact numbers are strings. As in device files, an infoset is a
    /// `player` and an index among theirs, and all count from 0. Each infoset also has its `name`,
    /// the names of its `actions`, and a `history` for each node.
    pub fn json(&self, game: &Game) -> String {
        let line = |found| format!("\n  {}", compact(&infoset(game, found)));
        format!(
            "{{\"format\":\"efpce-explanation\",\"version\":1,\"epsilon\":{},\"conditions\":{},\
             \"assumed_trembles\":{},\"infosets\":[{}]}}\n",
            compact(&self.epsilon.as_ref().map(Rational::to_string)),
            compact(&self.conditions.name()),
            self.assumed_trembles,
            self.infosets.iter().map(line).collect::<Vec<_>>().join(","),
        )
    }
}

fn infoset(game: &Game, found: &InfosetExplanation) -> InfosetJson {
    let (at, set) = (found.infoset, &game.infosets()[found.infoset]);
    let node = |&node: &usize| NodeJson { history: history(game, node), node };
    InfosetJson {
        actions: (0..set.actions().len()).map(|action| game.action_name(at, action)).collect(),
        cases: found.cases.iter().map(|one| case(game, one)).collect(),
        complete: found.complete,
        infoset: set.index(),
        name: game.infoset_name(at),
        nodes: found.nodes.iter().map(node).collect(),
        player: set.player(),
        probability: term(&found.probability),
    }
}

fn case(game: &Game, case: &Case) -> CaseJson {
    let heard =
        |&(at, advice): &(usize, usize)| HeardJson { advice, infoset: game.infosets()[at].index() };
    let margin = |margin: &Margin| MarginJson { lead: term(&margin.lead), rival: margin.rival };
    CaseJson {
        advice: case.advice,
        beliefs: exact(&case.beliefs),
        heard: case.heard.iter().map(heard).collect(),
        margin: case.margin.as_ref().map(margin),
        probability: term(&case.probability),
        slips: case.slips,
        vanishing: case.vanishing,
        worths: exact(&case.worths),
    }
}

fn term(term: &Term) -> TermJson {
    TermJson { coefficient: term.coefficient.to_string(), order: term.order }
}
