//! The obedience constraints: after any history of advice, no other action is worth more than the advised.
//!
//! Under trembles every infoset of the extended game is reached, so these one-step conditions hold
//! exactly when obeying is a Nash equilibrium of the perturbed extended game.

use std::collections::HashMap;
use std::rc::Rc;

use efpce_game::Conditions;
use efpce_num::Cancel;

use crate::histories::{Class, History, Listener, MANY_ACTIONS, Trails};
use crate::number::{Exact, best, compare, conditional};
use crate::play::Play;
use crate::seat::Seat;
use crate::values::{PARALLEL_NODES, Table, Values, expected, obedient};
use crate::verdict::{Deviation, EarlyEnd};

/// Checks every constraint, and stops at the first that fails.
pub(crate) fn check<S: Exact>(play: &Play<S>, cancel: &Cancel) -> Result<(), EarlyEnd> {
    match violations(play, 1, cancel)?.pop() {
        Some(found) => Err(EarlyEnd::deviation(play.game, found)),
        None => Ok(()),
    }
}

/// The constraints that fail, but no more than `most`.
pub(crate) fn violations<S: Exact>(
    play: &Play<S>,
    most: usize,
    cancel: &Cancel,
) -> Result<Vec<Deviation>, EarlyEnd> {
    let (roots, mut found) = (play.fresh_starts(), Vec::new());
    let judge = |seat: &Seat, most: usize| {
        of_player(play, seat, &obedient(play, seat, &roots, cancel)?, most, cancel)
    };
    // Several components are walked in parallel already; one is shared out by pairs of players.
    let together =
        if !roots.is_empty() && play.game.node_count() >= PARALLEL_NODES { 2 } else { 1 };
    for seats in Seat::all(play.game).collect::<Vec<_>>().chunks(together) {
        let wanted = most - found.len();
        let (first, second) = match seats {
            [first, second] => rayon::join(|| judge(first, wanted), || judge(second, wanted)),
            _ => (judge(&seats[0], wanted), Ok(Vec::new())),
        };
        for result in [first, second] {
            found.extend(result?);
            if found.len() >= most {
                found.truncate(most);
                return Ok(found);
            }
        }
    }
    Ok(found)
}

fn of_player<S: Exact>(
    play: &Play<S>,
    seat: &Seat,
    values: &Table<Values<S>>,
    most: usize,
    cancel: &Cancel,
) -> Result<Vec<Deviation>, EarlyEnd> {
    let mut listener = Listener::new(play, false);
    let silence = Rc::new(vec![listener.silence()]);
    let mut pending: Vec<_> = seat.after(0..1).rev().map(|set| (set, silence.clone())).collect();
    let mut trails = Trails::default();
    let mut violations = Vec::new();
    while let Some((set, earlier)) = pending.pop() {
        let heard = listener.hear(&earlier, seat.infosets[set])?;
        // For each class of histories, an action that no other beats.
        let mut unbeaten = HashMap::<Class, usize>::new();
        for history in &heard {
            cancel.check()?;
            let class = (seat.slots(set).len() >= MANY_ACTIONS).then(|| history.class());
            if let Some(&top) = class.as_ref().and_then(|class| unbeaten.get(class)) {
                let q = |action: usize| {
                    expected(&history.posterior, |k| &values[k].q[seat.slots(set).start + action])
                };
                if compare(&q(top), &q(history.advice))?.is_le() {
                    continue;
                }
            }
            if let Some(found) = deviation(seat, set, history, values)? {
                let heard = trails.read(play.game, found.infoset, history.trail);
                violations.push(Deviation { heard, ..found });
                if violations.len() == most {
                    return Ok(violations);
                }
            } else if let Some(class) = class {
                unbeaten.insert(class, history.advice);
            }
        }
        if seat.after(seat.slots(set)).next().is_some() {
            let mut merged = listener.merge(heard);
            for history in &mut merged {
                trails.extend(history);
            }
            let merged = Rc::new(merged);
            pending.extend(seat.after(seat.slots(set)).rev().map(|next| (next, merged.clone())));
        }
    }
    Ok(violations)
}

/// The best deviation after `history`, if there is one, without the advice heard earlier.
fn deviation<S: Exact>(
    seat: &Seat,
    set: usize,
    history: &History<S>,
    values: &Table<Values<S>>,
) -> Result<Option<Deviation>, EarlyEnd> {
    let (posterior, advised) = (&history.posterior[..], history.advice);
    let mixed: Vec<S>;
    let (qs, reach) = if let [(only, _)] = posterior {
        (&values[*only].q[seat.slots(set)], Some(&values[*only].reach[set]))
    } else {
        mixed = seat.slots(set).map(|s| expected(posterior, |k| &values[k].q[s])).collect();
        (&mixed[..], None)
    };
    for other in (0..qs.len()).filter(|&other| other != advised) {
        if compare(&qs[other], &qs[advised])?.is_gt() {
            let better = best(qs)?;
            let reach = reach.cloned();
            let reach = reach.unwrap_or_else(|| expected(posterior, |k| &values[k].reach[set]));
            let (order, gain) = conditional(&qs[better].minus(&qs[advised]), &reach)?;
            return Ok(Some(Deviation {
                player: seat.player,
                infoset: seat.infosets[set],
                heard: Vec::new(),
                advised,
                better,
                conditions: Conditions::Obedience,
                gain,
                order,
            }));
        }
    }
    Ok(None)
}
