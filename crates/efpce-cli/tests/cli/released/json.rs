//! Whether today's JSON keeps the keys of released JSON, and their values.

use serde_json::{Value, json};

/// Checks that `new` has every key of `old`, at any depth, with the same value. A key in `open`
/// keeps only its type.
pub(super) fn keeps(old: &Value, new: &Value, open: &[String]) -> Result<(), String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let kept = match (key.as_str(), new.get(key)) {
                    (_, None) => Err(" is gone".into()),
                    (_, Some(new)) if open.contains(key) => keeps_type(old, new),
                    ("corners", Some(new)) => keeps_cycle(old, new, open),
                    (_, Some(new)) => keeps(old, new, open),
                };
                kept.map_err(|fault| format!(".{key}{fault}"))?;
            }
            Ok(())
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                keeps(old, new, open).map_err(|fault| format!("[{index}]{fault}"))?;
            }
            Ok(())
        }
        _ if old == new || differ_by_rounding(old, new) => Ok(()),
        _ => Err(format!(" was {old}, and is {new}")),
    }
}

fn differ_by_rounding(old: &Value, new: &Value) -> bool {
    let floats = old.as_f64().filter(|_| old.is_f64()).zip(new.as_f64());
    floats.is_some_and(|(old, new)| (old - new).abs() <= 1e-12 * old.abs())
}

/// A polygon may start at any corner.
fn keeps_cycle(old: &Value, new: &Value, open: &[String]) -> Result<(), String> {
    let mut new = new.clone();
    if let Some(corners) = new.as_array_mut() {
        let first = corners.iter().position(|corner| corner["payoffs"] == old[0]["payoffs"]);
        corners.rotate_left(first.unwrap_or(0));
    }
    keeps(old, &new, open)
}

/// Checks that `new` has the type of `old`. A list may have any length.
fn keeps_type(old: &Value, new: &Value) -> Result<(), String> {
    match (old, new) {
        (Value::Object(keys), Value::Object(_)) => {
            keeps(old, new, &keys.keys().cloned().collect::<Vec<_>>())
        }
        (Value::Array(old), Value::Array(new)) => match old.first() {
            Some(first) => new.iter().try_for_each(|item| keeps_type(first, item)),
            None => Ok(()),
        },
        _ if std::mem::discriminant(old) == std::mem::discriminant(new) => Ok(()),
        _ => Err(format!(" was {old}, and is {new}, of another type")),
    }
}

#[test]
fn only_new_keys_and_open_values_may_differ() {
    let old = json!({"gain": "1/2", "players": [{"worst": {"infoset": 1}}], "reason": null});
    let after = |pointer: &str, value: Value| {
        let mut new = old.clone();
        *new.pointer_mut(pointer).unwrap() = value;
        keeps(&old, &new, &["worst".into()])
    };
    assert_eq!(after("/players/0", json!({"worst": {"infoset": 2}, "added": 0})), Ok(()));
    assert_eq!(
        after("/players/0/worst", json!({})),
        Err(".players[0].worst.infoset is gone".into())
    );
    assert!(after("/players/0/worst/infoset", json!("J")).is_err());
    assert!(after("/players", json!([])).is_err());
    assert!(after("/gain", json!("1/3")).is_err() && after("/gain", json!(0.5)).is_err());
    assert!(after("/reason", json!("")).is_err());
}
