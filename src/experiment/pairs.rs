//! How the discs of a parking are spaced, pair by pair.

use crate::{geometry::Point, parking::mix, regions::Neighbours};

/// Pairs are counted round no more than about this many centres.
const MAX_CENTRES: usize = 2000;

/// Chooses the number of rings per diameter. With so many discs, finer rings would be mostly noise.
pub(crate) fn rings_for(discs: usize) -> f64 {
    if discs < 1000 { 8.0 } else { 16.0 }
}

/// Hashes a centre. Its last digits are left out, since on a fitted sphere they depend on the order of the rows.
fn hash_of(centre: Point) -> u64 {
    centre.as_vec3().to_array().into_iter().fold(0, |hash, part| mix(hash, part.to_bits().into()))
}

/// The pairs of discs that were found in each ring of distances, and those that independent points would have given.
pub(crate) struct PairCounts {
    rings_per_diameter: f64,
    found: Vec<u32>,
    expected: Vec<f64>,
}

impl PairCounts {
    /// Counts the pairs of discs with this diameter, out to four diameters.
    ///
    /// Each ring is weighed by its true area on the curved surface and within the walls, so independent points give a
    /// pair correlation of 1 on every space.
    pub fn of(neighbours: &Neighbours, diameter: f64, rings_per_diameter: f64) -> Self {
        let (tile, count) = (&neighbours.tile, neighbours.centres().len());
        let k = tile.curvature;
        let reach = (4.0 * diameter).min(k.diameter()).min(2.0 * tile.inradius);
        let width = diameter / rings_per_diameter;
        let mut found = vec![0u32; (reach / width + 1e-9) as usize];
        // A centre is chosen by its place and not by its row, since a table may be sorted.
        let one_in = count.div_ceil(MAX_CENTRES) as u64;
        let is_chosen = |centre: &Point| hash_of(*centre).is_multiple_of(one_in);
        let chosen: Vec<_> = neighbours.centres().iter().enumerate().filter(|(_, centre)| is_chosen(centre)).collect();
        let expected_per_area = chosen.len().max(1) as f64 * (count.max(2) - 1) as f64 / tile.area;
        for (disc, &centre) in chosen {
            for (_, at) in neighbours.within(centre, reach).into_iter().filter(|&(other, _)| other != disc) {
                if let Some(bin) = found.get_mut((k.distance(centre, at) / width + 1e-6) as usize) {
                    *bin += 1;
                }
            }
        }
        let expected_in = |ring: usize| {
            let inner = ring as f64 * width;
            let area = (k.disc_area(inner + width) - k.disc_area(inner)) * tile.share_within_walls(inner + width / 2.0);
            (expected_per_area * area).max(f64::MIN_POSITIVE)
        };
        Self { rings_per_diameter, expected: (0..found.len()).map(expected_in).collect(), found }
    }

    pub fn rings(&self) -> usize {
        self.found.len()
    }

    /// Returns the pair correlation in a ring.
    pub fn g(&self, ring: usize) -> f64 {
        f64::from(self.found[ring]) / self.expected[ring]
    }

    /// Returns what one pair adds to the pair correlation in a ring. It is counted from both of its discs.
    pub fn g_of_one_pair(&self, ring: usize) -> f64 {
        2.0 / self.expected[ring]
    }

    /// Lists the pair correlation as (distance in diameters, g).
    pub fn curve(&self) -> Vec<[f64; 2]> {
        (0..self.rings()).map(|ring| [(ring as f64 + 0.5) / self.rings_per_diameter, self.g(ring)]).collect()
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Space;

    #[test]
    fn neither_the_order_of_the_centres_nor_their_last_bits_make_a_difference() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(4);
        let tile = Space::SQUARE.tile();
        let mut centres: Vec<_> = (0..4 * MAX_CENTRES).map(|_| tile.sample(&mut rng)).collect();
        let curve = |centres: &[Point]| PairCounts::of(&Neighbours::new(&tile, centres.to_vec()), 0.05, 8.0).curve();
        let as_drawn = curve(&centres);
        centres.sort_by(|a, b| a.y.total_cmp(&b.y));
        centres.iter_mut().for_each(|centre| centre.x = centre.x.next_up());
        assert_eq!(curve(&centres), as_drawn);
        assert!(as_drawn[8..].iter().all(|point| (point[1] - 1.0).abs() < 0.08), "{as_drawn:?}");
    }

    #[test]
    fn independent_points_are_uncorrelated_on_every_space() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(3);
        for space in Space::small_samples() {
            let tile = space.tile();
            let points = Neighbours::new(&tile, (0..1500).map(|_| tile.sample(&mut rng)).collect());
            let curve = PairCounts::of(&points, 0.3, 16.0).curve();
            assert!(curve[16..].iter().all(|point| (point[1] - 1.0).abs() < 0.08), "{space}: {curve:?}");
        }
    }
}
