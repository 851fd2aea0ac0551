//! Shortens labels that are shown together, keeping the parts in which they differ.

use std::collections::HashMap;

use unicode_width::UnicodeWidthStr;

use crate::table::clipped;

/// `labels`, each in about `columns` columns. Those that are cut keep their first word and their
/// end; or, if that makes some alike, the word in which those part, and their end.
pub(super) fn abridged(labels: &[String], columns: usize) -> Vec<String> {
    let mut short: Vec<String> = labels.iter().map(|label| ends(label, columns)).collect();
    let mut alike = HashMap::<String, Vec<usize>>::new();
    for (at, label) in short.iter().enumerate() {
        alike.entry(label.clone()).or_default().push(at);
    }
    for group in alike.values() {
        if group.iter().any(|&at| labels[at] != labels[group[0]]) {
            let shared = group.iter().map(|&at| shared_start(&labels[group[0]], &labels[at]));
            let shared = &labels[group[0]][..shared.min().unwrap_or(0)];
            // From the start of the word in which they part, unless that is long ago.
            let word = shared.rfind(' ').map_or(0, |space| space + 1);
            let from = if shared[word..].width() <= columns / 2 { word } else { shared.len() };
            for &at in group {
                let dots = if from > 0 { "…" } else { "" };
                short[at] = format!("{dots}{}", ends(&labels[at][from..], columns));
            }
        }
    }
    short
}

/// How many bytes `a` and `b` start with in common.
fn shared_start(a: &str, b: &str) -> usize {
    a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
}

/// The first word of `label` and as much of its end as fits, by whole words if it has several.
fn ends(label: &str, columns: usize) -> String {
    if label.width() <= columns {
        return label.into();
    }
    let first = label.split_inclusive(' ').next().unwrap_or_default();
    let head = clipped(first, columns * 2 / 5).trim_end_matches('…').to_owned();
    let room = columns.saturating_sub(head.width() + 1);
    let starts = label.char_indices().rev().map(|(at, _)| at).take(room);
    let from = starts.take_while(|&at| label[at..].width() <= room).last().unwrap_or(label.len());
    let tail = match label[from..].split_once(' ') {
        Some((_, words)) if !label[..from].ends_with(' ') && !words.is_empty() => words,
        _ => &label[from..],
    };
    format!("{head}…{tail}")
}

#[cfg(test)]
mod tests {
    fn abridged(labels: &[&str]) -> Vec<String> {
        super::abridged(&labels.iter().map(|&label| label.into()).collect::<Vec<_>>(), 20)
    }

    #[test]
    fn the_part_that_differs_is_kept() {
        assert_eq!(
            abridged(&["Ks: bet raise call Jh check", "Ks: bet raise call Jh bet", "Ks: bet"]),
            ["Ks: …call Jh check", "Ks: …call Jh bet", "Ks: bet"]
        );
        assert_eq!(
            abridged(&["Ks: bet Jh check bet raise call", "Ks: bet Qh check bet raise call"]),
            ["…Jh …bet raise call", "…Qh …bet raise call"]
        );
    }
}
