//! An operating system as the host.

use std::hash::{BuildHasher, RandomState};
pub use std::time::Instant;

/// A source of bits that no input can foresee.
pub(crate) fn secret_bits() -> impl FnMut() -> u64 {
    let (key, mut counter) = (RandomState::new(), 0u64);
    move || {
        counter += 1;
        key.hash_one(counter)
    }
}

/// Another thread can interrupt at any time.
#[inline]
pub(crate) fn allow_interruption() {}
