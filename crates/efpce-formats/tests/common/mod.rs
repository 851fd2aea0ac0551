//! Games that several tests read.

use efpce_formats::read_game;
use efpce_game::Game;

/// Figure 1 of Marchesi and Gatti (2021).
pub(crate) const FIGURE_1: &str = r#"EFG 2 R "Figure 1" { "Ann" "Bob" } ""
p "" 1 1 "I" { "a" "b" } 0
p "" 2 1 "X" { "m" "n" } 0
p "" 1 2 "J" { "c" "d" } 0
t "" 1 "" { 2, 2 }
t "" 2 "" { 3, 1 }
p "" 1 2 0
t "" 3 "" { 1, 3 }
t "" 4 "" { 0, 0 }
p "" 2 2 "Y" { "o" "p" } 0
p "" 1 3 "K" { "e" "f" } 0
t "" 5 "" { 1/2, 0 }
t "" 4
p "" 1 4 "L" { "g" "h" } 0
t "" 7 "" { 0, 1 }
t "" 8 "" { 0.5, 1 }
"#;

pub(crate) fn game(text: impl AsRef<[u8]>) -> Game {
    read_game("game", text.as_ref()).unwrap().game
}
