//! Curves measured on one parking, and the laws to set them beside.

use std::f64::consts::PI;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Parking, regions::Neighbours};

/// The free share of the plane at a coverage, to third order (Schaaf and Talbot, 1989).
pub(crate) fn free_share_series(coverage: f64) -> f64 {
    1.0 - 4.0 * coverage + 6.0 * 3f64.sqrt() / PI * coverage.powi(2) + 1.4069 * coverage.powi(3)
}

/// Feder's law for the density still to come on the plane at a late time.
pub(crate) fn feder_gap(time: f64) -> f64 {
    0.26 / time.sqrt()
}

/// The free share of the surface after each of `counts` discs, estimated from `probes` random points.
pub(crate) fn free_shares(parking: &Parking, counts: &[usize], probes: usize) -> Vec<f64> {
    let (grid, mut rng) = (parking.grid(), Xoshiro256PlusPlus::seed_from_u64(0));
    // A probe is free until the first disc that blocks it arrives.
    let probe = |_| grid.blocker(grid.tile.sample(&mut rng)).map_or(usize::MAX, |site| grid.site(site).0);
    let mut lost_to: Vec<_> = (0..probes).map(probe).collect();
    lost_to.sort_unstable();
    counts.iter().map(|&count| 1.0 - lost_to.partition_point(|&disc| disc < count) as f64 / probes as f64).collect()
}

/// The pair correlation of the first `count` discs, as (distance in diameters, g), out to four diameters.
///
/// Each ring is weighed by its true area on the curved surface and within the walls, so independent points give 1 on every space.
pub(crate) fn pair_correlation(parking: &Parking, count: usize) -> Vec<[f64; 2]> {
    const MAX_CENTRES: usize = 2000;
    let (tile, diameter) = (parking.tile(), 2.0 * parking.tile_radius());
    let k = tile.curvature;
    let reach = (4.0 * diameter).min(k.diameter()).min(2.0 * tile.inradius);
    let width = diameter / if count < 1000 { 8.0 } else { 16.0 };
    let mut pairs = vec![0u32; (reach / width + 1e-9) as usize];
    let neighbours = Neighbours::new(tile, parking.points()[..count].to_vec());
    let chosen = neighbours.centres().iter().enumerate().step_by(count.div_ceil(MAX_CENTRES).max(1));
    let expected_per_area = chosen.len() as f64 * (count.max(2) - 1) as f64 / tile.area;
    for (disc, &centre) in chosen {
        for (_, at) in neighbours.within(centre, reach).into_iter().filter(|&(other, _)| other != disc) {
            if let Some(bin) = pairs.get_mut((k.distance(centre, at) / width) as usize) {
                *bin += 1;
            }
        }
    }
    let point = |(bin, &found): (usize, &u32)| {
        let inner = bin as f64 * width;
        let within_walls = tile.paving().map_or(1.0, |paving| paving.share_within_walls(inner + width / 2.0));
        let ring = (k.disc_area(inner + width) - k.disc_area(inner)) * within_walls;
        [(inner + width / 2.0) / diameter, f64::from(found) / (expected_per_area * ring).max(f64::MIN_POSITIVE)]
    };
    pairs.iter().enumerate().map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Space, parking::Arrival};

    #[test]
    fn independent_points_are_uncorrelated_on_every_curvature() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
        for space in Space::small_samples() {
            let mut parking = Parking::new(space, 0.15 * space.units().length(), 0).unwrap();
            parking.give((0..1500).map(|_| (space.tile().sample(&mut rng), Arrival::default())));
            let curve = pair_correlation(&parking, 1500);
            assert!(curve[16..].iter().all(|point| (point[1] - 1.0).abs() < 0.08), "{space}: {curve:?}");
        }
    }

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
