//! Exact numbers as people like to read them.
//!
//! A short fraction stands alone. A long one gives way to a decimal, marked `≈` if it is rounded. No
//! number holds a space, so none is broken across lines.

use efpce_num::{Rational, leading_digits};

/// Significant digits of a probability in a list or a drawing.
pub(crate) const COARSE: usize = 3;
/// Significant digits of any other number in a list or a drawing.
pub(crate) const BRIEF: usize = 4;
/// Significant digits of a result.
pub(crate) const FINE: usize = 7;
/// No decimal has more significant digits than this, and larger numbers have an exponent.
const MOST_DIGITS: usize = 12;
/// A column whose numbers all start after this many decimals has exponents.
const MOST_ZEROS: i64 = 4;
/// A fraction of more bits than this is slow to reduce, and only its leading digits are worked out.
const HUGE_BITS: usize = 10_000;
/// A fraction of more bits than this would take most of a line.
pub(crate) const QUOTED_BITS: usize = 160;

/// Whether `value` is an integer that needs no exponent, or has at most five digits in all.
fn is_short(value: &Rational) -> bool {
    if value.bits() > 64 {
        return false;
    }
    let text = value.abs().to_string();
    match text.split_once('/') {
        Some((top, bottom)) => bottom.len() <= 3 && top.len() + bottom.len() <= 5,
        None => text.len() <= MOST_DIGITS,
    }
}

/// The power of ten of the first digit of `value`, which is not 0.
fn magnitude(value: &Rational) -> i64 {
    leading_digits(value, MOST_DIGITS).1
}

/// `value` with an exponent, to at most `places` digits; and whether that is exact.
fn scientific(value: &Rational, places: usize) -> (String, bool) {
    let (digits, exponent, exact) = leading_digits(value, places);
    let sign = if value.is_negative() { "-" } else { "" };
    let mantissa = format!("{sign}{}.{}", &digits[..1], &digits[1..]);
    let shown =
        if exact { mantissa.trim_end_matches('0').trim_end_matches('.') } else { &mantissa };
    (format!("{shown}e{exponent}"), exact)
}

/// `value` to `places` decimals, and whether that is exact.
fn fixed(value: &Rational, places: usize) -> (String, bool) {
    if value.bits() > HUGE_BITS {
        return (format!("{:.places$}", value.to_f64()), false);
    }
    let digits = value.to_decimal(places);
    let exact = digits.parse().as_ref() == Ok(value);
    (digits, exact)
}

/// How all the numbers of one column are written.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Style {
    Fractions,
    /// This many decimals. A number that they would hide has an exponent.
    Decimals(usize),
    /// An exponent, and this many digits.
    Exponents(usize),
}

impl Style {
    /// Fractions if all of `column` are short; else decimals, with `digits` for the largest.
    pub(crate) fn of<'a>(column: impl IntoIterator<Item = &'a Rational>, digits: usize) -> Self {
        let column: Vec<&Rational> = column.into_iter().collect();
        if column.iter().all(|value| is_short(value)) {
            return Self::Fractions;
        }
        // Probabilities that reach 1 keep the decimals of those that stay below.
        let size = |value: &&Rational| if value.is_one() { -1 } else { magnitude(value) };
        let first = column.iter().filter(|value| !value.is_zero()).map(size).max().unwrap_or(0);
        if first < -MOST_ZEROS || first >= MOST_DIGITS as i64 {
            return Self::Exponents(digits);
        }
        let most = (digits as i64 - 1 - first).max(1) as usize;
        let suffice = |&places: &usize| column.iter().all(|value| fixed(value, places).1);
        Self::Decimals((1..most).find(suffice).unwrap_or(most))
    }

    /// The same, with as many more digits as it takes to tell the numbers apart, within reason.
    pub(crate) fn discerning(column: &[&Rational], digits: usize) -> Self {
        let discerns = |style: &Self| {
            let plain = |value| style.show(value).replace('≈', "");
            column.iter().all(|a| column.iter().all(|b| a == b || plain(a) != plain(b)))
        };
        let style = |digits| Self::of(column.iter().copied(), digits);
        (digits..MOST_DIGITS).map(style).find(discerns).unwrap_or_else(|| style(digits))
    }

    pub(crate) fn show(self, value: &Rational) -> String {
        let (text, exact) = match self {
            _ if value.is_zero() => return "0".into(),
            Self::Fractions => return value.to_string(),
            Self::Exponents(digits) => scientific(value, digits),
            Self::Decimals(places) => match fixed(value, places) {
                (text, _) if !text.contains(|digit| ('1'..='9').contains(&digit)) => {
                    scientific(value, 2)
                }
                shown => shown,
            },
        };
        if exact { text } else { format!("≈{text}") }
    }
}

/// Each number of a column, in the style that suits them all.
pub(crate) fn column<'a>(
    values: impl IntoIterator<Item = &'a Rational> + Clone,
    digits: usize,
) -> Vec<String> {
    let style = Style::of(values.clone(), digits);
    values.into_iter().map(|value| style.show(value)).collect()
}

/// A number by itself: `-1/18`, `0.2435`, `≈0.3671`.
pub(crate) fn short(value: &Rational) -> String {
    Style::of([value], BRIEF).show(value)
}

/// A short number that is not below `bound`, so that "at most" stays true.
pub(crate) fn ceiling(bound: &Rational) -> String {
    let (mut text, mut slack) = (short(bound), bound.abs() / Rational::from(1 << 30));
    while !text.parse().is_ok_and(|shown: Rational| shown >= *bound) {
        let above = bound + &slack;
        text = Style::of([&above], BRIEF + 1).show(&above).replace('≈', "");
        slack = &slack + &slack;
        if slack > bound.abs() {
            return bound.to_string();
        }
    }
    text
}

/// A result by itself: a short fraction, or else a decimal of seven digits, marked `≈` if rounded.
pub fn readable(value: &Rational) -> String {
    Style::of([value], FINE).show(value)
}

/// A number to quote: its fraction, unless that is too long to read.
pub(crate) fn fraction(value: &Rational) -> String {
    if value.bits() <= QUOTED_BITS { value.to_string() } else { readable(value) }
}

/// The same, followed by a decimal where the fraction is not short: `1997/245 (≈8.151020)`.
pub(crate) fn exact(value: &Rational) -> String {
    match [fraction(value), readable(value)] {
        [fraction, decimal] if fraction == decimal => fraction,
        [fraction, decimal] => format!("{fraction} ({decimal})"),
    }
}

/// The same for results that stand in one column, all in one style.
pub fn readable_column<'a>(values: impl IntoIterator<Item = &'a Rational> + Clone) -> Vec<String> {
    column(values, FINE)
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

    fn read(text: &str) -> Rational {
        text.parse().unwrap()
    }

    #[test]
    fn only_rounded_numbers_are_marked() {
        assert_eq!(readable(&read("20")), "20");
        assert_eq!(readable(&read("3/2")), "3/2");
        assert_eq!(readable(&read("263/320")), "0.821875");
        assert_eq!(readable(&read("209999861021/39500000000")), "≈5.316452");
        assert_eq!(readable(&read("1e-400")), "1e-400");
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
    fn a_column_has_one_style() {
        let shown = |texts: &str| column(&texts.split(' ').map(read).collect::<Vec<_>>(), COARSE);
        assert_eq!(shown("1/2 1/3 0 1"), ["1/2", "1/3", "0", "1"]);
        assert_eq!(shown("1/2 1/3 1234/7001"), ["0.500", "≈0.333", "≈0.176"]);
        assert_eq!(shown("0.9999999 1e-7 0"), ["≈1.000", "1e-7", "0"]);
        let (value, bound) = (read("7.999999996"), read("8"));
        assert_eq!(Style::discerning(&[&value, &bound], FINE).show(&value), "7.999999996");
    }

    #[test]
    fn counts_are_grouped() {
        assert_eq!(counted(1, "node"), "1 node");
        assert_eq!(counted(999, "node"), "999 nodes");
        assert_eq!(counted(1_234_567, "node"), "1,234,567 nodes");
    }
}
