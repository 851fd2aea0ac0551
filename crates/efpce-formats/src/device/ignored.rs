//! Notes on keys that are ignored though they may have been meant to count.

use std::collections::BTreeSet;

use crate::data::Fields;
use crate::names::{closest, listed};
use crate::source::quote;

/// What `efpce sample` writes.
const SAMPLE_KEYS: [&str; 2] = ["recommend", "played"];
/// The keys whose loss would leave a device file valid, but another.
const CLAIM_KEYS: [&str; 6] =
    ["guarantee", "witness", "payoffs", "objective", "fingerprint", "beliefs"];

#[derive(Default)]
pub(super) struct Ignored {
    of_profiles: BTreeSet<String>,
    notices: BTreeSet<String>,
}

impl Ignored {
    /// A `state` counts if the game `has_states`.
    pub(super) fn in_profile(&mut self, profile: &Fields, has_states: bool) {
        let is_read = |key: &str| SAMPLE_KEYS.contains(&key) || (has_states && key == "state");
        let weight = ["weight", "probability"].into_iter().find(|key| profile.get(key).is_some());
        for key in profile.keys().filter(|key| !is_read(key) && Some(*key) != weight) {
            if weight.is_none() && ["weight", "probability"].contains(&key) {
                self.notices.insert(format!(
                    "a null \"{key}\" was ignored, so its profile counts once; give `weight` a number"
                ));
            } else {
                self.of_profiles.insert(key.into());
            }
        }
    }

    pub(super) fn in_file(&mut self, file: &Fields) {
        self.misspelt(file, &CLAIM_KEYS);
    }

    /// Notes the keys of `file` that look like one of the `known` ones that it lacks.
    pub(super) fn misspelt(&mut self, file: &Fields, known: &[&str]) {
        for key in file.keys() {
            if let Some(meant) = closest(key, known.iter().copied().map(String::from))
                && file.keys().all(|key| key != meant)
            {
                self.notices
                    .insert(format!("the key {} was ignored; did you mean `{meant}`?", quote(key)));
            }
        }
    }

    pub(super) fn notices(self) -> impl Iterator<Item = String> {
        let keys = listed(self.of_profiles.iter().map(|key| quote(key)), self.of_profiles.len());
        let notice = format!(
            "ignored in the profiles: {keys}; a profile counts once, or as its key `weight` says"
        );
        (!keys.is_empty()).then_some(notice).into_iter().chain(self.notices)
    }
}
