//! Drawing from a list of probabilities, exactly.
//!
//! The draw is a uniform real number in [0, 1), of which only as many bits are made as it takes
//! to place it among the cumulative probabilities.

use efpce_num::{Random, Rational};

/// The bits made at a time.
const BITS: u32 = 62;

/// Probabilities that sum to 1, ready to be drawn from.
#[derive(Clone, Debug)]
pub(crate) struct Wheel {
    cumulative: Vec<Rational>,
    /// The first `BITS` bits of each cumulative sum.
    marks: Vec<i64>,
}

impl Wheel {
    pub(crate) fn new<'a>(probabilities: impl IntoIterator<Item = &'a Rational>) -> Self {
        let running = |sum: &mut Rational, p: &Rational| {
            *sum += p;
            Some(sum.clone())
        };
        let cumulative: Vec<Rational> =
            probabilities.into_iter().scan(Rational::ZERO, running).collect();
        let scale = Rational::from(1i64 << BITS);
        let mark = |sum: &Rational| (sum * &scale).floor().to_i64().unwrap_or(i64::MAX);
        Self { marks: cumulative.iter().map(mark).collect(), cumulative }
    }

    pub(crate) fn spin(&self, random: &mut Random) -> usize {
        self.place(|| (random.bits() >> (64 - BITS)) as i64)
    }

    fn place(&self, mut digit: impl FnMut() -> i64) -> usize {
        let first = digit();
        let index = self.marks.partition_point(|&mark| mark < first);
        if self.marks[index] > first {
            return index;
        }
        let step = Rational::new(1, 1 << BITS);
        let (mut low, mut width) = (Rational::from(first) * &step, step.clone());
        loop {
            let index = self.cumulative.partition_point(|sum| *sum <= low);
            if &low + &width <= self.cumulative[index] {
                return index;
            }
            width *= &step;
            low += Rational::from(digit()) * &width;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probabilities_below_one_word_are_still_drawn() {
        let tiny = Rational::from(2).pow(-100);
        let wheel = Wheel::new(&[Rational::ZERO, tiny.clone(), Rational::ONE - tiny]);
        let place = |digits: [i64; 2]| {
            let mut digits = digits.into_iter();
            wheel.place(|| digits.next().unwrap())
        };
        // The second digit counts units of 2⁻¹²⁴, so the boundary is at 2²⁴.
        assert_eq!(place([0, 0]), 1);
        assert_eq!(place([0, (1 << 24) - 1]), 1);
        assert_eq!(place([0, 1 << 24]), 2);
        assert_eq!(place([(1 << BITS) - 1, 0]), 2);
    }
}
