//! How the discs of a parking are spaced, pair by pair.

use crate::regions::Neighbours;

/// Chooses the number of rings per diameter. With so many discs, finer rings would be mostly noise.
pub(crate) fn rings_for(discs: usize) -> f64 {
    if discs < 1000 { 8.0 } else { 16.0 }
}

/// Measures the pair correlation of discs with this diameter, as (distance in diameters, g), out to four diameters.
///
/// Each ring is weighed by its true area on the curved surface and within the walls, so independent points give 1 on
/// every space.
pub(crate) fn pair_correlation(neighbours: &Neighbours, diameter: f64, rings_per_diameter: f64) -> Vec<[f64; 2]> {
    const MAX_CENTRES: usize = 2000;
    let (tile, count) = (&neighbours.tile, neighbours.centres().len());
    let k = tile.curvature;
    let reach = (4.0 * diameter).min(k.diameter()).min(2.0 * tile.inradius);
    let width = diameter / rings_per_diameter;
    let mut pairs = vec![0u32; (reach / width + 1e-9) as usize];
    let chosen = neighbours.centres().iter().enumerate().step_by(count.div_ceil(MAX_CENTRES).max(1));
    let expected_per_area = chosen.len() as f64 * (count.max(2) - 1) as f64 / tile.area;
    for (disc, &centre) in chosen {
        for (_, at) in neighbours.within(centre, reach).into_iter().filter(|&(other, _)| other != disc) {
            if let Some(bin) = pairs.get_mut((k.distance(centre, at) / width + 1e-6) as usize) {
                *bin += 1;
            }
        }
    }
    let point = |(bin, &found): (usize, &u32)| {
        let inner = bin as f64 * width;
        let within_walls = tile.share_within_walls(inner + width / 2.0);
        let ring = (k.disc_area(inner + width) - k.disc_area(inner)) * within_walls;
        [(inner + width / 2.0) / diameter, f64::from(found) / (expected_per_area * ring).max(f64::MIN_POSITIVE)]
    };
    pairs.iter().enumerate().map(point).collect()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Space;

    #[test]
    fn independent_points_are_uncorrelated_on_every_space() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(3);
        for space in Space::small_samples() {
            let tile = space.tile();
            let points = Neighbours::new(&tile, (0..1500).map(|_| tile.sample(&mut rng)).collect());
            let curve = pair_correlation(&points, 0.3, 16.0);
            assert!(curve[16..].iter().all(|point| (point[1] - 1.0).abs() < 0.08), "{space}: {curve:?}");
        }
    }
}
