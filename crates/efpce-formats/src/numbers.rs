//! Numbers in game files, and the repairs that printed doubles and rounded probabilities need.

use efpce_num::Rational;

use crate::source::quote;

/// A decimal with this many significant digits is taken for a printed double.
const DOUBLE_DIGITS: usize = 15;
/// Probabilities with this many decimal places were printed to a fixed width, as OpenSpiel prints them.
const FIXED_PLACES: i32 = 16;
/// The largest denominator of the fraction that a printed double may stand for.
const MAX_DENOMINATOR: u64 = 100_000;
/// Files repeat few numbers many times; this many are remembered.
const REMEMBERED: usize = 1024;

/// Reads a number exactly as it is written.
pub(crate) fn exact(text: &str) -> Result<Rational, String> {
    let parsed = match text.strip_prefix(['−', '–']) {
        Some(size) => format!("-{size}").parse(),
        None => text.parse(),
    };
    parsed.map_err(|error| {
        if has_decimal_comma(text) {
            format!("{}: {DECIMAL_COMMA}", quote(text))
        } else {
            format!("{}: {error}", quote(text))
        }
    })
}

/// What to say of a comma between digits.
pub(crate) const DECIMAL_COMMA: &str =
    "a decimal comma or thousands separator is not read; write 0.5 and 1000, not 0,5 and 1,000";

/// Whether a comma stands between two digits.
pub(crate) fn has_decimal_comma(text: &str) -> bool {
    let between = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    text.as_bytes().windows(3).any(between)
}

/// Divides `probabilities` by their sum if that is within 1/100 of 1, and returns a sum that was not 1.
pub fn normalise_odds(probabilities: &mut [Rational]) -> Option<Rational> {
    let sum: Rational = probabilities.iter().sum();
    if sum.is_one() || (&sum - &Rational::ONE).abs() > Rational::new(1, 100) {
        return None;
    }
    for p in probabilities {
        *p /= &sum;
    }
    Some(sum)
}

/// The number that `double` is read as when a game file has it in its shortest digits: 0.1 is 1/10,
/// and 0.3333333333333333 is 1/3. `None` unless it is finite.
///
/// ```
/// # use efpce_formats::read_double;
/// assert_eq!(read_double(0.1 + 0.2), "3/10".parse().ok());
/// assert_eq!(read_double(0.333333), "333333/1000000".parse().ok());
/// assert_eq!(read_double(f64::NAN), None);
/// ```
pub fn read_double(double: f64) -> Option<Rational> {
    if double.fract() == 0.0 && double.abs() < 1e15 {
        return Some((double as i64).into());
    }
    let text = format!("{double:e}");
    let value = text.parse().ok()?;
    let intended = may_be_fraction(double).then(|| intended_fraction(&text, &value));
    Some(intended.flatten().unwrap_or(value))
}

/// False only if no fraction is near enough to stand for `double`. It spares most doubles the exact test.
///
/// Below 100, such a fraction is so near that it is a convergent of the continued fraction.
fn may_be_fraction(double: f64) -> bool {
    let size = double.abs();
    let (mut rest, mut earlier, mut denominator) = (size, 0.0, 1.0);
    while denominator <= MAX_DENOMINATOR as f64 {
        let numerator = size * denominator;
        if size >= 100.0 || (numerator - numerator.round()).abs() <= numerator * 1e-13 {
            return true;
        }
        rest = rest.fract().recip();
        (earlier, denominator) = (denominator, rest.floor() * denominator + earlier);
    }
    false
}

/// Reads the numbers of one game, and notes the first repair of each kind.
pub(crate) struct Numbers<'a> {
    recent: Vec<Option<(&'a str, Rational)>>,
    /// Whether to make no repair.
    literal: bool,
    double: Option<String>,
    /// The first small probabilities that were repaired: their text and their fraction.
    small: Option<String>,
    decimal_comma: Option<String>,
    rescaled: Option<String>,
}

impl<'a> Numbers<'a> {
    pub(crate) fn new(literal: bool) -> Self {
        let recent = vec![None; REMEMBERED];
        Self { recent, literal, double: None, small: None, decimal_comma: None, rescaled: None }
    }

    pub(crate) fn read(&mut self, text: &'a str) -> Result<Rational, String> {
        let hash =
            text.bytes().fold(0usize, |h, byte| h.wrapping_mul(31).wrapping_add(byte.into()));
        if let Some((known, value)) = &self.recent[hash % REMEMBERED]
            && *known == text
        {
            return Ok(value.clone());
        }
        let value = self.read_afresh(text)?;
        self.recent[hash % REMEMBERED] = Some((text, value.clone()));
        Ok(value)
    }

    pub(crate) fn read_afresh(&mut self, text: &str) -> Result<Rational, String> {
        let value = exact(text)?;
        let repaired = if self.literal { None } else { intended_fraction(text, &value) };
        let Some(fraction) = repaired else { return Ok(value) };
        self.double.get_or_insert_with(|| format!("{} as {fraction}", quote(text)));
        Ok(fraction)
    }

    pub(crate) fn read_with_decimal_comma(&mut self, text: &str) -> Result<Rational, String> {
        let pointed = text.replace(',', ".");
        self.decimal_comma.get_or_insert_with(|| {
            format!("decimal commas were read, such as {} as {}", quote(text), quote(&pointed))
        });
        self.read_afresh(&pointed)
    }

    /// Reads the probability of one branch of chance.
    pub(crate) fn read_probability(&mut self, text: &'a str) -> Result<Rational, String> {
        let value = self.read(text)?;
        let repaired = if self.literal { None } else { intended_probability(text, &value) };
        let Some(fraction) = repaired else { return Ok(value) };
        self.small.get_or_insert_with(|| format!("{} as {fraction}", quote(text)));
        Ok(fraction)
    }

    pub(crate) fn repair_probabilities(&mut self, probabilities: &mut [Rational]) {
        if !self.literal
            && let Some(sum) = normalise_odds(probabilities)
        {
            self.rescaled.get_or_insert_with(|| {
                let sum = sum.to_f64();
                format!(
                    "chance probabilities that sum to nearly 1, such as {sum}, were divided by their sum"
                )
            });
        }
    }

    pub(crate) fn refutation_hint(&self) -> Option<String> {
        let example = self.small.as_ref()?;
        Some(format!(
            "the probabilities are now read exactly, such as {example}; a device that efpce 0.1 made for this \
             file rests on the rounded ones, so solve the game again"
        ))
    }

    pub(crate) fn notices(self) -> impl Iterator<Item = String> {
        let long = (self.small.or(self.double))
            .map(|example| format!("long decimals were read as fractions, such as {example}"));
        long.into_iter().chain(self.decimal_comma).chain(self.rescaled)
    }
}

/// Whether the decimal `text` is read as `value` with no repair.
pub(crate) fn reads_back(text: &str, value: &Rational) -> bool {
    exact(text).as_ref() == Ok(value) && intended_fraction(text, value).is_none()
}

/// The simple fraction that `text` is a rounded form of, if that is not `value`. Small probabilities have too
/// few significant digits to pass for a printed double.
fn intended_probability(text: &str, value: &Rational) -> Option<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let places = mantissa.split_once('.')?.1.len() as i32 - exponent.parse::<i32>().ok()?;
    if places < FIXED_PLACES {
        return None;
    }
    let fraction = value.nearest(MAX_DENOMINATOR);
    let error = (&fraction - value).abs() * Rational::from(10).pow(FIXED_PLACES);
    (!fraction.is_zero() && !error.is_zero() && error <= Rational::ONE).then_some(fraction)
}

/// The simple fraction that `text` is a printed double of, if that is not its exact `value`.
fn intended_fraction(text: &str, value: &Rational) -> Option<Rational> {
    if text.len() <= DOUBLE_DIGITS || text.contains('/') {
        return None;
    }
    let mantissa = text.bytes().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
    let digits = mantissa.filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
    if digits.count() < DOUBLE_DIGITS {
        return None;
    }
    let fraction = value.nearest(MAX_DENOMINATOR);
    let error = (&fraction - value).abs() * Rational::from(10i64.pow(14));
    (!error.is_zero() && error <= value.abs()).then_some(fraction)
}

#[cfg(test)]
mod tests {
    use efpce_num::Random;

    use super::*;

    #[test]
    fn a_double_is_read_as_its_shortest_digits_would_be() {
        let (mut random, mut repaired) = (Random::new(17), 0);
        for _ in 0..20_000 {
            let denominator = 1 + random.below(110_000);
            let most = [50, denominator, 150 * denominator][random.below(3)];
            let fraction = random.below(most) as f64 / denominator as f64;
            let double = fraction * (1.0 + (random.below(200) as f64 - 100.0) * f64::EPSILON);
            let text = double.to_string();
            let in_a_file = Numbers::new(false).read_afresh(&text).ok();
            repaired += usize::from(in_a_file != exact(&text).ok());
            assert_eq!(read_double(double), in_a_file, "{text}");
        }
        assert!((5_000..15_000).contains(&repaired), "{repaired}");
    }
}
