//! What the site's menus offer.

use efpce::Concept;
use efpce::formats::Layout;
use efpce::zoo::{Family, Parameter, families};
use serde_json::{Value, json};

pub(crate) fn all() -> Value {
    let names = |concepts: &[Concept]| Value::from_iter(concepts.iter().map(|own| own.name()));
    json!({
        "version": env!("CARGO_PKG_VERSION"),
        "families": Value::from_iter(families().iter().map(family)),
        "concepts": names(Concept::ALL),
        "refinements": names(Concept::REFINEMENTS),
        "layouts": Value::from_iter(Layout::ALL.iter().map(|own| own.name())),
    })
}

fn family(family: &Family) -> Value {
    let parameter = |own: &Parameter| {
        json!({
            "name": own.name(),
            "summary": own.summary(),
            "default": own.default(),
            "range": own.range(),
        })
    };
    let parameters = Value::from_iter(family.parameters().iter().map(parameter));
    json!({"name": family.name(), "summary": family.summary(), "parameters": parameters})
}
