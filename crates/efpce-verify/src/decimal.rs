//! Short decimals near exact numbers.

use efpce_num::{Field, Rational};

/// The power of ten of the leading digit of a nonzero `value`.
fn magnitude(value: &Rational) -> i32 {
    let guess = (value.log2() * std::f64::consts::LOG10_2).floor() as i32;
    let fits = |power: &i32| Rational::from(10).pow(*power) <= value.abs();
    (guess - 2..=guess + 2).rev().find(fits).unwrap_or(guess)
}

fn last_place(value: &Rational, digits: i32) -> Rational {
    Rational::from(10).pow(magnitude(value) + 1 - digits)
}

/// The least decimal of `digits` significant digits that is not below `value`.
pub(crate) fn round_up(value: &Rational, digits: i32) -> Rational {
    if value.is_zero() {
        return Rational::ZERO;
    }
    let unit = last_place(value, digits);
    -(-value / &unit).floor() * unit
}

/// The nearest decimal of `digits` significant digits.
pub(crate) fn round(value: &Rational, digits: i32) -> Rational {
    if value.is_zero() {
        return Rational::ZERO;
    }
    let unit = last_place(value, digits);
    (value / &unit + Rational::new(1, 2)).floor() * unit
}

/// `value` as a fraction if that is short, and else to nine digits.
pub(crate) fn short(value: &Rational) -> String {
    if value.bits() <= 40 { value.to_string() } else { format!("about {}", show(value)) }
}

/// `value` to nine digits, whatever its size.
pub(crate) fn show(value: &Rational) -> String {
    if value.is_zero() {
        return "0".into();
    }
    let rounded = round(value, 9);
    match magnitude(&rounded) {
        -6..=8 => rounded.to_f64().to_string(),
        power => format!("{}e{power}", (rounded / Rational::from(10).pow(power)).to_f64()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_keeps_significant_digits() {
        assert_eq!(round_up(&Rational::new(1, 300), 3), Rational::new(334, 100_000));
        assert_eq!(round_up(&Rational::new(1, 10), 3), Rational::new(1, 10));
        assert_eq!(round(&Rational::new(-2000, 3), 2), (-670).into());
        assert_eq!(show(&(Rational::from(10).pow(-400) / Rational::from(4))), "2.5e-401");
    }
}
