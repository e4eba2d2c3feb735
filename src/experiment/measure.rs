//! Curves measured on one parking, and the laws to set them beside.

use std::f64::consts::PI;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Parking, maths};

/// Returns the free share of the plane at a coverage, to third order (Schaaf and Talbot, 1989).
pub(crate) fn free_share_series(coverage: f64) -> f64 {
    1.0 - 4.0 * coverage + 6.0 * 3f64.sqrt() / PI * maths::squared(coverage) + 1.4069 * maths::powi(coverage, 3)
}

/// Returns the density that is still to come on the plane at a late time, by Feder's law.
pub(crate) fn feder_gap(time: f64) -> f64 {
    0.26 / time.sqrt()
}

/// Estimates the share of the surface that is free for the smallest size after each of `counts` discs, from `probes`
/// random points.
pub(crate) fn free_shares(parking: &Parking, counts: &[usize], probes: usize) -> Vec<f64> {
    let grid = parking.grid(counts.iter().copied().max().unwrap_or(0), parking.recipe().smallest());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    // A probe is free until the first disc that blocks it arrives.
    let points = (0..probes).map(|_| grid.tile.sample(&mut rng)).filter(|&p| !grid.is_in_margin(p));
    let mut lost_to: Vec<_> = points.map(|p| grid.blockers(p).next().map_or(usize::MAX, |(disc, _)| disc)).collect();
    lost_to.sort_unstable();
    let free_after = |&count: &usize| lost_to.len() - lost_to.partition_point(|&disc| disc < count);
    counts.iter().map(|count| free_after(count) as f64 / probes as f64).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Space;

    #[test]
    fn free_area_follows_the_series_at_low_coverage() {
        let mut parking = Parking::new(Space::SQUARE, 0.004, 1).unwrap();
        parking.finish();
        let count = (0.2 / Space::SQUARE.share(0.004)) as usize;
        let shares = free_shares(&parking, &[0, count, parking.len()], 100_000);
        assert_eq!([shares[0], shares[2]], [1.0, 0.0]);
        assert!((shares[1] - free_share_series(0.2)).abs() < 0.006, "{}", shares[1]);
    }
}
