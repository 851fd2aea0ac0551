//! Hands libFuzzer's inputs to the target that `EFPCE_FUZZ_TARGET` names. See `cargo xtask fuzz`.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<efpce_fuzz::Target> = LazyLock::new(|| {
    let name = std::env::var("EFPCE_FUZZ_TARGET").unwrap_or_default();
    let found = efpce_fuzz::TARGETS.into_iter().find(|(known, _)| *known == name);
    found.expect("EFPCE_FUZZ_TARGET names a target").1
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    TARGET(input);
});
