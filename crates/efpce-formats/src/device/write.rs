//! Writes a device as JSON: a key or a component to a line, and always the same bytes.

use efpce_game::{
    Component, Conditions, Device, Family, Game, Lottery, Objective, Trembles, Witness,
};
use efpce_num::{Poly, Rational};

use super::{FORMAT, conditions_name, fingerprint};

/// The device file of `device`, which must be a device of `game`.
pub fn write_device(game: &Game, device: &Device) -> String {
    let components = components(game, &device.components, "probability", number);
    block(&[
        ("format", Some(text(FORMAT))),
        ("version", Some("1".into())),
        ("fingerprint", Some(text(&fingerprint(game)))),
        ("guarantee", device.guarantee.map(|guarantee| text(guarantee.name()))),
        ("method", device.method.as_deref().map(text)),
        ("payoffs", device.payoffs.as_deref().map(numbers)),
        ("gain", device.gain.as_ref().map(number)),
        ("objective", device.objective.as_ref().map(objective)),
        ("components", Some(components)),
        ("witness", device.witness.as_ref().map(|w| witness(game, w))),
    ]) + "\n"
}

fn objective(objective: &Objective) -> String {
    inline(&[
        ("weights", Some(numbers(&objective.weights))),
        ("value", Some(number(&objective.value))),
        ("bound", Some(number(&objective.bound))),
        ("status", Some(text(objective.status.name()))),
        ("tolerance", objective.tolerance.as_ref().map(number)),
        ("best_limit", objective.best_limit.as_ref().map(number)),
    ])
}

fn witness(game: &Game, witness: &Witness) -> String {
    let family = match &witness.family {
        Family::Polynomials(family) => {
            ("components", Some(components(game, family, "weight", poly)))
        }
        Family::Basis(basis) => {
            let supports =
                by_player(game, &basis.supports, |set| list(set.iter().map(usize::to_string)));
            (
                "basis",
                Some(inline(&[("kind", Some(text("supports"))), ("supports", Some(supports))])),
            )
        }
        _ => ("", None),
    };
    let conditions = Some(witness.conditions).filter(|&c| c != Conditions::default());
    block(&[
        ("trembles", Some(trembles(game, &witness.trembles))),
        ("epsilon", witness.epsilon.as_ref().map(number)),
        ("conditions", conditions.map(|conditions| text(conditions_name(conditions)))),
        family,
    ])
}

fn trembles(game: &Game, trembles: &Trembles) -> String {
    let entry = |(infoset, action, bound): (usize, usize, &Poly)| {
        let set = game.infosets().get(infoset)?;
        Some(inline(&[
            ("player", Some(set.player().to_string())),
            ("infoset", Some(set.index().to_string())),
            ("action", Some(action.to_string())),
            ("bound", Some(poly(bound))),
        ]))
    };
    let overrides = trembles
        .overrides()
        .next()
        .map(|_| lines("[", trembles.overrides().filter_map(entry), "]"));
    inline(&[("default", Some(poly(trembles.default_bound()))), ("overrides", overrides)])
}

fn components<T>(game: &Game, all: &[Component<T>], key: &str, entry: fn(&T) -> String) -> String {
    let lottery = |lottery: &Lottery<T>| match lottery {
        Lottery::Certain(action) => action.to_string(),
        Lottery::Mixed(odds) => list(odds.iter().map(entry)),
    };
    let component = |component: &Component<T>| {
        let advice = by_player(game, &component.advice, lottery);
        inline(&[(key, Some(entry(&component.weight))), ("recommend", Some(advice))])
    };
    lines("[", all.iter().map(component), "]")
}

/// Regroups what is listed by [`Game::infosets`] into a list per player.
fn by_player<T>(game: &Game, items: &[T], write: impl Fn(&T) -> String) -> String {
    let own = |player| game.infosets_of(player).iter().filter_map(|&infoset| items.get(infoset));
    list((0..game.players().len()).map(|player| list(own(player).map(&write))))
}

fn text(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn number(number: &Rational) -> String {
    format!("\"{number}\"")
}

fn numbers(numbers: &[Rational]) -> String {
    list(numbers.iter().map(number))
}

fn poly(poly: &Poly) -> String {
    numbers(if poly.coefficients().is_empty() { &[Rational::ZERO] } else { poly.coefficients() })
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}

fn lines(open: &str, items: impl Iterator<Item = String>, close: &str) -> String {
    let items: Vec<String> = items.map(|item| format!("\n{item}").replace('\n', "\n  ")).collect();
    format!("{open}{}\n{close}", items.join(","))
}

type Entry<'a> = (&'a str, Option<String>);

fn present<'a>(entries: &'a [Entry]) -> impl Iterator<Item = String> + 'a {
    entries.iter().filter_map(|(key, value)| Some(format!("\"{key}\": {}", value.as_ref()?)))
}

fn inline(entries: &[Entry]) -> String {
    format!("{{{}}}", present(entries).collect::<Vec<_>>().join(", "))
}

fn block(entries: &[Entry]) -> String {
    lines("{", present(entries), "}")
}
