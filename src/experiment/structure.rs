//! What tells arrangements of one density apart: the distances between their discs, and the room that they leave.

use super::{
    Spread,
    pairs::{PairCounts, rings_for},
};
use crate::{
    maths,
    parking::Recipe,
    progress::Progress,
    regions::{Neighbours, Radii, Survey},
};

/// The room is measured among at most this many discs. It is slow to find, and among more the pairs say enough.
const MAX_SURVEYED: usize = 2000;
/// The figure for the room counts in steps of this size.
const STEP_OF_ROOM: f64 = 0.004;
/// A count is taken to vary by at least this much. Otherwise one stray pair, in a ring that is nearly always empty,
/// would outweigh all the rest.
const LEAST_DEVIATION: f64 = 2.0;

pub(super) struct Structure {
    pub pairs: PairCounts,
    /// This is the cube root of the share of the surface that is free. Late in a run, that falls evenly as discs arrive.
    room: f64,
}

impl Structure {
    /// Measures centres as discs of the recipe's radius, as finely as suits about `count` of them.
    pub fn of(centres: &Neighbours, recipe: &Recipe, count: usize) -> Self {
        let Recipe { space, radius, .. } = *recipe;
        let discs = || centres.with_radii(Radii::Equal(space.tile_length(radius)));
        let survey = (count <= MAX_SURVEYED).then(|| Survey::of(space, discs(), radius, &Progress::default()));
        Self {
            pairs: PairCounts::of(centres, space.tile_length(2.0 * radius), rings_for(count)),
            room: survey.map_or(0.0, |survey| maths::powf(survey.free_area / space.area(), 1.0 / 3.0)),
        }
    }

    /// Lists each figure that was measured, with what one more in its count would add to it.
    fn figures(&self) -> Vec<[f64; 2]> {
        let rings = (0..self.pairs.rings()).map(|ring| [self.pairs.g(ring), self.pairs.g_of_one_pair(ring)]);
        rings.chain([[self.room, STEP_OF_ROOM]]).collect()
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
