//! What the work needs of its platform: a clock, secret bits, and a chance to be interrupted.
//!
//! WebAssembly in a browser has none of these from the standard library, so there they are imported.

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
#[path = "host/browser.rs"]
mod platform;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[path = "host/system.rs"]
mod platform;

pub use platform::Instant;
pub(crate) use platform::{allow_interruption, secret_bits};
