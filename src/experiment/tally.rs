//! How often each count of discs came up at one radius.

use std::collections::BTreeMap;

use crate::{
    Space, maths,
    parking::{MAX_SIZES, Mixture},
};

/// The 97.5th percentile of the normal distribution.
const Z95: f64 = 1.959_964;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bin {
    pub frequency: u64,
    /// The least seed that gave this count, where it is known.
    pub seed: Option<u64>,
}

impl Bin {
    /// Adds another bin. The order of additions does not matter, so threads and shards cannot change a result.
    pub fn absorb(&mut self, other: Self) {
        self.frequency = self.frequency.saturating_add(other.frequency);
        self.seed = self.seed.into_iter().chain(other.seed).min();
    }
}

/// The counts of many complete parkings on one space, at one ratio. [`crate::sweep`] makes them.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    pub(crate) space: Space,
    pub(crate) ratio: f64,
    pub(crate) mixture: Mixture,
    /// `bins` goes by the number of discs in all. `parts` goes by the number of each size, and is empty for equal
    /// discs.
    pub(crate) bins: BTreeMap<usize, Bin>,
    pub(crate) parts: BTreeMap<[u32; MAX_SIZES], Bin>,
}

impl Tally {
    /// The space that the discs were parked on.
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

    pub(crate) fn new(space: Space, ratio: f64, mixture: Mixture) -> Self {
        Self { space, ratio, mixture, bins: BTreeMap::new(), parts: BTreeMap::new() }
    }

    /// Adds the parkings of `bin`, each of which had `counts` discs of the mixture's sizes.
    pub(crate) fn add(&mut self, counts: [u32; MAX_SIZES], bin: Bin) {
        self.bins.entry(counts.iter().map(|&count| count as usize).sum()).or_default().absorb(bin);
        if !self.mixture.is_plain() {
            self.parts.entry(counts).or_default().absorb(bin);
        }
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        other.bins.iter().for_each(|(&discs, &bin)| self.bins.entry(discs).or_default().absorb(bin));
        other.parts.iter().for_each(|(&counts, &bin)| self.parts.entry(counts).or_default().absorb(bin));
    }

    /// Names the tally's curve by its space, and by its mixture if it has one.
    pub(crate) fn name(&self) -> String {
        if self.mixture.is_plain() { self.space.to_string() } else { format!("{} {}", self.space, self.mixture) }
    }

    /// Returns whether two tallies are points of one curve, and so differ only in their ratio.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (self.space, self.mixture) == (other.space, other.mixture)
    }

    pub(crate) fn samples(&self) -> u64 {
        self.bins.values().fold(0, |sum, bin| sum.saturating_add(bin.frequency))
    }

    /// Lists each count with the share of the samples that had it.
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
        mean_of(self.bins.iter().map(|(&discs, bin)| (discs as f64, bin)))
    }

    /// The unbiased estimate of the variance of the count, which is NaN for a single sample.
    pub fn variance(&self) -> f64 {
        let (mean, freedom) = (self.mean().0, self.samples() as f64 - 1.0);
        let squares = self.counts().map(|(discs, frequency)| maths::squared(discs as f64 - mean) * frequency as f64);
        squares.sum::<f64>() / freedom
    }

    pub(crate) fn variance_over_mean(&self) -> f64 {
        self.variance() / self.mean().0
    }

    /// Returns the mean count of one size of a mixture, and the half-width of its 95% confidence interval.
    pub(crate) fn mean_of_size(&self, size: usize) -> (f64, f64) {
        mean_of(self.parts.iter().map(|(counts, bin)| (f64::from(counts[size]), bin)))
    }

    /// The mean density and the half-width of its 95% confidence interval.
    pub fn density(&self) -> (f64, f64) {
        let share = |scale: f64| self.space.share(self.space.inradius() / self.ratio * scale);
        if self.mixture.is_plain() {
            return mean_of(self.bins.iter().map(|(&discs, bin)| (discs as f64 * share(1.0), bin)));
        }
        let shares: Vec<_> = self.mixture.sizes().iter().map(|size| share(size.scale)).collect();
        let covered = |counts: &[u32]| counts.iter().zip(&shares).map(|(&count, share)| f64::from(count) * share).sum();
        mean_of(self.parts.iter().map(|(counts, bin)| (covered(counts), bin)))
    }
}

/// Returns the mean of values weighted by their bins, and the half-width of its 95% confidence interval.
/// The mean of no values is NaN.
fn mean_of<'a>(values: impl Iterator<Item = (f64, &'a Bin)> + Clone) -> (f64, f64) {
    let samples: f64 = values.clone().map(|(_, bin)| bin.frequency as f64).sum();
    let average = |of: &dyn Fn(f64) -> f64| {
        values.clone().map(|(value, bin)| of(value) * bin.frequency as f64).sum::<f64>() / samples
    };
    let mean = average(&|value| value);
    let (spread, freedom) = (average(&|value| maths::squared(value - mean)), samples - 1.0);
    (mean, if freedom > 0.0 { student(freedom) * (spread / freedom).sqrt() } else { f64::INFINITY })
}

/// Returns the 97.5th percentile of Student's t, from a table for few degrees of freedom and else by Fisher's
/// expansion.
fn student(freedom: f64) -> f64 {
    let z = Z95;
    let expansion = z
        + (maths::powi(z, 3) + z) / (4.0 * freedom)
        + (5.0 * maths::powi(z, 5) + 16.0 * maths::powi(z, 3) + 3.0 * z) / (96.0 * freedom * freedom);
    [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365].get(freedom as usize - 1).copied().unwrap_or(expansion)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interval_of_a_small_sample() {
        let mut tally = Tally::new(Space::SQUARE, 2.0, Mixture::PLAIN);
        tally.add([3, 0, 0, 0, 0, 0, 0, 0], Bin { frequency: 10, seed: Some(9) });
        tally.add([4, 0, 0, 0, 0, 0, 0, 0], Bin { frequency: 10, seed: None });
        let (mean, error) = tally.mean();
        assert_eq!(mean, 3.5);
        assert!((error - 2.093 * (0.25f64 / 19.0).sqrt()).abs() < 1e-4);
        assert_eq!(tally.variance(), 5.0 / 19.0);
    }

    #[test]
    fn on_a_large_torus_the_variance_is_0_059_of_the_mean() {
        const SAMPLES: u64 = 10_000;
        let tally = &crate::sweep(&[Space::SQUARE], &[12.0], SAMPLES, 1).unwrap()[0];
        let standard_error = (2.0 / SAMPLES as f64).sqrt();
        assert!((tally.variance_over_mean() / 0.0588 - 1.0).abs() < 4.0 * standard_error);
    }
}
