//! Reads .efg: one pass over the nodes, which the file lists in preorder.

use std::borrow::Cow;
use std::collections::HashMap;

use efpce_game::{ChanceHandle, Game, GameBuilder, GameError, InfosetHandle, OutcomeHandle};
use efpce_num::Rational;

use super::lexer::Lexer;
use crate::numbers::Numbers;
use crate::source::{Fault, position};
use crate::unfinished::{Unfinished, forgetful};

/// Reads what follows the keyword `EFG`.
pub(crate) fn read_efg<'a>(mut lexer: Lexer<'a>, numbers: &mut Numbers<'a>) -> Result<Game, Fault> {
    let (mut tree, players) = lexer.header("2")?;
    tree.comment(lexer.optional_label()?);
    let (sets, outcomes) = (HashMap::new(), HashMap::new());
    let mut reader = EfgReader {
        lexer,
        numbers,
        tree,
        players,
        sets,
        outcomes,
        unfinished: Unfinished::default(),
    };
    while !reader.tree.is_complete() && !reader.lexer.rest().is_empty() {
        reader.node()?;
    }
    let EfgReader { lexer, tree, unfinished, .. } = reader;
    if !lexer.rest().is_empty() {
        let cause = "text after the tree, which is already complete; is an action missing above, or a node that this text belongs under?";
        return Err(Fault::new(lexer.at(), cause));
    }
    let text = lexer.text();
    tree.finish()
        .map_err(|error| Fault::new(text.trim_end().len(), unfinished.explain(&error, text)))
}

struct EfgReader<'a, 'n> {
    lexer: Lexer<'a>,
    numbers: &'n mut Numbers<'a>,
    tree: GameBuilder,
    players: usize,
    /// By player, chance being 0, and number.
    sets: HashMap<(u64, u64), Declared<Set>>,
    outcomes: HashMap<u64, Declared<OutcomeHandle>>,
    unfinished: Unfinished,
}

#[derive(Clone, Copy)]
enum Set {
    Chance(ChanceHandle),
    Player(InfosetHandle),
}

/// A set or an outcome, and the span of its first description.
#[derive(Clone, Copy)]
struct Declared<T> {
    handle: T,
    /// How many actions a set has.
    branches: usize,
    start: usize,
    end: usize,
}

/// What a description is of.
#[derive(Clone, Copy)]
enum Subject {
    Set { player: u64, number: u64 },
    Outcome(u64),
}

impl std::fmt::Display for Subject {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Set { player: 0, number } => write!(f, "chance infoset {number}"),
            Self::Set { player, number } => write!(f, "infoset {number} of player {player}"),
            Self::Outcome(number) => write!(f, "outcome {number}"),
        }
    }
}

#[derive(Default)]
struct Description<'a> {
    label: Cow<'a, str>,
    actions: Vec<Cow<'a, str>>,
    /// The probabilities or the payoffs.
    values: Vec<Rational>,
}

impl<'a> EfgReader<'a, '_> {
    fn node(&mut self) -> Result<(), Fault> {
        let at = self.lexer.at();
        let kind = ["t", "p", "c"].into_iter().find(|kind| self.lexer.keyword(kind));
        let kind =
            kind.ok_or_else(|| self.lexer.expected("a node, which starts with p, c or t"))?;
        let label = self.lexer.label("the node's name")?;
        let set = match kind {
            "t" => None,
            "c" => Some(self.set(0)?),
            _ => Some(self.player().and_then(|player| self.set(player))?),
        };
        self.outcome()?;
        let tree = self.tree.labelled(&label);
        let added = match set {
            None => tree.terminal(),
            Some((Declared { handle: Set::Chance(set), .. }, _)) => tree.chance(set),
            Some((Declared { handle: Set::Player(set), .. }, _)) => tree.decision(set),
        };
        self.unfinished.add(at, set.map_or(0, |(set, _)| set.branches));
        added.map(drop).map_err(|error| match (&error, set) {
            (GameError::ImperfectRecall { infoset, .. }, Some((set, number))) => {
                let mut cause = forgetful(&error, self.lexer.text(), set.start, at);
                if *infoset as u64 + 1 != number {
                    cause += &format!(" (the file numbers this infoset {number})");
                }
                Fault::new(at, cause)
            }
            _ => Fault::new(at, error),
        })
    }

    fn player(&mut self) -> Result<u64, Fault> {
        let (at, players) = (self.lexer.at(), self.players);
        match self.lexer.whole("a player's number")? {
            player if (1..=players as u64).contains(&player) => Ok(player),
            player => Err(Fault::new(
                at,
                format!("there is no player {player}: they run from 1 to {players}"),
            )),
        }
    }

    /// A set, and its number in the file.
    fn set(&mut self, player: u64) -> Result<(Declared<Set>, u64), Fault> {
        let number = self.lexer.whole("an infoset's number")?;
        let subject = Subject::Set { player, number };
        if let Some(&known) = self.sets.get(&(player, number)) {
            self.restated(subject, known)?;
            return Ok((known, number));
        }
        let start = self.lexer.at();
        let Description { label, actions, values } = self.description(subject)?;
        let branches = actions.len();
        let handle = match player {
            0 => self.tree.chance_set(&label, actions.into_iter().zip(values)).map(Set::Chance),
            _ => self.tree.infoset(player as usize - 1, &label, actions).map(Set::Player),
        };
        let handle = handle.map_err(|error| {
            Fault::new(
                start,
                match error.to_string().split_once(" are no ") {
                    Some((_, rest)) => format!("the probabilities of {subject} are no {rest}"),
                    None => error.to_string(),
                },
            )
        })?;
        let declared = Declared { handle, branches, start, end: self.lexer.at() };
        self.sets.insert((player, number), declared);
        Ok((declared, number))
    }

    fn outcome(&mut self) -> Result<(), Fault> {
        let number = self.lexer.whole("an outcome's number, or 0 for none")?;
        let (subject, start) = (Subject::Outcome(number), self.lexer.at());
        let handle = if number == 0 && self.sees_description() {
            let cause =
                "outcome 0 means no outcome, so it has no name or payoffs; number it from 1";
            return Err(Fault::new(start, cause));
        } else if number == 0 {
            return Ok(());
        } else if let Some(&known) = self.outcomes.get(&number) {
            self.restated(subject, known)?
        } else {
            let Description { label, values, .. } = self.description(subject)?;
            let handle = self.tree.outcome(&label, values).map_err(|e| Fault::new(start, e))?;
            self.outcomes
                .insert(number, Declared { handle, branches: 0, start, end: self.lexer.at() });
            handle
        };
        self.tree.paying(handle);
        Ok(())
    }

    fn sees_description(&self) -> bool {
        self.lexer.sees_label() || self.lexer.sees(b'{')
    }

    fn description(&mut self, subject: Subject) -> Result<Description<'a>, Fault> {
        if !self.sees_description() {
            let what = format!("a name and a list in braces, as {subject} is new here");
            return Err(self.lexer.expected(&what));
        }
        let lexer = &mut self.lexer;
        let mut new = Description { label: lexer.optional_label()?, ..Description::default() };
        match subject {
            Subject::Outcome(_) => {
                lexer.open("the payoffs")?;
                new.values = lexer.payoffs(self.players, self.numbers)?;
            }
            Subject::Set { player: 0, .. } => {
                lexer.open("the branches")?;
                while !lexer.eat(b'}') {
                    new.actions.push(lexer.label("} or a branch's name")?);
                    let read = |word| self.numbers.read_probability(word);
                    new.values.push(lexer.number_by("the branch's probability", read)?);
                }
                self.numbers.repair_probabilities(&mut new.values);
            }
            Subject::Set { .. } => new.actions = lexer.labels("the actions")?,
        }
        Ok(new)
    }

    /// Checks that a description given again, if there is one, says what the first said.
    fn restated<T>(&mut self, subject: Subject, known: Declared<T>) -> Result<T, Fault> {
        let (text, at) = (self.lexer.text(), self.lexer.at());
        let spelling = text[known.start..known.end].trim_end();
        if !self.sees_description() {
            return Ok(known.handle);
        } else if spelling.ends_with('}')
            && !spelling.contains('\n')
            && text[at..].starts_with(spelling)
        {
            self.lexer.advance(spelling.len());
            return Ok(known.handle);
        }
        let mut ahead = self.lexer.clone();
        let label = ahead.optional_label()?;
        let is_only_named = !ahead.eat(b'{') || (known.branches > 0 && ahead.eat(b'}'));
        let again = if is_only_named {
            self.lexer = ahead;
            Description { label, ..Description::default() }
        } else {
            self.description(subject)?
        };
        let here = std::mem::replace(&mut self.lexer, Lexer::new(text, known.start));
        let first = self.description(subject)?;
        self.lexer = here;
        let difference = if !is_only_named && again.actions != first.actions {
            "other actions"
        } else if !is_only_named && again.values != first.values {
            if first.actions.is_empty() { "other payoffs" } else { "other probabilities" }
        } else if again.label != first.label && !again.label.is_empty() {
            "another name"
        } else {
            return Ok(known.handle);
        };
        let (line, first_line) = (position(text, at).0, position(text, known.start).0);
        let cause = format!("{subject} has {difference} on line {line} than on line {first_line}");
        Err(Fault::new(at, cause))
    }
}
