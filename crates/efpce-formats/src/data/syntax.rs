//! Syntax errors of JSON and RON, with the mistakes that people make named.

use crate::numbers::{DECIMAL_COMMA, has_decimal_comma};
use crate::source::{Fault, is_curly_quote, line_start};

pub(crate) fn ron_fault(text: &str, error: &ron::error::SpannedError) -> Fault {
    let byte = |position: ron::error::Position| {
        let line = line_start(text, position.line);
        let mut chars = text[line..].char_indices();
        chars.nth(position.col.saturating_sub(1)).map_or(text.len(), |(at, _)| line + at)
    };
    let (start, end) = (byte(error.span.start), byte(error.span.end));
    let at = text.len() - text[start..].trim_start().len();
    match error.code {
        ron::Error::ExceededRecursionLimit => Fault::new(at, "this is nested too deeply"),
        _ => explained(text, at, end.max(at), &error.code.to_string()),
    }
}

/// The fault of JSON that was cut from `text` at `offset`.
pub(super) fn json_fault(text: &str, offset: usize, error: &serde_json::Error) -> Fault {
    let at = offset + line_start(&text[offset..], error.line()) + error.column().saturating_sub(1);
    let at = (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let message = error.to_string();
    explained(text, at, at, message.rsplit_once(" at line ").map_or(&message, |(cause, _)| cause))
}

/// Replaces the parser's `cause` where the text at either end of its span shows a known mistake.
fn explained(text: &str, start: usize, end: usize, cause: &str) -> Fault {
    let mistake = |at: usize| {
        let rest = text[at..].trim_start();
        let around = text.get(at.saturating_sub(2)..at + 2);
        if rest.starts_with(is_curly_quote) || rest.starts_with(['‘', '’']) {
            Some("curly quotes are not read here; use straight ones: \"")
        } else if rest.starts_with('\u{a0}')
            || text[at..].trim_start_matches([':', ',', ' ']).starts_with('\u{a0}')
        {
            Some("a no-break space is not read here; use a plain space")
        } else if rest.starts_with("//") || rest.starts_with("/*") {
            Some("JSON has no comments; remove this one, or write the file in RON")
        } else if rest.starts_with('/') {
            Some("a fraction needs quotes here, as in \"1/3\"")
        } else if rest.starts_with("NaN") || rest.starts_with("Infinity") {
            Some("NaN and Infinity are not numbers here")
        } else if rest.starts_with(['−', '–']) {
            Some("a typographic minus sign is not read here; use -")
        } else {
            around.is_some_and(has_decimal_comma).then_some(DECIMAL_COMMA)
        }
    };
    Fault::new(start, mistake(start).or_else(|| mistake(end)).unwrap_or(cause))
}
