//! Plots as data. Files and the window draw the same charts.

#[cfg(feature = "gui")]
pub(super) mod kinetics;
pub(super) mod plot;
pub(super) mod sweep;

use crate::{
    Space,
    experiment::{Comparison, Spread},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SeriesStyle {
    Solid,
    /// A thin line shows a bound or a law, rather than a measurement.
    Thin,
    /// A staircase is a bound that was found by search.
    Stairs,
    Bars,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub name: String,
    pub colour: usize,
    pub style: SeriesStyle,
    pub points: Vec<[f64; 2]>,
    /// For each point of a sweep, the space, ratio and count of a parking that stands for it.
    pub examples: Vec<(Space, f64, usize)>,
}

impl Series {
    pub fn new(name: impl Into<String>, colour: usize, style: SeriesStyle, points: Vec<[f64; 2]>) -> Self {
        Self { name: name.into(), colour, style, points, examples: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Chart {
    pub title: String,
    pub labels: [&'static str; 2],
    /// Whether each axis is logarithmic.
    pub log: [bool; 2],
    pub series: Vec<Series>,
}

const SHARE_WITH_K: &str = "share with k discs";

impl Chart {
    /// Charts a sample's pair correlation against the mean and the range of those of random parkings.
    pub fn of_comparison(comparison: &Comparison) -> Self {
        let curve = |name: &str, colour, style, height: fn(&Spread) -> f64| {
            let points = comparison.pair_correlation.iter().map(|ring| [ring.distance, height(&ring.g)]);
            Series::new(name, colour, style, points.collect())
        };
        Self {
            title: format!("Pair correlation, beside {} random parkings", comparison.runs),
            labels: ["distance in diameters", "g"],
            log: [false, false],
            series: vec![
                curve("their highest", 2, SeriesStyle::Thin, |g| g.most),
                curve("their lowest", 2, SeriesStyle::Thin, |g| g.least),
                curve("their mean", 0, SeriesStyle::Solid, |g| g.mean),
                curve("the sample", 1, SeriesStyle::Solid, |g| g.sample),
            ],
        }
    }

    /// Whether the chart has one curve for each count of discs. Those are too many for a legend, and are named at their
    /// peaks.
    pub fn is_by_count(&self) -> bool {
        self.labels[1] == SHARE_WITH_K
    }
}
