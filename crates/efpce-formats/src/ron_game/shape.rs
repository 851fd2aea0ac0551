//! The syntax of a RON game. Numbers stay raw text, which keeps them exact and tells their place.

use std::fmt;
use std::marker::PhantomData;

use ron::value::RawValue;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[derive(Deserialize)]
#[serde(rename = "Game", deny_unknown_fields)]
pub(super) struct File<'a> {
    #[serde(rename = "version")]
    _version: Version,
    #[serde(default)]
    pub(super) title: String,
    #[serde(default)]
    pub(super) comment: String,
    pub(super) players: Vec<String>,
    #[serde(borrow)]
    pub(super) tree: Option<Entry<'a>>,
    #[serde(borrow)]
    pub(super) nodes: Option<Vec<Entry<'a>>>,
}

/// Checked as soon as it is read, before a later version's fields can be called unknown.
#[derive(Deserialize)]
#[serde(try_from = "u64")]
struct Version;

impl TryFrom<u64> for Version {
    type Error = String;

    fn try_from(version: u64) -> Result<Self, String> {
        match version {
            1 => Ok(Self),
            _ => Err(format!("this release reads version 1 of the format, not version {version}")),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename = "node", deny_unknown_fields)]
pub(super) enum Entry<'a> {
    Move {
        #[serde(borrow)]
        player: &'a RawValue,
        #[serde(default)]
        infoset: String,
        id: Option<u64>,
        actions: Branches<Entry<'a>, String>,
        #[serde(default)]
        label: String,
        #[serde(default)]
        outcome: String,
        pay: Option<Vec<&'a RawValue>>,
    },
    Chance {
        #[serde(default)]
        infoset: String,
        id: Option<u64>,
        branches: Branches<(&'a RawValue, Entry<'a>), (String, &'a RawValue)>,
        #[serde(default)]
        label: String,
        #[serde(default)]
        outcome: String,
        pay: Option<Vec<&'a RawValue>>,
    },
    Leaf {
        #[serde(default)]
        label: String,
        #[serde(default)]
        outcome: String,
        pay: Option<Vec<&'a RawValue>>,
    },
    Pay(Vec<&'a RawValue>),
}

/// A map from labels to subtrees, in the order written; or a list, whose subtrees follow the node.
pub(super) enum Branches<Nested, Flat> {
    Nested(Vec<(String, Nested)>),
    Flat(Vec<Flat>),
}

impl<'de, N: Deserialize<'de>, F: Deserialize<'de>> Deserialize<'de> for Branches<N, F> {
    fn deserialize<D: Deserializer<'de>>(parser: D) -> Result<Self, D::Error> {
        parser.deserialize_any(BranchVisitor(PhantomData))
    }
}

struct BranchVisitor<N, F>(PhantomData<(N, F)>);

impl<'de, N: Deserialize<'de>, F: Deserialize<'de>> Visitor<'de> for BranchVisitor<N, F> {
    type Value = Branches<N, F>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from labels to subtrees, or a list of labels")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let entries = std::iter::from_fn(|| map.next_entry().transpose());
        entries.collect::<Result<_, _>>().map(Branches::Nested)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let items = std::iter::from_fn(|| list.next_element().transpose());
        items.collect::<Result<_, _>>().map(Branches::Flat)
    }
}
