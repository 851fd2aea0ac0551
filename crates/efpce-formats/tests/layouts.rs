//! Random games in every layout come back the same; with damage, they are refused and never misread.

use std::io::{Cursor, Write};

use efpce_formats::{Format, OneMatrix, ReadOptions, read_game, read_game_with, write_game};
use efpce_game::Game;
use efpce_num::{Random, Rational};
use zip::write::{SimpleFileOptions, ZipWriter};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Pairs,
    TwoColumns,
    Stacked,
    SideBySide,
    ZeroSum,
    Boxes,
    Profiles,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Delimited(char),
    Typed,
    Markdown,
    Latex,
    Numpy,
    Julia,
    Xlsx,
    Ods,
}

/// A cell, and whether it holds payoffs.
type Cell = (String, bool);

struct Case {
    sizes: Vec<usize>,
    payoffs: Vec<Vec<i64>>,
    is_labelled: bool,
}

fn pick<T: Copy>(random: &mut Random, all: &[T]) -> T {
    all[random.below(all.len())]
}

fn label(player: usize, action: usize) -> String {
    let words =
        [["up", "mid", "down", "out"], ["left", "b2", "right", "far"], ["in", "off", "c3", "x"]];
    words[player % 3][action].into()
}

fn text(text: impl Into<String>) -> Cell {
    (text.into(), false)
}

impl Case {
    fn new(random: &mut Random, layout: Layout, is_labelled: bool) -> Self {
        let players = match layout {
            Layout::Boxes => 3,
            Layout::Profiles => 2 + random.below(3),
            _ => 2,
        };
        let sizes: Vec<_> =
            (0..players).map(|_| 2 + random.below(if players > 2 { 2 } else { 3 })).collect();
        let mut profile = || {
            let paid: Vec<_> = (0..players).map(|_| random.below(40) as i64 - 12).collect();
            if layout == Layout::ZeroSum { vec![paid[0], -paid[0]] } else { paid }
        };
        let payoffs = (0..sizes.iter().product()).map(|_: usize| profile()).collect();
        Self { sizes, payoffs, is_labelled }
    }

    /// A matrix whose rows and columns have these `cells`.
    fn matrix(&self, mut cells: impl FnMut(usize) -> Vec<String>) -> Vec<Vec<Cell>> {
        let (mut header, mut lines) = (vec![text("")], Vec::new());
        for row in 0..self.sizes[0] {
            let mut line = Vec::from_iter(self.is_labelled.then(|| text(label(0, row))));
            for column in 0..self.sizes[1] {
                let own = cells(row * self.sizes[1] + column);
                if row == 0 {
                    header.push(text(label(1, column)));
                    header.extend(own[1..].iter().map(|_| text("")));
                }
                line.extend(own.into_iter().map(|cell| (cell, true)));
            }
            lines.push(line);
        }
        self.is_labelled.then_some(header).into_iter().chain(lines).collect()
    }

    fn grid(&self, random: &mut Random, layout: Layout, is_plain: bool) -> Vec<Vec<Cell>> {
        let unit = if is_plain { "" } else { pick(random, &["", "", "€"]) };
        let (open, comma, close) = match is_plain {
            true => ("(", ", ", ")"),
            false => {
                pick(random, &[("(", ", ", ")"), ("", ", ", ""), ("", ",", ""), ("(", ",", ")")])
            }
        };
        let mut order: Vec<usize> = (0..self.payoffs.len()).collect();
        (1..order.len()).for_each(|at| order.swap(at, random.below(at + 1)));
        let mut number = |profile: usize, player: usize| {
            let mark = if is_plain { "" } else { pick(random, &["", "", "", "*", "^"]) };
            format!("{unit}{}{mark}", self.payoffs[profile][player])
        };
        let mut tuple = |profile| {
            let all: Vec<_> = (0..self.sizes.len()).map(|player| number(profile, player)).collect();
            vec![format!("{open}{}{close}", all.join(comma))]
        };
        match layout {
            Layout::Pairs => self.matrix(tuple),
            Layout::Boxes => (0..self.sizes[2])
                .flat_map(|own| {
                    let heading = [vec![], vec![text(format!("Box {}", own + 1))]];
                    heading.into_iter().chain(self.matrix(|cell| tuple(cell * self.sizes[2] + own)))
                })
                .collect(),
            Layout::TwoColumns => self.matrix(|cell| vec![number(cell, 0), number(cell, 1)]),
            Layout::ZeroSum => self.matrix(|cell| vec![number(cell, 0)]),
            Layout::Stacked => {
                let [first, second] = [0, 1].map(|own| self.matrix(|cell| vec![number(cell, own)]));
                [first, vec![vec![]], second].concat()
            }
            Layout::SideBySide => {
                let [first, second] = [0, 1].map(|own| self.matrix(|cell| vec![number(cell, own)]));
                first
                    .into_iter()
                    .zip(second)
                    .map(|(a, b)| [a, vec![text("")], b].concat())
                    .collect()
            }
            Layout::Profiles => {
                let players = 0..self.sizes.len();
                let heads = |what| players.clone().map(move |own| text(format!("{what}_{own}")));
                let mut lines = vec![heads("plan").chain(heads("pay").rev()).collect()];
                for profile in order {
                    let below = |own: usize| self.sizes[own + 1..].iter().product::<usize>();
                    let choice = |own| text(label(own, profile / below(own) % self.sizes[own]));
                    let paid = players.clone().rev().map(|own| (number(profile, own), true));
                    lines.push(players.clone().map(choice).chain(paid).collect());
                }
                lines
            }
        }
    }

    /// Whether `game` pays the same for the same labels.
    fn is(&self, game: &Game, layout: Layout) -> bool {
        let sets = game.infosets();
        let action = |player: usize, at: usize| match self.is_labelled && layout != Layout::Boxes {
            true => (0..4).position(|own| label(player, own) == sets[player].actions()[at]),
            false => Some(at),
        };
        sets.iter().map(|set| set.actions().len()).eq(self.sizes.iter().copied())
            && game.leaves().enumerate().all(|(leaf, paid)| {
                let profile = (0..sets.len()).try_fold(0, |profile, own| {
                    let below: usize = self.sizes[own + 1..].iter().product();
                    Some(profile + below * action(own, leaf / below % self.sizes[own])?)
                });
                let expected = profile.and_then(|profile| self.payoffs.get(profile));
                expected.is_some_and(|own| own.iter().map(|&x| Rational::from(x)).eq(paid.to_vec()))
            })
    }
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        let options =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(*name, options).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn xlsx(rows: &str) -> Vec<u8> {
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |to, what| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kind}/{what}" Target="{to}"/></Relationships>"#
        )
    };
    let book = format!(
        r#"<workbook xmlns:r="{kind}"><sheets><sheet name="S" sheetId="1" r:id="a"/></sheets></workbook>"#
    );
    zipped(&[
        ("_rels/.rels", &link("xl/workbook.xml", "officeDocument")),
        ("xl/workbook.xml", &book),
        ("xl/_rels/workbook.xml.rels", &link("worksheets/sheet1.xml", "worksheet")),
        (
            "xl/worksheets/sheet1.xml",
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ),
    ])
}

fn ods(sheets: &[(&str, &str)]) -> Vec<u8> {
    let table =
        |(name, rows): &(_, _)| format!(r#"<table:table table:name="{name}">{rows}</table:table>"#);
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &sheets.iter().map(table).collect::<String>()),
    ])
}

fn ods_cell(cell: &str) -> String {
    match cell.parse::<i64>() {
        Ok(n) => format!(r#"<table:table-cell office:value-type="float" office:value="{n}"/>"#),
        _ if cell.is_empty() => "<table:table-cell/>".into(),
        _ => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>"#
        ),
    }
}

fn render(grid: &[Vec<Cell>], style: Style) -> Vec<u8> {
    let lines = |[start, between, end]: [&str; 3], cell: &dyn Fn(usize, usize, &str) -> String| {
        let line = |(row, line): (usize, &Vec<Cell>)| {
            let cells = line.iter().enumerate().map(|(at, own)| cell(row, at, &own.0));
            format!("{start}{}{end}", cells.collect::<Vec<_>>().join(between))
        };
        grid.iter().enumerate().map(line).collect::<String>()
    };
    let bare = |_, _, cell: &str| cell.to_owned();
    let arrays = |marks, wrap: fn(String) -> String| {
        let one = |part: &[Vec<Cell>]| {
            let [start, between, end]: [&str; 3] = marks;
            let row =
                |line: &Vec<Cell>| line.iter().map(|c| &*c.0).collect::<Vec<_>>().join(between);
            wrap(part.iter().map(|line| format!("{start}{}{end}", row(line))).collect())
        };
        grid.split(Vec::is_empty).map(one).collect::<Vec<_>>().join("\n\n")
    };
    match style {
        Style::Delimited(mark) => lines(["", &mark.to_string(), "\r\n"], &|_, _, cell| {
            if cell.contains(mark) { format!("\"{cell}\"") } else { cell.into() }
        }),
        Style::Typed => {
            let width = grid.iter().flatten().map(|cell| cell.0.chars().count()).max().unwrap() + 2;
            lines(["", "", "\n"], &|_, _, cell| format!("{cell:width$}"))
        }
        Style::Markdown => lines(["| ", " | ", " |\n"], &bare).replace("|  |\n|", "\n|"),
        Style::Latex => {
            let body = lines(["", " & ", " \\\\ \\hline\n"], &|_, _, cell| format!("${cell}$"));
            format!("\\begin{{tabular}}{{c|cc}}\n{body}\\end{{tabular}}")
        }
        Style::Numpy => arrays(["[", ", ", "],\n"], |rows| format!("array([{}])", rows.trim())),
        Style::Julia => arrays(["", " ", ";\n"], |rows| format!("A = [{rows}]")),
        Style::Xlsx => {
            return xlsx(&lines(["<row>", "", "</row>"], &|row, at, cell| {
                let place = format!("{}{}", char::from(b'A' + at as u8), row + 1);
                match cell.parse::<i64>() {
                    Ok(number) => format!(r#"<c r="{place}"><v>{number}</v></c>"#),
                    _ => format!(r#"<c r="{place}" t="inlineStr"><is><t>{cell}</t></is></c>"#),
                }
            }));
        }
        Style::Ods => {
            let marks = ["<table:table-row>", "", "</table:table-row>"];
            return ods(&[("S", &lines(marks, &|_, _, cell| ods_cell(cell)))]);
        }
    }
    .into_bytes()
}

/// Spoils one cell of payoffs, or all those of its row or column.
fn damage(random: &mut Random, grid: &mut [Vec<Cell>], is_labelled: bool) {
    let places =
        grid.iter().enumerate().flat_map(|(row, line)| (0..line.len()).map(move |at| (row, at)));
    let places: Vec<_> = places.filter(|&(row, at)| grid[row][at].1).collect();
    let (extent, spoilt) =
        (random.below(3), pick(random, &["nan", "(4)", "#REF!", "3x", "?", "N/A", "", "oops"]));
    // Without labels, a row or column of words or blanks leaves a smaller table that is valid.
    // So does such a first cell, which makes the corner of a table with numbers for labels.
    let is_mild = ["", "oops"].contains(&spoilt) && !is_labelled;
    let extent = if is_mild { 0 } else { extent };
    let (row, column) = pick(random, &places[usize::from(is_mild)..]);
    for (r, c) in places {
        if [r == row && c == column, r == row, c == column][extent] {
            grid[r][c].0 = spoilt.into();
        }
    }
}

#[test]
fn a_table_is_read_as_its_game_or_refused_at_a_cell() {
    use {Layout::*, Style::*};
    let (mut random, mut faults) = (Random::new(26), Vec::new());
    for round in 0..4000 {
        let random = &mut random;
        let layout =
            pick(random, &[Pairs, TwoColumns, Stacked, SideBySide, ZeroSum, Boxes, Profiles]);
        let styles = [
            Delimited(','),
            Delimited(';'),
            Delimited('\t'),
            Typed,
            Markdown,
            Latex,
            Xlsx,
            Ods,
            Numpy,
            Julia,
        ];
        let has_arrays = matches!(layout, Pairs | Stacked | ZeroSum);
        let style = pick(random, &styles[..if has_arrays { 10 } else { 8 }]);
        let is_array = matches!(style, Numpy | Julia);
        let needs_labels = matches!(layout, TwoColumns | SideBySide | Profiles);
        let is_labelled = !is_array && (needs_labels || random.below(3) > 0);
        let case = Case::new(random, layout, is_labelled);
        let mut grid = case.grid(random, layout, is_array);
        let is_damaged = round % 2 == 1;
        if is_damaged {
            damage(random, &mut grid, is_labelled);
        }
        if !is_array && random.below(3) == 0 {
            grid.splice(0..0, [vec![text("A game of the year 2024")], vec![]]);
        }
        if !is_array && random.below(4) == 0 {
            grid.extend([vec![], vec![text("Source: a lecture")]]);
        }
        let mut options = ReadOptions::default();
        options.one_matrix = (layout == ZeroSum).then_some(OneMatrix::ZeroSum);
        let bytes = render(&grid, style);
        let fault = match read_game_with("f", &bytes, &options) {
            Ok(loaded) if case.is(&loaded.game, layout) && !is_damaged => {
                let long = write_game(&loaded.game, Format::LongCsv).unwrap();
                assert_eq!(
                    read_game("f", long.as_bytes()).map(|own| own.game),
                    Ok(loaded.game),
                    "{long}"
                );
                continue;
            }
            Ok(_) => "misread".into(),
            Err(error) if is_damaged && error.position.is_some() => continue,
            Err(error) => error.to_string(),
        };
        let shown = render(&grid, if matches!(style, Xlsx | Ods) { Delimited(';') } else { style });
        faults.push(format!(
            "{layout:?}, {style:?}, damaged {is_damaged}: {fault}\n{}",
            String::from_utf8_lossy(&shown)
        ));
    }
    faults.sort_by_key(String::len);
    let mut kinds = std::collections::HashSet::new();
    let is_new = |fault: &&String| kinds.insert(fault.split(':').next().map(String::from));
    let some: Vec<_> = faults.iter().filter(is_new).cloned().collect();
    assert!(faults.is_empty(), "{} faults, such as:\n{}", faults.len(), some.join("\n"));
}

#[test]
fn a_workbook_of_several_sheets_needs_one_chosen() {
    let row = |cells: [&str; 2]| {
        format!("<table:table-row>{}</table:table-row>", cells.map(ods_cell).concat())
    };
    let book = ods(&[("Old", &row(["1, 2", "3, 4"])), ("Blank", ""), ("New", &row(["5, 6", "x"]))]);
    let read = |sheet: Option<&str>| {
        let mut options = ReadOptions::default();
        options.sheet = sheet.map(String::from);
        read_game_with("f", &book, &options)
            .map(|own| own.game.node_count())
            .map_err(|e| e.to_string())
    };
    assert!(read(None).unwrap_err().contains("choose one with `sheet`"));
    assert_eq!([read(Some("Old")), read(Some("1"))], [Ok(4), Ok(4)]);
    assert!(read(Some("New")).unwrap_err().starts_with("f:1:2: sheet \"New\", cell B1: \"x\""));
}

#[test]
fn a_workbook_that_is_cut_short_or_vast_is_refused() {
    let refusal = |book: Vec<u8>| read_game("f", &book).unwrap_err().cause;
    assert!(refusal(zipped(&[("content.xml", "<table:table>")])).contains("cut short"));
    let cell = ods_cell("1").replace("/>", r#" table:number-columns-repeated="9000"/>"#);
    let rows =
        format!(r#"<table:table-row table:number-rows-repeated="9000">{cell}</table:table-row>"#);
    assert!(refusal(ods(&[("S", &rows)])).contains("10,000,000 cells"));
}
