//! A browser's worker as the host. `web/src/solver/instance.ts` has the other side.

use std::time::Duration;

#[allow(unsafe_code, reason = "these imports take and give only numbers")]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Milliseconds on a clock that never goes back.
    safe fn now() -> f64;
    /// 64 bits from `crypto`.
    safe fn random_bits() -> u64;
    /// Whether the host wants a turn. This is quick, where a turn is not.
    safe fn wants_turn() -> bool;
    /// The host may raise a [`Cancel`](crate::Cancel) before this returns.
    safe fn take_turn();
}

/// A source of bits that no input can foresee.
pub(crate) fn secret_bits() -> impl FnMut() -> u64 {
    || random_bits()
}

/// There is one thread, so the host can act only when it is called.
pub(crate) fn allow_interruption() {
    if wants_turn() {
        take_turn();
    }
}

/// As much of [`std::time::Instant`] as efpce uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(Duration);

impl Instant {
    /// The present.
    pub fn now() -> Self {
        Self(Duration::from_secs_f64(now() / 1000.0))
    }

    /// The time since then.
    pub fn elapsed(&self) -> Duration {
        Self::now().saturating_duration_since(*self)
    }

    /// The instant that is so much later, unless the clock cannot count that far.
    pub fn checked_add(&self, duration: Duration) -> Option<Self> {
        self.0.checked_add(duration).map(Self)
    }

    /// The time since `earlier`, or none if that is later.
    pub fn saturating_duration_since(&self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}
