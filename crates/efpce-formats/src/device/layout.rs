//! The white space of a device file: a key, a component or an override to a line.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// The values that get a line for each of their entries, as the file itself does.
const KEYS_WITH_LINES: [&str; 7] =
    ["components", "witness", "overrides", "claims", "deviations", "cases", "rows"];

/// `file` as JSON, with its last line ended.
pub(super) fn to_text(file: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    let layout = Layout { open: Vec::new(), in_key: false, next_has_lines: true };
    let written = file.serialize(&mut Serializer::with_formatter(&mut bytes, layout));
    written.expect("all keys are strings, and memory takes every write");
    bytes.push(b'\n');
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

struct Layout {
    /// For each list or object that is open, whether it has a line for each entry.
    open: Vec<bool>,
    in_key: bool,
    /// The same, for the next one to be opened.
    next_has_lines: bool,
}

impl Layout {
    fn begin<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.open.push(std::mem::take(&mut self.next_has_lines));
        out.write_all(bracket)
    }

    fn end<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        if self.open.pop() == Some(true) {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }

    /// Starts an entry. On one line, `comma` parts it from the entry before.
    fn entry<W: Write + ?Sized>(&self, out: &mut W, first: bool, comma: &[u8]) -> io::Result<()> {
        let has_lines = self.open.last() == Some(&true);
        if !first {
            out.write_all(if has_lines { b"," } else { comma })?;
        }
        if has_lines { self.new_line(out) } else { Ok(()) }
    }

    fn new_line<W: Write + ?Sized>(&self, out: &mut W) -> io::Result<()> {
        let depth = self.open.iter().filter(|&&has_lines| has_lines).count();
        write!(out, "\n{}", "  ".repeat(depth))
    }
}

impl Formatter for Layout {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.entry(out, first, b",")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.in_key = true;
        self.entry(out, first, b", ")
    }

    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        self.next_has_lines = self.in_key && KEYS_WITH_LINES.contains(&text);
        out.write_all(text.as_bytes())
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.in_key = false;
        out.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"}")
    }
}
