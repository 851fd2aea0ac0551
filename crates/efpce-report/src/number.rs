//! Exact numbers as people like to read them.

use efpce_num::{Rational, leading_digits};

/// A fraction of more bits than this is shown as a decimal in tables and drawings.
const SHORT_BITS: usize = 20;
/// A fraction of more bits than this does not fit on a line.
const LINE_BITS: usize = 240;
/// A fraction of more bits than this is slow to reduce, and only its leading digits are worked out.
const HUGE_BITS: usize = 10_000;

/// `value` with an exponent, to at most `places` digits; and whether that is exact.
fn scientific(value: &Rational, places: usize) -> (String, bool) {
    let (digits, exponent, exact) = leading_digits(value, places);
    let sign = if value.is_negative() { "-" } else { "" };
    let mantissa = format!("{sign}{}.{}", &digits[..1], &digits[1..]);
    let shown =
        if exact { mantissa.trim_end_matches('0').trim_end_matches('.') } else { &mantissa };
    (format!("{shown}e{exponent}"), exact)
}

/// `value` to at most `places` decimals, or with an exponent where those would hide it or be
/// unreadable; and whether that is exact.
fn decimal(value: &Rational, places: usize) -> (String, bool) {
    let ten = Rational::from(10);
    let size = value.abs();
    let plain = size.is_zero() || (size >= ten.pow(1 - places as i32) && size < ten.pow(12));
    if !plain {
        return scientific(value, places);
    } else if value.bits() > HUGE_BITS {
        return (format!("{:.places$}", value.to_f64()), false);
    }
    let digits = value.to_decimal(places);
    let exact = digits.parse().as_ref() == Ok(value);
    let digits = if exact { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits };
    (digits.into(), exact)
}

/// The fraction if it is short, else a decimal, marked `≈` if rounded.
pub(crate) fn short(value: &Rational) -> String {
    let fits = value.bits() <= SHORT_BITS;
    if fits && value.denominator() <= Rational::from(100) {
        return value.to_string();
    }
    match decimal(value, 4) {
        (digits, true) => digits,
        _ if fits => value.to_string(),
        (digits, false) => format!("≈{digits}"),
    }
}

/// A short number that is not below `bound`, so that "at most" stays true.
pub(crate) fn ceiling(bound: &Rational) -> String {
    let (mut text, mut slack) = (short(bound), bound.abs() / Rational::from(1 << 30));
    while !text.parse().is_ok_and(|shown: Rational| shown >= *bound) {
        text = decimal(&(bound + &slack), 6).0;
        slack = &slack + &slack;
        if slack > bound.abs() {
            return bound.to_string();
        }
    }
    text
}

/// The fraction and its decimal: `2`, `3/2 = 1.5`, `-1/18 ≈ -0.055556`.
pub(crate) fn full(value: &Rational) -> String {
    let (digits, exact) = decimal(value, if value.bits() <= SHORT_BITS { 6 } else { 12 });
    let relation = if exact { '=' } else { '≈' };
    match value.bits() {
        ..=LINE_BITS if value.denominator().is_one() => value.to_string(),
        ..=LINE_BITS => format!("{value} {relation} {digits}"),
        _ if exact => digits,
        _ => format!("≈ {digits} (the fraction is too long)"),
    }
}

/// A number that is itself rounded: `≈ 0.333333`.
pub(crate) fn about(value: &Rational) -> String {
    format!("≈ {}", decimal(value, 6).0)
}

/// An integer, or a short fraction with its decimal, or else six significant digits.
pub fn readable(number: &Rational) -> String {
    if number.bits() > HUGE_BITS {
        return about(number);
    }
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

/// `1 node`, `9,457 nodes`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rounded_numbers_are_marked() {
        let read = |text: &str| text.parse::<Rational>().unwrap();
        assert_eq!(full(&read("20")), "20");
        assert_eq!(full(&read("3/2")), "3/2 = 1.5");
        assert_eq!(full(&read("-1/18")), "-1/18 ≈ -0.055556");
        assert_eq!(full(&read("1e-400")), "1e-400");
        assert_eq!(short(&read("-1/18")), "-1/18");
        assert_eq!(short(&read("0.33333333")), "≈0.3333");
        assert_eq!(short(&read("487/2000")), "0.2435");
        assert_eq!(ceiling(&read("0.01662149")), "0.016622");
        assert_eq!(short(&read("1e-9")), "1e-9");
        assert_eq!(short(&read("-2.00001e30")), "≈-2.000e30");
        assert_eq!(short(&read(&"7".repeat(5000))), "≈7.778e4999");
        assert_eq!(short(&read("100000000")), "100000000");
    }

    #[test]
    fn counts_are_grouped() {
        assert_eq!(counted(1, "node"), "1 node");
        assert_eq!(counted(999, "node"), "999 nodes");
        assert_eq!(counted(1_234_567, "node"), "1,234,567 nodes");
    }
}
