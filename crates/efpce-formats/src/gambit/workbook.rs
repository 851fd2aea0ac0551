//! Finds the game in a Gambit workbook (.gbt).
//!
//! Gambit pastes the game into its XML unescaped, so a label with `&` or `<` makes a file that XML
//! parsers refuse. Only the one element is therefore looked at, and nothing outside the file is.

use crate::source::{Fault, position};

/// The text inside `<efgfile>` or `<nfgfile>`, at the line and column that it has in `xml`.
pub(crate) fn workbook_game(xml: &str) -> Result<String, Fault> {
    let (start, name) = opening(xml)?;
    let Some(length) = xml[start..].find(&format!("</{name}")) else {
        return Err(Fault::new(
            start,
            format!("<{name}> is never closed: the workbook is cut short"),
        ));
    };
    let (line, column) = position(xml, start);
    let mut text = "\n".repeat(line - 1) + &" ".repeat(column - 1);
    let mut rest = &xml[start..start + length];
    while let Some(c) = rest.chars().next() {
        if let Some(data) = rest.strip_prefix("<![CDATA[") {
            let (inside, after) = data.split_once("]]>").unwrap_or((data, ""));
            text.push_str(inside);
            rest = after;
        } else {
            let (meant, length) = reference(rest).unwrap_or((c, c.len_utf8()));
            text.extend((meant != '\r').then_some(meant));
            rest = &rest[length..];
        }
    }
    Ok(text)
}

/// The name of the game's element, and where its text starts.
fn opening(xml: &str) -> Result<(usize, &'static str), Fault> {
    let mut at = 0;
    while let Some(found) = xml[at..].find('<') {
        at += found + 1;
        let tag = &xml[at..];
        if tag.starts_with("!--") {
            at += tag.find("-->").unwrap_or(tag.len());
        } else if tag.starts_with("!ENTITY") {
            return Err(Fault::new(at - 1, "XML entities are not expanded: write out their text"));
        } else if let Some(name) =
            ["efgfile", "nfgfile"].into_iter().find(|name| tag.starts_with(name))
        {
            return Ok((at + tag.find('>').map_or(tag.len(), |end| end + 1), name));
        }
    }
    let cause =
        "this is XML or HTML, but no Gambit workbook (.gbt): it has no <efgfile> or <nfgfile>";
    Err(Fault::new(0, cause))
}

/// The character that `text` starts by naming, as `&amp;` and `&#233;` do, and the name's length.
fn reference(text: &str) -> Option<(char, usize)> {
    let body = text.strip_prefix('&')?;
    let name = &body[..body.bytes().take(10).position(|byte| byte == b';')?];
    let meant = match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        })?,
    };
    Some((meant, name.len() + 2))
}
