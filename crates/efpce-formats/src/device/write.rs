//! Writes a device as JSON, always in the same bytes. Exact numbers are strings.

use efpce_game::{
    Claims, Component, Conditions, Device, Family, Game, Goal, Lottery, Score, Trembles, Witness,
};
use efpce_num::{Poly, Rational};
use serde::Serialize;

use super::header::{FORMAT, fingerprint, version};
use super::regular::RegularJson;
use super::{layout, state};
use crate::question::QuestionJson;

/// A witness that would be longer than this many bytes writes what its components share only once.
/// A shorter one repeats it, so that readers which do not know the key `shared` can check it too.
const LONGEST_REPEATING: usize = 1_000_000;

#[derive(Serialize)]
struct DeviceJson<'a> {
    format: &'static str,
    version: i64,
    fingerprint: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    guarantee: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    payoffs: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gain: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    radius: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<ObjectiveJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    goal: Option<GoalJson>,
    components: Vec<ComponentJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    beliefs: Option<Vec<Vec<Vec<String>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<WitnessJson<'a>>,
}

#[derive(Serialize)]
struct ObjectiveJson {
    weights: Vec<String>,
    #[serde(flatten)]
    score: Option<ScoreJson>,
}

#[derive(Serialize)]
struct GoalJson {
    over: &'static str,
    #[serde(flatten)]
    question: QuestionJson,
    #[serde(flatten)]
    score: Option<ScoreJson>,
}

#[derive(Serialize)]
struct ScoreJson {
    value: String,
    bound: String,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    tolerance: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_limit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    perfect_bound: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    efpce_bound: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    supremum: Option<SupremumJson>,
}

#[derive(Serialize)]
struct SupremumJson {
    value: String,
    /// `false`, or `null` if that is undecided.
    attained: Option<bool>,
    weights: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct ComponentJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<Vec<usize>>,
    probability: String,
    recommend: Vec<Vec<LotteryJson<String>>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum LotteryJson<T> {
    Certain(usize),
    Mixed(Vec<T>),
}

/// A polynomial's coefficients, from order 0.
type PolyJson = Vec<String>;

#[derive(Serialize)]
struct WitnessJson<'a> {
    trembles: TremblesJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    epsilon: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conditions: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shared: Option<PartialAdviceJson>,
    #[serde(flatten)]
    family: Option<FamilyJson<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum FamilyJson<'a> {
    Components(Vec<MemberJson>),
    #[serde(rename = "basis")]
    Regular(RegularJson<'a>),
    Basis {
        kind: &'static str,
        supports: Vec<Vec<&'a [usize]>>,
    },
}

#[derive(Serialize)]
struct MemberJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<Vec<usize>>,
    weight: PolyJson,
    recommend: PartialAdviceJson,
}

/// A witness's advice by player and infoset, with `null` for what is written elsewhere.
type PartialAdviceJson = Vec<Vec<Option<LotteryJson<PolyJson>>>>;

#[derive(Serialize)]
pub(super) struct TremblesJson {
    default: PolyJson,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    overrides: Vec<OverrideJson>,
}

#[derive(Serialize)]
struct OverrideJson {
    player: usize,
    infoset: usize,
    action: usize,
    bound: PolyJson,
}

/// The device file of `device`, which must be a device of `game`.
pub fn write_device(game: &Game, device: &Device) -> String {
    layout::to_text(&DeviceJson {
        format: FORMAT,
        version: version(device.is_informed(game)),
        fingerprint: fingerprint(game),
        guarantee: device.guarantee.map(|guarantee| guarantee.name()),
        method: device.method.as_deref(),
        payoffs: device.payoffs.as_deref().map(numbers),
        gain: device.gain.as_ref().map(Rational::to_string),
        radius: device.radius.as_ref().map(Rational::to_string),
        objective: device.objective.iter().zip(device.goals()).next().map(|(objective, goal)| {
            ObjectiveJson {
                weights: numbers(&objective.weights),
                score: goal.score.as_ref().map(score),
            }
        }),
        goal: device.goal.as_ref().map(goal),
        components: components(game, &device.components),
        beliefs: device.beliefs.as_deref().map(|own| beliefs(game, own)),
        witness: device.witness.as_ref().map(|given| witness(game, given)),
    })
}

pub(super) fn components(game: &Game, components: &[Component]) -> Vec<ComponentJson> {
    let component = |component: &Component| ComponentJson {
        state: state::moves(game, component),
        probability: component.weight.to_string(),
        recommend: by_player(game, &component.advice, |own| lottery(own, Rational::to_string)),
    };
    components.iter().map(component).collect()
}

pub(super) fn beliefs(game: &Game, beliefs: &[Vec<Rational>]) -> Vec<Vec<Vec<String>>> {
    by_player(game, beliefs, |own| numbers(own))
}

fn score(score: &Score) -> ScoreJson {
    let optional = |number: &Option<Rational>| number.as_ref().map(Rational::to_string);
    ScoreJson {
        value: score.value.to_string(),
        bound: score.bound.to_string(),
        status: score.status.name(),
        tolerance: optional(&score.tolerance),
        best_limit: optional(&score.best_limit),
        perfect_bound: optional(&score.perfect_bound),
        efpce_bound: optional(&score.efpce_bound),
        proved: score.proved,
        supremum: score.supremum.as_ref().map(|own| SupremumJson {
            value: own.value.to_string(),
            attained: own.unattained.then_some(false),
            weights: numbers(&own.weights),
        }),
    }
}

fn goal(goal: &Goal) -> GoalJson {
    let score = goal.score.as_ref().map(score);
    GoalJson { over: goal.over.name(), question: QuestionJson::new(&goal.question), score }
}

fn witness<'a>(game: &Game, witness: &'a Witness) -> WitnessJson<'a> {
    let mut shared = None;
    let family = match &witness.family {
        Family::Polynomials(members) => {
            let once = written_once(members);
            if once.contains(&true) {
                shared = Some(partial_advice(game, &members[0], |infoset| once[infoset]));
            }
            let member = |member: &Component<Poly>| MemberJson {
                state: state::moves(game, member),
                weight: poly(&member.weight),
                recommend: partial_advice(game, member, |at| once.get(at) != Some(&true)),
            };
            Some(FamilyJson::Components(members.iter().map(member).collect()))
        }
        Family::Regular(regular) => Some(FamilyJson::Regular(RegularJson::new(regular))),
        Family::Basis(basis) => Some(FamilyJson::Basis {
            kind: "supports",
            supports: by_player(game, &basis.supports, Vec::as_slice),
        }),
        _ => None,
    };
    let is_default = witness.conditions == Conditions::default();
    WitnessJson {
        trembles: trembles(game, &witness.trembles),
        epsilon: witness.epsilon.as_ref().map(Rational::to_string),
        conditions: (!is_default).then(|| witness.conditions.name()),
        shared,
        family,
    }
}

/// For each infoset, whether its lottery goes under `shared`. Certain advice is shorter than `null`.
fn written_once(members: &[Component<Poly>]) -> Vec<bool> {
    let [first, others @ ..] = members else { return Vec::new() };
    let length = |poly: &Poly| -> usize {
        // A coefficient has two quotes and a comma.
        poly.coefficients().iter().map(|coefficient| coefficient.to_string().len() + 3).sum()
    };
    let lottery_length = |lottery: &Lottery<Poly>| match lottery {
        Lottery::Certain(_) => 2,
        Lottery::Mixed(probs) => probs.iter().map(|p| length(p) + 2).sum(),
    };
    let mut bytes = 0;
    for member in members {
        if bytes <= LONGEST_REPEATING {
            bytes +=
                length(&member.weight) + member.advice.iter().map(lottery_length).sum::<usize>();
        }
    }
    if others.is_empty() || bytes <= LONGEST_REPEATING {
        return Vec::new();
    }
    let is_shared = |(infoset, lottery): (usize, &Lottery<Poly>)| {
        matches!(lottery, Lottery::Mixed(_))
            && others.iter().all(|other| other.advice.get(infoset) == Some(lottery))
    };
    first.advice.iter().enumerate().map(is_shared).collect()
}

fn partial_advice(
    game: &Game,
    member: &Component<Poly>,
    is_written: impl Fn(usize) -> bool,
) -> PartialAdviceJson {
    let advice: Vec<_> = member.advice.iter().enumerate().collect();
    by_player(game, &advice, |&(infoset, own)| is_written(infoset).then(|| lottery(own, poly)))
}

pub(super) fn trembles(game: &Game, trembles: &Trembles) -> TremblesJson {
    let entry = |(infoset, action, bound): (usize, usize, &Poly)| {
        let set = game.infosets().get(infoset)?;
        Some(OverrideJson {
            player: set.player(),
            infoset: set.index(),
            action,
            bound: poly(bound),
        })
    };
    TremblesJson {
        default: poly(trembles.default_bound()),
        overrides: trembles.overrides().filter_map(entry).collect(),
    }
}

fn lottery<T, J>(lottery: &Lottery<T>, write: fn(&T) -> J) -> LotteryJson<J> {
    match lottery {
        Lottery::Certain(action) => LotteryJson::Certain(*action),
        Lottery::Mixed(probs) => LotteryJson::Mixed(probs.iter().map(write).collect()),
    }
}

/// Regroups what is listed by [`Game::infosets`] into a list per player.
fn by_player<'a, T, J>(game: &Game, items: &'a [T], write: impl Fn(&'a T) -> J) -> Vec<Vec<J>> {
    let own = |player| game.infosets_of(player).iter().filter_map(|&infoset| items.get(infoset));
    (0..game.players().len()).map(|player| own(player).map(&write).collect()).collect()
}

pub(super) fn numbers(numbers: &[Rational]) -> Vec<String> {
    numbers.iter().map(Rational::to_string).collect()
}

pub(super) fn poly(poly: &Poly) -> PolyJson {
    numbers(if poly.coefficients().is_empty() { &[Rational::ZERO] } else { poly.coefficients() })
}
