//! Numbers in flags and in messages.

use std::time::Duration;

use efpce::Rational;

pub(crate) fn positive(text: &str) -> Result<Rational, String> {
    let number: Rational = text.parse().map_err(|error| format!("{error}"))?;
    if number.is_positive() { Ok(number) } else { Err("it must be above 0".into()) }
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    Ok(Duration::try_from_secs_f64(positive(text)?.to_f64()).unwrap_or(Duration::MAX))
}

/// An integer, or a short fraction with its decimal, or else six significant digits.
pub(crate) fn readable(number: &Rational) -> String {
    let (exact, float) = (number.to_string(), number.to_f64());
    let rounded: f64 = format!("{float:.5e}").parse().unwrap_or(float);
    let decimal = format!("{rounded:?}");
    let relation = if decimal.parse().as_ref() == Ok(number) { "=" } else { "≈" };
    if !rounded.is_normal() || (exact.len() <= 20 && !exact.contains('/')) {
        exact
    } else if exact.len() <= 12 {
        format!("{exact} {relation} {decimal}")
    } else {
        format!("{relation} {decimal}").trim_start_matches("= ").into()
    }
}
