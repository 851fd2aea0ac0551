//! Reads a game, telling the format by the content.

use efpce_game::Game;

use crate::gambit::{Lexer, read_efg, read_nfg, workbook_game};
use crate::numbers::Numbers;
use crate::ron_game::{read_ron, starts_ron};
use crate::source::{Fault, ReadError, Source};
use crate::table::{Grid, read_table, workbook};
use crate::{Layout, ReadOptions, foreign};

/// A game, and what was repaired to read it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The game.
    pub game: Game,
    /// One sentence for each kind of repair, to be shown to the user.
    pub notices: Vec<String>,
    /// A sentence to pass on if a device of this game is refuted: why one that an earlier release
    /// made for the same file may no longer hold.
    pub refutation_hint: Option<String>,
}

/// Reads a game in .efg, .nfg, .gbt or RON, or a payoff table, which may be in an .xlsx or .ods. Errors call the file `name`.
///
/// ```
/// let text = r#"NFG 1 R "Pennies" { "Even" "Odd" } { 2 2 }  1 -1  -1 1  -1 1  1 -1"#;
/// let game = efpce_formats::read_game("pennies.nfg", text.as_bytes())?.game;
/// assert!(game.is_matrix() && game.is_constant_sum());
/// # Ok::<(), efpce_formats::ReadError>(())
/// ```
pub fn read_game(name: &str, bytes: &[u8]) -> Result<Loaded, ReadError> {
    read_game_with(name, bytes, &ReadOptions::default())
}

/// As [`read_game`], with settings.
///
/// ```
/// let mut options = efpce_formats::ReadOptions::default();
/// options.one_matrix = Some(efpce_formats::OneMatrix::ZeroSum);
/// let game = efpce_formats::read_game_with("pennies.csv", b"1,-1\n-1,1", &options)?.game;
/// assert!(game.is_matrix() && game.is_constant_sum());
/// # Ok::<(), efpce_formats::ReadError>(())
/// ```
pub fn read_game_with(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    let refuse = |cause: &str| ReadError::new(name, None, cause);
    if options.one_matrix.is_some()
        && matches!(options.layout, Some(Layout::Pairs | Layout::Matrices))
    {
        return Err(refuse(
            "this `layout` has both payoffs, so `zero_sum` and `symmetric` do not apply",
        ));
    }
    if let Some(sheet) = workbook::sheet(bytes, options.sheet.as_deref()).map_err(|e| refuse(&e))? {
        let mut notices = Vec::new();
        let game = read_table(&Grid::of_sheet(&sheet.text), options, &mut notices);
        let game = game.map_err(|fault| sheet.error(name, fault))?;
        let game = game.ok_or_else(|| refuse("the sheet has no table of payoffs"))?;
        return Ok(Loaded { game, notices, refutation_hint: None });
    }
    let mut source = Source::decode(name, bytes)?;
    if options.sheet.is_some() {
        return Err(refuse("this is no .xlsx or .ods workbook, so `sheet` does not apply"));
    } else if let Some(cause) = foreign::game(&source.text) {
        return Err(refuse(cause));
    } else if is_xml(&source.text) {
        source.text = workbook_game(&source.text).map_err(|fault| source.error(fault))?.into();
    }
    let (mut numbers, mut notices) =
        (Numbers::new(options.literal_numbers), source.notices.clone());
    let game = parse(&source.text, options, &mut numbers, &mut notices);
    let game = game.map_err(|fault| source.error(fault))?;
    let refutation_hint = numbers.refutation_hint();
    notices.extend(numbers.notices());
    Ok(Loaded { game, notices, refutation_hint })
}

fn parse<'a>(
    text: &'a str,
    options: &ReadOptions,
    numbers: &mut Numbers<'a>,
    notices: &mut Vec<String>,
) -> Result<Game, Fault> {
    let mut lexer = Lexer::new(text, 0);
    let at = lexer.at();
    let start = &text[at..];
    let is_bracketed_cell = start.strip_prefix(['(', '[']).is_some_and(|rest| {
        rest.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-−.$€£,".contains(c))
    });
    let may_be_notation = !is_game(text) && !start.starts_with('{') && !text.contains("recommend");
    if options.one_matrix.is_some() && is_game(text) {
        Err(Fault::new(
            at,
            "this file gives every player's payoffs, so `zero_sum` and `symmetric` do not apply",
        ))
    } else if options.layout.is_some() && is_game(text) {
        Err(Fault::new(at, "this is no table, so `layout` does not apply"))
    } else if may_be_notation && let Some(grid) = crate::table::notation(text)? {
        let table = read_table(&grid, options, notices)?;
        table.ok_or_else(|| {
            Fault::new(at, "this array has no table of payoffs, such as 3 or (3, 1)")
        })
    } else if lexer.keyword("EFG") {
        read_efg(lexer, numbers)
    } else if lexer.keyword("NFG") {
        read_nfg(lexer, numbers)
    } else if starts_ron(start) && !is_bracketed_cell {
        read_ron(text, numbers)
    } else if (start.starts_with(['{', '[']) && !is_bracketed_cell) || start.starts_with("Device(")
    {
        Err(Fault::new(
            at,
            "this looks like a device or other JSON, where a game is expected; of payoffs in JSON, keep \
 only the matrices, or pass them to Game.from_arrays in Python",
        ))
    } else {
        let table = match has_buried_game(text) {
            true => None,
            false => read_table(&Grid::of_text(text), options, notices)?,
        };
        table.ok_or_else(|| {
            lexer.expected("a game, which starts with EFG, NFG or Game(, or a table of payoffs")
        })
    }
}

/// Whether a line outside quotes starts a game, whose numbers must not be taken for a table.
fn has_buried_game(text: &str) -> bool {
    let mut unquoted = text.split('"').step_by(2).flat_map(|part| part.split('\n').skip(1));
    unquoted.any(|line| ["EFG 2", "NFG 1", "Game("].iter().any(|start| line.starts_with(start)))
}

fn is_xml(text: &str) -> bool {
    let tag = text.trim_start().strip_prefix('<');
    tag.is_some_and(|tag| tag.starts_with(|c: char| c.is_alphabetic() || c == '?' || c == '!'))
}

/// Whether `text` starts as a game does that is no table.
pub(crate) fn is_game(text: &str) -> bool {
    let mut lexer = Lexer::new(text, 0);
    let start = &text[lexer.at()..];
    lexer.keyword("EFG") || lexer.keyword("NFG") || (start.starts_with("Game") && starts_ron(start))
}
