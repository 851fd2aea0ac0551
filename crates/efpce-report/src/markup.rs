//! Text that stays text in HTML and XML.

/// `text` as the content of an element or of a quoted attribute. It must already be printable.
pub(crate) fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => safe += "&amp;",
            '<' => safe += "&lt;",
            '>' => safe += "&gt;",
            '"' => safe += "&quot;",
            '\'' => safe += "&#39;",
            '\u{fffe}' | '\u{ffff}' => safe.extend(letter.escape_default()),
            _ => safe.push(letter),
        }
    }
    safe
}
