//! How often each count of discs came up at one radius.

use std::collections::BTreeMap;

use crate::Space;

/// The 97.5th percentile of the normal distribution.
const Z95: f64 = 1.959_964;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bin {
    pub frequency: u64,
    /// The least seed that gave this count, where it is known.
    pub seed: Option<u64>,
}

/// The counts of many complete parkings on one space, at one ratio. [`crate::sweep`] makes them.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    pub(crate) space: Space,
    pub(crate) ratio: f64,
    pub(crate) bins: BTreeMap<usize, Bin>,
}

impl Tally {
    /// The surface.
    pub fn space(&self) -> Space {
        self.space
    }

    /// The space's inradius over the discs' radius.
    pub fn ratio(&self) -> f64 {
        self.ratio
    }

    /// Each number of discs that was seen, in order, and how many parkings had it.
    pub fn counts(&self) -> impl Iterator<Item = (usize, u64)> + '_ {
        self.bins.iter().map(|(&discs, bin)| (discs, bin.frequency))
    }

    pub(crate) fn new(space: Space, ratio: f64) -> Self {
        Self { space, ratio, bins: BTreeMap::new() }
    }

    /// The order of additions does not matter, so neither do threads or shards.
    pub(crate) fn add(&mut self, discs: usize, bin: Bin) {
        let sum = self.bins.entry(discs).or_insert(Bin { frequency: 0, seed: None });
        sum.frequency = sum.frequency.saturating_add(bin.frequency);
        sum.seed = sum.seed.into_iter().chain(bin.seed).min();
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        other.bins.iter().for_each(|(&discs, &bin)| self.add(discs, bin));
    }

    pub(crate) fn samples(&self) -> u64 {
        self.bins.values().fold(0, |sum, bin| sum.saturating_add(bin.frequency))
    }

    /// The share of the samples that held each count.
    pub(crate) fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        let samples = self.samples() as f64;
        self.bins.iter().map(move |(&discs, bin)| (discs, bin.frequency as f64 / samples))
    }

    pub(crate) fn least(&self) -> usize {
        self.bins.keys().next().copied().unwrap_or(0)
    }

    pub(crate) fn most(&self) -> usize {
        self.bins.keys().next_back().copied().unwrap_or(0)
    }

    /// The mean count and the half-width of its 95% confidence interval, which one sample leaves infinite.
    pub fn mean(&self) -> (f64, f64) {
        let mean: f64 = self.shares().map(|(discs, share)| discs as f64 * share).sum();
        let spread: f64 = self.shares().map(|(discs, share)| (discs as f64 - mean).powi(2) * share).sum();
        let freedom = self.samples() as f64 - 1.0;
        (mean, if freedom > 0.0 { student(freedom) * (spread / freedom).sqrt() } else { f64::INFINITY })
    }

    /// The mean density and the half-width of its 95% confidence interval.
    pub fn density(&self) -> (f64, f64) {
        let ((mean, error), share) = (self.mean(), self.space.share(self.space.inradius() / self.ratio));
        (mean * share, error * share)
    }
}

/// The 97.5th percentile of Student's t: tabulated for the fewest degrees of freedom, then Fisher's expansion.
fn student(freedom: f64) -> f64 {
    let z = Z95;
    let expansion = z
        + (z.powi(3) + z) / (4.0 * freedom)
        + (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / (96.0 * freedom * freedom);
    [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365].get(freedom as usize - 1).copied().unwrap_or(expansion)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interval_of_a_small_sample() {
        let mut tally = Tally::new(Space::SQUARE, 2.0);
        tally.add(3, Bin { frequency: 10, seed: Some(9) });
        tally.add(4, Bin { frequency: 10, seed: None });
        let (mean, error) = tally.mean();
        assert_eq!(mean, 3.5);
        assert!((error - 2.093 * (0.25f64 / 19.0).sqrt()).abs() < 1e-4);
    }
}
