//! Reads what a device file claims: its guarantee, payoffs, objective and witness.
//!
//! Only their form is checked here. Whether they are true is for the verifier to say.

use efpce_game::{
    Basis, Component, Conditions, Device, Family, Guarantee, Lottery, Objective, Status, Witness,
};
use efpce_num::Poly;

use super::advice::by_infoset;
use crate::Names;
use crate::data::{Fields, Kind, Misfit, Value};
use crate::trembles::TrembleReader;

pub(super) fn read_claims(file: &Fields, names: &Names, device: &mut Device) -> Result<(), Misfit> {
    let guarantee = |value: &Value| value.one_of(Guarantee::ALL, Guarantee::name);
    device.guarantee = file.get("guarantee").map(guarantee).transpose()?;
    device.payoffs = file.get("payoffs").map(Value::numbers).transpose()?;
    device.gain = file.get("gain").map(Value::number).transpose()?;
    device.method = file.get("method").and_then(|method| method.text("").ok()).map(String::from);
    device.objective = file.get("objective").map(objective).transpose()?;
    device.witness = file.get("witness").map(|value| witness(value, names)).transpose()?;
    Ok(())
}

fn objective(value: &Value) -> Result<Objective, Misfit> {
    let fields = value.fields("an objective")?;
    let mut objective = Objective::new(
        fields.need("weights")?.numbers()?,
        fields.need("value")?.number()?,
        fields.need("bound")?.number()?,
        fields.need("status")?.one_of(Status::ALL, Status::name)?,
    );
    objective.tolerance = fields.get("tolerance").map(Value::number).transpose()?;
    objective.best_limit = fields.get("best_limit").map(Value::number).transpose()?;
    Ok(objective)
}

fn witness(value: &Value, names: &Names) -> Result<Witness, Misfit> {
    let (fields, mut witness) = (value.fields("a witness")?, Witness::default());
    if let Some(trembles) = fields.get("trembles") {
        witness.trembles =
            TrembleReader { names, strict: false }.read(&trembles.fields("trembles")?)?;
    }
    witness.epsilon = fields.get("epsilon").map(Value::number).transpose()?;
    if let Some(conditions) = fields.get("conditions") {
        witness.conditions = conditions.one_of(Conditions::ALL, Conditions::name)?;
    }
    witness.family = match (fields.get("components"), fields.get("basis")) {
        (None, None) => Family::Constant,
        (Some(family), None) => {
            let members = family.list("a list of components")?.iter();
            Family::Polynomials(members.map(|m| member(m, names)).collect::<Result<_, _>>()?)
        }
        (None, Some(value)) => Family::Basis(basis(value, names)?),
        (Some(_), Some(basis)) => {
            return Err(basis.misfit("a witness has components or a basis, not both"));
        }
    };
    Ok(witness)
}

fn member(value: &Value, names: &Names) -> Result<Component<Poly>, Misfit> {
    let fields = value.fields("a component with a weight and advice")?;
    let poly = |value: &Value| value.numbers().map(Poly::new);
    let advice = everywhere(fields.need("recommend")?, names, |value| match &value.kind {
        Kind::List(odds) => odds.iter().map(poly).collect::<Result<_, _>>().map(Lottery::Mixed),
        _ => index(value).map(Lottery::Certain),
    })?;
    Ok(Component::new(poly(fields.need("weight")?)?, advice))
}

fn basis(value: &Value, names: &Names) -> Result<Basis, Misfit> {
    let fields = value.fields("a basis")?;
    fields.need("kind")?.one_of(&["supports"], |kind| kind)?;
    let support = |value: &Value| value.list("a list of actions")?.iter().map(index).collect();
    everywhere(fields.need("supports")?, names, support).map(Basis::new)
}

/// An action's index, which may be out of range.
pub(super) fn index(value: &Value) -> Result<usize, Misfit> {
    match value.kind {
        Kind::Index(index) => Ok(index.try_into().unwrap_or(usize::MAX).min(u32::MAX as usize)),
        _ => Err(value.expected("an action's index")),
    }
}

fn everywhere<T>(
    value: &Value,
    names: &Names,
    read: impl Fn(&Value) -> Result<T, Misfit>,
) -> Result<Vec<T>, Misfit> {
    let missing =
        |infoset| value.misfit(format!("the witness leaves out {}", names.place(infoset)));
    let slots = by_infoset(value, names)?.into_iter().enumerate();
    slots.map(|(infoset, slot)| read(slot.ok_or_else(|| missing(infoset))?)).collect()
}
