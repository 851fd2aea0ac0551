//! The games in a folder, and what its `index.tsv` expects of them.
//!
//! The index has a header and the columns `path`, `players`, `nodes`, `expect` (`solve`, or
//! `refuse: reason`) and `payoffs` (exact, or rounded after a `~`). Only `path` is needed.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use efpce_num::Rational;

use crate::workspace;

#[derive(Clone, Default)]
pub(crate) struct Entry {
    /// The path from the folder.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    pub(crate) players: Option<usize>,
    pub(crate) nodes: Option<usize>,
    /// Why the game must be refused, if it must.
    pub(crate) refusal: Option<String>,
    pub(crate) payoffs: String,
}

/// The games that the folder's index lists, or else all its game files.
pub(crate) fn read(folder: &Path) -> Result<Vec<Entry>> {
    let index = folder.join("index.tsv");
    let entries = if index.exists() {
        parse(folder, &fs::read_to_string(&index)?).with_context(|| index.display().to_string())?
    } else {
        let is_game = |path: &PathBuf| {
            let extension = path.extension().unwrap_or_default();
            ["efg", "nfg", "ron"].iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        let entry = |path: PathBuf| {
            let name = path.strip_prefix(folder).unwrap_or(&path).display().to_string();
            Entry { name, path, ..Entry::default() }
        };
        workspace::files_below(folder)?.into_iter().filter(is_game).map(entry).collect()
    };
    ensure!(!entries.is_empty(), "there are no games in {}", folder.display());
    Ok(entries)
}

fn parse(folder: &Path, text: &str) -> Result<Vec<Entry>> {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let header: Vec<_> = lines.next().unwrap_or_default().split('\t').collect();
    let entry = |line: &str| {
        let cell = |name: &str| {
            let column = header.iter().position(|&title| title == name);
            column.and_then(|column| line.split('\t').nth(column)).unwrap_or_default()
        };
        ensure!(!cell("path").is_empty(), "a line gives no path: {line:?}");
        let reason = cell("expect").strip_prefix("refuse");
        Ok(Entry {
            name: cell("path").into(),
            path: folder.join(cell("path")),
            players: cell("players").parse().ok(),
            nodes: cell("nodes").parse().ok(),
            refusal: reason.map(|reason| reason.trim_start_matches([':', ' ']).into()),
            payoffs: cell("payoffs").into(),
        })
    };
    lines.map(entry).collect()
}

impl Entry {
    /// The file's name without folder or extension.
    pub(crate) fn stem(&self) -> String {
        Path::new(&self.name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Whether these are the payoffs that the index gives, if it gives any.
    pub(crate) fn pays(&self, payoffs: &[Rational]) -> bool {
        let expected: Vec<_> = self.payoffs.split_whitespace().collect();
        expected.is_empty()
            || (expected.len() == payoffs.len()
                && expected.iter().zip(payoffs).all(|(text, payoff)| agrees(text, payoff)))
    }
}

fn agrees(text: &str, payoff: &Rational) -> bool {
    let Ok(expected) = text.trim_start_matches('~').parse::<Rational>() else { return false };
    if !text.starts_with('~') {
        return expected == *payoff;
    }
    let places = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    (expected - payoff).abs() <= Rational::new(1, 10).pow(places as i32) * Rational::new(1, 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn payoffs_match_exactly_or_to_their_last_place() {
        let pays = |text: &str| {
            let entry = Entry { payoffs: text.into(), ..Entry::default() };
            entry.pays(&[Rational::new(2, 3), Rational::ZERO])
        };
        assert!(pays("") && pays("2/3 0") && pays("~0.667 ~-0.000"));
        assert!(!pays("2/3") && !pays("0.667 0") && !pays("~0.666 0") && !pays("x 0"));
    }

    #[test]
    fn the_fixtures_have_an_index_with_refusals() {
        let entries = read(&workspace::root().join("fixtures")).unwrap();
        let find = |stem| entries.iter().find(|entry| entry.stem() == stem).unwrap();
        assert_eq!(find("empty_threat").payoffs, "2 2");
        assert!(find("same_set_twice").refusal.as_ref().unwrap().starts_with("player 1"));
    }
}
