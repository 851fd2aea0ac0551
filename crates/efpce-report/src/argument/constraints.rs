//! The constraints of a certificate, one by one: in words, and as inequalities.

use std::collections::{BTreeMap, HashMap};

use efpce_game::proof::{Certificate, Departure, Incentive};
use efpce_game::{Game, Informed, Question};
use efpce_incentives::SequenceForm;
use efpce_num::Rational;

use crate::names::{history, player_name};
use crate::number::fraction;
use crate::table::clipped;

/// A longer inequality is not written out.
const MOST_TERMS: usize = 16;
/// A plan names at most this many moves.
const MOVES_SHOWN: usize = 6;

/// Something that no device in question makes negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Constraint {
    pub(super) multiplier: Rational,
    pub(super) words: String,
    /// Each event's coefficient in it, if they are few.
    pub(super) terms: Vec<(Rational, String)>,
}

impl Constraint {
    /// The terms with their signs between them, each as `write` has it from its size and its event.
    pub(super) fn sum(&self, write: impl Fn(&Rational, &str) -> String) -> String {
        let term = |(at, (coefficient, event)): (usize, &(Rational, String))| {
            let sign = [["", "-"], [" + ", " - "]][usize::from(at > 0)]
                [usize::from(coefficient.is_negative())];
            sign.to_owned() + &write(&coefficient.abs(), event)
        };
        self.terms.iter().enumerate().map(term).collect()
    }
}

/// A constraint for each pure plan by which one of `incentives` deviates; `None` if there are more than `most`.
pub(super) fn incentive_constraints(
    form: &SequenceForm,
    incentives: &[Incentive],
    most: usize,
) -> Option<Vec<Constraint>> {
    let mut plans = Vec::new();
    for incentive in incentives {
        plans
            .extend(pure_plans(form, incentive).into_iter().map(|own| (&incentive.departure, own)));
        if plans.len() > most {
            return None;
        }
    }
    let game = form.game();
    plans.sort_by_key(|(_, (_, plan))| {
        (game.infosets()[game.sequence(plan[0]).0].player(), game.sequence(plan[0]).0)
    });
    let constraint =
        |(departure, (multiplier, plan)): (&Departure, (Rational, Vec<usize>))| Constraint {
            multiplier,
            words: words(game, departure, &plan),
            terms: terms(form, departure, &plan),
        };
    Some(plans.into_iter().map(constraint).collect())
}

/// The infosets at which a deviator first acts.
fn first_infosets(form: &SequenceForm, departure: &Departure) -> Vec<usize> {
    let game = form.game();
    match departure {
        Departure::Advised(sequence) => vec![game.sequence(*sequence).0],
        Departure::Arrived(infoset) => vec![*infoset],
        Departure::Start(player) | Departure::Told(player, _) => {
            let own = game.infosets_of(*player).iter().copied();
            own.filter(|&infoset| game.infosets()[infoset].parent_sequence().is_none()).collect()
        }
    }
}

/// The flow of `incentive` as pure plans, each with its share and its sequences.
fn pure_plans(form: &SequenceForm, incentive: &Incentive) -> Vec<(Rational, Vec<usize>)> {
    let mut flow: HashMap<usize, Rational> = incentive.flow.iter().cloned().collect();
    let mut plans = Vec::new();
    loop {
        let (mut plan, mut open) = (Vec::new(), first_infosets(form, &incentive.departure));
        while let Some(infoset) = open.pop() {
            let own = form.game().infosets()[infoset].sequences().rev();
            let Some(fullest) = own.max_by_key(|sequence| flow.get(sequence)) else { continue };
            plan.push(fullest);
            open.extend(form.children(fullest));
        }
        let least = plan.iter().map(|sequence| flow.get(sequence)).min().flatten();
        let Some(share) = least.filter(|own| own.is_positive()).cloned() else { return plans };
        plan.iter().for_each(|&sequence| *flow.entry(sequence).or_default() -= &share);
        plan.sort_unstable();
        plans.push((share, plan));
    }
}

/// The action of `sequence`, with its infoset if it `is_placed`.
fn move_name(game: &Game, sequence: usize, is_placed: bool) -> String {
    let (infoset, action) = game.sequence(sequence);
    let name = clipped(&game.action_name(infoset, action), 60);
    if is_placed {
        format!("{name} at {}", clipped(&game.infoset_title(infoset), 100))
    } else {
        name
    }
}

fn words(game: &Game, departure: &Departure, plan: &[usize]) -> String {
    let owner = |sequence: usize| game.infosets()[game.sequence(sequence).0].player();
    let listed = |plan: &[usize], placed_from: usize| {
        let names = plan.iter().take(MOVES_SHOWN).enumerate().map(|(at, &s)| {
            match move_name(game, s, at >= placed_from) {
                name if at == 1 && placed_from == 1 => format!("then {name}"),
                name => name,
            }
        });
        names.chain((plan.len() > MOVES_SHOWN).then(|| "…".into())).collect::<Vec<_>>().join(", ")
    };
    let (who, played) = match departure {
        Departure::Advised(sequence) => {
            (format!("told {}", move_name(game, *sequence, true)), listed(plan, 1))
        }
        Departure::Arrived(at) => {
            (format!("before any advice at {}", game.infoset_title(*at)), listed(plan, 1))
        }
        Departure::Start(_) => ("hearing no advice".into(), listed(plan, 0)),
        Departure::Told(_, told) => (format!("told to play {}", listed(told, 0)), listed(plan, 0)),
    };
    format!("{}, {who}, does not gain by playing {played}.", player_name(game, owner(plan[0])))
}

/// What obeying gains over `plan`, as the coefficient of each tuple of recommendations; nothing if they are many, or if the
/// deviator hears a whole plan.
fn terms(form: &SequenceForm, departure: &Departure, plan: &[usize]) -> Vec<(Rational, String)> {
    let (game, first) = (form.game(), first_infosets(form, departure));
    let player = game.infosets()[game.sequence(plan[0]).0].player();
    let (heard, after) = match departure {
        Departure::Advised(sequence) => (*sequence, form.children(*sequence)),
        Departure::Arrived(infoset) => (form.parent(*infoset), &first[..]),
        Departure::Start(_) => (form.empty(), &first[..]),
        Departure::Told(..) => return Vec::new(),
    };
    let mut is_obeyed = vec![false; form.empty() + 1];
    is_obeyed[heard] = matches!(departure, Departure::Advised(_));
    for infoset in after.iter().flat_map(|&infoset| form.subtree(infoset)) {
        is_obeyed[game.infosets()[infoset].sequences()].fill(true);
    }
    let mut sums = BTreeMap::<Vec<usize>, Rational>::new();
    for (lasts, payoffs) in form.terms() {
        let mut add = |own: usize, sign: i32| {
            let mut tuple = lasts.to_vec();
            tuple[player] = own;
            // Any state comes first.
            tuple.rotate_right(lasts.len() - game.real_players());
            *sums.entry(tuple).or_default() += &payoffs[player] * Rational::from(sign);
        };
        if is_obeyed[lasts[player]] {
            add(lasts[player], 1);
        }
        if plan.binary_search(&lasts[player]).is_ok() {
            add(heard, -1);
        }
    }
    sums.retain(|_, coefficient| !coefficient.is_zero());
    if sums.len() > MOST_TERMS {
        return Vec::new();
    }
    let name = |&sequence: &usize| {
        let (infoset, action) = game.sequence(sequence);
        let (label, owner) =
            (&game.infosets()[infoset].actions()[action], game.infosets()[infoset].player());
        let mut twins = game.infosets().iter().filter(|set| set.actions().contains(label)).skip(1);
        match twins.next().is_some() && game.state_infoset() != Some(infoset) {
            true if game.infosets_of(owner).len() == 1 => {
                format!("{}: {}", player_name(game, owner), move_name(game, sequence, false))
            }
            is_placed => move_name(game, sequence, is_placed),
        }
    };
    let event = |tuple: Vec<usize>| match tuple
        .iter()
        .filter(|&&own| own != form.empty())
        .map(name)
        .collect::<Vec<_>>()
    {
        names if names.is_empty() => "anything".into(),
        names => names.join(", "),
    };
    sums.into_iter().map(|(tuple, coefficient)| (coefficient, event(tuple))).collect()
}

/// The constraints of `question` that have a multiplier in `certificate`.
pub(super) fn other_constraints(
    game: &Game,
    question: &Question,
    certificate: &Certificate,
) -> Vec<Constraint> {
    let paid = |side: &'static str| {
        move |(player, limit): &(usize, Rational)| {
            format!("{} gets {side} {}.", player_name(game, *player), fraction(limit))
        }
    };
    // The informed game has lost the names of the opening moves.
    let way = |node: usize| match game.state_infoset().and(game.state_of(node)) {
        Some(state) => {
            let (all, opening) =
                (game.history(node), game.history(game.states()[state].node).len());
            [&[game.state_name(state)], &all[opening..]].concat().join(", ")
        }
        None => history(game, node),
    };
    let reached = |(node, least): &(usize, Rational)| {
        format!("Play goes ({}) with probability at least {}.", way(*node), fraction(least))
    };
    let onward = |(node, least): &(usize, Rational)| {
        format!(
            "Play goes ({}) with at least {} times the probability of all but the last move.",
            way(*node),
            fraction(least)
        )
    };
    let all = (question.at_least.iter().map(paid("at least")))
        .chain(question.at_most.iter().map(paid("at most")))
        .chain(question.play.iter().flatten().chain(&question.reach).map(reached))
        .chain(question.onward.iter().map(onward));
    let priced = all.zip(&certificate.demands).filter(|(_, multiplier)| !multiplier.is_zero());
    priced
        .map(|(words, multiplier)| Constraint {
            multiplier: multiplier.clone(),
            words,
            terms: Vec::new(),
        })
        .collect()
}
