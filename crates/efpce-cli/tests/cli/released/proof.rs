//! Whether today's proof answers a command as well as the released one did.

use efpce::{Guarantee, Proof};
use serde_json::Value;

use super::json::keeps;
use super::require;

/// Checks that `new` bounds as tightly, or rules out, all that `old` does. Both have been verified.
pub(super) fn shows_no_less(old: &Proof, new: &Proof) -> Result<(), String> {
    Guarantee::ALL.iter().filter(|&&over| !new.rules_out(over)).try_for_each(|&over| {
        let (was, is) = (old.bound(over), new.bound(over));
        let is_as_tight = was.is_none_or(|was| is.is_some_and(|is| is <= was));
        require(is_as_tight && !old.rules_out(over), || {
            format!("less is shown of `{over}` devices")
        })
    })
}

/// Checks that `new` is about the same game and question. Its claims may be argued otherwise.
pub(super) fn keeps_layout(old: &Value, new: &Value) -> Result<(), String> {
    let mut old = old.clone();
    old["claims"] = serde_json::json!([{"over": "", "bound": ""}]);
    keeps(&old, new, &["claims".into()])
}

#[test]
fn a_proof_of_less_fails() {
    let game = efpce::zoo::generate("empty_threat").unwrap();
    let proof = |concept| {
        let mut options = efpce::Options::default();
        (options.concept, options.maximize) = (concept, Some(vec![0.into(), 1.into()]));
        efpce::solve(&game, &options).unwrap().proof.unwrap()
    };
    // The owner gets at most 5 in an NFCCE, and at most 2 in an EFPCE.
    let (coarse, perfect) = (proof(efpce::Concept::Nfcce), proof(efpce::Concept::Efpce));
    assert!(shows_no_less(&perfect, &perfect).is_ok() && shows_no_less(&perfect, &coarse).is_err());
}
