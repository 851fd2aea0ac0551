//! One sheet of an .xlsx or .ods workbook, as delimited text with a line for each row.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Cursor, Read};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::grid::PARTING;
use crate::names::listed;
use crate::source::{Fault, MAX_UNPACKED_BYTES, ReadError, quote};

/// By row and column, those that are not blank.
type Cells = BTreeMap<(u32, u32), String>;

pub(crate) struct Sheet {
    name: String,
    pub(crate) text: String,
}

/// The sheet that is `wanted`, by name or number, or else the only one that shows anything. `None`
/// if `bytes` are no workbook.
pub(crate) fn sheet(bytes: &[u8], wanted: Option<&str>) -> Result<Option<Sheet>, String> {
    let archive = bytes.starts_with(b"PK\x03\x04").then(|| ZipArchive::new(Cursor::new(bytes)));
    let Some(Ok(mut archive)) = archive else { return Ok(None) };
    let has = |part| archive.index_for_name(part).is_some();
    if archive.decompressed_size().is_some_and(|size| size > MAX_UNPACKED_BYTES.into()) {
        Err(TOO_LARGE.into())
    } else if has("xl/workbook.xml") {
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        choose(book.sheets_metadata().to_vec(), wanted, |name| {
            // Cell by cell, since a few cells far apart make a vast rectangle.
            let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
            let (mut cells, mut size) = (Cells::new(), 0);
            while let Some(cell) = reader.next_cell().map_err(damaged)? {
                let text = text_of(&cell.get_value().clone().into());
                size += text.as_ref().map_or(0, String::len) as u64;
                if size > MAX_UNPACKED_BYTES {
                    return Err(TOO_LARGE.into());
                }
                cells.extend(text.map(|text| (cell.get_position(), text)));
            }
            Ok(cells)
        })
    } else if has("content.xml") {
        let content = archive.by_name("content.xml").map_err(damaged)?;
        check_ods(BufReader::new(content.take(MAX_UNPACKED_BYTES)))?;
        let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
        choose(book.sheets_metadata().to_vec(), wanted, |name| {
            let range = book.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            let cell = |(row, column, data)| {
                Some(((top + row as u32, left + column as u32), text_of(data)?))
            };
            Ok(range.used_cells().filter_map(cell).collect())
        })
    } else {
        Ok(None)
    }
}

/// Refuses what calamine would not come back from: content that ends inside an element, and a few
/// bytes that repeat or place cells to span a vast rectangle.
fn check_ods(content: impl BufRead) -> Result<(), String> {
    const MAX_CELLS: u64 = 10_000_000;
    let repeats = |tag: &BytesStart, key: &str| {
        let given = tag.try_get_attribute(key).ok().flatten();
        given.and_then(|own| own.value.parse::<u32>().ok()).map_or(1, u64::from)
    };
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(content), Vec::new());
    xml.config_mut().expand_empty_elements = true;
    // The rows and columns so far, and the widest row with a value.
    let (mut depth, mut rows, mut columns, mut width) = (0, 0u64, 0u64, 0);
    // The cells of the earlier sheets, and with those of this one.
    let (mut earlier, mut cells) = (0, 0);
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => {
                depth += 1;
                match tag.name().as_ref() {
                    "table:table" => (rows, width, earlier) = (0, 0, cells),
                    "table:table-row" => {
                        (rows, columns) = (rows + repeats(&tag, "table:number-rows-repeated"), 0);
                    }
                    "table:table-cell" | "table:covered-table-cell" => {
                        columns += repeats(&tag, "table:number-columns-repeated");
                        let mut keys = tag.attributes().flatten().map(|own| own.key);
                        if keys.any(|key| {
                            key.as_ref().contains("value") || key.as_ref().contains("formula")
                        }) {
                            width = columns.max(width);
                            cells = rows.saturating_mul(width).saturating_add(earlier);
                        }
                    }
                    _ => {}
                }
            }
            Event::End(_) => depth -= 1,
            Event::Eof if depth == 0 => return Ok(()),
            Event::Eof => return Err(damaged("it is cut short")),
            _ => {}
        }
        if cells > MAX_CELLS {
            return Err("the sheets span more than 10,000,000 cells: save the table as CSV".into());
        }
    }
}

const TOO_LARGE: &str = "the file holds more than 256 MiB when unpacked: save the table as CSV";

fn damaged(error: impl std::fmt::Display) -> String {
    format!("the workbook cannot be read ({error}); save the sheet as CSV")
}

fn text_of(data: &Data) -> Option<String> {
    let text = match data {
        // A spreadsheet makes a date of 1/2. Its serial number must not pass for a payoff.
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "#DATE".into(),
        other => other.to_string(),
    };
    (!text.trim().is_empty()).then_some(text)
}

fn choose(
    mut sheets: Vec<calamine::Sheet>,
    wanted: Option<&str>,
    mut read: impl FnMut(&str) -> Result<Cells, String>,
) -> Result<Option<Sheet>, String> {
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names = listed(sheets.iter().map(|sheet| quote(&sheet.name)), sheets.len());
    if let Some(wanted) = wanted {
        let by_number =
            || sheets.get(wanted.trim_start_matches('#').parse::<usize>().ok()?.checked_sub(1)?);
        let sheet = sheets.iter().find(|sheet| sheet.name == wanted).or_else(by_number);
        let sheet = sheet.ok_or(format!("there is no sheet {}, only {names}", quote(wanted)))?;
        sheets = vec![sheet.clone()];
    }
    let mut found = None;
    for sheet in
        sheets.iter().filter(|own| wanted.is_some() || own.visible == SheetVisible::Visible)
    {
        let cells = read(&sheet.name)?;
        if !cells.is_empty() && found.replace((sheet.name.clone(), cells)).is_some() {
            return Err(format!("the workbook has the sheets {names}: choose one with `sheet`"));
        }
    }
    let (name, cells) = found.ok_or("the sheet is empty")?;
    Ok(Some(Sheet { name, text: delimited(cells)? }))
}

fn delimited(cells: Cells) -> Result<String, String> {
    let (mut text, mut last) = (String::new(), (0, 0));
    for ((row, column), content) in cells {
        let (down, right) = (row - last.0, if row == last.0 { column - last.1 } else { column });
        // The size of a sheet in Excel and LibreOffice.
        if row >= 1 << 20 || column >= 1 << 14 || text.len() as u64 > MAX_UNPACKED_BYTES {
            return Err(TOO_LARGE.into());
        }
        text.extend((0..down).map(|_| '\n').chain((0..right).map(|_| PARTING.into())));
        text += &format!("\"{}\"", content.replace(char::is_control, " ").replace('"', "\"\""));
        last = (row, column);
    }
    Ok(text)
}

impl Sheet {
    /// The error at a cell: its row and column stand for the line and column.
    pub(crate) fn error(&self, file: &str, fault: Fault) -> ReadError {
        let lines = self.text.as_bytes()[..fault.at.min(self.text.len())].split(|&b| b == b'\n');
        let row = lines.clone().count();
        let last = lines.clone().next_back().unwrap_or_default();
        let column = 1 + last.iter().filter(|&&byte| byte == PARTING).count();
        let (mut letters, mut rest) = (String::new(), column);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        let cause = format!("sheet {}, cell {letters}{row}: {}", quote(&self.name), fault.cause);
        ReadError::new(file, Some((row, column)), &cause)
    }
}
