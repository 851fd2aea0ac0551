//! Numbers in flags.

use std::time::Duration;

use efpce::Rational;

pub(crate) fn positive(text: &str) -> Result<Rational, String> {
    let number: Rational = text.parse().map_err(|error| format!("{error}"))?;
    if number.is_positive() { Ok(number) } else { Err("it must be above 0".into()) }
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    Ok(Duration::try_from_secs_f64(positive(text)?.to_f64()).unwrap_or(Duration::MAX))
}
