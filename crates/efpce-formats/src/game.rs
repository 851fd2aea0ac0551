//! Games: tells a file's format by its content, and writes each format.

use efpce_game::Game;

use crate::gambit::{Lexer, lost_in_table, read_efg, read_nfg, why_no_table, write_efg, write_nfg};
use crate::numbers::Numbers;
use crate::ron_game::{read_ron, starts_ron, write_ron};
use crate::source::{Fault, ReadError, Source};

/// A game, and what was repaired to read it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The game.
    pub game: Game,
    /// One sentence for each kind of repair, to be shown to the user.
    pub notices: Vec<String>,
}

/// Reads a game in .efg, .nfg or RON. Errors call the file `name`.
///
/// ```
/// let text = r#"NFG 1 R "Pennies" { "Even" "Odd" } { 2 2 }  1 -1  -1 1  -1 1  1 -1"#;
/// let game = efpce_formats::read_game("pennies.nfg", text.as_bytes())?.game;
/// assert!(game.is_matrix() && game.is_constant_sum());
/// # Ok::<(), efpce_formats::ReadError>(())
/// ```
pub fn read_game(name: &str, bytes: &[u8]) -> Result<Loaded, ReadError> {
    let source = Source::decode(name, bytes)?;
    let mut numbers = Numbers::new();
    let game = parse(&source.text, &mut numbers).map_err(|fault| source.error(fault))?;
    let notices = source.notices.iter().cloned().chain(numbers.notices()).collect();
    Ok(Loaded { game, notices })
}

fn parse<'a>(text: &'a str, numbers: &mut Numbers<'a>) -> Result<Game, Fault> {
    let mut lexer = Lexer::new(text, 0);
    let at = lexer.at();
    let start = &text[at..];
    if lexer.keyword("EFG") {
        read_efg(lexer, numbers)
    } else if lexer.keyword("NFG") {
        read_nfg(lexer, numbers)
    } else if starts_ron(start) {
        read_ron(text, numbers)
    } else if start.starts_with("<?xml") || start.starts_with("<gambit") {
        let cause = "this is XML, such as a Gambit workbook (.gbt): open it in Gambit and choose \
                     File > Export to get an .efg or .nfg";
        Err(Fault::new(at, cause))
    } else if start.starts_with(['{', '[']) || start.starts_with("Device") {
        Err(Fault::new(at, "this looks like a device or other JSON, where a game is expected"))
    } else {
        Err(lexer.expected("a game, which starts with EFG, NFG or Game("))
    }
}

/// Whether `text` starts as a game does.
pub(crate) fn is_game(text: &str) -> bool {
    let mut lexer = Lexer::new(text, 0);
    lexer.keyword("EFG") || lexer.keyword("NFG") || text[lexer.at()..].starts_with("Game")
}

/// A format that games are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Gambit's extensive form.
    Efg,
    /// Gambit's strategic form, for matrix games whose nodes and infosets have no labels to lose.
    Nfg,
    /// As `Nfg`, but what a table has no place for is dropped: labels of nodes and infosets, and
    /// outcomes on inner nodes, which are added to the cells.
    NfgDroppingLabels,
    /// Our own format.
    Ron,
}

impl Format {
    /// The format of files that end in `extension`, given without the dot, in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let known = [("efg", Self::Efg), ("nfg", Self::Nfg), ("ron", Self::Ron)];
        known
            .into_iter()
            .find(|(name, _)| extension.eq_ignore_ascii_case(name))
            .map(|(_, format)| format)
    }
}

/// Why a format cannot hold a game.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The game is no matrix game, for the reason given.
    #[error("an .nfg holds a table, in which everybody moves once and sees nothing, but {0}")]
    NotATable(String),
    /// The game has labels, of the kind given, that a table would lose.
    #[error("an .nfg has no place for {0}")]
    LabelsLost(String),
    /// A label could not be written.
    #[error("a label cannot be written in this format")]
    Unwritable,
}

/// The text of `game` in `format`, with the same tree, labels and exact numbers.
pub fn write_game(game: &Game, format: Format) -> Result<String, WriteError> {
    let write = match format {
        Format::Efg => write_efg,
        Format::Ron => write_ron,
        Format::Nfg | Format::NfgDroppingLabels => {
            if let Some(reason) = why_no_table(game) {
                return Err(WriteError::NotATable(reason.into()));
            } else if let Some(lost) = lost_in_table(game).filter(|_| format == Format::Nfg) {
                return Err(WriteError::LabelsLost(lost.into()));
            }
            write_nfg
        }
    };
    let mut text = String::new();
    write(game, &mut text).map_err(|_| WriteError::Unwritable)?;
    Ok(text)
}
