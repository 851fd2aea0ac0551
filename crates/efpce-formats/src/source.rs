//! A file's text, however it was saved, and errors that point into it.

use std::borrow::Cow;
use std::fmt;
use std::io::Read;

use efpce_game::printable;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::foreign;

/// The largest file that is read: 4 GiB.
pub const MAX_FILE_BYTES: u64 = 1 << 32;

/// The most that a compressed file may hold, since a small one can hold very much.
pub(crate) const MAX_UNPACKED_BYTES: u64 = 1 << 28;

/// A message quotes at most this many characters of the user's text.
const QUOTED_CHARS: usize = 60;

/// Why a file was refused. It displays as `file:line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The name that the reader was given.
    pub file: String,
    /// The line and the column, both from 1, unless the whole file is at fault.
    pub position: Option<(usize, usize)>,
    /// What is wrong.
    pub cause: String,
}

impl ReadError {
    pub(crate) fn new(file: &str, position: Option<(usize, usize)>, cause: &str) -> Self {
        Self { file: file.into(), position, cause: printable(cause).into_owned() }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.file))?;
        if let Some((line, column)) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl std::error::Error for ReadError {}

/// What is wrong at a byte of the text. Lines are counted only when it is reported.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) at: usize,
    pub(crate) cause: String,
}

impl Fault {
    pub(crate) fn new(at: usize, cause: impl fmt::Display) -> Self {
        Self { at, cause: cause.to_string() }
    }
}

/// Decoded text whose lines end in `\n`, without a code fence around it.
pub(crate) struct Source<'a> {
    name: &'a str,
    pub(crate) text: Cow<'a, str>,
    pub(crate) notices: Vec<String>,
}

impl<'a> Source<'a> {
    pub(crate) fn decode(name: &'a str, bytes: &'a [u8]) -> Result<Self, ReadError> {
        if !bytes.starts_with(&[0x1f, 0x8b]) {
            return Self::decode_plain(name, bytes);
        }
        let content = unpack(bytes).map_err(|cause| ReadError::new(name, None, &cause))?;
        let Source { text, notices, .. } = Source::decode_plain(name, &content)?;
        Ok(Self { name, text: text.into_owned().into(), notices })
    }

    fn decode_plain(name: &'a str, bytes: &'a [u8]) -> Result<Self, ReadError> {
        let refuse = |cause: &str| ReadError::new(name, None, cause);
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(refuse("the file is larger than 4 GiB"));
        } else if let Some(cause) = foreign::binary(bytes) {
            return Err(refuse(cause));
        }
        let mut notices = Vec::new();
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
        let mut text = match encoding.decode_without_bom_handling(&bytes[mark..]) {
            (text, false) => text,
            _ if encoding == UTF_8 => {
                notices.push("the text is not UTF-8; it was read as Windows-1252".into());
                WINDOWS_1252.decode_without_bom_handling(&bytes[mark..]).0
            }
            _ => return Err(refuse("the file is damaged UTF-16; save it as UTF-8")),
        };
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n").into();
        }
        if let Some(inner) = unfenced(&text) {
            text = inner.into();
        }
        if text.trim().is_empty() {
            return Err(refuse("the file is empty"));
        }
        Ok(Self { name, text, notices })
    }

    pub(crate) fn error(&self, fault: Fault) -> ReadError {
        ReadError::new(self.name, Some(position(&self.text, fault.at)), &fault.cause)
    }
}

/// The content of a gzip file, as Gambit may save a workbook.
fn unpack(bytes: &[u8]) -> Result<Vec<u8>, String> {
    let mut content = Vec::new();
    match MultiGzDecoder::new(bytes).take(MAX_UNPACKED_BYTES + 1).read_to_end(&mut content) {
        Err(error) => {
            Err(format!("the file is compressed with gzip, but cannot be unpacked: {error}"))
        }
        Ok(size) if size as u64 > MAX_UNPACKED_BYTES => {
            Err("the file is compressed with gzip and holds more than 256 MiB: unpack it first"
                .into())
        }
        Ok(_) => Ok(content),
    }
}

/// Every format starts with ASCII, so a zero among the first two bytes means UTF-16.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// The text inside a Markdown code fence, on the same lines as before.
fn unfenced(text: &str) -> Option<String> {
    let fenced = text.trim_start();
    let mark = ['`', '~'].into_iter().find(|&c| fenced.starts_with(&c.to_string().repeat(3)))?;
    let inner = fenced[fenced.find('\n')?..].trim_end().trim_end_matches(mark);
    Some([&text[..text.len() - fenced.len()], inner].concat())
}

/// The line and column of byte `at`.
pub(crate) fn position(text: &str, at: usize) -> (usize, usize) {
    let before = &text.as_bytes()[..at.min(text.len())];
    let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let starts_char = |byte: &&u8| **byte & 0xc0 != 0x80;
    let lines = before.iter().filter(|&&byte| byte == b'\n').count();
    (lines + 1, before[line_start..].iter().filter(starts_char).count() + 1)
}

/// The byte at which `line`, counted from 1, starts.
pub(crate) fn line_start(text: &str, line: usize) -> usize {
    text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum()
}

/// The user's text for a message: in quotes, printable and short.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(QUOTED_CHARS) {
        Some((end, _)) => format!("\"{}…\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// `1 action`, `2 actions`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Whether `c` is a typographer's quotation mark.
pub(crate) fn is_curly_quote(c: char) -> bool {
    matches!(c, '“' | '”' | '„')
}
