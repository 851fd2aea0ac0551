//! What every JSON output shares. Exact numbers are strings.

use efpce_num::Rational;
use serde::Serialize;

/// Why writing cannot fail.
pub(crate) const INFALLIBLE: &str = "all keys are strings, and memory takes every write";

/// `value` on one line, which is not ended.
pub(crate) fn compact(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect(INFALLIBLE)
}

/// `value` with a line for each entry.
pub fn pretty(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect(INFALLIBLE) + "\n"
}

/// Each number as its fraction.
pub fn exact(numbers: &[Rational]) -> Vec<String> {
    numbers.iter().map(Rational::to_string).collect()
}
