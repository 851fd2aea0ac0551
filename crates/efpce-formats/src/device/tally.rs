//! Counts sampled profiles into a device.

use std::collections::HashMap;

use efpce_game::{Component, Device, Lottery};
use efpce_num::Rational;

/// Each distinct profile, with its rank of first appearance and its total weight.
#[derive(Default)]
pub(super) struct Tally(HashMap<Vec<Lottery>, (usize, Rational)>);

impl Tally {
    pub(super) fn add(&mut self, advice: Vec<Lottery>, weight: &Rational) {
        let rank = self.0.len();
        self.0.entry(advice).or_insert((rank, Rational::ZERO)).1 += weight;
    }

    pub(super) fn device(self) -> Result<Device, &'static str> {
        let total: Rational = self.0.values().map(|(_, weight)| weight).sum();
        if total.is_zero() {
            return Err("no profile has any weight");
        }
        let mut profiles: Vec<_> = self.0.into_iter().collect();
        profiles.sort_unstable_by_key(|(_, (rank, _))| *rank);
        let shares = profiles
            .into_iter()
            .map(|(advice, (_, weight))| Component::new(&weight / &total, advice));
        Ok(Device::new(shares.collect()))
    }
}
