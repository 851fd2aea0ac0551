//! The regular witness in a device file: a `basis` of the kind `regular`.

use efpce_game::regular::{Equation, Regular, Unknown};
use serde::Serialize;

use super::proof::each;
use crate::data::{Fields, Misfit, Value};
use crate::question::read_index;

const KINDS: [&str; 2] = ["probability", "tremble"];
const VALUES: [&str; 2] = ["exact", "enclosed"];

#[derive(Serialize)]
pub(super) struct RegularJson<'a> {
    kind: &'static str,
    radius: String,
    unknowns: Vec<UnknownJson>,
    equations: Vec<EquationJson<'a>>,
}

#[derive(Serialize)]
struct UnknownJson {
    sequence: usize,
    of: &'static str,
    value: &'static str,
}

#[derive(Serialize)]
struct EquationJson<'a> {
    heard: &'a [usize],
    other: usize,
}

impl<'a> RegularJson<'a> {
    pub(super) fn new(regular: &'a Regular) -> Self {
        let unknown = |own: &Unknown| UnknownJson {
            sequence: own.sequence,
            of: KINDS[usize::from(own.is_tremble)],
            value: VALUES[usize::from(own.is_enclosed)],
        };
        let equation = |own: &'a Equation| EquationJson { heard: &own.heard, other: own.other };
        Self {
            kind: "regular",
            radius: regular.radius.to_string(),
            unknowns: regular.unknowns.iter().map(unknown).collect(),
            equations: regular.equations.iter().map(equation).collect(),
        }
    }
}

pub(super) fn read(basis: &Fields) -> Result<Regular, Misfit> {
    let unknown = |value: &Value| {
        let fields = value.fields("an unknown")?;
        Ok(Unknown {
            sequence: read_index(fields.need("sequence")?)?,
            is_tremble: fields.need("of")?.one_of(&KINDS, |own| own)? == KINDS[1],
            is_enclosed: fields.need("value")?.one_of(&VALUES, |own| own)? == VALUES[1],
        })
    };
    let equation = |value: &Value| {
        let fields = value.fields("an equation")?;
        let heard = each(fields.need("heard")?, read_index)?;
        Ok(Equation { heard, other: read_index(fields.need("other")?)? })
    };
    Ok(Regular {
        unknowns: each(basis.need("unknowns")?, unknown)?,
        equations: each(basis.need("equations")?, equation)?,
        radius: basis.need("radius")?.number()?,
    })
}
