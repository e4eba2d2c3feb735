//! What tells arrangements of one density apart: the distances between their discs, and the room that they leave.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{
    Spread,
    pairs::{PairCounts, rings_for},
};
use crate::{maths, regions::Neighbours};

/// Room is looked for at this many random points for each disc, and at `MAX_POINTS` at most.
const POINTS_PER_DISC: usize = 12;
const MAX_POINTS: usize = 6000;
/// A count is taken to vary by at least this much. Otherwise one stray pair, in a ring that is nearly always empty,
/// would outweigh all the rest.
const LEAST_DEVIATION: f64 = 2.0;

pub(super) struct Structure {
    pub pairs: PairCounts,
    /// A further disc would fit at this many of the random points.
    free_points: usize,
}

impl Structure {
    /// Measures discs of this radius as finely as suits about `count` of them. The random points are always the same.
    pub fn of(centres: &Neighbours, radius: f64, count: usize) -> Self {
        let (tile, mut rng) = (&centres.tile, Xoshiro256PlusPlus::seed_from_u64(0));
        let margin = tile.among(radius).margin(radius);
        let points = (0..MAX_POINTS.min(POINTS_PER_DISC * count)).map(|_| tile.sample(&mut rng));
        let free = points.filter(|&p| tile.is_off_walls(p, margin) && centres.within(p, 2.0 * radius).is_empty());
        Self { pairs: PairCounts::of(centres, 2.0 * radius, rings_for(count)), free_points: free.count() }
    }

    /// Lists each figure that was measured, with what one more in its count would add to it.
    fn figures(&self) -> Vec<[f64; 2]> {
        let rings = (0..self.pairs.rings()).map(|ring| [self.pairs.g(ring), self.pairs.g_of_one_pair(ring)]);
        rings.chain([[self.free_points as f64, 1.0]]).collect()
    }
}

/// Scores each structure by the sum of its squared distances from the mean of all, in standard deviations. All are treated
/// alike, so a sample that is a true parking is as likely to score highest as any run.
pub(super) fn strays(all: &[Structure]) -> Vec<f64> {
    let figures: Vec<_> = all.iter().map(Structure::figures).collect();
    let mut strays = vec![0.0; all.len()];
    for number in 0..figures[0].len() {
        let [values, steps] = [0, 1].map(|part| Spread::of(0.0, figures.iter().map(|own| own[number][part])));
        let deviation = values.deviation.max(LEAST_DEVIATION * steps.mean);
        for (stray, own) in strays.iter_mut().zip(&figures) {
            *stray += maths::squared((own[number][0] - values.mean) / deviation);
        }
    }
    strays
}
