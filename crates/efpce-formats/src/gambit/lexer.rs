//! The tokens, header and payoff lists that .efg and .nfg share.

use std::borrow::Cow;

use efpce_game::{GameBuilder, GameError};
use efpce_num::Rational;

use crate::numbers::{DECIMAL_COMMA, Numbers, has_decimal_comma};
use crate::source::{Fault, is_curly_quote, position, quote};

/// A cursor that always rests on the first byte of a token, or at the end.
#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// The span of the last label that ran over a line's end: the likely place of a lost quote.
    long_label: Option<(usize, usize)>,
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, at: usize) -> Self {
        let mut lexer = Self { text, at, long_label: None };
        lexer.advance(0);
        lexer
    }

    pub(crate) fn at(&self) -> usize {
        self.at
    }

    pub(super) fn text(&self) -> &'a str {
        self.text
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Steps over `bytes`, then over white space and `//` or `#` comments.
    pub(super) fn advance(&mut self, bytes: usize) {
        self.at += bytes;
        loop {
            self.at += match self.text.as_bytes()[self.at..] {
                [b' ' | b'\n' | b'\t', ..] => 1,
                [b'/', b'/', ..] | [b'#', ..] => {
                    self.rest().find('\n').unwrap_or(self.rest().len())
                }
                [b'!'..=b'~', ..] => return,
                _ => match self.rest().chars().next() {
                    Some(c) if is_space(c) => c.len_utf8(),
                    _ => return,
                },
            };
        }
    }

    pub(super) fn sees(&self, mark: u8) -> bool {
        self.text.as_bytes().get(self.at) == Some(&mark)
    }

    pub(super) fn sees_label(&self) -> bool {
        self.sees(b'"') || self.rest().starts_with(is_curly_quote)
    }

    pub(super) fn eat(&mut self, mark: u8) -> bool {
        let seen = self.sees(mark);
        if seen {
            self.advance(1);
        }
        seen
    }

    pub(super) fn open(&mut self, what: &str) -> Result<(), Fault> {
        if self.eat(b'{') { Ok(()) } else { Err(self.expected(&format!("{{ before {what}"))) }
    }

    /// The bare word here, which is empty before a mark or a label.
    fn word(&self) -> &'a str {
        let rest = self.rest();
        let ends = |&(at, c): &(usize, char)| match c {
            '{' | '}' | ',' | '"' | ' ' | '\n' => true,
            '/' => rest[at..].starts_with("//"),
            '!'..='~' => false,
            _ => is_space(c) || is_curly_quote(c),
        };
        &rest[..rest.char_indices().find(ends).map_or(rest.len(), |(end, _)| end)]
    }

    /// Steps over `keyword`, in either case, if it stands here.
    pub(crate) fn keyword(&mut self, keyword: &str) -> bool {
        let seen = self.word().eq_ignore_ascii_case(keyword);
        if seen {
            self.advance(keyword.len());
        }
        seen
    }

    pub(crate) fn expected(&self, what: &str) -> Fault {
        let found = match (self.word(), self.rest().chars().next()) {
            (_, None) => "the end of the file".into(),
            _ if self.sees_label() => "a quoted label".into(),
            ("", Some(mark)) => mark.to_string(),
            (word, _) => quote(word),
        };
        let around = self.text.get(self.at.saturating_sub(1)..self.at + 2);
        let hint = match self.long_label {
            _ if around.is_some_and(has_decimal_comma) => format!(": {DECIMAL_COMMA}"),
            _ if self.rest().starts_with(['\'', '‘', '’']) => {
                ": labels take double quotes, not single or curly ones".into()
            }
            Some((start, end)) if end == self.at => {
                format!("; is a quote missing on line {}?", position(self.text, start).0)
            }
            _ => String::new(),
        };
        let at = self.at.min(self.text.trim_end().len());
        Fault::new(at, format!("expected {what}, found {found}{hint}"))
    }

    /// A quoted string. One that a curly quote opens, a curly quote may close.
    pub(super) fn label(&mut self, what: &str) -> Result<Cow<'a, str>, Fault> {
        if !self.sees_label() {
            return Err(self.expected(&format!("{what} in quotes")));
        }
        let (start, curly, rest) = (self.at, !self.sees(b'"'), self.rest());
        let body = &rest[if curly { '“'.len_utf8() } else { 1 }..];
        let (mut chars, mut escaped, mut long) = (body.char_indices(), false, false);
        while let Some((end, c)) = chars.next() {
            long |= c == '\n';
            if c == '\\' {
                escaped = true;
                chars.next();
            } else if c == '"' || curly && is_curly_quote(c) {
                self.advance(rest.len() - body.len() + end + c.len_utf8());
                self.long_label = long.then_some((start, self.at));
                let label = &body[..end];
                return Ok(if escaped { unescape(label).into() } else { label.into() });
            }
        }
        Err(Fault::new(start, "this quote is never closed"))
    }

    pub(super) fn optional_label(&mut self) -> Result<Cow<'a, str>, Fault> {
        if self.sees_label() { self.label("") } else { Ok("".into()) }
    }

    /// Labels in braces.
    pub(super) fn labels(&mut self, what: &str) -> Result<Vec<Cow<'a, str>>, Fault> {
        self.open(what)?;
        let mut labels = Vec::new();
        while !self.eat(b'}') {
            if !self.sees_label() {
                return Err(self.expected(&format!("}} or one of {what} in quotes")));
            }
            labels.push(self.label("")?);
        }
        Ok(labels)
    }

    pub(super) fn whole(&mut self, what: &str) -> Result<u64, Fault> {
        let word = self.word();
        let number = word.parse().map_err(|_| self.expected(what))?;
        self.advance(word.len());
        Ok(number)
    }

    pub(super) fn number(
        &mut self,
        what: &str,
        numbers: &mut Numbers<'a>,
    ) -> Result<Rational, Fault> {
        self.number_by(what, |word| numbers.read(word))
    }

    /// The number that `read` makes of the word here.
    pub(super) fn number_by(
        &mut self,
        what: &str,
        read: impl FnOnce(&'a str) -> Result<Rational, String>,
    ) -> Result<Rational, Fault> {
        let word = self.word();
        if word.is_empty() {
            return Err(self.expected(what));
        }
        let number = read(word).map_err(|cause| Fault::new(self.at, cause))?;
        self.advance(word.len());
        Ok(number)
    }

    /// One payoff per player, and the closing brace.
    pub(super) fn payoffs(
        &mut self,
        players: usize,
        numbers: &mut Numbers<'a>,
    ) -> Result<Vec<Rational>, Fault> {
        let (start, mut payoffs) = (self.at, Vec::with_capacity(players));
        while !self.eat(b'}') {
            payoffs.push(self.number("a payoff or }", numbers)?);
            self.eat(b',');
        }
        if payoffs.len() == players {
            return Ok(payoffs);
        }
        let mut cause =
            GameError::PayoffCount { expected: players, found: payoffs.len() }.to_string();
        if payoffs.len() > players && has_decimal_comma(&self.text[start..self.at]) {
            cause = format!("{cause}: {DECIMAL_COMMA}");
        }
        Err(Fault::new(start, cause))
    }

    /// What follows `EFG` or `NFG`, up to the players: an empty tree, and how many they are.
    pub(super) fn header(&mut self, version: &str) -> Result<(GameBuilder, usize), Fault> {
        if !self.keyword(version) {
            return Err(self.expected(&format!("the format's version, {version}")));
        } else if !self.keyword("R") && !self.keyword("D") {
            return Err(self.expected("R or D"));
        }
        let title = self.label("the title")?;
        let (at, players) = (self.at, self.labels("the players")?);
        let count = players.len();
        let mut tree = GameBuilder::new(players).map_err(|error| Fault::new(at, error))?;
        tree.title(title);
        Ok((tree, count))
    }
}

/// Undoes `\"` and `\\`. Any other backslash stands for itself.
fn unescape(label: &str) -> String {
    let (mut plain, mut chars) = (String::new(), label.chars().peekable());
    while let Some(c) = chars.next() {
        plain.push(chars.next_if(|next| c == '\\' && matches!(next, '"' | '\\')).unwrap_or(c));
    }
    plain
}
