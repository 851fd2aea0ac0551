//! What must hold of the readers on any input: they end without a panic, their messages are safe
//! to print, and what they accept comes back the same after it is written.

use std::fmt::Display;
use std::io::{Cursor, Write};
use std::sync::LazyLock;

use efpce_formats::{
    Format, Layout, OneMatrix, ReadOptions, Reading, read_device, read_device_as, read_game,
    read_game_with, read_proof, read_trembles, write_device, write_game, write_proof,
};
use efpce_game::{Game, Node};
use efpce_num::{Cancel, Rational};
use zip::write::{SimpleFileOptions, ZipWriter};

/// Panics if it finds a fault, and otherwise says whether the input was accepted.
pub type Target = fn(&[u8]) -> bool;

/// The targets by name. One reader tells the formats of games apart, so four share it; their
/// corpora differ.
pub const TARGETS: [(&str, Target); 11] = [
    ("efg", game),
    ("nfg", game),
    ("ron", game),
    ("table", table),
    ("grids", grids),
    ("gbt", game),
    ("numbers", number),
    ("samples", samples),
    ("trembles", trembles),
    ("device", device),
    ("proof", proof),
];

/// The games that devices, trembles and proofs are read for: with labels, without, and a matrix.
static GAMES: LazyLock<[Game; 3]> = LazyLock::new(|| {
    ["figure1", "fitted_trembles", "correlation_helps"]
        .map(|name| efpce_zoo::generate(name).expect("the family exists"))
});

fn assert_printable(message: &impl Display) {
    let message = message.to_string();
    assert!(!message.is_empty());
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
}

fn accepted<T>(result: Result<T, impl Display>) -> Option<T> {
    result.inspect_err(assert_printable).ok()
}

/// All that a game file must keep, node by node.
fn contents(game: &Game) -> Vec<String> {
    let node = |node| {
        let kind = match game.node(node) {
            Node::Decision(infoset) => format!("{:?}", game.infosets()[infoset]),
            Node::Chance(set) => format!("{:?}", game.chance_sets()[set]),
            Node::Leaf(payoffs) => format!("{payoffs:?}"),
        };
        let outcome = game.outcome(node).map_or("", |(_, label, _)| label);
        format!("{:?} {outcome:?} {kind}", game.node_label(node))
    };
    let head = format!("{:?} {:?} {:?}", game.title(), game.comment(), game.players());
    std::iter::once(head).chain((0..game.node_count()).map(node)).collect()
}

fn game(input: &[u8]) -> bool {
    let Some(loaded) = accepted(read_game("input", input)) else { return false };
    loaded.notices.iter().for_each(assert_printable);
    let before = contents(&loaded.game);
    for format in [Format::Efg, Format::Ron, Format::Nfg] {
        let Some(text) = accepted(write_game(&loaded.game, format)) else {
            assert_eq!(format, Format::Nfg, "only a table cannot hold every game");
            continue;
        };
        let again = read_game("output", text.as_bytes()).unwrap_or_else(|e| panic!("{e}\n{text}"));
        if format == Format::Nfg {
            // A table gives infosets a label of its own.
            assert!(again.game.leaves().eq(loaded.game.leaves()), "{text}");
            assert_eq!(write_game(&again.game, format).as_ref(), Ok(&text));
        } else {
            assert_eq!(contents(&again.game), before, "{text}");
        }
    }
    true
}

fn table(input: &[u8]) -> bool {
    let mut is_accepted = game(input);
    let flags = [None, Some(OneMatrix::ZeroSum), Some(OneMatrix::Symmetric)];
    let layout = Layout::ALL[input.len() % Layout::ALL.len()];
    let chosen = (flags[usize::from(layout == Layout::Matrix)], Some(layout));
    for (one_matrix, layout) in flags.map(|flag| (flag, None)).into_iter().chain([chosen]) {
        let mut options = ReadOptions::default();
        options.one_matrix = one_matrix;
        options.layout = layout;
        options.literal_numbers = true;
        let Some(loaded) = accepted(read_game_with("input", input, &options)) else { continue };
        is_accepted = true;
        loaded.notices.iter().for_each(assert_printable);
        let Some(text) = accepted(write_game(&loaded.game, Format::Csv)) else { continue };
        let again = read_game("output", text.as_bytes()).unwrap_or_else(|e| panic!("{e}\n{text}"));
        assert_eq!(again.game.node_count(), loaded.game.node_count(), "{text}");
        assert!(again.game.leaves().eq(loaded.game.leaves()), "{text}");
    }
    is_accepted
}

/// All that reads a grid of cells: tables, the sheets of workbooks, and printed devices. A sheet is
/// mutated as XML and then zipped, since a mutated archive only fails its checksum.
fn grids(input: &[u8]) -> bool {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |to, what| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{KIND}/{what}" Target="{to}"/></Relationships>"#
        )
    };
    if input.starts_with(b"<worksheet") {
        let book = format!(
            r#"<workbook xmlns:r="{KIND}"><sheets><sheet name="S" r:id="a"/></sheets></workbook>"#
        );
        table(&zipped(&[
            ("_rels/.rels", link("xl/workbook.xml", "officeDocument").as_bytes()),
            ("xl/workbook.xml", book.as_bytes()),
            ("xl/_rels/workbook.xml.rels", link("worksheets/1.xml", "worksheet").as_bytes()),
            ("xl/worksheets/1.xml", input),
        ]))
    } else if input.starts_with(b"<table:") {
        table(&zipped(&[
            ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
            ("META-INF/manifest.xml", b"<manifest:manifest/>"),
            ("content.xml", input),
        ]))
    } else {
        table(input) | device_of(&GAMES[2], input)
    }
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in parts {
        archive.start_file(*name, options).expect("it is in memory");
        archive.write_all(content).expect("it is in memory");
    }
    archive.finish().expect("it is in memory").into_inner()
}

/// A first line makes the rest a file of sampled profiles.
fn samples(input: &[u8]) -> bool {
    let first = br#"{"recommend": [[0], [1]]}"#;
    device_of(&GAMES[2], &[first, &b"\n"[..], input].concat())
}

fn number(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    // The same text as a payoff and as a probability, where the repairs of rounded numbers apply.
    let tree = format!(r#"c "" 1 "" {{ "l" {text} "r" 2/3 }} 0 t "" 1 "" {{ {text} }} t "" 0"#);
    game(format!(r#"EFG 2 R "" {{ "A" }} {tree}"#).as_bytes());
    game(format!(r#"NFG 1 R "" {{ "A" }} {{ 1 }} {text}"#).as_bytes());
    let Some(number) = accepted(text.parse::<Rational>()) else { return false };
    assert_eq!(number.to_string().parse().as_ref(), Ok(&number));
    let rounded: Rational = number.to_decimal(3).parse().expect("decimals are numbers");
    assert!((rounded - &number).abs() <= Rational::new(1, 2000));
    // The standard library's parser is an independent judge of decimals.
    if let Some(float) = text.parse::<f64>().ok().filter(|float| float.is_normal()) {
        assert!((number.to_f64() / float - 1.0).abs() < 1e-14, "{number} is not {float}");
    }
    true
}

fn trembles(input: &[u8]) -> bool {
    let read = |game: &&Game| {
        let trembles = accepted(read_trembles("input", input, game));
        trembles.inspect(|trembles| assert_eq!(trembles.check(game), Ok(()))).is_some()
    };
    GAMES.iter().filter(read).count() > 0
}

fn device(input: &[u8]) -> bool {
    GAMES.iter().filter(|game| device_of(game, input)).count() > 0
}

fn device_of(game: &Game, input: &[u8]) -> bool {
    let mut is_accepted = false;
    for reading in
        [Reading::Claimed, Reading::Exact, Reading::Rounded, Reading::Reduced, Reading::Played]
    {
        let Some(loaded) = accepted(read_device_as("input", input, game, reading)) else {
            continue;
        };
        is_accepted = true;
        loaded.notices.iter().for_each(assert_printable);
        let checked = loaded.device.check(game);
        if reading != Reading::Claimed {
            checked.expect("only claims are passed on unchecked");
            let text = write_device(game, &loaded.device);
            let again = read_device("output", text.as_bytes(), game);
            assert_eq!(again.unwrap_or_else(|e| panic!("{e}\n{text}")), loaded.device, "{text}");
        }
    }
    is_accepted
}

/// The verifier takes a proof as it was read, so it too must end without a panic.
fn proof(input: &[u8]) -> bool {
    let read = |game: &&Game| {
        let Some(proof) = accepted(read_proof("input", input, game)) else { return false };
        let text = write_proof(game, &proof);
        assert_eq!(
            read_proof("output", text.as_bytes(), game).as_ref().ok(),
            Some(&proof),
            "{text}"
        );
        accepted(efpce_verify::verify_proof(game, &proof, &Cancel::new()));
        true
    };
    GAMES.iter().filter(read).count() > 0
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    /// `inputs/` holds seeds, named `good-*` when they must be accepted, and past findings.
    #[test]
    fn the_kept_inputs_find_no_fault() {
        for (name, target) in super::TARGETS {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("inputs").join(name);
            for file in fs::read_dir(folder).unwrap().map(Result::unwrap) {
                let is_good = file.file_name().to_string_lossy().starts_with("good-");
                assert_eq!(target(&fs::read(file.path()).unwrap()), is_good, "{file:?}");
            }
        }
    }
}
