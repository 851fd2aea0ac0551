//! Completes a device where best replies cycle: some infosets get one lottery in all components, and a regular
//! witness keeps their players indifferent.

use std::collections::BTreeSet;

use efpce_game::{Guarantee, Lottery};
use efpce_num::{Cancelled, Rational};
use efpce_refinement::Draft;
use efpce_verify::VerifyError;

use super::complete::Completion;
use super::thin::merged;
use crate::pose::budget::TRIES;
use crate::pose::judge::Checked;
use crate::pose::problem::Problem;

/// A `perfect` device in which two of the infosets that `cycling` leaves unsettled mix, if one is found. Else
/// `cycling` becomes a completion in which only agents on the path are at fault, if there is one.
pub(super) fn mixed(
    problem: &Problem,
    cycling: &mut Completion,
) -> Result<Option<Checked>, Cancelled> {
    let game = problem.game;
    let infosets: BTreeSet<usize> =
        cycling.unsettled.iter().map(|&sequence| game.sequence(sequence).0).collect();
    let player = |infoset: usize| game.infosets()[infoset].player();
    // Earlier infosets may only follow the cycle, so the later come first.
    let pairs = infosets
        .iter()
        .rev()
        .flat_map(|&first| infosets.range(first..).map(move |&second| [first, second]));
    for pair in pairs.filter(|pair| player(pair[0]) != player(pair[1])).take(TRIES) {
        let mut completion = cycling.clone();
        for infoset in pair {
            let sequences = game.infosets()[infoset].sequences();
            let is_met = |s: usize| sequences.len() == 2 || cycling.unsettled.contains(&s);
            let count = Rational::from(sequences.clone().filter(|&s| is_met(s)).count());
            let probs = sequences.clone().map(|s| Rational::from(i32::from(is_met(s))) / &count);
            completion.share(infoset, &Lottery::new(probs.collect()));
        }
        match balanced(problem, &mut completion, &pair) {
            Err(VerifyError::Cancelled) => return Err(Cancelled),
            Ok(Some(checked)) => return Ok(Some(checked)),
            Ok(None) if completion.unsettled.is_empty() && !completion.tempted.is_empty() => {
                *cycling = completion;
                break;
            }
            Ok(None) | Err(_) => {}
        }
    }
    Ok(None)
}

/// Solves for the lotteries at `infosets` and lets the others reply, in turn, until neither changes.
fn balanced(
    problem: &Problem,
    completion: &mut Completion,
    infosets: &[usize],
) -> Result<Option<Checked>, VerifyError> {
    let game = problem.game;
    for _ in 0..TRIES / 2 {
        let draft = Draft::mixing(
            game,
            merged(&completion.components()),
            problem.trembles.clone(),
            infosets,
        );
        let Some(device) = draft.settled(game, problem.cancel)?.map(|draft| draft.claim(game))
        else {
            break;
        };
        for &infoset in infosets {
            completion.share(infoset, &device.components[0].advice[infoset]);
        }
        completion.settle(problem)?;
        if merged(&completion.components()) == device.components {
            tracing::debug!(
                ?infosets,
                tempted = completion.tempted.len(),
                "mixed where best replies cycle"
            );
            let may_hold =
                completion.tempted.is_empty() && device.guarantee == Some(Guarantee::Perfect);
            return if may_hold { problem.judge(device) } else { Ok(None) };
        }
    }
    completion.tempted.clear();
    Ok(None)
}

#[cfg(test)]
mod tests {
    use efpce_game::Component;

    use super::*;
    use crate::Options;
    use crate::pose::judge::Independent;
    use crate::pose::with_problem;

    /// Entry leads to a game of pennies. Each player's mixture there leaves the other indifferent.
    #[test]
    fn replies_that_cycle_off_the_path_are_mixed() {
        let text = r#"EFG 2 R "" { "1" "2" } ""
            p "" 1 1 "" { "out" "in" } 0  t "" 1 "" { 5, 0 }  p "" 1 2 "" { "H" "T" } 0
            p "" 2 1 "" { "h" "t" } 0  t "" 2 "" { 2, 0 }  t "" 3 "" { 0, 3 }
            p "" 2 1 "" { "h" "t" } 0  t "" 4 "" { 0, 1 }  t "" 5 "" { 1, 0 }"#;
        let game = efpce_formats::read_game("game.efg", text.as_bytes()).unwrap().game;
        let found = with_problem(&game, &Options::default(), &Independent, |problem, _| {
            let device = [Component::pure(Rational::ONE, [0, 0, 0])];
            let mut completion = Completion::new(problem, &device);
            completion.settle(problem)?;
            assert!(!completion.unsettled.is_empty());
            Ok(mixed(problem, &mut completion)?)
        });
        let device = found.unwrap().unwrap().into_device();
        assert_eq!(device.guarantee, Some(Guarantee::Perfect));
        let firsts = device.components[0].advice.iter().map(|own| own.probability(0).to_string());
        assert_eq!(firsts.collect::<Vec<_>>(), ["1", "1/4", "1/3"]);
    }
}
