//! Reads a RON game.

use std::collections::HashMap;

use efpce_game::{ChanceHandle, Game, GameBuilder, GameError, InfosetHandle, OutcomeHandle};
use efpce_num::Rational;
use ron::extensions::Extensions;
use ron::value::RawValue;

use super::shape::{Branches, Entry, File};
use crate::data::ron_fault;
use crate::names::player_among;
use crate::numbers::{DECIMAL_COMMA, Numbers, has_decimal_comma};
use crate::source::{Fault, position, quote};
use crate::unfinished::{Unfinished, forgetful};

/// The parser recurses. This many of its levels hold a tree nested 1,000 moves deep; or 50 on a browser's stack.
const PARSER_LEVELS: usize = if cfg!(target_family = "wasm") { 420 } else { 8_100 };
/// The stack that holds them. Only the part that is used takes memory.
const PARSER_STACK: usize = 256 << 20;

/// Whether `text`, which starts with no comment, starts as a RON game does.
pub(crate) fn starts_ron(text: &str) -> bool {
    let rest = text.strip_prefix("Game").map_or(text, str::trim_start);
    rest.starts_with(['(', '{']) && !text.starts_with('{')
        || rest.starts_with("/*")
        || rest.starts_with("//")
}

pub(crate) fn read_ron<'a>(text: &'a str, numbers: &mut Numbers<'a>) -> Result<Game, Fault> {
    if cfg!(target_family = "wasm") {
        return read(text, numbers);
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(PARSER_STACK);
        let parser = thread.spawn_scoped(scope, || read(text, numbers));
        let parser =
            parser.map_err(|error| Fault::new(0, format!("cannot start the parser: {error}")))?;
        parser.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn read<'a>(text: &'a str, numbers: &mut Numbers<'a>) -> Result<Game, Fault> {
    let options = ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .with_recursion_limit(PARSER_LEVELS);
    let file: File = options.from_str(text).map_err(|error| ron_fault(text, &error))?;
    let start = text.find("players").unwrap_or(0);
    let (mut pending, flat) = match (file.tree, file.nodes) {
        (Some(root), None) => (vec![root], false),
        (None, Some(nodes)) => (nodes, true),
        _ => return Err(Fault::new(start, "a game has either a `tree` or a list of `nodes`")),
    };
    pending.reverse();
    let mut tree = GameBuilder::new(&file.players).map_err(|error| Fault::new(start, error))?;
    tree.title(file.title).comment(file.comment);
    let mut reader = RonReader {
        text,
        numbers,
        tree,
        players: file.players,
        at: start,
        flat,
        pending,
        infosets: HashMap::new(),
        chance_sets: HashMap::new(),
        outcomes: HashMap::new(),
        unfinished: Unfinished::default(),
    };
    while let Some(entry) = reader.pending.pop() {
        reader.node(entry).map_err(|cause| Fault::new(reader.at, cause))?;
    }
    reader
        .tree
        .finish()
        .map_err(|error| Fault::new(reader.at, reader.unfinished.explain(&error, text)))
}

/// What joins nodes into one set: the `id` if there is one, else a label that is not blank.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Id(u64),
    Label(String),
}

impl Key {
    fn new(id: Option<u64>, label: &str) -> Option<Self> {
        id.map(Self::Id).or_else(|| (!label.is_empty()).then(|| Self::Label(label.into())))
    }
}

/// A set as it was first described.
struct Declared<H, B> {
    handle: H,
    label: String,
    branches: Vec<B>,
    at: usize,
}

impl<H: Copy, B: PartialEq> Declared<H, B> {
    fn restated(&self, text: &str, label: &str, branches: &[B], noun: &str) -> Result<H, Cause> {
        let difference = if branches != self.branches {
            format!("other {noun}, or another order of them,")
        } else if !label.is_empty() && label != self.label {
            "another name".into()
        } else {
            return Ok(self.handle);
        };
        let (name, line) = (quote(&self.label), position(text, self.at).0);
        Err(format!("infoset {name} has {difference} here than on line {line}").into())
    }
}

type Cause = Box<dyn std::error::Error>;

struct RonReader<'a, 'n> {
    text: &'a str,
    numbers: &'n mut Numbers<'a>,
    tree: GameBuilder,
    players: Vec<String>,
    /// The place of the raw value met last, which errors point to.
    at: usize,
    /// Whether the file is a list of nodes.
    flat: bool,
    /// The nodes still to be added, the next one last.
    pending: Vec<Entry<'a>>,
    infosets: HashMap<(usize, Key), Declared<InfosetHandle, String>>,
    chance_sets: HashMap<Key, Declared<ChanceHandle, (String, Rational)>>,
    outcomes: HashMap<(String, Vec<Rational>), OutcomeHandle>,
    unfinished: Unfinished,
}

impl<'a> RonReader<'a, '_> {
    fn node(&mut self, entry: Entry<'a>) -> Result<(), Cause> {
        if matches!(entry, Entry::Pay(_) | Entry::Leaf { .. }) {
            self.unfinished.add(self.at, 0);
        }
        match entry {
            Entry::Pay(pay) => self.annotate("", String::new(), Some(pay))?.terminal()?,
            Entry::Leaf { label, outcome, pay } => {
                self.annotate(&label, outcome, pay)?.terminal()?
            }
            Entry::Move { player, infoset, id, actions, label, outcome, pay } => {
                let player = self.player(player)?;
                let actions = self.unnest(actions, |action, child| (action, child))?;
                let (text, at) = (self.text, self.at);
                self.unfinished.add(at, actions.len());
                let (set, first) = self.infoset(player, infoset, id, actions)?;
                self.annotate(&label, outcome, pay)?.decision(set).map_err(|error| match error {
                    GameError::ImperfectRecall { .. } => forgetful(&error, text, first, at),
                    _ => error.to_string(),
                })?
            }
            Entry::Chance { infoset, id, branches, label, outcome, pay } => {
                let branches = self.unnest(branches, |name, (p, child)| ((name, p), child))?;
                let count = branches.len();
                let set = self.chance_set(infoset, id, branches)?;
                self.unfinished.add(self.at, count);
                self.annotate(&label, outcome, pay)?.chance(set)?
            }
        };
        Ok(())
    }

    /// A node's branches without their subtrees, which become the next nodes.
    fn unnest<N, F>(
        &mut self,
        branches: Branches<N, F>,
        split: impl Fn(String, N) -> (F, Entry<'a>),
    ) -> Result<Vec<F>, Cause> {
        match branches {
            Branches::Flat(list) if self.flat => Ok(list),
            Branches::Flat(_) => {
                Err("in a `tree`, each label leads to a subtree: write { \"label\": … }".into())
            }
            Branches::Nested(map) => {
                let (list, children): (_, Vec<_>) =
                    map.into_iter().map(|(label, n)| split(label, n)).unzip();
                self.pending.extend(children.into_iter().rev());
                Ok(list)
            }
        }
    }

    fn raw(&mut self, value: &'a RawValue) -> &'a str {
        let raw = value.trim().get_ron();
        self.at = raw.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        raw
    }

    fn player(&mut self, value: &'a RawValue) -> Result<usize, Cause> {
        let raw = self.raw(value);
        let name = match raw.parse::<u64>() {
            Ok(number) => format!("#{number}"),
            Err(_) => ron::from_str(raw)
                .map_err(|_| "a player is a label in quotes, or a number from 1")?,
        };
        Ok(player_among(&self.players, &name)?)
    }

    fn numbers(
        &mut self,
        values: impl Iterator<Item = &'a RawValue>,
        read: fn(&mut Numbers<'a>, &'a str) -> Result<Rational, String>,
    ) -> Result<Vec<Rational>, Cause> {
        let (mut numbers, mut first) = (Vec::new(), None);
        for value in values {
            let raw = self.raw(value);
            first.get_or_insert(self.at);
            let unquoted = raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            numbers.push(read(self.numbers, unquoted.unwrap_or(raw).trim())?);
        }
        self.at = first.unwrap_or(self.at);
        Ok(numbers)
    }

    /// The infoset, and the place of its first node.
    fn infoset(
        &mut self,
        player: usize,
        label: String,
        id: Option<u64>,
        actions: Vec<String>,
    ) -> Result<(InfosetHandle, usize), Cause> {
        let key = Key::new(id, &label).map(|key| (player, key));
        if let Some(known) = key.as_ref().and_then(|key| self.infosets.get(key)) {
            return Ok((known.restated(self.text, &label, &actions, "actions")?, known.at));
        }
        let handle = self.tree.infoset(player, &label, &actions)?;
        self.infosets.extend(
            key.map(|key| (key, Declared { handle, label, branches: actions, at: self.at })),
        );
        Ok((handle, self.at))
    }

    fn chance_set(
        &mut self,
        label: String,
        id: Option<u64>,
        branches: Vec<(String, &'a RawValue)>,
    ) -> Result<ChanceHandle, Cause> {
        let mut probabilities =
            self.numbers(branches.iter().map(|(_, p)| *p), Numbers::read_probability)?;
        self.numbers.repair_probabilities(&mut probabilities);
        let branches: Vec<_> =
            branches.into_iter().map(|(name, _)| name).zip(probabilities).collect();
        let key = Key::new(id, &label);
        if let Some(known) = key.as_ref().and_then(|key| self.chance_sets.get(key)) {
            return known.restated(self.text, &label, &branches, "branches or probabilities");
        }
        let handle = self.tree.chance_set(&label, branches.iter().cloned())?;
        self.chance_sets
            .extend(key.map(|key| (key, Declared { handle, label, branches, at: self.at })));
        Ok(handle)
    }

    /// Puts a label and an outcome on the next node.
    fn annotate(
        &mut self,
        label: &str,
        outcome: String,
        pay: Option<Vec<&'a RawValue>>,
    ) -> Result<&mut GameBuilder, Cause> {
        match pay {
            None if outcome.is_empty() => {}
            None => return Err(format!("outcome {} needs `pay`", quote(&outcome)).into()),
            Some(pay) => {
                let payoffs = self.numbers(pay.into_iter(), Numbers::read)?;
                let handle = self.outcome(outcome, payoffs)?;
                self.tree.paying(handle);
            }
        }
        Ok(self.tree.labelled(label))
    }

    /// Nodes with the same name and payoffs share an outcome.
    fn outcome(&mut self, label: String, payoffs: Vec<Rational>) -> Result<OutcomeHandle, Cause> {
        let key = (label, payoffs);
        if let Some(&handle) = self.outcomes.get(&key) {
            return Ok(handle);
        }
        let handle = self.tree.outcome(&key.0, key.1.iter().cloned()).map_err(|error| {
            let list = self.text[self.at..].split(']').next().unwrap_or_default();
            match key.1.len() > self.players.len() && has_decimal_comma(list) {
                true => format!("{error}: {DECIMAL_COMMA}"),
                false => error.to_string(),
            }
        })?;
        self.outcomes.insert(key, handle);
        Ok(handle)
    }
}
