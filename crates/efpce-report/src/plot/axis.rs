//! An axis with round ticks.

use efpce_num::{Rational, leading_digits};

/// An axis has at most this many steps between the least and the greatest value.
const MOST_STEPS: i64 = 6;
/// Ticks with more letters than this are too long to label them all.
const LONG: usize = 9;

/// The multiples of 1, 2 or 5 times a power of ten that enclose some values.
pub(super) struct Axis {
    ticks: Vec<Rational>,
    /// The power of ten of the step.
    power: i32,
}

impl Axis {
    pub(super) fn new<'a>(values: impl Iterator<Item = &'a Rational> + Clone) -> Self {
        let mut low = values.clone().min().cloned().unwrap_or_default();
        let mut high = values.max().cloned().unwrap_or_default();
        if low == high {
            let margin = (low.abs() / Rational::from(10)).max(Rational::ONE);
            low -= &margin;
            high += margin;
        }
        let least = (&high - &low) / Rational::from(MOST_STEPS);
        let first = leading_digits(&least, 12).1 as i32;
        let size = |factor: i64, power: i32| Rational::from(factor) * Rational::from(10).pow(power);
        let mut steps = [1, 2, 5].into_iter().map(|factor| (size(factor, first), first));
        let (step, power) =
            steps.find(|(step, _)| *step >= least).unwrap_or((size(10, first), first + 1));
        let mut ticks = vec![(low / &step).floor() * &step];
        while ticks[ticks.len() - 1] < high {
            ticks.push(&ticks[ticks.len() - 1] + &step);
        }
        Self { ticks, power }
    }

    /// How far along the axis `value` is, from 0 to 1.
    pub(super) fn share(&self, value: &Rational) -> f64 {
        ((value - &self.ticks[0]) / (&self.ticks[self.ticks.len() - 1] - &self.ticks[0])).to_f64()
    }

    /// The share and the label of each tick. Where labels are long, only the ends have one.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let plain = |tick: &Rational| tick.to_decimal(self.power.min(0).unsigned_abs() as usize);
        let mut labels: Vec<String> = self.ticks.iter().map(plain).collect();
        if labels.iter().any(|label| label.len() > LONG) {
            let ends = [&self.ticks[0], &self.ticks[self.ticks.len() - 1]];
            let style = crate::number::Style::discerning(&ends, crate::number::BRIEF);
            labels.fill(String::new());
            labels[0] = style.show(ends[0]);
            labels[self.ticks.len() - 1] = style.show(ends[1]);
        }
        self.ticks.iter().map(|tick| self.share(tick)).zip(labels).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: [&str; 2]) -> String {
        let values = values.map(|value| value.parse().unwrap());
        let ticks = Axis::new(values.iter()).ticks();
        ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(["18/7", "6"]), "2 3 4 5 6");
        assert_eq!(labels(["-1/18", "1/7"]), "-0.10 -0.05 0.00 0.05 0.10 0.15");
        assert_eq!(labels(["2", "2"]), "1.0 1.5 2.0 2.5 3.0");
        assert_eq!(labels(["0", "3e400"]), "0      3e400");
    }
}
