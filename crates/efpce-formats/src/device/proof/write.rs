//! Writes a proof.

use efpce_game::proof::{
    Argument, Branch, Certificate, Claim, Departure, Incentive, Objection, Pricing, Step, Weighted,
    claims, refutation,
};
use efpce_game::{Game, Proof};
use serde::Serialize;

use crate::device::header::{PROOF_FORMAT, fingerprint, version};
use crate::device::layout;
use crate::device::write::{
    ComponentJson, TremblesJson, beliefs, components, numbers, poly, trembles,
};
use crate::question::{QuestionJson, write_pairs};

#[derive(Serialize)]
struct ProofJson<'a> {
    format: &'static str,
    version: i64,
    fingerprint: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    informed: bool,
    question: QuestionJson,
    claims: Vec<ClaimJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    refutation: Option<RefutationJson<'a>>,
}

#[derive(Serialize)]
struct RefutationJson<'a> {
    concept: &'static str,
    #[serde(flatten)]
    objection: Option<ObjectionJson<'a>>,
    components: Vec<ComponentJson>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum ObjectionJson<'a> {
    Trembles(TremblesJson),
    Dominated([usize; 2]),
    Constraints(Vec<WeightedJson<'a, String>>),
    Everywhere { infoset: usize, components: Vec<ComponentJson> },
    Assessment { beliefs: Vec<Vec<Vec<String>>>, ratios: Vec<[usize; 3]> },
}

#[derive(Serialize)]
struct ClaimJson<'a> {
    over: &'static str,
    bound: String,
    #[serde(flatten)]
    argument: ArgumentJson<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ArgumentJson<'a> {
    Steady {
        never_advised: &'a [(usize, usize)],
        #[serde(skip_serializing_if = "Vec::is_empty")]
        steps: Vec<StepJson<'a>>,
        #[serde(flatten)]
        sum: SumJson<'a>,
    },
    Trembling {
        trembles: TremblesJson,
        power: usize,
        rows: Vec<WeightedJson<'a, Vec<String>>>,
    },
}

#[derive(Serialize)]
struct SumJson<'a> {
    shares: Vec<String>,
    demands: Vec<String>,
    deviations: Vec<IncentiveJson<'a>>,
    pricing: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    cases: Option<Vec<BranchJson<'a>>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum StepJson<'a> {
    Dominated {
        dominated: [usize; 2],
    },
    OffPath {
        off_path: &'a [usize],
        #[serde(flatten)]
        sum: SumJson<'a>,
    },
    RuledOut {
        ruled_out: &'a [usize],
        deviations: Vec<IncentiveJson<'a>>,
    },
}

#[derive(Serialize)]
struct WeightedJson<'a, T> {
    heard: &'a [usize],
    played: usize,
    multiplier: T,
}

fn weighted<T, J>(terms: &[Weighted<T>], write: fn(&T) -> J) -> Vec<WeightedJson<'_, J>> {
    let terms = terms.iter();
    terms
        .map(|own| WeightedJson {
            heard: &own.heard,
            played: own.played,
            multiplier: write(&own.multiplier),
        })
        .collect()
}

#[derive(Serialize)]
struct IncentiveJson<'a> {
    leaves: &'static str,
    at: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    plan: Option<&'a [usize]>,
    weight: String,
    flow: Vec<(usize, String)>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum BranchJson<'a> {
    Split(usize),
    Links(Vec<(usize, &'a [usize], String)>),
}

/// The proof file of `proof`, which must be about `game`.
pub fn write_proof(game: &Game, proof: &Proof) -> String {
    layout::to_text(&ProofJson {
        format: PROOF_FORMAT,
        version: version(proof.is_informed()),
        informed: proof.is_informed(),
        fingerprint: fingerprint(game),
        question: QuestionJson::new(proof.question()),
        claims: claims(proof).iter().map(|own| claim(game, own)).collect(),
        refutation: refutation(proof).map(|own| RefutationJson {
            concept: own.concept.name(),
            objection: match &own.objection {
                Objection::Untrembled => None,
                Objection::Under(given) => Some(ObjectionJson::Trembles(trembles(game, given))),
                Objection::Dominated(pair) => Some(ObjectionJson::Dominated(*pair)),
                Objection::Everywhere(infoset, better) => {
                    let components = components(game, std::slice::from_ref(better));
                    Some(ObjectionJson::Everywhere { infoset: *infoset, components })
                }
                Objection::Beliefs(given, product) => Some(ObjectionJson::Assessment {
                    beliefs: beliefs(game, given),
                    ratios: product
                        .iter()
                        .map(|&([node, other], power)| [node, other, power])
                        .collect(),
                }),
                Objection::Combination(terms) => {
                    Some(ObjectionJson::Constraints(weighted(terms, ToString::to_string)))
                }
            },
            components: components(game, &own.components),
        }),
    })
}

fn claim<'a>(game: &Game, claim: &'a Claim) -> ClaimJson<'a> {
    let argument = match &claim.argument {
        Argument::Steady(certificate) => ArgumentJson::Steady {
            never_advised: &certificate.never_advised,
            steps: certificate.steps.iter().map(step).collect(),
            sum: sum(certificate),
        },
        Argument::Trembling { trembles: given, power, rows } => ArgumentJson::Trembling {
            trembles: trembles(game, given),
            power: *power,
            rows: weighted(rows, poly),
        },
    };
    let bound = claim.bound.as_ref().map_or("impossible".into(), ToString::to_string);
    ClaimJson { over: claim.over.name(), bound, argument }
}

fn step(step: &Step) -> StepJson<'_> {
    match step {
        Step::Dominated(worse, better) => StepJson::Dominated { dominated: [*worse, *better] },
        Step::OffPath(off_path, certificate) => {
            StepJson::OffPath { off_path, sum: sum(certificate) }
        }
        Step::RuledOut(ruled_out, incentives) => {
            StepJson::RuledOut { ruled_out, deviations: incentives.iter().map(incentive).collect() }
        }
    }
}

fn sum(certificate: &Certificate) -> SumJson<'_> {
    let (pricing, cases) = match &certificate.pricing {
        Pricing::Clairvoyant => ("clairvoyant", None),
        Pricing::Exhaustive => ("exhaustive", None),
        Pricing::Branches(branches) => ("cases", Some(branches.iter().map(branch).collect())),
    };
    SumJson {
        shares: numbers(&certificate.pieces),
        demands: numbers(&certificate.demands),
        deviations: certificate.incentives.iter().map(incentive).collect(),
        pricing,
        cases,
    }
}

fn incentive(incentive: &Incentive) -> IncentiveJson<'_> {
    let (leaves, at, plan) = match &incentive.departure {
        Departure::Advised(sequence) => ("advised", *sequence, None),
        Departure::Arrived(infoset) => ("arrived", *infoset, None),
        Departure::Start(player) => ("start", *player, None),
        Departure::Told(player, plan) => ("told", *player, Some(&plan[..])),
    };
    let (weight, flow) = (incentive.weight.to_string(), write_pairs(&incentive.flow));
    IncentiveJson { leaves, at, plan, weight, flow }
}

fn branch(branch: &Branch) -> BranchJson<'_> {
    match branch {
        Branch::Split(infoset) => BranchJson::Split(*infoset),
        Branch::Leaf(links) => {
            let links = links.iter().map(|l| (l.infoset, &l.others[..], l.multiplier.to_string()));
            BranchJson::Links(links.collect())
        }
    }
}
