//! What was asked, as device files and proofs write it.

use efpce_game::{Aim, Question};
use efpce_num::Rational;
use serde::Serialize;

use crate::data::{Fields, Kind, Misfit, Value};

/// Players and leaves go by their index. Exact numbers are strings.
#[derive(Serialize)]
pub(crate) struct QuestionJson {
    aim: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    at_least: Vec<(usize, String)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    at_most: Vec<(usize, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    play: Option<Vec<(usize, String)>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reach: Vec<(usize, String)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    onward: Vec<(usize, String)>,
}

impl QuestionJson {
    pub(crate) fn new(question: &Question) -> Self {
        let (aim, weights) = match &question.aim {
            Aim::Maximize(weights) => {
                ("maximize", Some(weights.iter().map(ToString::to_string).collect()))
            }
            Aim::Maximin => ("maximin", None),
            _ => ("any", None),
        };
        Self {
            aim,
            weights,
            at_least: write_pairs(&question.at_least),
            at_most: write_pairs(&question.at_most),
            play: question.play.as_deref().map(write_pairs),
            reach: write_pairs(&question.reach),
            onward: write_pairs(&question.onward),
        }
    }
}

pub(crate) fn write_pairs(pairs: &[(usize, Rational)]) -> Vec<(usize, String)> {
    pairs.iter().map(|(index, number)| (*index, number.to_string())).collect()
}

pub(crate) fn read_question(fields: &Fields) -> Result<Question, Misfit> {
    let aim = match fields.need("aim")?.one_of(&["any", "maximize", "maximin"], |name| name)? {
        "maximize" => Aim::Maximize(fields.need("weights")?.numbers()?),
        "maximin" => Aim::Maximin,
        _ => Aim::Any,
    };
    let mut question = Question::new(aim);
    let pairs = |key: &str| fields.get(key).map(read_pairs).transpose();
    question.at_least = pairs("at_least")?.unwrap_or_default();
    question.at_most = pairs("at_most")?.unwrap_or_default();
    question.play = pairs("play")?;
    question.reach = pairs("reach")?.unwrap_or_default();
    question.onward = pairs("onward")?.unwrap_or_default();
    Ok(question)
}

/// A list of indices, each with a number.
pub(crate) fn read_pairs(value: &Value) -> Result<Vec<(usize, Rational)>, Misfit> {
    let pair = |value: &Value| match value.list("an index and a number")? {
        [index, number] => Ok((read_index(index)?, number.number()?)),
        _ => Err(value.misfit("expected an index and a number")),
    };
    value.list("a list of pairs")?.iter().map(pair).collect()
}

/// An index from 0, which may be out of range.
pub(crate) fn read_index(value: &Value) -> Result<usize, Misfit> {
    match value.kind {
        Kind::Index(index) => Ok(index.min(u32::MAX.into()) as usize),
        _ => Err(value.expected("an index from 0")),
    }
}
