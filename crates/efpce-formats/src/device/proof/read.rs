//! Reads a proof. Only its form is checked here; whether it holds is for the verifier to say.

use efpce_game::proof::{
    Argument, Branch, Certificate, Claim, Departure, Incentive, Link, Objection, Pricing,
    Refutation, Step, Weighted, assemble, refuting,
};
use efpce_game::{Concept, Game, Guarantee, Informed, Proof};
use efpce_num::Poly;

use crate::data::{Document, Fields, Misfit, Value};
use crate::device::claims::beliefs;
use crate::device::header::{PROOF_FORMAT, check_version, fingerprint, version};
use crate::device::read::read_components;
use crate::names::Names;
use crate::question::{read_index, read_pairs, read_question};
use crate::source::{ReadError, Source};
use crate::trembles::TrembleReader;

/// Reads a proof about `game`. Errors call the file `name`.
pub fn read_proof(name: &str, bytes: &[u8], game: &Game) -> Result<Proof, ReadError> {
    let source = Source::decode(name, bytes)?;
    if crate::game::is_game(&source.text) {
        return Err(ReadError::new(name, None, "this is a game, where a proof is expected"));
    }
    Document::whole(&source).read(|value| {
        let file = value.fields("a proof, with its question and claims")?;
        file.check_format(PROOF_FORMAT, version(true))?;
        if let Some(print) = file.get("fingerprint")
            && print.text("a fingerprint")? != fingerprint(game)
        {
            return Err(print.misfit("this proof is about another game"));
        }
        let question = read_question(&file.need("question")?.fields("a question")?)?;
        let is_informed = file.get("informed").map(Value::truth).transpose()?.unwrap_or(false);
        check_version(&file, is_informed, "informed")?;
        let about = if is_informed { game.informed() } else { Some(game) };
        let about = about.ok_or_else(|| {
            value.misfit("this proof is about an informed mediator, but the game has no state")
        })?;
        let proof =
            assemble(about, question, each(file.need("claims")?, |value| claim(value, game))?);
        let read = |value: &Value| match refutation(value, &Names::new(game))? {
            own if own.components.iter().all(|part| part.state(game).is_some() == is_informed) => {
                Ok(own)
            }
            _ => Err(value.misfit("its components have states just if the proof is \"informed\"")),
        };
        Ok(refuting(proof, file.get("refutation").map(read).transpose()?))
    })
}

fn refutation(value: &Value, names: &Names) -> Result<Refutation, Misfit> {
    let fields = value.fields("a refutation")?;
    let objection = if let Some(terms) = fields.get("constraints") {
        Objection::Combination(each(terms, |term| weighted(term, Value::number))?)
    } else if let Some(pair) = fields.get("dominated") {
        Objection::Dominated(removal(pair)?.into())
    } else if let Some(better) = fields.get("everywhere") {
        let fields = better.fields("a deviation")?;
        let strategy = read_components(fields.need("components")?, names)?.pop();
        let strategy = strategy.ok_or_else(|| better.misfit("expected a component"))?;
        Objection::Everywhere(read_index(fields.need("infoset")?)?, strategy)
    } else if let Some(given) = fields.get("assessment") {
        let fields = given.fields("an assessment")?;
        let ratio = |value: &Value| match each(value, read_index)?[..] {
            [node, other, power] => Ok(([node, other], power)),
            _ => Err(value.misfit("expected two nodes and a power")),
        };
        Objection::Beliefs(
            beliefs(fields.need("beliefs")?, names)?,
            each(fields.need("ratios")?, ratio)?,
        )
    } else if let Some(trembles) = fields.get("trembles") {
        Objection::Under(
            TrembleReader { names, strict: false }.read(&trembles.fields("trembles")?)?,
        )
    } else {
        Objection::Untrembled
    };
    let concept = fields.need("concept")?.one_of(Concept::LADDER, Concept::name)?;
    Ok(Refutation {
        components: read_components(fields.need("components")?, names)?,
        concept,
        objection,
    })
}

fn removal(value: &Value) -> Result<(usize, usize), Misfit> {
    match each(value, read_index)?[..] {
        [worse, better] => Ok((worse, better)),
        _ => Err(value.misfit("expected a sequence and a better one")),
    }
}

pub(in crate::device) fn each<T>(
    list: &Value,
    read: impl Fn(&Value) -> Result<T, Misfit>,
) -> Result<Vec<T>, Misfit> {
    list.list("a list")?.iter().map(read).collect()
}

fn claim(value: &Value, game: &Game) -> Result<Claim, Misfit> {
    let fields = value.fields("a claim")?;
    let bound = fields.need("bound")?;
    let is_impossible = bound.text("").is_ok_and(|text| text == "impossible");
    let argument = match fields.get("trembles") {
        None => Argument::Steady(certificate(&fields)?),
        Some(trembles) => Argument::Trembling {
            trembles: TrembleReader { names: &Names::new(game), strict: false }
                .read(&trembles.fields("trembles")?)?,
            power: read_index(fields.need("power")?)?,
            rows: each(fields.need("rows")?, |row| {
                weighted(row, |own| own.numbers().map(Poly::new))
            })?,
        },
    };
    Ok(Claim {
        over: fields.need("over")?.one_of(Guarantee::ALL, Guarantee::name)?,
        bound: if is_impossible { None } else { Some(bound.number()?) },
        argument,
    })
}

fn weighted<T>(
    value: &Value,
    multiplier: impl Fn(&Value) -> Result<T, Misfit>,
) -> Result<Weighted<T>, Misfit> {
    let fields = value.fields("an obedience constraint")?;
    Ok(Weighted {
        heard: each(fields.need("heard")?, read_index)?,
        played: read_index(fields.need("played")?)?,
        multiplier: multiplier(fields.need("multiplier")?)?,
    })
}

fn certificate(fields: &Fields) -> Result<Certificate, Misfit> {
    Ok(Certificate {
        never_advised: each(fields.need("never_advised")?, removal)?,
        steps: fields.get("steps").map_or(Ok(Vec::new()), |steps| each(steps, step))?,
        ..sum(fields)?
    })
}

fn step(value: &Value) -> Result<Step, Misfit> {
    let fields = value.fields("a step")?;
    Ok(if let Some(pair) = fields.get("dominated") {
        removal(pair).map(|(worse, better)| Step::Dominated(worse, better))?
    } else if let Some(sequences) = fields.get("off_path") {
        Step::OffPath(each(sequences, read_index)?, Box::new(sum(&fields)?))
    } else {
        let sequences = each(fields.need("ruled_out")?, read_index)?;
        Step::RuledOut(sequences, each(fields.need("deviations")?, incentive)?)
    })
}

/// A certificate without what it rules out first.
fn sum(fields: &Fields) -> Result<Certificate, Misfit> {
    let kinds = ["clairvoyant", "exhaustive", "cases"];
    let pricing = match fields.need("pricing")?.one_of(&kinds, |kind| kind)? {
        "clairvoyant" => Pricing::Clairvoyant,
        "exhaustive" => Pricing::Exhaustive,
        _ => Pricing::Branches(each(fields.need("cases")?, branch)?),
    };

    Ok(Certificate {
        pieces: fields.need("shares")?.numbers()?,
        demands: fields.need("demands")?.numbers()?,
        incentives: each(fields.need("deviations")?, incentive)?,
        pricing,
        ..Certificate::default()
    })
}

fn incentive(value: &Value) -> Result<Incentive, Misfit> {
    let fields = value.fields("a deviation")?;
    let at = read_index(fields.need("at")?)?;
    let kinds = ["advised", "arrived", "start", "told"];
    let departure = match fields.need("leaves")?.one_of(&kinds, |kind| kind)? {
        "advised" => Departure::Advised(at),
        "arrived" => Departure::Arrived(at),
        "start" => Departure::Start(at),
        _ => Departure::Told(at, each(fields.need("plan")?, read_index)?),
    };
    let (weight, flow) = (fields.need("weight")?.number()?, read_pairs(fields.need("flow")?)?);
    Ok(Incentive { departure, weight, flow })
}

fn branch(value: &Value) -> Result<Branch, Misfit> {
    let fields = value.fields("a case")?;
    let link = |value: &Value| match value.list("a link")? {
        [infoset, others, multiplier] => Ok(Link {
            infoset: read_index(infoset)?,
            others: each(others, read_index)?,
            multiplier: multiplier.number()?,
        }),
        _ => Err(value.misfit("expected an infoset, a list of sequences and a multiplier")),
    };
    match fields.get("split") {
        Some(infoset) => read_index(infoset).map(Branch::Split),
        None => each(fields.need("links")?, link).map(Branch::Leaf),
    }
}
