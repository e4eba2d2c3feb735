//! Where the paper's two rims run in a band's chart.
//!
//! They follow the band's broad swings, which the paper so straightens out, and pass over its small ones.

use glam::DVec2;

use super::chart::Chart;

/// A lap has this many stations. The rims are smoothed over `SMOOTHING` stations to each side.
const STATIONS: usize = 96;
const SMOOTHING: usize = 12;
/// The band takes at least this share of the paper's width. To make it so, the discs at the rims are flattened, but by
/// no more than `MOST_SQUEEZE` allows.
const LEAST_BAND: f64 = 0.55;
const MOST_SQUEEZE: f64 = 4.0;

pub(super) struct Rims {
    /// Each station of two laps has the least and the greatest distance across. Two laps close a Möbius band too.
    stations: Vec<[f64; 2]>,
    squeeze: f64,
}

impl Rims {
    /// Finds rims that hold the places of a band's edges and those of the collar round it.
    pub fn new(chart: &Chart, edges: &[DVec2], collar: &[DVec2]) -> Self {
        let on_both_laps = |places: &[DVec2]| -> Vec<_> {
            places.iter().flat_map(|&place| [place, chart.lapped(place, 1.0)]).collect()
        };
        let (edges, collar) = (on_both_laps(edges), on_both_laps(collar));
        let [below, above] = [-1.0, 1.0].map(|side| envelope(edges.iter().map(|place| (place.x, side * place.y))));
        let band = Self { stations: below.iter().zip(above).map(|(low, high)| [-low, high]).collect(), squeeze: 0.0 };

        let beyond = |side: usize, sign: f64| {
            collar.iter().map(|place| sign * (place.y - band.at(place.x)[side])).fold(0.0, f64::max)
        };
        let (under, over) = (beyond(0, -1.0), beyond(1, 1.0));
        let widen = |&[low, high]: &[f64; 2]| [chart.confine(low - under), chart.confine(high + over)];
        let rims = Self { stations: band.stations.iter().map(widen).collect(), squeeze: 0.0 };
        let share = band.width() / rims.width();
        Self { squeeze: ((LEAST_BAND - share) / (share * (1.0 - LEAST_BAND))).clamp(0.0, MOST_SQUEEZE), ..rims }
    }

    fn at(&self, laps: f64) -> [f64; 2] {
        let position = laps.rem_euclid(2.0) * STATIONS as f64;
        let [before, after] = [0, 1].map(|next| self.stations[(position as usize + next) % (2 * STATIONS)]);
        [0, 1].map(|side| before[side] + (after[side] - before[side]) * position.fract())
    }

    fn mean(&self, of: impl Fn(f64, f64) -> f64) -> f64 {
        self.stations.iter().map(|&[low, high]| of(low, high)).sum::<f64>() / self.stations.len() as f64
    }

    /// Returns the mean distance between the rims.
    pub fn width(&self) -> f64 {
        self.mean(|low, high| high - low)
    }

    /// Returns the mean distance across of the line half way between the rims.
    pub fn middle(&self) -> f64 {
        self.mean(f64::midpoint)
    }

    /// Takes a place of the chart to the paper, where the rims are at -1 and 1.
    pub fn on_paper(&self, place: DVec2) -> DVec2 {
        let [low, high] = self.at(place.x);
        let even = 2.0 * (place.y - low) / (high - low) - 1.0;
        place.with_y(even * (1.0 + self.squeeze) / (1.0 + self.squeeze * even.abs()))
    }

    /// Takes a place of the paper to the chart.
    pub fn in_chart(&self, place: DVec2) -> DVec2 {
        let [low, high] = self.at(place.x);
        let even = place.y / (1.0 + self.squeeze * (1.0 - place.y.abs()));
        place.with_y(low + (high - low) * (even + 1.0) / 2.0)
    }
}

/// Returns a smooth height at each station that is above all the given heights, which come with their laps.
fn envelope(heights: impl Iterator<Item = (f64, f64)>) -> Vec<f64> {
    let count = 2 * STATIONS;
    let mut highest = vec![f64::NEG_INFINITY; count];
    for (laps, height) in heights {
        let station = (laps.rem_euclid(2.0) * STATIONS as f64).round() as usize % count;
        highest[station] = highest[station].max(height);
    }
    let around = |values: &[f64], station: usize, reach: usize| -> Vec<_> {
        (0..=2 * reach).map(|offset| values[(station + count + offset - reach) % count]).collect()
    };
    let top = highest.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let peak = |station| around(&highest, station, SMOOTHING + 1).into_iter().reduce(f64::max);
    let peaks = (0..count).map(|station| peak(station).filter(|peak| peak.is_finite()).unwrap_or(top)).collect();
    // Each mean reaches half as far as the peaks were spread, so that two of them cannot sink below any height.
    let blur = |values: Vec<f64>| -> Vec<_> {
        let mean = |near: Vec<f64>| near.iter().sum::<f64>() / near.len() as f64;
        (0..count).map(|station| mean(around(&values, station, SMOOTHING / 2))).collect()
    };
    blur(blur(peaks))
}
