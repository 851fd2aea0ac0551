//! Tells a game's format by its content.

use efpce_game::Game;

use crate::gambit::{Lexer, read_efg, read_nfg};
use crate::numbers::Numbers;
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
