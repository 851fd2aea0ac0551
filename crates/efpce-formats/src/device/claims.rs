//! Reads what a device file claims: its guarantee, payoffs, objective and witness.
//!
//! Only their form is checked here. Whether they are true is for the verifier to say.

use efpce_game::{
    Aim, Basis, Claims, Component, Conditions, Device, Family, Goal, Guarantee, Lottery, Node,
    Question, Score, Status, Supremum, Witness,
};
use efpce_num::{Poly, Rational};

use super::advice::by_infoset;
use crate::Names;
use crate::data::{Fields, Kind, Misfit, Value};
use crate::question::read_question;
use crate::trembles::TrembleReader;

pub(super) fn read_claims(file: &Fields, names: &Names, device: &mut Device) -> Result<(), Misfit> {
    let guarantee = |value: &Value| value.one_of(Guarantee::ALL, Guarantee::name);
    device.guarantee = file.get("guarantee").map(guarantee).transpose()?;
    device.payoffs = file.get("payoffs").map(Value::numbers).transpose()?;
    device.gain = file.get("gain").map(Value::number).transpose()?;
    device.radius = file.get("radius").map(Value::number).transpose()?;
    device.beliefs = file.get("beliefs").map(|value| beliefs(value, names)).transpose()?;
    device.method = file.get("method").and_then(|method| method.text("").ok()).map(String::from);
    device.set_goal(file.get("objective").map(objective).transpose()?);
    // A goal that does not say what was asked is some other program's, and claims nothing here.
    let asks = |value: &&Value| value.fields("").is_ok_and(|fields| fields.get("aim").is_some());
    device.goal = file.get("goal").filter(asks).map(goal).transpose()?;
    device.witness = file.get("witness").map(|value| witness(value, names)).transpose()?;
    Ok(())
}

/// By infoset, the probabilities of its nodes, which are none where they are left out.
pub(super) fn beliefs(value: &Value, names: &Names) -> Result<Vec<Vec<Rational>>, Misfit> {
    let mut nodes = vec![0; names.game.infosets().len()];
    for node in 0..names.game.node_count() {
        if let Node::Decision(infoset) = names.game.node(node) {
            nodes[infoset] += 1;
        }
    }
    let one = |(infoset, slot): (usize, Option<&Value>)| {
        let Some(slot) = slot else { return Ok(Vec::new()) };
        let (own, nodes, place) = (slot.numbers()?, nodes[infoset], names.place(infoset));
        let is_lottery =
            !own.iter().any(Rational::is_negative) && own.iter().sum::<Rational>() == Rational::ONE;
        match own.is_empty() || (is_lottery && own.len() == nodes) {
            true => Ok(own),
            false => Err(slot.misfit(format!("the beliefs at {place} must be one probability for each of its {nodes} nodes, and sum to 1"))),
        }
    };
    by_infoset(value, names)?.into_iter().enumerate().map(one).collect()
}

fn objective(value: &Value) -> Result<Goal, Misfit> {
    let fields = value.fields("an objective")?;
    let question = Question::new(Aim::Maximize(fields.need("weights")?.numbers()?));
    let mut goal = Goal::new(question, Guarantee::Efce);
    goal.score = Some(score(&fields)?);
    Ok(goal)
}

fn goal(value: &Value) -> Result<Goal, Misfit> {
    let fields = value.fields("a goal")?;
    let over = fields.need("over")?.one_of(Guarantee::ALL, Guarantee::name)?;
    let mut goal = Goal::new(read_question(&fields)?, over);
    goal.score = fields.get("value").map(|_| score(&fields)).transpose()?;
    Ok(goal)
}

fn score(fields: &Fields) -> Result<Score, Misfit> {
    let status = fields.need("status")?.one_of(Status::ALL, Status::name)?;
    let (value, bound) = (fields.need("value")?.number()?, fields.need("bound")?.number()?);
    let optional = |key| fields.get(key).map(Value::number).transpose();
    let mut score = Score::new(value, bound, status);
    score.tolerance = optional("tolerance")?;
    score.best_limit = optional("best_limit")?;
    score.perfect_bound = optional("perfect_bound")?;
    score.efpce_bound = optional("efpce_bound")?;
    score.proved = fields.get("proved").map(Value::truth).transpose()?;
    score.supremum = fields.get("supremum").map(supremum).transpose()?;
    Ok(score)
}

fn supremum(value: &Value) -> Result<Supremum, Misfit> {
    let fields = value.fields("a supremum, with its value and weights")?;
    let mut supremum =
        Supremum::new(fields.need("value")?.number()?, fields.need("weights")?.numbers()?);
    supremum.unattained = fields.get("attained").map(Value::truth).transpose()? == Some(false);
    Ok(supremum)
}

fn witness(value: &Value, names: &Names) -> Result<Witness, Misfit> {
    let (fields, mut witness) = (value.fields("a witness")?, Witness::default());
    if let Some(trembles) = fields.get("trembles") {
        witness.trembles =
            TrembleReader { names, strict: false }.read(&trembles.fields("trembles")?)?;
    }
    witness.epsilon = fields.get("epsilon").map(Value::number).transpose()?;
    if let Some(conditions) = fields.get("conditions") {
        let all = [Conditions::ALL, &[Conditions::QuasiPerfect]].concat();
        witness.conditions = conditions.one_of(&all, Conditions::name)?;
    }
    witness.family = match (fields.get("components"), fields.get("basis")) {
        (None, None) => Family::Constant,
        (Some(family), None) => {
            let shared = shared(fields.get("shared"), names)?;
            let members = family.list("a list of components")?.iter();
            let members = members.map(|value| member(value, &shared, names));
            Family::Polynomials(members.collect::<Result<_, _>>()?)
        }
        (None, Some(value)) => basis(value, names)?,
        (Some(_), Some(basis)) => {
            return Err(basis.misfit("a witness has components or a basis, not both"));
        }
    };
    Ok(witness)
}

/// The advice that a `null` in a component stands for, by infoset.
fn shared(value: Option<&Value>, names: &Names) -> Result<Vec<Option<Lottery<Poly>>>, Misfit> {
    let Some(value) = value else { return Ok(vec![None; names.game.infosets().len()]) };
    by_infoset(value, names)?.into_iter().map(|slot| slot.map(lottery).transpose()).collect()
}

fn member(
    value: &Value,
    shared: &[Option<Lottery<Poly>>],
    names: &Names,
) -> Result<Component<Poly>, Misfit> {
    let fields = value.fields("a component with a weight and advice")?;
    let recommend = fields.need("recommend")?;
    let mut advice = Vec::new();
    for (infoset, slot) in by_infoset(recommend, names)?.into_iter().enumerate() {
        advice.push(match (slot, &shared[infoset]) {
            (Some(own), _) => lottery(own)?,
            (None, Some(common)) => common.clone(),
            (None, None) => return Err(left_out(recommend, names, infoset)),
        });
    }
    let state = fields.get("state").map(|own| super::state::read(own, names.game)).transpose()?;
    advice.extend(state.map(Lottery::Certain));
    Ok(Component::new(poly(fields.need("weight")?)?, advice))
}

fn lottery(value: &Value) -> Result<Lottery<Poly>, Misfit> {
    match &value.kind {
        Kind::List(probs) => probs.iter().map(poly).collect::<Result<_, _>>().map(Lottery::Mixed),
        _ => index(value).map(Lottery::Certain),
    }
}

fn poly(value: &Value) -> Result<Poly, Misfit> {
    value.numbers().map(Poly::new)
}

fn basis(value: &Value, names: &Names) -> Result<Family, Misfit> {
    let fields = value.fields("a basis")?;
    if fields.need("kind")?.one_of(&["supports", "regular"], |kind| kind)? == "regular" {
        return super::regular::read(&fields).map(Family::Regular);
    }
    let support = |value: &Value| value.list("a list of actions")?.iter().map(index).collect();
    let all = fields.need("supports")?;
    let slots = by_infoset(all, names)?.into_iter().enumerate();
    let supports = slots.map(|(at, slot)| support(slot.ok_or_else(|| left_out(all, names, at))?));
    supports.collect::<Result<_, _>>().map(Basis::new).map(Family::Basis)
}

/// An action's index, which may be out of range.
pub(super) fn index(value: &Value) -> Result<usize, Misfit> {
    match value.kind {
        Kind::Index(index) => Ok(index.try_into().unwrap_or(usize::MAX).min(u32::MAX as usize)),
        _ => Err(value.expected("an action's index")),
    }
}

fn left_out(value: &Value, names: &Names, infoset: usize) -> Misfit {
    value.misfit(format!("the witness leaves out {}", names.place(infoset)))
}
