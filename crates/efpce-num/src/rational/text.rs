//! Fractions to and from text. This is the one number parser of the project.

use std::fmt;
use std::str::FromStr;

use dashu_base::{DivRem, UnsignedAbs};
use dashu_int::UBig;

use super::{Rational, Repr};
use crate::Field;

/// Why a text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseRationalError {
    /// It is no integer, fraction or decimal.
    #[error("not a number: write an integer, a fraction such as -3/4 or a decimal such as 0.25")]
    Malformed,
    /// It is a fraction over 0.
    #[error("the denominator is zero")]
    ZeroDenominator,
    /// It is longer than [`Rational::MAX_DIGITS`].
    #[error("the number has more than {} digits", Rational::MAX_DIGITS)]
    TooLong,
    /// Its exponent is beyond [`Rational::MAX_EXPONENT`].
    #[error("the exponent is beyond ±{}", Rational::MAX_EXPONENT)]
    ExponentTooLarge,
}

impl Rational {
    /// The longest text that is read as a number.
    pub const MAX_DIGITS: usize = 1_000_000;
    /// The largest decimal exponent that is read.
    pub const MAX_EXPONENT: i32 = 1000;

    /// This number rounded to `places` decimals, halves away from zero.
    pub fn to_decimal(&self, places: usize) -> String {
        let scale = Self::from(10).pow(places as i32);
        let units = (self.abs() * scale + Self::new(1, 2)).floor();
        let sign = if self.is_negative() && !units.is_zero() { "-" } else { "" };
        let digits = format!("{units:0>width$}", width = places + 1);
        let (whole, part) = digits.split_at(digits.len() - places);
        format!("{sign}{whole}{}{part}", if places > 0 { "." } else { "" })
    }
}

/// The first `count` digits of `value`, rounded and without a sign; the exponent of the first; and
/// whether they are exact. It reduces no fraction, and so is quick for a million digits.
///
/// # Panics
/// If `value` is 0.
pub fn leading_digits(value: &Rational, count: usize) -> (String, i64, bool) {
    assert!(!value.is_zero(), "0 has no leading digit");
    let (mut top, mut bottom) =
        value.with_big(|big| (big.numerator().unsigned_abs(), big.denominator().clone()));
    // The logarithm may be off by one, so at least one digit too many is taken.
    let shift = count as i64 + 1 - (value.abs().log2() * 2f64.log10()).floor() as i64;
    let power = UBig::from(10u8).pow(shift.unsigned_abs() as usize);
    if shift > 0 {
        top *= power
    } else {
        bottom *= power
    }
    let (whole, rest) = top.div_rem(bottom);
    let digits = whole.to_string();
    let exact = rest == UBig::ZERO && digits[count..].bytes().all(|digit| digit == b'0');
    let half = UBig::from(5u8) * UBig::from(10u8).pow(digits.len() - count - 1);
    let rounded = (whole + half).to_string();
    (rounded[..count].into(), rounded.len() as i64 - 1 - shift, exact)
}

fn natural(digits: &str) -> Result<Rational, ParseRationalError> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(ParseRationalError::Malformed);
    }
    if let Ok(small) = digits.parse::<i64>() {
        return Ok(small.into());
    }
    let big = UBig::from_str(digits).map_err(|_| ParseRationalError::Malformed)?;
    Ok(Rational::from_big(big.into()))
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn decimal(text: &str) -> Result<Rational, ParseRationalError> {
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        None => (text, 0),
        Some((mantissa, exponent)) => {
            let (negative, digits) = split_sign(exponent);
            let size = natural(digits)?.to_i64().filter(|&n| n <= Rational::MAX_EXPONENT.into());
            let size = size.ok_or(ParseRationalError::ExponentTooLarge)? as i32;
            (mantissa, if negative { -size } else { size })
        }
    };
    let (digits, places) = match mantissa.split_once('.') {
        None => (natural(mantissa)?, 0),
        Some((whole, part)) => (natural(&[whole, part].concat())?, part.len() as i32),
    };
    Ok(digits * Rational::from(10).pow(exponent - places))
}

/// Reads `7`, `-3/4`, `0.25`, `5.`, `.5` and `2.5E-4`, all exactly.
impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.len() > Self::MAX_DIGITS {
            return Err(ParseRationalError::TooLong);
        }
        let (negative, body) = split_sign(text);
        let size = match body.split_once('/') {
            None => decimal(body)?,
            Some((top, bottom)) => {
                let (top, bottom) = (natural(top)?, natural(bottom)?);
                if bottom.is_zero() {
                    return Err(ParseRationalError::ZeroDenominator);
                }
                top / bottom
            }
        };
        Ok(if negative { -size } else { size })
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(n, 1) => f.pad(&n.to_string()),
            Repr::Small(n, d) => f.pad(&format!("{n}/{d}")),
            Repr::Big(big) => f.pad(&big.to_string()),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling_exactly() {
        for (text, n, d) in [
            ("-7", -7, 1),
            ("+6/8", 3, 4),
            ("0.1", 1, 10),
            ("5.", 5, 1),
            ("-.5", -1, 2),
            (".5e3", 500, 1),
            ("2.5E-4", 1, 4000),
            ("-0.0", 0, 1),
        ] {
            assert_eq!(text.parse(), Ok(Rational::new(n, d)), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_number() {
        for text in ["", "-", ".", "1/-2", "1.5/2", "inf", "1e", "1_0", "1.2.3", "--1"] {
            assert_eq!(text.parse::<Rational>(), Err(ParseRationalError::Malformed), "{text}");
        }
        assert_eq!("1/0".parse::<Rational>(), Err(ParseRationalError::ZeroDenominator));
        assert_eq!("1e999999999".parse::<Rational>(), Err(ParseRationalError::ExponentTooLarge));
    }

    #[test]
    fn finds_leading_digits() {
        for (text, digits, exponent, exact) in [
            ("-2/3", "667", -1, false),
            ("1e1000", "100", 1000, true),
            ("9996e-900", "100", -896, false),
            ("1.25", "125", 0, true),
        ] {
            assert_eq!(leading_digits(&text.parse().unwrap(), 3), (digits.into(), exponent, exact));
        }
    }

    #[test]
    fn rounds_decimals() {
        assert_eq!(Rational::new(-1, 18).to_decimal(4), "-0.0556");
        assert_eq!(Rational::new(-1, 1000).to_decimal(2), "0.00");
        assert_eq!(Rational::new(5, 2).to_decimal(0), "3");
    }
}
