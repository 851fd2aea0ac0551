//! Explains each term of art where the page first uses it.

use super::tags::note;

/// What to look for in a card, and what to say if it is there.
const TERMS: [(&str, &str); 3] = [
    (
        "EFCE",
        "An EFCE, or extensive-form correlated equilibrium, is a mediator whom nobody gains by \
         disobeying as long as nobody trembles.",
    ),
    ("EFPCE", "An EFPCE is an EFCE that is also perfect: it is obeyed even when players tremble."),
    (
        "limit device",
        "A limit device is the limit of mediators that are obeyed under ever rarer trembles, but may \
         change with them. Every EFPCE is one.",
    ),
];

/// The terms that were explained so far.
#[derive(Default)]
pub(super) struct Glossary([bool; TERMS.len()]);

impl Glossary {
    /// The next card of the page, with a note on the terms that it is the first to use; nothing if
    /// it has no `content`.
    pub(super) fn card(&mut self, id: &str, content: &str) -> String {
        if content.is_empty() {
            return String::new();
        }
        let mut notes = Vec::new();
        // A later term is explained by the earlier ones.
        for ((term, meaning), is_known) in TERMS.iter().zip(&mut self.0).rev() {
            let is_used =
                content.contains(term) || notes.iter().any(|note: &&str| note.contains(term));
            // A card that spells the term out explains it itself.
            if is_used && !*is_known && !content.contains(&format!("({term})")) {
                notes.insert(0, *meaning);
            }
            *is_known |= is_used;
        }
        format!("<section class=card id={id}>{content}{}</section>", note("note", &notes.join(" ")))
    }
}
