//! A combination of constraints in words: what each asks of the trembles.

use efpce_game::Game;
use efpce_num::Rational;

use crate::expansion::Polynomial;
use crate::verdict::Refusal;

/// A sum of trembles shows at most this many.
const TERMS_SHOWN: usize = 3;

/// No more constraints than this are put into words.
pub(super) const CONSTRAINTS_SHOWN: usize = 4;

/// That these `clauses` contradict each other: in the terms that they name if the fault `is_in_front`.
pub(super) fn together(clauses: &[String], is_in_front: bool) -> Refusal {
    Refusal::new(match clauses.len() {
        1 => clauses[0].clone(),
        count if count > CONSTRAINTS_SHOWN => {
            format!("a sum of {count} constraints is negative under all small trembles")
        }
        _ if is_in_front => clauses.join("; ") + "; and these cannot hold together",
        _ => {
            clauses.join("; ")
                + "; so all would only just hold, and rarer trembles then break one of them"
        }
    })
}

/// What must hold for the `sequences`' first to be obeyed against their second, by a constraint with this `front`.
pub(super) fn clause(
    game: &Game,
    tremble: impl Fn(usize) -> usize,
    sequences: [usize; 2],
    front: &Polynomial,
) -> String {
    let place = |sequence: usize| {
        let (infoset, action) = game.sequence(sequence);
        let player = game.player_name(game.infosets()[infoset].player());
        (player, game.action_name(infoset, action), game.infoset_title(infoset))
    };
    let product = |variables: &Vec<usize>| {
        let one = |&variable: &usize| {
            let (player, action, infoset) = place(tremble(variable));
            format!("{player}'s tremble to {action} at {infoset}")
        };
        let all: Vec<String> = variables.iter().map(one).collect();
        if all.is_empty() { "play without trembles".into() } else { all.join(" together with ") }
    };
    let side = |is_on: fn(&Rational) -> bool| -> Vec<(String, Rational)> {
        let terms = front.0.iter().filter(|(_, coefficient)| is_on(coefficient));
        terms.map(|((_, variables), coefficient)| (product(variables), coefficient.abs())).collect()
    };
    let listed = |terms: &[(String, Rational)], joint: &str| {
        let mut shown: Vec<&str> =
            terms.iter().take(TERMS_SHOWN).map(|(words, _)| &words[..]).collect();
        shown.extend((terms.len() > TERMS_SHOWN).then_some("others"));
        shown.join(joint)
    };
    let ((player, advice, infoset), (_, other, _)) = (place(sequences[0]), place(sequences[1]));
    let need = match (&side(Rational::is_positive)[..], &side(Rational::is_negative)[..]) {
        (_, []) => "any trembles will do".into(),
        ([], _) => {
            return format!(
                "whatever the trembles, {player} gains at {infoset} by playing {other} instead of {advice}"
            );
        }
        ([(more, gain)], [(less, loss)]) if gain == loss => {
            format!("{more} must be at least as likely as {less}")
        }
        ([(more, gain)], [(less, loss)]) => {
            format!("{more} must be at least {} times as likely as {less}", loss / gain)
        }
        (more, less) => {
            format!("{} must outweigh {}", listed(more, ", or "), listed(less, ", and "))
        }
    };
    format!("for {player} to obey {advice} at {infoset}, and not play {other}, {need}")
}
