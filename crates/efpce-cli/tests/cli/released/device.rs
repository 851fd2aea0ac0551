//! Whether today's device answers a command as well as the released one did.

use efpce::{Guarantee, Rational};
use serde_json::{Value, json};

use super::json::keeps;

/// The keys under which a device has a value, a bound and a status.
const OPTIMA: [&str; 2] = ["objective", "goal"];

/// What a command asked for, as far as it fixes the device.
#[derive(Default)]
pub(super) struct Request<'a> {
    /// The keys whose values are not determined.
    pub(super) open: &'a [String],
    pub(super) names_method: bool,
    pub(super) names_trembles: bool,
    pub(super) names_tolerance: bool,
    pub(super) gain: Option<&'a str>,
}

/// Checks the claims of `new`, which has been verified, against those of `old`.
pub(super) fn is_no_worse(request: &Request, old: &Value, new: &Value) -> Result<(), String> {
    if !guarantee(new).implies(guarantee(old)) {
        return Err(format!(".guarantee was {}, and is {}", old["guarantee"], new["guarantee"]));
    }
    let mut open = request.open.to_vec();
    open.extend(
        ["guarantee", "gain", "value", "bound", "perfect_bound", "status"].map(String::from),
    );
    if !request.names_tolerance {
        open.push("tolerance".into());
    }
    if !request.names_method {
        open.push("method".into());
    }
    keeps(&promised(request, old, new), new, &open)?;
    keeps_components(old, new)?;
    if let Some(gain) = request.gain
        && number(&new["gain"]) > gain.parse().unwrap()
    {
        return Err(format!(".gain is {}, above {gain}", new["gain"]));
    }
    let players = old["components"][0]["recommend"].as_array().map_or(1, Vec::len);
    let mut scored = OPTIMA.into_iter().filter(|&key| old[key].get("value").is_some());
    scored.try_for_each(|key| keeps_optimum(&old[key], &new[key], players))
}

/// `old` without the parts that another equilibrium may do without.
fn promised(request: &Request, old: &Value, new: &Value) -> Value {
    let mut kept = old.clone();
    let mut waive = |owner: &str, key: &str| {
        if let Some(Value::Object(keys)) = kept.pointer_mut(owner) {
            keys.remove(key);
        }
    };
    waive("", "components");
    waive("/witness", "components");
    waive("/witness", "basis");
    // Without `conditions`, a device meets the stronger ones.
    if new["witness"].get("conditions").is_none() {
        waive("/witness", "conditions");
    }
    // Without `tolerance`, the value reaches its target exactly.
    for key in OPTIMA.into_iter().filter(|&key| new[key].get("tolerance").is_none()) {
        waive(&format!("/{key}"), "tolerance");
    }
    if request.names_trembles {
        return kept;
    }
    if old["witness"]["trembles"] != new["witness"]["trembles"] {
        waive("/objective", "best_limit");
    }
    waive("/witness/trembles", "default");
    waive("/witness/trembles", "overrides");
    kept
}

/// The components are a distribution, and each advises at every infoset of every player.
fn keeps_components(old: &Value, new: &Value) -> Result<(), String> {
    let counts = |component: &Value| -> Option<Vec<usize>> {
        let players = component["recommend"].as_array()?;
        players.iter().map(|advice| Some(advice.as_array()?.len())).collect()
    };
    let components = new["components"].as_array().ok_or(".components is no list")?;
    let total: Rational = components.iter().map(|it| number(&it["probability"])).sum();
    if total.is_one() && components.iter().all(|it| counts(it) == counts(&old["components"][0])) {
        return Ok(());
    }
    Err(format!(".components are laid out otherwise: {}", new["components"]))
}

fn keeps_optimum(old: &Value, new: &Value, players: usize) -> Result<(), String> {
    let rank = |objective: &Value| {
        let statuses = ["feasible", "optimal-for-trembles", "optimal"];
        statuses.iter().position(|&status| objective["status"] == status)
    };
    let tolerances = [old, new].map(|it| it.get("tolerance").map(number).unwrap_or_default());
    let [released, today] = tolerances;
    // A default may follow the range of the objective, which for welfare adds up the players'.
    let tolerance = today.clamp(released.clone(), released * Rational::from(players));
    // The released value was reached, so no true bound lies below it.
    let (reached, value) = (number(&old["value"]), number(&new["value"]));
    let lowest = reached.clone().max(value.clone());
    let is_as_tight = |key| {
        old.get(key)
            .is_none_or(|bound| (lowest.clone()..=number(bound)).contains(&number(&new[key])))
    };
    let no_worse = value >= reached - tolerance
        && is_as_tight("bound")
        && is_as_tight("perfect_bound")
        && rank(new) >= rank(old);
    if no_worse { Ok(()) } else { Err(format!("the optimum was {old}, and is {new}")) }
}

fn guarantee(device: &Value) -> Guarantee {
    *Guarantee::ALL.iter().find(|known| device["guarantee"] == known.name()).unwrap()
}

fn number(value: &Value) -> Rational {
    let number = value.as_str().and_then(|text| text.parse().ok());
    number.unwrap_or_else(|| panic!("{value} is no exact number"))
}

#[test]
fn a_better_device_passes_and_a_worse_one_fails() {
    let old = json!({
        "guarantee": "limit",
        "objective": {"weights": ["1"], "value": "4", "bound": "9", "perfect_bound": "8", "status": "optimal-for-trembles"},
        "goal": {"over": "limit", "value": "4", "bound": "9", "status": "feasible", "tolerance": "1/2"},
        "components": [{"probability": "1", "recommend": [[0]]}],
    });
    let passes = |pointer: &str, value: Value| {
        let mut new = old.clone();
        *new.pointer_mut(pointer).unwrap() = value;
        is_no_worse(&Request::default(), &old, &new).is_ok()
    };
    for (pointer, better, worse) in [
        ("/guarantee", json!("perfect"), json!("efce")),
        ("/objective/value", json!("5"), json!("3")),
        ("/objective/bound", json!("4"), json!("10")),
        ("/objective/perfect_bound", json!("4"), json!("9")),
        ("/goal/value", json!("7/2"), json!("3")),
        ("/goal/bound", json!("4"), json!("3")),
        ("/goal/over", json!("limit"), json!("efce")),
        ("/objective/status", json!("optimal"), json!("feasible")),
        ("/objective/weights", json!(["1"]), json!(["-1"])),
        ("/components/0/recommend", json!([[["1/2", "1/2"]]]), json!([0])),
    ] {
        assert!(passes(pointer, better) && !passes(pointer, worse), "{pointer}");
    }
}
